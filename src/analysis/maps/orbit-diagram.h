/* The orbit diagram of a map: the late generations of one run, at each of a parameter's values. */
#pragma once

#include "analysis/parallel.h"
#include "solve/trajectory.h"

typedef struct {
  double value;
  int count;   /* of its generations that are kept: fewer if they repeat, and 0 if it stops */
  RfStop stop; /* RF_STOP_ASKED where the values are invalid */
} RfOrbitColumn;

/* Immutable and reference counted. */
typedef struct {
  int n_columns, generations;
  int kept; /* the last so many generations of each run */
  RfOrbitColumn *columns;
  double *states; /* [column][generation], of the watched variable */
} RfOrbitDiagram;

/* Every run begins at `start`. A lag takes only its whole values. NULL if it is cancelled. */
RfOrbitDiagram *rf_orbit_diagram_new(const RfModel *model, const double *values,
                                     const double *start, RfVary vary, int watched, int generations,
                                     const RfRun *run);
RfOrbitDiagram *rf_orbit_diagram_ref(const RfOrbitDiagram *self);
void rf_orbit_diagram_unref(RfOrbitDiagram *self);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(RfOrbitDiagram, rf_orbit_diagram_unref)
