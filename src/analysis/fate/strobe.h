/* Private to src/analysis/fate: a forced run, seen once in each period of its forcing. */
#pragma once

#include "analysis/fate/recurrence.h"
#include "model/forcing.h"

/* As rf_recurrence_find_cycle(). A cycle that is locked to the forcing gets its exact period. */
gboolean rf_strobe_find_cycle(const RfWindow *window, RfForcing forcing, double precision,
                              RfFate *fate);

/* Whether the samples go smoothly round a closed curve for ever. The test is milder `late` in a
 * run. Before the run has `ended`, that is not said of what may yet turn out to be a cycle that the
 * forcing does not touch. */
gboolean rf_strobe_is_quasiperiodic(const RfWindow *window, RfForcing forcing, gboolean late,
                                    gboolean ended);

/* Gives the fate the last samples of the watched variable. */
void rf_strobe_sample(const RfWindow *window, RfForcing forcing, RfFate *fate);
