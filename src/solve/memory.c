#include "solve/memory.h"

#include "solve/exponentials.h"
#include "solve/instruction-set.h"
#include "solve/linear.h"
#include "solve/polynomial.h"

#include <gsl/gsl_integration.h>
#include <pthread.h>

enum {
  NODES = RF_MEMORY_NODES,
  /* The table spans the products of a step and a rate that runs commonly have. Beyond the last, an
   * exponential has died out before the step's first inner node. */
  FIRST_ROW = -440,
  LAST_ROW = 22,
  TABLE_ROWS = LAST_ROW - FIRST_ROW + RF_LANES, /* with room to fill the last vector */
  GAUSS_POINTS = 16,
  /* The slowest exponentials are interpolated, in their rate, from a constant and so many of the
   * others, every second one. */
  STAND_INS = 4,
};

/* The error of that interpolation is about (rate × time)^5 / 30, and this share of the tolerance.
 */
#define UNNOTICED 1e-3
/* GSL's quadrature needs an exponent above −1, so β must not round away beside 1. */
#define LEAST_ORDER 1e-15
/* Of a rung's logarithm: keeps a length that is on a rung from rounding to the one below. */
#define ON_RUNG 1e-9
/* Products of a rate and a time: up to the first, Gauss's rule is exact to rounding, and beyond it
 * integration by parts is; beyond the second an exponential is taken for 0. */
#define MILD 8.0
#define DIED_OUT 60.0

typedef struct {
  double at[NODES];
} Nodes;

typedef struct {
  double kappa;
  double *weights, *modes; /* by exponential; NULL for β = 1 */
  /* The exponential that does not decay. The start is kept in it, so that for β = 1, where it is
   * the only one, a small value is never a difference of large ones. */
  double lasting_weight, lasting;
  Nodes last_rates; /* of the last step, times its length and the weight's decay */
} Variable;

struct RfMemory {
  int n, first_rung, count;
  double length, last_length;
  /* Only the exponentials that outlive the step's first node are kept up. The others depend on the
   * last step alone, and are worked out when a shorter step needs them. */
  int known;
  RfExponentials step; /* those that are alive */
  double *own_rows;    /* for a step that the table does not serve */
  const RfExponentialWork *work;
  Variable variables[];
};

static const RfExponentialWork *const works[] = {RF_IN_EACH_SET(&rf_exponentials)};

static double table[2 * NODES * TABLE_ROWS];
static Nodes lasting_intake;
static double gauss_points[GAUSS_POINTS];
static Nodes gauss_weights[GAUSS_POINTS]; /* times each Lagrange polynomial at 1 − the point */
static Nodes end_derivatives[NODES];      /* of each Lagrange polynomial in 1 − s, at s = 1 */
static Nodes start_derivatives[NODES];    /* and at s = 0 */

int rf_rung_below(double length) {
  return (int)floor(log(length) / RF_RUNG + ON_RUNG);
}

static inline void add_multiple(Nodes *sum, double factor, const Nodes *terms) {
#pragma omp simd
  for (int j = 0; j < NODES; j++)
    sum->at[j] += factor * terms->at[j];
}

static inline double dot(const Nodes *a, const Nodes *b) {
  return rf_dot(NODES, a->at, b->at);
}

static int whole_vectors(int count) {
  return (count + RF_LANES - 1) / RF_LANES * RF_LANES;
}

static inline double decay_over(double product) {
  return product < DIED_OUT ? exp(-product) : 0;
}

static Nodes intake_at(double product) {
  Nodes intake = {0};
  if (product <= MILD) {
    for (int k = 0; k < GAUSS_POINTS; k++)
      add_multiple(&intake, exp(-product * gauss_points[k]), &gauss_weights[k]);
    return intake;
  }
  double power = 1, left = decay_over(product);
  for (int k = 0; k < NODES; k++) {
    power /= product;
    add_multiple(&intake, power, &end_derivatives[k]);
    add_multiple(&intake, -power * left, &start_derivatives[k]);
  }
  return intake;
}

static RfExponentials range_in(double *rows, int stride, int count) {
  return (RfExponentials){rows, rows + NODES * stride, stride, count};
}

