/* The row that chooses the plane of a section: its variable, its level and its direction. */
#pragma once

#include "app/plot/plot-options.h"

/* It adds nothing for a view that offers no plane. */
void rf_plot_add_plane(const RfPlotSlots *slots, RfSession *session, const RfView *view);
