/* The signs of the terms rule out most orthants. In each of the others the rates are multiplied
 * out, reduced by elimination, and searched in the ratios of their terms. What cannot be written
 * so, such as a sine of a variable, goes to the search by boxes, and failing that to Newton's
 * method from many starts. Whatever any of them proposes is confirmed on the equations as they were
 * written. */
#include "analysis/equilibria/box-search.h"
#include "analysis/equilibria/confirm.h"
#include "analysis/equilibria/ratio-search.h"
#include "analysis/equilibria/reduction.h"
#include "analysis/equilibria/sliding.h"
#include "model/steady.h"
#include "solve/linear.h"

enum {
  MOST_ORTHANTS = 2500,
  MOST_OPTIONAL = 8, /* species whose every combination is searched by boxes */
  MOST_BOXES = 60000,
  MOST_BOX_WORK = 60000000, /* roughly, in operations */
  MOST_TERM_WORK = 400000000,
  MOST_GUESSES = 60,
  MOST_DOUBTS = 10,
  MOST_EQUILIBRIA = 256,
};

/* How far the searches may leave a state from the threshold that it rests on, relatively. */
#define ON_THRESHOLD 1e-5
/* An equilibrium is the end of a curve if rest goes on this share of the way towards that curve. */
#define TOWARDS_CURVE 1e-3
/* A guess that Newton's method takes further than this factor has run off towards an edge. */
#define RUN_OFF 1e6

static void set_face(RfEquilibrium *self, const RfModel *model, RfFace face) {
  self->face = face;
  self->interior = face == 0;
  for (int i = 0; i < model->n_states; i++)
    self->interior &= self->state[i] != 0 || !rf_model_is_population(model, i);
}

RfEquilibrium rf_equilibrium_at(const RfModel *model, const double *state) {
  RfEquilibrium self = {0};
  rf_equilibrium_place(&self, model, state);
  set_face(&self, model, rf_face_of(model, state));
  return self;
}

gboolean rf_equilibrium_move(RfEquilibrium *self, const RfModel *model, const double *values) {
  g_autoptr(RfBalance) balance = rf_balance_new(model, values);
  double state[RF_MAX_STATES];
  rf_vector_copy(model->n_states, state, self->state);
  rf_balance_confine(balance, &self->confinement, state);
  if (!rf_balance_solve(balance, self->face, state) ||
      !rf_confinement_allows(&self->confinement, model, values, state))
    return FALSE;
  for (int i = 0; i < model->n_states; i++)
    if (self->state[i] > 0 && state[i] <= 0 && rf_model_is_population(model, i))
      return FALSE;
  rf_equilibrium_place(self, model, state);
  return TRUE;
}

typedef struct {
  const RfModel *model;
  const double *values;
  RfConfinement level;
  RfLosses losses;
  RfConfirmer *confirmer;
  RfEquilibria found;

  int n_sliding; /* in the case being searched */
  int doubts;    /* states that it proposed, and that were not at rest */
} Search;

static gboolean coincide(int n, const RfEquilibrium *a, const RfEquilibrium *b) {
  for (int i = 0; i < n; i++)
    if (fabs(a->state[i] - b->state[i]) > 4 * (a->uncertainty[i] + b->uncertainty[i]))
      return FALSE;
  return TRUE;
}

static RfFace zeros_of(int n, const double *state) {
  RfFace zeros = 0;
  for (int i = 0; i < n; i++)
    zeros |= (RfFace)(state[i] == 0) << i;
  return zeros;
}

static void keep(Search *self, RfEquilibrium *point, int dimension) {
  const RfModel *model = self->model;
  int n = model->n_states;
  GArray *points = self->found.points, *continua = self->found.continua;
  if (dimension == 0 && rf_is_out_of_reach(model, self->values, point->state))
    return;
  set_face(point, model, rf_face_at(model, self->values, point->state));
  g_autoptr(RfTotals) solved =
      rf_confinement_totals(&point->confinement, model, self->values, point->state);
  for (int k = 0; solved && k < solved->count; k++)
    point->confinement.given |= (RfFace)1 << solved->pivots[k];
  if (dimension > 0) {
    self->found.gaps |= RF_GAP_CONTINUUM;
    g_array_append_val(continua, ((RfContinuum){*point, dimension}));
    return;
  }
  for (guint i = 0; i < points->len; i++)
    if (coincide(n, point, &g_array_index(points, RfEquilibrium, i)))
      return;
  if (points->len < MOST_EQUILIBRIA)
    g_array_append_vals(points, point, 1);
  else
    self->found.gaps |= RF_GAP_UNCOVERED;
}

