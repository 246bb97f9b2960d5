/* A step that spans much of an oscillation damps it, and an error that is measured against the
 * state does not show that while the oscillation is small. So its rate is found in two ways that do
 * not depend on its size.
 *
 * One reads it from the last steps in a sample of cells: for any e^(λt), the root of jerk
 * over velocity is |λ|. The other foresees it while the field is nearly
 * level, from the eigenvalues of J − k²D. That finds a mode which a larger, slower motion hides. */
#include "solve/space/turning.h"

#include <gsl/gsl_eigen.h>

enum { MOST_PROBES = 256, WAVENUMBERS = 24, FEWEST_BETWEEN_FORECASTS = 8 };
enum { READINGS = 4 }; /* of which the least counts: a corner or a change of step spoils three */

#define ROUNDING (64 * DBL_EPSILON) /* of a value after a step, relative to the largest */
/* A variable is nearly level if its range is below this share of its largest size so far. */
#define NEARLY_LEVEL 0.25
#define MOVED 0.01 /* the change of a variable's mean, relative to it, that outdates a forecast */
#define FADING                                                                                     \
  0.95 /* of a rate that was seen, in each step: it bridges the instants without jerk */
/* A mode lasts if it decays by less than this for each radian. */
#define LASTING 0.1

struct RfTurning {
  int count;
  gsize places[MOST_PROBES];
  double *velocity, *acceleration; /* [state][probe] */
  double steps[2];                 /* the last, and the one before; 0 if there was none */
  double readings[READINGS], seen;
  double highest[RF_MAX_STATES];

  double mean[RF_MAX_STATES]; /* that the forecast is for */
  int age;                    /* of the forecast, in steps, or −1 without one */
  double growing, lasting;    /* the largest |λ| of such modes */
  double frequency;           /* the highest of the lasting ones */
};

RfTurning *rf_turning_new(const RfMedium *medium) {
  RfTurning *self = g_new0(RfTurning, 1);
  int cells = medium->columns * medium->rows;
  self->count = MIN(cells, MOST_PROBES);
  for (int k = 0; k < self->count; k++) {
    /* One in each equal run of cells, at offsets that fall in step with no pattern. */
    double offset = cells > self->count ? fmod(k * G_SQRT2, 1) : 0;
    int cell = (int)((k + offset) * cells / self->count);
    self->places[k] = rf_medium_at(medium, 0, cell / medium->columns) + cell % medium->columns;
  }
  self->velocity = g_new0(double, (gsize)medium->n * self->count);
  self->acceleration = g_new0(double, (gsize)medium->n * self->count);
  return self;
}

void rf_turning_free(RfTurning *self) {
  g_free(self->velocity);
  g_free(self->acceleration);
  g_free(self);
}

void rf_turning_reset(RfTurning *self) {
  self->steps[0] = self->steps[1] = 0;
  self->age = -1;
}

/* Returns NaN if nothing moves beyond rounding. */
static double observe(RfTurning *self, const RfMedium *medium, double fastest) {
  double step = medium->step, span = (step + self->steps[0]) / 2;
  double longer_span = (step + self->steps[0] + self->steps[1]) / 3;
  double speed = 0, jerk = 0;
  for (int i = 0; i < medium->n; i++) {
    double peak = medium->peak[i];
    for (int k = 0; k < self->count && peak > 0; k++) {
      gsize at = i * medium->plane + self->places[k], own = (gsize)i * self->count + k;
      double velocity = (medium->trial[at] - medium->now[at]) / step;
      double acceleration = (velocity - self->velocity[own]) / span;
      double third = (acceleration - self->acceleration[own]) / longer_span / peak;
      speed += velocity / peak * velocity / peak / self->count;
      jerk += third * third / self->count;
      self->velocity[own] = velocity;
      self->acceleration[own] = acceleration;
    }
  }
  double shortest = MIN(step, MIN(self->steps[0], self->steps[1]));
  self->steps[1] = self->steps[0];
  self->steps[0] = step;
  if (shortest == 0)
    return 0;
  double noise = ROUNDING * (1 / shortest + fastest);
  speed = sqrt(speed);
  jerk = MAX(0, sqrt(jerk) - noise / (shortest * shortest));
  return speed > noise ? sqrt(jerk / speed) : NAN;
}

/* Gives the mean, and returns whether the field is nearly level. */
static gboolean find_level(RfTurning *self, const RfMedium *medium, double *mean) {
  gboolean level = TRUE;
  for (int i = 0; i < medium->n; i++) {
    double low = INFINITY, high = -INFINITY;
    mean[i] = 0;
    for (int k = 0; k < self->count; k++) {
      double value = medium->trial[i * medium->plane + self->places[k]];
      low = MIN(low, value);
      high = MAX(high, value);
      mean[i] += value / self->count;
    }
    self->highest[i] = MAX(self->highest[i], medium->peak[i]);
    /* For a variable that may be negative, 0 is a value like any other, and its size no scale. */
    level &= high - low <= NEARLY_LEVEL * self->highest[i] || (low < 0 && high > 0);
  }
  return level;
}

