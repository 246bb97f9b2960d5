#include "view/results/ensemble.h"

#include "view/parts/csv.h"
#include "view/words/noise.h"

#include <glib/gi18n.h>

enum { USUAL_SAMPLES = 1001, FEW_SAMPLES = 101 };

#define USUAL_NUMBERS 2e7 /* of an ensemble: with more, it has few samples */

static RfSurvey *run(RfSurveyJob *job) {
  const RfSurveyRequest *request = job->request;
  RfNoisyProblem problem = {request->model, request->values, request->start,
                            request->until, request->seed,   request->tolerance};
  RfEnsembleOptions options = {request->runs, request->axes[0].count, request->extinct_below};
  if (options.samples == 0)
    options.samples =
        (double)request->runs * request->model->n_states * USUAL_SAMPLES > USUAL_NUMBERS
            ? FEW_SAMPLES
            : USUAL_SAMPLES;
  RfEnsemble *ensemble = rf_ensemble_new(&problem, &options, rf_survey_stage(job, 1));
  if (!ensemble)
    return NULL;
  RfEnsembleSurvey *self = rf_survey_new(job);
  self->ensemble = ensemble;
  return &self->survey;
}

static void clear(gpointer self) {
  rf_ensemble_free(((RfEnsembleSurvey *)self)->ensemble);
}

static void add_notes(GPtrArray *notes, const RfSurvey *survey) {
  const RfEnsemble *ensemble = ((const RfEnsembleSurvey *)survey)->ensemble;
  if (ensemble->stop != RF_STOP_FINISHED)
    return;
  g_ptr_array_add(notes, rf_noise_tell_ensemble(ensemble, survey->request.seed));
  char *threshold = rf_noise_tell_thresholds(ensemble, survey->request.model);
  if (threshold)
    g_ptr_array_add(notes, threshold);
  char *uncounted = rf_noise_tell_uncounted(ensemble, survey->request.model);
  if (uncounted)
    g_ptr_array_add(notes, uncounted);
}

static gboolean check(const RfSurvey *survey, GError **error) {
  return rf_ensemble_check(((const RfEnsembleSurvey *)survey)->ensemble, survey->request.model,
                           error);
}

static const RfSurveyMethod method = {sizeof(RfEnsembleSurvey), run, clear, add_notes,
                                      .check = check};

gboolean rf_ensemble_request(const RfView *view, const RfStudy *study, const RfDynamics *dynamics,
                             RfSurveyRequest *request) {
  *request = (RfSurveyRequest){&method,
                               study->model,
                               .axes = {{-1}, {-1}},
                               .until = study->duration,
                               .tolerance = study->noise_tolerance,
                               .seed = study->seed,
                               .runs = study->runs > 0 ? study->runs : RF_USUAL_RUNS,
                               .extinct_below = study->extinct_below};
  rf_vector_copy(study->model->n_parameters, request->values, study->values);
  rf_vector_copy(study->model->n_states, request->start, rf_study_start(study));
  return TRUE;
}

const RfEnsemble *rf_ensemble_of(const RfScene *scene) {
  return scene->survey && scene->survey->request.model == scene->study->model
             ? ((const RfEnsembleSurvey *)scene->survey)->ensemble
             : NULL;
}

gboolean rf_ensemble_check(const RfEnsemble *self, const RfModel *model, GError **error) {
  if (self->stop == RF_STOP_BUDGET)
    return rf_refuse(error,
                     _("This ensemble is too large. Take fewer runs or samples, or a shorter "
                       "duration."));
  if (self->stop == RF_STOP_FINISHED)
    return TRUE;
  g_autofree char *cause =
      rf_stop_describe(self->stop, self->stop_time, model->states[self->stop_state].name);
  g_set_error(error, RF_ERROR, RF_ERROR_COMPUTE, "%s %s",
              _("The ensemble ends as soon as one of its runs does."), cause);
  return FALSE;
}

int rf_ensemble_find_row(const RfEnsemble *self, double time) {
  double row =
      self->n_rows > 0 ? round(time / self->times[self->samples - 1] * (self->samples - 1)) : -1;
  return row >= 0 && row < self->n_rows ? (int)row : -1;
}

void rf_ensemble_write_csv(GString *csv, const RfEnsemble *self, const RfModel *model) {
  static const char *const columns[] = {"mean", "sd", "q05", "q50", "q95", "extinct"};
  g_string_append_c(csv, 't');
  for (int i = 0; i < model->n_states; i++)
    for (gsize k = 0; k < G_N_ELEMENTS(columns); k++)
      g_string_append_printf(csv, ",%s_%s", model->states[i].name, columns[k]);
  for (int row = 0; row < self->n_rows; row++) {
    rf_csv_number(g_string_append_c(csv, '\n'), self->times[row]);
    for (int i = 0; i < model->n_states; i++) {
      const RfMoments *at = rf_ensemble_at(self, row, i);
      const double cells[] = {at->mean, at->sd, at->q05, at->q50, at->q95, at->extinct};
      for (gsize k = 0; k < G_N_ELEMENTS(cells); k++)
        rf_csv_number(csv, cells[k]);
    }
  }
  g_string_append_c(csv, '\n');
}