static RfEquilibrium candidate_at(const Search *self, const double *state) {
  RfEquilibrium candidate = {.confinement = self->level};
  rf_equilibrium_place(&candidate, self->model, state);
  return candidate;
}

/* As where an absent species multiplies 0/0. That is then so throughout the case. */
static gboolean has_undefined_rate(const Search *self, const double *state) {
  double rates[RF_MAX_STATES];
  g_autoptr(RfEvaluator) evaluator = rf_evaluator_new(self->model->rates, self->values);
  rf_model_set_steady_inputs(self->model, evaluator, state);
  rf_evaluator_run(evaluator, rates);
  gboolean undefined = FALSE, finite = TRUE;
  for (int i = 0; i < self->model->n_states; i++) {
    undefined |= isnan(rates[i]);
    finite &= fabs(state[i]) < sqrt(DBL_MAX);
  }
  return undefined && finite;
}

static gboolean consider(const double *state, gpointer data) {
  Search *self = data;
  RfEquilibrium point = candidate_at(self, state);
  RfSliding sliding;
  if (self->n_sliding > 0) {
    point.confinement.sliding = TRUE;
    point.confinement.threshold =
        rf_threshold_near(self->model, self->values, state, state, ON_THRESHOLD, TRUE);
    /* A switch in a past value, or without a jump, holds nothing on its threshold. */
    if (point.confinement.threshold >= 0 && self->n_sliding > 1)
      self->found.gaps |= RF_GAP_THRESHOLDS;
    if (self->n_sliding > 1 || point.confinement.threshold < 0 ||
        !rf_sliding_at(&sliding, self->model, self->values, point.confinement.threshold, state))
      return FALSE;
  }
  int dimension = rf_confirm(self->confirmer, &point);
  if (dimension < 0 && has_undefined_rate(self, state))
    return FALSE;
  if (dimension < 0)
    self->doubts++;
  else if (rf_confinement_allows(&point.confinement, self->model, self->values, point.state))
    keep(self, &point, dimension);
  return dimension <= 0 && self->doubts < MOST_DOUBTS;
}

/* The rates, with each total in place of the one that it makes redundant. */
static void add_equations(const Search *self, RfTermSystem *system) {
  RfTerms *terms = system->terms;
  int n = system->n_states;
  double sizes[RF_MAX_STATES];
  for (int i = 0; i < n; i++) {
    sizes[i] = system->states[i].count > 0 ? 1 + system->rates[i].count : 0;
    system->rates[i] = rf_sum_add(terms, system->rates[i], -self->losses.of[i], system->states[i]);
  }
  g_autoptr(RfTotals) totals =
      self->found.totals ? rf_totals_solved(self->found.totals, n, NULL, sizes) : NULL;
  for (int k = 0; totals && k < totals->count; k++) {
    RfSum level = {0};
    for (int j = 0; j < n; j++) {
      RfSum start = rf_sum_constant(terms, self->level.start[j], DBL_EPSILON);
      level = rf_sum_add(terms, level, rf_totals_weights(totals, k)[j],
                         rf_sum_add(terms, system->states[j], -1, start));
    }
    system->rates[totals->pivots[k]] = level;
  }
  g_array_append_vals(system->equations, system->rates, n);
}

/* FALSE if the orthant is not covered. */
static gboolean search_terms(Search *self, RfExpansion *expansion, RfOrthant orthant) {
  RfTerms *terms = rf_expansion_terms(expansion);
  gboolean *eliminated = g_newa(gboolean, terms->width), covered = TRUE;
  gint64 most_work = terms->work + (MOST_TERM_WORK - terms->work) / 4;
  self->doubts = 0;
  do {
    RfTermSystem *system = rf_expansion_case(expansion, orthant);
    for (int j = 0; j < terms->width; j++)
      eliminated[j] = FALSE;
    if (system && !terms->failed) {
      self->n_sliding = system->n_sliding;
      add_equations(self, system);
      if (rf_reduce(system, eliminated))
        covered = rf_ratio_search(system, eliminated, self->level.start, most_work, consider, self);
    }
    covered &= !terms->failed && terms->work < most_work;
  } while (covered && rf_expansion_advance(expansion));
  rf_expansion_restart(expansion);
  return covered && self->doubts == 0;
}

