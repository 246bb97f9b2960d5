/* Itô equations, with or without delays. Without its noise such a model is of the first kind, whose
 * tables it has in the other layers. */
#include "model/kinds/kind.h"

#include <glib/gi18n.h>

static RfDerivative derivative(const double *arguments) {
  return (RfDerivative){.power = 1};
}

const RfKind rf_noise_kind = {
    .number = 0,
    .derivative = derivative,
    .refuses_space = N_("A model cannot have both noise and diffusion."),
    .forgets = TRUE,
    .is_random = TRUE,
};
