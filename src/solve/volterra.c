/* One step of continuous collocation of degree 7, at the Gauss–Lobatto points, by Newton's method.
 * A delay shorter than the step reads the step's own polynomial, and is part of Newton's matrix, so
 * that it does not limit the step.
 *
 * H. Brunner, Collocation Methods for Volterra Integral and Related Functional Differential
 * Equations (2004), chapter 6. */
#include "solve/volterra.h"

#include "solve/linear.h"
#include "solve/methods.h"
#include "solve/polynomial.h"

enum { NODES = RF_MEMORY_NODES, LAST = NODES - 1, MOST_ITERATIONS = 12 };

/* Of the allowed error: a change that ends Newton's method, and what may be left to later ones. */
#define LAST_CHANGE 0.1
#define LEFT_OVER 0.01
/* The matrix is kept while each change is at most this share of the one before, and after a first
 * change of at most this share of the state. */
#define CONTRACTS 0.15
/* Of a variable's change over the step: the most that may be in doubt when it is extrapolated. */
#define TRUSTED 0.5
/* The most that a change of the states moves the estimate of the error, as a share of itself. */
#define ROUGHNESS 0.2

RfVolterra *rf_volterra_new(RfTrajectory *trajectory, const double *values, RfArguments ghf,
                            double tolerance) {
  int n = trajectory->model->n_states, slots = trajectory->model->n_slots;
  RfVolterra *self = g_new0(RfVolterra, 1);
  self->n = n;
  self->tolerance = tolerance;
  self->trajectory = trajectory;
  self->step = rf_trajectory_new_segment(trajectory);
  self->step->length = 1;
  self->weights = g_new0(RfStepWeights, n);
  self->delayed = g_new0(double, NODES *slots *n);
  self->overlaps = g_new(RfNodeWeights, slots);
  self->matrix = g_new(double, LAST *LAST *n *n);
  self->jacobian = g_new(double, LAST *slots *n *n);
  self->points = (RfFieldPoints){.states = &self->states[1], .delayed = &self->delayed[slots * n]};
  for (int k = 0; k < n; k++) {
    RfStepWeights *weights = &self->weights[k];
    weights->alpha = ghf[k][RF_GHF_ALPHA];
    weights->beta = ghf[k][RF_GHF_BETA];
    weights->kappa = ghf[k][RF_GHF_KAPPA];
    while (weights->like < k && !rf_arguments_are_alike(ghf[weights->like], ghf[k]))
      weights->like++;
    if (weights->like == k)
      rf_memory_integrate_kernel(weights->beta, weights->kernel);
  }
  rf_echoes_init(&self->echoes, trajectory, values);
  rf_field_init(&self->field, trajectory, self->step, values, ghf, self->echoes.delays);
  rf_volterra_look_back(self, FALSE);
  return self;
}

void rf_volterra_free(RfVolterra *self) {
  rf_field_clear(&self->field);
  rf_echoes_clear(&self->echoes);
  rf_memory_free(self->memory);
  g_free(self->step);
  g_free(self->weights);
  g_free(self->delayed);
  g_free(self->overlaps);
  g_free(self->matrix);
  g_free(self->jacobian);
  g_free(self);
}

static int count_slots(const RfVolterra *self) {
  return self->trajectory->model->n_slots;
}

static double *delayed_at(const RfVolterra *self, int node) {
  return &self->delayed[node * count_slots(self) * self->n];
}

static const RfStepWeights *weights_of(const RfVolterra *self, int state) {
  return &self->weights[self->weights[state].like];
}

/* Points the field at the node's delayed values, and returns its time. */
static double visit(RfVolterra *self, int node) {
  self->field.delayed = delayed_at(self, node);
  return self->step->start + rf_memory_nodes[node] * self->step->length;
}

void rf_volterra_look_back(RfVolterra *self, gboolean before_echo) {
  self->step->start = self->trajectory->end;
  rf_echoes_read(&self->echoes, 0, before_echo, delayed_at(self, 0));
  visit(self, 0);
  for (int slot = 0; self->field.switches && slot < count_slots(self); slot++)
    self->field.switches->early[slot] = self->echoes.early[slot];
}

