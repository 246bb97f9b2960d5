/* What the benchmarks share. Times are in milliseconds. */
#pragma once

#include "solve/scalar.h"

#include <stdlib.h>

static inline double now(void) {
  return (double)g_get_monotonic_time() / 1000;
}

/* It sorts the times. */
static inline double quantile(double *times, int count, double share) {
  qsort(times, count, sizeof *times, rf_scalar_compare);
  return times[MIN(count - 1, (int)(share * count))];
}
