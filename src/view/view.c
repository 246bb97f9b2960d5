#include "view/view.h"

#include "view/kinds/words.h"
#include "view/words/quantities.h"

#include <glib/gi18n.h>

gboolean rf_view_request(const RfView *view, const RfStudy *study, const RfDynamics *dynamics,
                         RfSurveyRequest *request) {
  return view->display->request && rf_view_applies(study->model, view, NULL) &&
         view->display->request(view, study, dynamics, request);
}

static void replace_text(char **markup, const char *text) {
  if (*text) {
    g_free(*markup);
    *markup = rf_markup_from_text(text);
  }
}

const char *rf_view_title(const RfView *view, const RfModel *model) {
  const char *own = view->display->name ? view->display->name(model) : NULL;
  return own ? own : rf_reword(model, rf_view_name(view));
}

static const char *caveat_on_noise(const RfView *view, const RfScene *scene) {
  if (!view->display->shows_runs)
    return view->offers & RF_OFFER_ENSEMBLE ? NULL : _("without noise");
  for (int i = 0; i < rf_dynamics_count(scene->dynamics); i++)
    if (!scene->dynamics->paths[i].check.converged)
      return _("sample path not converged");
  return NULL;
}

RfFigure *rf_view_figure(const RfView *view, const RfScene *scene) {
  const RfViewSettings *settings = rf_study_view(scene->study, view);
  RfFigure *figure = rf_figure_new();
  g_autoptr(GError) reason = NULL;
  if (!rf_view_applies(scene->study->model, view, &reason)) {
    figure->notice = g_markup_escape_text(reason->message, -1);
    return figure;
  }
  view->display->build(&(RfViewBuilder){view, scene, scene->study->model, settings, figure});
  gboolean handle = scene->interactive && rf_view_marker_is_handle(view);
  for (int strip = 0; strip < rf_figure_count_strips(figure); strip++) {
    GPtrArray *layers = rf_figure_strip(figure, strip)->layers;
    for (guint i = layers->len; i-- > 0;) {
      RfRole role = ((RfLayer *)layers->pdata[i])->role;
      if (!rf_view_shows(settings, role) && !(handle && role == RF_ROLE_MARKER))
        g_ptr_array_remove_index(layers, i);
    }
  }
  for (int k = 0; k < rf_figure_count_strips(figure); k++) {
    const GPtrArray *layers = rf_figure_strip(figure, k)->layers;
    for (guint i = 0; i < layers->len; i++)
      rf_reword_in_place(scene->study->model, &((RfLayer *)layers->pdata[i])->label);
  }
  rf_reword_in_place(scene->study->model, &figure->x_label);
  rf_reword_in_place(scene->study->model, &figure->notice);
  const char *caveat = scene->study->model->noise ? caveat_on_noise(view, scene) : NULL;
  if (caveat) {
    g_autofree char *own = figure->title;
    figure->title = g_strjoin(rf_list_separator(), caveat, own, NULL);
  }
  replace_text(&figure->z_label, settings->z.label);
  replace_text(&figure->title, settings->title);
  replace_text(&figure->x_label, settings->axes[0].label);
  replace_text(&figure->y_label, settings->axes[1].label);
  figure->hide_legend = settings->hide_legend;
  return figure;
}

char *rf_view_csv(const RfView *view, const RfStudy *study, const RfRun *run, RfSurvey **used) {
  g_autoptr(RfSurvey) survey = NULL;
  g_autoptr(RfDynamics) dynamics = NULL;
  RfSurveyRequest request;
  if (!view->display->backdrop && rf_view_request(view, study, NULL, &request)) {
    request.as_data = TRUE;
    survey = rf_survey_run(&request, run, NULL, NULL);
  } else {
    dynamics = rf_dynamics_new(study, run->cancellable);
  }
  if (!survey && !dynamics)
    return NULL;
  GString *csv = g_string_new(NULL);
  view->display->write_csv(csv, view, &(RfScene){study, dynamics, survey});
  if (used)
    *used = g_steal_pointer(&survey);
  return g_string_free(csv, FALSE);
}

void rf_readout_add(GString *markup, const char *symbol, double value) {
  if (!isnan(value))
    g_string_append_printf(markup, "%s%s = %s", markup->len ? "   " : "", symbol,
                           RF_NUMBER(value, RF_READOUT_DIGITS));
}

char *rf_view_readout(const RfView *view, const RfScene *scene, RfPoint at) {
  GString *markup = g_string_new(NULL);
  for (int axis = 0; axis < 2; axis++) {
    const RfQuantity *quantity = rf_axis_quantity(scene->study, view, axis);
    if (quantity)
      rf_readout_add(markup, RF_SYMBOL(quantity->name), axis ? at.y : at.x);
  }
  if (view->display->read)
    view->display->read(markup, view, scene, at);
  return g_string_free(markup, FALSE);
}

GArray *rf_view_locate(const RfView *view, const RfScene *scene, const RfFrames *frames,
                       double time) {
  GArray *spots = g_array_new(FALSE, FALSE, sizeof(RfSpot));
  if (!view->display->locate || time < rf_study_view(scene->study, view)->transient)
    return spots;
  for (int i = 0; i < scene->dynamics->study->n_starts; i++)
    if (time <= rf_dynamics_curve(scene->dynamics, i)->end)
      view->display->locate(spots, view, scene, frames, i, time);
  return spots;
}

void rf_spots_add(GArray *spots, const RfFrame *frame, RfPoint data, RfInk ink) {
  RfSpot spot = {rf_frame_to_canvas(frame, data), ink};
  if (rf_rect_contains(frame->area, spot.place))
    g_array_append_val(spots, spot);
}

gboolean rf_view_has_layer(const RfView *view, const RfStudy *study, RfRole role) {
  return rf_view_has_role(view, role) &&
         (!view->display->has_layer || view->display->has_layer(study, role));
}

const RfView *rf_view_leader(const RfViewList *views, const RfView *view) {
  for (int i = 0; i < views->count; i++) {
    const RfDisplay *other = views->all[i]->display;
    if (other->leads && g_str_equal(other->page, view->display->page))
      return views->all[i];
  }
  g_return_val_if_reached(views->opening);
}

gboolean rf_views_mark_r0(const RfStudy *study, int parameter) {
  for (int i = 0; i < study->view_list->count; i++)
    if (study->view_list->all[i]->display->marks_r0 && study->views[i].axes[0].index == parameter)
      return TRUE;
  return FALSE;
}
