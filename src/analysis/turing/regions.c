/* Each point of the chart is labelled as for the well-mixed model, and then by the outlook of its
 * interior equilibria. A Turing–Hopf point is bisected along a Hopf curve, between a point without
 * a stationary band and one with it; each middle is brought back onto the curve across it. */
#include "analysis/turing/regions.h"

#include "analysis/turing/crossings.h"
#include "analysis/turing/dispersion.h"
#include "model/values.h"
#include "solve/scalar.h"

enum { HALVINGS = 40, WIDENINGS = 12 };

/* The Hopf curve is sought from this far beside a chord, as a share of the chord's length. */
#define NEAREST 1e-3

/* Diffusion and delays move no equilibrium, so a worker keeps the last ones that it found. */
typedef struct {
  RfEquilibria equilibria;
  double key[2];
} Cache;

struct RfTuringChart {
  RfLabeller mixed;
  const RfModel *model;
  double values[RF_MAX_PARAMETERS], start[RF_MAX_STATES];
  int parameters[2];
  RfSite *sites; /* those being labelled */
  Cache caches[RF_MAX_THREADS];
};

RfTuringChart *rf_turing_chart_new(RfChart *mixed, const RfModel *model, const double *values,
                                   const double *start, const RfVary *axes) {
  RfTuringChart *self = g_new0(RfTuringChart, 1);
  self->mixed = rf_chart_labeller(mixed);
  self->model = model;
  rf_vector_copy(model->n_parameters, self->values, values);
  rf_vector_copy(model->n_states, self->start, start);
  for (int k = 0; k < 2; k++)
    self->parameters[k] = axes[k].index;
  return self;
}

void rf_turing_chart_free(RfTuringChart *self) {
  for (int i = 0; i < RF_MAX_THREADS; i++)
    rf_equilibria_clear(&self->caches[i].equilibria);
  g_free(self);
}

/* A saddle has an odd number of unstable roots, and no Hopf bifurcation led to it. */
static gboolean has_oscillated(const RfModel *model, const double *values,
                               const RfEquilibrium *equilibrium) {
  g_autoptr(RfLinearisation) mixed = rf_linearisation_new(model, values, equilibrium);
  return rf_stability_count(mixed) % 2 == 0;
}

static RfPatternRegion classify(const RfModel *model, const double *values, const GArray *points,
                                gboolean any_stable) {
  RfPatternRegion region = RF_PATTERN_NONE;
  for (guint i = 0; i < points->len; i++) {
    const RfEquilibrium *equilibrium = &g_array_index(points, RfEquilibrium, i);
    if (!equilibrium->interior)
      continue;
    g_autoptr(RfDispersion) dispersion = rf_dispersion_new_brief(model, values, equilibrium);
    if (dispersion->mixed == RF_STABLE && rf_outlook_is_pattern(dispersion->outlook))
      return dispersion->outlook == RF_SPACE_TURING ? RF_PATTERN_TURING : RF_PATTERN_WAVE;
    if (dispersion->mixed == RF_STABLE && dispersion->outlook == RF_SPACE_UNDECIDED)
      region = RF_PATTERN_UNDECIDED;
    if (!any_stable && dispersion->stationary_band && has_oscillated(model, values, equilibrium))
      return RF_PATTERN_TURING_HOPF;
  }
  return region;
}

static void label_site(int item, int worker, gpointer data) {
  RfTuringChart *self = data;
  RfSite *site = &self->sites[item];
  RfRegion mixed = rf_chart_read_label(site->label).region;
  if (mixed != RF_REGION_STABLE && mixed != RF_REGION_BISTABLE && mixed != RF_REGION_UNSTABLE)
    return;
  double values[RF_MAX_PARAMETERS], key[2] = {site->x, site->y};
  rf_vector_copy(self->model->n_parameters, values, self->values);
  for (int k = 0; k < 2; k++) {
    values[self->parameters[k]] = key[k];
    key[k] = self->model->in_rates[self->parameters[k]] ? key[k] : 0;
  }
  Cache *cache = &self->caches[worker];
  if (!cache->equilibria.points || cache->key[0] != key[0] || cache->key[1] != key[1]) {
    rf_equilibria_clear(&cache->equilibria);
    cache->equilibria = rf_equilibria_find(self->model, values, self->start);
    rf_vector_copy(2, cache->key, key);
  }
  site->label += RF_PATTERN_LABEL * (int)classify(self->model, values, cache->equilibria.points,
                                                  mixed != RF_REGION_UNSTABLE);
}

static gboolean label(RfSite *sites, int count, const RfRun *run, gpointer data) {
  RfTuringChart *self = data;
  self->sites = sites;
  return self->mixed.label(sites, count, &(RfRun){run->threads, run->cancellable},
                           self->mixed.data) &&
         rf_parallel_for(run, count, 32, label_site, data);
}

RfLabeller rf_turing_chart_labeller(RfTuringChart *self) {
  return (RfLabeller){label, NULL, self, .by_columns = self->model->in_rates[self->parameters[0]]};
}

typedef struct {
  const RfModel *model;
  const RfVary *axes;
  double values[RF_MAX_PARAMETERS];
  RfEquilibrium equilibrium;
  double middle[2], across[2];
  double omega;
} Walk;

