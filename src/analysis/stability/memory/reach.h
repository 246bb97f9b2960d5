/* What the search for crossing frequencies needs to know of a block with memory. The block is
 * balanced, and has the offsets as its delays: see lags.h. */
#pragma once

#include "analysis/stability/lags.h"

typedef struct {
  double slowest,
      top;           /* the matrix is as at 0 below the first, and no root lies above the second */
  gboolean hopeless; /* as in RfFrequencies. Then, or with a doubt, `top` is 0. */
  RfDoubt doubt;
} RfMemoryReach;

/* For all lags above 0 together. */
RfMemoryReach rf_memory_reach(const RfLinearisation *block, const RfLags *lags);

/* A frequency at which every derivative has at most this share of the change from 0 that it has at
 * `omega`. The block need not have orders. */
double rf_memory_slower(const RfLinearisation *block, double omega, double share);

/* About the largest entries of Δ′ from iω upwards: n × n. */
void rf_memory_slopes(const RfLinearisation *block, double omega, double *slopes);
