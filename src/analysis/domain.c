/* An automatic domain holds some ten wavelengths of the pattern that is expected, or the way that
 * an invasion travels at Fisher's speed 2√(rD). Its cells resolve both that wavelength and the
 * narrowest front, √(D/rate), for the rates at the start. */
#include "analysis/domain.h"

#include "analysis/turing/dispersion.h"
#include "base/number.h"
#include "model/diffusion.h"

/* In typical wavelengths. */
#define USUAL_SIZE 10.0
#define LEAST_SIZE 3.0
#define CELLS_IN_A_WAVE 16.0

#define MANY_TURNS 500.0 /* take a rectangle more than a few seconds */
#define SEEDED_BEYOND                                                                              \
  3.0 /* times the fastest wavenumber, which holds the whole band in most models */
/* A loop through a variable that decays so many times faster than the loop turns is slowed by it.
 */
#define OVERDAMPED 4.0
#define ROOM_AHEAD 1.1      /* the way of a front, times this, fits */
#define FINER_ON_A_LINE 2.0 /* where cells are cheap */

/* Along a side, by the dimensions: the fewest, the most on a side whose size is automatic too, and
 * the most on any. On a rectangle they are for a square: a strip has fewer across, and may have
 * more along. */
static const double fewest_cells[] = {400, 64}, usual_cells[] = {4096, 200},
                    most_cells[] = {16384, 512};

/* The Jacobian with the past equal to the present, and 0 where it is undefined. */
static double *jacobian_at(const RfModel *model, const double *values, const double *state) {
  int size = model->n_states * model->n_states;
  g_autoptr(RfEvaluator) evaluator = rf_evaluator_new(model->jacobian, values);
  g_autofree double *slots = g_new(double, model->jacobian->n_outputs);
  double *sum = g_new0(double, size);
  rf_model_set_steady_inputs(model, evaluator, state);
  rf_evaluator_run(evaluator, slots);
  for (int k = 0; k < size * model->n_slots; k++)
    sum[k % size] += isfinite(slots[k]) ? slots[k] : 0;
  return sum;
}

/* Of one state, alone or with another. It does not depend on their units. */
static double fastest_rate(int n, const double *jacobian, int i) {
  double rate = 0;
  for (int j = 0; j < n; j++) {
    double loop = sqrt(fabs(jacobian[i * n + j] * jacobian[j * n + i]));
    double damping = -jacobian[j * n + j] / OVERDAMPED;
    rate = MAX(rate, damping > loop ? loop * loop / damping : loop);
  }
  return rate;
}

RfLengths rf_domain_lengths(const RfModel *model, const double *values, const double *start,
                            double duration, guint64 invaders) {
  int n = model->n_states;
  double ahead[RF_MAX_STATES], empty[RF_MAX_STATES] = {0};
  for (int i = 0; i < n; i++)
    ahead[i] = invaders >> i & 1 ? 0 : start[i];
  g_autofree double *diffusion = g_malloc_n((gsize)n * n, sizeof(double));
  g_autofree double *at_start = jacobian_at(model, values, start);
  g_autofree double *at_front = jacobian_at(model, values, ahead);
  g_autofree double *when_rare = jacobian_at(model, values, empty);
  rf_diffusion_matrix(model, values, diffusion);
  RfLengths self = {.seeded = INFINITY, .finest = INFINITY};
  for (int i = 0; i < n; i++) {
    double own = diffusion[i * n + i];
    double rate = MAX(fastest_rate(n, at_start, i), when_rare[i * n + i]);
    self.typical = MAX(self.typical, 2 * G_PI * sqrt(own / MAX(rate, 1 / duration)));
    if (own > 0 && rate > 0)
      self.seeded = MIN(self.seeded, 2 * G_PI * sqrt(own / rate));
    self.turns = MAX(self.turns, rate * duration);
    if (own > 0)
      self.finest = MIN(self.finest, sqrt(own / MAX(rate, fastest_rate(n, at_front, i))));
    if (invaders >> i & 1)
      self.advance = MAX(self.advance, 2 * duration * sqrt(own * MAX(at_front[i * n + i], 0)));
  }
  RfMode mode = rf_turing_mode(model, values, start);
  double k = mode.k;
  self.growth = mode.rate;
  self.fastest = k > 0 && isfinite(k) ? 2 * G_PI / k : NAN;
  self.typical = isnan(self.fastest) ? self.typical : self.fastest;
  self.seeded = isnan(self.fastest) ? self.seeded : self.fastest / SEEDED_BEYOND;
  if (!(self.typical > 0 && isfinite(self.typical))) /* nothing moves, so any length will do */
    self.typical = 1;
  return self;
}

/* The least of 64, 80, 100, 128, … that is enough. Transforms are quick for those. */
static int round_cells(double count) {
  if (count <= RF_FEWEST_CELLS)
    return RF_FEWEST_CELLS;
  static const int bases[] = {16, 20, 25};
  for (int factor = 1;; factor *= 2)
    for (gsize i = 0; i < G_N_ELEMENTS(bases); i++)
      if (bases[i] * factor >= count)
        return bases[i] * factor;
}

static double choose_size(const RfDomain *domain, int side, RfLengths lengths, double width) {
  double wanted = lengths.advance > 0 ? ROOM_AHEAD * domain->dimensions * lengths.advance
                                      : USUAL_SIZE * lengths.typical;
  double cells = domain->cells[side] ? domain->cells[side] : usual_cells[domain->dimensions - 1];
  double size = MAX(LEAST_SIZE * lengths.typical, MIN(wanted, cells * width));
  double unit = pow(10, floor(log10(size))) / 2; /* a round number, so that it seldom changes */
  return rf_number_round(floor(size / unit) * unit, unit);
}

RfDomain rf_domain_fill(const RfModel *model, RfDomain wanted, RfLengths lengths) {
  RfDomain self = wanted;
  /* One species forms no spots, and delays or a long run make a rectangle costly. */
  gboolean costly = model->n_delays > 0 || (lengths.turns > MANY_TURNS && isnan(lengths.fastest));
  if (self.dimensions == 0)
    self.dimensions = model->n_states == 1 || costly ? 1 : 2;
  int kind = self.dimensions - 1;
  double width = fmin(lengths.fastest / CELLS_IN_A_WAVE, lengths.finest);
  for (int side = 0; side < self.dimensions; side++)
    if (self.size[side] == 0)
      self.size[side] = choose_size(&self, side, lengths, width);
  for (int side = 0; side < self.dimensions; side++) {
    double needed = self.size[side] / width * (kind == 0 ? FINER_ON_A_LINE : 1);
    double aspect = kind == 0 ? 1 : self.size[side] / self.size[!side];
    double fewest = fewest_cells[kind] * MIN(aspect, 1);
    double most = MIN(most_cells[kind] * sqrt(aspect), most_cells[0]);
    if (self.cells[side] == 0)
      self.cells[side] = round_cells(CLAMP(needed, fewest, most));
  }
  for (int side = 0; !rf_domain_check(&self, model->n_states, NULL); side = !side)
    if (wanted.cells[side] == 0 && side < self.dimensions)
      self.cells[side] = MAX(RF_FEWEST_CELLS, self.cells[side] / 2);
  return self;
}

RfDomain rf_domain_resolve(const RfModel *model, const double *values, const double *start,
                           double duration, RfDomain wanted) {
  return rf_domain_fill(model, wanted,
                        rf_domain_lengths(model, values, start, duration, wanted.invaders));
}
