#include "study/panels.h"

#include <glib/gi18n.h>

/* In units of the font size: in a row of narrower panels the ticks crowd each other. */
#define NARROWEST_IN_ROW 15
#define COLOUR_BAR 7 /* what that adds */

gboolean rf_panels_is_one_plot(const RfStudy *study) {
  return study->n_panels == 1 && !study->panels[0].own;
}

gboolean rf_panels_are_offered(const RfStudy *study) {
  return !rf_study_has_own_panels(study) &&
         (study->n_panels == 1 || rf_study_has_scenario_panels(study));
}

gboolean rf_panels_same_model(const RfStudy *a, const RfStudy *b) {
  return a->model == b->model || g_str_equal(a->model->text, b->model->text);
}

void rf_panels_fix(RfStudy *study) {
  for (int i = 0; i < study->n_panels; i++)
    if (!study->panels[i].own)
      study->panels[i].own = rf_study_for_panel(study);
}

RfStudy *rf_panels_edit(RfStudy *study, int index) {
  g_autoptr(RfStudy) shared = study->panels[index].own;
  if (!shared)
    return study;
  study->panels[index].own = rf_study_copy(shared);
  return study->panels[index].own;
}

gboolean rf_panels_insert(RfStudy *study, int position, RfPanel panel, GError **error) {
  if (study->n_panels == RF_MAX_PANELS) {
    g_clear_pointer(&panel.own, rf_study_free);
    return rf_refuse(error, _("A figure can have at most %d panels."), RF_MAX_PANELS);
  }
  for (int i = study->n_panels++; i > position; i--)
    study->panels[i] = study->panels[i - 1];
  study->panels[position] = panel;
  if (rf_study_has_own_panels(study))
    rf_panels_fix(study);
  return TRUE;
}

gboolean rf_panels_add_plot(RfStudy *study, const RfView *view, GError **error) {
  if (!rf_view_applies(study->model, view, error))
    return FALSE;
  if (rf_panels_are_offered(study))
    study->n_panels = 0;
  return rf_panels_insert(study, study->n_panels, (RfPanel){view, rf_study_for_panel(study)},
                          error);
}

gboolean rf_panels_add_beside(RfStudy *study, int index, const RfView *view, GError **error) {
  const RfStudy *source = rf_study_panel(study, index);
  gboolean follows = source == study;
  for (int i = 0; i < study->n_panels; i++)
    follows &= study->panels[i].view != view;
  return rf_view_applies(source->model, view, error) &&
         rf_panels_insert(study, index + 1,
                          (RfPanel){view, follows ? NULL : rf_study_for_panel(source)}, error);
}

void rf_panels_remove(RfStudy *study, int index) {
  g_clear_pointer(&study->panels[index].own, rf_study_free);
  study->n_panels--;
  for (int i = index; i < study->n_panels; i++)
    study->panels[i] = study->panels[i + 1];
  study->panels[study->n_panels] = (RfPanel){NULL};
  if (study->n_panels == 0)
    rf_study_reset_panels(study, rf_view_applies(study->model, study->front, NULL)
                                     ? study->front
                                     : study->view_list->opening);
}

void rf_panels_swap(RfStudy *study, int first, int second) {
  RfPanel panel = study->panels[first];
  study->panels[first] = study->panels[second];
  study->panels[second] = panel;
}

gboolean rf_panels_set_value(RfStudy *own, const char *name, double value, GError **error) {
  const RfModel *model = own->model;
  int state = rf_model_find_state(model, name), parameter = rf_model_find_parameter(model, name);
  if (g_str_equal(name, "t")) {
    own->duration = value;
    return TRUE;
  }
  if (state < 0 && parameter < 0)
    return rf_study_set(own, name, value, error);
  double *target = state >= 0 ? &own->starts[own->active_start][state] : &own->values[parameter];
  for (RfPin *pin = own->pins; pin < own->pins + own->n_pins; pin++) {
    double *pinned = state >= 0 ? &pin->start[state] : &pin->values[parameter];
    if (*pinned == *target && !(rf_same_numbers(pin->values, own->values, model->n_parameters) &&
                                rf_same_numbers(pin->start, rf_study_start(own), model->n_states)))
      *pinned = value;
  }
  *target = value;
  return TRUE;
}

gboolean rf_panels_repeat(RfStudy *study, int first, int count, const char *name,
                          const GArray *values, GError **error) {
  if (values->len == 0)
    return rf_refuse(error, _("Give at least one value."));
  gint64 total = study->n_panels + (gint64)count * (values->len - 1);
  if (total > RF_MAX_PANELS)
    return rf_refuse(error, _("That makes %.0f panels, but a figure can have at most %d."),
                     (double)total, RF_MAX_PANELS);
  gboolean makes_row =
      study->n_panels == 1 && study->export.columns == 0 && total > 1 &&
      study->export.width * RF_POINTS_PER_MM >=
          (NARROWEST_IN_ROW + (study->panels[0].view->offers & RF_OFFER_COLOUR ? COLOUR_BAR : 0)) *
              study->export.font_size * (double)total;
  rf_panels_fix(study);
  int made = count * (int)values->len;
  for (int i = count; i < made; i++) {
    RfPanel original = study->panels[first + i % count];
    rf_panels_insert(study, first + i, (RfPanel){original.view, rf_study_copy(original.own)}, NULL);
  }
  for (int i = 0; i < made; i++)
    if (!rf_panels_set_value(rf_panels_edit(study, first + i), name,
                             g_array_index(values, double, i / count), error))
      return FALSE;
  if (makes_row)
    study->export.columns = made;
  return TRUE;
}

RfStudy *rf_panels_recall(const RfStudy *study, int index) {
  const RfStudy *own = rf_study_panel(study, index);
  const RfView *view = study->panels[index].view;
  RfStudy *next = rf_study_copy(own);
  rf_study_take_panels(next, study);
  next->export = study->export;
  next->front = view;
  next->enlarged = FALSE;
  next->scenario = NULL;
  if (rf_panels_same_model(own, study)) {
    rf_model_unref(next->model);
    next->model = rf_model_ref(study->model);
    next->scenario = study->scenario;
    for (int i = 0; i < study->view_list->count; i++)
      if (study->view_list->all[i] != view)
        next->views[i] = study->views[i];
  }
  return next;
}