/* The variables whose zero is a face to the search by boxes. */
static RfFace optional_variables(const RfModel *model) {
  RfFace optional = 0;
  for (int i = 0; i < model->n_states; i++)
    if (rf_model_is_population(model, i) || model->growth[i] != RF_GROWTH_GENERAL)
      optional |= (RfFace)1 << i;
  return optional;
}

static void add_face(GArray *faces, RfFace face) {
  for (guint i = 0; i < faces->len; i++)
    if (g_array_index(faces, RfFace, i) == face)
      return;
  g_array_append_val(faces, face);
}

/* With many species, only the faces with at most one absent or at most one present. */
static void list_faces(Search *self, GArray *faces) {
  RfFace optional = optional_variables(self->model), face = 0;
  if (__builtin_popcountll(optional) <= MOST_OPTIONAL) {
    do {
      g_array_append_val(faces, face);
      face = (face - optional) & optional;
    } while (face != 0);
    return;
  }
  self->found.gaps |= RF_GAP_UNCOVERED;
  g_array_append_vals(faces, ((RfFace[]){0, optional}), 2);
  for (int i = 0; i < self->model->n_states; i++)
    if (rf_face_lacks(optional, i))
      g_array_append_vals(faces, ((RfFace[]){(RfFace)1 << i, optional ^ ((RfFace)1 << i)}), 2);
}

/* Newton's method from the start and from points around it. */
static void guess_roots(Search *self, RfBoxSearch *boxes, RfFace face, int count, GArray *found) {
  const RfModel *model = self->model;
  g_autoptr(GRand) random = g_rand_new_with_seed(1);
  for (int attempt = 0; attempt < count; attempt++) {
    double guess[RF_MAX_STATES];
    for (int i = 0; i < model->n_states; i++) {
      double start = self->level.start[i], size = start != 0 ? fabs(start) : 1;
      double sign = rf_model_is_population(model, i) || g_rand_boolean(random) ? 1 : -1;
      guess[i] = rf_face_lacks(face, i) ? 0
                 : attempt == 0         ? start
                 : attempt == 1         ? 1
                                        : sign * size * exp(g_rand_double_range(random, -3, 3));
    }
    if (rf_box_search_try(boxes, face, guess, found))
      continue;
    RfEquilibrium point = candidate_at(self, guess);
    int dimension = rf_confirm(self->confirmer, &point);
    for (int i = 0; i < model->n_states; i++)
      if (fabs(point.state[i]) > RUN_OFF * fabs(guess[i]) ||
          fabs(guess[i]) > RUN_OFF * fabs(point.state[i]))
        dimension = RF_NOT_AT_REST;
    if (dimension > 0) {
      keep(self, &point, dimension);
      return;
    }
  }
}

static void search_boxes(Search *self, const GArray *faces) {
  const RfModel *model = self->model;
  int n = model->n_states;
  int share =
      MOST_BOX_WORK / (int)faces->len / (model->balance_jacobian->n_instructions + n * n * n);
  g_autoptr(RfBalance) balance = rf_balance_new(model, self->values);
  g_autoptr(RfBoxSearch) boxes = rf_box_search_new(balance, self->values);
  g_autoptr(GArray) found = g_array_new(FALSE, FALSE, sizeof(RfEquilibrium));
  self->found.gaps |= model->switches ? RF_GAP_THRESHOLDS : 0;
  for (guint i = 0; i < faces->len; i++) {
    RfFace face = g_array_index(faces, RfFace, i);
    double present[RF_MAX_STATES];
    for (int j = 0; j < n; j++)
      present[j] = !rf_face_lacks(face, j);
    rf_balance_confine(balance, &self->level, present);
    if (!rf_box_search_run(boxes, face, CLAMP(share, 1, MOST_BOXES), found)) {
      self->found.gaps |= RF_GAP_UNCOVERED;
      guess_roots(self, boxes, face, CLAMP(share / 10, 2, MOST_GUESSES), found);
    }
  }
  for (guint i = 0; i < found->len; i++) {
    RfEquilibrium point = candidate_at(self, g_array_index(found, RfEquilibrium, i).state);
    /* One that is flat is on the orthant's edge, or else the search would not have ended. */
    if (rf_confirm(self->confirmer, &point) == 0)
      keep(self, &point, 0);
  }
}

