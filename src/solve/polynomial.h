/* Polynomials on a step, by their coefficients in rising powers of the fraction of the step. */
#pragma once

static inline double rf_polynomial_value(const double *coefficients, int count, double x) {
  double sum = coefficients[count - 1];
  for (int k = count - 2; k >= 0; k--)
    sum = sum * x + coefficients[k];
  return sum;
}

/* The same for degree 5, with a shorter chain of operations, and coefficients `stride` apart. */
static inline double rf_quintic_value(const double *c, int stride, double x) {
  double square = x * x;
  return c[0] + (x * c[stride] + square * ((c[2 * stride] + x * c[3 * stride]) +
                                           square * (c[4 * stride] + x * c[5 * stride])));
}

static inline double rf_polynomial_slope(const double *coefficients, int count, double x) {
  double sum = 0;
  for (int k = count - 1; k >= 1; k--)
    sum = sum * x + k * coefficients[k];
  return sum;
}

/* Replaces values at rising nodes by the coefficients of the polynomial through them.
 * Å. Björck and V. Pereyra, Math. Comp. 24 (1970) 893–903. */
static inline void rf_polynomial_through(const double *nodes, double *values, int count) {
#pragma GCC unroll 8
  for (int k = 1; k < count; k++)
#pragma GCC unroll 8
    for (int i = count - 1; i >= k; i--)
      values[i] = (values[i] - values[i - 1]) / (nodes[i] - nodes[i - k]);
#pragma GCC unroll 8
  for (int k = count - 2; k >= 0; k--)
#pragma GCC unroll 8
    for (int i = k; i < count - 1; i++)
      values[i] -= nodes[k] * values[i + 1];
}

/* The polynomial that is 1 at nodes[index] and 0 at the other nodes. */
static inline double rf_polynomial_lagrange(const double *nodes, int count, int index, double x) {
  double above = 1, below = 1;
  for (int k = 0; k < count; k++) {
    if (k != index) {
      above *= x - nodes[k];
      below *= nodes[index] - nodes[k];
    }
  }
  return above / below;
}
