#include "view/export/data-pattern.h"

#include "view/parts/csv.h"

#include <glib/gi18n.h>

/* A state keeps its name, and the position's column gives way. */
static void write_position(GString *csv, const RfModel *model, const char *name) {
  gsize begin = csv->len;
  g_string_append(csv, name);
  while (rf_model_find_state(model, csv->str + begin) >= 0)
    g_string_append_c(csv, '_');
}

static void write_heading(GString *csv, const RfPattern *pattern) {
  const RfModel *model = pattern->survey.request.model;
  write_position(csv, model, pattern->domain.dimensions == 2 ? "position1" : "position");
  if (pattern->domain.dimensions == 2)
    write_position(g_string_append_c(csv, ','), model, "position2");
  for (int i = 0; i < model->n_states; i++)
    g_string_append_printf(csv, ",%s", model->states[i].name);
  g_string_append_c(csv, '\n');
}

static void write_rows(GString *csv, const RfPattern *pattern, gboolean timed) {
  const RfDomain *domain = &pattern->domain;
  for (int cell = 0; cell < (int)rf_domain_count(domain); cell++) {
    if (timed)
      rf_csv_number(csv, pattern->status.time);
    rf_csv_number(csv, rf_domain_position(domain, 0, cell % domain->cells[0]));
    if (domain->dimensions == 2)
      rf_csv_number(csv, rf_domain_position(domain, 1, cell / domain->cells[0]));
    for (int i = 0; i < pattern->survey.request.model->n_states; i++)
      rf_csv_number(csv, rf_pattern_cells(pattern, i)[cell]);
    g_string_append_c(csv, '\n');
  }
}

void rf_pattern_write_csv(GString *csv, const RfPattern *pattern) {
  gboolean early = !rf_pattern_check(pattern, NULL);
  g_string_append(csv, early ? "t," : "");
  write_heading(csv, pattern);
  write_rows(csv, pattern, early);
}

char *rf_pattern_snapshots_csv(const RfSurveyRequest *request, const GArray *times,
                               const RfRun *run, RfSurvey **last, GError **error) {
  g_autoptr(RfPatternRun) growing = rf_pattern_run_new(request, run->threads);
  g_autoptr(RfSurvey) survey = &rf_pattern_run_show(growing)->survey;
  const RfDomain *domain = &((RfPattern *)survey)->domain;
  if ((double)rf_domain_count(domain) * times->len * request->model->n_states >
      RF_MOST_SNAPSHOT_NUMBERS) {
    rf_refuse(error,
              _("The snapshots would hold more than %d densities. Take fewer times or cells."),
              RF_MOST_SNAPSHOT_NUMBERS);
    return NULL;
  }
  g_autoptr(GString) csv = g_string_new("t,");
  write_heading(csv, (RfPattern *)survey);
  for (guint i = 0; i < times->len && rf_pattern_check((RfPattern *)survey, NULL); i++) {
    if (!rf_pattern_run_advance(growing, g_array_index(times, double, i), run)) {
      g_cancellable_set_error_if_cancelled(run->cancellable, error);
      return NULL;
    }
    rf_survey_unref(survey);
    survey = &rf_pattern_run_show(growing)->survey;
    write_rows(csv, (RfPattern *)survey, TRUE);
  }
  *last = g_steal_pointer(&survey);
  return g_string_free(g_steal_pointer(&csv), FALSE);
}
