/* Private to src/solve: oscillations that grow from below the tolerance of a fractional run. */
#pragma once

#include "solve/volterra.h"

/* What the last look for them found. All 0 at the start. */
typedef struct {
  double allowed;          /* the longest step that is known to hide none */
  double time, counted_at; /* of that look, and of the last one at which roots were counted */
  gint64 steps;
  double *slopes; /* the Jacobians at the second, or NULL */
} RfRipples;

void rf_ripples_clear(RfRipples *self);

/* Whether the step that `method` has just solved is too long to follow an oscillation that grows at
 * its end. It must then be no longer than `allowed`. */
gboolean rf_ripples_are_hidden(RfRipples *self, RfVolterra *method);
