#include "solve/noise/walk.h"

#include "base/vector.h"
#include "solve/elementary.h"

/* Every Brownian path is drawn over 2^HORIZON units of time, whatever the duration. */
enum { HORIZON = 64 };
enum { STEPS_BETWEEN_LOOKS = 4096, PACE_BUDGET = 200000 };

/* The equations see no density below e^−DEEPEST of its start, so that ratios keep a value. */
#define DEEPEST 230.0
/* A population that starts below the threshold is established at this multiple of it. */
#define ESTABLISHED 10.0
/* A failed run blew up if a variable had passed this. */
#define HUGE_VALUE 1e100
/* But one that overflows within so few steps may only have had too long a step. */
#define FEW_STEPS 256.0
/* The first step is a quarter of the mean one that the solver without noise takes for this. */
#define PACE_TOLERANCE 1e-6
#define STEPS_PER_SMOOTH_STEP 4.0
#define MOST_PAST_BYTES 1e8
/* A value that passes an end of its range by less than this share of that does so by rounding. */
#define AT_THE_END 1e-9

static const RfWalkWork *const works[] = {RF_IN_EACH_SET(&rf_walk)};

static gpointer aligned_new(gsize count, gsize size) {
  return g_aligned_alloc0(count, size, sizeof(RfLaneValues));
}

static double longest_delay(const RfNoisyProblem *problem, double *delays) {
  double longest = 0;
  rf_program_run(problem->model->delays, problem->values, delays + 1);
  for (int k = 1; k <= problem->model->n_delays; k++)
    longest = MAX(longest, MIN(delays[k], problem->until));
  return longest;
}

static void begin(RfWalker *self, gboolean proportional, double start, double threshold) {
  double coordinate = !proportional ? start : start != 0 ? log(fabs(start)) : 0;
  self->sign = (start > 0) - (start < 0);
  self->floor = coordinate - DEEPEST;
  self->threshold = proportional ? log(threshold) : threshold;
  self->safe = proportional ? log(ESTABLISHED * threshold) : ESTABLISHED * threshold;
  for (int l = 0; l < RF_LANES; l++) {
    self->now[l] = self->before[l] = coordinate;
    self->peak[l] = proportional ? coordinate : fabs(start);
    self->established[l] = start > threshold;
    self->fell_at[l] = INFINITY;
  }
}

RfRange rf_noise_range(const RfModel *model, int state) {
  RfRange range = model->states[state].valid;
  return (RfRange){range.low - AT_THE_END * fabs(range.low),
                   range.high + AT_THE_END * fabs(range.high)};
}

static void set_range(RfWalker *self, gboolean proportional, RfRange range) {
  double near = self->sign < 0 ? -range.high : range.low;
  double far = self->sign < 0 ? -range.low : range.high;
  self->bottom = !proportional ? range.low : near > 0 ? log(near) : -INFINITY;
  self->top = !proportional ? range.high : self->sign != 0 ? log(far) : INFINITY;
}

static void load_registers(RfWalk *self) {
  const RfProgram *program = self->problem->model->noise->program;
  g_autoptr(RfEvaluator) evaluator = rf_evaluator_new(program, self->problem->values);
  int count = rf_program_first_result(program) + program->n_instructions;
  self->registers = aligned_new(count, sizeof(RfLaneValues));
  for (int i = 0; i < count; i++)
    for (int l = 0; l < RF_LANES; l++)
      self->registers[i][l] = evaluator->inputs[i];
}

static int *list_shared(const RfProgram *program) {
  int first = rf_program_first_result(program), count = 0;
  int *shared = g_new(int, program->n_instructions + 1);
  g_autofree gboolean *own = g_new0(gboolean, first + program->n_instructions);
  for (int input = 0; input < program->n_inputs; input++)
    own[input] = input != RF_INPUT_TIME;
  for (int k = program->n_hoisted; k < program->n_instructions; k++) {
    RfInstruction step = program->instructions[k];
    own[first + k] = own[step.a] || own[step.b];
    if (!own[first + k] && step.op > RF_OP_DIVIDE)
      shared[count++] = k;
  }
  shared[count] = -1;
  return shared;
}

