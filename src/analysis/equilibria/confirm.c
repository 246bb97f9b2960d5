/* The Gauss–Newton method on all the rates and totals, as they were written. Each equation is
 * measured in units of its own rounding, which interval arithmetic gives from the size of its
 * terms, and each variable relative to itself. So a state is not at rest just because it is small.
 *
 * Where the Jacobian is singular, steps along its null vector show whether the rest states go on,
 * as a curve, or how far a multiple root is blurred. */
#include "analysis/equilibria/confirm.h"

#include "analysis/equilibria/sliding.h"
#include "model/steady.h"
#include "solve/linear.h"

#include <gsl/gsl_linalg.h>

enum { MOST_ITERATIONS = 150, MOST_PROBES = 17, MOST_STRIDES = 60 };

/* The residual, in roundings, up to which an equation holds. */
#define AT_REST 16.0
/* Singular values, relative to the size of the terms: below the first a direction may be that of a
 * curve, and below the second it is lost in rounding. */
#define SOFT 1e-5
#define SINGULAR 1e-14
/* A step along the null vector, relative to the variables, that only a curve allows. */
#define FIRST_PROBE 0.1
/* The steps along a curve, and the residual in roundings that shows that it is none. */
#define STRIDE 0.7
#define CREPT 1e4
/* Newton's method has nothing left but rounding after a relative step below the first, if that is
 * at most the second share of the step before. Towards a multiple root the steps shrink more
 * slowly. */
#define LAST_STEP 1e-10
#define QUICKLY 0.01
/* Rounding that is this much larger than at a state nearby comes from a pole or a jump. */
#define SWOLLEN 1e3

struct RfConfirmer {
  const RfModel *model;
  const double *values;
  const RfTotals *totals;
  RfLosses losses;
  RfEvaluator *jacobian;
  RfIntervalEvaluator *rounding;

  const RfConfinement *confinement;
  int n, rows, columns, n_free; /* a last column beyond the free variables is a sliding share */
  int free[RF_MAX_STATES];
  double *outputs, *matrix, *vectors, *singular, *residuals, *work, *ceilings;
};

RfConfirmer *rf_confirmer_new(const RfModel *model, const double *values, const RfTotals *totals) {
  RfConfirmer *self = g_new(RfConfirmer, 1);
  int n = model->n_states, rows = n + (totals ? totals->count : 0) + 1;
  *self = (RfConfirmer){model,
                        values,
                        totals,
                        rf_model_losses(model, values),
                        rf_evaluator_new(model->steady->jacobian, values),
                        rf_interval_evaluator_new(model->steady->rates, values),
                        .n = n,
                        .rows = rows,
                        .outputs = g_new(double, 3 * rows * (n + 1) + 4 * rows)};
  self->matrix = self->outputs + rows * (n + 1);
  self->vectors = self->matrix + rows * (n + 1);
  self->singular = self->vectors + rows * (n + 1);
  self->residuals = self->singular + rows;
  self->work = self->residuals + rows;
  self->ceilings = self->work + rows;
  return self;
}

void rf_confirmer_free(RfConfirmer *self) {
  g_free(self->jacobian);
  g_free(self->rounding);
  g_free(self->outputs);
  g_free(self);
}

static void add_rounding(const RfConfirmer *self, const double *state, double weight,
                         double *noise) {
  RfInterval ranges[RF_MAX_STATES];
  for (int j = 0; j < self->n; j++) {
    double radius = DBL_EPSILON * fabs(state[j]);
    self->rounding->inputs[1 + j] = (RfInterval){state[j] - radius, state[j] + radius};
  }
  rf_interval_evaluator_run(self->rounding, ranges);
  for (int i = 0; i < self->n; i++)
    noise[i] += weight * (rf_interval_width(ranges[i]) / 2 +
                          2 * DBL_EPSILON * self->losses.of[i] * fabs(state[i]));
}

/* `by_share` is the slope in a sliding share. */
static void set_row(const RfConfirmer *self, int row, const double *state, double residual,
                    double noise, const double *slopes, double by_share) {
  double scale = noise > 0 && isfinite(noise) ? 1 / MAX(noise, DBL_MIN) : 0;
  self->residuals[row] = scale > 0 || residual == 0 ? residual * scale : INFINITY;
  for (int k = 0; k < self->columns; k++) {
    double entry = k < self->n_free ? slopes[self->free[k]] * fabs(state[self->free[k]]) : by_share;
    self->matrix[row * self->columns + k] = isfinite(entry) ? entry * scale * DBL_EPSILON : 0;
  }
}

