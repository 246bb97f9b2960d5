/* The roots of a wave are those of the well-mixed root finder for another matrix. With delays, the
 * roots of a neighbouring wave are followed by Newton's method first, and kept if a count shows
 * that none lies further right. A root moves with q as dλ/dq = −tr(Δ⁻¹D) / tr(Δ⁻¹Δ′). */
#include "analysis/turing/waves.h"

#include "analysis/stability/rounding.h"
#include "analysis/stability/winding.h"
#include "model/diffusion.h"
#include "solve/linear.h"

enum { MOST_ITERATIONS = 24 };

/* Diffusion is negligible below the first share of the slowest rate, and dominates above the second
 * multiple of the fastest. */
#define NEGLIGIBLE 0.03
#define DOMINANT 10
/* With a root at 0, the slowest rate is taken to be this share of the typical one. */
#define SLOWEST_SHARE 1e-6
/* D counts as singular if its entries cancel to this share in its inverse. */
#define CANCELLED 1e-7
/* Slopes are taken this far beside a root, where Δ is regular: a share of the root's size. */
#define BESIDE 1e-10
/* Newton's method has converged at this share of a root's size; two roots are one within the next.
 */
#define CONVERGED 1e-11
#define SAME_ROOT 1e-6
/* Roots are counted from this far left of the leading one, as a share of the slower of the typical
 * rate and 1/τ. */
#define COUNT_MARGIN 0.01
/* Roots are left unsought from this multiple of the typical rate in qD on, if they lie below both 0
 * and the fastest so far by the next multiple of the slower of that rate and 1/τ. */
#define SHORT_WAVES 4
#define FAR_BELOW 2
/* A root at 0 is no growth unless it rises faster than this share of the largest diffusivity. */
#define LEVEL_SLOPE 1e-9
/* The residue at 0 is read this share of the typical rate to either side. If the two sides differ
 * by the next share of it, the pole is of a higher order. */
#define AROUND_ZERO 1e-7
#define DEFECTIVE 1e-2

static void group_free(RfWaveGroup *self) {
  g_free(self->kinetics);
  g_free(self->diffusion);
  g_free(self);
}

static void add_sizes(const RfLinearisation *kinetics, double *sizes) {
  int count = kinetics->n * kinetics->n;
  for (int i = 0; i < kinetics->n_slots * count; i++)
    sizes[i % count] += fabs(kinetics->matrices[i]);
}

/* Cross-diffusion depends on the species' units, so it counts through the loops that it closes. */
static void measure(RfWaveGroup *self) {
  const RfLinearisation *kinetics = self->kinetics;
  const double *d = self->diffusion;
  int n = kinetics->n;
  g_autofree double *sizes = g_new0(double, n *n), *d_sizes = g_new(double, n *n);
  g_autofree double complex *inverse = g_new(double complex, n *n);
  add_sizes(kinetics, sizes);
  double scale = rf_linearisation_scale(kinetics), least = INFINITY, any = 0;
  self->rate = scale > 0 ? scale : 1;
  for (int i = 0; i < n * n; i++) {
    int back = i % n * n + i / n;
    double loop =
        MAX(sqrt(fabs(d[i])) * sqrt(fabs(d[back])), fabs(d[i]) * sizes[back] / self->rate);
    inverse[i] = d[i];
    d_sizes[i] = fabs(d[i]);
    any = MAX(any, d_sizes[i]);
    self->diffusivity = MAX(self->diffusivity, loop);
    least = loop > 0 ? MIN(least, loop) : least;
  }
  if (self->diffusivity == 0)
    self->diffusivity = least = any;
  self->slowest = MAX(rf_rounding_slowest(kinetics), SLOWEST_SHARE * self->rate);
  if (any == 0)
    return;
  self->damps_all =
      rf_matrix_invert(n, inverse) != 0 && CANCELLED * rf_matrix_radius(n, inverse, d_sizes) < 1;
  double reach = self->damps_all ? rf_matrix_radius(n, inverse, sizes) : 0;
  self->q_low = NEGLIGIBLE * self->slowest / self->diffusivity;
  self->q_high = DOMINANT * MAX(reach, self->rate / least);
}

