/* A kink comes back after each delay, one derivative smoother each time, so the breaks are its time
 * plus the sums of a few delays. */
#include "solve/breaks.h"

#include "solve/scalar.h"
#include "solve/trajectory.h"

enum {
  LEVELS = 6, /* after so many delays a jump is too smooth for a method of order 5 to feel */
  MOST_FROM_START = 1000, /* with more sums than these, no further delay is added */
  MOST_FROM_KINK = 4,
};

/* Rising, from 0. */
static GArray *sum_delays(const RfBreaks *self, guint most, double until) {
  GArray *sums = g_array_sized_new(FALSE, TRUE, sizeof(double), 32);
  g_array_set_size(sums, 1);
  for (int level = 0; level < LEVELS && sums->len <= most; level++) {
    for (guint i = sums->len; i-- > 0;) {
      for (int k = 0; k < self->n_delays; k++) {
        double time = g_array_index(sums, double, i) + self->delays[k];
        if (time < until * (1 - RF_SAME_TIME))
          g_array_append_val(sums, time);
      }
    }
    g_array_sort(sums, rf_scalar_compare);
    guint kept = 1;
    for (guint i = 1; i < sums->len; i++)
      if (g_array_index(sums, double, i) >
          g_array_index(sums, double, kept - 1) * (1 + RF_SAME_TIME))
        g_array_index(sums, double, kept++) = g_array_index(sums, double, i);
    g_array_set_size(sums, kept);
  }
  return sums;
}

RfBreaks rf_breaks_new(const double *delays, int n_delays, double until) {
  RfBreaks self = {.next = 1, .delays = delays, .n_delays = n_delays};
  self.times = sum_delays(&self, MOST_FROM_START, until);
  g_array_append_val(self.times, until);
  return self;
}

void rf_breaks_clear(RfBreaks *self) {
  g_clear_pointer(&self->times, g_array_unref);
  g_clear_pointer(&self->echoes, g_array_unref);
}

static double last_of(const RfBreaks *self) {
  return g_array_index(self->times, double, self->times->len - 1);
}

/* Looks for the time's place from `place` on, and returns it. */
static guint insert(RfBreaks *self, guint place, double time) {
  while (g_array_index(self->times, double, place) < time * (1 - RF_SAME_TIME))
    place++;
  if (g_array_index(self->times, double, place) > time * (1 + RF_SAME_TIME))
    g_array_insert_val(self->times, place, time);
  return place;
}

void rf_breaks_add(RfBreaks *self, double time) {
  if (time < last_of(self))
    insert(self, self->next, time);
}

void rf_breaks_add_kink(RfBreaks *self, double time) {
  double until = last_of(self);
  if (time >= until)
    return;
  if (!self->echoes)
    self->echoes = sum_delays(self, MOST_FROM_KINK * self->n_delays, until);
  g_array_remove_range(self->times, 0, self->next);
  self->next = 0;
  for (guint i = 1, place = 0; i < self->echoes->len; i++) {
    double echo = time + g_array_index(self->echoes, double, i);
    if (echo >= until)
      return;
    if (echo > time * (1 + RF_SAME_TIME))
      place = insert(self, place, echo);
  }
}
