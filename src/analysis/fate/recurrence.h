/* Private to src/analysis: whether the last stretch of a trajectory repeats itself. */
#pragma once

#include "analysis/fate/turns.h"

/* Compares the passes through a section. Fills in `fate` and returns TRUE if they repeat to within
 * `precision` of the oscillation's size over the whole window, which a slow decay does not. */
gboolean rf_recurrence_find_cycle(const RfWindow *window, double precision, RfFate *fate);

/* The share of its size that an oscillation can lose over a window and still pass for a cycle. */
double rf_recurrence_oversight(double precision, double tolerance);

/* Whether it oscillates with a steady size, yet comes nowhere near repeating. */
gboolean rf_recurrence_is_irregular(const RfWindow *window);
