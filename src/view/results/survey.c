#include "view/results/survey.h"

#include "study/axes.h"
#include "view/kinds/words.h"
#include "view/words/jumps.h"

enum { SLOW_MICROSECONDS = 150000 };

RfSurveyRequest rf_survey_request_over(const RfSurveyMethod *method, const RfStudy *study,
                                       const RfView *view) {
  RfSurveyRequest request = {method, study->model};
  rf_vector_copy(study->model->n_parameters, request.values, study->values);
  rf_vector_copy(study->model->n_states, request.start, rf_study_start(study));
  for (int axis = 0; axis < 2; axis++) {
    int index = request.axes[axis].index = rf_study_view(study, view)->axes[axis].index;
    if (index < 0 || view->axes[axis].only_shown)
      continue;
    request.axes[axis] = rf_axis_range(study, view, axis);
    (view->axes[axis].kind == RF_AXIS_STATE ? request.start : request.values)[index] = 0;
  }
  return request;
}

gboolean rf_survey_requests_agree(const RfSurveyRequest *a, const RfSurveyRequest *b) {
  return a->method == b->method && a->model == b->model && a->axes[0].index == b->axes[0].index &&
         a->axes[1].index == b->axes[1].index && a->until == b->until &&
         a->tolerance == b->tolerance && a->plane.index == b->plane.index &&
         a->plane.count == b->plane.count &&
         (a->plane.from == b->plane.from || (isnan(a->plane.from) && isnan(b->plane.from))) &&
         a->seed == b->seed && rf_domains_equal(&a->domain, &b->domain) &&
         a->disturbance == b->disturbance && a->runs == b->runs &&
         a->extinct_below == b->extinct_below &&
         rf_same_numbers(a->values, b->values, a->model->n_parameters) &&
         rf_same_numbers(a->start, b->start, a->model->n_states);
}

gboolean rf_survey_requests_equal(const RfSurveyRequest *a, const RfSurveyRequest *b) {
  gboolean equal = rf_survey_requests_agree(a, b) && a->layers == b->layers;
  for (int k = 0; k < 2; k++)
    equal &= a->axes[k].from == b->axes[k].from && a->axes[k].to == b->axes[k].to &&
             a->axes[k].count == b->axes[k].count;
  return equal;
}

gpointer rf_survey_new(const RfSurveyJob *job) {
  RfSurvey *self = g_atomic_rc_box_alloc0(job->request->method->size);
  self->request = *job->request;
  self->overdrawn = job->overdrawn;
  rf_model_ref(self->request.model);
  return self;
}

RfSurvey *rf_survey_ref(const RfSurvey *self) {
  return g_atomic_rc_box_acquire((RfSurvey *)self);
}

static void clear(RfSurvey *self) {
  self->request.method->clear(self);
  rf_model_unref(self->request.model);
}

void rf_survey_unref(RfSurvey *self) {
  g_atomic_rc_box_release_full(self, (GDestroyNotify)clear);
}

static void report(double share, gpointer data) {
  const RfSurveyJob *job = data;
  if (job->outer->progress)
    job->outer->progress(job->stage_from + share * (job->stage_to - job->stage_from),
                         job->outer->progress_data);
}

const RfRun *rf_survey_stage(RfSurveyJob *job, double until) {
  job->stage_from = job->stage_to;
  job->stage_to = until;
  return &job->run;
}

gint64 rf_survey_patience(const RfSurveyJob *job) {
  return job->began + SLOW_MICROSECONDS - g_get_monotonic_time();
}

RfSurvey *rf_survey_run(const RfSurveyRequest *request, const RfRun *run, RfSurveyPreview preview,
                        gpointer data) {
  RfSurveyJob job = {request, run, preview, data, g_get_monotonic_time()};
  job.run = (RfRun){run->threads, run->cancellable, report, &job, &job.overdrawn};
  return request->method->run(&job);
}

GPtrArray *rf_survey_notes(const RfSurvey *self) {
  GPtrArray *notes = g_ptr_array_new_with_free_func(g_free);
  self->request.method->add_notes(notes, self);
  rf_jumps_add_overdrafts(notes, self->request.model, self->overdrawn);
  rf_reword_all(self->request.model, notes);
  return notes;
}
