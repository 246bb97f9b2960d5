/* The search for rates that are no sums of terms. A box is dropped when interval arithmetic shows
 * that it holds no root, and solved when Krawczyk's test shows that it holds exactly one. Any other
 * is cut in two.
 *
 * R. Krawczyk, Computing 4 (1969) 187–201. */
#include "analysis/equilibria/box-search.h"

#include "solve/linear.h"

/* The magnitude below which a variable that can be zero is cut evenly rather than by decades. */
#define NEAR_ZERO 1e-9
/* How far rounding may move a multiple root. */
#define MERGED 1e-6
/* The search covers this factor either side of 1, times the most extreme parameter, up to a limit.
 */
#define REACH 1e15
#define FURTHEST 1e305
/* A variable below this is zero, and no box is thinner than the second. */
#define NOTHING 1e-150
#define THINNEST 1e-200
/* The most that rounding is taken to move a root, and the relative width of a box that proves one.
 */
#define MOST_NOISE 1e-12
/* Krawczyk's test is tried on boxes up to this many times as wide as their distance from 0. */
#define COMPACT 1e6
/* An equation that still varies by this much on the smallest box has a pole or a jump there. */
#define ABRUPT 1e-5
/* The weights in choosing a cut: of a variable that no equation feels, and of its mere breadth. */
#define IDLE_WEIGHT 0.02
#define BREADTH_WEIGHT 1e-3

struct RfBoxSearch {
  const RfModel *model;
  int n;
  RfBalance *balance;
  RfIntervalEvaluator *values, *derivatives;
  double bound; /* the search covers magnitudes from 1 / bound to bound */
  RfFace face;

  RfInterval *ranges; /* the equations on a box, then their Jacobian */
  double *point;      /* the same at its middle */
  double *inverse;    /* of that Jacobian */
  double middle[RF_MAX_STATES];
  double step[RF_MAX_STATES];  /* Newton's, from the middle */
  double noise[RF_MAX_STATES]; /* in that step */
};

RfBoxSearch *rf_box_search_new(RfBalance *balance, const double *values) {
  const RfModel *model = balance->model;
  int n = model->n_states;
  RfBoxSearch *self = g_new0(RfBoxSearch, 1);
  self->model = model;
  self->n = n;
  self->balance = balance;
  self->values = rf_interval_evaluator_new(model->balance, values);
  self->derivatives = rf_interval_evaluator_new(model->balance_jacobian, values);
  self->ranges = g_new0(RfInterval, n + n * n);
  self->point = g_new0(double, n + n * n);
  self->inverse = g_new0(double, n *n);
  double spread = 1;
  for (int i = 0; i < model->n_parameters; i++)
    if (values[i] != 0 && !rf_model_is_delay(model, i))
      spread = MAX(spread, MAX(fabs(values[i]), 1 / fabs(values[i])));
  self->bound = MIN(REACH * spread, FURTHEST);
  return self;
}

void rf_box_search_free(RfBoxSearch *self) {
  g_free(self->values);
  g_free(self->derivatives);
  g_free(self->ranges);
  g_free(self->point);
  g_free(self->inverse);
  g_free(self);
}

static gboolean is_free(const RfBoxSearch *self, int state) {
  return !rf_face_lacks(self->face, state);
}

static void enclose(RfBoxSearch *self, RfIntervalEvaluator *evaluator, const RfInterval *box) {
  int n = self->n;
  for (int i = 0; i < n; i++)
    evaluator->inputs[rf_model_input(self->model, 0, i)] = box[i];
  rf_interval_evaluator_run(evaluator, self->ranges);
  for (int i = 0; self->balance->losses.any && i < n; i++) {
    RfInterval loss = rf_interval_point(self->balance->losses.of[i]);
    gboolean general = self->model->growth[i] == RF_GROWTH_GENERAL;
    RfInterval lost = general ? rf_interval_apply(RF_OP_MULTIPLY, loss, box[i]) : loss;
    self->ranges[i] = rf_interval_apply(RF_OP_SUBTRACT, self->ranges[i], lost);
    if (general && evaluator == self->derivatives)
      self->ranges[n + i * n + i] =
          rf_interval_apply(RF_OP_SUBTRACT, self->ranges[n + i * n + i], loss);
  }
  const RfTotals *totals = self->balance->totals;
  for (int k = 0; totals && k < totals->count; k++) {
    int pivot = totals->pivots[k];
    self->ranges[pivot] =
        rf_interval_point(-rf_totals_level(totals, k, self->balance->confinement->start));
    for (int j = 0; j < n; j++) {
      RfInterval weight = rf_interval_point(rf_totals_weights(totals, k)[j]);
      self->ranges[pivot] = rf_interval_apply(RF_OP_ADD, self->ranges[pivot],
                                              rf_interval_apply(RF_OP_MULTIPLY, weight, box[j]));
      self->ranges[n + pivot * n + j] = weight;
    }
  }
}

