/* The stability chart: which equilibria are stable, over the plane of two parameters. */
#include "analysis/survey/chart.h"
#include "model/kinds/kind.h"
#include "view/chart-curves.h"
#include "view/chart-outcomes.h"
#include "view/chart-survey.h"
#include "view/chart-turing.h"
#include "view/parts/regions.h"
#include "view/words/bifurcations.h"
#include "view/words/notes.h"
#include "view/words/terms.h"

#include <glib/gi18n.h>

static gboolean has_curves(const RfModel *model) {
  return !model->kind->refuses_curves && rf_has_equilibria(model, NULL);
}

static gboolean has_layer(const RfStudy *study, RfRole role) {
  const RfModel *model = study->model;
  if (role == RF_ROLE_OUTCOMES)
    return rf_has_equilibria(model, NULL);
  return has_curves(model) || (role != RF_ROLE_CURVES && role != RF_ROLE_FURTHER_CURVES);
}

static gboolean make_request(const RfView *view, const RfStudy *study, const RfDynamics *dynamics,
                             RfSurveyRequest *request) {
  const RfViewSettings *settings = rf_study_view(study, view);
  gboolean curves =
      rf_view_shows(settings, RF_ROLE_CURVES) || rf_view_shows(settings, RF_ROLE_FURTHER_CURVES);
  *request = rf_survey_request_over(
      curves && has_curves(study->model) ? &rf_chart_method_with_curves : &rf_chart_method, study,
      view);
  if (rf_chart_shows_outcomes(study->model, settings)) {
    request->layers = RF_ROLE_BIT(OUTCOMES);
    return TRUE;
  }
  /* A chart depends on the start only through the level of a conserved total. */
  for (int i = 0; dynamics && dynamics->analysis->n_totals == 0 && i < study->model->n_states; i++)
    request->start[i] = 0;
  return TRUE;
}

static const char *region_name(const RfModel *model, int region) {
  if (rf_chart_pattern_name(region))
    return rf_chart_pattern_name(region);
  const char *bounding[][2] = {{_("stable on the axes"), _("stable at 0")},
                               {_("unstable on the axes"), _("unstable at 0")},
                               {_("undecided on the axes"), _("undecided at 0")},
                               {_("stable only on the axes"), _("stable only at 0")}};
  if (region > RF_REGION_INVALID)
    return bounding[region - RF_REGION_STABLE_ON_AXES]
                   [model->n_states == 1 || rf_model_is_community(model)];
  const char *neutral[] = {model->n_states == 1 ? _("no positive equilibrium")
                                                : _("none off the axes"),
                           _("stable equilibrium"), _("unstable equilibrium")};
  const char *names[RF_REGIONS] = {
      _("no coexistence"), _("stable coexistence"), _("unstable coexistence"),
      _("bistable"),       _("undecided"),          _("invalid values")};
  return region < RF_REGION_BISTABLE && (model->jumps || !rf_model_is_community(model))
             ? neutral[region]
             : names[region];
}

static void build(RfViewBuilder *self) {
  /* The shades differ in lightness too, for greyscale. */
  static const RfLayer looks[RF_REGIONS] = {
      {.ink = RF_INK_MUTED, .fade = 0.9},   {.ink = RF_INK_BLUE, .fade = 0.68},
      {.ink = RF_INK_ORANGE, .fade = 0.72}, {.ink = RF_INK_GREEN, .fade = 0.66},
      {.ink = RF_INK_PURPLE, .fade = 0.3},  {.ink = RF_INK_PAPER},
      {.ink = RF_INK_BLUE, .fade = 0.82},   {.ink = RF_INK_ORANGE, .fade = 0.88},
      {.ink = RF_INK_PURPLE, .fade = 0.5},  {.ink = RF_INK_BLUE, .fade = 0.82}};
  rf_view_set_range(self, 0);
  rf_view_set_range(self, 1);
  if (rf_chart_has_outcomes(self->scene->survey)) {
    rf_chart_add_outcomes(self, rf_chart_plane(self->scene->survey));
    if (rf_chart_curves(self->scene->survey))
      rf_chart_add_curves(self, rf_chart_curves(self->scene->survey));
  } else if (self->scene->survey) {
    const RfPlane *plane = rf_chart_plane(self->scene->survey);
    g_autoptr(GArray) labels = rf_regions_labels(plane);
    for (guint i = 0; i < labels->len; i++) {
      int region = g_array_index(labels, int, i);
      if (rf_chart_pattern_name(region)) {
        rf_chart_add_pattern_region(self, plane, region);
        continue;
      }
      RfLayer look = {RF_LAYER_FILL, .ink = looks[region].ink, .fade = looks[region].fade,
                      .direct = TRUE};
      /* Turing patterns have that ink then. */
      if (region == RF_REGION_UNDECIDED && self->model->diffusion)
        look.ink = RF_INK_MUTED;
      rf_regions_outline(rf_figure_add(self->figure, look, region_name(self->model, region)), plane,
                         region, TRUE);
    }
    /* A line beneath the curves would fill their dashes. */
    const RfCurves *curves = rf_chart_curves(self->scene->survey);
    if (!curves || !rf_view_shows(self->settings, RF_ROLE_CURVES))
      rf_regions_add_boundaries(self, plane, labels, (RfLayer){.ink = RF_INK_TEXT, .weight = 0.75});
    if (curves)
      rf_chart_add_curves(self, curves);
    if (rf_chart_borders(self->scene->survey))
      rf_chart_add_turing_curves(self, rf_chart_borders(self->scene->survey),
                                 rf_chart_meetings(self->scene->survey));
  }
  rf_regions_add_marker(self, self->scene->study->values, _("present values"));
}

