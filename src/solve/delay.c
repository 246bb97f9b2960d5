/* Drives the step methods along a delay equation. It chooses the step's size from the last errors
 * and its method by trial, ends steps on the breaks, and starts afresh after each event.
 *
 * A. Bellen and M. Zennaro, Numerical Methods for Delay Differential Equations (2003). */
#include "solve/delay.h"

#include "solve/breaks.h"
#include "solve/elementary.h"
#include "solve/jumper.h"
#include "solve/piecewise.h"

enum {
  FIRST_TRIAL = 1500, /* explicit attempts before the implicit method is tried */
  IMPLICIT_ROUND = 16,
  /* After so many implicit rounds the explicit pace is measured again, in so many attempts, unless
     the implicit one is so many times what it need be. */
  STALE_ROUNDS = 32,
  REMEASURE = 100,
  CLEARLY_STIFF = 30,
  LEAST_LOG_ERROR = -13, /* to the base 2, for the controller's memory */
  FORCED_STEPS = 200,    /* at least, since error control cannot see a wave that it steps over */
  THRIFT = 4, /* once this part of the budget is spent, no more goes on the deepest troughs */
  MOST_IN_A_BURST = 100, /* events that the state causes, beyond two for each switch and variable */
};

/* The first step is at most these shares of the time in which a variable would double or vanish at
 * its first rate, and of the run. */
#define FIRST_CHANGE 1e-2
#define FIRST_SHARE 1e-4
/* Of the first step: by this length, a variable that leaves 0 is let go with any error. */
#define LAST_RESORT 1e-30
/* Of the time: events within this are a burst, and the step after a rescue is this long. */
#define BURST 1e-7
/* Of the time: no shorter step can be taken. */
#define SHORTEST_STEP (4 * DBL_EPSILON)
/* Nor any shorter than this at t = 0, which is near the least normal number. */
#define SHORTEST_EVER 1e-300
/* Of the time: steps that are always cut short by jumps could grow until they no longer resolve it.
 */
#define LONGEST_AFTER_CUT 100
/* Of the tolerance: a smaller error is rounding, and says nothing of the next step. */
#define LEAST_ERROR 1e-10
/* A variable runs away if, when steps collapse, it would change by its own size within this share
 * of the time, and has grown or fallen by the factors that follow. */
#define RUNAWAY_TIME 1e-8
#define RUNAWAY_GROWTH 1e3
#define RUNAWAY_FALL 1e-6

/* Stiffness is not estimated but tried: now and then the implicit method gets a round of steps,
 * and it stays for as long as they are enough longer than the explicit ones to pay for it. */
typedef struct {
  gboolean implicit;
  gint64 attempts, patience, rounds;
  double since, explicit_pace;
} Method;

/* Returns a factor for the step size. */
static double reconsider(Method *self, int n_states, double time, double until) {
  if (++self->attempts < (self->implicit     ? IMPLICIT_ROUND
                          : self->rounds > 0 ? REMEASURE
                                             : self->patience))
    return 1;
  double pace = (time - self->since) / (double)self->attempts, factor = 1;
  double gain = 2.0 * MAX(3, n_states);
  self->attempts = 0;
  self->since = time;
  self->rounds = self->implicit ? self->rounds + 1 : 0;
  if (!self->implicit && until - time > FIRST_TRIAL * pace) {
    self->implicit = TRUE;
    self->explicit_pace = pace;
    factor = gain;
  } else if (self->implicit && pace < gain * self->explicit_pace) {
    self->implicit = FALSE;
    self->patience = MIN(2 * self->patience, 32 * FIRST_TRIAL);
    self->rounds = 0;
    factor = 1 / gain;
  } else if (self->implicit && pace > CLEARLY_STIFF * gain * self->explicit_pace) {
    /* If a fast transition ends this, and so doubles the wait, it will pay again after. */
    self->patience = FIRST_TRIAL / 2;
  } else if (self->rounds >= STALE_ROUNDS) {
    self->implicit = FALSE;
    factor = self->explicit_pace / pace;
  }
  return factor;
}

