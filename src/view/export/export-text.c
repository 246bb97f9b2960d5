/* The two texts that go with a figure: its caption, and the command that makes it again. */
#include "analysis/domain.h"
#include "base/number.h"
#include "config.h"
#include "model/additions.h"
#include "study/axes.h"
#include "study/domain.h"
#include "study/fields.h"
#include "study/panels.h"
#include "view/export/export.h"

#include <glib/gi18n.h>

/* With `others`, only the values that differ from those. */
static char *list_values(const RfQuantity *quantities, const double *values, const double *others,
                         int count, gboolean for_command) {
  GString *list = g_string_new(NULL);
  for (int i = 0; i < count; i++)
    if (!others || values[i] != others[i])
      g_string_append_printf(list, for_command ? "%s%s=%s" : "%s%s = %s",
                             list->len == 0 ? ""
                             : for_command  ? ","
                                            : rf_list_separator(),
                             for_command ? quantities[i].name
                                         : rf_plain_symbol(quantities[i].name).text,
                             for_command ? rf_number_exact(values[i]).text : RF_SHOW(values[i], 0));
  return g_string_free(list, FALSE);
}

static char *list_pin(const RfStudy *study, int index, gboolean for_command) {
  const RfModel *model = study->model;
  const RfPin *pin = &study->pins[index];
  g_autofree char *values =
      list_values(model->parameters, pin->values, study->values, model->n_parameters, for_command);
  g_autofree char *start =
      list_values(model->states, pin->start, rf_study_start(study), model->n_states, for_command);
  return g_strconcat(values, *values && *start ? for_command ? "," : rf_list_separator() : "",
                     start, NULL);
}

/* Takes the sentence. */
static void add_sentence(GString *caption, char *sentence) {
  g_string_append_printf(caption, "%s ", sentence);
  g_free(sentence);
}

static void describe_model(GString *caption, const RfModel *model) {
  add_sentence(caption, *model->citation
                            ? g_strdup_printf(_("Model: %s (%s)."), rf_translate(model->title),
                                              model->citation)
                            : g_strdup_printf(_("Model: %s."), rf_translate(model->title)));
}

static void describe_values(GString *caption, const RfStudy *study, const double *others) {
  const RfModel *model = study->model;
  g_autofree char *values =
      list_values(model->parameters, study->values, others, model->n_parameters, FALSE);
  if (*values)
    add_sentence(caption, g_strdup_printf(_("Parameters, unless varied on an axis: %s."), values));
}

static char *describe_runs(const RfStudy *study) {
  const RfModel *model = study->model;
  GString *caption = g_string_new(NULL);
  for (int i = 0; i < study->n_starts; i++) {
    g_autofree char *start =
        list_values(model->states, study->starts[i], NULL, model->n_states, FALSE);
    add_sentence(caption, g_strdup_printf(_("Start: %s."), start));
  }
  for (int i = 0; i < study->n_pins; i++) {
    g_autofree char *pin = list_pin(study, i, FALSE);
    if (*pin)
      add_sentence(caption, g_strdup_printf(_("Compared with: %s."), pin));
  }
  return g_string_free(caption, FALSE);
}

/* The value that each parameter has in all the panels, or NaN. They must have the same model. */
static void find_common_values(const RfStudy *study, double *common) {
  const RfStudy *first = rf_study_panel(study, 0);
  rf_vector_copy(first->model->n_parameters, common, first->values);
  for (int i = 1; i < study->n_panels; i++)
    for (int k = 0; k < first->model->n_parameters; k++)
      common[k] = rf_study_panel(study, i)->values[k] == common[k] ? common[k] : NAN;
}

static void describe_panels_of_one_model(GString *caption, const RfStudy *study) {
  const RfStudy *first = rf_study_panel(study, 0);
  const RfModel *model = first->model;
  double common[RF_MAX_PARAMETERS] = {0}, differing[RF_MAX_PARAMETERS] = {0};
  find_common_values(study, common);
  for (int k = 0; k < model->n_parameters; k++)
    differing[k] = isnan(common[k]) ? first->values[k] : NAN;
  g_autofree char *common_runs = describe_runs(first);
  for (int i = 1; i < study->n_panels; i++) {
    g_autofree char *runs = describe_runs(rf_study_panel(study, i));
    if (g_strcmp0(runs, common_runs) != 0)
      g_clear_pointer(&common_runs, g_free);
  }
  for (int i = 0; i < study->n_panels; i++) {
    const RfStudy *own = rf_study_panel(study, i);
    g_autofree char *runs = describe_runs(own);
    g_autofree char *values =
        list_values(model->parameters, own->values, common, model->n_parameters, FALSE);
    if (study->n_panels > 1)
      g_string_append_printf(caption, "(%c) ", 'a' + i);
    g_string_append_printf(caption, "%s%s%s. %s",
                           rf_view_title(study->panels[i].view, rf_study_panel(study, i)->model),
                           *values ? ": " : "", values, common_runs ? "" : runs);
  }
  describe_model(caption, model);
  describe_values(caption, first, differing);
  g_string_append(caption, common_runs ? common_runs : "");
}

