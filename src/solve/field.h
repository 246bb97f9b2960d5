/* Private to src/solve: the right-hand side F of a fractional equation, and the jumps of its
 * solution at t = 0, at switches, and where those come back through a delay. */
#pragma once

#include "model/kinds/memory.h"
#include "solve/switches.h"

typedef struct {
  const RfModel *model;
  RfEvaluator *rates, *jacobian;
  RfSwitches *switches;           /* NULL without switches or pulses */
  RfEvaluator *frozen_jacobian;   /* NULL without switches */
  gboolean absent[RF_MAX_STATES]; /* species that are at zero and cannot leave it */
  double shares[RF_MAX_STATES];   /* 1 − α, with which a rate enters its variable directly */
  gboolean direct;                /* whether any is above 0 */

  const double *delays;  /* by slot; those that are 0 read the present state */
  const double *delayed; /* [slot][state]: the values for the others. The solver points it. */
  double *slopes;        /* [slot][rate][state], for this file's own use */
  int overdrawn;         /* after a jump has failed: the population that it took below 0, or −1 */
} RfField;

/* `step` is the one that the solver tries. */
void rf_field_init(RfField *self, const RfTrajectory *trajectory, const RfSegment *step,
                   const double *values, RfArguments ghf, const double *delays);
void rf_field_clear(RfField *self);

void rf_field_rates(RfField *self, double time, const double *state, double *rates);

/* By [slot][rate][state], with the delays of 0 counted in slot 0, and without the rows and columns
 * of absent species. */
void rf_field_jacobian(RfField *self, double time, const double *state, double *jacobian);

/* Follows the root of u = start + s F(u) from s = 0 to the variables' `shares`. FALSE if it is lost
 * on the way. */
gboolean rf_field_jump(RfField *self, const double *start, const double *shares, double *root);

/* Writes the part of the state that is not (1 − α) F, and so cannot jump. */
void rf_field_take_off_rates(RfField *self, double time, const double *state, double *steady);

/* Changes the mode of a switch that crosses at `time`, unless its index is −1, and then any others
 * that the jump of the state takes across. `state` becomes the root of u = steady + (1 − α) F(u)
 * that continues from it. Returns why there is no such state, or RF_STOP_FINISHED. */
RfStop rf_field_switch(RfField *self, RfCrossing crossing, double time, const double *steady,
                       double *state);

/* Whether det(I − (1 − α) J) > 0, as it is all along that root's branch. */
gboolean rf_field_on_branch(RfField *self, double time, const double *state);

/* Whether a sudden disturbance can come back larger through the delays. */
gboolean rf_field_amplifies(RfField *self, double time, const double *state);

/* The shortest time in which the first rates change a variable by `share` of its own size; it may
 * be infinite. */
double rf_field_time_scale(RfField *self, const double *start, RfArguments ghf, double share);
