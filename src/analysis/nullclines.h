/* The nullclines and the direction field of a two-variable model, with the past equal to the
 * present. */
#pragma once

#include "analysis/balance.h"
#include "analysis/contour.h"

/* Gives the state at a place in the unit square. */
typedef void (*RfWindow)(double across, double up, double *state, gconstpointer data);

/* The curves within the window on which the variable's balance is zero, as RfVertex with the two
 * states. A per-capita variable is also at rest where it is zero itself: that line is not here. */
GArray *rf_nullcline_trace(RfBalance *balance, int variable, RfWindow window, gconstpointer data);

void rf_field_direction(RfBalance *balance, const double *state, double *direction);
