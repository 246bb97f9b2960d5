#include "base/number.h"
#include "cli/cli.h"
#include "cli/placeholders.h"
#include "model/additions.h"
#include "model/catalog.h"
#include "model/notation/notation.h"
#include "study/study-file.h"
#include "view/words/equations.h"
#include "view/words/model-latex.h"

#include <glib/gi18n.h>

static void add_quantity(GString *text, const RfQuantity *quantity, double value) {
  g_string_append_printf(text, "  %-10s %-10s %s\n", quantity->name, rf_number_exact(value).text,
                         rf_translate(quantity->meaning));
}

static void describe(GString *text, const RfStudy *study) {
  const RfModel *model = study->model;
  g_autofree char *equations = rf_equations_describe(model, "\n  ");
  g_string_append_printf(text, "%s\n%s\n%s\n\n  %s\n\n%s\n", rf_translate(model->title),
                         rf_translate(model->summary), model->citation, equations, _("Start"));
  for (int i = 0; i < model->n_states; i++)
    add_quantity(text, &model->states[i], rf_study_start(study)[i]);
  g_string_append_printf(text, "\n%s\n", _("Parameters"));
  for (int i = 0; i < model->n_parameters; i++)
    add_quantity(text, &model->parameters[i], study->values[i]);
  g_autoptr(GArray) choices = rf_scenario_choices(model);
  if (choices->len > 0)
    g_string_append_printf(text, "\n%s\n", _("Scenarios"));
  for (guint i = 0; i < choices->len; i++) {
    const RfScenario *scenario = g_array_index(choices, RfScenarioChoice, i).scenario;
    g_string_append_printf(text, "  %-10s %s\n", scenario->id, rf_translate(scenario->title));
  }
}

static void describe_in_latex(GString *text, const RfStudy *study) {
  g_autofree char *equations = rf_equations_to_latex(study->model);
  g_autofree char *table =
      rf_parameters_to_latex(study->model, study->values, rf_study_start(study));
  g_string_append_printf(text, "%s\n%s", equations, table);
}

gboolean cli_models(Cli *self, GError **error) {
  if (!self->study && cli_option(self, "latex"))
    return rf_refuse(error, _("--latex needs a model."));
  g_autoptr(GString) text = g_string_new(NULL);
  g_auto(GStrv) ids = rf_catalog_ids();
  if (self->study && cli_option(self, "text"))
    g_string_append(text, self->study->model->text);
  else if (self->study && cli_option(self, "latex"))
    describe_in_latex(text, self->study);
  else if (self->study)
    describe(text, self->study);
  int width = 0;
  for (char **id = ids; *id; id++)
    width = MAX(width, (int)strlen(*id));
  for (char **id = ids; *id && !self->study; id++) {
    g_autoptr(RfModel) model = rf_catalog_load(*id, error);
    if (!model)
      return FALSE;
    g_string_append_printf(text, "%-*s  %s. %s\n", width, *id, rf_translate(model->title),
                           rf_translate(model->summary));
  }
  return cli_write(self, text->str, text->len, error);
}

/* The full text of a model that was given as equations, with the values of --set in it. */
static char *full_text(const Cli *self) {
  const RfModel *model = self->study->model;
  double values[RF_MAX_PARAMETERS], start[RF_MAX_STATES];
  for (int i = 0; i < model->n_parameters; i++)
    values[i] =
        cli_gives_value(self, "set", model->parameters[i].name) ? self->study->values[i] : NAN;
  for (int i = 0; i < model->n_states; i++)
    start[i] =
        cli_gives_value(self, "set", model->states[i].name) ? rf_study_start(self->study)[i] : NAN;
  return rf_notation_full_text(model, values, start);
}

gboolean cli_convert(Cli *self, GError **error) {
  const char *path = self->output ? self->output : "";
  g_autofree char *typed = rf_notation_typed_text(self->study->model);
  if (typed && !rf_catalog_is_xpp(path) && !cli_option(self, "scenario") &&
      !cli_option(self, "until")) {
    g_autofree char *full = full_text(self);
    return cli_write(self, full, strlen(full), error);
  }
  if (!rf_catalog_is_xpp(path) &&
      (cli_option(self, "set") || cli_option(self, "scenario") || cli_option(self, "until")))
    return rf_refuse(
        error, _("Only an .ode file takes changed values. To keep them for Refugia, use “save”."));
  g_autofree char *text = rf_study_model_text(self->study, path, error);
  return text && cli_write(self, text, strlen(text), error);
}
