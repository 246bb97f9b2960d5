/* What the populations do and why, in plain words. Each result is markup. */
#pragma once

#include "view/results/dynamics.h"
#include "view/words/notes.h"

/* `fate` is that of the active start. If it is irregular, its largest Lyapunov exponent is
 * measured, which can be cancelled. */
char *rf_summary_new(const RfDynamics *dynamics, const RfFate *fate, GCancellable *cancellable);

/* A line on the jump at t = 0, or NULL if there is none. */
char *rf_summary_jump(const RfDynamics *dynamics);