static void weigh(RfStepWeights *self, double h) {
  double share = self->alpha * pow(h, self->beta);
  for (int j = 0; j < NODES; j++)
    self->growth[j] = self->kappa > 0 ? exp(self->kappa * h * rf_memory_nodes[j]) : 1;
  for (int i = 1; i < NODES; i++) {
    double row = share / self->growth[i];
    for (int j = 0; j < NODES; j++)
      self->coupling[i][j] = row * self->kernel[i][j] * self->growth[j];
    self->coupling[i][i] += 1 - self->alpha;
  }
}

static void read_delays(RfVolterra *self, gboolean to_echo) {
  double h = self->step->length;
  for (int j = 1; j < NODES && isfinite(self->echoes.shortest); j++)
    rf_echoes_read(&self->echoes, rf_memory_nodes[j] * h, to_echo && j == LAST,
                   delayed_at(self, j));
  for (int slot = 1; slot < count_slots(self); slot++) {
    double delay = self->echoes.delays[slot];
    gboolean behind =
        self->echoes.early[slot] || (to_echo && self->echoes.next->sources[slot] >= 0);
    self->first_overlap[slot] = NODES;
    for (int j = LAST; delay > 0 && !behind && rf_memory_nodes[j] * h > delay; j--) {
      self->first_overlap[slot] = j;
      for (int m = 0; m < NODES; m++)
        self->overlaps[slot][j][m] =
            rf_polynomial_lagrange(rf_memory_nodes, NODES, m, rf_memory_nodes[j] - delay / h);
    }
  }
}

static void prepare(RfVolterra *self, double length, const double *guess) {
  self->step->start = self->trajectory->end;
  self->step->length = length;
  for (int j = 1; j < NODES; j++)
    self->points.times[j - 1] = visit(self, j);
  rf_memory_choose_step(self->memory, length);
  for (int k = 0; k < self->n; k++) {
    double sums[NODES], terms = rf_memory_recall(self->memory, k, sums);
    if (self->weights[k].like == k)
      weigh(&self->weights[k], length);
    for (int i = 1; i < NODES; i++) {
      self->past[i][k] = sums[i] / weights_of(self, k)->growth[i];
      self->states[i][k] = guess[k];
    }
    double size = MAX(fabs(guess[k]), terms);
    self->scales[k] = size > 0 ? MAX(size, DBL_MIN / DBL_EPSILON) : 1;
    self->noise[k] = 16 * DBL_EPSILON * self->scales[k];
  }
}

/* Continues the last step's polynomials as the guess, for each variable whose highest term stays
 * small there beside its change. Returns whether there was one. */
static gboolean extrapolate(RfVolterra *self) {
  const RfTrajectory *trajectory = self->trajectory;
  gboolean any = FALSE;
  if (trajectory->n_steps == 0)
    return FALSE;
  const RfSegment *last = rf_trajectory_segment(trajectory, trajectory->segments->len - 1);
  double reach = self->step->length / last->length, square = (0.5 + reach) * (0.5 + reach);
  for (int k = 0; k < self->n; k++) {
    const double *c = &last->coefficients[k * NODES];
    double end = rf_polynomial_value(c, NODES, 1), changes[NODES], largest = 0;
    for (int j = 1; j < NODES; j++) {
      changes[j] = rf_polynomial_value(c, NODES, 1 + reach * rf_memory_nodes[j]) - end;
      largest = MAX(largest, fabs(changes[j]));
    }
    double doubt = fabs(c[LAST]) * (0.5 + reach) * square * square * square;
    if (!(doubt < TRUSTED * largest) || self->field.absent[k])
      continue;
    for (int j = 1; j < NODES; j++)
      self->states[j][k] += changes[j];
    any = TRUE;
  }
  return any;
}

