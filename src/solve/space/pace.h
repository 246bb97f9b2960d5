/* Private to src/solve/space: the choice of steps. */
#pragma once

#include "solve/space/parts.h"

typedef struct RfPace RfPace;

RfPace *rf_pace_new(const RfMedium *medium);
void rf_pace_free(RfPace *self);

/* After the field or the values were changed from outside. */
void rf_pace_reset(RfPace *self, const RfMedium *medium);

/* Sets the medium's `step` and how it is taken, and returns the time at which that step ends.
 * `corner` gets whether a delay puts a corner there. */
double rf_pace_plan(RfPace *self, RfMedium *medium, double until, gboolean *corner);

/* Whether the step that was tried is good. It stops the medium if that cannot go on. */
gboolean rf_pace_judge(RfPace *self, RfMedium *medium, const RfTally *tallies);
