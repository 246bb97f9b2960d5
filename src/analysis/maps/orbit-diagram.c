/* Runs at neighbouring values are stepped side by side, each instruction for all of them at once,
 * which hides the cost of reading the program. No run depends on its neighbours. A run that
 * underflows is done again alone, by the iterator, which can follow it. */
#include "analysis/maps/orbit-diagram.h"

#include "model/generations.h"
#include "model/values.h"
#include "solve/elementary.h"
#include "solve/iterator.h"
#include "solve/sampler.h"

#include <float.h>
#include <math.h>

enum { LANES = 32, MOST_KEPT = 250, BETWEEN_LOOKS = 16 };

/* A generation this near the first that is kept, relatively, begins the same cycle again. */
#define AGAIN 1e-10

typedef double Lanes[LANES];

typedef struct {
  RfOrbitDiagram *diagram;
  const RfModel *model;
  const double *values, *start;
  int parameter, watched;
  int width; /* how many columns go side by side: 1 where their lags differ */
  GCancellable *cancellable;
  const RfProgram *program;
} Task;

typedef struct {
  const Task *task;
  RfOrbitColumn *columns;
  int count;
  Lanes *registers;
  Lanes *past; /* [time % depth][state] */
  int depth, lags[1 + RF_MAX_DELAYS];
  gboolean underflows[LANES];
} Pack;

#define EACH_LANE(result)                                                                          \
  for (int k = 0; k < LANES; k++)                                                                  \
  out[k] = (result)

static void execute(RfOp op, const double *a, const double *b, double *restrict out, int count) {
  switch (op) {
  case RF_OP_ADD: EACH_LANE(a[k] + b[k]); break;
  case RF_OP_SUBTRACT: EACH_LANE(a[k] - b[k]); break;
  case RF_OP_MULTIPLY: EACH_LANE(a[k] * b[k]); break;
  case RF_OP_DIVIDE: EACH_LANE(a[k] / b[k]); break;
  case RF_OP_NEGATE: EACH_LANE(-a[k]); break;
  case RF_OP_EXP:
    for (int k = 0; k < count; k++)
      out[k] = exp(a[k]);
    break;
  default:
    for (int k = 0; k < count; k++)
      out[k] = rf_op_apply(op, a[k], b[k]);
  }
}

/* To a relative error of 5e-15. Near 0 it is Taylor's series, as the quotient would lose digits. */
static inline double lane_tanh(double x) {
  double fall = rf_exp(-2 * fabs(x)), far = copysign((1 - fall) / (1 + fall), x), x2 = x * x,
         x4 = x2 * x2;
  double near = x + x * x2 *
                        ((-1. / 3 + x2 * (2. / 15)) +
                         x4 * ((-17. / 315 + x2 * (62. / 2835)) - x4 * (1382. / 155925)));
  return fabs(x) < 1. / 16 ? near : far;
}

/* A program that is rewritten for rare populations has other last digits than a single run anyway,
 * so its costly functions need not be the C library's. FALSE for any other operation. */
static gboolean execute_in_vectors(RfOp op, const double *a, double *restrict out) {
  if (op == RF_OP_EXP)
    EACH_LANE(rf_exp(a[k]));
  else if (op == RF_OP_TANH)
    EACH_LANE(lane_tanh(a[k]));
  return op == RF_OP_EXP || op == RF_OP_TANH;
}

static Lanes *generation(const Pack *self, int time) {
  return &self->past[(time + self->depth) % self->depth * self->task->model->n_states];
}

