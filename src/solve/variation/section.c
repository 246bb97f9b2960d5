/* The number is a blend of all the variables, read once in each period of the forcing or else at
 * its own peaks. On a cycle it comes back after some turns; on the way to one its spread shrinks
 * from epoch to epoch, each of twice as many turns; on a torus it does neither. */
#include "solve/variation/section.h"

#include "solve/elementary.h"
#include "solve/polynomial.h"

/* Points come back if they do so to the first share of their spread, or to the second of the
 * variables' sizes. */
#define REPEATS 1e-4
#define NO_SPREAD 1e-5
/* Of the wider: two spreads are the same. At a bifurcation they differ by 0.29. */
#define SAME_SPREAD 0.1
/* Of the period: a phase at which no schedule of jumps is likely. */
#define PHASE 0.381966

enum { HALVINGS = 12, LONGEST_LAG = RF_SECTION_POINTS / 4 };

static double blend_at(const RfTangentSection *self, const RfTrajectory *trajectory,
                       double fraction) {
  const RfSegment *segment = rf_trajectory_segment(trajectory, trajectory->segments->len - 1);
  double blend = 0;
  for (int i = 0; i < trajectory->model->n_states; i++)
    blend += rf_trajectory_value(trajectory, segment, i, fraction) / self->sizes[i] / (G_PI + i);
  return blend;
}

static void add(RfTangentSection *self, double point) {
  if ((self->count & (self->count - 1)) == 0) {
    self->widths[0] = self->widths[1];
    self->widths[1] = self->high - self->low;
    self->low = self->high = point;
  }
  self->low = MIN(self->low, point);
  self->high = MAX(self->high, point);
  self->points[self->count++ % RF_SECTION_POINTS] = point;
}

static gboolean rises(const RfTangentSection *self, const RfTrajectory *trajectory,
                      double fraction) {
  const RfSegment *segment = rf_trajectory_segment(trajectory, trajectory->segments->len - 1);
  int count = trajectory->n_coefficients;
  double slope = 0;
  for (int i = 0; i < trajectory->model->n_states; i++) {
    const double *c = &segment->coefficients[i * count];
    double unit =
        rf_has_bit(segment->logarithmic, i) ? rf_exp(rf_polynomial_value(c, count, fraction)) : 1;
    slope += unit * rf_polynomial_slope(c, count, fraction) / (self->sizes[i] * (G_PI + i));
  }
  return slope > 0;
}

static void follow_peaks(RfTangentSection *self, const RfTrajectory *trajectory) {
  gboolean rose = self->rising;
  self->rising = rises(self, trajectory, 1);
  if (!rose || self->rising)
    return;
  double fraction = 0.5;
  for (int k = 2; k <= HALVINGS; k++)
    fraction += ldexp(rises(self, trajectory, fraction) ? 1 : -1, -k);
  add(self, blend_at(self, trajectory, fraction));
}

static void follow_periods(RfTangentSection *self, const RfTrajectory *trajectory) {
  const RfSegment *segment = rf_trajectory_segment(trajectory, trajectory->segments->len - 1);
  double first = MAX(self->next, floor(trajectory->end / self->period) - RF_SECTION_POINTS);
  for (int k = 0; k <= RF_SECTION_POINTS; k++) {
    double time = (first + k + PHASE) * self->period;
    if (time > trajectory->end)
      return;
    add(self, blend_at(self, trajectory,
                       time > segment->start ? (time - segment->start) / segment->length : 0));
    self->next = first + k + 1;
  }
}

void rf_section_follow(RfTangentSection *self, const RfTrajectory *trajectory) {
  if (self->sizes)
    (self->period > 0 ? follow_periods : follow_peaks)(self, trajectory);
}

gboolean rf_section_never_repeats(const RfTangentSection *self) {
  double spread = MAX(self->widths[0], self->widths[1]);
  if (self->count < RF_SECTION_POINTS ||
      fabs(self->widths[0] - self->widths[1]) > SAME_SPREAD * spread)
    return FALSE;
  /* A step can hide a peak now and then, so half of the points are enough to show a cycle. */
  for (int lag = 1; lag <= LONGEST_LAG; lag++) {
    int returns = 0;
    for (gint64 k = self->count - RF_SECTION_POINTS + lag; k < self->count; k++)
      returns += fabs(self->points[k % RF_SECTION_POINTS] -
                      self->points[(k - lag) % RF_SECTION_POINTS]) <= REPEATS * spread + NO_SPREAD;
    if (2 * returns > RF_SECTION_POINTS - lag)
      return FALSE;
  }
  return TRUE;
}
