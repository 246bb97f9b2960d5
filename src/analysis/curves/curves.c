/* Curves begin from the events of one-parameter diagrams, and an event that a known curve passes
 * through begins none. The diagrams run along three sorts of line, in turn:
 *
 *   a few across the whole rectangle, with one just inside each edge;
 *   each edge of the chart's grid whose ends differ although no curve crosses it;
 *   a small square around each special point that lacks one of the curves that must meet there. */
#include "analysis/curves/curves.h"

#include "analysis/curves/overlap.h"
#include "analysis/curves/special.h"
#include "analysis/equilibria/sliding.h"
#include "analysis/survey/chart.h"
#include "solve/sampler.h"
#include "solve/scalar.h"

enum {
  GRID_SIDE = 65,
  MOST_IDLE_EDGES = 12, /* diagrams along the grid's edges that may find no curve */
  MOST_CURVES = 120,
  MOST_IDLE_CURVES = 40, /* Hopf curves that begin where they change no stability */
  MOST_SQUARES = 16,
  MOST_POINTS = 20000, /* each way from a curve's seed */
};

/* Shares of the ranges. None is round: round values are often special cases. */
#define INSET (1e-4 * G_LN2)       /* of the outermost lines and of the grid */
#define HALF_SQUARE (3e-3 * G_LN2) /* around a special point */
#define ON_EDGE 1e-6               /* an event this near the edge is one of the edge itself */
static const double lines[] = {INSET, 0.2113, 0.4142, 0.6180, 0.8090, 1 - INSET};

/* Where branches cross, a variable below this share of its typical size may be absent. */
#define TRACE_AMOUNT 1e-4
/* With memory, Hopf curves crowd towards the neutral border. Of those that change no stability,
 * none is begun whose frequency makes more radians than this over the longest delay. */
#define CROWDED 30

typedef struct {
  int axis;
  double from[2], to[2];
  RfDiagram *diagram;
} Line;

typedef struct {
  RfCurveDomain domain;
  const RfRun *run;
  RfCurves *result;
  GArray *traces; /* RfTrace */
  int idle_curves;
  Line *lines; /* those whose diagrams are being computed */
} Search;

static double value_at(const RfCurveDomain *domain, int axis, double share) {
  return domain->low[axis] + share * (domain->high[axis] - domain->low[axis]);
}

static gboolean must_stop(const Search *self) {
  return g_cancellable_is_cancelled(self->run->cancellable) || self->traces->len == MOST_CURVES;
}

static void report(const Search *self, double share) {
  if (self->run->progress)
    self->run->progress(share, self->run->progress_data);
}

static void values_at(const RfCurveDomain *domain, const double *pair, double *values) {
  rf_vector_copy(domain->model->n_parameters, values, domain->values);
  for (int k = 0; k < 2; k++)
    values[domain->parameters[k]] = pair[k];
}

static void compute_line(int item, int worker, gpointer data) {
  const Search *self = data;
  const RfCurveDomain *domain = &self->domain;
  Line *line = &self->lines[item];
  double values[RF_MAX_PARAMETERS];
  values_at(domain, line->from, values);
  RfVary vary = {domain->parameters[line->axis], line->from[line->axis], line->to[line->axis]};
  line->diagram = rf_diagram_new(domain->model, values, domain->start, vary, domain->cancellable);
}

static void compute_lines(Search *self, Line *all, int count) {
  self->lines = all;
  rf_parallel_for(&(RfRun){self->run->threads, self->run->cancellable}, count, 1, compute_line,
                  self);
  self->lines = NULL;
}

/* The median of each variable's sizes along the lines, where it is not zero. */
static void choose_units(RfCurveDomain *domain, const Line *all, int count) {
  for (int i = 0; i < domain->model->n_states; i++) {
    g_autoptr(GArray) sizes = g_array_new(FALSE, FALSE, sizeof(double));
    for (const Line *line = all; line < all + count; line++) {
      for (guint k = 0; line->diagram && k < line->diagram->branches->len; k++) {
        const GArray *points = g_array_index(line->diagram->branches, RfBranch, k).points;
        double size = fabs(g_array_index(points, RfBranchPoint, points->len / 2).state[i]);
        if (size > DBL_EPSILON * fabs(domain->start[i]))
          g_array_append_val(sizes, size);
      }
    }
    g_array_sort(sizes, rf_scalar_compare);
    domain->typical[i] = sizes->len > 0          ? g_array_index(sizes, double, sizes->len / 2)
                         : domain->start[i] != 0 ? fabs(domain->start[i])
                                                 : 1;
  }
}

