/* Computes the chart, and writes it as data. */
#include "view/chart-survey.h"

#include "analysis/survey/chart.h"
#include "solve/sampler.h"
#include "view/chart-curves.h"
#include "view/chart-outcomes.h"
#include "view/chart-turing.h"
#include "view/export/data-curves.h"
#include "view/parts/csv.h"
#include "view/parts/regions.h"
#include "view/words/bifurcations.h"
#include "view/words/notes.h"

#include <glib/gi18n.h>

enum { FULL_SIDE = 65, FINEST_SIDE = 257 };

/* Of the whole computation, the regions count for this share and the curves for the rest. */
#define REGIONS_SHARE 0.7
#define BORDER_ACCURACY 1e-5 /* of a drawn Turing curve, as a share of the ranges */

static RfSurvey *snapshot(const RfSurveyJob *job, const RfPlane *plane, gconstpointer unused) {
  RfChartSurvey *self = rf_survey_new(job);
  self->plane = rf_plane_ref(plane);
  return &self->base;
}

static void clear(gpointer survey) {
  rf_plane_unref(((RfChartSurvey *)survey)->plane);
  g_clear_pointer(&((RfChartSurvey *)survey)->regions, rf_survey_unref);
  g_clear_pointer(&((RfChartSurvey *)survey)->curves, rf_curves_unref);
  g_clear_pointer(&((RfChartSurvey *)survey)->meetings, g_array_unref);
  g_clear_pointer(&((RfChartSurvey *)survey)->borders, rf_borders_free);
}

static RfSurvey *run_regions(RfSurveyJob *job) {
  const RfSurveyRequest *request = job->request;
  g_autoptr(RfChart) chart = rf_chart_new(request->model, request->values, request->start,
                                          request->axes, request->as_data);
  g_autoptr(RfTuringChart) in_space =
      request->model->diffusion ? rf_turing_chart_new(chart, request->model, request->values,
                                                      request->start, request->axes)
                                : NULL;
  RfLabeller labeller = in_space ? rf_turing_chart_labeller(in_space) : rf_chart_labeller(chart);
  return rf_regions_run(job, &(RfRegionPlan){labeller, FULL_SIDE, FINEST_SIDE, snapshot});
}

static RfSurvey *run(RfSurveyJob *job) {
  if (!(job->request->layers & RF_ROLE_BIT(OUTCOMES)))
    return run_regions(job);
  g_autoptr(RfSurvey) self = rf_chart_run_outcomes(job, snapshot);
  if (self && job->request->as_data && rf_has_equilibria(job->request->model, NULL)) {
    ((RfChartSurvey *)self)->regions = run_regions(job);
    if (!((RfChartSurvey *)self)->regions)
      return NULL;
  }
  return g_steal_pointer(&self);
}

static RfCurves *find_curves(const RfSurveyRequest *request, const RfRun *how) {
  RfVary axes[2] = {request->axes[0], request->axes[1]};
  axes[0].count = axes[1].count = 0;
  return rf_curves_new(request->model, request->values, request->start, axes, how);
}

static void report_regions(double share, gpointer whole) {
  ((RfRun *)whole)->progress(REGIONS_SHARE * share, ((RfRun *)whole)->progress_data);
}

static RfSurvey *run_with_curves(RfSurveyJob *job) {
  if (job->request->as_data)
    return run(job);
  const RfRun *whole = job->outer;
  RfRun part = {.progress = whole->progress ? report_regions : NULL, (gpointer)whole};
  job->outer = &part;
  g_autoptr(RfSurvey) regions = run(job);
  job->outer = whole;
  if (!regions)
    return NULL;
  if (job->preview)
    job->preview(rf_survey_ref(regions), job->data);
  job->stage_to = REGIONS_SHARE;
  const RfRun *stage = rf_survey_stage(job, 1);
  GCancellable *cancellable = stage->cancellable;
  RfCurves *curves = find_curves(job->request, stage);
  if (!curves)
    return NULL;
  RfSurvey *self = snapshot(job, rf_chart_plane(regions), NULL);
  ((RfChartSurvey *)self)->curves = curves;
  const RfSurveyRequest *request = job->request;
  if (request->model->diffusion)
    ((RfChartSurvey *)self)->meetings =
        rf_turing_hopf_points(request->model, request->values, request->start, curves);
  if (request->model->diffusion && !rf_chart_has_outcomes(self))
    ((RfChartSurvey *)self)->borders =
        rf_borders_new(request->model, request->values, request->start, rf_chart_plane(self),
                       BORDER_ACCURACY, cancellable);
  if (g_cancellable_is_cancelled(cancellable))
    g_clear_pointer(&self, rf_survey_unref);
  return self;
}

