/* Each curve is followed with its own equilibrium, so curves of different ones may cross, and run
 * close beside a fold. A step goes along the last chord, and is brought back across it by bisection
 * between a place where waves grow and one where they do not. That needs no smooth function, which
 * the longest and the shortest waves do not give. Curves start from the edges of the chart's grid
 * where its labels change, and from some whole lines of it. Places are in shares of the ranges. */
#include "analysis/turing/borders.h"

#include "analysis/turing/crossings.h"
#include "analysis/turing/dispersion.h"
#include "model/values.h"
#include "solve/linear.h"

enum { LINES = 4, EDGES_OF_A_LINE = 32, MOST_POINTS = 4000, MOST_CURVES = 60, DATA_GRID = 101 };
#define DATA_ACCURACY 1e-10

#define LONGEST_STEP 0.01
#define FIRST_STEP 1e-4
#define SHORTEST_STEP 1e-6
/* How far from a step's end the curve may lie, in steps: usually, and without a chord to go by. */
#define REACH 0.15
#define FIRST_REACH 100.0
#define ON_CURVE 5e-4 /* a start that is so near a known curve lies on it */
/* Two states are of one equilibrium within this share of their sizes. */
#define SAME_STATE 0.2

typedef enum { ABSENT, CALM, GROWING } Status;

typedef struct {
  double at[2];
  RfEquilibrium equilibrium;
  Status status;
} Place;

typedef struct {
  const RfModel *model;
  const RfVary *axes;
  const double *start;
  double values[RF_MAX_PARAMETERS], accuracy;
  GCancellable *cancellable;
  RfPatternRegion kind;
  GPtrArray *paths;    /* of this kind: arrays of Place */
  gboolean met_absent; /* in the last tries of a step */
  RfBorders *result;
} Tracer;

static gboolean set_values(Tracer *self, const double *at) {
  for (int k = 0; k < 2; k++)
    self->values[self->axes[k].index] = (1 - at[k]) * self->axes[k].from + at[k] * self->axes[k].to;
  return rf_values_check(self->model, self->values, NULL);
}

/* A saddle has an odd number of positive roots, and no Hopf bifurcation led to it. */
static gboolean is_saddle(const Tracer *self, const RfEquilibrium *equilibrium) {
  g_autoptr(RfLinearisation) mixed = rf_linearisation_new(self->model, self->values, equilibrium);
  g_autofree double *matrix = g_new(double, (gsize)mixed->n * mixed->n + 1);
  size_t pivots[RF_MAX_STATES];
  rf_linearisation_at_rest(mixed, NULL, matrix);
  return !mixed->defined || (mixed->n > 0 && rf_linear_factor(mixed->n, matrix, pivots) <= 0);
}

static Status judge(const Tracer *self, const RfEquilibrium *equilibrium) {
  if (self->kind == RF_PATTERN_WAVE) {
    g_autoptr(RfDispersion) waves = rf_dispersion_new_brief(self->model, self->values, equilibrium);
    return waves->mixed != RF_STABLE           ? ABSENT
           : waves->outlook == RF_SPACE_WAVE   ? GROWING
           : waves->outlook == RF_SPACE_STABLE ? CALM
                                               : ABSENT;
  }
  g_autoptr(GPtrArray) groups = is_saddle(self, equilibrium)
                                    ? NULL
                                    : rf_wave_groups_new(self->model, self->values, equilibrium);
  for (guint i = 0; groups && i < groups->len; i++)
    if (rf_wave_has_stationary_band(groups->pdata[i]))
      return GROWING;
  return groups ? CALM : ABSENT;
}

static Place go(Tracer *self, const Place *from, double x, double y) {
  Place place = {{x, y}, from->equilibrium, ABSENT};
  if (set_values(self, place.at) &&
      rf_equilibrium_move(&place.equilibrium, self->model, self->values))
    place.status = judge(self, &place.equilibrium);
  self->met_absent |= place.status == ABSENT;
  return place;
}

static double distance(const Place *a, const Place *b) {
  return hypot(a->at[0] - b->at[0], a->at[1] - b->at[1]);
}

