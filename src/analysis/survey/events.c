/* Bifurcations along a branch. Each point gets a signature of whole numbers, such as how many roots
 * are unstable, and every change of signature is closed in on by bisection. The change must then be
 * borne out by a second sign: the determinant's for a real root, and a root on the axis for a pair.
 */
#include "analysis/survey/events.h"

#include "analysis/analysis.h"
#include "analysis/equilibria/sliding.h"
#include "analysis/stability/memory/neutral.h"
#include "analysis/stability/multipliers.h"
#include "analysis/stability/winding.h"
#include "model/kinds/kind.h"
#include "solve/linear.h"

enum { HALVINGS = 34, MOST_PROBES = 4000 };

/* A root is on the edge of stability if it is this near, relative to its size. */
#define ON_EDGE 1e-4
/* A state is on a threshold if it is this near, relatively. */
#define ON_THRESHOLD 1e-8
/* Shares of a step: how far inside an end stands in for it, and how far to look for a turn. */
#define JUST_INSIDE 1e-5
#define AROUND 0.3

typedef struct {
  RfBranchPoint point;
  /* Unstable roots among the species present, or -1. Roots that involve an absent species can only
   * matter by their sign: a population cannot oscillate about zero. */
  int count;
  int determinant; /* its sign */
  RfFace invaders;
  guint64 sides; /* of the thresholds, whose corners a branch can pass with hardly a bend */
  guint doubt;   /* the RfGap that a stretch of such points makes */
} Probe;

typedef struct {
  RfCurve *curve;
  RfFace face;
  GArray *points;
  const RfBranchPoint *from, *to; /* the stretch being searched */
  int probes_left;
} Search;

static gboolean is_large(int count) {
  return count >= RF_LARGE_COUNT && count < RF_ENDLESS_COUNT;
}

static gboolean is_endless(const Probe *probe) {
  return probe->count >= RF_ENDLESS_COUNT;
}

static Probe probe_at(const Search *self, const RfBranchPoint *point) {
  Probe probe = {*point};
  g_autoptr(RfLinearisation) whole = rf_curve_linearise(self->curve, point);
  g_autoptr(RfLinearisation) present = rf_linearisation_without(whole, self->face);
  RfLosses losses = rf_model_losses(self->curve->model, self->curve->values);
  probe.count = rf_stability_count(present);
  probe.point.verdict = probe.count > 0 && self->face != 0 ? RF_UNSTABLE : rf_rest_verdict(whole);
  probe.doubt = (probe.count < 0 && present->defined) || is_large(probe.count) ? RF_GAP_UNCOUNTED
                : probe.point.verdict == RF_UNDECIDED                          ? RF_GAP_UNDECIDED
                                                                               : 0;
  /* A centre's roots fall to either side by rounding alone. */
  if (probe.point.verdict == RF_UNDECIDED && whole->defined)
    probe.count = -1;
  probe.invaders = rf_linearisation_invaders(whole, self->face, losses.of);
  if (self->face == 0 && !whole->sliding)
    probe.sides = rf_threshold_sides(self->curve->model, self->curve->values, point->state);

  double *matrix = g_newa(double, present->n * present->n + 1);
  size_t pivots[RF_MAX_STATES];
  rf_linearisation_at_rest(present, losses.of, matrix);
  probe.determinant = present->n > 0 ? rf_linear_factor(present->n, matrix, pivots) : 1;
  return probe;
}

static gboolean differ(const Probe *a, const Probe *b) {
  return a->count != b->count || a->determinant != b->determinant || a->invaders != b->invaders ||
         a->sides != b->sides || a->point.verdict != b->point.verdict;
}

/* The frequency of the root on the edge of stability: 0 if that is real, and NaN if none is. */
static double critical_frequency(const RfLinearisation *present) {
  g_auto(RfStability) stability = rf_stability_new(present, 2);
  double nearest = ON_EDGE, omega = NAN, scale = rf_linearisation_scale(present);
  for (guint i = 0; i < stability.roots->len; i++) {
    double complex root = g_array_index(stability.roots, double complex, i);
    double distance = cimag(root) == 0 ? (cabs(root) > 0 ? cabs(root) / scale : 0) + ON_EDGE / 2
                                       : present->criterion->distance(present->arguments, root);
    if (distance < nearest) {
      nearest = distance;
      omega = cimag(root) == 0 ? 0 : present->criterion->frequency(present->arguments, root);
    }
  }
  return omega;
}

static void describe_hopf(const RfCurve *curve, const RfLinearisation *whole, RfEvent *event) {
  if (!whole->criterion->has_normal_form(whole->arguments))
    return;
  RfHopf hopf = rf_hopf_at(curve->model, curve->values, event->state, whole, event->omega);
  event->l1 = hopf.l1;
  event->criticality = hopf.criticality;
}

