/* Runs at a fixed set of values find attracting cycles. Each is followed both ways for as long as
 * it attracts, and the step is halved until the end is located. There the leading multiplier names
 * the bifurcation. A run from just beyond it finds what has taken over, such as the doubled cycle,
 * so that a cascade is followed however narrow its steps are. */
#include "analysis/maps/attractors.h"

#include "analysis/maps/periodic-point.h"
#include "base/vector.h"
#include "model/steady.h"

#include <float.h>
#include <math.h>

enum { SEED_VALUES = 200, MOST_STRETCHES = 300, MOST_STEPS = 2000, MOST_HALVINGS = 40 };

/* Shares of the range: the longest step; the shortest; how far beyond an end it is looked whether
 * the cycle goes on; and within which two events are one. */
#define LONGEST_STEP 5e-3
#define SHORTEST_STEP 1e-12
#define BEYOND 1e-7
#define SAME_VALUE 1e-7
/* Likewise: how far beyond a leap the cycle is sought again. */
#define PAST_A_LEAP 1e-6
/* Of the distance between two fixed points: a state that moves less is one too. */
#define STAYS 1e-6
/* Distances between cycles: the most that a step may go, and within which two are one. */
#define LONGEST_MOVE 0.1
#define SAME_CYCLE 1e-4
/* The most that a step may change the leading multiplier's modulus. */
#define LONGEST_CHANGE 0.25
/* A multiplier this near the unit circle is on it. At a fold it closes in only as a square root. */
#define ON_CIRCLE 2e-2
/* A multiplier further than this from 1 has a slope that rounding does not disturb. */
#define CLEAR_OF_ONE 1e-5
/* Just beyond a bifurcation, disturbances grow by at most this share each period. */
#define GENTLE 0.1
/* A population below this share of its typical size is entering or leaving the cycle. */
#define RARE 1e-6

typedef struct {
  RfCurve *curve;
  RfMapFamily family;
  double range;
  GPtrArray *stretches; /* arrays of RfPeriodicPoint: each cycle, where it attracts */
  GArray *waiting;      /* RfPeriodicPoint */
} Search;

static gboolean solve_at(Search *self, const RfPeriodicPoint *from, double value,
                         RfPeriodicPoint *to) {
  *to = *from;
  to->value = value;
  return rf_periodic_point_solve(&self->family, to) &&
         rf_periodic_point_distance(&self->family, from, to) <= LONGEST_MOVE;
}

static void seek(Search *self, double value, const RfPeriodicPoint *beside) {
  RfPeriodicPoint found;
  RfSeeking result = rf_periodic_point_seek(&self->family, value, beside, &found);
  if (result == RF_SEEK_FOUND && found.period > 1)
    g_array_append_val(self->waiting, found);
  if (result == RF_SEEK_RESTLESS && (!beside || 2 * beside->period > RF_LONGEST_PERIOD))
    self->curve->gaps |= RF_GAP_LONG_CYCLES;
}

/* From where the cycle has just lost its stability. */
static void seek_successor(Search *self, const RfPeriodicPoint *end, double way) {
  for (int halvings = 0; halvings < MOST_HALVINGS; halvings++) {
    double value = end->value + way * ldexp(LONGEST_STEP * self->range, -halvings);
    RfPeriodicPoint beyond;
    if (value >= self->curve->low && value <= self->curve->high &&
        solve_at(self, end, value, &beyond) && cabs(beyond.leading) < 1 + GENTLE) {
      if (cabs(beyond.leading) > 1)
        seek(self, value, &beyond);
      return;
    }
  }
}

/* At the point of the cycle where the first variable is highest, whichever one was followed. */
static void add_event(Search *self, RfEventKind kind, const RfPeriodicPoint *end) {
  RfCurve *curve = self->curve;
  for (guint i = 0; i < curve->events->len; i++) {
    const RfEvent *known = &g_array_index(curve->events, RfEvent, i);
    if (known->kind == kind && known->period == end->period &&
        fabs(known->value - end->value) <= SAME_VALUE * self->range)
      return;
  }
  RfBranchPoint point = {end->value};
  rf_vector_copy(curve->model->n_states, point.state, end->summit);
  RfEvent *event = rf_curve_add_event(curve, kind, &point);
  event->period = end->period;
  event->changes_stability = TRUE;
  event->omega = kind == RF_EVENT_TORUS ? fabs(carg(end->leading)) : NAN;
}

/* With a multiplier at 1. Another cycle crosses where a population enters or leaves; any other that
 * lets this one go on comes from a symmetry. */
static RfEventKind name_crossing(Search *self, const RfPeriodicPoint *first,
                                 const RfPeriodicPoint *end, double way) {
  RfPeriodicPoint beyond;
  gboolean goes_on = solve_at(self, end, end->value + way * BEYOND * self->range, &beyond);
  for (int i = 0; i < self->curve->model->n_states; i++) {
    double size = MAX(fabs(first->high[i]), self->curve->typical[i]);
    if (MAX(fabs(end->low[i]), fabs(end->high[i])) <= RARE * size &&
        (goes_on || first->high[i] != 0))
      return RF_EVENT_TRANSCRITICAL;
  }
  /* Beyond a fold, Newton's method can stray to another cycle, whose multipliers are elsewhere. */
  return goes_on && cabs(beyond.leading - 1) < GENTLE ? RF_EVENT_PITCHFORK : RF_EVENT_FOLD;
}

