/* Many runs of one model on one thread, stepped side by side in the processor's vector lanes. Each
 * trajectory is the one that rf_solve() gives, to the last bit. */
#pragma once

#include "solve/solve.h"

enum { RF_LANES = 8 };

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

typedef enum { RF_LANES_PORTABLE, RF_LANES_AVX2, RF_LANES_AVX512 } RfInstructionSet;

/* The best that this processor has. It has those before it too. */
RfInstructionSet rf_best_instruction_set(void);

void rf_solve_many(const RfModel *model, const RfSupply *supply, RfInstructionSet set);
