#include "solve/system.h"

#include "solve/lanes.h"
#include "solve/linear.h"
#include "solve/piecewise.h"
#include "solve/polynomial.h"

/* The error that is always allowed in a plain variable, as a share of its peak: in a population, in
 * one that can pass through 0, and in any once steps are CORNERED, as a share of the time. */
#define POPULATION_FLOOR 1e-100
#define SIGNED_FLOOR 1e-16
#define CORNERED_FLOOR 1e-12
#define CORNERED 1e-11

/* A variable that leaves 0 like a power of the time, up to the steepest, has the same relative
 * error in a step of any length. The tolerance applies to this share of what it reached in a longer
 * one. */
#define NEWBORN_SHARE 1e-4
#define STEEPEST_POWER 30

/* Such as a count of events, which keeps its exact value only as itself. */
static gboolean only_jumps(const RfModel *model, int state) {
  const RfProgram *rates = model->rates;
  int constant = rates->outputs[state] - rates->n_inputs - rates->n_parameters;
  return model->jumps && constant >= 0 && constant < rates->n_constants;
}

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
  self->pasts = g_new0(double, rf_pasts_size(model));
  for (int i = 0; i < self->n; i++) {
    gboolean keeps_sign =
        model->growth[i] == RF_GROWTH_PER_CAPITA ||
        (model->growth[i] == RF_GROWTH_PAST_FACTOR && rf_model_is_population(model, i));
    gboolean logarithmic =
        keeps_sign && start[i] > 0 && !model->has_history[i] && !only_jumps(model, i);
    self->trajectory->logarithmic[i] = self->logarithmic[i] = logarithmic;
    self->step->logarithmic |= (guint64)logarithmic << i;
    self->now[i] = logarithmic ? log(start[i]) : start[i];
    self->peak[i] = fabs(start[i]);
  }
  if (model->switching->count > 0)
    rf_system_make_piecewise(self);
  else if (model->switching->pulses->n_outputs > 0)
    self->switches = rf_switches_new(self->trajectory, self->step, values, self->delays);
  return self;
}

void rf_system_free(RfSystem *self) {
  g_clear_pointer(&self->piecewise, rf_piecewise_free);
  g_clear_pointer(&self->switches, rf_switches_free);
  rf_trajectory_unref(self->trajectory);
  g_free(self->step);
  g_free(self->per_capita);
  g_free(self->history);
  g_free(self->slots);
  g_free(self->pasts);
  g_free(self);
}

static inline double coordinate(const RfSegment *segment, int state, double fraction) {
  return rf_polynomial_value(&segment->coefficients[state * RF_DELAY_COEFFICIENTS],
                             RF_DELAY_COEFFICIENTS, fraction);
}

void rf_system_point(const RfSystem *self, double fraction, double *coordinates) {
  for (int i = 0; i < self->n; i++)
    coordinates[i] = coordinate(self->step, i, fraction);
}

void rf_system_hold_step(RfSystem *self) {
  for (int i = 0; i < self->n; i++)
    for (int k = 0; k < RF_DELAY_COEFFICIENTS; k++)
      self->step->coefficients[i * RF_DELAY_COEFFICIENTS + k] = k == 0 ? self->now[i] : 0;
}

/* As a present coordinate. That of 0 is kept finite, so that it can be added to. */
static double convert(const RfSystem *self, int state, gboolean is_logarithm, double given) {
  if (is_logarithm == self->logarithmic[state])
    return given;
  return is_logarithm ? exp(given) : given > 0 ? log(given) : -1e100;
}

void rf_system_history(RfSystem *self, double time, double *coordinates) {
  self->history->inputs[RF_INPUT_TIME] = MIN(time, 0);
  rf_evaluator_run(self->history, coordinates);
  for (int i = 0; i < self->n; i++)
    coordinates[i] = convert(
        self, i, FALSE, self->model->has_history[i] ? coordinates[i] : self->trajectory->start[i]);
}

