/* Pseudo-arclength continuation: a step along the tangent, and then Newton's method across it. A
 * population is never stepped through zero, where another branch crosses or a rate may be singular,
 * but closes in on it.
 *
 * E. L. Allgower and K. Georg, Numerical Continuation Methods (1990). */
#include "analysis/survey/continuation.h"

#include "analysis/equilibria/sliding.h"
#include "model/kinds/kind.h"
#include "model/values.h"
#include "solve/linear.h"

enum { MOST_STEPS = 6000, MOST_ITERATIONS = 10 };

/* Lengths along the curve, on which the parameter's range and each variable's size count as 1. */
#define LONGEST_STEP 0.02
#define SHORTEST_STEP 1e-10
#define CONVERGED 1e-10   /* Newton's last step */
#define ARRIVED 1e-6      /* this near an end, the rest of the way is straight */
#define EVENT_ERROR 1e-11 /* in the place of a bifurcation */
/* The relative step in the parameter from which its slope is taken. */
#define DIFFERENCE 1e-8
/* Between the tangents at the two ends of a step. */
#define LEAST_COSINE 0.997
/* The share of the way to zero that a population may go in one step. */
#define TOWARDS_ZERO 0.8
/* A point this near a step's chord, relative to its length, lies on that step. */
#define ON_CHORD 0.045
/* A branch that has grown to this multiple of a variable's typical size goes to infinity. */
#define RUN_OFF 1e6

/* Vectors have a place for each state and a last one for the parameter. */
typedef double Vector[RF_MAX_STATES + 1];

static double *component(const RfCurve *self, RfBranchPoint *point, int index) {
  return index < self->model->n_states ? &point->state[index] : &point->value;
}

/* Lengths are measured in these units near a point. */
static double unit(const RfCurve *self, const RfBranchPoint *point, int index) {
  if (index == self->model->n_states)
    return self->high - self->low;
  return fabs(point->state[index]) + self->typical[index] / 4;
}

/* From a to b, in a's units. Returns the squared length. */
static double difference(const RfCurve *self, const RfBranchPoint *a, const RfBranchPoint *b,
                         double *vector) {
  int n = self->model->n_states;
  double square = 0;
  for (int i = 0; i <= n; i++) {
    vector[i] = (i < n ? b->state[i] - a->state[i] : b->value - a->value) / unit(self, a, i);
    square += vector[i] * vector[i];
  }
  return square;
}

static double dot(const RfCurve *self, const double *a, const double *b) {
  double sum = 0;
  for (int i = 0; i <= self->model->n_states; i++)
    sum += a[i] * b[i];
  return sum;
}

static void linearise(RfCurve *self, const RfBranchPoint *point, double offset, double *equations) {
  self->values[self->parameter] = point->value + offset;
  g_autoptr(RfBalance) balance = rf_balance_new(self->model, self->values);
  rf_balance_confine(balance, &self->seed.confinement, self->seed.state);
  rf_balance_linearise(balance, self->seed.face, point->state, equations);
}

/* Solves the equations' linearisation at `point`, bordered by `normal`, in the units at `origin`.
 * The result is the tangent, or else Newton's step within the plane across `normal`. */
static gboolean solve_bordered(RfCurve *self, const RfBranchPoint *origin,
                               const RfBranchPoint *point, const double *normal, gboolean tangent,
                               double *result) {
  int n = self->model->n_states, size = n + 1;
  double *here = g_newa(double, n + n * n), *there = g_newa(double, n + n * n);
  double *matrix = g_newa(double, size *size);
  /* The slope in the parameter only steers; it has no part in where the iteration ends. */
  double offset = DIFFERENCE * MAX(fabs(point->value), (self->high - self->low) / 100);
  offset = point->value > (self->low + self->high) / 2 ? -offset : offset;
  linearise(self, point, 0, here);
  linearise(self, point, offset, there);
  for (int i = 0; i < n; i++) {
    for (int j = 0; j < n; j++)
      matrix[i * size + j] = here[n + i * n + j] * unit(self, origin, j);
    matrix[i * size + n] = (there[i] - here[i]) / offset * unit(self, origin, n);
    result[i] = tangent ? 0 : -here[i];
  }
  for (int j = 0; j < size; j++)
    matrix[n * size + j] = j < n && rf_face_lacks(self->seed.face, j) ? 0 : normal[j];
  result[n] = tangent;
  return rf_linear_solve_once(size, matrix, result) != 0 && isfinite(dot(self, result, result));
}

