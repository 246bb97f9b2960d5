/* The run's fate is found first. At an equilibrium the exponents are those of its roots. Any other
 * run is solved again with disturbances beside it, until their errors are small or the steps that
 * the effort allows are spent. */
#include "analysis/lyapunov/measurement.h"

#include "analysis/equilibria/faces.h"
#include "analysis/fate/outlook.h"
#include "analysis/lyapunov/asides.h"
#include "analysis/lyapunov/verdict.h"
#include "solve/kinds/solver.h"

/* Of each step. The error in chaos is that of the sample, which longer steps make larger. They can
 * also push a run into a window of order, so the hasty tolerance is believed only for plain chaos.
 */
#define USUAL_TOLERANCE 1e-7
#define HASTY_TOLERANCE 1e-5
/* Of the size of the roots: what rounding can do to one that is double. */
#define ROOT_ERROR 1e-7
/* What it can do to any multiplier of a map. A smaller one is 0. */
#define MULTIPLIER_ERROR (64 * DBL_EPSILON)
/* Of the time at which a run overflows: up to there it is measured. Its growth is exponential if
 * the error is below the second share of the exponent. */
#define BEFORE_OVERFLOW 0.9
#define STEADY_GROWTH 0.1
/* Of the largest exponent: chaos with a larger error is followed beyond the usual steps. */
#define ROUGH 0.048
/* Of the transient that was left out: a shorter measurement of an unsettled run says nothing. */
#define GLIMPSE 0.1
/* In e-folds below its size: a population that rises from there will change such a run. */
#define DEEP 100.0
/* In e-folds over the run: the goal of a sketch where all exponents are 0. */
#define NO_GROWTH 0.1

enum {
  SMALL_MODEL = 10, /* variables, up to which the whole spectrum is the default */
  FIRST_FEW = 3,
  HASTY_SPANS = 4,    /* of the usual steps, in which a hasty run must have shown its chaos */
  FEWEST_PERIODS = 3, /* of a cycle, for any result */
  LEAST_PERIODS = 64, /* of a cycle */
  GIVEN_TIME_STEPS = 100000000,
  RUN_BUDGET = 4000000, /* of the solver, whose steps may be dearer than the disturbances' */
  ORDINARY_WORK = 400,  /* in a step: components × vectors × both; more counts as further steps */
};

/* Steps: at least, usually, and where the verdict is in doubt. The goal for each error is relative
 * to its exponent, or to the smallest that is not 0. */
static const struct {
  gint64 least, usual, most;
  double goal;
} efforts[] = {
    [RF_EFFORT_GLANCE] = {4000, 20000, 40000, 0.5},
    [RF_EFFORT_VERDICT] = {8000, 8000, 40000, 0.5},
    [RF_EFFORT_SKETCH] = {4000, 16000, 60000, 0.01},
    [RF_EFFORT_BRIEF] = {8000, 60000, 120000, 0.01},
    [RF_EFFORT_FULL] = {20000, 130000, 1500000, 1e-4},
};

struct RfMeasurement {
  RfLyapunovOptions options;
  const RfVariation *variation; /* NULL if there is no run to measure */
  RfFate fate;
  double least_time, tolerance; /* the latter is the run's */
  gboolean hasty;
  int asked; /* the count, or 0 */
  RfSolveOptions run;
  double start[RF_MAX_STATES];
  RfTotals *totals;
  RfTangents tangents;
  RfLyapunov result;
};

static int default_count(const RfModel *model) {
  if (model->n_delays > 0)
    return CLAMP(model->n_states, 2, FIRST_FEW);
  return model->n_states <= SMALL_MODEL ? model->n_states : FIRST_FEW;
}

static gboolean take_roots(RfLyapunov *self, const RfModel *model, const RfRestPoint *point,
                           int wanted) {
  gboolean continuous = rf_solver_of(model)->variation->continuous;
  g_autoptr(RfLinearisation) present = rf_linearisation_without(point->linearisation, self->absent);
  if (continuous != rf_criterion_of(model)->roots_are_rates || !present->defined || present->n == 0)
    return FALSE;
  g_auto(RfStability) stability = rf_stability_new(present, wanted);
  double scale = continuous ? rf_linearisation_scale(present) : 1;
  for (guint k = 0; k < stability.roots->len; k++) {
    double complex root = g_array_index(stability.roots, double complex, k);
    double exponent = continuous                      ? creal(root)
                      : cabs(root) > MULTIPLIER_ERROR ? log(cabs(root))
                                                      : -INFINITY;
    for (int copy = 0; copy <= (cimag(root) != 0) && self->count < wanted && isfinite(exponent);
         copy++) {
      self->exponents[self->count] = exponent;
      self->errors[self->count++] = ROOT_ERROR * (continuous && root != 0 ? cabs(root) : scale) +
                                    (continuous ? 0 : MULTIPLIER_ERROR / cabs(root));
    }
  }
  self->from_roots = stability.roots->len > 0;
  self->motion = self->from_roots ? RF_MOTION_REST : RF_MOTION_UNDECIDED;
  self->cut_short = self->from_roots && self->count < wanted &&
                    (model->n_delays > 0 || present->sliding || self->count < present->n);
  return self->from_roots;
}

