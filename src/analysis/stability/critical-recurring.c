/* Where the coefficients stay and the delays grow in step, each frequency gives a series of equally
 * spaced crossings, all in the same direction. A walk through them, from a count of the unstable
 * roots at the start, gives the stable intervals. Each first crossing is checked against the
 * characteristic equation, and the walk against further counts.
 *
 * K. L. Cooke and P. van den Driessche, Funkcial. Ekvac. 29 (1986) 77–90. */
#include "analysis/stability/critical-parts.h"
#include "analysis/stability/rounding.h"
#include "analysis/stability/stability.h"

/* Crossings to walk through; and gaps between them to check, of stable and unstable ones each. */
enum { MOST_EVENTS = 4000, MOST_CHECKS = 6 };

/* A crossing must have a root within this share of its ω. A defective one is found no better. */
#define RESIDUAL 1e-7
/* Below this share of |dλ/dτ|, its real part does not tell a direction. */
#define TANGENT 1e-6
/* The present value is not checked within this many turns of a crossing. */
#define CLEAR_TURNS 1e-6
/* A check is left out where the highest frequency has made this many radians over the lag. */
#define LONGEST_CHECK 2000

typedef struct {
  RfBlockResult *result;
  const RfLinearisation *block; /* with the offsets as its delays */
  const RfLags *lags;
  RfFrequencies frequencies;
  int base;
  double origin; /* the parameter's value at the lag 0 */
} Series;

static RfLinearisation *block_at(const Series *self, double value) {
  RfLinearisation *block = rf_linearisation_without(self->block, 0);
  rf_lags_add(self->lags, block, (value - self->origin) * self->lags->rate);
  return block;
}

static double count_at(const Series *self, double value) {
  return self->base +
         rf_frequencies_gain(&self->frequencies, (value - self->origin) * self->lags->rate);
}

static gboolean agrees_at(const Series *self, double value) {
  double lag = (value - self->origin) * self->lags->rate;
  for (guint i = 0; i < self->frequencies.found->len; i++) {
    const RfFrequency *frequency = &g_array_index(self->frequencies.found, RfFrequency, i);
    if (fabs(remainder(rf_frequency_turns(frequency, lag), 1)) < CLEAR_TURNS ||
        frequency->omega * lag > LONGEST_CHECK)
      return TRUE;
  }
  g_autoptr(RfLinearisation) block = block_at(self, value);
  int count = rf_stability_sure_count(block);
  return count < 0 || count == count_at(self, value);
}

/* Adds the first crossing from `low` on. FALSE if the characteristic equation denies it. */
static gboolean add_crossing(Series *self, const RfFrequency *frequency,
                             const RfLinearisation *change, double low) {
  double speed = frequency->omega * self->lags->rate;
  RfCrossing crossing = {self->origin + frequency->phase / speed, frequency->direction,
                         .hopf.omega = frequency->omega, .recurrence = 2 * G_PI / speed,
                         .multiplicity = frequency->multiplicity};
  double turns = (low - crossing.value) / crossing.recurrence;
  g_autoptr(RfLinearisation) lowest = block_at(self, low);
  if (fabs(remainder(turns, 1)) < CLEAR_TURNS && rf_rounding_is_root(lowest, I * frequency->omega))
    crossing.value = low;
  else
    crossing.value += MAX(0, ceil(turns)) * crossing.recurrence;
  g_autoptr(RfLinearisation) block = block_at(self, crossing.value);
  RfNearRoot near = rf_near_root(block, change, frequency->omega, frequency->multiplicity);
  crossing.slope = near.slope;
  if (!(cabs(near.root - I * frequency->omega) < RESIDUAL * frequency->omega ||
        rf_rounding_is_root(block, I * frequency->omega)) ||
      creal(near.slope) * frequency->direction < -TANGENT * cabs(near.slope))
    return FALSE;
  g_array_append_val(self->result->crossings, crossing);
  return TRUE;
}

