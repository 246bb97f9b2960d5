/* Private to the stability chart: what diffusion adds to it. */
#pragma once

#include "analysis/turing/borders.h"
#include "view/parts/builder.h"

/* Translated, for a label of the plane; NULL if it is one of the well-mixed model. */
const char *rf_chart_pattern_name(int label);

/* Fills a region that has such a name. */
void rf_chart_add_pattern_region(RfViewBuilder *self, const RfPlane *plane, int label);

/* `meetings` has RfTuringHopf points. */
void rf_chart_add_turing_curves(RfViewBuilder *self, const RfBorders *borders,
                                const GArray *meetings);

/* Adds the name and the wavelength of the Turing–Hopf point exactly at the place, if any is. */
gboolean rf_chart_read_meeting(GString *markup, const GArray *meetings, RfPoint at);
