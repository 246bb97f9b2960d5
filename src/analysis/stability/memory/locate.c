/* Newton's method on det T, in the logarithm of the distance from the branch point, so that it
 * neither crosses the cut nor minds the roots' sizes. Roots that are known are divided out. The
 * seeds come from the system without delay and from the chains of roots that each delay makes. A
 * count by the argument principle then confirms the list. While it shows roots to be missing, the
 * points that it visited are further seeds: they crowd wherever a root is near. */
#include "analysis/stability/memory/locate.h"

#include "analysis/stability/memory/count.h"
#include "analysis/stability/memory/sheet.h"
#include "analysis/stability/rounding.h"

enum { PLAIN_ITERATIONS = 30, MOST_ITERATIONS = 120, MOST_ROUNDS = 5, TRAIL_SEEDS = 24 };
enum { MOST_ROOTS = 600, UNSTABLE_SEEDS = 24 };

/* Relative to a root's size: Newton's method has converged; two roots count as one; the method is
 * closing in; and the distance at which a multiplicity is probed. */
#define CONVERGED 1e-13
#define RESOLUTION 1e-7
#define CLOSING 1e-3
#define PROBE_DISTANCE 1e-5
/* No step turns further round the branch point than this, or changes the size of p more. */
#define LONGEST_STEP 0.8
/* A seed that would lie on another sheet is put at this angle. */
#define WIDEST_ANGLE 3.0
/* exp(−sτ) overflows not far beyond this −Re sτ. */
#define LARGEST_EXPONENT 600
/* Relative to 1/τ: how far left of the last root the count is made at most; how far right of a
 * line of roots; and how far left of that line roots are still listed. */
#define WIDEST_GAP 0.05
#define LINE_CLEARANCE 0.25
#define LINE_DEPTH 4

typedef struct {
  const RfLinearisation *block;
  double branch, longest;
  GArray *found;
  RfSheetPoint point;
} Search;

static double complex root_at(const Search *self, guint index) {
  return g_array_index(self->found, double complex, index);
}

/* Far from 0 the roots lie only 2π/τ apart. */
static double size_of(const Search *self, double complex root) {
  double size = isinf(self->branch) ? cabs(root) + CLOSING * rf_linearisation_scale(self->block)
                                    : cabs(root - self->branch);
  return MIN(size, CLOSING * size + 1 / self->longest);
}

/* The plain step of Newton's method, with the known roots divided out. */
static double complex newton_step(Search *self, double complex s) {
  rf_sheet_start(&self->point, s, I);
  if (!rf_sheet_move(&self->point, -INFINITY))
    return isfinite(rf_complex_size(self->point.inverse[0])) ? 0 : NAN;
  double complex slope = rf_sheet_log_slope(&self->point);
  for (guint k = 0; k < self->found->len; k++) {
    double complex known = root_at(self, k);
    slope -= 1 / (s - known) + (cimag(known) == 0 ? 0 : 1 / (s - conj(known)));
  }
  return 1 / slope;
}

/* NaN if the step leads through the cut once too often. */
static double complex take_step(const Search *self, double complex s, double complex step,
                                int *returns) {
  double size = cabs(step);
  step *= MIN(1, G_PI / (size * self->longest));
  if (isinf(self->branch))
    return CMPLX(creal(s - step), fabs(cimag(s - step)));
  double complex z = s - self->branch, change = -step / z;
  if (rf_complex_size(change) < CLOSING * CLOSING && cimag(s - step) >= 0)
    return s - step;
  double steepest = 0;
  for (int i = 0; i < self->block->n; i++)
    steepest = MAX(steepest, self->block->orders[i].beta);
  change /= MAX(1, MAX(fabs(cimag(change)), steepest * fabs(creal(change))) / LONGEST_STEP);
  double angle = fabs(carg(z) + cimag(change));
  if (angle >= G_PI && (*returns)-- == 0)
    return NAN;
  angle = angle < G_PI ? angle : (carg(z) + G_PI) / 2;
  return self->branch + cabs(z) * exp(creal(change)) * CMPLX(cos(angle), sin(angle));
}

/* NaN if it finds no root. */
static double complex converge(Search *self, double complex s) {
  double previous = INFINITY;
  for (int i = 0, returns = 2; i < MOST_ITERATIONS; i++) {
    if (!(creal(s) * self->longest > -LARGEST_EXPONENT) || !isfinite(rf_complex_size(s)))
      return NAN;
    double complex step = newton_step(self, s);
    double change = rf_complex_size(step) / size_of(self, s);
    if (step == 0 || (change < RESOLUTION && change >= previous))
      return s;
    s = take_step(self, s, step, &returns);
    if (change < CONVERGED)
      return s;
    if (i >= PLAIN_ITERATIONS && !(change < CLOSING))
      break;
    previous = change;
  }
  return NAN;
}

