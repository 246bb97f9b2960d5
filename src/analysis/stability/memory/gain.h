/* Private to this folder: how strongly the delayed terms feed back. They make the factor
 * det(I − Σ C_k exp(−iωτ_k)) of the characteristic function, which cannot vanish or wind round 0
 * while the gain of the C_k is below 1. */
#pragma once

#include "analysis/stability/linearisation.h"

typedef struct {
  const RfLinearisation *block;
  double complex *terms; /* the C_k, as [slot − 1][row][column], in room that the caller provides */
  /* Where the delays are small multiples of one, that one and the multiples. Else 0. */
  double measure;
  int multiples[1 + RF_MAX_DELAYS];
} RfLoop;

void rf_loop_init(RfLoop *self, const RfLinearisation *block, double complex *terms);

/* Sets C_k = inverse × diag(shares) × A_k exp(−στ_k). */
void rf_loop_set(RfLoop *self, const double complex *inverse, const double complex *shares,
                 double sigma);

/* A bound on either of the next two that costs little. */
double rf_loop_bound(const RfLoop *self);

/* The largest spectral radius of Σ C_k exp(iθ_k) at any phases θ_k. */
double rf_loop_strongest(const RfLoop *self);

/* That, or for delays with a common measure the most by which a wave grows over the longest. */
double rf_loop_gain(const RfLoop *self);

/* The phase of the factor, counted from where the C_k vanish. The gain must be below 1. */
double rf_loop_phase(const RfLoop *self, double omega);

/* Whether the factor has a zero to the right of the line for which it was set. FALSE if none shows.
 */
gboolean rf_loop_shows_zero(const RfLoop *self);
