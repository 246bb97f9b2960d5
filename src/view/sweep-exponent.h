/* The largest Lyapunov exponent in a strip under the bifurcation diagram. Each function does
 * nothing unless that layer is shown. */
#pragma once

#include "view/parts/builder.h"

gboolean rf_sweep_has_exponent(const RfModel *model);
gboolean rf_sweep_shows_exponent(const RfStudy *study, const RfView *view);

/* Makes the diagram's request one for the exponents too. Its result begins with an RfSweepSurvey.
 */
void rf_sweep_request_exponent(RfSurveyRequest *request, const RfStudy *study, const RfView *view);

/* Moves the finished diagram into the upper of two strips. */
void rf_sweep_add_exponent(RfViewBuilder *self);

/* An RfLyapunovPoint for each of the diagram's runs, or NULL. The survey may be NULL. */
const GArray *rf_sweep_exponents(const RfSurvey *survey);

/* Adds columns and rows to the diagram's table. */
void rf_sweep_write_exponent(GString *csv, const RfSurvey *survey);

/* FALSE unless the scene's strip is the exponent's. */
gboolean rf_sweep_read_exponent(GString *markup, const RfView *view, const RfScene *scene,
                                RfPoint at);
