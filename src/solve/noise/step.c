/* One step of an Itô equation: Milstein's scheme for the noise, and Heun's for the drift. That has
 * strong order 1 unless the noise of one term moves the strength of another; and weak order 2 where
 * the strengths are constant in the coordinates, as for σx in ln x. Past values are interpolated
 * linearly. See Kloeden and Platen, Numerical Solution of Stochastic Differential Equations (1992).
 *
 * A population that is not followed as its logarithm can reach 0. It stays there, without noise,
 * while nothing flows in; else it is reflected. A path can touch a level between the ends of two
 * steps, which is made up for by moving the level (Broadie, Glasserman and Kou, 1997). */
#include "solve/noise/brownian.h"

/* That move, in standard deviations of a step: −ζ(1/2)/√(2π). */
#define OVERSHOOT 0.5826
/* A step is far too long if the corrector changes a logarithm by more than this, or a value by
 * more than this multiple of the largest that it has had. */
#define MOST_CORRECTION_OF_LOGARITHM 0.5
#define MOST_CORRECTION 1.5
/* Beyond these a run has failed. */
#define LARGEST_LOGARITHM 660.0
#define LARGEST_VALUE 1e290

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

static inline void evaluate(RfWalk *self, int stage) {
  const RfModel *model = self->problem->model;
  const RfNoise *noise = model->noise;
  double time = (double)(self->steps + stage) * self->step;
  FOR_LANES(l)
    self->registers[RF_INPUT_TIME][l] = time;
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
  run_equations(self);
}

static inline const double *output(const RfWalk *self, int index) {
  return self->registers[self->problem->model->noise->program->outputs[index]];
}

/* What is undefined for an absent population, such as 0/0, is 0. */
static inline double defined(double result, double value) {
  double at_zero = result == result ? result : 0;
  return value == 0 ? at_zero : result;
}

static inline void gather_kicks(RfWalk *self) {
  const RfModel *model = self->problem->model;
  int n = model->n_states, count = model->noise->n_terms;
  double step = self->step;
  for (int i = 0; i < n; i++)
    FOR_LANES(l)
      self->walkers[i].kick[l] = self->walkers[i].variance[l] = 0;
  for (int k = 0; k < count; k++) {
    int state = model->noise->terms[k].state;
    RfWalker *walker = &self->walkers[state];
    const double *increment = next_increment(self, k), *strength = output(self, n + k),
                 *slope = output(self, n + count + k), *value = self->registers[1 + state];
    FOR_LANES(l) {
      double b = defined(strength[l], value[l]), w = increment[l], own = slope[l];
      /* A root has no slope at 0. */
      double bend = fabs(own) < INFINITY ? own : 0;
      walker->kick[l] += b * w + 0.5 * bend * (w * w - step);
      walker->variance[l] += b * b;
    }
  }
}

/* Within reach of 0 the trial is 0 itself, so that the corrector learns what happens there. */
static inline void predict(RfWalk *self, int state) {
  RfWalker *walker = &self->walkers[state];
  const double *drift = output(self, state), *value = self->registers[1 + state];
  double step = self->step, reach = OVERSHOOT * OVERSHOOT * step;
  FOR_LANES(l) {
    walker->drift[l] = defined(drift[l], value[l]);
    walker->trial[l] = walker->now[l] + step * walker->drift[l] + walker->kick[l];
  }
  if (!walker->bounded)
    return;
  FOR_LANES(l) {
    double kick = walker->kick[l], trial = walker->trial[l];
    int held = (walker->now[l] == 0) & (walker->drift[l] <= 0);
    walker->kick[l] = held ? 0 : kick;
    walker->trial[l] = held | (trial * fabs(trial) < reach * walker->variance[l]) ? 0 : trial;
  }
}

/* So that noise which vanishes at 0 does not move the levels near 0. */
static inline void keep_lesser_variance(RfWalk *self, int state, double *variance) {
  const RfModel *model = self->problem->model;
  const double *value = self->registers[1 + state];
  Lanes sum = {0};
  for (int k = 0; k < model->noise->n_terms; k++) {
    const double *strength = output(self, model->n_states + k);
    if (model->noise->terms[k].state == state)
      FOR_LANES(l) {
        double b = defined(strength[l], value[l]);
        sum[l] += b * b;
      }
  }
  FOR_LANES(l)
    variance[l] = MIN(variance[l], sum[l]);
}

