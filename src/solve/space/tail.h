/* Private to src/solve/space: the diffusion of the faintest densities on an interval. */
#pragma once

#include "solve/space/parts.h"

/* Whether the present step keeps every digit of the state's faintest densities. */
gboolean rf_tail_is_kept(const RfMedium *medium, int state);

/* Then this mends the stage's increment, from the right side that it was solved for. */
void rf_tail_mend(const RfMedium *medium, int state, const double *right_side);