static gboolean is_precise(const RfLyapunov *self, double goal) {
  double smallest = INFINITY;
  for (int j = 0; j < self->count; j++)
    if (fabs(self->exponents[j]) > self->errors[j])
      smallest = MIN(smallest, fabs(self->exponents[j]));
  smallest =
      isfinite(smallest) ? smallest : NO_GROWTH / efforts[RF_EFFORT_SKETCH].goal / self->time;
  for (int j = 0; j < self->count; j++)
    if (self->errors[j] > goal * MAX(fabs(self->exponents[j]), smallest))
      return FALSE;
  return TRUE;
}

static gboolean is_rough(const RfMeasurement *self) {
  const RfLyapunov *result = &self->result;
  return self->options.effort == RF_EFFORT_FULL && result->motion == RF_MOTION_CHAOTIC &&
         result->errors[0] > ROUGH * result->exponents[0];
}

static gboolean is_enough(gpointer data) {
  RfMeasurement *self = data;
  const RfTangents *tangents = &self->tangents;
  RfEffort effort = self->options.effort;
  RfLyapunov *result = &self->result;
  int n = tangents->n, count = tangents->count;
  gint64 spent = tangents->spent + tangents->spent * n * count * (n + count) / ORDINARY_WORK;
  if (g_cancellable_is_cancelled(self->options.cancellable))
    return TRUE;
  if (self->options.until > 0)
    return spent >= GIVEN_TIME_STEPS;
  gint64 most = efforts[effort].most;
  if (spent >= (self->hasty ? MIN(most / 2, HASTY_SPANS * efforts[effort].usual) : most))
    return TRUE;
  if (tangents->spent < efforts[effort].least || tangents->tally.time < self->least_time ||
      !rf_lyapunov_judge(result, tangents, self->variation->continuous, &self->fate))
    return FALSE;
  if (is_rough(self))
    return FALSE;
  /* Over a short stretch, the slow approach to a cycle has exponents of 0 too. */
  if (effort == RF_EFFORT_GLANCE && result->motion == RF_MOTION_QUASI_PERIODIC)
    return spent >= efforts[effort].usual;
  return spent >= efforts[effort].usual || is_precise(result, efforts[effort].goal);
}

static gboolean observe(const RfTrajectory *trajectory, gpointer data) {
  RfMeasurement *self = data;
  return rf_tangents_follow(&self->tangents, self->variation, trajectory);
}

static void plan_run(RfMeasurement *self, const RfFate *fate) {
  const RfLyapunovOptions *options = &self->options;
  RfTangents *tangents = &self->tangents;
  double given = options->tolerance;
  self->hasty = fate->kind == RF_FATE_IRREGULAR && !fate->quasiperiodic && given == 0 &&
                options->until == 0 && self->variation->continuous;
  tangents->tolerance = self->tolerance = given > 0     ? given
                                          : self->hasty ? HASTY_TOLERANCE
                                                        : USUAL_TOLERANCE;
  if (options->until > 0 || (fate->kind != RF_FATE_CYCLE && fate->kind != RF_FATE_UNSETTLED))
    return;
  /* The way to a cycle may be chaotic, and only the very same run is sure to have come through. */
  self->tolerance = fate->tolerance > 0 ? fate->tolerance
                    : given > 0         ? given
                                        : RF_DEFAULT_TOLERANCE;
  tangents->tolerance = MAX(tangents->tolerance, self->tolerance);
  tangents->from = fate->kind == RF_FATE_CYCLE ? fate->time : fate->time / 2;
  self->least_time =
      fate->kind == RF_FATE_CYCLE ? fate->time + LEAST_PERIODS * fate->period : 1.5 * fate->time;
}

