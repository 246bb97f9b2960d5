/* Each iterate is the value of the formula itself, so a run has no error but rounding. The one
 * exception is where the formula cancels most of its digits, as 1 − exp(−a P) does for a rare P,
 * which would then die out or stall by rounding. There an equal form that keeps them is taken. */
#include "solve/iterator.h"

#include "model/generations.h"

#include <fenv.h>
#include <float.h>
#include <math.h>

/* Below zero by less than this share of its last value, a population is 0 within rounding. */
#define ROUNDING (8 * DBL_EPSILON)
/* A value that is off by this share of itself has lost most of its digits. */
#define CANCELLED 1e-6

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
  g_free(self);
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

/* The processor's flags tell an overflow from a division by 0, and an underflow from a true 0. */
static gboolean raises(RfIterator *self, int flag) {
  double again[RF_MAX_STATES];
  feclearexcept(flag);
  rf_evaluator_run(self->when_rare ? self->when_rare : self->next, again);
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

gboolean rf_iterator_step(RfIterator *self) {
  double next[RF_MAX_STATES];
  const double *present = rf_iterator_state(self, 0);
  rf_iterator_load(self, self->next);
  rf_evaluator_run(self->next, next);
  if (self->when_rare)
    keep_digits(self, next);
  self->underflowed = 0;
  for (int i = 0; i < self->n; i++) {
    if (next[i] > 0 && next[i] <= DBL_MAX)
      continue;
    RfStop stop = rf_iterate_admit(self->model, i, present[i], &next[i]);
    if (stop != RF_STOP_FINISHED) {
      self->stop = stop == RF_STOP_NEGATIVE_ITERATE ? stop
                   : raises(self, FE_OVERFLOW)      ? RF_STOP_ITERATE_OVERFLOWS
                                                    : RF_STOP_NO_ITERATE;
      self->stop_state = i;
      return FALSE;
    }
    if (next[i] == 0 && present[i] > 0 && rf_model_is_population(self->model, i) &&
        raises(self, FE_UNDERFLOW))
      self->underflowed |= (guint64)1 << i;
  }
  self->newest = self->newest + 1 < self->depth ? self->newest + 1 : 0;
  self->time++;
  double *state = rf_iterator_state(self, 0);
  for (int i = 0; i < self->n; i++)
    state[i] = next[i] + 0.0;
  return TRUE;
}
