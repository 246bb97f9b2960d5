/* Delays that are multiples of one measure make the factor a polynomial in exp(−iω measure), whose
 * zeros come from the eigenvalues of a companion matrix. Other delays take all phases together, as
 * nearly as one likes, so there the gain is the largest spectral radius over the phases. That is
 * sought from evenly spread samples, by a climb from the best.
 *
 * J. K. Hale and S. M. Verduyn Lunel, Introduction to Functional Differential Equations (1993),
 * chapter 9. */
#include "analysis/stability/memory/gain.h"

enum { LARGEST_MULTIPLE = 24, LARGEST_COMPANION = RF_MAX_STATES };
enum { SAMPLES_FOR_EACH = 12, CLIMBS = 11, MOST_SEEDS = 1500, MOST_ITERATIONS = 12 };

/* A ratio of two delays is whole if it is within this of a whole number. */
#define WHOLE_RATIO 1e-12
/* Newton's method has converged at this share of 1/τ. */
#define CONVERGED 1e-9

static double complex *term_of(const RfLoop *self, int slot) {
  return &self->terms[(slot - 1) * self->block->n * self->block->n];
}

/* The unknowns are the delayed variables, once for each step of the measure that reaches them.
 * Writes where those of each variable begin, and then their number. */
static void lay_out(const RfLoop *self, int *first) {
  int n = self->block->n;
  first[0] = 0;
  for (int j = 0; j < n; j++) {
    int steps = 0;
    for (int slot = 1; slot < self->block->n_slots; slot++)
      for (int i = 0; i < n; i++)
        if (rf_linearisation_matrix(self->block, slot)[i * n + j] != 0)
          steps = MAX(steps, self->multiples[slot]);
    first[j + 1] = first[j] + steps;
  }
}

void rf_loop_init(RfLoop *self, const RfLinearisation *block, double complex *terms) {
  *self = (RfLoop){block, terms};
  double longest = rf_linearisation_longest_delay(block);
  for (int parts = 1; parts <= LARGEST_MULTIPLE && self->measure == 0; parts++) {
    self->measure = longest / parts;
    for (int slot = 1; slot < block->n_slots; slot++) {
      double ratio = block->delays[slot] / longest * parts;
      self->multiples[slot] = (int)round(ratio);
      if (!(fabs(ratio - round(ratio)) < WHOLE_RATIO * ratio))
        self->measure = 0;
    }
  }
  int first[RF_MAX_STATES + 1];
  lay_out(self, first);
  self->measure = first[block->n] <= LARGEST_COMPANION ? self->measure : 0;
}

void rf_loop_set(RfLoop *self, const double complex *inverse, const double complex *shares,
                 double sigma) {
  int n = self->block->n;
  for (int slot = 1; slot < self->block->n_slots; slot++) {
    const double *delayed = rf_linearisation_matrix(self->block, slot);
    double complex *term = term_of(self, slot);
    double factor = exp(-sigma * self->block->delays[slot]);
    for (int i = 0; i < n * n; i++)
      term[i] = 0;
    for (int k = 0; k < n; k++)
      for (int j = 0; j < n; j++)
        for (int i = 0; i < n && delayed[k * n + j] != 0; i++)
          term[i * n + j] +=
              rf_complex_times(inverse[i * n + k], shares[k]) * (factor * delayed[k * n + j]);
  }
}

double rf_loop_bound(const RfLoop *self) {
  int n = self->block->n;
  double *sizes = g_newa0(double, n *n);
  double complex *identity = g_newa0(double complex, n *n);
  for (int slot = 1; slot < self->block->n_slots; slot++)
    for (int i = 0; i < n * n; i++)
      sizes[i] += sqrt(rf_complex_norm(term_of(self, slot)[i]));
  for (int i = 0; i < n; i++)
    identity[i * n + i] = 1;
  return rf_matrix_radius(n, identity, sizes);
}

static double largest_modulus(int count, const double complex *values) {
  double largest = 0;
  for (int i = 0; i < count; i++)
    largest = MAX(largest, rf_complex_norm(values[i]));
  return sqrt(largest);
}

/* The eigenvalues of Σ C_k exp(iθ_k). Returns their number, or −1. */
static int sum_eigenvalues(const RfLoop *self, const double *phases, double complex *values) {
  int n = self->block->n;
  double complex *sum = g_newa0(double complex, n *n);
  for (int slot = 1; slot < self->block->n_slots; slot++) {
    double complex turn = CMPLX(cos(phases[slot]), sin(phases[slot]));
    for (int i = 0; i < n * n; i++)
      sum[i] += rf_complex_times(term_of(self, slot)[i], turn);
  }
  return rf_matrix_complex_eigenvalues(n, sum, values) ? n : -1;
}

