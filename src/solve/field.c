/* With α < 1 the state solves u = past + (1 − α) F(u) at every time, so it jumps wherever F does.
 * The new root is followed from the old one in strides, each corrected by Newton's method. */
#include "solve/field.h"

#include "solve/linear.h"

enum { MOST_STRIDES = 2000, MOST_ITERATIONS = 8, SQUARINGS = 8 };

/* Of a variable's size: a smaller change ends Newton's method, and is no jump. */
#define NO_CHANGE 1e-10
/* Of its size at the outset: a state is taken to be no smaller as it passes through 0. */
#define PASSING 0.05

void rf_field_init(RfField *self, const RfTrajectory *trajectory, const RfSegment *step,
                   const double *values, RfArguments ghf, const double *delays) {
  const RfModel *model = trajectory->model;
  self->model = model;
  self->rates = rf_evaluator_new(model->rates, values);
  self->jacobian = rf_evaluator_new(model->jacobian, values);
  self->delays = delays;
  self->slopes = g_new(double, model->jacobian->n_outputs);
  for (int i = 0; i < model->n_states; i++) {
    gboolean fed = model->growth[i] == RF_GROWTH_GENERAL ||
                   (model->growth[i] == RF_GROWTH_PAST_FACTOR && model->has_history[i]);
    self->absent[i] = trajectory->start[i] == 0 && !fed;
    self->shares[i] = 1 - ghf[i][RF_GHF_ALPHA];
    self->direct |= self->shares[i] > 0;
  }
  if (model->switching->count > 0 || model->switching->pulses->n_outputs > 0) {
    self->switches = rf_switches_new(trajectory, step, values, delays);
    for (int slot = 0; slot < model->n_slots; slot++)
      self->switches->early[slot] = delays[slot] > 0;
  }
  if (model->switching->count > 0) {
    self->frozen_jacobian = rf_evaluator_new(model->switching->jacobian, values);
    rf_switches_move(self->switches, 0, trajectory->start);
    rf_switches_follow_jumps(self->switches);
    rf_switches_settle(self->switches);
  }
}

void rf_field_clear(RfField *self) {
  g_free(self->rates);
  g_free(self->jacobian);
  g_free(self->slopes);
  g_free(self->frozen_jacobian);
  g_clear_pointer(&self->switches, rf_switches_free);
}

static void set_inputs(const RfField *self, double time, const double *state, double *inputs) {
  int n = self->model->n_states;
  inputs[RF_INPUT_TIME] = time;
  for (int slot = 0; slot < self->model->n_slots; slot++) {
    const double *values = self->delays[slot] == 0 ? state : &self->delayed[slot * n];
    for (int i = 0; i < n; i++)
      inputs[rf_model_input(self->model, slot, i)] = values[i];
  }
}

static void run(const RfField *self, RfEvaluator *evaluator, double time, const double *state,
                double *outputs) {
  set_inputs(self, time, state, evaluator->inputs);
  rf_evaluator_run(evaluator, outputs);
}

/* FALSE if there are no switches, or a frozen branch is undefined here. */
static gboolean run_frozen(const RfField *self, gboolean jacobian, double time, const double *state,
                           double *outputs) {
  if (!self->frozen_jacobian)
    return FALSE;
  RfEvaluator *evaluator = jacobian ? self->frozen_jacobian : self->switches->rates;
  int first = self->model->switching->first_early;
  rf_vector_copy(self->model->switching->n_inputs - first, &evaluator->inputs[first],
                 self->switches->early);
  run(self, evaluator, time, state, outputs);
  for (int i = 0; i < evaluator->program->n_outputs; i++)
    if (isnan(outputs[i]))
      return FALSE;
  return TRUE;
}

void rf_field_rates(RfField *self, double time, const double *state, double *rates) {
  if (!run_frozen(self, FALSE, time, state, rates))
    run(self, self->rates, time, state, rates);
  for (int i = 0; i < self->model->n_states; i++)
    if (self->absent[i])
      rates[i] = 0;
}

void rf_field_jacobian(RfField *self, double time, const double *state, double *jacobian) {
  if (!run_frozen(self, TRUE, time, state, jacobian))
    run(self, self->jacobian, time, state, jacobian);
  int n = self->model->n_states;
  for (int slot = 0; slot < self->model->n_slots; slot++) {
    double *matrix = &jacobian[slot * n * n];
    for (int i = 0; i < n; i++)
      for (int j = 0; self->absent[i] && j < n; j++)
        matrix[i * n + j] = matrix[j * n + i] = 0;
    for (int i = 0; slot > 0 && self->delays[slot] == 0 && i < n * n; i++) {
      jacobian[i] += matrix[i];
      matrix[i] = 0;
    }
  }
}

/* Factors I − shares × J, scaled so that tiny populations keep their digits, and leaves the
 * Jacobians in `slopes`. Returns the sign of the determinant. */
