/* Why a pattern stopped, and what is doubtful about it. */
#include "base/number.h"
#include "view/results/pattern.h"

#include <glib/gi18n.h>

gboolean rf_pattern_check(const RfPattern *self, GError **error) {
  const RfMediumStatus *status = &self->status;
  if (status->stop == RF_STOP_FINISHED)
    return TRUE;
  const char *name = self->survey.request.model->states[status->stop_state].name;
  g_autofree char *message =
      status->past_too_large
          ? g_strdup(_("The solver stopped: the past that the delays need takes more than 1.5 GB. "
                       "Take fewer cells, or an interval."))
      : self->outgrown
          ? g_strdup_printf(_("The solver stopped at t = %s: %s has become sharper than the grid, "
                              "and allows only steps of %s. It may be growing without bound."),
                            RF_SHOW(status->time, 7),
                            self->survey.request.model->states[self->rough_state].name,
                            RF_SHOW(status->step, 2))
      : status->stop == RF_STOP_BUDGET
          ? g_strdup_printf(_("The solver stopped at t = %s: %s allows only steps of %s, and the "
                              "budget of steps does not last to the end. Take fewer cells, a "
                              "shorter time or a larger tolerance."),
                            RF_SHOW(status->time, 7), name, RF_SHOW(status->step, 2))
          : rf_stop_describe(status->stop, status->time, name);
  g_set_error_literal(error, RF_ERROR, RF_ERROR_COMPUTE, message);
  return FALSE;
}

void rf_pattern_add_notes(GPtrArray *notes, const RfSurvey *survey) {
  const RfPattern *self = (const RfPattern *)survey;
  const RfModel *model = self->survey.request.model;
  double width = 0;
  for (int side = 0; side < self->domain.dimensions; side++)
    width = MAX(width, self->domain.size[side] / self->domain.cells[side]);
  double forming = -log(self->survey.request.disturbance) / self->lengths.growth;
  if (self->unformed && forming > self->end && isfinite(forming))
    g_ptr_array_add(
        notes, g_strdup_printf(_("The run is too short for a pattern to form: the fastest mode "
                                 "needs a time of about %s to grow from the disturbance."),
                               RF_NUMBER(forming, 2)));
  if (self->lengths.fastest < RF_FEWEST_IN_A_WAVE * width)
    g_ptr_array_add(
        notes, g_strdup_printf(_("The grid is too coarse for the fastest mode: its wavelength, "
                                 "%s, spans %s cells and needs %s. Take more cells or a "
                                 "smaller domain."),
                               RF_NUMBER(self->lengths.fastest, 3),
                               RF_NUMBER(self->lengths.fastest / width, 2),
                               RF_NUMBER(RF_FEWEST_IN_A_WAVE, 2)));
  else if (self->rough_state >= 0 && self->status.chatter == 0) /* which is rough on any grid */
    g_ptr_array_add(notes,
                    g_strdup_printf(_("The grid is too coarse for the pattern that formed: %s "
                                      "changes sharply from cell to cell. Take more cells or a "
                                      "smaller domain."),
                                    RF_SYMBOL(model->states[self->rough_state].name)));
  for (int i = 0; i < model->n_states; i++)
    if (rf_has_bit(self->status.slowed, i))
      g_ptr_array_add(notes, g_strdup_printf(_("The faintest densities of %s are lost in rounding, "
                                               "so its fronts may be up to 0.5%% slow."),
                                             RF_SYMBOL(model->states[i].name)));
  if (self->status.chatter > 0)
    g_ptr_array_add(
        notes, g_strdup_printf(_("A rate flips back and forth at a threshold, so the tolerance was "
                                 "not met. The field jitters there by about %s%%."),
                               RF_NUMBER(100 * self->status.chatter, 1)));
  for (int i = 0; i < model->n_states; i++)
    if (rf_has_bit(self->status.emptied, i))
      g_ptr_array_add(notes, g_strdup_printf(_("The equations drive %s below zero in places. It "
                                               "was held at zero there."),
                                             RF_SYMBOL(model->states[i].name)));
}