static char *describe_domain(const RfStudy *study) {
  RfDomain domain = rf_domain_resolve(study->model, study->values, rf_study_start(study),
                                      study->duration, study->domain);
  g_autofree char *invaders = rf_study_domain_text(study, "invaders");
  GString *text = g_string_new(NULL);
  add_sentence(
      text,
      domain.dimensions == 1
          ? g_strdup_printf(_("Interval of length %s in %d cells, with no flux through its ends."),
                            RF_SHOW(domain.size[0], 0), domain.cells[0])
          : g_strdup_printf(
                _("Rectangle of %s × %s in %d × %d cells, with no flux through its sides."),
                RF_SHOW(domain.size[0], 0), RF_SHOW(domain.size[1], 0), domain.cells[0],
                domain.cells[1]));
  add_sentence(text,
               g_strdup_printf(_("The start has a relative disturbance of %s, with the seed %d."),
                               RF_SHOW(study->disturbance, 0), study->seed));
  if (*invaders)
    add_sentence(text, g_strdup_printf(_("At first only in a patch: %s."), invaders));
  return g_string_free(text, FALSE);
}

/* Of the panels that show a pattern, each time that it is another than before. */
static void describe_domains(GString *caption, const RfStudy *study) {
  g_autofree char *former = NULL;
  for (int i = 0; i < study->n_panels; i++) {
    const RfStudy *own = rf_study_panel(study, i);
    if (!own->model->diffusion || !(study->panels[i].view->offers & RF_OFFER_COLOUR))
      continue;
    char *text = describe_domain(own);
    if (former && !g_str_equal(former, text))
      g_string_append_printf(caption, "(%c) ", 'a' + i);
    if (g_strcmp0(former, text) != 0)
      g_string_append(caption, text);
    g_free(former);
    former = text;
  }
}

char *rf_export_caption(const RfStudy *study) {
  RF_IN_ENGLISH_IF(!study->export.translated);
  GString *caption = g_string_new(NULL);
  gboolean several = rf_export_model_number(study, 0) > 0;
  if (!several)
    describe_panels_of_one_model(caption, study);
  for (int i = 0; several && i < study->n_panels; i++) {
    const RfStudy *own = rf_study_panel(study, i);
    g_autofree char *runs = describe_runs(own);
    g_string_append_printf(caption, "(%c) %s. ", 'a' + i,
                           rf_view_title(study->panels[i].view, rf_study_panel(study, i)->model));
    add_sentence(caption, g_strdup_printf(_("Model %d: %s."), rf_export_model_number(study, i),
                                          rf_translate(own->model->title)));
    describe_values(caption, own, NULL);
    g_string_append(caption, runs);
  }
  describe_domains(caption, study);
  g_string_append_printf(caption, _("Computed with Refugia %s."), PACKAGE_VERSION);
  return g_string_free(caption, FALSE);
}

static void add_word(GString *command, const char *word) {
  gboolean plain =
      *word && word[strspn(word, G_CSET_a_2_z G_CSET_A_2_Z G_CSET_DIGITS "-+_=.,:/")] == '\0';
  g_autofree char *quoted = plain ? g_strdup(word) : g_shell_quote(word);
  g_string_append_printf(command, " %s", quoted);
}

static void add_prefixed(GString *command, const char *prefix, const char *name,
                         const char *value) {
  g_string_append_printf(command, " --%s%s", prefix, name);
  if (value)
    add_word(command, value);
}

static void add_option(GString *command, const char *name, const char *value) {
  add_prefixed(command, "", name, value);
}

static void add_fields(GString *command, const RfField *fields, gconstpointer settings,
                       gconstpointer defaults) {
  for (const RfField *field = fields; field->name; field++) {
    if (!field->help || rf_field_equal(field, settings, defaults))
      continue;
    if (field->type == RF_FIELD_TEXT)
      add_option(command, field->name, rf_field_text(field, settings));
    else if (field->type == RF_FIELD_FLAG)
      add_option(command, field->name, NULL);
    else
      add_option(command, field->name, rf_number_exact(rf_field_number(field, settings)).text);
  }
}

