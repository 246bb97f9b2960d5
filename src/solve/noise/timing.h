/* What the equations' own dependence on the time asks of a fixed step. */
#pragma once

#include "model/expression/program.h"

#include <gio/gio.h>

typedef struct {
  double steps; /* over the duration, for no wave or pulse to fall between them; may be infinite */
  GArray *breaks; /* the times at which a term jumps, in order; NULL if there are none */
  double blur;    /* how far each may be off */
} RfTiming;

RfTiming rf_timing_of(const RfProgram *program, const double *values, double until,
                      GCancellable *cancellable);
void rf_timing_clear(RfTiming *self);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(RfTiming, rf_timing_clear)
