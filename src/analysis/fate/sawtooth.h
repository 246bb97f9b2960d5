/* Private to src/analysis/fate: the section and the turning points of a run that jumps. */
#pragma once

#include "analysis/fate/passes.h"

/* If the jumps go on to the window's end, fills the rows with the states just after them and
 * returns TRUE. */
gboolean rf_sawtooth_collect(RfPasses *self);

/* Looks for a pattern in those rows, and describes the cycle if there is one. */
gboolean rf_sawtooth_find_cycle(RfPasses *self, double precision, RfFate *fate);

/* A variable just before and just after the jump that a segment starts with. Each is a maximum
 * (+1), a minimum (−1) or neither (0). */
typedef struct {
  double values[2];
  int turns[2];
} RfTooth;

RfTooth rf_sawtooth_at(const RfTrajectory *trajectory, guint segment, int state);
