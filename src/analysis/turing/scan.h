/* Private to src/analysis/turing: the growth of one group's waves over all wavenumbers. */
#pragma once

#include "analysis/turing/waves.h"

#include <gio/gio.h>

/* RfWaves from q = 0 upwards, among them every peak of the growth rate. So each band holds at least
 * one, and each gap between bands too. */
GArray *rf_wave_scan(const RfWaveGroup *group, GCancellable *cancellable);

/* The q between two waves at which their verdicts change. */
double rf_wave_edge(const RfWaveGroup *group, RfWave growing, RfWave other);

/* Whether the wave is so short that it stands for all shorter ones. */
gboolean rf_wave_is_shortest(const RfWaveGroup *group, const RfWave *wave);
