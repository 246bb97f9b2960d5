/* Private to src/solve: the jumps of one run. */
#pragma once

#include "solve/breaks.h"
#include "solve/system.h"

typedef struct RfJumper RfJumper;

/* The system and the breaks must outlive it. It makes the jumps that are due at t = 0. */
RfJumper *rf_jumper_new(RfSystem *system, const double *values, RfBreaks *breaks);
void rf_jumper_free(RfJumper *self);

/* Cuts the step that was just tried short where a comparison changes. Returns where it ends. */
double rf_jumper_cut_step(RfJumper *self, double end);

/* After a step was accepted: makes the jumps that are due at its end, or stops the run. There can
 * be some only if it was cut or, as `at_break` says, ends on a break or another event. Returns
 * whether the run must then start afresh. */
gboolean rf_jumper_act(RfJumper *self, gboolean at_break);

/* When the run starts afresh, with its rates known. */
void rf_jumper_resume(RfJumper *self);
