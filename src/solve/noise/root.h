/* Private to step.c: one step close to an edge at which the noise vanishes as a square root. */
#pragma once

#include <glib.h>

/* A step is close to the edge if the distance is below this multiple of the variance that the step
 * adds for each unit of distance. From further off, the edge is reached once in e¹² steps. */
#define RF_ROOT_REACH 6.0

/* dx = (inflow + growth x) dt + √(spread x) dW, where x is the distance from the edge. */
typedef struct {
  double inflow, growth, spread;
  double threshold; /* whose crossing is to be told; 0 for none */
  guint64 key;      /* of its random numbers */
  gboolean fell;    /* to the threshold, at any time within the step */
} RfRootStep;

/* The new distance. It rises with `normal`, the step's increment of W in standard deviations. */
double rf_root_step(RfRootStep *self, double distance, double step, double normal);
