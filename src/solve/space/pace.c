/* A step's estimated error must be small in three ways. At each place, against the value there. In
 * its unevenness, against that of the field, so that a faint pattern grows at its true rate. And,
 * once the step is long for the reactions, against the change that it makes, so that a pattern
 * which creeps is not frozen by steps that outrun it. Besides, a step spans only a small
 * angle of the motion, so that an oscillation of any size keeps its true rate.
 *
 * Steps end on the corners that delays hand on, and with forcing on those of the well-mixed run,
 * whose solver finds every pulse. */
#include "solve/space/pace.h"

#include "solve/space/follower.h"
#include "solve/space/turning.h"

/* Shares of the duration: the first step, in which a species may also rise from 0 unchecked; and
 * one that is always short enough for local growth. */
#define FIRST_STEP 1e-7
#define SHORT_STEP 5e-4

/* The step times the fastest rate of the reactions: above the first they are implicit; above the
 * second the step counts as long; and for a rate of growth it stays below the third. */
#define STIFF 1.5
#define LONG_STEP 0.3
#define MOST_GROWTH 2.0

/* Above this product the method's two factors make short waves grow, if species that react fast
 * with each other diffuse unequally. Twice the diffusion in its matrix damps them again. */
#define VERY_STIFF 8.0
#define OVERDAMPING 2.0

/* The angle of a step, in radians: at most the first, and the second times the cube root of the
 * tolerance. A rate of growth is then wrong by up to angle³/12 of the frequency. */
#define WIDEST_ANGLE 0.12
#define ANGLE_FOR_TOLERANCE 2.5
/* Those errors add up in a faint oscillation. Over a whole duration they may take this share of it.
 */
#define MOST_DAMPING 0.005

#define SHARE_OF_CHANGE 0.03 /* that the error of a long step may be */
#define NEGLIGIBLE 1e-3      /* of the tolerance: an error that even such a step may commit */
#define ROUNDING 1e-12       /* an error that is always allowed, relative to the largest value */
#define SAFETY 0.85
#define LEAST_FACTOR 0.2
#define MOST_FACTOR 4.0
#define BLOWN_UP 1e6 /* times the size at the start */
#define DIED_OUT                                                                                   \
  1e-10 /* of its largest size so far, where a population falls too fast to follow                 \
         */
#define GUIDE_TOLERANCE 1e-4
enum { GUIDE_STEPS = 1000000 };

/* A run is given up if, at a pace that is not picking up, its rest would take more than so many
 * steps and so much work, which is about ten minutes; and at any pace once it has taken both. Work
 * counts densities in each step. */
#define MOST_STEPS 1e4
#define MOST_WORK 6e9
#define WORK_BETWEEN_REVIEWS 2e7
enum { FEWEST_BETWEEN_REVIEWS = 500 };

/* If that is because a rate jumps, the run goes on at this share of the duration, for as long as a
 * step's relative error stays below the second number. */
#define CHATTERING_STEP 5e-5
#define MOST_CHATTER 0.05

struct RfPace {
  double wanted; /* the next step, if nothing cuts it short */
  gboolean rejected;
  RfTurning *turning;
  RfMotion motion;
  gboolean conserves;
  RfFollower follower;           /* at the last attempt */
  double decay, growth, fastest; /* of the reactions, at the last attempt */
  double first_peak[RF_MAX_STATES], highest_peak[RF_MAX_STATES];
  double least_step; /* 0 unless the run chatters */
  RfTrajectory *guide;
  double guide_until;
  gint64 attempts; /* since the last review */
  double spent;    /* attempts since the last change from outside */
  double reviewed, last_gain;
};

RfPace *rf_pace_new(const RfMedium *medium) {
  RfPace *self = g_new0(RfPace, 1);
  self->wanted = FIRST_STEP * medium->options.duration;
  self->turning = rf_turning_new(medium);
  rf_pace_reset(self, medium);
  return self;
}

void rf_pace_free(RfPace *self) {
  g_clear_pointer(&self->guide, rf_trajectory_unref);
  rf_turning_free(self->turning);
  g_free(self);
}

void rf_pace_reset(RfPace *self, const RfMedium *medium) {
  g_clear_pointer(&self->guide, rf_trajectory_unref);
  *self = (RfPace){MIN(self->wanted, SHORT_STEP * medium->options.duration),
                   .decay = self->decay,
                   .turning = self->turning,
                   .conserves = rf_reactions_may_conserve(medium),
                   .follower = RF_NO_FOLLOWER,
                   .reviewed = medium->status.time};
  rf_turning_reset(self->turning);
  for (int i = 0; i < medium->n; i++)
    self->first_peak[i] = medium->peak[i];
}

