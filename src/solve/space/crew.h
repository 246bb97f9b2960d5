/* Private to src/solve/space: threads that share many short loops, one after another. */
#pragma once

#include <glib.h>

typedef struct RfCrew RfCrew;
typedef void (*RfCrewWork)(int item, int worker, gpointer data);

/* The caller of a loop is its worker 0, and counts among the workers. */
RfCrew *rf_crew_new(int workers);
void rf_crew_free(RfCrew *self);

/* Calls `work` once for each item, and returns when all are done. */
void rf_crew_share(RfCrew *self, int count, RfCrewWork work, gpointer data);
