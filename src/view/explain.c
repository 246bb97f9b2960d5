#include "view/explain.h"

#include "view/kinds/words.h"
#include "view/words/quantities.h"

#include <glib/gi18n.h>

enum { DIGITS = 3, MOST_PLACES = 6 };

const char *rf_explain_briefly(const RfView *view, const RfScene *scene) {
  const RfDisplay *display = view->display;
  if (display->brief) {
    const char *sentence = display->brief(scene->study->model);
    return !display->shows_term || display->shows_term(scene, sentence) ? sentence : "";
  }
  for (const char *const *term = display->terms; display->shows_term && *term; term++)
    if (display->shows_term(scene, *term))
      return rf_reword(scene->study->model, _(*term));
  return "";
}

char *rf_explain_terms(const RfView *view, const RfScene *scene) {
  const RfDisplay *display = view->display;
  GString *text = g_string_new(display->brief ? rf_explain_briefly(view, scene) : "");
  for (const char *const *term = display->terms; term && *term; term++)
    if (!display->shows_term || display->shows_term(scene, *term))
      g_string_append_printf(text, "%s%s", text->len ? "\n" : "",
                             rf_reword(scene->study->model, _(*term)));
  return g_string_free(text, FALSE);
}

static void describe_run(GString *markup, const RfDynamics *dynamics) {
  const RfStudy *study = dynamics->study;
  const RfTrajectory *run = rf_dynamics_curve(dynamics, study->active_start);
  double end[RF_MAX_STATES];
  rf_trajectory_state(run, run->end, end);
  g_autofree char *from = rf_state_markup(rf_study_start(study), study->model->n_states, DIGITS);
  g_autofree char *to = rf_state_markup(end, study->model->n_states, DIGITS);
  g_string_append_printf(g_string_append_c(markup, ' '),
                         _("The run from %s is at %s when <i>t</i> = %s."), from, to,
                         RF_NUMBER(run->end, DIGITS));
}

/* Its label, and where its marks are if there are few. */
static char *describe_layer(const RfLayer *layer) {
  GString *text = g_string_new(NULL);
  g_string_printf(text, " %s", layer->label);
  for (guint i = 0;
       layer->kind == RF_LAYER_MARKS && layer->points->len <= MOST_PLACES && i < layer->points->len;
       i++) {
    RfPoint point = rf_points_get(layer->points, i);
    double state[] = {point.x, point.y,
                      layer->heights ? g_array_index(layer->heights, double, i) : 0};
    g_autofree char *place = rf_state_markup(state, layer->heights ? 3 : 2, DIGITS);
    g_string_append_printf(text, " %s", place);
  }
  return g_string_free(g_string_append_c(text, '.'), FALSE);
}

char *rf_explain_figure(const RfView *view, const RfScene *scene, const RfFigure *figure) {
  if (figure->notice)
    return rf_markup_strip(figure->notice);
  const RfFigure *top = rf_figure_strip(figure, 0);
  RfScale x = figure->limits.x, y = top->limits.y, z = figure->space.z;
  g_autoptr(GString) markup = g_string_new(NULL);
  if (figure->space.on)
    g_string_printf(markup,
                    _("On the floor: %s, from %s to %s, and %s, from %s to %s. Up: %s, from %s to "
                      "%s. Seen from an azimuth of %s° and an elevation of %s°."),
                    figure->x_label, RF_NUMBER(x.low, DIGITS), RF_NUMBER(x.high, DIGITS),
                    figure->y_label, RF_NUMBER(y.low, DIGITS), RF_NUMBER(y.high, DIGITS),
                    figure->z_label, RF_NUMBER(z.low, DIGITS), RF_NUMBER(z.high, DIGITS),
                    RF_NUMBER(figure->space.azimuth, DIGITS),
                    RF_NUMBER(figure->space.elevation, DIGITS));
  else
    g_string_printf(markup, _("Across: %s, from %s to %s. Up: %s, from %s to %s."), figure->x_label,
                    RF_NUMBER(x.low, DIGITS), RF_NUMBER(x.high, DIGITS), top->y_label,
                    RF_NUMBER(y.low, DIGITS), RF_NUMBER(y.high, DIGITS));
  for (int i = 1; i < rf_figure_count_strips(figure); i++) {
    const RfFigure *strip = rf_figure_strip(figure, i);
    g_string_append_printf(g_string_append_c(markup, ' '), _("Below: %s, from %s to %s."),
                           strip->y_label, RF_NUMBER(strip->limits.y.low, DIGITS),
                           RF_NUMBER(strip->limits.y.high, DIGITS));
  }
  if (top->image)
    g_string_append_printf(g_string_append_c(markup, ' '), _("In colour: %s, from %s to %s."),
                           top->image->label, RF_NUMBER(top->image->scale.low, DIGITS),
                           RF_NUMBER(top->image->scale.high, DIGITS));
  if (top->image && figure->title)
    g_string_append_printf(markup, " %s.", figure->title);
  if (view->display->shows_runs)
    describe_run(markup, scene->dynamics);
  for (guint i = 0; i < top->layers->len; i++) {
    const RfLayer *layer = top->layers->pdata[i];
    g_autofree char *item = layer->label && layer->points->len > 0 ? describe_layer(layer) : NULL;
    if (item && !strstr(markup->str, item))
      g_string_append(markup, item);
  }
  return rf_markup_strip(markup->str);
}
