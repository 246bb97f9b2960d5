/* The first eighth of the run is left out, or more if a transient shows there. The rest is cut into
 * some 30 batches, and the change in the mean stretch from each to the next is one estimate of the
 * exponent. Means are used, not the values at the batches' ends, so that the ups and downs within a
 * cycle cancel. The exponent is the mean of the estimates, and its error comes from their scatter:
 * the method of batch means. To that comes an allowance for what has not converged.
 *
 * In regular motion a mean whose weight tapers smoothly converges far faster. Its error is taken as
 * the furthest that the same mean over a quarter of the time strays from it. */
#include "analysis/lyapunov/average.h"

#include <math.h>

enum { FEWEST_BATCHES = 16, MOST_BATCHES = 40, PARTS = 7 };

/* Standard errors in an error: Student's t for 96% of cases at 30 batches. */
#define COVERAGE 2.2
/* Neighbouring estimates share a batch. In a random walk that gives them a correlation of 1/4, and
 * their mean so many times the variance of that of independent ones. Ups and downs that cancel
 * lower that, which is believed only beyond the margin. */
#define OVERLAP 1.5
#define OVERLAP_MARGIN 0.4
/* A disturbance that grows as t^p, as between neutral cycles, seems to have the rate p/t. That is
 * read from how it falls, with this margin, and for no higher power than the second number. */
#define POWER_MARGIN 1.5
#define HIGHEST_POWER 2.5
/* In e-folds over the mean: such growth is no power. */
#define NO_POWER 20.0
/* The halves differ by a trend if they do so by this many of their own standard errors. */
#define TREND 4.0
/* A later start, or the taper, is taken if it lowers an error by this factor, which chance does
 * not. */
#define CLEARLY_BETTER 4.0
/* Of the mean: growth below this in the last eighth is fading. */
#define FADING 0.25
/* In e-folds: more growth than a passage by a saddle gives, which the digits of a number limit.
 * Such a burst ends when it has the second share of its growth, and its rate is taken up to the
 * third. */
#define BURST 40.0
#define MOST_OF_BURST 0.97
#define CLEAR_OF_END 0.8

static double mean_of(const double *values, int count) {
  double sum = 0;
  for (int k = 0; k < count; k++)
    sum += values[k];
  return sum / count;
}

static double squares_of(const double *values, int count) {
  double mean = mean_of(values, count), sum = 0;
  for (int k = 0; k < count; k++)
    sum += (values[k] - mean) * (values[k] - mean);
  return sum;
}

/* For a rate that falls by so much from the first half of the mean to the second. */
static double allow_for_power(const RfAverage *self, const RfTally *tally, double fall) {
  double middle = (self->from + self->to) / 2; /* the power may date from the start of the run */
  return MIN(POWER_MARGIN * fall * middle / ((self->to - self->from) / 2),
             HIGHEST_POWER / (middle - tally->origin));
}

static void take_batches(RfAverage *self, const RfTally *tally, int j, const double *rates,
                         int count) {
  int half = count / 2;
  double fall = fabs(mean_of(rates, half) - mean_of(rates + half, count - half));
  double within = squares_of(rates, half) + squares_of(rates + half, count - half);
  double mean = mean_of(rates, count), squares = squares_of(rates, count), products = 0;
  for (int k = 1; k < count; k++)
    products += (rates[k - 1] - mean) * (rates[k] - mean);
  double seen = MAX(0, squares + 2 * products);
  double variance = MAX(seen, MIN(OVERLAP * squares, seen + OVERLAP_MARGIN * squares));
  double spread = sqrt(variance / ((count - 1.5) * count));
  gboolean trend = fall > TREND * 2 * sqrt(OVERLAP * within / ((count - 3) * count));
  self->means[j] = mean;
  double power = mean * (self->to - self->from) > NO_POWER ? 0 : allow_for_power(self, tally, fall);
  self->errors[j] = COVERAGE * spread + MAX(trend ? fall : 0, power);
}

