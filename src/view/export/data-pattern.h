/* Patterns as CSV: a row for each cell, with its position and then the states. */
#pragma once

#include "view/results/pattern.h"

enum { RF_MOST_SNAPSHOT_NUMBERS = 30000000 };

/* If the run stopped early, the time at which it did stands in front. */
void rf_pattern_write_csv(GString *csv, const RfPattern *pattern);

/* The same at rising times up to the request's end, with the time in front. `last` gets the pattern
 * at the last time that was reached. Fails if it is cancelled, or if the table is too large. */
char *rf_pattern_snapshots_csv(const RfSurveyRequest *request, const GArray *times,
                               const RfRun *run, RfSurvey **last, GError **error);