static gboolean find_tangent(RfCurve *self, const RfBranchPoint *point, const double *onward,
                             double *tangent) {
  if (!solve_bordered(self, point, point, onward, TRUE, tangent))
    return FALSE;
  double length = sqrt(dot(self, tangent, tangent));
  for (int i = 0; i <= self->model->n_states; i++)
    tangent[i] /= length;
  return TRUE;
}

/* Across the parameter's own axis, the parameter stays exactly as it is. */
static gboolean correct(RfCurve *self, const RfBranchPoint *origin, const double *normal,
                        RfBranchPoint *point) {
  int n = self->model->n_states;
  for (int iteration = 0; iteration < MOST_ITERATIONS; iteration++) {
    Vector step;
    if (!solve_bordered(self, origin, point, normal, FALSE, step))
      return FALSE;
    for (int i = 0; i < n + (fabs(normal[n]) != 1); i++)
      if (i == n || !rf_face_lacks(self->seed.face, i))
        *component(self, point, i) += step[i] * unit(self, origin, i);
    if (dot(self, step, step) < CONVERGED * CONVERGED)
      return TRUE;
  }
  return FALSE;
}

static RfBranchPoint advance(const RfCurve *self, const RfBranchPoint *from,
                             const double *direction, double length) {
  RfBranchPoint point = *from;
  for (int i = 0; i <= self->model->n_states; i++)
    *component(self, &point, i) += length * direction[i] * unit(self, from, i);
  return point;
}

gboolean rf_curve_between(RfCurve *self, const RfBranchPoint *a, const RfBranchPoint *b,
                          double share, RfBranchPoint *point) {
  Vector chord;
  difference(self, a, b, chord);
  *point = advance(self, a, chord, share);
  return rf_model_is_delay(self->model, self->parameter) || correct(self, a, chord, point);
}

/* Whether the curve through the point runs along the chord, rather than across it. */
static gboolean runs_along(RfCurve *self, const RfBranchPoint *point, const double *chord,
                           double squared_length) {
  Vector tangent;
  return rf_model_is_delay(self->model, self->parameter) ||
         (find_tangent(self, point, chord, tangent) &&
          dot(self, tangent, chord) > LEAST_COSINE * LEAST_COSINE * sqrt(squared_length));
}

double rf_curve_divide(RfCurve *self, const RfBranchPoint *a, const RfBranchPoint *b,
                       RfBranchPoint *point) {
  static const double shares[] = {0.5, 0.25, 0.75};
  Vector chord, offset;
  double length = difference(self, a, b, chord);
  for (gsize i = 0; i < G_N_ELEMENTS(shares); i++) {
    RfBranchPoint on_chord = advance(self, a, chord, shares[i]);
    if (rf_curve_between(self, a, b, shares[i], point) &&
        difference(self, &on_chord, point, offset) <= ON_CHORD * ON_CHORD * length &&
        runs_along(self, point, chord, length))
      return shares[i];
  }
  *point = advance(self, a, chord, 0.5);
  return 0.5;
}

gboolean rf_curve_passes(const RfCurve *self, const RfBranchPoint *a, const RfBranchPoint *b,
                         const RfBranchPoint *point) {
  Vector chord, offset;
  double length = difference(self, a, b, chord), distance = difference(self, a, point, offset);
  double product = dot(self, chord, offset), share = CLAMP(product / (length + DBL_MIN), 0, 1);
  return distance - 2 * share * product + share * share * length <=
         ON_CHORD * ON_CHORD * length + 4 * ARRIVED * ARRIVED;
}