/* Returns whether the seed has led to a new root. */
static gboolean refine(Search *self, double complex seed) {
  double complex root = converge(self, CMPLX(creal(seed), fabs(cimag(seed))));
  double size = size_of(self, root);
  if (!isfinite(rf_complex_size(root)) || self->found->len >= MOST_ROOTS)
    return FALSE;
  if (cimag(root) <= RESOLUTION * size && creal(root) > self->branch)
    root = creal(root);
  /* Near a root of multiplicity m, the step is 1/m of the way. At a known one it is far more. */
  double complex probe = root + PROBE_DISTANCE * size, residue = 1 / newton_step(self, probe);
  residue -= cimag(root) == 0 ? 0 : 1 / (probe - conj(root));
  double multiplicity = round(creal(residue) * PROBE_DISTANCE * size);
  for (int i = 0; i < multiplicity && i < 2 * self->block->n; i++)
    g_array_append_val(self->found, root);
  return multiplicity >= 1;
}

/* Where the derivative with these orders multiplies by `factor`, or near there on this sheet. */
static double complex seed_of_factor(RfOrders orders, double complex factor) {
  double complex power = orders.alpha * factor / (1 - (1 - orders.alpha) * factor);
  if (orders.beta == 1)
    return power - orders.kappa;
  double angle = MIN(fabs(carg(power)) / orders.beta, WIDEST_ANGLE);
  return pow(cabs(power), 1 / orders.beta) * CMPLX(cos(angle), sin(angle)) - orders.kappa;
}

/* The roots without any delay, and without the delayed terms, if all variables had the orders of
 * one of them. */
static void seed_by_limits(Search *self) {
  const RfLinearisation *block = self->block;
  int n = block->n;
  double *matrix = g_newa(double, n *n);
  double complex values[RF_MAX_STATES];
  for (int slots = block->n_slots; slots > 0; slots = slots > 1) {
    memset(matrix, 0, sizeof(double) * n * n);
    for (int i = 0; i < slots * n * n; i++)
      matrix[i % (n * n)] += block->matrices[i];
    for (int i = rf_matrix_eigenvalues(n, matrix, values) ? n : 0; i-- > 0;)
      if (cimag(values[i]) >= 0)
        refine(self, seed_of_factor(block->orders[i], values[i]));
  }
}

/* Where one delayed term rules, exp(sτ) is an eigenvalue of T₀⁻¹ diag(q) A, which changes slowly.
 */
static void seed_by_chain(Search *self, int slot, int turn) {
  const RfLinearisation *block = self->block;
  int n = block->n;
  double delay = block->delays[slot];
  double complex *matrix = g_newa0(double complex, n *n), values[RF_MAX_STATES];
  RfSheetPoint *point = &self->point;
  point->delayed = FALSE;
  rf_sheet_start(point, I * (2 * turn + 1) * G_PI / delay, I);
  gboolean regular = rf_sheet_move(point, -INFINITY);
  point->delayed = TRUE;
  for (int i = 0; i < n * n && regular; i++)
    for (int k = 0; k < n; k++)
      matrix[i] += point->inverse[i / n * n + k] * point->rows[k].q *
                   rf_linearisation_matrix(block, slot)[k * n + i % n];
  double largest = 0;
  for (int i = 0; i < n * n; i++)
    largest = MAX(largest, rf_complex_size(matrix[i]));
  for (int i = regular && rf_matrix_complex_eigenvalues(n, matrix, values) ? n : 0; i-- > 0;)
    if (cabs(values[i]) > RESOLUTION * largest)
      refine(self, (clog(-values[i]) + I * (2 * turn + 1) * G_PI) / delay);
}

static void seed_by_chains(Search *self, int from, int to) {
  for (int slot = 1; slot < self->block->n_slots; slot++)
    for (int turn = from; turn < to && turn < MOST_ROOTS; turn++)
      seed_by_chain(self, slot, turn);
}

static gboolean lies_in(RfRootRegion region, double complex root) {
  return creal(root) > (cimag(root) < region.height ? region.left : region.horizon);
}

static int count_found(const Search *self, RfRootRegion region) {
  int count = 0;
  for (guint i = 0; i < self->found->len; i++)
    count += !lies_in(region, root_at(self, i)) ? 0 : cimag(root_at(self, i)) == 0 ? 1 : 2;
  return count;
}

/* The trail's points, lifted off the cut, ever more densely. */
static void seed_by_trail(Search *self, const GArray *trail, RfRootRegion region, int count,
                          int round) {
  guint stride = MAX(1, trail->len / (TRAIL_SEEDS * self->block->n << 2 * round));
  for (guint i = 0; i < trail->len && count_found(self, region) < count; i += stride) {
    double complex seed = g_array_index(trail, double complex, i);
    double complex centre = isinf(self->branch) ? 0 : self->branch;
    if (cimag(seed) == 0)
      seed = centre + (seed - centre) * cexp(-I * G_PI * (1 + i / stride % 7) / 8);
    while (refine(self, seed) && count_found(self, region) < count)
      continue;
  }
}

static int compare_frequencies(gconstpointer first, gconstpointer second) {
  double a = cimag(*(const double complex *)first), b = cimag(*(const double complex *)second);
  return (a > b) - (a < b);
}

