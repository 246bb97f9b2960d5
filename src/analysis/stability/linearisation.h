/* A model near an equilibrium: u' = Σ A_k u(t − τ_k), with the characteristic matrix
 * Δ(λ) = λ I − Σ A_k exp(−λ τ_k). Where `orders` is set, the factors of
 * memory/orders.h take the place of λ on the diagonal. A conserved total, or a threshold on which
 * the equilibrium rests, gives one variable in terms of the others, and that variable is left out.
 */
#pragma once

#include "analysis/equilibria/equilibria.h"
#include "analysis/kinds/criterion.h"
#include "analysis/stability/matrix.h"
#include "analysis/stability/memory/orders.h"

typedef struct {
  int n, n_slots;
  guint8 variables[RF_MAX_STATES];  /* the state of each row */
  gboolean sliding, repels;         /* it moves along a threshold; which runs leave on both sides */
  double delays[1 + RF_MAX_DELAYS]; /* the first is 0 */
  const RfCriterion *criterion;
  double arguments[RF_MAX_ARGUMENTS]; /* of the derivative */
  RfOrders *orders; /* by row, where the criterion keeps them and not all are ordinary; or NULL */
  gboolean defined; /* FALSE where the rates have no derivative */
  double *errors;   /* [row][column]: how far rounding may have moved the entries, over all slots */
  double matrices[]; /* [slot][row][column] */
} RfLinearisation;

G_DEFINE_AUTOPTR_CLEANUP_FUNC(RfLinearisation, g_free)

RfLinearisation *rf_linearisation_new(const RfModel *model, const double *values,
                                      const RfEquilibrium *equilibrium);

static inline const double *rf_linearisation_matrix(const RfLinearisation *self, int slot) {
  return &self->matrices[slot * self->n * self->n];
}

static inline RfFace rf_linearisation_variables(const RfLinearisation *self) {
  RfFace variables = 0;
  for (int i = 0; i < self->n; i++)
    variables |= (RfFace)1 << self->variables[i];
  return variables;
}

/* Positive if the root is unstable, and passing through 0 where it becomes so. */
static inline double rf_root_excess(const RfLinearisation *self, double complex root) {
  return self->criterion->excess(self->arguments, root);
}

/* The system without the state variables in `left_out`. */
RfLinearisation *rf_linearisation_without(const RfLinearisation *self, RfFace left_out);

/* The system of the rows whose bits are set. */
RfLinearisation *rf_linearisation_of_rows(const RfLinearisation *self, guint64 rows);

/* The diagonal blocks of the system in triangular form, whose roots together are its roots. In
 * them, delays of zero are merged into slot 0 and delays without effect are dropped. */
GPtrArray *rf_linearisation_blocks(const RfLinearisation *self);

/* The species of `absent` whose own group grows faster than its losses while it is rare. */
RfFace rf_linearisation_invaders(const RfLinearisation *self, RfFace absent, const double *losses);

/* Writes diag(losses) − Σ A_k, which is singular where equilibria meet. The losses are by state,
 * and NULL stands for none. */
void rf_linearisation_at_rest(const RfLinearisation *self, const double *losses, double *matrix);

/* Δ(λ), and its derivative unless that is NULL. */
void rf_linearisation_characteristic(const RfLinearisation *self, double complex lambda,
                                     double complex *matrix, double complex *derivative);

/* No root with real part above `sigma` has an imaginary part beyond this. */
double rf_linearisation_frequency_bound(const RfLinearisation *self, double sigma, double safety);

/* A typical rate of the system. */
double rf_linearisation_scale(const RfLinearisation *self);

double rf_linearisation_longest_delay(const RfLinearisation *self);

/* The right end of the cut along the real axis, or −∞ if every β is 1. It must have orders. */
double rf_linearisation_branch_point(const RfLinearisation *self);
