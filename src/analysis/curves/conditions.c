/* A bifurcation is a rest state whose characteristic matrix Δ is singular, at 0 or at iω. The
 * measure of that is g, the Schur complement of one entry of Δ: it vanishes with the determinant,
 * but keeps a moderate size however many variables there are. A fold, or an invasion of a face,
 * has g(0) = 0. A Hopf point has Re g(iω) = Im g(iω)/ω = 0, which stays regular as ω falls to 0 and
 * which no neutral saddle satisfies. Where two branches cross within one face, the equation of rest
 * that the zero root makes redundant gives way to another: the parameters do not push along the
 * null vector. At a neutral border no one root is critical: there the gain with which a jump
 * returns is 1.
 *
 * Populations and ω are taken by their logarithms, so that they never pass through zero.
 *
 * W. J. F. Govaerts, Numerical Methods for Bifurcations of Dynamical Equilibria (2000). */
#include "analysis/curves/conditions.h"

#include "analysis/stability/memory/neutral.h"
#include "analysis/survey/events.h"

/* Steps in a coordinate: of the differences that steer Newton's method, and of the one that is part
 * of an equation. A fold's direction in the plane is a small difference of large terms where it
 * ends on a transcritical curve, and takes a central difference with less rounding in it. */
#define STEERING_STEP 1e-7
#define PUSH_STEP 1e-5
#define FOLD_STEP 2e-4
#define RARE 0.1 /* of its typical size: a population that may be on the way there */
/* For those steps, a parameter near 0 counts as this share of its range. */
#define LEAST_SIZE 0.01
/* How far beside a root, relative to a rate of the system, its null vectors are read. */
#define BESIDE 1e-7
/* The step off a curve at which it shows which variables act on each other. */
#define ASIDE 1e-4
/* A step in the parameters beyond which terms that cancelled no longer do. */
#define OFF_CANCELLATION 1e-7
/* A rate is zero if it is less than what a step of this length in the coordinates makes of it. */
#define AT_REST 1e-4

typedef struct {
  double complex right[RF_MAX_STATES], left[RF_MAX_STATES];
} NullVectors;

static gboolean branches_cross(const RfConditions *self) {
  return !self->invasion && rf_event_is_crossing(self->kind);
}

void rf_conditions_read(const RfConditions *self, const double *place, RfSetting *setting) {
  const RfCurveDomain *domain = self->domain;
  const RfModel *model = domain->model;
  rf_vector_copy(model->n_parameters, setting->values, domain->values);
  for (int k = 0; k < 2; k++)
    setting->values[domain->parameters[k]] =
        place[k] == 1 ? domain->high[k]
                      : domain->low[k] + place[k] * (domain->high[k] - domain->low[k]);
  double state[RF_MAX_STATES];
  for (int i = 0; i < model->n_states; i++) {
    double own = place[RF_FIRST_STATE + i];
    state[i] = rf_face_lacks(self->pattern.face, i)  ? 0
               : rf_face_lacks(self->logarithmic, i) ? domain->typical[i] * exp(own)
                                                     : domain->typical[i] * sinh(own);
  }
  setting->equilibrium = self->pattern;
  rf_equilibrium_place(&setting->equilibrium, model, state);
  setting->omega = self->kind == RF_EVENT_HOPF ? exp(place[self->size - 1]) : 0;
}

/* The derivative of a state in its coordinate. */
static double unit_of(const RfConditions *self, const double *state, int index) {
  return rf_face_lacks(self->logarithmic, index)
             ? state[index]
             : hypot(state[index], self->domain->typical[index]);
}

gboolean rf_setting_has_memory(const RfSetting *self, const RfModel *model) {
  double arguments[RF_MAX_ARGUMENTS] = {0};
  rf_model_arguments(model, self->values, arguments);
  RfDerivative derivative = rf_model_derivative(model, self->values);
  return !rf_criterion_of(model)->has_normal_form(arguments) || derivative.remembers ||
         derivative.loss != 0;
}

