#include "study/framing.h"

#include "base/number.h"
#include "model/forcing.h"
#include "model/kinds/kind.h"
#include "model/text/names.h"

#include <glib/gi18n.h>

gboolean rf_view_offers(const RfModel *model, const RfView *view, RfOffer offer) {
  if (!(view->offers & offer))
    return FALSE;
  if (offer == RF_OFFER_STRIPS)
    return model->n_states >= 2 && model->n_states <= RF_MOST_STRIPS;
  if (offer == RF_OFFER_PERIOD)
    return !model->kind->iterates && (model->n_states > 1 || model->n_delays > 0 || model->forced);
  if (offer == RF_OFFER_EXTREMES)
    return model->forced && !isnan(rf_forcing_in_general(model).period);
  return offer != RF_OFFER_SPACE || model->n_states >= 3;
}

gboolean rf_view_is_stacked(const RfStudy *study, const RfView *view) {
  return rf_study_view(study, view)->stacked && rf_view_offers(study->model, view, RF_OFFER_STRIPS);
}

gboolean rf_view_shows_period(const RfStudy *study, const RfView *view) {
  return rf_study_view(study, view)->period && rf_view_offers(study->model, view, RF_OFFER_PERIOD);
}

int rf_view_third_state(const RfStudy *study, const RfView *view) {
  return rf_view_offers(study->model, view, RF_OFFER_SPACE)
             ? rf_model_find_state(study->model, rf_study_view(study, view)->z_name)
             : -1;
}

int rf_view_coloured_state(const RfStudy *study, const RfView *view) {
  return MAX(0, rf_model_find_state(study->model, rf_study_view(study, view)->z_name));
}

void rf_view_set_third_state(RfViewSettings *settings, const RfModel *model, int state) {
  g_strlcpy(settings->z_name, state < 0 ? "" : model->states[state].name, sizeof settings->z_name);
  settings->z = (RfAxisSettings){-1, NAN, NAN};
}

static int find_state(const RfModel *model, const char *name, GError **error) {
  g_autoptr(GPtrArray) known = g_ptr_array_new();
  for (int i = 0; i < model->n_states; i++)
    g_ptr_array_add(known, model->states[i].name);
  return rf_names_find(name, known, error);
}

/* `limits` gets one scale for each state, with NaN for those that are not named. */
static gboolean parse_strips(const char *text, const RfModel *model, RfScale *limits,
                             GError **error) {
  g_auto(GStrv) items = g_strsplit(text, ",", -1);
  for (int i = 0; i < model->n_states; i++)
    limits[i] = (RfScale){NAN, NAN};
  for (char **item = items; *item; item++) {
    g_auto(GStrv) parts = g_strsplit_set(*item, "=:", -1);
    if (g_strv_length(parts) != 3)
      return rf_refuse(error, _("Write the limits of stacked axes as NAME=LOW:HIGH, with commas "
                                "between them."));
    int state = find_state(model, g_strstrip(parts[0]), error);
    if (state < 0 || !rf_number_parse(g_strstrip(parts[1]), &limits[state].low, error) ||
        !rf_number_parse(g_strstrip(parts[2]), &limits[state].high, error))
      return FALSE;
  }
  return TRUE;
}

RfAxisSettings rf_strip_axis(const RfViewSettings *settings, const RfModel *model, int state) {
  RfAxisSettings axis = settings->axes[1];
  RfScale limits[RF_MAX_STATES];
  if (parse_strips(settings->strip_limits, model, limits, NULL) && !isnan(limits[state].low)) {
    axis.low = limits[state].low;
    axis.high = limits[state].high;
  }
  return axis;
}

void rf_strip_set_limits(RfViewSettings *settings, const RfModel *model, int state, double low,
                         double high) {
  RfScale limits[RF_MAX_STATES];
  g_autoptr(GString) text = g_string_new(NULL);
  parse_strips(settings->strip_limits, model, limits, NULL);
  limits[state] = (RfScale){low, high};
  for (int i = 0; i < model->n_states; i++)
    if (!isnan(limits[i].low + limits[i].high))
      g_string_append_printf(text, "%s%s=%s:%s", text->len ? "," : "", model->states[i].name,
                             rf_number_exact(limits[i].low).text,
                             rf_number_exact(limits[i].high).text);
  if (text->len < sizeof settings->strip_limits)
    g_strlcpy(settings->strip_limits, text->str, sizeof settings->strip_limits);
}

