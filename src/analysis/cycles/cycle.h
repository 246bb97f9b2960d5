/* One periodic orbit, stable or not. */
#pragma once

#include "analysis/stability/stability.h"

typedef struct RfCycleShape RfCycleShape; /* see shape.h */

/* Immutable and reference counted. At a Hopf point it has shrunk to the equilibrium. */
typedef struct {
  double value; /* of the parameter that is varied */
  double period;
  int n_states;
  double *low, *high; /* of each variable; 0 for one that is below the smallest number */
  RfFace absent;      /* the species that it lacks */

  /* Largest first, each complex one before its conjugate, and without the trivial one and those of
   * conserved totals. Those of absent species, which say whether they invade, are among them. With
   * delays there are infinitely many: these are the largest few, and all above 0.3. */
  int n_multipliers;
  double complex *multipliers;
  double trivial;    /* 1, but for the error; NaN with a forcing, which leaves none */
  double error;      /* an estimate for the multipliers near the unit circle; may be infinite */
  RfVerdict verdict; /* undecided if the largest is too near the unit circle for that error */

  RfCycleShape *shape;
} RfCycle;

RfCycle *rf_cycle_ref(const RfCycle *self);
void rf_cycle_unref(RfCycle *self);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(RfCycle, rf_cycle_unref)

/* Doubles, in rows of the time and then the state, from 0 to the period, so that the last state is
 * the first. They are closest where the cycle bends. There are at least `least_rows`. */
GArray *rf_cycle_profile(const RfCycle *self, int least_rows);

/* How many periods of the forcing it spans; 0 without one. */
int rf_cycle_forcings(const RfCycle *self);

/* A variable of a forced cycle, so many periods of the forcing after the time 0. */
double rf_cycle_sample(const RfCycle *self, int state, int forcings);

/* How many multipliers lie outside the unit circle, as computed. */
int rf_cycle_unstable_count(const RfCycle *self);

/* The largest difference of the periods and of the extremes, relative to the period and the swings.
 * A population's extremes are compared as logarithms. Infinite for different faces. */
double rf_cycle_distance(const RfCycle *a, const RfCycle *b);
