/* A point of period p solves F^p(u) = u, by Newton's method with the product of the exact Jacobians
 * along the cycle. A conserved total gives that product a multiplier 1, which is replaced by 0
 * (Wielandt's deflation), so that the total keeps its level and has no say in stability. */
#include "analysis/maps/periodic-point.h"

#include "analysis/stability/matrix.h"
#include "base/vector.h"
#include "model/values.h"
#include "solve/iterator.h"
#include "solve/linear.h"

#include <math.h>

enum {
  MOST_ITERATIONS = 24,
  SETTLING = 1000, /* periods before a run is compared with its past */
  MOST_TRIALS = 4, /* of periods that it nearly has */
  KEPT = RF_LONGEST_PERIOD + 1,
};

/* Shares of each variable's size: the miss after one period at which Newton's method has converged;
 * the miss of a run at which it is worth trying; and the push that takes a run off a cycle. */
#define CONVERGED 1e-13
#define NEARLY 5e-2
#define PUSH 1e-3
/* A run that repeats to this share has settled, even if on nothing that attracts. */
#define REPEATS 1e-12
/* Of a variable's typical size or peak: below this it is absent. */
#define ABSENT 1e-12

typedef struct {
  RfMapFamily *family;
  RfIterator *iterator;
  RfEvaluator *jacobian;
  int n, size;
  double *tangents, *row; /* [component][component], and the newest generation's rows */
  double *path;           /* [generation][state] */
} Lap;

static gboolean set_value(RfMapFamily *family, double value) {
  family->values[family->parameter] = value;
  return rf_values_check(family->model, family->values, NULL);
}

static void place(RfIterator *iterator, const double *components) {
  for (int lag = 0; lag < iterator->depth; lag++)
    for (int i = 0; i < iterator->n; i++)
      rf_iterator_set(iterator, lag, i, components[lag * iterator->n + i]);
}

static void carry_tangents(Lap *self) {
  int n = self->n, size = self->size, n_slots = self->family->model->n_slots;
  double *slopes = g_newa(double, n_slots *n *n);
  rf_iterator_load(self->iterator, self->jacobian);
  rf_evaluator_run(self->jacobian, slopes);
  for (int i = 0; i < n * size; i++)
    self->row[i] = 0;
  for (int k = 0; k < n_slots * n * n; k++) {
    const double *source = &self->tangents[(self->iterator->lags[k / n / n] * n + k % n) * size];
    for (int column = 0; column < size && slopes[k] != 0; column++)
      self->row[k / n % n * size + column] += slopes[k] * source[column];
  }
  for (int i = size * size; i-- > 0;)
    self->tangents[i] = i < n * size ? self->row[i] : self->tangents[i - n * size];
}

/* Goes once around, and writes by how much it misses its beginning. */
static gboolean go_around(Lap *self, RfPeriodicPoint *point, double *miss) {
  int n = self->n, size = self->size;
  place(self->iterator, point->components);
  for (int i = 0; i < size * size; i++)
    self->tangents[i] = i % (size + 1) == 0;
  for (int k = 0; k < point->period; k++) {
    carry_tangents(self);
    if (!rf_iterator_step(self->iterator))
      return FALSE;
    const double *state = rf_iterator_state(self->iterator, 0);
    for (int i = 0; i < n; i++) {
      /* The Jacobian has then underflowed too. */
      if (state[i] == 0 && k + 1 < point->period && rf_iterator_is_faint(self->iterator, 0, i))
        return FALSE;
      if (k == 0 || state[0] >= point->high[0])
        point->summit[i] = state[i];
      self->path[k * n + i] = state[i];
      point->low[i] = k ? MIN(point->low[i], state[i]) : state[i];
      point->high[i] = k ? MAX(point->high[i], state[i]) : state[i];
    }
  }
  for (int i = 0; i < size; i++)
    miss[i] = rf_iterator_state(self->iterator, i / n)[i % n] - point->components[i];
  const RfTotals *totals = self->family->totals;
  for (int k = 0; totals && k < totals->count; k++) {
    miss[totals->pivots[k]] -= rf_totals_level(totals, k, point->components) -
                               rf_totals_level(totals, k, self->family->start);
    for (int j = 0; j < n; j++)
      self->tangents[totals->pivots[k] * size + j] -= rf_totals_weights(totals, k)[j];
  }
  return TRUE;
}

