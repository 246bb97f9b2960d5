/* The samples are the passes through a section in time. If they repeat after k, the run is locked
 * to the forcing, as its k-th subharmonic.
 *
 * Along a quasi-periodic run, an average under a smooth bump converges faster than any power of its
 * length; in chaos it converges as the square root, and in a transient it drifts. So the run is
 * quasi-periodic if three stretches give the same such averages, and yet the samples do not repeat.
 * Close to a resonance the averages need longer than the run. It is then enough that its range
 * stays the same, and that it nearly repeats after lags with no common divisor, as no cycle and no
 * chaos does.
 *
 * S. Das, Y. Saiki, E. Sander and J. A. Yorke, Nonlinearity 30 (2017) 4111–4140. */
#include "analysis/fate/strobe.h"

#include "analysis/fate/passes.h"
#include "model/jumps.h"

enum { FEWEST_QUASIPERIODIC = 2 * RF_MOST_TURNS + 1 }; /* samples, to rule out each subharmonic */

/* Means agree within this share of the standard deviation, and variances of themselves. Late in
 * a run the second will do, times the share of their range that the narrowest band of samples
 * has: chaos in such a band would make them differ a hundred times as much. */
#define SAME_AVERAGE 2e-5
#define SAME_AVERAGE_LATE 1e-3
/* Samples that stay within this share of their range of repeating may be closing in on a cycle. */
#define NEARLY_LOCKED 0.02
/* Shares of their range: within the first, all samples nearly repeat; beyond the second some are
 * far apart; and by less than the third, the range of the later half differs from that of the
 * whole. */
#define NEAR_RETURN 0.05
#define FAR_APART 0.5
#define SAME_RANGE 2e-3
/* A variable counts if its samples spread over so many times the solver's error. */
#define LEAST_SPREAD 100
/* A run that repeats to this share of its swing may soon do so fully. */
#define NEARLY_FREE 1e-3
/* A period within this many precisions of a multiple of the forcing's is that of a locked cycle. */
#define LOCKED_TIMING 10
/* A step that begins within this share of a sample's time begins at it, but for rounding. */
#define SAME_TIME 1e-13

/* Where a jump falls on a sample, the step after it is read. */
static RfPasses collect(const RfWindow *window, RfForcing forcing) {
  const RfTrajectory *trajectory = window->trajectory;
  RfPasses passes = rf_passes_new(window);
  guint index = window->first;
  double from = MAX(rf_trajectory_segment(trajectory, index)->start, forcing.onset);
  /* A run at rest can take one step for countless periods. */
  double last = ceil((trajectory->end * (1 - SAME_TIME) - forcing.phase) / forcing.period) - 1;
  double periods = last - ceil((from - forcing.phase) / forcing.period);
  for (int back = (int)CLAMP(periods, -1, trajectory->segments->len); back >= 0; back--) {
    double time = forcing.phase + (last - back) * forcing.period;
    index = rf_trajectory_locate(trajectory, time * (1 + SAME_TIME), index);
    const RfSegment *segment = rf_trajectory_segment(trajectory, index);
    rf_passes_add(&passes, index, CLAMP((time - segment->start) / segment->length, 0, 1));
  }
  return passes;
}

static gboolean swings(const RfWindow *window, const RfFate *cycle) {
  for (int i = 0; i < window->trajectory->model->n_states; i++)
    if (cycle->high[i] - cycle->low[i] >
        rf_passes_least_swing(window) * MAX(cycle->high[i], -cycle->low[i]))
      return TRUE;
  return FALSE;
}

