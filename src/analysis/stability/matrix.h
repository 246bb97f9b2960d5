/* Small dense matrices, row by row. */
#pragma once

#include "base/eigenvalues.h"

/* Inverts in place and returns the determinant, which is 0 if the matrix is singular. Beyond
 * 1e±100 only its phase is right. */
double complex rf_matrix_invert(int n, double complex *matrix);

/* As rf_matrix_eigenvalues(), for a complex matrix. */
gboolean rf_matrix_complex_eigenvalues(int n, double complex *matrix, double complex *eigenvalues);

/* A bound on the spectral radius of |matrix| sizes, where no size is negative. */
double rf_matrix_radius(int n, const double complex *matrix, const double *sizes);

/* Powers of 2 such that the entries sizes[i][j] × factors[j] / factors[i] have rows about as large
 * as their columns, whatever the variables' units were. `sizes` is overwritten. FALSE if all the
 * factors are 1. */
gboolean rf_matrix_balance(int n, double *sizes, double *factors);

/* The sets of variables that act on each other both ways, as bits. Returns their number. */
int rf_matrix_components(int n, const double *sizes, guint64 *members);

/* Orders by falling real part, and then by falling imaginary part. */
int rf_compare_rightmost(gconstpointer first, gconstpointer second);

/* |re| + |im|, which is cheap and never less than the modulus. */
static inline double rf_complex_size(double complex z) {
  return __builtin_fabs(creal(z)) + __builtin_fabs(cimag(z));
}

/* The square of the modulus. */
static inline double rf_complex_norm(double complex z) {
  return creal(z) * creal(z) + cimag(z) * cimag(z);
}

/* The product, without the care for infinite factors that slows C's own. */
static inline double complex rf_complex_times(double complex a, double complex b) {
  return CMPLX(creal(a) * creal(b) - cimag(a) * cimag(b),
               creal(a) * cimag(b) + cimag(a) * creal(b));
}
