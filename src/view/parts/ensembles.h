/* What the views of a model with noise share. */
#pragma once

#include "view/parts/builder.h"
#include "view/results/ensemble.h"

/* The ensemble to draw, or NULL. The figure is marked if that stops short or has not converged. */
const RfEnsemble *rf_view_take_ensemble(RfViewBuilder *self);

/* Makes the horizontal axis that of the time. */
void rf_view_set_ensemble_time(RfViewBuilder *self);

/* A variable's line and the band around it. `read` gives the low edge, the line and the high edge.
 * Bands lie under all lines, so they are added for all variables first. */
typedef void (*RfBandReader)(const RfEnsemble *ensemble, int row, int state, double values[3]);
void rf_view_add_band(RfViewBuilder *self, const RfEnsemble *ensemble, int state,
                      RfBandReader read);
/* NULL if the two bands do not meet. */
RfLayer *rf_view_add_overlap(RfViewBuilder *self, const RfEnsemble *ensemble, const int states[2],
                             RfBandReader read, const char *label);
RfLayer *rf_view_add_band_line(RfViewBuilder *self, const RfEnsemble *ensemble, int state,
                               RfBandReader read, const char *label);

/* Adds "x = 1 (0.5 to 2)" to a readout. */
void rf_readout_add_band(GString *markup, const char *name, const double values[3]);
