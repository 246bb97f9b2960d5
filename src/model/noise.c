#include "model/noise.h"

#include <glib/gi18n.h>

void rf_noise_free(RfNoise *self) {
  for (int k = 0; k < self->n_terms; k++) {
    g_free(self->terms[k].name);
    g_free(self->terms[k].process_name);
    rf_syntax_free(self->terms[k].strength);
  }
  g_clear_pointer(&self->program, rf_program_free);
  g_free(self->lags);
  g_free(self);
}

gboolean rf_has_noise(const RfModel *model, GError **error) {
  return model->noise ||
         rf_refuse(error,
                   _("An ensemble needs a model with noise. Add a line such as: noise %s = "
                     "0.1 %s"),
                   model->states[0].name, model->states[0].name);
}
