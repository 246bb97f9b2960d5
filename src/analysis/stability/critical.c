/* Puts the critical delays of an equilibrium together. The linearisation is split into blocks of
 * variables that act on each other both ways. A block whose coefficients stay and whose delays grow
 * in step has crossings that recur; any other is followed along the parameter. */
#include "analysis/stability/critical-parts.h"
#include "analysis/stability/rounding.h"
#include "analysis/stability/stability.h"
#include "model/values.h"
#include "solve/linear.h"
#include "solve/scalar.h"

/* Crossings of a block to list where they do not recur; and to mark along a branch, for a series
 * or a block. */
enum { MOST_LISTED = 32, MOST_MARKED = 200 };

RfCritical rf_critical_new(int parameter, int slot) {
  return (RfCritical){parameter,
                      slot,
                      FALSE,
                      g_array_new(FALSE, FALSE, sizeof(RfCrossing)),
                      g_array_new(FALSE, FALSE, sizeof(RfInterval)),
                      g_array_new(FALSE, FALSE, sizeof(double)),
                      .ends = {RF_END_SEARCH, RF_END_SEARCH}};
}

static void free_lists(RfCritical *self) {
  g_clear_pointer(&self->crossings, g_array_unref);
  g_clear_pointer(&self->stable, g_array_unref);
  g_clear_pointer(&self->real, g_array_unref);
}

void rf_critical_clear(RfCritical *self) {
  free_lists(self);
  if (self->without_memory)
    free_lists(self->without_memory);
  g_clear_pointer(&self->without_memory, g_free);
}

typedef struct {
  RfCritical *critical;
  const RfCourse *course; /* which has only the present station if nothing else is needed */
  double slopes[1 + RF_MAX_DELAYS]; /* of the delays, by slot */
  double known_to;                  /* beyond this, `stable` is where stability is not ruled out */
  RfDoubt doubt;
} Assembly;

static void intersect(GArray **intervals, const GArray *others) {
  g_autoptr(GArray) own = *intervals;
  *intervals = g_array_new(FALSE, FALSE, sizeof(RfInterval));
  for (guint i = 0, k = 0; i < own->len && k < others->len;) {
    RfInterval a = g_array_index(own, RfInterval, i), b = g_array_index(others, RfInterval, k);
    RfInterval both = {MAX(a.low, b.low), MIN(a.high, b.high)};
    if (both.high - both.low > RF_SAME_VALUE * fabs(both.low))
      g_array_append_val(*intervals, both);
    *(a.high < b.high ? &i : &k) += 1;
  }
}

static gboolean is_same(double a, double b) {
  return fabs(a - b) <= RF_SAME_VALUE * fabs(a);
}

static void add_crossing(RfCritical *self, const RfCrossing *crossing) {
  if (crossing->value > self->range.high)
    return;
  if (crossing->hopf.omega == 0) {
    g_array_append_val(self->real, crossing->value);
    return;
  }
  for (guint i = 0; i < self->crossings->len; i++) {
    RfCrossing *known = &g_array_index(self->crossings, RfCrossing, i);
    if (is_same(known->value, crossing->value) &&
        is_same(known->hopf.omega, crossing->hopf.omega) &&
        is_same(known->recurrence, crossing->recurrence) &&
        known->direction == crossing->direction) {
      known->multiplicity += crossing->multiplicity;
      return;
    }
  }
  g_array_append_vals(self->crossings, crossing, 1);
}

static void add_result(Assembly *self, const RfBlockResult *result) {
  RfCritical *critical = self->critical;
  for (guint i = 0; i < result->crossings->len; i++)
    add_crossing(critical, &g_array_index(result->crossings, RfCrossing, i));
  if (result->unlisted && result->listed_to <= critical->listed.high) {
    critical->listed.high = result->listed_to;
    critical->unlisted = result->unlisted;
  }
  if (result->doubt) {
    g_autoptr(GArray) known = g_array_new(FALSE, FALSE, sizeof(RfInterval));
    g_array_append_val(known, ((RfInterval){critical->range.low, result->known_to}));
    GArray *possible = g_array_ref(result->stable);
    intersect(&possible, known);
    g_array_append_val(possible, ((RfInterval){result->known_to, critical->range.high}));
    intersect(&critical->stable, possible);
    g_array_unref(possible);
  } else {
    intersect(&critical->stable, result->stable);
  }
  if (result->doubt && result->known_to < self->known_to) {
    self->known_to = result->known_to;
    self->doubt = result->doubt;
  }
}