RfLinearisation *rf_curve_linearise(RfCurve *self, const RfBranchPoint *point) {
  RfEquilibrium equilibrium = self->seed;
  rf_equilibrium_place(&equilibrium, self->model, point->state);
  self->values[self->parameter] = point->value;
  return rf_linearisation_new(self->model, self->values, &equilibrium);
}

/* Whether no entry of the Jacobian reads the state. */
static gboolean is_linear(const RfModel *model) {
  const RfProgram *jacobian = model->jacobian;
  gboolean constant = jacobian->n_hoisted == jacobian->n_instructions;
  for (int k = 0; k < jacobian->n_outputs; k++)
    constant &= jacobian->outputs[k] >= jacobian->n_inputs;
  return constant;
}

RfEvent *rf_curve_add_event(RfCurve *self, RfEventKind kind, const RfBranchPoint *point) {
  double error = kind == RF_EVENT_BOUNDARY ? 1000 * EVENT_ERROR : EVENT_ERROR;
  RfEvent event = {kind, fabs(point->value) > error * (self->high - self->low) ? point->value : 0,
                   .omega = NAN, .l1 = NAN, .period = self->model->kind->iterates};
  event.linear = kind == RF_EVENT_TRANSCRITICAL && is_linear(self->model);
  for (int i = 0; i < self->model->n_states; i++) {
    gboolean zero =
        fabs(point->state[i]) < error * self->typical[i] && !rf_model_is_population(self->model, i);
    event.state[i] = zero ? 0 : point->state[i];
  }
  g_array_append_val(self->events, event);
  return &g_array_index(self->events, RfEvent, self->events->len - 1);
}

/* How far along the tangent a population would reach zero. */
static double room_of(const RfCurve *self, const RfBranchPoint *point, const double *tangent,
                      int state) {
  gboolean falls = rf_model_is_population(self->model, state) &&
                   tangent[state] < (point->state[state] > 0 ? 0 : -ARRIVED);
  return falls ? point->state[state] / unit(self, point, state) / -tangent[state] : INFINITY;
}

/* Rounding may take a population that is at zero just below it. FALSE if one is further below. */
static gboolean keep_positive(const RfCurve *self, RfBranchPoint *point) {
  for (int i = 0; i < self->model->n_states; i++) {
    if (!rf_model_is_population(self->model, i) || point->state[i] >= 0)
      continue;
    if (self->seed.state[i] > 0 || point->state[i] < -CONVERGED * self->typical[i])
      return FALSE;
    point->state[i] = 0;
  }
  return TRUE;
}

typedef enum { STEP_TAKEN, STEP_FAILED, STEP_INVALID, STEP_OFF_THRESHOLD } Outcome;

static Outcome try_step(RfCurve *self, const RfBranchPoint *from, const double *tangent,
                        double length, RfBranchPoint *to, double *next_tangent) {
  int n = self->model->n_states;
  Vector across = {0}, chord;
  *to = advance(self, from, tangent, length);
  double edge = CLAMP(to->value, self->low, self->high);
  gboolean at_edge = edge != to->value;
  if (at_edge) {
    *to = advance(self, from, tangent, length * (edge - from->value) / (to->value - from->value));
    to->value = edge;
    across[n] = 1;
  }
  if (!correct(self, from, at_edge ? across : tangent, to) || to->value < self->low ||
      to->value > self->high || difference(self, from, to, chord) > 2 * length * length ||
      !keep_positive(self, to))
    return STEP_FAILED;
  self->values[self->parameter] = to->value;
  if (!rf_values_check(self->model, self->values, NULL))
    return STEP_INVALID;
  if (!rf_confinement_allows(&self->seed.confinement, self->model, self->values, to->state))
    return STEP_OFF_THRESHOLD;
  return find_tangent(self, to, tangent, next_tangent) &&
                 dot(self, tangent, next_tangent) > LEAST_COSINE
             ? STEP_TAKEN
             : STEP_FAILED;
}

static gboolean has_run_off(const RfCurve *self, const RfBranchPoint *point) {
  for (int i = 0; i < self->model->n_states; i++)
    if (fabs(point->state[i]) > RUN_OFF * self->typical[i])
      return TRUE;
  return FALSE;
}

