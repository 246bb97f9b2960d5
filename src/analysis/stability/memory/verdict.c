/* The share that acts at once is judged first, and then the roots right of the imaginary axis are
 * counted. Where that would take long, one unstable root is looked for instead. */
#include "analysis/stability/memory/verdict.h"

#include "analysis/stability/memory/count.h"
#include "analysis/stability/memory/locate.h"
#include "analysis/stability/memory/sheet.h"
#include "analysis/stability/rounding.h"
#include "analysis/stability/winding.h"

/* A count takes long if the delays matter over more radians than this. */
#define FEW_WAVES 20
/* Unstable roots are not told apart where they reach beyond this many radians. */
#define LARGE_COUNT_WAVES 150
/* Beside a root on the axis, unstable ones are counted right of the rate at which the derivative
 * has grown by this many times the rounding. */
#define MARGIN_FACTOR 1e6

/* Without a jump that carries starts away det T is positive far to the right, so a negative value
 * at 0 shows a real root. Returns the clearance of that sign, or else 0. */
static double clearance_of_real_root(const RfLinearisation *block) {
  int n = block->n;
  double *errors = g_newa(double, n *n);
  RfSheetPoint point = {block, .delayed = TRUE, .inverse = g_newa(double complex, n *n)};
  rf_sheet_start(&point, 0, I);
  if (!rf_sheet_move(&point, -INFINITY) || creal(point.phase) > 0)
    return 0;
  rf_rounding_errors(block, errors);
  return rf_sheet_may_be_root(&point, errors) ? 0
                                              : MIN(1, 1 / rf_sheet_step(&point, 1).sensitivity);
}

/* The rate at which every derivative has grown to `size`. */
static double rate_of_size(const RfLinearisation *block, double size) {
  double rate = 0;
  for (int i = 0; i < block->n; i++) {
    RfOrders orders = block->orders[i];
    rate = MAX(rate, orders.kappa > 0 ? size * pow(orders.kappa, 1 - orders.beta)
                                      : pow(size, 1 / orders.beta));
  }
  return MAX(rate, DBL_MIN);
}

static gboolean is_unstable_beside_axis(const RfLinearisation *block) {
  double sigma = rate_of_size(block, MARGIN_FACTOR * rf_rounding_margin(block));
  RfTail tail = rf_memory_tail(block, sigma);
  return rf_memory_count(block, (RfRootRegion){sigma, sigma}, &tail, TRUE, NULL).roots > 0;
}

static RfFinding judge_roots(const RfLinearisation *block, double *clearance) {
  *clearance = clearance_of_real_root(block);
  if (*clearance > 0)
    return (RfFinding){RF_UNSTABLE};
  *clearance = 1;
  RfTail tail = rf_memory_tail(block, 0);
  if (tail.swarms || (!(tail.top * rf_linearisation_longest_delay(block) < FEW_WAVES) &&
                      rf_memory_shows_root(block, 0, tail.loudest)))
    return (RfFinding){RF_UNSTABLE};
  RfRootCount count = rf_memory_count(block, (RfRootRegion){0}, &tail, TRUE, NULL);
  *clearance = count.clearance;
  if (count.roots == RF_ROOT_ON_AXIS)
    return is_unstable_beside_axis(block) ? (RfFinding){RF_UNSTABLE}
                                          : (RfFinding){RF_UNDECIDED, RF_DOUBT_ON_EDGE};
  return count.roots < 0 ? (RfFinding){RF_UNDECIDED, RF_DOUBT_TOO_MANY_ROOTS}
                         : (RfFinding){count.roots > 0 ? RF_UNSTABLE : RF_STABLE};
}

RfFinding rf_memory_judge(const RfLinearisation *block, double *clearance) {
  RfNeutral neutral = rf_neutral_of_block(block, FALSE);
  RfFinding finding = {RF_UNSTABLE};
  double own = MIN(1, MAX(neutral.jump, neutral.gain) - 1);
  if (!rf_neutral_is_unstable(&neutral)) {
    finding = judge_roots(block, &own);
    if (finding.verdict != RF_UNSTABLE && neutral.doubt)
      finding = (RfFinding){RF_UNDECIDED, neutral.doubt};
    if (finding.verdict == RF_STABLE)
      own = MIN(own, 1 - MAX(neutral.jump, neutral.gain));
  }
  if (clearance)
    *clearance = own;
  return finding;
}

/* A real root that leaves through +∞ becomes a jump that carries starts away, and still counts. The
 * count is only large if one root shows where the delays matter over more than `waves` radians. */
static int count_right_of(const RfLinearisation *block, double sigma, gboolean surely,
                          double waves) {
  RfNeutral neutral = rf_neutral_of_block(block, FALSE);
  if (neutral.endless)
    return RF_ENDLESS_COUNT;
  RfTail tail = rf_memory_tail(block, sigma);
  if (tail.top * rf_linearisation_longest_delay(block) > waves &&
      (tail.swarms || rf_memory_shows_root(block, sigma, tail.loudest)))
    return RF_LARGE_COUNT;
  int count = rf_memory_count(block, (RfRootRegion){sigma, sigma}, &tail, surely, NULL).roots;
  return count < 0 ? count : count + neutral.jumps;
}

int rf_memory_unstable_roots(const RfLinearisation *block, gboolean surely) {
  return count_right_of(block, 0, surely, surely ? INFINITY : LARGE_COUNT_WAVES);
}

int rf_memory_others(const RfLinearisation *block, gboolean critical, double complex root,
                     double margin) {
  double sigma = !critical ? 0 : root == 0 ? rate_of_size(block, margin) : margin;
  /* A root that makes a whole wave over the delay mostly has slower ones that crossed before it. */
  if (cimag(root) * rf_linearisation_longest_delay(block) > 2 * G_PI &&
      rf_memory_shows_root(block, sigma, 0))
    return 1;
  int count = count_right_of(block, sigma, FALSE, FEW_WAVES);
  return MIN(count, 1);
}