static void evaluate(RfVolterra *self) {
  int n = self->n;
  for (int slot = 1; slot < count_slots(self); slot++) {
    for (int j = self->first_overlap[slot]; j < NODES; j++) {
      for (int k = 0; k < n; k++) {
        double change = 0;
        for (int m = 1; m < NODES; m++)
          change += self->overlaps[slot][j][m] * (self->states[m][k] - self->states[0][k]);
        delayed_at(self, j)[slot * n + k] = self->states[0][k] + change;
      }
    }
  }
  rf_field_all_rates(&self->field, &self->points, &self->rates[1]);
}

/* Enters how the rates at node j depend on the states at node m: by `share` of these slopes. */
static void add_slopes(RfVolterra *self, const double *slopes, int j, int m, double share) {
  int n = self->n, size = LAST * n;
  for (int a = 0; a < n; a++) {
    const RfStepWeights *weights = weights_of(self, a);
    double row = share / self->scales[a];
    for (int b = 0; b < n; b++) {
      double entry = slopes[a * n + b] * self->scales[b] * row;
      double *column = &self->matrix[a * size + (m - 1) * n + b];
      for (int i = 1; i < NODES && entry != 0; i++)
        column[(i - 1) * n * size] -= weights->coupling[i][j] * entry;
    }
  }
}

/* Rows and columns are scaled, so that a tiny population keeps its digits beside a large one. */
static gboolean factor_matrix(RfVolterra *self, size_t *pivots) {
  int n = self->n, size = LAST * n;
  memset(self->matrix, 0, sizeof(double) * size * size);
  for (int i = 0; i < size; i++)
    self->matrix[i * size + i] = 1;
  rf_field_all_jacobians(&self->field, &self->points, self->jacobian);
  for (int j = 1; j < NODES; j++) {
    const double *jacobian = &self->jacobian[(j - 1) * count_slots(self) * n * n];
    add_slopes(self, jacobian, j, j, 1);
    for (int slot = 1; slot < count_slots(self); slot++)
      for (int m = 1; m < NODES && j >= self->first_overlap[slot]; m++)
        add_slopes(self, &jacobian[slot * n * n], j, m, self->overlaps[slot][j][m]);
  }
  return rf_linear_factor_small(size, self->matrix, pivots) != 0;
}

double rf_volterra_allowed_error(const RfVolterra *self, int state) {
  double size = MAX(fabs(self->states[0][state]), fabs(self->states[LAST][state]));
  return self->tolerance * size + self->noise[state];
}

static inline double residual(const RfVolterra *self, int node, int state) {
  const double *coupling = weights_of(self, state)->coupling[node];
  double value = self->past[node][state];
#pragma GCC unroll 8
  for (int j = 0; j < NODES; j++)
    value += coupling[j] * self->rates[j][state];
  return value - self->states[node][state];
}

/* A long step magnifies what is left in the states as their rates enter the memory, and a shorter
 * step after it would find the two at odds. */
static gboolean agrees_with_memory(const RfVolterra *self) {
  for (int k = 0; k < self->n; k++)
    if (fabs(residual(self, LAST, k)) > LAST_CHANGE * rf_volterra_allowed_error(self, k))
      return FALSE;
  return TRUE;
}

/* One iteration. Returns the largest change, as a multiple of the allowed error. */
static double improve(RfVolterra *self, const size_t *pivots) {
  int n = self->n;
  double update[LAST * RF_MAX_STATES], change = 0;
  for (int k = 0; k < n; k++)
    for (int i = 1; i < NODES; i++)
      update[(i - 1) * n + k] = residual(self, i, k) / self->scales[k];
  rf_linear_solve_small(LAST * n, self->matrix, pivots, update);
  for (int k = 0; k < n; k++) {
    double largest = 0;
    for (int i = 1; i < NODES; i++) {
      double shift = update[(i - 1) * n + k] * self->scales[k];
      if (!isfinite(shift))
        return INFINITY;
      self->states[i][k] += shift;
      largest = MAX(largest, fabs(shift));
    }
    change = MAX(change, largest / rf_volterra_allowed_error(self, k));
  }
  return change;
}

