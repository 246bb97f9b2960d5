#include "base/eigenvalues.h"

#include <gsl/gsl_eigen.h>
#include <math.h>

/* The smaller of two real ones comes from the determinant, and so keeps its digits. */
static void solve_pair(const double *matrix, double complex *eigenvalues) {
  double mean = (matrix[0] + matrix[3]) / 2, half_gap = (matrix[0] - matrix[3]) / 2;
  double discriminant = half_gap * half_gap + matrix[1] * matrix[2];
  if (discriminant < 0) {
    eigenvalues[0] = CMPLX(mean, sqrt(-discriminant));
    eigenvalues[1] = conj(eigenvalues[0]);
    return;
  }
  double larger = mean + copysign(sqrt(discriminant), mean);
  double smaller = larger == 0 ? 0 : (matrix[0] * matrix[3] - matrix[1] * matrix[2]) / larger;
  eigenvalues[0] = larger;
  eigenvalues[1] = copysign(MIN(fabs(smaller), fabs(larger)), smaller);
}

gboolean rf_matrix_eigenvalues(int n, double *matrix, double complex *eigenvalues) {
  for (int i = 0; i < n * n; i++)
    if (!(fabs(matrix[i]) < 1e140)) /* GSL squares them */
      return FALSE;
  if (n == 1)
    eigenvalues[0] = matrix[0];
  else if (n == 2)
    solve_pair(matrix, eigenvalues);
  if (n <= 2)
    return TRUE;
  gsl_matrix_view view = gsl_matrix_view_array(matrix, n, n);
  gsl_vector_complex_view values = gsl_vector_complex_view_array((double *)eigenvalues, n);
  gsl_eigen_nonsymm_workspace *workspace = gsl_eigen_nonsymm_alloc(n);
  gsl_eigen_nonsymm_params(FALSE, TRUE, workspace);
  int status = gsl_eigen_nonsymm(&view.matrix, &values.vector, workspace);
  gsl_eigen_nonsymm_free(workspace);
  return status == GSL_SUCCESS;
}
