/* The map from each peak of a variable to its next. */
#include "view/parts/csv.h"
#include "view/parts/returns.h"

#include <glib/gi18n.h>

static gboolean make_request(const RfView *view, const RfStudy *study, const RfDynamics *dynamics,
                             RfSurveyRequest *request) {
  *request = rf_returns_request(&rf_peaks_method, study, view);
  return TRUE;
}

static void build(RfViewBuilder *self) {
  int state = self->settings->axes[0].index;
  g_autofree char *label = rf_quantity_label(&self->model->states[state]);
  /* Translators: the labels of two axes; %s is a variable. */
  self->figure->x_label = g_strdup_printf(_("%s at a peak"), label);
  self->figure->y_label = g_strdup_printf(_("%s at the next peak"), label);
  const RfReturns *returns = self->scene->survey ? rf_returns_of(self->scene->survey) : NULL;
  g_autoptr(GArray) points = rf_points_new();
  for (int i = 1; returns && i < rf_returns_count(returns); i++) {
    RfPoint point = {rf_returns_row(returns, i - 1)[1 + state],
                     rf_returns_row(returns, i)[1 + state]};
    g_array_append_val(points, point);
  }
  rf_returns_draw(self, points, TRUE);
}

static void write_csv(GString *csv, const RfView *view, const RfScene *scene) {
  const RfReturns *returns = rf_returns_of(scene->survey);
  int state = returns->section.state;
  const char *name = scene->study->model->states[state].name;
  g_string_append_printf(csv, "t,%s,t_next,%s_next\n", name, name);
  for (int i = 1; i < rf_returns_count(returns); i++) {
    for (int k = i - 1; k <= i; k++) {
      rf_csv_number(csv, rf_returns_row(returns, k)[0]);
      rf_csv_number(csv, rf_returns_row(returns, k)[1 + state]);
    }
    g_string_append_c(csv, '\n');
  }
}

static void read_out(GString *markup, const RfView *view, const RfScene *scene, RfPoint at) {
  rf_readout_add(markup, _("next peak"), at.y);
}

/* The top of a food chain is its slowest part, and has the plainest peaks. */
static int last_state(const RfModel *model) {
  return model->n_states - 1;
}

static int no_choice(const RfModel *model) {
  return -1;
}

static const char *brief(const RfModel *model) {
  return _("Each peak against the one before it. If the points lie on a curve, one peak foretells "
           "the next.");
}

static const char *const terms[] = {
    N_("A cycle has one point for each of its peaks. On the dashed line a peak equals the one "
       "before."),
    NULL,
};

static const RfDisplay display = {
    .page = N_("Dynamics"),
    .on_request = TRUE,
    .beside_runs = TRUE,
    .request = make_request,
    .build = build,
    .write_csv = write_csv,
    .read = read_out,
    .brief = brief,
    .terms = terms,
};

const RfView rf_peaks_view = {
    .id = "peaks",
    .name = N_("Map of peaks"),
    .applies = rf_returns_apply,
    .axes = {{RF_AXIS_STATE, .only_shown = TRUE, .first_choice = last_state},
             {.first_choice = no_choice}},
    .display = &display,
};