static gboolean are_alike(const Tracer *self, const Place *a, const Place *b) {
  for (int i = 0; i < self->model->n_states; i++) {
    double first = a->equilibrium.state[i], second = b->equilibrium.state[i];
    double size = rf_model_is_population(self->model, i)
                      ? 0
                      : self->model->states[i].slider_high - self->model->states[i].slider_low;
    if (fabs(first - second) > SAME_STATE * (MAX(fabs(first), fabs(second)) + SAME_STATE * size))
      return FALSE;
  }
  return TRUE;
}

/* Narrows down where the status of `near` ends, and returns whether the curve is there. */
static gboolean bisect(Tracer *self, Place *near, Place far, double accuracy) {
  while (distance(near, &far) > accuracy) {
    Place middle = go(self, near, (near->at[0] + far.at[0]) / 2, (near->at[1] + far.at[1]) / 2);
    *(middle.status == near->status ? near : &far) = middle;
  }
  /* From afar, Newton's method may have found another equilibrium. */
  far = go(self, near, far.at[0], far.at[1]);
  return far.status != ABSENT && far.status != near->status && are_alike(self, near, &far);
}

/* Seeks the curve from a place along a direction, to either side and ever farther. */
static gboolean correct(Tracer *self, const Place *last, const double *guess, const double *across,
                        double reach, Place *found) {
  enum { WIDENINGS = 5, WIDER = 4 };
  Place sides[2] = {go(self, last, guess[0], guess[1])};
  sides[1] = sides[0];
  for (int k = 0; k < 2 * WIDENINGS; k++) {
    int narrower = WIDENINGS - 1 - k / 2;
    double offset = (k % 2 ? reach : -reach) / pow(WIDER, narrower);
    Place next = go(self, last, guess[0] + offset * across[0], guess[1] + offset * across[1]);
    Place former = sides[k % 2];
    sides[k % 2] = next;
    *found = former.status == ABSENT ? next : former;
    if (next.status != former.status && bisect(self, found, former.status == ABSENT ? former : next,
                                               MIN(self->accuracy, REACH * REACH * reach)))
      return are_alike(self, last, found);
  }
  return FALSE;
}

static gboolean is_outside(const double *at) {
  return MIN(at[0], at[1]) < 0 || MAX(at[0], at[1]) > 1;
}

/* A step that would leave the ranges ends on their rim, and is corrected along it. */
static gboolean take_step(Tracer *self, const Place *last, const double *along, double step,
                          double reach, Place *next, gboolean *on_rim) {
  double across[] = {-along[1], along[0]}, guess[2], length = step;
  int rim = -1;
  for (int k = 0; k < 2; k++) {
    double room = ((along[k] > 0) - last->at[k]) / along[k];
    if (along[k] != 0 && room < length) {
      length = room;
      rim = k;
    }
  }
  for (int k = 0; k < 2; k++) {
    guess[k] = k == rim ? along[k] > 0 : last->at[k] + length * along[k];
    across[k] = rim < 0 ? across[k] : k != rim;
  }
  *on_rim = rim >= 0;
  return correct(self, last, guess, across, reach * step, next) && !is_outside(next->at);
}

/* Adds to the path from its end on. Returns whether it came back to its beginning. */
static gboolean follow(Tracer *self, GArray *path, double *along) {
  gboolean on_rim = FALSE;
  for (double step = FIRST_STEP; !g_cancellable_is_cancelled(self->cancellable);) {
    Place first = g_array_index(path, Place, 0), next;
    Place last = g_array_index(path, Place, path->len - 1);
    if (step < SHORTEST_STEP || path->len >= MOST_POINTS) {
      /* So near a fold or the end of a population, it may end; or where a state runs off. */
      gboolean at_rim =
          MIN(MIN(last.at[0], last.at[1]), 1 - MAX(last.at[0], last.at[1])) < FIRST_STEP;
      self->result->lost |= path->len >= MOST_POINTS || !(self->met_absent || at_rim);
      break;
    }
    self->met_absent &= step < FIRST_STEP;
    if (!take_step(self, &last, along, step, path->len == 1 ? FIRST_REACH : REACH, &next,
                   &on_rim)) {
      step /= 2;
      continue;
    }
    double length = distance(&last, &next);
    if (length > 0)
      g_array_append_val(path, next);
    if (on_rim || length == 0)
      break;
    for (int k = 0; k < 2; k++)
      along[k] = (next.at[k] - last.at[k]) / length;
    if (path->len > 3 && distance(&last, &first) + distance(&first, &next) < (1 + REACH) * length &&
        are_alike(self, &first, &next)) {
      g_array_index(path, Place, path->len - 1) = first;
      return TRUE;
    }
    step = MIN(G_SQRT2 * step, LONGEST_STEP);
  }
  return FALSE;
}

