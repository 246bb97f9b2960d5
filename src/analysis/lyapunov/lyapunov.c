#include "analysis/lyapunov/lyapunov.h"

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
