#include "view/words/jumps.h"

#include "analysis/equilibria/disturbance.h"
#include "base/number.h"
#include "figure/markup.h"
#include "model/jumps.h"
#include "view/words/remarks.h"

#include <glib/gi18n.h>

enum { DIGITS = 7, FEWER_DIGITS = 3 };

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

char *rf_jumps_tell_caveats(const RfTrajectory *trajectory) {
  g_autofree char *extinctions = rf_trajectory_describe_extinctions(trajectory);
  GString *text = g_string_new(extinctions);
  if (trajectory->end > trajectory->overdue_at)
    rf_remark(
        text,
        _("The jump at t = %s left its condition true, so the run went on past the threshold: "
          "a jump comes only as a condition becomes true."),
        RF_SHOW(trajectory->lingers_from, DIGITS));
  if (trajectory->amplifies_at > 0)
    rf_remark(text,
              _("From about t = %s the delay brings sudden disturbances back larger than they "
                "were. They grow out of the solver’s errors, so the time at which they show "
                "depends on the tolerance."),
              RF_SHOW(trajectory->amplifies_at, FEWER_DIGITS));
  if (trajectory->ripples_at > 0 && trajectory->amplifies_at == 0)
    rf_remark(text,
              _("After about t = %s the run is unstable to oscillations. They grow out of the "
                "solver’s errors, so the time at which they show, and their phase, depend on the "
                "tolerance."),
              RF_SHOW(trajectory->ripples_at, FEWER_DIGITS));
  return g_string_free(text, text->len == 0);
}

void rf_jumps_add_overdrafts(GPtrArray *notes, const RfModel *model, guint64 overdrawn) {
  for (int i = 0; i < model->n_states; i++)
    if (rf_has_bit(overdrawn, i))
      g_ptr_array_add(notes,
                      g_strdup_printf(_("The model would make %s negative, but as a population it "
                                        "is held at 0. If it may be negative, give it the range "
                                        "(-inf, inf)."),
                                      RF_SYMBOL(model->states[i].name)));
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
