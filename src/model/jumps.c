#include "model/jumps.h"

#include "base/number.h"
#include "model/switching.h"

#include <glib/gi18n.h>

/* Of one schedule in a run: each takes a step, and no run is given more steps unasked. */
#define MOST_JUMPS 1e7
/* Relative: the rounding of a time. */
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
