/* Each iterate is the value of the formula itself, so a run has no error but rounding. The one
 * exception is where the formula cancels most of its digits, as 1 − exp(−a P) does for a rare P,
 * which would then die out or stall by rounding. There an equal form that keeps them is taken.
 *
 * A generation that underflows, or that can read one that did, is worked out again with numbers
 * whose exponent has no limit. So a population comes back from a trough of any depth. */
#include "solve/iterator.h"

#include "model/generations.h"

#include <fenv.h>
#include <float.h>
#include <math.h>

/* Below zero by less than this share of its last value, a population is 0 within rounding. */
#define ROUNDING (8 * DBL_EPSILON)
/* A value that is off by this share of itself has lost most of its digits. */
#define CANCELLED 1e-6
/* A result above this owes nothing to a term that has underflowed. */
#define TINY 1e-200
/* As a power of two. No run is long enough to come back from here, so a variable falls no further.
 */
#define DEEPEST (-0x1p40)

/* In generations: a variable climbs if it has had no new low for so long, or for half its trough.
 */
enum { LONG_CLIMB = 1024 };

typedef struct {
  gint64 from, bottom_time;
  double bottom; /* as a power of two; infinite outside a trough */
} Trough;

struct RfTroughs {
  gint64 until; /* the last generation from which the lags reach a faint value */
  Trough of[RF_MAX_STATES];
  RfWide *registers;
  RfWide past[]; /* as the iterator's; 0 where that is not faint */
};

RfIterator *rf_iterator_new(const RfModel *model, const double *values, const double *start) {
  int lags[1 + RF_MAX_DELAYS], n = model->n_states;
  int depth = 1 + rf_generations_lags(model, values, lags);
  RfIterator *self = g_malloc0(sizeof *self + sizeof(double) * depth * n);
  *self = (RfIterator){model, rf_evaluator_new(model->next, values), .n = n, .depth = depth};
  if (model->next_when_rare)
    self->when_rare = rf_evaluator_new(model->next_when_rare, values);
  for (int slot = 0; slot < model->n_slots; slot++)
    self->lags[slot] = lags[slot];
  g_autoptr(RfEvaluator) history = depth > 1 ? rf_evaluator_new(model->history, values) : NULL;
  for (int lag = 0; lag < depth; lag++) {
    double *state = rf_iterator_state(self, lag);
    if (lag > 0) {
      history->inputs[RF_INPUT_TIME] = -lag;
      rf_evaluator_run(history, state);
    }
    for (int i = 0; i < n; i++)
      state[i] = lag > 0 && model->has_history[i] ? state[i] : start[i];
  }
  return self;
}

void rf_iterator_free(RfIterator *self) {
  g_free(self->next);
  g_free(self->when_rare);
  g_free(self->troughs);
  g_free(self);
}

static RfWide *faint_value(RfIterator *self, int lag, int state) {
  return &self->troughs->past[rf_iterator_state(self, lag) - self->past + state];
}

void rf_iterator_set(RfIterator *self, int lag, int state, double value) {
  rf_iterator_state(self, lag)[state] = value;
  if (self->troughs)
    *faint_value(self, lag, state) = (RfWide){0};
}

gboolean rf_iterator_is_faint(RfIterator *self, int lag, int state) {
  return self->troughs && faint_value(self, lag, state)->fraction != 0;
}

RfWide rf_iterator_wide(RfIterator *self, int lag, int state) {
  return rf_iterator_is_faint(self, lag, state) ? *faint_value(self, lag, state)
                                                : rf_wide_from(rf_iterator_state(self, lag)[state]);
}

gboolean rf_iterator_climbs(const RfIterator *self, int state) {
  const Trough *trough = self->troughs ? &self->troughs->of[state] : NULL;
  return trough && self->time <= self->troughs->until && isfinite(trough->bottom) &&
         self->time - trough->bottom_time > MIN((self->time - trough->from) / 2, LONG_CLIMB);
}

void rf_iterator_run_widely(RfIterator *self, const RfEvaluator *evaluator, RfWide *registers) {
  registers[RF_INPUT_TIME] = rf_wide_from((double)self->time);
  for (int slot = 0; slot < self->model->n_slots; slot++)
    for (int i = 0; i < self->n; i++)
      registers[rf_model_input(self->model, slot, i)] = rf_iterator_wide(self, self->lags[slot], i);
  rf_wide_run(evaluator, registers);
}

void rf_iterator_load(RfIterator *self, RfEvaluator *evaluator) {
  evaluator->inputs[RF_INPUT_TIME] = (double)self->time;
  for (int slot = 0; slot < self->model->n_slots; slot++) {
    const double *state = rf_iterator_state(self, self->lags[slot]);
    for (int i = 0; i < self->n; i++)
      evaluator->inputs[rf_model_input(self->model, slot, i)] = state[i];
  }
}

RfStop rf_iterate_admit(const RfModel *model, int state, double before, double *next) {
  if (isnan(*next))
    return RF_STOP_NO_ITERATE;
  if (*next < 0 && rf_model_is_population(model, state)) {
    if (*next < -ROUNDING * before)
      return RF_STOP_NEGATIVE_ITERATE;
    *next = 0;
  }
  return isinf(*next) ? RF_STOP_ITERATE_OVERFLOWS : RF_STOP_FINISHED;
}

