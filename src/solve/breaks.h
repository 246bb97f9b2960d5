/* Private to src/solve: the times that steps must end on, because a kink comes back there through
 * the delays. The last is the end of the run. */
#pragma once

#include <glib.h>

typedef struct {
  GArray *times, *echoes; /* rising; the second are sums of delays, made when first needed */
  guint next;
  const double *delays;
  int n_delays;
} RfBreaks;

/* With the breaks that the start causes. `delays` must outlive it. */
RfBreaks rf_breaks_new(const double *delays, int n_delays, double until);
void rf_breaks_clear(RfBreaks *self);

static inline double rf_breaks_next(const RfBreaks *self) {
  return g_array_index(self->times, double, self->next);
}

/* Adds one after the present, unless it is beyond the end or there is one at that time. */
void rf_breaks_add(RfBreaks *self, double time);
/* Adds those of a kink or a jump at the present time. */
void rf_breaks_add_kink(RfBreaks *self, double time);