static gboolean may_hold_root(RfBoxSearch *self, const RfInterval *box) {
  enclose(self, self->values, box);
  for (int i = 0; i < self->n; i++)
    if (is_free(self, i) && !(self->ranges[i].low <= 0 && self->ranges[i].high >= 0))
      return FALSE;
  return TRUE;
}

/* Newton's step from `middle`, and how far rounding could move it. */
static gboolean step_from_middle(RfBoxSearch *self) {
  int n = self->n;
  size_t pivots[RF_MAX_STATES];
  RfInterval *thin = g_newa0(RfInterval, n);
  for (int i = 0; i < n; i++) {
    self->step[i] = self->noise[i] = 0;
    thin[i] = rf_interval_point(self->middle[i]);
  }
  rf_balance_linearise(self->balance, self->face, self->middle, self->point);
  if (!rf_linear_factor(n, self->point + n, pivots))
    return FALSE;
  enclose(self, self->values, thin);
  for (int j = 0; j < n; j++) {
    double column[RF_MAX_STATES];
    for (int i = 0; i < n; i++)
      column[i] = i == j;
    rf_linear_solve(n, self->point + n, pivots, column);
    for (int i = 0; i < n && is_free(self, j); i++) {
      self->inverse[i * n + j] = column[i];
      self->step[i] -= column[i] * self->point[j];
      self->noise[i] += fabs(column[i]) * (rf_interval_width(self->ranges[j]) +
                                           4 * n * DBL_EPSILON * fabs(self->point[j]));
    }
  }
  for (int i = 0; i < n; i++)
    if (!isfinite(self->step[i] + self->noise[i]))
      return FALSE;
  return TRUE;
}

typedef enum { NO_ROOT, ONE_ROOT, UNKNOWN } Finding;

/* Tests the box, slightly widened so that a root on its edge can be proven, and shrinks it. */
static Finding krawczyk(RfBoxSearch *self, RfInterval *box) {
  int n = self->n;
  double radius[RF_MAX_STATES];
  RfInterval *wider = g_newa0(RfInterval, n);
  for (int i = 0; i < n; i++) {
    radius[i] = 0.55 * rf_interval_width(box[i]) + 4 * self->noise[i] +
                4 * DBL_EPSILON * fabs(self->middle[i]) + (is_free(self, i) ? THINNEST : 0);
    wider[i] = (RfInterval){self->middle[i] - radius[i], self->middle[i] + radius[i]};
  }
  enclose(self, self->derivatives, wider);
  if (self->derivatives->partial)
    return UNKNOWN;
  Finding finding = ONE_ROOT;
  for (int i = 0; i < n; i++) {
    if (!is_free(self, i))
      continue;
    double reach = self->noise[i] + DBL_EPSILON * fabs(self->middle[i]);
    for (int j = 0; j < n; j++) {
      double centre = i == j, spread = 0;
      for (int k = 0; k < n && is_free(self, j); k++) {
        RfInterval entry = is_free(self, k) ? self->ranges[n + k * n + j] : rf_interval_point(0);
        centre -= self->inverse[i * n + k] * (entry.low + entry.high) / 2;
        spread += fabs(self->inverse[i * n + k]) *
                  (rf_interval_width(entry) / 2 + n * DBL_EPSILON * rf_interval_magnitude(entry));
      }
      reach += (fabs(centre) + spread) * radius[j];
    }
    double target = self->middle[i] + self->step[i];
    if (target - reach > box[i].high || target + reach < box[i].low)
      return NO_ROOT;
    if (!(fabs(self->step[i]) + reach < radius[i] && reach < radius[i] / 2))
      finding = UNKNOWN;
    if (isfinite(reach))
      box[i] = (RfInterval){MAX(box[i].low, target - reach), MIN(box[i].high, target + reach)};
  }
  return finding;
}

