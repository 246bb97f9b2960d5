/* Boxes around equilibria. A run that stays in one for a whole delay is taken to rest there. */
#pragma once

#include "analysis/analysis.h"
#include "solve/trajectory.h"

typedef struct {
  int index, n; /* of the equilibrium; the number of variables */
  const double *centre;
  double radius[RF_MAX_STATES];
  RfInterval logarithms[RF_MAX_STATES]; /* of its sides */
} RfTrap;

/* Its radius is `share` of each variable's size, or less, to keep clear of the other equilibria.
 * A variable that is 0 there takes its size from those, or from `sizes` if that is smaller. */
RfTrap rf_trap_around(const RfModel *model, const RfAnalysis *analysis, int index, double share,
                      const double *sizes);
void rf_trap_shrink(RfTrap *self, double factor);
/* Shrinks it until it is well clear of the thresholds of the model's jumps. */
void rf_trap_avoid_jumps(RfTrap *self, const RfModel *model, const double *values);

/* In units of the radius. */
double rf_trap_distance(const RfTrap *self, const double *state);

static inline gboolean rf_trap_holds_start(const RfTrap *self, const RfTrajectory *trajectory,
                                           const RfSegment *segment) {
  for (int i = 0; i < self->n; i++) {
    double value = segment->coefficients[i * trajectory->n_coefficients];
    if (rf_has_bit(segment->logarithmic, i)
            ? value < self->logarithms[i].low || value > self->logarithms[i].high
            : fabs(value - self->centre[i]) > self->radius[i])
      return FALSE;
  }
  return TRUE;
}
