/* Private to src/solve/space: small linear systems, one in each lane. */
#pragma once

#include "solve/lanes.h"

#define LANES_AT(pointer) ((Lanes *)(gpointer)(pointer))

/* Gauss's elimination in each lane. It does not pivot, which keeps an absent species at exactly 0:
 * the matrices tend to the identity with the step, and a step that fails is shortened. */
static inline void solve_lanes(int n, Lanes *matrix, Lanes *vector) {
  for (int k = 0; k < n; k++) {
    FOR_LANES(l)
      matrix[k * n + k][l] = 1 / matrix[k * n + k][l];
    for (int i = k + 1; i < n; i++) {
      Lanes factor;
      FOR_LANES(l) {
        factor[l] = matrix[i * n + k][l] * matrix[k * n + k][l];
        vector[i][l] -= factor[l] * vector[k][l];
      }
      for (int j = k + 1; j < n; j++)
        FOR_LANES(l)
          matrix[i * n + j][l] -= factor[l] * matrix[k * n + j][l];
    }
  }
  for (int k = n; k-- > 0;) {
    for (int j = k + 1; j < n; j++)
      FOR_LANES(l)
        vector[k][l] -= matrix[k * n + j][l] * vector[j][l];
    FOR_LANES(l)
      vector[k][l] *= matrix[k * n + k][l];
  }
}
