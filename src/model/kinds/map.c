/* Maps, which give each generation from those before it. */
#include "model/kinds/kind.h"
#include "model/kinds/list.h"

#include <glib/gi18n.h>

static RfDerivative derivative(const double *arguments) {
  return (RfDerivative){.power = 1};
}

const RfKind rf_map_kind = {
    .number = RF_KIND_map,
    .derivative = derivative,
    .refuses_space = N_("A map cannot have diffusion."),
    .refuses_cycles = N_("The cycles of a map are not followed as branches. A sweep shows those "
                         "that attract, and locates their folds and period doublings."),
    .refuses_curves = N_("Curves of bifurcations are not traced for a map. The chart shows where "
                         "its fixed points are stable, and a sweep locates the bifurcations."),
    .forgets = TRUE,
    .iterates = TRUE,
};
