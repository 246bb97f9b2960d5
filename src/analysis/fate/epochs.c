/* An epoch is the later half of the run so far. Comparing one with the one before shows what still
 * changes, on any time scale and without keeping the steps. */
#include "analysis/fate/epochs.h"

#include "solve/polynomial.h"

/* A fading variable keeps less than this share of its size from one epoch to the next. A power of
 * the time does so if its exponent is below −0.15. */
#define FADING 0.9

#define NOTHING ((RfInterval){INFINITY, -INFINITY})

void rf_epochs_init(RfEpochs *self, int n, const double *start, double first, double horizon) {
  self->n = n;
  self->count = 0;
  self->steps_read = 0;
  self->next = (RfInterval){0, ldexp(horizon, (int)MIN(0, ceil(log2(first) - log2(horizon))))};
  for (int i = 0; i < n; i++) {
    self->peaks[i] = fabs(start[i]);
    self->open[i][0] = rf_interval_point(start[i]);
    self->open[i][1] = NOTHING;
    self->last[i] = (RfSpan){self->open[i][0], -INFINITY};
  }
}

static inline void include(RfInterval *range, double value) {
  *range = (RfInterval){MIN(range->low, value), MAX(range->high, value)};
}

static RfSpan open_span(const RfEpochs *self, int state) {
  RfInterval range = self->open[state][0], logarithms = self->open[state][1];
  double level = range.low <= range.high ? log(rf_interval_magnitude(range)) : -INFINITY;
  if (logarithms.low <= logarithms.high) {
    include(&range, exp(logarithms.low));
    include(&range, exp(logarithms.high));
  }
  return (RfSpan){range, MAX(level, logarithms.high)};
}

/* The state on the boundary belongs to both epochs. */
static void close_epoch(RfEpochs *self, const RfTrajectory *trajectory, const RfSegment *segment) {
  double fraction = MIN(1, (self->next.high - segment->start) / segment->length);
  for (int i = 0; i < self->n; i++) {
    gboolean logarithmic = rf_has_bit(segment->logarithmic, i);
    double edge = logarithmic ? rf_trajectory_logarithm(trajectory, segment, i, fraction)
                              : rf_trajectory_value(trajectory, segment, i, fraction);
    include(&self->open[i][logarithmic], edge);
    self->before[i] = self->last[i];
    self->last[i] = open_span(self, i);
    self->peaks[i] = MAX(self->peaks[i], rf_interval_magnitude(self->last[i].range));
    self->open[i][logarithmic] = rf_interval_point(edge);
    self->open[i][!logarithmic] = NOTHING;
  }
  self->times = self->next;
  self->next = (RfInterval){self->times.high, 2 * self->times.high};
  self->count++;
}

gboolean rf_epochs_advance(RfEpochs *self, const RfTrajectory *trajectory) {
  guint kept = trajectory->segments->len;
  guint k = kept - (guint)MIN(kept, trajectory->n_steps - self->steps_read);
  for (; k < kept && rf_trajectory_segment(trajectory, k)->start < self->next.high; k++) {
    const RfSegment *segment = rf_trajectory_segment(trajectory, k);
    for (int i = 0; i < self->n; i++)
      include(&self->open[i][rf_has_bit(segment->logarithmic, i)],
              segment->coefficients[i * trajectory->n_coefficients]);
    /* What comes just before a jump is the start of no segment. */
    for (int i = 0; trajectory->jump_list && i < self->n; i++)
      if (segment->start + segment->length < self->next.high)
        include(&self->open[i][rf_has_bit(segment->logarithmic, i)],
                rf_polynomial_value(&segment->coefficients[i * trajectory->n_coefficients],
                                    trajectory->n_coefficients, 1));
  }
  self->steps_read = trajectory->n_steps - (kept - k);
  if (k == 0 || trajectory->end < self->next.high)
    return FALSE;
  close_epoch(self, trajectory, rf_trajectory_segment(trajectory, k - 1));
  return TRUE;
}

gboolean rf_epochs_is_noise(const RfEpochs *self, const RfTrajectory *trajectory, int state,
                            double size) {
  const RfSegment *last = rf_trajectory_segment(trajectory, trajectory->segments->len - 1);
  double share = rf_model_is_population(trajectory->model, state) ? RF_NOISE_OF_POPULATION
                                                                  : RF_NOISE_OF_OTHERS;
  return !rf_has_bit(last->logarithmic, state) && size <= share * self->peaks[state];
}

gboolean rf_epochs_is_fading(const RfEpochs *self, const RfTrajectory *trajectory, int state,
                             double size) {
  double largest = rf_interval_magnitude(self->last[state].range);
  return rf_epochs_is_noise(self, trajectory, state, largest) ||
         (largest <= size && self->last[state].level <= self->before[state].level + log(FADING));
}