/* What the stations show of one block. Returns whether its coefficients are the same at all. */
static gboolean survey_block(const RfCourse *course, guint64 rows, gboolean *active) {
  const RfLinearisation *first = rf_course_station(course, 0)->linearisation;
  int n = first->n;
  gboolean stays = TRUE;
  for (int i = 0; i < first->n_slots * n * n; i++) {
    if (!((rows >> (i % n)) & (rows >> (i / n % n)) & 1))
      continue;
    for (guint k = 0; k < course->stations->len; k++) {
      double entry = rf_course_station(course, k)->linearisation->matrices[i];
      active[i / (n * n)] |= entry != 0;
      stays &= fabs(entry - first->matrices[i]) <= first->errors[i % (n * n)];
    }
  }
  return stays;
}

static int find_blocks(const RfCourse *course, guint64 *rows) {
  int n = rf_course_station(course, 0)->linearisation->n;
  g_autofree double *sizes = g_new0(double, n *n + 1);
  for (guint k = 0; k < course->stations->len; k++) {
    const RfLinearisation *linearisation = rf_course_station(course, k)->linearisation;
    for (int slot = 0; slot < linearisation->n_slots; slot++)
      for (int i = 0; i < n * n; i++)
        sizes[i] += fabs(rf_linearisation_matrix(linearisation, slot)[i]);
  }
  return rf_matrix_components(n, sizes, rows);
}

static void search_block(Assembly *self, guint64 rows, int most) {
  const RfCourse *course = self->course;
  gboolean active[1 + RF_MAX_DELAYS] = {0}, stays = survey_block(course, rows, active);
  RfLags lags = rf_lags_new(course->model->n_slots, self->slopes, active);
  g_autoptr(GArray) crossings = g_array_new(FALSE, FALSE, sizeof(RfCrossing));
  g_autoptr(GArray) stable = g_array_new(FALSE, FALSE, sizeof(RfInterval));
  RfBlockResult result = {crossings, stable, .known_to = INFINITY, .listed_to = INFINITY};
  if (stays && !isnan(lags.rate)) {
    guint index = 0;
    while (rf_course_station(course, index)->value != course->values[course->parameter])
      index++;
    const RfStation *present = rf_course_station(course, index);
    g_autoptr(RfLinearisation) block = rf_linearisation_of_rows(present->linearisation, rows);
    rf_block_search_recurring(&result, block, self->slopes, &lags, present->value,
                              self->critical->range);
  } else {
    rf_block_search_moving(&result, course, rows, &lags, most);
  }
  add_result(self, &result);
}

/* Cuts off what is only not ruled out. */
static void conclude(Assembly *self) {
  RfCritical *critical = self->critical;
  GArray *stable = critical->stable;
  critical->decided = TRUE;
  if (stable->len == 0 || g_array_index(stable, RfInterval, stable->len - 1).high <= self->known_to)
    return;
  while (stable->len > 0 &&
         g_array_index(stable, RfInterval, stable->len - 1).low >= self->known_to)
    g_array_set_size(stable, stable->len - 1);
  if (stable->len > 0) {
    RfInterval *last = &g_array_index(stable, RfInterval, stable->len - 1);
    last->high = MIN(last->high, self->known_to);
  }
  critical->range.high = self->known_to;
  critical->ends[1] = RF_END_SEARCH;
  critical->doubt = self->doubt;
  critical->decided = self->known_to > critical->range.low;
}

static int compare_crossings(gconstpointer first, gconstpointer second) {
  const RfCrossing *a = first, *b = second;
  return a->value != b->value ? rf_scalar_compare(&a->value, &b->value)
                              : rf_scalar_compare(&a->hopf.omega, &b->hopf.omega);
}

