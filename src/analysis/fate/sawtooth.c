/* The jumps of a run are a section of their own: no pass through it can be missed, and none is
 * made up by a variable that jumps across a level. */
#include "analysis/fate/sawtooth.h"

#include "solve/polynomial.h"

enum { FEWEST_LAPS = 4 };

/* Of the longest time between two jumps: after a longer wait they have ceased. */
#define CEASED 2.0

GArray *rf_sawtooth_laps(const RfTrajectory *trajectory, guint segment) {
  if (!trajectory->model->jumps)
    return NULL;
  g_autoptr(GArray) laps = g_array_new(FALSE, FALSE, sizeof(RfLap));
  guint count = rf_trajectory_count_jumps(trajectory);
  double from = rf_trajectory_segment(trajectory, segment)->start, longest = 0;
  for (guint k = rf_trajectory_next_jump(trajectory, from); k + 1 < count; k++) {
    double time = rf_trajectory_jump(trajectory, k)->time;
    double wait = rf_trajectory_jump(trajectory, k + 1)->time - time;
    if (wait == 0)
      continue;
    longest = MAX(longest, wait);
    RfLap lap = {rf_trajectory_locate(trajectory, time, segment)};
    segment = lap.halfway = rf_trajectory_locate(trajectory, time + wait / 2, lap.first);
    const RfSegment *halfway = rf_trajectory_segment(trajectory, segment);
    lap.fraction = (time + wait / 2 - halfway->start) / halfway->length;
    g_array_append_val(laps, lap);
  }
  gboolean go_on =
      laps->len >= FEWEST_LAPS &&
      trajectory->end - rf_trajectory_jump(trajectory, count - 1)->time <= CEASED * longest;
  return go_on ? g_steal_pointer(&laps) : NULL;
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
