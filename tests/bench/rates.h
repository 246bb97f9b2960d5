/* The two problems' rates, written out with their values. */
#pragma once

#define REFUGE_DELAY 4.3
#define FEAR_DELAY 0.5

static inline double refuge_response(double prey, double y) {
  double x = 0.9 * prey;
  return 5 * x * y / (1 + 2.1 * x + 1.1 * y + 0.001 * x * y);
}

static inline void refuge_rates(const double *u, const double *past, double *rates) {
  rates[0] = u[0] * (1 - u[0]) - refuge_response(u[0], u[1]);
  rates[1] = refuge_response(past[0], past[1]) - 0.2 * u[1] - 0.01 * u[1] * u[1];
}

static inline void fear_rates(const double *u, const double *past, double *rates) {
  double x = u[0], y = u[1], attack = 0.25 + 0.1 * y;
  rates[0] = 4 * x * (1 - x / 15) * (x - 1) / (1 + 2 * past[1]) - attack * x * y;
  rates[1] = 0.5 * y * (1 - y / (1 + 0.5 * attack * x));
}
