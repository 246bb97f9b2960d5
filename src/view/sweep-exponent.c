#include "view/sweep-exponent.h"

#include "model/kinds/kind.h"
#include "model/values.h"
#include "view/export/data-lyapunov.h"
#include "view/parts/csv.h"
#include "view/parts/exponents.h"
#include "view/results/exponents.h"
#include "view/sweep-orbits.h"
#include "view/words/chaos.h"

#define DIAGRAM_WORK 0.35 /* its share of the whole */
#define STRIP_HEIGHT 0.45 /* relative to the diagram's */

enum { FIRST_STRIDE = 4 };

typedef struct {
  RfSweepSurvey sweep; /* borrowed from the next, but for its request */
  RfSurvey *diagram;
  GArray *points; /* RfLyapunovPoint, or NULL while they are to come */
} Survey;

typedef struct {
  RfSurveyJob *job;
  RfSurvey *diagram; /* once it is finished */
  GArray *first;     /* RfLyapunovPoint, or NULL */
} Work;

/* Takes both. */
static RfSurvey *snapshot(const RfSurveyJob *job, RfSurvey *diagram, GArray *points) {
  Survey *self = rf_survey_new(job);
  RfSurvey base = self->sweep.base;
  *self = (Survey){*rf_sweep_of(diagram), diagram, points};
  self->sweep.base = base;
  return &self->sweep.base;
}

static gboolean has_first_runs(const GArray *runs) {
  gboolean done = runs->len > 0 && g_array_index(runs, RfSweepPoint, runs->len - 1).done;
  for (guint i = 0; i < runs->len; i += FIRST_STRIDE)
    done &= g_array_index(runs, RfSweepPoint, i).done;
  return done;
}

/* The diagram can take long to finish, so its first runs give a first curve. */
static void preview_diagram(RfSurvey *diagram, gpointer data) {
  Work *work = data;
  const RfSurveyJob *job = work->job;
  const RfSurveyRequest *request = job->request;
  const GArray *runs = rf_sweep_of(diagram)->points;
  if (!work->first && has_first_runs(runs)) {
    job->preview(snapshot(job, rf_survey_ref(diagram), NULL), job->data);
    work->first = rf_lyapunov_curve_new(runs);
    rf_lyapunov_curve_fill(work->first, runs, FIRST_STRIDE, request->model, request->values,
                           request->axes[0].index, request->start,
                           &(RfLyapunovOptions){1, RF_EFFORT_SKETCH},
                           &(RfRun){job->run.threads, job->run.cancellable});
  }
  job->preview(snapshot(job, diagram, work->first ? g_array_ref(work->first) : NULL), job->data);
}

static void preview_points(GArray *points, gpointer data) {
  const Work *work = data;
  work->job->preview(snapshot(work->job, rf_survey_ref(work->diagram), points), work->job->data);
}

static RfSurvey *run(RfSurveyJob *job) {
  RfSurveyRequest request = *job->request;
  request.method = request.model->kind->iterates ? &rf_orbits_method : &rf_sweep_method;
  Work work = {job};
  g_autoptr(RfSurvey) diagram = work.diagram = rf_survey_run(
      &request, rf_survey_stage(job, DIAGRAM_WORK), job->preview ? preview_diagram : NULL, &work);
  if (diagram && job->preview)
    preview_diagram(rf_survey_ref(diagram), &work);
  g_clear_pointer(&work.first, g_array_unref);
  if (!diagram)
    return NULL;
  /* An orbit diagram has no fates, and its generations are too few for an exponent. */
  const RfSweepSurvey *sweep = rf_sweep_of(diagram);
  g_autoptr(GArray) runs =
      sweep->orbits ? rf_exponents_new_runs(request.axes[0]) : g_array_copy(sweep->points);
  GArray *points =
      rf_exponents_find(job, runs, 1, sweep->orbits ? 0 : request.until, preview_points, &work);
  return points ? snapshot(job, g_steal_pointer(&diagram), points) : NULL;
}

static void clear(gpointer survey) {
  Survey *self = survey;
  rf_survey_unref(self->diagram);
  g_clear_pointer(&self->points, g_array_unref);
}

