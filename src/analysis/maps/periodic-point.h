/* A cycle of a map, as one of its points with the generations before it that the lags reach. */
#pragma once

#include "analysis/equilibria/totals.h"

#include <complex.h>

enum { RF_MOST_COMPONENTS = 64, RF_LONGEST_PERIOD = 32 };

/* A map along one parameter. Where the lags make more than RF_MOST_COMPONENTS, nothing is found. */
typedef struct {
  const RfModel *model;
  double values[RF_MAX_PARAMETERS];
  int parameter;
  const double *start, *typical; /* the latter are sizes of the variables, none of them 0 */
  const RfTotals *totals;        /* solved, or NULL: they stay at the level of the start */
} RfMapFamily;

typedef struct {
  double value; /* of the parameter */
  int period;
  double components[RF_MOST_COMPONENTS];          /* [lag][state] */
  double low[RF_MAX_STATES], high[RF_MAX_STATES]; /* over the cycle */
  double summit[RF_MAX_STATES]; /* its generation with the highest first variable */
  double complex leading;       /* multiplier, over a whole period */
  /* How far it is from having a shorter period, relative to its size; and that period. */
  double separation;
  int divisor;
} RfPeriodicPoint;

/* Below this separation a cycle is that of its divisor. */
#define RF_MERGED 1e-4

/* Newton's method from the point's value, period and components. FALSE unless it converges to a
 * cycle without negative populations. */
gboolean rf_periodic_point_solve(RfMapFamily *family, RfPeriodicPoint *point);

/* The same for a divisor of its period, and so on down to the least. */
gboolean rf_periodic_point_reduce(RfMapFamily *family, RfPeriodicPoint *point);

typedef enum {
  RF_SEEK_NOTHING,  /* the run stops, runs off, or settles on nothing that attracts */
  RF_SEEK_RESTLESS, /* it approaches no cycle of up to RF_LONGEST_PERIOD generations */
  RF_SEEK_FOUND,
} RfSeeking;

/* The attracting cycle or fixed point that a run approaches at this value: from the family's start,
 * or from beside another cycle unless that is NULL. */
RfSeeking rf_periodic_point_seek(RfMapFamily *family, double value, const RfPeriodicPoint *beside,
                                 RfPeriodicPoint *found);

/* How far their ranges differ, relative to each variable's size. */
double rf_periodic_point_distance(const RfMapFamily *family, const RfPeriodicPoint *a,
                                  const RfPeriodicPoint *b);
