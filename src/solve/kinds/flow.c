#include "solve/kinds/solver.h"
#include "solve/methods.h"
#include "solve/variation/tangents.h"

static RfTrajectory *solve(const RfModel *model, const double *values, const double *start,
                           const RfSolveOptions *options) {
  return rf_solve_delay(model, values, start, 0, options);
}

static gboolean is_ordinary(const RfModel *model, const double *values, double *decay) {
  *decay = 0;
  return TRUE;
}

const RfSolver rf_flow_solver = {solve, is_ordinary, .variation = &rf_continuous_variation};
