#include "model/jumps.h"

#include "base/number.h"
#include "model/switching.h"

#include <glib/gi18n.h>

/* Of one schedule in a run: each takes a step, and no run is given more steps unasked. */
#define MOST_JUMPS 1e7
/* Relative: the rounding of a time, and of a value that a jump leaves as it is. */
#define ROUNDING (8 * DBL_EPSILON)

void rf_jumps_free(RfJumps *self) {
  for (RfJumpRule *rule = self->rules; rule < self->rules + self->n_rules; rule++) {
    g_clear_pointer(&rule->period, rf_syntax_free);
    g_clear_pointer(&rule->first, rf_syntax_free);
    g_ptr_array_unref(rule->assignments);
    g_clear_pointer(&rule->schedule, rf_program_free);
    g_clear_pointer(&rule->after, rf_program_free);
    g_clear_pointer(&rule->derivatives, rf_program_free);
  }
  for (int k = 0; k < self->n_comparisons; k++) {
    g_clear_pointer(&self->comparisons[k].syntax, rf_syntax_free);
    g_clear_pointer(&self->comparisons[k].gauge, rf_program_free);
    g_clear_pointer(&self->comparisons[k].gradient, rf_program_free);
  }
  g_clear_pointer(&self->switching, rf_switching_free);
  g_free(self);
}

gboolean rf_jump_schedule(const RfJumpRule *rule, const double *values, double *period,
                          double *first) {
  double times[2];
  if (!rule->schedule)
    return FALSE;
  rf_program_run(rule->schedule, values, times);
  *period = times[0];
  *first = times[1];
  if (*first < 0) {
    double turns = -times[1] / *period;
    *first = fabs(turns - round(turns)) <= ROUNDING * turns ? 0 : times[1] + ceil(turns) * *period;
  }
  return TRUE;
}

gboolean rf_jumps_check(const RfModel *model, const double *values, GError **error) {
  for (int r = 0; model->jumps && r < model->jumps->n_rules; r++) {
    const RfJumpRule *rule = &model->jumps->rules[r];
    double period = 0, first = 0;
    if (!rf_jump_schedule(rule, values, &period, &first))
      continue;
    if (period <= 0)
      return rf_refuse(error, _("The time between jumps must be positive, but it is %s."),
                       RF_SHOW(period, 0));
    if (!isfinite(period) || !isfinite(first))
      return rf_refuse(error, _("With these values the times of the jumps are undefined."));
  }
  return TRUE;
}

gboolean rf_jumps_check_duration(const RfModel *model, const double *values, double duration,
                                 GError **error) {
  for (int r = 0; model->jumps && r < model->jumps->n_rules; r++) {
    double period = 0, first = 0;
    if (rf_jump_schedule(&model->jumps->rules[r], values, &period, &first) &&
        duration - first > MOST_JUMPS * period)
      return rf_refuse(error,
                       _("A jump every %s up to t = %s makes more than ten million jumps, the "
                         "limit. Lengthen the time between them, or shorten the run."),
                       RF_SHOW(period, 7), RF_SHOW(duration, 7));
  }
  return TRUE;
}

static gboolean uses_time(const RfProgram *program) {
  for (int k = 0; k < program->n_instructions; k++)
    if (program->instructions[k].a == RF_INPUT_TIME || program->instructions[k].b == RF_INPUT_TIME)
      return TRUE;
  for (int k = 0; k < program->n_outputs; k++)
    if (program->outputs[k] == RF_INPUT_TIME)
      return TRUE;
  return FALSE;
}

/* At a constant state, only the time can make a condition become true. */
static gboolean can_fire_at_rest(const RfJumps *jumps, const RfJumpRule *rule) {
  gboolean can = rule->schedule != NULL;
  for (int k = 0; k < rule->n_comparisons; k++)
    can |= uses_time(jumps->comparisons[rule->first_comparison + k].gauge);
  return can;
}

gboolean rf_jumps_leave(const RfModel *model, const double *values, const double *state) {
  /* Times that are special to no model. */
  static const double times[] = {0.7390851332151607, 61.80339887498949};
  for (int r = 0; model->jumps && r < model->jumps->n_rules; r++) {
    const RfJumpRule *rule = &model->jumps->rules[r];
    if (!can_fire_at_rest(model->jumps, rule))
      continue;
    g_autoptr(RfEvaluator) evaluator = rf_evaluator_new(rule->after, values);
    rf_model_set_steady_inputs(model, evaluator, state);
    for (gsize k = 0; k < G_N_ELEMENTS(times); k++) {
      double after[RF_MAX_STATES];
      evaluator->inputs[RF_INPUT_TIME] = times[k];
      rf_evaluator_run(evaluator, after);
      for (int i = 0; i < model->n_states; i++) {
        double value = after[i] < 0 && rf_model_is_population(model, i) ? 0 : after[i];
        if (!(fabs(value - state[i]) <= ROUNDING * fabs(state[i])))
          return FALSE;
      }
    }
  }
  return TRUE;
}
