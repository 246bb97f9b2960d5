/* Conserved totals: weighted sums of the variables that the equations never change. */
#pragma once

#include "base/vector.h"
#include "model/model.h"

typedef struct {
  int n, count;
  int pivots[RF_MAX_STATES]; /* after rf_totals_solved(): the variable that each one gives */
  double weights[];          /* [total][state] */
} RfTotals;

G_DEFINE_AUTOPTR_CLEANUP_FUNC(RfTotals, g_free)

/* None as yet, with room for so many. */
RfTotals *rf_totals_new(int n, int room);

/* Those of the model at these values, or NULL if it has none. */
RfTotals *rf_totals_find(const RfModel *model, const double *values);

/* The same without those rules of jumps that have a bit in `rules`. */
RfTotals *rf_totals_find_without(const RfModel *model, const double *values, guint64 rules);

/* The sums whose rates cancel, whatever derivatives their variables have; or NULL. */
RfTotals *rf_totals_find_mixed(const RfModel *model, const double *values);

/* Those of them whose variables have different derivatives; or NULL. Each is
 * followed by the part of it that a run must bring back to its start in order to rest. */
RfTotals *rf_totals_find_broken(const RfModel *model, const double *values);

/* The same totals, and one more with the weights `further` unless that is NULL, combined so that
 * each has a variable of weight 1 that the others lack. That is its largest part, going by `sizes`.
 * `self` may be NULL. */
RfTotals *rf_totals_solved(const RfTotals *self, int n, const double *further, const double *sizes);

static inline const double *rf_totals_weights(const RfTotals *self, int total) {
  return &self->weights[total * self->n];
}

double rf_totals_level(const RfTotals *self, int total, const double *state);
