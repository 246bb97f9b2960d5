/* A fixed point of a map is stable if every multiplier lies inside the unit circle. */
#include "analysis/kinds/criterion.h"

#include <math.h>

static double excess(const double *arguments, double complex multiplier) {
  return cabs(multiplier) - 1;
}

static RfFinding judge(const double *arguments, double complex multiplier, double error) {
  double beyond = excess(arguments, multiplier);
  return fabs(beyond) <= error ? (RfFinding){RF_UNDECIDED, RF_DOUBT_ON_EDGE}
                               : (RfFinding){beyond > 0 ? RF_UNSTABLE : RF_STABLE};
}

static double distance(const double *arguments, double complex multiplier) {
  return fabs(excess(arguments, multiplier));
}

static double frequency(const double *arguments, double complex multiplier) {
  return fabs(carg(multiplier));
}

static double complex edge(const double *arguments, double omega) {
  return cexp(I * omega);
}

static gboolean has_normal_form(const double *arguments) {
  return FALSE;
}

const RfCriterion rf_map_criterion = {
    .excess = excess,
    .judge = judge,
    .distance = distance,
    .frequency = frequency,
    .edge = edge,
    .has_normal_form = has_normal_form,
    .roots_are_multipliers = TRUE,
};