static gboolean is_known(const Search *self, const RfConditions *conditions, const double *place) {
  for (guint i = 0; i < self->traces->len; i++) {
    const RfTrace *trace = &g_array_index(self->traces, RfTrace, i);
    const RfConditions *own = &trace->conditions;
    if (own->size == conditions->size && own->pattern.face == conditions->pattern.face &&
        own->logarithmic == conditions->logarithmic &&
        (own->kind == conditions->kind ||
         (rf_event_is_crossing(own->kind) && rf_event_is_crossing(conditions->kind))) &&
        rf_trace_passes(trace, place))
      return TRUE;
  }
  return FALSE;
}

static void add_curve(Search *self, const RfConditions *conditions, const RfFooting *seed,
                      gboolean idle) {
  RfCurves *result = self->result;
  if (idle && self->idle_curves++ >= MOST_IDLE_CURVES) {
    result->omissions |= RF_OMISSION_TOO_MANY;
    return;
  }
  RfTrace trace = rf_trace_new(conditions, seed, MOST_POINTS);
  g_array_append_val(self->traces, trace);
  RfBifurcationCurve curve = rf_trace_describe(&trace, result->points, &result->omissions);
  g_array_append_val(result->curves, curve);
  result->omissions |= self->traces->len == MOST_CURVES ? RF_OMISSION_TOO_MANY : 0;
  for (int k = 0; k < 2; k++)
    result->omissions |= curve.ends[k] == RF_CURVE_END_LOST        ? RF_OMISSION_LOST
                         : curve.ends[k] == RF_CURVE_END_THRESHOLD ? RF_OMISSION_THRESHOLDS
                                                                   : 0;
}

/* FALSE if no curve can be found through the event. */
static gboolean begin_at(Search *self, const RfEvent *event, const double *pair, int axis,
                         gboolean only_invasion) {
  RfConditions conditions;
  RfCoordinates place;
  RfFooting seed;
  if (!rf_conditions_init(&conditions, &self->domain, event, pair, axis, place) ||
      (only_invasion && !conditions.invasion))
    return FALSE;
  if (is_known(self, &conditions, place))
    return TRUE;
  if (!rf_trace_settle(&conditions, place, axis, &seed))
    return FALSE;
  if (!is_known(self, &conditions, seed.place))
    add_curve(self, &conditions, &seed, event->kind == RF_EVENT_HOPF && !event->changes_stability);
  return TRUE;
}

/* A crossing may have been seen from the branch that leaves a face, and not from the face. */
static gboolean begin_on_face(Search *self, RfEvent event, const double *pair, int axis) {
  for (int i = 0; i < self->domain.model->n_states; i++)
    if (fabs(event.state[i]) < TRACE_AMOUNT * self->domain.typical[i])
      event.state[i] = 0;
  return rf_event_is_crossing(event.kind) && begin_at(self, &event, pair, axis, TRUE);
}

static gboolean is_crowded(const RfModel *model, const double *values, const RfEvent *event) {
  double delays[RF_MAX_DELAYS], longest = 0;
  rf_program_run(model->delays, values, delays);
  for (int k = 0; k < model->n_delays; k++)
    longest = MAX(longest, delays[k]);
  return event->kind == RF_EVENT_HOPF && !event->changes_stability &&
         event->omega * longest > CROWDED && rf_model_derivative(model, values).remembers;
}

