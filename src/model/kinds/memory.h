/* Models with memory: the generalised Hattaf fractional derivative, ghf(α, β, κ). */
#pragma once

#include "model/kinds/kind.h"

enum { RF_GHF_ALPHA, RF_GHF_BETA, RF_GHF_KAPPA, RF_GHF_COUNT };

/* With both orders 1 the derivative is u' + κ u. */
static inline gboolean rf_ghf_remembers(const double *ghf) {
  return ghf[RF_GHF_ALPHA] != 1 || ghf[RF_GHF_BETA] != 1;
}

/* Whether an order also stands in a rate or a delay, which then differs without memory. */
static inline gboolean rf_model_has_order_elsewhere(const RfModel *model) {
  for (int i = 0; i < model->n_parameters; i++)
    if ((model->in_rates[i] || model->in_delays[i]) && rf_model_is_order(model, i))
      return TRUE;
  return FALSE;
}
