/* The rates are multiplied out, with every past value and every function as a symbol of its own.
 * Gaussian elimination on their terms then finds the combinations in which all terms cancel. Only
 * variables with the same derivative are combined, as only then is that the rate of their sum. */
#include "analysis/equilibria/totals.h"

#include "analysis/equilibria/disturbance.h"
#include "analysis/equilibria/expansion.h"
#include "model/kinds/kind.h"
#include "solve/linear.h"

/* A weight that falls below this share of what it was has cancelled. */
#define CANCELLED 1e-13

RfTotals *rf_totals_new(int n, int room) {
  RfTotals *self = g_malloc0(sizeof *self + sizeof(double) * n * room);
  self->n = n;
  return self;
}

/* The term of the first rate that is best known in all the rates. A coefficient such as b − g is
 * poorly known near the threshold b = g. */
static const RfTerm *surest_term(const RfTerms *terms, const RfSum *rates, int count) {
  const RfTerm *surest = NULL;
  double least = INFINITY;
  for (int i = 0; i < rates[0].count; i++) {
    const RfTerm *term = rf_sum_term(terms, rates[0], i);
    double error = 0;
    for (int k = 0; k < count; k++) {
      int index = rf_sum_find(terms, rates[k], term->key);
      error = index < 0 ? error : MAX(error, rf_sum_term(terms, rates[k], index)->error);
    }
    if (!surest || error < least) {
      surest = term;
      least = error;
    }
  }
  return surest;
}

/* `total` is linear in the first n unknowns. Its first weight becomes 1. */
static void append(RfTotals *self, const RfTerms *terms, RfSum total) {
  double *weights = &self->weights[self->count++ * self->n], first = 0;
  for (int i = 0; i < self->n; i++) {
    int index = rf_sum_find(terms, total, terms->weights[i]);
    weights[i] = index >= 0 ? rf_sum_term(terms, total, index)->coefficient : 0;
    first = first != 0 ? first : weights[i];
    weights[i] = index >= 0 ? weights[i] / first : 0;
  }
}

static RfTotals *find(const RfModel *model, const double *values, guint64 rules,
                      gboolean any_derivatives) {
  int n = model->n_states;
  RfArguments arguments;
  RfLosses losses = rf_model_losses(model, values);
  rf_model_each_arguments(model, values, arguments);
  g_autoptr(RfExpansion) expansion = rf_expansion_new(model, model->rates, values);
  RfTermSystem *system = rf_expansion_formal(expansion);
  RfTerms *terms = system->terms;
  terms->lenient = TRUE;
  RfSum *rates = system->rates, totals[RF_MAX_STATES];
  RfTotals *self = NULL;
  for (int i = 0; i < n; i++)
    totals[i] = rf_sum_unknown(terms, i);
  for (int i = 0; i < n && !terms->failed; i++) {
    if (losses.of[i] > 0)
      continue;
    if (rates[i].count == 0) {
      self = self ? self : rf_totals_new(n, n);
      append(self, terms, totals[i]);
      self->count -=
          !rf_jumps_conserve(model, values, rf_totals_weights(self, self->count - 1), rules);
      continue;
    }
    const RfTerm *pivot = surest_term(terms, &rates[i], n - i);
    for (int k = i + 1; k < n; k++) {
      int index = rf_sum_find(terms, rates[k], pivot->key);
      if (index < 0 || (any_derivatives ? losses.of[k] > 0
                                        : !rf_arguments_are_alike(arguments[i], arguments[k])))
        continue;
      RfSum factor = rf_sum_ratio(terms, rf_sum_term(terms, rates[k], index), pivot);
      rates[k] = rf_sum_add(terms, rates[k], -1, rf_sum_multiply(terms, factor, rates[i]));
      totals[k] = rf_sum_add(terms, totals[k], -1, rf_sum_multiply(terms, factor, totals[i]));
    }
  }
  if (self && self->count == 0)
    g_clear_pointer(&self, g_free);
  return self;
}

RfTotals *rf_totals_find(const RfModel *model, const double *values) {
  return find(model, values, 0, FALSE);
}

RfTotals *rf_totals_find_without(const RfModel *model, const double *values, guint64 rules) {
  return find(model, values, rules, FALSE);
}

RfTotals *rf_totals_find_mixed(const RfModel *model, const double *values) {
  return find(model, values, 0, TRUE);
}

RfTotals *rf_totals_solved(const RfTotals *self, int n, const double *further,
                           const double *sizes) {
  int own = self ? self->count : 0;
  RfTotals *solved = rf_totals_new(n, own + 1);
  solved->count = own + (further != NULL);
  for (int k = 0; k < solved->count; k++)
    rf_vector_copy(n, &solved->weights[k * n], k < own ? rf_totals_weights(self, k) : further);
  for (int k = 0; k < solved->count; k++) {
    double *row = &solved->weights[k * n];
    int pivot = 0;
    for (int j = 1; j < n; j++)
      if (row[pivot] == 0 ||
          (row[j] != 0 && fabs(row[j] * sizes[j]) > fabs(row[pivot] * sizes[pivot])))
        pivot = j;
    solved->pivots[k] = pivot;
    double weight = row[pivot];
    for (int j = 0; j < n; j++)
      row[j] /= weight;
    for (int i = 0; i < solved->count; i++) {
      double *other = &solved->weights[i * n], factor = other[pivot];
      for (int j = 0; j < n && i != k; j++) {
        double left = other[j] - factor * row[j];
        other[j] = fabs(left) > CANCELLED * fabs(other[j]) ? left : 0;
      }
    }
  }
  return solved;
}

double rf_totals_level(const RfTotals *self, int total, const double *state) {
  return rf_dot(self->n, rf_totals_weights(self, total), state);
}
