/* With α < 1 a share 1 − α of each rate acts at once, which makes the equation one of neutral type.
 * This is what that share alone decides. */
#pragma once

#include "analysis/stability/linearisation.h"

typedef struct {
  /* The share acts through the present: this many real eigenvalues of diag(1 − α) A₀ are at least
   * 1, so that the jump at t = 0 carries starts away. The largest real one is `jump`. */
  int jumps;
  double jump;
  /* It acts through the delays: a jump comes back `gain` times as large, and infinitely many roots
   * gather along the line Re s = `line`. The gain is 0 if there is no such line. */
  double gain, line;
  gboolean endless; /* infinitely many roots are unstable */
  gboolean fragile; /* they are not, but would be at delays in a slightly different ratio */
  RfDoubt doubt;    /* why it cannot be told whether the share leaves the equilibrium stable */
} RfNeutral;

/* For a block with memory, as rf_linearisation_blocks() gives them. Without `in_full` the gain may
 * be only a bound below 1, and neither `line` nor `fragile` is set. */
RfNeutral rf_neutral_of_block(const RfLinearisation *block, gboolean in_full);

/* The largest gain of any block of the system, which is 0 without memory. Unless it is NULL,
 * `block` gets that block's variables. */
double rf_neutral_largest_gain(const RfLinearisation *system, RfFace *block);

/* Takes in that of another block. */
void rf_neutral_join(RfNeutral *self, const RfNeutral *other);

static inline gboolean rf_neutral_is_unstable(const RfNeutral *self) {
  return self->jumps > 0 || self->endless;
}

/* The gain on the line Re s = sigma; and the sign of det(I − diag(1 − α) A₀), or 0. */
double rf_neutral_gain_at(const RfLinearisation *block, double sigma, double *sign);
