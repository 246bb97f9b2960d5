/* Newton's method on the collocation equations of a fractional step, with one vector lane for each
 * node. A delay shorter than the step reads the step's own polynomial, and is part of Newton's
 * matrix, so that it does not limit the step. This file is compiled for each set of vector
 * instructions, with COLLOCATE as its entry, and gives the same bits with each. */
#include "solve/elimination.h"
#include "solve/methods.h"
#include "solve/polynomial.h"
#include "solve/volterra.h"

enum { NODES = RF_MEMORY_NODES, LAST = NODES - 1, MOST_ITERATIONS = 12 };
G_STATIC_ASSERT((int)NODES == (int)LANES);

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
/* Of the last Chebyshev coefficient but one: what counts as error. At a singularity the terms fall
 * slowly, and for an order near 0.3 the last of them happens to vanish. */
#define SMOOTH_SHARE 0.0625
#define SINGULAR_SHARE 0.4

static inline void add_multiple(double *restrict sum, double factor, const double *restrict terms) {
  FOR_LANES(l)
    sum[l] += factor * terms[l];
}

/* Over the nodes after the first. */
static inline double largest_of(const Lanes values) {
  double largest = 0;
  for (int j = 1; j < NODES; j++)
    largest = MAX(largest, fabs(values[j]));
  return largest;
}

static void hold(RfVolterra *self, const double *guess) {
  for (int k = 0; k < self->n; k++) {
    double first = self->state[k], later = guess[k];
    FOR_LANES(l)
      self->states[k][l] = lane_numbers[l] > 0 ? later : first;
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
    Lanes changes = {0};
    for (int power = LAST; power >= 0; power--)
      FOR_LANES(l)
        changes[l] = changes[l] * (1 + reach * rf_memory_nodes[l]) + c[power];
    double end = changes[0];
    FOR_LANES(l)
      changes[l] -= end;
    double doubt = fabs(c[LAST]) * (0.5 + reach) * square * square * square;
    if (!(doubt < TRUSTED * largest_of(changes)) || self->field.absent[k])
      continue;
    add_multiple(self->states[k], 1, changes);
    any = TRUE;
  }
  return any;
}

static void read_overlap(RfVolterra *self, int slot, int state) {
  const double *states = self->states[state];
  double *delayed = self->delayed[slot * self->n + state], first = self->first_overlap[slot];
  Lanes change = {0};
  for (int m = 1; m < NODES; m++)
    add_multiple(change, states[m] - states[0], self->overlaps[slot][m]);
  FOR_LANES(l) {
    double within = states[0] + change[l], before = delayed[l];
    delayed[l] = lane_numbers[l] < first ? before : within;
  }
}

/* Runs the program of the rates or of their Jacobian. With switches, that is done node by node. */
static void run(RfVolterra *self, gboolean jacobian, Lanes *outputs) {
  const RfModel *model = self->field.model;
  const RfProgram *program = jacobian ? model->jacobian : model->rates;
  for (int j = 1; j < NODES && self->field.frozen_jacobian; j++) {
    double state[RF_MAX_STATES], time = rf_volterra_visit(self, j, state);
    (jacobian ? rf_field_jacobian : rf_field_rates)(&self->field, time, state, self->scratch);
    for (int i = 0; i < program->n_outputs; i++)
      outputs[i][j] = self->scratch[i];
  }
  if (self->field.frozen_jacobian)
    return;
  Lanes *registers = jacobian ? self->jacobian_registers : self->rate_registers;
  double start = self->step->start, length = self->step->length;
  FOR_LANES(l)
    registers[RF_INPUT_TIME][l] = start + rf_memory_nodes[l] * length;
  for (int i = 0; i < self->n; i++)
    copy_lanes(registers[rf_model_input(model, 0, i)], self->states[i]);
  for (const RfLag *lag = model->lags; lag < model->lags + model->n_lags; lag++)
    copy_lanes(registers[1 + lag->index], self->echoes.delays[lag->slot] == 0
                                              ? self->states[lag->state]
                                              : self->delayed[lag->index]);
  run_program(program, registers);
  for (int i = 0; i < program->n_outputs; i++)
    copy_lanes(outputs[i], registers[program->outputs[i]]);
}

static void evaluate(RfVolterra *self) {
  for (int slot = 1; slot < self->slots; slot++)
    for (int k = 0; k < self->n && self->first_overlap[slot] < NODES; k++)
      read_overlap(self, slot, k);
  run(self, FALSE, self->rates);
  for (int k = 0; k < self->n; k++)
    if (self->field.absent[k])
      copy_lanes(self->rates[k], (Lanes){0});
}

/* Enters how the equations of variable a depend on variable b. Rows and columns are scaled, so that
 * a tiny population keeps its digits beside a large one. */
static void fill_block(RfVolterra *self, int a, int b) {
  int n = self->n;
  const RfNodes *coupling = rf_volterra_weights(self, a)->coupling;
  gboolean present = !self->field.absent[a] && !self->field.absent[b];
  double row = 1 / self->scales[a], column = self->scales[b];
  Lanes *block = &self->matrix[b * LAST * n + a], slopes = {0};
  for (int slot = 0; slot < self->slots && present; slot++)
    if (self->echoes.delays[slot] == 0)
      add_multiple(slopes, column, self->jacobian[(slot * n + a) * n + b]);
  for (int m = 1; m < NODES; m++) {
    double diagonal = a == b ? m : -1, slope = slopes[m] * row;
    FOR_LANES(l)
      block[(m - 1) * n][l] = (lane_numbers[l] == diagonal ? 1 : 0) - slope * coupling[m][l];
  }
  for (int slot = 1; slot < self->slots && present; slot++) {
    for (int j = self->first_overlap[slot]; j < NODES; j++) {
      double slope = self->jacobian[(slot * n + a) * n + b][j] * column * row;
      for (int m = 1; m < NODES && slope != 0; m++)
        add_multiple(block[(m - 1) * n], -slope * self->overlaps[slot][m][j], coupling[j]);
    }
  }
}

