#include "study/study.h"

#include "model/jumps.h"
#include "model/text/names.h"
#include "model/values.h"
#include "solve/solve.h"
#include "study/axes.h"
#include "study/fields.h"

#include <glib/gi18n.h>

#define USUAL_DISTURBANCE 0.01

RfStudy *rf_study_new(const RfViewList *views, const RfModel *model) {
  RfStudy *self = g_atomic_rc_box_new0(RfStudy);
  self->model = rf_model_ref(model);
  self->view_list = views;
  self->export = (RfExportSettings){
      .width = 120, .dpi = 300, .font = RF_DEFAULT_FONT, .font_size = 7, .line_width = 1};
  rf_study_load_scenario(self, NULL);
  return self;
}

static void hold_panels(const RfStudy *self) {
  for (int i = 0; i < self->n_panels; i++)
    if (self->panels[i].own)
      (void)g_atomic_rc_box_acquire(self->panels[i].own);
}

static void drop_panels(RfStudy *self) {
  for (int i = 0; i < self->n_panels; i++)
    g_clear_pointer(&self->panels[i].own, rf_study_free);
  self->n_panels = 0;
}

RfStudy *rf_study_copy(const RfStudy *self) {
  RfStudy *copy = g_atomic_rc_box_dup(sizeof *self, (RfStudy *)self);
  rf_model_ref(copy->model);
  hold_panels(copy);
  return copy;
}

static void clear(gpointer data) {
  RfStudy *self = data;
  drop_panels(self);
  rf_model_unref(self->model);
}

void rf_study_free(RfStudy *self) {
  g_atomic_rc_box_release_full(self, clear);
}

RfStudy *rf_study_for_panel(const RfStudy *self) {
  RfStudy *copy = rf_study_copy(self);
  drop_panels(copy);
  copy->scenario = NULL;
  copy->enlarged = FALSE;
  return copy;
}

void rf_study_reset_panels(RfStudy *self, const RfView *view) {
  drop_panels(self);
  self->panels[self->n_panels++] = (RfPanel){view};
}

void rf_study_take_panels(RfStudy *self, const RfStudy *other) {
  hold_panels(other);
  drop_panels(self);
  for (; self->n_panels < other->n_panels; self->n_panels++)
    self->panels[self->n_panels] = other->panels[self->n_panels];
}

static void apply_vary(RfStudy *self, const RfView *view, int axis, RfVary vary) {
  RfAxisSettings *settings = &rf_study_edit_view(self, view)->axes[axis];
  settings->index = vary.index;
  RfVary whole = rf_axis_range(self, view, axis);
  if (whole.from != vary.from || whole.to != vary.to) {
    settings->low = vary.from;
    settings->high = vary.to;
  }
}

static void apply_scenario(RfStudy *self, const RfScenario *scenario, const RfSettings *further) {
  int n = self->model->n_states;
  rf_settings_apply(scenario->settings, self->values);
  if (further)
    rf_settings_apply(further, self->values);
  self->n_starts = MAX(1, (int)scenario->starts->len / n);
  for (int i = 0; i < (int)scenario->starts->len; i++)
    self->starts[i / n][i % n] = g_array_index(scenario->starts, double, i);
  if (scenario->duration > 0)
    self->duration = scenario->duration;
  if (scenario->has_domain)
    self->domain = scenario->domain;
  if (scenario->compared) {
    rf_study_pin(self);
    rf_settings_apply(scenario->compared, self->pins[0].values);
  }
  for (int i = 0; i < self->view_list->count && scenario->sweep.index >= 0; i++)
    for (int axis = 0; axis < 2; axis++)
      if (self->view_list->all[i]->axes[axis].follows_scenario)
        apply_vary(self, self->view_list->all[i], axis, scenario->sweep);
  const RfView *view = rf_views_find(self->view_list, scenario->view, NULL);
  if (view && rf_view_applies(self->model, view, NULL)) {
    self->front = view;
    rf_view_take_options(view, rf_study_edit_view(self, view), scenario->view_options, NULL);
  }
}

/* Leaves it without panels. */
static void load_values(RfStudy *self, const RfScenario *scenario, const RfSettings *further) {
  drop_panels(self);
  RfModel *model = self->model;
  const RfViewList *views = self->view_list;
  *self = (RfStudy){.model = model,
                    .scenario = scenario,
                    .n_starts = 1,
                    .duration = model->duration.value,
                    .tolerance = RF_DEFAULT_TOLERANCE,
                    .seed = 1,
                    .domain = model->domain,
                    .disturbance = USUAL_DISTURBANCE,
                    .view_list = views,
                    .front = views->opening,
                    .export = self->export};
  for (int i = 0; i < model->n_parameters; i++)
    self->values[i] = model->parameters[i].value;
  for (int i = 0; i < model->n_states; i++)
    self->starts[0][i] = model->states[i].value;
  for (int i = 0; i < views->count; i++)
    self->views[i] = rf_view_default_settings(model, views->all[i]);
  if (scenario)
    apply_scenario(self, scenario, further);
}