static void use_event(Search *self, const Line *line, const RfEvent *event) {
  const RfCurveDomain *domain = &self->domain;
  double pair[2] = {line->from[0], line->from[1]}, values[RF_MAX_PARAMETERS];
  pair[line->axis] = event->value;
  values_at(domain, pair, values);
  if (event->value < value_at(domain, line->axis, ON_EDGE) ||
      event->value > value_at(domain, line->axis, 1 - ON_EDGE))
    return;
  if (is_crowded(domain->model, values, event))
    self->result->omissions |= RF_OMISSION_TOO_MANY;
  else if (event->kind == RF_EVENT_BOUNDARY ||
           rf_threshold_near(domain->model, values, event->state, event->state, ON_EDGE, TRUE) >= 0)
    self->result->omissions |= RF_OMISSION_THRESHOLDS;
  else if (!begin_at(self, event, pair, line->axis, TRUE) &&
           !begin_on_face(self, *event, pair, line->axis) &&
           !begin_at(self, event, pair, line->axis, FALSE))
    self->result->omissions |= RF_OMISSION_LOST;
}

/* Frees their diagrams too. */
static void use_lines(Search *self, Line *all, int count) {
  for (Line *line = all; line < all + count; line++) {
    g_autoptr(RfDiagram) diagram = g_steal_pointer(&line->diagram);
    self->result->gaps |= diagram ? diagram->gaps : 0;
    for (guint i = 0; diagram && i < diagram->events->len && !must_stop(self); i++)
      use_event(self, line, &g_array_index(diagram->events, RfEvent, i));
  }
}

/* From shares of the ranges. */
static Line line_along(const RfCurveDomain *domain, int axis, double from, double to,
                       double level) {
  Line line = {axis};
  line.from[axis] = value_at(domain, axis, from);
  line.to[axis] = value_at(domain, axis, to);
  line.from[!axis] = line.to[!axis] = value_at(domain, !axis, level);
  return line;
}

/* The inner lines come first, so that few curves begin in a corner. */
static void search_lines(Search *self) {
  enum { EACH_WAY = G_N_ELEMENTS(lines) };
  Line all[2 * EACH_WAY];
  for (int i = 0; i < 2 * EACH_WAY; i++)
    all[i] = line_along(&self->domain, i % 2, 0, 1, lines[(i / 2 + 1) % EACH_WAY]);
  compute_lines(self, all, 2 * EACH_WAY);
  choose_units(&self->domain, all, 2 * EACH_WAY);
  for (int i = 0; i < 2 * EACH_WAY; i++) {
    report(self, 0.1 + 0.5 * i / (2 * EACH_WAY));
    use_lines(self, &all[i], 1);
  }
}

static gboolean is_decided(int label) {
  RfRegion region = rf_chart_read_label(label).shade;
  return region != RF_REGION_UNDECIDED && region != RF_REGION_UNDECIDED_ON_AXES &&
         region != RF_REGION_INVALID;
}

/* The grid's edges whose ends differ, as Lines. */
static GArray *list_boundaries(const RfPlane *plane) {
  GArray *edges = g_array_new(FALSE, FALSE, sizeof(Line));
  const RfVary *axes = plane->axes;
  for (int i = 0; i < 2 * rf_plane_size(plane); i++) {
    int node = i / 2, axis = i % 2, at[2] = {node % axes[0].count, node / axes[0].count};
    if (at[axis] + 1 == axes[axis].count)
      continue;
    int label = plane->labels[node], other = plane->labels[node + (axis ? axes[0].count : 1)];
    if (label == other || !is_decided(label) || !is_decided(other))
      continue;
    Line edge = {axis};
    for (int k = 0; k < 2; k++) {
      edge.from[k] = rf_grid_value(axes[k].from, axes[k].to, at[k], axes[k].count);
      edge.to[k] = rf_grid_value(axes[k].from, axes[k].to, at[k] + (k == axis), axes[k].count);
    }
    g_array_append_val(edges, edge);
  }
  return edges;
}

static gboolean is_crossed(const Search *self, const Line *line) {
  return rf_overlap_crosses(&self->domain, self->result->curves, line->axis, line->from, line->to);
}

/* The edges are taken in a scattered order, so that one boundary of another nature cannot use up
 * all the attempts. */
