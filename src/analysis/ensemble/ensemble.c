/* All runs are computed at one step, and again along the same Brownian paths at half that, until
 * the two agree. The finer is the result. */
#include "analysis/ensemble/parts.h"
#include "solve/sampler.h"

enum { CHECKED_ROWS = 64 };
/* A run that blows up fails within so many steps of the first that was far too long. */
enum { STEPS_TO_FAIL = 4096 };

#define LEAST_STEPS 256.0
/* The search ends at so many steps, or at that multiple of the first ones. */
#define USUAL_STEPS 131072.0
#define USUAL_REFINEMENT 64.0
/* But while the step is far too long, it goes on to this multiple. */
#define FURTHER_REFINEMENT 16.0
/* In operations of one lane, of which a variable or a term takes so many in each step. */
#define MOST_WORK 4e11
#define WORK_OF_A_TERM 25.0
/* The parts of a step in a spike do not shrink with it, so halving says nothing of their error.
 * They may take this share of the time. */
#define MOST_IN_SPIKES 0.01
#define USUAL_THRESHOLD 1e-6 /* of the start */

typedef struct {
  RfStop stop;
  int state;
  double time;
} Failure;

typedef struct {
  const RfNoisyProblem *problem;
  RfEnsemble *result;
  const RfRun *outer;
  RfRuns runs;
  int level;
  gboolean last; /* so that it goes on through trouble */
  int troubled;  /* atomic */
  int strained;  /* atomic: the first runs did not fail, but their step was far too long */
  int strays[RF_MAX_STATES]; /* atomic */
  _Atomic gint64 spikes;     /* steps, of all runs and variables */
  Failure *failures;         /* the earliest in each pack of runs */
  double done;               /* the share of the progress that earlier steps have taken */
  const double *negligible;  /* by state: the automatic threshold */
} Job;

static Failure earliest_failure(const RfWalk *walk, int count) {
  Failure earliest = {RF_STOP_FINISHED, .time = INFINITY};
  for (int l = 0; l < count; l++) {
    Failure own = {.time = INFINITY};
    own.stop = rf_walk_failure(walk, l, &own.time, &own.state);
    earliest = own.time < earliest.time ? own : earliest;
  }
  return earliest;
}

/* FALSE if it is cancelled, or if the first runs show that the step is of no use. */
static gboolean reach(Job *job, RfWalk *walk, int pack, double time, gint64 *calm) {
  int count = MIN(RF_LANES, job->result->runs - pack * RF_LANES);
  while ((double)walk->steps * walk->step < time) {
    if (!rf_walk_reach(walk, MIN(time, (double)(walk->steps + STEPS_TO_FAIL) * walk->step),
                       job->outer->cancellable))
      return FALSE;
    gboolean strained = FALSE;
    for (int l = 0; l < count; l++)
      strained |= walk->strained[l] != 0;
    *calm = strained ? *calm : walk->steps;
    if (pack == 0 && walk->steps - *calm > STEPS_TO_FAIL &&
        earliest_failure(walk, count).stop == RF_STOP_FINISHED) {
      g_atomic_int_set(&job->troubled, TRUE);
      g_atomic_int_set(&job->strained, TRUE);
      return FALSE;
    }
  }
  return TRUE;
}

static void run_pack(int pack, int worker, gpointer data) {
  Job *job = data;
  const RfEnsemble *result = job->result;
  int first = pack * RF_LANES, count = MIN(RF_LANES, result->runs - first);
  Failure *earliest = &job->failures[pack];
  *earliest = (Failure){RF_STOP_FINISHED, .time = INFINITY};
  if (pack > 0 && g_atomic_int_get(job->last ? &job->strained : &job->troubled))
    return;
  g_autoptr(RfWalk) walk =
      rf_walk_new(job->problem, job->level, first, result->thresholds, rf_best_instruction_set());
  gint64 calm = 0;
  for (int row = 0; row < result->samples && earliest->stop == RF_STOP_FINISHED; row++) {
    if (!reach(job, walk, pack, result->times[row], &calm))
      return;
    *earliest = earliest_failure(walk, count);
    for (int i = 0; i < result->n_states; i++) {
      RfLaneValues values;
      walk->work->sample(walk, i, result->times[row], values);
      for (int l = 0; l < count; l++)
        rf_runs_at(&job->runs, row, i)[first + l] = row ? values[l] : job->problem->start[i];
    }
  }
  for (int l = 0; l < count; l++) {
    gboolean failed = earliest->stop != RF_STOP_FINISHED, strained = walk->strained[l] != 0;
    if (failed || strained)
      g_atomic_int_set(&job->troubled, TRUE);
    if (pack == 0 && strained && !failed)
      g_atomic_int_set(&job->strained, TRUE);
    for (int i = 0; i < result->n_states; i++) {
      job->runs.fell_at[(gsize)i * result->runs + first + l] =
          result->mortal[i] ? walk->walkers[i].fell_at[l] : INFINITY;
      job->spikes += (gint64)walk->walkers[i].spikes[l];
      if (walk->walkers[i].strayed[l] != 0)
        g_atomic_int_inc(&job->strays[i]);
    }
  }
}

