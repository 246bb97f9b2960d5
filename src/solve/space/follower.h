/* Private to src/solve/space: a variable that relaxes so fast that it follows the others. */
#pragma once

#include "solve/space/parts.h"

/* Whether the reactions may conserve a sum of the variables. Then none may count as a follower. */
gboolean rf_reactions_may_conserve(const RfMedium *medium);

/* From the decays of the step that was tried. */
RfFollower rf_follower_find(const RfMedium *medium, const RfTally *tallies);
