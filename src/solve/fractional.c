/* The generalized Hattaf fractional equation D u = F(u, delayed u), in its Volterra form
 *
 *   u(t) = e^(−κt) u(0) + (1 − α) F(t) + α/Γ(β) ∫ (t − s)^(β−1) e^(−κ(t−s)) F(s) ds,
 *
 * where each variable has its own α, β and κ. This file chooses the steps, and volterra.c takes
 * them. They start tiny and grow under error control, which grades them towards the singularity at
 * t = 0. Each delay brings a singularity back, for α < 1 with a jump. A step ends there, the steps
 * start short again, and if that was needed the echo is expected to have echoes of its own.
 *
 * Switches are frozen during a step. A step with a crossing in it is shortened until the crossing
 * is at its start; the mode then changes, and that is a new singularity. */
#include "base/vector.h"
#include "solve/methods.h"
#include "solve/ripples.h"

enum {
  LAST = RF_MEMORY_NODES - 1,
  EXCUSED_STEPS = 1000, /* after a singularity, in which the shortest may have any error */
  MOST_IN_A_BURST = 20, /* of crossings, beyond two for each switch */
  SURE_GENERATIONS = 3, /* of echoes, which are stepped onto whether they are felt or not */
  HELD_STEPS = 16,      /* at least, after one has hidden an oscillation */
  MOST_GAINED = 7,      /* rungs from one step to the next */
};

/* Of the time in which the first rates change the state by its own size, which is taken to be at
 * most the run's length and at least the second share of it. */
#define FIRST_STEP 1e-20
#define QUICKEST 1e-18
/* Of that time or the shortest delay: within so long after an echo the allowed error rises in
 * inverse proportion to the time since, which keeps its effect on the future within tolerance. */
#define AFTERMATH 1e-6
/* Of the time: the shortest step under error control, that after an echo, the distance at which a
 * crossing is reached, and the span of a burst. */
#define SHORTEST_STEP 1e-13
#define SHORTEST_AFTER_ECHO 1e-12
#define REACHED (4 * DBL_EPSILON)
#define BURST 1e-9
/* Of the tolerance: the error that the next step aims at, the least that is believed of a step and
 * of one after an echo, and what is too small to matter. */
#define AIMED_ERROR 0.3
#define LEAST_ERROR 1e-30
#define LEAST_ECHO_ERROR 1e-6
#define FAINT 0.01
/* The error that a step is taken to have if it cannot be solved. */
#define FAILED_ERROR 1000
/* Of the state: a smaller jump may be rounding. */
#define LEAST_JUMP 1e-13
/* The estimate can miss the error of a step that begins at a singularity by this factor. */
#define SINGULAR_ERROR 32
/* A step may be so much longer than was chosen if it then ends on an echo. */
#define STRETCH 1.1
/* An echo is felt if the step after it must be this much shorter than those before it. */
#define FELT 0.25
/* A step so many times longer than an oscillation allows has wiped out what there was of it. */
#define DAMPING_STEP 3

typedef struct {
  RfVolterra *method;
  RfTrajectory *trajectory;
  RfField *field;
  RfEchoes *echoes;
  const RfSolveOptions *options;

  int rung, lowest, highest;      /* of the next step, and its bounds for the whole run */
  int shortest;                   /* its bound since the last singularity */
  gint64 began;                   /* and the number of steps by then */
  double aftermath, after_echoes; /* the second is a first guess at the step after an echo */

  /* While the first step after an echo is sought. */
  gboolean after_echo, jumped;
  int cruising; /* the rung before it */

  RfRipples ripples;
  double held_until;  /* before which no step is longer than they allow */
  double last_length; /* of the steps taken */

  double burst_start;
  int in_burst;
} Solver;

static void blame_overdraft(Solver *self) {
  RfStop *stop = &self->trajectory->stop;
  if ((*stop == RF_STOP_NO_JUMP || *stop == RF_STOP_ROOT_LOST) && self->field->overdrawn >= 0) {
    *stop = RF_STOP_ZERO_WITH_MEMORY;
    self->trajectory->stop_state = self->field->overdrawn;
  }
}

