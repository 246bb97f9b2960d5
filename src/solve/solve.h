/* From a model, values and a start to a trajectory. docs/numerics.md has the methods. */
#pragma once

#include "solve/trajectory.h"

#include <gio/gio.h>

#define RF_DEFAULT_TOLERANCE 1e-8
#define RF_FINEST_TOLERANCE 1e-13
#define RF_COARSEST_TOLERANCE 1e-2

/* Called after each step. Returning FALSE ends the run. */
typedef gboolean (*RfObserver)(const RfTrajectory *trajectory, gpointer data);

typedef struct {
  double until;
  double tolerance; /* relative, for each step */
  gint64 budget;    /* of attempted steps; an implicit or fractional one counts as ten */
  guint keep_steps; /* unless 0, drop older steps than so many once the delays are done with them */
  RfObserver observer;
  gpointer observer_data;
  GCancellable *cancellable;

  /* For measuring the order of a method: no error control, and no choice of method. */
  double fixed_step;
  gboolean implicit;
} RfSolveOptions;

/* The values must have passed rf_values_check(). Always returns the part that was computed. */
RfTrajectory *rf_solve(const RfModel *model, const double *values, const double *start,
                       const RfSolveOptions *options);
