/* The exact Jacobians at the equilibrium, and the same in interval arithmetic on its uncertainty,
 * which gives the error of each entry. */
#include "analysis/stability/linearisation.h"

#include "analysis/equilibria/disturbance.h"
#include "analysis/equilibria/sliding.h"

/* The relative error of derivatives that are mixed from the two sides of a threshold. */
#define SLIDING_ERROR 1e-12
/* A bound on the frequencies need not be sharper than this share of the system's rates. */
#define SLOWEST 1e-9
/* A derivative beyond this is taken for infinite. */
#define STEEPEST 1e100

static RfLinearisation *allocate(int n, int n_slots, gboolean with_orders) {
  int entries = (n_slots + 1) * n * n;
  RfLinearisation *self =
      g_malloc0(sizeof *self + sizeof(double) * entries + sizeof(RfOrders) * with_orders * n);
  self->orders = with_orders ? (RfOrders *)(gpointer)&self->matrices[entries] : NULL;
  self->n = n;
  self->n_slots = n_slots;
  self->errors = &self->matrices[n_slots * n * n];
  return self;
}

/* Whether a switch in the rates, or the condition of a jump, may flip within rounding of the state.
 */
static gboolean jumps_at(const RfModel *model, const double *values, const RfInterval *inputs) {
  if (rf_jumps_touch(&(RfWhereabouts){model, values, inputs + rf_model_input(model, 0, 0)}))
    return TRUE;
  if (!model->switches)
    return FALSE;
  RfInterval ranges[RF_MAX_STATES];
  g_autoptr(RfIntervalEvaluator) rates = rf_interval_evaluator_new(model->rates, values);
  for (int i = 1; i < rf_model_input(model, model->n_slots, 0); i++)
    rates->inputs[i] = (RfInterval){inputs[i].low - DBL_MIN, inputs[i].high + DBL_MIN};
  rf_interval_evaluator_run(rates, ranges);
  return rates->partial;
}

static void fill_plain(RfLinearisation *self, const RfModel *model, const double *values,
                       const RfEquilibrium *equilibrium, RfEvaluator *jacobian) {
  int n = model->n_states, count = model->n_slots * n * n;
  rf_model_set_steady_inputs(model, jacobian, equilibrium->state);
  rf_evaluator_run(jacobian, self->matrices);

  g_autoptr(RfIntervalEvaluator) enclosure = rf_interval_evaluator_new(model->jacobian, values);
  g_autofree RfInterval *ranges = g_new(RfInterval, count);
  for (int i = 0; i < model->n_slots * n; i++) {
    double middle = equilibrium->state[i % n], radius = equilibrium->uncertainty[i % n];
    enclosure->inputs[rf_model_input(model, 0, i)] = (RfInterval){middle - radius, middle + radius};
  }
  rf_interval_evaluator_run(enclosure, ranges);
  self->defined = !jumps_at(model, values, enclosure->inputs);
  for (int i = 0; i < count; i++)
    self->errors[i % (n * n)] += rf_interval_width(ranges[i]);
}

/* A term such as y^0.5 has no derivative at y = 0. But if y is absent and cannot leave 0, its only
 * root is its per-capita rate, wherever that is continuous, and its effect on the others moves no
 * root. */
static void mend_absent(RfLinearisation *self, const RfModel *model, const double *values,
                        const RfEquilibrium *equilibrium) {
  int n = model->n_states, slots = model->n_slots;
  g_autoptr(RfIntervalEvaluator) rates = rf_interval_evaluator_new(model->per_capita, values);
  g_autofree RfInterval *factors = g_new(RfInterval, n * slots);
  for (int i = 0; i < slots * n; i++) {
    double middle = equilibrium->state[i % n], radius = equilibrium->uncertainty[i % n];
    rates->inputs[rf_model_input(model, 0, i)] =
        (RfInterval){middle - radius, middle + radius + DBL_MIN};
  }
  rf_interval_evaluator_run(rates, factors);
  for (int j = 0; j < n && !rates->partial; j++) {
    if (!rf_face_lacks(equilibrium->face, j) || model->growth[j] == RF_GROWTH_GENERAL)
      continue;
    for (int i = 0; i < (slots + 1) * n; i++)
      self->matrices[i * n + j] = self->matrices[(i - i % n + j) * n + i % n] = 0;
    for (int slot = 0; slot < slots; slot++) {
      RfInterval factor = factors[j * slots + slot];
      self->matrices[(slot * n + j) * n + j] = (factor.low + factor.high) / 2;
      self->errors[j * n + j] += rf_interval_width(factor);
    }
  }
}

