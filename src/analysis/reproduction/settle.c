/* The equations are integrated by Bader and Deuflhard's semi-implicit extrapolation, which takes
 * long steps once the fast variables have settled and keeps conserved totals. The state is looked
 * at whenever the time has doubled, and has stopped if it is at rest and has not moved since. */
#include "analysis/reproduction/settle.h"

#include "analysis/equilibria/equilibria.h"
#include "analysis/equilibria/faces.h"
#include "base/vector.h"
#include "model/steady.h"

#include <gsl/gsl_errno.h>
#include <gsl/gsl_odeiv2.h>

/* A rate below this share of its terms is zero. */
#define AT_REST 1e-12
/* Shares of the most that a variable has been: the error allowed in a step, and the size below
 * which it has vanished if it is still falling. */
#define STEP_ERROR 1e-12
#define VANISHED 1e-12
/* Below this share it has vanished in any case: underflow alone can have stopped its fall. */
#define LOST 1e-100
/* A variable that changes by less than this share of itself while the time doubles has stopped. */
#define STOPPED 1e-9
/* The first step, as a share of the shortest time scale at the start. */
#define FIRST_STEP 0.1
enum { MOST_STEPS = 600, MOST_DOUBLINGS = 44 };

typedef struct {
  const RfModel *model;
  RfEvaluator *evaluator;
  RfFace absent;
  RfLosses losses;
  double *rates; /* and then their derivatives */
} Flow;

static void evaluate(const Flow *self, const double *state) {
  int n = self->model->n_states;
  rf_vector_copy(n, &self->evaluator->inputs[rf_model_input(self->model, 0, 0)], state);
  rf_evaluator_run(self->evaluator, self->rates);
}

gboolean rf_is_at_rest(const RfModel *model, const double *values, const double *state) {
  int n = model->n_states;
  g_autofree double *rates = g_new(double, n + n * n);
  g_autoptr(RfEvaluator) evaluator = rf_evaluator_new(model->steady->jacobian, values);
  evaluate(&(Flow){model, evaluator, .rates = rates}, state);
  RfLosses losses = rf_model_losses(model, values);
  for (int i = 0; i < n; i++) {
    double size = 0;
    for (int j = 0; j < n; j++)
      size += state[j] != 0 ? fabs(rates[n + i * n + j] * state[j]) : 0;
    if (!isfinite(rates[i]) || !(fabs(rates[i] - losses.of[i] * state[i]) <= AT_REST * size))
      return FALSE;
  }
  return TRUE;
}

static int rates_at(double time, const double *state, double *rates, void *data) {
  const Flow *self = data;
  evaluate(self, state);
  for (int i = 0; i < self->model->n_states; i++)
    rates[i] = rf_face_lacks(self->absent, i) ? 0 : self->rates[i] - self->losses.of[i] * state[i];
  return GSL_SUCCESS;
}

static int jacobian_at(double time, const double *state, double *matrix, double *by_time,
                       void *data) {
  const Flow *self = data;
  int n = self->model->n_states;
  evaluate(self, state);
  for (int i = 0; i < n; i++) {
    by_time[i] = 0;
    for (int j = 0; j < n; j++) {
      double slope = self->rates[n + i * n + j] - (i == j) * self->losses.of[i];
      gboolean idle = rf_face_lacks(self->absent, i) || rf_face_lacks(self->absent, j);
      matrix[i * n + j] = idle || !isfinite(slope) ? 0 : slope;
    }
  }
  return GSL_SUCCESS;
}

/* From the variables' effects on themselves and in pairs, which no unit of density alters. */
static double fastest_rate(Flow *self, const double *state) {
  int n = self->model->n_states;
  g_autofree double *matrix = g_new(double, (gsize)(n * n));
  double rates[RF_MAX_STATES], fastest = 0;
  jacobian_at(0, state, matrix, rates, self);
  rates_at(0, state, rates, self);
  for (int i = 0; i < n; i++)
    for (int j = 0; j <= i; j++)
      fastest = fmax(fastest, sqrt(fabs(matrix[i * n + j] * matrix[j * n + i])));
  for (int i = 0; i < n && fastest == 0; i++)
    fastest = state[i] != 0 ? fabs(rates[i] / state[i]) : 0;
  return fastest;
}

/* Sets `end` to the state without what has vanished. */
static gboolean has_stopped(int n, const double *state, const double *before, const double *peak,
                            double *end) {
  for (int i = 0; i < n; i++) {
    gboolean falling = fabs(state[i]) <= fabs(before[i]) / 2;
    gboolean vanished = fabs(state[i]) <= (falling ? VANISHED : LOST) * peak[i];
    end[i] = vanished ? 0 : state[i];
    if (!vanished && !(fabs(state[i] - before[i]) <= STOPPED * fabs(state[i])))
      return FALSE;
  }
  return TRUE;
}

/* Takes the step if it is accurate enough. Returns its error as a share of what is allowed. */
static double try_step(gsl_odeiv2_step *stepper, const gsl_odeiv2_system *system, double step,
                       double *state, double *peak) {
  int n = (int)system->dimension;
  double next[RF_MAX_STATES], errors[RF_MAX_STATES], worst = 0;
  rf_vector_copy(n, next, state);
  if (gsl_odeiv2_step_apply(stepper, 0, step, next, errors, NULL, NULL, system) != GSL_SUCCESS)
    return INFINITY;
  for (int i = 0; i < n; i++) {
    if (!isfinite(next[i] + errors[i]))
      return INFINITY;
    if (errors[i] != 0)
      worst = fmax(worst, fabs(errors[i]) / (STEP_ERROR * fmax(peak[i], fabs(next[i]))));
  }
  for (int i = 0; i < n && worst <= 1; i++) {
    state[i] = next[i];
    peak[i] = fmax(peak[i], fabs(next[i]));
  }
  return worst;
}

gboolean rf_settle(const RfModel *model, const double *values, RfFace absent, double *state) {
  int n = model->n_states;
  g_autofree double *rates = g_new(double, n + n * n);
  g_autoptr(RfEvaluator) evaluator = rf_evaluator_new(model->steady->jacobian, values);
  Flow flow = {model, evaluator, absent | rf_face_at(model, values, state),
               rf_model_losses(model, values), rates};
  gsl_odeiv2_system system = {rates_at, jacobian_at, (size_t)n, &flow};
  double step = FIRST_STEP / fastest_rate(&flow, state), time = 0, next_look = step;
  if (!isfinite(step) || step == 0)
    return FALSE;
  double before[RF_MAX_STATES], peak[RF_MAX_STATES], end[RF_MAX_STATES];
  rf_vector_copy(n, before, state);
  for (int i = 0; i < n; i++)
    peak[i] = fabs(state[i]);
  gsl_odeiv2_step *stepper = gsl_odeiv2_step_alloc(gsl_odeiv2_step_bsimp, (size_t)n);
  gboolean stopped = FALSE;
  for (int steps = 0, looks = 0; steps < MOST_STEPS && looks < MOST_DOUBLINGS && !stopped;
       steps++) {
    double error = try_step(stepper, &system, step, state, peak);
    time += error <= 1 ? step : 0;
    step *= CLAMP(0.8 * pow(error, -1.0 / gsl_odeiv2_step_order(stepper)), 0.2, 2);
    if (time < next_look)
      continue;
    stopped = has_stopped(n, state, before, peak, end) && rf_is_at_rest(model, values, end);
    rf_vector_copy(n, before, state);
    next_look = 2 * time;
    looks++;
  }
  gsl_odeiv2_step_free(stepper);
  if (stopped)
    rf_vector_copy(n, state, end);
  return stopped;
}
