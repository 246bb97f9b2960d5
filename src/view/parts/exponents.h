/* The largest Lyapunov exponent along a parameter, on axes of its own or in a strip. `points` are
 * RfLyapunovPoints, and may be NULL while they are computed. */
#pragma once

#include "view/parts/builder.h"

/* Automatic limits for the vertical axis. */
RfScale rf_exponents_extent(const GArray *points);

/* The zero line, the band of errors, the curve, and marks where it is −∞. */
void rf_view_add_exponents(RfViewBuilder *self, const GArray *points);

/* Replaces a readout by that of the nearest point. */
void rf_exponents_read(GString *markup, const RfQuantity *parameter, const GArray *points,
                       double value);

/* Untranslated. */
extern const char rf_term_exponent[];