static RfEvaluator *most_accurate(const RfIterator *self) {
  return self->when_rare ? self->when_rare : self->next;
}

/* The processor's flags tell an overflow from a division by 0, and an underflow from a true 0. */
static gboolean raises(RfIterator *self, int flag) {
  double again[RF_MAX_STATES];
  if (!fetestexcept(flag))
    return FALSE;
  feclearexcept(flag);
  rf_evaluator_run(most_accurate(self), again);
  return fetestexcept(flag) != 0;
}

static void keep_digits(RfIterator *self, double *next) {
  double accurate[RF_MAX_STATES];
  rf_iterator_load(self, self->when_rare);
  rf_evaluator_run(self->when_rare, accurate);
  for (int i = 0; i < self->n; i++)
    if (fabs(next[i] - accurate[i]) > CANCELLED * fabs(accurate[i]))
      next[i] = accurate[i];
}

static gboolean fail(RfIterator *self, RfStop stop, int state) {
  self->stop = stop;
  self->stop_state = state;
  return FALSE;
}

static void move_on(RfIterator *self, const double *next) {
  self->newest = self->newest + 1 < self->depth ? self->newest + 1 : 0;
  self->time++;
  for (int i = 0; i < self->n; i++)
    rf_iterator_set(self, 0, i, next[i] + 0.0);
}

static void begin_troughs(RfIterator *self) {
  const RfProgram *program = most_accurate(self)->program;
  int kept = self->depth * self->n;
  int room = kept + rf_program_first_result(program) + program->n_instructions;
  if (!self->troughs)
    self->troughs = g_malloc0(sizeof(RfTroughs) + sizeof(RfWide) * room);
  self->troughs->registers = &self->troughs->past[kept];
  for (int i = 0; i < self->n; i++)
    self->troughs->of[i].bottom = INFINITY;
}

static void keep_faint(RfIterator *self, int state, RfWide value) {
  Trough *trough = &self->troughs->of[state];
  if (!(value.exponent >= DEEPEST))
    value = (RfWide){copysign(0.5, value.fraction), DEEPEST};
  double level = value.exponent + log2(fabs(value.fraction));
  if (isinf(trough->bottom))
    trough->from = self->time;
  if (level <= trough->bottom)
    *trough = (Trough){trough->from, self->time, level};
  *faint_value(self, 0, state) = value;
  self->troughs->until = self->time + self->depth - 1;
}

static gboolean step_widely(RfIterator *self) {
  const RfEvaluator *evaluator = most_accurate(self);
  RfWide wide[RF_MAX_STATES];
  double next[RF_MAX_STATES];
  int n = self->n;
  g_assert(n > 0);
  self->wide_steps++;
  rf_iterator_run_widely(self, evaluator, self->troughs->registers);
  for (int i = 0; i < n; i++) {
    wide[i] = self->troughs->registers[evaluator->program->outputs[i]];
    if (!isfinite(wide[i].fraction))
      return fail(self, RF_STOP_NO_ITERATE, i);
    if (wide[i].fraction < 0 && rf_model_is_population(self->model, i)) {
      RfWide share = rf_wide_apply(RF_OP_DIVIDE, wide[i], rf_iterator_wide(self, 0, i));
      if (rf_wide_value(share) < -ROUNDING)
        return fail(self, RF_STOP_NEGATIVE_ITERATE, i);
      wide[i] = (RfWide){0};
    }
    next[i] = rf_wide_value(wide[i]);
    if (isinf(next[i]))
      return fail(self, RF_STOP_ITERATE_OVERFLOWS, i);
  }
  move_on(self, next);
  for (int i = 0; i < n; i++) {
    if (fabs(next[i]) >= DBL_MIN)
      self->troughs->of[i].bottom = INFINITY;
    else if (wide[i].fraction != 0)
      keep_faint(self, i, wide[i]);
  }
  return TRUE;
}

gboolean rf_iterator_step(RfIterator *self) {
  if (self->troughs && self->time <= self->troughs->until)
    return step_widely(self);
  double next[RF_MAX_STATES];
  const double *present = rf_iterator_state(self, 0);
  rf_iterator_load(self, self->next);
  rf_evaluator_run(self->next, next);
  if (self->when_rare)
    keep_digits(self, next);
  for (int i = 0; i < self->n; i++) {
    if (next[i] > TINY && next[i] <= DBL_MAX)
      continue;
    /* Halving is exact and raises no flag, until it is too late. */
    if (!(fabs(next[i]) > TINY) &&
        (fpclassify(next[i]) == FP_SUBNORMAL || raises(self, FE_UNDERFLOW))) {
      begin_troughs(self);
      return step_widely(self);
    }
    RfStop stop = rf_iterate_admit(self->model, i, present[i], &next[i]);
    if (stop != RF_STOP_FINISHED)
      return fail(self,
                  stop == RF_STOP_NEGATIVE_ITERATE ? stop
                  : raises(self, FE_OVERFLOW)      ? RF_STOP_ITERATE_OVERFLOWS
                                                   : RF_STOP_NO_ITERATE,
                  i);
  }
  move_on(self, next);
  return TRUE;
}
