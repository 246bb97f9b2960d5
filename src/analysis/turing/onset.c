/* The outlook is found at the points of each branch. A step is halved where the outlook changes,
 * where the parameter changes by a large factor, and around any value at which the highest peak of
 * the growth rate comes near 0 and turns back. Halving goes on until each onset is located. */
#include "analysis/turing/onset.h"

#include "model/values.h"

/* How often a step may be halved: for an onset; and in search of one. */
enum { ONSET_HALVINGS = 80, SEARCH_HALVINGS = 24 };
enum { MOST_PROBES = 4000 };
/* With delays only one in so many points of a branch is probed at first. */
enum { DELAYED_STRIDE = 4 };

/* An onset is located to this share of its value. */
#define ACCURACY 1e-12
/* The most by which the parameter may be multiplied in one step. */
#define LARGEST_FACTOR 1.6
/* Two onsets are one within this share of their values and states, as where branches meet. */
#define SAME 1e-9
/* The shortest waves give their limit to about this share of a range, and 0 is not told from it. */
#define LIMIT_ERROR 1e-9

typedef struct {
  RfBranchPoint point;
  gboolean valid;
  RfSpaceOutlook outlook;
  gboolean mixed_stable;
  RfMode fastest;
  double hump;
  int halvings; /* that made the step to the next */
} Probe;

typedef struct {
  const RfModel *model;
  double values[RF_MAX_PARAMETERS];
  int parameter;
  double nearer_end; /* its distance from 0 if the range lies on both sides; or else 0 */
  const RfBranch *branch;
  RfConfinement confinement;
  RfOnsets *result;
} Search;

/* `settle` moves a guess onto the branch. */
static Probe probe(Search *self, const RfBranchPoint *point, gboolean settle) {
  const RfModel *model = self->model;
  Probe result = {*point, .hump = NAN};
  self->values[self->parameter] = point->value;
  RfEquilibrium equilibrium = rf_equilibrium_at(model, point->state);
  equilibrium.face = self->branch->face;
  equilibrium.confinement = self->confinement;
  if (!rf_values_check(model, self->values, NULL) ||
      (settle && model->in_rates[self->parameter] &&
       !rf_equilibrium_move(&equilibrium, model, self->values)))
    return result;
  g_autoptr(RfDispersion) dispersion = rf_dispersion_new_brief(model, self->values, &equilibrium);
  rf_vector_copy(model->n_states, result.point.state, equilibrium.state);
  result.valid = TRUE;
  self->result->doubtful |= dispersion->sparse && dispersion->outlook == RF_SPACE_STABLE;
  result.outlook = dispersion->outlook;
  result.mixed_stable = dispersion->mixed == RF_STABLE;
  result.fastest = dispersion->fastest;
  result.hump = dispersion->hump.rate;
  return result;
}

static gboolean is_onset(const Probe *a, const Probe *b) {
  return (a->outlook == RF_SPACE_STABLE && rf_outlook_is_pattern(b->outlook)) ||
         (b->outlook == RF_SPACE_STABLE && rf_outlook_is_pattern(a->outlook));
}

static gboolean is_located(const Probe *a, const Probe *b) {
  return fabs(a->point.value - b->point.value) <= ACCURACY * fabs(a->point.value);
}

static gboolean turns_back(const GArray *probes, guint index) {
  if (index == 0 || index + 1 >= probes->len)
    return FALSE;
  const Probe *middle = &g_array_index(probes, Probe, index);
  double before = middle[-1].hump / middle->hump, after = middle[1].hump / middle->hump;
  return before >= 1 && after >= 1 && MAX(before, after) > 2;
}

static gboolean wants_halving(const GArray *probes, guint index) {
  const Probe *a = &g_array_index(probes, Probe, index), *b = a + 1;
  if (is_located(a, b) || a->halvings >= (is_onset(a, b) ? ONSET_HALVINGS : SEARCH_HALVINGS))
    return FALSE;
  if (a->outlook != b->outlook)
    return TRUE;
  if (a->outlook == RF_SPACE_UNSTABLE || a->outlook == RF_SPACE_UNDECIDED)
    return FALSE;
  double factor = a->point.value / b->point.value;
  return !(factor < LARGEST_FACTOR && factor > 1 / LARGEST_FACTOR) || turns_back(probes, index) ||
         turns_back(probes, index + 1);
}

/* Returns a finer list, or NULL if no step needs it. */
static GArray *halve(Search *self, const GArray *probes) {
  g_autoptr(GArray) finer = g_array_sized_new(FALSE, FALSE, sizeof(Probe), probes->len);
  for (guint i = 0; i < probes->len; i++) {
    Probe a = g_array_index(probes, Probe, i);
    gboolean halves = i + 1 < probes->len && wants_halving(probes, i);
    a.halvings += halves;
    g_array_append_val(finer, a);
    if (!halves)
      continue;
    const RfBranchPoint *b = &g_array_index(probes, Probe, i + 1).point;
    RfBranchPoint guess = {(a.point.value + b->value) / 2};
    for (int k = 0; k < self->model->n_states; k++)
      guess.state[k] = (a.point.state[k] + b->state[k]) / 2;
    Probe middle = probe(self, &guess, TRUE);
    middle.halvings = a.halvings;
    g_array_append_val(finer, middle);
  }
  return finer->len > probes->len ? g_steal_pointer(&finer) : NULL;
}

