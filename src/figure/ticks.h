/* Round numbers for an axis: its limits and its ticks. */
#pragma once

#include "figure/figure.h"
#include "figure/markup.h"

enum { RF_MOST_TICKS = 16, RF_MOST_MINOR_TICKS = 96 };

typedef struct {
  int count, n_minor;
  double values[RF_MOST_TICKS];
  RfMarkup labels[RF_MOST_TICKS];
  double minor[RF_MOST_MINOR_TICKS];
} RfTicks;

/* At most `most` labelled ticks. */
void rf_ticks_choose(RfTicks *self, RfScale scale, int most);

/* A usable scale that covers the data, widened to round numbers. Data with low > high is empty. */
RfScale rf_scale_round(RfScale data);

/* Widened at each end by a share of its length. */
RfScale rf_scale_pad(RfScale scale, double share);