/* `margin` is the square of the move of the level. */
static inline void watch_threshold(const RfWalk *self, RfWalker *walker, const double *margin) {
  double time = ((double)self->steps + 1) * self->step;
  double threshold = walker->threshold, safe = walker->safe;
  FOR_LANES(l) {
    double above = walker->now[l] - threshold, established = walker->established[l];
    double fell_at = walker->fell_at[l];
    int falls = (above * fabs(above) <= margin[l]) & (established != 0) & (time < fell_at);
    walker->fell_at[l] = falls ? time : fell_at;
    walker->established[l] =
        (above > 0) & (walker->now[l] > safe) & (above * above > margin[l]) ? 1 : established;
  }
}

static inline void correct(RfWalk *self, int state) {
  const RfModel *model = self->problem->model;
  RfWalker *walker = &self->walkers[state];
  const double *drift = output(self, state), *value = self->registers[1 + state];
  double step = self->step, reach = OVERSHOOT * OVERSHOOT * step;
  Lanes next, correction, late, margin;
  FOR_LANES(l) {
    late[l] = defined(drift[l], value[l]);
    correction[l] = 0.5 * step * (late[l] - walker->drift[l]);
    next[l] = walker->now[l] + step * walker->drift[l] + walker->kick[l] + correction[l];
    margin[l] = walker->variance[l];
    walker->before[l] = walker->now[l];
  }
  if (walker->bounded) {
    keep_lesser_variance(self, state, margin);
    FOR_LANES(l) {
      double own = next[l];
      int absorbed = (late[l] <= 0) & (own * fabs(own) <= reach * margin[l]);
      next[l] = absorbed ? 0 : fabs(own);
    }
  }
  if (!model->noise->proportional[state]) {
    FOR_LANES(l) {
      double own = next[l], size = fabs(own), peak = walker->peak[l];
      peak = size > peak ? size : peak;
      walker->peak[l] = peak;
      self->strained[l] += fabs(correction[l]) > MOST_CORRECTION * peak ? 1 : 0;
      walker->now[l] = size < LARGEST_VALUE ? own : NAN;
    }
  } else if (walker->sign != 0) {
    FOR_LANES(l) {
      double own = next[l], peak = walker->peak[l];
      walker->peak[l] = own > peak ? own : peak;
      self->strained[l] += fabs(correction[l]) > MOST_CORRECTION_OF_LOGARITHM ? 1 : 0;
      walker->now[l] = own < LARGEST_LOGARITHM ? own : NAN;
    }
  }
  FOR_LANES(l) {
    walker->sound_steps[l] += walker->now[l] == walker->now[l] ? 1 : 0;
    margin[l] *= reach;
  }
  watch_threshold(self, walker, margin);
}

static void advance(RfWalk *self, gint64 steps) {
  int n = self->problem->model->n_states;
  for (; self->steps < steps; self->steps++) {
    evaluate(self, 0);
    gather_kicks(self);
    for (int i = 0; i < n; i++)
      predict(self, i);
    evaluate(self, 1);
    for (int i = 0; i < n; i++)
      correct(self, i);
  }
}

static void sample(const RfWalk *self, int state, double time, double *values) {
  const RfModel *model = self->problem->model;
  const RfWalker *walker = &self->walkers[state];
  double left = (double)self->steps - time / self->step, span = left * (1 - left) * self->step;
  double sign = walker->sign;
  Lanes normals;
  draw_normals(self->keys[0], rf_scramble((RfBits){time}.bits) + state, normals);
  FOR_LANES(l)
    values[l] = walker->now[l] + left * (walker->before[l] - walker->now[l]) +
                sqrt(span * walker->variance[l]) * normals[l];
  if (model->noise->proportional[state]) {
    FOR_LANES(l)
      values[l] = sign * rf_exp(values[l]);
  } else if (walker->bounded) {
    FOR_LANES(l) {
      double own = fabs(values[l]), chord = left * walker->before[l];
      values[l] = walker->now[l] == 0 ? chord : own;
    }
  }
}

const RfWalkWork WALK_WORK = {advance, sample};