/* Walks through the crossings and their repeats. FALSE if a count contradicts them. */
static gboolean find_stable_intervals(Series *self, RfInterval range) {
  RfBlockResult *result = self->result;
  guint n = result->crossings->len;
  const RfCrossing *crossings = (const RfCrossing *)(gconstpointer)result->crossings->data;
  g_autofree double *next = g_new0(double, n + 1);
  /* A series to the left has one to the right that recurs faster, and so gains at most one
   * crossing on it. A count beyond that is final. */
  int final = 0, checks[2] = {0};
  for (guint i = 0; i < n; i++) {
    next[i] = crossings[i].value;
    final += crossings[i].direction < 0 ? 2 * crossings[i].multiplicity : 0;
  }
  double from = range.low;
  for (int event = 0; event < MOST_EVENTS; event++) {
    guint earliest = 0;
    for (guint i = 1; i < n; i++)
      earliest = next[i] < next[earliest] ? i : earliest;
    double to = n > 0 ? MIN(next[earliest], range.high) : range.high;
    if (to - from > RF_SAME_VALUE * fabs(from)) {
      double middle = n > 0 ? (from + to) / 2 : from, count = count_at(self, middle);
      if (count < 0 || (n > 0 && checks[count == 0]++ < MOST_CHECKS && !agrees_at(self, middle)))
        return FALSE;
      if (count == 0)
        g_array_append_val(result->stable, ((RfInterval){from, to}));
      if (count > final && event > 0)
        return TRUE;
    }
    if (to == range.high)
      return TRUE;
    from = to;
    next[earliest] += crossings[earliest].recurrence;
  }
  result->known_to = from;
  result->doubt = RF_DOUBT_SEARCH_LIMIT;
  return TRUE;
}

static void judge_constant(RfBlockResult *result, const RfLinearisation *block, RfInterval range) {
  RfVerdict verdict = rf_stability_verdict(block);
  if (verdict == RF_STABLE) {
    g_array_append_val(result->stable, range);
  } else if (verdict == RF_UNDECIDED) {
    g_auto(RfStability) stability = rf_stability_new(block, 1);
    result->known_to = range.low;
    result->doubt = stability.doubt ? stability.doubt : RF_DOUBT_ON_EDGE;
  }
}

void rf_block_search_recurring(RfBlockResult *result, const RfLinearisation *block,
                               const double *slopes, const RfLags *lags, double present,
                               RfInterval range) {
  if (lags->rate == 0) {
    judge_constant(result, block, range);
    return;
  }
  g_autoptr(RfLinearisation) offsets = rf_linearisation_without(block, 0);
  g_autoptr(RfLinearisation) change = rf_linearisation_without(block, 0);
  memset(change->matrices, 0, sizeof(double) * block->n_slots * block->n * block->n);
  memcpy(change->delays, slopes, sizeof(double) * block->n_slots);
  rf_rounding_balance(offsets, NULL);
  double origin = present - rf_lags_take(lags, offsets) / lags->rate;
  /* The lag is not negative within the range, and is 0 at its start but for rounding. */
  origin = range.low - origin <= 8 * DBL_EPSILON * fabs(present) ? range.low : origin;
  Series self = {result, offsets, lags, rf_frequencies_new(offsets, lags), .origin = origin};
  result->unlisted = self.frequencies.hopeless ? RF_DOUBT_NEUTRAL : self.frequencies.doubt;
  /* Delays in a simple ratio can be stable though no others are. */
  if (self.frequencies.hopeless && present > origin && rf_stability_verdict(block) != RF_UNSTABLE)
    result->unlisted = RF_DOUBT_DELAY_RATIO;
  for (guint i = 0; i < self.frequencies.found->len; i++)
    if (!add_crossing(&self, &g_array_index(self.frequencies.found, RfFrequency, i), change,
                      range.low))
      result->unlisted = RF_DOUBT_DISAGREEMENT;
  if (!result->unlisted && !rf_frequencies_base(&self.frequencies, offsets, lags, &self.base))
    result->doubt = self.frequencies.doubt;
  else if (!result->unlisted && !(find_stable_intervals(&self, range) && agrees_at(&self, present)))
    result->unlisted = RF_DOUBT_DISAGREEMENT;
  if (result->unlisted) {
    result->doubt = result->unlisted == RF_DOUBT_NEUTRAL ? RF_DOUBT_NONE : result->unlisted;
    result->listed_to = range.low;
  }
  if (result->doubt && result->doubt != RF_DOUBT_SEARCH_LIMIT) {
    result->known_to = range.low;
    g_array_set_size(result->stable, 0);
  }
  rf_frequencies_clear(&self.frequencies);
}
