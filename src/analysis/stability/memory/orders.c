#include "analysis/stability/memory/orders.h"

#include <math.h>

/* The least |1 − θe| for θ up to 1 − α at which a complex e is trusted. The starts that stay near
 * shrink with its square, and so are here within about a thousandth of the nonlinear scale. */
#define POLE_CLEARANCE 0.05
/* Stands in for the distance 0 from the branch point. Its powers neither overflow nor underflow. */
#define BESIDE_BRANCH 1e-100

gboolean rf_passes_near_pole(double share, double complex eigenvalue) {
  double nearest = CLAMP(creal(1 / eigenvalue), 0, share);
  return cabs(1 - nearest * eigenvalue) < POLE_CLEARANCE;
}

double complex rf_orders_factor(RfOrders self, double complex s, double complex *slope) {
  double complex z = s + self.kappa, power = z, steepness = 1;
  if (self.beta != 1 && z == 0) {
    steepness = self.beta * pow(BESIDE_BRANCH, self.beta - 1);
  } else if (self.beta != 1) {
    power = cexp(self.beta * clog(z));
    steepness = self.beta * power / z;
  }
  double complex share = self.alpha == 1 ? 1 : 1 / ((1 - self.alpha) * power + self.alpha);
  *slope = self.alpha * steepness * share * share;
  return power * share;
}