/* Adds to the region the slowest of the roots that lie around a line. */
static RfRootRegion widen(Search *self, RfRootRegion region, double line, guint wanted) {
  g_array_sort(self->found, compare_frequencies);
  double gap = WIDEST_GAP / self->longest, last = 0;
  for (guint i = 0, taken = 0; i < self->found->len; i++) {
    double complex root = root_at(self, i);
    if (creal(root) < line - LINE_DEPTH / self->longest)
      continue;
    if (taken++ >= wanted && cimag(root) > last + 2 * gap)
      break;
    last = cimag(root);
    region.left = MIN(region.left, creal(root) - gap);
  }
  region.height = last + gap;
  return region;
}

/* One that holds `wanted` of the roots found, and one more than are unstable. */
static RfRootRegion choose_region(Search *self, const RfNeutral *neutral, guint wanted) {
  GArray *found = self->found;
  if (self->block->n_slots == 1 && wanted > 0)
    return (RfRootRegion){-INFINITY, -INFINITY};
  g_array_sort(found, rf_compare_rightmost);
  guint count = 0;
  while (count < found->len && creal(root_at(self, count)) >= 0)
    count++;
  count = wanted > 0 ? MIN(MAX(wanted, count + 1), found->len) : 0;
  while (count > 0 && count < found->len &&
         creal(root_at(self, count - 1) - root_at(self, count)) <=
             RESOLUTION * size_of(self, root_at(self, count)))
    count++;
  double horizon = 0;
  if (count > 0) {
    double last = creal(root_at(self, count - 1)), gap = WIDEST_GAP / self->longest;
    horizon =
        last - (count < found->len ? MIN(gap, (last - creal(root_at(self, count))) / 2) : gap);
    horizon = last >= 0 && count == found->len ? -gap : horizon;
  }
  double clear = neutral->line + LINE_CLEARANCE / self->longest;
  clear = neutral->line < 0 ? MIN(clear, neutral->line / 2) : clear;
  if (neutral->gain == 0 || horizon >= clear)
    return (RfRootRegion){horizon, horizon};
  RfRootRegion region = {clear, clear};
  return count_found(self, region) >= 2 * (int)wanted ? region
                                                      : widen(self, region, neutral->line, wanted);
}

static gboolean confirm(Search *self, const RfNeutral *neutral, int wanted, RfRootRegion *region) {
  g_autoptr(GArray) trail = g_array_new(FALSE, FALSE, sizeof(double complex));
  for (int round = 0; round < MOST_ROUNDS; round++) {
    *region = choose_region(self, neutral, wanted);
    RfTail tail = rf_memory_tail(self->block, region->horizon);
    g_array_set_size(trail, 0);
    int count = rf_memory_count(self->block, *region, &tail, FALSE, trail).roots;
    if (count < count_found(self, *region) || count > 2 * MOST_ROOTS)
      return FALSE;
    if (count > count_found(self, *region) + 2 * self->block->n && round == 0)
      seed_by_chains(self, 0, (int)MIN(MOST_ROOTS, tail.top * self->longest / (2 * G_PI) + 1));
    seed_by_trail(self, trail, *region, count, round);
    if (count == count_found(self, *region))
      return TRUE;
  }
  return FALSE;
}

static Search search_new(const RfLinearisation *block, double complex *room) {
  return (Search){block,
                  rf_linearisation_branch_point(block),
                  rf_linearisation_longest_delay(block),
                  g_array_new(FALSE, FALSE, sizeof(double complex)),
                  {block, .delayed = TRUE, .inverse = room}};
}

double rf_memory_roots(const RfLinearisation *block, const RfNeutral *neutral, int wanted,
                       GArray *roots) {
  Search self = search_new(block, g_newa(double complex, block->n * block->n));
  g_autoptr(GArray) found = self.found;
  wanted = MAX(wanted, 1);
  seed_by_limits(&self);
  seed_by_chains(&self, 0, wanted);
  RfRootRegion region = {0};
  /* Fewer roots reach less far to the left, and at last only the unstable ones are asked for. */
  while (!confirm(&self, neutral, wanted, &region)) {
    if (wanted == 0)
      return INFINITY;
    wanted = wanted > 1 && block->n_slots > 1;
  }
  g_array_sort(found, rf_compare_rightmost);
  for (guint i = 0; i < found->len; i++)
    if (lies_in(region, root_at(&self, i)))
      g_array_append_vals(roots, &g_array_index(found, double complex, i), 1);
  return region.left;
}

gboolean rf_memory_shows_root(const RfLinearisation *block, double sigma, double omega) {
  Search self = search_new(block, g_newa(double complex, block->n * block->n));
  G_GNUC_UNUSED g_autoptr(GArray) found = self.found;
  for (int k = 0; k < UNSTABLE_SEEDS; k++) {
    double complex root = converge(&self, I * (omega + (k + 1) / self.longest));
    if (creal(root) > sigma + RESOLUTION * size_of(&self, root) &&
        creal(rf_rounding_snap(block, root)) > 0)
      return TRUE;
  }
  return FALSE;
}