static gboolean is_known(const Search *self, const RfOnset *onset) {
  for (guint i = 0; i < self->result->onsets->len; i++) {
    const RfOnset *other = &g_array_index(self->result->onsets, RfOnset, i);
    gboolean same = fabs(other->value - onset->value) <= SAME * fabs(onset->value);
    for (int k = 0; k < self->model->n_states; k++)
      same &= fabs(other->state[k] - onset->state[k]) <= SAME * fabs(onset->state[k]);
    if (same)
      return TRUE;
  }
  return FALSE;
}

static void add_onset(Search *self, const Probe *calm, const Probe *growing) {
  RfOnset onset = {growing->outlook, (calm->point.value + growing->point.value) / 2,
                   .mode = growing->fastest, .above = growing->point.value > calm->point.value};
  /* Only a change at 0 itself never narrows down to a share of its value. */
  if (!is_located(calm, growing) ||
      (isinf(onset.mode.k) && fabs(onset.value) < LIMIT_ERROR * self->nearer_end))
    onset.value = 0;
  rf_vector_copy(self->model->n_states, onset.state, growing->point.state);
  if (!is_known(self, &onset))
    g_array_append_val(self->result->onsets, onset);
}

/* A lone undecided point is a bifurcation of the well-mixed model, which the diagram has. */
static void read_probes(Search *self, const GArray *probes) {
  for (guint i = 0; i < probes->len; i++) {
    const Probe *a = &g_array_index(probes, Probe, i), *b = i + 1 < probes->len ? a + 1 : NULL;
    self->result->doubtful |= a->valid && a->mixed_stable && a->outlook == RF_SPACE_UNDECIDED;
    if (b && is_onset(a, b) && a->mixed_stable && b->mixed_stable)
      add_onset(self, a->outlook == RF_SPACE_STABLE ? a : b, a->outlook == RF_SPACE_STABLE ? b : a);
    if (!rf_outlook_is_pattern(a->outlook))
      continue;
    g_array_append_val(self->result->stretches, a->point);
    if (!b || !rf_outlook_is_pattern(b->outlook))
      g_array_append_val(self->result->stretches, ((RfBranchPoint){NAN}));
  }
}

static void search_branch(Search *self, GCancellable *cancellable) {
  const GArray *points = self->branch->points;
  guint stride = self->model->n_delays > 0 ? DELAYED_STRIDE : 1;
  g_autoptr(GArray) probes = g_array_new(FALSE, FALSE, sizeof(Probe));
  for (guint i = 0; i < points->len && !g_cancellable_is_cancelled(cancellable); i++) {
    const RfBranchPoint *point = &g_array_index(points, RfBranchPoint, i);
    if (i % stride != 0 && i + 1 < points->len && point[-1].verdict == point->verdict)
      continue;
    Probe next = probe(self, point, FALSE);
    g_array_append_val(probes, next);
  }
  guint most = probes->len + MOST_PROBES;
  while (!g_cancellable_is_cancelled(cancellable)) {
    GArray *finer = halve(self, probes);
    if (!finer) {
      read_probes(self, probes);
      break;
    }
    g_array_unref(probes);
    probes = finer;
    if (probes->len > most) {
      self->result->doubtful = TRUE;
      break;
    }
  }
}

static int compare_onsets(gconstpointer first, gconstpointer second) {
  double a = ((const RfOnset *)first)->value, b = ((const RfOnset *)second)->value;
  return (a > b) - (a < b);
}

static void onsets_free(RfOnsets *self) {
  g_array_unref(self->onsets);
  g_array_unref(self->stretches);
  g_free(self);
}

RfDiagram *rf_diagram_new_with_onsets(const RfModel *model, const double *values,
                                      const double *start, RfVary vary, GCancellable *cancellable) {
  g_autoptr(RfDiagram) diagram = rf_diagram_new(model, values, start, vary, cancellable);
  if (!diagram || !model->diffusion)
    return g_steal_pointer(&diagram);
  RfOnsets *self = diagram->onsets = g_new0(RfOnsets, 1);
  diagram->free_onsets = (GDestroyNotify)onsets_free;
  self->onsets = g_array_new(FALSE, FALSE, sizeof(RfOnset));
  self->stretches = g_array_new(FALSE, FALSE, sizeof(RfBranchPoint));
  Search search = {model, .parameter = vary.index, .result = self};
  search.nearer_end = vary.from * vary.to < 0 ? MIN(fabs(vary.from), fabs(vary.to)) : 0;
  rf_vector_copy(model->n_parameters, search.values, values);
  rf_vector_copy(model->n_states, search.confinement.start, start);
  for (guint i = 0; i < diagram->branches->len; i++) {
    search.branch = &g_array_index(diagram->branches, RfBranch, i);
    const GArray *points = search.branch->points;
    search.values[vary.index] = g_array_index(points, RfBranchPoint, points->len / 2).value;
    g_autoptr(RfTotals) totals = rf_totals_find(model, search.values);
    search.confinement.conserved = totals != NULL;
    if (search.branch->sliding)
      self->doubtful = TRUE;
    else
      search_branch(&search, cancellable);
  }
  g_array_sort(self->onsets, compare_onsets);
  return g_cancellable_is_cancelled(cancellable) ? NULL : g_steal_pointer(&diagram);
}
