/* Every equilibrium at a fixed set of values seeds a branch, unless one already passes through it.
 * So does every one beside a value at which a branch has ended on a threshold. A branch
 * that lies wholly between those values is sought beside each crossing of branches, at the
 * parameter's own value and at ever smaller ones. */
#include "analysis/maps/attractors.h"
#include "analysis/stability/critical.h"
#include "analysis/survey/events.h"
#include "model/generations.h"
#include "model/values.h"
#include "solve/linear.h"
#include "solve/scalar.h"

enum { SEED_VALUES = 41, MOST_BRANCHES = 200 };
/* Towards 0, so many further values are tried, each smaller by the factor. */
enum { SMALL_VALUES = 5, SMALL_FACTOR = 6 };

/* Shares of the range: how far beside a threshold further seeds are sought, and within which two
 * branches' events are one. */
#define BESIDE 1e-4
#define SAME_VALUE 1e-7
/* The same for their states, as a share of each variable's size. */
#define SAME_STATE 1e-4

typedef struct {
  RfEquilibrium equilibrium;
  double value;
} Seed;

/* No round values: those are often special cases. */
static double inner_value(const RfCurve *curve, int index) {
  return curve->low + (curve->high - curve->low) * (index + G_LN2) / (SEED_VALUES - 2);
}

static int count_totals(const RfCurve *curve) {
  g_autoptr(RfTotals) totals = rf_totals_find(curve->model, curve->values);
  return totals ? totals->count : 0;
}

/* A face, a total or a curve of rest states that exists only at an end of the range, where a
 * parameter may be 0, is no part of any branch. */
static void add_seeds(RfCurve *curve, const double *start, double value, GArray *seeds) {
  curve->values[curve->parameter] = value;
  if (!rf_values_check(curve->model, curve->values, NULL))
    return;
  g_auto(RfEquilibria) found = rf_equilibria_find(curve->model, curve->values, start);
  gboolean end = value == curve->low || value == curve->high;
  curve->gaps |= end ? found.gaps & ~RF_GAP_CONTINUUM : found.gaps;
  if (end)
    curve->values[curve->parameter] = inner_value(curve, value == curve->low ? 0 : SEED_VALUES - 3);
  if (end && found.totals && found.totals->count != count_totals(curve))
    return;
  for (guint k = 0; k < found.points->len; k++) {
    Seed seed = {g_array_index(found.points, RfEquilibrium, k), value};
    if (!end ||
        rf_face_at(curve->model, curve->values, seed.equilibrium.state) == seed.equilibrium.face)
      g_array_append_val(seeds, seed);
  }
}

static GArray *find_seeds(RfCurve *curve, const double *start) {
  GArray *seeds = g_array_new(FALSE, FALSE, sizeof(Seed));
  gboolean still = rf_model_is_delay(curve->model, curve->parameter);
  for (int i = 0; i < SEED_VALUES && !(still && seeds->len > 0) &&
                  !g_cancellable_is_cancelled(curve->cancellable);
       i++)
    add_seeds(curve, start,
              i < SEED_VALUES - 2 ? inner_value(curve, i)
              : i % 2             ? curve->low
                                  : curve->high,
              seeds);
  return seeds;
}

/* The median of each variable's sizes, where it is not zero. */
static void choose_units(RfCurve *curve, const double *start, const GArray *seeds) {
  for (int i = 0; i < curve->model->n_states; i++) {
    g_autoptr(GArray) sizes = g_array_new(FALSE, FALSE, sizeof(double));
    for (guint k = 0; k < seeds->len; k++) {
      double size = fabs(g_array_index(seeds, Seed, k).equilibrium.state[i]);
      if (size > 0)
        g_array_append_val(sizes, size);
    }
    g_array_sort(sizes, rf_scalar_compare);
    curve->typical[i] = sizes->len > 0  ? g_array_index(sizes, double, sizes->len / 2)
                        : start[i] != 0 ? fabs(start[i])
                                        : 1;
  }
}

static gboolean is_covered(const RfCurve *curve, const GArray *branches, const RfBranch *kind,
                           const RfBranchPoint *point) {
  for (guint i = 0; i < branches->len; i++) {
    const RfBranch *branch = &g_array_index(branches, RfBranch, i);
    const RfBranchPoint *points = &g_array_index(branch->points, RfBranchPoint, 0);
    for (guint k = 1;
         k < branch->points->len && branch->face == kind->face && branch->sliding == kind->sliding;
         k++)
      if (rf_curve_passes(curve, &points[k - 1], &points[k], point))
        return TRUE;
  }
  return FALSE;
}

