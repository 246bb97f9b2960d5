#include "solve/methods.h"

RfTrajectory *rf_solve(const RfModel *model, const double *values, const double *start,
                       const RfSolveOptions *options) {
  double ghf[RF_GHF_COUNT] = {1, 1, 0};
  if (model->ghf_values)
    rf_program_run(model->ghf_values, values, ghf);
  /* With both orders 1, the derivative of u is u' + kappa u. */
  if (ghf[RF_GHF_ALPHA] == 1 && ghf[RF_GHF_BETA] == 1)
    return rf_solve_delay(model, values, start, ghf[RF_GHF_KAPPA], options);
  return rf_solve_fractional(model, values, start, ghf, options);
}

gboolean rf_solve_spend(RfTrajectory *trajectory, const RfSolveOptions *options, gint64 *spent,
                        int cost) {
  *spent += cost;
  if (*spent > options->budget)
    trajectory->stop = RF_STOP_BUDGET;
  else if (g_cancellable_is_cancelled(options->cancellable))
    trajectory->stop = RF_STOP_ASKED;
  return trajectory->stop == RF_STOP_FINISHED;
}

gboolean rf_solve_notify(RfTrajectory *trajectory, const RfSolveOptions *options, double memory) {
  if (options->observer && !options->observer(trajectory, options->observer_data)) {
    trajectory->stop = RF_STOP_ASKED;
    return FALSE;
  }
  if (options->keep_steps > 0)
    rf_trajectory_forget(trajectory, trajectory->end - memory, options->keep_steps);
  return TRUE;
}
