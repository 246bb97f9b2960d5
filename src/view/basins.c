/* The basins of attraction: where each start in the plane of two variables ends up. */
#include "view/basins-parts.h"
#include "view/parts/curves.h"
#include "view/words/terms.h"

#include <glib/gi18n.h>

static gboolean make_request(const RfView *view, const RfStudy *study, const RfDynamics *dynamics,
                             RfSurveyRequest *request) {
  *request = rf_survey_request_over(&rf_basins_method, study, view);
  return TRUE;
}

static void build(RfViewBuilder *self) {
  if (self->model->n_states == 1) {
    rf_basins_line_build(self);
    return;
  }
  const RfDynamics *dynamics = self->scene->dynamics;
  const int states[] = {rf_view_set_range(self, 0).index, rf_view_set_range(self, 1).index};
  if (self->scene->survey)
    rf_basins_add_regions(self, FALSE);
  RfLayer look = {.role = RF_ROLE_TRAJECTORIES,
                  .ink = RF_INK_TEXT,
                  .weight = 0.6,
                  .fade = 0.2,
                  .arrows = TRUE,
                  .orbit = TRUE};
  rf_curve_sample(rf_figure_add(self->figure, look, NULL),
                  dynamics->trajectories[dynamics->study->active_start], states,
                  self->figure->limits);
  rf_curve_add_links(self, dynamics->trajectories[dynamics->study->active_start], states, look);
  rf_view_add_equilibria(self, dynamics->analysis, states);
  rf_regions_add_marker(self, rf_study_start(self->scene->study), _("chosen start"));
}

static void write_csv(GString *csv, const RfView *view, const RfScene *scene) {
  rf_basins_write_csv(csv, scene->survey);
}

static const char *brief(const RfModel *model) {
  return _("A basin of attraction is the set of starts that share one fate.");
}

static const RfViewCommand command = {
    .summary = N_("Find where each start of a grid ends up"),
    .simulates = TRUE,
    .write_csv = rf_basins_write_csv,
};

static const char *const terms[] = {
    rf_term_saddle,
    N_("A start is undecided if its run had not settled when the computation ended."),
    NULL,
};

static const RfDisplay display = {
    .page = N_("Basins"),
    .leads = RF_LEADS_SURVEY,
    .request = make_request,
    .build = build,
    .write_csv = write_csv,
    .read = rf_basins_read,
    .command = &command,
    .gesture = RF_GESTURE_DRAG_MARKER,
    .brief = brief,
    .terms = terms,
};

const RfView rf_basins_view = {
    .id = "basins",
    .name = N_("Basins of attraction"),
    .applies = rf_basins_apply,
    .axes = {{RF_AXIS_STATE}, {RF_AXIS_STATE}},
    .check_counts = rf_regions_check_counts,
    .roles = RF_ROLE_BIT(TRAJECTORIES) | RF_ROLE_BIT(EQUILIBRIA) | RF_ROLE_BIT(MARKER),
    .display = &display,
};
