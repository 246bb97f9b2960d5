/* The stability chart: which equilibria are stable, over the plane of two parameters. */
#include "analysis/survey/chart.h"
#include "model/kinds/kind.h"
#include "solve/sampler.h"
#include "view/chart-curves.h"
#include "view/chart-outcomes.h"
#include "view/chart-turing.h"
#include "view/export/data-curves.h"
#include "view/parts/csv.h"
#include "view/parts/regions.h"
#include "view/words/bifurcations.h"
#include "view/words/notes.h"
#include "view/words/terms.h"

#include <glib/gi18n.h>

enum { FULL_SIDE = 65, FINEST_SIDE = 257 };

/* Of the whole computation, the regions count for this share and the curves for the rest. */
#define REGIONS_SHARE 0.7

typedef struct {
  RfSurvey base;
  RfPlane *plane;    /* of regions, or of outcomes if the request has that layer */
  RfSurvey *regions; /* beside outcomes as data, where the model has regions */
  RfCurves *curves;  /* NULL if they are hidden, or still to come */
  GArray *meetings;  /* RfTuringHopf: with the curves, for a model with diffusion */
} ChartSurvey;

static const RfPlane *plane_of(const RfSurvey *survey) {
  return ((const ChartSurvey *)survey)->plane;
}

static gboolean has_outcomes(const RfSurvey *survey) {
  return survey && survey->request.layers & RF_ROLE_BIT(OUTCOMES);
}

static const RfCurves *curves_of(const RfSurvey *survey) {
  return survey ? ((const ChartSurvey *)survey)->curves : NULL;
}

static const GArray *meetings_of(const RfSurvey *survey) {
  return survey ? ((const ChartSurvey *)survey)->meetings : NULL;
}

static RfSurvey *snapshot(const RfSurveyJob *job, const RfPlane *plane, gconstpointer unused) {
  ChartSurvey *self = rf_survey_new(job);
  self->plane = rf_plane_ref(plane);
  return &self->base;
}

static void clear(gpointer survey) {
  rf_plane_unref(((ChartSurvey *)survey)->plane);
  g_clear_pointer(&((ChartSurvey *)survey)->regions, rf_survey_unref);
  g_clear_pointer(&((ChartSurvey *)survey)->curves, rf_curves_unref);
  g_clear_pointer(&((ChartSurvey *)survey)->meetings, g_array_unref);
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
    ((ChartSurvey *)self)->regions = run_regions(job);
    if (!((ChartSurvey *)self)->regions)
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
  RfCurves *curves = find_curves(job->request, rf_survey_stage(job, 1));
  if (!curves)
    return NULL;
  RfSurvey *self = snapshot(job, plane_of(regions), NULL);
  ((ChartSurvey *)self)->curves = curves;
  const RfSurveyRequest *request = job->request;
  if (request->model->diffusion)
    ((ChartSurvey *)self)->meetings =
        rf_turing_hopf_points(request->model, request->values, request->start, curves);
  return self;
}

static void add_undecided(GPtrArray *notes, const RfSurvey *survey, int node) {
  const RfSurveyRequest *request = &survey->request;
  const RfModel *model = request->model;
  const RfVary *axes = plane_of(survey)->axes;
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
  const RfPlane *plane = plane_of(survey);
  int undecided = 0, first = 0;
  if (has_outcomes(survey))
    rf_chart_add_outcome_notes(notes, plane);
  for (int i = 0; !has_outcomes(survey) && i < rf_plane_size(plane); i++)
    if (rf_chart_read_label(plane->labels[i]).region == RF_REGION_UNDECIDED && undecided++ == 0)
      first = i;
  rf_notes_add_count(notes, _("Points that are undecided: %d of %d."), undecided,
                     rf_plane_size(plane));
  if (undecided > 0)
    add_undecided(notes, survey, first);
  if (!has_outcomes(survey))
    rf_notes_add_jumps(notes, survey->request.model);
  if (curves_of(survey))
    g_ptr_array_extend_and_steal(notes, rf_notes_on_curves(curves_of(survey)));
}