double complex rf_setting_root(const RfSetting *self, const RfModel *model) {
  double arguments[RF_MAX_ARGUMENTS] = {0};
  rf_model_arguments(model, self->values, arguments);
  return rf_criterion_of(model)->edge(arguments, self->omega);
}

static RfLinearisation *linearise_block(const RfConditions *self, const RfSetting *setting) {
  g_autoptr(RfLinearisation) whole =
      rf_linearisation_new(self->domain->model, setting->values, &setting->equilibrium);
  return rf_linearisation_without(whole, ~self->block);
}

/* The block's Δ beside the critical root by that share of a rate, in the present units. Returns
 * its order. */
static int characteristic(const RfConditions *self, const RfSetting *setting, double beside,
                          double complex *matrix, guint8 *variables) {
  const RfModel *model = self->domain->model;
  g_autoptr(RfLinearisation) block = linearise_block(self, setting);
  int n = block->n;
  if (beside != 0)
    beside *= setting->omega > 0 ? setting->omega : rf_linearisation_scale(block);
  rf_linearisation_characteristic(block, rf_setting_root(setting, model) + beside, matrix, NULL);
  for (int i = 0; i < n; i++) {
    variables[i] = block->variables[i];
    for (int j = 0; j < n; j++)
      matrix[i * n + j] *= self->units[block->variables[j]] / self->units[block->variables[i]];
  }
  return n;
}

/* Both are 1 at their pivot, and are annulled by all of the matrix but that row and column. */
static void find_null_vectors(const RfConditions *self, int n, const double complex *matrix,
                              NullVectors *vectors) {
  int row = self->row, column = self->column;
  double complex *inverse = g_newa(double complex, n *n + 1);
  for (int i = 0; i < n; i++)
    for (int j = 0; j < n; j++)
      inverse[i * n + j] = i == row || j == column ? i == row && j == column : matrix[i * n + j];
  gboolean singular = rf_matrix_invert(n, inverse) == 0;
  for (int i = 0; i < n; i++) {
    vectors->right[i] = singular ? NAN : i == column;
    vectors->left[i] = singular ? NAN : i == row;
    for (int j = 0; j < n; j++) {
      if (i != column && j != row)
        vectors->right[i] -= rf_complex_times(inverse[i * n + j], matrix[j * n + column]);
      if (i != row && j != column)
        vectors->left[i] -= rf_complex_times(matrix[row * n + j], inverse[j * n + i]);
    }
  }
}

/* A step in a coordinate that is the share `step` of the quantity's own size, and leads inwards. */
static double step_in(const RfConditions *self, const double *place, int index, double step) {
  if (index >= RF_FIRST_STATE)
    return step;
  const RfCurveDomain *domain = self->domain;
  double value = place[index] + domain->low[index] / (domain->high[index] - domain->low[index]);
  return (place[index] > 0.5 ? -step : step) * MAX(fabs(value), LEAST_SIZE);
}

/* The place at which the totals are counted. On a curve such as R₀ = 1 two terms cancel, which
 * could pass for one more. */
static void step_off(const RfConditions *self, const double *place, double *moved) {
  rf_vector_copy(self->size, moved, place);
  for (int k = 0; k < 2; k++)
    moved[k] += step_in(self, place, k, OFF_CANCELLATION / (k + G_LN2));
}

/* The face's balances, then their Jacobian. */
static void balance_at(const RfConditions *self, const double *place, const RfSetting *setting,
                       double *equations) {
  const RfConfinement *confinement = &self->pattern.confinement;
  g_autoptr(RfBalance) balance = rf_balance_new(self->domain->model, setting->values);
  rf_balance_confine(balance, confinement, self->pattern.state);
  rf_balance_linearise(balance, self->pattern.face, setting->equilibrium.state, equations);
}

