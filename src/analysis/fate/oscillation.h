/* Private to src/analysis/fate: what a watched run does if it keeps moving. */
#pragma once

#include "analysis/fate/recurrence.h"
#include "analysis/fate/watcher.h"

/* In steps. */
int rf_oscillation_longest_window(const RfModel *model);
RfWindow rf_oscillation_window(const RfWatcher *self, const RfTrajectory *trajectory);

/* These two set the watcher's fate if they return TRUE. The first also does so for a run that joins
 * a known cloud. */
gboolean rf_oscillation_is_cycle(RfWatcher *self, const RfTrajectory *trajectory, gboolean ended);
gboolean rf_oscillation_is_torus(RfWatcher *self, const RfTrajectory *trajectory, gboolean ended);

/* Irregular or unsettled, with its ranges and turns. */
RfFate rf_oscillation_so_far(RfWatcher *self, const RfTrajectory *trajectory);

/* Whether the window begins before the equations have made their last lasting change. */
gboolean rf_oscillation_is_early(const RfWatcher *self, const RfTrajectory *trajectory);
