/* The phase portrait: runs, equilibria, nullclines and the field in the plane of two variables. */
#include "analysis/cycles/manifolds.h"
#include "analysis/equilibria/nullclines.h"
#include "model/kinds/kind.h"
#include "study/framing.h"
#include "view/basins-parts.h"
#include "view/kinds/words.h"
#include "view/parts/csv.h"
#include "view/parts/curves.h"
#include "view/parts/runs.h"
#include "view/phase-cobweb.h"
#include "view/phase-line.h"
#include "view/phase-parts.h"
#include "view/phase-space.h"
#include "view/results/present.h"
#include "view/words/terms.h"

#include <glib/gi18n.h>

enum { FIELD_COLUMNS = 14, FIELD_ROWS = 13 };

static RfScale automatic_scale(const RfViewSettings *settings, const RfScene *scene, int axis) {
  const RfDynamics *dynamics = scene->dynamics;
  const RfAxisSettings *chosen = &settings->axes[axis];
  const RfStudy *study = dynamics->study;
  const RfAnalysis *analysis = dynamics->analysis;
  RfVary window = study->model->axes[axis];
  if (!settings->fit && window.index == chosen->index && !isnan(window.from) && !chosen->log)
    return (RfScale){window.from, window.to};
  RfScale extent = rf_runs_extent(dynamics, settings, chosen, chosen->index);
  if (settings->fit)
    return rf_extent_fit(extent);
  /* Equilibria belong in the picture, unless they would squeeze the trajectories into a corner. */
  double size = MAX(fabs(extent.low), fabs(extent.high));
  for (int i = 0; i < analysis->n_points; i++) {
    const RfEquilibrium *equilibrium = &analysis->points[i].equilibrium;
    gboolean matters = equilibrium->interior || analysis->points[i].stability.verdict == RF_STABLE;
    if (fabs(equilibrium->state[chosen->index]) <= (matters ? 4 : 2) * size || size == 0)
      rf_extent_add(&extent, equilibrium->state[chosen->index]);
  }
  /* The basins would not cover wider limits. */
  if (!rf_view_shows(settings, RF_ROLE_BASINS) && rf_view_shows(settings, RF_ROLE_CYCLES))
    rf_phase_extend_to_cycles(&extent, scene, chosen->index);
  if (!extent.log && extent.high > 0)
    extent.high *= 1.03;
  return rf_extent_round(extent, rf_model_is_population(study->model, chosen->index));
}

/* The part of the axes where no population is negative, by state. */
typedef struct {
  RfScale scales[2];
} Window;

static void place_in_window(double across, double up, double *state, gconstpointer data) {
  const Window *window = data;
  state[0] = rf_scale_value(window->scales[0], across);
  state[1] = rf_scale_value(window->scales[1], up);
}

static gboolean find_window(const RfViewBuilder *self, const int *states, Window *window) {
  for (int axis = 0; axis < 2; axis++) {
    RfScale *scale = &window->scales[states[axis]];
    *scale = axis ? self->figure->limits.y : self->figure->limits.x;
    /* Just inside: on the axes themselves a response may be 0/0. */
    if (rf_model_is_population(self->model, states[axis]) && scale->low <= 0)
      scale->low = 1e-9 * scale->high;
    if (!rf_scale_is_usable(*scale))
      return FALSE;
  }
  return TRUE;
}

static void add_field(RfViewBuilder *self, RfBalance *balance, const int *states,
                      const Window *window) {
  const RfStudy *study = self->scene->dynamics->study;
  double delays[RF_MAX_DELAYS];
  gboolean delayed = FALSE;
  rf_program_run(self->model->delays, study->values, delays);
  for (int k = 0; k < self->model->n_delays; k++)
    delayed |= delays[k] > 0;
  const char *own = rf_words_of(self->model)->field;
  const char *label = own ? _(own) : delayed ? _("delay-free field") : _("direction field");
  RfLayer *layer = rf_figure_add(
      self->figure, (RfLayer){RF_LAYER_FIELD, RF_ROLE_FIELD, RF_INK_MUTED, .fade = 0.42}, label);
  for (int row = 0; row < FIELD_ROWS; row++) {
    for (int column = 0; column < FIELD_COLUMNS; column++) {
      double state[2], direction[2];
      place_in_window((column + 0.5) / FIELD_COLUMNS, (row + 0.5) / FIELD_ROWS, state, window);
      rf_field_direction(balance, state, direction);
      rf_layer_add(layer, state[states[0]], state[states[1]]);
      rf_layer_add(layer, direction[states[0]], direction[states[1]]);
    }
  }
}

