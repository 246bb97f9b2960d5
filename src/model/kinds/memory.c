#include "model/kinds/memory.h"

#include "model/kinds/list.h"

#include <glib/gi18n.h>

/* A weight cuts the power law off, and takes its toll of a constant state. */
static RfDerivative derivative(const double *ghf) {
  if (!(ghf[RF_GHF_KAPPA] > 0))
    return (RfDerivative){0, ghf[RF_GHF_BETA], rf_ghf_remembers(ghf)};
  double power = pow(ghf[RF_GHF_KAPPA], ghf[RF_GHF_BETA]);
  return (RfDerivative){power / ((1 - ghf[RF_GHF_ALPHA]) * power + ghf[RF_GHF_ALPHA]), 1,
                        rf_ghf_remembers(ghf)};
}

/* Under a weight, the rest states depend on the orders. */
static gboolean moves_rests(const double *ghf, const double *slopes) {
  return ghf[RF_GHF_KAPPA] != 0 || slopes[RF_GHF_KAPPA] != 0;
}

const RfKind rf_memory_kind = {
    .number = RF_KIND_memory,
    .keyword = "ghf",
    .short_keyword = "caputo",
    .short_argument = RF_GHF_BETA,
    .n_arguments = RF_GHF_COUNT,
    .arguments = {{"alpha", N_("order of the derivative"), {0, 1, .low_open = TRUE}, TRUE, 1},
                  {"beta", N_("exponent of the kernel"), {0, 1, .low_open = TRUE}, TRUE, 1},
                  {"kappa", N_("rate of the weight"), {0, INFINITY}}},
    .derivative = derivative,
    .moves_rests = moves_rests,
    .refuses_xpp = N_("XPPAUT has no fractional derivative."),
    .refuses_space = N_("A model cannot have both a fractional derivative and diffusion: the whole "
                        "past of every point in space would have to be kept."),
    .needs_frozen_jacobian = TRUE,
};