static void read_past(RfSystem *self, int slot, double fraction, double *past) {
  const RfSegment *step = self->step, *segment = step;
  double delay = self->delays[slot], offset = fraction * step->length - delay;
  if (rf_system_reads_history(self, slot)) {
    rf_system_history(self, step->start + offset, past);
    return;
  }
  double time = rf_trajectory_side(self->trajectory, step, delay, step->start + offset);
  if (offset <= 0 && time <= step->start && self->trajectory->segments->len > 0) {
    self->hints[slot] = rf_trajectory_locate(self->trajectory, time, self->hints[slot]);
    segment = rf_trajectory_segment(self->trajectory, self->hints[slot]);
    offset += step->start - segment->start;
  }
  double within = CLAMP(offset / segment->length, 0, 1);
  for (int i = 0; i < self->n; i++)
    past[i] = convert(self, i, rf_has_bit(segment->logarithmic, i), coordinate(segment, i, within));
  /* Only the change over a short delay is taken from the step's provisional polynomial, and the
   * rest from the stage. As the delay shrinks this becomes the method for ordinary equations. */
  if (delay < step->length)
    for (int i = 0; i < self->n; i++)
      past[i] += self->slots[i] - coordinate(step, i, fraction);
  for (int i = 0; i < self->n && self->piecewise; i++)
    if (past[i] < 0 && !self->logarithmic[i] && !isnan(self->trajectory->extinct_at[i]) &&
        rf_model_is_population(self->model, i))
      past[i] = 0;
}

void rf_system_read_slots(RfSystem *self, double fraction, const double *coordinates) {
  rf_vector_copy(self->n, self->slots, coordinates);
  for (int slot = 1; slot < self->model->n_slots; slot++) {
    if (self->delays[slot] == 0)
      rf_vector_copy(self->n, &self->slots[slot * self->n], coordinates);
    else
      read_past(self, slot, fraction, &self->slots[slot * self->n]);
  }
}

void rf_system_rates(RfSystem *self, double fraction, const double *coordinates, double *rates) {
  rf_system_read_slots(self, fraction, coordinates);
  rf_system_rates_of_slots(self, fraction, rates);
}

void rf_system_rates_of_slots(RfSystem *self, double fraction, double *rates) {
  if (self->piecewise) {
    rf_piecewise_rates(self, self->step->start + fraction * self->step->length, rates);
    return;
  }
  Rates one = {self->model,          self->logarithmic, 0, (Lanes *)self->per_capita->inputs,
               (Lanes *)self->slots, {self->decay}};
  one.registers[RF_INPUT_TIME][0] = self->step->start + fraction * self->step->length;
  gboolean low = is_low(&one);
  set_inputs(&one, low);
  find_rates(&one, low, (Lanes *)rates);
}

/* A plain variable passes through zero, or starts there, where no relative error can be met. */
double rf_system_least_error(const RfSystem *self, int state) {
  double peak = self->peak[state];
  double least = DBL_MIN + (fabs(self->now[state]) >= peak ? self->newborn_error[state] : 0);
  if (self->step->length < CORNERED * self->step->start)
    return least + peak * CORNERED_FLOOR;
  return least +
         peak * (rf_model_is_population(self->model, state) ? POPULATION_FLOOR : SIGNED_FLOOR);
}

void rf_system_size_newborns(RfSystem *self, gboolean last_resort) {
  last_resort |= self->step->length < CORNERED * self->step->start;
  for (int i = 0; i < self->n; i++) {
    double size = fabs(self->next[i]), rise = self->step->length * self->next_rate[i];
    double power = rise / self->next[i], allowed = 0;
    if (last_resort)
      allowed = size + fabs(rise);
    else if (size == 0) /* it is further down a chain than the stages reach */
      allowed = NEWBORN_SHARE * self->tolerance * fabs(rise) / STEEPEST_POWER;
    else if (power > 0 && power < STEEPEST_POWER) /* which an unstable step is not like */
      allowed = NEWBORN_SHARE * self->tolerance * size;
    if (self->peak[i] == 0 && isfinite(allowed))
      self->newborn_error[i] = MAX(self->newborn_error[i], allowed);
  }
}

double rf_system_error(RfSystem *self, const double *errors) {
  double largest = 0;
  for (int i = 0; i < self->n; i++) {
    gboolean logarithmic = self->logarithmic[i];
    double error =
        relative_error(errors[i], self->now[i], self->next[i], logarithmic, self->tolerance,
                       logarithmic ? 0 : rf_system_least_error(self, i));
    if (error > largest) {
      largest = error;
      self->worst = i;
    }
  }
  return largest;
}
