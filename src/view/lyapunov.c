/* The largest Lyapunov exponent along a parameter. The window shows the same curve under the
 * bifurcation diagram. */
#include "view/export/data-lyapunov.h"
#include "view/parts/exponents.h"
#include "view/words/chaos.h"

#include <glib/gi18n.h>

static const GArray *points_of(const RfScene *scene) {
  return scene->survey ? rf_exponents_of(scene->survey)->points : NULL;
}

static void build(RfViewBuilder *self) {
  const GArray *points = points_of(self->scene);
  RfVary range = rf_view_set_range(self, 0);
  rf_view_set_scale(self, 1, rf_exponents_extent(points), TRUE);
  self->figure->y_label = g_strdup(_("exponent <i>λ</i><sub>1</sub>"));
  rf_view_add_exponents(self, points);
  double value = self->scene->study->values[range.index];
  g_autofree char *label = rf_quantity_equation(&self->model->parameters[range.index], value, 4);
  rf_view_add_upright(
      self, (RfLayer){.role = RF_ROLE_MARKER, .ink = RF_INK_GREEN, .weight = 0.8, .direct = TRUE},
      label, value);
  if (points)
    self->figure->notice =
        rf_chaos_why_no_curve(self->model, self->scene->study->values, range.index, points);
}

static gboolean make_request(const RfView *view, const RfStudy *study, const RfDynamics *dynamics,
                             RfSurveyRequest *request) {
  *request = rf_survey_request_over(&rf_exponents_method, study, view);
  request->axes[1].count = 1;
  return TRUE;
}

static void write_csv(GString *csv, const RfView *view, const RfScene *scene) {
  rf_data_exponents_csv(csv, scene->survey);
}

static void read_out(GString *markup, const RfView *view, const RfScene *scene, RfPoint at) {
  rf_exponents_read(markup, rf_axis_quantity(scene->study, view, 0), points_of(scene), at.x);
}

static gboolean applies(const RfModel *model, GError **error) {
  return rf_lyapunov_apply(model, NULL, error) &&
         (model->n_parameters > 0 ||
          rf_refuse(error, _("This model has too few parameters for the view “%s”."), "lyapunov"));
}

static RfVary suggest(const RfModel *model) {
  return model->sweep;
}

static gboolean check_counts(int across, int up, GError **error) {
  return across <= RF_MAX_SWEEP ||
         rf_refuse(error, _("A sweep may have at most %d points."), RF_MAX_SWEEP);
}

static const char *const terms[] = {rf_term_exponent, NULL};

static const RfDisplay display = {
    .page = N_("Bifurcations"),
    .on_request = TRUE,
    .request = make_request,
    .build = build,
    .write_csv = write_csv,
    .read = read_out,
    .gesture = RF_GESTURE_DRAG_MARKER,
    .log = RF_LOG_NEVER,
    .terms = terms,
};

const RfView rf_lyapunov_view = {
    .id = "lyapunov",
    .name = N_("Largest Lyapunov exponent"),
    .applies = applies,
    .axes = {{RF_AXIS_PARAMETER, .follows_scenario = TRUE, .suggestion = suggest}},
    .check_counts = check_counts,
    .roles = RF_ROLE_BIT(MARKER),
    .hidden = RF_ROLE_BIT(MARKER),
    .display = &display,
};
