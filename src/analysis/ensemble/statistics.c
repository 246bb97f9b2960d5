/* Two steps are compared run by run, so that most of the sampling error cancels. What is left of it
 * is estimated from the differences themselves, and only what exceeds that counts as bias. */
#include "analysis/ensemble/parts.h"

#include <gsl/gsl_statistics_double.h>

enum { CHECKED_SHARES = 16 }; /* times at which quantiles and shares extinct are compared */

/* A small quantile has kept its size if it moves by less than this share of itself. */
#define SAME_SIZE 0.05
/* A difference is real beyond so many of its standard errors; there are hundreds of them. */
#define SIGNIFICANT 3.5
/* A bias is harmless below this share of the standard error of the result. */
#define HARMLESS 0.5
/* A variable whose range is below this share of its size is constant but for rounding. */
#define CONSTANT 1e-9
/* A distribution drifts if the share below one of its quantiles changes by more than this. */
#define LEAST_DRIFT 0.02
/* The share at each end that a histogram leaves out. */
#define RAREST 0.002
/* A population's histogram that begins below this share of its top begins at 0. */
#define NEAR_ZERO 0.05
/* Of at least so many runs, a few carry the mean if one has this share of all departures from the
 * median. An exponential distribution gives that in 3 of 1000 such ensembles at most. */
#define MANY_RUNS 100
#define LIONS_SHARE 0.1

void rf_mean_and_sd(const double *values, int count, double *mean, double *sd) {
  double sum = 0, reach = DBL_MIN, squares = 0;
  for (int k = 0; k < count; k++) {
    sum += values[k] - values[0];
    reach = MAX(reach, fabs(values[k] - values[0]));
  }
  *mean = values[0] + sum / count;
  double scale = 1 / reach;
  for (int k = 0; k < count; k++) {
    double deviation = (values[k] - *mean) * scale;
    squares += deviation * deviation;
  }
  *sd = reach * sqrt(squares / (count - 1));
}

double rf_quantile(double *values, gsize count, double share) {
  double position = share * (double)(count - 1);
  gsize index = (gsize)position;
  double below = gsl_stats_select(values, 1, count, index), above = INFINITY;
  for (gsize k = index + 1; k < count; k++)
    above = MIN(above, values[k]);
  return index + 1 < count ? below + (position - (double)index) * (above - below) : below;
}

void rf_share_interval(double share, int runs, double *low, double *high) {
  double weight = RF_NORMAL_975 * RF_NORMAL_975 / runs,
         middle = (share + weight / 2) / (1 + weight);
  double reach = sqrt(weight * (share * (1 - share) + weight / 4)) / (1 + weight);
  *low = share > 0 ? middle - reach : 0;
  *high = share < 1 ? middle + reach : 1;
}

/* Whether the mean of the differences exceeds what is allowed by more than chance explains. */
static gboolean exceeds(const double *differences, int count, double allowed) {
  double mean = 0, sd = 0;
  rf_mean_and_sd(differences, count, &mean, &sd);
  return fabs(mean) > allowed + SIGNIFICANT * sd / sqrt(count);
}

static double range_of(const RfRuns *runs, int state) {
  double low = INFINITY, high = -INFINITY;
  for (int row = 0; row < runs->rows; row++) {
    double mean = 0, sd = 0;
    rf_mean_and_sd(rf_runs_at(runs, row, state), runs->runs, &mean, &sd);
    low = MIN(low, mean - sd);
    high = MAX(high, mean + sd);
  }
  return MAX(high - low, CONSTANT * fabs(high) + DBL_MIN);
}

/* At each time, and on average over the times, which still tells where runs part as in chaos. */
static gboolean moments_agree(const RfRuns *coarse, const RfRuns *fine, int state, double tolerance,
                              double *change) {
  int count = fine->runs;
  g_autofree double *shift = g_new0(double, (gsize)4 * count);
  double *stretch = shift + count, *mean_shift = stretch + count,
         *mean_stretch = mean_shift + count;
  double range = range_of(fine, state), mean_allowed = 0;
  gboolean agree = TRUE;
  for (int row = 0; row < fine->rows; row++) {
    const double *a = rf_runs_at(coarse, row, state), *b = rf_runs_at(fine, row, state);
    double means[2], sds[2];
    rf_mean_and_sd(a, count, &means[0], &sds[0]);
    rf_mean_and_sd(b, count, &means[1], &sds[1]);
    double allowed = MAX(HARMLESS * sds[1] / sqrt(count), tolerance * range);
    for (int k = 0; k < count; k++) {
      double p = a[k] - means[0], q = b[k] - means[1];
      shift[k] = b[k] - a[k];
      stretch[k] = (q - p) * ((q + p) / (sds[0] + sds[1] + DBL_MIN));
      mean_shift[k] += shift[k] / fine->rows;
      mean_stretch[k] += stretch[k] / fine->rows;
    }
    agree &= !exceeds(shift, count, allowed) && !exceeds(stretch, count, allowed);
    mean_allowed += allowed / fine->rows;
    *change = fmax(*change, fmax(fabs(means[1] - means[0]), fabs(sds[1] - sds[0])) / range);
  }
  return agree && !exceeds(mean_shift, count, mean_allowed) &&
         !exceeds(mean_stretch, count, mean_allowed);
}

/* Whether the shares at or below a level differ by no more than the sampling error allows. */
static gboolean shares_agree(const double *coarse, const double *fine, int count, double level) {
  g_autofree double *differences = g_new(double, count);
  int below = 0;
  for (int k = 0; k < count; k++) {
    below += fine[k] <= level;
    differences[k] = (fine[k] <= level) - (coarse[k] <= level);
  }
  double share = (double)below / count;
  return !exceeds(differences, count, HARMLESS * sqrt(share * (1 - share) / count));
}

