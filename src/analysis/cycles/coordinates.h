/* Private to src/analysis/cycles: the equations in the coordinates in which a branch is followed.
 */
#pragma once

#include "analysis/equilibria/faces.h"
#include "analysis/equilibria/totals.h"

/* A model along one parameter. It borrows the model. */
typedef struct {
  const RfModel *model;
  double values[RF_MAX_PARAMETERS], start[RF_MAX_STATES];
  int parameter;
  double low, high;
} RfCycleProblem;

/* Immutable and reference counted. */
typedef struct {
  RfCycleProblem problem; /* with a reference to the model */
  RfFace absent, given;   /* the second are those that the conserved totals give */
  int n, n_invaders;
  int states[RF_MAX_STATES];   /* that of each coordinate, and then the absent ones */
  double sizes[RF_MAX_STATES]; /* by state: the unit of its coordinate */
  gboolean logarithmic[RF_MAX_STATES];
  int n_slots; /* 1 if no delay is ever positive */
  int repeats; /* of the forcing within its common period; 0 without one */
} RfFrame;

/* `least` has each variable's lowest value on a first cycle, and `swing` how much it may vary. */
RfFrame *rf_frame_new(const RfCycleProblem *problem, RfFace absent, RfFace given,
                      const double *least, const double *swing);
RfFrame *rf_frame_ref(const RfFrame *self);
void rf_frame_unref(RfFrame *self);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(RfFrame, rf_frame_unref)

/* The least period of the forcing at a value of the parameter; not finite if there is none. */
double rf_frame_forcing_period(const RfFrame *self, double value);

double rf_frame_to_state(const RfFrame *self, int coordinate, double value);
double rf_frame_from_state(const RfFrame *self, int coordinate, double value);

/* The equations at one value of the parameter, for use by one thread. */
typedef struct {
  RfFrame *frame;
  double values[RF_MAX_PARAMETERS];
  double delays[1 + RF_MAX_DELAYS]; /* by slot */
  double forcing_period;
  RfTotals *totals; /* solved for the given variables; or NULL */
  gboolean totals_move;
  double levels[RF_MAX_STATES];
  RfEvaluator *rates, *jacobian;
  double *derivatives;
  gboolean too_deep; /* set when a population was too rare to be represented */
} RfCycleField;

RfCycleField *rf_cycle_field_new(const RfFrame *frame);
void rf_cycle_field_free(RfCycleField *self);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(RfCycleField, rf_cycle_field_free)

/* FALSE if the equations have no meaning there. */
gboolean rf_cycle_field_set(RfCycleField *self, double value);

/* The period itself, or with a forcing the nearest whole multiple of the forcing's. */
double rf_cycle_field_period(const RfCycleField *self, double period);

void rf_cycle_field_state(const RfCycleField *self, const double *coordinates, double *state);

/* The coordinates' rates, from the coordinates as [slot][coordinate]. */
void rf_cycle_field_rates(RfCycleField *self, double time, const double *slots, double *rates);

/* The derivatives of the last rates as [slot][rate][coordinate], and those of the absent species'
 * rates by these species. */
void rf_cycle_field_derivatives(RfCycleField *self, const double *rates, double *own,
                                double *invaders);