static void add_notes(GPtrArray *notes, const RfSurvey *survey) {
  const Survey *self = (const Survey *)survey;
  const RfSurveyRequest *request = &survey->request;
  self->diagram->request.method->add_notes(notes, self->diagram);
  if (self->points)
    rf_chaos_add_curve_notes(notes, request->model, request->values, request->axes[0].index,
                             self->points);
}

static const RfSurveyMethod method = {sizeof(Survey), run, clear, add_notes};

const GArray *rf_sweep_exponents(const RfSurvey *survey) {
  return survey && survey->request.method == &method ? ((const Survey *)survey)->points : NULL;
}

gboolean rf_sweep_has_exponent(const RfModel *model) {
  g_autofree double *values = rf_values_new_default(model);
  return rf_lyapunov_apply(model, values, NULL);
}

gboolean rf_sweep_shows_exponent(const RfStudy *study, const RfView *view) {
  return rf_view_shows(rf_study_view(study, view), RF_ROLE_EXPONENT) &&
         rf_sweep_has_exponent(study->model);
}

void rf_sweep_request_exponent(RfSurveyRequest *request, const RfStudy *study, const RfView *view) {
  if (rf_sweep_shows_exponent(study, view))
    request->method = &method;
}

static void move_into(RfFigure *strip, RfViewBuilder *self) {
  RfFigure *figure = self->figure;
  const RfAxisSettings *axis = &self->settings->axes[1];
  GPtrArray *empty = strip->layers;
  strip->layers = figure->layers;
  figure->layers = empty;
  strip->limits = figure->limits;
  strip->fixed[1] = !isnan(axis->low) || !isnan(axis->high);
  strip->y_label = *axis->label ? rf_markup_from_text(axis->label) : g_strdup(figure->y_label);
}

void rf_sweep_add_exponent(RfViewBuilder *self) {
  const RfScene *scene = self->scene;
  RfFigure *figure = self->figure;
  if (!rf_sweep_shows_exponent(scene->study, self->view))
    return;
  const GArray *points = rf_sweep_exponents(scene->survey);
  int parameter = self->settings->axes[0].index;
  move_into(rf_figure_add_strip(figure), self);
  RfViewBuilder own = *self;
  RfFigure *strip = own.figure = rf_figure_add_strip(figure);
  strip->height = STRIP_HEIGHT;
  strip->limits = (RfLimits){figure->limits.x, rf_exponents_extent(points)};
  strip->y_label = g_strdup("<i>λ</i><sub>1</sub>"); /* a narrow column has no room for a word */
  rf_view_add_exponents(&own, points);
  rf_view_add_upright(&own, (RfLayer){.role = RF_ROLE_MARKER, .ink = RF_INK_GREEN, .weight = 0.8},
                      NULL, scene->study->values[parameter]);
  g_autofree char *reason =
      points ? rf_chaos_why_no_curve(self->model, scene->study->values, parameter, points) : NULL;
  g_autofree char *title = g_steal_pointer(&figure->title);
  figure->title =
      title && reason ? g_strjoin(" ", title, reason, NULL) : g_strdup(title ? title : reason);
}

void rf_sweep_write_exponent(GString *csv, const RfSurvey *survey) {
  const GArray *points = rf_sweep_exponents(survey);
  if (!points)
    return;
  gssize heading = strchr(csv->str, '\n') - csv->str;
  int n = survey->request.model->n_states;
  g_string_replace(csv, "\n", ",,\n", 0);
  g_string_insert(g_string_erase(csv, heading, 2), heading, ",exponent,error");
  for (guint i = 0; i < points->len; i++) {
    const RfLyapunovPoint *point = &g_array_index(points, RfLyapunovPoint, i);
    const RfLyapunov *result = &point->result;
    g_string_append_printf(csv, "exponent-%s",
                           point->valid ? rf_motion_id(result->motion) : "invalid");
    rf_csv_number(csv, point->value);
    for (int k = 0; k < n; k++)
      rf_csv_number(csv, NAN);
    rf_data_exponent_csv(csv, result, 0);
    g_string_append_c(csv, '\n');
  }
}

gboolean rf_sweep_read_exponent(GString *markup, const RfView *view, const RfScene *scene,
                                RfPoint at) {
  if (scene->strip == 0)
    return FALSE;
  rf_exponents_read(markup, rf_axis_quantity(scene->study, view, 0),
                    rf_sweep_exponents(scene->survey), at.x);
  return TRUE;
}
