/* What is left of a conserved total when its variables have different derivatives.
 *
 * The transform of Σ w D u = 0 is Σ w (s û − u(0)) s^β / ((1 − α) s^β + α) = 0. As s falls to 0,
 * s û becomes the state of rest, and the terms with the least β outlast the others. */
#include "analysis/equilibria/totals.h"
#include "model/kinds/memory.h"

/* Writes the weights of the terms that outlast the others, the first of them 1. Returns whether all
 * terms have the same derivative. */
static gboolean keep_slowest(int n, RfArguments ghf, const double *weights, double *slowest) {
  int first = -1;
  gboolean alike = TRUE;
  for (int i = 0; i < n; i++)
    if (weights[i] != 0 && (first < 0 || ghf[i][RF_GHF_BETA] < ghf[first][RF_GHF_BETA]))
      first = i;
  for (int i = 0; i < n; i++) {
    alike &= weights[i] == 0 || rf_arguments_are_alike(ghf[i], ghf[first]);
    slowest[i] = ghf[i][RF_GHF_BETA] == ghf[first][RF_GHF_BETA]
                     ? weights[i] / weights[first] * ghf[first][RF_GHF_ALPHA] / ghf[i][RF_GHF_ALPHA]
                     : 0;
  }
  return alike;
}

RfTotals *rf_totals_find_broken(const RfModel *model, const double *values) {
  int n = model->n_states;
  RfArguments ghf;
  if (rf_model_each_arguments(model, values, ghf))
    return NULL;
  g_autoptr(RfTotals) all = rf_totals_find_mixed(model, values);
  RfTotals *self = all ? rf_totals_new(n, 2 * all->count) : NULL;
  for (int k = 0; all && k < all->count; k++) {
    double *pair = &self->weights[self->count * n];
    rf_vector_copy(n, pair, rf_totals_weights(all, k));
    self->count += keep_slowest(n, ghf, pair, pair + n) ? 0 : 2;
  }
  return self;
}
