/* Private to src/analysis/lyapunov: the exponents of one run, which the caller solves. */
#pragma once

#include "analysis/lyapunov/lyapunov.h"

typedef struct RfMeasurement RfMeasurement;

/* The arguments are those of rf_lyapunov_measure(). `run` gets the options to solve with. */
RfMeasurement *rf_measurement_new(const RfModel *model, const double *values, const double *start,
                                  const RfFate *fate, const RfLyapunovOptions *options,
                                  RfSolveOptions *run);

/* For a run that is under way, and will be observed only from that time on. */
void rf_measurement_join(RfMeasurement *self, double time);

/* FALSE if the answer is known without a run. */
gboolean rf_measurement_needs_run(const RfMeasurement *self);

/* Frees it. The trajectory is NULL if none was needed. */
RfLyapunov rf_measurement_finish(RfMeasurement *self, const RfTrajectory *trajectory);