/* A cycle that still attracts has leapt, as an angle does from 1 to 0, and is sought beyond. No run
 * settles there if the values have become invalid, or a population negative. */
static void seek_sequel(Search *self, const RfPeriodicPoint *end, double way) {
  RfPeriodicPoint found;
  RfSeeking result = rf_periodic_point_seek(
      &self->family, end->value + way * PAST_A_LEAP * self->range, end, &found);
  if (result == RF_SEEK_FOUND && found.period > 1)
    g_array_append_val(self->waiting, found);
  if (result == RF_SEEK_RESTLESS || (result == RF_SEEK_FOUND && found.period != end->period))
    self->curve->gaps |= RF_GAP_BRANCH_LOST;
}

static void name_the_end(Search *self, const RfPeriodicPoint *first, const RfPeriodicPoint *end,
                         double way) {
  RfPeriodicPoint shorter = *end;
  if (end->separation < 2 * RF_MERGED) {
    shorter.value =
        CLAMP(end->value + way * BEYOND * self->range, self->curve->low, self->curve->high);
    if (rf_periodic_point_reduce(&self->family, &shorter) && shorter.period > 1)
      seek(self, shorter.value + way * LONGEST_STEP * self->range / end->period, &shorter);
    return;
  }
  if (cabs(end->leading) < 1 - ON_CIRCLE) {
    if (self->curve->model->steady->n_thresholds > 0)
      add_event(self, RF_EVENT_BOUNDARY, end);
    else
      seek_sequel(self, end, way);
    return;
  }
  RfEventKind kind = cimag(end->leading) != 0  ? RF_EVENT_TORUS
                     : creal(end->leading) < 0 ? RF_EVENT_PERIOD_DOUBLING
                                               : name_crossing(self, first, end, way);
  add_event(self, kind, end);
  if (kind != RF_EVENT_TORUS && kind != RF_EVENT_FOLD)
    seek_successor(self, end, way);
}

/* A population that was there may not vanish within a step, which would pass over a crossing. */
static gboolean can_step(const Search *self, const RfPeriodicPoint *from,
                         const RfPeriodicPoint *to) {
  for (int i = 0; i < self->curve->model->n_states; i++)
    if (to->low[i] == 0 && to->high[i] == 0 && from->high[i] != 0)
      return FALSE;
  return cabs(to->leading) < 1 && to->separation >= RF_MERGED &&
         (self->curve->model->steady->n_thresholds > 0 ||
          fabs(cabs(to->leading) - cabs(from->leading)) <= LONGEST_CHANGE);
}

/* Where a rising real multiplier will reach 1, by the secant; or NaN. A step past that could land
 * unnoticed on the stable cycle that branches off there. */
static double foresee_crossing(const RfPeriodicPoint *from, const RfPeriodicPoint *to) {
  double now = creal(to->leading), rise = now - creal(from->leading);
  return cimag(to->leading) == 0 && now > 0 && rise > 0
             ? to->value + (to->value - from->value) * (1 - now) / rise
             : NAN;
}

static void follow(Search *self, const RfPeriodicPoint *first, double way, GArray *points) {
  const RfCurve *curve = self->curve;
  RfPeriodicPoint point = *first, next;
  double step = LONGEST_STEP * self->range / first->period,
         edge = way > 0 ? curve->high : curve->low;
  double shortest = MAX(SHORTEST_STEP * self->range, 4 * DBL_EPSILON * fabs(first->value));
  double crossing = NAN;
  for (int count = 0, streak = 0; count < MOST_STEPS; count++) {
    if (point.value == edge || g_cancellable_is_cancelled(curve->cancellable))
      return;
    if (step < shortest) {
      name_the_end(self, first, &point, way);
      return;
    }
    if (!solve_at(self, &point, CLAMP(point.value + way * step, curve->low, curve->high), &next) ||
        !can_step(self, &point, &next) || way * (next.value - crossing) > 0) {
      step /= 2;
      streak = 0;
      continue;
    }
    if (1 - creal(point.leading) > CLEAR_OF_ONE)
      crossing = foresee_crossing(&point, &next);
    point = next;
    g_array_append_val(points, point);
    streak++;
    step = MIN(step * (streak > 2 ? 2 : 1), LONGEST_STEP * self->range);
  }
  self->curve->gaps |= RF_GAP_BRANCH_LOST;
}

