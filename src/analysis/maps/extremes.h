/* Two ways in which the run of a map meets the limits of numbers. */
#pragma once

#include "solve/iterator.h"

/* The generation, up to `until`, in which rounding throws the run onto a fixed point; else 0. So
 * the tent map ends, once it has shifted out all the digits of its start. */
gint64 rf_landing_by_rounding(const RfModel *model, const double *values, const double *start,
                              gint64 until);

/* Whether a variable is rising out of a trough, while others are still falling, far deeper. */
gboolean rf_rises_alone(RfIterator *run, int riser);

/* Whether it grows without bound in their absence, within so many generations. They can then only
 * return after a higher peak than any before, and bring about a deeper trough. `peak` is its
 * highest so far, and `spent` gets the generations that were tried. */
gboolean rf_breaks_out(RfIterator *run, const double *values, int riser, double peak, gint64 most,
                       gint64 *spent);
