/* Private to src/analysis/lyapunov: what the measurement of a run leaves out. */
#pragma once

#include "analysis/lyapunov/lyapunov.h"

/* The run that was measured. Of `tangents`, only the caller's members need be set. */
typedef struct {
  const RfTangents *tangents;
  const double *start;
  RfSolveOptions options;
} RfMeasuredRun;

/* For a result without a positive exponent: notes chaos in the part that was dropped. The run is
 * solved again for the time up to `unseen`, in which no disturbances were carried. */
void rf_lyapunov_look_back(RfLyapunov *self, const RfMeasuredRun *run, double unseen);

/* For a model without delays, and a result with all the run's own exponents: adds the absent
 * species' rates of invasion and the zeros of the totals, until there are `count`. */
void rf_lyapunov_complete(RfLyapunov *self, const RfMeasuredRun *run, int count);

/* Whether the run itself repeats from that time. Another run from its start need not, as the way to
 * a cycle can be chaotic. */
gboolean rf_lyapunov_run_repeats(const RfMeasuredRun *run, double from, double period);
