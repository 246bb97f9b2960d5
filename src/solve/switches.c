/* Evaluates the gauges of the switches along a run: at a point from the steps' polynomials, and
 * over a stretch of time by interval arithmetic on the ranges of those polynomials. */
#include "solve/switches.h"

#include "solve/linear.h"
#include "solve/polynomial.h"

/* Gauges see the logarithms below this raised alike, until the highest of them is at it, and none
 * below twice it. Ratios of vanishing populations then stay what they are. */
#define FAINT (-300.0)

/* The relative rounding that an input is taken to have. */
#define ROUNDING (2 * DBL_EPSILON)

enum { MOST_COEFFICIENTS = 8 };

/* The slope of an input is read only together with the input itself. */
static void note_reading(RfSwitches *self, int place) {
  int n = self->model->n_states;
  if (place > RF_INPUT_TIME && place < self->switching->first_slope)
    self->read[(place - 1) / n] |= (guint64)1 << (place - 1) % n;
}

RfSwitches *rf_switches_new(const RfTrajectory *trajectory, const RfSegment *step,
                            const double *values, const double *delays) {
  return rf_switches_of(trajectory->model->switching, trajectory, step, values, delays);
}

RfSwitches *rf_switches_of(const RfSwitching *switching, const RfTrajectory *trajectory,
                           const RfSegment *step, const double *values, const double *delays) {
  int count = switching->count;
  RfSwitches *self = g_new(RfSwitches, 1);
  *self = (RfSwitches){trajectory->model, switching, count, trajectory, step, delays};
  self->inputs = g_new0(double, switching->n_inputs + 4 * count);
  self->slopes = self->inputs + switching->first_slope;
  self->early = self->inputs + switching->first_early;
  self->modes = self->inputs + switching->first_mode;
  self->gauges = self->modes + count;
  self->gauge_slopes = self->gauges + count;
  self->noise = self->gauge_slopes + count;
  self->settled = self->noise + count;
  for (int j = 0; j < count; j++)
    self->settled[j] = NAN;
  self->unwatched = g_new0(gboolean, 2 * count + 1);
  self->sampled = self->unwatched + count;
  self->bounds = g_new0(RfInterval, 2 * count + 1);
  for (int k = 0; k < switching->gauges->n_instructions; k++) {
    note_reading(self, switching->gauges->instructions[k].a);
    note_reading(self, switching->gauges->instructions[k].b);
  }
  for (int j = 0; j < count; j++)
    note_reading(self, switching->gauges->outputs[j]);
  self->rates = rf_evaluator_new(switching->rates, values);
  self->gauge_values = rf_evaluator_new(switching->gauges, values);
  self->pulse_values = rf_evaluator_new(switching->pulses, values);
  self->gauge_bounds = rf_interval_evaluator_new(switching->gauges, values);
  self->pulse_bounds = rf_interval_evaluator_new(switching->pulses, values);
  return self;
}

void rf_switches_free(RfSwitches *self) {
  g_free(self->inputs);
  g_free(self->unwatched);
  g_free(self->bounds);
  g_free(self->rates);
  g_free(self->gauge_values);
  g_free(self->pulse_values);
  g_free(self->gauge_bounds);
  g_free(self->pulse_bounds);
  g_free(self);
}

/* The step being tried counts as the segment after the last. */
static guint locate(RfSwitches *self, int slot, double time) {
  guint count = self->trajectory->segments->len;
  time = rf_trajectory_side(self->trajectory, self->step, self->delays[slot], time);
  if (time >= self->step->start || self->delays[slot] == 0 || count == 0)
    return count;
  return self->hints[slot] = rf_trajectory_locate(self->trajectory, time, self->hints[slot]);
}

static const RfSegment *segment_at(const RfSwitches *self, guint index) {
  return index < self->trajectory->segments->len ? rf_trajectory_segment(self->trajectory, index)
                                                 : self->step;
}

/* Sets a slot's inputs to coordinates, and returns which of them are logarithms. */
static guint64 read_slot(RfSwitches *self, int slot, double time, const double *present) {
  int n = self->model->n_states, count = self->trajectory->n_coefficients;
  int first = rf_model_input(self->model, slot, 0);
  if (self->early[slot] != 0) {
    rf_vector_copy(n, &self->inputs[first], self->trajectory->start);
    memset(&self->slopes[first], 0, n * sizeof(double));
    return 0;
  }
  const RfSegment *segment = segment_at(self, locate(self, slot, time - self->delays[slot]));
  double fraction = ((time - segment->start) - self->delays[slot]) / segment->length;
  fraction = CLAMP(fraction, 0, 1);
  for (int i = 0; i < n; i++) {
    const double *c = &segment->coefficients[i * count];
    self->inputs[first + i] =
        present && self->delays[slot] == 0 ? present[i] : rf_polynomial_value(c, count, fraction);
    self->slopes[first + i] = rf_polynomial_slope(c, count, fraction) / segment->length;
  }
  return segment->logarithmic;
}