/* Takes the jump, and guesses the state after the first step, which is far off for a small β. */
static gboolean begin(Solver *self, double *guess) {
  RfTrajectory *trajectory = self->trajectory;
  RfVolterra *method = self->method;
  double *state = method->state, shares[RF_MAX_STATES];
  rf_field_rates(self->field, 0, trajectory->start, method->rate);
  for (int k = 0; k < method->n; k++) {
    const RfStepWeights *own = &method->weights[k];
    shares[k] = 1 - own->alpha +
                own->alpha * pow(rf_rung_length(self->rung), own->beta) / tgamma(1 + own->beta);
    if (!isfinite(method->rate[k])) {
      trajectory->stop = RF_STOP_UNDEFINED;
      trajectory->stop_state = k;
      return FALSE;
    }
  }
  rf_vector_copy(method->n, state, trajectory->start);
  if (self->field->direct &&
      !rf_field_jump(self->field, trajectory->start, self->field->shares, state))
    trajectory->stop = RF_STOP_NO_JUMP;
  else if (self->field->frozen_jacobian)
    trajectory->stop =
        rf_field_switch(self->field, (RfCrossing){0, -1}, 0, trajectory->start, state);
  blame_overdraft(self);
  if (trajectory->stop != RF_STOP_FINISHED)
    return FALSE;
  trajectory->jumps = self->field->direct;
  rf_vector_copy(method->n, trajectory->after_jump, state);
  rf_field_rates(self->field, 0, state, method->rate);
  if (!rf_field_jump(self->field, trajectory->start, shares, guess))
    rf_vector_copy(method->n, guess, state);
  rf_echoes_add(self->echoes, 0, 0, self->after_echoes);
  return TRUE;
}

/* The rates have changed at the trajectory's end, and for α < 1 the state jumps with them. Returns
 * whether it does so by enough to matter. */
static gboolean jump(Solver *self, RfCrossing crossing, const double *steady) {
  RfTrajectory *trajectory = self->trajectory;
  RfVolterra *method = self->method;
  double *state = method->state, before[RF_MAX_STATES], size = 0;
  rf_vector_copy(method->n, before, state);
  trajectory->stop = rf_field_switch(self->field, crossing, trajectory->end, steady, state);
  blame_overdraft(self);
  rf_field_rates(self->field, trajectory->end, state, method->rate);
  for (int k = 0; k < method->n; k++) {
    if (!isfinite(method->rate[k])) {
      trajectory->stop = RF_STOP_UNDEFINED;
      trajectory->stop_state = k;
    }
    if (fabs(state[k] - before[k]) > LEAST_JUMP * fabs(before[k]))
      size = MAX(size, fabs(state[k] - before[k]) / rf_volterra_allowed_error(method, k));
  }
  if (size > 1 && trajectory->stop == RF_STOP_FINISHED && trajectory->end > 0)
    rf_trajectory_add_jump(trajectory, trajectory->end, -1, -1, before, state);
  return size > FAINT;
}

static void restart(Solver *self, double shortest) {
  self->shortest = shortest > 0 ? MAX(self->lowest, rf_rung_below(shortest)) : self->lowest;
  self->highest = MAX(self->highest, self->shortest);
  self->began = self->trajectory->n_steps;
}

/* Changes a mode at the start of the step. */
static void cross(Solver *self, RfCrossing crossing) {
  RfTrajectory *trajectory = self->trajectory;
  double time = trajectory->end, steady[RF_MAX_STATES];
  if (time - self->burst_start > BURST * time) {
    self->burst_start = time;
    self->in_burst = 0;
  }
  trajectory->n_crossings++;
  rf_volterra_look_back(self->method, FALSE);
  rf_field_take_off_rates(self->field, time, self->method->state, steady);
  jump(self, crossing, steady);
  if (++self->in_burst > MOST_IN_A_BURST + 2 * self->field->switches->count)
    trajectory->stop = RF_STOP_SLIDES_WITH_MEMORY;
  rf_echoes_add(self->echoes, time, 0, self->after_echoes);
  restart(self, SHORTEST_STEP * time);
  self->rung = self->shortest;
  self->after_echo = FALSE;
}

static void meet_echo(Solver *self) {
  double time = self->trajectory->end, steady[RF_MAX_STATES];
  rf_volterra_look_back(self->method, TRUE);
  rf_field_take_off_rates(self->field, time, self->method->state, steady);
  rf_echoes_pass(self->echoes);
  self->echoes->last.time = time;
  rf_volterra_look_back(self->method, FALSE);
  self->jumped = jump(self, (RfCrossing){time, -1}, steady);
  self->after_echo = TRUE;
  self->cruising = self->rung;
  restart(self, SHORTEST_AFTER_ECHO * time);
  /* The step must end before the echo's own echoes, as it decides whether there are any. */
  int rung = rf_rung_below(MIN(self->echoes->last.first_step, self->echoes->shortest / 2));
  self->rung = MAX(self->shortest, MIN(self->rung, rung));
}

/* After the first step from an echo. Its error falls about as the cube of its length. */
static void pass_echo_on(Solver *self, double error) {
  const RfEcho *echo = &self->echoes->last;
  double possible = self->method->step->length * cbrt(AIMED_ERROR / MAX(error, LEAST_ECHO_ERROR));
  double needed = MIN(FELT * rf_rung_length(self->cruising), self->echoes->shortest);
  if (self->jumped || echo->generation < SURE_GENERATIONS || possible < needed ||
      self->options->fixed_step > 0)
    rf_echoes_add(self->echoes, echo->time, echo->generation, possible);
  self->after_echo = FALSE;
}

