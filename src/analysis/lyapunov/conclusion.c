/* Exponents are given only if the disturbances were carried unbroken over enough of the run to have
 * seen all its phases. Otherwise the result says why there are none. */
#include "analysis/lyapunov/conclusion.h"

#include "analysis/equilibria/faces.h"
#include "analysis/lyapunov/asides.h"
#include "analysis/lyapunov/verdict.h"

/* Of the transient that was left out: a shorter measurement of an unsettled run says nothing. */
#define GLIMPSE 0.1
/* In e-folds below its size: a population that rises from there will change such a run. */
#define DEEP 100.0

enum { FEWEST_PERIODS = 3 }; /* of a cycle, for any result */

static RfSnag explain_breaks(const RfTangents *tangents) {
  if (tangents->hitch)
    return tangents->hitch == RF_HITCH_SLIDES ? RF_SNAG_SLIDES : RF_SNAG_NO_DERIVATIVE;
  return tangents->spent < RF_FEWEST_MEASURED ? RF_SNAG_TOO_SHORT : RF_SNAG_UNSETTLED;
}

static gboolean awaits_comeback(const RfMeasurement *self, const RfTrajectory *trajectory) {
  const RfSegment *last = rf_trajectory_segment(trajectory, trajectory->segments->len - 1);
  for (int i = 0; i < trajectory->model->n_states; i++) {
    double level = rf_trajectory_logarithm(trajectory, last, i, 1);
    if (rf_has_bit(last->logarithmic, i) && level < log(self->tangents.sizes[i]) - DEEP &&
        level > rf_trajectory_logarithm(trajectory, last, i, 0))
      return TRUE;
  }
  return FALSE;
}

/* Whether the steps ran out within one phase of a slow motion. */
static gboolean is_glimpse(const RfMeasurement *self, const RfTrajectory *trajectory) {
  if (self->result.snag == RF_SNAG_NEAR_ZERO && self->fate.kind == RF_FATE_UNSETTLED &&
      awaits_comeback(self, trajectory))
    return TRUE;
  const RfTally *tally = &self->tangents.tally;
  double seen = tally->time - tally->origin;
  if (self->fate.kind == RF_FATE_CYCLE)
    return seen < FEWEST_PERIODS * self->fate.period;
  return self->fate.kind != RF_FATE_REST &&
         seen < GLIMPSE * (self->tangents.from - self->tangents.onset);
}

void rf_measurement_conclude(RfMeasurement *self, const RfTrajectory *trajectory) {
  const RfTangents *tangents = &self->tangents;
  RfLyapunov *result = &self->result;
  if (trajectory->stop != RF_STOP_FINISHED && trajectory->stop != RF_STOP_BUDGET &&
      !(trajectory->stop == RF_STOP_ASKED && tangents->done)) {
    *result = rf_lyapunov_stopped(trajectory->stop, trajectory->stop_state, trajectory->end);
    return;
  }
  if (tangents->spent == 0 && tangents->onset > 0) {
    *result = rf_lyapunov_before_onset(trajectory->end, self->onset);
    return;
  }
  rf_lyapunov_judge(result, tangents, self->variation->continuous, &self->fate);
  result->absent = tangents->trends.absent;
  result->time = result->count > 0 ? result->time : trajectory->end;
  /* The last stretch alone may have other exponents altogether, as near each saddle of a loop. */
  gboolean settled = self->fate.kind == RF_FATE_REST || self->fate.kind == RF_FATE_CYCLE;
  if (tangents->wanted > 0 && !rf_tangents_are_unbroken(tangents) &&
      (tangents->hitch || !settled || result->count == 0)) {
    *result = (RfLyapunov){.snag = explain_breaks(tangents), .zero = -1, .time = trajectory->end};
    return;
  }
  if (result->snag == RF_SNAG_NO_ZERO || (result->count > 0 && is_glimpse(self, trajectory))) {
    RfSnag snag = result->snag == RF_SNAG_NO_ZERO ? RF_SNAG_NO_ZERO
                  : settled                       ? RF_SNAG_TOO_SHORT
                                                  : RF_SNAG_UNSETTLED;
    *result = (RfLyapunov){.snag = snag, .zero = -1, .time = trajectory->end};
    return;
  }
  result->cut_short = tangents->wanted < self->options.count;
  if (tangents->wanted == 0) {
    result->snag = RF_SNAG_NONE;
    result->motion = self->fate.kind == RF_FATE_REST    ? RF_MOTION_REST
                     : self->fate.kind == RF_FATE_CYCLE ? RF_MOTION_CYCLE
                                                        : RF_MOTION_DAMPED;
  }
}

