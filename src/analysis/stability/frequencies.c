/* With μ = exp(iω lag), the characteristic matrix is M(ω) − Σ B_j(ω) μ^−j, where M holds all that
 * does not depend on the lag. The μ that make it singular are the eigenvalues of a companion matrix
 * of the M⁻¹B_j, and iω is a root at some lag exactly when one of them lies on the unit circle. So
 * the frequencies are the zeros of the ln |μ|, taken in order of size, over the bounded range of ω
 * that roots can reach. Roots cross to the right where |μ| falls with ω.
 *
 * The samples of ω follow the system: each step is a part of the distance to the nearest pole of
 * M⁻¹, and is halved until the eigenvalues move little. Between samples, every dip towards the
 * circle is searched for a pair of zeros.
 *
 * J. Chen and H. A. Latchman, IEEE Trans. Automat. Control 40 (1995) 1640–1645. */
#include "analysis/stability/frequencies.h"

#include "analysis/stability/memory/reach.h"
#include "analysis/stability/rounding.h"
#include "analysis/stability/stability.h"
#include "analysis/stability/winding.h"
#include "solve/scalar.h"

enum { LARGEST_COMPANION = 96, MOST_SAMPLES = 20000 };

/* Multiplications that one search may take. */
#define MOST_WORK 4e8
/* The longest step, as a share of the distance to a pole, and in radians of any offset's phase. */
#define POLE_SHARE 0.7
#define WAVE_STEP 0.6
/* The shortest step, relative to ω: it passes a pole on the axis. */
#define SHORTEST_STEP 1e-10
/* How far an eigenvalue may move in a step, relative to its modulus or to the next number. */
#define LONGEST_MOVE 0.6
#define SMALL_MODULUS 0.6
/* The first two samples, relative to the slowest rate. Between them |μ| is even in ω and all but
 * quadratic. With a root at 0, the slowest rate is taken as the third share of the highest ω. */
#define FIRST_SAMPLE 1e-7
#define SECOND_SAMPLE 0.05
#define SLOWEST_SHARE 1e-4
/* A bound on ω below this share of the slowest rate shows that the delayed terms have vanished. */
#define NEGLIGIBLE_TOP 1e-14
/* A ln |μ| below this at the first sample is rounding: μ is on the circle at ω = 0, which no lag
 * turns into a root. */
#define ON_CIRCLE 1e-12
/* Moduli are taken as at least this, and at most its inverse, so that noise makes no dips. */
#define LEAST_MODULUS 1e-4
/* How much deeper than a convex one a dip may be; and the narrowest one, relative to ω. */
#define DIP_SAFETY 4
#define NARROWEST_DIP 1e-8
/* Frequencies are equal within this share, and phases within the next number of radians. */
#define SAME_FREQUENCY 1e-10
#define SAME_PHASE 1e-7

typedef struct {
  RfLinearisation *held; /* M: the block without the delays that grow */
  const RfLinearisation *block;
  const RfLags *lags;
  int size;                                        /* of the companion matrix */
  int first[RF_MAX_STATES], powers[RF_MAX_STATES]; /* its rows for each variable */
  double *slopes;                                  /* bound |M′| */
  double complex *inverse, *companion;
  GArray *grid, *samples; /* ω, and `size` eigenvalues for each */
  int which;              /* the eigenvalue followed, by falling modulus */
  double work;
  gboolean failed;
} Pencil;

/* The unknowns are μ^−j x_i, for each variable i up to the highest multiple that acts on it. */
static void fill_companion(Pencil *self, double omega) {
  int n = self->block->n, size = self->size;
  for (int i = 0; i < size * size; i++)
    self->companion[i] = 0;
  for (int i = 0; i < n; i++)
    for (int power = 1; power < self->powers[i]; power++)
      self->companion[(self->first[i] + power) * (size + 1) - 1] = 1;
  for (int slot = 1; slot < self->block->n_slots; slot++) {
    int multiple = self->lags->multiples[slot];
    if (multiple == 0)
      continue;
    double offset = self->block->delays[slot];
    double complex turn = offset == 0 ? 1 : cexp(-I * omega * offset);
    const double *delayed = rf_linearisation_matrix(self->block, slot);
    for (int k = 0; k < n; k++) {
      for (int j = 0; j < n; j++) {
        double complex entry = delayed[k * n + j] * turn;
        for (int i = 0; i < n && delayed[k * n + j] != 0; i++)
          if (self->powers[i] > 0)
            self->companion[self->first[i] * size + self->first[j] + multiple - 1] +=
                self->inverse[i * n + k] * entry;
      }
    }
  }
}