/* Whether a switch crosses in the step just tried. If so, the rung is that of the next try. */
static gboolean meets_switch(Solver *self) {
  const RfSegment *step = self->method->step;
  double until = self->options->until, end = MIN(until, step->start + step->length);
  if (!self->field->frozen_jacobian)
    return FALSE;
  RfCrossing crossing = rf_switches_find_crossing(self->field->switches, end);
  /* What happens at an echo itself is left to the jump there. */
  if ((crossing.time == end && (crossing.index < 0 || end == until)) ||
      rf_echoes_is_due(self->echoes, crossing.time))
    return FALSE;
  double ahead = crossing.time - step->start;
  int shorter = MIN(self->rung - 1, rf_rung_below(MAX(ahead, DBL_MIN)));
  if (shorter >= self->lowest && ahead > REACHED * step->start &&
      !rf_switches_is_at_threshold(self->field->switches, crossing)) {
    self->rung = shorter;
    return TRUE;
  }
  if (crossing.index < 0)
    return FALSE;
  cross(self, crossing);
  return TRUE;
}

/* Whether the step just tried hides a growing oscillation. If so, the rung is that of the next try.
 */
static gboolean meets_ripples(Solver *self) {
  RfTrajectory *trajectory = self->trajectory;
  if (self->rung <= self->shortest || !rf_ripples_are_hidden(&self->ripples, self->method))
    return FALSE;
  double allowed = self->ripples.allowed;
  self->held_until = trajectory->end + MAX(self->method->step->length, HELD_STEPS * allowed);
  self->rung = CLAMP(rf_rung_below(allowed), self->shortest, self->rung - 1);
  if (trajectory->ripples_at == 0 && self->last_length > DAMPING_STEP * allowed)
    trajectory->ripples_at = trajectory->end;
  trajectory->n_rejected++;
  return TRUE;
}

/* Where steps are shorter than the delay anyway, amplification is looked for this seldom. */
enum { STEPS_PER_LOOK = 8 };

/* A step passes over no narrow pulse, and over no delay that amplifies sudden disturbances, which
 * it would hide. */
static void limit_step(Solver *self) {
  if (self->trajectory->end < self->held_until)
    self->rung = CLAMP(rf_rung_below(self->ripples.allowed), self->shortest, self->rung);
  if (!self->field->switches && !self->field->direct)
    return;
  double time = self->trajectory->end, length = rf_rung_length(self->rung);
  if (self->field->switches)
    length = rf_switches_limit_step(self->field->switches, time, length);
  gboolean smooth = !self->echoes->next && isfinite(self->echoes->shortest) &&
                    self->trajectory->amplifies_at == 0;
  if (self->field->direct && (length > self->echoes->shortest ||
                              (smooth && self->trajectory->n_steps % STEPS_PER_LOOK == 0))) {
    rf_volterra_look_back(self->method, FALSE);
    if (rf_field_amplifies(self->field, time, self->method->state)) {
      length = MIN(length, self->echoes->shortest);
      self->trajectory->amplifies_at = smooth ? time : self->trajectory->amplifies_at;
    }
  }
  self->rung = MIN(self->rung, MAX(self->shortest, rf_rung_below(length)));
}

/* Returns whether the run goes on. */
static gboolean accept(Solver *self, gboolean to_echo, double error, int most_gained) {
  RfTrajectory *trajectory = self->trajectory;
  double until = self->options->until, length = self->method->step->length;
  double echo = to_echo ? self->echoes->next->time : NAN;
  rf_volterra_accept(self->method);
  self->last_length = length;
  trajectory->end = MIN(to_echo ? echo : trajectory->end, until);
  if (self->after_echo)
    pass_echo_on(self, error);
  int gained = (int)floor(log(AIMED_ERROR / MAX(error, LEAST_ERROR)) / (LAST * RF_RUNG));
  if (length >= rf_rung_length(self->rung))
    self->rung += CLAMP(gained, error > 2 * AIMED_ERROR ? -1 : 0, most_gained);
  self->rung = CLAMP(self->rung, self->shortest, self->highest);
  if (!rf_volterra_watch_vanished(self->method))
    return FALSE;
  rf_echoes_neglect(self->echoes, 0);
  if (rf_echoes_is_due(self->echoes, trajectory->end))
    meet_echo(self);
  return trajectory->stop == RF_STOP_FINISHED &&
         rf_solve_notify(trajectory, self->options, self->echoes->longest);
}

static void reject(Solver *self, double error) {
  int order = self->after_echo ? 2 : LAST;
  int gained = (int)floor(log(AIMED_ERROR / error) / (order * RF_RUNG));
  int rung = MIN(self->rung, rf_rung_below(self->method->step->length));
  self->trajectory->n_rejected++;
  self->rung = MAX(self->shortest, rung + CLAMP(gained, self->after_echo ? -24 : -8, -1));
}

