/* Drives the step methods along a delay equation: step sizes, discontinuities and stiffness.
 *
 * A. Bellen and M. Zennaro, Numerical Methods for Delay Differential Equations (2003). */
#include "solve/delay.h"

#include "solve/elementary.h"
#include "solve/scalar.h"

enum {
  BREAK_LEVELS = 6, /* after so many delays a jump is too smooth for a method of order 5 to feel */
  MOST_BREAKS = 1000,
  FIRST_TRIAL = 1500, /* explicit attempts before the implicit method is tried */
  IMPLICIT_ROUND = 16,
  LEAST_LOG_ERROR = -13, /* to the base 2, for the controller's memory */
};

/* The times at which the kink at t = 0 comes back, and last the end of the run. */
static GArray *find_breaks(const RfSystem *system, double until) {
  GArray *breaks = g_array_sized_new(FALSE, TRUE, sizeof(double), 32);
  g_array_set_size(breaks, 1);
  for (int level = 0; level < BREAK_LEVELS && breaks->len <= MOST_BREAKS; level++) {
    for (guint i = breaks->len; i-- > 0;) {
      for (int slot = 1; slot < system->model->n_slots; slot++) {
        double time = g_array_index(breaks, double, i) + system->delays[slot];
        if (time < until * (1 - 1e-14))
          g_array_append_val(breaks, time);
      }
    }
    g_array_sort(breaks, rf_scalar_compare);
    guint kept = 1;
    for (guint i = 1; i < breaks->len; i++)
      if (g_array_index(breaks, double, i) > g_array_index(breaks, double, kept - 1) * (1 + 1e-14))
        g_array_index(breaks, double, kept++) = g_array_index(breaks, double, i);
    g_array_set_size(breaks, kept);
  }
  g_array_append_val(breaks, until);
  return breaks;
}

/* Stiffness is not estimated but tried: now and then the implicit method gets a round of steps,
 * and it stays for as long as they are enough longer than the explicit ones to pay for it. */
typedef struct {
  gboolean implicit;
  gint64 attempts, patience;
  double since, explicit_pace;
} Method;

/* Returns a factor for the step size. */
static double reconsider(Method *self, int n_states, double time, double until) {
  if (++self->attempts < (self->implicit ? IMPLICIT_ROUND : self->patience))
    return 1;
  double pace = (time - self->since) / (double)self->attempts, factor = 1;
  double gain = 2.0 * MAX(3, n_states);
  self->attempts = 0;
  self->since = time;
  if (!self->implicit && until - time > FIRST_TRIAL * pace) {
    self->implicit = TRUE;
    self->explicit_pace = pace;
    factor = gain;
  } else if (self->implicit && pace < gain * self->explicit_pace) {
    self->implicit = FALSE;
    self->patience = MIN(2 * self->patience, 32 * FIRST_TRIAL);
    factor = 1 / gain;
  }
  return factor;
}

