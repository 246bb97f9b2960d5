#include "solve/methods.h"

gboolean rf_solve_has_memory(const RfModel *model, const double *values, double *ghf) {
  rf_model_derivative(model, values, ghf);
  return ghf[RF_GHF_ALPHA] != 1 || ghf[RF_GHF_BETA] != 1;
}

RfTrajectory *rf_solve(const RfModel *model, const double *values, const double *start,
                       const RfSolveOptions *options) {
  double ghf[RF_GHF_COUNT];
  if (rf_solve_has_memory(model, values, ghf))
    return rf_solve_fractional(model, values, start, ghf, options);
  return rf_solve_delay(model, values, start, ghf[RF_GHF_KAPPA], options);
}
