/* Private to src/analysis: the bifurcations of the attracting cycles of a map. */
#pragma once

#include "analysis/survey/continuation.h"

/* Adds them to the curve's events, which must hold those of the fixed points already. */
void rf_curve_add_cycle_events(RfCurve *curve, const double *start);