/* Why the step just tried cannot stand whatever its error, or RF_STOP_FINISHED if it can. */
static RfStop find_fault(RfSystem *system, double error) {
  if (isinf(error))
    return RF_STOP_UNDEFINED;
  for (int i = 0; i < system->n; i++) {
    gboolean logarithmic = system->trajectory->logarithmic[i];
    double next = system->next[i];
    RfStop fault = RF_STOP_FINISHED;
    if (logarithmic ? next > log(RF_LARGEST_VALUE) : fabs(next) > RF_LARGEST_VALUE)
      fault = RF_STOP_BLOW_UP;
    else if (!logarithmic && next < -1e-100 * system->peak[i] &&
             rf_model_is_population(system->model, i))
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
  double fastest = 1e8 / MAX(trajectory->end, DBL_MIN);
  for (int i = 0; i < system->n; i++) {
    gboolean logarithmic = trajectory->logarithmic[i];
    double size = logarithmic ? exp(system->now[i]) : fabs(system->now[i]);
    double growth = logarithmic ? system->now_rate[i] : system->now_rate[i] / system->now[i];
    double first = fabs(trajectory->start[i]);
    gboolean runs_away = growth > 0 ? size > 1e3 * first && size >= system->peak[i]
                                    : logarithmic && size < 1e-6 * first;
    if (isfinite(growth) && fabs(growth) > fastest && runs_away) {
      fastest = fabs(growth);
      trajectory->stop = growth > 0 ? RF_STOP_BLOW_UP : RF_STOP_REACHES_ZERO;
      trajectory->stop_state = i;
    }
  }
}

/* The rate may jump at a break, so the last step's cannot be reused. */
static void restart(RfSystem *system) {
  for (int i = 0; i < system->n; i++)
    for (int k = 0; k < RF_DELAY_COEFFICIENTS; k++)
      system->step->coefficients[i * RF_DELAY_COEFFICIENTS + k] = k == 0 ? system->now[i] : 0;
  rf_system_rates(system, 0, system->now, system->now_rate);
}

static void accept(RfSystem *system, double end) {
  rf_trajectory_append(system->trajectory, system->step);
  system->trajectory->end = end;
  for (int i = 0; i < system->n; i++) {
    system->now[i] = system->next[i];
    system->now_rate[i] = system->next_rate[i];
    if (!system->trajectory->logarithmic[i])
      system->peak[i] = MAX(system->peak[i], fabs(system->now[i]));
  }
}

struct RfStepper {
  RfSystem *system;
  RfSolveOptions options;
  GArray *breaks;
  const double *next_break;
  Method method;
  double h, end;          /* the size proposed, and where the planned step ends */
  double longest, memory; /* of a step, and of the delays */
  double last_log_error;
  gboolean at_break, just_rejected;
  gint64 spent;
};

RfStepper *rf_stepper_new(const RfModel *model, const double *values, const double *start,
                          double decay, const RfSolveOptions *options) {
  RfStepper *self = g_new0(RfStepper, 1);
  gboolean fixed = options->fixed_step > 0;
  self->system = rf_system_new(model, values, start, decay, options->tolerance);
  self->options = *options;
  self->breaks = find_breaks(self->system, options->until);
  self->next_break = &g_array_index(self->breaks, double, 1);
  self->method = (Method){.implicit = options->implicit, .patience = FIRST_TRIAL};
  self->h = fixed ? options->fixed_step : 1e-3 * MIN(1, options->until);
  /* Error control cannot see a forcing that it steps right over. */
  self->longest = model->forced && !fixed ? options->until / 200 : INFINITY;
  for (int slot = 1; slot < model->n_slots; slot++)
    self->memory = MAX(self->memory, self->system->delays[slot]);
  self->last_log_error = LEAST_LOG_ERROR;
  self->at_break = TRUE;
  return self;
}

RfTrajectory *rf_stepper_finish(RfStepper *self) {
  RfTrajectory *trajectory = rf_trajectory_ref(self->system->trajectory);
  rf_system_free(self->system);
  g_array_unref(self->breaks);
  g_free(self);
  return trajectory;
}

RfSystem *rf_stepper_system(const RfStepper *self) {
  return self->system;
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
  self->end = *self->next_break - time <= 1.01 * self->h ? *self->next_break : time + self->h;
  system->step->start = time;
  system->step->length = self->end - time;
  if (self->at_break)
    restart(system);
  return self->method.implicit ? RF_PLAN_IMPLICIT : RF_PLAN_EXPLICIT;
}

/* Proportional–integral control. A step cut short by a break says little about the next. */
static void propose(RfStepper *self, double log_error) {
  double growth = 0.9 * rf_rough_exp2(0.04 * self->last_log_error - 0.17 * log_error);
  double proposed = self->system->step->length * MIN(self->just_rejected ? 1 : 5, growth);
  self->h = self->at_break && growth > 1 ? MAX(self->h, proposed) : proposed;
  self->last_log_error = MAX(log_error, LEAST_LOG_ERROR);
}

void rf_stepper_conclude(RfStepper *self, double error) {
  RfSystem *system = self->system;
  RfTrajectory *trajectory = system->trajectory;
  const RfSolveOptions *options = &self->options;
  gboolean fixed = options->fixed_step > 0;
  RfStop fault = find_fault(system, error);
  double log_error = rf_rough_log2(MAX(error, 1e-10));
  gboolean rejected = fault != RF_STOP_FINISHED || (error > 1 && !fixed);
  if (rejected) {
    double cut = 0.9 * rf_rough_exp2(-0.2 * log_error);
    trajectory->n_rejected++;
    self->h = system->step->length * (fault != RF_STOP_FINISHED ? 0.25 : MAX(0.1, cut));
  } else {
    accept(system, self->end);
    trajectory->n_implicit += self->method.implicit;
    self->at_break = self->end == *self->next_break;
    self->next_break += self->at_break;
    if (!rf_solve_notify(trajectory, options, self->memory))
      return;
    if (fixed)
      self->h = options->fixed_step;
    else
      propose(self, log_error);
  }
  self->just_rejected = rejected;
  if (!fixed && !options->implicit)
    self->h *= reconsider(&self->method, system->n, trajectory->end, options->until);
  if (trajectory->end < options->until && self->h < MAX(4 * DBL_EPSILON * trajectory->end, 1e-300))
    name_the_cause(system, fault);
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