/* Whether the parameter turns back at `share` of the stretch. */
static gboolean turns_back(const Search *self, double share, const RfBranchPoint *point) {
  RfBranchPoint before, after;
  return rf_curve_between(self->curve, self->from, self->to, share - AROUND, &before) &&
         rf_curve_between(self->curve, self->from, self->to, share + AROUND, &after) &&
         (before.value > point->value) == (after.value > point->value);
}

/* Where another branch crosses. */
static RfEventKind name_crossing(const Search *self, const RfBranchPoint *point) {
  RfCurve *curve = self->curve;
  g_autoptr(RfLinearisation) before = rf_curve_linearise(curve, self->from);
  g_autoptr(RfLinearisation) after = rf_curve_linearise(curve, self->to);
  g_autoptr(RfLinearisation) here = rf_curve_linearise(curve, point);
  double rate = MAX(rf_linearisation_scale(before), rf_linearisation_scale(after));
  return rf_is_pitchfork(curve->model, curve->values, point->state, here, curve->typical, rate)
             ? RF_EVENT_PITCHFORK
             : RF_EVENT_TRANSCRITICAL;
}

/* Where a multiplier of a map leaves or enters the unit circle, and the determinant keeps its sign.
 */
static RfEvent *add_circle_event(const Search *self, const RfLinearisation *whole,
                                 const RfBranchPoint *point) {
  g_autoptr(RfLinearisation) present = rf_linearisation_without(whole, self->face);
  g_auto(RfMultipliers) all = rf_multipliers_new(present);
  double complex multiplier = rf_multipliers_nearest_edge(&all);
  if (!(fabs(cabs(multiplier) - 1) < ON_EDGE)) {
    self->curve->gaps |= RF_GAP_DISAGREEMENT;
    return NULL;
  }
  RfEventKind kind = cimag(multiplier) > ON_EDGE ? RF_EVENT_TORUS
                     : creal(multiplier) < 0     ? RF_EVENT_PERIOD_DOUBLING
                                                 : name_crossing(self, point);
  RfEvent *event = rf_curve_add_event(self->curve, kind, point);
  event->omega = kind == RF_EVENT_TORUS ? carg(multiplier) : NAN;
  return event;
}

static void add_event(Search *self, const Probe *a, const Probe *b, double share,
                      RfBranchPoint point) {
  RfCurve *curve = self->curve;
  point.verdict = b->point.verdict;
  g_array_append_val(self->points, point);
  g_autoptr(RfLinearisation) whole = rf_curve_linearise(curve, &point);
  int change = abs(a->count - b->count);
  gboolean real = a->determinant != b->determinant;
  RfEvent *event = NULL;
  if (!whole->sliding && rf_threshold_near(curve->model, curve->values, point.state, point.state,
                                           ON_THRESHOLD, FALSE) >= 0) {
    event = rf_curve_add_event(curve, RF_EVENT_BOUNDARY, &point);
  } else if (a->invaders != b->invaders || real) {
    gboolean folds = a->invaders == b->invaders && turns_back(self, share, &point);
    event = rf_curve_add_event(curve, folds ? RF_EVENT_FOLD : name_crossing(self, &point), &point);
  } else if (is_endless(a) != is_endless(b)) {
    event = rf_curve_add_event(curve, RF_EVENT_NEUTRAL, &point);
    /* Along a delay they are there as soon as it is not 0. */
    event->value = a->point.value == 0 ? 0 : event->value;
  } else if (is_large(a->count) || is_large(b->count)) {
    curve->gaps |= RF_GAP_UNCOUNTED;
  } else if (change > 0 && whole->criterion->roots_are_multipliers) {
    event = add_circle_event(self, whole, &point);
  } else if (change > 0) {
    g_autoptr(RfLinearisation) present = rf_linearisation_without(whole, self->face);
    double omega = change % 2 == 0 ? critical_frequency(present) : NAN;
    if (isnan(omega)) {
      curve->gaps |= RF_GAP_DISAGREEMENT;
      return;
    }
    event =
        rf_curve_add_event(curve, omega > 0 ? RF_EVENT_HOPF : name_crossing(self, &point), &point);
    event->omega = omega > 0 ? omega : NAN;
    /* Two pairs at once have another normal form. */
    if (omega > 0 && change == 2)
      describe_hopf(curve, whole, event);
  }
  if (event)
    event->changes_stability = a->point.verdict != b->point.verdict;
  if (real && change % 2 == 0 && whole->criterion->roots_are_rates)
    curve->gaps |= RF_GAP_DISAGREEMENT;
}

