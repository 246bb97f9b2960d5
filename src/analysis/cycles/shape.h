/* Private to src/analysis/cycles: what an RfCycle holds beyond its public members. */
#pragma once

#include "analysis/cycles/collocation.h"
#include "analysis/cycles/cycle.h"

struct RfCycleShape {
  RfFrame *frame;
  RfOrbit *orbit;
  double leading_error; /* see RfFloquet */
  gboolean planar;      /* its own multiplier is known by its logarithm, however small it is */
};

/* From the orbit that was last linearised. `flow` is as for rf_floquet_new(). */
RfCycle *rf_cycle_new(RfCollocation *collocation, const RfOrbit *orbit, const double *flow);

/* The logarithm of a multiplier's modulus, also of one that is too small to be listed. */
double rf_cycle_growth(const RfCycle *self, int index);

/* The distance from 1 of the multiplier that is nearest to it. */
double rf_cycle_neutrality(const RfCycle *self);

/* Whether a multiplier is surely off the unit circle; and whether all are. */
gboolean rf_cycle_is_clear(const RfCycle *self, int index);
gboolean rf_cycle_is_sure(const RfCycle *self);
