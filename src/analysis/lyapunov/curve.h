/* Lyapunov exponents at each of a parameter's values. */
#pragma once

#include "analysis/lyapunov/lyapunov.h"
#include "analysis/survey/sweep.h"

typedef struct {
  double value;
  gboolean done;
  gboolean valid; /* FALSE if the values break one of the model's rules */
  RfLyapunov result;
} RfLyapunovPoint;

/* An RfLyapunovPoint for each of the RfSweepPoints, none of them done. */
GArray *rf_lyapunov_curve_new(const GArray *runs);

/* Computes every stride-th point that is not done, and the last, on all threads and in the vector
 * lanes. Their `runs` must be done. Returns FALSE if it is cancelled. */
gboolean rf_lyapunov_curve_fill(GArray *points, const GArray *runs, int stride,
                                const RfModel *model, const double *values, int parameter,
                                const double *start, const RfLyapunovOptions *options,
                                const RfRun *run);
