/* The orbits come first, and follow a slider. The fixed points and the bifurcations fill in. */
#include "view/sweep-orbits.h"

#include "solve/scalar.h"
#include "view/parts/builder.h"
#include "view/parts/csv.h"
#include "view/words/notes.h"

#include <glib/gi18n.h>
#include <math.h>

enum {
  COLUMNS = 1000,
  DATA_COLUMNS = 201,
  GENERATIONS = 1000,
  MOST_GENERATIONS = 20000,
  FEW_COLUMNS = 100,
  LONGEST_MARKED = 4, /* period */
  MOST_LABELS = 4,
};

/* Weights of the points: of a cycle, which must read as a curve, and of a band. */
#define CYCLE_WEIGHT 0.7
#define BAND_WEIGHT 0.3
#define COLUMN_WEIGHT 1.5 /* where the columns are few */
/* The axis ends at so many times the size below which this share of the runs stay, leaving aside
 * those that have faded below a share of their start. */
#define OUTLYING 4
#define BULK 0.8
#define FADED 1e-6
/* Of the whole computation. */
#define ORBITS_SHARE 0.3

double rf_orbits_generations(const RfStudy *study) {
  return CLAMP(floor(study->duration), GENERATIONS, MOST_GENERATIONS);
}

/* Takes the diagram. */
static RfSweepSurvey *snapshot(const RfSurveyJob *job, const RfOrbitDiagram *orbits,
                               RfDiagram *diagram) {
  RfSweepSurvey *self = rf_survey_new(job);
  self->orbits = rf_orbit_diagram_ref(orbits);
  self->diagram = diagram;
  self->points = g_array_new(FALSE, FALSE, sizeof(RfSweepPoint));
  return self;
}

static void clear(gpointer survey) {
  rf_orbit_diagram_unref(((RfSweepSurvey *)survey)->orbits);
  rf_sweep_method.clear(survey);
}

/* The outcomes are for tables, and the runs behind them go on until they are decided. */
static gboolean add_outcomes(RfSurveyJob *job, RfSweepSurvey *self, RfVary vary) {
  const RfSurveyRequest *request = job->request;
  g_array_unref(self->points);
  self->points = rf_sweep_new(vary);
  self->n_regular = vary.count;
  return rf_sweep_fill(self->points, 1, request->model, request->values, vary.index, request->start,
                       &(RfFateOptions){request->until, .watched = request->axes[1].index},
                       rf_survey_stage(job, 1));
}

static RfSurvey *run(RfSurveyJob *job) {
  const RfSurveyRequest *request = job->request;
  RfVary vary = request->axes[0];
  vary.count = vary.count > 0 ? vary.count : request->as_data ? DATA_COLUMNS : COLUMNS;
  g_autoptr(RfOrbitDiagram) orbits = rf_orbit_diagram_new(
      request->model, request->values, request->start, vary, request->axes[1].index,
      request->until >= 1 ? (int)MIN(request->until, MOST_GENERATIONS) : GENERATIONS,
      rf_survey_stage(job, ORBITS_SHARE));
  if (!orbits)
    return NULL;
  if (job->preview)
    job->preview(&snapshot(job, orbits, rf_diagram_new_empty())->base, job->data);
  RfDiagram *diagram =
      rf_diagram_new(request->model, request->values, request->start, vary, job->run.cancellable);
  if (!diagram)
    return NULL;
  RfSweepSurvey *self = snapshot(job, orbits, diagram);
  g_autoptr(RfSurvey) result = &self->base;
  return !request->as_data || add_outcomes(job, self, vary) ? g_steal_pointer(&result) : NULL;
}

static gboolean has_stopped(const RfOrbitColumn *column) {
  return column->stop != RF_STOP_FINISHED && column->stop != RF_STOP_ASKED &&
         column->stop != RF_STOP_IN_TROUGH;
}