/* 0, and then from the longest wave on the grid to the shortest, in equal ratios. */
static double squared_wavenumber(const RfMedium *medium, int index) {
  int last = medium->rows > 1;
  double lowest = G_PI / MAX(medium->columns * medium->widths[0], medium->rows * medium->widths[1]);
  double highest = G_PI / MIN(medium->widths[0], medium->widths[last]);
  double k = index == 0 ? 0 : lowest * pow(highest / lowest, (index - 1.0) / (WAVENUMBERS - 1));
  return k * k;
}

static void forecast(RfTurning *self, const RfMedium *medium) {
  const RfModel *model = medium->model;
  int n = medium->n;
  g_autoptr(RfEvaluator) evaluator = rf_evaluator_new(model->jacobian, medium->values);
  g_autofree double *jacobian = g_new(double, model->jacobian->n_outputs);
  g_autofree double *matrix = g_malloc_n((gsize)n * n, sizeof(double));
  rf_model_set_steady_inputs(model, evaluator, self->mean);
  evaluator->inputs[RF_INPUT_TIME] = medium->status.time;
  rf_evaluator_run(evaluator, jacobian);
  double parts[2 * RF_MAX_STATES];
  gsl_matrix_view view = gsl_matrix_view_array(matrix, n, n);
  gsl_vector_complex_view roots = gsl_vector_complex_view_array(parts, n);
  gsl_eigen_nonsymm_workspace *workspace = gsl_eigen_nonsymm_alloc(n);
  gsl_eigen_nonsymm_params(0, 1, workspace);
  self->growing = self->lasting = self->frequency = self->age = 0;
  for (int index = 0; index <= WAVENUMBERS; index++) {
    double square = squared_wavenumber(medium, index);
    for (int k = 0; k < n * n; k++) {
      gboolean present = medium->peak[k / n] > 0 && medium->peak[k % n] > 0;
      matrix[k] =
          present && isfinite(jacobian[k]) ? jacobian[k] - square * medium->diffusion[k] : 0;
    }
    if (gsl_eigen_nonsymm(&view.matrix, &roots.vector, workspace) != GSL_SUCCESS)
      continue;
    for (const double *root = parts; root < parts + 2 * (gsize)n; root += 2) {
      double size = hypot(root[0], root[1]);
      self->growing = MAX(self->growing, root[0] > 0 ? size : 0);
      self->lasting = MAX(self->lasting, root[0] > -LASTING * size ? size : 0);
      self->frequency = MAX(self->frequency, root[0] > -LASTING * size ? root[1] : 0);
    }
  }
  gsl_eigen_nonsymm_free(workspace);
}

static double foresee(RfTurning *self, const RfMedium *medium, const double *mean,
                      gboolean at_rest) {
  gboolean moved = medium->model->forced;
  for (int i = 0; i < medium->n; i++)
    moved |= fabs(mean[i] - self->mean[i]) > MOVED * medium->peak[i];
  if (self->age < 0 || (++self->age >= FEWEST_BETWEEN_FORECASTS * medium->n && moved)) {
    memcpy(self->mean, mean, medium->n * sizeof(double));
    forecast(self, medium);
  }
  return at_rest ? self->growing : self->lasting;
}

RfMotion rf_turning_watch(RfTurning *self, const RfMedium *medium, double fastest) {
  const RfModel *model = medium->model;
  double seen = observe(self, medium, fastest);
  self->readings[medium->status.n_steps % READINGS] = isnan(seen) ? 0 : seen;
  /* What turns faster than the reactions is diffusion evening out, or a corner. */
  for (int slot = 1; slot < model->n_slots; slot++)
    fastest = MAX(fastest, medium->delays[slot] > 0 ? 2 * G_PI / medium->delays[slot] : 0);
  double mean[RF_MAX_STATES];
  gboolean level = find_level(self, medium, mean);
  self->age = level ? self->age : -1;
  double foreseen = level && model->n_lags == 0 ? foresee(self, medium, mean, isnan(seen)) : 0;
  for (int k = 0; k < READINGS; k++)
    fastest = MIN(fastest, self->readings[k]);
  self->seen = MAX(fastest, FADING * self->seen);
  double faint = model->n_lags > 0 ? self->seen : MIN(foreseen, self->frequency);
  return (RfMotion){MAX(foreseen, self->seen), level ? faint : 0};
}
