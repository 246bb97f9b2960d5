/* Private to src/solve/space: the diffusion of the faintest densities on an interval. */
#pragma once

#include "solve/space/parts.h"

/* Whether the present step keeps every digit of the state's faintest densities. */
gboolean rf_tail_is_kept(const RfMedium *medium, int state);

/* Then the first may solve for the stage's increment, and returns whether it did. If not, the
 * second mends what the transform has made of that right side. */
gboolean rf_tail_solve(const RfMedium *medium, int state);
void rf_tail_mend(const RfMedium *medium, int state, const double *right_side);
