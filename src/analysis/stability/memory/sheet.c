/* Row i of the characteristic matrix is multiplied by q = (1 − α)p + α, which leaves no poles:
 *
 *   T(s) = diag(p) − diag(q) A(s) = diag(p) (I − diag(1 − α) A(s)) − diag(α) A(s),
 *
 * with p = (s + κ)^β and A(s) = Σ A_k exp(−sτ_k). Where p is small the row is linear in p, and
 * where p is large the row over p is linear in 1/p. Either way a bound on the change of the matrix
 * is one on the change of p, and that gives the length of a step in closed form. */
#include "analysis/stability/memory/sheet.h"

/* A distance whose logarithm is beyond this is not formed, and one that is that of the next number
 * above another swamps it. */
#define LARGEST_LOG 600
#define SWAMPS 40
/* A step to the left goes at most this share of 1/τ, so that the delayed terms grow little. */
#define LEFTWARD 0.3
/* A row that is so many times larger than another one is not held to its own size. */
#define UNEVEN 8

void rf_sheet_start(RfSheetPoint *self, double complex origin, double complex direction) {
  self->origin = origin;
  self->direction = direction;
}

/* Whether the ray leaves from the row's branch point, or has gone so far that it might have. */
static gboolean is_radial(const RfSheetPoint *self, int row) {
  return self->reach > LARGEST_LOG || self->origin == -self->block->orders[row].kappa;
}

static void place_row(RfSheetPoint *self, int i) {
  RfOrders orders = self->block->orders[i];
  double complex z = is_radial(self, i) ? self->direction : self->s + orders.kappa;
  double log_distance = is_radial(self, i) ? self->reach : log(cabs(z));
  double angle = orders.beta * atan2(fabs(cimag(z)), creal(z));
  double lesser = exp(-orders.beta * fabs(log_distance));
  self->rows[i].log_distance = log_distance;
  self->rows[i].angle = angle;
  self->rows[i].scale = log_distance > 0 ? lesser : 1;
  self->rows[i].size = log_distance > 0 ? 1 : lesser;
  self->rows[i].p = self->rows[i].size * CMPLX(cos(angle), sin(angle));
  self->rows[i].q = (1 - orders.alpha) * self->rows[i].p + orders.alpha * self->rows[i].scale;
}

gboolean rf_sheet_move(RfSheetPoint *self, double reach) {
  const RfLinearisation *block = self->block;
  int n = block->n;
  self->reach = reach;
  self->s = self->origin + self->direction * exp(MIN(reach, LARGEST_LOG));
  for (int i = 0; i < n; i++) {
    if (i > 0 && rf_orders_are_alike(block->orders[i], block->orders[i - 1]))
      self->rows[i] = self->rows[i - 1];
    else
      place_row(self, i);
  }
  double complex *matrix = self->inverse;
  for (int i = 0; i < n * n; i++)
    matrix[i] = block->matrices[i];
  for (int slot = 1; slot < block->n_slots && self->delayed; slot++) {
    double complex lag = cexp(-self->s * block->delays[slot]);
    for (int i = 0; i < n * n; i++)
      matrix[i] += rf_linearisation_matrix(block, slot)[i] * lag;
  }
  for (int i = 0; i < n; i++)
    for (int j = 0; j < n; j++)
      matrix[i * n + j] =
          (i == j ? self->rows[i].p : 0) - rf_complex_times(self->rows[i].q, matrix[i * n + j]);
  double complex determinant = rf_matrix_invert(n, matrix);
  double size = rf_complex_size(determinant);
  self->phase = size > 0 && isfinite(size) ? determinant / size : 0;
  return self->phase != 0;
}

