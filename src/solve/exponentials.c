/* Each vector lane has its own exponentials. This file is compiled for each set of vector
 * instructions, and gives the same bits with each. */
#include "solve/exponentials.h"

#include "solve/lanes.h"

enum { NODES = RF_MEMORY_NODES };

static inline double total(const Lanes terms) {
  return ((terms[0] + terms[4]) + (terms[2] + terms[6])) +
         ((terms[1] + terms[5]) + (terms[3] + terms[7]));
}

static double recall(const RfExponentials *self, const double *modes, double *sums) {
  Lanes partial[NODES], sizes;
  FOR_LANES(l) {
    sizes[l] = 0;
#pragma GCC unroll 8
    for (int j = 0; j < NODES; j++)
      partial[j][l] = 0;
  }
  for (int k = 0; k < self->count; k += LANES) {
    const double *decay = &self->decay[k], *mode = &modes[k];
    FOR_LANES(l) {
      sizes[l] += fabs(mode[l]);
#pragma GCC unroll 8
      for (int j = 0; j < NODES; j++)
        partial[j][l] += mode[l] * (decay + j * self->stride)[l];
    }
  }
  for (int j = 0; j < NODES; j++)
    sums[j] += total(partial[j]);
  return total(sizes);
}

static void advance(const RfExponentials *self, const double *weights, double fading,
                    const double *restrict rates, double *restrict modes) {
  for (int k = 0; k < self->count; k += LANES) {
    const double *left = &self->decay[(NODES - 1) * self->stride + k], *intake = &self->intake[k];
    const double *weight = &weights[k];
    double *mode = &modes[k];
    FOR_LANES(l) {
      double taken = 0;
#pragma GCC unroll 8
      for (int j = 0; j < NODES; j++)
        taken += rates[j] * (intake + j * self->stride)[l];
      mode[l] = fading * left[l] * mode[l] + weight[l] * taken;
    }
  }
}

const RfExponentialWork EXPONENTIAL_WORK = {recall, advance};