/* The units are evened out once for all the waves, with D kept in a companion's first slot. */
static RfWaveGroup *group_new(const RfLinearisation *whole, const double *diffusion,
                              guint64 members) {
  RfWaveGroup *self = g_new0(RfWaveGroup, 1);
  self->kinetics = rf_linearisation_of_rows(whole, members);
  g_autoptr(RfLinearisation) companion = rf_linearisation_of_rows(whole, members);
  int n = self->kinetics->n;
  const guint8 *variables = self->kinetics->variables;
  for (int i = 0; i < n * n; i++)
    companion->matrices[i] = diffusion[variables[i / n] * whole->n + variables[i % n]];
  rf_rounding_balance(self->kinetics, companion);
  self->diffusion = g_memdup2(companion->matrices, sizeof(double) * n * n);
  for (int i = n * n; i < whole->n_slots * n * n; i++)
    self->delayed |= self->kinetics->matrices[i] != 0 && whole->delays[i / (n * n)] > 0;
  measure(self);
  return self;
}

/* Where a derivative is infinite, the linearisation leaves out the effect of absent species on the
 * others. That moves no root only while no cross-diffusion brings them back. */
static gboolean lacks_coupling(const RfModel *model, const double *values,
                               const RfEquilibrium *equilibrium, const double *diffusion) {
  int n = model->n_states, count = model->n_slots * n * n;
  gboolean brought = FALSE, finite = TRUE;
  for (int i = 0; i < n * n; i++)
    brought |= i / n != i % n && diffusion[i] != 0 && rf_face_lacks(equilibrium->face, i / n);
  if (!brought)
    return FALSE;
  g_autoptr(RfEvaluator) jacobian = rf_evaluator_new(model->jacobian, values);
  g_autofree double *entries = g_new(double, count);
  rf_model_set_steady_inputs(model, jacobian, equilibrium->state);
  rf_evaluator_run(jacobian, entries);
  for (int i = 0; i < count; i++)
    finite &= isfinite(entries[i]) != 0;
  return !finite;
}

GPtrArray *rf_wave_groups_new(const RfModel *model, const double *values,
                              const RfEquilibrium *equilibrium) {
  int n = model->n_states;
  RfEquilibrium unconfined = *equilibrium;
  unconfined.confinement.conserved = FALSE;
  g_autoptr(RfLinearisation) whole = rf_linearisation_new(model, values, &unconfined);
  if (!whole->defined || whole->sliding)
    return NULL;
  g_autofree double *diffusion = g_new(double, (gsize)2 * n * n);
  double *sizes = diffusion + n * n;
  rf_diffusion_matrix(model, values, diffusion);
  if (lacks_coupling(model, values, equilibrium, diffusion))
    return NULL;
  for (int i = 0; i < n * n; i++)
    sizes[i] = fabs(diffusion[i]);
  add_sizes(whole, sizes);
  guint64 members[RF_MAX_STATES];
  GPtrArray *groups = g_ptr_array_new_with_free_func((GDestroyNotify)group_free);
  for (int k = 0, count = rf_matrix_components(n, sizes, members); k < count; k++)
    g_ptr_array_add(groups, group_new(whole, diffusion, members[k]));
  return groups;
}

static RfLinearisation *system_at(const RfWaveGroup *group, double q) {
  RfLinearisation *system = rf_linearisation_without(group->kinetics, 0);
  for (int i = 0; i < system->n * system->n; i++) {
    system->matrices[i] -= q * group->diffusion[i];
    system->errors[i] += DBL_EPSILON * fabs(q * group->diffusion[i]);
  }
  return system;
}

