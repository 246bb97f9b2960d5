/* The next-generation matrix at given values, and its largest eigenvalue. */
#include "analysis/equilibria/balance.h"
#include "analysis/reproduction/entries.h"
#include "analysis/stability/matrix.h"

/* A sum below this share of its parts has cancelled. */
#define CANCELLED 1e-13

/* Fills F and V, of size n. A loss that another member causes, as when those born a delay ago grow
 * up, is taken from what that member gives. */
static RfR0Obstacle fill(const RfNextGeneration *self, const double *slopes, int n, double *f,
                         double *v) {
  g_autofree double *taken = g_new0(double, n *n);
  EACH(entry, self->entries) {
    double value = entry->sign * *slopes++;
    int at = n * __builtin_popcountll(self->members & (bit(entry->row) - 1)) +
             __builtin_popcountll(self->members & (bit(entry->column) - 1));
    gboolean own = entry->row == entry->column;
    if (!isfinite(value))
      return RF_R0_SINGULAR;
    if (value < 0 && !own)
      taken[at] -= value;
    else if (value > 0 && (entry->kind == NEW || is_own_loss(entry)))
      f[at] += value;
    else
      v[at] -= value;
  }
  for (int at = 0; at < n * n; at++) {
    if (taken[at] == 0)
      continue;
    double beyond = MAX(taken[at] - f[at], 0);
    if (v[at] + beyond > CANCELLED * taken[at])
      return RF_R0_NEGATIVE;
    f[at] = MAX(f[at] - taken[at], 0);
    v[at] = MIN(v[at] + beyond, 0);
  }
  return RF_R0_FOUND;
}

/* Replaces F by V⁻¹ F, which has the eigenvalues of F V⁻¹. Everyone leaves in the end exactly if V
 * is an M-matrix, and so if elimination in order meets only positive pivots. */
static gboolean divide(int n, double *f, double *v) {
  double leaving[RF_MAX_STATES];
  for (int k = 0; k < n; k++)
    leaving[k] = fabs(v[k * n + k]);
  for (int k = 0; k < n; k++) {
    double pivot = v[k * n + k];
    if (!(pivot > CANCELLED * leaving[k]))
      return FALSE;
    for (int j = 0; j < n; j++) {
      v[k * n + j] /= pivot;
      f[k * n + j] /= pivot;
    }
    for (int i = 0; i < n; i++) {
      double factor = i == k ? 0 : v[i * n + k];
      for (int j = 0; j < n && factor != 0; j++) {
        v[i * n + j] -= factor * v[k * n + j];
        f[i * n + j] -= factor * f[k * n + j];
      }
    }
  }
  return TRUE;
}

double rf_next_generation_radius(const RfNextGeneration *self, const RfModel *model,
                                 const double *values, const double *state,
                                 RfR0Obstacle *obstacle) {
  int n = __builtin_popcountll(self->members);
  g_autofree double *f = g_new0(double, 2 * n * n + self->entries->len);
  double *v = f + n * n, *slopes = v + n * n;
  RfLosses losses = rf_model_losses(model, values);
  g_autoptr(RfEvaluator) evaluator = rf_evaluator_new(self->program, values);
  rf_vector_copy(model->n_states, &evaluator->inputs[rf_model_input(model, 0, 0)], state);
  rf_evaluator_run(evaluator, slopes);
  for (int i = 0, row = 0; i < model->n_states; i++)
    if ((self->members >> i) & 1)
      v[row++ * (n + 1)] = losses.of[i];
  double complex eigenvalues[RF_MAX_STATES];
  RfR0Obstacle met = fill(self, slopes, n, f, v);
  if (!met && !divide(n, f, v))
    met = RF_R0_NO_LOSS;
  if (!met && !rf_matrix_eigenvalues(n, f, eigenvalues))
    met = RF_R0_SINGULAR;
  if (obstacle)
    *obstacle = met;
  double radius = met ? NAN : 0;
  for (int i = 0; !met && i < n; i++)
    radius = MAX(radius, cabs(eigenvalues[i]));
  return radius;
}