static int factor_shifted(RfField *self, double time, const double *state, const double *shares,
                          double *scales, size_t *pivots) {
  int n = self->model->n_states;
  double *matrix = self->slopes;
  rf_field_jacobian(self, time, state, matrix);
  for (int i = 0; i < n; i++)
    scales[i] = state[i] != 0 && rf_model_is_population(self->model, i) ? fabs(state[i]) : 1;
  for (int i = 0; i < n; i++)
    for (int j = 0; j < n; j++)
      matrix[i * n + j] =
          (i == j) - (shares[i] > 0 ? shares[i] * matrix[i * n + j] * scales[j] / scales[i] : 0);
  return rf_linear_factor_small(n, matrix, pivots);
}

/* Solves (I − shares × J) x = vector. FALSE unless the determinant is positive. */
static gboolean solve_shifted(RfField *self, double time, const double *state, const double *shares,
                              double *vector) {
  int n = self->model->n_states;
  double scales[RF_MAX_STATES];
  size_t pivots[RF_MAX_STATES];
  if (factor_shifted(self, time, state, shares, scales, pivots) <= 0)
    return FALSE;
  for (int i = 0; i < n; i++)
    vector[i] /= scales[i];
  rf_linear_solve_small(n, self->slopes, pivots, vector);
  for (int i = 0; i < n; i++)
    vector[i] *= scales[i];
  return TRUE;
}

gboolean rf_field_on_branch(RfField *self, double time, const double *state) {
  double scales[RF_MAX_STATES];
  size_t pivots[RF_MAX_STATES];
  return !self->direct || factor_shifted(self, time, state, self->shares, scales, pivots) > 0;
}

/* The spectral radius is below 1 exactly if some power of the matrix has a norm below 1. */
static gboolean has_small_power(int n, double *matrix) {
  double *square = g_newa(double, n *n);
  for (int round = 0; round <= SQUARINGS; round++) {
    double norm = 0;
    for (int i = 0; i < n * n; i++)
      norm += fabs(matrix[i]);
    if (norm < 1)
      return TRUE;
    for (int i = 0; i < n * n; i++) {
      square[i] = 0;
      for (int k = 0; k < n; k++)
        square[i] += matrix[i / n * n + k] * matrix[k * n + i % n];
    }
    rf_vector_copy(n * n, matrix, square);
  }
  return FALSE;
}

/* A jump comes back after delay k times (I − (1 − α) J)⁻¹ (1 − α) J_k. With several delays the
 * returns may all add up, so their magnitudes are summed. */
gboolean rf_field_amplifies(RfField *self, double time, const double *state) {
  int n = self->model->n_states, count = 0;
  double scales[RF_MAX_STATES], *gain = g_newa0(double, n *n);
  size_t pivots[RF_MAX_STATES];
  if (!self->direct || factor_shifted(self, time, state, self->shares, scales, pivots) == 0)
    return FALSE;
  for (int slot = 1; slot < self->model->n_slots; slot++)
    count += self->delays[slot] > 0;
  for (int slot = 1; slot < self->model->n_slots; slot++) {
    for (int j = 0; j < n && self->delays[slot] > 0; j++) {
      double column[RF_MAX_STATES];
      for (int i = 0; i < n; i++)
        column[i] = self->shares[i] * self->slopes[(slot * n + i) * n + j] * scales[j] / scales[i];
      rf_linear_solve_small(n, self->slopes, pivots, column);
      for (int i = 0; i < n; i++)
        gain[i * n + j] += !isfinite(column[i]) ? 0 : count > 1 ? fabs(column[i]) : column[i];
    }
  }
  return !has_small_power(n, gain);
}

/* Newton's method from the last root. It gives up unless it contracts from the first step and the
 * root stays near, so that it cannot land on another branch. */
static gboolean correct(RfField *self, double time, const double *start, const double *shares,
                        const double *last, double least, double *root) {
  int n = self->model->n_states;
  double previous = INFINITY, largest = least;
  self->overdrawn = -1;
  rf_vector_copy(n, root, last);
  for (int i = 0; i < n; i++)
    largest = MAX(largest, fabs(last[i]));
  gboolean from_origin = largest == 0;
  for (int iteration = 0; iteration < MOST_ITERATIONS; iteration++) {
    double update[RF_MAX_STATES], change = 0;
    rf_field_rates(self, time, root, update);
    for (int i = 0; i < n; i++)
      update[i] = start[i] + shares[i] * update[i] - root[i];
    if (!solve_shifted(self, time, root, shares, update))
      return FALSE;
    for (int i = 0; i < n && from_origin && iteration == 0; i++)
      largest = MAX(largest, 4 * fabs(update[i]));
    for (int i = 0; i < n; i++) {
      gboolean population = rf_model_is_population(self->model, i);
      double size = self->model->growth[i] == RF_GROWTH_PER_CAPITA ? fabs(last[i]) : largest;
      root[i] += update[i];
      if (!(fabs(root[i] - last[i]) <= size / 2))
        return FALSE;
      if (population && root[i] < 0) {
        self->overdrawn = i;
        return FALSE;
      }
      change = MAX(change, fabs(update[i]) / (size + DBL_MIN));
    }
    if (change < NO_CHANGE)
      return TRUE;
    if (change > previous / 3)
      return FALSE;
    previous = change;
  }
  return FALSE;
}

