/* Small dense matrices, row by row. */
#pragma once

#include "base/complex-matrix.h"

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