/* Whether every variable stays far from overflow, and every population far from 0. */
static inline gboolean is_uneventful(const RfSystem *system) {
  for (int i = 0; i < system->n; i++) {
    double next = system->next[i];
    if (system->logarithmic[i]
            ? next > log(RF_LARGEST_VALUE) ||
                  (next < RF_LOWEST_LOGARITHM && system->now[i] >= RF_LOWEST_LOGARITHM)
            : fabs(next) > RF_LARGEST_VALUE ||
                  (rf_model_is_population(system->model, i) &&
                   rf_extinction_lowest(system, i) < RF_TROUGH * system->peak[i]))
      return FALSE;
  }
  return TRUE;
}

/* Why the step just tried cannot stand whatever its error, or RF_STOP_FINISHED if it can. */
static RfStop find_fault(RfSystem *system, double error) {
  if (isinf(error))
    return RF_STOP_UNDEFINED;
  for (int i = 0; i < system->n; i++) {
    gboolean logarithmic = system->logarithmic[i];
    double next = system->next[i];
    RfStop fault = RF_STOP_FINISHED;
    if (logarithmic ? next > log(RF_LARGEST_VALUE) : fabs(next) > RF_LARGEST_VALUE)
      fault = RF_STOP_BLOW_UP;
    else if (!logarithmic && next < 0 && rf_model_is_population(system->model, i))
      fault = RF_STOP_REACHES_ZERO;
    if (fault != RF_STOP_FINISHED) {
      system->worst = i;
      return fault;
    }
  }
  return RF_STOP_FINISHED;
}

/* The step has shrunk to nothing. A variable that runs away is the cause, if there is one. */
static void name_the_cause(RfSystem *system, RfStop fault) {
  RfTrajectory *trajectory = system->trajectory;
  trajectory->stop = fault == RF_STOP_FINISHED ? RF_STOP_STEP_COLLAPSE : fault;
  trajectory->stop_state = system->worst;
  if (fault == RF_STOP_BLOW_UP || fault == RF_STOP_REACHES_ZERO)
    return;
  double fastest = 1 / MAX(RUNAWAY_TIME * trajectory->end, DBL_MIN);
  for (int i = 0; i < system->n; i++) {
    gboolean logarithmic = system->logarithmic[i];
    double size = logarithmic ? exp(system->now[i]) : fabs(system->now[i]);
    double growth = logarithmic ? system->now_rate[i] : system->now_rate[i] / system->now[i];
    double first = fabs(trajectory->start[i]);
    gboolean runs_away = growth > 0 ? size > RUNAWAY_GROWTH * first && size >= system->peak[i]
                                    : logarithmic && size < RUNAWAY_FALL * first;
    if (isfinite(growth) && fabs(growth) > fastest && runs_away) {
      /* What grows without bound also drives others to 0. */
      if (growth < 0 && trajectory->stop == RF_STOP_BLOW_UP)
        continue;
      fastest = growth > 0 ? growth : fastest;
      trajectory->stop = growth > 0 ? RF_STOP_BLOW_UP : RF_STOP_REACHES_ZERO;
      trajectory->stop_state = i;
    }
  }
}

static void accept(RfSystem *system, double end) {
  rf_trajectory_append(system->trajectory, system->step);
  system->trajectory->end = end;
  for (int i = 0; i < system->n; i++) {
    system->now[i] = system->next[i];
    system->now_rate[i] = system->next_rate[i];
    if (!system->logarithmic[i])
      system->peak[i] = MAX(system->peak[i], fabs(system->now[i]));
  }
}

struct RfStepper {
  RfSystem *system;
  RfSolveOptions options;
  RfBreaks breaks;
  RfJumper *jumper; /* NULL for a model without jumps */
  Method method;
  double h, end;          /* the size proposed, and where the planned step ends */
  double longest, memory; /* of a step, and of the delays */
  double first_step, last_log_error;
  gboolean afresh, just_rejected; /* after a break or an event, the last rates do not hold */
  RfEvent event;                  /* at the end of the last step, not yet acted on */
  double burst_start;
  int in_burst;
  gint64 spent;
};

RfStepper *rf_stepper_new(const RfModel *model, const double *values, const double *start,
                          double decay, const RfSolveOptions *options) {
  RfStepper *self = g_new0(RfStepper, 1);
  gboolean fixed = options->fixed_step > 0;
  self->system = rf_system_new(model, values, start, decay, options->tolerance);
  self->options = *options;
  self->breaks = rf_breaks_new(&self->system->delays[1], model->n_delays, options->until);
  self->method = (Method){.implicit = options->implicit, .patience = FIRST_TRIAL};
  self->h = fixed ? options->fixed_step : FIRST_SHARE * options->until;
  self->longest = model->forced && !fixed ? options->until / FORCED_STEPS : INFINITY;
  for (int slot = 1; slot < model->n_slots; slot++)
    self->memory = MAX(self->memory, self->system->delays[slot]);
  self->last_log_error = LEAST_LOG_ERROR;
  self->afresh = TRUE;
  self->jumper = model->jumps ? rf_jumper_new(self->system, values, &self->breaks) : NULL;
  return self;
}

