/* Counts the characteristic roots of a block with memory, by the argument principle. Blocks are as
 * rf_linearisation_blocks() gives them, and balanced. */
#pragma once

#include "analysis/stability/linearisation.h"

/* The part of the principal sheet right of `horizon`; and below `height`, right of `left`. Without
 * a delay, both may be −∞. */
typedef struct {
  double horizon, left, height;
} RfRootRegion;

/* A line Re s = σ above the frequencies at which the delays matter. */
typedef struct {
  double top;      /* no phase of the delays puts a root on the line above this; NaN if unknown */
  double turned;   /* by det T from there to +∞ on the real axis */
  double loudest;  /* the frequency at which the delays have the most gain */
  gboolean swarms; /* the gain is above 1 so long that many roots must lie right of the line */
} RfTail;

RfTail rf_memory_tail(const RfLinearisation *block, double sigma);

typedef struct {
  int roots;        /* with conjugates; or RF_UNKNOWN_COUNT or RF_ROOT_ON_AXIS, as in winding.h */
  double clearance; /* about the least relative change of the terms that puts a root on the edge */
} RfRootCount;

/* `tail` is that of the horizon. With `surely` it gives up where rounding could move a root onto
 * the edge. The points of the edge that it visits are added to `trail`, unless that is NULL. */
RfRootCount rf_memory_count(const RfLinearisation *block, RfRootRegion region, const RfTail *tail,
                            gboolean surely, GArray *trail);

/* The frequency up to which the characteristic matrix is much as it is at 0; 0 if that is a root.
 */
double rf_memory_slowest(const RfLinearisation *block);
