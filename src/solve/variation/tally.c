#include "solve/variation/tally.h"

void rf_tally_reset(RfTally *self, int count, double time) {
  self->count = count;
  self->n_bins = 0;
  self->origin = self->time = time;
  self->width = 0;
  for (int j = 0; j < count; j++)
    self->stretch[j] = self->open[j] = 0;
}

static void close_bin(RfTally *self) {
  for (int j = 0; j < self->count; j++) {
    self->means[self->n_bins][j] = self->open[j] / self->width;
    self->open[j] = 0;
  }
  if (++self->n_bins < RF_TALLY_BINS)
    return;
  self->n_bins /= 2;
  self->width *= 2;
  for (int bin = 0; bin < self->n_bins; bin++)
    for (int j = 0; j < self->count; j++)
      self->means[bin][j] = (self->means[2 * bin][j] + self->means[2 * bin + 1][j]) / 2;
}

void rf_tally_add(RfTally *self, double time, const double *gains) {
  double length = time - self->time;
  if (!(length > 0)) {
    for (int j = 0; j < self->count; j++)
      self->stretch[j] += gains[j];
    return;
  }
  self->width = self->width > 0 ? self->width : length;
  while (self->time < time) {
    double edge = self->origin + (self->n_bins + 1) * self->width;
    double part = MIN(time, edge) - self->time, share = part / length;
    for (int j = 0; j < self->count; j++) {
      self->open[j] += part * (self->stretch[j] + share * gains[j] / 2);
      self->stretch[j] += share * gains[j];
    }
    self->time = MIN(time, edge);
    if (time >= edge)
      close_bin(self);
  }
}
