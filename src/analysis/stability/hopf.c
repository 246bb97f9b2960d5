/* Normal forms, by projection on the critical root's two null vectors.
 *
 * M. M. Bosschaert, S. G. Janssens and Yu. A. Kuznetsov, SIAM J. Appl. Dyn. Syst. 19 (2020)
 * 252–303. */
#include "analysis/stability/hopf.h"

/* How far beside a root, relative to a rate of the system, its null vectors are read. */
#define BESIDE 1e-13
/* A coefficient below this share of its terms is zero. */
#define CANCELLED 1e-9
/* At a pitchfork the quadratic term is below the first share of the cubic one, and that is above
 * the second share of the system's rates. The bifurcation's place is known far better than either.
 */
#define SYMMETRIC 1e-6
#define CURVED 1e-7

/* A history of the form vector × exp(rate θ). */
typedef struct {
  double complex rate;
  double complex vector[RF_MAX_STATES];
} Mode;

typedef struct {
  const RfModel *model;
  const RfLinearisation *linearisation;
  RfEvaluator *second, *third;
  RfTotals *totals; /* those that give the variables that the linearisation lacks, or NULL */
} Forms;

static Forms forms_new(const RfModel *model, const double *values, const double *state,
                       const RfLinearisation *linearisation) {
  Forms self = {model, linearisation, rf_evaluator_new(model->second, values),
                rf_evaluator_new(model->third, values)};
  rf_model_set_steady_inputs(model, self.second, state);
  rf_model_set_steady_inputs(model, self.third, state);
  if (linearisation->n < model->n_states) {
    double lacking[RF_MAX_STATES];
    for (int i = 0; i < model->n_states; i++)
      lacking[i] = 1;
    for (int i = 0; i < linearisation->n; i++)
      lacking[linearisation->variables[i]] = 0;
    self.totals = rf_confinement_totals(&(RfConfinement){TRUE}, model, values, lacking);
  }
  return self;
}

static void forms_clear(Forms *self) {
  g_free(self->second);
  g_free(self->third);
  g_free(self->totals);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Forms, forms_clear)

/* From the linearisation's rows to all the state variables. */
static void lift(const Forms *self, const double complex *rows, double complex *states) {
  const RfLinearisation *linearisation = self->linearisation;
  for (int i = 0; i < self->model->n_states; i++)
    states[i] = 0;
  for (int i = 0; i < linearisation->n; i++) {
    states[linearisation->variables[i]] = rows[i];
    for (int k = 0; self->totals && k < self->totals->count; k++)
      states[self->totals->pivots[k]] -=
          rf_totals_weights(self->totals, k)[linearisation->variables[i]] * rows[i];
  }
}

static Mode conjugate(int n, const Mode *mode) {
  Mode result = {conj(mode->rate)};
  for (int i = 0; i < n; i++)
    result.vector[i] = conj(mode->vector[i]);
  return result;
}

/* The programs are real, so each argument is split into its real and imaginary part. */
static void apply_form(const Forms *self, int order, const Mode *const *modes,
                       double complex *result) {
  const RfModel *model = self->model;
  RfEvaluator *form = order == 2 ? self->second : self->third;
  double complex vectors[3][RF_MAX_STATES];
  for (int direction = 0; direction < order; direction++)
    lift(self, modes[direction]->vector, vectors[direction]);
  for (int i = 0; i < self->linearisation->n; i++)
    result[i] = 0;
  for (int parts = 0; parts < 1 << order; parts++) {
    double complex unit = 1;
    for (int direction = 0; direction < order; direction++) {
      gboolean imaginary = (parts >> direction) & 1;
      unit *= imaginary ? I : 1;
      for (int slot = 0; slot < model->n_slots; slot++) {
        double complex lag = cexp(-modes[direction]->rate * self->linearisation->delays[slot]);
        for (int i = 0; i < model->n_states; i++) {
          double complex value = lag * vectors[direction][i];
          form->inputs[rf_model_direction(model, direction, slot, i)] =
              imaginary ? cimag(value) : creal(value);
        }
      }
    }
    double outputs[RF_MAX_STATES];
    rf_evaluator_run(form, outputs);
    for (int i = 0; i < self->linearisation->n; i++)
      result[i] += unit * outputs[self->linearisation->variables[i]];
  }
}

/* The second-order part of the centre manifold that two modes drive: Δ(rate)⁻¹ B(a, b). */
static Mode respond(const Forms *self, const Mode *a, const Mode *b) {
  int n = self->linearisation->n;
  Mode response = {a->rate + b->rate};
  double complex drive[RF_MAX_STATES], *inverse = g_newa(double complex, n *n);
  apply_form(self, 2, (const Mode *[]){a, b}, drive);
  rf_linearisation_characteristic(self->linearisation, response.rate, inverse, NULL);
  gboolean singular = rf_matrix_invert(n, inverse) == 0;
  for (int i = 0; i < n; i++)
    for (int j = 0; j < n; j++)
      response.vector[i] += singular ? NAN : inverse[i * n + j] * drive[j];
  return response;
}

static double complex sandwich(int n, const double complex *left, const double complex *matrix,
                               const double complex *right) {
  double complex sum = 0;
  for (int i = 0; i < n; i++)
    for (int j = 0; j < n; j++)
      sum += left[i] * matrix[i * n + j] * right[j];
  return sum;
}

