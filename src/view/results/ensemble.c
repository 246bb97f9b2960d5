#include "view/results/ensemble.h"

#include "view/parts/csv.h"
#include "view/words/noise.h"

#include <glib/gi18n.h>

enum { USUAL_SAMPLES = 1001, FEW_SAMPLES = 101, MICROSECONDS_BETWEEN_LOOKS = 20000 };

#define USUAL_NUMBERS 2e7 /* of an ensemble: with more, it has few samples */

/* Several plots and a sentence show one ensemble, each through a survey of its own. The first to
 * ask computes it, the others wait, and it lasts while any of them holds it. */
typedef struct {
  RfSurveyRequest request; /* its users keep the model alive */
  RfEnsemble *ensemble;
  int users;
  gboolean in_progress;
  double progress;
} Shared;

static GMutex lock; /* of the list, and of all in it */
static GCond news;
static GSList *all_shared;

typedef struct {
  Shared *shared;
  const RfRun *run;
} Progress;

static void tell_progress(double share, gpointer data) {
  const Progress *self = data;
  g_mutex_lock(&lock);
  self->shared->progress = share;
  g_mutex_unlock(&lock);
  self->run->progress(share, self->run->progress_data);
}

static RfEnsemble *compute(Shared *shared, const RfRun *run) {
  const RfSurveyRequest *request = &shared->request;
  RfNoisyProblem problem = {request->model, request->values, request->start,
                            request->until, request->seed,   request->tolerance};
  RfEnsembleOptions options = {request->runs, request->axes[0].count, request->extinct_below};
  if (options.samples == 0)
    options.samples =
        (double)request->runs * request->model->n_states * USUAL_SAMPLES > USUAL_NUMBERS
            ? FEW_SAMPLES
            : USUAL_SAMPLES;
  return rf_ensemble_new(
      &problem, &options,
      &(RfRun){run->threads, run->cancellable, tell_progress, &(Progress){shared, run}});
}

/* These two are called with the lock. */
static Shared *join(const RfSurveyRequest *request) {
  GSList *link = all_shared;
  while (link && !rf_survey_requests_equal(&((Shared *)link->data)->request, request))
    link = link->next;
  if (!link)
    link = all_shared = g_slist_prepend(all_shared, g_memdup2(&(Shared){*request}, sizeof(Shared)));
  Shared *shared = link->data;
  shared->users++;
  return shared;
}

static void leave(Shared *shared) {
  if (--shared->users > 0)
    return;
  all_shared = g_slist_remove(all_shared, shared);
  g_clear_pointer(&shared->ensemble, rf_ensemble_free);
  g_free(shared);
}

/* If the one that computes is cancelled, one that waits takes over. */
static const RfEnsemble *obtain(const RfSurveyRequest *request, const RfRun *run) {
  G_GNUC_UNUSED g_autoptr(GMutexLocker) locker = g_mutex_locker_new(&lock);
  Shared *shared = join(request);
  while (!shared->ensemble && !g_cancellable_is_cancelled(run->cancellable)) {
    if (shared->in_progress) {
      double progress = shared->progress;
      g_mutex_unlock(&lock);
      run->progress(progress, run->progress_data);
      g_mutex_lock(&lock);
      if (shared->in_progress)
        g_cond_wait_until(&news, &lock, g_get_monotonic_time() + MICROSECONDS_BETWEEN_LOOKS);
      continue;
    }
    shared->in_progress = TRUE;
    g_mutex_unlock(&lock);
    RfEnsemble *ensemble = compute(shared, run);
    g_mutex_lock(&lock);
    shared->ensemble = ensemble;
    shared->in_progress = FALSE;
    g_cond_broadcast(&news);
  }
  const RfEnsemble *ensemble = shared->ensemble;
  if (!ensemble)
    leave(shared);
  return ensemble;
}

static RfSurvey *run(RfSurveyJob *job) {
  const RfEnsemble *ensemble = obtain(job->request, rf_survey_stage(job, 1));
  if (!ensemble)
    return NULL;
  RfEnsembleSurvey *self = rf_survey_new(job);
  self->ensemble = ensemble;
  return &self->survey;
}

static void clear(gpointer self) {
  G_GNUC_UNUSED g_autoptr(GMutexLocker) locker = g_mutex_locker_new(&lock);
  const GSList *link = all_shared;
  while (((Shared *)link->data)->ensemble != ((RfEnsembleSurvey *)self)->ensemble)
    link = link->next;
  leave(link->data);
}

static void add_notes(GPtrArray *notes, const RfSurvey *survey) {
  const RfEnsemble *ensemble = ((const RfEnsembleSurvey *)survey)->ensemble;
  if (ensemble->stop != RF_STOP_FINISHED)
    return;
  g_ptr_array_add(
      notes, rf_noise_tell_ensemble(ensemble, survey->request.seed, survey->request.tolerance));
  char *threshold = rf_noise_tell_thresholds(ensemble, survey->request.model);
  if (threshold)
    g_ptr_array_add(notes, threshold);
  char *uncounted = rf_noise_tell_uncounted(ensemble, survey->request.model);
  if (uncounted)
    g_ptr_array_add(notes, uncounted);
  rf_noise_add_doubts(notes, ensemble, survey->request.model);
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
