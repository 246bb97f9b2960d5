/* The equations of a state at rest, on one face of the state space: with some species absent.
 *
 * A species whose rate has itself as a factor is at rest either at zero, or where its per-capita
 * rate vanishes. Solving the faces apart keeps every root simple where two faces' roots meet. */
#pragma once

#include "analysis/equilibria/faces.h"
#include "analysis/equilibria/totals.h"
#include "model/expression/interval.h"
#include "model/kinds/kind.h"

/* What holds a rest state besides its rates being zero. */
typedef struct {
  gboolean conserved; /* the model has totals, which are at the level of: */
  double start[RF_MAX_STATES];
  gboolean sliding; /* it is a rest on this one of the model's steady thresholds: */
  int threshold;
  RfFace given; /* the variables that these give in terms of the others; 0 leaves that open */
} RfConfinement;

/* Its totals, and the threshold's normal as one more, solved at the state. NULL if it has none. */
RfTotals *rf_confinement_totals(const RfConfinement *self, const RfModel *model,
                                const double *values, const double *near);

/* FALSE for a rest on a threshold that would need more of one side's rates than all. */
gboolean rf_confinement_allows(const RfConfinement *self, const RfModel *model,
                               const double *values, const double *state);

typedef struct {
  const RfModel *model;
  const double *parameters; /* borrowed */
  RfLosses losses;
  RfEvaluator *values, *derivatives;
  const RfConfinement *confinement; /* borrowed; may be NULL */
  RfTotals *totals;                 /* solved; or NULL */
} RfBalance;

RfBalance *rf_balance_new(const RfModel *model, const double *values);
void rf_balance_free(RfBalance *self);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(RfBalance, rf_balance_free)

/* Each total and the threshold then take the place of one equation, which they make redundant: that
 * of their largest variable at the state `near`. */
void rf_balance_confine(RfBalance *self, const RfConfinement *confinement, const double *near);

/* Every state's balance. For an absent species that is the rate at which it would invade. */
void rf_balance_evaluate(RfBalance *self, const double *state, double *balances);

/* The face's equations, then their n × n Jacobian. An absent species has the equation x = 0. */
void rf_balance_linearise(RfBalance *self, RfFace face, const double *state, double *equations);

/* Newton's method on the face, from `state`. FALSE unless it converges. */
gboolean rf_balance_solve(RfBalance *self, RfFace face, double *state);
