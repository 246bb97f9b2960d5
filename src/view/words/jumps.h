/* Sentences on a model's jumps. */
#pragma once

#include "analysis/fate/fate.h"

/* For a run without any jump: that a condition held from its start. Plain text, or NULL. */
char *rf_jumps_tell_idle(const RfTrajectory *trajectory, const double *values);

/* What else a run's numbers do not show: a population held at 0, a condition that stayed true after
 * its jump, and jumps of memory that begin to grow. Plain text, or NULL. */
char *rf_jumps_tell_caveats(const RfTrajectory *trajectory);

/* Adds a sentence, as markup, for each population that runs had to hold at 0. */
void rf_jumps_add_overdrafts(GPtrArray *notes, const RfModel *model, guint64 overdrawn);

/* Whether the run has jumped, and the cycle or irregular motion that it ends in meets a threshold.
 */
gboolean rf_jumps_recur(const RfTrajectory *trajectory, const double *values, const RfFate *fate);
