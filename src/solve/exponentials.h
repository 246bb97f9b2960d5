/* Private to src/solve: the two passes that each fractional step makes over the exponentials that
 * hold a variable's past. */
#pragma once

#include "solve/memory.h"

/* What one step does to a range of exponentials, for the product μ of each one's rate and the step.
 * Both are by [node × stride + exponential]. */
typedef struct {
  double *decay;  /* exp(−μ node) */
  double *intake; /* ∫ exp(−μ (1 − s)) L(s) ds, for each node's Lagrange polynomial L */
  int stride;
  int count; /* a multiple of RF_LANES */
} RfExponentials;

typedef struct {
  /* Adds what is left of the modes at each node to `sums`, and returns the sum of their sizes. */
  double (*recall)(const RfExponentials *self, const double *modes, double *sums);
  /* Takes the modes to the end of the step. They fade, and take in the rates at its nodes. */
  void (*advance)(const RfExponentials *self, const double *weights, double fading,
                  const double *rates, double *modes);
} RfExponentialWork;

extern const RfExponentialWork rf_exponentials_portable, rf_exponentials_avx2,
    rf_exponentials_avx512;
