/* Counts characteristic roots without finding them, by the argument principle. */
#pragma once

#include "analysis/stability/linearisation.h"

enum { RF_UNKNOWN_COUNT = -1, RF_ROOT_ON_AXIS = -2 };

/* With memory these stand for more unstable roots than are told apart, and for infinitely many. */
enum { RF_LARGE_COUNT = 1 << 16, RF_ENDLESS_COUNT = 1 << 24 };

/* How many roots have a real part above `sigma`, with conjugates and multiplicity. Unknown if one
 * lies on that line, or if the delays are too long for the count to finish. */
int rf_winding_count(const RfLinearisation *self, double sigma);

/* The count right of the imaginary axis, or RF_ROOT_ON_AXIS if rounding could change it. The block
 * must be balanced. */
int rf_winding_sure_count(const RfLinearisation *self);
