/* Every equilibrium at which no population is negative. */
#pragma once

#include "analysis/equilibria/balance.h"

typedef struct {
  double state[RF_MAX_STATES];
  double uncertainty[RF_MAX_STATES]; /* from rounding; large where two equilibria merge */
  RfFace face;
  gboolean interior; /* no population is zero */
  RfConfinement confinement;
} RfEquilibrium;

/* A curve of rest states, or a set of more dimensions. */
typedef struct {
  RfEquilibrium point; /* any one of them */
  int dimension;
} RfContinuum;

/* Why a list of equilibria, or of bifurcations, may lack some. */
typedef enum {
  RF_GAP_CONTINUUM = 1,     /* it ended at a curve of them */
  RF_GAP_UNCOVERED = 2,     /* there were too many states to cover */
  RF_GAP_THRESHOLDS = 4,    /* a run may rest on a threshold that the search cannot treat */
  RF_GAP_FORCED = 8,        /* the rates use the time, and nothing was searched */
  RF_GAP_BRANCH_LOST = 16,  /* a branch could not be followed to its end */
  RF_GAP_UNCOUNTED = 32,    /* along a branch, the roots or their crossings could not be counted */
  RF_GAP_DISAGREEMENT = 64, /* the count of unstable roots does not match the bifurcations found */
  RF_GAP_UNDECIDED = 128,   /* along a branch, linearisation does not decide the stability */
  RF_GAP_LONG_CYCLES = 1 << 12, /* a map has runs that reach no short cycle */
  RF_GAP_WHOLE_LAG = 1 << 13, /* the parameter is a lag of a map, along which nothing is followed */
} RfGap;

typedef struct {
  GArray *points;   /* RfEquilibrium: the isolated ones, on the boundary first, by rising state */
  GArray *continua; /* RfContinuum */
  RfTotals *totals; /* or NULL. With any, all of the above are on the level of the start. */
  guint gaps;       /* a set of RfGap: none if it is proven that the points are all */
} RfEquilibria;

/* The model must not be forced. */
RfEquilibria rf_equilibria_find(const RfModel *model, const double *values, const double *start);
void rf_equilibria_clear(RfEquilibria *self);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(RfEquilibria, rf_equilibria_clear)

/* Moves it to nearby `values` by Newton's method, on its own face and level. FALSE, with the
 * equilibrium unchanged, if that fails or a population that was present does not stay positive. */
gboolean rf_equilibrium_move(RfEquilibrium *self, const RfModel *model, const double *values);

/* One at a state that is known to within rounding, and that no total or threshold confines. */
RfEquilibrium rf_equilibrium_at(const RfModel *model, const double *state);

/* Sets its state to such a one, and keeps the rest. */
static inline void rf_equilibrium_place(RfEquilibrium *self, const RfModel *model,
                                        const double *state) {
  for (int i = 0; i < model->n_states; i++) {
    self->state[i] = state[i] + 0.0;
    self->uncertainty[i] = 4 * DBL_EPSILON * fabs(state[i]);
  }
}
