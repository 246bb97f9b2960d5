/* Private to src/analysis/fate: the cycle that a run with a power-law memory is closing in on. */
#pragma once

#include "analysis/fate/turns.h"

/* `cycle` was measured over the repeat `late`, and `early` is an earlier one in the same window.
 * Takes it to its limit, and sets its `drift`. */
void rf_cycle_take_to_limit(const RfWindow *window, RfInterval early, RfInterval late,
                            RfFate *cycle);