/* The eigenvalues by falling modulus. Leaves M⁻¹ in the pencil. */
static void evaluate(Pencil *self, double omega, double complex *values) {
  int n = self->block->n, size = self->size;
  self->work += 40 + n * n * n + 8 * size * size * size;
  rf_linearisation_characteristic(self->held, I * omega, self->inverse, NULL);
  if (rf_matrix_invert(n, self->inverse) == 0) {
    rf_linearisation_characteristic(self->held, omega * CMPLX(DBL_EPSILON, 1), self->inverse, NULL);
    self->failed |= rf_matrix_invert(n, self->inverse) == 0;
  }
  fill_companion(self, omega);
  self->failed |= !rf_matrix_complex_eigenvalues(size, self->companion, values);
  for (int i = 0; i < size; i++) {
    double complex value = self->failed ? 0 : values[i];
    int k = i;
    for (; k > 0 && rf_complex_norm(values[k - 1]) < rf_complex_norm(value); k--)
      values[k] = values[k - 1];
    values[k] = value;
  }
}

static double log_modulus(double complex value) {
  double least = LEAST_MODULUS * LEAST_MODULUS;
  return log(CLAMP(rf_complex_norm(value), least, 1 / least)) / 2;
}

static double complex *sample_at(const Pencil *self, guint index) {
  return &g_array_index(self->samples, double complex, index * self->size);
}

/* The longest move from an eigenvalue to the nearest one of the next sample, in units of the
 * longest that is allowed. It is too long if one enters the circle while another leaves. */
static double measure_move(int size, const double complex *from, const double complex *to) {
  gboolean taken[LARGEST_COMPANION] = {0}, enters = FALSE, leaves = FALSE;
  double longest = 0;
  for (int i = 0; i < size; i++) {
    int nearest = 0;
    double distance = INFINITY;
    for (int j = 0; j < size; j++) {
      if (!taken[j] && rf_complex_norm(to[j] - from[i]) < distance) {
        distance = rf_complex_norm(to[j] - from[i]);
        nearest = j;
      }
    }
    taken[nearest] = TRUE;
    double before = rf_complex_norm(from[i]), after = rf_complex_norm(to[nearest]);
    enters |= before > 1 && after < 1;
    leaves |= before < 1 && after > 1;
    longest = MAX(longest, distance / MAX(MIN(before, after), SMALL_MODULUS * SMALL_MODULUS));
  }
  return MAX(sqrt(longest) / LONGEST_MOVE, enters && leaves ? 2 : 0);
}

static void add_sample(Pencil *self, double omega, const double complex *values) {
  g_array_append_val(self->grid, omega);
  g_array_append_vals(self->samples, values, self->size);
}

static void sample(Pencil *self, double slowest, double top) {
  const RfLinearisation *block = self->block;
  double complex values[LARGEST_COMPANION];
  double longest = rf_linearisation_longest_delay(block);
  slowest = slowest > 0 ? MIN(slowest, top) : SLOWEST_SHARE * top;
  slowest /= MAX(1, slowest * longest);
  double first = rf_memory_slower(block, slowest, FIRST_SAMPLE);
  double omega = MAX(rf_memory_slower(block, slowest, SECOND_SAMPLE), 2 * first), step = omega;
  evaluate(self, first, values);
  add_sample(self, first, values);
  evaluate(self, omega, values);
  add_sample(self, omega, values);
  for (int i = 0; i < self->size; i++)
    if (fabs(log_modulus(sample_at(self, 0)[i])) < ON_CIRCLE)
      sample_at(self, 0)[i] = values[i];

  /* Two samples lie beyond the top, so that a dip just below it shows. */
  for (int beyond = 0; beyond < 2 && !self->failed; beyond += omega > top) {
    double shortest = SHORTEST_STEP * omega, move = INFINITY;
    if (block->orders)
      rf_memory_slopes(self->held, omega, self->slopes);
    step = MIN(4 * step, POLE_SHARE / rf_matrix_radius(block->n, self->inverse, self->slopes));
    step = MAX(shortest, step / MAX(1, step * longest / WAVE_STEP));
    for (;; step /= 2) {
      evaluate(self, omega + step, values);
      move = measure_move(self->size, sample_at(self, self->grid->len - 1), values);
      if (move <= 1 || step <= shortest)
        break;
    }
    omega += step;
    add_sample(self, omega, values);
    step /= MAX(1, 5 * move);
    self->failed |= self->grid->len > MOST_SAMPLES || self->work > MOST_WORK;
  }
}

