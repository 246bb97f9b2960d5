#include "view/words/jumps.h"

#include "analysis/equilibria/disturbance.h"
#include "model/jumps.h"

#include <glib/gi18n.h>

/* Of a variable's range: a threshold at which the run jumps back lies at its very end. */
#define MARGIN 1e-6

static gboolean holds_at_start(const RfTrajectory *trajectory, const double *values,
                               const RfJumpRule *rule) {
  const RfModel *model = trajectory->model;
  for (int k = rule->first_comparison; k < rule->first_comparison + rule->n_comparisons; k++) {
    const RfComparison *comparison = &model->jumps->comparisons[k];
    g_autoptr(RfEvaluator) evaluator = rf_evaluator_new(comparison->gauge, values);
    double gauge = 0;
    evaluator->inputs[RF_INPUT_TIME] = 0;
    rf_model_set_steady_inputs(model, evaluator, trajectory->start);
    for (int i = 0; i < model->n_states; i++)
      for (int slot = 1; slot < model->n_slots && model->has_history[i]; slot++)
        evaluator->inputs[rf_model_input(model, slot, i)] = NAN;
    rf_evaluator_run(evaluator, &gauge);
    if (gauge == 0 ? comparison->strict : !(gauge > 0) || comparison->is_equality)
      return FALSE;
  }
  return rule->n_comparisons > 0;
}

char *rf_jumps_tell_idle(const RfTrajectory *trajectory, const double *values) {
  const RfJumps *jumps = trajectory->model->jumps;
  for (int r = 0; jumps && trajectory->n_jumps == 0 && r < jumps->n_rules; r++)
    if (holds_at_start(trajectory, values, &jumps->rules[r]))
      return g_strdup(_("No jump happens: its condition already holds at the start, and a jump "
                        "comes only as a condition becomes true."));
  return NULL;
}

gboolean rf_jumps_recur(const RfTrajectory *trajectory, const double *values, const RfFate *fate) {
  RfInterval box[RF_MAX_STATES];
  if (trajectory->n_jumps == 0 || (fate->kind != RF_FATE_CYCLE && fate->kind != RF_FATE_IRREGULAR))
    return FALSE;
  for (int i = 0; i < trajectory->model->n_states; i++) {
    double margin = MARGIN * (fate->high[i] - fate->low[i]);
    box[i] = (RfInterval){fate->low[i] - margin, fate->high[i] + margin};
  }
  return rf_jumps_can_fire(&(RfWhereabouts){trajectory->model, values, box});
}
