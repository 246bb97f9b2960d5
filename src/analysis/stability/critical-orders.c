/* Stability along an order, where the roots are those of the true characteristic function. There
 * it can change several times, and in either direction. The clearance from the edge of stability,
 * with the sign of the verdict, is sampled outwards from the present value for as long as there is
 * a verdict. Its zeros are then closed in on, and every dip towards 0 is searched for a pair. */
#include "analysis/stability/critical-parts.h"
#include "analysis/stability/stability.h"
#include "solve/scalar.h"

enum { STEPS = 20, DIP_STEPS = 16 };

/* How much deeper than a convex one a dip may be. */
#define DIP_SAFETY 2

typedef struct {
  const RfCourse *course;
  RfDoubt doubt; /* of the last value that had no verdict */
} Search;

typedef struct {
  double value, excess;
} Sample;

/* Positive where it is unstable, 0 on the edge, and NaN without a verdict. */
static double excess_at(double value, void *data) {
  Search *self = data;
  g_auto(RfStation) station = rf_course_at(self->course, value);
  double clearance = 1;
  RfFinding finding = !station.linearisation ? (RfFinding){RF_UNDECIDED, RF_DOUBT_LOST}
                      : station.linearisation->repels
                          ? (RfFinding){RF_UNSTABLE}
                          : rf_stability_judge(station.linearisation, &clearance);
  if (finding.verdict != RF_UNDECIDED)
    return finding.verdict == RF_STABLE ? -clearance : clearance;
  self->doubt = finding.doubt;
  return finding.doubt == RF_DOUBT_ON_EDGE ? 0 : NAN;
}

/* From the grid, to one side of the present value. Returns why it stops short, if it does. */
static RfDoubt sample_side(Search *self, GArray *samples, RfInterval span, int side) {
  double present = self->course->values[self->course->parameter], step = span.high - span.low;
  for (int i = 0; i <= STEPS; i++) {
    double value = span.high - step * (side ? STEPS - i : i) / STEPS;
    value = !side && i == STEPS ? span.low : value;
    if ((side ? value - present : present - value) <= RF_SAME_VALUE * present)
      continue;
    Sample sample = {value, excess_at(value, self)};
    guint end = side ? samples->len - 1 : 0;
    if (isnan(sample.excess) ||
        (sample.excess == 0 && g_array_index(samples, Sample, end).excess == 0))
      return self->doubt;
    g_array_insert_val(samples, side ? samples->len : 0, sample);
  }
  return RF_DOUBT_NONE;
}

/* Golden sections narrow the lowest of three samples until the chords rule a zero out. Returns one
 * of the other sign, or one with NaN. */
static Sample find_dip(Search *self, const Sample *three) {
  double sign = three[1].excess > 0 ? 1 : -1;
  Sample low = three[0], middle = three[1], high = three[2];
  for (int i = 0; i < DIP_STEPS; i++) {
    double ratio = (high.value - middle.value) / (middle.value - low.value);
    double left = sign * (low.excess - middle.excess), right = sign * (high.excess - middle.excess);
    if (!(left > 0 && right > 0 &&
          sign * middle.excess < DIP_SAFETY * MAX(left * ratio, right / ratio)))
      break;
    Sample *wide = ratio > 1 ? &high : &low, *narrow = ratio > 1 ? &low : &high;
    double value = middle.value + (3 - sqrt(5)) / 2 * (wide->value - middle.value);
    Sample trial = {value, excess_at(value, self)};
    if (sign * trial.excess < 0)
      return trial;
    if (sign * trial.excess < sign * middle.excess) {
      *narrow = middle;
      middle = trial;
    } else {
      *wide = trial;
    }
  }
  return (Sample){0, NAN};
}

/* A value without a verdict does not count as stable. */
static double excess_or_unstable(double value, void *data) {
  double excess = excess_at(value, data);
  return isnan(excess) ? 1 : excess;
}

void rf_critical_orders(RfCritical *self, const RfCourse *course, RfInterval span) {
  Search search = {course};
  g_autoptr(GArray) samples = g_array_new(FALSE, FALSE, sizeof(Sample));
  double present = course->values[course->parameter];
  Sample first = {present, excess_at(present, &search)};
  g_array_append_val(samples, first);
  for (int side = 0; side < 2 && !isnan(first.excess); side++) {
    RfDoubt doubt = sample_side(&search, samples, span, side);
    if (!doubt)
      continue;
    *(side ? &self->range.high : &self->range.low) =
        g_array_index(samples, Sample, side ? samples->len - 1 : 0).value;
    self->ends[side] = RF_END_SEARCH;
    self->doubt = doubt;
  }
  self->decided = samples->len > 1;
  self->spacing = self->decided ? (span.high - span.low) / STEPS : 0;
  self->doubt = self->decided ? self->doubt : search.doubt ? search.doubt : RF_DOUBT_LOST;
  for (guint i = 1; i + 1 < samples->len; i++) {
    Sample dip = find_dip(&search, &g_array_index(samples, Sample, i - 1));
    if (isnan(dip.excess))
      continue;
    g_array_insert_val(samples, i + (dip.value > g_array_index(samples, Sample, i).value), dip);
    i += 2;
  }
  RfInterval stable = self->range;
  for (guint i = 1; i < samples->len; i++) {
    Sample a = g_array_index(samples, Sample, i - 1), b = g_array_index(samples, Sample, i);
    if ((a.excess < 0) != (b.excess < 0)) {
      search.doubt = RF_DOUBT_NONE;
      *(a.excess < 0 ? &stable.high : &stable.low) =
          rf_scalar_root(excess_or_unstable, &search, a.value, b.value);
      if (search.doubt && search.doubt != RF_DOUBT_ON_EDGE)
        self->doubt = search.doubt;
    }
    /* On the edge at the very end, as a centre is at the order 1, it stops just short of that. */
    if (i + 1 == samples->len && b.excess <= 0)
      stable.high = b.excess < 0 ? self->range.high : nextafter(b.value, 0);
    if (b.excess < 0 ? i + 1 == samples->len : a.excess < 0)
      g_array_append_val(self->stable, stable);
  }
}
