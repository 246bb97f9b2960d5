/* Private to step.c. Where the noise of a logarithm grows without bound, as for x² dW, some run
 * always climbs too high for the step, which would throw it to the other extreme. Such a lane takes
 * Euler's steps of its own along a Brownian bridge, with the other variables held, and the
 * corrector leaves it alone. */
#pragma once

#include "solve/noise/brownian.h"
#include "solve/noise/equations.h"

/* Of b b′ times a length of time: a step with more is divided, into parts that have the second. */
#define MOST_BEND 0.05
#define BEND_OF_A_PART 0.02
/* A step that needs more parts is far too long. */
enum { MOST_SPIKE_PARTS = 16384 };

/* Takes one part, from the equations as they were last evaluated. `rest` is what remains of the
 * increment of W, and `left` of the step. */
static inline void take_part(RfWalk *self, int state, int lane, double normal, double *rest,
                             double *left) {
  const RfModel *model = self->problem->model;
  int n = model->n_states, count = model->noise->n_terms;
  double variance = 0, bend = 0;
  for (int k = 0; k < count; k++) {
    if (model->noise->terms[k].state != state)
      continue;
    variance += output(self, n + k)[lane] * output(self, n + k)[lane];
    bend += output(self, n + count + k)[lane];
  }
  double part = fmin(*left, BEND_OF_A_PART / fabs(bend)), share = part / *left;
  double increment = share * *rest + sqrt(part * (1 - share)) * normal;
  double *trial = &self->walkers[state].trial[lane];
  *trial += part * output(self, state)[lane] + sqrt(variance) * increment;
  *rest -= increment;
  *left = isfinite(*trial) ? *left - part : 0;
}

static inline void step_in_spikes(RfWalk *self, int state) {
  RfWalker *walker = &self->walkers[state];
  double step = self->step, *value = self->registers[1 + state];
  if (!self->problem->model->noise->proportional[state] || walker->sign == 0)
    return;
  Lanes left, rest, normals, kept;
  FOR_LANES(l)
    left[l] = fabs(walker->bend[l]) * step > MOST_BEND ? step : 0;
  if (!any_lane(left))
    return;
  copy_lanes(kept, value);
  for (int l = 0; l < LANES; l++) {
    rest[l] = walker->shake[l] / sqrt(walker->variance[l]);
    walker->at_edge[l] = left[l] > 0;
    walker->spikes[l] += left[l] > 0;
    walker->trial[l] = left[l] > 0 ? walker->now[l] : walker->trial[l];
  }
  guint64 counter =
      rf_scramble(rf_scramble(rf_scramble(self->steps) + (guint64)self->level) + state);
  for (int parts = 0; parts < MOST_SPIKE_PARTS && any_lane(left); parts++) {
    FOR_LANES(l)
      value[l] = walker->sign * rf_exp(MAX(walker->trial[l], walker->floor));
    run_at_stage(self, 0);
    draw_normals(self->keys[0], counter + parts, normals);
    for (int l = 0; l < LANES; l++) {
      if (left[l] > 0)
        take_part(self, state, l, normals[l], &rest[l], &left[l]);
    }
  }
  for (int l = 0; l < LANES; l++) {
    self->strained[l] += left[l] > 0;
    walker->trial[l] = left[l] > 0 ? NAN : walker->trial[l];
  }
  copy_lanes(value, kept);
}
