/* Small complex matrices, row by row, and quick arithmetic on their entries. */
#pragma once

#include "base/eigenvalues.h"

/* Inverts in place and returns the determinant, which is 0 if the matrix is singular. Beyond
 * 1e±100 only its phase is right. */
double complex rf_matrix_invert(int n, double complex *matrix);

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
