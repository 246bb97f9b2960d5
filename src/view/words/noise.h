/* Sentences on runs with noise, as markup. */
#pragma once

#include "analysis/ensemble/ensemble.h"
#include "solve/noise/path.h"

/* The seed, the step, and what came of halving it. */
char *rf_noise_tell_path(const RfSamplePath *path, int seed);
char *rf_noise_tell_ensemble(const RfEnsemble *ensemble, int seed, double tolerance);

/* Who dies out and how often, and how the runs compare with `smooth`, the one without noise. No run
 * may have stopped, here or in the next. */
char *rf_noise_tell_effect(const RfEnsemble *ensemble, const RfTrajectory *smooth);

/* On runs that leave a declared range or start below the threshold, and on means that cannot be
 * trusted. */
void rf_noise_add_doubts(GPtrArray *notes, const RfEnsemble *ensemble, const RfModel *model);

/* What counts as extinct. NULL if the model has no population. */
char *rf_noise_tell_thresholds(const RfEnsemble *ensemble, const RfModel *model);

/* Why a histogram is not that of a stationary distribution, or NULL. */
const char *rf_noise_tell_drift(const RfHistogram *histogram, const RfModel *model);
/* Of the first variable whose extinction is not counted; NULL if there is none. */
char *rf_noise_tell_uncounted(const RfEnsemble *ensemble, const RfModel *model);