static gboolean extinctions_agree(const RfRuns *coarse, const RfRuns *fine, int state) {
  gsize first = (gsize)state * fine->runs;
  gboolean agree = TRUE;
  for (int k = 1; k <= CHECKED_SHARES && agree; k++)
    agree = shares_agree(coarse->fell_at + first, fine->fell_at + first, fine->runs,
                         fine->until * k / CHECKED_SHARES);
  return agree;
}

static double quantile_of(const double *values, int count, double share) {
  g_autofree double *copy = g_memdup2(values, count * sizeof *values);
  return rf_quantile(copy, count, share);
}

/* A quantile of a positive variable can be far below its range, and must still have its size. */
static gboolean quantiles_agree(const RfRuns *coarse, const RfRuns *fine, int state,
                                double tolerance) {
  static const double shares[] = {0.05, 0.5, 0.95};
  int count = fine->runs;
  double range = range_of(fine, state);
  for (int row = fine->rows - 1; row > 0; row -= 1 + fine->rows / CHECKED_SHARES) {
    const double *a = rf_runs_at(coarse, row, state), *b = rf_runs_at(fine, row, state);
    double least = gsl_stats_min(b, 1, count);
    gboolean spread_out = least >= 0 && gsl_stats_max(b, 1, count) > 2 * least;
    for (gsize k = 0; k < G_N_ELEMENTS(shares); k++) {
      double level = quantile_of(b, count, shares[k]);
      double allowed = MIN(tolerance * range, spread_out ? SAME_SIZE * level : INFINITY);
      if (!shares_agree(a, b, count, level) &&
          fabs(quantile_of(a, count, shares[k]) - level) > allowed)
        return FALSE;
    }
  }
  return TRUE;
}

gboolean rf_runs_agree(const RfRuns *coarse, const RfRuns *fine, double tolerance, double *change) {
  gboolean agree = TRUE;
  *change = 0;
  for (int i = 0; i < fine->n_states; i++)
    agree &= moments_agree(coarse, fine, i, tolerance, change) &&
             extinctions_agree(coarse, fine, i) && quantiles_agree(coarse, fine, i, tolerance);
  return agree;
}

void rf_overview_fill(RfOverview *self, const RfRuns *runs, int state) {
  int first = runs->rows / 2, count = runs->runs;
  g_autofree double *averages = g_new0(double, count);
  for (int row = first; row < runs->rows; row++)
    for (int k = 0; k < count; k++)
      averages[k] += rf_runs_at(runs, row, state)[k] / (runs->rows - first);
  rf_mean_and_sd(averages, count, &self->average, &self->error);
  self->error /= sqrt(count);
  const double *ends = rf_runs_at(runs, runs->rows - 1, state);
  double median = quantile_of(ends, count, 0.5), sum = 0, largest = 0;
  for (int k = 0; k < count; k++) {
    sum += fabs(ends[k] - median);
    largest = MAX(largest, fabs(ends[k] - median));
  }
  self->lopsided = count >= MANY_RUNS && largest > LIONS_SHARE * sum && largest > fabs(median);
}

/* Compares the time that each run spends below a level in the middle fifth and in the last. */
static gboolean drifts_past(const RfRuns *runs, int state, double level) {
  int span = MAX(1, runs->rows / 5), middle = (runs->rows - span) / 2, last = runs->rows - span;
  g_autofree double *differences = g_new0(double, runs->runs);
  for (int row = 0; row < span; row++) {
    const double *early = rf_runs_at(runs, middle + row, state),
                 *late = rf_runs_at(runs, last + row, state);
    for (int k = 0; k < runs->runs; k++)
      differences[k] += ((late[k] <= level) - (early[k] <= level)) / (double)span;
  }
  return exceeds(differences, runs->runs, 0) &&
         fabs(gsl_stats_mean(differences, 1, runs->runs)) > LEAST_DRIFT;
}

void rf_histogram_fill(RfHistogram *self, const RfRuns *runs, int state, gboolean population) {
  int first = runs->rows / 2;
  gsize count = (gsize)(runs->rows - first) * runs->runs;
  g_autofree double *pool = g_new(double, count);
  for (int row = first; row < runs->rows; row++)
    memcpy(pool + (gsize)(row - first) * runs->runs, rf_runs_at(runs, row, state),
           runs->runs * sizeof *pool);
  self->low = rf_quantile(pool, count, RAREST);
  self->high = rf_quantile(pool, count, 1 - RAREST);
  if (population && self->low < NEAR_ZERO * self->high)
    self->low = 0;
  double width = (self->high - self->low) / RF_HISTOGRAM_BINS;
  gboolean varies = self->high - self->low > CONSTANT * fabs(self->high) && width > DBL_MIN;
  gsize ties = 0;
  for (gsize k = 0; k < count; k++)
    ties += pool[k] == self->high;
  /* More than one run can fill, which might merely have come to rest there. */
  gboolean sticks = varies && ties > (gsize)(runs->rows - first) && ties > 1;
  self->at_top = sticks ? (double)ties / (double)count : 0;
  for (gsize k = 0; k < count; k++) {
    double bin = (pool[k] - self->low) / width;
    if (population && pool[k] == 0)
      self->absent += 1;
    else if (varies && bin >= 0 && (sticks ? pool[k] < self->high : pool[k] <= self->high))
      self->density[MIN((int)bin, RF_HISTOGRAM_BINS - 1)] += 1 / (width * (double)count);
  }
  self->absent /= (double)count;
  static const double shares[] = {0.1, 0.5, 0.9};
  for (gsize i = 0; i < G_N_ELEMENTS(shares) && varies; i++)
    self->drifts |= drifts_past(runs, state, rf_quantile(pool, count, shares[i]));
}