/* The rate over some bins, with a weight that rises from 0 and falls back smoothly. */
static double tapered_rate(const RfTally *tally, int j, int first, int bins) {
  double sum = 0, weights = 0;
  for (int k = 1; k < bins; k++) {
    double x = (double)k / bins, root = x * (1 - x), weight = root * root * root;
    sum += weight * (tally->means[first + k][j] - tally->means[first + k - 1][j]);
    weights += weight;
  }
  return sum / weights / tally->width;
}

static void take_taper(RfAverage *self, const RfTally *tally, int j, int first) {
  int bins = tally->n_bins - first, half = bins / 2, quarter = bins / 4;
  double mean = tapered_rate(tally, j, first, bins), error = 0;
  double fall = fabs(tapered_rate(tally, j, first, half) -
                     tapered_rate(tally, j, tally->n_bins - half, half));
  for (int part = 0; part < PARTS; part++) {
    int from = first + part * (bins - quarter) / (PARTS - 1);
    error = MAX(error, fabs(tapered_rate(tally, j, from, quarter) - mean));
  }
  error += allow_for_power(self, tally, fall);
  if (CLEARLY_BETTER * error < self->errors[j]) {
    self->means[j] = mean;
    self->errors[j] = error;
  }
}

static gboolean average_last(const RfTally *tally, int bins, RfAverage *self) {
  if (bins < FEWEST_BATCHES)
    return FALSE;
  int size = 1 + (bins - 1) / MOST_BATCHES, batches = bins / size, count = batches - 1;
  int first = tally->n_bins - batches * size, tail = (count + 7) / 8;
  *self = (RfAverage){tally->count, tally->origin + first * tally->width,
                      tally->origin + tally->n_bins * tally->width};
  for (int j = 0; j < tally->count; j++) {
    double rates[MOST_BATCHES] = {0};
    for (int k = 0; k < count; k++)
      for (int bin = first + k * size; bin < first + (k + 1) * size; bin++)
        rates[k] +=
            (tally->means[bin + size][j] - tally->means[bin][j]) / size / size / tally->width;
    take_batches(self, tally, j, rates, count);
    take_taper(self, tally, j, first);
    if (j == 0)
      self->fading = mean_of(rates + count - tail, tail) < FADING * self->means[0];
  }
  return TRUE;
}

static int first_beyond(const RfTally *tally, double growth) {
  int bin = 1;
  while (tally->means[bin][0] - tally->means[0][0] < growth)
    bin++;
  return bin;
}

gboolean rf_average_burst(const RfTally *tally, double until, double *rate, double *end) {
  double growth = 0;
  for (int bin = 1;
       tally->count > 0 && bin < tally->n_bins && tally->origin + bin * tally->width <= until;
       bin++)
    growth = MAX(growth, tally->means[bin][0] - tally->means[0][0]);
  if (growth < BURST)
    return FALSE;
  int clear = first_beyond(tally, CLEAR_OF_END * growth),
      last = first_beyond(tally, MOST_OF_BURST * growth);
  clear -= clear == last && clear > 1;
  *rate = (tally->means[clear][0] - tally->means[0][0]) / (clear * tally->width);
  *end = tally->origin + (last + 0.5) * tally->width;
  return TRUE;
}

gboolean rf_average_of(const RfTally *tally, RfAverage *average) {
  if (tally->count == 0 || !average_last(tally, tally->n_bins - tally->n_bins / 8, average))
    return FALSE;
  for (int part = 2; part <= 4; part *= 2) {
    RfAverage later;
    gboolean better = FALSE;
    if (!average_last(tally, tally->n_bins / part, &later))
      break;
    /* While the chaos lasts, only the first exponent can show that something has changed. */
    for (int j = 0; j < (later.means[0] > later.errors[0] ? 1 : tally->count); j++)
      better |= CLEARLY_BETTER * later.errors[j] < average->errors[j];
    later.late = TRUE;
    later.recent = part > 2;
    if (better)
      *average = later;
  }
  return TRUE;
}
