/* Waves are sampled evenly in log q, over the range in which diffusion competes with the kinetics,
 * and within every band that crossings.c knows of. A peak lies where the leading root's slope turns
 * negative. The tangents of the next roots show where one of them could rise above it between two
 * samples, and there the step is halved. Where it knows of no oscillatory bands, so is a step in
 * which two roots could meet unseen. If some species stay put, the scan goes on to waves so short
 * that the others no longer answer them. */
#include "analysis/turing/scan.h"

#include "analysis/turing/crossings.h"
#include "solve/scalar.h"

enum { PER_DECADE = 5, MOST_HALVINGS = 12, MOST_SAMPLES = 2000 };
enum { MOST_FOR_MEETINGS = 300 }; /* samples, after which no step is halved for that reason */
/* After so many waves whose roots could not be confirmed, the rest only get a verdict. */
enum { MOST_FAILURES = 2 };

/* Multiples of the group's q_high: from the first on, the growth rate has all but reached its
 * limit, and at the second it has done so to about the inverse share. */
#define SHORT 1e4
#define SHORTEST 1e9
#define TAIL_STEP 100
/* A tangent is trusted to bound its root if it is taken this many times as steep. */
#define STEEPER 1.5
/* A hidden peak matters if it could be higher by this share of the slowest rate. */
#define HIGHER 1e-7
/* An edge is located to this share of its q. One below the next share of q_low lies at 0. */
#define EDGE_ACCURACY 1e-13
#define AT_ZERO 1e-15

typedef struct {
  const RfWaveGroup *group;
  GArray *waves;
  int samples, failures;
  RfWave latest;
} Scan;

static RfWave sample(Scan *self, double q, const RfWave *near) {
  RfWave guide = near ? *near : (RfWave){.level = -INFINITY};
  /* A guide without roots asks for a fresh search, or for none once it counts as failed. */
  guide.below = self->failures < MOST_FAILURES;
  guide.count = guide.below ? guide.count : 0;
  RfWave wave = rf_wave_at(self->group, q, &guide);
  self->samples++;
  self->failures += rf_wave_failed(&wave);
  return wave;
}

static double leading_slope(double q, void *data) {
  Scan *self = data;
  self->latest = sample(self, q, &self->latest);
  return self->latest.count > 0 ? self->latest.slopes[0] : NAN;
}

/* Where the steepened tangents of two roots meet, or NaN if that is not between the waves. */
static double meeting_rate(const RfWave *a, int i, const RfWave *b, int j) {
  double width = b->q - a->q, left = STEEPER * a->slopes[i], right = STEEPER * b->slopes[j];
  double along = (creal(b->roots[j] - a->roots[i]) - right * width) / (left - right);
  return along > 0 && along < width ? creal(a->roots[i]) + left * along : NAN;
}

static gboolean hides_something(const RfWaveGroup *group, const RfWave *a, const RfWave *b) {
  if (a->count == 0 || b->count == 0)
    return (a->below && b->count > 0 && b->slopes[0] < 0) ||
           (b->below && a->count > 0 && a->slopes[0] > 0);
  double least = HIGHER * group->slowest, rise = b->rate - a->rate;
  if (a->slopes[0] * b->slopes[0] > 0 && rise * a->slopes[0] < 0 && fabs(rise) > least)
    return TRUE;
  if (a->rate > 0 && b->rate > 0 && a->slopes[0] < 0 && b->slopes[0] > 0 &&
      meeting_rate(a, 0, b, 0) < 0)
    return TRUE;
  for (int i = 0; i < a->count; i++)
    for (int j = i == 0; j < b->count && a->slopes[i] > 0; j++)
      if (b->slopes[j] < 0 && meeting_rate(a, i, b, j) > MAX(a->rate, b->rate) + least)
        return TRUE;
  return FALSE;
}

/* The two leading roots that oscillate. FALSE if it has no two. */
static gboolean find_oscillating(const RfWave *wave, double complex *roots) {
  int count = 0;
  for (int i = 0; i < wave->count && count < 2; i++)
    if (cimag(wave->roots[i]) > 0)
      roots[count++] = wave->roots[i];
  return count == 2;
}

/* Two roots whose frequencies pass each other can throw one of them to the right, and no tangent
 * shows it. That lasts while they are about as close as it is thrown far, so it is seen if no
 * frequency changes by more than the second root's distance from the axis while they are near. */
static gboolean hides_meeting(const RfWaveGroup *group, const RfWave *a, const RfWave *b) {
  double complex first[2], second[2];
  if (rf_wave_knows_pairs(group) || a->rate > 0 || b->rate > 0 || !find_oscillating(a, first) ||
      !find_oscillating(b, second))
    return FALSE;
  double room = -MAX(creal(first[1]), creal(second[1]));
  double gap = MIN(fabs(cimag(first[0] - first[1])), fabs(cimag(second[0] - second[1])));
  for (int i = 0; i < 2; i++) {
    double moved = INFINITY;
    for (int j = 0; j < b->count; j++)
      moved = MIN(moved, fabs(cimag(b->roots[j] - first[i])));
    if (room > 0 && moved > room && 2 * moved > gap)
      return TRUE;
  }
  return FALSE;
}

