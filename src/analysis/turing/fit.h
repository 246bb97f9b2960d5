/* The waves that fit a domain with no flux through its boundary: cos(mπx/L) along each side. */
#pragma once

#include "analysis/turing/dispersion.h"

typedef struct {
  int halves[2]; /* the m of each side: how many half waves it holds */
  RfMode mode;
} RfFittingMode;

enum { RF_MOST_FITTING = 100000 };

/* The RfFittingModes but the uniform one that lie in a band, by rising k, and at most the first
 * RF_MOST_FITTING that are met. Of their modes only k is set. An interval has a second length of 0.
 */
GArray *rf_fitting_modes(const RfDispersion *dispersion, const double *lengths);

/* The fastest of them, in full. There must be one. */
RfFittingMode rf_fitting_fastest(const RfDispersion *dispersion, const GArray *modes);