static RfBranchPoint exit_point(RfCurve *self, const RfBranchPoint *point, const double *tangent,
                                double room) {
  RfBranchPoint end = advance(self, point, tangent, room);
  end.value = CLAMP(end.value, self->low, self->high);
  for (int i = 0; i < self->model->n_states; i++)
    if (room_of(self, point, tangent, i) < 10 * ARRIVED)
      end.state[i] = 0;
  g_array_append_val(self->exits, end);
  return end;
}

/* The steps have shrunk to nothing. */
static void name_the_end(RfCurve *self, const RfBranchPoint *point, Outcome outcome) {
  self->values[self->parameter] = point->value;
  if (outcome == STEP_INVALID ||
      MIN(point->value - self->low, self->high - point->value) < ARRIVED * (self->high - self->low))
    return;
  double sizes[RF_MAX_STATES];
  for (int i = 0; i < self->model->n_states; i++)
    sizes[i] = point->state[i] != 0 ? unit(self, point, i) : 0;
  if (self->seed.confinement.sliding
          ? outcome == STEP_OFF_THRESHOLD
          : rf_threshold_near(self->model, self->values, point->state, sizes, ARRIVED, FALSE) >= 0)
    rf_curve_add_event(self, RF_EVENT_BOUNDARY, point);
  else
    self->gaps |= RF_GAP_BRANCH_LOST;
}

/* Appends the points after the seed. Returns whether the curve closed on itself. */
static gboolean trace_one_way(RfCurve *self, const RfBranchPoint *seed, double way,
                              GArray *points) {
  int n = self->model->n_states;
  Vector onward = {0}, tangent, next_tangent;
  RfBranchPoint point = *seed, next;
  onward[n] = way;
  if (!find_tangent(self, seed, onward, tangent)) {
    name_the_end(self, seed, STEP_FAILED);
    return FALSE;
  }
  double length = LONGEST_STEP / 8;
  for (int count = 0, taken = 0; count < MOST_STEPS; count++) {
    if (point.value == (tangent[n] > 0 ? self->high : self->low) || has_run_off(self, &point) ||
        g_cancellable_is_cancelled(self->cancellable))
      return FALSE;
    double room = INFINITY;
    for (int i = 0; i < n; i++)
      room = MIN(room, room_of(self, &point, tangent, i));
    if (room < ARRIVED) {
      next = exit_point(self, &point, tangent, room);
      g_array_append_val(points, next);
      return FALSE;
    }
    length = MIN(length, MIN(TOWARDS_ZERO * room, 1 / (RF_CURVE_STEPS * fabs(tangent[n]))));
    Outcome outcome = try_step(self, &point, tangent, length, &next, next_tangent);
    if (outcome != STEP_TAKEN) {
      length /= 2;
      if (length > SHORTEST_STEP)
        continue;
      name_the_end(self, &point, outcome);
      return FALSE;
    }
    gboolean closed = ++taken > 10 && rf_curve_passes(self, &point, &next, seed) &&
                      !rf_curve_passes(self, &point, &point, seed);
    g_array_append_vals(points, closed ? seed : &next, 1);
    if (closed)
      return TRUE;
    point = next;
    rf_vector_copy(n + 1, tangent, next_tangent);
    length = MIN(1.5 * length, LONGEST_STEP);
  }
  self->gaps |= RF_GAP_BRANCH_LOST;
  return FALSE;
}

GArray *rf_curve_trace(RfCurve *self, double value) {
  RfBranchPoint seed = {value};
  rf_vector_copy(self->model->n_states, seed.state, self->seed.state);
  g_autoptr(GArray) before = g_array_new(FALSE, FALSE, sizeof(RfBranchPoint));
  gboolean closed = trace_one_way(self, &seed, -1, before);
  GArray *points = g_array_new(FALSE, FALSE, sizeof(RfBranchPoint));
  for (guint i = before->len; i-- > 0;)
    g_array_append_val(points, g_array_index(before, RfBranchPoint, i));
  g_array_append_val(points, seed);
  if (!closed)
    trace_one_way(self, &seed, 1, points);
  return points;
}