static void integrate(Solver *self) {
  RfTrajectory *trajectory = self->trajectory;
  const RfSolveOptions *options = self->options;
  double guess[RF_MAX_STATES];
  gint64 spent = 0;
  if (!begin(self, guess))
    return;
  for (int most_gained = MOST_GAINED; trajectory->end < options->until;) {
    if (!rf_solve_spend(trajectory, options, &spent, RF_IMPLICIT_COST))
      return;
    limit_step(self);
    double length = rf_rung_length(self->rung), error = NAN;
    const RfEcho *echo = self->echoes->next;
    gboolean to_echo = echo && echo->time - trajectory->end <= STRETCH * length;
    length = to_echo ? echo->time - trajectory->end : length;
    double since = trajectory->end - self->echoes->last.time + length;
    double weight = (self->after_echo ? SINGULAR_ERROR : 1) * fmin(1, since / self->aftermath);
    /* No polynomial follows t^β at 0, but what it misses in so short a time is never felt. */
    gboolean at_shortest = MIN(self->rung, rf_rung_below(length)) <= self->shortest;
    gboolean excused = options->fixed_step > 0 ||
                       (at_shortest && trajectory->n_steps - self->began < EXCUSED_STEPS);
    self->method->singular = self->after_echo;
    RfStop fault = rf_volterra_try(self->method, length, to_echo,
                                   trajectory->n_steps > 0 ? self->method->state : guess,
                                   excused ? INFINITY : 1 / weight, &error);
    error = isnan(error) ? FAILED_ERROR : weight * error;
    if (fault == RF_STOP_FINISHED && (error <= 1 || excused)) {
      gboolean again = meets_switch(self) || meets_ripples(self);
      if (!again && !accept(self, to_echo, error, most_gained))
        return;
      most_gained = again ? 0 : MOST_GAINED;
    } else if (at_shortest || length < SHORTEST_STEP / 2 * trajectory->end) {
      trajectory->stop = rf_volterra_name_cause(self->method, fault);
      return;
    } else {
      reject(self, error);
      most_gained = 0;
    }
  }
}

static void plan_steps(Solver *self, RfArguments ghf) {
  const RfSolveOptions *options = self->options;
  const double *start = self->trajectory->start;
  double scale = rf_field_time_scale(self->field, start, ghf, 1);
  scale = CLAMP(scale, QUICKEST * options->until, options->until);
  rf_echoes_neglect(self->echoes, FIRST_STEP * scale);
  rf_volterra_look_back(self->method, FALSE);
  scale = MIN(scale, self->echoes->shortest);
  self->aftermath = AFTERMATH * scale;
  self->after_echoes = scale * sqrt(options->tolerance * (self->field->direct ? FAINT : 1));

  double longest = options->until / (self->trajectory->model->forced ? 200 : 4);
  for (int k = 0; k < self->method->n; k++)
    if (ghf[k][RF_GHF_KAPPA] > 0) /* the weight is interpolated along with F */
      longest = MIN(longest,
                    4 * pow(200 * options->tolerance, 1. / RF_MEMORY_NODES) / ghf[k][RF_GHF_KAPPA]);
  self->lowest = rf_rung_below(options->fixed_step > 0 ? options->fixed_step : FIRST_STEP * scale);
  self->highest = MAX(self->lowest, options->fixed_step > 0 ? G_MININT : rf_rung_below(longest));
  self->shortest = self->rung = self->lowest;
  /* Nothing is to be resolved until the state has changed noticeably, unless some of it was 0. */
  double first = rf_field_time_scale(self->field, start, ghf, FAINT * options->tolerance);
  for (int k = 0; k < self->method->n; k++)
    first = start[k] == 0 && !self->field->absent[k] ? 0 : first;
  if (first > 0)
    self->rung = CLAMP(rf_rung_below(MIN(first, self->aftermath)), self->lowest, self->highest);
  self->method->memory = rf_memory_new(self->method->n, start, ghf, FIRST_STEP * scale,
                                       options->until, options->tolerance);
}

RfTrajectory *rf_solve_fractional(const RfModel *model, const double *values, const double *start,
                                  const RfSolveOptions *options) {
  RfArguments ghf;
  rf_model_each_arguments(model, values, ghf);
  RfTrajectory *trajectory = rf_trajectory_new(model, start, RF_MEMORY_NODES);
  RfVolterra *method = rf_volterra_new(trajectory, values, ghf, options->tolerance);
  Solver self = {method, trajectory, &method->field, &method->echoes, options};
  plan_steps(&self, ghf);
  integrate(&self);
  rf_ripples_clear(&self.ripples);
  rf_volterra_free(method);
  return trajectory;
}
