/* Many runs of one model on one thread, stepped side by side in the processor's vector lanes. Each
 * trajectory is the one that rf_solve() gives, to the last bit. */
#pragma once

#include "solve/instruction-set.h"
#include "solve/solve.h"

typedef struct {
  const double *values, *start; /* they need last only until the next call of the supply */
  RfSolveOptions options;
} RfProblem;

/* Each lane has one run at a time. A trajectory may be read only during the call of `done`. */
typedef struct {
  gboolean (*next)(int lane, RfProblem *problem, gpointer data); /* FALSE retires the lane */
  void (*done)(int lane, const RfTrajectory *trajectory, gpointer data);
  gpointer data;
} RfSupply;

void rf_solve_many(const RfModel *model, const RfSupply *supply, RfInstructionSet set);