static void search_grid(Search *self) {
  const RfCurveDomain *domain = &self->domain;
  RfVary axes[2];
  for (int k = 0; k < 2; k++) {
    int count = self->result->axes[k].count;
    axes[k] = (RfVary){domain->parameters[k], value_at(domain, k, (2 + k) * INSET),
                       value_at(domain, k, 1 - INSET), count > 1 ? count : GRID_SIDE};
  }
  g_autoptr(RfChart) chart = rf_chart_new(domain->model, domain->values, domain->start, axes, TRUE);
  RfLabeller labeller = rf_chart_labeller(chart);
  g_autoptr(RfPlane) plane =
      rf_plane_new(axes, &labeller, &(RfRun){self->run->threads, self->run->cancellable});
  if (!plane)
    return;
  g_autoptr(GArray) edges = list_boundaries(plane);
  g_autoptr(GRand) random = g_rand_new_with_seed(1);
  for (int idle = 0; edges->len > 0 && idle < MOST_IDLE_EDGES && !must_stop(self);) {
    guint index = g_rand_int_range(random, 0, (gint32)edges->len);
    Line edge = g_array_index(edges, Line, index);
    g_array_remove_index_fast(edges, index);
    if (is_crossed(self, &edge))
      continue;
    compute_lines(self, &edge, 1);
    use_lines(self, &edge, 1);
    if (!is_crossed(self, &edge)) {
      self->result->omissions |= RF_OMISSION_BOUNDARY;
      idle++;
    }
  }
}

static RfCurvePoint *end_of(const RfBifurcationCurve *curve, int end) {
  return &g_array_index(curve->points, RfCurvePoint, end ? curve->points->len - 1 : 0);
}

/* How many Hopf curves end at the point because their frequency falls to zero. With `join`, they
 * are taken on to the point itself. */
static int meet_hopf_ends(const Search *self, const RfSpecialPoint *special, gboolean join) {
  int count = 0, n = self->domain.model->n_states;
  for (guint i = 0; i < 2 * self->result->curves->len; i++) {
    RfBifurcationCurve *curve = &g_array_index(self->result->curves, RfBifurcationCurve, i / 2);
    int end = (int)i % 2;
    RfCurvePoint last = *end_of(curve, end);
    if (curve->ends[end] != RF_CURVE_END_ZERO_FREQUENCY ||
        !rf_overlap_points(&self->domain, last.values, special->values))
      continue;
    count++;
    if (!join)
      continue;
    last = (RfCurvePoint){
        {special->values[0], special->values[1]}, 0, NAN, last.criticality, last.change};
    g_array_insert_val(curve->points, end ? curve->points->len : 0, last);
    g_array_insert_vals(curve->states, end ? curve->states->len : 0, special->state, n);
    curve->ends[end] = RF_CURVE_END_BOGDANOV_TAKENS;
  }
  return count;
}

/* A point where two curves cross is found from both. */
static gboolean lacks_a_curve(const Search *self, const RfSpecialPoint *special) {
  const GArray *all = self->result->points;
  if (special->kind == RF_SPECIAL_BOGDANOV_TAKENS)
    return meet_hopf_ends(self, special, FALSE) == 0;
  int count = 0;
  for (guint i = 0; i < all->len; i++)
    count += rf_overlap_specials(&self->domain, special, &g_array_index(all, RfSpecialPoint, i));
  return count < 2 &&
         (special->kind == RF_SPECIAL_ZERO_HOPF || special->kind == RF_SPECIAL_DOUBLE_HOPF);
}

static void search_around(Search *self, const double *pair) {
  const RfCurveDomain *domain = &self->domain;
  double sides[2][2];
  Line square[4];
  for (int k = 0; k < 2; k++) {
    double middle = (pair[k] - domain->low[k]) / (domain->high[k] - domain->low[k]);
    sides[k][0] = MAX(middle - HALF_SQUARE, middle / 2);
    sides[k][1] = MIN(middle + HALF_SQUARE, (1 + middle) / 2);
  }
  for (int i = 0; i < 4; i++)
    square[i] = line_along(domain, i % 2, sides[i % 2][0], sides[i % 2][1], sides[!(i % 2)][i / 2]);
  compute_lines(self, square, 4);
  use_lines(self, square, 4);
}

