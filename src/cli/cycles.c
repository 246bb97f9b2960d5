/* The command cycles. */
#include "view/words/cycles.h"
#include "cli/cli.h"
#include "figure/markup.h"
#include "view/export/data-cycles.h"
#include "view/words/notes.h"

#include <glib/gi18n.h>

static char *notes_as_lines(const RfCycles *cycles) {
  g_autoptr(GPtrArray) notes = rf_notes_on_cycles(cycles);
  GString *lines = g_string_new(NULL);
  for (guint i = 0; i < notes->len; i++) {
    g_autofree char *text = rf_markup_strip(notes->pdata[i]);
    g_string_append_printf(lines, "%s\n", text);
  }
  return g_string_free(lines, FALSE);
}

static char *write_text(const Cli *self, const RfCycles *cycles) {
  if (cli_option(self, "json"))
    return rf_data_cycles_json(cycles);
  g_autofree char *notes = notes_as_lines(cycles);
  if (cli_writes_csv(self)) {
    g_printerr("%s", notes);
    return rf_data_cycles_csv(cycles);
  }
  g_autoptr(GPtrArray) tables = rf_cycles_tables(cycles);
  g_autofree char *text = rf_tables_to_text(tables);
  return g_strconcat(text, *text ? "\n" : "", notes,
                     _("Cycles are found if they are joined, within this range, to a Hopf point or "
                       "to a cycle that the start reaches."),
                     "\n", NULL);
}

gboolean cli_cycles(Cli *self, GError **error) {
  const RfStudy *study = self->study;
  RfCyclesRequest request = {study->model, study->values, rf_study_start(study)};
  if (!cli_read_sweep(self, &request.vary, error) || !rf_cycles_apply_along(&request, error))
    return FALSE;
  g_autoptr(RfCycles) cycles = rf_cycles_new(&request, &self->run);
  g_autofree char *text = write_text(self, cycles);
  return cli_write(self, text, strlen(text), error);
}
