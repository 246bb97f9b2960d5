/* Far from 0 the characteristic function tends to det(I − E A₀ − Σ E A_k exp(−sτ_k)), where
 * E = diag(1 − α). That is almost periodic along vertical lines, so each of its zeros has
 * infinitely many characteristic roots nearly above it. Where the delays have no common measure, a
 * gain above 1 is borne out by finding such a zero.
 *
 * The jump at t = 0 is (I − E A₀)⁻¹ times a disturbance. If E A₀ has a real eigenvalue above 1,
 * that has passed through a pole on the way from α = 1, and the solution that continues from there
 * lies far from the equilibrium however near it starts. */
#include "analysis/stability/memory/neutral.h"

#include "analysis/stability/memory/gain.h"
#include "solve/scalar.h"

/* A gain within the first of 1 is on the edge, and one below the second is 0 but for rounding. */
#define GAIN_ROUNDING 1e-11
#define NO_GAIN 1e-7
/* A bound on the gain that is below this is as good as the gain itself. */
#define LOW_BOUND 0.5

static gboolean acts_at_once(const RfLinearisation *block) {
  for (int i = 0; i < block->n; i++)
    if (block->orders[i].alpha < 1)
      return TRUE;
  return FALSE;
}

/* Returns the sign of det(I − E A₀). If that is 0, the loop is not set. */
static double set_limit(RfLoop *loop, double sigma) {
  const RfLinearisation *block = loop->block;
  int n = block->n;
  double complex *inverse = g_newa(double complex, n *n), shares[RF_MAX_STATES];
  for (int i = 0; i < n; i++) {
    shares[i] = 1 - block->orders[i].alpha;
    for (int j = 0; j < n; j++)
      inverse[i * n + j] = (i == j) - shares[i] * block->matrices[i * n + j];
  }
  double determinant = creal(rf_matrix_invert(n, inverse));
  if (determinant != 0)
    rf_loop_set(loop, inverse, shares, sigma);
  return (determinant > 0) - (determinant < 0);
}

static double gain_or_low_bound(const RfLoop *loop) {
  double bound = rf_loop_bound(loop);
  return bound < LOW_BOUND ? bound : rf_loop_gain(loop);
}

double rf_neutral_gain_at(const RfLinearisation *block, double sigma, double *sign) {
  *sign = 1;
  if (!acts_at_once(block))
    return 0;
  g_autofree double complex *terms = g_new(double complex, block->n_slots * block->n * block->n);
  RfLoop loop;
  rf_loop_init(&loop, block, terms);
  *sign = set_limit(&loop, sigma);
  return *sign == 0 ? INFINITY : gain_or_low_bound(&loop);
}

double rf_neutral_largest_gain(const RfLinearisation *system, RfFace *block) {
  double largest = 0, sign = 0;
  g_autoptr(GPtrArray) blocks = rf_linearisation_blocks(system);
  for (guint k = 0; k < blocks->len && system->defined; k++) {
    const RfLinearisation *own = blocks->pdata[k];
    double gain = own->orders && own->n_slots > 1 ? rf_neutral_gain_at(own, 0, &sign) : 0;
    if (gain > largest && block)
      *block = rf_linearisation_variables(own);
    largest = MAX(largest, gain);
  }
  return largest;
}

static void find_jumps(RfNeutral *self, const RfLinearisation *block) {
  int n = block->n;
  double *matrix = g_newa(double, n *n);
  double complex values[RF_MAX_STATES];
  for (int i = 0; i < n * n; i++)
    matrix[i] = (1 - block->orders[i / n].alpha) * block->matrices[i];
  if (!rf_matrix_eigenvalues(n, matrix, values)) {
    self->doubt = RF_DOUBT_JUMP;
    return;
  }
  for (int i = 0; i < n; i++) {
    if (cimag(values[i]) == 0) {
      self->jumps += creal(values[i]) >= 1;
      self->jump = MAX(self->jump, creal(values[i]));
    } else if (rf_passes_near_pole(1, values[i])) {
      self->doubt = RF_DOUBT_JUMP;
    }
  }
}

static double log_gain(double sigma, void *loop) {
  set_limit(loop, sigma);
  return log(rf_loop_gain(loop));
}

/* The gain falls with σ no slower than the shortest delay's term, and no faster than the longest's.
 */
static double find_line(RfLoop *loop, double gain) {
  const RfLinearisation *block = loop->block;
  double line = log(gain) / rf_linearisation_longest_delay(block);
  if (loop->measure > 0 || line == 0)
    return line;
  double near = line / 2;
  while ((log_gain(line, loop) > 0) == (gain > 1) && isfinite(line)) {
    near = line;
    line *= 2;
  }
  return rf_scalar_root(log_gain, loop, near, line);
}

RfNeutral rf_neutral_of_block(const RfLinearisation *block, gboolean in_full) {
  RfNeutral self = {0};
  if (!acts_at_once(block))
    return self;
  find_jumps(&self, block);
  if (block->n_slots == 1)
    return self;
  g_autofree double complex *terms = g_new(double complex, block->n_slots * block->n * block->n);
  RfLoop loop;
  rf_loop_init(&loop, block, terms);
  if (set_limit(&loop, 0) == 0)
    return self;
  self.gain = in_full ? rf_loop_gain(&loop) : gain_or_low_bound(&loop);
  if (self.gain > 1 + GAIN_ROUNDING)
    self.endless = loop.measure > 0 || rf_loop_shows_zero(&loop);
  if (self.gain > 1 - GAIN_ROUNDING && !self.endless && !self.doubt)
    self.doubt = self.gain > 1 + GAIN_ROUNDING ? RF_DOUBT_DELAY_RATIO : RF_DOUBT_ON_EDGE;
  if (!in_full)
    return self;
  self.fragile = self.gain < 1 && block->n_slots > 2 && rf_loop_strongest(&loop) > 1;
  self.line = self.gain > NO_GAIN ? find_line(&loop, self.gain) : NAN;
  if (fabs(self.gain - 1) <= GAIN_ROUNDING)
    self.line = 0;
  if (!isfinite(self.line))
    self.gain = self.line = 0;
  return self;
}

void rf_neutral_join(RfNeutral *self, const RfNeutral *other) {
  if (other->gain > 0 && (self->gain == 0 || other->line > self->line)) {
    self->gain = other->gain;
    self->line = other->line;
  }
  self->jumps += other->jumps;
  self->jump = MAX(self->jump, other->jump);
  self->endless |= other->endless;
  self->fragile |= other->fragile;
  self->doubt = self->doubt ? self->doubt : other->doubt;
}
