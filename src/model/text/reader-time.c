/* Reads the statements about the time: its unit, and the period of a forcing. */
#include "model/text/names.h"
#include "model/text/reader.h"

#include <glib/gi18n.h>

gboolean rf_reader_period(RfReader *self) {
  if (self->model->period_syntax)
    return rf_refuse_at(self->error, rf_reader_place(self), _("The period is already given."));
  return rf_reader_expression(self, &self->model->period_syntax);
}

gboolean rf_reader_time_unit(RfReader *self) {
  static const char *const names[] = {"seconds", "minutes", "hours", "days",
                                      "weeks",   "months",  "years", "generations"};
  const RfToken *name =
      rf_lexer_expect(self->lexer, "in", self->error) ? rf_reader_name(self) : NULL;
  if (!name)
    return FALSE;
  g_autoptr(GPtrArray) known = g_ptr_array_new();
  for (gsize i = 0; i < G_N_ELEMENTS(names); i++)
    g_ptr_array_add(known, (char *)names[i]);
  g_autoptr(GError) unknown = NULL;
  self->model->time_unit = RF_UNIT_SECOND + rf_names_find(name->text, known, &unknown);
  return !unknown || rf_refuse_at(self->error, name->place, "%s", unknown->message);
}
