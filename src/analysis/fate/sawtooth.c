/* The jumps of a run are a section of their own: no pass through it can be missed, and none is
 * made up by a variable that jumps across a level. */
#include "analysis/fate/sawtooth.h"

#include "solve/polynomial.h"

enum { FEWEST_JUMPS = 4, LONGEST_PATTERN = 1000 }; /* a burst can have very many jumps */

/* Of the longest time between two jumps: after a longer wait they have ceased. */
#define CEASED 2.0

/* Every jump may put a variable to the same value, so the first is read halfway to the next. */
gboolean rf_sawtooth_collect(RfPasses *self) {
  const RfTrajectory *trajectory = self->trajectory;
  if (!trajectory->model->jumps)
    return FALSE;
  guint index = self->window->first, count = rf_trajectory_count_jumps(trajectory);
  guint first =
      rf_trajectory_next_jump(trajectory, rf_trajectory_segment(trajectory, index)->start);
  double longest = 0;
  g_array_set_size(self->rows, 0);
  for (guint k = first; k + 1 < count; k++) {
    double time = rf_trajectory_jump(trajectory, k)->time;
    double wait = rf_trajectory_jump(trajectory, k + 1)->time - time;
    if (wait == 0)
      continue;
    longest = MAX(longest, wait);
    index = rf_trajectory_locate(trajectory, time, index);
    rf_passes_add(self, index, 0);
    index = rf_trajectory_locate(trajectory, time + wait / 2, index);
    const RfSegment *halfway = rf_trajectory_segment(trajectory, index);
    rf_passes_add(self, index, (time + wait / 2 - halfway->start) / halfway->length);
    guint length = self->rows->len - (self->n + 1);
    g_array_index(self->rows, double, length - (self->n + 1)) = rf_passes_back(self, 0)[0];
    g_array_set_size(self->rows, length);
  }
  return rf_passes_count(self) >= FEWEST_JUMPS &&
         trajectory->end - rf_trajectory_jump(trajectory, count - 1)->time <= CEASED * longest;
}

gboolean rf_sawtooth_find_cycle(RfPasses *self, double precision, RfFate *fate) {
  return rf_sawtooth_collect(self) &&
         rf_passes_find_cycle(self, precision, LONGEST_PATTERN, fate) > 0;
}

RfTooth rf_sawtooth_at(const RfTrajectory *trajectory, guint segment, int state) {
  const RfSegment *next = rf_trajectory_segment(trajectory, segment);
  const RfSegment *last = rf_trajectory_segment(trajectory, segment - 1);
  int n = trajectory->model->n_states, count = trajectory->n_coefficients;
  guint first = rf_trajectory_next_jump(trajectory, next->start);
  guint after = rf_trajectory_next_jump(trajectory, nextafter(next->start, INFINITY));
  RfTooth tooth = {{rf_trajectory_jump(trajectory, first)->states[state],
                    rf_trajectory_jump(trajectory, after - 1)->states[n + state]}};
  gboolean fell = rf_polynomial_slope(&last->coefficients[state * count], count, 1) < 0;
  gboolean falls = next->coefficients[state * count + 1] < 0;
  gboolean drops = tooth.values[1] == tooth.values[0] ? fell : tooth.values[1] < tooth.values[0];
  tooth.turns[0] = drops - fell;
  tooth.turns[1] = falls - drops;
  return tooth;
}
