#include "study/views.h"

#include "model/text/names.h"
#include "study/fields.h"

#include <glib/gi18n.h>

const RfView *rf_views_find(const RfViewList *self, const char *id, GError **error) {
  g_autoptr(GPtrArray) known = g_ptr_array_new();
  for (int i = 0; i < self->count; i++)
    g_ptr_array_add(known, (char *)self->all[i]->id);
  int index = rf_names_find(id, known, error);
  return index >= 0 ? self->all[index] : NULL;
}

int rf_views_slot(const RfViewList *self, const RfView *view) {
  for (int i = 0; i < self->count; i++)
    if (self->all[i] == view)
      return i;
  g_return_val_if_reached(0);
}

gboolean rf_views_check_model(const RfViewList *self, const RfModel *model, GError **error) {
  for (guint i = 0; i < model->scenarios->len; i++) {
    const RfScenario *scenario = model->scenarios->pdata[i];
    g_autoptr(GError) unknown = NULL;
    const RfView *front = *scenario->view ? rf_views_find(self, scenario->view, &unknown) : NULL;
    if (front)
      rf_view_take_options(front, &(RfViewSettings){0}, scenario->view_options, &unknown);
    if (unknown)
      return rf_refuse_at(error, scenario->view_place, "%s", unknown->message);
    for (guint j = 0; j < scenario->panels->len; j++) {
      const RfScenarioPanels *panels = &g_array_index(scenario->panels, RfScenarioPanels, j);
      for (int k = 0; k < panels->n_views; k++) {
        const RfView *view = rf_views_find(self, panels->views[k], &unknown);
        if (!view || !rf_view_applies(model, view, &unknown) ||
            !rf_view_take_options(view, &(RfViewSettings){0}, panels->options[k], &unknown))
          return rf_refuse_at(error, panels->view_places[k], "%s", unknown->message);
      }
    }
  }
  return TRUE;
}

const char *rf_view_name(const RfView *view) {
  return _(view->name);
}

gboolean rf_view_applies(const RfModel *model, const RfView *view, GError **error) {
  return !view->applies || view->applies(model, error);
}