/* The slope of the rates across the curve, by a difference of second order that stays inside. */
static void find_push(const RfConditions *self, const double *place, const RfSetting *setting,
                      double *push) {
  static const double weights[] = {-1.5, 2, -0.5};
  const RfModel *model = self->domain->model;
  int n = model->n_states, axis = fabs(self->across[1]) > fabs(self->across[0]);
  double *equations = g_newa(double, n + n * n), step = step_in(self, place, axis, PUSH_STEP);
  RfCoordinates moved;
  RfSetting there;
  rf_vector_copy(self->size, moved, place);
  for (int k = 0; k < 3; k++) {
    moved[axis] = place[axis] + k * step;
    rf_conditions_read(self, moved, &there);
    balance_at(self, moved, &there, equations);
    for (int i = 0; i < n; i++) {
      double factor = model->growth[i] == RF_GROWTH_GENERAL ? 1 : setting->equilibrium.state[i];
      push[i] = (k > 0 ? push[i] : 0) + weights[k] * equations[i] * factor / step / self->units[i];
    }
  }
}

/* With `known` null vectors from a place nearby, g is still right to first order. */
static void find_residuals(const RfConditions *self, const double *place, gboolean known,
                           NullVectors *vectors, double *residuals) {
  const RfModel *model = self->domain->model;
  int n = model->n_states;
  double *equations = g_newa(double, n + n * n);
  double complex *matrix = g_newa(double complex, n *n), g = 0;
  guint8 variables[RF_MAX_STATES];
  RfSetting setting;
  rf_conditions_read(self, place, &setting);
  balance_at(self, place, &setting, equations);
  for (int i = 0; i < n; i++)
    residuals[i] = rf_face_lacks(self->pattern.face, i) ? place[RF_FIRST_STATE + i] : equations[i];
  if (self->kind == RF_EVENT_NEUTRAL) {
    g_autoptr(RfLinearisation) block = linearise_block(self, &setting);
    residuals[n] = log(rf_neutral_largest_gain(block, NULL));
    return;
  }
  int order = characteristic(self, &setting, 0, matrix, variables);
  if (!known || branches_cross(self))
    find_null_vectors(self, order, matrix, vectors);
  for (int i = 0; i < order; i++)
    for (int j = 0; j < order; j++)
      g += rf_complex_times(vectors->left[i],
                            rf_complex_times(matrix[i * order + j], vectors->right[j]));
  residuals[n] = MAX(self->row, self->column) < order ? creal(g) : NAN;
  if (self->kind == RF_EVENT_HOPF)
    residuals[n + 1] = cimag(g) / setting.omega;
  if (branches_cross(self) && self->row < order) {
    double push[RF_MAX_STATES], *own = &residuals[variables[self->row]];
    find_push(self, place, &setting, push);
    *own = 0;
    for (int i = 0; i < order; i++)
      *own += creal(vectors->left[i]) * push[variables[i]];
  }
}

void rf_conditions_evaluate(const RfConditions *self, const double *place, double *residuals,
                            double *derivatives) {
  NullVectors vectors;
  RfCoordinates moved, there[2];
  gboolean rare = FALSE;
  for (int i = 0; self->kind == RF_EVENT_FOLD && i < self->domain->model->n_states; i++)
    rare |= rf_face_lacks(self->logarithmic, i) && place[RF_FIRST_STATE + i] < log(RARE);
  find_residuals(self, place, FALSE, &vectors, residuals);
  rf_vector_copy(self->size, moved, place);
  for (int j = 0; derivatives && j < self->size; j++) {
    int state = j - RF_FIRST_STATE;
    gboolean absent = state >= 0 && state < self->domain->model->n_states &&
                      rf_face_lacks(self->pattern.face, state);
    gboolean central = rare && state >= 0;
    double step = step_in(self, place, j,
                          central                ? FOLD_STEP
                          : branches_cross(self) ? PUSH_STEP
                                                 : STEERING_STEP);
    for (int side = 0; side <= central && !absent; side++) {
      moved[j] = place[j] + (side ? -step : step);
      find_residuals(self, moved, TRUE, &vectors, there[side]);
    }
    for (int i = 0; i < self->size - 1; i++)
      derivatives[i * self->size + j] = absent    ? i == state
                                        : central ? (there[0][i] - there[1][i]) / (2 * step)
                                                  : (there[0][i] - residuals[i]) / step;
    moved[j] = place[j];
  }
}

