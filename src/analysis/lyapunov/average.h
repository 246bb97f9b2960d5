/* Private to src/analysis/lyapunov: from a tally to exponents with their errors. */
#pragma once

#include "solve/variation/tally.h"

/* In the tally's order. */
typedef struct {
  int count;
  double from, to;
  double means[RF_MAX_EXPONENTS], errors[RF_MAX_EXPONENTS];
  gboolean late;   /* a transient took more than the first eighth */
  gboolean recent; /* the run changed its ways in its second half, and only what followed counts */
  gboolean fading; /* at the very end the first vector grew far more slowly than its mean */
} RfAverage;

/* Whether the first vector grew as in chaos for a while before `until`: if so, how fast, and up to
 * which time. */
gboolean rf_average_burst(const RfTally *tally, double until, double *rate, double *end);

/* FALSE if the tally is too short. */
gboolean rf_average_of(const RfTally *tally, RfAverage *average);
