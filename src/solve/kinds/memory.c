#include "model/kinds/memory.h"
#include "solve/kinds/solver.h"
#include "solve/methods.h"
#include "solve/variation/tangents.h"

static gboolean is_ordinary(const RfModel *model, const double *values, double *decay) {
  RfArguments ghf;
  gboolean alike = rf_model_each_arguments(model, values, ghf);
  *decay = ghf[0][RF_GHF_KAPPA];
  return alike && !rf_ghf_remembers(ghf[0]);
}

static RfTrajectory *solve(const RfModel *model, const double *values, const double *start,
                           const RfSolveOptions *options) {
  double decay = 0;
  return is_ordinary(model, values, &decay) ? rf_solve_delay(model, values, start, decay, options)
                                            : rf_solve_fractional(model, values, start, options);
}

const RfSolver rf_memory_solver = {solve, is_ordinary, .variation = &rf_continuous_variation};
