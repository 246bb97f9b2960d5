/* How far each of several disturbances has been stretched, over the whole of a run. The time is cut
 * into equal bins, each of which keeps the mean of the logarithm of the stretch so far. When they
 * are used up, neighbours are merged. */
#pragma once

#include <glib.h>

enum { RF_MAX_EXPONENTS = 64, RF_TALLY_BINS = 128 };

typedef struct {
  int count;                        /* of disturbances */
  int n_bins;                       /* that are complete */
  double origin, width, time;       /* where the first bin begins, and where the tally stands */
  double stretch[RF_MAX_EXPONENTS]; /* the logarithms at that time */
  double open[RF_MAX_EXPONENTS];    /* their integrals over the bin that is not complete */
  double means[RF_TALLY_BINS][RF_MAX_EXPONENTS];
} RfTally;

void rf_tally_reset(RfTally *self, int count, double time);

/* The logarithms grew evenly by these amounts up to `time`, or at once if no time has passed. */
void rf_tally_add(RfTally *self, double time, const double *gains);
