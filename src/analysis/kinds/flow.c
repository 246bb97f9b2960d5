/* An equilibrium of a flow is stable if every root has a negative real part. */
#include "analysis/kinds/half-plane.h"

static gboolean has_normal_form(const double *arguments) {
  return TRUE;
}

const RfCriterion rf_flow_criterion = {
    RF_HALF_PLANE,
    .has_normal_form = has_normal_form,
    .roots_are_rates = TRUE,
};
