#include "app/plot/surveyor.h"

static RfSurveyRequest *request_copy(const RfSurveyRequest *request) {
  rf_model_ref(request->model);
  return g_memdup2(request, sizeof *request);
}

static void request_free(RfSurveyRequest *request) {
  rf_model_unref(request->model);
  g_free(request);
}

static void set_progress(double share, gpointer data) {
  RfSurveyor *self = data;
  self->progress = share;
  self->progressed(self->owner);
}

static void preview(RfSurvey *survey, gpointer job) {
  rf_job_preview(job, survey);
}

static gpointer run(gpointer request, RfJob *job) {
  return rf_survey_run(request, rf_job_run(job), preview, job);
}

void rf_surveyor_take(RfSurveyor *self, RfSurvey *survey) {
  g_clear_pointer(&self->survey, rf_survey_unref);
  self->survey = survey;
  set_progress(rf_runner_is_busy(self->runner) ? self->progress : 1, self);
  self->arrived(self->owner);
}

static void deliver(gpointer survey, gboolean finished, gpointer self) {
  rf_surveyor_take(self, survey);
}

static const RfRunnerKind kind = {run,
                                  deliver,
                                  set_progress,
                                  (GDestroyNotify)request_free,
                                  (GDestroyNotify)rf_survey_unref,
                                  .patience = 80,
                                  .yields = TRUE};

static void give_up(RfSurveyor *self) {
  rf_runner_cancel(self->runner);
  g_clear_pointer(&self->requested, request_free);
  set_progress(1, self);
}

void rf_surveyor_interrupt(RfSurveyor *self) {
  if (self->runner && rf_runner_is_busy(self->runner))
    give_up(self);
}

static gboolean has_axes(const RfSurveyRequest *request, const RfView *view, const RfStudy *study) {
  const RfAxisSettings *axes = rf_study_view(study, view)->axes;
  gboolean same = request->model == study->model;
  for (int k = 0; k < 2; k++)
    same &= request->axes[k].index == axes[k].index ||
            (request->axes[k].index < 0 && view->axes[k].only_shown);
  return same;
}

void rf_surveyor_update(RfSurveyor *self, const RfView *view, const RfStudy *study,
                        const RfDynamics *dynamics) {
  RfSurveyRequest request;
  gboolean wanted = rf_view_request(view, study, dynamics, &request);
  const RfSurveyRequest *known = self->requested ? self->requested
                                 : self->survey  ? &self->survey->request
                                                 : NULL;
  if (known && !(wanted && has_axes(known, view, study))) {
    give_up(self);
    g_clear_pointer(&self->survey, rf_survey_unref);
  }
  if (!wanted || (self->requested && rf_survey_requests_equal(self->requested, &request)))
    return;
  g_clear_pointer(&self->requested, request_free);
  self->requested = request_copy(&request);
  if (view->display->gesture == RF_GESTURE_DISTURB)
    return; /* it is shown as it grows */
  rf_runner_submit(self->runner, request_copy(&request));
  set_progress(request.method->unobtrusive ? 1 : 0, self);
}

gboolean rf_surveyor_is_outdated(const RfSurveyor *self) {
  return self->requested && self->survey && !self->requested->method->unobtrusive &&
         !rf_survey_requests_agree(self->requested, &self->survey->request);
}

void rf_surveyor_init(RfSurveyor *self, RfSurveyorNews arrived, RfSurveyorNews progressed,
                      gpointer owner) {
  *self = (RfSurveyor){.progress = 1,
                       .runner = rf_runner_new(&kind, self),
                       .arrived = arrived,
                       .progressed = progressed,
                       .owner = owner};
}

void rf_surveyor_clear(RfSurveyor *self) {
  g_clear_pointer(&self->runner, rf_runner_free);
  g_clear_pointer(&self->survey, rf_survey_unref);
  g_clear_pointer(&self->requested, request_free);
}