static gboolean factor_matrix(RfVolterra *self, Elimination *factors) {
  run(self, TRUE, self->jacobian);
  for (int a = 0; a < self->n; a++)
    for (int b = 0; b < self->n; b++)
      fill_block(self, a, b);
  return eliminate(self->n, factors);
}

/* It is 0 at node 0. */
static inline void find_residual(const RfVolterra *self, int state, double *restrict residual) {
  const RfNodes *coupling = rf_volterra_weights(self, state)->coupling;
  FOR_LANES(l) {
    double value = self->past[state][l];
#pragma GCC unroll 8
    for (int j = 1; j < NODES; j++)
      value += self->rates[state][j] * coupling[j][l];
    residual[l] = value - self->states[state][l];
  }
}

/* A long step magnifies what is left in the states as their rates enter the memory, and a shorter
 * step after it would find the two at odds. */
static gboolean agrees_with_memory(const RfVolterra *self) {
  for (int k = 0; k < self->n; k++) {
    Lanes residual;
    find_residual(self, k, residual);
    if (fabs(residual[LAST]) > LAST_CHANGE * rf_volterra_allowed_error(self, k))
      return FALSE;
  }
  return TRUE;
}

/* One iteration. Returns the largest change, as a multiple of the allowed error. */
static double improve(RfVolterra *self, const Elimination *factors) {
  Lanes residuals[RF_MAX_STATES], shifts[RF_MAX_STATES];
  double change = 0;
  for (int k = 0; k < self->n; k++) {
    double row = 1 / self->scales[k];
    find_residual(self, k, residuals[k]);
    FOR_LANES(l)
      residuals[k][l] *= row;
    shifts[k][0] = 0;
  }
  substitute(self->n, factors, residuals, shifts);
  for (int k = 0; k < self->n; k++) {
    for (int j = 1; j < NODES; j++)
      if (!isfinite(shifts[k][j] * self->scales[k]))
        return INFINITY;
    add_multiple(self->states[k], self->scales[k], shifts[k]);
    change =
        MAX(change, largest_of(shifts[k]) * self->scales[k] / rf_volterra_allowed_error(self, k));
  }
  return change;
}

/* Fits the step's polynomials. The error is read from their last two Chebyshev coefficients. */
static double fit(RfVolterra *self) {
  double error = 0;
  for (int k = 0; k < self->n; k++) {
    double *c = &self->step->coefficients[k * NODES];
    for (int j = 0; j < NODES; j++)
      c[j] = self->states[k][j] - self->state[k];
    rf_polynomial_through(rf_memory_nodes, c, NODES);
    c[0] = self->state[k];
    double last = fabs(c[7]) / 8192, before = fabs(c[6] + 3.5 * c[7]) / 2048;
    double own = MAX(last, before * (self->singular ? SINGULAR_SHARE : SMOOTH_SHARE)) /
                 rf_volterra_allowed_error(self, k);
    if (own > error) {
      error = own;
      self->trajectory->stop_state = k;
    }
  }
  return error;
}

/* Gives up early, with the error as it stands, if that will surely be above `useless`. */
static gboolean converge(RfVolterra *self, double useless, double *error) {
  Elimination factors;
  factors.columns = self->matrix;
  double previous = 1 / self->tolerance, contraction = 1;
  evaluate(self);
  for (int iteration = 0; iteration < MOST_ITERATIONS; iteration++) {
    if (contraction > CONTRACTS && !factor_matrix(self, &factors))
      return FALSE;
    double change = improve(self, &factors);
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
      double value = self->states[k][j];
      gboolean negative = value < -self->noise[k] && rf_model_is_population(trajectory->model, k);
      if (negative || fabs(value) > RF_LARGEST_VALUE || !isfinite(self->rates[k][j])) {
        trajectory->stop_state = k;
        return negative                   ? RF_STOP_ZERO_WITH_MEMORY
               : isnan(self->rates[k][j]) ? RF_STOP_UNDEFINED
                                          : RF_STOP_BLOW_UP;
      }
    }
  }
  double end[RF_MAX_STATES], time = rf_volterra_visit(self, LAST, end);
  return rf_field_on_branch(&self->field, time, end) ? RF_STOP_FINISHED : RF_STOP_ROOT_LOST;
}

RfStop COLLOCATE(RfVolterra *self, const double *guess, double useless, double *error) {
  RfStop fault = RF_STOP_STEP_COLLAPSE;
  *error = NAN;
  hold(self, guess);
  for (int tries = 1 + extrapolate(self); tries > 0 && isnan(*error); tries--) {
    fault = converge(self, useless, error) ? find_fault(self) : RF_STOP_STEP_COLLAPSE;
    if (fault == RF_STOP_FINISHED)
      *error = fit(self);
    else if (isnan(*error))
      hold(self, guess);
  }
  return fault;
}
