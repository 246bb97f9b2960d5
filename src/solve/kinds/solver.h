/* How a kind of model is solved. */
#pragma once

#include "solve/solve.h"

typedef struct RfVariation RfVariation; /* see solve/variation/tangents.h */

typedef struct {
  RfTrajectory *(*solve)(const RfModel *model, const double *values, const double *start,
                         const RfSolveOptions *options);
  /* Whether at these values it is x' = f(t, x, past) − decay x, of which many runs can be stepped
   * together. */
  gboolean (*is_ordinary)(const RfModel *model, const double *values, double *decay);
  const RfVariation *variation; /* for Lyapunov exponents, or NULL */
} RfSolver;

const RfSolver *rf_solver_of(const RfModel *model);
