#include "solve/linear.h"

#include <gsl/gsl_errno.h>
#include <gsl/gsl_linalg.h>
#include <math.h>

/* GSL's default is to abort. Every call's status is checked instead. */
__attribute__((constructor)) static void disarm_gsl(void) {
  gsl_set_error_handler_off();
}

int rf_linear_factor(int n, double *matrix, size_t *pivots) {
  gsl_matrix_view view = gsl_matrix_view_array(matrix, n, n);
  gsl_permutation permutation = {.size = n};
  permutation.data = pivots;
  int sign = 0;
  if (gsl_linalg_LU_decomp(&view.matrix, &permutation, &sign) != GSL_SUCCESS)
    return 0;
  for (int i = 0; i < n; i++) {
    double pivot = matrix[i * n + i];
    if (pivot == 0 || !isfinite(pivot))
      return 0;
    sign = pivot < 0 ? -sign : sign;
  }
  return sign;
}

void rf_linear_solve(int n, const double *factors, const size_t *pivots, double *vector) {
  gsl_matrix_const_view matrix = gsl_matrix_const_view_array(factors, n, n);
  gsl_vector_view solution = gsl_vector_view_array(vector, n);
  gsl_permutation permutation = {n, (size_t *)pivots};
  gsl_linalg_LU_svx(&matrix.matrix, &permutation, &solution.vector);
}

typedef double Pair __attribute__((vector_size(2 * sizeof(double)), aligned(sizeof(double))));

static inline void subtract_multiple(int count, double *row, double factor, const double *other) {
  for (int j = 0; j + 1 < count; j += 2)
    *(Pair *)&row[j] -= factor * *(const Pair *)&other[j];
  if (count % 2)
    row[count - 1] -= factor * other[count - 1];
}

/* The diagonal is left holding the pivots' reciprocals. */
int rf_linear_factor_small(int n, double *matrix, size_t *pivots) {
  int sign = 1;
  for (int k = 0; k < n; k++) {
    double *row = &matrix[k * n];
    int best = k;
    for (int i = k + 1; i < n; i++)
      best = fabs(matrix[i * n + k]) > fabs(matrix[best * n + k]) ? i : best;
    pivots[k] = best;
    for (int j = 0; j < n && best != k; j++) {
      double kept = row[j];
      row[j] = matrix[best * n + j];
      matrix[best * n + j] = kept;
    }
    if (row[k] == 0 || !isfinite(row[k]))
      return 0;
    sign = (row[k] < 0) != (best != k) ? -sign : sign;
    row[k] = 1 / row[k];
    for (int i = k + 1; i < n; i++) {
      double factor = matrix[i * n + k] *= row[k];
      if (factor != 0)
        subtract_multiple(n - k - 1, &matrix[i * n + k + 1], factor, &row[k + 1]);
    }
  }
  return sign;
}

void rf_linear_solve_small(int n, const double *factors, const size_t *pivots, double *vector) {
  for (int i = 0; i < n; i++) {
    double value = vector[pivots[i]];
    vector[pivots[i]] = vector[i];
    for (int j = 0; j < i; j++)
      value -= factors[i * n + j] * vector[j];
    vector[i] = value;
  }
  for (int i = n - 1; i >= 0; i--) {
    double value = vector[i];
    for (int j = n - 1; j > i; j--)
      value -= factors[i * n + j] * vector[j];
    vector[i] = value * factors[i * n + i];
  }
}

int rf_linear_solve_once(int n, double *matrix, double *vector) {
  size_t *pivots = g_newa(size_t, n);
  int sign = rf_linear_factor(n, matrix, pivots);
  if (sign != 0)
    rf_linear_solve(n, matrix, pivots, vector);
  return sign;
}
