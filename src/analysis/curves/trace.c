/* Pseudo-arclength continuation: a step along the tangent, bent as the last one was, and then
 * Newton's method across it. Steps are short enough for their chords to stand for the curve. Where
 * a population or the frequency falls to zero, its logarithm runs off while the parameters come to
 * a stand, and the curve ends there.
 *
 * E. L. Allgower and K. Georg, Numerical Continuation Methods (1990). */
#include "analysis/curves/trace.h"

#include "analysis/equilibria/sliding.h"
#include "model/values.h"
#include "solve/linear.h"

enum { MOST_ITERATIONS = 12, LEAST_IN_LOOP = 10 };

/* Lengths in the coordinates, which have no units. */
#define FIRST_STEP 1e-4
#define LONGEST_STEP 0.05
#define LONGEST_IN_PLANE 0.01 /* of a step's part in the two parameters */
#define LONGEST_IN_TAIL 0.5   /* where the parameters hardly move */
#define SHORTEST_STEP 1e-10
#define CONVERGED 1e-11   /* Newton's last step */
#define NOISY 1e-7        /* the same, once it has stopped gaining */
#define SEED_ERROR 1e-5   /* in the parameter of a diagram's event */
#define AT_EDGE 1e-6      /* a curve that stops this near the edge has reached it */
#define AT_THRESHOLD 1e-3 /* likewise; the differences meet a threshold before the curve does */
/* The parameters' share of the tangent below which they hardly move, and have come to a stand. */
#define IN_TAIL 1e-3
#define STANDING 1e-7
#define FOLD_STANDING 3e-6 /* rounding turns a fold sooner */
/* Rounding may end a tail before that. It has if steps must be shorter than the first of these,
 * with the parameters' share below the second, and a coordinate beyond the third from the seed. */
#define CRAWLING 0.005
#define FAR_IN_TAIL 3e-5
#define FAR_OFF 4.0
/* Newton's method keeps its matrix while each step is below this share of the one before. */
#define CONTRACTION 0.1
/* Between the tangents at the two ends of a step. */
#define LEAST_COSINE 0.995
/* A point lies on a step if it is within this share of its length from the chord, and within so
 * many chord errors of it in the plane. */
#define ON_CHORD 0.05
#define ON_CHORD_IN_PLANE 20

/* The equations' derivatives at a place, with each row scaled to a largest entry of 1. */
typedef struct {
  double *rows;
  RfCoordinates scales;
} Slopes;

static void linearise(const RfConditions *conditions, const double *place, double *residuals,
                      Slopes *slopes) {
  int size = conditions->size;
  rf_conditions_evaluate(conditions, place, residuals, slopes->rows);
  for (int i = 0; i < size - 1; i++) {
    double *row = &slopes->rows[i * size], largest = DBL_MIN;
    for (int j = 0; j < size; j++)
      largest = MAX(largest, fabs(row[j]));
    for (int j = 0; j < size; j++)
      row[j] /= largest;
    slopes->scales[i] = largest;
  }
}

static gboolean factor(int size, Slopes *slopes, const double *normal, size_t *pivots) {
  rf_vector_copy(size, &slopes->rows[(size - 1) * size], normal);
  return rf_linear_factor(size, slopes->rows, pivots) != 0;
}

/* Newton's method across `normal`, and then the tangent on its side. A coordinate that is the whole
 * normal stays exactly as it is. */
