/* The commands plot and save, which take the same options. */
#include "cli/cli.h"
#include "cli/panels.h"
#include "study/axes.h"
#include "study/fields.h"
#include "study/panels.h"
#include "study/study-file.h"
#include "view/words/jumps.h"

#include <glib/gi18n.h>

static const CliOption *option_at(const Cli *self, guint index) {
  return &g_array_index(self->options, CliOption, index);
}

static gboolean takes(const RfStudy *study, const RfView *view, int axis, const char *name) {
  return !view->axes[axis].only_shown &&
         rf_axis_find(study->model, view, axis, name, &(int){0}, NULL);
}

/* Panels that follow the study share the settings of their view. */
static gboolean repeats_settings(const RfStudy *study, int panel) {
  for (int i = 0; i < panel; i++)
    if (rf_study_panel(study, i) == rf_study_panel(study, panel) &&
        study->panels[i].view == study->panels[panel].view)
      return TRUE;
  return FALSE;
}

/* Each --vary goes to the next free axis of every panel that can take it. */
static gboolean apply_vary(RfStudy *study, const char *text, int *used, GError **error) {
  g_autofree char *name = g_strndup(text, strcspn(text, "="));
  gboolean taken = FALSE;
  RfVary vary;
  for (int i = 0; i < study->n_panels; i++) {
    const RfView *view = study->panels[i].view;
    RfStudy *own = rf_panels_edit(study, i);
    if (repeats_settings(study, i) || used[i] == 2 || !takes(own, view, used[i], name))
      continue;
    taken = TRUE;
    if (!cli_parse_range(own, view, used[i], text, &vary, error))
      return FALSE;
    if (used[i] == 1 && rf_study_view(own, view)->axes[0].index == vary.index)
      return rf_refuse(error, _("The two axes need different quantities."));
    rf_axis_choose(own, view, used[i], vary.index);
    RfAxisSettings *axis = &rf_study_edit_view(own, view)->axes[used[i]++];
    if (!isnan(vary.from)) {
      axis->low = MIN(vary.from, vary.to);
      axis->high = MAX(vary.from, vary.to);
      axis->count = vary.count;
    }
  }
  g_autoptr(RfStudy) scratch = rf_study_copy(study);
  return taken ||
         (rf_study_set(scratch, name, 0, error) &&
          rf_refuse(error, _("None of the views has an axis left that “%s” can go on."), name));
}

static gboolean apply_field(const RfField *field, gpointer settings, const CliOption *option,
                            GError **error) {
  double value = 1;
  if (field->type == RF_FIELD_TEXT)
    return rf_field_set_text(field, settings, option->value, error);
  return (field->type == RF_FIELD_FLAG ||
          cli_parse_number(field->name, option->value, &value, error)) &&
         rf_field_set_number(field, settings, value, error);
}

static gboolean apply_to_view(RfStudy *study, const RfView *view, const CliOption *option,
                              GError **error) {
  RfViewSettings *settings = rf_study_edit_view(study, view);
  RfRole role = RF_ROLE_ALWAYS;
  const RfField *field = rf_fields_find(rf_view_fields, option->name);
  if (field)
    return apply_field(field, settings, option, error);
  if (!g_str_equal(option->name, "hide") && !g_str_equal(option->name, "show"))
    return TRUE;
  if (!rf_role_from_id(option->value, &role, error))
    return FALSE;
  settings->hidden =
      *option->name == 'h' ? settings->hidden | 1U << role : settings->hidden & ~(1U << role);
  return TRUE;
}

static gboolean apply_to_axis(RfStudy *study, const RfView *view, const CliOption *option,
                              GError **error) {
  int axis = *option->name == 'y', index = 0;
  if (!g_str_equal(option->name, "x") && !g_str_equal(option->name, "y"))
    return TRUE;
  if (!rf_axis_find(study->model, view, axis, option->value, &index, error))
    return FALSE;
  rf_axis_choose(study, view, axis, index);
  return TRUE;
}

typedef gboolean (*ApplyOption)(RfStudy *, const RfView *, const CliOption *, GError **);

/* It is enough that one panel takes the option: a time series has no axis to choose. */
static gboolean apply_to_all(RfStudy *study, ApplyOption apply, const CliOption *option,
                             GError **error) {
  gboolean taken = FALSE;
  for (int i = 0; i < study->n_panels; i++)
    taken |= apply(rf_panels_edit(study, i), study->panels[i].view, option, NULL);
  return taken || apply(rf_panels_edit(study, 0), study->panels[0].view, option, error);
}

/* Options after a --view are for that view, and those before any for all of them. */
static gboolean for_each_view(Cli *self, ApplyOption apply, GError **error) {
  RfStudy *study = self->study;
  int current = -1;
  for (guint i = 0; i < self->options->len; i++) {
    const CliOption *option = option_at(self, i);
    current += g_str_equal(option->name, "view");
    if (current < 0
            ? !apply_to_all(study, apply, option, error)
            : !apply(rf_panels_edit(study, current), study->panels[current].view, option, error))
      return FALSE;
  }
  return TRUE;
}

