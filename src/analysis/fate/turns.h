/* Private to src/analysis: the peaks, troughs and ranges of the last stretch of a trajectory. */
#pragma once

#include "analysis/fate/epochs.h"
#include "analysis/fate/fate.h"
#include "solve/polynomial.h"

/* Relative to the variable, a smaller oscillation than this is not told from rest. */
#define RF_LEAST_SWING 2e-3

typedef struct {
  const RfTrajectory *trajectory;
  guint first; /* the segment that the stretch begins with */
  const RfEpochs *epochs;
  double tolerance;
  int watched;
  double power; /* β if the memory fades as a power law, and else 1 */
} RfWindow;

static inline const double *rf_step_polynomial(const RfTrajectory *trajectory, guint segment,
                                               int state) {
  return &rf_trajectory_segment(trajectory, segment)
              ->coefficients[state * trajectory->n_coefficients];
}

/* The first jump that leads into this segment or a later one. */
static inline guint rf_first_jump_into(const RfTrajectory *trajectory, guint segment) {
  return rf_trajectory_next_jump(trajectory, rf_trajectory_segment(trajectory, segment)->start);
}

/* As rf_trajectory_jumps_into(), for segments in rising order up to the one that is yet to come.
 * It moves `jump` along with them. */
static inline gboolean rf_jumps_into_next(const RfTrajectory *trajectory, guint segment,
                                          guint *jump) {
  for (; *jump < rf_trajectory_count_jumps(trajectory); ++*jump) {
    double time = rf_trajectory_jump(trajectory, *jump)->time;
    double start = segment < trajectory->segments->len
                       ? rf_trajectory_segment(trajectory, segment)->start
                       : trajectory->end;
    if (time >= start)
      return time == start;
  }
  return FALSE;
}

/* +1 if the variable has a maximum in the segment; −1 for a minimum; else 0. A turn that falls
 * between two segments belongs to the first, unless a jump follows it. */
static inline int rf_turn_in(const RfTrajectory *trajectory, guint segment, int state,
                             gboolean jump_follows) {
  const double *c = rf_step_polynomial(trajectory, segment, state);
  double after = jump_follows || segment + 1 == trajectory->segments->len
                     ? rf_polynomial_slope(c, trajectory->n_coefficients, 1)
                     : rf_step_polynomial(trajectory, segment + 1, state)[1];
  return (after < 0) - (c[1] < 0);
}

/* How far into the segment that turn lies. */
double rf_turn_find(const RfTrajectory *trajectory, guint segment, int state);

/* Where a polynomial passes the level between 0 and 1; or 1 if it ends on the side it began on. */
double rf_polynomial_pass(const double *coefficients, int count, double level);

/* Sets the fate's ranges, peaks and troughs from the stretch between two times. */
void rf_turns_measure(const RfWindow *window, double from, double to, RfFate *fate);