RfTrajectory *rf_stepper_finish(RfStepper *self) {
  RfTrajectory *trajectory = rf_trajectory_ref(self->system->trajectory);
  g_clear_pointer(&self->jumper, rf_jumper_free);
  rf_system_free(self->system);
  rf_breaks_clear(&self->breaks);
  g_free(self);
  return trajectory;
}

RfSystem *rf_stepper_system(const RfStepper *self) {
  return self->system;
}

static void set_step(RfStepper *self, double length) {
  double time = self->system->trajectory->end, next_break = rf_breaks_next(&self->breaks);
  self->end = next_break - time <= 1.01 * length ? next_break : time + length;
  self->system->step->start = time;
  self->system->step->length = self->end - time;
}

static void restart(RfStepper *self) {
  RfSystem *system = self->system;
  rf_system_hold_step(system);
  system->trajectory->stop = rf_events_resume(system, self->event);
  if (self->jumper)
    rf_jumper_resume(self->jumper);
  self->event.kind = RF_EVENT_NONE;
  self->afresh = FALSE;
  if (self->first_step > 0 || self->options.fixed_step > 0)
    return;
  for (int i = 0; i < system->n; i++) {
    double time = fabs((system->logarithmic[i] ? 1 : system->now[i]) / system->now_rate[i]);
    if (time > 0)
      self->h = MIN(self->h, FIRST_CHANGE * time);
  }
  self->first_step = self->h;
  set_step(self, self->h);
}

RfPlan rf_stepper_plan(RfStepper *self) {
  RfSystem *system = self->system;
  RfTrajectory *trajectory = system->trajectory;
  double time = trajectory->end;
  if (trajectory->stop != RF_STOP_FINISHED || time >= self->options.until ||
      !rf_solve_spend(trajectory, &self->options, &self->spent,
                      self->method.implicit ? RF_IMPLICIT_COST : 1))
    return RF_PLAN_NOTHING;
  self->h = MIN(self->h, self->longest);
  set_step(self, self->h);
  if (self->afresh) {
    restart(self);
    if (trajectory->stop != RF_STOP_FINISHED)
      return RF_PLAN_NOTHING;
  }
  if (system->switches && self->options.fixed_step == 0)
    set_step(self, rf_switches_limit_step(system->switches, time, system->step->length));
  return self->method.implicit ? RF_PLAN_IMPLICIT : RF_PLAN_EXPLICIT;
}

/* Proportional–integral control. A step cut short by a break says little about the next. */
static void propose(RfStepper *self, double length, double log_error) {
  double growth = 0.9 * rf_rough_exp2(0.04 * self->last_log_error - 0.17 * log_error);
  double proposed = length * MIN(self->just_rejected ? 1 : 5, growth);
  self->h =
      self->afresh && length < self->h / 1.01 && growth > 1 ? MAX(self->h, proposed) : proposed;
  self->last_log_error = MAX(log_error, LEAST_LOG_ERROR);
}

/* Stops the run if the state brings about too many events in next to no time. */
static void count_event(RfStepper *self) {
  RfSystem *system = self->system;
  double time = system->trajectory->end;
  if (time - self->burst_start > BURST * time) {
    self->burst_start = time;
    self->in_burst = 0;
  }
  if (++self->in_burst > MOST_IN_A_BURST + 2 * (system->switches->count + system->n))
    system->trajectory->stop = RF_STOP_CHATTER;
}

static void follow_piecewise(RfStepper *self, RfEvent event) {
  RfSystem *system = self->system;
  const RfSwitches *switches = system->switches;
  RfTrajectory *trajectory = system->trajectory;
  self->event = event;
  self->afresh |= event.kind != RF_EVENT_NONE || event.at.time < self->end ||
                  trajectory->n_sliding > 0 || (trajectory->extinct & ~trajectory->overdrawn);
  for (int j = 0; j < switches->count; j++)
    self->afresh |= isnan(switches->modes[j]) != isnan(switches->settled[j]);
  self->afresh |= rf_extinction_follow_troughs(system, self->spent > self->options.budget / THRIFT);
  if (event.kind == RF_EVENT_NONE || trajectory->end >= self->options.until)
    return;
  rf_breaks_add_kink(&self->breaks, trajectory->end);
  if (event.kind != RF_EVENT_CROSSING || switches->switching->switches[event.at.index].of_state)
    count_event(self);
}