/* Along a delay the state stands still, and the crossings are known beforehand. A point between
 * each two of them shows every stable window, however narrow. */
static GArray *trace_delay(RfCurve *curve, RfBranchPoint point) {
  gboolean whole = TRUE;
  curve->values[curve->parameter] = point.value;
  g_autoptr(GArray) marks =
      rf_critical_marks(curve->model, curve->values, &curve->seed, curve->parameter,
                        (RfInterval){curve->low, curve->high}, &whole);
  g_autoptr(RfLinearisation) linearisation = rf_curve_linearise(curve, &point);
  if (!whole && linearisation->n > 0)
    curve->gaps |= linearisation->defined ? RF_GAP_UNCOUNTED : RF_GAP_UNDECIDED;
  GArray *points = g_array_new(FALSE, FALSE, sizeof(RfBranchPoint));
  for (guint i = 0; i <= MAX(marks->len, 1); i++) {
    if (i == 0 || i >= marks->len)
      point.value = i == 0 ? curve->low : curve->high;
    else
      point.value = (g_array_index(marks, double, i - 1) + g_array_index(marks, double, i)) / 2;
    g_array_append_val(points, point);
  }
  return points;
}

static int compare_events(gconstpointer first, gconstpointer second) {
  return rf_scalar_compare(&((const RfEvent *)first)->value, &((const RfEvent *)second)->value);
}

static gboolean is_at(const RfCurve *curve, const RfEvent *event, double value, const double *state,
                      double share) {
  gboolean same = fabs(event->value - value) <= share * (curve->high - curve->low);
  for (int j = 0; j < curve->model->n_states; j++)
    same &= fabs(event->state[j] - state[j]) < SAME_STATE * (curve->typical[j] + fabs(state[j]));
  return same;
}

/* Where two branches cross, both report it. */
static void merge_events(const RfCurve *curve, GArray *events) {
  g_array_sort(events, compare_events);
  for (guint i = events->len; i-- > 1;) {
    const RfEvent *later = &g_array_index(events, RfEvent, i);
    for (guint k = i; k-- > 0;) {
      RfEvent *earlier = &g_array_index(events, RfEvent, k);
      if (later->value - earlier->value > SAME_VALUE * (curve->high - curve->low))
        break;
      gboolean alike = (earlier->kind == RF_EVENT_HOPF) == (later->kind == RF_EVENT_HOPF) &&
                       !(fabs(earlier->omega - later->omega) > SAME_STATE * later->omega);
      if (alike && is_at(curve, earlier, later->value, later->state, SAME_VALUE)) {
        gboolean changes = earlier->changes_stability || later->changes_stability;
        *earlier = later->kind > earlier->kind ? *later : *earlier;
        earlier->changes_stability = changes;
        g_array_remove_index(events, i);
        break;
      }
    }
  }
}

/* A branch that ends on a face must be seen from that face's own branch too, as an invasion,
 * unless the rates are singular there. */
static void check_exits(RfCurve *curve) {
  for (guint i = 0; i < curve->exits->len; i++) {
    const RfBranchPoint *end = &g_array_index(curve->exits, RfBranchPoint, i);
    gboolean seen = MIN(end->value - curve->low, curve->high - end->value) <
                    BESIDE * (curve->high - curve->low);
    for (guint k = 0; k < curve->events->len; k++)
      seen |=
          is_at(curve, &g_array_index(curve->events, RfEvent, k), end->value, end->state, BESIDE);
    if (seen)
      continue;
    curve->seed.confinement.sliding = FALSE;
    g_autoptr(RfLinearisation) linearisation = rf_curve_linearise(curve, end);
    RfFace face = rf_face_at(curve->model, curve->values, end->state);
    gboolean on_face = TRUE;
    for (int j = 0; j < curve->model->n_states; j++)
      on_face &=
          end->state[j] != 0 || rf_face_lacks(face, j) || !rf_model_is_population(curve->model, j);
    if (on_face && linearisation->defined)
      curve->gaps |= RF_GAP_DISAGREEMENT;
  }
}

static void clear_branch(gpointer branch) {
  g_array_unref(((RfBranch *)branch)->points);
}

static gboolean is_out_of_reach(RfCurve *curve, double value, const double *state) {
  curve->values[curve->parameter] = value;
  return rf_is_out_of_reach(curve->model, curve->values, state);
}