static gboolean linearise(const RfConfirmer *self, const double *state) {
  int n = self->n;
  double noise[RF_MAX_STATES], *slopes = self->outputs + n;
  RfSliding sliding;
  gboolean slides = self->confinement->sliding;
  for (int i = 0; i < n; i++)
    noise[i] = 0;
  if (slides) {
    if (!rf_sliding_at(&sliding, self->model, self->values, self->confinement->threshold, state) ||
        fabs(sliding.share - 0.5) > 1)
      return FALSE;
    rf_sliding_mix(&sliding, self->model, self->jacobian, self->outputs);
    rf_vector_copy(n, noise, sliding.blur);
    for (int side = 0; side < 2; side++)
      add_rounding(self, sliding.sides[side], 1, noise);
  } else {
    rf_vector_copy(n, self->jacobian->inputs + 1, state);
    rf_evaluator_run(self->jacobian, self->outputs);
    add_rounding(self, state, 1, noise);
  }
  for (int i = 0; i < n; i++) {
    slopes[i * n + i] -= self->losses.of[i];
    set_row(self, i, state, self->outputs[i] - self->losses.of[i] * state[i],
            fmin(noise[i], self->ceilings[i]), &slopes[i * n], slides ? sliding.jump[i] : 0);
  }
  for (int k = 0; self->totals && k < self->totals->count; k++) {
    const double *weights = rf_totals_weights(self->totals, k), *start = self->confinement->start;
    double size = 0;
    for (int j = 0; j < n; j++)
      size += fabs(weights[j]) * (fabs(state[j]) + fabs(start[j]));
    set_row(self, n + k, state,
            rf_totals_level(self->totals, k, state) - rf_totals_level(self->totals, k, start),
            DBL_EPSILON * size, weights, 0);
  }
  set_row(self, self->rows - 1, state, slides ? sliding.gap : 0, slides ? sliding.gap_noise : 0,
          slides ? sliding.normal : slopes, 0);
  for (int i = 0; i < self->rows; i++)
    if (!isfinite(self->residuals[i]))
      return FALSE;
  return TRUE;
}

/* The matrix becomes its left singular vectors. */
static gboolean decompose(const RfConfirmer *self) {
  if (self->columns == 0)
    return TRUE;
  gsl_matrix_view matrix = gsl_matrix_view_array(self->matrix, self->rows, self->columns);
  gsl_matrix_view vectors = gsl_matrix_view_array(self->vectors, self->columns, self->columns);
  gsl_vector_view singular = gsl_vector_view_array(self->singular, self->columns);
  gsl_vector_view work = gsl_vector_view_array(self->work, self->columns);
  return gsl_linalg_SV_decomp(&matrix.matrix, &vectors.matrix, &singular.vector, &work.vector) ==
         GSL_SUCCESS;
}

static int rank_above(const RfConfirmer *self, double least) {
  int rank = 0;
  while (rank < self->columns && self->singular[rank] > least)
    rank++;
  return rank;
}

static void move(const RfConfirmer *self, double *state, const double *step) {
  for (int k = 0; k < self->n_free; k++) {
    double *value = &state[self->free[k]], change = CLAMP(*value > 0 ? step[k] : -step[k], -2, 2);
    *value += *value * expm1(change);
  }
}

/* Iterates in the directions whose singular value is above `least`, and in no more than `most`.
 * Returns the residual that is left, in roundings: infinite if it does not converge. */
static double settle(const RfConfirmer *self, double *state, double least, int most) {
  int columns = self->columns;
  double previous = LAST_STEP * QUICKLY;
  for (int iteration = 0; iteration < MOST_ITERATIONS; iteration++) {
    if (!linearise(self, state) || !decompose(self))
      return INFINITY;
    double step[RF_MAX_STATES + 1] = {0}, length = 0, removed = 0, left = 0;
    for (int k = MIN(most, rank_above(self, least)); k-- > 0;) {
      double part = 0;
      for (int i = 0; i < self->rows; i++)
        part += self->matrix[i * columns + k] * self->residuals[i];
      for (int i = 0; i < self->rows; i++)
        self->residuals[i] -= part * self->matrix[i * columns + k];
      for (int j = 0; j < columns; j++)
        step[j] -= self->vectors[j * columns + k] * part * DBL_EPSILON / self->singular[k];
      removed = MAX(removed, fabs(part));
    }
    for (int j = 0; j < self->n_free; j++)
      length = MAX(length, fabs(step[j]));
    for (int i = 0; i < self->rows; i++)
      left = MAX(left, fabs(self->residuals[i]));
    gboolean last = length < MIN(LAST_STEP, QUICKLY * previous);
    if (last || removed > 1)
      move(self, state, step);
    if (last || removed <= 1)
      return left;
    previous = length;
  }
  return INFINITY;
}

/* `blur` bounds the uncertainty in any one direction. */
static void set_uncertainty(const RfConfirmer *self, RfEquilibrium *candidate, double blur) {
  for (int i = 0; i < self->n; i++)
    candidate->uncertainty[i] = 0;
  for (int j = 0; j < self->n_free; j++) {
    double relative = DBL_EPSILON;
    for (int k = 0; k < self->columns; k++)
      relative += fabs(self->vectors[j * self->columns + k]) *
                  (k == self->columns - 1 && blur > 0
                       ? blur
                       : fmin(2 * DBL_EPSILON / self->singular[k], FIRST_PROBE / 100));
    candidate->uncertainty[self->free[j]] = relative * fabs(candidate->state[self->free[j]]);
  }
}

