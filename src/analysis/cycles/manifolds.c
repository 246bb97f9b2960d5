/* Each half starts a little way from the saddle along an eigenvector, and is integrated forwards if
 * it is unstable and backwards if it is stable. Either way the manifold attracts its neighbours, so
 * that the error of the start dies away. The curve is integrated by its length, so that it neither
 * crawls near an equilibrium nor escapes in a finite time. */
#include "analysis/cycles/manifolds.h"

#include "base/vector.h"

#include <gsl/gsl_errno.h>
#include <gsl/gsl_odeiv2.h>

enum { MOST_STEPS = 20000 };

/* Lengths in sides of the window: from the saddle to the start, of the longest step, of the whole
 * curve, beyond the window at which it has left, and from an equilibrium at which it has arrived.
 */
#define OFFSET 1e-6
#define LONGEST_STEP 4e-3
#define LONGEST_CURVE 25.0
#define FAR_OUT 2.0
#define ARRIVED 2e-4
/* The relative error of a step. For a variable of either sign, also of the window's side. */
#define TOLERANCE 1e-9

typedef struct {
  const RfModel *model;
  const RfAnalysis *analysis;
  RfEvaluator *rates;
  const double *low;
  double sides[2];
  double direction; /* of time */
} Plane;

gboolean rf_manifolds_apply(const RfModel *model, const double *values) {
  double delays[RF_MAX_DELAYS];
  rf_program_run(model->delays, values, delays);
  for (int k = 0; k < model->n_delays; k++)
    if (delays[k] != 0)
      return FALSE;
  return model->n_states == 2 && model->kind->forgets && !model->kind->iterates && !model->forced &&
         !model->switches && !model->jumps;
}

static double length_of(const Plane *self, double across, double up) {
  return hypot(across / self->sides[0], up / self->sides[1]);
}

static int find_heading(double length, const double *state, double *heading, void *data) {
  const Plane *self = data;
  rf_model_set_steady_inputs(self->model, self->rates, state);
  rf_evaluator_run(self->rates, heading);
  double speed = length_of(self, heading[0], heading[1]);
  for (int i = 0; i < 2; i++)
    heading[i] *= self->direction / speed;
  return isnormal(speed) ? GSL_SUCCESS : GSL_EDOM;
}

static gboolean has_left(const Plane *self, const double *state) {
  gboolean left = FALSE;
  for (int i = 0; i < 2; i++)
    left |= fabs((state[i] - self->low[i]) / self->sides[i] - 0.5) > 0.5 + FAR_OUT ||
            (state[i] < 0 && rf_model_is_population(self->model, i));
  return left;
}

/* The nearest equilibrium, and its distance. */
static const RfRestPoint *find_nearest(const Plane *self, const double *state, double *distance) {
  const RfRestPoint *nearest = NULL;
  *distance = INFINITY;
  for (int k = 0; k < self->analysis->n_points; k++) {
    const double *rest = self->analysis->points[k].equilibrium.state;
    double apart = length_of(self, state[0] - rest[0], state[1] - rest[1]);
    if (apart < *distance) {
      *distance = apart;
      nearest = &self->analysis->points[k];
    }
  }
  return nearest;
}

/* A curve that only passes a saddle closely goes on; one that runs into it ends there. */
static RfManifoldEnd trace(Plane *self, double *state, GArray *points) {
  gsl_odeiv2_system system = {find_heading, NULL, 2, self};
  double floors[2], length = 0, step = OFFSET, last = 0;
  for (int i = 0; i < 2; i++)
    floors[i] = rf_model_is_population(self->model, i) ? DBL_MIN : self->sides[i];
  gsl_odeiv2_driver *driver = gsl_odeiv2_driver_alloc_scaled_new(
      &system, gsl_odeiv2_step_rkck, step, TOLERANCE, TOLERANCE, 1, 1, floors);
  RfManifoldEnd end = RF_MANIFOLD_LONG;
  for (int k = 0; k < MOST_STEPS && length < LONGEST_CURVE && end == RF_MANIFOLD_LONG; k++) {
    double distance = 0;
    const RfRestPoint *nearest = find_nearest(self, state, &distance);
    gboolean attracts = self->direction > 0 && nearest->stability.verdict == RF_STABLE;
    step = MIN(step, MIN(LONGEST_STEP, distance / 4));
    if (distance < last && distance < (attracts ? ARRIVED : OFFSET)) {
      rf_vector_copy(2, state, nearest->equilibrium.state);
      end = RF_MANIFOLD_REST;
    } else if (gsl_odeiv2_evolve_apply(driver->e, driver->c, driver->s, &system, &length,
                                       2 * LONGEST_CURVE, &step, state) != GSL_SUCCESS) {
      end = RF_MANIFOLD_UNDEFINED;
      break;
    } else if (has_left(self, state)) {
      end = RF_MANIFOLD_LEFT;
    }
    last = distance;
    g_array_append_vals(points, state, 2);
  }
  gsl_odeiv2_driver_free(driver);
  return end;
}

static void add_saddle(Plane *self, int index, GArray *manifolds) {
  const RfRestPoint *point = &self->analysis->points[index];
  const double *saddle = point->equilibrium.state;
  double matrix[4], kept[4];
  double complex roots[2];
  if (point->linearisation->n != 2 || !point->linearisation->defined)
    return;
  rf_linearisation_at_rest(point->linearisation, NULL, matrix);
  rf_vector_copy(4, kept, matrix);
  if (!rf_matrix_eigenvalues(2, kept, roots) || point->stability.verdict != RF_UNSTABLE ||
      !(creal(roots[0]) * creal(roots[1]) < 0))
    return;
  for (int half = 0; half < 4; half++) {
    /* The matrix is minus the Jacobian. Either row gives the eigenvector, unless it vanishes. */
    double root = creal(roots[half / 2]);
    gboolean first = fabs(root - matrix[0]) > fabs(root - matrix[3]);
    double vector[2] = {first ? matrix[1] : root - matrix[3], first ? root - matrix[0] : matrix[2]};
    double scale = (half % 2 ? -OFFSET : OFFSET) / length_of(self, vector[0], vector[1]);
    double state[2] = {saddle[0] + scale * vector[0], saddle[1] + scale * vector[1]};
    if (has_left(self, state))
      continue;
    RfManifold manifold = {index, root > 0, g_array_new(FALSE, FALSE, sizeof(double))};
    self->direction = manifold.stable ? -1 : 1;
    g_array_append_vals(manifold.points, saddle, 2);
    manifold.end = trace(self, state, manifold.points);
    g_array_append_val(manifolds, manifold);
  }
}

static void clear_manifold(gpointer manifold) {
  g_array_unref(((RfManifold *)manifold)->points);
}

GArray *rf_manifolds_new(const RfModel *model, const double *values, const RfAnalysis *analysis,
                         const double *low, const double *high, GCancellable *cancellable) {
  g_return_val_if_fail(rf_manifolds_apply(model, values), NULL);
  g_autoptr(RfEvaluator) rates = rf_evaluator_new(model->rates, values);
  Plane plane = {model, analysis, rates, low, {high[0] - low[0], high[1] - low[1]}};
  g_autoptr(GArray) manifolds = g_array_new(FALSE, FALSE, sizeof(RfManifold));
  g_array_set_clear_func(manifolds, clear_manifold);
  for (int k = 0; k < analysis->n_points && !g_cancellable_is_cancelled(cancellable); k++)
    add_saddle(&plane, k, manifolds);
  return g_cancellable_is_cancelled(cancellable) ? NULL : g_steal_pointer(&manifolds);
}
