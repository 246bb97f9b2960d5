/* The entries of the linearised equations, and the slower ways to them. along-lanes.h has the usual
 * one. */
#include "solve/variation/along.h"

#include "solve/elementary.h"
#include "solve/polynomial.h"
#include "solve/system.h"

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

static void list_densely(RfAlong *self) {
  if (self->n > RF_MOST_DENSE || self->model->n_slots > 1)
    return;
  for (int k = 0; k < self->n * self->n; k++)
    self->dense[k / self->n][k % self->n] = self->values[self->n_entries];
  for (int e = 0; e < self->n_entries; e++)
    self->dense[self->entries[e].row][self->entries[e].column] = self->values[e];
}

void rf_along_init(RfAlong *self, const RfModel *model, const double *values, double decay,
                   const double *sizes) {
  const RfProgram *program = model->variational;
  int first = rf_program_first_result(program), inputs = model->n_slots * model->n_states;
  *self = (RfAlong){model, model->n_states, decay, .sizes = sizes};
  rf_program_run(model->delays, values, &self->delays[1]);
  list_entries(self);
  self->jacobian = rf_evaluator_new(program, values);
  self->values =
      g_aligned_alloc0(self->n_entries + 1 + 2 * inputs + first + program->n_instructions,
                       sizeof(RfAtNodes), RF_VECTOR_BYTES);
  self->scales = self->values + self->n_entries + 1;
  self->coordinates = self->scales + inputs;
  self->registers = self->coordinates + inputs;
  list_densely(self);
  self->wide = g_new0(RfWide, first + program->n_instructions);
  for (int k = program->n_inputs; k < first + program->n_hoisted; k++)
    for (int l = 0; l < RF_NODE_LANES; l++)
      self->registers[k][l] = self->jacobian->inputs[k];
}

void rf_along_clear(RfAlong *self) {
  g_free(self->entries);
  g_free(self->jacobian);
  g_aligned_free(self->values);
  g_free(self->wide);
}

static const double *polynomial_of(const RfSegment *segment, int state) {
  return &segment->coefficients[state * RF_DELAY_COEFFICIENTS];
}

void rf_along_read_past(RfAlong *self, const RfTrajectory *trajectory, const RfAtNodes times) {
  const RfModel *model = self->model;
  const RfSegment *segments[RF_NODES] = {NULL};
  RfAtNodes fraction = {0};
  for (int k = 0, slot = 0; k < model->n_lags; k++) {
    RfLag lag = model->lags[k];
    for (int l = 0; l < RF_NODES && lag.slot != slot; l++) {
      double time = times[l] - self->delays[lag.slot];
      guint *hint = &self->hints[lag.slot];
      *hint = rf_trajectory_locate(trajectory, time, *hint);
      segments[l] = rf_trajectory_segment(trajectory, *hint);
      fraction[l] = (time - segments[l]->start) / segments[l]->length;
      self->logarithmic[lag.slot][l] = segments[l]->logarithmic;
    }
    slot = lag.slot;
    gboolean population = rf_model_is_population(model, lag.state);
    for (int l = 0; l < RF_NODES && segments[l]; l++) {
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

void rf_along_find_widely(RfAlong *self, const RfSegment *segment) {
  for (int node = 0; node < RF_NODES; node++) {
    self->logarithmic[0][node] = segment->logarithmic;
    find_widely(self, node);
  }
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
