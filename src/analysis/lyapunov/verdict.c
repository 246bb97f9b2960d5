/* Motion is chaotic if it is bounded and the largest exponent is positive beyond its error, to the
 * end of the run. Without a forcing, a flow that keeps moving has one exponent of 0, which is the
 * check of the others. One more zero, in a run that never repeats, means a torus. */
#include "analysis/lyapunov/verdict.h"

/* The error that each step may leave in the stretch, and each e-fold of it, as a multiple of the
 * tolerance. A map leaves only rounding. */
#define STEP_BIAS 2.0
#define ROUNDING 1e-12
/* In e-folds over the whole mean: growth by less than the first is no chaos, and an exponent is
 * known to be 0 only if its error is below the second. */
#define LEAST_GROWTH 20.0
#define SHARP_ZERO 6.0
/* Likewise: between neighbouring tori a disturbance grows as t, and so by less than this. */
#define SHEAR 3.0
/* In e-folds: a run that stands still while disturbances grow so much is exactly at an unstable
 * rest. */
#define HELD 100.0
/* Of the tolerance: a run whose variables change by less is at rest. */
#define STILL 100.0

static void sort_largest_first(RfLyapunov *self, const RfAverage *average, double bias,
                               double share) {
  self->count = average->count;
  for (int j = 0; j < self->count; j++) {
    int place = j;
    for (; place > 0 && self->exponents[place - 1] < average->means[j]; place--) {
      self->exponents[place] = self->exponents[place - 1];
      self->errors[place] = self->errors[place - 1];
    }
    self->exponents[place] = average->means[j];
    self->errors[place] = average->errors[j] + bias + share * fabs(average->means[j]);
  }
}

/* An exponent beyond the last is −∞. */
static gboolean is_negative(const RfLyapunov *self, int index) {
  return index >= self->count || self->exponents[index] < -self->errors[index];
}

/* If the nearest to 0 misses it, no exponent is trusted any better. Returns FALSE if that leaves
 * nothing of them. */
static gboolean check_zero(RfLyapunov *self, gboolean whole) {
  int nearest = 0, last = self->count - 1;
  for (int j = 1; j < self->count; j++)
    nearest = fabs(self->exponents[j]) < fabs(self->exponents[nearest]) ? j : nearest;
  if (!whole && self->exponents[last] > self->errors[last])
    return TRUE;
  double miss = fabs(self->exponents[nearest]), error = self->errors[nearest];
  self->zero = nearest;
  for (int j = 0; j < self->count && miss > error; j++)
    self->errors[j] = MAX(self->errors[j], 2 * miss);
  return miss <= 3 * error;
}

static RfSnag doubt_chaos(const RfLyapunov *self, const RfAverage *average, const RfTrends *trends,
                          const RfFate *fate) {
  double least = self->exponents[0] - self->errors[0];
  if (least <= trends->escape)
    return RF_SNAG_UNBOUNDED;
  if (self->exponents[0] * (average->to - average->from) < LEAST_GROWTH)
    return RF_SNAG_TOO_SHORT;
  if (fate->kind == RF_FATE_CYCLE || fate->kind == RF_FATE_REST)
    return RF_SNAG_UNSTABLE_CYCLE;
  return average->fading || average->recent ? RF_SNAG_TRANSIENT : RF_SNAG_NONE;
}