static double size_of(const RfPeriodicPoint *point, int state) {
  return MAX(fabs(point->low[state]), fabs(point->high[state]));
}

static gboolean describe(Lap *self, RfPeriodicPoint *point) {
  double complex multipliers[RF_MOST_COMPONENTS];
  int n = self->n, period = point->period;
  if (!rf_matrix_eigenvalues(self->size, self->tangents, multipliers))
    return FALSE;
  point->leading = 0;
  for (int i = 0; i < self->size; i++)
    point->leading = cabs(multipliers[i]) > cabs(point->leading) ? multipliers[i] : point->leading;
  /* A cycle may shrink onto 0 in a variable that has no size there. */
  double sizes[RF_MAX_STATES] = {0};
  for (int i = 0; i < n; i++)
    sizes[i] = MAX(size_of(point, i),
                   rf_model_is_population(self->family->model, i) ? 0 : self->family->typical[i]);
  point->separation = INFINITY;
  for (int divisor = 1; divisor < period; divisor++) {
    double widest = period % divisor ? INFINITY : 0;
    for (int k = 0; k < period * n && period % divisor == 0; k++)
      widest = fmax(widest, fabs(self->path[k] - self->path[(k + divisor * n) % (period * n)]) /
                                sizes[k % n]);
    if (widest < point->separation) {
      point->separation = widest;
      point->divisor = divisor;
    }
  }
  return TRUE;
}

static gboolean converge(Lap *self, RfPeriodicPoint *point) {
  const RfMapFamily *family = self->family;
  int n = self->n, size = self->size;
  for (int iteration = 0; iteration < MOST_ITERATIONS; iteration++) {
    double step[RF_MOST_COMPONENTS];
    gboolean close = TRUE;
    if (!go_around(self, point, step))
      return FALSE;
    for (int i = 0; i < size; i++)
      close &= fabs(step[i]) <= CONVERGED * point->period * size_of(point, i % n);
    if (close)
      return describe(self, point);
    for (int i = 0; i < size * size; i++)
      self->tangents[i] = (i % (size + 1) == 0) - self->tangents[i];
    if (rf_linear_solve_once(size, self->tangents, step) == 0)
      return FALSE;
    for (int i = 0; i < size; i++) {
      double *component = &point->components[i];
      *component += step[i];
      if (fabs(*component) < ABSENT * MAX(size_of(point, i % n), family->typical[i % n]))
        *component = 0;
    }
  }
  return FALSE;
}

gboolean rf_periodic_point_solve(RfMapFamily *family, RfPeriodicPoint *point) {
  const RfModel *model = family->model;
  if (!set_value(family, point->value))
    return FALSE;
  g_autoptr(RfIterator) iterator = rf_iterator_new(model, family->values, family->start);
  int n = model->n_states, size = n * iterator->depth;
  if (size > RF_MOST_COMPONENTS)
    return FALSE;
  g_autoptr(RfEvaluator) jacobian = rf_evaluator_new(model->next_jacobian, family->values);
  g_autofree double *room = g_new0(double, (size + n) * size + point->period * n);
  Lap lap = {family, iterator, jacobian,           n,
             size,   room,     room + size * size, room + (size + n) * size};
  return converge(&lap, point);
}

gboolean rf_periodic_point_reduce(RfMapFamily *family, RfPeriodicPoint *point) {
  do {
    point->period = point->divisor;
    if (!rf_periodic_point_solve(family, point))
      return FALSE;
  } while (point->separation < RF_MERGED);
  return TRUE;
}

