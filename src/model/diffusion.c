/* A wave of wavenumber k decays by diffusion at k² times the eigenvalues of D. So the equations
 * have a solution only if each eigenvalue has a positive real part, or is 0 as for a species that
 * stays put. */
#include "model/diffusion.h"

#include "base/eigenvalues.h"
#include "base/number.h"

#include <glib/gi18n.h>
#include <math.h>

/* An eigenvalue is taken for 0 below this, relative to the largest: the square root of rounding,
 * by which a double eigenvalue moves. */
#define NO_DIFFUSION 1e-7
/* A real part is taken for 0 below this, relative to the largest eigenvalue: its rounding. */
#define NO_DAMPING 1e-14

static void term_clear(RfDiffusionTerm *term) {
  g_free(term->names[0]);
  g_free(term->names[1]);
  g_clear_pointer(&term->coefficient, rf_syntax_free);
}

RfDiffusion *rf_diffusion_new(void) {
  RfDiffusion *self = g_new0(RfDiffusion, 1);
  self->terms = g_array_new(FALSE, FALSE, sizeof(RfDiffusionTerm));
  g_array_set_clear_func(self->terms, (GDestroyNotify)term_clear);
  return self;
}

void rf_diffusion_free(RfDiffusion *self) {
  g_array_unref(self->terms);
  g_clear_pointer(&self->program, rf_program_free);
  g_free(self);
}

void rf_diffusion_matrix(const RfModel *model, const double *values, double *matrix) {
  const GArray *terms = model->diffusion->terms;
  int n = model->n_states;
  g_autofree double *coefficients = g_new(double, terms->len);
  rf_program_run(model->diffusion->program, values, coefficients);
  memset(matrix, 0, (gsize)n * n * sizeof *matrix);
  for (guint i = 0; i < terms->len; i++) {
    const RfDiffusionTerm *term = &g_array_index(terms, RfDiffusionTerm, i);
    matrix[term->state * n + term->other] = coefficients[i];
  }
}

/* The matrix is overwritten. */
static gboolean damps(int n, double *matrix) {
  double complex roots[RF_MAX_STATES];
  double largest = 0;
  gboolean damped = rf_matrix_eigenvalues(n, matrix, roots);
  for (int i = 0; damped && i < n; i++)
    largest = MAX(largest, cabs(roots[i]));
  for (int i = 0; damped && i < n; i++)
    damped = creal(roots[i]) > NO_DAMPING * largest || cabs(roots[i]) <= NO_DIFFUSION * largest;
  return damped;
}

gboolean rf_diffusion_check(const RfModel *model, const double *values, GError **error) {
  if (!model->diffusion)
    return TRUE;
  int n = model->n_states;
  gboolean above = FALSE, below = FALSE;
  g_autofree double *matrix = g_new(double, (gsize)n *n);
  rf_diffusion_matrix(model, values, matrix);
  for (int i = 0; i < n; i++) {
    for (int j = 0; j < n; j++) {
      double entry = matrix[i * n + j];
      if (!isfinite(entry))
        return rf_refuse(error, _("With these values the diffusion of %s is undefined."),
                         model->states[i].name);
      if (i == j && entry < 0)
        return rf_refuse(error, _("The diffusion of %s cannot be negative, but it is %s."),
                         model->states[i].name, RF_SHOW(entry, 0));
      above |= j > i && entry != 0;
      below |= j < i && entry != 0;
    }
  }
  return !above || !below || damps(n, matrix) ||
         rf_refuse(error, _("With these values the cross-diffusion outweighs the species’ own "
                            "diffusion: the shortest waves are not damped, so the equations have "
                            "no solution in space."));
}