static void load(Pack *self, int lane) {
  const Task *task = self->task;
  const RfModel *model = task->model;
  g_autofree double *values = g_memdup2(task->values, model->n_parameters * sizeof *values);
  values[task->parameter] = self->columns[lane].value;
  if (!rf_values_check(model, values, NULL)) {
    self->columns[lane].stop = RF_STOP_ASKED;
    return;
  }
  g_autoptr(RfIterator) iterator = rf_iterator_new(model, values, task->start);
  if (!self->past) {
    self->depth = 1 + rf_generations_lags(model, values, self->lags);
    self->past = g_new0(Lanes, self->depth * model->n_states);
  }
  for (int i = 0; i < self->depth * iterator->n; i++)
    generation(self, -(i / iterator->n))[i % iterator->n][lane] =
        rf_iterator_state(iterator, i / iterator->n)[i % iterator->n];
  const RfProgram *program = self->task->program;
  g_autoptr(RfEvaluator) constants = rf_evaluator_new(program, values);
  for (int i = program->n_inputs; i < rf_program_first_result(program) + program->n_hoisted; i++)
    self->registers[i][lane] = constants->inputs[i];
}

static void step(Pack *self, int time) {
  const RfModel *model = self->task->model;
  const RfProgram *program = self->task->program;
  Lanes *registers = self->registers, *results = registers + rf_program_first_result(program);
  int n = model->n_states;
  for (int k = 0; k < LANES; k++)
    registers[RF_INPUT_TIME][k] = time;
  for (int slot = 0; slot < model->n_slots; slot++)
    memcpy(registers[rf_model_input(model, slot, 0)], generation(self, time - self->lags[slot]),
           n * sizeof(Lanes));
  for (int i = program->n_hoisted; i < program->n_instructions; i++) {
    RfInstruction instruction = program->instructions[i];
    if (program == model->next || self->task->width == 1 ||
        !execute_in_vectors(instruction.op, registers[instruction.a], results[i]))
      execute(instruction.op, registers[instruction.a], registers[instruction.b], results[i],
              self->count);
  }
  for (int i = 0; i < n; i++) {
    double *next = generation(self, time + 1)[i];
    double least = rf_model_is_population(model, i) ? 0 : -DBL_MAX;
    memcpy(next, registers[program->outputs[i]], sizeof(Lanes));
    for (int k = 0; k < self->count; k++) {
      if ((next[k] >= DBL_MIN && next[k] <= DBL_MAX) || self->underflows[k])
        continue;
      if (!(fabs(next[k]) >= DBL_MIN) && self->columns[k].stop == RF_STOP_FINISHED)
        self->underflows[k] |= fabs(registers[rf_model_input(model, 0, i)][k]) > 0;
      if (!(next[k] >= least && next[k] <= DBL_MAX) && self->columns[k].stop == RF_STOP_FINISHED)
        self->columns[k].stop =
            rf_iterate_admit(model, i, registers[rf_model_input(model, 0, i)][k], &next[k]);
    }
  }
}

static gboolean is_over(const Pack *self) {
  for (int k = 0; k < self->count; k++)
    if (!self->underflows[k] && self->columns[k].stop == RF_STOP_FINISHED)
      return FALSE;
  return TRUE;
}

/* The shortest stretch that the rest repeats. */
static int count_distinct(const double *states, int kept) {
  for (int period = 1; 2 * period <= kept; period++) {
    int k = period;
    while (k < kept && fabs(states[k] - states[k - period]) <= AGAIN * fabs(states[k]))
      k++;
    if (k == kept)
      return period;
  }
  return kept;
}

/* Whether a single variable, which only its present decides, is faint and has just shrunk. */
static gboolean is_gone(RfIterator *run, RfWide before) {
  return run->n * run->depth == 1 && !run->model->forced && rf_iterator_is_faint(run, 0, 0) &&
         before.exponent < DBL_MIN_EXP &&
         fabs(rf_wide_value(rf_wide_apply(RF_OP_DIVIDE, rf_iterator_wide(run, 0, 0), before))) < 1;
}