double complex rf_sheet_log_slope(const RfSheetPoint *self) {
  const RfLinearisation *block = self->block;
  int n = block->n;
  double complex lags[1 + RF_MAX_DELAYS] = {1}, trace = 0;
  for (int slot = 1; slot < block->n_slots; slot++)
    lags[slot] = cexp(-self->s * block->delays[slot]);
  for (int i = 0; i < n; i++) {
    RfOrders orders = block->orders[i];
    double complex slope = orders.beta == 1
                               ? self->rows[i].scale
                               : orders.beta * self->rows[i].p / (self->s + orders.kappa);
    trace += rf_complex_times(self->inverse[i * n + i], slope);
    for (int slot = 0; slot < block->n_slots; slot++) {
      double complex sum = 0;
      for (int j = 0; j < n; j++)
        sum += self->inverse[j * n + i] * rf_linearisation_matrix(block, slot)[i * n + j];
      trace += rf_complex_times(rf_complex_times(sum, lags[slot]),
                                self->rows[i].q * block->delays[slot] - (1 - orders.alpha) * slope);
    }
  }
  return trace;
}

gboolean rf_sheet_may_be_root(const RfSheetPoint *self, const double *errors) {
  int n = self->block->n;
  double *scaled = g_newa(double, n *n);
  for (int i = 0; i < n; i++)
    for (int j = 0; j < n; j++)
      scaled[i * n + j] = rf_complex_size(self->rows[i].q) * errors[i * n + j];
  return rf_matrix_radius(n, self->inverse, scaled) >= 1;
}

/* ln(exp a + exp b) */
static double add_logs(double a, double b) {
  return isinf(a) || isinf(b) ? MAX(a, b) : MAX(a, b) + log1p(exp(-fabs(a - b)));
}

static gboolean leads_outwards(const RfSheetPoint *self, int row) {
  return is_radial(self, row) ||
         creal((self->s + self->block->orders[row].kappa) * conj(self->direction)) >= 0;
}

/* The reach within which the row's scaled p changes by no more than `change`. That is the integral
 * of β|z|^(β − 1), where outwards |z| is at least (its present value + the way gone)/√2. */
static double reach_for_change(const RfSheetPoint *self, int row, double change) {
  double beta = self->block->orders[row].beta, size = self->rows[row].size;
  double log_distance = self->rows[row].log_distance, log_scale = -beta * MAX(log_distance, 0);
  if (is_radial(self, row))
    return (log(size + change) - log_scale) / beta;
  if (beta == 1)
    return add_logs(self->reach, log(change) - log_scale);
  if (!leads_outwards(self, row)) {
    double through = G_LN2 + (log(change / 2) - log_scale) / beta;
    double towards = log_distance + log(-expm1(log1p(-MIN(change / size, 1)) / beta));
    return add_logs(self->reach, fmax(through, towards));
  }
  double growth = log1p(change / size / G_SQRT2) / beta;
  double way = growth > SWAMPS ? growth : log(MAX(expm1(growth), change / size / beta));
  return add_logs(self->reach, log_distance + way);
}

/* Bounds on the entries of Σ |A_k| over the delayed slots, and of its derivative. */
static void bound_delayed(const RfSheetPoint *self, double *sizes, double *slopes) {
  const RfLinearisation *block = self->block;
  for (int slot = 1; slot < block->n_slots; slot++) {
    double exponent = -creal(self->s) * block->delays[slot] + (self->direction == -1) * LEFTWARD;
    double factor = exponent == 0 ? 1 : exp(exponent);
    for (int i = 0; i < block->n * block->n; i++) {
      double size = factor * fabs(rf_linearisation_matrix(block, slot)[i]);
      sizes[i] += size;
      slopes[i] += size * block->delays[slot];
    }
  }
}

/* Near rows with the same derivative see the same change of p, so the slowest of them sets the
 * step, and the others change by far less than their size. Scales their `changes` down to that.
 * Returns whether it makes a difference. */