/* Whether one of the last jumps by the calendar has changed a variable that is not rare. */
static gboolean feels_schedule(const RfPasses *passes) {
  const RfTrajectory *trajectory = passes->trajectory;
  guint count = rf_trajectory_count_jumps(trajectory);
  double from = rf_trajectory_segment(trajectory, passes->window->first)->start;
  for (guint k = count; k-- > 0 && k + RF_MOST_TURNS > count;) {
    const RfJump *jump = rf_trajectory_jump(trajectory, k);
    if (jump->time < from || jump->rule < 0 || !trajectory->model->jumps->rules[jump->rule].period)
      continue;
    for (int i = 0; i < passes->n; i++)
      if (!rf_has_bit(passes->rare | passes->noise, i) &&
          fabs(jump->states[passes->n + i] - jump->states[i]) > NEARLY_FREE * fabs(jump->states[i]))
        return TRUE;
  }
  return FALSE;
}

/* Whether a cycle could have a period of its own: where the amplitude is 0, a forced species is
 * gone, or a jump may change nothing. */
static gboolean may_be_free(const RfPasses *passes, RfForcing forcing) {
  return passes->trajectory->model->jumps ? !feels_schedule(passes)
                                          : forcing.idle || (passes->rare | passes->noise) != 0;
}

static gboolean find_free_cycle(const RfWindow *window, RfForcing forcing, double precision,
                                RfFate *cycle) {
  if (!rf_recurrence_find_cycle(window, precision, cycle))
    return FALSE;
  double forcings = cycle->period / forcing.period;
  return fabs(forcings - round(forcings)) > LOCKED_TIMING * precision * MIN(forcings, 1);
}

gboolean rf_strobe_find_cycle(const RfWindow *window, RfForcing forcing, double precision,
                              RfFate *fate) {
  RfPasses passes = collect(window, forcing);
  RfFate locked = *fate, free = *fate;
  locked.forcings = rf_passes_find_cycle(&passes, precision, RF_MOST_TURNS, &locked);
  locked.period = locked.forcings * forcing.period;
  gboolean looks_further = locked.forcings == 0 && may_be_free(&passes, forcing);
  g_array_unref(passes.rows);
  if (locked.forcings > 0 && swings(window, &locked))
    *fate = locked;
  else if (looks_further && find_free_cycle(window, forcing, precision, &free))
    *fate = free;
  else
    return FALSE;
  return TRUE;
}

typedef struct {
  double mean, variance;
} Averages;

static Averages average(const RfPasses *passes, int state, int from, int count) {
  double total = 0, sum = 0, squares = 0, origin = rf_passes_back(passes, 0)[state];
  for (int k = 0; k < count; k++) {
    double place = (k + 0.5) / count, weight = exp(-1 / (place * (1 - place)));
    double value = rf_passes_back(passes, from + k)[state] - origin;
    total += weight;
    sum += weight * value;
    squares += weight * value * value;
  }
  return (Averages){sum / total, squares / total - (sum / total) * (sum / total)};
}

/* In the later, the middle and the earlier half. */
static gboolean has_steady_averages(const RfPasses *passes, int state, double share) {
  int half = rf_passes_count(passes) / 2;
  Averages late = average(passes, state, 0, half);
  for (int k = 1; k <= 2; k++) {
    Averages other = average(passes, state, k * half / 2, half);
    if (!(fabs(other.mean - late.mean) <= share * sqrt(late.variance) &&
          fabs(other.variance - late.variance) <= share * late.variance))
      return FALSE;
  }
  return TRUE;
}

/* Of every `stride`-th of the last so many samples. */
static double spread_of(const RfPasses *passes, int state, int count, int stride) {
  double low = INFINITY, high = -INFINITY;
  for (int back = 0; back < count; back += stride) {
    low = MIN(low, rf_passes_back(passes, back)[state]);
    high = MAX(high, rf_passes_back(passes, back)[state]);
  }
  return high - low;
}

/* Whether any samples so far apart differ by more than a share of a range that is not 0. */
static gboolean differ_at(const RfPasses *passes, const double *spreads, int lag, double share) {
  int count = rf_passes_count(passes);
  for (int back = 0; back + lag < count; back++)
    for (int i = 0; i < passes->n; i++)
      if (spreads[i] > 0 && fabs(rf_passes_back(passes, back)[i] -
                                 rf_passes_back(passes, back + lag)[i]) > share * spreads[i])
        return TRUE;
  return FALSE;
}