/* Takes the branch, and adds those stretches of it that runs can reach. */
static void add_stretches(RfCurve *curve, RfBranch branch, GArray *branches) {
  g_autoptr(GArray) whole = branch.points;
  const RfBranchPoint *points = (gconstpointer)whole->data;
  for (guint first = 0, end = 0; first < whole->len; first = ++end) {
    while (end < whole->len && !is_out_of_reach(curve, points[end].value, points[end].state))
      end++;
    if (end - first < 2)
      continue;
    branch.points =
        g_array_append_vals(g_array_new(FALSE, FALSE, sizeof *points), &points[first], end - first);
    g_array_append_val(branches, branch);
  }
  for (guint i = curve->events->len; i-- > 0;) {
    const RfEvent *event = &g_array_index(curve->events, RfEvent, i);
    if (is_out_of_reach(curve, event->value, event->state))
      g_array_remove_index(curve->events, i);
  }
}

static void add_branch(RfCurve *curve, const Seed *seed, GArray *branches) {
  const RfEquilibrium *equilibrium = &seed->equilibrium;
  RfBranch branch = {equilibrium->face, equilibrium->interior, equilibrium->confinement.sliding};
  RfBranchPoint point = {seed->value};
  rf_vector_copy(curve->model->n_states, point.state, equilibrium->state);
  gboolean still = rf_model_is_delay(curve->model, curve->parameter);
  if (!still && is_covered(curve, branches, &branch, &point))
    return;
  if (!still && branches->len == MOST_BRANCHES) {
    curve->gaps |= RF_GAP_UNCOVERED;
    return;
  }
  curve->seed = *equilibrium;
  branch.points = still ? trace_delay(curve, point) : rf_curve_trace(curve, seed->value);
  rf_curve_find_events(curve, &branch);
  add_stretches(curve, branch, branches);
}

/* How often the branches on a face pass a value; or with NaN, how many they are. */
static int count_passes(const GArray *branches, RfFace face, double value) {
  int count = 0;
  for (guint i = 0; i < branches->len; i++) {
    const RfBranch *branch = &g_array_index(branches, RfBranch, i);
    const RfBranchPoint *points = &g_array_index(branch->points, RfBranchPoint, 0);
    count += branch->face == face && isnan(value);
    for (guint k = 1; k < branch->points->len && branch->face == face; k++)
      count += (points[k - 1].value - value) * (points[k].value - value) <= 0;
  }
  return count;
}

/* Adds branches on each face that has more equilibria at the value than branches through it. Near
 * 0, where known branches may have run off to infinity, only on a face that has none at all. */
static void add_missed(RfCurve *curve, const double *start, double value, gboolean near_zero,
                       GArray *branches) {
  if (!(value > curve->low && value < curve->high) ||
      g_cancellable_is_cancelled(curve->cancellable))
    return;
  g_autoptr(GArray) seeds = g_array_new(FALSE, FALSE, sizeof(Seed));
  guint gaps = curve->gaps; /* the value may be a special case */
  add_seeds(curve, start, value, seeds);
  gboolean regular = curve->gaps == gaps;
  curve->gaps = gaps;
  for (guint i = 0; i < seeds->len && regular; i++) {
    const Seed *seed = &g_array_index(seeds, Seed, i);
    RfFace face = seed->equilibrium.face;
    int alike = 0;
    for (guint k = 0; k < seeds->len; k++)
      alike += g_array_index(seeds, Seed, k).equilibrium.face == face;
    if (count_passes(branches, face, near_zero ? NAN : value) < (near_zero ? 1 : alike))
      add_branch(curve, seed, branches);
  }
}

