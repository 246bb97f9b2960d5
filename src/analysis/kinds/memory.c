/* With one derivative and no delay, the roots of a model with memory are the eigenvalues e of its
 * Jacobian. Each is mapped to a λ, which must lie outside a sector around the positive real axis.
 *
 * With a fractional derivative, u(0+) = u(0)/(1 − (1 − α)e) along an eigenvector. For a real e
 * above 1/(1 − α) that has passed through a pole on the way from α = 1, and the solution that
 * continues from there lies far from the equilibrium however near it starts.
 *
 * With delays, or a derivative for each variable, there is no such map. The roots are then those of
 * the characteristic function, and must have negative real parts: see stability/memory/. */
#include "analysis/kinds/memory.h"

#include "analysis/kinds/half-plane.h"
#include "analysis/stability/memory/orders.h"

/* An angle, in radians, that is 0 but for rounding. */
#define ANGLE_ROUNDING 1e-13

gboolean rf_fractional_jumps_away(const double *ghf, double complex eigenvalue) {
  return cimag(eigenvalue) == 0 && (1 - ghf[RF_GHF_ALPHA]) * creal(eigenvalue) >= 1;
}

double complex rf_fractional_lambda(const double *ghf, double complex eigenvalue) {
  return ghf[RF_GHF_ALPHA] * eigenvalue / (1 - (1 - ghf[RF_GHF_ALPHA]) * eigenvalue);
}

/* Unstable means that s = λ^(1/β) exists and has Re s > κ. */
double rf_fractional_excess(const double *ghf, double complex eigenvalue) {
  if (rf_fractional_jumps_away(ghf, eigenvalue))
    return ghf[RF_GHF_BETA] * G_PI / 2;
  double complex lambda = rf_fractional_lambda(ghf, eigenvalue);
  double beta = ghf[RF_GHF_BETA], kappa = ghf[RF_GHF_KAPPA];
  double share = kappa > 0 ? exp(MIN(log(kappa) - log(cabs(lambda)) / beta, 30)) : 0;
  return beta * (share <= 1 ? acos(share) : 1 - share) - fabs(carg(lambda));
}

static RfFinding judge_eigenvalue(const double *ghf, double complex eigenvalue, double error) {
  int outside = 0, inside = 0;
  int count = cimag(eigenvalue) == 0 ? 2 : 4; /* a real one stays real */
  const double complex nudges[] = {error, -error, I * error, -I * error};
  for (int i = 0; i < count && (eigenvalue != 0 || ghf[RF_GHF_KAPPA] > 0); i++) {
    double excess = rf_fractional_excess(ghf, eigenvalue + nudges[i]);
    outside += excess > ANGLE_ROUNDING;
    inside += excess < -ANGLE_ROUNDING;
  }
  if (inside < count)
    return outside == count ? (RfFinding){RF_UNSTABLE}
                            : (RfFinding){RF_UNDECIDED, RF_DOUBT_ON_EDGE};
  return cimag(eigenvalue) != 0 && rf_passes_near_pole(1 - ghf[RF_GHF_ALPHA], eigenvalue)
             ? (RfFinding){RF_UNDECIDED, RF_DOUBT_JUMP}
             : (RfFinding){RF_STABLE};
}

static double distance(const double *ghf, double complex eigenvalue) {
  return fabs(rf_fractional_excess(ghf, eigenvalue));
}

static double frequency(const double *ghf, double complex eigenvalue) {
  return fabs(cimag(cpow(rf_fractional_lambda(ghf, eigenvalue), 1 / ghf[RF_GHF_BETA])));
}

static double complex edge(const double *ghf, double omega) {
  double complex lambda = ghf[RF_GHF_KAPPA] + I * omega;
  if (ghf[RF_GHF_BETA] != 1 && lambda != 0)
    lambda = cpow(lambda, ghf[RF_GHF_BETA]);
  return lambda / (ghf[RF_GHF_ALPHA] + (1 - ghf[RF_GHF_ALPHA]) * lambda);
}

static gboolean has_normal_form(const double *ghf) {
  return !rf_ghf_remembers(ghf) && ghf[RF_GHF_KAPPA] == 0;
}

static const RfCriterion general = {RF_HALF_PLANE, .has_normal_form = has_normal_form,
                                    .keeps_orders = TRUE};

const RfCriterion rf_memory_criterion = {
    .excess = rf_fractional_excess,
    .judge = judge_eigenvalue,
    .needs_error = TRUE,
    .distance = distance,
    .frequency = frequency,
    .edge = edge,
    .has_normal_form = has_normal_form,
    .general = &general,
};