/* Whether a pin differs in more than its delays and its start. */
static gboolean pins_move_nullclines(const RfStudy *study) {
  for (int pin = 0; pin < study->n_pins; pin++)
    for (int i = 0; i < study->model->n_parameters; i++)
      if (study->pins[pin].values[i] != study->values[i] && !study->model->in_delays[i])
        return TRUE;
  return FALSE;
}

static void add_nullcline(RfViewBuilder *self, GArray *curves, const int *states,
                          const Window *window, int variable) {
  const RfStudy *study = self->scene->dynamics->study;
  g_autofree char *name =
      g_strdup_printf(_("%s-nullcline"), RF_SYMBOL(self->model->states[variable].name));
  g_autofree char *owner = pins_move_nullclines(study) ? rf_curve_difference(study, -1) : NULL;
  g_autofree char *label = g_strconcat(name, owner ? ": " : NULL, owner, NULL);
  RfLayer look = {.role = RF_ROLE_NULLCLINES,
                  .ink = variable,
                  .dash = variable ? RF_DASH_DOTTED : RF_LONG_DASHED,
                  .weight = 0.8};
  RfLayer *layer = rf_figure_add(self->figure, look, label);

  RfScale other = window->scales[!variable];
  if (self->model->growth[variable] != RF_GROWTH_GENERAL) {
    RfVertex axis[] = {{0, other.low}, {0, other.high}, {other.low, 0}, {other.high, 0}};
    g_array_append_vals(curves, &axis[2 * variable], 2);
  }
  for (guint i = 0; i < curves->len; i++) {
    RfVertex vertex = g_array_index(curves, RfVertex, i);
    rf_layer_add(layer, states[0] ? vertex.row : vertex.column,
                 states[0] ? vertex.column : vertex.row);
  }
}

static void add_nullclines(RfViewBuilder *self, RfBalance *balance, const int *states,
                           const Window *window) {
  GArray *curves[2];
  rf_nullclines_trace(balance, place_in_window, window, curves);
  for (int variable = 0; variable < 2; variable++) {
    add_nullcline(self, curves[variable], states, window, variable);
    g_array_unref(curves[variable]);
  }
}

/* The scene as the basins see it. */
static RfScene backdrop_of(const RfScene *scene) {
  RfScene backdrop = *scene;
  backdrop.survey = scene->survey ? rf_phase_of(scene->survey)->basins : NULL;
  return backdrop;
}

static void build(RfViewBuilder *self) {
  if (self->model->n_states == 1) {
    (self->model->kind->iterates ? rf_cobweb_build : rf_phase_line_build)(self);
    return;
  }
  if (rf_view_third_state(self->scene->study, self->view) >= 0) {
    rf_phase_space_build(self);
    return;
  }
  const RfDynamics *dynamics = self->scene->dynamics;
  const int states[] = {self->settings->axes[0].index, self->settings->axes[1].index};
  for (int axis = 0; axis < 2; axis++)
    rf_view_set_scale(self, axis, automatic_scale(self->settings, self->scene, axis), TRUE);
  self->figure->x_label = rf_quantity_label(&self->model->states[states[0]]);
  self->figure->y_label = rf_quantity_label(&self->model->states[states[1]]);

  RfScene backdrop = backdrop_of(self->scene);
  if (backdrop.survey && rf_view_shows(self->settings, RF_ROLE_BASINS))
    rf_basins_add_regions(
        &(RfViewBuilder){self->view, &backdrop, self->model, self->settings, self->figure}, TRUE);
  Window window;
  if (self->model->n_states == 2 && !self->model->forced && !self->model->kind->iterates &&
      find_window(self, states, &window)) {
    g_autoptr(RfBalance) balance = rf_balance_new(self->model, dynamics->study->values);
    add_field(self, balance, states, &window);
    if (rf_view_shows(self->settings, RF_ROLE_NULLCLINES)) {
      add_nullclines(self, balance, states, &window);
      rf_phase_add_thresholds(self, states);
    }
  }
  rf_phase_add_manifolds(self, states);
  rf_runs_add_orbits(self, states);
  rf_phase_add_cycles(self, states);
  rf_runs_add_marks(self, states);
}

