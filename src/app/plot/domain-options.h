/* The controls of a pattern's plot for the variable that it shows, its domain and its start. */
#pragma once

#include "app/plot/plot-options.h"

void rf_plot_add_domain_options(const RfPlotSlots *slots, RfSession *session, const RfView *view);
