/* The command lyapunov. */
#include "cli/cli.h"
#include "solve/overdraft.h"
#include "view/export/data-lyapunov.h"
#include "view/words/chaos.h"
#include "view/words/jumps.h"
#include "view/words/notes.h"

#include <glib/gi18n.h>

/* The tables, and a line for each note. */
static char *as_text(const GPtrArray *tables, const GPtrArray *notes) {
  g_autofree char *table = rf_tables_to_text(tables);
  GString *text = g_string_new(table);
  for (guint i = 0; i < notes->len; i++) {
    g_autofree char *line = rf_markup_strip(notes->pdata[i]);
    g_string_append_printf(text, "%s%s\n", i == 0 ? "\n" : "", line);
  }
  return g_string_free(text, FALSE);
}

static void tell_overdrafts(const RfStudy *study, double until) {
  g_autoptr(GPtrArray) notes = g_ptr_array_new_with_free_func(g_free);
  rf_jumps_add_overdrafts(
      notes, study->model,
      rf_solve_overdrafts(study->model, study->values, rf_study_start(study), until, NULL));
  for (guint i = 0; i < notes->len; i++) {
    g_autofree char *text = rf_markup_strip(notes->pdata[i]);
    g_printerr("%s\n", text);
  }
}

static char *write_one(Cli *self, const RfLyapunovOptions *options, GError **error) {
  const RfStudy *study = self->study;
  if (!rf_lyapunov_apply(study->model, study->values, error))
    return NULL;
  RfLyapunov result =
      rf_lyapunov_measure(study->model, study->values, rf_study_start(study), NULL, options);
  tell_overdrafts(study, MAX(result.time, study->duration));
  g_autofree char *verdict = rf_chaos_verdict(study->model, study->values, &result);
  if (result.count == 0 && result.motion == RF_MOTION_UNDECIDED) {
    g_autofree char *reason = rf_markup_strip(verdict);
    g_set_error_literal(error, RF_ERROR, RF_ERROR_COMPUTE, reason);
    return NULL;
  }
  if (cli_option(self, "json"))
    return rf_data_lyapunov_json(study->model, study->values, &result);
  g_autoptr(GPtrArray) notes = rf_chaos_notes(study->model, &result);
  g_ptr_array_insert(notes, 0, g_steal_pointer(&verdict));
  if (cli_writes_csv(self)) {
    for (guint i = 0; i < notes->len; i++) {
      g_autofree char *line = rf_markup_strip(notes->pdata[i]);
      g_printerr("%s\n", line);
    }
    return rf_data_lyapunov_csv(&result);
  }
  g_autoptr(GPtrArray) tables = rf_chaos_tables(&result);
  return as_text(tables, notes);
}

static char *write_curve(Cli *self, const RfLyapunovOptions *options, GError **error) {
  const RfStudy *study = self->study;
  RfSurveyRequest request = {&rf_exponents_method,
                             study->model,
                             .axes[1] = {-1, .count = options->count},
                             .until = options->until,
                             .tolerance = options->tolerance,
                             .as_data = TRUE};
  if (!cli_read_sweep(self, &request.axes[0], error))
    return NULL;
  rf_vector_copy(study->model->n_parameters, request.values, study->values);
  rf_vector_copy(study->model->n_states, request.start, rf_study_start(study));
  request.values[request.axes[0].index] = (request.axes[0].from + request.axes[0].to) / 2;
  if (!rf_lyapunov_apply(study->model, request.values, error))
    return NULL;
  g_autoptr(RfSurvey) survey = rf_survey_run(&request, &self->run, NULL, NULL);
  if (cli_option(self, "json"))
    return rf_data_exponents_json(survey);
  if (cli_writes_csv(self)) {
    GString *csv = g_string_new(NULL);
    rf_data_exponents_csv(csv, survey);
    cli_tell_notes(survey);
    return g_string_free(csv, FALSE);
  }
  g_autoptr(GPtrArray) tables =
      rf_chaos_curve_tables(study->model, request.axes[0].index, rf_exponents_of(survey)->points);
  g_autoptr(GPtrArray) notes = rf_survey_notes(survey);
  return as_text(tables, notes);
}

gboolean cli_lyapunov(Cli *self, GError **error) {
  const RfStudy *study = self->study;
  double count = 0;
  if (!cli_count(self, "count", 1, rf_lyapunov_limit(study->model), &count, error))
    return FALSE;
  RfLyapunovOptions options = {(int)count, RF_EFFORT_FULL,
                               cli_option(self, "until") ? study->duration : 0,
                               cli_option(self, "tolerance") ? study->tolerance : 0};
  g_autofree char *text =
      (cli_option(self, "vary") ? write_curve : write_one)(self, &options, error);
  return text && cli_write(self, text, strlen(text), error);
}