static void add_notes(GPtrArray *notes, const RfSurvey *survey) {
  const RfOrbitDiagram *orbits = rf_sweep_of(survey)->orbits;
  int stopped = 0, submerged = 0;
  const GArray *events = rf_sweep_of(survey)->diagram->events;
  gboolean torus = FALSE;
  rf_sweep_method.add_notes(notes, survey);
  for (guint i = 0; i < events->len; i++)
    torus |= g_array_index(events, RfEvent, i).kind == RF_EVENT_TORUS;
  if (torus)
    g_ptr_array_add(notes, g_strdup(_("The first Lyapunov coefficient of a torus point is not "
                                      "computed. The runs beside it show whether the closed curve "
                                      "attracts.")));
  for (int i = 0; i < orbits->n_columns && !survey->request.as_data; i++) {
    stopped += has_stopped(&orbits->columns[i]);
    submerged += orbits->columns[i].stop == RF_STOP_IN_TROUGH;
  }
  rf_notes_add_troughs(notes, submerged, orbits->n_columns);
  rf_notes_add_count(notes, _("Runs that overflow, are undefined or turn negative: %d of %d."),
                     stopped, orbits->n_columns);
}

const RfSurveyMethod rf_orbits_method = {sizeof(RfSweepSurvey), run, clear, add_notes};

/* A run that is still growing at its end would flatten all the others. */
static gboolean runs_off(const double *states, int count) {
  for (int k = 1; k < count; k++)
    if (fabs(states[k]) <= fabs(states[k - 1]))
      return FALSE;
  return count > 2 && fabs(states[count - 1]) > 2 * fabs(states[0]);
}

/* The lowest and the highest value of each run, as the two coordinates of RfPoints. */
static GArray *list_ranges(const RfOrbitDiagram *orbits) {
  GArray *ranges = rf_points_new();
  for (int i = 0; i < orbits->n_columns; i++) {
    const double *states = &orbits->states[i * orbits->kept];
    int count = runs_off(states, orbits->columns[i].count) ? 0 : orbits->columns[i].count;
    RfPoint range = {INFINITY, -INFINITY};
    for (int k = 0; k < count; k++)
      range = (RfPoint){MIN(range.x, states[k]), MAX(range.y, states[k])};
    g_array_append_vals(ranges, &range, count > 0);
  }
  return ranges;
}

void rf_orbits_extend(RfScale *extent, const RfSweepSurvey *survey) {
  g_autoptr(GArray) ranges = list_ranges(survey->orbits);
  g_autoptr(GArray) sizes = g_array_new(FALSE, FALSE, sizeof(double));
  for (guint i = 0; i < ranges->len; i++) {
    RfPoint range = rf_points_get(ranges, i);
    double size = MAX(fabs(range.x), fabs(range.y));
    rf_extent_add(extent, range.x);
    rf_extent_add(extent, range.y);
    g_array_append_vals(
        sizes, &size,
        size > FADED * fabs(survey->base.request.start[survey->base.request.axes[1].index]));
  }
  if (sizes->len == 0 || extent->log)
    return;
  g_array_sort(sizes, rf_scalar_compare);
  double most = OUTLYING * g_array_index(sizes, double, (int)(BULK * sizes->len));
  *extent = (RfScale){MAX(extent->low, -most), MIN(extent->high, most)};
}

void rf_orbits_add(const RfSweepDrawing *self) {
  const RfOrbitDiagram *orbits = self->survey->orbits;
  RfFigure *figure = self->builder->figure;
  gboolean few = orbits->n_columns < FEW_COLUMNS;
  RfLayer look = {RF_LAYER_MARKS, RF_ROLE_ATTRACTOR, RF_INK_BLUE, .mark = RF_MARK_POINT,
                  .weight = few ? CYCLE_WEIGHT : BAND_WEIGHT};
  g_autofree char *label = g_strdup_printf(
      _("generations %d to %d"), orbits->generations - orbits->kept + 1, orbits->generations);
  RfLayer *bands = rf_figure_add(figure, look, label);
  look.weight = few ? COLUMN_WEIGHT : CYCLE_WEIGHT;
  RfLayer *cycles = rf_figure_add(figure, look, label);
  look.ink = RF_INK_RED;
  look.weight = COLUMN_WEIGHT;
  RfLayer *stopped = rf_figure_add(figure, look, _("the run ends early"));
  look.ink = RF_INK_MUTED;
  RfLayer *submerged = rf_figure_add(figure, look, _("in a deep trough"));
  for (int i = 0; i < orbits->n_columns; i++) {
    const RfOrbitColumn *column = &orbits->columns[i];
    GArray *points = (column->count <= orbits->kept / 8 ? cycles : bands)->points;
    g_array_set_size(points, points->len + column->count);
    for (int k = 0; k < column->count; k++)
      g_array_index(points, RfPoint, points->len - 1 - k) =
          (RfPoint){column->value, orbits->states[i * orbits->kept + k]};
    if (has_stopped(column) || column->stop == RF_STOP_IN_TROUGH)
      rf_layer_add(has_stopped(column) ? stopped : submerged, column->value,
                   rf_scale_value(figure->limits.y, 0.01));
  }
  if (cycles->points->len > 0)
    g_clear_pointer(&bands->label, g_free);
}