static double follow(double omega, void *data) {
  Pencil *self = data;
  const double *grid = &g_array_index(self->grid, double, 0);
  const double *known = bsearch(&omega, grid, self->grid->len, sizeof omega, rf_scalar_compare);
  if (known)
    return log_modulus(sample_at(self, known - grid)[self->which]);
  double complex values[LARGEST_COMPANION];
  evaluate(self, omega, values);
  double level = log_modulus(values[self->which]);
  return fabs(level) < 2 * DBL_EPSILON ? 0 : level;
}

/* A point between the first and last of three samples at which ln |μ| has the other sign, or NaN.
 * A convex dip stays above the chords through its lowest point, which mostly rules it out at once;
 * golden sections narrow it until they do. */
static double find_dip(Pencil *self, const double *omegas, const double *levels) {
  double sign = levels[1] > 0 ? 1 : -1, x[3], y[3];
  for (int i = 0; i < 3; i++) {
    x[i] = omegas[i];
    y[i] = sign * levels[i];
  }
  while (y[1] < y[0] && y[1] <= y[2] && x[2] - x[0] > NARROWEST_DIP * x[1]) {
    double ratio = (x[2] - x[1]) / (x[1] - x[0]);
    if (y[1] > DIP_SAFETY * MAX((y[0] - y[1]) * ratio, (y[2] - y[1]) / ratio))
      break;
    int wide = ratio > 1 ? 2 : 0;
    double omega = x[1] + (3 - sqrt(5)) / 2 * (x[wide] - x[1]), level = sign * follow(omega, self);
    if (level < -ON_CIRCLE)
      return omega;
    int replaced = level < y[1] ? 1 : wide;
    if (replaced == 1) {
      x[2 - wide] = x[1];
      y[2 - wide] = y[1];
    }
    x[replaced] = omega;
    y[replaced] = level;
  }
  return NAN;
}

/* Equal moduli are told apart only within one solution, so a frequency that is known is reused. */
static void add_frequency(Pencil *self, double omega, int direction, GArray *found) {
  RfFrequency *known = (RfFrequency *)(gpointer)found->data;
  for (guint i = 0; i < found->len; i++)
    omega = fabs(known[i].omega - omega) < SAME_FREQUENCY * omega ? known[i].omega : omega;
  double complex values[LARGEST_COMPANION];
  evaluate(self, omega, values);
  if (self->failed)
    return;
  double phase = carg(values[self->which]);
  if (fabs(phase) < SAME_PHASE && rf_rounding_is_root(self->block, I * omega))
    phase = 0;
  phase += phase < 0 ? 2 * G_PI : 0;
  for (guint i = 0; i < found->len; i++) {
    if (known[i].omega == omega && known[i].direction == direction &&
        fabs(known[i].phase - phase) < SAME_PHASE) {
      known[i].multiplicity++;
      return;
    }
  }
  g_array_append_val(found, ((RfFrequency){omega, phase, direction, 1}));
}

static int compare_frequencies(gconstpointer first, gconstpointer second) {
  const RfFrequency *a = first, *b = second;
  return a->omega != b->omega ? rf_scalar_compare(&a->omega, &b->omega)
                              : rf_scalar_compare(&a->phase, &b->phase);
}

static void find_zeros(Pencil *self, GArray *found) {
  const double *x = &g_array_index(self->grid, double, 0);
  guint count = self->grid->len;
  g_autofree double *y = g_new0(double, count);
  for (self->which = 0; self->which < self->size; self->which++) {
    for (guint i = 0; i < count; i++)
      y[i] = log_modulus(sample_at(self, i)[self->which]);
    for (guint i = 1; i < count; i++) {
      int direction = y[i - 1] > 0 ? 1 : -1;
      if ((y[i - 1] > 0) != (y[i] > 0)) {
        add_frequency(self, rf_scalar_root(follow, self, x[i - 1], x[i]), direction, found);
        continue;
      }
      double dip = i + 1 < count ? find_dip(self, &x[i - 1], &y[i - 1]) : NAN;
      for (int side = -1; side <= 1 && !isnan(dip); side += 2)
        add_frequency(self, rf_scalar_root(follow, self, x[(int)i + side], dip), -side * direction,
                      found);
    }
  }
  g_array_sort(found, compare_frequencies);
}

/* Finds the powers of μ that each variable needs, and takes their matrices out of M. */
static void lay_out(Pencil *self) {
  int n = self->block->n;
  for (int slot = 1; slot < self->block->n_slots; slot++) {
    for (int i = 0; i < n * n && self->lags->multiples[slot]; i++) {
      double *entry = &self->held->matrices[slot * n * n + i];
      if (*entry != 0)
        self->powers[i % n] = MAX(self->powers[i % n], self->lags->multiples[slot]);
      *entry = 0;
    }
  }
  for (int i = 0; i < n; i++) {
    self->first[i] = self->size;
    self->size += self->powers[i];
  }
}

