/* Next to the zero of a square root no Gaussian step is right, however short. With its coefficients
 * frozen the process is Feller's, whose transition is known: a gamma variate whose shape has a
 * Poisson part (Cox, Ingersoll and Ross, 1985). The Poisson count is the quantile that the Brownian
 * increment has, and the gamma variate is Marsaglia and Tsang's (2000).
 *
 * A threshold can lie many decades below what one step resolves. Until it is crossed the step is
 * therefore taken in parts, each of which changes the distance by a fraction of itself. Within one,
 * the root of the distance is nearly a Brownian bridge, whose chance of crossing is known. */
#include "solve/noise/root.h"

#include "solve/noise/walk.h"

#include <gsl/gsl_cdf.h>

enum { MOST_COUNT = 200 };

/* Above this mean a Poisson count is given only its first three moments. */
#define LARGE_MEAN 64.0

/* With an inflow the distance stays above this share of the step's scale, and so is never 0. */
#define LEAST_SHARE 1e-100

static double uniform(RfRootStep *self) {
  self->key += 0x9e3779b97f4a7c15U;
  return ((double)(rf_scramble(self->key) >> 12) + 0.5) * 0x1p-52;
}

static double poisson_quantile(double mean, double share) {
  if (mean > LARGE_MEAN) {
    double z = gsl_cdf_ugaussian_Pinv(CLAMP(share, DBL_EPSILON, 1 - DBL_EPSILON));
    return mean + sqrt(mean) * z + (z * z - 1) / 6;
  }
  int count = 0;
  for (double term = exp(-mean); share > term && count < MOST_COUNT; term *= mean / ++count)
    share -= term;
  return count;
}

static double gamma_variate(RfRootStep *self, double shape) {
  double factor = shape < 1 ? exp(log(uniform(self)) / shape) : 1;
  double mode = shape + (shape < 1) - 1. / 3, slope = 1 / sqrt(9 * mode);
  for (;;) {
    double radius = sqrt(-2 * log(uniform(self))), z = radius * cos(G_PI * uniform(self));
    double root = 1 + slope * z, cube = root * root * root, trial = uniform(self);
    if (root > 0 && (trial < 1 - 0.0331 * z * z * z * z ||
                     log(trial) < z * z / 2 + mode * (1 - cube + log(cube))))
      return factor * mode * cube;
  }
}

static double transition(RfRootStep *self, double distance, double time, double share) {
  double exponent = CLAMP(self->growth * time, -1 / DBL_EPSILON, 1), gain = expm1(exponent);
  double scale = self->spread * time / 2 * (exponent != 0 ? gain / exponent : 1);
  double shape =
      2 * self->inflow / self->spread + poisson_quantile(distance * (1 + gain) / scale, share);
  if (!(shape > 0 && shape < INFINITY))
    return self->inflow * time + (shape > 0 ? distance : 0);
  double variate = gamma_variate(self, shape);
  return scale * MAX(variate, LEAST_SHARE);
}

double rf_root_step(RfRootStep *self, double distance, double step, double normal) {
  double share = erfc(-normal / G_SQRT2) / 2, level = sqrt(self->threshold);
  for (double left = step; left > 0; share = uniform(self)) {
    gboolean watched = self->threshold > DBL_MIN / DBL_EPSILON && !self->fell;
    double part = watched ? fmin(left, distance / (RF_ROOT_REACH * self->spread)) : left;
    part = part > 0 ? part : left;
    double next = transition(self, distance, part, share);
    if (watched) {
      double room = (sqrt(distance) - level) * (sqrt(next) - level);
      self->fell = !(uniform(self) > exp(-8 * room / (self->spread * part)));
    }
    distance = next;
    left -= part;
  }
  return distance;
}
