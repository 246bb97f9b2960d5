#include "solve/system.h"

#include "solve/linear.h"
#include "solve/polynomial.h"

/* When every logarithm is below this, all are raised alike before they are exponentiated. The rates
 * see the same ratios, which is all that can still matter, and not 0/0. */
#define LOWEST_LOGARITHM (-300.0)

RfSystem *rf_system_new(const RfModel *model, const double *values, const double *start,
                        double decay, double tolerance) {
  RfSystem *self = g_new0(RfSystem, 1);
  self->model = model;
  self->n = model->n_states;
  self->decay = decay;
  self->tolerance = tolerance;
  rf_program_run(model->delays, values, &self->delays[1]);
  self->trajectory = rf_trajectory_new(model, start, RF_DELAY_COEFFICIENTS);
  self->step = rf_trajectory_new_segment(self->trajectory);
  self->per_capita = rf_evaluator_new(model->per_capita, values);
  self->history = rf_evaluator_new(model->history, values);
  self->slots = g_new0(double, model->n_slots * self->n);
  self->factors = g_new0(double, model->n_slots * self->n);
  for (int i = 0; i < self->n; i++) {
    gboolean keeps_sign =
        model->growth[i] == RF_GROWTH_PER_CAPITA ||
        (model->growth[i] == RF_GROWTH_PAST_FACTOR && rf_model_is_population(model, i));
    gboolean logarithmic = keeps_sign && start[i] > 0 && !model->has_history[i];
    self->trajectory->logarithmic[i] = logarithmic;
    self->now[i] = logarithmic ? log(start[i]) : start[i];
    self->peak[i] = fabs(start[i]);
  }
  return self;
}

void rf_system_free(RfSystem *self) {
  rf_trajectory_unref(self->trajectory);
  g_free(self->step);
  g_free(self->per_capita);
  g_free(self->history);
  g_free(self->slots);
  g_free(self->factors);
  g_free(self);
}

static inline double coordinate(const RfSegment *segment, int state, double fraction) {
  return rf_polynomial_value(&segment->coefficients[state * RF_DELAY_COEFFICIENTS],
                             RF_DELAY_COEFFICIENTS, fraction);
}

static void read_history(RfSystem *self, double time, double *coordinates) {
  const RfTrajectory *trajectory = self->trajectory;
  self->history->inputs[RF_INPUT_TIME] = MIN(time, 0);
  rf_evaluator_run(self->history, coordinates);
  for (int i = 0; i < self->n; i++)
    if (!self->model->has_history[i])
      coordinates[i] =
          trajectory->logarithmic[i] ? log(trajectory->start[i]) : trajectory->start[i];
}

static void read_past(RfSystem *self, int slot, double fraction, double *past) {
  const RfSegment *step = self->step, *segment = step;
  double delay = self->delays[slot], offset = fraction * step->length - delay;
  /* No step straddles a delay, so its middle tells which side of a jump at t = 0 is meant. */
  if (step->start + step->length / 2 < delay) {
    read_history(self, step->start + offset, past);
    return;
  }
  if (offset <= 0 && self->trajectory->segments->len > 0) {
    self->hints[slot] =
        rf_trajectory_locate(self->trajectory, step->start + offset, self->hints[slot]);
    segment = rf_trajectory_segment(self->trajectory, self->hints[slot]);
    offset += step->start - segment->start;
  }
  double within = CLAMP(offset / segment->length, 0, 1);
  for (int i = 0; i < self->n; i++)
    past[i] = coordinate(segment, i, within);
  /* Only the change over a short delay is taken from the step's provisional polynomial, and the
   * rest from the stage. As the delay shrinks this becomes the method for ordinary equations. */
  if (delay < step->length)
    for (int i = 0; i < self->n; i++)
      past[i] += self->slots[i] - coordinate(step, i, fraction);
}