static const RfSurveyMethod method = {sizeof(ChartSurvey), run, clear, add_notes};
static const RfSurveyMethod method_with_curves = {sizeof(ChartSurvey), run_with_curves, clear,
                                                  add_notes};

static gboolean has_curves(const RfModel *model) {
  return !model->kind->refuses_curves && rf_has_equilibria(model, NULL);
}

static gboolean has_layer(const RfModel *model, RfRole role) {
  if (role == RF_ROLE_OUTCOMES)
    return rf_has_equilibria(model, NULL);
  return has_curves(model) || (role != RF_ROLE_CURVES && role != RF_ROLE_FURTHER_CURVES);
}

static gboolean make_request(const RfView *view, const RfStudy *study, const RfDynamics *dynamics,
                             RfSurveyRequest *request) {
  const RfViewSettings *settings = rf_study_view(study, view);
  gboolean curves =
      rf_view_shows(settings, RF_ROLE_CURVES) || rf_view_shows(settings, RF_ROLE_FURTHER_CURVES);
  *request = rf_survey_request_over(
      curves && has_curves(study->model) ? &method_with_curves : &method, study, view);
  if (rf_chart_shows_outcomes(study->model, settings)) {
    request->layers = RF_ROLE_BIT(OUTCOMES);
    return TRUE;
  }
  /* A chart depends on the start only through the level of a conserved total. */
  for (int i = 0; dynamics && dynamics->analysis->n_totals == 0 && i < study->model->n_states; i++)
    request->start[i] = 0;
  return TRUE;
}

static const char *region_name(const RfModel *model, int region) {
  if (rf_chart_pattern_name(region))
    return rf_chart_pattern_name(region);
  const char *at_zero[] = {_("stable at 0"), _("unstable at 0"), _("undecided at 0"),
                           _("stable only at 0")};
  const char *on_axes[] = {_("stable on the axes"), _("unstable on the axes"),
                           _("undecided on the axes"), _("stable only on the axes")};
  if (region > RF_REGION_INVALID)
    return (model->n_states == 1 || rf_model_is_community(model)
                ? at_zero
                : on_axes)[region - RF_REGION_STABLE_ON_AXES];
  const char *neutral[] = {_("none off the axes"), _("stable equilibrium"),
                           _("unstable equilibrium")};
  const char *names[RF_REGIONS] = {
      _("no coexistence"), _("stable coexistence"), _("unstable coexistence"),
      _("bistable"),       _("undecided"),          _("invalid values")};
  return region < RF_REGION_BISTABLE && (model->jumps || !rf_model_is_community(model))
             ? neutral[region]
             : names[region];
}

static void build(RfViewBuilder *self) {
  /* The shades differ in lightness too, for greyscale. */
  static const RfLayer looks[RF_REGIONS] = {
      {.ink = RF_INK_MUTED, .fade = 0.9},   {.ink = RF_INK_BLUE, .fade = 0.68},
      {.ink = RF_INK_ORANGE, .fade = 0.72}, {.ink = RF_INK_GREEN, .fade = 0.66},
      {.ink = RF_INK_PURPLE, .fade = 0.3},  {.ink = RF_INK_PAPER},
      {.ink = RF_INK_BLUE, .fade = 0.82},   {.ink = RF_INK_ORANGE, .fade = 0.88},
      {.ink = RF_INK_PURPLE, .fade = 0.5},  {.ink = RF_INK_BLUE, .fade = 0.82}};
  rf_view_set_range(self, 0);
  rf_view_set_range(self, 1);
  if (has_outcomes(self->scene->survey)) {
    rf_chart_add_outcomes(self, plane_of(self->scene->survey));
    if (curves_of(self->scene->survey))
      rf_chart_add_curves(self, curves_of(self->scene->survey));
  } else if (self->scene->survey) {
    const RfPlane *plane = plane_of(self->scene->survey);
    g_autoptr(GArray) labels = rf_regions_labels(plane);
    for (guint i = 0; i < labels->len; i++) {
      int region = g_array_index(labels, int, i);
      if (rf_chart_pattern_name(region)) {
        rf_chart_add_pattern_region(self, plane, region);
        continue;
      }
      RfLayer look = {RF_LAYER_FILL, .ink = looks[region].ink, .fade = looks[region].fade,
                      .direct = TRUE};
      /* Turing patterns have that ink then. */
      if (region == RF_REGION_UNDECIDED && self->model->diffusion)
        look.ink = RF_INK_MUTED;
      rf_regions_outline(rf_figure_add(self->figure, look, region_name(self->model, region)), plane,
                         region, TRUE);
    }
    /* A line beneath the curves would fill their dashes. */
    const RfCurves *curves = curves_of(self->scene->survey);
    if (!curves || !rf_view_shows(self->settings, RF_ROLE_CURVES))
      rf_regions_add_boundaries(self, plane, labels, (RfLayer){.ink = RF_INK_TEXT, .weight = 0.75});
    if (curves)
      rf_chart_add_curves(self, curves);
    if (meetings_of(self->scene->survey))
      rf_chart_add_turing_curves(self, plane, meetings_of(self->scene->survey));
  }
  rf_regions_add_marker(self, self->scene->study->values, _("present values"));
}