/* Whether rest goes on from the point into the continuum's own orthant. */
static gboolean lies_on(const Search *self, const RfEquilibrium *point, const RfContinuum *curve) {
  int n = self->model->n_states;
  RfFace zeros = zeros_of(n, curve->point.state);
  if ((zeros_of(n, point->state) & zeros) != zeros)
    return FALSE;
  RfEquilibrium between = curve->point;
  for (int i = 0; i < n; i++)
    between.state[i] =
        point->state[i] != 0 ? point->state[i] : TOWARDS_CURVE * curve->point.state[i];
  gboolean near = rf_confirm(self->confirmer, &between) >= curve->dimension;
  for (int i = 0; i < n; i++)
    near &= fabs(between.state[i] - point->state[i]) <=
            sqrt(TOWARDS_CURVE) * fabs((point->state[i] != 0 ? point : &curve->point)->state[i]);
  return near;
}

/* The ends and edges of a continuum are found on their own faces, but are part of it. */
static void absorb_ends(Search *self) {
  GArray *continua = self->found.continua, *points = self->found.points;
  for (guint k = 0; k < continua->len; k++) {
    RfContinuum curve = g_array_index(continua, RfContinuum, k);
    for (guint i = points->len; i-- > 0;)
      if (lies_on(self, &g_array_index(points, RfEquilibrium, i), &curve))
        g_array_remove_index(points, i);
    for (guint i = continua->len; i-- > k + 1;) {
      const RfContinuum *other = &g_array_index(continua, RfContinuum, i);
      if (other->dimension <= curve.dimension && lies_on(self, &other->point, &curve))
        g_array_remove_index(continua, i);
    }
  }
}

static int compare_points(gconstpointer first, gconstpointer second) {
  const RfEquilibrium *a = first, *b = second;
  if (a->interior != b->interior)
    return a->interior - b->interior;
  for (int i = 0; i < RF_MAX_STATES; i++)
    if (fabs(a->state[i] - b->state[i]) > a->uncertainty[i] + b->uncertainty[i])
      return a->state[i] < b->state[i] ? -1 : 1;
  return 0;
}

static int compare_continua(gconstpointer first, gconstpointer second) {
  return ((const RfContinuum *)second)->dimension - ((const RfContinuum *)first)->dimension;
}

RfEquilibria rf_equilibria_find(const RfModel *model, const double *values, const double *start) {
  RfTotals *totals = rf_totals_find(model, values);
  g_autoptr(RfConfirmer) confirmer = rf_confirmer_new(model, values, totals);
  Search search = {model,
                   values,
                   {totals != NULL},
                   rf_model_losses(model, values),
                   confirmer,
                   {g_array_new(FALSE, FALSE, sizeof(RfEquilibrium)),
                    g_array_new(FALSE, FALSE, sizeof(RfContinuum)), totals}};
  rf_vector_copy(model->n_states, search.level.start, start);
  g_autoptr(GArray) orthants = rf_orthants_list(model, values, search.losses.of, MOST_ORTHANTS);
  g_autoptr(GArray) faces = g_array_new(FALSE, FALSE, sizeof(RfFace));
  g_autoptr(RfExpansion) expansion = rf_expansion_new(model, model->steady->rates, values);
  if (!orthants)
    list_faces(&search, faces);
  for (guint i = 0; orthants && i < orthants->len; i++) {
    RfOrthant orthant = g_array_index(orthants, RfOrthant, i);
    if (!search_terms(&search, expansion, orthant))
      add_face(faces, orthant.zero & optional_variables(model));
  }
  if (faces->len > 0)
    search_boxes(&search, faces);
  g_array_sort(search.found.continua, compare_continua);
  absorb_ends(&search);
  g_array_sort(search.found.points, compare_points);
  return search.found;
}

void rf_equilibria_clear(RfEquilibria *self) {
  g_clear_pointer(&self->points, g_array_unref);
  g_clear_pointer(&self->continua, g_array_unref);
  g_clear_pointer(&self->totals, g_free);
}
