/* Private to step.c: the drifts and the strengths at one end of a step. */
#pragma once

#include "solve/lanes.h"
#include "solve/noise/walk.h"

/* `stage` is 0 at the start of the step and 1 at its end. */
static inline void read_past(RfWalk *self, const RfLag *lag, int stage) {
  const RfNoisyProblem *problem = self->problem;
  double *input = self->registers[1 + lag->index];
  double position = (double)(self->steps + stage) - self->delays[lag->slot] / self->step;
  if (position < 0 || (position == 0 && stage == 1)) {
    double history[RF_MAX_STATES], value = problem->start[lag->state];
    if (problem->model->has_history[lag->state]) {
      self->history->inputs[RF_INPUT_TIME] = position * self->step;
      rf_evaluator_run(self->history, history);
      value = history[lag->state];
    }
    FOR_LANES(l)
      input[l] = value;
    return;
  }
  gint64 index = (gint64)position, mask = self->ring_size - 1;
  double share = position - (double)index;
  const double *early = self->walkers[lag->state].past[index & mask],
               *late = self->walkers[lag->state].past[(index + 1) & mask];
  FOR_LANES(l)
    input[l] = (1 - share) * early[l] + share * late[l];
}

/* A function of the time alone, such as the sine of a season, is computed once for all lanes. */
static inline void run_equations(const RfWalk *self) {
  RfProgram part = *self->problem->model->noise->program;
  int count = part.n_instructions;
  for (const int *shared = self->shared; *shared >= 0; shared++) {
    RfInstruction step = part.instructions[*shared];
    double *result = self->registers[rf_program_first_result(&part) + *shared];
    part.n_instructions = *shared;
    run_program(&part, self->registers);
    double value = rf_op_apply(step.op, self->registers[step.a][0], self->registers[step.b][0]);
    FOR_LANES(l)
      result[l] = value;
    part.n_hoisted = *shared + 1;
  }
  part.n_instructions = count;
  run_program(&part, self->registers);
}

static inline double middle_of_step(const RfWalk *self) {
  return ((double)self->steps + 0.5) * self->step;
}

static inline void run_at(const RfWalk *self, double time) {
  FOR_LANES(l)
    self->registers[RF_INPUT_TIME][l] = time;
  run_equations(self);
}

/* Whether a term jumps within the step, or at one of its ends. */
static inline void look_for_breaks(RfWalk *self) {
  const RfTiming *timing = &self->problem->timing;
  const double *breaks = (const double *)timing->breaks->data;
  double from = (double)self->steps * self->step;
  while (self->next_break < timing->breaks->len && breaks[self->next_break] < from - timing->blur)
    self->next_break++;
  self->broken = self->next_break < timing->breaks->len &&
                 breaks[self->next_break] <= from + self->step + timing->blur;
}

/* Each stretch between jumps counts by its length: in the drifts, and in the squared strengths. */
static inline void average_over_breaks(const RfWalk *self) {
  const RfModel *model = self->problem->model;
  const RfProgram *program = model->noise->program;
  const GArray *breaks = self->problem->timing.breaks;
  int count = model->noise->n_terms;
  Lanes *squares = self->means + program->n_outputs;
  memset(self->means, 0, sizeof(Lanes) * (program->n_outputs + count));
  double from = (double)self->steps * self->step, end = from + self->step;
  for (guint next = self->next_break; from < end; next++) {
    double to = next < breaks->len ? CLAMP(g_array_index(breaks, double, next), from, end) : end;
    double weight = (to - from) / self->step;
    if (to == from)
      continue;
    run_at(self, (from + to) / 2);
    for (int k = 0; k < program->n_outputs; k++)
      FOR_LANES(l)
        self->means[k][l] += weight * self->registers[program->outputs[k]][l];
    for (int k = 0; k < count; k++) {
      const double *strength = self->registers[program->outputs[model->n_states + k]];
      FOR_LANES(l)
        squares[k][l] += weight * strength[l] * strength[l];
    }
    from = to;
  }
  for (int k = 0; k < count; k++) {
    double *mean = self->means[model->n_states + k];
    FOR_LANES(l)
      mean[l] = copysign(sqrt(squares[k][l]), mean[l]);
  }
}

static inline void run_at_stage(const RfWalk *self, int stage) {
  if (self->broken)
    average_over_breaks(self);
  else
    run_at(self, (double)(self->steps + stage) * self->step);
}

static inline void evaluate(RfWalk *self, int stage) {
  const RfModel *model = self->problem->model;
  const RfNoise *noise = model->noise;
  for (int i = 0; i < model->n_states; i++) {
    RfWalker *walker = &self->walkers[i];
    const double *coordinate = stage ? walker->trial : walker->now;
    double *value = self->registers[1 + i], sign = walker->sign, floor = walker->floor;
    if (noise->proportional[i]) {
      FOR_LANES(l) {
        double own = coordinate[l];
        value[l] = sign * rf_exp(own < floor ? floor : own);
      }
    } else {
      copy_lanes(value, coordinate);
    }
    if (walker->past)
      copy_lanes(walker->past[(self->steps + stage) & (self->ring_size - 1)], value);
  }
  for (const RfLag *lag = noise->lags; lag < noise->lags + noise->n_lags; lag++)
    read_past(self, lag, stage);
  run_at_stage(self, stage);
}

static inline const double *output(const RfWalk *self, int index) {
  return self->broken ? self->means[index]
                      : self->registers[self->problem->model->noise->program->outputs[index]];
}

/* What is undefined for an absent population, such as 0/0, is 0. */
static inline double defined(double result, double value) {
  double at_zero = result == result ? result : 0;
  return value == 0 ? at_zero : result;
}