static void add_normal_forms(RfCritical *self, const RfCourse *course) {
  double values[RF_MAX_PARAMETERS];
  rf_vector_copy(course->model->n_parameters, values, course->values);
  for (guint i = 0; i < self->crossings->len; i++) {
    RfCrossing *crossing = &g_array_index(self->crossings, RfCrossing, i);
    g_auto(RfStation) station = rf_course_at(course, crossing->value);
    values[self->parameter] = crossing->value;
    if (station.linearisation && crossing->multiplicity == 1)
      crossing->hopf = rf_hopf_at(course->model, values, station.equilibrium.state,
                                  station.linearisation, crossing->hopf.omega);
    else
      crossing->hopf = (RfHopf){.omega = crossing->hopf.omega, .c1 = CMPLX(NAN, NAN), .l1 = NAN};
  }
}

/* Where nothing moves and all delays grow in step, the present station tells everything, and the
 * range ends only where a delay would be negative. FALSE if that is not so. */
static gboolean stay_put(RfCourse *course, const double *slopes, double low) {
  const RfStation *present = rf_course_station(course, 0);
  gboolean active[1 + RF_MAX_DELAYS];
  for (int slot = 0; slot < course->model->n_slots; slot++) {
    active[slot] = TRUE;
    double zero = present->value - present->linearisation->delays[slot] / slopes[slot];
    if (slopes[slot] > 0 && !(zero - low <= 8 * DBL_EPSILON * fabs(present->value)))
      low = zero;
  }
  course->range = (RfInterval){isinf(low) ? present->value : low, INFINITY};
  return !course->moves && !isnan(rf_lags_new(course->model->n_slots, slopes, active).rate);
}

/* Without the normal forms. The course is left for the caller to clear. */
static RfCritical search(const RfModel *model, const double *values,
                         const RfEquilibrium *equilibrium, int parameter, RfInterval window,
                         int most, RfCourse *course) {
  RfCritical self = rf_critical_new(parameter, 1);
  Assembly assembly = {&self, course, .known_to = INFINITY};
  rf_parameter_slopes(model->delays, values, parameter, assembly.slopes + 1);
  while (self.slot < model->n_delays && assembly.slopes[self.slot] == 0)
    self.slot++;
  *course =
      rf_course_new(model, values, equilibrium, parameter, rf_interval_point(values[parameter]));
  self.moves = course->moves;
  if (!rf_course_station(course, 0)->linearisation->defined) {
    self.doubt = self.unlisted = RF_DOUBT_NO_DERIVATIVE;
    return self;
  }
  if (!stay_put(course, assembly.slopes, window.low)) {
    rf_course_clear(course);
    *course = rf_course_new(model, values, equilibrium, parameter, window);
  }
  self.range = self.listed = course->range;
  self.ends[0] = course->ends[0];
  self.ends[1] = course->ends[1];
  self.doubt = self.unlisted = course->doubt;
  if (!rf_course_station(course, 0)->linearisation->repels)
    g_array_append_val(self.stable, self.range);
  guint64 rows[RF_MAX_STATES];
  for (int i = 0, count = find_blocks(course, rows); i < count; i++)
    search_block(&assembly, rows[i], most);
  conclude(&assembly);
  g_array_sort(self.crossings, compare_crossings);
  g_array_sort(self.real, rf_scalar_compare);
  return self;
}

int rf_critical_delay_rank(const RfModel *model, const double *values, int parameter) {
  if (!model->in_delays[parameter])
    return -1;
  double slopes[RF_MAX_DELAYS] = {0};
  rf_parameter_slopes(model->delays, values, parameter, slopes);
  int delay = 0;
  while (delay + 1 < model->n_delays && slopes[delay] == 0)
    delay++;
  return delay;
}

RfCritical rf_critical_delays(const RfModel *model, const double *values,
                              const RfEquilibrium *equilibrium, int parameter) {
  g_auto(RfCourse) course = {0};
  RfInterval window = {values[parameter] < 0 ? -INFINITY : 0, INFINITY};
  RfCritical self = search(model, values, equilibrium, parameter, window, MOST_LISTED, &course);
  add_normal_forms(&self, &course);
  return self;
}