static void add_values(GString *command, const char *prefix, const RfStudy *study,
                       const RfStudy *defaults) {
  const RfModel *model = study->model;
  for (int i = 0; i < model->n_parameters; i++) {
    g_autofree char *setting =
        list_values(&model->parameters[i], &study->values[i], &defaults->values[i], 1, TRUE);
    if (*setting)
      add_prefixed(command, prefix, "set", setting);
  }
  gboolean moved = study->n_starts > 1 ||
                   !rf_same_numbers(study->starts[0], defaults->starts[0], model->n_states);
  for (int i = 0; moved && i < study->n_starts; i++) {
    g_autofree char *start =
        list_values(model->states, study->starts[i], NULL, model->n_states, TRUE);
    add_prefixed(command, prefix, "start", start);
  }
  for (int i = 0; i < study->n_pins; i++) {
    g_autofree char *pin = list_pin(study, i, TRUE);
    add_prefixed(command, prefix, "pin", pin);
  }
  if (study->duration != defaults->duration)
    add_prefixed(command, prefix, "until", rf_number_exact(study->duration).text);
  if (study->tolerance != defaults->tolerance)
    add_prefixed(command, prefix, "tolerance", rf_number_exact(study->tolerance).text);
  for (const char *const *part = rf_domain_parts;
       *part && !rf_domains_equal(&study->domain, &defaults->domain); part++) {
    g_autofree char *text = rf_study_domain_text(study, *part);
    add_prefixed(command, prefix, *part, text);
  }
  for (const RfField *field = rf_study_fields; field->name; field++)
    if (field->help && !rf_field_equal(field, study, defaults))
      add_prefixed(command, prefix, field->name,
                   rf_number_exact(rf_field_number(field, study)).text);
}

static void add_view(GString *command, const RfStudy *study, const RfStudy *defaults,
                     const RfView *view) {
  const RfViewSettings *settings = rf_study_view(study, view),
                       *usual = rf_study_view(defaults, view);
  add_option(command, "view", view->id);
  for (int axis = 0; axis < 2; axis++)
    if (settings->axes[axis].index != usual->axes[axis].index)
      add_option(command, axis ? "y" : "x", rf_axis_quantity(study, view, axis)->name);
  add_fields(command, rf_view_fields, settings, usual);
  for (int role = 1; role < RF_ROLES; role++)
    if (rf_view_shows(settings, role) != rf_view_shows(usual, role))
      add_option(command, rf_view_shows(settings, role) ? "show" : "hide", rf_role_id(role));
}

static void add_panels(GString *command, const RfStudy *study, const RfStudy *defaults) {
  g_autoptr(RfStudy) base = rf_study_copy(rf_study_has_own_panels(study) ? defaults : study);
  double common[RF_MAX_PARAMETERS] = {0};
  find_common_values(study, common);
  for (int k = 0; k < study->model->n_parameters; k++)
    base->values[k] = isnan(common[k]) ? base->values[k] : common[k];
  /* Defaults and common values need not meet the model's requirements together. */
  if (!rf_study_check(base, NULL))
    rf_vector_copy(study->model->n_parameters, base->values, rf_study_panel(study, 0)->values);
  add_values(command, "", base, defaults);
  for (int i = 0; i < study->n_panels; i++) {
    add_view(command, rf_study_panel(study, i), defaults, study->panels[i].view);
    if (rf_study_has_own_panels(study))
      add_values(command, "panel-", rf_study_panel(study, i), base);
  }
}

char *rf_export_command(const RfStudy *study) {
  const RfModel *model = study->model;
  g_autoptr(RfStudy) defaults = rf_study_new(study->view_list, model);
  GString *command = g_string_new("refugia-cli plot");
  /* Only a saved study holds a former version of the model. */
  gboolean spelt_out = TRUE;
  for (int i = 0; i < study->n_panels; i++)
    spelt_out &= rf_panels_same_model(rf_study_panel(study, i), study);
  add_word(command, !spelt_out || (model->path && !*model->path) ? "STUDY.refugia"
                    : model->path                                ? model->path
                                                                 : model->id);
  if (spelt_out) {
    /* The file may be a study, whose own settings must not show through. */
    if (model->path)
      add_option(command, "defaults", NULL);
    if (model->addition)
      add_option(command, "with", model->addition->id);
    add_panels(command, study, defaults);
    add_fields(command, rf_export_fields, &study->export, &defaults->export);
  }
  g_autofree char *name = rf_export_figure_name(study);
  g_string_append_printf(command, " -o %s", name);
  return g_string_free(command, FALSE);
}
