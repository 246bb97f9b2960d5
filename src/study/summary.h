/* What the populations do and why, in plain words. Each result is markup. */
#pragma once

#include "study/dynamics.h"

/* `fate` is that of the active start. */
char *rf_summary_new(const RfDynamics *dynamics, const RfFate *fate);

/* A line on the jump at t = 0, or NULL if there is none. */
char *rf_summary_jump(const RfDynamics *dynamics);

/* "(0.0657, 0.302)" */
char *rf_state_markup(const double *state, int count, int digits);
