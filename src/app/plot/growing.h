/* Makes a pattern grow in its plot, with the controls that steer it. It computes only while the
 * plot is on screen. */
#pragma once

#include "app/plot/plot-options.h"

/* Does nothing for a view of another kind. */
void rf_plot_add_growing(const RfPlotSlots *slots, RfSession *session, const RfView *view);