static gboolean is_known(const Tracer *self, const Place *place) {
  for (guint i = 0; i < self->paths->len; i++) {
    const GArray *path = self->paths->pdata[i];
    for (guint k = 0; k < path->len; k++) {
      const Place *a = &g_array_index(path, Place, k), *b = k + 1 < path->len ? a + 1 : a;
      double chord[] = {b->at[0] - a->at[0], b->at[1] - a->at[1]};
      double way[] = {place->at[0] - a->at[0], place->at[1] - a->at[1]};
      double share = (way[0] * chord[0] + way[1] * chord[1]) /
                     (chord[0] * chord[0] + chord[1] * chord[1] + DBL_MIN);
      share = CLAMP(share, 0, 1);
      if (hypot(way[0] - share * chord[0], way[1] - share * chord[1]) < ON_CURVE &&
          (are_alike(self, a, place) || are_alike(self, b, place)))
        return TRUE;
    }
  }
  return FALSE;
}

static void add_result(Tracer *self, const GArray *path) {
  gsize n = self->model->n_states;
  RfBorder curve = {self->kind, (int)path->len, g_malloc_n(path->len, sizeof *curve.points),
                    g_malloc_n(path->len * n, sizeof(double))};
  for (guint i = 0; i < path->len; i++) {
    const Place *place = &g_array_index(path, Place, i);
    set_values(self, place->at);
    for (int k = 0; k < 2; k++)
      curve.points[i][k] = self->values[self->axes[k].index];
    rf_vector_copy((int)n, curve.states + i * n, place->equilibrium.state);
  }
  g_array_append_val(self->result->curves, curve);
}

/* `along` is a direction in which the curve leaves the place, to within a right angle. */
static void trace(Tracer *self, const Place *start, double *along) {
  GArray *path = g_array_new(FALSE, FALSE, sizeof(Place));
  double back[] = {-along[0], -along[1]};
  g_array_append_vals(path, start, 1);
  if (!follow(self, path, along)) {
    Place *places = &g_array_index(path, Place, 0);
    for (int k = 0; k < 2 && path->len > 1; k++)
      back[k] = (places[0].at[k] - places[1].at[k]) / distance(places, places + 1);
    for (guint i = 0, j = path->len - 1; i < j; i++, j--) {
      Place kept = places[i];
      places[i] = places[j];
      places[j] = kept;
    }
    follow(self, path, back);
  }
  g_ptr_array_add(self->paths, path);
  if (path->len > 1)
    add_result(self, path);
}

/* From each interior equilibrium at a node, towards the nodes in `others`. */
static void start_from(Tracer *self, const double *at, double (*others)[2], int count) {
  if (count == 0 || !set_values(self, at) || g_cancellable_is_cancelled(self->cancellable))
    return;
  g_auto(RfEquilibria) found = rf_equilibria_find(self->model, self->values, self->start);
  for (guint i = 0; i < found.points->len; i++) {
    Place here = {{at[0], at[1]}, g_array_index(found.points, RfEquilibrium, i)};
    set_values(self, at);
    here.status = here.equilibrium.interior ? judge(self, &here.equilibrium) : ABSENT;
    for (int k = 0; k < count && here.status != ABSENT; k++) {
      Place near = here, far = go(self, &here, others[k][0], others[k][1]);
      if (far.status == here.status)
        continue;
      Place rough = near;
      if ((bisect(self, &rough, far, ON_CURVE / 4) && is_known(self, &rough)) ||
          !bisect(self, &near, far, MIN(self->accuracy, SHORTEST_STEP)) || is_known(self, &near))
        continue;
      if (self->paths->len < MOST_CURVES)
        trace(self, &near, (double[]){others[k][1] != at[1], others[k][0] != at[0]});
      else
        self->result->lost = TRUE;
    }
  }
}

