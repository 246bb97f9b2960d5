/* Private to src/solve: the past of a fractional equation, at a cost per step that does not grow.
 *
 * The kernel t^(β−1) / Γ(β) is a sum of exponentials, from the trapezoidal rule on its Laplace
 * integral, so the whole past is held in one number for each exponential and variable.
 * G. Beylkin and L. Monzón, Appl. Comput. Harmon. Anal. 28 (2010) 131–149.
 *
 * Most step lengths are rungs of the same geometric ladder as the exponentials' rates. The product
 * of the two is then a rung too, and one table serves all those steps. */
#pragma once

#include "model/kinds/memory.h"

enum { RF_MEMORY_NODES = 8 };
#define RF_RUNG 0.3 /* the logarithm of the ratio between rungs */

/* The Gauss–Lobatto points in [0, 1]. */
static const double rf_memory_nodes[RF_MEMORY_NODES] = {0,
                                                        0.0641299257451967,
                                                        0.20414990928342885,
                                                        0.39535039104876057,
                                                        0.6046496089512394,
                                                        0.7958500907165711,
                                                        0.9358700742548033,
                                                        1};

typedef struct RfMemory RfMemory;

static inline double rf_rung_length(int rung) {
  return exp(RF_RUNG * rung);
}

/* The highest rung that is no longer. */
int rf_rung_below(double length);

/* For steps from the length `shortest` up, in a run that ends at `until`. */
RfMemory *rf_memory_new(int n, const double *start, RfArguments ghf, double shortest, double until,
                        double tolerance);
void rf_memory_free(RfMemory *self);

/* Sets the length of the next step. One that is not a rung takes longer. */
void rf_memory_choose_step(RfMemory *self, double length);

/* A variable's start plus the integral over its past, at each node of that step, before the
 * weight's decay within it. Returns the sum of the terms' magnitudes. */
double rf_memory_recall(const RfMemory *self, int state, double *sums);

/* Adds that step, from the rates at its nodes times the weight's growth since its start. They are
 * by [state][node]. */
void rf_memory_advance(RfMemory *self, double (*weighted_rates)[RF_MEMORY_NODES]);

/* Sets a variable's past to zero. */
void rf_memory_erase(RfMemory *self, int state);

/* The kernel within a step of length 1: adds to [j][i] the j-th Lagrange polynomial's integral up
 * to node i. */
void rf_memory_integrate_kernel(double beta, double (*kernel)[RF_MEMORY_NODES]);