static void fill_rows(RfExponentials rows, double length, int first_rung) {
  for (int k = 0; k < rows.count; k++) {
    double product = length * rf_rung_length(first_rung + k);
    Nodes intake = intake_at(product);
    for (int j = 0; j < NODES; j++) {
      rows.intake[j * rows.stride + k] = intake.at[j];
      rows.decay[j * rows.stride + k] = decay_over(product * rf_memory_nodes[j]);
    }
  }
}

static void fill_table(void) {
  gsl_integration_glfixed_table *gauss = gsl_integration_glfixed_table_alloc(GAUSS_POINTS);
  for (int k = 0; k < GAUSS_POINTS; k++) {
    double weight = 0;
    gsl_integration_glfixed_point(0, 1, k, &gauss_points[k], &weight, gauss);
    for (int j = 0; j < NODES; j++)
      gauss_weights[k].at[j] =
          weight * rf_polynomial_lagrange(rf_memory_nodes, NODES, j, 1 - gauss_points[k]);
  }
  gsl_integration_glfixed_table_free(gauss);
  /* The nodes are symmetric, so each polynomial is another's mirror image. */
  for (int j = 0; j < NODES; j++) {
    double coefficients[NODES] = {0}, factorial = 1;
    coefficients[j] = 1;
    rf_polynomial_through(rf_memory_nodes, coefficients, NODES);
    for (int k = 0; k < NODES; k++) {
      end_derivatives[k].at[NODES - 1 - j] = factorial * coefficients[k];
      start_derivatives[k].at[j] = (k % 2 ? -1 : 1) * factorial * coefficients[k];
      factorial *= k + 1;
    }
  }
  fill_rows(range_in(table, TABLE_ROWS, TABLE_ROWS), 1, FIRST_ROW);
  lasting_intake = intake_at(0);
}

/* The exponentials below the first rung have weights and rates in geometric series, so their sums
 * over any polynomial in the rate are known. */
static void weigh(const RfMemory *self, Variable *variable, double alpha, double beta) {
  double scale = alpha * RF_RUNG * sin(G_PI * MIN(beta, 1 - beta)) / G_PI;
  double rates[1 + STAND_INS] = {0}, moments[1 + STAND_INS];
  for (int k = 0; k < self->count; k++)
    variable->weights[k] = scale * exp((1 - beta) * RF_RUNG * (self->first_rung + k));
  for (int m = 0; m <= STAND_INS; m++) {
    rates[m] = m > 0 ? rf_rung_length(2 * (m - 1)) : 0;
    moments[m] = variable->weights[0] / expm1((1 - beta + m) * RF_RUNG);
  }
  variable->lasting_weight = 0;
  for (int m = 0; m <= STAND_INS; m++) {
    double lagrange[1 + STAND_INS] = {0};
    lagrange[m] = 1;
    rf_polynomial_through(rates, lagrange, 1 + STAND_INS);
    *(m > 0 ? &variable->weights[2 * (m - 1)] : &variable->lasting_weight) +=
        rf_dot(1 + STAND_INS, lagrange, moments);
  }
}

RfMemory *rf_memory_new(int n, const double *start, RfArguments ghf, double shortest, double until,
                        double tolerance) {
  static pthread_once_t once = PTHREAD_ONCE_INIT;
  pthread_once(&once, fill_table);
  RfMemory *self = g_malloc0(sizeof *self + n * sizeof(Variable));
  self->n = n;
  self->work = works[rf_best_instruction_set()];
  self->first_rung = rf_rung_below(pow(30 * UNNOTICED * tolerance, 1. / (1 + STAND_INS)) / until);
  for (int i = 0; i < n; i++) {
    Variable *variable = &self->variables[i];
    *variable = (Variable){ghf[i][RF_GHF_KAPPA], NULL, NULL, ghf[i][RF_GHF_ALPHA], start[i]};
    if (ghf[i][RF_GHF_BETA] == 1)
      continue;
    self->count = whole_vectors(
        MAX(2 * STAND_INS, LAST_ROW + 1 - rf_rung_below(shortest) - self->first_rung));
    variable->weights = g_new0(double, 2 * self->count);
    variable->modes = variable->weights + self->count;
    weigh(self, variable, ghf[i][RF_GHF_ALPHA], ghf[i][RF_GHF_BETA]);
  }
  self->known = self->count;
  return self;
}