static int common_divisor(int a, int b) {
  while (b != 0) {
    int rest = a % b;
    a = b;
    b = rest;
  }
  return a;
}

static gboolean nearly_returns(const RfPasses *passes, const double *spreads) {
  int count = rf_passes_count(passes), divisor = 0;
  gboolean has_left = FALSE;
  for (int i = 0; i < passes->n; i++)
    if (spread_of(passes, i, count / 2, 1) < (1 - SAME_RANGE) * spreads[i])
      return FALSE;
  for (int lag = 1; lag <= 2 * count / 3 && divisor != 1; lag++) {
    if (!has_left)
      has_left = differ_at(passes, spreads, lag, FAR_APART);
    else if (common_divisor(divisor, lag) != divisor &&
             !differ_at(passes, spreads, lag, NEAR_RETURN))
      divisor = common_divisor(divisor, lag);
  }
  return divisor == 1;
}

static gboolean goes_round(const RfPasses *passes, gboolean late) {
  double bands[RF_MOST_TURNS + 1] = {0}, spreads[RF_MAX_STATES] = {0}, narrowest = 1;
  int count = rf_passes_count(passes);
  if (count < FEWEST_QUASIPERIODIC)
    return FALSE;
  for (int i = 0; i < passes->n; i++) {
    double spread = spread_of(passes, i, count, 1);
    if (rf_has_bit(passes->noise, i) || !(spread > LEAST_SPREAD * rf_passes_error(passes, i)))
      continue;
    spreads[i] = spread;
    for (int stride = 1; stride <= RF_MOST_TURNS; stride++)
      bands[stride] = MAX(bands[stride], spread_of(passes, i, count, stride) / spread);
  }
  for (int stride = 1; stride <= RF_MOST_TURNS; stride++)
    narrowest = MIN(narrowest, bands[stride]);
  gboolean steady = narrowest > NEARLY_LOCKED;
  for (int i = 0; i < passes->n && steady; i++)
    steady = spreads[i] == 0 ||
             has_steady_averages(passes, i, late ? SAME_AVERAGE_LATE * narrowest : SAME_AVERAGE);
  return steady || (late && nearly_returns(passes, spreads));
}

gboolean rf_strobe_is_quasiperiodic(const RfWindow *window, RfForcing forcing, gboolean late,
                                    gboolean ended) {
  double from = rf_trajectory_segment(window->trajectory, window->first)->start;
  if (!late && window->trajectory->end - from < (FEWEST_QUASIPERIODIC - 1) * forcing.period)
    return FALSE;
  RfPasses passes = collect(window, forcing);
  gboolean round = goes_round(&passes, late), doubtful = !ended && may_be_free(&passes, forcing);
  /* Jumps that fall now before a sample and now after it break the curve, but themselves lie on
   * one. */
  g_array_set_size(passes.rows, 0);
  round = round || (late && rf_passes_add_jumps(&passes) && goes_round(&passes, late));
  g_array_unref(passes.rows);
  return round && (!doubtful || !rf_recurrence_find_cycle(window, NEARLY_FREE, &(RfFate){0}));
}

void rf_strobe_sample(const RfWindow *window, RfForcing forcing, RfFate *fate) {
  RfPasses passes = collect(window, forcing);
  int state = window->watched;
  fate->n_samples =
      MIN(rf_passes_count(&passes), fate->forcings > 0 ? fate->forcings : RF_MOST_TURNS);
  for (int k = 0; k < fate->n_samples; k++) {
    double coordinate = rf_passes_back(&passes, fate->n_samples - 1 - k)[state];
    fate->samples[k] = rf_face_lacks(fate->extinct, state)     ? 0
                       : rf_has_bit(passes.logarithmic, state) ? exp(coordinate)
                                                               : coordinate;
  }
  g_array_unref(passes.rows);
}