static gboolean stays_positive(const RfBoxSearch *self, int state) {
  return rf_model_is_population(self->model, state);
}

/* What small means for a variable near `value`: if it can be zero, its start sets a floor. */
static double size_near(const RfBoxSearch *self, int state, double value) {
  double start = fabs(self->model->states[state].value);
  gboolean floored = is_free(self, state) && !stays_positive(self, state);
  return fabs(value) + (floored ? start > 0 ? start : 1 : 0);
}

/* Records the root at `middle`, unless it is off the face or cannot be told from its edge. */
static void record(RfBoxSearch *self, gboolean simple, GArray *found) {
  double state[RF_MAX_STATES], uncertainty[RF_MAX_STATES];
  gboolean regular = step_from_middle(self);
  for (int i = 0; i < self->n; i++) {
    state[i] = self->middle[i];
    uncertainty[i] = simple && regular ? self->noise[i] + 2 * DBL_EPSILON * fabs(state[i])
                                       : MERGED * size_near(self, i, state[i]);
    double blur = MAX(uncertainty[i], regular && !simple ? MIN(self->noise[i], MOST_NOISE) : 0);
    gboolean at_zero = is_free(self, i) && fabs(state[i]) <= 4 * blur + NOTHING;
    if (at_zero && (self->model->growth[i] != RF_GROWTH_GENERAL || stays_positive(self, i)))
      return;
    if (at_zero)
      state[i] = 0;
    if (state[i] < 0 && rf_model_is_population(self->model, i))
      return;
  }
  RfEquilibrium equilibrium = {0};
  rf_equilibrium_place(&equilibrium, self->model, state);
  g_array_append_val(found, equilibrium);
}

gboolean rf_box_search_try(RfBoxSearch *self, RfFace face, const double *guess, GArray *found) {
  RfInterval box[RF_MAX_STATES];
  self->face = face;
  for (int i = 0; i < self->n; i++)
    self->middle[i] = is_free(self, i) ? guess[i] : 0;
  if (!rf_balance_solve(self->balance, face, self->middle) || !step_from_middle(self))
    return FALSE;
  for (int i = 0; i < self->n; i++) {
    double radius = MOST_NOISE * fabs(self->middle[i]) + 10 * self->noise[i];
    box[i] = (RfInterval){self->middle[i] - radius, self->middle[i] + radius};
  }
  gboolean simple = krawczyk(self, box) == ONE_ROOT;
  if (simple)
    record(self, TRUE, found);
  return simple;
}

/* A range's width in decades far from zero, and in plain terms near it. */
static double breadth(const RfBoxSearch *self, int state, RfInterval range) {
  if (stays_positive(self, state))
    return log(range.high) - log(range.low);
  return asinh(range.high / NEAR_ZERO) - asinh(range.low / NEAR_ZERO);
}

static double halfway(RfInterval range) {
  double low = range.low, high = range.high;
  if (low < 0 && high > 0)
    return high > -low ? MIN(high / 8, NEAR_ZERO) : MAX(low / 8, -NEAR_ZERO);
  double small = MAX(MIN(fabs(low), fabs(high)), low * high == 0 ? NEAR_ZERO : 0);
  double large = rf_interval_magnitude(range);
  return large > 4 * small ? copysign(sqrt(small) * sqrt(large), low + high) : (low + high) / 2;
}

