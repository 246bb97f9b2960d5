/* What the analysis of stability needs of small matrices: eigenvalues, a change of units
 * that evens out the entries, and the parts into which a system falls. */
#include "analysis/stability/matrix.h"

#include <math.h>

enum { MOST_SWEEPS = 60 };

/* A variable is rescaled while its row and its column differ by more than this factor. */
#define IMBALANCE 4.0

/* Collatz's and Wielandt's quotient, after one step of the power method. */
double rf_matrix_radius(int n, const double complex *matrix, const double *sizes) {
  double *vector = g_newa(double, n), *between = g_newa(double, n), bound = 0;
  for (int i = 0; i < n; i++)
    vector[i] = 1;
  for (int round = 0; round < 2; round++) {
    bound = 0;
    for (int i = 0; i < n; i++) {
      between[i] = 0;
      for (int j = 0; j < n; j++)
        between[i] += sizes[i * n + j] * vector[j];
    }
    for (int i = 0; i < n; i++) {
      double sum = 0;
      for (int j = 0; j < n; j++)
        sum += rf_complex_size(matrix[i * n + j]) * between[j];
      bound = sum > bound * vector[i] ? sum / vector[i] : bound;
      vector[i] = sum;
    }
  }
  return bound;
}

/* B. N. Parlett and C. Reinsch, Numer. Math. 13 (1969) 293–304. */
gboolean rf_matrix_balance(int n, double *sizes, double *factors) {
  for (int i = 0; i < n; i++)
    factors[i] = 1;
  int sweep = 0;
  for (gboolean changed = TRUE; changed && sweep < MOST_SWEEPS; sweep += changed) {
    changed = FALSE;
    for (int i = 0; i < n; i++) {
      double row = 0, column = 0;
      for (int j = 0; j < n; j++) {
        row += j == i ? 0 : sizes[i * n + j];
        column += j == i ? 0 : sizes[j * n + i];
      }
      if (!(row > 0 && column > 0 && (row > IMBALANCE * column || column > IMBALANCE * row)))
        continue;
      double factor = ldexp(1, (ilogb(row) - ilogb(column)) / 2);
      for (int j = 0; j < n; j++) {
        sizes[i * n + j] /= factor;
        sizes[j * n + i] *= factor;
      }
      factors[i] *= factor;
      changed = TRUE;
    }
  }
  return sweep > 0;
}

int rf_matrix_components(int n, const double *sizes, guint64 *members) {
  guint64 *reaches = g_newa0(guint64, n + 1), placed = 0;
  for (int i = 0; i < n; i++)
    for (int j = 0; j < n; j++)
      reaches[i] |= (guint64)(i == j || sizes[i * n + j] != 0) << j;
  for (int k = 0; k < n; k++)
    for (int i = 0; i < n; i++)
      reaches[i] |= (reaches[i] >> k) & 1 ? reaches[k] : 0;
  int count = 0;
  for (int i = 0; i < n; i++) {
    if ((placed >> i) & 1)
      continue;
    members[count] = 0;
    for (int j = 0; j < n; j++)
      members[count] |= (guint64)(reaches[j] == reaches[i]) << j;
    placed |= members[count++];
  }
  return count;
}

int rf_compare_rightmost(gconstpointer first, gconstpointer second) {
  double complex a = *(const double complex *)first, b = *(const double complex *)second;
  if (creal(a) != creal(b))
    return creal(a) > creal(b) ? -1 : 1;
  return (cimag(a) < cimag(b)) - (cimag(a) > cimag(b));
}