static void start_from_lines(Tracer *self) {
  for (int k = 0; k < 2; k++) {
    for (int line = 0; line <= LINES; line++) {
      for (int node = 0; node <= EDGES_OF_A_LINE; node++) {
        double at[2], others[2][2];
        int count = 0;
        at[k] = (double)node / EDGES_OF_A_LINE;
        at[!k] = (double)line / LINES;
        for (int side = -1; side <= 1; side += 2) {
          others[count][k] = (double)(node + side) / EDGES_OF_A_LINE;
          others[count][!k] = at[!k];
          count += !is_outside(others[count]);
        }
        start_from(self, at, others, count);
      }
    }
  }
}

static gboolean is_of_kind(const Tracer *self, int label) {
  RfPatternRegion region = label / RF_PATTERN_LABEL;
  return region == self->kind ||
         (self->kind == RF_PATTERN_TURING && region == RF_PATTERN_TURING_HOPF);
}

/* From the nodes of this kind that have a neighbour of another. */
static void start_from_plane(Tracer *self, const RfPlane *plane) {
  int sizes[] = {plane->axes[0].count, plane->axes[1].count};
  for (int node = 0; node < rf_plane_size(plane); node++) {
    int indices[] = {node % sizes[0], node / sizes[0]}, count = 0;
    double at[] = {indices[0] / (sizes[0] - 1.0), indices[1] / (sizes[1] - 1.0)}, others[4][2];
    for (int side = 0; side < 4 && is_of_kind(self, plane->labels[node]); side++) {
      int k = side / 2, move = side % 2 ? 1 : -1, index = indices[k] + move;
      others[count][k] = index / (sizes[k] - 1.0);
      others[count][!k] = at[!k];
      count += index >= 0 && index < sizes[k] &&
               !is_of_kind(self, plane->labels[node + move * (k ? sizes[0] : 1)]);
    }
    start_from(self, at, others, count);
  }
}

static void clear_curve(gpointer curve) {
  g_free(((RfBorder *)curve)->points);
  g_free(((RfBorder *)curve)->states);
}

RfBorders *rf_borders_new(const RfModel *model, const double *values, const double *start,
                          const RfPlane *plane, double accuracy, GCancellable *cancellable) {
  g_autoptr(RfBorders) result = g_new0(RfBorders, 1);
  result->curves = g_array_new(FALSE, FALSE, sizeof(RfBorder));
  g_array_set_clear_func(result->curves, clear_curve);
  Tracer self = {model, plane->axes, start, .accuracy = accuracy, cancellable, .result = result};
  rf_vector_copy(model->n_parameters, self.values, values);
  for (self.kind = RF_PATTERN_TURING; self.kind <= RF_PATTERN_WAVE; self.kind++) {
    g_autoptr(GPtrArray) paths = self.paths =
        g_ptr_array_new_with_free_func((GDestroyNotify)g_array_unref);
    start_from_plane(&self, plane);
    /* Waves take a whole scan for each place. */
    if (self.kind == RF_PATTERN_TURING || paths->len > 0)
      start_from_lines(&self);
  }
  return g_cancellable_is_cancelled(cancellable) ? NULL : g_steal_pointer(&result);
}

RfBorders *rf_borders_find(const RfModel *model, const double *values, const double *start,
                           const RfVary *axes, const RfRun *run) {
  RfVary grid[2] = {axes[0], axes[1]};
  grid[0].count = grid[1].count = DATA_GRID;
  g_autoptr(RfChart) mixed = rf_chart_new(model, values, start, grid, FALSE);
  g_autoptr(RfTuringChart) chart = rf_turing_chart_new(mixed, model, values, start, grid);
  RfLabeller labeller = rf_turing_chart_labeller(chart);
  g_autoptr(RfPlane) plane = rf_plane_new(grid, &labeller, run);
  return plane ? rf_borders_new(model, values, start, plane, DATA_ACCURACY, run->cancellable)
               : NULL;
}

void rf_borders_free(RfBorders *self) {
  g_array_unref(self->curves);
  g_free(self);
}
