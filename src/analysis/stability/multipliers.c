/* With lags, the earlier generations that still act become further variables, and the multipliers
 * are the eigenvalues of that larger matrix. One near the unit circle decides nothing if a change
 * of the entries within their errors could put it there: the test is that of rounding.c, on
 * Δ(μ) = (μ − 1) I − Σ A_k μ^−lag_k. */
#include "analysis/stability/multipliers.h"

#include "analysis/stability/matrix.h"
#include "analysis/stability/rounding.h"

#include <float.h>
#include <math.h>

/* Of one block. The work grows as the cube. */
enum { MOST_MULTIPLIERS = 256 };

/* No multiplier of up to fourfold multiplicity is moved further than this by rounding. */
#define FURTHEST_MOVE 1e-2
/* What arithmetic adds to each 1 on the diagonal. */
#define ARITHMETIC (32 * DBL_EPSILON)
/* Moduli that agree to this share are ordered by their real parts. */
#define SAME_MODULUS 1e-12

/* Writes where each variable's generations begin among the rows, and returns the number of rows. */
static int lay_out(const RfLinearisation *block, int *first) {
  int n = block->n;
  first[0] = 0;
  for (int j = 0; j < n; j++) {
    int longest = 0;
    for (int i = n; i < block->n_slots * n; i++)
      if (block->matrices[i * n + j] != 0)
        longest = MAX(longest, (int)lround(block->delays[i / n]));
    first[j + 1] = first[j] + 1 + longest;
  }
  return first[n];
}

static void fill(const RfLinearisation *block, const int *first, double *matrix) {
  int n = block->n, size = first[n];
  for (int i = 0; i < n; i++) {
    matrix[first[i] * size + first[i]] = 1;
    for (int row = first[i] + 1; row < first[i + 1]; row++)
      matrix[row * size + row - 1] = 1;
    for (int slot = 0; slot < block->n_slots; slot++) {
      const double *entries = &rf_linearisation_matrix(block, slot)[i * n];
      for (int j = 0; j < n; j++)
        if (entries[j] != 0)
          matrix[first[i] * size + first[j] + lround(block->delays[slot])] += entries[j];
    }
  }
}

static gboolean may_be_multiplier(const RfLinearisation *block, double complex mu) {
  int n = block->n;
  double *errors = g_newa(double, n *n);
  double complex *inverse = g_newa0(double complex, n *n);
  rf_rounding_errors(block, errors);
  for (int slot = 0; slot < block->n_slots; slot++) {
    double complex lag = cpow(mu, -block->delays[slot]);
    for (int i = 0; i < n * n; i++)
      inverse[i] -= rf_linearisation_matrix(block, slot)[i] * lag;
  }
  for (int i = 0; i < n; i++) {
    inverse[i * n + i] += mu - 1;
    errors[i * n + i] += ARITHMETIC * (1 + rf_linearisation_longest_delay(block));
  }
  return rf_matrix_invert(n, inverse) == 0 || rf_matrix_radius(n, inverse, errors) >= 1;
}

/* The end may be another multiplier's, so a point on the way is tested too. */
static gboolean may_be_on_circle(const RfLinearisation *block, double complex mu) {
  double complex end = mu / cabs(mu);
  return fabs(cabs(mu) - 1) < FURTHEST_MOVE && may_be_multiplier(block, end) &&
         may_be_multiplier(block, end + (mu - end) / G_PI);
}

static gboolean add_block(RfMultipliers *self, RfLinearisation *block) {
  int first[RF_MAX_STATES + 1];
  rf_rounding_balance(block, NULL);
  int size = lay_out(block, first);
  if (size > MOST_MULTIPLIERS)
    return FALSE;
  g_autofree double *matrix = g_new0(double, size *size);
  g_autofree double complex *values = g_new(double complex, size);
  fill(block, first, matrix);
  if (!rf_matrix_eigenvalues(size, matrix, values))
    return FALSE;
  self->count += size;
  for (int i = 0; i < size; i++) {
    gboolean outside = cabs(values[i]) > 1, neutral = may_be_on_circle(block, values[i]);
    self->outside += outside;
    self->neutral += neutral;
    self->leaving += outside && !neutral;
    g_array_append_vals(self->values, &values[i], cimag(values[i]) >= 0);
  }
  return TRUE;
}

static int compare_largest(gconstpointer first, gconstpointer second) {
  double a = cabs(*(const double complex *)first), b = cabs(*(const double complex *)second);
  return fabs(a - b) <= SAME_MODULUS * MAX(a, b) ? rf_compare_rightmost(first, second)
                                                 : (a < b) - (a > b);
}

RfMultipliers rf_multipliers_new(const RfLinearisation *linearisation) {
  RfMultipliers self = {g_array_new(FALSE, FALSE, sizeof(double complex))};
  g_autoptr(GPtrArray) blocks = rf_linearisation_blocks(linearisation);
  gboolean whole = TRUE;
  for (guint i = 0; i < blocks->len; i++)
    whole &= add_block(&self, blocks->pdata[i]);
  if (!whole) {
    g_array_set_size(self.values, 0);
    self.outside = -1;
  }
  g_array_sort(self.values, compare_largest);
  return self;
}

void rf_multipliers_clear(RfMultipliers *self) {
  g_clear_pointer(&self->values, g_array_unref);
}

double complex rf_multipliers_nearest_edge(const RfMultipliers *self) {
  double complex nearest = NAN;
  for (guint i = 0; i < self->values->len; i++) {
    double complex value = g_array_index(self->values, double complex, i);
    if (!(fabs(cabs(value) - 1) >= fabs(cabs(nearest) - 1)))
      nearest = value;
  }
  return nearest;
}
