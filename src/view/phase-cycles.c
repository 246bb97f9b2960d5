/* Cycles and the manifolds of saddles in the phase portrait. */
#include "analysis/cycles/manifolds.h"
#include "view/parts/cycles.h"
#include "view/phase-parts.h"

#include <glib/gi18n.h>

enum { LEAST_ROWS = 400 };

/* A cycle belongs in the picture if it reaches at most so many times as far from 0 as the runs. */
#define IN_PICTURE 4.0

/* NULL if it is for other values, or for other conserved totals. */
static const RfPhaseSurvey *current(const RfScene *scene) {
  const RfStudy *study = scene->dynamics->study;
  const RfSurveyRequest *request = scene->survey ? &scene->survey->request : NULL;
  return request && request->model == study->model &&
                 rf_same_numbers(request->values, study->values, study->model->n_parameters) &&
                 (scene->dynamics->analysis->n_totals == 0 ||
                  rf_same_numbers(request->start, rf_study_start(study), study->model->n_states))
             ? rf_phase_of(scene->survey)
             : NULL;
}

static guint count_cycles(const RfScene *scene) {
  const RfPhaseSurvey *survey = current(scene);
  return survey && survey->cycles ? survey->cycles->cycles->len : 0;
}

static const RfCycle *cycle_at(const RfScene *scene, guint index) {
  return rf_phase_of(scene->survey)->cycles->cycles->pdata[index];
}

void rf_phase_extend_to_cycles(RfScale *extent, const RfScene *scene, int state) {
  double reach = IN_PICTURE * MAX(fabs(extent->low), fabs(extent->high));
  for (guint i = 0; i < count_cycles(scene); i++) {
    const RfCycle *cycle = cycle_at(scene, i);
    if (MAX(fabs(cycle->low[state]), fabs(cycle->high[state])) > reach)
      continue;
    rf_extent_add(extent, cycle->high[state]);
    if (!extent->log)
      rf_extent_add(extent, cycle->low[state]);
  }
}

/* Stable cycles come last, so that no dashes cover them. Many cycles, as within chaos, are drawn
 * finely, and several unstable ones go beneath the runs. */
static void add_layers(RfViewBuilder *self, RfLayer **layers) {
  static const RfVerdict order[] = {RF_UNDECIDED, RF_UNSTABLE, RF_STABLE};

  for (int i = 0; i < 3; i++)
    layers[order[i]] = rf_cycles_add_layer(self, order[i], RF_INK_PURPLE, RF_INK_PURPLE,
                                           count_cycles(self->scene) > 3 ? 1 : 1.4);
  GPtrArray *all = self->figure->layers;
  guint first = 0, own = 0, unstable = 0;
  for (guint i = 0; i < count_cycles(self->scene); i++)
    unstable += cycle_at(self->scene, i)->verdict == RF_UNSTABLE;
  while (first < all->len && ((const RfLayer *)all->pdata[first])->role != RF_ROLE_TRAJECTORIES)
    first++;
  if (unstable > 1 && first < all->len && g_ptr_array_find(all, layers[RF_UNSTABLE], &own)) {
    layers[RF_UNSTABLE]->fade = 0.3;
    g_ptr_array_insert(all, (int)first, g_ptr_array_steal_index(all, own));
  }
}

void rf_phase_add_cycles(RfViewBuilder *self, const int *states) {
  RfLayer *layers[3];
  if (count_cycles(self->scene) > 0)
    add_layers(self, layers);
  for (guint i = 0; i < count_cycles(self->scene); i++) {
    const RfCycle *cycle = cycle_at(self->scene, i);
    RfLayer *layer = layers[cycle->verdict];
    g_autoptr(GArray) profile = rf_cycle_profile(cycle, LEAST_ROWS);
    for (guint row = 0; row < profile->len; row += 1 + cycle->n_states)
      rf_view_add_state(self, layer, states, &g_array_index(profile, double, row + 1));
    rf_view_add_state(self, layer, (const int[]){0, 0, 0}, (const double[]){NAN});
  }
}

/* Of a single variable, whose profile has rows of two numbers. */
static double value_at(const GArray *profile, double time) {
  const RfPoint *rows = (gconstpointer)profile->data;
  guint before = 0, after = profile->len / 2 - 1;
  time -= rows[after].x * floor(time / rows[after].x);
  while (after - before > 1) {
    guint middle = (before + after) / 2;
    *(rows[middle].x <= time ? &before : &after) = middle;
  }
  double share = (time - rows[before].x) / (rows[after].x - rows[before].x);
  return (1 - share) * rows[before].y + share * rows[after].y;
}

void rf_phase_add_lagged_cycles(RfViewBuilder *self, double delay) {
  RfLayer *layers[3];
  if (count_cycles(self->scene) > 0)
    add_layers(self, layers);
  for (guint i = 0; i < count_cycles(self->scene); i++) {
    const RfCycle *cycle = cycle_at(self->scene, i);
    g_autoptr(GArray) profile = rf_cycle_profile(cycle, 4 * LEAST_ROWS);
    const double *rows = (gconstpointer)profile->data;
    for (guint row = 0; row < profile->len; row += 2)
      rf_layer_add(layers[cycle->verdict], value_at(profile, rows[row] - delay), rows[row + 1]);
    g_array_append_val(layers[cycle->verdict]->points, RF_GAP);
  }
}

/* One that runs along an axis would only thicken it. */
static gboolean is_on_axis(const RfManifold *manifold) {
  gboolean zero[2] = {TRUE, TRUE};
  for (guint i = 0; i < manifold->points->len; i++)
    zero[i % 2] &= g_array_index(manifold->points, double, i) == 0;
  return zero[0] || zero[1];
}

/* The unstable manifold of a saddle that the whole picture does not show would be just one more
 * run, from nowhere. */
static gboolean is_stray(const RfViewBuilder *self, const RfManifold *manifold, const int *states) {
  const double *saddle = (gconstpointer)manifold->points->data;
  RfLimits limits = self->figure->limits;
  gboolean shown = fabs(rf_scale_fraction(limits.x, saddle[states[0]]) - 0.5) <= 0.5 &&
                   fabs(rf_scale_fraction(limits.y, saddle[states[1]]) - 0.5) <= 0.5;
  return !manifold->stable && !shown && !rf_view_is_zoomed(self->settings);
}

void rf_phase_add_manifolds(RfViewBuilder *self, const int *states) {
  const RfPhaseSurvey *survey = current(self->scene);
  for (int stable = 0; stable < 2 && survey && survey->manifolds; stable++) {
    RfLayer look = {.role = RF_ROLE_MANIFOLDS,
                    .ink = stable ? RF_INK_GREEN : RF_INK_RED,
                    .grey_dash = stable ? RF_SOLID : RF_DOTTED,
                    .weight = 0.6,
                    .fade = 0.2,
                    .orbit = TRUE};
    RfLayer *layer =
        rf_figure_add(self->figure, look, stable ? _("stable manifold") : _("unstable manifold"));
    for (guint i = 0; i < survey->manifolds->len; i++) {
      const RfManifold *manifold = &g_array_index(survey->manifolds, RfManifold, i);
      if (manifold->stable != stable || is_on_axis(manifold) || is_stray(self, manifold, states))
        continue;
      for (guint k = 0; k < manifold->points->len; k += 2)
        rf_view_add_state(self, layer, states, &g_array_index(manifold->points, double, k));
      g_array_append_val(layer->points, RF_GAP);
    }
  }
}
