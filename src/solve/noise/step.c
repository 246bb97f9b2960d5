/* One step of an Itô equation: Milstein's scheme for the noise, and Heun's for the drift. That has
 * strong order 1 unless the noise of one term moves the strength of another; and with the drift of
 * each strength added, it then has weak order 2. Past values are interpolated
 * linearly. See Kloeden and Platen, Numerical Solution of Stochastic Differential Equations (1992).
 *
 * A population that is not followed as its logarithm can reach 0. It stays there, without noise,
 * while nothing flows in; else it is reflected. A path can touch a level between the ends of two
 * steps, which is made up for by moving the level (Broadie, Glasserman and Kou, 1997). */
#include "solve/noise/brownian.h"
#include "solve/noise/edges.h"
#include "solve/noise/spikes.h"

/* That move, in standard deviations of a step: −ζ(1/2)/√(2π). */
#define OVERSHOOT 0.5826
/* A step is far too long if the corrector changes a logarithm by more than this, or a value by
 * more than this multiple of the largest that it has had. */
#define MOST_CORRECTION_OF_LOGARITHM 0.5
#define MOST_CORRECTION 1.5
/* The drift of a strength may change it by this share within half a step. More is a singularity. */
#define MOST_SWELL 0.5
/* Beyond these a run has failed. */
#define LARGEST_LOGARITHM 660.0
#define LARGEST_VALUE 1e290