void rf_switches_move(RfSwitches *self, double time, const double *present) {
  const RfModel *model = self->model;
  guint64 logarithmic[1 + RF_MAX_DELAYS];
  double highest_faint = -INFINITY;
  self->inputs[RF_INPUT_TIME] = time;
  self->slopes[RF_INPUT_TIME] = 1;
  for (int slot = 0; slot < model->n_slots; slot++) {
    logarithmic[slot] = read_slot(self, slot, time, present);
    for (int i = 0; i < model->n_states; i++) {
      double input = self->inputs[rf_model_input(model, slot, i)];
      if (rf_has_bit(logarithmic[slot], i) && input < FAINT)
        highest_faint = MAX(highest_faint, input);
    }
  }
  for (int slot = 0; slot < model->n_slots; slot++) {
    for (int i = 0; i < model->n_states; i++) {
      int k = rf_model_input(model, slot, i);
      double input = self->inputs[k];
      if (!rf_has_bit(logarithmic[slot], i))
        continue;
      self->inputs[k] = exp(input < FAINT ? FAINT + MAX(FAINT, input - highest_faint) : input);
      self->slopes[k] *= self->inputs[k];
    }
  }
}

void rf_switches_set_velocity(RfSwitches *self, const double *rates) {
  for (int slot = 0; slot < self->model->n_slots; slot++) {
    for (int i = 0; self->delays[slot] == 0 && i < self->model->n_states; i++) {
      int k = rf_model_input(self->model, slot, i);
      self->slopes[k] = rates[i] * (rf_has_bit(self->step->logarithmic, i) ? self->inputs[k] : 1);
    }
  }
}

void rf_switches_measure(RfSwitches *self) {
  rf_vector_copy(self->switching->n_inputs, self->gauge_values->inputs, self->inputs);
  rf_evaluator_run(self->gauge_values, self->gauges);
}

void rf_switches_measure_noise(RfSwitches *self) {
  for (int k = 0; k < self->switching->n_inputs; k++) {
    double input = self->inputs[k], blur = 0;
    if (k < self->switching->first_slope && input != 0)
      blur = ROUNDING * fabs(input);
    if (k > 0 && blur > 0 && rf_has_bit(self->step->logarithmic, (k - 1) % self->model->n_states))
      blur *= 1 + fabs(log(fabs(input)));
    self->gauge_bounds->inputs[k] = (RfInterval){input - blur, input + blur};
  }
  rf_interval_evaluator_run(self->gauge_bounds, self->bounds);
  for (int j = 0; j < self->count; j++) {
    double width = rf_interval_width(self->bounds[j]);
    self->noise[j] = isfinite(width) ? width : 0;
  }
}

/* The ranges of a polynomial and of its slope, from its expansion about the middle. */
static void enclose_polynomial(const double *coefficients, int count, double from, double to,
                               RfInterval *value, RfInterval *slope) {
  double c[MOST_COEFFICIENTS] = {0}, middle = (from + to) / 2, radius = (to - from) / 2;
  rf_vector_copy(count, c, coefficients);
  for (int k = 0; k < count - 1; k++)
    for (int j = count - 2; j >= k; j--)
      c[j] += middle * c[j + 1];
  double spread = 0, slope_spread = 0;
  for (int k = count - 1; k >= 1; k--) {
    spread = (spread + fabs(c[k])) * radius;
    slope_spread = k > 1 ? (slope_spread + k * fabs(c[k])) * radius : slope_spread;
  }
  *slope = (RfInterval){c[1] - slope_spread, c[1] + slope_spread};
  *value = (RfInterval){c[0] - spread, c[0] + spread};
  if (fabs(c[1]) >= slope_spread) {
    double first = rf_polynomial_value(coefficients, count, from);
    double last = rf_polynomial_value(coefficients, count, to);
    *value = (RfInterval){MIN(first, last), MAX(first, last)};
  }
}

static RfInterval hull(RfInterval a, RfInterval b) {
  return (RfInterval){MIN(a.low, b.low), MAX(a.high, b.high)};
}