static gboolean correct(const RfConditions *conditions, const double *normal, RfFooting *footing) {
  int size = conditions->size;
  Slopes slopes = {g_newa(double, size *size)};
  size_t pivots[RF_MOST_COORDINATES];
  RfCoordinates step;
  gboolean stale = TRUE, converged = FALSE;
  double previous = INFINITY;
  for (int iteration = 0; iteration < MOST_ITERATIONS && !converged; iteration++) {
    if (stale)
      linearise(conditions, footing->place, step, &slopes);
    else
      rf_conditions_evaluate(conditions, footing->place, step, NULL);
    if (stale && !factor(size, &slopes, normal, pivots))
      return FALSE;
    for (int i = 0; i < size; i++)
      step[i] = i < size - 1 ? step[i] / slopes.scales[i] : 0;
    rf_linear_solve(size, slopes.rows, pivots, step);
    double length = sqrt(rf_dot(size, step, step));
    if (!(length < 1))
      return FALSE;
    for (int i = 0; i < size; i++)
      footing->place[i] -= fabs(normal[i]) == 1 ? 0 : step[i];
    stale = length > CONTRACTION * previous;
    converged = length < CONVERGED || (length < NOISY && stale);
    previous = length;
  }
  if (!converged)
    return FALSE;
  linearise(conditions, footing->place, step, &slopes);
  if (!factor(size, &slopes, normal, pivots))
    return FALSE;
  for (int i = 0; i < size; i++)
    step[i] = i == size - 1;
  rf_linear_solve(size, slopes.rows, pivots, step);
  double length = sqrt(rf_dot(size, step, step));
  for (int i = 0; i < size; i++)
    footing->tangent[i] = step[i] / length;
  return isfinite(length);
}

gboolean rf_trace_settle(const RfConditions *conditions, const double *place, int axis,
                         RfFooting *footing) {
  RfCoordinates normal = {0};
  normal[!axis] = 1;
  rf_vector_copy(conditions->size, footing->place, place);
  return correct(conditions, normal, footing) &&
         fabs(footing->place[axis] - place[axis]) < SEED_ERROR &&
         rf_conditions_rest(conditions, footing->place);
}

gboolean rf_trace_halve(const RfConditions *conditions, const RfFooting *a, const RfFooting *b,
                        RfFooting *middle) {
  for (int i = 0; i < conditions->size; i++)
    middle->place[i] = (a->place[i] + b->place[i]) / 2;
  return correct(conditions, a->tangent, middle);
}

static gboolean lies_between(int size, const double *a, const double *b, const double *place) {
  for (int k = 0; k < 2; k++)
    if (fabs(place[k] - a[k]) > 2 * LONGEST_IN_PLANE)
      return FALSE;
  RfCoordinates chord = {0}, offset = {0};
  for (int i = 0; i < size; i++) {
    chord[i] = b[i] - a[i];
    offset[i] = place[i] - a[i];
  }
  double square = rf_dot(size, chord, chord), slack = ON_CHORD_IN_PLANE * RF_CHORD_ERROR;
  double aside = fabs(chord[0] * offset[1] - chord[1] * offset[0]);
  double share = CLAMP(rf_dot(size, chord, offset) / (square + DBL_MIN), 0, 1);
  for (int i = 0; i < size; i++)
    offset[i] -= share * chord[i];
  return aside <= slack * hypot(chord[0], chord[1]) &&
         sqrt(rf_dot(size, offset, offset)) <= ON_CHORD * sqrt(square) + NOISY;
}

gboolean rf_trace_passes(const RfTrace *self, const double *place) {
  for (guint i = 1; i < rf_trace_length(self); i++)
    if (lies_between(self->conditions.size, rf_trace_place(self, i - 1), rf_trace_place(self, i),
                     place))
      return TRUE;
  return FALSE;
}

static gboolean is_valid(const RfConditions *conditions, const double *place) {
  const RfModel *model = conditions->domain->model;
  RfSetting setting;
  rf_conditions_read(conditions, place, &setting);
  return rf_values_check(model, setting.values, NULL) &&
         !rf_is_out_of_reach(model, setting.values, setting.equilibrium.state);
}

typedef enum { STEP_TAKEN, STEP_FAILED, STEP_INVALID } Outcome;

