#include "solve/field.h"

#include "solve/linear.h"

enum { MOST_STRIDES = 2000, MOST_ITERATIONS = 8 };

void rf_field_init(RfField *self, const RfModel *model, const double *values, const double *start) {
  self->model = model;
  self->rates = rf_evaluator_new(model->rates, values);
  self->jacobian = rf_evaluator_new(model->jacobian, values);
  for (int i = 0; i < model->n_states; i++)
    self->absent[i] = start[i] == 0 && model->growth[i] == RF_GROWTH_PER_CAPITA;
}

void rf_field_clear(RfField *self) {
  g_free(self->rates);
  g_free(self->jacobian);
}

static void run(const RfField *self, RfEvaluator *evaluator, double time, const double *state,
                double *outputs) {
  evaluator->inputs[RF_INPUT_TIME] = time;
  rf_model_set_steady_inputs(self->model, evaluator, state);
  rf_evaluator_run(evaluator, outputs);
}

void rf_field_rates(RfField *self, double time, const double *state, double *rates) {
  run(self, self->rates, time, state, rates);
  for (int i = 0; i < self->model->n_states; i++)
    if (self->absent[i])
      rates[i] = 0;
}

void rf_field_jacobian(RfField *self, double time, const double *state, double *jacobian) {
  int n = self->model->n_states;
  run(self, self->jacobian, time, state, jacobian);
  for (int i = 0; i < n; i++)
    for (int j = 0; self->absent[i] && j < n; j++)
      jacobian[i * n + j] = jacobian[j * n + i] = 0;
}

/* Solves (I − share J) x = vector, scaled so that tiny populations keep their digits. Returns the
 * sign of the determinant. */
static int solve_shifted(RfField *self, double time, const double *state, double share,
                         double *vector) {
  int n = self->model->n_states;
  double *matrix = g_newa(double, n *n), scales[RF_MAX_STATES];
  rf_field_jacobian(self, time, state, matrix);
  for (int i = 0; i < n; i++) {
    scales[i] = state[i] != 0 && rf_model_is_population(self->model, i) ? fabs(state[i]) : 1;
    vector[i] /= scales[i];
  }
  for (int i = 0; i < n; i++)
    for (int j = 0; j < n; j++)
      matrix[i * n + j] = (i == j) - share * matrix[i * n + j] * scales[j] / scales[i];
  int sign = rf_linear_solve_once(n, matrix, vector);
  for (int i = 0; i < n; i++)
    vector[i] *= scales[i];
  return sign;
}

gboolean rf_field_on_branch(RfField *self, double time, const double *state, double share) {
  double unused[RF_MAX_STATES] = {0};
  return share == 0 || solve_shifted(self, time, state, share, unused) > 0;
}

/* Newton's method from the last root. It gives up unless it contracts from the first step and the
 * root stays near, so that it cannot land on another branch. */
static gboolean correct(RfField *self, const double *start, double share, const double *last,
                        double *root) {
  int n = self->model->n_states;
  double previous = INFINITY, largest = 0;
  rf_vector_copy(n, root, last);
  for (int i = 0; i < n; i++)
    largest = MAX(largest, fabs(last[i]));
  for (int iteration = 0; iteration < MOST_ITERATIONS; iteration++) {
    double update[RF_MAX_STATES], change = 0;
    rf_field_rates(self, 0, root, update);
    for (int i = 0; i < n; i++)
      update[i] = start[i] + share * update[i] - root[i];
    if (solve_shifted(self, 0, root, share, update) <= 0)
      return FALSE;
    for (int i = 0; i < n; i++) {
      gboolean population = rf_model_is_population(self->model, i);
      double size =
          self->model->growth[i] == RF_GROWTH_PER_CAPITA ? fabs(last[i]) : MAX(largest, 1e-3);
      root[i] += update[i];
      if (!(fabs(root[i] - last[i]) <= size / 2) || (population && root[i] < 0))
        return FALSE;
      change = MAX(change, fabs(update[i]) / (size + DBL_MIN));
    }
    if (change < 1e-10)
      return TRUE;
    if (change > previous / 3)
      return FALSE;
    previous = change;
  }
  return FALSE;
}

gboolean rf_field_jump(RfField *self, const double *start, double share, double *root) {
  int n = self->model->n_states;
  double reached = 0, stride = share / 4;
  rf_vector_copy(n, root, start);
  for (int count = 0; reached < share; count++) {
    double next[RF_MAX_STATES], goal = MIN(share, reached + stride);
    if (count == MOST_STRIDES || goal == reached)
      return FALSE;
    if (correct(self, start, goal, root, next)) {
      rf_vector_copy(n, root, next);
      reached = goal;
      stride = MIN(1.5 * stride, share / 4);
    } else {
      stride /= 3;
    }
  }
  return TRUE;
}
