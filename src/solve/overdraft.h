/* Whether a run's jumps take a population below 0, for results that keep no trajectory. */
#pragma once

#include "solve/solve.h"

/* A bit for each population that the run had to hold at 0 by then; 0 for a model without jumps. */
guint64 rf_solve_overdrafts(const RfModel *model, const double *values, const double *start,
                            double until, GCancellable *cancellable);
