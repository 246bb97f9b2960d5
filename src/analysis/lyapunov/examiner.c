/* The exponents are measured along a run that is already under way. Its transient is then behind
 * it, it is not solved twice, and it stays in its vector lane. */
#include "analysis/lyapunov/measurement.h"

#define FINEST 1e-6 /* tolerance for the disturbances, of which only a verdict is wanted */

/* Of a variable's range. A torus changes it by less during the test; a spiral that fades too slowly
 * for its exponent to show may not. */
#define SAME_RANGE 5e-3

typedef struct {
  RfMeasurement *measurement;
  RfSolveOptions run;
  RfFate first; /* what the run had shown when the test began */
} Test;

static gboolean keeps_range(const RfFate *first, const RfFate *last, int n_states) {
  for (int i = 0; i < n_states; i++)
    if (!rf_face_lacks(last->extinct, i) &&
        fabs(last->low[i] - first->low[i]) + fabs(last->high[i] - first->high[i]) >
            SAME_RANGE * (last->high[i] - last->low[i]) + RF_CAPTURE * fabs(last->high[i]))
      return FALSE;
  return TRUE;
}

static void end(gpointer test, const RfTrajectory *trajectory, RfFate *fate) {
  g_autofree Test *self = test;
  rf_measurement_take(self->measurement, trajectory);
  RfMotion motion = rf_measurement_finish(self->measurement).motion;
  if (fate) {
    fate->chaotic = motion == RF_MOTION_CHAOTIC;
    fate->quasiperiodic = motion == RF_MOTION_QUASI_PERIODIC && fate->kind == RF_FATE_IRREGULAR &&
                          keeps_range(&self->first, fate, trajectory->model->n_states);
  }
}

static gpointer begin(const RfTrajectory *trajectory, const double *values, const RfFate *seeming,
                      double tolerance) {
  if (!rf_lyapunov_apply(trajectory->model, values, NULL))
    return NULL;
  Test *self = g_new(Test, 1);
  RfLyapunovOptions options = {1, RF_EFFORT_GLANCE, .tolerance = MAX(tolerance, FINEST)};
  self->measurement =
      rf_measurement_new(trajectory->model, values, trajectory->start, seeming, &options);
  self->run = *rf_measurement_next_run(self->measurement);
  self->first = *seeming;
  rf_measurement_join(self->measurement, trajectory->end);
  return self;
}

static gboolean follow(const RfTrajectory *trajectory, gpointer test) {
  const Test *self = test;
  return self->run.observer(trajectory, self->run.observer_data);
}

const RfExaminer rf_lyapunov_examiner = {begin, follow, end};
