/* Sentences on a model's jumps. */
#pragma once

#include "solve/trajectory.h"

/* For a run without any jump: that a condition held from its start. Plain text, or NULL. */
char *rf_jumps_tell_idle(const RfTrajectory *trajectory, const double *values);
