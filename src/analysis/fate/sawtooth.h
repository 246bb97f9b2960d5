/* Private to src/analysis/fate: the section and the turning points of a run that jumps. */
#pragma once

#include "solve/trajectory.h"

/* The stretch from one jump to the next. */
typedef struct {
  guint first, halfway; /* segments */
  double fraction;      /* of the second, at the middle of the stretch */
} RfLap;

/* Those from a segment on; or NULL, unless the jumps go on to the end of the run. */
GArray *rf_sawtooth_laps(const RfTrajectory *trajectory, guint segment);

/* A variable just before and just after the jump that a segment starts with. Each is a maximum
 * (+1), a minimum (−1) or neither (0). */
typedef struct {
  double values[2];
  int turns[2];
} RfTooth;

RfTooth rf_sawtooth_at(const RfTrajectory *trajectory, guint segment, int state);