static void prepare(RfMeasurement *self, const double *start, const RfFate *fate,
                    const RfAnalysis *known) {
  RfTangents *tangents = &self->tangents;
  const RfModel *model = tangents->model;
  self->variation = rf_solver_of(model)->variation;
  self->fate = *fate;
  rf_solver_of(model)->is_ordinary(model, tangents->values, &tangents->decay);
  plan_run(self, fate);
  /* The second exponent tells a torus from a cycle, and checks chaos. */
  gboolean open = fate->kind != RF_FATE_CYCLE && fate->kind != RF_FATE_REST;
  tangents->wanted =
      MAX(self->options.count, open && self->variation->continuous && !model->forced ? 2 : 1);
  for (int i = 0; i < model->n_states; i++) {
    double size = fmax(fabs(fate->low[i]), fabs(fate->high[i]));
    size = size > 0 && fate->kind != RF_FATE_REST ? size : MAX(size, fabs(start[i]));
    tangents->sizes[i] = size > 0 && isfinite(size) ? size : 1;
  }
  tangents->dying = fate->extinct;
  tangents->n_totals = self->totals ? self->totals->count : 0;
  tangents->totals = self->totals ? self->totals->weights : NULL;
  tangents->enough = is_enough;
  tangents->data = self;
  tangents->section.period = self->variation->continuous ? fate->forcing : 1;
  if (open && !self->hasty && (tangents->section.period > 0 || !(model->forced || model->jumps)))
    tangents->section.sizes = tangents->sizes;
  RfOutlook outlook;
  rf_outlook_init(&outlook, model, tangents->values, start, known, self->options.until);
  self->run = (RfSolveOptions){.until = outlook.horizon,
                               .tolerance = self->tolerance,
                               .budget = self->options.until > 0 ? GIVEN_TIME_STEPS : RUN_BUDGET,
                               .keep_steps = 64,
                               .observer = observe,
                               .observer_data = self,
                               .cancellable = self->options.cancellable};
  rf_outlook_clear(&outlook);
}

static void note_stop(RfLyapunov *self, RfStop stop, int state, double time) {
  *self = (RfLyapunov){.snag = RF_SNAG_STOPPED, .zero = -1, .stop = stop, .stop_state = state};
  self->time = time;
}

RfMeasurement *rf_measurement_new(const RfModel *model, const double *values, const double *start,
                                  const RfFate *fate, const RfLyapunovOptions *options,
                                  RfSolveOptions *run) {
  static const RfAnalysis no_equilibria;
  RfMeasurement *self = g_new0(RfMeasurement, 1);
  RfLyapunov *result = &self->result;
  RfTangents *tangents = &self->tangents;
  self->options = *options;
  self->asked = options->count;
  rf_vector_copy(model->n_states, self->start, start);
  self->options.count = options->count > 0 ? options->count : default_count(model);
  *result = (RfLyapunov){.snag = RF_SNAG_REFUSED, .zero = -1};
  if (!rf_lyapunov_apply(model, values, NULL))
    return self;
  tangents->model = model;
  rf_vector_copy(model->n_parameters, tangents->values, values);
  g_autoptr(RfAnalysis) analysis =
      !fate || fate->kind == RF_FATE_REST
          ? rf_analysis_new(model, values, start, RF_ANALYSE_VERDICTS, options->cancellable)
          : NULL;
  const RfAnalysis *known = analysis ? analysis : &no_equilibria;
  RfFate found;
  if (!fate) {
    found = rf_fate_follow(
        model, values, known, start,
        &(RfFateOptions){options->until, options->tolerance, .cancellable = options->cancellable});
    fate = &found;
  }
  if (fate->kind == RF_FATE_FAILED || fate->stop == RF_STOP_IN_TROUGH) {
    note_stop(result, fate->stop, fate->stop_state, fate->time);
    return self;
  }
  self->totals = rf_totals_find(model, values);
  *result = (RfLyapunov){.zero = -1, .time = fate->time};
  result->n_totals = self->totals ? self->totals->count : 0;
  rf_trends_init(&tangents->trends, model, start);
  result->absent = tangents->trends.absent & rf_face_at(model, values, start);
  prepare(self, start, fate, known);
  *run = self->run;
  if (!(fate->kind == RF_FATE_REST && fate->equilibrium >= 0 &&
        fate->equilibrium < known->n_points &&
        take_roots(result, model, &known->points[fate->equilibrium], self->options.count)))
    rf_tangents_begin(tangents, self->variation, start);
  return self;
}

void rf_measurement_join(RfMeasurement *self, double time) {
  self->tangents.from = time;
}