static void add_short_branches(RfCurve *curve, const double *start, double own, GArray *branches) {
  double range = curve->high - curve->low;
  /* Beside its own value, which is often a round one. */
  add_missed(curve, start, own * (1 + BESIDE * G_LN2), FALSE, branches);
  gboolean interior = FALSE;
  for (guint i = 0; i < branches->len; i++)
    interior |= g_array_index(branches, RfBranch, i).interior;
  for (int k = 1; k <= SMALL_VALUES && !interior; k++)
    for (int side = -1; side <= 1; side += 2)
      add_missed(curve, start, side * range * G_LN2 / SEED_VALUES / pow(SMALL_FACTOR, k), TRUE,
                 branches);
  for (guint i = 0; i < MIN(curve->events->len, MOST_BRANCHES); i++) {
    RfEvent event = g_array_index(curve->events, RfEvent, i);
    gboolean crossing = event.kind == RF_EVENT_TRANSCRITICAL || event.kind == RF_EVENT_PITCHFORK;
    for (guint k = 0; k < curve->exits->len; k++) { /* then the other branch is known */
      const RfBranchPoint *end = &g_array_index(curve->exits, RfBranchPoint, k);
      crossing &= !is_at(curve, &event, end->value, end->state, BESIDE);
    }
    for (int side = -1; side <= 1 && crossing; side += 2)
      add_missed(curve, start, event.value + side * BESIDE * range, FALSE, branches);
  }
}

static void add_branches(RfCurve *curve, const double *start, GArray *branches) {
  g_autoptr(GArray) seeds = find_seeds(curve, start);
  choose_units(curve, start, seeds);
  for (guint i = 0, known = 0; i < seeds->len && !g_cancellable_is_cancelled(curve->cancellable);
       i++) {
    add_branch(curve, &g_array_index(seeds, Seed, i), branches);
    for (; known < MIN(curve->events->len, MOST_BRANCHES); known++) {
      const RfEvent *event = &g_array_index(curve->events, RfEvent, known);
      for (int side = -1; side <= 1 && event->kind == RF_EVENT_BOUNDARY; side += 2) {
        double value = event->value + side * BESIDE * (curve->high - curve->low);
        if (value > curve->low && value < curve->high)
          add_seeds(curve, start, value, seeds);
      }
    }
  }
}

RfDiagram *rf_diagram_new_empty(void) {
  RfDiagram *self = g_atomic_rc_box_new0(RfDiagram);
  self->branches = g_array_new(FALSE, FALSE, sizeof(RfBranch));
  g_array_set_clear_func(self->branches, clear_branch);
  self->events = g_array_new(FALSE, FALSE, sizeof(RfEvent));
  return self;
}

RfDiagram *rf_diagram_new(const RfModel *model, const double *values, const double *start,
                          RfVary vary, GCancellable *cancellable) {
  g_autoptr(RfDiagram) self = rf_diagram_new_empty();
  g_autoptr(GArray) exits = g_array_new(FALSE, FALSE, sizeof(RfBranchPoint));
  RfCurve curve = {model,
                   .parameter = vary.index,
                   .low = MIN(vary.from, vary.to),
                   .high = MAX(vary.from, vary.to),
                   .cancellable = cancellable,
                   .gaps = model->forced ? RF_GAP_FORCED : 0,
                   .events = self->events,
                   .exits = exits};
  rf_vector_copy(model->n_parameters, curve.values, values);
  if (!model->forced && rf_model_counts_generations(model, vary.index))
    curve.gaps |= RF_GAP_WHOLE_LAG;
  gboolean followed = curve.gaps == 0;
  if (followed)
    add_branches(&curve, start, self->branches);
  if (followed && !rf_model_is_delay(model, vary.index))
    add_short_branches(&curve, start, values[vary.index], self->branches);
  merge_events(&curve, self->events);
  check_exits(&curve);
  if (followed && model->kind->iterates) {
    rf_curve_add_cycle_events(&curve, start);
    g_array_sort(self->events, compare_events);
  }
  self->gaps = curve.gaps;
  self->exhaustive = (curve.gaps & ~RF_GAP_UNDECIDED) == 0;
  return g_cancellable_is_cancelled(cancellable) ? NULL : g_steal_pointer(&self);
}

RfDiagram *rf_diagram_ref(const RfDiagram *self) {
  return g_atomic_rc_box_acquire((RfDiagram *)self);
}

static void clear(RfDiagram *self) {
  g_array_unref(self->branches);
  g_array_unref(self->events);
  if (self->onsets)
    self->free_onsets(self->onsets);
}

void rf_diagram_unref(RfDiagram *self) {
  g_atomic_rc_box_release_full(self, (GDestroyNotify)clear);
}

const char *rf_event_id(RfEventKind kind) {
  static const char *const ids[] = {"hopf",     "fold",    "transcritical",   "pitchfork",
                                    "boundary", "neutral", "period-doubling", "torus"};
  return ids[kind];
}

const char *rf_criticality_id(RfCriticality criticality) {
  static const char *const ids[] = {"undecided", "supercritical", "subcritical"};
  return ids[criticality];
}
