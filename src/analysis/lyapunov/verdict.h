/* Private to src/analysis/lyapunov: what the exponents say about a run. */
#pragma once

#include "analysis/lyapunov/average.h"
#include "analysis/lyapunov/lyapunov.h"

/* Fills in the exponents and their errors alone. FALSE if the tally is too short. */
gboolean rf_lyapunov_read(RfLyapunov *self, const RfTangents *tangents, gboolean continuous,
                          RfAverage *average);

/* Fills in the exponents, their errors and the motion from the disturbances as they stand. `fate`
 * is what the run itself shows. Returns whether a longer run is unlikely to tell another story. */
gboolean rf_lyapunov_judge(RfLyapunov *self, const RfTangents *tangents, gboolean continuous,
                           const RfFate *fate);