gboolean rf_orbits_marks_event(const RfDiagram *diagram, guint index) {
  return g_array_index(diagram->events, RfEvent, index).period <= LONGEST_MARKED ||
         diagram->events->len <= MOST_LABELS;
}

void rf_orbits_add_events(const RfSweepDrawing *self) {
  const char *names[] = {[RF_EVENT_FOLD] = _("fold"),
                         [RF_EVENT_TRANSCRITICAL] = _("transcritical"),
                         [RF_EVENT_PITCHFORK] = _("pitchfork"),
                         [RF_EVENT_BOUNDARY] = _("meets a threshold"),
                         [RF_EVENT_PERIOD_DOUBLING] = _("period doubling"),
                         [RF_EVENT_TORUS] = _("torus")};
  static const RfMark marks[] = {[RF_EVENT_FOLD] = RF_MARK_SQUARE,
                                 [RF_EVENT_TRANSCRITICAL] = RF_MARK_DIAMOND,
                                 [RF_EVENT_PITCHFORK] = RF_MARK_HOLLOW_DIAMOND,
                                 [RF_EVENT_BOUNDARY] = RF_MARK_CROSS,
                                 [RF_EVENT_PERIOD_DOUBLING] = RF_MARK_TRIANGLE,
                                 [RF_EVENT_TORUS] = RF_MARK_DISC};
  const GArray *all = self->survey->diagram->events;
  const RfEvent *events = (gconstpointer)all->data;
  const RfSurveyRequest *request = &self->survey->base.request;
  int own = 0;
  for (guint i = 0; i < all->len; i++)
    own += events[i].period == 1;
  for (guint i = 0; i < all->len; i++) {
    const RfEvent *event = &events[i];
    if (!rf_orbits_marks_event(self->survey->diagram, i))
      continue;
    gboolean direct = all->len <= MOST_LABELS || (event->period == 1 && own <= MOST_LABELS);
    RfLayer look = {RF_LAYER_MARKS,
                    RF_ROLE_EVENTS,
                    RF_INK_RED,
                    .mark = marks[event->kind],
                    .weight = event->period == 1 ? 0.9 : 0.7,
                    .direct = direct};
    g_autofree char *value = g_strdup_printf(
        "%s = %s", RF_SYMBOL(request->model->parameters[request->axes[0].index].name),
        RF_NUMBER(event->value, 4));
    g_autofree char *label =
        direct && event->period > 1
            /* Translators: a kind of bifurcation, the period of its cycle, and its value. */
            ? g_strdup_printf(_("%s (%d-cycle), %s"), names[event->kind], event->period, value)
            : g_strconcat(event->linear ? _("zero growth") : names[event->kind],
                          direct ? ", " : NULL, value, NULL);
    rf_layer_add(rf_figure_add(self->builder->figure, look, label), event->value,
                 event->state[self->state]);
  }
}

void rf_orbits_write_csv(GString *csv, const RfSweepSurvey *survey) {
  const RfOrbitDiagram *orbits = survey->orbits;
  int n = survey->base.request.model->n_states, watched = survey->base.request.axes[1].index;
  double row[RF_MAX_STATES];
  for (int i = 0; i < n; i++)
    row[i] = NAN;
  for (int i = 0; i < orbits->n_columns; i++) {
    for (int k = 0; k < orbits->columns[i].count; k++) {
      row[watched] = orbits->states[i * orbits->kept + k];
      rf_csv_row(csv, "orbit", 0, orbits->columns[i].value, row, n, n);
    }
  }
}