/* What fills in behind, within the limits that the portrait has when nothing holds them. */
static gboolean make_request(const RfView *view, const RfStudy *study, const RfDynamics *dynamics,
                             RfSurveyRequest *request) {
  const RfViewSettings *settings = rf_study_view(study, view);
  if (!dynamics)
    return FALSE;
  g_autoptr(RfStudy) framed = rf_study_copy(study);
  for (int axis = 0; axis < 2 && study->model->n_states > 1; axis++) {
    RfScale scale = rf_scale_apply(automatic_scale(settings, &(RfScene){study, dynamics}, axis),
                                   &settings->axes[axis]);
    rf_study_edit_view(framed, view)->axes[axis] =
        (RfAxisSettings){settings->axes[axis].index, scale.low, scale.high};
  }
  return rf_phase_request(view, framed, dynamics, request);
}

/* After the runs come the equilibria and the nullclines, as further curves without a time. */
static void write_csv(GString *csv, const RfView *view, const RfScene *scene) {
  rf_csv_trajectories(csv, scene->dynamics);
  const RfModel *model = scene->study->model;
  const RfAnalysis *analysis = scene->dynamics->analysis;
  const RfAxisSettings *axes = rf_study_view(scene->study, view)->axes;
  int width = model->n_states + (int)model->output_names->len;
  for (int i = 0; i < analysis->n_points; i++)
    rf_csv_row(csv, rf_csv_verdict(analysis->points[i].stability.verdict), i + 1, NAN,
               analysis->points[i].equilibrium.state, model->n_states, width);
  g_autoptr(RfFigure) figure = rf_view_figure(view, scene);
  for (guint i = 0, variable = 0; i < figure->layers->len; i++) {
    const RfLayer *layer = figure->layers->pdata[i];
    if (layer->role != RF_ROLE_NULLCLINES || model->n_states != 2)
      continue;
    /* The thresholds of jumps follow the two nullclines. */
    g_autofree char *name = variable < 2
                                ? g_strconcat("nullcline-", model->states[variable++].name, NULL)
                                : g_strdup("threshold");
    for (int k = 0, piece = 1; k < (int)layer->points->len; k++) {
      RfPoint point = rf_points_get(layer->points, k);
      double state[2] = {axes[0].index ? point.y : point.x, axes[0].index ? point.x : point.y};
      if (rf_point_is_gap(point))
        piece++;
      else
        rf_csv_row(csv, name, piece, NAN, state, 2, width);
    }
  }
}

static void read_out(GString *markup, const RfView *view, const RfScene *scene, RfPoint at) {
  if (!rf_axis_quantity(scene->study, view, 1))
    g_string_printf(markup, "(%s%s%s)", RF_NUMBER(at.x, RF_READOUT_DIGITS), rf_list_separator(),
                    RF_NUMBER(at.y, RF_READOUT_DIGITS));
  RfScene backdrop = backdrop_of(scene);
  rf_basins_read(markup, view, &backdrop, at);
}

static void locate(GArray *spots, const RfView *view, const RfScene *scene, const RfFrames *frames,
                   int start, double time) {
  const RfAxisSettings *axes = rf_study_view(scene->study, view)->axes;
  const RfTrajectory *run = rf_dynamics_curve(scene->dynamics, start);
  int third = rf_view_third_state(scene->study, view);
  double state[RF_MAX_STATES];
  rf_trajectory_state(run, time, state);
  if (run->model->n_states == 1) {
    rf_spots_add(spots, frames->frames,
                 run->model->kind->iterates
                     ? rf_cobweb_point(run, time)
                     : rf_phase_line_point(scene->dynamics->study, run, time),
                 RF_INK_PURPLE);
    return;
  }
  double at[] = {state[axes[0].index], state[axes[1].index], third >= 0 ? state[third] : 0};
  if (third < 0) {
    rf_spots_add(spots, frames->frames, (RfPoint){at[0], at[1]}, RF_INK_PURPLE);
    return;
  }
  RfSpot spot = {rf_projection_to_canvas(&frames->projection, at[0], at[1], at[2]), RF_INK_PURPLE};
  gboolean inside = TRUE;
  for (int k = 0; k < 3; k++)
    inside &= fabs(rf_scale_fraction(frames->projection.scales[k], at[k]) - 0.5) <= 0.5;
  g_array_append_vals(spots, &spot, inside);
}