static gboolean apply_options(Cli *self, GError **error) {
  RfStudy *study = self->study;
  const RfPreset *preset =
      cli_option(self, "preset") ? rf_preset_find(cli_option(self, "preset"), error) : NULL;
  if ((cli_option(self, "preset") && !preset) || !cli_choose_panels(self, error) ||
      !for_each_view(self, apply_to_axis, error))
    return FALSE;
  if (preset)
    rf_preset_apply(preset, &study->export);
  int used[RF_MAX_PANELS] = {0};
  for (guint i = 0; i < self->options->len; i++) {
    const CliOption *option = option_at(self, i);
    const RfField *page = rf_fields_find(rf_export_fields, option->name);
    if ((g_str_equal(option->name, "vary") && !apply_vary(study, option->value, used, error)) ||
        (page && !apply_field(page, &study->export, option, error)))
      return FALSE;
  }
  return for_each_view(self, apply_to_view, error) && cli_repeat_panels(self, error) &&
         rf_study_check(study, error);
}

static gboolean check_survey(const RfSurvey *survey, GError **error) {
  return !survey || !survey->request.method->check || survey->request.method->check(survey, error);
}

static gboolean write_data(Cli *self, GError **error) {
  if (self->study->n_panels > 1)
    return rf_refuse(error, _("A CSV file holds the data of one view."));
  const RfStudy *study = rf_study_panel(self->study, 0);
  const RfView *view = self->study->panels[0].view;
  if (!rf_view_applies(study->model, view, error))
    return FALSE;
  g_autoptr(RfSurvey) survey = NULL;
  g_autofree char *csv = rf_view_csv(view, study, &self->run, &survey);
  if (survey)
    cli_tell_notes(survey);
  return cli_write(self, csv, strlen(csv), error) && check_survey(survey, error);
}

static void tell_remarks(const RfStudy *study, const RfSheet *sheet,
                         const RfExportResults *results) {
  g_autofree char *told = NULL;
  for (int i = 0; i < study->n_panels; i++) {
    int first = 0;
    while (results->surveys[first] != results->surveys[i])
      first++;
    if (results->surveys[i] && first == i)
      cli_tell_notes(results->surveys[i]);
    const RfDynamics *runs =
        study->panels[i].view->display->shows_runs ? results->dynamics[i] : NULL;
    char *caveats =
        runs ? rf_jumps_tell_caveats(runs->trajectories[runs->study->active_start]) : NULL;
    if (caveats && g_strcmp0(caveats, told) != 0)
      g_printerr("%s\n", caveats);
    if (caveats) {
      g_free(told);
      told = caveats;
    }
  }
  g_autoptr(GPtrArray) warnings = rf_export_warnings(study, sheet);
  for (guint i = 0; i < sheet->figures->len; i++) {
    const RfFigure *figure = sheet->figures->pdata[i];
    g_autofree char *notice = figure->notice ? rf_markup_strip(figure->notice) : NULL;
    if (notice)
      g_ptr_array_add(warnings, g_strdup_printf("(%c) %s", 'a' + i, notice));
  }
  for (guint i = 0; i < warnings->len; i++)
    g_printerr("refugia-cli: %s\n", (char *)warnings->pdata[i]);
}

gboolean cli_plot(Cli *self, GError **error) {
  RfStudy *study = self->study;
  if (!self->output)
    return rf_refuse(error, _("Name the figure's file with -o. Its extension picks the format."));
  gboolean as_data = g_str_has_suffix(self->output, ".csv");
  if (as_data && rf_panels_are_offered(study) && study->n_panels > 1)
    rf_study_reset_panels(study, study->front);
  if (!apply_options(self, error))
    return FALSE;
  if (as_data)
    return write_data(self, error);
  g_auto(RfExportResults) results = {0};
  g_autoptr(RfSheet) sheet = rf_format_of_path(self->output, &study->export.format, error)
                                 ? rf_export_sheet(study, &results, &self->run, error)
                                 : NULL;
  g_autoptr(GBytes) bytes = sheet ? rf_export_write(study, sheet, error) : NULL;
  if (!bytes || !cli_write(self, g_bytes_get_data(bytes, NULL), g_bytes_get_size(bytes), error))
    return FALSE;
  tell_remarks(study, sheet, &results);
  /* The figure shows the part that was computed, but a script must still learn of the rest. */
  for (int i = 0; i < study->n_panels; i++)
    if ((study->panels[i].view->display->shows_runs &&
         !rf_dynamics_check(results.dynamics[i], error)) ||
        !check_survey(results.surveys[i], error))
      return study->n_panels > 1 && rf_study_blame_panel(i, error);
  return TRUE;
}

gboolean cli_save(Cli *self, GError **error) {
  g_autofree char *text = apply_options(self, error) ? rf_study_to_text(self->study) : NULL;
  return text && cli_write(self, text, strlen(text), error);
}