/* The variable to cut: one that is wide and that the equations feel. -1 if none can be cut. */
static int choose_cut(const RfBoxSearch *self, const RfInterval *box, gboolean have_slopes) {
  int n = self->n, best = -1;
  double influence[RF_MAX_STATES] = {0}, best_score = 0;
  for (int i = 0; i < n && have_slopes; i++) {
    double total = 0;
    for (int j = 0; j < n; j++)
      total += fabs(self->point[n + i * n + j]) * rf_interval_width(box[j]);
    for (int j = 0; j < n && is_free(self, i) && total > 0 && isfinite(total); j++)
      influence[j] += fabs(self->point[n + i * n + j]) * rf_interval_width(box[j]) / total;
  }
  for (int j = 0; j < n; j++) {
    double width = is_free(self, j) ? breadth(self, j, box[j]) : 0;
    double finest =
        MAX(MERGED / 100 * size_near(self, j, box[j].low), MIN(self->noise[j], MOST_NOISE));
    double score = MIN(width, 2) * (IDLE_WEIGHT + influence[j]) + BREADTH_WEIGHT * width;
    if (rf_interval_width(box[j]) > finest && score > best_score) {
      best_score = score;
      best = j;
    }
  }
  return best;
}

static gboolean is_compact(const RfBoxSearch *self, const RfInterval *box) {
  for (int i = 0; i < self->n; i++)
    if (rf_interval_width(box[i]) > COMPACT * (1 + MIN(fabs(box[i].low), fabs(box[i].high))))
      return FALSE;
  return TRUE;
}

/* Settles the box, or returns the variable to cut it by. */
static int examine(RfBoxSearch *self, RfInterval *box, GArray *found, GArray *multiple) {
  if (!may_hold_root(self, box))
    return -1;
  gboolean compact = is_compact(self, box);
  for (int i = 0; i < self->n; i++) {
    self->middle[i] = box[i].low / 2 + box[i].high / 2;
    self->noise[i] = 0;
  }
  Finding finding = compact && step_from_middle(self) ? krawczyk(self, box) : UNKNOWN;
  if (finding == NO_ROOT)
    return -1;
  if (finding == ONE_ROOT) {
    rf_balance_solve(self->balance, self->face, self->middle);
    record(self, TRUE, found);
    return -1;
  }
  if (compact)
    rf_balance_linearise(self->balance, self->face, self->middle, self->point);
  int cut = choose_cut(self, box, compact);
  if (cut >= 0 || !may_hold_root(self, box))
    return cut;

  /* Too small to cut. It holds a pole, a jump, or a root: a simple one that lay on an edge, or not.
   */
  for (int i = 0; i < self->n; i++)
    if (is_free(self, i) &&
        !(rf_interval_width(self->ranges[i]) < (self->values->partial ? ABRUPT : INFINITY)))
      return -1;
  double middle[RF_MAX_STATES];
  for (int i = 0; i < self->n; i++)
    middle[i] = box[i].low / 2 + box[i].high / 2;
  rf_box_search_try(self, self->face, middle, found);
  rf_vector_copy(self->n, self->middle, middle);
  record(self, FALSE, multiple);
  return -1;
}

gboolean rf_box_search_run(RfBoxSearch *self, RfFace face, int budget, GArray *found) {
  int n = self->n;
  RfInterval box[RF_MAX_STATES];
  self->face = face;
  for (int i = 0; i < n; i++) {
    double low = rf_model_is_population(self->model, i) ? 0 : -self->bound;
    box[i] = is_free(self, i)
                 ? (RfInterval){stays_positive(self, i) ? 1 / self->bound : low, self->bound}
                 : rf_interval_point(0);
  }
  g_autoptr(GArray) multiple = g_array_new(FALSE, FALSE, sizeof(RfEquilibrium));
  g_autoptr(GArray) waiting = g_array_new(FALSE, FALSE, sizeof(RfInterval));
  for (int spent = 0; spent < budget && multiple->len < 1000; spent++) {
    int cut = examine(self, box, found, multiple);
    if (cut >= 0) {
      RfInterval whole = box[cut];
      box[cut].low = halfway(whole);
      g_array_append_vals(waiting, box, n);
      box[cut] = (RfInterval){whole.low, box[cut].low};
    } else if (waiting->len > 0) {
      for (int i = 0; i < n; i++)
        box[i] = g_array_index(waiting, RfInterval, waiting->len - n + i);
      g_array_set_size(waiting, waiting->len - n);
    } else {
      g_array_append_vals(found, multiple->data, multiple->len);
      return TRUE;
    }
  }
  return FALSE;
}
