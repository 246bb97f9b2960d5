/* The multipliers of a map's fixed point: the factors by which disturbances change each generation.
 */
#pragma once

#include "analysis/stability/linearisation.h"

typedef struct {
  /* double complex, Im ≥ 0, largest first. Empty if there are too many to compute. */
  GArray *values;
  int count;            /* with both of each pair */
  int outside;          /* how many lie outside the unit circle; −1 if they are not known */
  int leaving, neutral; /* how many do so whatever the rounding, and how many may lie on it */
} RfMultipliers;

/* The linearisation is of the change per generation, and must be defined. */
RfMultipliers rf_multipliers_new(const RfLinearisation *linearisation);
void rf_multipliers_clear(RfMultipliers *self);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(RfMultipliers, rf_multipliers_clear)

/* The one nearest to the unit circle, or NaN. */
double complex rf_multipliers_nearest_edge(const RfMultipliers *self);
