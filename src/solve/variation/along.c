/* The run is known before its disturbances are carried, so the exact Jacobian is evaluated at all
 * the nodes of a step side by side. */
#include "solve/variation/along.h"

#define PACKED
#define LANES RF_NODES
#include "solve/lanes.h"
#include "solve/polynomial.h"

/* Below this logarithm, a product of three populations may underflow. */
#define NEEDS_WIDE (-200.0)
/* Where a derivative is undefined at a population of 0, its limit is taken at this logarithm. */
#define VANISHING (-1e9)

static gboolean is_zero(const RfProgram *program, int output) {
  int constant = output - program->n_inputs - program->n_parameters;
  return constant >= 0 && constant < program->n_constants && program->constants[constant] == 0;
}

static void list_entries(RfAlong *self) {
  const RfProgram *program = self->model->variational;
  int n = self->n;
  self->entries = g_new(RfEntry, program->n_outputs);
  for (int i = 0; i < n; i++)
    self->entries[self->n_entries++] = (RfEntry){i, i, 0, i, program->outputs[i * n + i]};
  for (int delayed = FALSE; delayed <= TRUE; delayed++) {
    self->n_present = self->n_entries;
    for (int k = 0; k < program->n_outputs; k++) {
      int slot = k / (n * n), row = k / n % n, column = k % n;
      if ((self->delays[slot] > 0) == delayed && !is_zero(program, program->outputs[k]) &&
          (slot > 0 || row != column))
        self->entries[self->n_entries++] =
            (RfEntry){row, column, delayed ? slot : 0, slot * n + column, program->outputs[k]};
    }
  }
}

void rf_along_init(RfAlong *self, const RfModel *model, const double *values, double decay,
                   const double *sizes) {
  const RfProgram *program = model->variational;
  int first = rf_program_first_result(program), inputs = model->n_slots * model->n_states;
  *self = (RfAlong){model, model->n_states, decay, .sizes = sizes};
  rf_program_run(model->delays, values, &self->delays[1]);
  list_entries(self);
  self->jacobian = rf_evaluator_new(program, values);
  self->values = g_new0(RfAtNodes, self->n_entries);
  self->scales = g_new0(RfAtNodes, inputs);
  self->coordinates = g_new0(RfAtNodes, inputs);
  self->registers = g_new0(RfAtNodes, first + program->n_instructions);
  self->wide = g_new0(RfWide, first + program->n_instructions);
  for (int k = program->n_inputs; k < first + program->n_hoisted; k++)
    FOR_LANES(l)
      self->registers[k][l] = self->jacobian->inputs[k];
}

void rf_along_clear(RfAlong *self) {
  g_free(self->entries);
  g_free(self->jacobian);
  g_free(self->values);
  g_free(self->scales);
  g_free(self->coordinates);
  g_free(self->registers);
  g_free(self->wide);
}

static const double *polynomial_of(const RfSegment *segment, int state) {
  return &segment->coefficients[state * RF_DELAY_COEFFICIENTS];
}

/* `growth` gets the rate at which each variable's unit grows. */
static guint64 read_present(RfAlong *self, const RfSegment *segment, const Lanes times,
                            Lanes *growth) {
  Lanes fraction;
  guint64 zeros = 0;
  double pace = 1 / segment->length;
  FOR_LANES(l) {
    fraction[l] = (times[l] - segment->start) * pace;
    self->logarithmic[0][l] = segment->logarithmic;
  }
  for (int i = 0; i < self->n; i++) {
    double c[RF_DELAY_COEFFICIENTS];
    memcpy(c, polynomial_of(segment, i), sizeof c);
    double *coordinate = self->coordinates[i], *value = self->registers[1 + i];
    FOR_LANES(l) {
      double x = fraction[l];
      coordinate[l] = value[l] = rf_quintic_value(c, 1, x);
      growth[i][l] =
          pace * (c[1] + x * (2 * c[2] + x * (3 * c[3] + x * (4 * c[4] + x * 5 * c[5]))));
    }
    gboolean relative = rf_has_bit(self->relative, i);
    if (rf_has_bit(segment->logarithmic, i)) {
      FOR_LANES(l)
        value[l] = rf_exp(coordinate[l]);
    } else if (relative) {
      for (int l = 0; l < LANES; l++) {
        growth[i][l] /= value[l];
        zeros |= (guint64)(value[l] <= 0) << i;
      }
    } else if (rf_model_is_population(self->model, i)) {
      FOR_LANES(l)
        value[l] = MAX(value[l], 0);
    }
    FOR_LANES(l) {
      growth[i][l] = relative ? growth[i][l] : 0;
      self->scales[i][l] = relative ? value[l] : self->sizes[i];
    }
  }
  return zeros;
}

