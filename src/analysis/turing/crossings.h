/* The q = k² at which a root of a wave lies on the imaginary axis. */
#pragma once

#include "analysis/turing/waves.h"

/* Writes the q > 0 at which 0 is a root, rising, and returns their number. */
int rf_wave_stationary(const RfWaveGroup *group, double *edges);

/* Whether an odd number of its roots are real and positive. */
gboolean rf_wave_is_stationary(const RfWaveGroup *group, double q);

/* Whether shortening the waves makes a real root turn positive somewhere, whatever the others do.
 */
gboolean rf_wave_has_stationary_band(const RfWaveGroup *group);

enum { RF_MOST_PAIRED = 8, RF_MOST_PAIRS = RF_MOST_PAIRED * (RF_MOST_PAIRED - 1) / 2 };

static inline gboolean rf_wave_knows_pairs(const RfWaveGroup *group) {
  return !group->delayed && group->kinetics->n <= RF_MOST_PAIRED;
}

/* For such a group, the same for the q > 0 at which two roots add up to 0, as ±iω do. */
int rf_wave_oscillatory(const RfWaveGroup *group, double *edges);
