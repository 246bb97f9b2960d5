/* The controls for a model with noise: another seed, above the sample paths and the ensemble; and
 * the settings of the ensemble. */
#pragma once

#include "app/plot/plot-options.h"

void rf_plot_add_noise(const RfPlotSlots *slots, RfSession *session, const RfView *view);