/* Whether the line's panels cannot simply follow the study. */
static gboolean departs(const RfScenarioPanels *line) {
  gboolean has_options = FALSE;
  for (int k = 0; k < line->n_views; k++)
    has_options |= line->options[k] != NULL;
  return has_options || line->source || line->settings;
}

static void load_panels(RfStudy *self, const RfScenario *scenario) {
  const GArray *lines = scenario ? scenario->panels : NULL;
  gboolean differ = FALSE;
  for (guint i = 0; lines && i < lines->len; i++)
    differ |= departs(&g_array_index(lines, RfScenarioPanels, i));
  for (guint i = 0; lines && i < lines->len; i++) {
    const RfScenarioPanels *line = &g_array_index(lines, RfScenarioPanels, i);
    for (int k = 0; k < line->n_views; k++) {
      RfPanel panel = {rf_views_find(self->view_list, line->views[k], NULL)};
      if (!panel.view)
        continue;
      if (differ) {
        panel.own = rf_study_for_panel(self);
        load_values(panel.own,
                    line->source ? rf_model_find_scenario(self->model, line->source, NULL)
                                 : scenario,
                    line->settings);
        rf_view_take_options(panel.view, rf_study_edit_view(panel.own, panel.view),
                             line->options[k], NULL);
      }
      self->panels[self->n_panels++] = panel;
    }
  }
  if (self->n_panels == 0)
    rf_study_reset_panels(self, self->front);
}

gboolean rf_study_has_own_panels(const RfStudy *self) {
  for (int i = 0; i < self->n_panels; i++)
    if (self->panels[i].own)
      return TRUE;
  return FALSE;
}

gboolean rf_study_same_panels(const RfStudy *a, const RfStudy *b) {
  gboolean same = a->n_panels == b->n_panels;
  for (int i = 0; same && i < a->n_panels; i++) {
    const RfStudy *first = a->panels[i].own, *second = b->panels[i].own;
    same = a->panels[i].view == b->panels[i].view &&
           (first == second || (first && second && rf_study_same_dynamics(first, second)));
  }
  return same;
}

gboolean rf_study_has_scenario_panels(const RfStudy *self) {
  if (!self->scenario || self->scenario->panels->len == 0)
    return FALSE;
  g_autoptr(RfStudy) original = rf_study_for_panel(self);
  load_panels(original, self->scenario);
  return rf_study_same_panels(self, original);
}

void rf_study_load_scenario(RfStudy *self, const RfScenario *scenario) {
  g_autoptr(RfStudy) gathered = rf_study_has_own_panels(self) && !rf_study_has_scenario_panels(self)
                                    ? rf_study_copy(self)
                                    : NULL;
  load_values(self, scenario, NULL);
  load_panels(self, scenario);
  if (gathered && !rf_study_has_own_panels(self))
    rf_study_take_panels(self, gathered);
}

void rf_study_keep_presentation(RfStudy *self, const RfStudy *other) {
  self->front =
      rf_view_applies(self->model, other->front, NULL) ? other->front : self->view_list->opening;
  self->enlarged = other->enlarged;
  self->export = other->export;
  rf_study_reset_panels(self, self->front);
}

gboolean rf_study_set(RfStudy *self, const char *name, double value, GError **error) {
  int state = rf_model_find_state(self->model, name);
  int parameter = rf_model_find_parameter(self->model, name);
  if (state < 0 && parameter < 0) {
    g_autoptr(GPtrArray) known = rf_model_names(self->model, TRUE);
    return rf_names_refuse(error, name, known);
  }
  *(state >= 0 ? &self->starts[self->active_start][state] : &self->values[parameter]) = value;
  return TRUE;
}

static gboolean check_start(const RfModel *model, const double *start, GError **error) {
  for (int i = 0; i < model->n_states; i++)
    if (!rf_quantity_check(&model->states[i], start[i], error))
      return FALSE;
  return TRUE;
}

static gboolean check_view(const RfStudy *self, const RfView *view, GError **error) {
  const RfViewSettings *settings = rf_study_view(self, view);
  return rf_fields_check(rf_view_fields, settings, error) &&
         rf_view_check_axes(self, view, error) &&
         (!view->check_counts || !rf_view_applies(self->model, view, NULL) ||
          view->check_counts(settings->axes[0].count, settings->axes[1].count, error));
}