static void search_special_points(Search *self) {
  const GArray *all = self->result->points;
  if (self->result->omissions & RF_OMISSION_TOO_MANY)
    return;
  for (guint i = 0, squares = 0; i < all->len && !must_stop(self); i++) {
    RfSpecialPoint special = g_array_index(all, RfSpecialPoint, i);
    if (lacks_a_curve(self, &special) && squares++ < MOST_SQUARES)
      search_around(self, special.values);
    if (lacks_a_curve(self, &special))
      self->result->omissions |= RF_OMISSION_LOST;
  }
}

static int compare_specials(gconstpointer first, gconstpointer second) {
  const RfSpecialPoint *a = first, *b = second;
  return a->kind != b->kind ? (int)a->kind - (int)b->kind : rf_scalar_compare(a->values, b->values);
}

static void tidy(Search *self) {
  RfCurves *result = self->result;
  rf_overlap_drop_false_cusps(&self->domain, result->curves, result->points);
  rf_overlap_merge_points(&self->domain, result->points);
  g_array_sort(result->points, compare_specials);
  for (guint i = 0; i < result->points->len; i++)
    if (g_array_index(result->points, RfSpecialPoint, i).kind == RF_SPECIAL_BOGDANOV_TAKENS)
      meet_hopf_ends(self, &g_array_index(result->points, RfSpecialPoint, i), TRUE);
  rf_overlap_merge_curves(&self->domain, result->curves);
}

static void clear_curve(gpointer curve) {
  g_array_unref(((RfBifurcationCurve *)curve)->points);
  g_array_unref(((RfBifurcationCurve *)curve)->states);
}

RfCurves *rf_curves_new(const RfModel *model, const double *values, const double *start,
                        const RfVary *axes, const RfRun *run) {
  g_autoptr(RfCurves) self = g_atomic_rc_box_new0(RfCurves);
  *self = (RfCurves){{axes[0], axes[1]},
                     g_array_new(FALSE, FALSE, sizeof(RfBifurcationCurve)),
                     g_array_new(FALSE, FALSE, sizeof(RfSpecialPoint))};
  g_array_set_clear_func(self->curves, clear_curve);
  g_autoptr(GArray) traces = g_array_new(FALSE, FALSE, sizeof(RfTrace));
  g_array_set_clear_func(traces, (GDestroyNotify)rf_trace_clear);
  Search search = {{model, values, start, .cancellable = run->cancellable}, run, self, traces};
  for (int k = 0; k < 2; k++) {
    search.domain.parameters[k] = axes[k].index;
    search.domain.low[k] = MIN(axes[k].from, axes[k].to);
    search.domain.high[k] = MAX(axes[k].from, axes[k].to);
  }
  search_lines(&search);
  if (!model->forced && !must_stop(&search))
    search_grid(&search);
  self->bounds_regions = !model->forced && !must_stop(&search) &&
                         !(self->omissions & (RF_OMISSION_BOUNDARY | RF_OMISSION_LOST));
  report(&search, 0.9);
  search_special_points(&search);
  if (g_cancellable_is_cancelled(run->cancellable))
    return NULL;
  tidy(&search);
  self->exhaustive = (self->gaps & ~RF_GAP_UNDECIDED) == 0 &&
                     (self->omissions & ~(RF_OMISSION_MEMORY | RF_OMISSION_MULTIPLE)) == 0;
  return g_steal_pointer(&self);
}

static void clear(RfCurves *self) {
  g_array_unref(self->curves);
  g_array_unref(self->points);
}

void rf_curves_unref(RfCurves *self) {
  g_atomic_rc_box_release_full(self, (GDestroyNotify)clear);
}

const char *rf_special_id(RfSpecialKind kind) {
  static const char *const ids[] = {"bogdanov-takens", "cusp", "generalised-hopf", "zero-hopf",
                                    "double-hopf"};
  return ids[kind];
}

const char *rf_curve_end_id(RfCurveEnd end) {
  static const char *const ids[] = {"range",          "closed",          "bogdanov-takens",
                                    "zero-frequency", "population-zero", "unbounded",
                                    "invalid",        "switch",          "lost"};
  return ids[end];
}
