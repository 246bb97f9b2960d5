#include "analysis/equilibria/balance.h"

#include "analysis/equilibria/sliding.h"
#include "model/kinds/kind.h"
#include "model/steady.h"
#include "solve/linear.h"

enum { MOST_ITERATIONS = 60 };

/* Relative changes: one at which Newton's method has converged, and one below which it has reached
 * the noise of an ill-conditioned root if the changes stop shrinking. */
#define CONVERGED 1e-14
#define NOISY 1e-8
/* A variable that can be zero is measured against at least this share of the largest. */
#define LEAST_SHARE 1e-6

RfBalance *rf_balance_new(const RfModel *model, const double *values) {
  RfBalance *self = g_new0(RfBalance, 1);
  self->model = model;
  self->parameters = values;
  self->values = rf_evaluator_new(model->balance, values);
  self->derivatives = rf_evaluator_new(model->balance_jacobian, values);
  self->losses = rf_model_losses(model, values);
  return self;
}

void rf_balance_free(RfBalance *self) {
  g_free(self->values);
  g_free(self->derivatives);
  g_free(self->totals);
  g_free(self);
}

RfTotals *rf_confinement_totals(const RfConfinement *self, const RfModel *model,
                                const double *values, const double *near) {
  if (!self->conserved && !self->sliding)
    return NULL;
  RfSliding sliding;
  g_autoptr(RfTotals) totals = self->conserved ? rf_totals_find(model, values) : NULL;
  gboolean slides = self->sliding && rf_sliding_at(&sliding, model, values, self->threshold, near);
  double sizes[RF_MAX_STATES];
  for (int i = 0; i < model->n_states; i++)
    sizes[i] = self->given ? rf_face_lacks(self->given, i) : near[i];
  return totals || slides
             ? rf_totals_solved(totals, model->n_states, slides ? sliding.normal : NULL, sizes)
             : NULL;
}

void rf_balance_confine(RfBalance *self, const RfConfinement *confinement, const double *near) {
  g_free(self->totals);
  self->confinement = confinement;
  self->totals = confinement->conserved ? rf_confinement_totals(&(RfConfinement){TRUE}, self->model,
                                                                self->parameters, near)
                                        : NULL;
}

gboolean rf_confinement_allows(const RfConfinement *self, const RfModel *model,
                               const double *values, const double *state) {
  RfSliding sliding;
  return !self->sliding || (rf_sliding_at(&sliding, model, values, self->threshold, state) &&
                            sliding.share > 0 && sliding.share < 1);
}

static void run(const RfBalance *self, RfEvaluator *evaluator, const double *state,
                double *outputs) {
  const RfModel *model = self->model;
  rf_vector_copy(model->n_states, &evaluator->inputs[rf_model_input(model, 0, 0)], state);
  rf_evaluator_run(evaluator, outputs);
  for (int i = 0; self->losses.any && i < model->n_states; i++)
    outputs[i] -= self->losses.of[i] * (model->growth[i] == RF_GROWTH_GENERAL ? state[i] : 1);
}

void rf_balance_evaluate(RfBalance *self, const double *state, double *balances) {
  run(self, self->values, state, balances);
}

/* The motion along the threshold, with the threshold's own equation in place of one. */
static void linearise_sliding(const RfBalance *self, const double *state, double *equations) {
  const RfModel *model = self->model;
  int n = model->n_states;
  RfSliding sliding;
  if (!rf_sliding_at(&sliding, model, self->parameters, self->confinement->threshold, state)) {
    for (int i = 0; i < n + n * n; i++)
      equations[i] = NAN;
    return;
  }
  g_autoptr(RfEvaluator) evaluator = rf_evaluator_new(model->steady->jacobian, self->parameters);
  rf_sliding_mix(&sliding, model, evaluator, equations);
  rf_sliding_project(&sliding, n, equations + n);
  /* The totals keep the variables that they have. */
  double sizes[RF_MAX_STATES];
  for (int i = 0; i < n; i++)
    sizes[i] = sliding.jump[i] != 0 ? fabs(state[i]) + DBL_MIN : 0;
  for (int k = 0; self->totals && k < self->totals->count; k++)
    sizes[self->totals->pivots[k]] = INFINITY;
  g_autoptr(RfTotals) all = rf_totals_solved(self->totals, n, sliding.normal, sizes);
  int pivot = all->pivots[all->count - 1];
  equations[pivot] = sliding.gap;
  rf_vector_copy(n, &equations[n + pivot * n], sliding.normal);
}

void rf_balance_linearise(RfBalance *self, RfFace face, const double *state, double *equations) {
  int n = self->model->n_states;
  double *jacobian = equations + n;
  if (self->confinement && self->confinement->sliding)
    linearise_sliding(self, state, equations);
  else
    run(self, self->derivatives, state, equations);
  for (int i = 0; i < n; i++)
    if (self->model->growth[i] == RF_GROWTH_GENERAL)
      jacobian[i * n + i] -= self->losses.of[i];
  for (int k = 0; self->totals && k < self->totals->count; k++) {
    int pivot = self->totals->pivots[k];
    equations[pivot] = rf_totals_level(self->totals, k, state) -
                       rf_totals_level(self->totals, k, self->confinement->start);
    rf_vector_copy(n, &jacobian[pivot * n], rf_totals_weights(self->totals, k));
  }
  for (int i = 0; i < n; i++) {
    if (!rf_face_lacks(face, i))
      continue;
    equations[i] = state[i];
    for (int j = 0; j < n; j++)
      jacobian[i * n + j] = jacobian[j * n + i] = i == j;
  }
}

gboolean rf_balance_solve(RfBalance *self, RfFace face, double *state) {
  int n = self->model->n_states;
  double *equations = g_newa(double, n + n * n), previous = INFINITY;
  for (int iteration = 0; iteration < MOST_ITERATIONS; iteration++) {
    rf_balance_linearise(self, face, state, equations);
    if (!rf_linear_solve_once(n, equations + n, equations))
      return FALSE;
    double size = 0, change = 0;
    for (int i = 0; i < n; i++) {
      state[i] -= equations[i];
      size = MAX(size, fabs(state[i]));
    }
    for (int i = 0; i < n; i++) {
      if (!isfinite(state[i]))
        return FALSE;
      gboolean positive = state[i] > 0 && rf_model_is_population(self->model, i);
      change = MAX(change, fabs(equations[i]) /
                               (fabs(state[i]) + (positive ? 0 : LEAST_SHARE * size) + DBL_MIN));
    }
    if (change < CONVERGED || (change < NOISY && change >= previous))
      return TRUE;
    previous = change;
  }
  return FALSE;
}
