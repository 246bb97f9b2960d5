/* The runs of a map as the layers of a figure. */
#pragma once

#include "solve/trajectory.h"
#include "view/view.h"

/* In place of a state variable. */
enum { RF_TIME = -1 };

/* Turns the layer into points of a size that suits so many. */
void rf_layer_make_points(RfLayer *layer, guint count);

/* Fills the layer with the generations from a time on, in the space of two or three `states`. */
void rf_generations_add(RfLayer *layer, const RfTrajectory *trajectory, const int *states,
                        int n_axes, double from);

/* The same in the view's figure. A few generations are joined by the layer as a
 * fine line, and their points lie above it. */
void rf_generations_follow(const RfViewBuilder *self, RfLayer *layer,
                           const RfTrajectory *trajectory, const int *states);
