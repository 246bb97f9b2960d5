/* The gain of the delayed terms does not depend on the lengths of the delays, only on whether they
 * have a common measure. So one lag stands for all: any, if all delays are its multiples, and else
 * one in no simple ratio to the offsets. */
#include "analysis/stability/memory/reach.h"

#include "analysis/stability/memory/count.h"
#include "analysis/stability/memory/neutral.h"
#include "analysis/stability/rounding.h"

/* Frequencies lie between this and its inverse, so that their squares are numbers too. */
#define LOWEST_FREQUENCY 1e-140

RfMemoryReach rf_memory_reach(const RfLinearisation *block, const RfLags *lags) {
  RfMemoryReach self = {rf_memory_slowest(block)};
  g_autoptr(RfLinearisation) lagged = rf_linearisation_without(block, 0);
  double offset = rf_linearisation_longest_delay(block);
  double rate =
      self.slowest > 0 ? MAX(self.slowest, LOWEST_FREQUENCY) : rf_linearisation_scale(block);
  rf_lags_add(lags, lagged, offset > 0 ? offset * G_LN2 : rate > 0 ? 1 / rate : 1);
  g_autoptr(GPtrArray) parts = rf_linearisation_blocks(lagged);
  for (guint i = 0; i < parts->len; i++) {
    const RfLinearisation *part = parts->pdata[i];
    RfNeutral neutral = part->orders ? rf_neutral_of_block(part, FALSE) : (RfNeutral){0};
    if (rf_neutral_is_unstable(&neutral))
      return (RfMemoryReach){.hopeless = TRUE};
    double top =
        part->orders ? rf_memory_tail(part, 0).top : rf_linearisation_frequency_bound(part, 0, 1);
    self.top = MAX(self.top, top);
    if (neutral.doubt || !(top < 1 / LOWEST_FREQUENCY))
      self.doubt = neutral.doubt ? neutral.doubt : RF_DOUBT_TOO_MANY_ROOTS;
  }
  return self.doubt ? (RfMemoryReach){.doubt = self.doubt} : self;
}

double rf_memory_slower(const RfLinearisation *block, double omega, double share) {
  if (!block->orders)
    return share * omega;
  double lowest = 1;
  for (int i = 0; i < block->n; i++)
    lowest = block->orders[i].kappa > 0 ? lowest : MIN(lowest, block->orders[i].beta);
  return MAX(pow(share, 1 / lowest) * omega, LOWEST_FREQUENCY);
}

void rf_memory_slopes(const RfLinearisation *block, double omega, double *slopes) {
  rf_rounding_slopes(block, 0, slopes);
  for (int i = 0; i < block->n; i++) {
    double complex slope = 0;
    rf_orders_factor(block->orders[i], I * omega, &slope);
    double *entry = &slopes[i * block->n + i];
    *entry = *entry - 1 + cabs(slope);
  }
}
