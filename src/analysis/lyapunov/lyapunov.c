#include "analysis/lyapunov/measurement.h"

RfLyapunov rf_lyapunov_measure(const RfModel *model, const double *values, const double *start,
                               const RfFate *fate, const RfLyapunovOptions *options) {
  RfSolveOptions run;
  RfMeasurement *self = rf_measurement_new(model, values, start, fate, options, &run);
  g_autoptr(RfTrajectory) trajectory =
      rf_measurement_needs_run(self) ? rf_solve(model, values, start, &run) : NULL;
  return rf_measurement_finish(self, trajectory);
}

RfMotion rf_lyapunov_classify(const RfModel *model, const double *values, const double *start,
                              const RfFate *fate, GCancellable *cancellable) {
  RfLyapunovOptions options = {1, RF_EFFORT_VERDICT, .cancellable = cancellable};
  return rf_lyapunov_measure(model, values, start, fate, &options).motion;
}

const char *rf_motion_id(RfMotion motion) {
  static const char *const ids[] = {"undecided", "rest",           "cycle",
                                    "damped",    "quasi-periodic", "chaotic"};
  return ids[motion];
}
