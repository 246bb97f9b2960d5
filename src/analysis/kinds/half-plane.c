#include "analysis/kinds/half-plane.h"

double rf_half_plane_excess(const double *arguments, double complex root) {
  return creal(root);
}

RfFinding rf_half_plane_judge(const double *arguments, double complex root, double error) {
  return creal(root) > 0   ? (RfFinding){RF_UNSTABLE}
         : creal(root) < 0 ? (RfFinding){RF_STABLE}
                           : (RfFinding){RF_UNDECIDED, RF_DOUBT_ON_EDGE};
}

double rf_half_plane_distance(const double *arguments, double complex root) {
  return fabs(creal(root)) / cabs(root);
}

double rf_half_plane_frequency(const double *arguments, double complex root) {
  return fabs(cimag(root));
}

double complex rf_half_plane_edge(const double *arguments, double omega) {
  return I * omega;
}
