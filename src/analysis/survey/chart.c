#include "analysis/survey/chart.h"

#include "analysis/analysis.h"
#include "model/generations.h"
#include "model/values.h"
#include "solve/linear.h"

enum { FIELD = 512 };

/* Delays do not move equilibria, so a worker keeps the last ones that it found. */
typedef struct {
  RfEquilibria equilibria;
  double key[2];
} Cache;

struct RfChart {
  const RfModel *model;
  double values[RF_MAX_PARAMETERS], start[RF_MAX_STATES];
  int parameters[2];
  gboolean moves[2];
  gboolean counts;
  RfSite *sites; /* those being labelled */
  Cache caches[RF_MAX_THREADS];
};

RfChart *rf_chart_new(const RfModel *model, const double *values, const double *start,
                      const RfVary *axes, gboolean counts) {
  RfChart *self = g_new0(RfChart, 1);
  self->model = model;
  self->counts = counts;
  rf_vector_copy(model->n_states, self->start, start);
  rf_vector_copy(model->n_parameters, self->values, values);
  for (int k = 0; k < 2; k++) {
    self->parameters[k] = axes[k].index;
    self->moves[k] = !rf_model_is_delay(model, axes[k].index);
  }
  return self;
}

void rf_chart_free(RfChart *self) {
  for (int i = 0; i < RF_MAX_THREADS; i++)
    rf_equilibria_clear(&self->caches[i].equilibria);
  g_free(self);
}

static RfChartPoint classify(const RfModel *model, const double *values, const Cache *cache) {
  RfChartPoint point = {0};
  int undecided = 0, stable_elsewhere = 0;
  /* The interior ones come last, and the others matter only if one of those is stable. */
  for (guint i = cache->equilibria.points->len; i-- > 0;) {
    const RfEquilibrium *equilibrium = &g_array_index(cache->equilibria.points, RfEquilibrium, i);
    if (!equilibrium->interior && (point.stable != 1 || stable_elsewhere > 0))
      break;
    g_autoptr(RfLinearisation) linearisation = rf_linearisation_new(model, values, equilibrium);
    RfVerdict verdict = rf_rest_verdict(linearisation);
    point.interior += equilibrium->interior;
    undecided += equilibrium->interior && verdict == RF_UNDECIDED;
    *(equilibrium->interior ? &point.stable : &stable_elsewhere) += verdict == RF_STABLE;
  }
  if (point.stable > 0)
    point.region = point.stable + stable_elsewhere > 1 ? RF_REGION_BISTABLE : RF_REGION_STABLE;
  else if (undecided > 0 || cache->equilibria.gaps != 0)
    point.region = RF_REGION_UNDECIDED;
  else
    point.region = point.interior > 0 ? RF_REGION_UNSTABLE : RF_REGION_NO_COEXISTENCE;
  return point;
}

/* Beside an unstable interior equilibrium, populations are still told by that one. */
static RfRegion judge_axes(const RfModel *model, const double *values, const Cache *cache,
                           RfRegion region) {
  const GArray *points = cache->equilibria.points;
  gboolean populations = TRUE, only_zero = points->len == 1, undecided = FALSE;
  for (int i = 0; i < model->n_states; i++) {
    populations &= rf_model_is_population(model, i);
    only_zero = only_zero && g_array_index(points, RfEquilibrium, 0).state[i] == 0;
  }
  gboolean none = region == RF_REGION_NO_COEXISTENCE && points->len > 0;
  if (none ? rf_model_is_community(model) && !only_zero
           : region != RF_REGION_UNSTABLE || populations)
    return region;
  for (guint i = 0; i < points->len && !g_array_index(points, RfEquilibrium, i).interior; i++) {
    g_autoptr(RfLinearisation) linearisation =
        rf_linearisation_new(model, values, &g_array_index(points, RfEquilibrium, i));
    RfVerdict verdict = rf_rest_verdict(linearisation);
    if (verdict == RF_STABLE)
      return none ? RF_REGION_STABLE_ON_AXES : RF_REGION_STABLE_ONLY_ON_AXES;
    undecided |= verdict == RF_UNDECIDED;
  }
  if (!none || (undecided && rf_model_is_community(model)))
    return region;
  return undecided ? RF_REGION_UNDECIDED_ON_AXES : RF_REGION_UNSTABLE_ON_AXES;
}

static int label_at(RfChart *self, double x, double y, int worker) {
  double values[RF_MAX_PARAMETERS], key[2] = {self->moves[0] ? x : 0, self->moves[1] ? y : 0};
  rf_vector_copy(self->model->n_parameters, values, self->values);
  values[self->parameters[0]] = x;
  values[self->parameters[1]] = y;
  /* In a picture, each whole lag stands for the values nearest to it. */
  for (int k = 0; k < 2 && !self->counts; k++)
    if (rf_model_counts_generations(self->model, self->parameters[k]))
      values[self->parameters[k]] = round(values[self->parameters[k]]);
  if (!rf_values_check(self->model, values, NULL))
    return RF_REGION_INVALID;
  Cache *cache = &self->caches[worker];
  if (!cache->equilibria.points || cache->key[0] != key[0] || cache->key[1] != key[1]) {
    rf_equilibria_clear(&cache->equilibria);
    cache->equilibria = rf_equilibria_find(self->model, values, self->start);
    rf_vector_copy(2, cache->key, key);
  }
  RfChartPoint point = classify(self->model, values, cache);
  point.shade = judge_axes(self->model, values, cache, point.region);
  return (int)point.shade + (self->counts ? FIELD * (point.interior + FIELD * point.stable) : 0);
}

static void label_site(int item, int worker, gpointer data) {
  RfChart *self = data;
  self->sites[item].label = label_at(self, self->sites[item].x, self->sites[item].y, worker);
}

static gboolean label(RfSite *sites, int count, const RfRun *run, gpointer data) {
  ((RfChart *)data)->sites = sites;
  return rf_parallel_for(run, count, 32, label_site, data);
}

RfLabeller rf_chart_labeller(RfChart *self) {
  return (RfLabeller){label, NULL, self, .by_columns = self->moves[0]};
}

RfChartPoint rf_chart_read_label(int label) {
  RfRegion shade = label % FIELD;
  RfRegion region = shade == RF_REGION_STABLE_ONLY_ON_AXES ? RF_REGION_UNSTABLE
                    : shade > RF_REGION_INVALID            ? RF_REGION_NO_COEXISTENCE
                                                           : shade;
  return (RfChartPoint){region, label / FIELD % FIELD, label / FIELD / FIELD, shade};
}

const char *rf_region_id(RfRegion region) {
  static const char *const ids[] = {"no-coexistence", "stable-coexistence", "unstable-coexistence",
                                    "bistable",       "undecided",          "invalid"};
  return ids[region];
}

const char *rf_region_axes_id(RfRegion shade) {
  static const char *const ids[] = {"stable", "unstable", "undecided", "stable"};
  return shade > RF_REGION_INVALID ? ids[shade - RF_REGION_STABLE_ON_AXES] : "";
}
