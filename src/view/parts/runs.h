/* A study's runs side by side. They are counted as in RfDynamics: the starts, then the pins. */
#pragma once

#include "view/parts/curves.h"

/* The run to draw at a position, counted from the lowest: the pins lie under the starts. */
static inline int rf_run_in_order(const RfStudy *study, int position) {
  return (position + study->n_starts) % (study->n_starts + study->n_pins);
}

/* The range of a variable in all runs, after the transient. */
void rf_runs_extend(RfScale *extent, const RfDynamics *dynamics, int state, double from);
RfScale rf_runs_extent(const RfDynamics *dynamics, const RfViewSettings *settings,
                       const RfAxisSettings *axis, int state);

/* For a model with noise, the active run without it, to go over the sample paths. */
void rf_runs_add_smooth(RfViewBuilder *self, const int *states);

/* Gives the figure a notice if no run outlasts the transient. */
void rf_runs_check_transient(RfViewBuilder *self);

/* The layer that marks where a run begins, or NULL if that is left out. */
RfLayer *rf_run_add_start(RfViewBuilder *self, int run);

/* The runs in the space of two or three `states`; and, to go above them, their starts and the
 * equilibria. */
void rf_runs_add_orbits(RfViewBuilder *self, const int *states);
void rf_runs_add_marks(RfViewBuilder *self, const int *states);
