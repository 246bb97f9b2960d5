/* The command that writes the field which a model with diffusion forms. */
#include "cli/cli.h"
#include "study/fields.h"
#include "view/export/data-pattern.h"

#include <glib/gi18n.h>

static GArray *read_times(const char *text, GError **error) {
  g_auto(GStrv) items = g_strsplit(text, ",", -1);
  g_autoptr(GArray) times = g_array_new(FALSE, FALSE, sizeof(double));
  gboolean rising = TRUE;
  double latest = -DBL_TRUE_MIN;
  for (char **item = items; *item; item++) {
    double time = 0;
    if (!cli_parse_number("--times", g_strstrip(*item), &time, error))
      return NULL;
    rising &= time > latest;
    latest = time;
    g_array_append_val(times, time);
  }
  if (rising && times->len > 0)
    return g_steal_pointer(&times);
  rf_refuse(error, _("--times must be in increasing order, and none may be negative."));
  return NULL;
}

static char *write_snapshots(Cli *self, RfSurvey **survey, GError **error) {
  g_autoptr(GArray) times = read_times(cli_option(self, "times"), error);
  if (!times)
    return NULL;
  double last = g_array_index(times, double, times->len - 1);
  if (cli_option(self, "until") && last > self->study->duration) {
    rf_refuse(error, _("--times may not go beyond --until."));
    return NULL;
  }
  self->study->duration = MAX(self->study->duration, last);
  RfSurveyRequest request = rf_pattern_request(self->study);
  return rf_study_check(self->study, error)
             ? rf_pattern_snapshots_csv(&request, times, &self->run, survey, error)
             : NULL;
}

static char *write_final_field(Cli *self, RfSurvey **survey) {
  RfSurveyRequest request = rf_pattern_request(self->study);
  *survey = rf_survey_run(&request, &self->run, NULL, NULL);
  GString *csv = g_string_new(NULL);
  rf_pattern_write_csv(csv, (RfPattern *)*survey);
  return g_string_free(csv, FALSE);
}

gboolean cli_pattern(Cli *self, GError **error) {
  RfStudy *study = self->study;
  if (!rf_pattern_applies(study->model, error) ||
      (cli_option(self, "tolerance") &&
       !rf_field_set_number(rf_fields_find(rf_study_fields, "pattern-tolerance"), study,
                            study->tolerance, error)))
    return FALSE;
  g_autoptr(RfSurvey) survey = NULL;
  g_autofree char *csv = cli_option(self, "times") ? write_snapshots(self, &survey, error)
                                                   : write_final_field(self, &survey);
  if (survey)
    cli_tell_notes(survey);
  return csv && rf_pattern_check((RfPattern *)survey, error) &&
         cli_write(self, csv, strlen(csv), error);
}
