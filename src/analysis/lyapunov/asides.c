/* Disturbances are carried beside the same run once more: over its transient, or in the species
 * that it lacks. No other disturbance brings in an absent species or changes a total, so the whole
 * spectrum is the run's own, the rates of invasion, and a zero for each total. */
#include "analysis/lyapunov/asides.h"

#include "analysis/lyapunov/verdict.h"
#include "solve/kinds/solver.h"

enum {
  LOOK_BACK_STEPS = 150000,
  LEAST_INVASION_STEPS = 20000,
  BURST_PERIODS = 4, /* of a cycle: a shorter burst of growth may be a phase of it */
};

enum { SAMPLES_IN_A_PERIOD = 7 };

/* Of a variable's size: what separates a run that repeats from one that is still irregular. */
#define SAME_STATE 1e-2

typedef struct {
  RfTangents tangents;
  const RfVariation *variation;
  gint64 steps;
  double until;
} Aside;

static gboolean is_enough(gpointer data) {
  const Aside *self = data;
  return self->tangents.spent >= self->steps;
}

static gboolean observe(const RfTrajectory *trajectory, gpointer data) {
  Aside *self = data;
  return rf_tangents_follow(&self->tangents, self->variation, trajectory) &&
         trajectory->end < self->until;
}

static Aside *aside_new(const RfTangents *plan, int wanted, gint64 steps, double until) {
  Aside *self = g_new0(Aside, 1);
  self->variation = rf_solver_of(plan->model)->variation;
  self->steps = steps;
  self->until = until;
  RfTangents *tangents = &self->tangents;
  tangents->model = plan->model;
  rf_vector_copy(plan->model->n_parameters, tangents->values, plan->values);
  rf_vector_copy(plan->model->n_states, tangents->sizes, plan->sizes);
  tangents->tolerance = plan->tolerance;
  tangents->decay = plan->decay;
  tangents->onset = plan->onset;
  tangents->dying = plan->dying;
  tangents->wanted = wanted;
  tangents->enough = is_enough;
  tangents->data = self;
  return self;
}

static void aside_run(Aside *self, const RfMeasuredRun *run) {
  RfSolveOptions options = run->options;
  options.observer = observe;
  options.observer_data = self;
  rf_tangents_begin(&self->tangents, self->variation, run->start);
  rf_trajectory_unref(rf_solve(self->tangents.model, self->tangents.values, run->start, &options));
  rf_tangents_end(&self->tangents, self->variation);
}

static gboolean find_burst(RfLyapunov *self, const RfTally *tally, double until) {
  double rate = 0, end = 0;
  if (!rf_average_burst(tally, until, &rate, &end) ||
      end - tally->origin < BURST_PERIODS * self->period)
    return FALSE;
  self->early_rate = rate;
  self->early_until = end;
  return TRUE;
}

void rf_lyapunov_look_back(RfLyapunov *self, const RfMeasuredRun *run, double unseen) {
  if (!find_burst(self, &run->tangents->tally, self->from) && unseen > run->tangents->onset) {
    g_autofree Aside *aside = aside_new(run->tangents, 1, LOOK_BACK_STEPS, unseen);
    aside_run(aside, run);
    find_burst(self, &aside->tangents.tally, unseen);
  }
  /* Where volumes do not shrink nothing attracts, and a chaotic run only clings to a torus for a
   * while. Its exponents may be those of either part. */
  int last = self->count - 1;
  gboolean attracted =
      self->cut_short || (last >= 0 && self->exponents[last] < -self->errors[last]);
  if (self->early_rate == 0 || attracted ||
      (self->motion != RF_MOTION_UNDECIDED && self->motion != RF_MOTION_QUASI_PERIODIC))
    return;
  self->motion = RF_MOTION_UNDECIDED;
  self->snag = RF_SNAG_STICKS;
  self->zero = -1;
  for (int j = 0; j < self->count; j++)
    self->errors[j] += 2 * self->early_rate;
}

typedef struct {
  double from, period;
  int count; /* of the samples so far */
  double samples[2 * SAMPLES_IN_A_PERIOD][RF_MAX_STATES];
} Repeat;

static gboolean sample(const RfTrajectory *trajectory, gpointer data) {
  Repeat *self = data;
  for (; self->count < 2 * SAMPLES_IN_A_PERIOD; self->count++) {
    double time = self->from + self->period * (self->count + 0.5) / SAMPLES_IN_A_PERIOD;
    if (time > trajectory->end)
      return TRUE;
    rf_trajectory_state(trajectory, time, self->samples[self->count]);
  }
  return FALSE;
}

gboolean rf_lyapunov_run_repeats(const RfMeasuredRun *run, double from, double period) {
  const RfTangents *plan = run->tangents;
  Repeat repeat = {from, period};
  RfSolveOptions options = run->options;
  options.observer = sample;
  options.observer_data = &repeat;
  rf_trajectory_unref(rf_solve(plan->model, plan->values, run->start, &options));
  gboolean repeats = repeat.count == 2 * SAMPLES_IN_A_PERIOD;
  for (int k = 0; repeats && k < SAMPLES_IN_A_PERIOD; k++)
    for (int i = 0; i < plan->model->n_states; i++)
      repeats &= fabs(repeat.samples[k][i] - repeat.samples[k + SAMPLES_IN_A_PERIOD][i]) <=
                 SAME_STATE * plan->sizes[i];
  return repeats;
}

/* Returns the bit of its place. */
static guint64 insert(RfLyapunov *self, double exponent, double error) {
  int place = self->count++;
  for (; place > 0 && self->exponents[place - 1] < exponent; place--) {
    self->exponents[place] = self->exponents[place - 1];
    self->errors[place] = self->errors[place - 1];
  }
  self->exponents[place] = exponent;
  self->errors[place] = error;
  guint64 bit = (guint64)1 << place;
  self->of_invaders += self->of_invaders & ~(bit - 1);
  self->of_totals += self->of_totals & ~(bit - 1);
  self->zero += self->zero >= place;
  return bit;
}

static void add_invaders(RfLyapunov *self, const RfMeasuredRun *run, int wanted) {
  g_autofree Aside *aside =
      aside_new(run->tangents, wanted, MAX(run->tangents->spent, LEAST_INVASION_STEPS), INFINITY);
  RfTangents *tangents = &aside->tangents;
  tangents->invaders = TRUE;
  tangents->from = self->from_roots ? self->time : run->tangents->from;
  aside_run(aside, run);
  RfLyapunov found = {0};
  RfAverage average;
  if (tangents->trends.absent != self->absent ||
      (tangents->wanted > 0 &&
       !(rf_tangents_are_unbroken(tangents) &&
         rf_lyapunov_read(&found, tangents, aside->variation->continuous, &average))))
    return;
  for (int j = 0; j < wanted; j++) {
    guint64 bit = j < found.count ? insert(self, found.exponents[j], found.errors[j])
                                  : insert(self, -INFINITY, 0);
    self->of_invaders |= bit;
  }
}

void rf_lyapunov_complete(RfLyapunov *self, const RfMeasuredRun *run, int count) {
  int absent = __builtin_popcountll(self->absent);
  int zeros = MIN(self->n_totals, run->tangents->model->n_states - absent - self->count);
  if (absent > 0)
    add_invaders(self, run, MIN(absent, count - self->count));
  for (int k = 0; k < zeros && self->count < count; k++) {
    guint64 bit = insert(self, 0, 0);
    self->of_totals |= bit;
  }
}