void rf_system_rates(RfSystem *self, double fraction, const double *coordinates, double *rates) {
  rf_vector_copy(self->n, self->slots, coordinates);
  for (int slot = 1; slot < self->model->n_slots; slot++) {
    if (self->delays[slot] == 0)
      rf_vector_copy(self->n, &self->slots[slot * self->n], coordinates);
    else
      read_past(self, slot, fraction, &self->slots[slot * self->n]);
  }
  rf_system_rates_of_slots(self, fraction, rates);
}

static void set_inputs(RfSystem *self, double *inputs) {
  const gboolean *logarithmic = self->trajectory->logarithmic;
  int n = self->n, n_slots = self->model->n_slots;
  double highest = -DBL_MAX;
  for (int slot = 0; slot < n_slots; slot++)
    for (int i = 0; i < n; i++)
      if (logarithmic[i])
        highest = MAX(highest, self->slots[slot * n + i]);
  double lift = MAX(0, LOWEST_LOGARITHM - highest);
  for (int slot = 0; slot < n_slots; slot++) {
    for (int i = 0; i < n; i++) {
      double value = self->slots[slot * n + i];
      if (slot > 0 && value == self->slots[i])
        inputs[slot * n + i] = inputs[i];
      else
        inputs[slot * n + i] = logarithmic[i] ? exp(value + lift) : value;
    }
  }
}

/* x(t − τ) / x(t), from their logarithms. */
static inline double ratio(const double *values, const double *logarithms, int past) {
  if (values[0] > 1e-290 && values[past] > 1e-290)
    return values[past] / values[0];
  return exp(logarithms[past] - logarithms[0]);
}

void rf_system_rates_of_slots(RfSystem *self, double fraction, double *rates) {
  int n = self->n, n_slots = self->model->n_slots;
  double *values = &self->per_capita->inputs[rf_model_input(self->model, 0, 0)];
  self->per_capita->inputs[RF_INPUT_TIME] = self->step->start + fraction * self->step->length;
  set_inputs(self, values);
  rf_evaluator_run(self->per_capita, self->factors);
  for (int i = 0; i < n; i++) {
    const double *factors = &self->factors[i * n_slots];
    if (self->trajectory->logarithmic[i]) {
      rates[i] = factors[0] - self->decay;
      for (int slot = 1; slot < n_slots; slot++)
        if (factors[slot] != 0)
          rates[i] += factors[slot] * ratio(&values[i], &self->slots[i], slot * n);
    } else if (self->model->growth[i] == RF_GROWTH_GENERAL) {
      rates[i] = factors[0] - self->decay * values[i];
    } else {
      rates[i] = -self->decay * values[i];
      for (int slot = 0; slot < n_slots; slot++)
        if (values[slot * n + i] != 0)
          rates[i] += factors[slot] * values[slot * n + i];
    }
  }
}

/* A plain variable passes through zero, or starts there, where no relative error can be met. */
static double least_error(const RfSystem *self, int state) {
  double peak = self->peak[state];
  gboolean cornered = self->step->length < 1e-11 * self->step->start;
  if (peak > 0)
    return peak * (cornered ? 1e-12 : rf_model_is_population(self->model, state) ? 1e-100 : 1e-16);
  for (int i = 0; i < self->n; i++)
    peak = MAX(peak, self->peak[i]);
  return (peak > 0 ? peak : 1) * (cornered ? 1e-12 : 1e-16);
}

double rf_system_error(RfSystem *self, const double *errors) {
  double largest = 0;
  for (int i = 0; i < self->n; i++) {
    double size = MAX(fabs(self->now[i]), fabs(self->next[i]));
    double allowed = self->trajectory->logarithmic[i]
                         ? self->tolerance * MAX(1, size / 100)
                         : self->tolerance * size + least_error(self, i) + DBL_MIN;
    double error = fabs(errors[i]) / allowed;
    if (!isfinite(error) || !isfinite(self->next[i])) {
      self->worst = i;
      return INFINITY;
    }
    if (error > largest) {
      largest = error;
      self->worst = i;
    }
  }
  return largest;
}