static void run_alone(const Task *task, RfOrbitColumn *column, double *states) {
  const RfOrbitDiagram *diagram = task->diagram;
  g_autofree double *values = g_memdup2(task->values, task->model->n_parameters * sizeof *values);
  values[task->parameter] = column->value;
  g_autoptr(RfIterator) run = rf_iterator_new(task->model, values, task->start);
  gboolean seen = FALSE;
  memset(states, 0, diagram->kept * sizeof *states);
  for (int place = diagram->kept - diagram->generations; place < diagram->kept; place++) {
    RfWide before = rf_iterator_wide(run, 0, 0);
    if (!rf_iterator_step(run) || is_gone(run, before))
      break;
    if (place >= 0) {
      states[place] = rf_iterator_state(run, 0)[task->watched];
      seen |= fabs(states[place]) >= DBL_MIN;
    }
  }
  column->stop = run->stop;
  for (int i = 0; i < run->n && !seen && run->stop == RF_STOP_FINISHED; i++)
    if (rf_iterator_climbs(run, i))
      column->stop = RF_STOP_IN_TROUGH;
}

static void run_pack(int item, int worker, gpointer data) {
  const Task *task = data;
  RfOrbitDiagram *diagram = task->diagram;
  const RfProgram *program = task->program;
  int first = item * task->width, kept = diagram->kept;
  g_autofree Lanes *registers =
      g_new0(Lanes, rf_program_first_result(program) + program->n_instructions);
  Pack self = {task, &diagram->columns[first], MIN(task->width, diagram->n_columns - first),
               registers};
  double *states = &diagram->states[first * kept];
  for (int k = 0; k < self.count; k++)
    load(&self, k);
  for (int time = 0; time < diagram->generations && self.past; time++) {
    if (time % MOST_KEPT == 0 && g_cancellable_is_cancelled(task->cancellable))
      break;
    if (time % BETWEEN_LOOKS == 0 && is_over(&self))
      break;
    step(&self, time);
    const double *watched = generation(&self, time + 1)[task->watched];
    for (int k = 0, place = time + kept - diagram->generations; k < self.count && place >= 0; k++)
      states[k * kept + place] = watched[k];
  }
  for (int k = 0; k < self.count; k++) {
    if (self.underflows[k] && !g_cancellable_is_cancelled(task->cancellable))
      run_alone(task, &self.columns[k], &states[k * kept]);
    if (self.columns[k].stop == RF_STOP_FINISHED)
      self.columns[k].count = count_distinct(&states[k * kept], kept);
  }
  g_free(self.past);
}

RfOrbitDiagram *rf_orbit_diagram_new(const RfModel *model, const double *values,
                                     const double *start, RfVary vary, int watched, int generations,
                                     const RfRun *run) {
  g_autoptr(RfOrbitDiagram) self = g_atomic_rc_box_new0(RfOrbitDiagram);
  gboolean is_lag = rf_model_counts_generations(model, vary.index);
  self->generations = generations;
  self->kept = MIN(MOST_KEPT, (generations + 1) / 2);
  self->columns = g_new0(RfOrbitColumn, vary.count);
  for (int i = 0; i < vary.count; i++) {
    double value = rf_grid_value(vary.from, vary.to, i, vary.count);
    value = is_lag ? round(value) : value;
    if (i == 0 || value != self->columns[self->n_columns - 1].value)
      self->columns[self->n_columns++].value = value;
  }
  self->states = g_new0(double, self->n_columns * self->kept + 1);
  Task task = {self,
               model,
               values,
               start,
               vary.index,
               watched,
               is_lag ? 1 : LANES,
               run->cancellable,
               model->next_when_rare ? model->next_when_rare : model->next};
  return rf_parallel_for(run, (self->n_columns + task.width - 1) / task.width, 1, run_pack,
                         &task) &&
                 !g_cancellable_is_cancelled(run->cancellable)
             ? g_steal_pointer(&self)
             : NULL;
}

RfOrbitDiagram *rf_orbit_diagram_ref(const RfOrbitDiagram *self) {
  return g_atomic_rc_box_acquire((RfOrbitDiagram *)self);
}

static void clear(RfOrbitDiagram *self) {
  g_free(self->columns);
  g_free(self->states);
}

void rf_orbit_diagram_unref(RfOrbitDiagram *self) {
  g_atomic_rc_box_release_full(self, (GDestroyNotify)clear);
}
