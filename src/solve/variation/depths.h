/* The Jacobians of a map whose variables pass through troughs too deep for a number. */
#pragma once

#include "solve/variation/tangents.h"

typedef struct RfDepths RfDepths;

RfDepths *rf_depths_new(const RfTangents *tangents);
void rf_depths_free(RfDepths *self);

/* After each generation. Returns a bit for each variable that has come back from such a trough. Its
 * disturbances must be relative to it, or they would underflow in the next. */
guint64 rf_depths_follow(RfDepths *self, const RfTrajectory *trajectory);

/* The Jacobian of the last generation, as [slot][row][column], in units of each variable that is
 * `relative`, and of the others' sizes. NULL if ordinary numbers will do. */
const double *rf_depths_jacobian(RfDepths *self, const RfTrajectory *trajectory, guint64 relative);