static double next_of_guide(RfPace *self, const RfMedium *medium, double after) {
  if (!self->guide || after >= self->guide_until) {
    g_clear_pointer(&self->guide, rf_trajectory_unref);
    self->guide_until = medium->status.time + medium->options.duration;
    self->guide = rf_solve(medium->model, medium->values, medium->start,
                           &(RfSolveOptions){self->guide_until, GUIDE_TOLERANCE, GUIDE_STEPS});
  }
  if (after >= self->guide->end)
    return after + SHORT_STEP * medium->options.duration;
  const RfSegment *segment =
      rf_trajectory_segment(self->guide, rf_trajectory_locate(self->guide, after, 0));
  return MAX(after, segment->start + segment->length);
}

static double next_corner(const RfMedium *medium, double after) {
  double next = INFINITY;
  for (int i = 1; i < medium->model->n_slots; i++)
    for (int j = 0; j <= i; j++)
      if (medium->delays[i] + medium->delays[j] > after)
        next = MIN(next, medium->delays[i] + medium->delays[j]);
  return next;
}

double rf_pace_plan(RfPace *self, RfMedium *medium, double until, gboolean *corner) {
  const RfMediumOptions *options = &medium->options;
  double time = medium->status.time, instant = rf_medium_instant(medium);
  double bend = next_corner(medium, time + instant), stop = bend, step = options->fixed_step;
  if (step == 0) {
    step = MIN(self->wanted, MAX(MOST_GROWTH / self->growth, SHORT_STEP * options->duration));
    double angle = MIN(WIDEST_ANGLE, ANGLE_FOR_TOLERANCE * cbrt(options->tolerance));
    double faint = self->motion.faint;
    double undamped = cbrt(12 * MOST_DAMPING / (faint * options->duration)) / faint;
    step = MIN(step, MAX(MIN(angle / self->motion.rate, undamped), self->least_step));
    if (medium->model->forced)
      stop = MIN(stop, next_of_guide(self, medium, time + instant));
  }
  stop = stop < until - instant ? stop : until;
  /* Two halves, rather than a whole step and a sliver. */
  double end = stop - time <= step + instant                        ? stop
               : stop - time < 2 * step && options->fixed_step == 0 ? (time + stop) / 2
                                                                    : time + step;
  *corner = fabs(end - bend) <= instant;
  medium->step = medium->status.step = end - time;
  double stiffness = medium->step * self->decay;
  gboolean follows = self->follower.state >= 0 && medium->step * self->follower.slow <= STIFF;
  medium->follower = follows ? self->follower : RF_NO_FOLLOWER;
  medium->follower.rounds *= stiffness > STIFF;
  medium->implicit = options->fixed_step > 0 ? options->implicit : !follows && stiffness > STIFF;
  medium->overdamping = !follows && stiffness > VERY_STIFF ? OVERDAMPING : 1;
  return end;
}

/* As a multiple of what is allowed. It sets the state that is to blame. */
static double measure_error(const RfPace *self, RfMedium *medium, const RfTally *tallies) {
  double tolerance = medium->options.tolerance, worst = 0, largest = 0, change = 0;
  /* Stiff rates are differences of large terms. */
  double rounding = ROUNDING + 16 * DBL_EPSILON * medium->step * self->fastest;
  for (int i = 0; i < medium->n; i++) {
    const RfTally *tally = &tallies[i];
    double peak = MAX(fabs(tally->low), fabs(tally->high)), error = 0;
    if (tally->undefined) {
      medium->status.stop_state = i;
      return INFINITY;
    }
    if (medium->peak[i] == 0 && peak > 0) {
      error = medium->step > 2 * FIRST_STEP * medium->options.duration ? INFINITY : 0;
    } else if (peak > 0) {
      error = MAX(tally->local_error / tolerance,
                  (tally->error_high - tally->error_low) /
                      (tolerance * (tally->high - tally->low) + rounding * peak));
      double size = MAX(tally->error_high, -tally->error_low);
      size -= NEGLIGIBLE * tolerance * (tally->high - tally->low);
      /* A follower's errors fade instead of adding up. */
      size /= i == medium->follower.state ? medium->follower.lead : 1;
      largest = MAX(largest, size / peak);
      change = MAX(change, tally->change / peak);
    }
    if (error > worst)
      medium->status.stop_state = i;
    worst = MAX(worst, error);
  }
  if (medium->step * self->fastest > LONG_STEP)
    worst = MAX(worst, largest / (SHARE_OF_CHANGE * change + rounding));
  return worst;
}