/* The formula of a map can round a rare population to 0, by cancellation. */
static gboolean has_lost_population(const RfMeasurement *self) {
  const RfLyapunov *result = &self->result;
  return !self->variation->continuous && result->motion == RF_MOTION_REST && result->count > 0 &&
         result->exponents[0] > result->errors[0] &&
         (self->fate.extinct & ~rf_face_of(self->tangents.model, self->start));
}

/* Without delays, a disturbance that cannot be measured is one of which nothing is left. */
static void add_infinite(RfMeasurement *self) {
  RfLyapunov *result = &self->result;
  const RfModel *model = self->tangents.model;
  if (!result->cut_short || (model->n_delays > 0 && self->variation->continuous))
    return;
  int own = model->n_states - __builtin_popcountll(result->absent) - result->n_totals;
  for (; result->count < MIN(self->options.count, MAX(own, 1)); result->count++) {
    result->exponents[result->count] = -INFINITY;
    result->errors[result->count] = 0;
  }
}

void rf_measurement_round_off(RfMeasurement *self) {
  RfLyapunov *result = &self->result;
  const RfMeasuredRun run = {&self->tangents, self->start, self->run};
  if (has_lost_population(self))
    *result = (RfLyapunov){.snag = RF_SNAG_LOST, .zero = -1, .time = self->fate.time};
  if (result->count == 0 && result->motion == RF_MOTION_UNDECIDED)
    return;
  if (result->motion == RF_MOTION_CYCLE && self->fate.kind == RF_FATE_CYCLE) {
    result->period = self->fate.period;
    result->forcings = self->fate.forcings;
  }
  double unseen = result->from_roots ? self->fate.time : self->tangents.from;
  if (result->count == 0 || result->exponents[0] <= result->errors[0])
    rf_lyapunov_look_back(result, &run, self->options.effort == RF_EFFORT_FULL ? unseen : 0);
  result->early_cycle = self->on_cycle_at > 0 && result->early_until > self->on_cycle_at &&
                        rf_lyapunov_run_repeats(&run, self->on_cycle_at, self->on_period);
  if (result->early_cycle)
    result->period = result->forcings = 0; /* they are those of the cycle that it left */
  result->onset = self->onset > self->tangents.onset ? self->onset : 0;
  result->count = MIN(result->count, self->options.count);
  result->zero = result->zero < result->count ? result->zero : -1;
  add_infinite(self);
  if (result->count < self->asked && self->tangents.model->n_delays == 0)
    rf_lyapunov_complete(result, &run, self->asked);
}

/* Rounding can carry a run off an unstable cycle, and a population that was on it may then die. */
guint64 rf_measurement_find_dying(const RfMeasurement *self, const RfTrajectory *trajectory) {
  guint64 dying = 0;
  if (self->fate.kind != RF_FATE_CYCLE || trajectory->segments->len == 0)
    return 0;
  const RfSegment *last = rf_trajectory_segment(trajectory, trajectory->segments->len - 1);
  for (int i = 0; i < trajectory->model->n_states; i++)
    if (rf_has_bit(last->logarithmic, i) && self->fate.low[i] > 0 &&
        rf_trajectory_logarithm(trajectory, last, i, 1) < log(self->fate.low[i]) - DEEP)
      dying |= G_GUINT64_CONSTANT(1) << i;
  return dying & ~self->fate.extinct;
}
