/* The system is split into blocks that have their own roots, and each is put into even units. A
 * block without delay is judged by its eigenvalues, and one with delay by its rightmost roots or by
 * a count of the unstable ones; one with orders always by a count. A root that rounding could move
 * onto the edge decides nothing. */
#include "analysis/stability/stability.h"

#include "analysis/stability/memory/locate.h"
#include "analysis/stability/memory/verdict.h"
#include "analysis/stability/multipliers.h"
#include "analysis/stability/roots.h"
#include "analysis/stability/rounding.h"
#include "analysis/stability/winding.h"

/* Beside a root on the axis, unstable ones are looked for right of this many margins, and of its
 * square. */
#define MARGIN_FACTOR 1e3

static const RfFinding stable = {RF_STABLE}, unstable = {RF_UNSTABLE},
                       on_edge = {RF_UNDECIDED, RF_DOUBT_ON_EDGE},
                       too_many = {RF_UNDECIDED, RF_DOUBT_TOO_MANY_ROOTS};

/* Stable and undecided make undecided; one unstable part makes the whole unstable. */
static RfFinding combine(RfFinding a, RfFinding b) {
  return a.verdict == RF_UNSTABLE || b.verdict == RF_STABLE ? a : b;
}

static GPtrArray *balanced_blocks(const RfLinearisation *linearisation) {
  GPtrArray *blocks = rf_linearisation_blocks(linearisation);
  for (guint i = 0; i < blocks->len; i++)
    rf_rounding_balance(blocks->pdata[i], NULL);
  return blocks;
}

/* The root must have been through rf_rounding_snap(). */
static RfFinding judge_root(const RfLinearisation *block, double complex root, double error) {
  return block->criterion->judge(block->arguments, root, error);
}

static RfFinding judge_by_count(const RfLinearisation *block) {
  int count = rf_winding_sure_count(block);
  if (count >= 0)
    return count == 0 ? stable : unstable;
  /* det Δ is positive far to the right, so a negative value shows a real root without any count. */
  double sigma = MARGIN_FACTOR * rf_rounding_margin(block);
  double complex *matrix = g_newa(double complex, block->n * block->n);
  for (int i = 0; i < 2; i++) {
    rf_linearisation_characteristic(block, sigma, matrix, NULL);
    if (!rf_rounding_is_root(block, sigma) &&
        (creal(rf_matrix_invert(block->n, matrix)) < 0 ||
         (count == RF_ROOT_ON_AXIS && rf_winding_count(block, sigma) > 0)))
      return unstable;
    sigma *= MARGIN_FACTOR;
  }
  return count == RF_ROOT_ON_AXIS ? on_edge : too_many;
}

/* Appends the block's roots, and raises the horizon to its own. */
static RfFinding judge_by_roots(const RfLinearisation *block, int wanted, GArray *roots,
                                double *horizon) {
  guint first = roots->len;
  double own = rf_roots_of_block(block, wanted, roots);
  *horizon = MAX(*horizon, own);
  if (first == roots->len)
    return block->n_slots == 1 ? too_many : judge_by_count(block);
  RfFinding finding = stable;
  for (guint i = first, last = roots->len; i < last; i++) {
    double complex *root = &g_array_index(roots, double complex, i);
    gboolean paired = cimag(*root) != 0;
    *root = rf_rounding_snap(block, *root);
    double error = block->criterion->needs_error ? rf_rounding_root_error(block, *root) : 0;
    finding = combine(finding, judge_root(block, *root, error));
    if (paired && cimag(*root) == 0)
      g_array_append_val(roots, ((double complex){*root}));
  }
  return finding;
}

/* The same for a block with orders, whose roots must bear out the count. */
static RfFinding judge_with_memory(const RfLinearisation *block, int wanted, RfStability *stability,
                                   double *horizon) {
  RfNeutral neutral = rf_neutral_of_block(block, TRUE);
  rf_neutral_join(&stability->neutral, &neutral);
  RfFinding finding = rf_memory_judge(block, NULL);
  GArray *roots = stability->roots;
  guint first = roots->len;
  double own = rf_memory_roots(block, &neutral, wanted, roots);
  *horizon = MAX(*horizon, own);
  for (guint i = first; i < roots->len; i++) {
    double complex *root = &g_array_index(roots, double complex, i);
    *root = rf_rounding_snap(block, *root);
    if (creal(*root) > 0 && finding.verdict != RF_UNSTABLE)
      finding = finding.doubt ? unstable : (RfFinding){RF_UNDECIDED, RF_DOUBT_DISAGREEMENT};
  }
  return finding;
}