gboolean rf_conditions_rest(const RfConditions *self, const double *place) {
  if (!branches_cross(self))
    return TRUE;
  int n = self->domain->model->n_states, state = -1;
  for (int row = 0; row <= self->row; row += rf_face_lacks(self->block, state))
    state++;
  double *equations = g_newa(double, n + n * n), own = 0, change = 0;
  RfCoordinates moved;
  RfSetting setting;
  for (int j = -1; j < self->size; j++) {
    rf_vector_copy(self->size, moved, place);
    if (j >= 0)
      moved[j] += step_in(self, place, j, AT_REST);
    rf_conditions_read(self, moved, &setting);
    balance_at(self, moved, &setting, equations);
    own = j < 0 ? equations[state] : own;
    change = MAX(change, fabs(equations[state] - own));
  }
  return fabs(own) <= change;
}

/* Beside a simple root, the inverse of Δ is all but the product of its two null vectors. */
void rf_conditions_adapt(RfConditions *self, const double *place, const double *tangent) {
  int n = self->domain->model->n_states, largest = 0;
  double complex *inverse = g_newa(double complex, n *n);
  guint8 variables[RF_MAX_STATES];
  RfSetting setting;
  rf_conditions_read(self, place, &setting);
  for (int i = 0; i < n; i++)
    self->units[i] = unit_of(self, setting.equilibrium.state, i);
  if (tangent) {
    self->across[0] = tangent[1];
    self->across[1] = -tangent[0];
  }
  if (self->kind == RF_EVENT_NEUTRAL)
    return;
  int order = characteristic(self, &setting, BESIDE, inverse, variables);
  if (order < 2 || rf_matrix_invert(order, inverse) == 0)
    return;
  for (int i = 0; i < order * order; i++)
    if (rf_complex_size(inverse[i]) > rf_complex_size(inverse[largest]))
      largest = i;
  self->column = largest / order;
  self->row = largest % order;
}

/* Near a root, tr(Δ⁻¹ Δ′) is about the inverse of the distance to it. */
int rf_block_nearest(const GPtrArray *blocks, double complex root) {
  if (blocks->len == 1)
    return 0;
  int nearest = -1;
  double largest = 0;
  for (guint k = 0; k < blocks->len; k++) {
    const RfLinearisation *block = blocks->pdata[k];
    int n = block->n;
    g_autofree double complex *inverse = g_new(double complex, 2 * n * n);
    double complex *slope = &inverse[n * n], trace = 0;
    rf_linearisation_characteristic(block, root, inverse, slope);
    /* At the branch point Δ′ is infinite, and the distance is taken in the rates instead. */
    for (int i = 0; i < n && block->orders && root == 0; i++)
      slope[i * n + i] = 1;
    if (block->defined && rf_matrix_invert(n, inverse) == 0)
      return (int)k;
    for (int i = 0; i < n * n; i++)
      trace += inverse[i % n * n + i / n] * slope[i];
    if (block->defined && cabs(trace) > largest) {
      largest = cabs(trace);
      nearest = (int)k;
    }
  }
  return nearest;
}

/* An entry of the Jacobian may vanish along the very curve, and split a block that is one beside
 * it. */
