/* Collocation at the five Radau points, for stiff stretches: L-stable, of order 9 at the ends of
 * a step, with a polynomial of degree 5 between them. Delays shorter than the step are part of the
 * Newton iteration. The error is the polynomial's defect between the nodes, damped as the equation
 * would damp it.
 *
 * E. Hairer and G. Wanner, Solving Ordinary Differential Equations II, 2nd ed. (1996), IV.5, IV.8.
 * N. Guglielmi and E. Hairer, Computing 67 (2001) 1–12. */
#include "solve/growth.h"
#include "solve/linear.h"
#include "solve/piecewise.h"
#include "solve/polynomial.h"

enum { STAGES = 5, NODES = STAGES + 1, MOST_ITERATIONS = 12, FRESH_ITERATIONS = 3 };
G_STATIC_ASSERT((int)NODES == (int)RF_DELAY_COEFFICIENTS);

/* The difference for a derivative is the first share of the variable's size: about the root of the
 * rounding error. That size is at least the second share of its peak. */
#define NUDGE 1e-8
#define LEAST_SIZE 1e-6
/* The most that a step times a growing root may be. The method then follows that root to 1e-4. */
#define LONGEST_GROWTH 3

static const double nodes[NODES] = {
    0, 0.05710419611451768, 0.2768430136381238, 0.5835904323689168, 0.8602401356562195, 1};

typedef struct {
  RfSystem *system;
  double slopes[NODES][NODES]; /* [i][j]: of the j-th Lagrange polynomial at node i */
  double *rises;               /* [stage][state], from the step's start */
  double *update, *matrix, *jacobian;
} Newton;

static void set_polynomial(const Newton *self) {
  RfSystem *system = self->system;
  for (int i = 0; i < system->n; i++) {
    double *c = &system->step->coefficients[i * NODES];
    c[0] = 0;
    for (int stage = 0; stage < STAGES; stage++)
      c[1 + stage] = self->rises[stage * system->n + i];
    system->next[i] = system->now[i] + c[STAGES];
    rf_polynomial_through(nodes, c, NODES);
    c[0] = system->now[i];
  }
}

/* The rates on the polynomial, and its defect there times the step. */
static void measure_defect(RfSystem *system, double fraction, double *rates, double *defect) {
  double point[RF_MAX_STATES];
  rf_system_point(system, fraction, point);
  rf_system_rates(system, fraction, point, rates);
  for (int i = 0; i < system->n; i++)
    defect[i] = system->step->length * rates[i] -
                rf_polynomial_slope(&system->step->coefficients[i * NODES], NODES, fraction);
}

/* The step times the Jacobian by one slot, where `rates` were just computed. Differences will do:
 * it steers the iteration but has no part in what that converges to. */
static void differentiate(const Newton *self, int slot, double fraction, const double *rates) {
  RfSystem *system = self->system;
  int n = system->n;
  for (int j = 0; j < n; j++) {
    double *input = &system->slots[slot * n + j], kept = *input, moved[RF_MAX_STATES];
    gboolean logarithmic = system->logarithmic[j];
    double size =
        logarithmic ? MAX(1, fabs(kept) / 100) : MAX(fabs(kept), LEAST_SIZE * system->peak[j]);
    if (!logarithmic && kept > 0 && rf_model_is_population(system->model, j))
      size = MAX(kept, RF_TROUGH * system->peak[j]); /* a root of it bends on its own scale */
    *input += NUDGE * (size > 0 ? size : 1);
    double shift = *input - kept;
    rf_system_rates_of_slots(system, fraction, moved);
    *input = kept;
    for (int i = 0; i < n; i++)
      self->jacobian[i * n + j] = system->step->length * (moved[i] - rates[i]) / shift;
  }
}

static void fill_rows(const Newton *self, int stage, const double *rates) {
  RfSystem *system = self->system;
  int n = system->n, size = STAGES * n;
  double *rows = &self->matrix[stage * n * size];
  for (int i = 0; i < n; i++)
    for (int column = 0; column < size; column++)
      rows[i * size + column] = column % n == i ? self->slopes[1 + stage][1 + column / n] : 0;
  for (int slot = 0; slot < system->model->n_slots; slot++) {
    double when = nodes[1 + stage] - system->delays[slot] / system->step->length;
    if (when <= 0)
      continue;
    differentiate(self, slot, nodes[1 + stage], rates);
    for (int other = 0; other < STAGES; other++) {
      double weight = rf_polynomial_lagrange(nodes, NODES, 1 + other, when);
      for (int i = 0; i < n * n; i++)
        rows[(i / n) * size + other * n + i % n] -= weight * self->jacobian[i];
    }
  }
}

/* The variables that are at 0 and that nothing in this iteration moves. Pivoting must not leak
 * rounding into them, from which an absent species or disease would invade. */
static guint64 find_dormant(const Newton *self) {
  const RfSystem *system = self->system;
  int n = system->n, size = STAGES * n;
  guint64 dormant = 0;
  for (int i = 0; i < n; i++)
    dormant |= (guint64)(!system->logarithmic[i] && system->now[i] == 0) << i;
  for (guint64 before = 0; dormant != before;) {
    before = dormant;
    for (int row = 0; row < size; row++) {
      if (!rf_has_bit(dormant, row % n))
        continue;
      gboolean moved = self->update[row] != 0 || self->rises[row] != 0;
      for (int column = 0; column < size && !moved; column++)
        moved = self->matrix[row * size + column] != 0 && !rf_has_bit(dormant, column % n);
      dormant &= ~((guint64)moved << (row % n));
    }
  }
  return dormant;
}

