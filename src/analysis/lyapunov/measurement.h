/* Private to src/analysis/lyapunov: the exponents of one run, which the caller solves. */
#pragma once

#include "analysis/lyapunov/lyapunov.h"

typedef struct RfMeasurement RfMeasurement;

/* The arguments are those of rf_lyapunov_measure(). */
RfMeasurement *rf_measurement_new(const RfModel *model, const double *values, const double *start,
                                  const RfFate *fate, const RfLyapunovOptions *options);

/* For a run that is under way, and will be observed only from that time on. */
void rf_measurement_join(RfMeasurement *self, double time);

/* The options to solve with, or NULL once no run is needed. A second is needed only if the fate is
 * a cycle or no tolerance was given. */
const RfSolveOptions *rf_measurement_next_run(const RfMeasurement *self);

/* When that run is over. */
void rf_measurement_take(RfMeasurement *self, const RfTrajectory *trajectory);

/* Frees it. No run may be due. */
RfLyapunov rf_measurement_finish(RfMeasurement *self);
