/* Private to src/solve: a delay equation as its step methods see it.
 *
 * A variable whose rate has the variable itself as a factor is integrated as its logarithm. Its
 * error is then relative however far it falls, it cannot turn negative, and it can recover from
 * below the smallest floating-point number. "Coordinates" are those logarithms, and the plain
 * values of the other variables. */
#pragma once

#include "solve/methods.h"
#include "solve/switches.h"

/* Enough for a polynomial of degree 5. */
enum { RF_DELAY_COEFFICIENTS = 6 };

/* When every logarithm is below this, all are raised alike before they are exponentiated. The rates
 * see the same ratios, and not 0/0. A model in which more than ratios can still matter is made
 * piecewise there, which has no such limit. */
#define RF_LOWEST_LOGARITHM (-300.0)

typedef struct RfPiecewise RfPiecewise; /* see piecewise.h */

typedef struct {
  const RfModel *model;
  int n;
  double tolerance, decay;
  double delays[1 + RF_MAX_DELAYS]; /* by slot */
  RfTrajectory *trajectory;
  gboolean logarithmic[RF_MAX_STATES]; /* at present */
  RfSwitches *switches;                /* NULL unless it has pulses or is piecewise */
  RfPiecewise *piecewise;              /* NULL while it is not */

  /* The step being tried. Delays shorter than it read its polynomial, so methods iterate on it. */
  RfSegment *step;
  double now[RF_MAX_STATES], now_rate[RF_MAX_STATES];   /* at its start */
  double next[RF_MAX_STATES], next_rate[RF_MAX_STATES]; /* at its end */

  double peak[RF_MAX_STATES];          /* the largest size so far */
  double newborn_error[RF_MAX_STATES]; /* what is allowed as it rises from 0 */
  int worst; /* the variable with the largest error, or with no finite rate */
  RfEvaluator *per_capita, *history;
  guint hints[1 + RF_MAX_DELAYS];
  double *slots; /* [slot][state]: the coordinates that the last rates were computed from */
  double *pasts; /* scratch for the explicit method */
} RfSystem;

RfSystem *rf_system_new(const RfModel *model, const double *values, const double *start,
                        double decay, double tolerance);
void rf_system_free(RfSystem *self);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(RfSystem, rf_system_free)

/* The step's polynomials, a given fraction into it. */
void rf_system_point(const RfSystem *self, double fraction, double *coordinates);

/* Makes them constant, at the present coordinates. */
void rf_system_hold_step(RfSystem *self);

/* Fills `slots` with these coordinates and their past, a given fraction into the step. */
void rf_system_read_slots(RfSystem *self, double fraction, const double *coordinates);

/* The rates of the coordinates, a given fraction into the step. */
void rf_system_rates(RfSystem *self, double fraction, const double *coordinates, double *rates);

/* The same from `slots` as they stand, so that a caller can vary them. */
void rf_system_rates_of_slots(RfSystem *self, double fraction, double *rates);

/* No step straddles a delay, so its middle tells which side of a jump at t = 0 is meant. */
static inline gboolean rf_system_reads_history(const RfSystem *self, int slot) {
  return self->step->start + self->step->length / 2 < self->delays[slot];
}

/* The coordinates at a time before the start. */
void rf_system_history(RfSystem *self, double time, double *coordinates);

/* The absolute error that is always allowed in a variable that is not logarithmic. */
double rf_system_least_error(const RfSystem *self, int state);

/* After a rejected step, lets the variables that have been 0 so far learn their scale from it. With
 * `last_resort`, any error is allowed in them. */
void rf_system_size_newborns(RfSystem *self, gboolean last_resort);

/* The largest error as a multiple of what the step may commit; infinite if any is undefined. */
double rf_system_error(RfSystem *self, const double *errors);

/* The step methods. Each fills in `step`, `next` and `next_rate`, and returns the error. */
double rf_explicit_attempt(RfSystem *system);
double rf_radau_attempt(RfSystem *system);

/* The explicit method for several systems at once: of one model, with the same variables as
 * logarithms, and none piecewise. */
enum { RF_EXPLICIT_NODES = 5 };

/* Two numbers for each past value at each time that a step reads. */
static inline int rf_pasts_size(const RfModel *model) {
  return 2 * RF_EXPLICIT_NODES * model->n_lags + 1;
}

/* What an RfSystem holds under these names, with a value for each lane in place of each one. */
typedef struct {
  double *registers, *slots, *pasts;
} RfPack;

/* Any but one of the `systems` may be NULL. Their parameters must be in the pack's registers. */
typedef void RfPackAttempt(const RfPack *pack, RfSystem *const *systems, double *errors);
RfPackAttempt rf_explicit_portable, rf_explicit_avx2, rf_explicit_avx512;