static gboolean is_flat(const RfConfirmer *self, const double *state, const double *direction,
                        double distance, int rank) {
  for (int sign = -1; sign <= 1; sign += 2) {
    double moved[RF_MAX_STATES], step[RF_MAX_STATES];
    rf_vector_copy(self->n, moved, state);
    for (int k = 0; k < self->n_free; k++)
      step[k] = sign * distance * direction[k];
    move(self, moved, step);
    if (settle(self, moved, SINGULAR, rank) <= AT_REST)
      return TRUE;
  }
  return FALSE;
}

/* Far out, or near an edge, the terms that keep a state from rest can be lost in rounding. They
 * show as a residual that creeps up along the supposed curve, where a true one ends abruptly or
 * never. */
static gboolean is_mirage(const RfConfirmer *self, const double *state, const double *direction,
                          int rank) {
  for (int sign = -1; sign <= 1; sign += 2) {
    double moved[RF_MAX_STATES], step[RF_MAX_STATES], residual = 0;
    rf_vector_copy(self->n, moved, state);
    for (int k = 0; k < self->n_free; k++)
      step[k] = sign * direction[k];
    for (int stride = 0; stride < MOST_STRIDES && residual < CREPT; stride++) {
      double longest = DBL_MIN;
      for (int k = 0; k < self->n_free; k++)
        longest = MAX(longest, fabs(step[k]));
      for (int k = 0; k < self->n_free; k++)
        step[k] *= STRIDE / longest;
      move(self, moved, step);
      residual = settle(self, moved, SINGULAR, rank);
      double onward[RF_MAX_STATES] = {0};
      for (int j = rank; j < self->columns; j++) {
        double part = 0;
        for (int k = 0; k < self->n_free; k++)
          part += self->vectors[k * self->columns + j] * step[k];
        for (int k = 0; k < self->n_free; k++)
          onward[k] += part * self->vectors[k * self->columns + j];
      }
      rf_vector_copy(self->n_free, step, onward);
    }
    if (residual >= CREPT && residual < CREPT * CREPT)
      return TRUE;
  }
  return FALSE;
}

static int examine_singular(const RfConfirmer *self, RfEquilibrium *candidate) {
  double *state = candidate->state, nearby[RF_MAX_STATES], direction[RF_MAX_STATES];
  for (int j = 0; j < self->n; j++) {
    nearby[j] = state[j] * (1 + FIRST_PROBE / (j + G_PI));
    self->ceilings[j] = 0;
  }
  add_rounding(self, nearby, SWOLLEN, self->ceilings);
  for (int j = 0; j < self->n; j++)
    self->ceilings[j] = self->ceilings[j] > 0 ? self->ceilings[j] : INFINITY;
  if (settle(self, state, SOFT, self->columns) > AT_REST &&
      settle(self, state, SINGULAR, self->columns) > AT_REST)
    return RF_NOT_AT_REST;

  int rank = rank_above(self, SOFT),
      dimension = MAX(1, self->columns - rank_above(self, SOFT * SOFT));
  for (int j = 0; j < self->n; j++)
    self->ceilings[j] = INFINITY;
  for (int k = 0; k < self->n_free; k++)
    direction[k] = self->vectors[k * self->columns + self->columns - 1];
  if (rank == self->columns) {
    set_uncertainty(self, candidate, 0);
    return 0;
  }

  set_uncertainty(self, candidate, DBL_MIN);
  double distance = FIRST_PROBE;
  for (int probe = 0; probe < MOST_PROBES; probe++, distance /= 4)
    if (is_flat(self, state, direction, distance, self->columns - dimension))
      break;
  for (int k = 0; k < self->n_free; k++)
    candidate->uncertainty[self->free[k]] +=
        2 * distance * fabs(direction[k] * state[self->free[k]]);
  if (distance < FIRST_PROBE)
    return 0;
  return is_mirage(self, state, direction, self->columns - dimension) ? RF_NOT_AT_REST : dimension;
}

int rf_confirm(RfConfirmer *self, RfEquilibrium *candidate) {
  self->confinement = &candidate->confinement;
  self->n_free = 0;
  for (int i = 0; i < self->n; i++) {
    self->ceilings[i] = INFINITY;
    if (candidate->state[i] != 0)
      self->free[self->n_free++] = i;
  }
  self->columns = self->n_free + candidate->confinement.sliding;
  if (!linearise(self, candidate->state))
    return RF_NOT_AT_REST;
  gboolean rests = settle(self, candidate->state, SOFT, self->columns) <= AT_REST;
  if (rank_above(self, SOFT) < self->columns)
    return examine_singular(self, candidate);
  set_uncertainty(self, candidate, 0);
  return rests ? 0 : RF_NOT_AT_REST;
}
