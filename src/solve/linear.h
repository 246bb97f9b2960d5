/* Dense real linear systems, through GSL. */
#pragma once

#include "base/vector.h"

/* Factors the row-major matrix in place. Returns the sign of its determinant: 0 if it is singular
 * or not finite. `pivots` has room for n. */
int rf_linear_factor(int n, double *matrix, size_t *pivots);

/* Replaces `vector` by the solution. */
void rf_linear_solve(int n, const double *factors, const size_t *pivots, double *vector);

/* The same pair for systems that are solved at every step. They do without GSL, whose overhead
 * is most of the cost for a few dozen rows. Factors of one pair are of no use to the other. */
int rf_linear_factor_small(int n, double *matrix, size_t *pivots);
void rf_linear_solve_small(int n, const double *factors, const size_t *pivots, double *vector);

/* Factors and solves at once, for a matrix that is needed no more. */
int rf_linear_solve_once(int n, double *matrix, double *vector);
