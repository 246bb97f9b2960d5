/* The phase portrait of a map of one variable: each generation against the one before. */
#pragma once

#include "view/view.h"

/* Whether the next generation is a function of this one alone, whose graph can be drawn. */
gboolean rf_cobweb_has_graph(const RfModel *model);

void rf_cobweb_build(RfViewBuilder *self);

/* Where it shows a run at a time. */
RfPoint rf_cobweb_point(const RfTrajectory *trajectory, double time);
