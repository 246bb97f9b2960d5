/* Multiplies vectors by a matrix whose singular values span more than the digits of a number. */
#pragma once

#include <glib.h>

/* `matrix` is n by n, and is overwritten. `vectors` are [component][vector], and end orthonormal.
 * `gains` gets the logarithms of their stretches. FALSE if the matrix does flatten them. */
gboolean rf_graded_multiply(int n, double *matrix, int count, double *vectors, double *gains);