/* Divides each equation by the size of its variable, so that the pivots do not depend on units. */
static void equilibrate(const RfSystem *system, int size, double *matrix, double *vector) {
  for (int row = 0; row < size; row++) {
    int i = row % system->n;
    double unit = system->now[i] > 0 && rf_model_is_population(system->model, i) ? system->now[i]
                                                                                 : system->peak[i];
    if (system->logarithmic[i] || unit < sqrt(DBL_MIN))
      continue;
    vector[row] /= unit;
    for (int column = 0; matrix && column < size; column++)
      matrix[row * size + column] /= unit;
  }
}

static gboolean converge(const Newton *self) {
  RfSystem *system = self->system;
  int n = system->n, size = STAGES * n;
  size_t pivots[STAGES * RF_MAX_STATES];
  guint64 dormant = 0;
  for (int iteration = 0; iteration < MOST_ITERATIONS; iteration++) {
    for (int stage = 0; stage < STAGES; stage++) {
      measure_defect(system, nodes[1 + stage], system->next_rate, &self->update[stage * n]);
      if (iteration < FRESH_ITERATIONS)
        fill_rows(self, stage, system->next_rate);
    }
    if (iteration < FRESH_ITERATIONS)
      dormant = find_dormant(self);
    for (int i = 0; i < size; i++)
      dormant &= ~((guint64)(self->update[i] != 0) << (i % n));
    equilibrate(system, size, iteration < FRESH_ITERATIONS ? self->matrix : NULL, self->update);
    if (iteration < FRESH_ITERATIONS && !rf_linear_factor_small(size, self->matrix, pivots))
      return FALSE;
    rf_linear_solve_small(size, self->matrix, pivots, self->update);
    for (int i = 0; i < size; i++) {
      if (rf_has_bit(dormant, i % n))
        self->update[i] = 0;
      self->rises[i] += self->update[i];
    }
    set_polynomial(self);
    double change = 0;
    for (int stage = 0; stage < STAGES; stage++)
      change = fmax(change, rf_system_error(system, &self->update[stage * n]));
    if (change <= 0.03 || isinf(change))
      return isfinite(change);
  }
  return FALSE;
}

static double estimate_error(const Newton *self, double fraction) {
  const double reach = 0.2; /* the part of the step over which a defect keeps its sign */
  RfSystem *system = self->system;
  int n = system->n;
  double rates[RF_MAX_STATES], errors[RF_MAX_STATES];
  measure_defect(system, fraction, rates, errors);
  for (int i = 0; i < n * n; i++)
    self->matrix[i] = i / n == i % n ? 1 / reach : 0;
  for (int slot = 0; slot < system->model->n_slots; slot++) {
    if (system->delays[slot] < reach * system->step->length) {
      differentiate(self, slot, fraction, rates);
      for (int i = 0; i < n * n; i++)
        self->matrix[i] -= self->jacobian[i];
    }
  }
  equilibrate(system, n, self->matrix, errors);
  if (!rf_linear_solve_once(n, self->matrix, errors))
    return INFINITY;
  for (int i = 0; i < n; i++)
    errors[i] = system->now[i] == 0 && system->next[i] == 0 && rates[i] == 0 ? 0 : errors[i];
  return rf_system_error(system, errors);
}

/* What stands for the error where disturbances grow at the step's end. None grows in a variable
 * that stays at 0. */
static double growth_as_error(const Newton *self) {
  RfSystem *system = self->system;
  int n = system->n, n_slots = system->model->n_slots;
  double rates[RF_MAX_STATES], delays[1 + RF_MAX_DELAYS];
  gboolean absent[RF_MAX_STATES] = {0};
  g_autofree double *jacobians = g_new(double, (gsize)n_slots *n *n);
  rf_system_rates(system, 1, system->next, rates);
  for (int i = 0; i < n; i++)
    absent[i] = !system->logarithmic[i] && system->now[i] == 0 && system->next[i] == 0;
  for (int slot = 0; slot < n_slots; slot++) {
    delays[slot] = system->delays[slot] / system->step->length;
    differentiate(self, slot, 1, rates);
    for (int i = 0; i < n * n; i++)
      jacobians[slot * n * n + i] = absent[i / n] || absent[i % n] ? 0 : self->jacobian[i];
  }
  return pow(rf_fastest_growing_root(n, n_slots, delays, jacobians) / LONGEST_GROWTH, STAGES);
}

double rf_radau_attempt(RfSystem *system) {
  int size = STAGES * system->n;
  g_autofree double *room = g_new0(double, 2 * size + size * size + system->n * system->n);
  Newton newton = {system, .rises = room, .update = room + size, .matrix = room + 2 * size,
                   .jacobian = room + (2 + size) * size};
  for (int j = 0; j < NODES; j++) {
    double basis[NODES] = {0};
    basis[j] = 1;
    rf_polynomial_through(nodes, basis, NODES);
    for (int i = 0; i < NODES; i++)
      newton.slopes[i][j] = rf_polynomial_slope(basis, NODES, nodes[i]);
  }
  set_polynomial(&newton);
  if (!converge(&newton))
    return 300; /* cuts the step to about a third */
  double error = fmax(estimate_error(&newton, 0.15), estimate_error(&newton, 0.72));
  return error <= 1 ? fmax(error, growth_as_error(&newton)) : error;
}
