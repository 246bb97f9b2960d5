/* A factor such as exp(−40) leaves less of a disturbance than the rounding of the others, and yet
 * is known to all its digits. Elimination with complete pivoting writes the matrix as L D U, where
 * only the diagonal D is extreme. That is applied as several equal roots of itself, and the vectors
 * are made orthonormal after each. */
#include "solve/variation/graded.h"

#include "solve/variation/tangents.h"

/* Of what was subtracted from an entry, or of a vector's length: less is only rounding. */
#define ROUNDING 1e-12
/* The logarithm of the widest ratio within one root of D. */
#define MILD 9.0

/* The matrix is the sum of pivots[k] times column k of `left` times row k of `right`. Returns the
 * rank. */
static int factor(int n, double *matrix, double *left, double *pivots, double *right) {
  g_autofree double *taken = g_new0(double, (gsize)n *n);
  for (int rank = 0; rank < n; rank++) {
    int best = 0;
    for (int k = 1; k < n * n; k++)
      best = fabs(matrix[k]) > fabs(matrix[best]) ? k : best;
    pivots[rank] = matrix[best];
    if (!(fabs(pivots[rank]) >= DBL_MIN))
      return rank;
    for (int i = 0; i < n; i++) {
      left[i * n + rank] = matrix[i * n + best % n] / pivots[rank];
      right[rank * n + i] = matrix[best / n * n + i] / pivots[rank];
    }
    for (int k = 0; k < n * n; k++) {
      double part = left[k / n * n + rank] * pivots[rank] * right[rank * n + k % n];
      taken[k] += fabs(part);
      matrix[k] = fabs(matrix[k] - part) > ROUNDING * taken[k] ? matrix[k] - part : 0;
    }
  }
  return n;
}

static gboolean renew(int n, int count, double *vectors, double *gains) {
  double lengths[RF_MAX_EXPONENTS];
  if (rf_orthonormalise(count, n, n, vectors, ROUNDING, lengths, &(int){0}) < ROUNDING)
    return FALSE;
  for (int j = 0; j < count; j++)
    gains[j] += log(lengths[j]);
  return TRUE;
}

static gboolean apply(int n, const double *matrix, int count, double *vectors, double *gains) {
  g_autofree double *before = g_memdup2(vectors, sizeof(double) * n * count);
  for (int k = 0; k < n * count; k++) {
    vectors[k] = 0;
    for (int i = 0; i < n; i++)
      vectors[k] += matrix[k / count * n + i] * before[i * count + k % count];
  }
  return renew(n, count, vectors, gains);
}

gboolean rf_graded_multiply(int n, double *matrix, int count, double *vectors, double *gains) {
  g_autofree double *left = g_new0(double, (gsize)n *n), *right = g_new0(double, (gsize)n *n),
                    *pivots = g_new0(double, n);
  int rank = factor(n, matrix, left, pivots, right), roots = 1;
  for (int j = 0; j < count; j++)
    gains[j] = 0;
  if (rank < count || !apply(n, right, count, vectors, gains))
    return FALSE;
  for (int k = 0; k < rank; k++)
    roots = MAX(roots, (int)ceil(2 * fabs(log(fabs(pivots[k]))) / MILD));
  for (int root = 0; root < roots; root++) {
    for (int i = 0; i < n; i++) {
      double size = i < rank ? pow(fabs(pivots[i]), 1.0 / roots) : 0;
      for (int j = 0; j < count; j++)
        vectors[i * count + j] *= root == 0 ? copysign(size, pivots[i]) : size;
    }
    if (!renew(n, count, vectors, gains))
      return FALSE;
  }
  return apply(n, left, count, vectors, gains);
}