static void add_region(GString *csv, int node, const RfSurvey *survey) {
  int label = plane_of(survey)->labels[node];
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
  const RfSurvey *regions = has_outcomes(survey) ? ((const ChartSurvey *)survey)->regions : survey;
  const RfModel *model = ((const RfSurvey *)survey)->request.model;
  if (regions)
    add_region(csv, node, regions);
  else
    g_string_append(csv, model->diffusion ? ",,,," : ",,,");
  if (has_outcomes(survey))
    rf_chart_write_outcome(csv, model, plane_of(survey)->labels[node]);
  if (regions && has_axes_column(model))
    g_string_append_printf(
        csv, ",%s",
        rf_region_axes_id(
            rf_chart_read_label(plane_of(regions)->labels[node] % RF_PATTERN_LABEL).shade));
  g_string_append_c(csv, '\n');
}

static void write_grid(GString *csv, const RfSurvey *survey) {
  const RfQuantity *parameters = survey->request.model->parameters;
  const RfPlane *plane = plane_of(survey);
  g_string_append_printf(
      csv, "%s,%s,equilibria,stable,region%s%s%s\n", parameters[plane->axes[0].index].name,
      parameters[plane->axes[1].index].name, survey->request.model->diffusion ? ",pattern" : "",
      has_outcomes(survey) ? RF_OUTCOME_COLUMNS : "",
      has_axes_column(survey->request.model) ? ",on_axes" : "");
  rf_regions_write_rows(csv, plane, finish_row, (gpointer)survey);
}

static void write_csv(GString *csv, const RfView *view, const RfScene *scene) {
  write_grid(csv, scene->survey);
}

static char *curves_to_csv(const RfView *view, const RfStudy *study, const RfRun *how) {
  RfSurveyRequest request = rf_survey_request_over(&method, study, view);
  g_autoptr(RfCurves) curves = find_curves(&request, how);
  return curves ? rf_data_curves_csv(study->model, curves) : NULL;
}

static void list_landmarks(GArray *points, const RfView *view, const RfScene *scene) {
  if (curves_of(scene->survey))
    rf_chart_list_points(points, rf_study_view(scene->study, view), curves_of(scene->survey));
  const GArray *meetings = meetings_of(scene->survey);
  for (guint i = 0; meetings && i < meetings->len; i++) {
    const double *values = g_array_index(meetings, RfTuringHopf, i).values;
    g_array_append_val(points, ((RfPoint){values[0], values[1]}));
  }
}

static void read_out(GString *markup, const RfView *view, const RfScene *scene, RfPoint at) {
  int label = 0;
  const RfCurves *curves = curves_of(scene->survey);
  if (meetings_of(scene->survey) && rf_chart_read_meeting(markup, meetings_of(scene->survey), at))
    return;
  if (curves && rf_chart_read_curves(markup, rf_study_view(scene->study, view), curves, at))
    return;
  if (has_outcomes(scene->survey))
    rf_chart_read_outcome(markup, &scene->survey->request, plane_of(scene->survey), at);
  else if (scene->survey && rf_regions_label_at(plane_of(scene->survey), at, &label))
    g_string_append_printf(markup, "   %s", region_name(scene->survey->request.model, label));
}