static inline void gather_kicks(RfWalk *self) {
  const RfModel *model = self->problem->model;
  int n = model->n_states, count = model->noise->n_terms;
  double step = self->step;
  for (int i = 0; i < n; i++) {
    RfWalker *walker = &self->walkers[i];
    FOR_LANES(l)
      walker->kick[l] = walker->shake[l] = walker->bend[l] = walker->variance[l] =
          walker->at_edge[l] = 0;
  }
  for (int process = 0; process < model->noise->n_processes; process++)
    draw_increment(self, process);
  for (int k = 0; k < count; k++) {
    int state = model->noise->terms[k].state;
    RfWalker *walker = &self->walkers[state];
    const double *increment = increment_of(self, model->noise->terms[k].process),
                 *drift = output(self, n + 2 * count + k), *strength = output(self, n + k),
                 *slope = output(self, n + count + k), *value = self->registers[1 + state];
    FOR_LANES(l) {
      double b = defined(strength[l], value[l]), w = increment[l], own = slope[l];
      /* A root has no slope at 0. */
      double bend = fabs(own) < INFINITY ? own : 0;
      double swell = 0.5 * step * drift[l], most = MOST_SWELL * fabs(b);
      swell = fabs(swell) < INFINITY ? swell : 0;
      swell = swell > most ? most : swell;
      swell = swell < -most ? -most : swell;
      self->strengths[k][l] = b;
      walker->kick[l] += (b + swell) * w + 0.5 * bend * (w * w - step);
      walker->shake[l] += b * w;
      walker->bend[l] += bend;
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
  if (walker->ceiling < INFINITY)
    FOR_LANES(l) {
      double trial = walker->trial[l], ceiling = walker->ceiling;
      walker->trial[l] = ((walker->now[l] <= ceiling) & (trial > ceiling)) ? ceiling : trial;
    }
  if (!walker->bounded)
    return;
  FOR_LANES(l) {
    double kick = walker->kick[l], trial = walker->trial[l];
    int held = (walker->now[l] == 0) & (walker->drift[l] <= 0);
    walker->kick[l] = held ? 0 : kick;
    walker->trial[l] = (held | (trial * fabs(trial) < reach * walker->variance[l])) ? 0 : trial;
  }
}

/* `margin` is the square of the move of the level. */
static inline void watch_threshold(const RfWalk *self, RfWalker *walker, const double *margin) {
  double time = middle_of_step(self);
  double threshold = walker->threshold, safe = walker->safe;
  FOR_LANES(l) {
    double above = walker->now[l] - threshold, established = walker->established[l];
    double fell_at = walker->fell_at[l];
    int falls = (above * fabs(above) <= margin[l]) & (established != 0) & (time < fell_at);
    walker->fell_at[l] = falls ? time : fell_at;
    walker->established[l] =
        ((above > 0) & (walker->now[l] > safe) & (above * above > margin[l])) ? 1 : established;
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
    walker->excess[l] = -next[l];
    margin[l] = walker->variance[l];
    walker->before[l] = walker->now[l];
  }
  if (walker->bounded) {
    Lanes late_variance;
    sum_variance(self, state, late_variance);
    FOR_LANES(l) {
      double own = next[l];
      /* So that noise which vanishes at 0 does not move the levels near 0. */
      margin[l] = MIN(margin[l], late_variance[l]);
      int absorbed = (late[l] <= 0) & (own * fabs(own) <= reach * margin[l]);
      next[l] = absorbed ? 0 : fabs(own);
    }
  }
  if (walker->ceiling < INFINITY)
    FOR_LANES(l) {
      double own = next[l], ceiling = walker->ceiling;
      next[l] = ((walker->now[l] <= ceiling) & (own > ceiling) & (late[l] <= 0)) ? ceiling : own;
    }
  /* NOLINTNEXTLINE(bugprone-branch-clone): the check does not look inside a simd loop. */
  if (!model->noise->proportional[state]) {
    FOR_LANES(l) {
      double trial = walker->trial[l], corrected = next[l], exact = walker->at_edge[l];
      double own = exact != 0 ? trial : corrected, size = fabs(own), peak = walker->peak[l];
      double against = walker->drift[l] * walker->now[l] < 0 ? 1 : 0, was = walker->overshot[l];
      correction[l] *= 1 - exact;
      margin[l] *= 1 - exact;
      walker->overshot[l] = size > peak ? against : was;
      peak = size > peak ? size : peak;
      walker->peak[l] = peak;
      self->strained[l] += fabs(correction[l]) > MOST_CORRECTION * peak ? 1 : 0;
      walker->now[l] = size < LARGEST_VALUE ? own : NAN;
    }
  } else if (walker->sign != 0) {
    FOR_LANES(l) {
      double trial = walker->trial[l], corrected = next[l], exact = walker->at_edge[l];
      double own = exact != 0 ? trial : corrected, peak = walker->peak[l],
             was = walker->overshot[l];
      correction[l] *= 1 - exact;
      margin[l] *= 1 - exact;
      double against = walker->drift[l] < 0 ? 1 : 0;
      walker->overshot[l] = own > peak ? against : was;
      walker->peak[l] = own > peak ? own : peak;
      self->strained[l] += fabs(correction[l]) > MOST_CORRECTION_OF_LOGARITHM ? 1 : 0;
      walker->now[l] = own < LARGEST_LOGARITHM ? own : NAN;
    }
  }
  FOR_LANES(l) {
    walker->sound_steps[l] += walker->now[l] == walker->now[l] ? 1 : 0;
    double now = walker->now[l], strayed = walker->strayed[l];
    walker->strayed[l] = ((now < walker->bottom) | (now > walker->top)) ? 1 : strayed;
    walker->excess[l] += now;
    margin[l] *= reach;
  }
  watch_threshold(self, walker, margin);
}

/* What an edge has added to a state came with its noise, each term having its share of the
 * variance. Where that term transfers, the other states make up for it. */
static inline void hand_on(RfWalk *self, int term) {
  const RfNoise *noise = self->problem->model->noise;
  const RfWalker *giver = &self->walkers[noise->terms[term].state];
  if (!noise->terms[term].transfers || !any_lane(giver->excess))
    return;
  for (int k = 0; k < noise->n_terms; k++) {
    RfWalker *taker = &self->walkers[noise->terms[k].state];
    if (noise->terms[k].process != noise->terms[term].process || taker == giver)
      continue;
    for (int l = 0; l < LANES; l++) {
      double shift = giver->excess[l] *
                     (self->strengths[term][l] * self->strengths[k][l] / giver->variance[l]);
      double next = taker->now[l] + (isfinite(shift) ? shift : 0);
      next = taker->now[l] <= taker->ceiling ? MIN(next, taker->ceiling) : next;
      taker->now[l] = taker->bounded && (next < 0 || taker->now[l] == 0) ? 0 : next;
    }
  }
}

static void advance(RfWalk *self, gint64 steps) {
  int n = self->problem->model->n_states;
  for (; self->steps < steps; self->steps++) {
    if (self->problem->timing.breaks)
      look_for_breaks(self);
    evaluate(self, 0);
    gather_kicks(self);
    for (int i = 0; i < n; i++)
      predict(self, i);
    for (int i = 0; i < n; i++)
      step_at_edges(self, i);
    for (int i = 0; i < n; i++)
      step_in_spikes(self, i);
    evaluate(self, 1);
    for (int i = 0; i < n; i++)
      correct(self, i);
    for (int k = 0; self->transfers && k < self->problem->model->noise->n_terms; k++)
      hand_on(self, k);
  }
}

static void sample(const RfWalk *self, int state, double time, double *values) {
  const RfModel *model = self->problem->model;
  const RfWalker *walker = &self->walkers[state];
  double left = (double)self->steps - time / self->step, span = left * (1 - left) * self->step;
  double sign = walker->sign;
  Lanes normals;
  guint64 counter = rf_scramble((RfBits){time}.bits) + state;
  draw_normals(self->keys[0], counter, normals);
  FOR_LANES(l)
    values[l] = walker->now[l] + left * (walker->before[l] - walker->now[l]) +
                sqrt(span * walker->variance[l]) * normals[l];
  if (walker->bounded) {
    FOR_LANES(l) {
      double own = fabs(values[l]), chord = left * walker->before[l];
      values[l] = walker->now[l] == 0 ? chord : own;
    }
  }
  /* Next to an edge or in a spike a bridge is far from normal, so one of the ends stands in for it.
   */
  for (int l = 0; l < LANES; l++)
    if (walker->at_edge[l] != 0)
      values[l] = lane_uniform(rf_scramble(self->keys[0][l] ^ counter), 40) < left
                      ? walker->before[l]
                      : walker->now[l];
    else if (values[l] > walker->ceiling &&
             MAX(walker->before[l], walker->now[l]) <= walker->ceiling)
      values[l] = walker->ceiling;
  if (model->noise->proportional[state])
    FOR_LANES(l)
      values[l] = sign * rf_exp(values[l]);
}

const RfWalkWork WALK_WORK = {advance, sample};
