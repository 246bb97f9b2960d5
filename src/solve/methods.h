/* Private to src/solve: the two solvers, and the bookkeeping that they share. */
#pragma once

#include "solve/solve.h"

enum { RF_IMPLICIT_COST = 10 };
#define RF_LARGEST_VALUE 1e290

/* Solves x' = f(t, x, past) − decay x. */
RfTrajectory *rf_solve_delay(const RfModel *model, const double *values, const double *start,
                             double decay, const RfSolveOptions *options);
RfTrajectory *rf_solve_fractional(const RfModel *model, const double *values, const double *start,
                                  const double *ghf, const RfSolveOptions *options);

/* Each returns FALSE, with the trajectory's stop set, if the run is to end. */
gboolean rf_solve_spend(RfTrajectory *trajectory, const RfSolveOptions *options, gint64 *spent,
                        int cost);
gboolean rf_solve_notify(RfTrajectory *trajectory, const RfSolveOptions *options, double memory);