static gboolean go_to(Walk *self, double offset) {
  for (int k = 0; k < 2; k++)
    self->values[self->axes[k].index] = self->middle[k] + offset * self->across[k];
  return rf_values_check(self->model, self->values, NULL) &&
         rf_equilibrium_move(&self->equilibrium, self->model, self->values);
}

static double hopf_growth(double offset, void *data) {
  Walk *self = data;
  if (!go_to(self, offset))
    return NAN;
  g_autoptr(RfLinearisation) mixed =
      rf_linearisation_new(self->model, self->values, &self->equilibrium);
  g_auto(RfStability) stability = rf_stability_new(mixed, 1);
  double complex root =
      stability.roots->len > 0 ? g_array_index(stability.roots, double complex, 0) : NAN;
  self->omega = cimag(root);
  return creal(root);
}

/* The k in the middle of the narrowest stationary band, which is infinite for one that has no end;
 * or NaN without any. */
static double stationary_k(const Walk *self) {
  g_autoptr(GPtrArray) groups = rf_wave_groups_new(self->model, self->values, &self->equilibrium);
  double k = NAN, narrowest = INFINITY, edges[RF_MAX_STATES];
  for (guint g = 0; groups && g < groups->len; g++) {
    int count = rf_wave_stationary(groups->pdata[g], edges);
    k = count > 0 && isnan(k) ? INFINITY : k;
    for (int i = 1; i < count; i++) {
      if (edges[i] / edges[i - 1] < narrowest) {
        narrowest = edges[i] / edges[i - 1];
        k = sqrt((edges[i - 1] + edges[i]) / 2);
      }
    }
  }
  return k;
}

static RfTuringHopf stand(const Walk *self) {
  RfTuringHopf here = {{self->values[self->axes[0].index], self->values[self->axes[1].index]},
                       .k = stationary_k(self),
                       .omega = self->omega};
  rf_vector_copy(self->model->n_states, here.state, self->equilibrium.state);
  return here;
}

/* The result lies on the side of the band. */
static RfTuringHopf bisect(Walk *self, RfTuringHopf with, RfTuringHopf without) {
  double aspect = (self->axes[0].to - self->axes[0].from) / (self->axes[1].to - self->axes[1].from);
  self->across[0] = (with.values[1] - without.values[1]) * aspect;
  self->across[1] = (without.values[0] - with.values[0]) / aspect;
  for (int i = 0; i < HALVINGS; i++) {
    for (int k = 0; k < 2; k++)
      self->middle[k] = (with.values[k] + without.values[k]) / 2;
    double offset = NAN;
    for (int w = 0; w < WIDENINGS && isnan(offset); w++)
      offset = rf_scalar_root(hopf_growth, self, -ldexp(NEAREST, w), ldexp(NEAREST, w));
    if (isnan(offset) || isnan(hopf_growth(offset, self)))
      break;
    RfTuringHopf middle = stand(self);
    *(isnan(middle.k) ? &without : &with) = middle;
  }
  return with;
}

static void walk_curve(Walk *self, const RfBifurcationCurve *curve, GArray *found) {
  RfTuringHopf last = {0};
  gboolean has_last = FALSE;
  self->equilibrium.face = curve->face;
  for (guint i = 0; i < curve->points->len; i++) {
    const RfCurvePoint *point = &g_array_index(curve->points, RfCurvePoint, i);
    if (!(point->omega > 0) || (!has_last && point->change != RF_CHANGE_STABILITY)) {
      has_last = FALSE;
      continue;
    }
    for (int k = 0; k < 2; k++)
      self->values[self->axes[k].index] = point->values[k];
    self->omega = point->omega;
    rf_equilibrium_place(&self->equilibrium, self->model,
                         &g_array_index(curve->states, double, i * self->model->n_states));
    RfTuringHopf here = stand(self);
    if (has_last && isnan(here.k) != isnan(last.k)) {
      RfTuringHopf meeting = isnan(here.k) ? bisect(self, last, here) : bisect(self, here, last);
      g_array_append_val(found, meeting);
    }
    last = here;
    has_last = point->change == RF_CHANGE_STABILITY;
  }
}

GArray *rf_turing_hopf_points(const RfModel *model, const double *values, const double *start,
                              const RfCurves *curves) {
  GArray *found = g_array_new(FALSE, FALSE, sizeof(RfTuringHopf));
  Walk self = {model, curves->axes};
  rf_vector_copy(model->n_parameters, self.values, values);
  rf_vector_copy(model->n_states, self.equilibrium.confinement.start, start);
  for (guint i = 0; i < curves->curves->len; i++) {
    const RfBifurcationCurve *curve = &g_array_index(curves->curves, RfBifurcationCurve, i);
    if (curve->kind != RF_EVENT_HOPF || curve->face != 0)
      continue;
    const RfCurvePoint *middle =
        &g_array_index(curve->points, RfCurvePoint, curve->points->len / 2);
    for (int k = 0; k < 2; k++)
      self.values[curves->axes[k].index] = middle->values[k];
    g_autoptr(RfTotals) totals = rf_totals_find(model, self.values);
    self.equilibrium.confinement.conserved = totals != NULL;
    walk_curve(&self, curve, found);
  }
  return found;
}

const char *rf_pattern_region_id(RfPatternRegion region) {
  static const char *const ids[] = {"none", "turing", "wave", "turing-hopf", "undecided"};
  return ids[region];
}