/* The ν for which the factor is Π (1 − ν exp(−iω measure)). Returns their number, or −1. */
static int companion_eigenvalues(const RfLoop *self, double complex *values) {
  int n = self->block->n, first[RF_MAX_STATES + 1] = {0};
  lay_out(self, first);
  int size = first[n];
  double complex *companion = g_newa0(double complex, size *size + 1);
  for (int i = 0; i < n; i++) {
    for (int row = first[i] + 1; row < first[i + 1]; row++)
      companion[row * (size + 1) - 1] = 1;
    for (int slot = 1; slot < self->block->n_slots && first[i + 1] > first[i]; slot++)
      for (int j = 0; j < n; j++)
        if (first[j] + self->multiples[slot] <= first[j + 1])
          companion[first[i] * size + first[j] + self->multiples[slot] - 1] +=
              term_of(self, slot)[i * n + j];
  }
  return size == 0 || rf_matrix_complex_eigenvalues(size, companion, values) ? size : -1;
}

/* Keeps the phases if they are the best so far. */
static void try_phases(const RfLoop *self, const double *phases, double *best, double *largest) {
  double complex values[RF_MAX_STATES];
  int count = sum_eigenvalues(self, phases, values);
  double radius = count < 0 ? rf_loop_bound(self) : largest_modulus(count, values);
  for (int slot = 1; slot < self->block->n_slots && radius > *largest; slot++)
    best[slot] = phases[slot];
  *largest = MAX(*largest, radius);
}

/* A phase common to all changes no modulus, so the first stays 0. */
double rf_loop_strongest(const RfLoop *self) {
  static const double primes[RF_MAX_DELAYS] = {5,  2,  3,  7,  11, 13, 17, 19,
                                               23, 29, 31, 37, 41, 43, 47, 53};
  int slots = self->block->n_slots;
  double best[1 + RF_MAX_DELAYS] = {0}, phases[1 + RF_MAX_DELAYS] = {0}, largest = 0;
  for (int k = 0; k <= SAMPLES_FOR_EACH * (slots - 2); k++) {
    for (int slot = 2; slot < slots; slot++)
      phases[slot] = G_PI * k * (1 + sqrt(primes[slot - 2]));
    try_phases(self, phases, best, &largest);
  }
  for (int climb = 0; climb < CLIMBS; climb++) {
    for (int k = 2 * 2; k < 2 * slots; k++) {
      memcpy(phases, best, sizeof phases);
      phases[k / 2] += ldexp(k % 2 ? G_PI : -G_PI, -climb);
      try_phases(self, phases, best, &largest);
    }
  }
  return largest;
}

double rf_loop_gain(const RfLoop *self) {
  if (self->measure == 0)
    return rf_loop_strongest(self);
  double complex values[LARGEST_COMPANION];
  int count = companion_eigenvalues(self, values);
  double steps = round(rf_linearisation_longest_delay(self->block) / self->measure);
  return count < 0 ? rf_loop_bound(self) : pow(largest_modulus(count, values), steps);
}

double rf_loop_phase(const RfLoop *self, double omega) {
  double complex values[LARGEST_COMPANION];
  double phases[1 + RF_MAX_DELAYS] = {0}, phase = 0;
  for (int slot = 1; slot < self->block->n_slots; slot++)
    phases[slot] = -omega * self->block->delays[slot];
  int count = self->measure > 0 ? companion_eigenvalues(self, values)
                                : sum_eigenvalues(self, phases, values);
  double complex turn = cexp(-I * omega * self->measure);
  for (int i = 0; i < count; i++)
    phase += carg(1 - values[i] * turn);
  return count < 0 ? NAN : phase;
}

static double complex newton_step(const RfLoop *self, double complex s) {
  int n = self->block->n;
  double complex *matrix = g_newa0(double complex, n *n), *slope = g_newa0(double complex, n *n);
  for (int slot = 1; slot < self->block->n_slots; slot++) {
    double complex lag = cexp(-s * self->block->delays[slot]);
    for (int i = 0; i < n * n; i++) {
      double complex entry = rf_complex_times(term_of(self, slot)[i], lag);
      matrix[i] -= entry;
      slope[i] += self->block->delays[slot] * entry;
    }
  }
  for (int i = 0; i < n; i++)
    matrix[i * n + i] += 1;
  if (rf_matrix_invert(n, matrix) == 0)
    return 0;
  double complex trace = 0;
  for (int i = 0; i < n * n; i++)
    trace += rf_complex_times(matrix[i % n * n + i / n], slope[i]);
  return 1 / trace;
}

gboolean rf_loop_shows_zero(const RfLoop *self) {
  double longest = rf_linearisation_longest_delay(self->block), shortest = longest;
  for (int slot = 1; slot < self->block->n_slots; slot++)
    shortest = MIN(shortest, self->block->delays[slot]);
  for (int seed = 0; seed < MOST_SEEDS / self->block->n; seed++) {
    /* The phase of a far shorter delay needs seeds far apart, and so every other one is. */
    double complex s = I * seed / (seed % 2 ? longest : shortest);
    for (int i = 0; i < MOST_ITERATIONS && creal(s) * longest > -1; i++) {
      double complex step = newton_step(self, s);
      s -= step;
      if (!(rf_complex_size(step) * longest < CONVERGED))
        continue;
      if (creal(s) * longest > CONVERGED)
        return TRUE;
      break;
    }
  }
  return FALSE;
}