static gboolean is_finite(const RfLinearisation *self) {
  gboolean finite = TRUE;
  for (int i = 0; i < (self->n_slots + 1) * self->n * self->n; i++)
    finite &= fabs(self->matrices[i]) < STEEPEST;
  return finite;
}

static void fill_sliding(RfLinearisation *self, const RfModel *model, const double *values,
                         const RfEquilibrium *equilibrium, RfEvaluator *jacobian) {
  int size = self->n * self->n;
  RfSliding sliding;
  self->sliding = TRUE;
  self->defined = rf_sliding_at(&sliding, model, values, equilibrium->confinement.threshold,
                                equilibrium->state);
  if (!self->defined)
    return;
  self->repels = sliding.repels;
  rf_sliding_mix(&sliding, model, jacobian, self->matrices);
  for (int projected = FALSE; projected <= TRUE; projected++) {
    for (int slot = 0; slot < self->n_slots && projected; slot++)
      rf_sliding_project(&sliding, self->n, &self->matrices[slot * size]);
    for (int i = 0; i < self->n_slots * size; i++)
      self->errors[i % size] += SLIDING_ERROR * fabs(self->matrices[i]);
  }
}

/* Puts each total's own variable in terms of the others, and returns those variables. */
static RfFace substitute(RfLinearisation *self, const RfTotals *totals) {
  int n = self->n;
  RfFace given = 0;
  for (int k = 0; k < totals->count; k++) {
    int pivot = totals->pivots[k];
    const double *weights = rf_totals_weights(totals, k);
    given |= (RfFace)1 << pivot;
    for (int i = 0; i < self->n_slots * n * n; i++) {
      if (i % n == pivot || weights[i % n] == 0)
        continue;
      double part = self->matrices[i - i % n + pivot] * weights[i % n];
      self->matrices[i] -= part;
      self->errors[i % (n * n)] +=
          4 * DBL_EPSILON * fabs(part) +
          (i < n * n ? self->errors[i - i % n + pivot] * fabs(weights[i % n]) : 0);
    }
  }
  return given;
}

static void drop_ordinary_orders(RfLinearisation *self) {
  for (int i = 0; self->orders && i < self->n; i++)
    if (!rf_orders_are_alike(self->orders[i], (RfOrders){1, 1, 0}))
      return;
  self->orders = NULL;
}

static void fill_orders(RfLinearisation *self, const RfModel *model, const double *values) {
  RfArguments arguments;
  rf_model_each_arguments(model, values, arguments);
  for (int i = 0; i < self->n; i++)
    self->orders[i] = (RfOrders){arguments[i][0], arguments[i][1], arguments[i][2]};
  drop_ordinary_orders(self);
}

/* The rate of a sum is the sum of the rates only under one derivative. So the motion along a
 * threshold that joins variables of different orders is not known. */
static gboolean mixes_orders(const RfLinearisation *self, const RfTotals *totals) {
  for (int k = 0; self->orders && k < totals->count; k++) {
    RfOrders own = self->orders[totals->pivots[k]];
    for (int i = 0; i < self->n; i++)
      if (rf_totals_weights(totals, k)[i] != 0 && !rf_orders_are_alike(self->orders[i], own))
        return TRUE;
  }
  return FALSE;
}

RfLinearisation *rf_linearisation_new(const RfModel *model, const double *values,
                                      const RfEquilibrium *equilibrium) {
  int n = model->n_states;
  const RfCriterion *criterion = rf_criterion_of(model);
  g_autoptr(RfLinearisation) self = allocate(n, model->n_slots, criterion->keeps_orders);
  for (int i = 0; i < n; i++)
    self->variables[i] = i;
  rf_program_run(model->delays, values, &self->delays[1]);
  self->criterion = criterion;
  if (self->orders)
    fill_orders(self, model, values);
  rf_model_arguments(model, values, self->arguments);
  g_autoptr(RfEvaluator) jacobian = rf_evaluator_new(model->jacobian, values);
  (equilibrium->confinement.sliding ? fill_sliding : fill_plain)(self, model, values, equilibrium,
                                                                 jacobian);

  if (!self->sliding && !is_finite(self))
    mend_absent(self, model, values, equilibrium);

  g_autoptr(RfTotals) totals =
      rf_confinement_totals(&equilibrium->confinement, model, values, equilibrium->state);
  if (totals) {
    RfLinearisation *reduced = rf_linearisation_without(self, substitute(self, totals));
    reduced->defined &= self->defined && !mixes_orders(self, totals);
    return reduced;
  }
  self->defined &= is_finite(self);
  return g_steal_pointer(&self);
}

