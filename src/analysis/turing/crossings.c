/* A wave stands still where det(J − qD) = 0, with J the sum of all the matrices. Without delays,
 * two of its roots add up to 0 where the same holds for the second additive compounds of J and D,
 * since the eigenvalues of a compound are the sums of two eigenvalues. Those q are eigenvalues
 * themselves, so no band can hide between two samples. */
#include "analysis/turing/crossings.h"

#include "analysis/stability/rounding.h"
#include "solve/linear.h"
#include "solve/scalar.h"

/* A q is rounding of 0 or of infinity this far from the range of the group. */
#define FAR 1e7

G_STATIC_ASSERT((int)RF_MOST_PAIRS <= (int)RF_MAX_STATES);

/* Writes J − qD. */
static void matrix_at(const RfWaveGroup *group, double q, double *matrix) {
  rf_linearisation_at_rest(group->kinetics, NULL, matrix);
  for (int i = 0; i < group->kinetics->n * group->kinetics->n; i++)
    matrix[i] = -matrix[i] - q * group->diffusion[i];
}

/* A negative q at which no matrix is likely to be singular. */
static double usual_shift(const RfWaveGroup *group) {
  return -group->rate / group->diffusivity / G_SQRT2;
}

/* They are shift + 1/μ for the eigenvalues μ of (J − shift D)⁻¹ D. The first matrix is spoilt. */
static int find_singular(const RfWaveGroup *group, int n, double shift, double *shifted,
                         const double *diffusion, double *edges) {
  double *columns = g_newa(double, n *n);
  size_t pivots[RF_MAX_STATES];
  double complex eigenvalues[RF_MAX_STATES];
  int count = 0;
  for (int i = 0; i < n * n; i++)
    columns[i] = diffusion[i % n * n + i / n];
  if (rf_linear_factor(n, shifted, pivots) == 0)
    return 0;
  for (int j = 0; j < n; j++)
    rf_linear_solve(n, shifted, pivots, &columns[j * n]);
  if (!rf_matrix_eigenvalues(n, columns, eigenvalues))
    return 0;
  for (int i = 0; i < n; i++) {
    double q = shift + 1 / creal(eigenvalues[i]);
    if (cimag(eigenvalues[i]) == 0 && q > -shift / FAR && q < FAR * group->q_high)
      edges[count++] = q;
  }
  qsort(edges, count, sizeof *edges, rf_scalar_compare);
  return count;
}

int rf_wave_stationary(const RfWaveGroup *group, double *edges) {
  int n = group->kinetics->n;
  if (group->diffusivity == 0)
    return 0;
  double shift = rf_rounding_slowest(group->kinetics) > 0 ? 0 : usual_shift(group);
  double *matrix = g_newa(double, n *n);
  matrix_at(group, shift, matrix);
  return find_singular(group, n, shift, matrix, group->diffusion, edges);
}

/* det(qD − J) is positive while an even number of real roots are. */
gboolean rf_wave_is_stationary(const RfWaveGroup *group, double q) {
  int n = group->kinetics->n;
  double *matrix = g_newa(double, n *n);
  size_t pivots[RF_MAX_STATES];
  matrix_at(group, q, matrix);
  return rf_linear_factor(n, matrix, pivots) == (n % 2 ? 1 : -1);
}

gboolean rf_wave_has_stationary_band(const RfWaveGroup *group) {
  double edges[RF_MAX_STATES];
  int count = rf_wave_stationary(group, edges);
  if (count > 1 || group->diffusivity == 0)
    return count > 1;
  if (rf_rounding_slowest(group->kinetics) > 0)
    return count == 1 && !rf_wave_is_stationary(group, edges[0] / 2);
  /* The root of a conserved total may rise from 0 at once; for good, if a species stays put. */
  double q = -usual_shift(group);
  return count == 1 || (!group->damps_all && rf_wave_is_stationary(group, q) &&
                        rf_wave_at(group, q, NULL).rate > 0);
}

/* Its rows are the pairs i > j, and its columns the pairs k > l. */
static void write_compound(int n, const double *a, double *compound) {
  for (int i = 0; i < n; i++)
    for (int j = 0; j < i; j++)
      for (int k = 0; k < n; k++)
        for (int l = 0; l < k; l++)
          *compound++ = (j == l) * a[i * n + k] + (i == k) * a[j * n + l] -
                        (j == k) * a[i * n + l] - (i == l) * a[j * n + k];
}

int rf_wave_oscillatory(const RfWaveGroup *group, double *edges) {
  int n = group->kinetics->n;
  if (n < 3 || group->diffusivity == 0) /* the sum of two is the trace, which only falls */
    return 0;
  double matrix[RF_MOST_PAIRED * RF_MOST_PAIRED], compounds[2][RF_MOST_PAIRS * RF_MOST_PAIRS];
  matrix_at(group, usual_shift(group), matrix);
  write_compound(n, matrix, compounds[0]);
  write_compound(n, group->diffusion, compounds[1]);
  return find_singular(group, n * (n - 1) / 2, usual_shift(group), compounds[0], compounds[1],
                       edges);
}