static void review(RfPace *self, RfMedium *medium) {
  double work = rf_step_work(medium);
  if (++self->spent > MAX(MOST_STEPS, MOST_WORK / work) *
                          ceil(medium->status.time / medium->options.duration + DBL_MIN))
    medium->status.stop = RF_STOP_BUDGET;
  if ((double)++self->attempts < MAX(FEWEST_BETWEEN_REVIEWS, WORK_BETWEEN_REVIEWS / work))
    return;
  double time = medium->status.time, gain = time - self->reviewed;
  double duration = medium->options.duration;
  double steps = (double)self->attempts * (duration - fmod(time, duration)) / gain;
  if (gain < 1.5 * self->last_gain && steps > MOST_STEPS && steps * work > MOST_WORK) {
    if (medium->model->switches && self->least_step == 0)
      self->least_step = CHATTERING_STEP * duration;
    else
      medium->status.stop = RF_STOP_BUDGET;
  }
  self->attempts = 0;
  self->reviewed = time;
  self->last_gain = gain + DBL_MIN;
}

/* Whether a step that is as short as it may be must do. */
static gboolean tolerate_chatter(const RfPace *self, RfMedium *medium, const RfTally *tallies) {
  double error = 0;
  if (self->wanted > self->least_step)
    return FALSE;
  for (int i = 0; i < medium->n; i++)
    error = tallies[i].undefined ? INFINITY : MAX(error, tallies[i].local_error);
  medium->status.chatter = MAX(medium->status.chatter, MIN(error, MOST_CHATTER));
  medium->status.stop = error > MOST_CHATTER ? RF_STOP_STEP_COLLAPSE : medium->status.stop;
  return error <= MOST_CHATTER;
}

/* No step is short enough. A population that reaches 0 in a finite time does that too. */
static void collapse(RfPace *self, RfMedium *medium, const RfTally *tallies) {
  RfMediumStatus *status = &medium->status;
  int state = status->stop_state;
  double peak = medium->peak[state];
  if (medium->non_negative[state] && peak > 0 && peak < DIED_OUT * self->highest_peak[state]) {
    memset(medium->now + state * medium->plane, 0, medium->plane * sizeof(double));
    medium->peak[state] = 0;
    self->wanted = FIRST_STEP * medium->options.duration;
    return;
  }
  status->stop = peak > BLOWN_UP * self->first_peak[state] ? RF_STOP_BLOW_UP
                 : tallies[state].undefined                ? RF_STOP_UNDEFINED
                                                           : RF_STOP_STEP_COLLAPSE;
}

gboolean rf_pace_judge(RfPace *self, RfMedium *medium, const RfTally *tallies) {
  RfMediumStatus *status = &medium->status;
  self->decay = self->growth = self->fastest = 0;
  for (int i = 0; i < medium->n; i++) {
    self->decay += tallies[i].decay; /* which bounds that of any mixture */
    self->highest_peak[i] = MAX(self->highest_peak[i], medium->peak[i]);
    self->growth = MAX(self->growth, tallies[i].growth);
    self->fastest = MAX(MAX(self->decay, self->growth), MAX(self->fastest, tallies[i].swing));
  }
  double error = measure_error(self, medium, tallies);
  if (medium->options.fixed_step > 0) {
    status->stop = tallies[status->stop_state].undefined ? RF_STOP_UNDEFINED : status->stop;
    return status->stop == RF_STOP_FINISHED;
  }
  gboolean good = error <= 1 || tolerate_chatter(self, medium, tallies);
  if (good && !self->conserves)
    self->follower = rf_follower_find(medium, tallies);
  if (good)
    self->motion = rf_turning_watch(self->turning, medium, self->fastest);
  double factor = CLAMP(SAFETY / cbrt(error), LEAST_FACTOR, self->rejected ? 1 : MOST_FACTOR);
  /* A step that was cut short says little against the one that was wanted. */
  self->wanted =
      good && factor >= 1 ? MAX(self->wanted, medium->step * factor) : medium->step * factor;
  self->wanted = MAX(self->wanted, self->least_step);
  self->rejected = !good;
  review(self, medium);
  double shortest = 16 * DBL_EPSILON * MAX(status->time, FIRST_STEP * rf_medium_instant(medium));
  if (self->wanted >= shortest)
    return good;
  collapse(self, medium, tallies);
  return FALSE;
}
