/* Private to src/solve/variation: the linearised equations along a run,
 * w' = Σ A_k(t) w(t − τ_k).
 *
 * A disturbance of a population is measured relative to the population, and so keeps its digits in
 * the deepest trough. That of another variable is measured in its typical size. The choice changes
 * no exponent, unless the population dies out: such a one is not `relative`. */
#pragma once

#include "model/expression/wide.h"
#include "solve/trajectory.h"

enum { RF_NODES = 6 }; /* times at which the matrices are found at once */
typedef double RfAtNodes[RF_NODES];

/* One that is not always 0. The first n are the diagonal of A_0. */
typedef struct {
  int row, column;
  int slot;   /* 0 also for a delay of 0 */
  int input;  /* slot × n_states + column, with the slot as the model has it */
  int output; /* the register */
} RfEntry;

typedef struct {
  const RfModel *model;
  int n;
  double decay, delays[1 + RF_MAX_DELAYS];
  const double *sizes;
  guint64 relative, absent;
  int n_entries, n_present; /* those in slot 0 come first */
  RfEntry *entries;
  RfAtNodes *values; /* by entry */
  RfAtNodes *scales; /* by input: the unit of its disturbance */
  RfAtNodes *coordinates, *registers;
  guint64 logarithmic[1 + RF_MAX_DELAYS][RF_NODES]; /* which coordinates are */
  guint hints[1 + RF_MAX_DELAYS];
  RfEvaluator *jacobian;
  RfWide *wide;
  gboolean was_wide; /* the last evaluation took the slow arithmetic that cannot underflow */
} RfAlong;

/* `sizes` is borrowed. */
void rf_along_init(RfAlong *self, const RfModel *model, const double *values, double decay,
                   const double *sizes);
void rf_along_clear(RfAlong *self);

/* Fills in `values` and `scales` at times within the trajectory's last segment. FALSE if a value is
 * not finite. `zeros` gets the relative variables that are not positive there. */
gboolean rf_along_evaluate(RfAlong *self, const RfTrajectory *trajectory, const RfAtNodes times,
                           guint64 *zeros);

/* The run itself as a disturbance, a fraction into a segment: the rates in those units. */
void rf_along_velocity(const RfAlong *self, const RfTrajectory *trajectory,
                       const RfSegment *segment, double fraction, double *velocity);