static gboolean is_shaken(const RfModel *model, RfEvaluator *probe, int state, double value) {
  double outputs[RF_MAX_NOISE_OUTPUTS];
  probe->inputs[rf_model_input(model, 0, state)] = value;
  rf_evaluator_run(probe, outputs);
  for (int k = 0; k < model->noise->n_terms; k++)
    if (model->noise->terms[k].state == state && outputs[model->n_states + k] != 0)
      return TRUE;
  return FALSE;
}

/* By bisection, with the time and the other variables at this share of their usual sizes. */
static double end_of_noise(const RfNoisyProblem *problem, int state, double share) {
  const RfModel *model = problem->model;
  g_autoptr(RfEvaluator) probe = rf_evaluator_new(model->noise->program, problem->values);
  probe->inputs[RF_INPUT_TIME] = share * problem->until;
  for (int k = 1; k < probe->program->n_inputs; k++)
    probe->inputs[k] = share * problem->start[(k - 1) % model->n_states];
  RfBits low = {1 / HUGE_VALUE}, high = {HUGE_VALUE};
  if (is_shaken(model, probe, state, high.value) || !is_shaken(model, probe, state, low.value))
    return INFINITY;
  while (high.bits - low.bits > 1) {
    RfBits middle = {.bits = low.bits + (high.bits - low.bits) / 2};
    *(is_shaken(model, probe, state, middle.value) ? &low : &high) = middle;
  }
  return high.value;
}

/* One that moves with the time or with other variables is none. */
static double find_ceiling(const RfNoisyProblem *problem, int state) {
  double ceiling =
      problem->model->noise->proportional[state] ? INFINITY : end_of_noise(problem, state, 1 / G_E);
  return ceiling < INFINITY && problem->start[state] <= ceiling &&
                 ceiling == end_of_noise(problem, state, 1 / G_SQRT2)
             ? ceiling
             : INFINITY;
}

static void begin_brownian_paths(RfWalk *self, int first_run) {
  int count = self->problem->model->noise->n_processes;
  self->depth = MAX(HORIZON, ilogb(self->problem->until) + 2) - self->level;
  self->pending = aligned_new((gsize)count * (self->depth + 1), sizeof(RfLaneValues));
  self->keys = aligned_new(count, sizeof *self->keys);
  self->spreads = g_new(double, self->depth + 1);
  for (int rise = 0; rise <= self->depth; rise++)
    self->spreads[rise] = sqrt(ldexp(1, self->level + rise)) / 2;
  guint64 seed = rf_scramble((guint64)self->problem->seed + 1);
  for (int k = 0; k < count; k++)
    for (int l = 0; l < RF_LANES; l++)
      self->keys[k][l] =
          rf_scramble(seed + rf_scramble(((guint64)first_run + l) * RF_MAX_NOISE_TERMS + k + 1));
}

RfWalk *rf_walk_new(const RfNoisyProblem *problem, int level, int first_run,
                    const double *thresholds, RfInstructionSet set) {
  const RfModel *model = problem->model;
  const RfNoise *noise = model->noise;
  RfWalk *self = aligned_new(1, sizeof *self);
  *self = (RfWalk){.problem = problem,
                   .work = works[set],
                   .level = level,
                   .step = ldexp(1, level),
                   .ring_size = 1,
                   .walkers = aligned_new(model->n_states, sizeof(RfWalker)),
                   .history = rf_evaluator_new(model->history, problem->values)};
  for (int i = 0; i < model->n_states; i++) {
    begin(&self->walkers[i], noise->proportional[i], problem->start[i],
          thresholds ? thresholds[i] : 0);
    self->walkers[i].bounded =
        !noise->proportional[i] && rf_noise_is_mortal(model, i, problem->start[i]);
    self->walkers[i].ceiling = find_ceiling(problem, i);
    set_range(&self->walkers[i], noise->proportional[i], rf_noise_range(model, i));
  }
  for (int k = 0; k < noise->n_terms; k++)
    self->transfers |= noise->terms[k].transfers;
  self->strengths = aligned_new(noise->n_terms, sizeof(RfLaneValues));
  self->means = aligned_new(noise->program->n_outputs + noise->n_terms, sizeof(RfLaneValues));
  double reach = longest_delay(problem, self->delays) / self->step + 3;
  while ((double)self->ring_size < reach)
    self->ring_size *= 2;
  for (const RfLag *lag = noise->lags; lag < noise->lags + noise->n_lags; lag++)
    if (!self->walkers[lag->state].past)
      self->walkers[lag->state].past = aligned_new(self->ring_size, sizeof(RfLaneValues));
  load_registers(self);
  self->shared = list_shared(noise->program);
  begin_brownian_paths(self, first_run);
  return self;
}