/* The steps have shrunk to nothing. The run goes on if that is because of a variable at 0. */
static void collapse(RfStepper *self, RfStop fault) {
  RfSystem *system = self->system;
  RfTrajectory *trajectory = system->trajectory;
  name_the_cause(system, fault);
  if (trajectory->stop == RF_STOP_BLOW_UP || !rf_extinction_rescue(system))
    return;
  trajectory->stop = RF_STOP_FINISHED;
  self->h = trajectory->end > 0 ? BURST * trajectory->end : self->first_step;
  self->afresh = TRUE;
  rf_breaks_add_kink(&self->breaks, trajectory->end);
  count_event(self);
}

void rf_stepper_conclude(RfStepper *self, double error) {
  RfSystem *system = self->system;
  RfTrajectory *trajectory = system->trajectory;
  const RfSolveOptions *options = &self->options;
  gboolean fixed = options->fixed_step > 0, accurate = fixed ? isfinite(error) : error <= 1;
  double length = system->step->length, log_error = rf_rough_log2(MAX(error, LEAST_ERROR));
  RfEvent event = {RF_EVENT_NONE, {self->end, -1}};
  RfStop fault = RF_STOP_FINISHED;
  if (self->jumper && accurate)
    event.at.time = rf_jumper_cut_step(self->jumper, self->end);
  if (!accurate || system->piecewise || !is_uneventful(system)) {
    event = accurate ? rf_events_cut_step(system, event.at.time) : event;
    fault = find_fault(system, error);
  }
  gboolean rejected = fault != RF_STOP_FINISHED || !accurate;
  if (rejected) {
    double cut = 0.9 * rf_rough_exp2(-0.2 * log_error);
    trajectory->n_rejected++;
    self->h = length * (fault != RF_STOP_FINISHED ? 0.25 : MAX(0.1, cut));
    rf_system_size_newborns(system, length < LAST_RESORT * self->first_step);
  } else if (system->piecewise && rf_sliding_comes_back(system, self->memory)) {
    trajectory->stop = RF_STOP_DELAYED_THRESHOLD;
  } else {
    accept(system, event.at.time);
    trajectory->n_implicit += self->method.implicit;
    self->afresh = trajectory->end == rf_breaks_next(&self->breaks);
    self->breaks.next += self->afresh;
    if (self->jumper)
      self->afresh |= rf_jumper_act(self->jumper, self->afresh || event.kind != RF_EVENT_NONE);
    if (system->piecewise)
      follow_piecewise(self, event);
    if (!rf_solve_notify(trajectory, options, self->memory))
      return;
    if (fixed)
      self->h = options->fixed_step;
    else
      propose(self, length, log_error);
    if (self->jumper && !fixed && trajectory->end < self->end)
      self->h = MIN(self->h, LONGEST_AFTER_CUT * trajectory->end);
  }
  self->just_rejected = rejected;
  if (!fixed && !options->implicit)
    self->h *= reconsider(&self->method, system->n, trajectory->end, options->until);
  double shortest = MAX(SHORTEST_STEP * trajectory->end, SHORTEST_EVER);
  if (self->h >= shortest || trajectory->end >= options->until ||
      trajectory->stop != RF_STOP_FINISHED)
    return;
  if (self->afresh)
    self->h = shortest;
  else
    collapse(self, fault);
}

void rf_stepper_take(RfStepper *self, RfPlan plan) {
  rf_stepper_conclude(self, plan == RF_PLAN_IMPLICIT ? rf_radau_attempt(self->system)
                                                     : rf_explicit_attempt(self->system));
}

RfTrajectory *rf_solve_delay(const RfModel *model, const double *values, const double *start,
                             double decay, const RfSolveOptions *options) {
  RfStepper *self = rf_stepper_new(model, values, start, decay, options);
  for (RfPlan plan; (plan = rf_stepper_plan(self)) != RF_PLAN_NOTHING;)
    rf_stepper_take(self, plan);
  return rf_stepper_finish(self);
}
