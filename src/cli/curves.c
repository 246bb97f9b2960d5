/* The command curves. */
#include "cli/cli.h"
#include "model/kinds/kind.h"
#include "view/export/data-curves.h"
#include "view/words/bifurcations.h"
#include "view/words/notes.h"
#include "view/words/turing.h"

#include <glib/gi18n.h>

static gboolean read_axes(Cli *self, RfVary *axes, GError **error) {
  int given = 0;
  for (guint i = 0; i < self->options->len; i++) {
    const CliOption *option = &g_array_index(self->options, CliOption, i);
    if (g_str_equal(option->name, "vary") && given++ < 2 &&
        !cli_parse_range(self->study, self->view, given - 1, option->value, &axes[given - 1],
                         error))
      return FALSE;
  }
  if (given != 2 && given != 0)
    return rf_refuse(error, _("This command takes --vary twice."));
  if (given == 2 && axes[0].index == axes[1].index)
    return rf_refuse(error, _("The two axes need different quantities."));
  for (int k = 0; k < given; k++)
    rf_axis_choose(self->study, self->view, k, axes[k].index);
  for (int k = 0; k < 2; k++)
    if (given == 0 || isnan(axes[k].from))
      axes[k] = rf_axis_range(self->study, self->view, k);
  return self->view->check_counts(axes[0].count, axes[1].count, error);
}

static gboolean wants_csv(const Cli *self) {
  g_autofree char *name = g_ascii_strdown(self->output ? self->output : "", -1);
  return g_str_has_suffix(name, ".csv");
}

static char *write_curves(const Cli *self, const RfCurves *curves) {
  const RfModel *model = self->study->model;
  const double *values = self->study->values, *start = rf_study_start(self->study);
  g_autoptr(RfBorders) borders =
      model->diffusion ? rf_borders_find(model, values, start, curves->axes, &self->run) : NULL;
  g_autoptr(GArray) meetings = borders ? rf_turing_hopf_points(model, values, start, curves) : NULL;
  if (cli_option(self, "json"))
    return rf_data_curves_json(model, curves, borders, meetings);
  if (wants_csv(self)) {
    g_autoptr(GPtrArray) notes = rf_notes_on_curves(curves);
    if (borders)
      rf_notes_add_borders(notes, borders);
    for (guint i = 0; i < notes->len; i++) {
      g_autofree char *text = rf_markup_strip(notes->pdata[i]);
      g_printerr("%s\n", text);
    }
    return rf_data_curves_csv(model, curves, borders, meetings);
  }
  g_autoptr(GPtrArray) tables = rf_tables_new();
  rf_report_curves(tables, model, curves);
  if (borders) {
    rf_report_turing_curves(tables, model, curves->axes, borders);
    rf_report_meetings(tables, model, curves, meetings);
  }
  return rf_tables_to_text(tables);
}

/* The view over two parameters lends its axes. */
static const RfView *find_plane(void) {
  for (int i = 0; i < rf_views.count; i++) {
    const RfViewAxis *axes = rf_views.all[i]->axes;
    if (axes[0].kind == RF_AXIS_PARAMETER && axes[1].kind == RF_AXIS_PARAMETER)
      return rf_views.all[i];
  }
  g_return_val_if_reached(NULL);
}

gboolean cli_curves(Cli *self, GError **error) {
  const RfStudy *study = self->study;
  RfVary axes[2] = {0};
  if (study->model->kind->refuses_curves)
    return rf_refuse(error, "%s", _(study->model->kind->refuses_curves));
  self->view = find_plane();
  if (!rf_has_equilibria(study->model, error) ||
      !rf_view_applies(study->model, self->view, error) || !read_axes(self, axes, error))
    return FALSE;
  g_autoptr(RfCurves) curves =
      rf_curves_new(study->model, study->values, rf_study_start(study), axes, &self->run);
  g_autofree char *text = write_curves(self, curves);
  return cli_write(self, text, strlen(text), error);
}
