/* The plane of a map's multipliers. */
#pragma once

#include "view/view.h"

/* Sets limits that hold the unit circle and the point's multipliers, and shades its two sides. */
void rf_spectrum_add_circle(RfViewBuilder *self, const RfRestPoint *point);
