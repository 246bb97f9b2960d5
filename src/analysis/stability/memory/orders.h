/* What the derivative of one variable does to exp(st): it multiplies it by p/((1 − α)p + α), with
 * p = (s + κ)^β on the principal sheet. */
#pragma once

#include <complex.h>
#include <glib.h>

typedef struct {
  double alpha, beta, kappa;
} RfOrders;

static inline gboolean rf_orders_are_alike(RfOrders a, RfOrders b) {
  return a.alpha == b.alpha && a.beta == b.beta && a.kappa == b.kappa;
}

/* That factor, and its derivative. At the branch point, where that is infinite, it is taken from
 * just beside it. */
double complex rf_orders_factor(RfOrders self, double complex s, double complex *slope);

/* Whether an eigenvalue e brings 1 − θe, for some θ up to `share`, so near to 0 that all but the
 * very nearest starts may jump away. */
gboolean rf_passes_near_pole(double share, double complex eigenvalue);