static gboolean is_known(Search *self, const RfPeriodicPoint *seed) {
  for (guint i = 0; i < self->stretches->len; i++) {
    const GArray *stretch = self->stretches->pdata[i];
    const RfPeriodicPoint *points = &g_array_index(stretch, RfPeriodicPoint, 0), *nearest = points;
    gboolean below = FALSE, above = FALSE;
    for (guint k = 0; k < stretch->len && points->period == seed->period; k++) {
      below |= points[k].value <= seed->value;
      above |= points[k].value >= seed->value;
      if (fabs(points[k].value - seed->value) < fabs(nearest->value - seed->value))
        nearest = &points[k];
    }
    RfPeriodicPoint there;
    if (below && above && solve_at(self, nearest, seed->value, &there) &&
        rf_periodic_point_distance(&self->family, seed, &there) < SAME_CYCLE)
      return TRUE;
  }
  return FALSE;
}

static void follow_waiting(Search *self) {
  while (self->waiting->len > 0 && !g_cancellable_is_cancelled(self->curve->cancellable)) {
    RfPeriodicPoint seed = g_array_index(self->waiting, RfPeriodicPoint, 0);
    g_array_remove_index(self->waiting, 0);
    if (seed.value < self->curve->low || seed.value > self->curve->high || is_known(self, &seed))
      continue;
    if (self->stretches->len == MOST_STRETCHES) {
      self->curve->gaps |= RF_GAP_LONG_CYCLES;
      continue;
    }
    GArray *points = g_array_append_vals(g_array_new(FALSE, FALSE, sizeof seed), &seed, 1);
    g_ptr_array_add(self->stretches, points);
    follow(self, &seed, -1, points);
    follow(self, &seed, 1, points);
  }
}

static void leave_fixed_points(Search *self) {
  const RfCurve *curve = self->curve;
  int n = curve->model->n_states;
  for (guint i = 0; i < curve->events->len; i++) {
    const RfEvent *event = &g_array_index(curve->events, RfEvent, i);
    RfPeriodicPoint point = {event->value, 1};
    for (int k = 0; k < RF_MOST_COMPONENTS; k++)
      point.components[k] = event->state[k % n];
    rf_vector_copy(n, point.low, event->state);
    rf_vector_copy(n, point.high, event->state);
    for (int way = -1; way <= 1 && event->kind == RF_EVENT_PERIOD_DOUBLING; way += 2)
      seek_successor(self, &point, way);
  }
}

static gboolean are_joined(RfCurve *curve, const RfEvent *a, const RfEvent *b) {
  const RfModel *model = curve->model;
  double changes[RF_MAX_STATES], moved = 0, apart = 0;
  curve->values[curve->parameter] = a->value;
  g_autoptr(RfEvaluator) rates = rf_evaluator_new(model->rates, curve->values);
  for (int slot = 0; slot < model->n_slots; slot++)
    for (int i = 0; i < model->n_states; i++)
      rates->inputs[rf_model_input(model, slot, i)] =
          a->state[i] + G_LN2 * (b->state[i] - a->state[i]);
  rf_evaluator_run(rates, changes);
  for (int i = 0; i < model->n_states; i++) {
    moved += fabs(changes[i]) / curve->typical[i];
    apart += fabs(a->state[i] - b->state[i]) / curve->typical[i];
  }
  return moved < STAYS * apart;
}

/* Where a linear piece has the multiplier 1, all its states up to the border are fixed. No second
 * branch crosses the first there: it is a border collision. */
static void name_collisions(RfCurve *curve) {
  RfEvent *events = (gpointer)curve->events->data;
  for (guint i = 0; i < curve->events->len; i++)
    for (guint k = 0; k < curve->events->len; k++)
      if ((events[i].kind == RF_EVENT_TRANSCRITICAL || events[i].kind == RF_EVENT_PITCHFORK) &&
          events[k].kind == RF_EVENT_BOUNDARY &&
          fabs(events[i].value - events[k].value) <= PAST_A_LEAP * (curve->high - curve->low) &&
          are_joined(curve, &events[i], &events[k]))
        events[i].kind = RF_EVENT_BOUNDARY;
}

void rf_curve_add_cycle_events(RfCurve *curve, const double *start) {
  g_autoptr(GPtrArray) stretches = g_ptr_array_new_with_free_func((GDestroyNotify)g_array_unref);
  g_autoptr(GArray) waiting = g_array_new(FALSE, FALSE, sizeof(RfPeriodicPoint));
  name_collisions(curve);
  curve->values[curve->parameter] = curve->low + (curve->high - curve->low) * G_LN2;
  g_autoptr(RfTotals) totals = rf_totals_find(curve->model, curve->values);
  g_autoptr(RfTotals) solved =
      totals ? rf_totals_solved(totals, totals->n, NULL, curve->typical) : NULL;
  Search self = {curve,
                 {curve->model, .parameter = curve->parameter, .start = start,
                  .typical = curve->typical, .totals = solved},
                 curve->high - curve->low,
                 stretches,
                 waiting};
  rf_vector_copy(curve->model->n_parameters, self.family.values, curve->values);
  leave_fixed_points(&self);
  follow_waiting(&self);
  /* No round values: those are often special cases. */
  for (int i = 0; i < SEED_VALUES && !g_cancellable_is_cancelled(curve->cancellable); i++) {
    seek(&self, curve->low + self.range * (i + G_LN2) / SEED_VALUES, NULL);
    follow_waiting(&self);
  }
}
