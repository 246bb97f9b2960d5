/* The eigenvalues of a small real matrix. */
#pragma once

#include <complex.h>
#include <glib.h>

/* glibc defines it for GCC only. */
#ifndef CMPLX
#define CMPLX(real, imaginary) __builtin_complex((double)(real), (double)(imaginary))
#endif

/* The matrix, given row by row, is overwritten. FALSE if they cannot be computed. */
gboolean rf_matrix_eigenvalues(int n, double *matrix, double complex *eigenvalues);
