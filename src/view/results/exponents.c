#include "view/results/exponents.h"

#include "view/words/chaos.h"

enum {
  USUAL_POINTS = 401,
  FIRST_STRIDE = 16,
  FEW_POINTS = 16, /* as data, each of which gets the effort of a single run */
};

/* Where there are more points, their fates are found with this tolerance and these steps. */
#define FATE_TOLERANCE 1e-6
enum { FATE_BUDGET = 40000 };

GArray *rf_exponents_new_runs(RfVary vary) {
  vary.count = vary.count > 0 ? vary.count : USUAL_POINTS;
  return rf_sweep_new(vary);
}

GArray *rf_exponents_find(RfSurveyJob *job, GArray *runs, int count, double until,
                          RfExponentPreview preview, gpointer data) {
  const RfSurveyRequest *request = job->request;
  int parameter = request->axes[0].index;
  gboolean few = request->as_data && runs->len <= FEW_POINTS;
  gboolean hasty = !few && request->tolerance == 0 && !g_array_index(runs, RfSweepPoint, 0).done;
  RfFateOptions fate = {until, hasty ? FATE_TOLERANCE : request->tolerance,
                        hasty ? FATE_BUDGET : 0};
  RfLyapunovOptions options = {count, few ? RF_EFFORT_FULL : RF_EFFORT_SKETCH, until,
                               request->tolerance};
  g_autoptr(GArray) points = rf_lyapunov_curve_new(runs);
  double from = job->stage_to;
  for (int stride = job->preview ? FIRST_STRIDE : 1; stride >= 1; stride /= 2) {
    if (!rf_sweep_fill(runs, stride, request->model, request->values, parameter, request->start,
                       &fate, rf_survey_stage(job, job->stage_to)) ||
        !rf_lyapunov_curve_fill(points, runs, stride, request->model, request->values, parameter,
                                request->start, &options,
                                rf_survey_stage(job, from + (1 - from) / stride)))
      return NULL;
    if (stride > 1)
      preview(g_array_copy(points), data);
  }
  return g_steal_pointer(&points);
}

/* Takes the points. */
static RfSurvey *snapshot(const RfSurveyJob *job, GArray *points) {
  RfExponentSurvey *self = rf_survey_new(job);
  self->points = points;
  return &self->base;
}

static void preview_points(GArray *points, gpointer data) {
  const RfSurveyJob *job = data;
  job->preview(snapshot(job, points), job->data);
}

static RfSurvey *run(RfSurveyJob *job) {
  g_autoptr(GArray) runs = rf_exponents_new_runs(job->request->axes[0]);
  GArray *points = rf_exponents_find(job, runs, job->request->axes[1].count, job->request->until,
                                     preview_points, job);
  return points ? snapshot(job, points) : NULL;
}

static void clear(gpointer survey) {
  g_array_unref(((RfExponentSurvey *)survey)->points);
}

static void add_notes(GPtrArray *notes, const RfSurvey *survey) {
  const RfSurveyRequest *request = &survey->request;
  rf_chaos_add_curve_notes(notes, request->model, request->values, request->axes[0].index,
                           rf_exponents_of(survey)->points);
}

const RfSurveyMethod rf_exponents_method = {sizeof(RfExponentSurvey), run, clear, add_notes};
