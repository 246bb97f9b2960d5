#include "solve/overdraft.h"

enum { BUDGET = 200000, KEPT_STEPS = 256 };

guint64 rf_solve_overdrafts(const RfModel *model, const double *values, const double *start,
                            double until, GCancellable *cancellable) {
  if (!model->jumps || !(until > 0))
    return 0;
  RfSolveOptions options = {until, RF_DEFAULT_TOLERANCE, BUDGET, KEPT_STEPS,
                            .cancellable = cancellable};
  g_autoptr(RfTrajectory) run = rf_solve(model, values, start, &options);
  return run->overdrawn;
}