static void write_csv(GString *csv, const RfView *view, const RfScene *scene) {
  rf_chart_write_grid(csv, scene->survey);
}

static void list_landmarks(GArray *points, const RfView *view, const RfScene *scene) {
  if (rf_chart_curves(scene->survey))
    rf_chart_list_points(points, rf_study_view(scene->study, view), rf_chart_curves(scene->survey));
  const GArray *meetings = rf_chart_meetings(scene->survey);
  for (guint i = 0; meetings && i < meetings->len; i++) {
    const double *values = g_array_index(meetings, RfTuringHopf, i).values;
    g_array_append_val(points, ((RfPoint){values[0], values[1]}));
  }
}

static void read_out(GString *markup, const RfView *view, const RfScene *scene, RfPoint at) {
  int label = 0;
  const RfCurves *curves = rf_chart_curves(scene->survey);
  if (rf_chart_meetings(scene->survey) &&
      rf_chart_read_meeting(markup, rf_chart_meetings(scene->survey), at))
    return;
  if (curves && rf_chart_read_curves(markup, rf_study_view(scene->study, view), curves, at))
    return;
  if (rf_chart_has_outcomes(scene->survey))
    rf_chart_read_outcome(markup, &scene->survey->request, rf_chart_plane(scene->survey), at);
  else if (scene->survey && rf_regions_label_at(rf_chart_plane(scene->survey), at, &label))
    g_string_append_printf(markup, "   %s", region_name(scene->survey->request.model, label));
}

static gboolean applies(const RfModel *model, GError **error) {
  return model->n_parameters >= 2 ||
         rf_refuse(error, _("This model has too few parameters for the view “%s”."), "chart");
}

static RfVary suggest_across(const RfModel *model) {
  return model->chart[0];
}

static RfVary suggest_up(const RfModel *model) {
  return model->chart[1];
}

static const RfViewCommand command = {
    .summary = N_("Classify stability over two parameters"),
    .simulates = TRUE,
    .write_csv = rf_chart_write_grid,
};

static const char term_bistable[] =
    N_("Bistable means that there are two stable equilibria, and the start decides.");
static const char term_coexistence[] =
    N_("Coexistence is an equilibrium at which every species is present.");
static const char term_turing[] =
    N_("Across a Turing curve, diffusion begins to make stationary waves grow. It meets a Hopf "
       "curve at a Turing–Hopf point. The other curves are those of the well-mixed model.");
static const RfFurtherData further_data = {"curves", N_("Save _Curves as CSV…"),
                                           rf_chart_curves_csv, has_curves};

static const char term_outcomes[] =
    N_("Each shade holds the values at which the run from the present start ends in the same way. "
       "Another start may end otherwise.");

enum { FIRST_TERM_OF_CURVES = 6 };

static const char *const terms[] = {
    term_outcomes,
    term_turing,
    term_bistable,
    N_("Each shade holds the values at which the equilibria are of one kind."),
    rf_term_equilibrium,
    term_coexistence,
    N_("Across a Hopf curve a cycle is born: gently where it is supercritical, and with a jump "
       "where it is subcritical. The two parts meet at a generalised Hopf point, GH."),
    N_("Across a fold, two equilibria meet and vanish. Two folds meet at a cusp, CP, and a Hopf "
       "curve ends on a fold at a Bogdanov–Takens point, BT."),
    N_("A Hopf curve crosses another at a double Hopf point, HH, and meets a curve of another kind "
       "at a zero-Hopf point, ZH. A click on any such point goes exactly there."),
    NULL,
};

static gboolean shows_term(const RfScene *scene, const char *term) {
  if (term == term_outcomes || rf_chart_has_outcomes(scene->survey) ||
      !rf_has_equilibria(scene->study->model, NULL))
    return term == term_outcomes && rf_chart_has_outcomes(scene->survey);
  if (term == term_turing)
    return scene->study->model->diffusion != NULL;
  for (gsize i = FIRST_TERM_OF_CURVES; terms[i]; i++)
    if (term == terms[i])
      return has_curves(scene->study->model);
  if (term != term_bistable)
    return term != term_coexistence || rf_model_is_community(scene->study->model);
  const RfPlane *plane = scene->survey ? rf_chart_plane(scene->survey) : NULL;
  for (int i = 0; plane && i < rf_plane_size(plane); i++)
    if (rf_chart_read_label(plane->labels[i]).region == RF_REGION_BISTABLE)
      return TRUE;
  return FALSE;
}

static const char *own_name(const RfModel *model) {
  return rf_has_equilibria(model, NULL) ? NULL : _("Chart of outcomes");
}

static const RfDisplay display = {
    .page = N_("Chart"),
    .leads = RF_LEADS_SURVEY,
    .request = make_request,
    .build = build,
    .write_csv = write_csv,
    .further_data = &further_data,
    .read = read_out,
    .list_landmarks = list_landmarks,
    .command = &command,
    .gesture = RF_GESTURE_DRAG_MARKER,
    .name = own_name,
    .terms = terms,
    .shows_term = shows_term,
    .has_layer = has_layer,
};

const RfView rf_chart_view = {
    .id = "chart",
    .name = N_("Stability chart"),
    .applies = applies,
    .axes = {{RF_AXIS_PARAMETER, .suggestion = suggest_across},
             {RF_AXIS_PARAMETER, .suggestion = suggest_up}},
    .check_counts = rf_regions_check_counts,
    .roles = RF_ROLE_BIT(CURVES) | RF_ROLE_BIT(FURTHER_CURVES) | RF_ROLE_BIT(OUTCOMES) |
             RF_ROLE_BIT(MARKER),
    .hidden = RF_ROLE_BIT(FURTHER_CURVES) | RF_ROLE_BIT(OUTCOMES) | RF_ROLE_BIT(MARKER),
    .display = &display,
};