/* The derivatives of log det Δ by λ and by q. FALSE if Δ is singular. */
static gboolean differentiate(const RfWaveGroup *group, const RfLinearisation *system,
                              double complex lambda, double complex *by) {
  int n = system->n;
  double complex *inverse = g_newa(double complex, 2 * n * n), *derivative = inverse + n * n;
  rf_linearisation_characteristic(system, lambda, inverse, derivative);
  if (rf_matrix_invert(n, inverse) == 0)
    return FALSE;
  by[0] = by[1] = 0;
  for (int i = 0; i < n; i++) {
    for (int j = 0; j < n; j++) {
      by[0] += rf_complex_times(inverse[i * n + j], derivative[j * n + i]);
      by[1] += inverse[i * n + j] * group->diffusion[j * n + i];
    }
  }
  return TRUE;
}

static double slope_beside(const RfWaveGroup *group, const RfLinearisation *system,
                           double complex lambda) {
  double complex by[2];
  double slope = differentiate(group, system, lambda, by) ? -creal(by[1] / by[0]) : 0;
  return isfinite(slope) ? slope : 0;
}

/* Whether a root at 0 rises is a fine point, so there the two sides cancel their bias. */
static double slope_of(const RfWaveGroup *group, const RfLinearisation *system,
                       double complex root) {
  if (creal(root) != 0)
    return slope_beside(group, system, root + BESIDE * (rf_complex_size(root) + group->slowest));
  return (slope_beside(group, system, root + BESIDE * group->rate) +
          slope_beside(group, system, root - BESIDE * group->rate)) /
         2;
}

/* Several roots at 0, as of conserved totals, each have a slope of their own: minus an eigenvalue
 * of P D P Δ′, where P is the residue of Δ⁻¹ at 0. Gives the steepest real one, or about 0 if none
 * rises; and −∞ unless there are such roots, each with its own eigenvector. */
static double steepest_from_zero(const RfWaveGroup *group, const RfLinearisation *system) {
  int n = system->n;
  g_autofree double complex *sides = g_new(double complex, (gsize)3 * n * n);
  g_autofree double *residue = g_new0(double, (gsize)3 * n * n);
  double complex *derivative = sides + 2 * n * n, eigenvalues[RF_MAX_STATES];
  double *second = residue + n * n, *product = second + n * n;
  double step = AROUND_ZERO * group->rate, size = 0, even = 0, roots = 0, steepest = -INFINITY;
  for (int side = 0; side < 2; side++) {
    rf_linearisation_characteristic(system, side ? -step : step, &sides[side * n * n], derivative);
    if (rf_matrix_invert(n, &sides[side * n * n]) == 0)
      return steepest;
  }
  rf_linearisation_characteristic(system, 0, g_newa(double complex, n *n), derivative);
  for (int i = 0; i < n * n; i++) {
    residue[i] = step * creal(sides[i] - sides[n * n + i]) / 2;
    size += fabs(residue[i]);
    even += step * fabs(creal(sides[i] + sides[n * n + i])) / 2;
    roots += residue[i] * creal(derivative[i % n * n + i / n]);
  }
  if (lround(roots) < 2 || !(even < DEFECTIVE * size))
    return steepest;
  for (int i = 0; i < n * n; i++)
    for (int k = 0; k < n; k++)
      second[i] += residue[i / n * n + k] * creal(derivative[k * n + i % n]);
  for (int i = 0; i < n * n; i++)
    for (int k = 0; k < n * n; k++)
      product[i] += residue[i / n * n + k / n] * group->diffusion[k] * second[k % n * n + i % n];
  for (int i = rf_matrix_eigenvalues(n, product, eigenvalues) ? n : 0; i-- > 0;)
    steepest = cimag(eigenvalues[i]) == 0 ? MAX(steepest, -creal(eigenvalues[i])) : steepest;
  return steepest;
}