static gboolean parse_plane(const RfViewSettings *settings, const RfModel *model, RfVary *plane,
                            GError **error) {
  g_auto(GStrv) parts = g_strsplit(settings->plane, "=", 2);
  *plane = (RfVary){-1, NAN, .count = settings->falling ? -1 : 1};
  if (!parts[0])
    return TRUE;
  plane->index = find_state(model, g_strstrip(parts[0]), error);
  return plane->index >= 0 &&
         (!parts[1] || rf_number_parse(g_strstrip(parts[1]), &plane->from, error));
}

RfVary rf_view_plane(const RfStudy *study, const RfView *view) {
  RfVary plane;
  parse_plane(rf_study_view(study, view), study->model, &plane, NULL);
  return plane;
}

void rf_view_set_plane(RfStudy *study, const RfView *view, RfVary plane) {
  RfViewSettings *settings = rf_study_edit_view(study, view);
  gboolean level = plane.index >= 0 && !isnan(plane.from);
  g_snprintf(settings->plane, sizeof settings->plane, "%s%s%s",
             plane.index < 0 ? "" : study->model->states[plane.index].name, level ? "=" : "",
             level ? rf_number_exact(plane.from).text : "");
  settings->falling = plane.count < 0;
  for (int axis = 0; axis < 2; axis++) {
    RfAxisSettings *own = &settings->axes[axis];
    own->low = own->high = NAN;
    for (int i = 0; i < study->model->n_states && own->index == plane.index; i++)
      own->index = i == settings->axes[!axis].index ? own->index : i;
  }
}

gboolean rf_axis_check_limits(const RfAxisSettings *axis, GError **error) {
  RfScale scale = {axis->low, axis->high};
  if (axis->log && (scale.low <= 0 || scale.high <= 0))
    return rf_refuse(error, _("The limits of a logarithmic axis must be positive."));
  return isnan(scale.low + scale.high) || rf_scale_is_usable(scale) ||
         rf_refuse(error, _("An axis must run from a smaller to a clearly larger value."));
}

static gboolean check_strips(const RfViewSettings *settings, const RfModel *model, GError **error) {
  RfScale limits[RF_MAX_STATES];
  if (settings->stacked && model->n_states > RF_MOST_STRIPS)
    return rf_refuse(error, _("At most %d variables can have stacked axes."), RF_MOST_STRIPS);
  if (!parse_strips(settings->strip_limits, model, limits, error))
    return FALSE;
  for (int i = 0; i < model->n_states && *settings->strip_limits; i++) {
    RfAxisSettings axis = {i, limits[i].low, limits[i].high, settings->axes[1].log};
    if (!rf_axis_check_limits(&axis, error))
      return FALSE;
  }
  return TRUE;
}

static gboolean check_space(const RfViewSettings *settings, const RfModel *model, GError **error) {
  if (model->n_states < 3)
    return rf_refuse(error, _("A third axis needs a model with at least three variables."));
  int state = find_state(model, settings->z_name, error);
  if (state < 0)
    return FALSE;
  if (state == settings->axes[0].index || state == settings->axes[1].index)
    return rf_refuse(error, _("The three axes need different variables."));
  return rf_axis_check_limits(&settings->z, error);
}

gboolean rf_view_check_framing(const RfStudy *study, const RfView *view, GError **error) {
  const RfViewSettings *settings = rf_study_view(study, view);
  if (view->offers & RF_OFFER_COLOUR)
    return (!*settings->z_name || find_state(study->model, settings->z_name, error) >= 0) &&
           rf_axis_check_limits(&settings->z, error);
  if (view->offers & RF_OFFER_PLANE && !parse_plane(settings, study->model, &(RfVary){0}, error))
    return FALSE;
  return (!(view->offers & RF_OFFER_STRIPS) || check_strips(settings, study->model, error)) &&
         (!(view->offers & RF_OFFER_SPACE) || !*settings->z_name ||
          check_space(settings, study->model, error));
}