static void runs_clear(RfRuns *self) {
  g_clear_pointer(&self->values, g_free);
  g_clear_pointer(&self->fell_at, g_free);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(RfRuns, runs_clear)

static RfRuns runs_new(const RfEnsemble *ensemble, int rows) {
  gsize width = (gsize)ensemble->n_states * ensemble->runs;
  return (RfRuns){ensemble->n_states, ensemble->runs, rows, g_new0(double, width *rows),
                  g_new0(double, width)};
}

static RfRuns rows_to_check(const Job *job) {
  const RfRuns *all = &job->runs;
  RfRuns some = runs_new(job->result, MIN(all->rows, CHECKED_ROWS));
  gsize bytes = sizeof(double) * all->n_states * all->runs;
  for (int row = 0; row < some.rows; row++)
    memcpy(rf_runs_at(&some, row, 0),
           rf_runs_at(all, (int)((gint64)row * (all->rows - 1) / (some.rows - 1)), 0), bytes);
  some.until = job->problem->until;
  memcpy(some.fell_at, all->fell_at, bytes);
  return some;
}

/* How many steps there will be is not known, so each takes half of what is left. */
static void report(double share, gpointer data) {
  const Job *job = data;
  if (job->outer->progress)
    job->outer->progress(job->done + share * (1 - job->done) / 2, job->outer->progress_data);
}

static int count_packs(const RfEnsemble *ensemble) {
  return (ensemble->runs + RF_LANES - 1) / RF_LANES;
}

static gboolean refine(Job *job, double most_steps, double affordable) {
  const RfNoisyProblem *problem = job->problem;
  RfStepCheck *check = &job->result->check;
  RfRun run = {job->outer->threads, job->outer->cancellable, report, job};
  double tolerance = problem->tolerance > 0 ? problem->tolerance : RF_NOISE_TOLERANCE;
  g_auto(RfRuns) former = {0};
  for (; !job->last && !check->converged; job->level--) {
    *check = (RfStepCheck){ldexp(1, job->level), INFINITY};
    job->last = 2 * problem->until / check->step > most_steps;
    job->troubled = job->strained = FALSE;
    job->spikes = 0;
    memset(job->strays, 0, sizeof job->strays);
    rf_parallel_for(&run, count_packs(job->result), 1, run_pack, job);
    if (g_cancellable_is_cancelled(run.cancellable))
      return FALSE;
    job->done += (1 - job->done) / 2;
    if (job->strained) {
      most_steps =
          MIN(affordable, MAX(most_steps, FURTHER_REFINEMENT * problem->until / check->step));
      job->last = 2 * problem->until / check->step > most_steps;
    }
    g_auto(RfRuns) coarse = former;
    former = job->troubled ? (RfRuns){0} : rows_to_check(job);
    check->converged = coarse.values && former.values &&
                       rf_runs_agree(&coarse, &former, tolerance, &check->change);
    check->converged &=
        (double)job->spikes * check->step <= MOST_IN_SPIKES * problem->until * job->result->runs;
    /* A tolerance that is given makes no allowance for chance. */
    check->converged &= problem->tolerance == 0 || check->change <= tolerance;
  }
  return TRUE;
}

/* Reorders the row's values. */
static void sum_up_row(int row, int worker, gpointer data) {
  const Job *job = data;
  RfEnsemble *result = job->result;
  for (int i = 0; i < result->n_states; i++) {
    RfMoments *moments = &result->moments[(gsize)row * result->n_states + i];
    double *values = rf_runs_at(&job->runs, row, i);
    const double *fell_at = job->runs.fell_at + (gsize)i * result->runs;
    int extinct = 0;
    for (int k = 0; k < result->runs && result->mortal[i]; k++)
      extinct += fell_at[k] <= result->times[row] || values[k] <= result->thresholds[i];
    moments->extinct = (double)extinct / result->runs;
    rf_mean_and_sd(values, result->runs, &moments->mean, &moments->sd);
    moments->q50 = rf_quantile(values, result->runs, 0.5);
    moments->q05 = rf_quantile(values, result->runs, 0.05);
    moments->q95 = rf_quantile(values, result->runs, 0.95);
  }
}

static void follow_the_fallen(const Job *job, int state) {
  RfEnsemble *result = job->result;
  const double *ends = rf_runs_at(&job->runs, result->samples - 1, state);
  const double *fell_at = job->runs.fell_at + (gsize)state * result->runs;
  int recovered = 0, present = 0;
  for (int k = 0; k < result->runs; k++) {
    gboolean below = ends[k] <= result->thresholds[state];
    gboolean fell = below || fell_at[k] <= job->problem->until;
    recovered += fell && !below;
    present += fell && ends[k] > job->negligible[state];
  }
  result->overviews[state].recovered = (double)recovered / result->runs;
  result->overviews[state].vanishes = recovered == 0 && present == 0;
}

static gboolean sum_up(Job *job) {
  RfEnsemble *result = job->result;
  if (job->strained) {
    result->stop = RF_STOP_BUDGET;
    return TRUE;
  }
  for (int pack = 0; pack < count_packs(result); pack++) {
    const Failure *failure = &job->failures[pack];
    if (failure->time < result->stop_time) {
      result->stop = failure->stop;
      result->stop_state = failure->state;
      result->stop_time = failure->time;
    }
  }
  while (result->n_rows < result->samples && result->times[result->n_rows] <= result->stop_time)
    result->n_rows++;
  if (result->stop == RF_STOP_FINISHED)
    result->histograms = g_new0(RfHistogram, result->n_states);
  for (int i = 0; i < result->n_states && result->histograms; i++) {
    rf_histogram_fill(&result->histograms[i], &job->runs, i, result->mortal[i]);
    rf_overview_fill(&result->overviews[i], &job->runs, i);
    result->overviews[i].strays = job->strays[i];
    follow_the_fallen(job, i);
  }
  result->moments = g_new(RfMoments, (gsize)result->n_rows * result->n_states);
  return rf_parallel_for(&(RfRun){job->outer->threads, job->outer->cancellable}, result->n_rows, 16,
                         sum_up_row, job);
}

static double affordable_steps(const RfNoisyProblem *problem, int runs) {
  const RfNoise *noise = problem->model->noise;
  double work = 2.0 * (noise->program->n_instructions - noise->program->n_hoisted) +
                WORK_OF_A_TERM * (problem->model->n_states + noise->n_terms);
  return MIN(MOST_WORK / (work * MAX(runs, RF_LANES)), rf_noise_most_steps(problem));
}

static RfEnsemble *compute(const RfNoisyProblem *problem, const RfEnsembleOptions *options,
                           const RfRun *run) {
  int n = problem->model->n_states;
  g_autoptr(RfEnsemble) self = g_new(RfEnsemble, 1);
  *self = (RfEnsemble){n, options->runs, options->samples, .stop_time = INFINITY};
  RfNoisePace pace = rf_noise_pace(problem, run->cancellable);
  double negligible[RF_MAX_STATES];
  for (int i = 0; i < n; i++) {
    negligible[i] = USUAL_THRESHOLD * (problem->start[i] > 0 ? problem->start[i] : pace.sizes[i]);
    self->thresholds[i] = options->extinct_below > 0 ? options->extinct_below : negligible[i];
    self->mortal[i] = rf_noise_is_mortal(problem->model, i, problem->start[i]);
  }
  double first = MAX(LEAST_STEPS, pace.steps), most = affordable_steps(problem, self->runs);
  if (4 * first > most || (double)n * self->runs * self->samples > RF_MOST_ENSEMBLE_NUMBERS) {
    self->stop = RF_STOP_BUDGET;
    return g_steal_pointer(&self);
  }
  self->times = g_new(double, self->samples);
  for (int row = 0; row < self->samples; row++)
    self->times[row] = rf_grid_value(0, problem->until, row, self->samples);
  g_auto(RfRuns) runs = runs_new(self, self->samples);
  g_autofree Failure *failures = g_new0(Failure, count_packs(self));
  Job job = {problem,
             self,
             run,
             runs,
             rf_noise_level(problem, first),
             .failures = failures,
             .negligible = negligible};
  return refine(&job, MIN(most, MAX(USUAL_STEPS, USUAL_REFINEMENT * first)), most) && sum_up(&job)
             ? g_steal_pointer(&self)
             : NULL;
}

RfEnsemble *rf_ensemble_new(const RfNoisyProblem *problem, const RfEnsembleOptions *options,
                            const RfRun *run) {
  g_auto(RfTiming) timing = rf_timing_of(problem->model->noise->program, problem->values,
                                         problem->until, run->cancellable);
  RfNoisyProblem timed = *problem;
  timed.timing = timing;
  return g_cancellable_is_cancelled(run->cancellable) ? NULL : compute(&timed, options, run);
}

void rf_ensemble_free(RfEnsemble *self) {
  g_free(self->times);
  g_free(self->moments);
  g_free(self->histograms);
  g_free(self);
}