void rf_walk_free(RfWalk *self) {
  for (int i = 0; i < self->problem->model->n_states; i++)
    g_aligned_free(self->walkers[i].past);
  g_aligned_free(self->walkers);
  g_aligned_free(self->registers);
  g_aligned_free(self->means);
  g_aligned_free(self->strengths);
  g_aligned_free(self->pending);
  g_aligned_free(self->keys);
  g_free(self->spreads);
  g_free(self->shared);
  g_free(self->history);
  g_aligned_free(self);
}

gboolean rf_walk_reach(RfWalk *self, double time, GCancellable *cancellable) {
  for (gint64 goal = (gint64)ceil(time / self->step); self->steps < goal;) {
    if (self->steps % STEPS_BETWEEN_LOOKS == 0 && g_cancellable_is_cancelled(cancellable))
      return FALSE;
    self->work->advance(self, MIN(goal, (self->steps | (STEPS_BETWEEN_LOOKS - 1)) + 1));
  }
  return TRUE;
}

RfStop rf_walk_failure(const RfWalk *self, int lane, double *time, int *state) {
  const RfModel *model = self->problem->model;
  RfStop stop = RF_STOP_FINISHED;
  double sound = (double)self->steps;
  for (int i = 0; i < model->n_states; i++) {
    const RfWalker *walker = &self->walkers[i];
    if (walker->sound_steps[lane] >= sound)
      continue;
    sound = walker->sound_steps[lane];
    *time = sound * self->step;
    *state = i;
    gboolean huge =
        walker->peak[lane] > (model->noise->proportional[i] ? log(HUGE_VALUE) : HUGE_VALUE);
    gboolean unstable =
        (self->strained[lane] != 0 && sound < FEW_STEPS) || (huge && walker->overshot[lane] != 0);
    stop = unstable ? RF_STOP_STEP_COLLAPSE : huge ? RF_STOP_BLOW_UP : RF_STOP_UNDEFINED;
  }
  return stop;
}

static gboolean note_sizes(const RfTrajectory *trajectory, gpointer data) {
  double *sizes = data, state[RF_MAX_STATES];
  rf_trajectory_state(trajectory, trajectory->end, state);
  for (int i = 0; i < trajectory->model->n_states; i++)
    sizes[i] = fmax(sizes[i], fabs(state[i]));
  return TRUE;
}

RfNoisePace rf_noise_pace(const RfNoisyProblem *problem, GCancellable *cancellable) {
  RfNoisePace pace = {0};
  RfSolveOptions options = {problem->until, PACE_TOLERANCE, PACE_BUDGET, .keep_steps = 256,
                            note_sizes,     pace.sizes,     cancellable};
  g_autoptr(RfTrajectory) smooth =
      rf_solve(problem->model, problem->values, problem->start, &options);
  pace.steps = STEPS_PER_SMOOTH_STEP * (double)smooth->n_steps;
  if (smooth->stop == RF_STOP_BUDGET && smooth->end > 0)
    pace.steps *= problem->until / smooth->end;
  pace.steps = MAX(pace.steps, problem->timing.steps);
  return pace;
}

int rf_noise_level(const RfNoisyProblem *problem, double steps) {
  return ilogb(MAX(problem->until / steps, DBL_MIN));
}

double rf_noise_most_steps(const RfNoisyProblem *problem) {
  double delays[1 + RF_MAX_DELAYS];
  int rings = MIN(problem->model->noise->n_lags, problem->model->n_states);
  double bytes = rings * (double)sizeof(RfLaneValues) * longest_delay(problem, delays);
  return bytes > 0 ? MOST_PAST_BYTES / bytes * problem->until : INFINITY;
}
