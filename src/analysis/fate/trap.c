/* A trap's sides are shares of the equilibrium's own coordinates, so they follow the units. It
 * keeps to a quarter of the way to the nearest other equilibrium. */
#include "analysis/fate/trap.h"

#include "analysis/equilibria/disturbance.h"

enum { MOST_SHRINKS = 150 };

/* In radii: a run in the trap may swing further out before it closes in. */
#define CLEARANCE 100.0

static double size_when_absent(const RfAnalysis *analysis, int state, double given) {
  double listed = 0;
  for (int k = 0; k < analysis->n_points; k++)
    listed = MAX(listed, fabs(analysis->points[k].equilibrium.state[state]));
  return listed > 0 && given > 0 ? MIN(listed, given) : MAX(listed, given);
}

RfTrap rf_trap_around(const RfModel *model, const RfAnalysis *analysis, int index, double share,
                      const double *sizes) {
  RfTrap self = {index, model->n_states, analysis->points[index].equilibrium.state};
  for (int i = 0; i < self.n; i++)
    self.radius[i] = share * (self.centre[i] != 0 ? fabs(self.centre[i])
                                                  : size_when_absent(analysis, i, fabs(sizes[i])));
  double nearest = 4;
  for (int k = 0; k < analysis->n_points; k++)
    if (k != index)
      nearest = fmin(nearest, rf_trap_distance(&self, analysis->points[k].equilibrium.state));
  rf_trap_shrink(&self, nearest / 4);
  return self;
}

void rf_trap_shrink(RfTrap *self, double factor) {
  for (int i = 0; i < self->n; i++) {
    self->radius[i] *= factor;
    self->logarithms[i] = (RfInterval){log(MAX(0, self->centre[i] - self->radius[i])),
                                       log(MAX(0, self->centre[i] + self->radius[i]))};
  }
}

void rf_trap_avoid_jumps(RfTrap *self, const RfModel *model, const double *values) {
  RfInterval box[RF_MAX_STATES];
  for (int round = 0; model->jumps && round < MOST_SHRINKS; round++) {
    for (int i = 0; i < self->n; i++) {
      double reach = CLEARANCE * self->radius[i], low = self->centre[i] - reach;
      box[i] = (RfInterval){rf_model_is_population(model, i) ? MAX(0, low) : low,
                            self->centre[i] + reach};
    }
    if (!rf_jumps_can_fire(&(RfWhereabouts){model, values, box}))
      return;
    rf_trap_shrink(self, 1 / CLEARANCE);
  }
}

double rf_trap_distance(const RfTrap *self, const double *state) {
  double distance = 0;
  for (int i = 0; i < self->n; i++)
    if (state[i] != self->centre[i])
      distance = MAX(distance, fabs(state[i] - self->centre[i]) / self->radius[i]);
  return distance;
}