/* Left of −1/τ a root belongs to the chain that the delay makes, and the memory outlasts it. */
static gboolean is_outlasted(const RfLinearisation *linearisation, const GArray *roots) {
  return roots->len == 0 || creal(g_array_index(roots, double complex, 0)) *
                                    rf_linearisation_longest_delay(linearisation) <
                                -1;
}

/* The unstable ones, or −1 if one is on the edge. */
static int count_listed(const RfLinearisation *linearisation, const GArray *roots) {
  int count = 0;
  for (guint i = 0; i < roots->len; i++) {
    double complex root = g_array_index(roots, double complex, i);
    double excess = rf_root_excess(linearisation, root);
    if (excess == 0)
      return -1;
    count += excess < 0 ? 0 : cimag(root) == 0 ? 1 : 2;
  }
  return count;
}

/* By the n leading roots, as for an ordinary equation. */
static RfType classify(const RfLinearisation *linearisation, const RfStability *stability) {
  const GArray *roots = stability->roots;
  if (rf_neutral_is_unstable(&stability->neutral))
    return RF_TYPE_UNKNOWN;
  if (linearisation->orders && stability->verdict == RF_STABLE && !stability->doubt &&
      is_outlasted(linearisation, roots))
    return RF_TYPE_NODE;
  if (roots->len == 0)
    return stability->doubt == RF_DOUBT_ON_EDGE && linearisation->orders ? RF_TYPE_CRITICAL
                                                                         : RF_TYPE_UNKNOWN;
  if (stability->verdict == RF_UNDECIDED)
    return stability->doubt == RF_DOUBT_ON_EDGE ? RF_TYPE_CRITICAL : RF_TYPE_UNKNOWN;
  if (cimag(g_array_index(roots, double complex, 0)) != 0)
    return RF_TYPE_FOCUS;
  int leaving = 0, neutral = 0;
  for (guint i = 0; i < roots->len && stability->verdict != RF_STABLE; i++) {
    double complex root = g_array_index(roots, double complex, i);
    RfVerdict verdict = judge_root(linearisation, root, 0).verdict;
    neutral += verdict == RF_UNDECIDED;
    if (verdict != RF_STABLE)
      leaving += cimag(root) == 0 ? 1 : linearisation->n_slots == 1 ? 2 : 0;
  }
  if (leaving > 0 && leaving < linearisation->n)
    return RF_TYPE_SADDLE;
  /* With a root on the edge, as at a fold, it is between a node and a saddle. */
  return neutral > 0 ? RF_TYPE_UNKNOWN : RF_TYPE_NODE;
}

static RfStability judge_multipliers(const RfLinearisation *linearisation) {
  RfMultipliers all = rf_multipliers_new(linearisation);
  RfFinding finding = all.leaving > 0   ? unstable
                      : all.outside < 0 ? too_many
                      : all.neutral > 0 ? on_edge
                                        : stable;
  RfStability self = {finding.verdict, RF_TYPE_NODE, all.values, finding.doubt};
  if (all.outside < 0) {
    self.type = RF_TYPE_UNKNOWN;
    self.doubt = RF_DOUBT_TOO_MANY_ROOTS;
  } else if (finding.verdict == RF_UNDECIDED) {
    self.type = RF_TYPE_CRITICAL;
  } else if (all.count > 0 && cimag(g_array_index(all.values, double complex, 0)) != 0) {
    self.type = RF_TYPE_FOCUS;
  } else if (all.leaving > 0 && all.leaving < all.count) {
    self.type = all.leaving + all.neutral < all.count ? RF_TYPE_SADDLE : RF_TYPE_UNKNOWN;
  }
  return self;
}

RfStability rf_stability_new(const RfLinearisation *linearisation, int wanted_roots) {
  if (linearisation->defined && linearisation->criterion->roots_are_multipliers)
    return judge_multipliers(linearisation);
  RfStability self = {RF_UNDECIDED, RF_TYPE_NO_JACOBIAN,
                      g_array_new(FALSE, FALSE, sizeof(double complex)), RF_DOUBT_NO_DERIVATIVE,
                      .unstable = -1};
  if (!linearisation->defined)
    return self;
  g_autoptr(GPtrArray) blocks = balanced_blocks(linearisation);
  double horizon = -INFINITY;
  RfFinding finding = stable;
  for (guint i = 0; i < blocks->len; i++) {
    const RfLinearisation *block = blocks->pdata[i];
    finding =
        combine(finding, block->orders ? judge_with_memory(block, wanted_roots, &self, &horizon)
                                       : judge_by_roots(block, wanted_roots, self.roots, &horizon));
  }
  g_array_sort(self.roots, rf_compare_rightmost);
  while (self.roots->len > 0 &&
         creal(g_array_index(self.roots, double complex, self.roots->len - 1)) < horizon)
    g_array_set_size(self.roots, self.roots->len - 1);
  self.verdict = finding.verdict;
  gboolean unlisted = horizon == INFINITY || (self.roots->len == 0 && horizon >= 0);
  self.doubt = !finding.doubt && unlisted ? RF_DOUBT_TOO_MANY_ROOTS : finding.doubt;
  self.type = classify(linearisation, &self);
  self.unstable =
      horizon > 0 || self.neutral.endless ? -1 : count_listed(linearisation, self.roots);
  return self;
}