static void read_past(RfAlong *self, const RfTrajectory *trajectory, const Lanes times) {
  const RfModel *model = self->model;
  const RfSegment *segments[LANES] = {NULL};
  Lanes fraction = {0};
  for (int k = 0, slot = 0; k < model->n_lags; k++) {
    RfLag lag = model->lags[k];
    for (int l = 0; l < LANES && lag.slot != slot; l++) {
      double time = times[l] - self->delays[lag.slot];
      guint *hint = &self->hints[lag.slot];
      *hint = rf_trajectory_locate(trajectory, time, *hint);
      segments[l] = rf_trajectory_segment(trajectory, *hint);
      fraction[l] = (time - segments[l]->start) / segments[l]->length;
      self->logarithmic[lag.slot][l] = segments[l]->logarithmic;
    }
    slot = lag.slot;
    gboolean population = rf_model_is_population(model, lag.state);
    for (int l = 0; l < LANES && segments[l]; l++) {
      double coordinate = rf_quintic_value(polynomial_of(segments[l], lag.state), 1, fraction[l]);
      double value = rf_has_bit(segments[l]->logarithmic, lag.state) ? rf_exp(coordinate)
                     : population                                    ? MAX(coordinate, 0)
                                                                     : coordinate;
      self->coordinates[lag.index][l] = coordinate;
      self->registers[1 + lag.index][l] = value;
      self->scales[lag.index][l] =
          rf_has_bit(self->relative, lag.state) ? value : self->sizes[lag.state];
    }
  }
}

static void find_plainly(RfAlong *self) {
  Lanes inverses[RF_MAX_STATES];
  run_program(self->model->variational, self->registers);
  for (int i = 0; i < self->n; i++)
    FOR_LANES(l)
      inverses[i][l] = 1 / self->scales[i][l];
  for (int e = 0; e < self->n_entries; e++) {
    RfEntry entry = self->entries[e];
    const double *derivative = self->registers[entry.output], *scale = self->scales[entry.input];
    double *value = self->values[e];
    FOR_LANES(l)
      value[l] = derivative[l] * scale[l] * inverses[entry.row][l];
  }
}

static RfWide wide_scale(const RfAlong *self, int input) {
  int state = input % self->n;
  return rf_has_bit(self->relative, state) ? self->wide[1 + input]
                                           : rf_wide_from(self->sizes[state]);
}

static void find_widely(RfAlong *self, int node) {
  self->wide[RF_INPUT_TIME] = rf_wide_from(self->registers[RF_INPUT_TIME][node]);
  for (int k = 0; k < self->model->n_slots * self->n; k++) {
    double value = self->registers[1 + k][node];
    if (rf_has_bit(self->logarithmic[k / self->n][node], k % self->n))
      self->wide[1 + k] = rf_wide_exp(self->coordinates[k][node]);
    else if (value == 0 && rf_model_is_population(self->model, k % self->n))
      self->wide[1 + k] = rf_wide_exp(VANISHING);
    else
      self->wide[1 + k] = rf_wide_from(value);
  }
  rf_wide_run(self->jacobian, self->wide);
  for (int e = 0; e < self->n_entries; e++) {
    RfEntry entry = self->entries[e];
    RfWide ratio =
        rf_wide_apply(RF_OP_DIVIDE, wide_scale(self, entry.input), wide_scale(self, entry.row));
    self->values[e][node] =
        rf_wide_value(rf_wide_apply(RF_OP_MULTIPLY, self->wide[entry.output], ratio));
  }
}

/* The variables that no disturbance reaches have no part in the equations. */
static gboolean drop_idle(RfAlong *self, guint64 idle) {
  G_STATIC_ASSERT(RF_NODES == 6);
  double sum = 0;
  for (int e = 0; e < self->n_entries; e++) {
    RfEntry entry = self->entries[e];
    if (idle &&
        (rf_has_bit(idle, entry.row) || (entry.slot == 0 && rf_has_bit(idle, entry.column))))
      memset(self->values[e], 0, sizeof(Lanes));
    const double *value = self->values[e];
    sum += (value[0] + value[1]) + (value[2] + value[3]) + (value[4] + value[5]);
  }
  return isfinite(sum);
}

gboolean rf_along_evaluate(RfAlong *self, const RfTrajectory *trajectory, const RfAtNodes times,
                           guint64 *zeros) {
  const RfSegment *segment = rf_trajectory_segment(trajectory, trajectory->segments->len - 1);
  guint64 idle = self->absent | trajectory->extinct;
  Lanes growth[RF_MAX_STATES];
  copy_lanes(self->registers[RF_INPUT_TIME], times);
  *zeros = read_present(self, segment, times, growth);
  if (*zeros)
    return FALSE;
  read_past(self, trajectory, times);
  gboolean low = FALSE;
  for (int i = 0; i < self->n; i++)
    low |= rf_has_bit(self->relative & segment->logarithmic, i) &&
           MIN(self->coordinates[i][0], self->coordinates[i][LANES - 1]) < NEEDS_WIDE;
  if (!low)
    find_plainly(self);
  self->was_wide = low || !drop_idle(self, idle);
  if (self->was_wide) {
    for (int l = 0; l < LANES; l++)
      find_widely(self, l);
    if (!drop_idle(self, idle))
      return FALSE;
  }
  for (int i = 0; i < self->n; i++)
    FOR_LANES(l)
      self->values[i][l] -= growth[i][l] + (rf_has_bit(idle, i) ? 0 : self->decay);
  return TRUE;
}

void rf_along_velocity(const RfAlong *self, const RfTrajectory *trajectory,
                       const RfSegment *segment, double fraction, double *velocity) {
  for (int i = 0; i < self->n; i++) {
    double value = rf_trajectory_value(trajectory, segment, i, fraction);
    double slope = rf_polynomial_slope(polynomial_of(segment, i), RF_DELAY_COEFFICIENTS, fraction) /
                   segment->length;
    if (rf_has_bit(self->relative, i))
      velocity[i] = rf_has_bit(segment->logarithmic, i) ? slope : slope / value;
    else
      velocity[i] = (rf_has_bit(segment->logarithmic, i) ? slope * value : slope) / self->sizes[i];
  }
}
