/* The command that writes the statistics of many runs with noise. */
#include "view/results/ensemble.h"
#include "cli/cli.h"

enum { MOST_SAMPLES = 1000000 };

gboolean cli_ensemble(Cli *self, GError **error) {
  const RfStudy *study = self->study;
  double samples = 0;
  if (!rf_has_noise(study->model, error) || !cli_apply_noise(self, error) ||
      !cli_count(self, "samples", 2, MOST_SAMPLES, &samples, error))
    return FALSE;
  RfSurveyRequest request;
  rf_ensemble_request(NULL, study, NULL, &request);
  request.axes[0].count = (int)samples;
  g_autoptr(RfSurvey) survey = rf_survey_run(&request, &self->run, NULL, NULL);
  const RfEnsemble *ensemble = ((RfEnsembleSurvey *)survey)->ensemble;
  g_autoptr(GString) csv = g_string_new(NULL);
  rf_ensemble_write_csv(csv, ensemble, study->model);
  cli_tell_notes(survey);
  return (ensemble->n_rows == 0 || cli_write(self, csv->str, csv->len, error)) &&
         rf_ensemble_check(ensemble, study->model, error);
}
