/* Sentences on a model's jumps. */
#pragma once

#include "analysis/fate/fate.h"

/* For a run without any jump: that a condition held from its start. Plain text, or NULL. */
char *rf_jumps_tell_idle(const RfTrajectory *trajectory, const double *values);

/* Whether the run has jumped, and the cycle or irregular motion that it ends in meets a threshold.
 */
gboolean rf_jumps_recur(const RfTrajectory *trajectory, const double *values, const RfFate *fate);
