/* Private to src/solve/space: one attempt at a step. */
#pragma once

#include "solve/space/parts.h"

RfTableau rf_stages_tableau(void);

/* Takes the medium's `step` from `now` into `trial`, and gives each state's tally. It ends early if
 * one of those is undefined. */
void rf_stages_take(RfMedium *self, RfTally *tallies);
