#include "base/complex-matrix.h"

#include <math.h>

/* A product of pivots is kept between this and its inverse, so that no unit makes it overflow. */
#define LARGEST_DETERMINANT 1e100

/* Gauss–Jordan, not GSL: a stability chart inverts millions of 2 × 2 matrices, and at that size
 * GSL's recursive LU is all overhead. */
double complex rf_matrix_invert(int n, double complex *matrix) {
  int *swaps = g_newa(int, n);
  double complex determinant = 1;
  for (int k = 0; k < n; k++) {
    swaps[k] = k;
    for (int i = k + 1; i < n; i++)
      if (rf_complex_size(matrix[i * n + k]) > rf_complex_size(matrix[swaps[k] * n + k]))
        swaps[k] = i;
    for (int j = 0; j < n && swaps[k] != k; j++) {
      double complex kept = matrix[k * n + j];
      matrix[k * n + j] = matrix[swaps[k] * n + j];
      matrix[swaps[k] * n + j] = kept;
    }
    double complex pivot = matrix[k * n + k];
    if (!isnormal(rf_complex_size(pivot)))
      return 0;
    determinant *= swaps[k] != k ? -pivot : pivot;
    double size = rf_complex_size(determinant);
    if (size > LARGEST_DETERMINANT || size < 1 / LARGEST_DETERMINANT)
      determinant *= CLAMP(size, 1 / LARGEST_DETERMINANT, LARGEST_DETERMINANT) / MAX(size, DBL_MIN);
    double shrink = 1 / rf_complex_size(pivot);
    double complex reciprocal = conj(pivot) * shrink * (shrink / rf_complex_norm(pivot * shrink));
    matrix[k * n + k] = 1;
    for (int j = 0; j < n; j++)
      matrix[k * n + j] = rf_complex_times(matrix[k * n + j], reciprocal);
    for (int i = 0; i < n; i++) {
      double complex factor = matrix[i * n + k];
      if (i == k || factor == 0)
        continue;
      matrix[i * n + k] = 0;
      for (int j = 0; j < n; j++)
        matrix[i * n + j] -= rf_complex_times(factor, matrix[k * n + j]);
    }
  }
  for (int k = n - 1; k >= 0; k--) {
    for (int i = 0; i < n && swaps[k] != k; i++) {
      double complex kept = matrix[i * n + k];
      matrix[i * n + k] = matrix[i * n + swaps[k]];
      matrix[i * n + swaps[k]] = kept;
    }
  }
  return determinant;
}
