/* Private to src/solve: the two solvers, and the bookkeeping that they share. */
#pragma once

#include "solve/solve.h"

enum { RF_IMPLICIT_COST = 10 };
#define RF_LARGEST_VALUE 1e290

/* Solves x' = f(t, x, past) − decay x. */
RfTrajectory *rf_solve_delay(const RfModel *model, const double *values, const double *start,
                             double decay, const RfSolveOptions *options);
RfTrajectory *rf_solve_fractional(const RfModel *model, const double *values, const double *start,
                                  const RfSolveOptions *options);

/* These two return FALSE, with the trajectory's stop set, if the run is to end. */
static inline gboolean rf_solve_spend(RfTrajectory *trajectory, const RfSolveOptions *options,
                                      gint64 *spent, int cost) {
  *spent += cost;
  if (*spent > options->budget)
    trajectory->stop = RF_STOP_BUDGET;
  else if (*spent % 16 < cost && g_cancellable_is_cancelled(options->cancellable))
    trajectory->stop = RF_STOP_ASKED;
  return trajectory->stop == RF_STOP_FINISHED;
}

static inline gboolean rf_solve_notify(RfTrajectory *trajectory, const RfSolveOptions *options,
                                       double memory) {
  if (options->observer && !options->observer(trajectory, options->observer_data)) {
    trajectory->stop = RF_STOP_ASKED;
    return FALSE;
  }
  if (options->keep_steps > 0)
    rf_trajectory_forget(trajectory, trajectory->end - memory, options->keep_steps);
  return TRUE;
}
