/* Private to src/analysis: the bifurcations along a branch. */
#pragma once

#include "analysis/survey/continuation.h"

/* Divides the present branch's points into stretches of one stability, and adds the events on it.
 */
void rf_curve_find_events(RfCurve *self, RfBranch *branch);

/* Of the variables that are 0 on a face, those that cannot oscillate about it. */
RfFace rf_absent_species(const RfModel *model, RfFace face);