/* A step that would leave the rectangle ends on its edge. `bend` is the tangent's derivative. */
static Outcome try_step(const RfConditions *conditions, const RfFooting *from, const double *bend,
                        double length, RfFooting *to) {
  int size = conditions->size, axis = -1;
  RfCoordinates across = {0}, miss;
  for (int k = 0; k < 2; k++) {
    double room = ((from->tangent[k] > 0) - from->place[k]) / from->tangent[k];
    if (fabs(from->tangent[k]) > STANDING && room <= length) {
      length = room;
      axis = k;
    }
  }
  for (int i = 0; i < size; i++)
    to->place[i] = from->place[i] + length * (from->tangent[i] + length / 2 * bend[i]);
  if (axis >= 0) {
    to->place[axis] = from->tangent[axis] > 0;
    across[axis] = copysign(1, from->tangent[axis]);
  }
  rf_vector_copy(size, miss, to->place);
  if (!correct(conditions, axis >= 0 ? across : from->tangent, to))
    return STEP_FAILED;
  for (int i = 0; i < size; i++)
    miss[i] -= to->place[i];
  if (MIN(to->place[0], to->place[1]) < 0 || MAX(to->place[0], to->place[1]) > 1 ||
      sqrt(rf_dot(size, miss, miss)) > ON_CHORD * length + NOISY ||
      rf_dot(size, from->tangent, to->tangent) < LEAST_COSINE)
    return STEP_FAILED;
  if (!is_valid(conditions, to->place))
    return STEP_INVALID;
  return rf_conditions_rest(conditions, to->place) ? STEP_TAKEN : STEP_FAILED;
}

/* How far the curve strays from a step's chord in the plane: a quarter of what its tangents do. */
static double chord_error(const RfFooting *from, const RfFooting *to, double length) {
  double chord[2] = {to->place[0] - from->place[0], to->place[1] - from->place[1]};
  double aside = MAX(fabs(chord[0] * from->tangent[1] - chord[1] * from->tangent[0]),
                     fabs(chord[0] * to->tangent[1] - chord[1] * to->tangent[0]));
  return length / 4 * aside / (hypot(chord[0], chord[1]) + DBL_MIN);
}

static gboolean is_at_edge(const RfFooting *footing, double within) {
  for (int k = 0; k < 2; k++)
    if (footing->tangent[k] != 0 && fabs((footing->tangent[k] > 0) - footing->place[k]) <= within)
      return TRUE;
  return FALSE;
}

/* The parameters have come to a stand. A falling population takes the frequency with it. */
static RfCurveEnd name_tail(const RfConditions *conditions, const RfFooting *footing) {
  const double *states = &footing->tangent[RF_FIRST_STATE];
  gboolean falls = FALSE, moves = FALSE;
  if (is_at_edge(footing, AT_EDGE))
    return RF_CURVE_END_RANGE;
  for (int i = 0; i < conditions->domain->model->n_states; i++) {
    gboolean down = states[i] < 0 && rf_face_lacks(conditions->logarithmic, i);
    if (fabs(states[i]) > sqrt(IN_TAIL))
      *(down ? &falls : &moves) = TRUE;
  }
  if (falls && !moves)
    return RF_CURVE_END_POPULATION;
  return !moves && conditions->kind == RF_EVENT_HOPF && footing->tangent[conditions->size - 1] < 0
             ? RF_CURVE_END_ZERO_FREQUENCY
             : RF_CURVE_END_UNBOUNDED;
}

/* Whether the parameters hardly move, and a logarithm has run far off. */
static gboolean is_far_in_tail(int size, const RfFooting *seed, const RfFooting *footing) {
  double way = 0;
  for (int i = RF_FIRST_STATE; i < size; i++)
    way = MAX(way, fabs(footing->place[i] - seed->place[i]));
  return way > FAR_OFF && hypot(footing->tangent[0], footing->tangent[1]) < FAR_IN_TAIL;
}

/* With memory, Hopf curves run up to infinite frequencies as a delay vanishes, and crowd there. */
static gboolean frequency_runs_off(const RfConditions *conditions, const RfFooting *footing) {
  if (conditions->kind != RF_EVENT_HOPF || footing->tangent[conditions->size - 1] <= 0 ||
      hypot(footing->tangent[0], footing->tangent[1]) > sqrt(IN_TAIL))
    return FALSE;
  RfSetting setting;
  rf_conditions_read(conditions, footing->place, &setting);
  return rf_setting_has_memory(&setting, conditions->domain->model) && is_at_edge(footing, IN_TAIL);
}