/* Fits the step's polynomials. The error is read from their last two Chebyshev coefficients. */
static double fit(RfVolterra *self) {
  double error = 0;
  for (int k = 0; k < self->n; k++) {
    double *c = &self->step->coefficients[k * NODES];
    for (int j = 0; j < NODES; j++)
      c[j] = self->states[j][k] - self->states[0][k];
    rf_polynomial_through(rf_memory_nodes, c, NODES);
    c[0] = self->states[0][k];
    double last = fabs(c[7]) / 8192, before = fabs(c[6] + 3.5 * c[7]) / 2048;
    double own = MAX(last, before / 16) / rf_volterra_allowed_error(self, k);
    if (own > error) {
      error = own;
      self->trajectory->stop_state = k;
    }
  }
  return error;
}

/* Gives up early, with the error as it stands, if that will surely be above `useless`. */
static gboolean converge(RfVolterra *self, double useless, double *error) {
  size_t pivots[LAST * RF_MAX_STATES];
  double previous = 1 / self->tolerance, contraction = 1;
  evaluate(self);
  for (int iteration = 0; iteration < MOST_ITERATIONS; iteration++) {
    if (contraction > CONTRACTS && !factor_matrix(self, pivots))
      return FALSE;
    double change = improve(self, pivots);
    if (isinf(change))
      return FALSE;
    contraction = change / previous;
    previous = change;
    if (iteration == 1 && contraction < CONTRACTS && change > LAST_CHANGE) {
      double so_far = fit(self);
      if (so_far > useless + contraction * change * ROUGHNESS) {
        *error = so_far;
        return FALSE;
      }
    }
    evaluate(self);
    gboolean close =
        change <= LAST_CHANGE || (iteration > 0 && 2 * contraction * change <= LEFT_OVER);
    gboolean stuck = contraction > 0.5 || iteration == MOST_ITERATIONS - 1;
    if (close && (stuck || agrees_with_memory(self)))
      return TRUE;
  }
  return FALSE;
}

static RfStop find_fault(RfVolterra *self) {
  RfTrajectory *trajectory = self->trajectory;
  for (int k = 0; k < self->n; k++) {
    for (int j = 1; j < NODES; j++) {
      double value = self->states[j][k];
      gboolean negative = value < -self->noise[k] && rf_model_is_population(trajectory->model, k);
      if (negative || fabs(value) > RF_LARGEST_VALUE || !isfinite(self->rates[j][k])) {
        trajectory->stop_state = k;
        return negative                   ? RF_STOP_ZERO_WITH_MEMORY
               : isnan(self->rates[j][k]) ? RF_STOP_UNDEFINED
                                          : RF_STOP_BLOW_UP;
      }
    }
  }
  gboolean on_branch = rf_field_on_branch(&self->field, visit(self, LAST), self->states[LAST]);
  return on_branch ? RF_STOP_FINISHED : RF_STOP_ROOT_LOST;
}

RfStop rf_volterra_try(RfVolterra *self, double length, gboolean to_echo, const double *guess,
                       double useless, double *error) {
  RfStop fault = RF_STOP_STEP_COLLAPSE;
  *error = NAN;
  prepare(self, length, guess);
  read_delays(self, to_echo);
  for (int tries = 1 + extrapolate(self); tries > 0 && isnan(*error); tries--) {
    fault = converge(self, useless, error) ? find_fault(self) : RF_STOP_STEP_COLLAPSE;
    if (fault == RF_STOP_FINISHED)
      *error = fit(self);
    for (int j = 1; j < NODES && isnan(*error); j++)
      rf_vector_copy(self->n, self->states[j], guess);
  }
  return fault;
}

void rf_volterra_accept(RfVolterra *self) {
  double weighted[RF_MAX_STATES][NODES];
  for (int k = 0; k < self->n; k++)
    for (int j = 0; j < NODES; j++)
      weighted[k][j] = weights_of(self, k)->growth[j] * self->rates[j][k];
  rf_memory_advance(self->memory, weighted);
  rf_trajectory_append(self->trajectory, self->step);
  rf_vector_copy(self->n, self->states[0], self->states[LAST]);
  rf_vector_copy(self->n, self->rates[0], self->rates[LAST]);
}