/* For a run without a positive exponent, of which the first `shifts` are 0 in any case. */
static RfMotion name_order(const RfLyapunov *self, const RfAverage *average,
                           const RfTangents *tangents, int shifts, const RfFate *fate) {
  const RfTrends *trends = &tangents->trends;
  gboolean sharp = TRUE;
  for (int j = 0; j <= shifts && j < self->count; j++)
    sharp &=
        is_negative(self, j) || average->errors[j] * (average->to - average->from) < SHARP_ZERO;
  if (fate->kind == RF_FATE_CYCLE)
    return RF_MOTION_CYCLE;
  if (shifts == 0 && is_negative(self, 0))
    return RF_MOTION_DAMPED;
  if (fate->quasiperiodic)
    return RF_MOTION_QUASI_PERIODIC;
  gboolean recurs = trends->steady && trends->restless > RF_CAPTURE &&
                    !(trends->one_way & ~(trends->absent | trends->dying));
  if (!sharp || !recurs || average->recent)
    return RF_MOTION_UNDECIDED;
  if (is_negative(self, shifts))
    return RF_MOTION_CYCLE;
  /* After a transient, two zeros may be those of a cycle that is slow to attract. */
  gboolean irregular = fate->kind == RF_FATE_IRREGULAR && !average->late;
  return irregular || rf_section_never_repeats(&tangents->section) ? RF_MOTION_QUASI_PERIODIC
                                                                   : RF_MOTION_UNDECIDED;
}

gboolean rf_lyapunov_read(RfLyapunov *self, const RfTangents *tangents, gboolean continuous,
                          RfAverage *average) {
  const RfTally *tally = &tangents->tally;
  if (!rf_average_of(tally, average))
    return FALSE;
  self->from = average->from;
  self->time = average->to;
  double pace = (double)tangents->n_steps / (tally->time - tally->origin);
  double share = continuous ? STEP_BIAS * tangents->tolerance : ROUNDING;
  sort_largest_first(self, average, (continuous ? share * pace : 0) + tangents->trends.drift,
                     share);
  return TRUE;
}

static void allow_for_shear(RfLyapunov *self) {
  for (int j = 0; j < self->count; j++)
    if (fabs(self->exponents[j]) * (self->time - self->from) < SHEAR)
      self->errors[j] = MAX(self->errors[j], 2 * fabs(self->exponents[j]));
}

/* The trends know the run from samples only, so they never overrule a fate that saw it move. */
static gboolean is_at_rest(const RfLyapunov *self, const RfTangents *tangents, const RfFate *fate) {
  const RfTrends *trends = &tangents->trends;
  if (trends->growing)
    return FALSE;
  if (fate->kind == RF_FATE_REST)
    return trends->restless < RF_CAPTURE || self->exponents[0] <= self->errors[0];
  return fate->kind == RF_FATE_UNSETTLED && trends->restless < STILL * tangents->tolerance &&
         (is_negative(self, 0) ||
          (!trends->one_way && self->exponents[0] * (self->time - self->from) > HELD));
}

gboolean rf_lyapunov_judge(RfLyapunov *self, const RfTangents *tangents, gboolean continuous,
                           const RfFate *fate) {
  const RfTrends *trends = &tangents->trends;
  RfAverage average;
  self->count = 0;
  self->zero = -1;
  self->motion = RF_MOTION_UNDECIDED;
  self->snag = RF_SNAG_TOO_SHORT;
  if (!rf_lyapunov_read(self, tangents, continuous, &average))
    return FALSE;
  if (tangents->section.count >= RF_SECTION_POINTS)
    allow_for_shear(self);
  gboolean rests = is_at_rest(self, tangents, fate);
  gboolean escapes =
      trends->growing && fate->kind == RF_FATE_UNSETTLED && self->exponents[0] > self->errors[0];
  gboolean moves_freely = continuous && tangents->autonomous && !rests && !escapes;
  self->snag = RF_SNAG_NONE;
  if (rests)
    self->motion = RF_MOTION_REST;
  else if (moves_freely && !check_zero(self, self->count < tangents->wanted))
    self->snag = RF_SNAG_NO_ZERO;
  else if (self->exponents[0] > self->errors[0])
    self->snag = doubt_chaos(self, &average, trends, fate);
  else if (!(self->motion = name_order(self, &average, tangents, moves_freely, fate)))
    self->snag = RF_SNAG_NEAR_ZERO;
  if (self->motion == RF_MOTION_UNDECIDED && self->snag == RF_SNAG_NONE)
    self->motion = RF_MOTION_CHAOTIC;
  return self->motion != RF_MOTION_UNDECIDED && !average.recent &&
         rf_tangents_are_unbroken(tangents);
}