GArray *rf_critical_switches(const RfCritical *self) {
  GArray *switches = g_array_new(FALSE, FALSE, sizeof(double));
  for (guint i = 0; i < self->stable->len; i++) {
    RfInterval interval = g_array_index(self->stable, RfInterval, i);
    if (rf_critical_is_switch(self, interval.low))
      g_array_append_val(switches, interval.low);
    if (rf_critical_is_switch(self, interval.high))
      g_array_append_val(switches, interval.high);
  }
  return switches;
}

gboolean rf_critical_is_always_stable(const RfCritical *self) {
  g_autoptr(GArray) switches = rf_critical_switches(self);
  return self->stable->len > 0 && switches->len == 0 && self->ends[0] == RF_END_RANGE &&
         self->ends[1] == RF_END_RANGE;
}

GArray *rf_critical_marks(const RfModel *model, const double *values,
                          const RfEquilibrium *equilibrium, int parameter, RfInterval range,
                          gboolean *whole) {
  GArray *marks = g_array_new(FALSE, FALSE, sizeof(double));
  if (!model->in_delays[parameter]) {
    *whole = FALSE;
    return marks;
  }
  g_auto(RfCourse) course = {0};
  RfInterval window = {MIN(range.low, values[parameter]), MAX(range.high, values[parameter])};
  g_auto(RfCritical) critical =
      search(model, values, equilibrium, parameter, window, MOST_MARKED, &course);
  *whole &= !critical.unlisted || (critical.unlisted == RF_DOUBT_NEUTRAL && !critical.moves) ||
            (critical.listed.low <= range.low && critical.listed.high >= range.high);
  range.high = MIN(range.high, course.range.high);
  for (guint i = 0; i < critical.crossings->len; i++) {
    const RfCrossing *crossing = &g_array_index(critical.crossings, RfCrossing, i);
    double period = crossing->recurrence, first = crossing->value;
    if (period > 0) {
      first += period * MAX(0, ceil((range.low - first) / period));
      *whole &= first + MOST_MARKED * period > range.high;
    }
    for (int k = 0; k < (period > 0 ? MOST_MARKED : 1) && first + k * period < range.high; k++)
      if (first >= range.low || k > 0)
        g_array_append_val(marks, ((double){first + k * period}));
  }
  for (guint i = 0; i < critical.real->len; i++) {
    double value = g_array_index(critical.real, double, i);
    if (value >= range.low && value < range.high)
      g_array_append_val(marks, value);
  }
  g_array_sort(marks, rf_scalar_compare);
  return marks;
}

double rf_linearisation_growth(const RfLinearisation *linearisation) {
  g_auto(RfStability) stability = rf_stability_new(linearisation, 1);
  double growth = NAN;
  for (guint i = 0; i < stability.roots->len && !linearisation->repels; i++) {
    double complex root = g_array_index(stability.roots, double complex, i);
    growth = fmax(growth, rf_root_excess(linearisation, root));
  }
  if (stability.neutral.gain > 0 && !linearisation->repels)
    growth = fmax(growth, stability.neutral.line);
  return stability.neutral.jumps > 0 && !(growth > 0) ? NAN : growth;
}

double rf_critical_growth(const RfModel *model, const double *values,
                          const RfEquilibrium *equilibrium, int parameter, double value) {
  double present = values[parameter], moved[RF_MAX_PARAMETERS];
  rf_vector_copy(model->n_parameters, moved, values);
  moved[parameter] = value;
  if (!rf_values_check(model, moved, NULL))
    return NAN;
  RfInterval window = rf_parameter_moves(model, values, parameter)
                          ? (RfInterval){MIN(present, value), MAX(present, value)}
                          : rf_interval_point(present);
  g_auto(RfCourse) course = rf_course_new(model, values, equilibrium, parameter, window);
  if (course.moves && !(value >= course.range.low && value <= course.range.high))
    return NAN;
  g_auto(RfStation) station = rf_course_at(&course, value);
  return station.linearisation ? rf_linearisation_growth(station.linearisation) : NAN;
}
