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

int rf_linear_solve_once(int n, double *matrix, double *vector) {
  size_t *pivots = g_newa(size_t, n);
  int sign = rf_linear_factor(n, matrix, pivots);
  if (sign != 0)
    rf_linear_solve(n, matrix, pivots, vector);
  return sign;
}
