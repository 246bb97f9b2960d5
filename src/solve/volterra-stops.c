/* Why a run of the fractional solver cannot go on. */
#include "solve/volterra.h"

/* When steps collapse, a variable has run away if it has grown by the first factor, and has reached
 * 0 if it has fallen since half the time by the second. */
#define RUNAWAY_GROWTH 1e3
#define RUNAWAY_FALL 1e-6
/* Close to underflow. */
#define VANISHED 1e-280

RfStop rf_volterra_name_cause(RfVolterra *self, RfStop fault) {
  RfTrajectory *trajectory = self->trajectory;
  const double *state = self->state, *rates = self->rate;
  double halfway[RF_MAX_STATES];
  rf_trajectory_state(trajectory, trajectory->end / 2, halfway);
  for (int k = 0; k < self->n; k++) {
    double first = trajectory->start[k] != 0 ? trajectory->start[k] : halfway[k];
    if (fabs(state[k]) > RUNAWAY_GROWTH * fabs(first) && state[k] * rates[k] > 0) {
      trajectory->stop_state = k;
      return RF_STOP_BLOW_UP;
    }
  }
  for (int k = 0; k < self->n; k++) {
    if (rf_model_is_population(trajectory->model, k) && rates[k] < 0 &&
        state[k] < RUNAWAY_FALL * halfway[k]) {
      trajectory->stop_state = k;
      return RF_STOP_ZERO_WITH_MEMORY;
    }
  }
  if (fault != RF_STOP_STEP_COLLAPSE && fault != RF_STOP_FINISHED)
    return fault;
  return self->field.direct ? RF_STOP_ROOT_LOST : RF_STOP_STEP_COLLAPSE;
}

/* One that its own past feeds may only be passing through 0. */
static gboolean has_vanished(const RfVolterra *self, int state) {
  const RfModel *model = self->trajectory->model;
  for (int k = 0; k < model->n_lags; k++) {
    const RfLag *lag = &model->lags[k];
    if (lag->state == state && lag->is_factor && self->echoes.delays[lag->slot] > 0 &&
        fabs(self->field.delayed[lag->index]) > VANISHED)
      return FALSE;
  }
  return fabs(self->state[state]) <= VANISHED;
}

/* Without a power-law kernel a species can decay below any floating-point number. It is then set
 * to zero, and the run stops if it would have come back. */
gboolean rf_volterra_watch_vanished(RfVolterra *self) {
  const RfModel *model = self->trajectory->model;
  double *state = self->state;
  for (int k = 0, n = self->n; k < n; k++) {
    if (model->growth[k] == RF_GROWTH_GENERAL || self->trajectory->start[k] == 0 ||
        !has_vanished(self, k))
      continue;
    self->field.absent[k] = FALSE;
    rf_field_jacobian(&self->field, self->trajectory->end, state, self->scratch);
    self->field.absent[k] = TRUE;
    state[k] = self->rate[k] = 0;
    rf_memory_erase(self->memory, k);
    const RfStepWeights *own = &self->weights[k];
    double growth = 0;
    for (int slot = 0; slot < model->n_slots; slot++)
      growth += self->scratch[(slot * n + k) * n + k];
    double damping = 1 - (1 - own->alpha) * growth;
    self->regrowth[k] += self->step->length * (own->alpha * growth / damping - own->kappa);
    if (self->regrowth[k] > 0 || damping <= 0) {
      self->trajectory->stop = RF_STOP_UNDERFLOW;
      self->trajectory->stop_state = k;
      return FALSE;
    }
  }
  return TRUE;
}
