/* A written R₀ is compared with the derived one at the present values and along each parameter: it
 * must be 1 where that is 1, and on the same side of 1 elsewhere. It may be meant for any group at
 * any equilibrium that lacks it, so it is wrong only if it fits none of them. */
#include "analysis/reproduction/reproduction.h"

#include "analysis/equilibria/threshold.h"
#include "model/values.h"

/* Relative differences: two formulas closer than the first are one, and a number closer to 1 than
 * the second is on the threshold. */
#define EQUAL 1e-9
#define ON_THRESHOLD 1e-6
/* The share by which all parameters are moved, to see whether two formulas agree only by chance. */
#define NUDGE 1e-3
enum { SIDE_SAMPLES = 8, STEPS_PER_MOVE = 4 };

static gboolean is_equal(double written, double derived) {
  return fabs(written - derived) <= EQUAL * fabs(derived);
}

static gboolean can_compare(const RfModel *model, const double *values) {
  return rf_values_check(model, values, NULL) && rf_r0_is_threshold(model, values);
}

static gboolean is_same_formula(const RfReproduction *self, RfInvasion invasion) {
  const RfModel *model = self->model;
  double values[RF_MAX_PARAMETERS];
  for (int i = 0; i < model->n_parameters; i++) {
    const RfQuantity *quantity = &model->parameters[i];
    double value = self->values[i], span = quantity->slider_high - quantity->slider_low;
    double step = NUDGE * (1 + sin(i) / 2) * (value != 0 ? value : span);
    values[i] = value;
    if (model->in_rates[i] || model->in_r0[i])
      values[i] += rf_range_contains(quantity->valid, value + step) ? step : -step;
  }
  return is_equal(self->r0, invasion.r0) && rf_invasion_move(&invasion, model, values) &&
         is_equal(rf_r0(model, values), invasion.r0);
}

static gboolean on_other_sides(double written, double derived) {
  return (written - 1) * (derived - 1) < 0 && fabs(written - 1) > ON_THRESHOLD &&
         fabs(derived - 1) > ON_THRESHOLD;
}

/* NaN where the resident state is lost, or becomes one of another kind. */
static double derived_at(const RfReproduction *self, RfInvasion invasion, int parameter,
                         double value) {
  double values[RF_MAX_PARAMETERS], from = self->values[parameter];
  rf_vector_copy(self->model->n_parameters, values, self->values);
  gboolean tenable = rf_invasion_is_tenable(&invasion, self->model, values);
  for (int left = STEPS_PER_MOVE - 1; left >= 0; left--) {
    values[parameter] = value + (from - value) * left / STEPS_PER_MOVE;
    if (!can_compare(self->model, values) || !rf_invasion_move(&invasion, self->model, values))
      return NAN;
  }
  return rf_invasion_is_tenable(&invasion, self->model, values) == tenable ? invasion.r0 : NAN;
}

static gboolean agrees_along(const RfReproduction *self, const RfInvasion *invasion,
                             int parameter) {
  const RfQuantity *quantity = &self->model->parameters[parameter];
  g_autoptr(GArray) thresholds = rf_r0_thresholds(self->model, self->values, parameter);
  for (guint i = 0; i < thresholds->len; i++) {
    double value = g_array_index(thresholds, double, i);
    if (fabs(derived_at(self, *invasion, parameter, value) - 1) > ON_THRESHOLD)
      return FALSE;
  }
  for (int i = 0; i < SIDE_SAMPLES; i++) {
    double value = quantity->slider_low +
                   (quantity->slider_high - quantity->slider_low) * (i + 0.5) / SIDE_SAMPLES;
    if (on_other_sides(rf_r0_at(self->model, self->values, parameter, value),
                       derived_at(self, *invasion, parameter, value)))
      return FALSE;
  }
  return TRUE;
}