static void add_undecided(GPtrArray *notes, const RfSurvey *survey, int node) {
  const RfSurveyRequest *request = &survey->request;
  const RfModel *model = request->model;
  const RfVary *axes = rf_chart_plane(survey)->axes;
  double values[RF_MAX_PARAMETERS], place[2];
  rf_vector_copy(model->n_parameters, values, request->values);
  for (int k = 0; k < 2; k++) {
    int index = k ? node / axes[0].count : node % axes[0].count;
    place[k] = values[axes[k].index] =
        rf_grid_value(axes[k].from, axes[k].to, index, axes[k].count);
  }
  rf_notes_add_first(notes, model, (const int[]){axes[0].index, axes[1].index}, place, 2);
  g_autoptr(RfAnalysis) analysis =
      rf_analysis_new(model, values, request->start, RF_ANALYSE_ALL, NULL);
  if (!analysis->exhaustive)
    g_ptr_array_extend_and_steal(notes, rf_notes_on_analysis(model, analysis));
  const char *doubt = NULL;
  for (int i = 0; i < analysis->n_points; i++)
    if (analysis->points[i].equilibrium.interior &&
        analysis->points[i].stability.verdict == RF_UNDECIDED)
      doubt = rf_doubt_describe(analysis->points[i].stability.doubt);
  if (doubt)
    g_ptr_array_add(notes, g_strdup(doubt));
}

static void add_notes(GPtrArray *notes, const RfSurvey *survey) {
  const RfPlane *plane = rf_chart_plane(survey);
  int undecided = 0, first = 0;
  if (rf_chart_has_outcomes(survey))
    rf_chart_add_outcome_notes(notes, plane);
  for (int i = 0; !rf_chart_has_outcomes(survey) && i < rf_plane_size(plane); i++)
    if (rf_chart_read_label(plane->labels[i]).region == RF_REGION_UNDECIDED && undecided++ == 0)
      first = i;
  rf_notes_add_count(notes, _("Points that are undecided: %d of %d."), undecided,
                     rf_plane_size(plane));
  if (undecided > 0)
    add_undecided(notes, survey, first);
  if (!rf_chart_has_outcomes(survey))
    rf_notes_add_jumps(notes, survey->request.model);
  if (rf_chart_curves(survey))
    g_ptr_array_extend_and_steal(notes, rf_notes_on_curves(rf_chart_curves(survey)));
}

const RfSurveyMethod rf_chart_method = {sizeof(RfChartSurvey), run, clear, add_notes};
const RfSurveyMethod rf_chart_method_with_curves = {sizeof(RfChartSurvey), run_with_curves, clear,
                                                    add_notes};

static void add_region(GString *csv, int node, const RfSurvey *survey) {
  int label = rf_chart_plane(survey)->labels[node];
  RfChartPoint point = rf_chart_read_label(label % RF_PATTERN_LABEL);
  rf_csv_number(csv, point.region == RF_REGION_INVALID ? NAN : point.interior);
  rf_csv_number(csv, point.region == RF_REGION_INVALID ? NAN : point.stable);
  g_string_append_printf(csv, ",%s", rf_region_id(point.region));
  if (survey->request.model->diffusion)
    g_string_append_printf(csv, ",%s", rf_pattern_region_id(label / RF_PATTERN_LABEL));
}

static gboolean has_axes_column(const RfModel *model) {
  return !rf_model_is_community(model) && rf_has_equilibria(model, NULL);
}

static void finish_row(GString *csv, int node, gpointer survey) {
  const RfSurvey *regions =
      rf_chart_has_outcomes(survey) ? ((const RfChartSurvey *)survey)->regions : survey;
  const RfModel *model = ((const RfSurvey *)survey)->request.model;
  if (regions)
    add_region(csv, node, regions);
  else
    g_string_append(csv, model->diffusion ? ",,,," : ",,,");
  if (rf_chart_has_outcomes(survey))
    rf_chart_write_outcome(csv, model, rf_chart_plane(survey)->labels[node]);
  if (regions && has_axes_column(model))
    g_string_append_printf(
        csv, ",%s",
        rf_region_axes_id(
            rf_chart_read_label(rf_chart_plane(regions)->labels[node] % RF_PATTERN_LABEL).shade));
  g_string_append_c(csv, '\n');
}

void rf_chart_write_grid(GString *csv, const RfSurvey *survey) {
  const RfQuantity *parameters = survey->request.model->parameters;
  const RfPlane *plane = rf_chart_plane(survey);
  g_string_append_printf(
      csv, "%s,%s,equilibria,stable,region%s%s%s\n", parameters[plane->axes[0].index].name,
      parameters[plane->axes[1].index].name, survey->request.model->diffusion ? ",pattern" : "",
      rf_chart_has_outcomes(survey) ? RF_OUTCOME_COLUMNS : "",
      has_axes_column(survey->request.model) ? ",on_axes" : "");
  rf_regions_write_rows(csv, plane, finish_row, (gpointer)survey);
}

char *rf_chart_curves_csv(const RfView *view, const RfStudy *study, const RfRun *how) {
  RfSurveyRequest request = rf_survey_request_over(&rf_chart_method, study, view);
  g_autoptr(RfCurves) curves = find_curves(&request, how);
  const RfModel *model = study->model;
  g_autoptr(RfBorders) borders =
      curves && model->diffusion
          ? rf_borders_find(model, request.values, request.start, request.axes, how)
          : NULL;
  g_autoptr(GArray) meetings =
      borders ? rf_turing_hopf_points(model, request.values, request.start, curves) : NULL;
  return g_cancellable_is_cancelled(how->cancellable)
             ? NULL
             : rf_data_curves_csv(model, curves, borders, meetings);
}
