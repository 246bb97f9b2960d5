/* What a run of a map does in the long run. */
#pragma once

#include "analysis/fate/fate.h"

/* As rf_fate_follow(). A period is a whole number of generations. */
RfFate rf_long_run_follow(const RfModel *model, const double *values, const RfAnalysis *analysis,
                          const double *start, const RfFateOptions *options);

/* Whether the run of a map has failed by outgrowing all numbers. */
static inline gboolean rf_long_run_escapes(const RfFate *fate) {
  return fate->stop == RF_STOP_ITERATE_OVERFLOWS || fate->stop == RF_STOP_WIDENING;
}
