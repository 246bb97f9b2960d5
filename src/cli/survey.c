/* The commands that write a view's survey. */
#include "cli/cli.h"

#include <glib/gi18n.h>

static gboolean show_layer(Cli *self, const RfView *view, const char *id, GError **error) {
  RfRole role = RF_ROLE_ALWAYS;
  if (!rf_role_from_id(id, &role, error))
    return FALSE;
  rf_study_edit_view(self->study, view)->hidden &= ~(1U << role);
  return rf_view_has_role(view, role) || rf_refuse(error, _("This command has no layer “%s”."), id);
}

static gboolean read_request(Cli *self, const RfView *view, RfSurveyRequest *request,
                             GError **error) {
  gboolean single = view->axes[1].only_shown || rf_study_view(self->study, view)->axes[1].index < 0;
  int wanted = single ? 1 : 2, given = 0;
  RfVary axes[2];
  for (guint i = 0; i < self->options->len; i++) {
    const CliOption *option = &g_array_index(self->options, CliOption, i);
    if (g_str_equal(option->name, "show") && !show_layer(self, view, option->value, error))
      return FALSE;
    if (g_str_equal(option->name, "vary") && given++ < wanted &&
        !cli_parse_vary(self->study, view, given - 1, option->value, &axes[given - 1], error))
      return FALSE;
  }
  if (given != wanted && given != 0)
    return rf_refuse(error, "%s",
                     wanted == 1 ? _("This command takes --vary once.")
                                 : _("This command takes --vary twice."));
  if (given == 2 && axes[0].index == axes[1].index)
    return rf_refuse(error, _("The two axes need different quantities."));
  if (given == 1 && axes[0].count == 1)
    return rf_refuse(error, _("A sweep needs at least two points."));
  for (int k = 0; k < given; k++)
    rf_axis_choose(self->study, view, k, axes[k].index);
  rf_view_request(view, self->study, NULL, request);
  for (int k = 0; k < given; k++)
    if (axes[k].count > 0)
      request->axes[k] = axes[k];
  request->as_data = TRUE;
  request->until = cli_option(self, "until") ? self->study->duration : 0;
  request->tolerance = cli_option(self, "tolerance") ? self->study->tolerance : 0;
  return !view->check_counts ||
         view->check_counts(request->axes[0].count, MAX(request->axes[1].count, single), error);
}

/* Of the grid, if --vary gives none. */
enum { DEFAULT_COUNT = 21 };

/* The view that varies one parameter and shows a variable. Other commands vary what that does. */
static const RfView *find_diagram(void) {
  const RfView *const *view = rf_views.all;
  while (!(*view)->axes[1].only_shown || !(*view)->display->command)
    view++;
  return *view;
}

gboolean cli_read_sweep(Cli *self, RfVary *vary, GError **error) {
  const RfView *view = find_diagram();
  int given = 0;
  if (!rf_view_applies(self->study->model, view, error))
    return FALSE;
  for (guint i = 0; i < self->options->len; i++)
    given += g_str_equal(g_array_index(self->options, CliOption, i).name, "vary");
  if (given > 1)
    return rf_refuse(error, _("This command takes --vary once."));
  if (given && !cli_parse_vary(self->study, view, 0, cli_option(self, "vary"), vary, error))
    return FALSE;
  if (vary->count == 0) {
    if (given)
      rf_axis_choose(self->study, view, 0, vary->index);
    *vary = rf_axis_range(self->study, view, 0);
    vary->count = vary->count > 0 ? vary->count : DEFAULT_COUNT;
  }
  if (vary->count == 1)
    return rf_refuse(error, _("A sweep needs at least two points."));
  return view->check_counts(vary->count, 0, error);
}

gboolean cli_writes_csv(const Cli *self) {
  g_autofree char *lower = g_ascii_strdown(self->output ? self->output : "", -1);
  return g_str_has_suffix(lower, ".csv");
}

/* What is told is interned, so that a note which came ahead of its result is not repeated. */
void cli_tell_remark(const char *markup) {
  if (g_quark_try_string(markup))
    return;
  g_quark_from_string(markup);
  g_autofree char *text = rf_markup_strip(markup);
  g_printerr("%s\n", text);
}

void cli_tell_notes(const RfSurvey *survey) {
  g_autoptr(GPtrArray) notes = rf_survey_notes(survey);
  for (guint i = 0; i < notes->len; i++)
    cli_tell_remark(notes->pdata[i]);
}

gboolean cli_survey(Cli *self, GError **error) {
  const RfViewCommand *command = self->view->display->command;
  RfSurveyRequest request = {0};
  if (!rf_view_applies(self->study->model, self->view, error) ||
      !read_request(self, self->view, &request, error))
    return FALSE;
  g_autoptr(RfSurvey) survey = rf_survey_run(&request, &self->run, NULL, NULL);
  if (cli_option(self, "json")) {
    g_autofree char *json = command->to_json(survey);
    return cli_write(self, json, strlen(json), error);
  }
  g_autoptr(GString) csv = g_string_new(NULL);
  g_autoptr(GString) aside = g_string_new(NULL);
  command->write_csv(csv, survey);
  if (command->write_aside)
    command->write_aside(aside, survey);
  g_printerr("%s", aside->str);
  cli_tell_notes(survey);
  return cli_write(self, csv->str, csv->len, error);
}