/* With one variable, the graph of its rate counts as the nullcline. */
static gboolean model_has_layer(const RfModel *model, RfRole role) {
  if (model->kind->iterates && (role == RF_ROLE_NULLCLINES || role == RF_ROLE_FIELD))
    return FALSE;
  gboolean planar = model->n_states == 2 && !model->forced;
  switch (role) {
  case RF_ROLE_NULLCLINES:
    return planar || (model->n_states == 1 && (!model->forced || model->n_delays > 0));
  case RF_ROLE_FIELD: return planar;
  case RF_ROLE_EQUILIBRIA: return !model->forced;
  case RF_ROLE_BASINS: return model->n_states > 1;
  case RF_ROLE_CYCLES: return rf_present_applies(model);
  case RF_ROLE_MANIFOLDS: return planar && rf_present_applies(model);
  default: return TRUE;
  }
}

static gboolean has_layer(const RfStudy *study, RfRole role) {
  return model_has_layer(study->model, role);
}

static const char *own_name(const RfModel *model) {
  return rf_cobweb_has_graph(model) ? _("Cobweb") : NULL;
}

static const char *brief(const RfModel *model) {
  if (rf_cobweb_has_graph(model))
    return _("Each step to the curve and back is one generation.");
  if (model->kind->iterates && model->n_states == 2 && !model->forced)
    return _("Each point is a generation. A map is drawn without nullclines or a direction field.");
  return model_has_layer(model, RF_ROLE_FIELD)
             ? _("On its nullcline, a variable neither rises nor falls.")
             : "";
}

static const char term_field[] =
    N_("The direction field shows which way they change at each point.");

static const char term_manifolds[] =
    N_("Runs along the stable manifold of a saddle come to it, and those on either side part ways. "
       "Its unstable manifold shows where they go.");

static const char term_no_manifolds[] =
    N_("The manifolds of saddles are not drawn, since the jumps of this model can break them into "
       "pieces. The basins show where runs part ways.");

static const char *const terms[] = {
    N_("A trajectory is the path of the populations from one start."),
    term_field,
    rf_term_equilibrium,
    rf_term_saddle,
    term_manifolds,
    term_no_manifolds,
    rf_term_cycles,
    NULL,
};

static gboolean shows_term(const RfScene *scene, const char *term) {
  const RfAnalysis *analysis = scene->dynamics ? scene->dynamics->analysis : NULL;
  int count = analysis ? analysis->n_points : 0, saddles = 0;
  for (int i = 0; i < count; i++)
    saddles += analysis->points[i].stability.type == RF_TYPE_SADDLE;
  if (term == term_manifolds)
    return saddles > 0 && rf_manifolds_apply(scene->study->model, scene->study->values);
  if (term == term_no_manifolds)
    return saddles > 0 && scene->study->model->jumps && scene->study->model->n_states == 2;
  if (term == rf_term_cycles)
    return rf_present_applies(scene->study->model);
  return term == term_field       ? has_layer(scene->study, RF_ROLE_FIELD)
         : term == rf_term_saddle ? saddles > 0
                                  : term != rf_term_equilibrium || count > 0;
}

static const RfDisplay display = {
    .page = N_("Dynamics"),
    .accompanies = TRUE,
    .request = make_request,
    .backdrop = TRUE,
    .shows_runs = TRUE,
    .build = build,
    .write_csv = write_csv,
    .read = read_out,
    .locate = locate,
    .gesture = RF_GESTURE_STARTS,
    .name = own_name,
    .brief = brief,
    .terms = terms,
    .shows_term = shows_term,
    .has_layer = has_layer,
};

const RfView rf_phase_view = {
    .id = "phase",
    .name = N_("Phase portrait"),
    .axes = {{RF_AXIS_STATE}, {RF_AXIS_STATE}},
    .roles = RF_ROLE_BIT(TRAJECTORIES) | RF_ROLE_BIT(NULLCLINES) | RF_ROLE_BIT(FIELD) |
             RF_ROLE_BIT(EQUILIBRIA) | RF_ROLE_BIT(BASINS) | RF_ROLE_BIT(CYCLES) |
             RF_ROLE_BIT(MANIFOLDS) | RF_ROLE_BIT(MARKER),
    .hidden = RF_ROLE_BIT(BASINS),
    .offers = RF_OFFER_TRANSIENT | RF_OFFER_FIT | RF_OFFER_SPACE,
    .display = &display,
};