RfFrequencies rf_frequencies_new(const RfLinearisation *block, const RfLags *lags) {
  RfFrequencies self = {g_array_new(FALSE, FALSE, sizeof(RfFrequency)), -log(LEAST_MODULUS)};
  int n = block->n;
  g_autoptr(RfLinearisation) held = rf_linearisation_without(block, 0);
  Pencil pencil = {held, block, lags};
  lay_out(&pencil);
  RfMemoryReach reach = {0};
  if (block->orders) {
    reach = rf_memory_reach(block, lags);
    self.hopeless = reach.hopeless;
    self.doubt = reach.doubt;
  } else if (pencil.size > 0) {
    reach.top = rf_linearisation_frequency_bound(block, 0, 1);
    reach.slowest = reach.top > 0 ? rf_rounding_slowest(block) : 0;
  }
  double top = self.top = reach.top, slowest = reach.slowest;
  if (pencil.size == 0 || top <= NEGLIGIBLE_TOP * slowest)
    return self;
  double waves = top * rf_linearisation_longest_delay(block) / WAVE_STEP;
  if (pencil.size > LARGEST_COMPANION || !(waves < MOST_SAMPLES)) {
    self.doubt = RF_DOUBT_TOO_MANY_ROOTS;
    return self;
  }
  g_autofree double *slopes = pencil.slopes = g_new(double, n *n);
  g_autofree double complex *room = g_new(double complex, n *n + pencil.size * pencil.size);
  g_autoptr(GArray) grid = pencil.grid = g_array_sized_new(FALSE, FALSE, sizeof(double), 64);
  g_autoptr(GArray) samples =
      g_array_sized_new(FALSE, FALSE, sizeof(double complex), 64 * pencil.size);
  pencil.samples = samples;
  pencil.inverse = room;
  pencil.companion = room + n * n;
  rf_rounding_slopes(held, 0, slopes);
  sample(&pencil, slowest, top);
  if (!pencil.failed)
    find_zeros(&pencil, self.found);
  for (guint i = 0; i < grid->len && self.found->len == 0; i++)
    for (int k = 0; k < pencil.size; k++)
      self.clearance = fmin(self.clearance, fabs(log_modulus(sample_at(&pencil, i)[k])));
  self.clearance = self.found->len > 0 ? 0 : self.clearance;
  self.doubt = pencil.failed ? RF_DOUBT_TOO_MANY_ROOTS : RF_DOUBT_NONE;
  self.work = pencil.work;
  return self;
}

void rf_frequencies_clear(RfFrequencies *self) {
  g_clear_pointer(&self->found, g_array_unref);
}

double rf_frequencies_gain(const RfFrequencies *self, double lag) {
  double gain = 0;
  for (guint i = 0; i < self->found->len; i++) {
    const RfFrequency *frequency = &g_array_index(self->found, RfFrequency, i);
    gain += 2 * frequency->direction * frequency->multiplicity *
            (floor(rf_frequency_turns(frequency, lag)) + 1);
  }
  return gain;
}

gboolean rf_frequencies_base(RfFrequencies *self, const RfLinearisation *block, const RfLags *lags,
                             int *base) {
  *base = RF_ENDLESS_COUNT;
  if (self->hopeless)
    return TRUE;
  double lag = 0, first = INFINITY;
  gboolean crosses_at_once = FALSE;
  for (guint i = 0; i < self->found->len; i++) {
    const RfFrequency *frequency = &g_array_index(self->found, RfFrequency, i);
    gboolean at_once = fabs(remainder(frequency->phase, 2 * G_PI)) < SAME_PHASE;
    first = MIN(first, (at_once ? 2 * G_PI : frequency->phase) / frequency->omega);
    crosses_at_once |= at_once;
  }
  int count = crosses_at_once ? RF_ROOT_ON_AXIS : rf_stability_sure_count(block);
  if (count == RF_ROOT_ON_AXIS && isfinite(first)) {
    g_autoptr(RfLinearisation) later = rf_linearisation_without(block, 0);
    lag = first / 2;
    rf_lags_add(lags, later, lag);
    count = rf_stability_sure_count(later);
  }
  if (count < 0 && !self->doubt)
    self->doubt = count == RF_ROOT_ON_AXIS ? RF_DOUBT_ON_EDGE : RF_DOUBT_TOO_MANY_ROOTS;
  *base = count - (int)rf_frequencies_gain(self, lag);
  return !self->doubt;
}