static gboolean converge(const RfWaveGroup *group, const RfLinearisation *system,
                         double complex *root) {
  for (int i = 0; i < MOST_ITERATIONS; i++) {
    double complex by[2];
    double complex step = differentiate(group, system, *root, by) ? 1 / by[0] : 0;
    *root -= step;
    double size = rf_complex_size(*root) + group->slowest;
    if (isfinite(size) && rf_complex_size(step) <= CONVERGED * size) {
      *root = CMPLX(creal(*root), fabs(cimag(*root)) > CONVERGED * size ? fabs(cimag(*root)) : 0);
      return TRUE;
    }
  }
  return FALSE;
}

static double delayed_rate(const RfWaveGroup *group) {
  return MIN(group->rate, 1 / rf_linearisation_longest_delay(group->kinetics));
}

static gboolean follow(const RfWaveGroup *group, const RfLinearisation *system, const RfWave *near,
                       RfWave *wave) {
  for (int i = 0; i < near->count; i++) {
    double complex root = near->roots[i];
    gboolean fresh = converge(group, system, &root);
    for (int k = 0; k < wave->count && fresh; k++)
      fresh = rf_complex_size(root - wave->roots[k]) >
              SAME_ROOT * (rf_complex_size(root) + group->slowest);
    if (fresh)
      wave->roots[wave->count++] = root;
  }
  if (wave->count == 0)
    return FALSE;
  qsort(wave->roots, wave->count, sizeof *wave->roots, rf_compare_rightmost);
  double margin = COUNT_MARGIN * delayed_rate(group);
  if (wave->count > 1)
    margin = MIN(margin, creal(wave->roots[0] - wave->roots[1]) / 2);
  if (rf_winding_count(system, creal(wave->roots[0]) - margin) != (cimag(wave->roots[0]) ? 2 : 1))
    return FALSE;
  wave->roots[0] = rf_rounding_snap(system, wave->roots[0]);
  return TRUE;
}

RfWave rf_wave_at(const RfWaveGroup *group, double q, const RfWave *near) {
  g_autoptr(RfLinearisation) system = system_at(group, q);
  RfWave wave = {q, .rate = NAN, .level = near ? near->level : -INFINITY};
  wave.below = group->delayed && isfinite(wave.level) &&
               q * group->diffusivity > SHORT_WAVES * group->rate &&
               rf_winding_count(system, wave.level) == 0;
  if (wave.below) {
    wave.verdict = RF_STABLE;
    return wave;
  }
  if (group->delayed && near && rf_wave_failed(near)) {
    wave.verdict = rf_stability_verdict(system);
    return wave;
  }
  if (!group->delayed || !near || !follow(group, system, near, &wave)) {
    g_auto(RfStability) stability = rf_stability_new(system, RF_WAVE_ROOTS - 1);
    wave.verdict = stability.verdict;
    wave.count = MIN((int)stability.roots->len, RF_WAVE_ROOTS);
    for (int i = 0; i < wave.count; i++)
      wave.roots[i] = g_array_index(stability.roots, double complex, i);
  }
  if (wave.count == 0)
    return wave;
  for (int i = 0; i < wave.count; i++)
    wave.slopes[i] = slope_of(group, system, wave.roots[i]);
  wave.rate = creal(wave.roots[0]);
  if (group->delayed)
    wave.level = MAX(wave.level, MIN(wave.rate, 0) - FAR_BELOW * delayed_rate(group));
  double steepest = q == 0 && wave.roots[0] == 0 ? steepest_from_zero(group, system) : 0;
  if (steepest > LEVEL_SLOPE * group->diffusivity)
    wave.slopes[0] = steepest;
  gboolean rises = q == 0 && wave.rate == 0 && wave.slopes[0] > LEVEL_SLOPE * group->diffusivity;
  wave.verdict = wave.rate > 0 || rises ? RF_UNSTABLE : RF_STABLE;
  return wave;
}
