/* Sentences, in markup, on what memory does to an equilibrium. Each may be NULL. */
#pragma once

#include "analysis/analysis.h"

/* What the share of the rates that acts at once makes of it: infinitely many unstable roots, a jump
 * that carries starts away, or a stability that hangs on the ratio of the delays. */
char *rf_tell_neutral(const RfNeutral *neutral);

/* How the stable delays differ from those without memory. They are those of this parameter, or if
 * that is no delay, of the first delay that is not 0. */
char *rf_tell_shift(const RfModel *model, const double *values, const RfRestPoint *point,
                    int parameter);
/* The same, but only if it has a value with memory to set beside the one without. */
char *rf_tell_contrast(const RfModel *model, const double *values, const RfRestPoint *point);

/* What is not computed because of the memory, and why. */
const char *rf_tell_left_out(const RfRestPoint *point);

/* Whether it is known to have no characteristic root at all. */
gboolean rf_has_no_roots(const RfRestPoint *point);