gboolean rf_measurement_needs_run(const RfMeasurement *self) {
  return self->variation != NULL && !self->result.from_roots;
}

static RfSnag explain_breaks(const RfTangents *tangents) {
  if (tangents->hitch)
    return tangents->hitch == RF_HITCH_SLIDES ? RF_SNAG_SLIDES : RF_SNAG_NO_DERIVATIVE;
  return tangents->spent < efforts[RF_EFFORT_SKETCH].least ? RF_SNAG_TOO_SHORT : RF_SNAG_UNSETTLED;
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
  return self->fate.kind == RF_FATE_CYCLE ? seen < FEWEST_PERIODS * self->fate.period
                                          : seen < GLIMPSE * self->tangents.from;
}

static void conclude(RfMeasurement *self, const RfTrajectory *trajectory) {
  const RfTangents *tangents = &self->tangents;
  RfLyapunov *result = &self->result;
  if (trajectory->stop != RF_STOP_FINISHED && trajectory->stop != RF_STOP_BUDGET &&
      !(trajectory->stop == RF_STOP_ASKED && tangents->done)) {
    note_stop(result, trajectory->stop, trajectory->stop_state, trajectory->end);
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

static void round_off(RfMeasurement *self) {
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
  result->count = MIN(result->count, self->options.count);
  result->zero = result->zero < result->count ? result->zero : -1;
  add_infinite(self);
  if (result->count < self->asked && self->tangents.model->n_delays == 0)
    rf_lyapunov_complete(result, &run, self->asked);
}

/* A run that overflows has exponents if it grows exponentially until then. */
static void measure_escape(RfMeasurement *self) {
  const RfModel *model = self->tangents.model;
  RfFate fate = {.kind = RF_FATE_UNSETTLED, .equilibrium = -1};
  RfLyapunovOptions options = self->options;
  options.count = self->asked;
  options.until = BEFORE_OVERFLOW * self->result.time;
  RfLyapunov found =
      rf_lyapunov_measure(model, self->tangents.values, self->start, &fate, &options);
  int largest = rf_lyapunov_own(&found, 0);
  if (found.snag == RF_SNAG_UNBOUNDED &&
      found.errors[largest] < STEADY_GROWTH * found.exponents[largest])
    self->result = found;
}

/* Rounding can carry a run off an unstable cycle, and a population that was on it may then die. */
static guint64 dying_after_all(const RfMeasurement *self, const RfTrajectory *trajectory) {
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

RfLyapunov rf_measurement_finish(RfMeasurement *self, const RfTrajectory *trajectory) {
  guint64 dying = trajectory ? dying_after_all(self, trajectory) : 0;
  if (trajectory) {
    conclude(self, trajectory);
    rf_tangents_end(&self->tangents, self->variation);
  }
  gboolean goes_on = !g_cancellable_is_cancelled(self->options.cancellable);
  if (dying && goes_on) {
    self->fate.kind = RF_FATE_UNSETTLED;
    self->fate.extinct |= dying;
    self->fate.time = 2 * trajectory->end;
    self->options.count = self->asked;
    self->result = rf_lyapunov_measure(self->tangents.model, self->tangents.values, self->start,
                                       &self->fate, &self->options);
  } else if (self->hasty && (self->result.motion != RF_MOTION_CHAOTIC || is_rough(self)) &&
             goes_on) {
    self->options.tolerance = USUAL_TOLERANCE;
    self->options.count = self->asked;
    self->result = rf_lyapunov_measure(self->tangents.model, self->tangents.values, self->start,
                                       &self->fate, &self->options);
  } else if (self->variation) {
    round_off(self);
  } else if (goes_on && self->result.time > 0 &&
             (self->result.stop == RF_STOP_BLOW_UP ||
              self->result.stop == RF_STOP_ITERATE_OVERFLOWS)) {
    measure_escape(self);
  }
  RfLyapunov result = self->result;
  g_free(self->totals);
  g_free(self);
  return result;
}

RfLyapunov rf_lyapunov_measure(const RfModel *model, const double *values, const double *start,
                               const RfFate *fate, const RfLyapunovOptions *options) {
  RfSolveOptions run;
  RfMeasurement *self = rf_measurement_new(model, values, start, fate, options, &run);
  g_autoptr(RfTrajectory) trajectory =
      rf_measurement_needs_run(self) ? rf_solve(model, values, start, &run) : NULL;
  return rf_measurement_finish(self, trajectory);
}