RfLinearisation *rf_linearisation_without(const RfLinearisation *self, RfFace left_out) {
  int kept[RF_MAX_STATES], n = 0;
  for (int i = 0; i < self->n; i++)
    if (!rf_face_lacks(left_out, self->variables[i]))
      kept[n++] = i;
  RfLinearisation *part = allocate(n, self->n_slots, self->orders != NULL);
  double *errors = part->errors;
  RfOrders *orders = part->orders;
  *part = *self;
  part->orders = orders;
  part->n = n;
  part->errors = errors;

  for (int i = 0; i < n; i++)
    part->variables[i] = self->variables[kept[i]];
  for (int i = 0; self->orders && i < n; i++)
    orders[i] = self->orders[kept[i]];
  drop_ordinary_orders(part);
  /* The errors lie where one more slot would. */
  for (int slot = 0; slot <= self->n_slots; slot++) {
    for (int i = 0; i < n * n; i++) {
      double entry = rf_linearisation_matrix(self, slot)[kept[i / n] * self->n + kept[i % n]];
      part->matrices[slot * n * n + i] = entry;
    }
  }
  part->defined = is_finite(part);
  return part;
}

RfLinearisation *rf_linearisation_of_rows(const RfLinearisation *self, guint64 rows) {
  RfFace kept = 0;
  for (int i = 0; i < self->n; i++)
    kept |= (RfFace)rf_face_lacks(rows, i) << self->variables[i];
  return rf_linearisation_without(self, ~kept);
}

static void drop_idle_delays(RfLinearisation *self) {
  int size = self->n * self->n, kept = 1;
  for (int slot = 1; slot < self->n_slots; slot++) {
    gboolean matters = FALSE;
    for (int i = 0; i < size; i++) {
      double entry = self->matrices[slot * size + i];
      if (self->delays[slot] == 0)
        self->matrices[i] += entry;
      else
        self->matrices[kept * size + i] = entry;
      matters |= entry != 0 && self->delays[slot] != 0;
    }
    if (matters)
      self->delays[kept++] = self->delays[slot];
  }
  for (int i = 0; i < size; i++)
    self->matrices[kept * size + i] = self->errors[i];
  self->errors = &self->matrices[kept * size];
  self->n_slots = kept;
}

static void add_sizes(const RfLinearisation *self, double *sizes) {
  for (int i = 0; i < self->n_slots * self->n * self->n; i++)
    sizes[i % (self->n * self->n)] += fabs(self->matrices[i]);
}

GPtrArray *rf_linearisation_blocks(const RfLinearisation *self) {
  double *sizes = g_newa0(double, self->n * self->n + 1);
  guint64 members[RF_MAX_STATES];
  add_sizes(self, sizes);
  GPtrArray *blocks = g_ptr_array_new_with_free_func(g_free);
  for (int k = 0, count = rf_matrix_components(self->n, sizes, members); k < count; k++) {
    RfLinearisation *block = rf_linearisation_of_rows(self, members[k]);
    drop_idle_delays(block);
    g_ptr_array_add(blocks, block);
  }
  return blocks;
}

void rf_linearisation_characteristic(const RfLinearisation *self, double complex lambda,
                                     double complex *matrix, double complex *derivative) {
  int n = self->n;
  for (int i = 0; i < n; i++) {
    for (int j = 0; j < n; j++) {
      matrix[i * n + j] = (i == j ? lambda : 0) - self->matrices[i * n + j];
      if (derivative)
        derivative[i * n + j] = i == j;
    }
  }
  for (int i = 0; self->orders && i < n; i++) {
    double complex slope = 0;
    matrix[i * n + i] =
        rf_orders_factor(self->orders[i], lambda, &slope) - self->matrices[i * n + i];
    if (derivative)
      derivative[i * n + i] = slope;
  }
  for (int slot = 1; slot < self->n_slots; slot++) {
    double complex lag = cexp(-lambda * self->delays[slot]);
    const double *delayed = rf_linearisation_matrix(self, slot);
    for (int i = 0; i < n * n; i++) {
      matrix[i] -= delayed[i] * lag;
      if (derivative)
        derivative[i] += self->delays[slot] * delayed[i] * lag;
    }
  }
}

/* Whether diag(distances) − coupling is an M-matrix. Then no matrix with a larger diagonal and
 * smaller entries elsewhere is singular (A. Ostrowski, Comment. Math. Helv. 10 (1937) 69–96). */
