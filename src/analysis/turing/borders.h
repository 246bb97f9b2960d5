/* Turing curves, and those at which waves set in, in the plane of two parameters. */
#pragma once

#include "analysis/turing/regions.h"

/* Of one interior equilibrium. A Turing curve goes on where that oscillates when well mixed. */
typedef struct {
  RfPatternRegion kind; /* RF_PATTERN_TURING or RF_PATTERN_WAVE */
  int count;
  double (*points)[2];
  double *states; /* [point][state] */
} RfBorder;

typedef struct {
  GArray *curves; /* RfBorder */
  gboolean lost;  /* one ends for no known reason */
} RfBorders;

/* `plane` has the labels of rf_turing_chart_labeller(). Points are located to the accuracy, as a
 * share of the ranges. Returns NULL if it is cancelled. */
RfBorders *rf_borders_new(const RfModel *model, const double *values, const double *start,
                          const RfPlane *plane, double accuracy, GCancellable *cancellable);
/* As data: from a plane of its own, and to some ten digits. */
RfBorders *rf_borders_find(const RfModel *model, const double *values, const double *start,
                           const RfVary *axes, const RfRun *run);
void rf_borders_free(RfBorders *self);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(RfBorders, rf_borders_free)