/* Runs on, and keeps the last generations with the newest first. What has faded becomes 0. */
static gboolean settle(RfIterator *iterator, int generations, double *last, double *sizes,
                       gboolean *rising) {
  int n = iterator->n;
  double peaks[RF_MAX_STATES] = {0}, halfway[RF_MAX_STATES] = {0};
  for (int left = generations + KEPT; left-- > 0;) {
    const double *state = rf_iterator_state(iterator, 0);
    for (int i = 0; i < n; i++)
      peaks[i] = MAX(peaks[i], fabs(state[i]));
    if (!rf_iterator_step(iterator))
      return FALSE;
    if (left == generations / 2)
      rf_vector_copy(n, halfway, peaks);
    if (left < KEPT)
      rf_vector_copy(n, &last[left * n], rf_iterator_state(iterator, 0));
  }
  for (int k = 0; k < KEPT * n; k++)
    sizes[k % n] = MAX(sizes[k % n], fabs(last[k]));
  for (int i = 0; i < n; i++) {
    *rising |= sizes[i] > halfway[i] && sizes[i] >= peaks[i];
    for (int lag = 0; lag < iterator->depth && sizes[i] <= ABSENT * peaks[i]; lag++)
      rf_iterator_set(iterator, lag, i, 0);
    /* One that is still falling has no say in the period. */
    sizes[i] = MAX(sizes[i], NEARLY * NEARLY * peaks[i]);
  }
  return TRUE;
}

RfSeeking rf_periodic_point_seek(RfMapFamily *family, double value, const RfPeriodicPoint *beside,
                                 RfPeriodicPoint *found) {
  if (!set_value(family, value))
    return RF_SEEK_NOTHING;
  g_autoptr(RfIterator) iterator = rf_iterator_new(family->model, family->values, family->start);
  int n = iterator->n, size = n * iterator->depth;
  double last[KEPT * RF_MAX_STATES], sizes[RF_MAX_STATES] = {0};
  if (beside && size <= RF_MOST_COMPONENTS) {
    place(iterator, beside->components);
    /* Each variable in another way, so that no symmetry survives. */
    for (int i = 0; i < n; i++)
      rf_iterator_state(iterator, 0)[i] +=
          PUSH / beside->period / (i + 1) *
          (size_of(beside, i) > 0 ? size_of(beside, i) : family->typical[i]);
  }
  gboolean rising = FALSE;
  if (!settle(iterator, SETTLING * (beside ? beside->period : 1), last, sizes, &rising))
    return RF_SEEK_NOTHING;
  for (int period = 1, trials = 0;
       period < KEPT && trials < MOST_TRIALS && size <= RF_MOST_COMPONENTS; period++) {
    gboolean nearly = TRUE;
    for (int i = 0; i < n; i++)
      nearly &= fabs(last[i] - last[period * n + i]) <= NEARLY * sizes[i];
    if (!nearly)
      continue;
    gboolean repeats = TRUE;
    for (int i = 0; i < n; i++)
      repeats &= fabs(last[i] - last[period * n + i]) <= REPEATS * sizes[i];
    /* The doublings of a period that has been tried are worth trying whatever their number. */
    trials += (period & (period - 1)) != 0;
    *found = (RfPeriodicPoint){value, period};
    for (int i = 0; i < size; i++)
      found->components[i] = rf_iterator_state(iterator, i / n)[i % n];
    if (rf_periodic_point_solve(family, found) &&
        (found->separation >= RF_MERGED || rf_periodic_point_reduce(family, found)) &&
        cabs(found->leading) < 1)
      return RF_SEEK_FOUND;
    if (repeats)
      return RF_SEEK_NOTHING;
  }
  return rising ? RF_SEEK_NOTHING : RF_SEEK_RESTLESS;
}

double rf_periodic_point_distance(const RfMapFamily *family, const RfPeriodicPoint *a,
                                  const RfPeriodicPoint *b) {
  double distance = 0;
  for (int i = 0; i < family->model->n_states; i++) {
    /* A population that is entering or leaving has no size of its own. */
    double size = MAX(size_of(a, i), size_of(b, i)) + PUSH * family->typical[i];
    distance = fmax(distance, (fabs(a->low[i] - b->low[i]) + fabs(a->high[i] - b->high[i])) / size);
  }
  return distance;
}