/* Follows the root of u = start + s F(u), as the start and s go in a line from those given first to
 * those given second. `root` is that of the first. */
static gboolean follow(RfField *self, double time, const double *const *starts,
                       const double *const *shares, double *root) {
  int n = self->model->n_states;
  double reached = 0, stride = 0.25, least = 0;
  for (int i = 0; i < n; i++)
    least = MAX(least, PASSING * MAX(fabs(root[i]), MAX(fabs(starts[0][i]), fabs(starts[1][i]))));
  for (int count = 0; reached < 1; count++) {
    double next[RF_MAX_STATES], start[RF_MAX_STATES], share[RF_MAX_STATES];
    double goal = MIN(1, reached + stride);
    if (count == MOST_STRIDES || goal == reached)
      return FALSE;
    for (int i = 0; i < n; i++) {
      start[i] = starts[1][i] + (1 - goal) * (starts[0][i] - starts[1][i]);
      share[i] = shares[1][i] + (1 - goal) * (shares[0][i] - shares[1][i]);
    }
    if (correct(self, time, start, share, root, least, next)) {
      rf_vector_copy(n, root, next);
      reached = goal;
      stride = MIN(1.5 * stride, 0.25);
    } else {
      stride /= 3;
    }
  }
  return TRUE;
}

gboolean rf_field_jump(RfField *self, const double *start, const double *shares, double *root) {
  static const double none[RF_MAX_STATES];
  rf_vector_copy(self->model->n_states, root, start);
  return follow(self, 0, (const double *[]){start, start}, (const double *[]){none, shares}, root);
}

void rf_field_take_off_rates(RfField *self, double time, const double *state, double *steady) {
  rf_field_rates(self, time, state, steady);
  for (int i = 0; i < self->model->n_states; i++)
    steady[i] = state[i] - (self->shares[i] > 0 ? self->shares[i] * steady[i] : 0);
}

static gboolean rejoin(RfField *self, double time, const double *steady, double *state) {
  double present[RF_MAX_STATES];
  rf_field_take_off_rates(self, time, state, present);
  return !self->direct || follow(self, time, (const double *[]){present, steady},
                                 (const double *[]){self->shares, self->shares}, state);
}

/* The switches would read the past for themselves, but on either side of a jump. */
static void move_switches(RfField *self, double time, const double *state) {
  rf_switches_move(self->switches, time, state);
  set_inputs(self, time, state, self->switches->inputs);
}

RfStop rf_field_switch(RfField *self, RfCrossing crossing, double time, const double *steady,
                       double *state) {
  RfSwitches *switches = self->switches;
  int n = self->model->n_states;
  double before[RF_MAX_STATES], sides[2];
  if (!self->frozen_jacobian)
    return rejoin(self, time, steady, state) ? RF_STOP_FINISHED : RF_STOP_ROOT_LOST;
  move_switches(self, time, state);
  if (crossing.index >= 0) {
    rf_switches_measure(switches);
    rf_switches_settle(switches);
    rf_switches_sides(switches, crossing, sides);
    switches->modes[crossing.index] = sides[crossing.direction > 0];
  }
  for (int round = 0; round < 2 * switches->count + 2; round++) {
    gboolean jumped = FALSE;
    rf_switches_follow_jumps(switches);
    rf_switches_settle(switches);
    rf_vector_copy(n, before, state);
    if (!rejoin(self, time, steady, state))
      return RF_STOP_ROOT_LOST;
    for (int i = 0; i < n; i++)
      jumped |= fabs(state[i] - before[i]) > NO_CHANGE * fabs(before[i]);
    if (!jumped)
      return RF_STOP_FINISHED;
    move_switches(self, time, state);
  }
  return RF_STOP_SLIDES_WITH_MEMORY;
}

double rf_field_time_scale(RfField *self, const double *start, RfArguments ghf, double share) {
  double rates[RF_MAX_STATES], scale = INFINITY;
  run(self, self->rates, 0, start, rates);
  for (int i = 0; i < self->model->n_states; i++)
    if (start[i] != 0)
      scale = fmin(scale, pow(fabs(share * start[i] / rates[i]), 1 / ghf[i][RF_GHF_BETA]));
  return scale;
}
