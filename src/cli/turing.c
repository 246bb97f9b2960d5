/* The command turing. */
#include "analysis/domain.h"
#include "cli/cli.h"
#include "view/export/data-turing.h"
#include "view/export/data.h"
#include "view/words/bifurcations.h"
#include "view/words/notes.h"

#include <glib/gi18n.h>

typedef struct {
  int n_axes;
  RfVary axes[2];
  const double *lengths; /* of the domain, if it is given */
  RfAnalysis *analysis;
  GPtrArray *dispersions;
  RfDiagram *diagram; /* with one axis */
  RfCurves *curves;   /* these with two */
  GArray *meetings;
  RfBorders *borders;
} Results;

static void results_clear(Results *self) {
  g_clear_pointer(&self->analysis, rf_analysis_unref);
  g_clear_pointer(&self->dispersions, g_ptr_array_unref);
  g_clear_pointer(&self->diagram, rf_diagram_unref);
  g_clear_pointer(&self->curves, rf_curves_unref);
  g_clear_pointer(&self->borders, rf_borders_free);
  g_clear_pointer(&self->meetings, g_array_unref);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Results, results_clear)

/* Any view with parameters on its axes can say which may be varied. */
static const RfView *find_view(void) {
  for (int i = 0; i < rf_views.count; i++) {
    const RfViewAxis *axis = &rf_views.all[i]->axes[0];
    if (axis->kind == RF_AXIS_PARAMETER && axis->follows_scenario && !axis->takes)
      return rf_views.all[i];
  }
  g_return_val_if_reached(NULL);
}

static gboolean read_axes(Cli *self, Results *results, GError **error) {
  for (guint i = 0; i < self->options->len; i++) {
    const CliOption *option = &g_array_index(self->options, CliOption, i);
    if (!g_str_equal(option->name, "vary"))
      continue;
    if (results->n_axes == 2)
      return rf_refuse(error, _("This command takes --vary once or twice."));
    RfVary *axis = &results->axes[results->n_axes++];
    if (!cli_parse_range(self->study, find_view(), 0, option->value, axis, error))
      return FALSE;
    const RfQuantity *quantity = &self->study->model->parameters[axis->index];
    *axis = isnan(axis->from)
                ? (RfVary){axis->index, quantity->slider_low, quantity->slider_high}
                : (RfVary){axis->index, MIN(axis->from, axis->to), MAX(axis->from, axis->to)};
  }
  return results->n_axes < 2 || results->axes[0].index != results->axes[1].index ||
         rf_refuse(error, _("The two axes need different quantities."));
}

static void compute(const Cli *self, Results *results) {
  const RfModel *model = self->study->model;
  const double *values = self->study->values, *start = rf_study_start(self->study);
  results->analysis = rf_analysis_of_run(model, values, start, NULL);
  results->dispersions = g_ptr_array_new_with_free_func((GDestroyNotify)rf_dispersion_free);
  for (int i = 0; i < results->analysis->n_points; i++)
    g_ptr_array_add(
        results->dispersions,
        rf_dispersion_new(model, values, &results->analysis->points[i].equilibrium, NULL));
  if (results->n_axes == 1)
    results->diagram = rf_diagram_new_with_onsets(model, values, start, results->axes[0], NULL);
  if (results->n_axes == 2) {
    results->curves = rf_curves_new(model, values, start, results->axes, &self->run);
    results->meetings = rf_turing_hopf_points(model, values, start, results->curves);
    results->borders = rf_borders_find(model, values, start, results->axes, &self->run);
  }
}

static char *to_json(const Cli *self, const Results *results) {
  RF_IN_ENGLISH_IF(TRUE);
  const RfModel *model = self->study->model;
  const RfDiagram *diagram = results->diagram;
  GPtrArray *notes = rf_notes_on_analysis(model, results->analysis);
  gboolean exhaustive = results->analysis->exhaustive;
  RfJson json = rf_json_start();
  rf_json_open(&json, NULL, '{', FALSE);
  rf_data_names_json(&json, model);
  rf_data_dispersions_json(&json, model, results->analysis, results->dispersions, results->lengths);
  if (diagram) {
    rf_json_string(&json, "parameter", model->parameters[results->axes[0].index].name);
    rf_data_onsets_json(&json, "events", model, diagram->onsets);
    rf_notes_add_gaps(notes, diagram->gaps);
    rf_notes_add_onsets(notes, diagram->onsets);
    exhaustive &= diagram->exhaustive && !diagram->onsets->doubtful;
  }
  if (results->curves) {
    rf_data_turing_curves_json(&json, model, results->borders, results->meetings);
    g_ptr_array_extend_and_steal(notes, rf_notes_on_curves(results->curves));
    rf_notes_add_borders(notes, results->borders);
    exhaustive &= results->curves->exhaustive && !results->borders->lost;
  }
  rf_json_flag(&json, "exhaustive", exhaustive);
  rf_data_notes_json(&json, notes);
  rf_json_close(&json, '}');
  return rf_json_finish(&json);
}

static char *for_people(const Cli *self, const Results *results) {
  RF_IN_ENGLISH_IF(cli_option(self, "latex") != NULL);
  const RfModel *model = self->study->model;
  g_autoptr(GPtrArray) tables = rf_tables_new();
  rf_report_dispersions(tables, model, results->analysis, results->dispersions, results->lengths);
  if (results->diagram)
    rf_report_onsets(tables, model, results->axes[0].index, results->diagram);
  if (results->curves) {
    rf_report_turing_curves(tables, model, results->axes, results->borders);
    rf_report_meetings(tables, model, results->curves, results->meetings);
  }
  return cli_option(self, "latex") ? rf_tables_to_latex(tables) : rf_tables_to_text(tables);
}

gboolean cli_turing(Cli *self, GError **error) {
  g_auto(Results) results = {0};
  if (!rf_has_dispersion(self->study->model, error) || !read_axes(self, &results, error))
    return FALSE;
  const RfStudy *study = self->study;
  RfDomain domain = study->domain;
  if (domain.size[0] > 0) {
    domain = rf_domain_resolve(study->model, study->values, rf_study_start(study), study->duration,
                               domain);
    results.lengths = domain.size;
  }
  compute(self, &results);
  g_autofree char *text =
      cli_option(self, "json") ? to_json(self, &results) : for_people(self, &results);
  return cli_write(self, text, strlen(text), error);
}