/* Adds what lies strictly between the two. */
static void refine(Scan *self, const RfWave *a, RfWave *b, int halvings) {
  gboolean peaks = a->slopes[0] > 0 && b->slopes[0] < 0;
  gboolean meeting = hides_meeting(self->group, a, b);
  b->sparse = meeting && self->samples >= MOST_FOR_MEETINGS;
  /* Two roots that each peak between the waves are parted before either peak is sought. */
  if (halvings > 0 && ((meeting && self->samples < MOST_FOR_MEETINGS) ||
                       (self->samples < MOST_SAMPLES && hides_something(self->group, a, b)))) {
    RfWave middle = sample(self, (a->q + b->q) / 2, a);
    refine(self, a, &middle, halvings - 1);
    g_array_append_val(self->waves, middle);
    refine(self, &middle, b, halvings - 1);
  } else if (peaks) {
    self->latest = *a;
    double q = rf_scalar_root(leading_slope, self, a->q, b->q);
    RfWave peak = q > a->q && q < b->q ? sample(self, q, &self->latest) : (RfWave){0};
    if (peak.count > 0)
      g_array_append_val(self->waves, peak);
  }
}

static GArray *make_grid(const RfWaveGroup *group) {
  GArray *grid = g_array_new(FALSE, FALSE, sizeof(double));
  double top = group->q_high * (group->damps_all ? 1 : SHORT), edges[RF_MAX_STATES + RF_MOST_PAIRS];
  double decades = log10(top) - log10(group->q_low);
  int steps = (int)fmin(ceil(PER_DECADE * decades), MOST_SAMPLES / 2.0);
  for (int i = 0; i <= steps; i++)
    g_array_append_val(grid, ((double){group->q_low * pow(10, decades * i / steps)}));
  int count = rf_wave_stationary(group, edges);
  count += rf_wave_knows_pairs(group) ? rf_wave_oscillatory(group, edges + count) : 0;
  qsort(edges, count, sizeof *edges, rf_scalar_compare);
  for (int i = 1; i < count; i++)
    g_array_append_val(grid, ((double){(edges[i - 1] + edges[i]) / 2}));
  g_array_sort(grid, rf_scalar_compare);
  return grid;
}

gboolean rf_wave_is_shortest(const RfWaveGroup *group, const RfWave *wave) {
  return !group->damps_all && wave->q > SHORT * group->q_high / 2;
}

GArray *rf_wave_scan(const RfWaveGroup *group, GCancellable *cancellable) {
  Scan self = {group, g_array_new(FALSE, FALSE, sizeof(RfWave))};
  RfWave last = sample(&self, 0, NULL);
  g_array_append_val(self.waves, last);
  if (group->diffusivity == 0)
    return self.waves;
  g_autoptr(GArray) grid = make_grid(group);
  for (guint i = 0; !g_cancellable_is_cancelled(cancellable); i++) {
    gboolean beyond = i >= grid->len;
    gboolean falling = last.verdict != RF_UNSTABLE && !(last.count > 0 && last.slopes[0] > 0);
    if (beyond && ((group->damps_all && falling) || !(last.q < SHORTEST * group->q_high)))
      break;
    double q =
        beyond ? last.q * (group->damps_all ? 2 : TAIL_STEP) : g_array_index(grid, double, i);
    RfWave next = sample(&self, q, &last);
    gboolean shortest = rf_wave_is_shortest(group, &next);
    /* Rounding in qD ends up swamping the rate. Near q = 0 it may hide a slow rise. */
    if (shortest && (next.rate == 0 || next.verdict == RF_UNDECIDED))
      break;
    if (!beyond && next.rate == 0 && last.rate == 0 && last.verdict == RF_UNSTABLE &&
        q * group->diffusivity < group->slowest)
      continue;
    if (!shortest)
      refine(&self, &last, &next, MOST_HALVINGS);
    g_array_append_val(self.waves, next);
    last = next;
  }
  return self.waves;
}

double rf_wave_edge(const RfWaveGroup *group, RfWave growing, RfWave other) {
  while (fabs(growing.q - other.q) > EDGE_ACCURACY * growing.q) {
    if (MAX(growing.q, other.q) < AT_ZERO * group->q_low)
      return 0;
    RfWave middle = rf_wave_at(group, (growing.q + other.q) / 2, &growing);
    *(middle.verdict == RF_UNSTABLE ? &growing : &other) = middle;
  }
  return (growing.q + other.q) / 2;
}
