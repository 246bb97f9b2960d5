/* Trajectories as the layers of a figure. */
#pragma once

#include "view/parts/builder.h"
#include "view/parts/generations.h"

/* By the values from a time on. */
void rf_curve_extend_from(RfScale *extent, const RfTrajectory *trajectory, int state, double from);

/* Adds points, as densely as it takes to look smooth within the limits. */
void rf_curve_sample(RfLayer *layer, const RfTrajectory *trajectory, const int *states,
                     RfLimits limits);

/* The same within the figure's two or three axes, and without the view's transient. */
void rf_curve_follow(const RfViewBuilder *self, RfLayer *layer, const RfTrajectory *trajectory,
                     const int *states);

/* A thin dashed link for each instant at which what is drawn jumps, to go with this curve. */
void rf_curve_add_links(RfViewBuilder *self, const RfTrajectory *trajectory, const int *states,
                        RfLayer curve);
RfLayer rf_curve_link_look(RfLayer curve);

/* Marks the jumps and an early end, if the trajectory has them. */
void rf_curve_add_ends(RfViewBuilder *self, const RfTrajectory *trajectory, const int *states,
                       RfInk ink);

/* Names a curve by the values in which the study's pins differ, as markup. `pin` is -1 for the
 * present values. NULL if nothing is pinned. */
char *rf_curve_difference(const RfStudy *study, int pin);

/* The same among all runs, counted as in RfDynamics, so that starts are told apart too. NULL for a
 * single run, and for starts that are too many for a legend. */
char *rf_curve_name(const RfStudy *study, int run);

/* How the pin-th pinned curve looks. */
RfDash rf_curve_pin_dash(int pin);

/* An ink and dashes that no other run of the study has. Runs count as in RfDynamics. */
RfLayer rf_run_look(const RfStudy *study, int run);