/* The steps have shrunk to nothing. */
static RfCurveEnd name_stop(const RfConditions *conditions, const RfFooting *footing,
                            Outcome outcome) {
  RfSetting setting;
  rf_conditions_read(conditions, footing->place, &setting);
  if (is_at_edge(footing, AT_EDGE))
    return RF_CURVE_END_RANGE;
  if (outcome == STEP_INVALID)
    return RF_CURVE_END_INVALID;
  double sizes[RF_MAX_STATES];
  for (int i = 0; i < conditions->domain->model->n_states; i++)
    sizes[i] = setting.equilibrium.state[i] != 0 ? conditions->units[i] : 0;
  if (rf_threshold_near(conditions->domain->model, setting.values, setting.equilibrium.state, sizes,
                        AT_THRESHOLD, FALSE) >= 0)
    return RF_CURVE_END_THRESHOLD;
  return RF_CURVE_END_LOST;
}

static void append(GArray *rows, int size, const RfFooting *footing) {
  g_array_append_vals(rows, footing->place, size);
  g_array_append_vals(rows, footing->tangent, size);
}

/* Appends the points after the seed. */
static RfCurveEnd follow(RfConditions conditions, const RfFooting *seed, guint most, GArray *rows) {
  int size = conditions.size;
  RfFooting here = *seed, next;
  RfCoordinates bend = {0};
  double length = FIRST_STEP;
  for (guint taken = 0; taken < most;) {
    if (is_at_edge(&here, 0) || g_cancellable_is_cancelled(conditions.domain->cancellable))
      return RF_CURVE_END_RANGE;
    double speed = hypot(here.tangent[0], here.tangent[1]);
    length = MIN(length,
                 speed < IN_TAIL ? LONGEST_IN_TAIL : MIN(LONGEST_STEP, LONGEST_IN_PLANE / speed));
    Outcome outcome = try_step(&conditions, &here, bend, length, &next);
    double error = outcome == STEP_TAKEN ? chord_error(&here, &next, length) : INFINITY;
    if (error > 2 * RF_CHORD_ERROR) {
      length /= 2;
      if (length < CRAWLING && outcome == STEP_FAILED && is_far_in_tail(size, seed, &here))
        return name_tail(&conditions, &here);
      if (length < SHORTEST_STEP)
        return name_stop(&conditions, &here, outcome);
      continue;
    }
    gboolean closed = ++taken > LEAST_IN_LOOP && rf_dot(size, seed->tangent, next.tangent) > 0 &&
                      lies_between(size, here.place, next.place, seed->place);
    append(rows, size, closed ? seed : &next);
    if (closed)
      return RF_CURVE_END_CLOSED;
    if (frequency_runs_off(&conditions, &next))
      return RF_CURVE_END_UNBOUNDED;
    if (length > LONGEST_STEP && MAX(speed, hypot(next.tangent[0], next.tangent[1])) <
                                     (conditions.kind == RF_EVENT_FOLD ? FOLD_STANDING : STANDING))
      return name_tail(&conditions, &next);
    for (int i = 0; i < size; i++)
      bend[i] = length > AT_EDGE ? (next.tangent[i] - here.tangent[i]) / length : 0;
    here = next;
    rf_conditions_adapt(&conditions, here.place, here.tangent);
    length *= MIN(1.5, sqrt(RF_CHORD_ERROR / (error + DBL_MIN)));
  }
  return RF_CURVE_END_LOST;
}

RfTrace rf_trace_new(const RfConditions *conditions, const RfFooting *seed, guint most) {
  int size = conditions->size;
  RfTrace self = {*conditions, g_array_new(FALSE, FALSE, sizeof(double))};
  g_autoptr(GArray) before = g_array_new(FALSE, FALSE, sizeof(double));
  RfFooting back = *seed;
  for (int i = 0; i < size; i++)
    back.tangent[i] = -seed->tangent[i];
  self.ends[0] = self.ends[1] = follow(*conditions, &back, most, before);
  for (guint first = before->len; first > 0; first -= 2 * size) {
    double *row = &g_array_index(before, double, first - 2 * size);
    for (int i = 0; i < size; i++)
      row[size + i] = -row[size + i];
    g_array_append_vals(self.rows, row, 2 * size);
  }
  append(self.rows, size, seed);
  if (self.ends[0] != RF_CURVE_END_CLOSED)
    self.ends[1] = follow(*conditions, seed, most, self.rows);
  return self;
}

void rf_trace_clear(RfTrace *self) {
  g_clear_pointer(&self->rows, g_array_unref);
}