/* Close to a neutral border the roots cannot be counted, but the gain still tells the side. */
static void take_side(const Search *self, const Probe *a, const Probe *b, Probe *middle) {
  RfBranchPoint point = middle->point;
  g_autoptr(RfLinearisation) whole = rf_curve_linearise(self->curve, &point);
  g_autoptr(RfLinearisation) present = rf_linearisation_without(whole, self->face);
  *middle = (rf_neutral_largest_gain(present, NULL) > 1) == is_endless(a) ? *a : *b;
  point.verdict = middle->point.verdict;
  middle->point = point;
}

static void bisect(Search *self, const Probe *a, const Probe *b, double low, double high) {
  if (!differ(a, b) || g_cancellable_is_cancelled(self->curve->cancellable))
    return;
  if (self->probes_left-- <= 0) {
    self->curve->gaps |= RF_GAP_UNCOUNTED;
    return;
  }
  RfBranchPoint point;
  double share = low + (high - low) * rf_curve_divide(self->curve, &a->point, &b->point, &point);
  Probe middle = probe_at(self, &point);
  if (middle.count < 0 && is_endless(a) != is_endless(b))
    take_side(self, a, b, &middle);
  if (middle.count < 0 || middle.determinant == 0 || high - low < ldexp(1, -HALVINGS)) {
    add_event(self, a, b, share, point);
    return;
  }
  bisect(self, a, &middle, low, share);
  bisect(self, &middle, b, share, high);
}

/* A curve's end at zero lies on another face, and any one point may hit a bifurcation exactly. */
static gboolean is_regular(const Search *self, const Probe *probe) {
  const RfCurve *curve = self->curve;
  for (int i = 0; i < curve->model->n_states; i++)
    if (probe->point.state[i] == 0 && curve->seed.state[i] != 0 &&
        rf_model_is_population(curve->model, i))
      return FALSE;
  return probe->count >= 0 && probe->determinant != 0;
}

/* A variable that may be negative can oscillate about zero, if its past or a map drives it. */
RfFace rf_absent_species(const RfModel *model, RfFace face) {
  for (int i = 0; i < model->n_states; i++)
    if (!rf_model_is_population(model, i) &&
        (model->growth[i] == RF_GROWTH_PAST_FACTOR || model->kind->iterates))
      face &= ~((RfFace)1 << i);
  return face;
}

void rf_curve_find_events(RfCurve *self, RfBranch *branch) {
  g_autoptr(GArray) traced = branch->points;
  branch->points = g_array_new(FALSE, FALSE, sizeof(RfBranchPoint));
  Search search = {self, rf_absent_species(self->model, branch->face), branch->points};
  g_autofree Probe *probes = g_new(Probe, traced->len);
  for (guint i = 0; i < traced->len; i++) {
    if (g_cancellable_is_cancelled(self->cancellable))
      return;
    probes[i] = probe_at(&search, &g_array_index(traced, RfBranchPoint, i));
  }
  /* An irregular end is stood in for by a point just inside. */
  for (int end = 0; end < 2 && traced->len > 1; end++) {
    Probe *outer = &probes[end ? traced->len - 1 : 0], *inner = end ? outer - 1 : outer + 1;
    RfBranchPoint near;
    if (is_regular(&search, outer))
      continue;
    gboolean close = rf_curve_passes(self, &inner->point, &inner->point, &outer->point);
    if (!close && rf_curve_between(self, &outer->point, &inner->point, JUST_INSIDE, &near))
      *outer = probe_at(&search, &near);
    if (close || !is_regular(&search, outer))
      *outer = *inner;
  }

  for (guint i = 0, next = 1; i < traced->len; i = next++) {
    RfBranchPoint point = g_array_index(traced, RfBranchPoint, i);
    point.verdict = probes[i].point.verdict;
    g_array_append_val(branch->points, point);
    if (next + 1 < traced->len && is_regular(&search, &probes[i]) &&
        !is_regular(&search, &probes[next]) && is_regular(&search, &probes[next + 1]))
      next++;
    if (next == traced->len || g_cancellable_is_cancelled(self->cancellable))
      continue;
    if (fabs(probes[next].point.value - point.value) > JUST_INSIDE * (self->high - self->low))
      self->gaps |= probes[i].doubt & probes[next].doubt;
    if (is_regular(&search, &probes[i]) && is_regular(&search, &probes[next])) {
      search.from = &probes[i].point;
      search.to = &probes[next].point;
      search.probes_left = MOST_PROBES;
      bisect(&search, &probes[i], &probes[next], 0, 1);
    }
  }
}