/* Beside a simple root, the inverse of Δ is all but the product of its two null vectors. */
static void find_null_vectors(const RfLinearisation *linearisation, double complex beside,
                              double complex *p, double complex *q) {
  int n = linearisation->n, largest = 0;
  double complex *inverse = g_newa(double complex, n *n), *slope = g_newa(double complex, n *n);
  rf_linearisation_characteristic(linearisation, beside, inverse, slope);
  rf_matrix_invert(n, inverse);
  for (int i = 0; i < n * n; i++)
    if (rf_complex_size(inverse[i]) > rf_complex_size(inverse[largest]))
      largest = i;
  double length = 0;
  for (int i = 0; i < n; i++) {
    q[i] = inverse[i * n + largest % n];
    p[i] = inverse[largest / n * n + i];
    length = hypot(length, cabs(q[i]));
  }
  for (int i = 0; i < n; i++)
    q[i] /= length;
  double complex pairing = sandwich(n, p, slope, q);
  for (int i = 0; i < n; i++)
    p[i] /= pairing;
}

RfHopf rf_hopf_at(const RfModel *model, const double *values, const double *state,
                  const RfLinearisation *linearisation, double omega) {
  int n = linearisation->n;
  RfHopf self = {.omega = omega};
  Mode wave = {I * omega};
  double complex p[RF_MAX_STATES];
  find_null_vectors(linearisation, CMPLX(BESIDE * omega, omega), p, wave.vector);
  /* The motion along a threshold has other derivatives than the rates, and memory leaves no
   * cycles to describe. */
  if (linearisation->sliding || linearisation->orders) {
    self.c1 = CMPLX(NAN, NAN);
    self.l1 = NAN;
    return self;
  }
  g_auto(Forms) forms = forms_new(model, values, state, linearisation);
  lift(&forms, wave.vector, self.q);
  double length = 0;
  for (int i = 0; i < model->n_states; i++)
    length = hypot(length, cabs(self.q[i]));
  for (int i = 0; i < model->n_states; i++)
    self.q[i] /= length;
  for (int i = 0; i < n; i++) {
    wave.vector[i] /= length;
    p[i] *= length;
  }
  Mode mirror = conjugate(n, &wave);
  Mode harmonic = respond(&forms, &wave, &wave), shift = respond(&forms, &wave, &mirror);
  double complex terms[3][RF_MAX_STATES];
  apply_form(&forms, 2, (const Mode *[]){&mirror, &harmonic}, terms[0]);
  apply_form(&forms, 2, (const Mode *[]){&wave, &shift}, terms[1]);
  apply_form(&forms, 3, (const Mode *[]){&wave, &wave, &mirror}, terms[2]);
  double size = 0;
  for (int i = 0; i < n; i++) {
    self.c1 += p[i] * (terms[0][i] + 2 * terms[1][i] + terms[2][i]) / 2;
    size += cabs(p[i]) * (cabs(terms[0][i]) + cabs(terms[1][i]) + cabs(terms[2][i]));
  }
  self.l1 = creal(self.c1) / omega;
  if (fabs(creal(self.c1)) > CANCELLED * size)
    self.criticality = self.l1 < 0 ? RF_SUPERCRITICAL : RF_SUBCRITICAL;
  return self;
}

gboolean rf_is_pitchfork(const RfModel *model, const double *values, const double *state,
                         const RfLinearisation *linearisation, const double *sizes, double rate) {
  int n = linearisation->n;
  if (linearisation->sliding || !linearisation->defined || n == 0)
    return FALSE;
  g_auto(Forms) forms = forms_new(model, values, state, linearisation);
  /* The response is read just beside the zero root too. */
  g_autoptr(RfLinearisation) net = rf_linearisation_without(linearisation, 0);
  net->orders = NULL;
  RfLosses losses = rf_model_losses(model, values);
  for (int i = 0; i < n; i++)
    net->matrices[i * n + i] -= losses.of[net->variables[i]];
  double beside = SYMMETRIC * SYMMETRIC * rate;
  Mode null = {0};
  double complex p[RF_MAX_STATES], terms[3][RF_MAX_STATES], *inverse = g_newa(double complex, n *n);
  find_null_vectors(net, beside, p, null.vector);
  apply_form(&forms, 2, (const Mode *[]){&null, &null}, terms[0]);
  double quadratic = 0, cubic = 0, length = 0;
  for (int i = 0; i < n; i++) {
    quadratic += creal(p[i] * terms[0][i]);
    length = MAX(length, cabs(null.vector[i]) / sizes[linearisation->variables[i]]);
  }
  Mode response = {0};
  double complex *slope = g_newa(double complex, n *n);
  rf_linearisation_characteristic(net, beside + SYMMETRIC * rate, inverse, slope);
  rf_matrix_invert(n, inverse);
  for (int i = 0; i < n * n; i++)
    terms[0][i / n] -= quadratic * slope[i] * null.vector[i % n];
  for (int i = 0; i < n * n; i++)
    response.vector[i / n] += inverse[i] * terms[0][i % n];
  apply_form(&forms, 2, (const Mode *[]){&null, &response}, terms[1]);
  apply_form(&forms, 3, (const Mode *[]){&null, &null, &null}, terms[2]);
  /* Beside a second slow mode the response is large, and the normal form holds only very near. */
  double size = 0, nearness = length;
  for (int i = 0; i < n; i++) {
    nearness =
        MAX(nearness, cabs(response.vector[i]) / sizes[linearisation->variables[i]] / length);
    cubic += creal(p[i] * (3 * terms[1][i] + terms[2][i]));
    size += cabs(p[i]) * (3 * cabs(terms[1][i]) + cabs(terms[2][i]));
  }
  return fabs(cubic) > MAX(CURVED * rate * length * length, 100 * SYMMETRIC * size) &&
         fabs(quadratic) * nearness < SYMMETRIC * fabs(cubic);
}

RfHopfTrends rf_hopf_trends(const RfHopf *self, double complex slope) {
  double direction = -creal(self->c1) / creal(slope);
  return (RfHopfTrends){direction, 2 * creal(self->c1),
                        -(cimag(self->c1) + direction * cimag(slope)) / self->omega};
}