static RfWritten compare(const RfReproduction *self, const RfInvasion *invasion) {
  if (invasion->obstacle || isnan(self->r0))
    return RF_WRITTEN_UNCHECKED;
  if (is_same_formula(self, *invasion))
    return RF_WRITTEN_EQUAL;
  if (on_other_sides(self->r0, invasion->r0))
    return RF_WRITTEN_WRONG;
  for (int i = 0; i < self->model->n_parameters; i++)
    if ((self->model->in_rates[i] || self->model->in_r0[i]) && !agrees_along(self, invasion, i))
      return RF_WRITTEN_WRONG;
  return is_equal(self->r0, invasion->r0) ? RF_WRITTEN_EQUAL : RF_WRITTEN_EQUIVALENT;
}

static gboolean adopt(RfReproduction *self, RfInvasion invasion) {
  RfWritten verdict = invasion.r0 > 0 ? compare(self, &invasion) : RF_WRITTEN_UNCHECKED;
  if (verdict != RF_WRITTEN_EQUAL && verdict != RF_WRITTEN_EQUIVALENT)
    return FALSE;
  self->written = verdict;
  self->derived = invasion;
  return TRUE;
}

static void check_written(RfReproduction *self) {
  const RfModel *model = self->model;
  self->written = RF_WRITTEN_UNCHECKED;
  if (!rf_r0_is_threshold(model, self->values))
    return;
  self->written = compare(self, &self->derived);
  if (self->written == RF_WRITTEN_EQUAL || self->written == RF_WRITTEN_EQUIVALENT)
    return;
  for (guint i = 0; i < self->groups->all->len; i++) {
    const RfNextGeneration *group = self->groups->all->pdata[i];
    if (group != self->groups->chosen &&
        adopt(self, rf_invasion_find(group, model, self->values, self->start, self->points)))
      return;
    for (guint j = 0; j < self->points->len; j++) {
      const RfEquilibrium *point = &g_array_index(self->points, RfEquilibrium, j);
      if ((point->face & group->members) == group->members &&
          adopt(self, rf_invasion_at(group, model, self->values, point)))
        return;
    }
  }
  /* It may be meant for another point among rest states that are not isolated. */
  if (self->derived.from_start)
    self->written = RF_WRITTEN_UNCHECKED;
}

RfReproduction *rf_reproduction_new(const RfModel *model, const double *values,
                                    const RfAnalysis *analysis) {
  RfReproduction *self = g_new0(RfReproduction, 1);
  self->model = rf_model_ref(model);
  rf_vector_copy(model->n_parameters, self->values, values);
  rf_vector_copy(model->n_states, self->start, analysis->start);
  self->points = g_array_new(FALSE, FALSE, sizeof(RfEquilibrium));
  for (int i = 0; i < analysis->n_points; i++)
    g_array_append_val(self->points, analysis->points[i].equilibrium);
  const RfGroups *groups = self->groups = rf_groups_of(model);
  self->derived = groups->obstacle
                      ? (RfInvasion){groups->chosen, groups->obstacle, NAN}
                      : rf_invasion_find(groups->chosen, model, values, self->start, self->points);
  self->partial = (analysis->gaps & (RF_GAP_UNCOVERED | RF_GAP_THRESHOLDS)) != 0;
  self->r0 = model->r0 ? rf_r0(model, values) : self->derived.r0;
  if (model->r0)
    check_written(self);
  return self;
}

void rf_reproduction_free(RfReproduction *self) {
  rf_model_unref(self->model);
  g_array_unref(self->points);
  g_free(self);
}

GArray *rf_reproduction_others(const RfReproduction *self) {
  const RfInvasion *derived = &self->derived;
  GArray *others = g_array_new(FALSE, FALSE, sizeof(RfInvasion));
  for (guint i = 0; i < self->groups->all->len; i++) {
    const RfNextGeneration *group = self->groups->all->pdata[i];
    if (group == derived->group)
      continue;
    gboolean rival = derived->located && (group->members & ~derived->group->members) == 0;
    RfInvasion other =
        rival ? rf_invasion_at(group, self->model, self->values, &derived->resident)
              : rf_invasion_find(group, self->model, self->values, self->start, self->points);
    other.unsettled |= rival && derived->unsettled;
    if (rival ? !other.obstacle : other.r0 > 0)
      g_array_append_val(others, other);
  }
  return others;
}
