/* Roots and extremes of a function of one variable. */
#pragma once

#include <glib.h>

typedef double (*RfScalarFunction)(double x, void *data);

/* Where the function changes sign between a and b, to full precision. */
double rf_scalar_root(RfScalarFunction function, void *data, double a, double b);

/* Every root in the span of `grid` (rising doubles) at which the sign changes, in order. A pair of
 * roots between two grid points is found if the grid shows the extremum between them. Poles and
 * jumps are left out. */
GArray *rf_scalar_roots(RfScalarFunction function, void *data, const GArray *grid);

int rf_scalar_compare(gconstpointer first, gconstpointer second);
