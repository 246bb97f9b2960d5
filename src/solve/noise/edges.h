/* Private to step.c: the lanes that are close to 0, or to a ceiling, where their noise vanishes as
 * a square root. They take the step of root.c, and the corrector leaves them alone. */
#pragma once

#include "solve/noise/equations.h"
#include "solve/noise/root.h"

/* Noise counts as a square root if it grows with a power of the distance between these. */
#define LEAST_POWER 0.25
#define MOST_POWER 0.75
/* A drift that differs from the inflow by less than this share of it does so by rounding. */
#define SAME_DRIFT 1e-9

/* Of the state's noise, as the equations were last evaluated. */
static inline void sum_variance(const RfWalk *self, int state, double *sum) {
  const RfModel *model = self->problem->model;
  const double *value = self->registers[1 + state];
  FOR_LANES(l)
    sum[l] = 0;
  for (int k = 0; k < model->noise->n_terms; k++) {
    const double *strength = output(self, model->n_states + k);
    if (model->noise->terms[k].state == state)
      FOR_LANES(l) {
        double b = defined(strength[l], value[l]);
        sum[l] += b * b;
      }
  }
}

/* `side` is 1 above the edge, and −1 below it. */
static inline void step_at_edge(RfWalk *self, int state, double edge, double side) {
  RfWalker *walker = &self->walkers[state];
  double step = self->step;
  Lanes close, left;
  FOR_LANES(l) {
    double distance = side * (walker->now[l] - edge), variance = walker->variance[l];
    double rise = side * walker->bend[l] * distance;
    close[l] = ((distance > 0) & (distance * distance < RF_ROOT_REACH * step * variance) &
                (rise > LEAST_POWER * variance) & (rise < MOST_POWER * variance))
                   ? 1
                   : 0;
  }
  if (!any_lane(close))
    return;
  FOR_LANES(l)
    self->registers[1 + state][l] = edge;
  run_at_stage(self, 0);
  sum_variance(self, state, left);
  guint64 counter = rf_scramble(rf_scramble(self->steps) + (guint64)self->level) + state;
  for (int l = 0; l < LANES; l++) {
    if (close[l] == 0 || left[l] != 0)
      continue;
    double distance = side * (walker->now[l] - edge), at_edge = side * output(self, state)[l];
    if (side < 0 && at_edge < 0) /* the drift carries it through the ceiling */
      continue;
    double inflow = fmax(at_edge, 0), rest = side * walker->drift[l] - inflow;
    gboolean watched = side > 0 && walker->established[l] != 0 && isinf(walker->fell_at[l]);
    RfRootStep root = {inflow, fabs(rest) > SAME_DRIFT * inflow ? rest / distance : 0,
                       walker->variance[l] / distance, watched ? walker->threshold : 0,
                       rf_scramble(self->keys[0][l] ^ rf_scramble(counter))};
    double next = rf_root_step(&root, distance, step,
                               side * walker->shake[l] / sqrt(walker->variance[l] * step));
    /* Rounding must not put it on a ceiling that it can leave. */
    next = inflow > 0 ? MAX(next, DBL_EPSILON * edge) : next;
    walker->trial[l] = CLAMP(edge + side * next, 0, at_edge < 0 ? INFINITY : walker->ceiling);
    walker->at_edge[l] = 1;
    if (root.fell)
      walker->fell_at[l] = middle_of_step(self);
  }
  copy_lanes(self->registers[1 + state], walker->now);
}

static inline void step_at_edges(RfWalk *self, int state) {
  const RfWalker *walker = &self->walkers[state];
  if (walker->bounded)
    step_at_edge(self, state, 0, 1);
  if (walker->ceiling < INFINITY)
    step_at_edge(self, state, walker->ceiling, -1);
}
