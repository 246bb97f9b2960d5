#include "analysis/analysis.h"

#include "analysis/kinds/search.h"
#include "solve/linear.h"

enum { WANTED_ROOTS = 5 };

/* A 2 × 2 determinant below this share of its two products is zero. */
#define RANK_ONE 1e-14

RfVerdict rf_rest_verdict(const RfLinearisation *linearisation) {
  return linearisation->repels ? RF_UNSTABLE : rf_stability_verdict(linearisation);
}

static void analyse(RfRestPoint *point, const RfModel *model, const double *values,
                    RfAnalysisDepth depth) {
  const RfLinearisation *linearisation = point->linearisation =
      rf_linearisation_new(model, values, &point->equilibrium);
  point->critical = g_array_new(FALSE, FALSE, sizeof(RfCritical));
  g_array_set_clear_func(point->critical, (GDestroyNotify)rf_critical_clear);
  if (depth == RF_ANALYSE_VERDICTS) {
    point->stability = (RfStability){rf_rest_verdict(linearisation), RF_TYPE_UNKNOWN};
    return;
  }
  /* A total or a threshold can leave no direction to move in, and so no root. */
  RfStability *stability = &point->stability;
  *stability = linearisation->n == 0 && linearisation->defined
                   ? (RfStability){RF_STABLE, RF_TYPE_NODE,
                                   g_array_new(FALSE, FALSE, sizeof(double complex))}
                   : rf_stability_new(linearisation, WANTED_ROOTS);
  if (linearisation->repels)
    *stability = (RfStability){
        RF_UNSTABLE,
        linearisation->n > 0 && stability->verdict == RF_STABLE ? RF_TYPE_SADDLE : RF_TYPE_NODE,
        stability->roots, .neutral = stability->neutral, .unstable = stability->unstable};
  if (depth == RF_ANALYSE_ALL)
    rf_critical_add_all(point->critical, model, values, &point->equilibrium);
}

RfAnalysis *rf_analysis_new(const RfModel *model, const double *values, const double *start,
                            RfAnalysisDepth depth, GCancellable *cancellable) {
  g_autoptr(RfAnalysis) self = g_atomic_rc_box_new0(RfAnalysis);
  self->principal = -1;
  rf_vector_copy(model->n_states, self->start, start);
  if (model->forced) {
    self->continua = g_array_new(FALSE, FALSE, sizeof(RfContinuum));
    self->gaps = RF_GAP_FORCED;
    return g_steal_pointer(&self);
  }
  g_auto(RfEquilibria) found = rf_equilibria_find(model, values, start);
  self->gaps = found.gaps;
  self->exhaustive = found.gaps == 0;
  self->n_totals = found.totals ? found.totals->count : 0;
  self->totals = g_steal_pointer(&found.totals);
  if (depth == RF_ANALYSE_ALL)
    self->broken = rf_totals_find_broken(model, values);
  self->continua = g_steal_pointer(&found.continua);
  self->points = g_new0(RfRestPoint, found.points->len + 1);
  for (guint i = 0; i < found.points->len; i++) {
    if (g_cancellable_is_cancelled(cancellable))
      return NULL;
    RfRestPoint *point = &self->points[self->n_points++];
    point->equilibrium = g_array_index(found.points, RfEquilibrium, i);
    analyse(point, model, values, depth);
  }
  self->principal = rf_analysis_most_promising(self, 0);
  return g_steal_pointer(&self);
}

RfAnalysis *rf_analysis_ref(const RfAnalysis *self) {
  return g_atomic_rc_box_acquire((RfAnalysis *)self);
}

static void clear(RfAnalysis *self) {
  for (int i = 0; i < self->n_points; i++) {
    g_free(self->points[i].linearisation);
    rf_stability_clear(&self->points[i].stability);
    g_array_unref(self->points[i].critical);
  }
  g_free(self->points);
  g_free(self->totals);
  g_free(self->broken);
  g_array_unref(self->continua);
}

void rf_analysis_unref(RfAnalysis *self) {
  g_atomic_rc_box_release_full(self, (GDestroyNotify)clear);
}

static int rank(const RfRestPoint *point, RfFace absent) {
  int promise = point->stability.verdict == RF_STABLE ? 2 : point->stability.type != RF_TYPE_SADDLE;
  gboolean full = absent ? point->equilibrium.face == absent : point->equilibrium.interior;
  return full ? 3 + promise : promise / 2;
}

int rf_analysis_most_promising(const RfAnalysis *self, RfFace absent) {
  int best = -1;
  for (int i = 0; i < self->n_points; i++)
    if ((self->points[i].equilibrium.face & absent) == absent &&
        (best < 0 || rank(&self->points[i], absent) >= rank(&self->points[best], absent)))
      best = i;
  return best;
}

const RfCritical *rf_rest_point_critical(const RfRestPoint *self, int parameter) {
  for (guint i = 0; i < self->critical->len; i++)
    if (g_array_index(self->critical, RfCritical, i).parameter == parameter)
      return &g_array_index(self->critical, RfCritical, i);
  return NULL;
}

/* The sum of the slots' matrices, without slot `except`. */
static void add_matrices(const RfLinearisation *linearisation, int except, double *sum) {
  for (int slot = 0; slot < linearisation->n_slots; slot++)
    for (int i = 0; i < 4 && slot != except; i++)
      sum[i] += rf_linearisation_matrix(linearisation, slot)[i];
}

gboolean rf_routh_hurwitz(const RfLinearisation *linearisation, RfRouthHurwitz *pair) {
  if (linearisation->n != 2 || linearisation->orders ||
      linearisation->criterion->roots_are_multipliers || !linearisation->defined)
    return FALSE;
  double a[4] = {0};
  add_matrices(linearisation, -1, a);
  *pair = (RfRouthHurwitz){-a[0] - a[3], a[0] * a[3] - a[1] * a[2]};
  /* What rounding alone could have made is 0. */
  const double *errors = linearisation->errors;
  double error = 0;
  for (int i = 0; i < 4; i++)
    error += errors[i] * fabs(a[3 - i]);
  if (fabs(pair->stiffness) <= error)
    pair->stiffness = 0;
  if (fabs(pair->damping) <= errors[0] + errors[3])
    pair->damping = 0;
  return TRUE;
}

gboolean rf_frequency_quartic(const RfLinearisation *linearisation, int slot, RfQuartic *quartic) {
  if (linearisation->n != 2 || linearisation->orders || !linearisation->defined)
    return FALSE;
  const double *b = rf_linearisation_matrix(linearisation, slot);
  if (fabs(b[0] * b[3] - b[1] * b[2]) > RANK_ONE * fabs(b[0] * b[3]))
    return FALSE;
  /* det Δ = λ² + a₁λ + a₂ + (b₁λ + b₂) exp(−λτ) */
  double a[4] = {0};
  add_matrices(linearisation, slot, a);
  double a1 = -a[0] - a[3], a2 = a[0] * a[3] - a[1] * a[2];
  double b1 = -b[0] - b[3], b2 = a[0] * b[3] + b[0] * a[3] - a[1] * b[2] - b[1] * a[2];
  quartic->p0 = a2 * a2 - b2 * b2;
  quartic->p1 = a1 * a1 - 2 * a2 - b1 * b1;
  quartic->discriminant = quartic->p1 * quartic->p1 - 4 * quartic->p0;
  return TRUE;
}