void rf_memory_free(RfMemory *self) {
  for (int i = 0; i < self->n; i++)
    g_free(self->variables[i].weights);
  g_free(self->own_rows);
  g_free(self);
}

void rf_memory_choose_step(RfMemory *self, double length) {
  int rung = rf_rung_below(length), first_row = rung + self->first_rung;
  self->length = length;
  int alive = whole_vectors(CLAMP(LAST_ROW + 1 - first_row, 0, self->count));
  if (length == rf_rung_length(rung) && first_row >= FIRST_ROW && first_row <= LAST_ROW) {
    self->step = range_in(&table[first_row - FIRST_ROW], TABLE_ROWS, alive);
  } else if (self->count > 0) {
    self->own_rows = self->own_rows ? self->own_rows : g_new(double, 2 * NODES * self->count);
    self->step = range_in(self->own_rows, self->count, alive);
    fill_rows(self->step, length, self->first_rung);
  }
  for (; self->known < alive; self->known++) {
    Nodes intake = intake_at(self->last_length * rf_rung_length(self->first_rung + self->known));
    for (Variable *variable = self->variables; variable < self->variables + self->n; variable++)
      if (variable->modes)
        variable->modes[self->known] =
            variable->weights[self->known] * dot(&intake, &variable->last_rates);
  }
}

double rf_memory_recall(const RfMemory *self, int state, double *sums) {
  const Variable *variable = &self->variables[state];
  for (int j = 0; j < NODES; j++)
    sums[j] = variable->lasting;
  return fabs(variable->lasting) +
         (variable->modes ? self->work->recall(&self->step, variable->modes, sums) : 0);
}

void rf_memory_advance(RfMemory *self, double (*weighted_rates)[RF_MEMORY_NODES]) {
  for (int i = 0; i < self->n; i++) {
    Variable *variable = &self->variables[i];
    double fading = variable->kappa > 0 ? exp(-variable->kappa * self->length) : 1;
    Nodes rates;
    for (int j = 0; j < NODES; j++)
      rates.at[j] = fading * self->length * weighted_rates[i][j];
    variable->last_rates = rates;
    variable->lasting =
        fading * variable->lasting + variable->lasting_weight * dot(&lasting_intake, &rates);
    if (variable->modes)
      self->work->advance(&self->step, variable->weights, fading, rates.at, variable->modes);
  }
  self->known = self->step.count;
  self->last_length = self->length;
}

void rf_memory_erase(RfMemory *self, int state) {
  Variable *variable = &self->variables[state];
  variable->lasting = 0;
  variable->last_rates = (Nodes){0};
  for (int k = 0; variable->modes && k < self->count; k++)
    variable->modes[k] = 0;
}

void rf_memory_integrate_kernel(double beta, double (*kernel)[RF_MEMORY_NODES]) {
  gsl_integration_fixed_workspace *jacobi = gsl_integration_fixed_alloc(
      gsl_integration_fixed_jacobi, RF_MEMORY_NODES / 2, 0, 1, MAX(beta, LEAST_ORDER) - 1, 0);
  const double *points = gsl_integration_fixed_nodes(jacobi);
  const double *weights = gsl_integration_fixed_weights(jacobi);
  double total = 0;
  for (int k = 0; k < RF_MEMORY_NODES / 2; k++)
    total += weights[k];
  for (int i = 1; i < RF_MEMORY_NODES; i++) {
    double node = rf_memory_nodes[i];
    double scale = pow(node, beta) / tgamma(1 + beta) / total;
    for (int j = 0; j < RF_MEMORY_NODES; j++)
      for (int k = 0; k < RF_MEMORY_NODES / 2; k++)
        kernel[j][i] +=
            scale * weights[k] *
            rf_polynomial_lagrange(rf_memory_nodes, RF_MEMORY_NODES, j, node * points[k]);
  }
  gsl_integration_fixed_free(jacobi);
}