void rf_stability_clear(RfStability *self) {
  g_clear_pointer(&self->roots, g_array_unref);
}

RfFinding rf_stability_judge(const RfLinearisation *linearisation, double *clearance) {
  if (linearisation->criterion->roots_are_multipliers) {
    g_auto(RfStability) stability = rf_stability_new(linearisation, 0);
    return (RfFinding){stability.verdict, stability.doubt};
  }
  if (!linearisation->defined)
    return (RfFinding){RF_UNDECIDED, RF_DOUBT_NO_DERIVATIVE};
  g_autoptr(GPtrArray) blocks = balanced_blocks(linearisation);
  g_autoptr(GArray) roots = g_array_new(FALSE, FALSE, sizeof(double complex));
  RfFinding finding = stable;
  /* Those without delay are the quicker to judge. */
  for (int delayed = 0; delayed < 2; delayed++) {
    for (guint i = 0; i < blocks->len && finding.verdict != RF_UNSTABLE; i++) {
      const RfLinearisation *block = blocks->pdata[i];
      double horizon = 0, own = 1;
      if ((block->n_slots > 1) != delayed)
        continue;
      finding = combine(finding, block->orders ? rf_memory_judge(block, &own)
                                 : delayed     ? judge_by_count(block)
                                               : judge_by_roots(block, 0, roots, &horizon));
      *clearance = finding.verdict == RF_UNSTABLE ? own : MIN(*clearance, own);
    }
  }
  return finding;
}

RfVerdict rf_stability_verdict(const RfLinearisation *linearisation) {
  double clearance = 1;
  return rf_stability_judge(linearisation, &clearance).verdict;
}

static int count_block(const RfLinearisation *block, gboolean surely) {
  if (block->orders)
    return rf_memory_unstable_roots(block, surely);
  if (block->n_slots > 1)
    return surely ? rf_winding_sure_count(block) : rf_winding_count(block, 0);
  g_autoptr(GArray) roots = g_array_new(FALSE, FALSE, sizeof(double complex));
  if (rf_roots_of_block(block, 0, roots) > 0)
    return RF_UNKNOWN_COUNT;
  int count = 0;
  for (guint i = 0; i < roots->len; i++) {
    double complex root = g_array_index(roots, double complex, i);
    if (surely && judge_root(block, rf_rounding_snap(block, root), 0).verdict == RF_UNDECIDED)
      return RF_ROOT_ON_AXIS;
    if (rf_root_excess(block, root) > 0)
      count += cimag(root) == 0 ? 1 : 2;
  }
  return count;
}

static int count_all(const RfLinearisation *linearisation, gboolean surely) {
  if (!linearisation->defined)
    return RF_UNKNOWN_COUNT;
  if (linearisation->criterion->roots_are_multipliers) {
    g_auto(RfMultipliers) all = rf_multipliers_new(linearisation);
    return all.outside < 0             ? RF_UNKNOWN_COUNT
           : surely && all.neutral > 0 ? RF_ROOT_ON_AXIS
                                       : all.outside;
  }
  g_autoptr(GPtrArray) blocks = balanced_blocks(linearisation);
  int total = 0;
  for (guint i = 0; i < blocks->len; i++) {
    int count = count_block(blocks->pdata[i], surely);
    if (count < 0)
      return count;
    total += count;
  }
  return total;
}

int rf_stability_count(const RfLinearisation *linearisation) {
  return count_all(linearisation, FALSE);
}

int rf_stability_sure_count(const RfLinearisation *linearisation) {
  return count_all(linearisation, TRUE);
}

const char *rf_type_id(RfType type) {
  static const char *const ids[] = {"node",     "focus",       "saddle",
                                    "critical", "no-jacobian", "unknown"};
  return ids[type];
}