static gboolean even_out(const RfLinearisation *block, guint64 far, double *worth,
                         double *changes) {
  gboolean uneven = FALSE;
  for (int i = 0, n = block->n; i < n; i++) {
    double least = worth[i];
    for (int k = 0; k < n; k++)
      if (worth[k] < least && !rf_face_lacks(far, k) &&
          rf_orders_are_alike(block->orders[i], block->orders[k]))
        least = worth[k];
    if (rf_face_lacks(far, i) || !(least > 0 && UNEVEN * least < worth[i] && isfinite(worth[i])))
      continue;
    for (int j = 0; j < n; j++)
      changes[i * n + j] *= least / worth[i];
    worth[i] = least;
    uneven = TRUE;
  }
  return uneven;
}

RfSheetStep rf_sheet_step(const RfSheetPoint *self, double room) {
  const RfLinearisation *block = self->block;
  int n = block->n;
  double *changes = g_newa0(double, n *n), *slopes = g_newa0(double, n *n);
  double worth[RF_MAX_STATES]; /* the change of p that changes the row by all of its size */
  RfSheetStep step = {INFINITY};
  bound_delayed(self, changes, slopes);
  for (int i = 0; i < n; i++) {
    double alpha = block->orders[i].alpha, with_p[RF_MAX_STATES], without_p[RF_MAX_STATES];
    double sum_with = 0, sum_without = 0;
    for (int j = 0; j < n; j++) {
      double present = block->matrices[i * n + j], past = changes[i * n + j];
      sum_with += with_p[j] = fabs((i == j) - (1 - alpha) * present) + (1 - alpha) * past;
      sum_without += without_p[j] = alpha * self->rows[i].scale * (fabs(present) + past);
      slopes[i * n + j] *= rf_complex_size(self->rows[i].q);
    }
    double whole = self->rows[i].size * sum_with + sum_without;
    gboolean far = 2 * sum_without < whole && leads_outwards(self, i);
    double sum = far ? sum_without : sum_with;
    step.far |= (guint64)far << i;
    worth[i] = whole / sum;
    for (int j = 0; j < n; j++)
      changes[i * n + j] = sum > 0 ? (far ? without_p[j] : with_p[j]) / sum * whole : 0;
  }
  step.sensitivity = rf_matrix_radius(n, self->inverse, changes);
  double magnified = even_out(block, step.far, worth, changes)
                         ? rf_matrix_radius(n, self->inverse, changes)
                         : step.sensitivity;
  if (self->delayed && block->n_slots > 1) {
    room /= 2;
    double way = room / rf_matrix_radius(n, self->inverse, slopes);
    if (self->direction == -1)
      way = MIN(way, LEFTWARD / rf_linearisation_longest_delay(block));
    step.reach = add_logs(self->reach, log(way));
  }
  for (int i = 0; i < n; i++) {
    double change = room / magnified * worth[i];
    gboolean far = (step.far >> i) & 1;
    /* However large p grows, its first value over it stays within 2 of 1. */
    if (!(far && change >= 2) && isfinite(change))
      step.reach =
          fmin(step.reach, reach_for_change(self, i, far ? change * self->rows[i].size : change));
  }
  return step;
}

static double add_angles(const RfSheetPoint *self, guint64 rows) {
  double sum = 0;
  for (int i = 0; i < self->block->n; i++)
    sum += (rows >> i) & 1 ? self->rows[i].angle : 0;
  return sum;
}

double rf_sheet_advance(RfSheetPoint *self, RfSheetStep step, double last, double limit) {
  double complex before = self->phase;
  double known = -add_angles(self, step.far), reach = MIN(step.reach, last);
  if (!(reach > self->reach))
    return NAN;
  if (isinf(reach)) {
    self->reach = reach;
    self->phase = limit;
  } else if (rf_sheet_move(self, reach)) {
    known += add_angles(self, step.far);
  } else {
    return NAN;
  }
  return known + remainder(carg(rf_complex_times(self->phase, conj(before))) - known, 2 * G_PI);
}