static RfFace widen(const RfConditions *self, const double *place, RfFace block) {
  RfCoordinates moved;
  RfSetting setting;
  for (int i = 0; i < self->size; i++)
    moved[i] = place[i] + step_in(self, place, i, ASIDE / (i + G_LN2));
  rf_conditions_read(self, moved, &setting);
  g_autoptr(RfLinearisation) beside =
      rf_linearisation_new(self->domain->model, setting.values, &setting.equilibrium);
  g_autoptr(GPtrArray) blocks = rf_linearisation_blocks(beside);
  for (guint k = 0; k < blocks->len; k++)
    if (rf_linearisation_variables(blocks->pdata[k]) & block)
      block |= rf_linearisation_variables(blocks->pdata[k]);
  return block;
}

/* Only a crossing of branches can be due to species that are absent. */
static gboolean choose_block(RfConditions *self, const double *place) {
  const RfModel *model = self->domain->model;
  RfFace face = self->absent;
  RfSetting setting;
  rf_conditions_read(self, place, &setting);
  g_autoptr(RfLinearisation) whole =
      rf_linearisation_new(model, setting.values, &setting.equilibrium);
  g_autoptr(RfLinearisation) present = rf_linearisation_without(whole, face);
  g_autoptr(GPtrArray) blocks = rf_linearisation_blocks(branches_cross(self) ? whole : present);
  if (self->pattern.confinement.conserved)
    self->pattern.confinement.given = ~rf_linearisation_variables(whole);
  if (self->kind == RF_EVENT_NEUTRAL) {
    rf_neutral_largest_gain(present, &self->critical);
    self->block = self->critical = widen(self, place, self->critical) & ~face;
    return self->block != 0;
  }
  int nearest = rf_block_nearest(blocks, rf_setting_root(&setting, model));
  if (nearest < 0)
    return FALSE;
  self->critical = rf_linearisation_variables(blocks->pdata[nearest]);
  self->invasion = (self->critical & face) != 0;
  self->critical = widen(self, place, self->critical) & (self->invasion ? face : ~face);
  self->block = branches_cross(self) ? rf_linearisation_variables(present) : self->critical;
  return TRUE;
}

gboolean rf_conditions_init(RfConditions *self, const RfCurveDomain *domain, const RfEvent *event,
                            const double *values, int axis, double *place) {
  const RfModel *model = domain->model;
  gboolean hopf = event->kind == RF_EVENT_HOPF;
  *self = (RfConditions){domain, event->kind, RF_FIRST_STATE + model->n_states + hopf,
                         rf_equilibrium_at(model, event->state)};
  self->across[axis] = 1;
  for (int k = 0; k < 2; k++)
    place[k] = (values[k] - domain->low[k]) / (domain->high[k] - domain->low[k]);
  for (int i = 0; i < model->n_states; i++) {
    double share = event->state[i] / domain->typical[i];
    gboolean positive = share > 0 && rf_model_is_population(model, i);
    self->logarithmic |= (RfFace)positive << i;
    place[RF_FIRST_STATE + i] = positive ? log(share) : asinh(share);
  }
  if (hopf)
    place[self->size - 1] = log(event->omega);
  RfSetting setting;
  RfCoordinates beside;
  step_off(self, place, beside);
  rf_conditions_read(self, beside, &setting);
  g_autoptr(RfTotals) totals = rf_totals_find(model, setting.values);
  self->multiple = hopf && isnan(event->l1) && !rf_setting_has_memory(&setting, model);
  self->pattern.face = rf_face_at(model, setting.values, event->state);
  self->absent = hopf || event->kind == RF_EVENT_NEUTRAL
                     ? rf_absent_species(model, self->pattern.face)
                     : self->pattern.face;
  self->pattern.confinement.conserved = totals != NULL;
  rf_vector_copy(model->n_states, self->pattern.confinement.start, domain->start);
  if (!choose_block(self, totals ? beside : place))
    return FALSE;
  rf_conditions_adapt(self, place, NULL);
  return TRUE;
}