static gboolean dominates(int n, const double *distances, const double *coupling) {
  double *work = g_newa(double, n *n);
  for (int i = 0; i < n; i++)
    for (int j = 0; j < n; j++)
      work[i * n + j] = (i == j ? distances[i] : 0) - coupling[i * n + j];
  for (int k = 0; k < n; k++) {
    if (!(work[k * n + k] > 0))
      return FALSE;
    for (int i = k + 1; i < n; i++)
      for (int j = k + 1; j < n && work[i * n + k] != 0; j++)
        work[i * n + j] -= work[i * n + k] / work[k * n + k] * work[k * n + j];
  }
  return TRUE;
}

void rf_linearisation_at_rest(const RfLinearisation *self, const double *losses, double *matrix) {
  int size = self->n * self->n;
  for (int i = 0; i < size; i++)
    matrix[i] = losses && i % (self->n + 1) == 0 ? losses[self->variables[i / self->n]] : 0;
  for (int i = 0; i < self->n_slots * size; i++)
    matrix[i % size] -= self->matrices[i];
}

/* Rare populations only feed each other, so a group dies away exactly if its matrix is an M-matrix:
 * P. van den Driessche and J. Watmough, Math. Biosci. 180 (2002) 29–48. */
RfFace rf_linearisation_invaders(const RfLinearisation *self, RfFace absent, const double *losses) {
  RfFace invaders = 0;
  if (absent == 0)
    return invaders;
  g_autoptr(RfLinearisation) rare = rf_linearisation_without(self, ~absent);
  g_autoptr(GPtrArray) groups = rf_linearisation_blocks(rare);
  double *growth = g_newa(double, rare->n * rare->n + 1), none[RF_MAX_STATES] = {0};
  for (guint k = 0; k < groups->len; k++) {
    const RfLinearisation *group = groups->pdata[k];
    rf_linearisation_at_rest(group, losses, growth);
    for (int i = 0; i < group->n * group->n; i++)
      growth[i] = -growth[i];
    gboolean grows = group->defined && !dominates(group->n, none, growth);
    for (int i = 0; i < group->n && grows; i++)
      invaders |= (RfFace)1 << group->variables[i];
  }
  return invaders;
}

double rf_linearisation_frequency_bound(const RfLinearisation *self, double sigma, double safety) {
  int n = self->n;
  double *coupling = g_newa0(double, n *n), bound = 0;
  for (int slot = 0; slot < self->n_slots; slot++) {
    double factor = safety * exp(-sigma * self->delays[slot]);
    for (int i = 0; i < n * n; i++) {
      double size = factor * fabs(rf_linearisation_matrix(self, slot)[i]);
      if (slot > 0 || i % (n + 1) != 0) {
        coupling[i] += size;
        bound += size;
      }
    }
  }
  bound *= 1.01;
  /* Down from that crude bound, first in large factors and then in small ones. */
  double factor = 16, scale = rf_linearisation_scale(self);
  for (int count = 0; count < 60 && factor > 1.1 && isfinite(bound); count++) {
    double distances[RF_MAX_STATES];
    for (int i = 0; i < n; i++)
      distances[i] = hypot(MAX(0, sigma - self->matrices[i * n + i]), bound / factor);
    if (dominates(n, distances, coupling) && bound > SLOWEST * scale)
      bound /= factor;
    else
      factor = sqrt(factor);
  }
  return bound;
}

/* From the diagonal and the two-variable loops, which do not depend on the variables' units. */
static double largest_loop(int n, const double *first, const double *second) {
  double largest = 0;
  for (int i = 0; i < n; i++)
    for (int j = 0; j < n; j++)
      largest = MAX(largest, first[i * n + j] * second[j * n + i]);
  return largest;
}

double rf_linearisation_scale(const RfLinearisation *self) {
  double *sizes = g_newa0(double, self->n * self->n + 1);
  add_sizes(self, sizes);
  double scale = sqrt(largest_loop(self->n, sizes, sizes));
  for (int i = 0; i < self->n * self->n && scale == 0; i++)
    scale = sizes[i];
  return scale;
}

double rf_linearisation_longest_delay(const RfLinearisation *self) {
  double longest = 0;
  for (int slot = 1; slot < self->n_slots; slot++)
    longest = MAX(longest, self->delays[slot]);
  return longest;
}

double rf_linearisation_branch_point(const RfLinearisation *self) {
  double point = -INFINITY;
  for (int i = 0; i < self->n; i++)
    point = self->orders[i].beta < 1 ? MAX(point, 0 - self->orders[i].kappa) : point;
  return point;
}