static void enclose_slot(RfSwitches *self, int slot, double from, double to) {
  int n = self->model->n_states, count = self->trajectory->n_coefficients;
  RfInterval *values = &self->gauge_bounds->inputs[rf_model_input(self->model, slot, 0)];
  RfInterval *slopes = values + self->switching->first_slope;
  double delay = self->delays[slot];
  for (int i = 0; i < n; i++) {
    values[i] = rf_interval_point(self->trajectory->start[i]);
    slopes[i] = rf_interval_point(0);
  }
  if (self->early[slot] != 0 || self->read[slot] == 0)
    return;
  guint first = locate(self, slot, from - delay), last = locate(self, slot, to - delay);
  for (guint index = first; index <= last; index++) {
    const RfSegment *segment = segment_at(self, index);
    double a = ((from - segment->start) - delay) / segment->length;
    double b = ((to - segment->start) - delay) / segment->length;
    for (int i = 0; i < n; i++) {
      if (!rf_has_bit(self->read[slot], i))
        continue;
      RfInterval value, slope;
      enclose_polynomial(&segment->coefficients[i * count], count, CLAMP(a, 0, 1), CLAMP(b, 0, 1),
                         &value, &slope);
      slope = (RfInterval){slope.low / segment->length, slope.high / segment->length};
      if (rf_has_bit(segment->logarithmic, i)) {
        value = (RfInterval){value.low < FAINT ? 0 : exp(value.low), exp(MAX(FAINT, value.high))};
        slope = rf_interval_apply(RF_OP_MULTIPLY, slope, value);
      }
      values[i] = index == first ? value : hull(values[i], value);
      slopes[i] = index == first ? slope : hull(slopes[i], slope);
    }
  }
}

void rf_switches_enclose(RfSwitches *self, double from, double to) {
  const RfSwitching *switching = self->switching;
  RfInterval *inputs = self->gauge_bounds->inputs;
  inputs[RF_INPUT_TIME] = (RfInterval){from, to};
  inputs[switching->first_slope + RF_INPUT_TIME] = rf_interval_point(1);
  for (int slot = 0; slot < self->model->n_slots; slot++)
    enclose_slot(self, slot, from, to);
  for (int k = switching->first_early; k < switching->n_inputs; k++)
    inputs[k] = rf_interval_point(self->inputs[k]);
  rf_interval_evaluator_run(self->gauge_bounds, self->bounds);
}

double rf_switches_natural_mode(const RfSwitches *self, int index) {
  double gauge = self->gauges[index];
  if (self->switching->switches[index].is_stair)
    return floor(gauge);
  return isnan(gauge) ? NAN : (gauge > 0) - (gauge < 0);
}

gboolean rf_switches_jumped(const RfSwitches *self, int index) {
  double gauge = self->gauges[index], settled = self->settled[index];
  if (isnan(gauge))
    return !isnan(self->modes[index]);
  return gauge != settled && !(fabs(gauge - settled) <= 2 * self->noise[index]);
}

void rf_switches_follow_jumps(RfSwitches *self) {
  gboolean stale = TRUE;
  for (int j = 0; j <= self->count; j++) {
    if (stale) {
      rf_switches_measure(self);
      rf_switches_measure_noise(self);
    }
    stale = j < self->count && !self->unwatched[j] && rf_switches_jumped(self, j) &&
            self->modes[j] != rf_switches_natural_mode(self, j);
    if (stale)
      self->modes[j] = rf_switches_natural_mode(self, j);
  }
}

void rf_switches_settle(RfSwitches *self) {
  rf_vector_copy(self->count, self->settled, self->gauges);
}

double rf_switches_sides(const RfSwitches *self, RfCrossing crossing, double *sides) {
  gboolean is_stair = self->switching->switches[crossing.index].is_stair;
  double threshold = is_stair ? self->modes[crossing.index] + (crossing.direction > 0) : 0;
  sides[0] = threshold - 1;
  sides[1] = is_stair ? threshold : 1;
  return threshold;
}

gboolean rf_switches_is_at_threshold(RfSwitches *self, RfCrossing crossing) {
  if (crossing.index < 0)
    return FALSE;
  double sides[2], threshold = rf_switches_sides(self, crossing, sides), start = self->step->start;
  for (int k = 0; k < 2; k++) {
    rf_switches_move(self, start + k * (crossing.time - start) / 2, NULL);
    rf_switches_measure(self);
    rf_switches_measure_noise(self);
    if (fabs(self->gauges[crossing.index] - threshold) > self->noise[crossing.index])
      return FALSE;
  }
  return TRUE;
}
