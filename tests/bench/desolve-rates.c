/* The two problems as compiled right-hand sides, for R to load. */
#include "rates.h"

typedef void Derivatives(int *n, double *t, double *u, double *rates, double *out, int *counts);
typedef void (*LagValue)(double time, int *states, int count, double *values);
LagValue R_GetCCallable(const char *package, const char *name);
Derivatives refuge, fear;

static void read_past(double time, int first, double *past) {
  static LagValue lag_value;
  int states[] = {0, 1};
  if (!lag_value)
    lag_value = R_GetCCallable("deSolve", "lagvalue");
  if (time > 0)
    lag_value(time, states + first, 2 - first, past + first);
}

void refuge(int *n, double *t, double *u, double *rates, double *out, int *counts) {
  double past[] = {0.3, 0.2};
  read_past(*t - REFUGE_DELAY, 0, past);
  refuge_rates(u, past, rates);
}

void fear(int *n, double *t, double *u, double *rates, double *out, int *counts) {
  double past[] = {7, 3};
  read_past(*t - FEAR_DELAY, 1, past);
  fear_rates(u, past, rates);
}
