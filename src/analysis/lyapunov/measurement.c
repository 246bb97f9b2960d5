/* The run's fate is found first. At an equilibrium the exponents are those of its roots. Any other
 * run is solved again with disturbances beside it, until their errors are small or the steps that
 * the effort allows are spent. */
#include "analysis/equilibria/faces.h"
#include "analysis/fate/outlook.h"
#include "analysis/lyapunov/conclusion.h"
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
/* Of a run's given length: it is measured from an onset up to here. */
#define LATEST_ONSET 0.9
/* Of an effort's most steps: no more are spent on the way to the onset. */
#define WAIT_FOR_ONSET 2.5
/* In e-folds over the run: the goal of a sketch where all exponents are 0. */
#define NO_GROWTH 0.1

enum {
  SMALL_MODEL = 10, /* variables, up to which the whole spectrum is the default */
  FIRST_FEW = 3,
  FEW_VARIABLES =
      6, /* beyond which the equilibria cost more than a run, and chaos does without them */
  HASTY_SPANS = 4,    /* of the usual steps, in which a hasty run must have shown its chaos */
  LEAST_PERIODS = 64, /* of a cycle */
  GIVEN_TIME_STEPS = 100000000,
  RUN_BUDGET = 4000000,       /* of the solver, whose steps may be dearer than the disturbances' */
  LATE_FATE_BUDGET = 1500000, /* where the usual steps hardly lead beyond the onset */
  ORDINARY_WORK = 400, /* in a step: components × vectors × both; more counts as further steps */
};

/* Steps: at least, usually, and where the verdict is in doubt. The goal for each error is relative
 * to its exponent, or to the smallest that is not 0. */
