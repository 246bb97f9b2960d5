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
/* They are padded to fill the widest vector. */
#ifdef __x86_64__
enum { RF_NODE_LANES = 8 };
#else
enum { RF_NODE_LANES = RF_NODES };
#endif
enum { RF_VECTOR_BYTES = 64 };
typedef double RfAtNodes[RF_NODE_LANES];

enum { RF_MOST_DENSE = 4 }; /* variables, up to which A_0 is used whole, with its zeros */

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
  RfAtNodes *values;                                 /* by entry, and then one that stays 0 */
  const double *dense[RF_MOST_DENSE][RF_MOST_DENSE]; /* into those; NULL if that is not possible */
  RfAtNodes *scales;                                 /* by input: the unit of its disturbance */
  RfAtNodes *coordinates, *registers;
  guint64 logarithmic[1 + RF_MAX_DELAYS][RF_NODES]; /* which past coordinates are */
  guint hints[1 + RF_MAX_DELAYS];
  RfEvaluator *jacobian;
  RfWide *wide;
  gboolean was_wide; /* the last evaluation took the slow arithmetic that cannot underflow */
} RfAlong;

/* `sizes` is borrowed. */
void rf_along_init(RfAlong *self, const RfModel *model, const double *values, double decay,
                   const double *sizes);
void rf_along_clear(RfAlong *self);

/* Sets the delayed inputs, for these present times. */
void rf_along_read_past(RfAlong *self, const RfTrajectory *trajectory, const RfAtNodes times);

/* Finds `values` from the inputs in arithmetic that cannot underflow. */
void rf_along_find_widely(RfAlong *self, const RfSegment *segment);

/* The run itself as a disturbance, a fraction into a segment: the rates in those units. */
void rf_along_velocity(const RfAlong *self, const RfTrajectory *trajectory,
                       const RfSegment *segment, double fraction, double *velocity);