gboolean rf_study_blame_panel(int index, GError **error) {
  g_prefix_error(error, _("Panel (%c): "), 'a' + index);
  return FALSE;
}

static gboolean check_runs(const RfStudy *self, GError **error) {
  const RfModel *model = self->model;
  if (!rf_values_check(model, self->values, error) ||
      !rf_quantity_check(&model->duration, self->duration, error) ||
      !rf_domain_check(&self->domain, model->n_states, error) ||
      !rf_jumps_check_duration(model, self->values, self->duration, error) ||
      !rf_fields_check(rf_study_fields, self, error))
    return FALSE;
  if (self->active_start >= self->n_starts)
    return rf_refuse(error, _("There is no start %d: the starts are counted from 0."),
                     self->active_start);
  for (int i = 0; i < self->n_starts; i++)
    if (!check_start(model, self->starts[i], error))
      return FALSE;
  for (int i = 0; i < self->n_pins; i++)
    if (!rf_values_check(model, self->pins[i].values, error) ||
        !check_start(model, self->pins[i].start, error))
      return FALSE;
  return TRUE;
}

gboolean rf_study_check(const RfStudy *self, GError **error) {
  if (!check_runs(self, error) || !rf_fields_check(rf_export_fields, &self->export, error) ||
      (self->enlarged && !rf_view_applies(self->model, self->front, error)))
    return FALSE;
  for (int i = 0; i < self->view_list->count; i++)
    if (!check_view(self, self->view_list->all[i], error))
      return FALSE;
  for (int i = 0; i < self->n_panels; i++) {
    const RfStudy *own = self->panels[i].own;
    if (own && !(check_runs(own, error) && check_view(own, self->panels[i].view, error)))
      return rf_study_blame_panel(i, error);
  }
  return TRUE;
}

gboolean rf_study_add_start(RfStudy *self, const double *start, GError **error) {
  if (self->n_starts == RF_MAX_STARTS)
    return rf_refuse(error, _("There can be at most %d starts."), RF_MAX_STARTS);
  self->active_start = self->n_starts++;
  rf_vector_copy(self->model->n_states, self->starts[self->active_start], start);
  return TRUE;
}

void rf_study_remove_start(RfStudy *self, int index) {
  g_return_if_fail(self->n_starts > 1 && index < self->n_starts);
  self->n_starts--;
  for (int i = index; i < self->n_starts; i++)
    rf_vector_copy(self->model->n_states, self->starts[i], self->starts[i + 1]);
  if (self->active_start >= index && self->active_start > 0)
    self->active_start--;
}

void rf_study_pin(RfStudy *self) {
  for (int i = 1; self->n_pins == RF_MAX_PINS && i < RF_MAX_PINS; i++)
    self->pins[i - 1] = self->pins[i];
  self->n_pins = MIN(self->n_pins + 1, RF_MAX_PINS);
  RfPin *pin = &self->pins[self->n_pins - 1];
  rf_vector_copy(self->model->n_parameters, pin->values, self->values);
  rf_vector_copy(self->model->n_states, pin->start, rf_study_start(self));
}

gboolean rf_study_same_dynamics(const RfStudy *a, const RfStudy *b) {
  int n = a->model->n_states, n_parameters = a->model->n_parameters;
  gboolean same = a->model == b->model && a->duration == b->duration &&
                  a->tolerance == b->tolerance && a->n_starts == b->n_starts &&
                  a->active_start == b->active_start && a->n_pins == b->n_pins &&
                  rf_same_numbers(a->values, b->values, n_parameters);
  same = same && a->seed == b->seed && rf_domains_equal(&a->domain, &b->domain) &&
         a->disturbance == b->disturbance && a->pattern_tolerance == b->pattern_tolerance;
  same = same && a->runs == b->runs && a->extinct_below == b->extinct_below &&
         a->noise_tolerance == b->noise_tolerance;
  for (int i = 0; same && i < a->n_starts; i++)
    same = rf_same_numbers(a->starts[i], b->starts[i], n);
  for (int i = 0; same && i < a->n_pins; i++)
    same = rf_same_numbers(a->pins[i].values, b->pins[i].values, n_parameters) &&
           rf_same_numbers(a->pins[i].start, b->pins[i].start, n);
  return same;
}

gboolean rf_study_is_pristine(const RfStudy *self) {
  g_autoptr(RfStudy) original = rf_study_copy(self);
  load_values(original, self->scenario, NULL);
  return rf_study_same_dynamics(self, original);
}