static const struct {
  gint64 least, usual, most;
  double goal;
} efforts[] = {
    [RF_EFFORT_GLANCE] = {RF_FEWEST_MEASURED, 20000, 40000, 0.5},
    [RF_EFFORT_VERDICT] = {8000, 8000, 40000, 0.5},
    [RF_EFFORT_SKETCH] = {RF_FEWEST_MEASURED, 16000, 60000, 0.01},
    [RF_EFFORT_BRIEF] = {8000, 60000, 120000, 0.01},
    [RF_EFFORT_FULL] = {20000, 130000, 1500000, 1e-4},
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
  /* A tiny multiplier may be rounding or real, which only a run can tell. */
  for (guint k = 0; k < stability.roots->len && (int)k < wanted && !continuous; k++) {
    double size = cabs(g_array_index(stability.roots, double complex, k));
    if (size > 0 && size <= MULTIPLIER_ERROR)
      return FALSE;
  }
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

/* A run of a given length that would have too little left is measured as it is. */
static void await_onset(RfMeasurement *self, const RfOutlook *outlook) {
  double onset = rf_outlook_onset(outlook), until = self->options.until;
  self->onset = onset;
  self->tangents.onset = until > 0 && onset > LATEST_ONSET * until ? 0 : onset;
}

static void prepare(RfMeasurement *self, const double *start, const RfFate *fate,
                    const RfOutlook *outlook) {
  RfTangents *tangents = &self->tangents;
  const RfModel *model = tangents->model;
  self->variation = rf_solver_of(model)->variation;
  self->fate = *fate;
  self->on_cycle_at = fate->kind == RF_FATE_CYCLE ? fate->time : 0;
  self->on_period = fate->period;
  rf_solver_of(model)->is_ordinary(model, tangents->values, &tangents->decay);
  plan_run(self, fate);
  await_onset(self, outlook);
  /* A cycle that is not locked to a periodic forcing does not feel it. */
  tangents->autonomous = outlook->last_change.autonomous ||
                         (fate->kind == RF_FATE_CYCLE && fate->forcing > 0 && fate->forcings == 0);
  /* The second exponent tells a torus from a cycle, and checks chaos. */
  gboolean open = fate->kind != RF_FATE_CYCLE && fate->kind != RF_FATE_REST;
  tangents->wanted =
      MAX(self->options.count, open && self->variation->continuous && tangents->autonomous ? 2 : 1);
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
  tangents->section.period = !self->variation->continuous ? 1
                             : tangents->autonomous       ? 0
                                                          : fate->forcing;
  if (open && !self->hasty &&
      (tangents->section.period > 0 || (tangents->autonomous && !model->jumps)))
    tangents->section.sizes = tangents->sizes;
  self->run = (RfSolveOptions){.until = outlook->horizon,
                               .tolerance = self->tolerance,
                               .budget = self->options.until > 0 ? GIVEN_TIME_STEPS : RUN_BUDGET,
                               .keep_steps = 64,
                               .observer = observe,
                               .observer_data = self,
                               .cancellable = self->options.cancellable};
}

/* At the pace of the run so far; 0 if that is beyond the time. */
static double steps_to(const RfFate *fate, double time) {
  return fate->kind == RF_FATE_UNSETTLED && fate->time > 0 && fate->time < time
             ? (double)fate->work * time / fate->time
             : 0;
}

static void begin(RfMeasurement *self, const RfModel *model, const double *values,
                  const double *start, const RfFate *fate, const RfLyapunovOptions *options) {
  static const RfAnalysis no_equilibria;
  RfLyapunov *result = &self->result;
  RfTangents *tangents = &self->tangents;
  self->options = *options;
  self->asked = options->count;
  rf_vector_copy(model->n_states, self->start, start);
  self->options.count = options->count > 0 ? options->count : default_count(model);
  *result = (RfLyapunov){.snag = RF_SNAG_REFUSED, .zero = -1};
  if (!rf_lyapunov_apply(model, values, NULL))
    return;
  tangents->model = model;
  rf_vector_copy(model->n_parameters, tangents->values, values);
  RfFateOptions search = {options->until, options->tolerance, .cancellable = options->cancellable};
  RfFate found;
  if (!fate && model->n_states > FEW_VARIABLES) {
    found = rf_fate_follow(model, values, &no_equilibria, start, &search);
    fate = found.kind == RF_FATE_IRREGULAR ? &found : NULL;
  }
  g_autoptr(RfAnalysis) analysis =
      !fate || fate->kind == RF_FATE_REST
          ? rf_analysis_new(model, values, start, RF_ANALYSE_VERDICTS, options->cancellable)
          : NULL;
  const RfAnalysis *known = analysis ? analysis : &no_equilibria;
  g_auto(RfOutlook) outlook = {0};
  rf_outlook_init(&outlook, model, values, start, known, options->until);
  double onset = rf_outlook_onset(&outlook);
  if (!fate) {
    found = rf_fate_follow(model, values, known, start, &search);
    search.budget = LATE_FATE_BUDGET;
    if (found.kind == RF_FATE_UNSETTLED && found.stop == RF_STOP_BUDGET && found.time < 2 * onset &&
        steps_to(&found, onset) < LATE_FATE_BUDGET)
      found = rf_fate_follow(model, values, known, start, &search);
    fate = &found;
  }
  if (fate->kind == RF_FATE_FAILED || fate->stop == RF_STOP_IN_TROUGH) {
    *result = rf_lyapunov_stopped(fate->stop, fate->stop_state, fate->time);
    return;
  }
  if (options->until == 0 &&
      steps_to(fate, onset) > WAIT_FOR_ONSET * efforts[options->effort].most) {
    *result = rf_lyapunov_before_onset(fate->time, onset);
    return;
  }
  self->totals = rf_totals_find_without(model, values, outlook.last_change.spent_rules);
  *result = (RfLyapunov){.zero = -1, .time = fate->time};
  result->n_totals = self->totals ? self->totals->count : 0;
  rf_trends_init(&tangents->trends, model, start);
  result->absent = tangents->trends.absent & rf_face_at(model, values, start);
  prepare(self, start, fate, &outlook);
  if (!(fate->kind == RF_FATE_REST && fate->equilibrium >= 0 &&
        fate->equilibrium < known->n_points &&
        take_roots(result, model, &known->points[fate->equilibrium], self->options.count)))
    rf_tangents_begin(tangents, self->variation, start);
}

RfMeasurement *rf_measurement_new(const RfModel *model, const double *values, const double *start,
                                  const RfFate *fate, const RfLyapunovOptions *options) {
  RfMeasurement *self = g_new0(RfMeasurement, 1);
  begin(self, model, values, start, fate, options);
  return self;
}

void rf_measurement_join(RfMeasurement *self, double time) {
  self->tangents.from = time;
}

const RfSolveOptions *rf_measurement_next_run(const RfMeasurement *self) {
  return self->tangents.work ? &self->run : NULL;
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

void rf_measurement_take(RfMeasurement *self, const RfTrajectory *trajectory) {
  guint64 dying = rf_measurement_find_dying(self, trajectory);
  rf_measurement_conclude(self, trajectory);
  rf_tangents_end(&self->tangents, self->variation);
  gboolean in_doubt = self->hasty && (self->result.motion != RF_MOTION_CHAOTIC || is_rough(self));
  if (!(dying || in_doubt) || g_cancellable_is_cancelled(self->options.cancellable))
    return;
  g_autofree RfMeasurement *last = g_memdup2(self, sizeof *self);
  last->options.count = last->asked;
  if (dying) {
    last->fate.kind = RF_FATE_UNSETTLED;
    last->fate.extinct |= dying;
    last->fate.time = 2 * trajectory->end;
  } else {
    last->options.tolerance = USUAL_TOLERANCE;
  }
  g_free(self->totals);
  memset(self, 0, sizeof *self);
  begin(self, last->tangents.model, last->tangents.values, last->start, &last->fate,
        &last->options);
  self->on_cycle_at = last->on_cycle_at;
  self->on_period = last->on_period;
}

RfLyapunov rf_measurement_finish(RfMeasurement *self) {
  if (self->variation)
    rf_measurement_round_off(self);
  else if (!g_cancellable_is_cancelled(self->options.cancellable) && self->result.time > 0 &&
           (self->result.stop == RF_STOP_BLOW_UP || self->result.stop == RF_STOP_ITERATE_OVERFLOWS))
    measure_escape(self);
  RfLyapunov result = self->result;
  g_free(self->totals);
  g_free(self);
  return result;
}

RfLyapunov rf_lyapunov_measure(const RfModel *model, const double *values, const double *start,
                               const RfFate *fate, const RfLyapunovOptions *options) {
  RfMeasurement *self = rf_measurement_new(model, values, start, fate, options);
  for (const RfSolveOptions *run; (run = rf_measurement_next_run(self));) {
    g_autoptr(RfTrajectory) trajectory = rf_solve(model, values, start, run);
    rf_measurement_take(self, trajectory);
  }
  return rf_measurement_finish(self);
}