static gboolean applies(const RfModel *model, GError **error) {
  return model->n_parameters >= 2 ||
         rf_refuse(error, _("This model has too few parameters for this view."));
}

static RfVary suggest_across(const RfModel *model) {
  return model->chart[0];
}

static RfVary suggest_up(const RfModel *model) {
  return model->chart[1];
}

static const RfViewCommand command = {
    .summary = N_("Classify stability over two parameters"),
    .simulates = TRUE,
    .write_csv = write_grid,
};

static const char term_bistable[] =
    N_("Bistable means that there are two stable equilibria, and the start decides.");
static const char term_coexistence[] =
    N_("Coexistence is an equilibrium at which every species is present.");
static const char term_turing[] =
    N_("Across a Turing curve, diffusion begins to make stationary waves grow. It meets a Hopf "
       "curve at a Turing–Hopf point, TH. The other curves are those of the well-mixed model.");
static const RfFurtherData further_data = {"curves", N_("Save _Curves as CSV…"), curves_to_csv,
                                           has_curves};

static const char term_outcomes[] =
    N_("Each shade holds the values at which the run from the present start ends in the same way. "
       "Another start may end otherwise.");

enum { FIRST_TERM_OF_CURVES = 6 };

static const char *const terms[] = {
    term_outcomes,
    term_turing,
    term_bistable,
    N_("Each shade holds the values at which the equilibria are of one kind."),
    rf_term_equilibrium,
    term_coexistence,
    N_("Across a Hopf curve a cycle is born: gently where it is supercritical, and with a jump "
       "where it is subcritical. The two parts meet at a generalised Hopf point, GH."),
    N_("Across a fold, two equilibria meet and vanish. Two folds meet at a cusp, CP, and a Hopf "
       "curve ends on a fold at a Bogdanov–Takens point, BT."),
    N_("A Hopf curve crosses another at a double Hopf point, HH, and meets a curve of another kind "
       "at a zero-Hopf point, ZH. A click on any such point goes exactly there."),
    NULL,
};

static gboolean shows_term(const RfScene *scene, const char *term) {
  if (term == term_outcomes || has_outcomes(scene->survey) ||
      !rf_has_equilibria(scene->study->model, NULL))
    return term == term_outcomes && has_outcomes(scene->survey);
  if (term == term_turing)
    return scene->study->model->diffusion != NULL;
  for (gsize i = FIRST_TERM_OF_CURVES; terms[i]; i++)
    if (term == terms[i])
      return has_curves(scene->study->model);
  if (term != term_bistable)
    return term != term_coexistence || rf_model_is_community(scene->study->model);
  const RfPlane *plane = scene->survey ? plane_of(scene->survey) : NULL;
  for (int i = 0; plane && i < rf_plane_size(plane); i++)
    if (rf_chart_read_label(plane->labels[i]).region == RF_REGION_BISTABLE)
      return TRUE;
  return FALSE;
}

static const RfDisplay display = {
    .page = N_("Chart"),
    .leads = RF_LEADS_SURVEY,
    .request = make_request,
    .build = build,
    .write_csv = write_csv,
    .further_data = &further_data,
    .read = read_out,
    .list_landmarks = list_landmarks,
    .command = &command,
    .gesture = RF_GESTURE_DRAG_MARKER,
    .terms = terms,
    .shows_term = shows_term,
    .has_layer = has_layer,
};

const RfView rf_chart_view = {
    .id = "chart",
    .name = N_("Stability chart"),
    .applies = applies,
    .axes = {{RF_AXIS_PARAMETER, .suggestion = suggest_across},
             {RF_AXIS_PARAMETER, .suggestion = suggest_up}},
    .check_counts = rf_regions_check_counts,
    .roles = RF_ROLE_BIT(CURVES) | RF_ROLE_BIT(FURTHER_CURVES) | RF_ROLE_BIT(OUTCOMES) |
             RF_ROLE_BIT(MARKER),
    .hidden = RF_ROLE_BIT(FURTHER_CURVES) | RF_ROLE_BIT(OUTCOMES) | RF_ROLE_BIT(MARKER),
    .display = &display,
};
