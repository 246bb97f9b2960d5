/* The time series: each variable against the time. */
#include "model/kinds/kind.h"
#include "study/framing.h"
#include "view/kinds/words.h"
#include "view/parts/csv.h"
#include "view/parts/curves.h"
#include "view/parts/runs.h"
#include "view/words/seasons.h"

#include <glib/gi18n.h>

enum { MOST_READ = 4 }; /* variables in the readout */

static void add_curves(RfViewBuilder *self, const RfTrajectory *trajectory, RfLayer look,
                       const char *suffix, gboolean labelled) {
  const RfModel *model = self->model;
  for (int i = 0; i < model->n_states; i++) {
    g_autofree char *name =
        suffix ? g_strdup(RF_SYMBOL(model->states[i].name)) : rf_quantity_label(&model->states[i]);
    g_autofree char *label = g_strconcat(name, suffix ? ": " : NULL, suffix, NULL);
    const int states[] = {RF_TIME, i};
    look.ink = i % RF_SERIES_INKS;
    /* With pins, the dashes tell those apart, and only the shade the species. */
    look.grey_dash = suffix ? RF_SOLID : i % RF_DASHES;
    if (i >= RF_SERIES_INKS && !suffix)
      look.dash = i / RF_SERIES_INKS % RF_DASHES;
    gboolean listed = labelled && model->n_states <= 2 * RF_SERIES_INKS;
    rf_curve_follow(self, rf_figure_add(self->figure, look, listed ? label : NULL), trajectory,
                    states);
  }
}

/* One variable alone on its axes, where the inks are free to tell the runs apart. */
static void add_variable(RfViewBuilder *self, int state) {
  const RfDynamics *dynamics = self->scene->dynamics;
  const int states[] = {RF_TIME, state};
  int count = rf_dynamics_count(dynamics);
  rf_runs_add_smooth(self, states);
  for (int i = 0; i < count; i++) {
    int run = rf_run_in_order(dynamics->study, i);
    RfLayer look =
        count > 1 ? rf_run_look(dynamics->study, run) : (RfLayer){.ink = state % RF_SERIES_INKS};
    g_autofree char *label = rf_curve_name(dynamics->study, run);
    rf_curve_follow(self, rf_figure_add(self->figure, look, label),
                    rf_dynamics_curve(dynamics, run), states);
    rf_curve_add_ends(self, rf_dynamics_curve(dynamics, run), states, look.ink);
  }
}

/* A vertical label of the user's own names the strips from the top, with semicolons between. */
static void add_strips(RfViewBuilder *self) {
  const RfFrames *held = self->scene->held_frames;
  g_auto(GStrv) labels = g_strsplit(self->settings->axes[1].label, ";", -1);
  for (int i = 0; i < self->model->n_states; i++) {
    RfViewBuilder own = *self;
    RfFigure *strip = own.figure = rf_figure_add_strip(self->figure);
    RfAxisSettings axis = rf_strip_axis(self->settings, self->model, i);
    RfScale scale = rf_extent_fit(rf_runs_extent(self->scene->dynamics, self->settings, &axis, i));
    if (held && held->count == self->model->n_states)
      scale = rf_scale_hold(scale, held->frames[i].limits.y);
    strip->limits = (RfLimits){self->figure->limits.x, rf_scale_apply(scale, &axis)};
    strip->fixed[1] = !isnan(axis.low) || !isnan(axis.high);
    strip->y_label = i < (int)g_strv_length(labels) && *g_strstrip(labels[i])
                         ? rf_markup_from_text(labels[i])
                         : rf_quantity_label(&self->model->states[i]);
    add_variable(&own, i);
  }
  self->figure->limits.y = rf_figure_strip(self->figure, 0)->limits.y;
}

static void add_together(RfViewBuilder *self) {
  const RfDynamics *dynamics = self->scene->dynamics;
  const RfStudy *study = dynamics->study;
  RfScale extent = rf_extent_new(&self->settings->axes[1]);
  gboolean populations = TRUE;
  for (int i = 0; i < self->model->n_states; i++) {
    populations &= rf_model_is_population(self->model, i);
    rf_runs_extend(&extent, dynamics, i, self->settings->transient);
  }
  RfVary window = self->model->axes[1];
  gboolean framed =
      self->model->n_states == 1 && window.index == 0 && !isnan(window.from) && !extent.log;
  rf_view_set_scale(self, 1,
                    self->settings->fit ? rf_extent_fit(extent)
                    : framed            ? (RfScale){window.from, window.to}
                                        : rf_extent_round(extent, populations),
                    TRUE);
  self->figure->y_label = self->model->n_states == 1
                              ? rf_quantity_label(&self->model->states[0])
                              : g_strdup(populations ? _("population") : _("value"));
  if (self->model->n_states == 1 && study->n_starts > 1) {
    add_variable(self, 0);
    return;
  }

  for (int i = 0; i < self->model->n_states; i++)
    rf_runs_add_smooth(self, (const int[]){RF_TIME, i});
  for (int i = 0; i < study->n_starts; i++)
    if (i != study->active_start)
      add_curves(self, rf_dynamics_curve(dynamics, i), (RfLayer){.weight = 0.6, .fade = 0.45}, NULL,
                 FALSE);
  for (int i = 0; i < study->n_pins; i++) {
    g_autofree char *difference = rf_curve_difference(study, i);
    add_curves(self, rf_dynamics_curve(dynamics, study->n_starts + i),
               (RfLayer){.dash = rf_curve_pin_dash(i), .weight = 0.85}, difference, TRUE);
  }
  g_autofree char *difference = rf_curve_difference(study, -1);
  add_curves(self, rf_dynamics_curve(dynamics, study->active_start), (RfLayer){0}, difference,
             TRUE);
  for (int k = 0; k < rf_dynamics_count(dynamics); k++)
    for (int i = 0; i < self->model->n_states; i++)
      rf_curve_add_ends(self, rf_dynamics_curve(dynamics, k), (const int[]){RF_TIME, i},
                        i % RF_SERIES_INKS);
}

static void build(RfViewBuilder *self) {
  double duration = self->scene->dynamics->study->duration, transient = self->settings->transient;
  /* A jump would hide on the axis. */
  double origin = rf_words_of(self->model)->jump ? -0.02 * duration : 0;
  rf_view_set_scale(self, 0,
                    (RfScale){transient > 0 && transient < duration ? transient : origin, duration},
                    FALSE);
  self->figure->x_label = g_strdup(rf_time_label(self->model));
  if (rf_view_is_stacked(self->scene->study, self->view))
    add_strips(self);
  else
    add_together(self);
  rf_runs_check_transient(self);
}

static void write_csv(GString *csv, const RfView *view, const RfScene *scene) {
  rf_csv_trajectories(csv, scene->dynamics);
}

static void read_out(GString *markup, const RfView *view, const RfScene *scene, RfPoint at) {
  const RfDynamics *dynamics = scene->dynamics;
  const RfTrajectory *trajectory = rf_dynamics_curve(dynamics, dynamics->study->active_start);
  double state[RF_MAX_STATES];
  at.x = trajectory->model->kind->iterates ? round(at.x) : at.x;
  rf_readout_add(markup, RF_SYMBOL("t"), at.x);
  if (!(at.x >= rf_study_view(scene->study, view)->transient && at.x <= trajectory->end))
    return;
  rf_trajectory_state(trajectory, at.x, state);
  /* Of many variables, those up to the strip under the pointer. */
  int first = MAX(0, scene->strip + 1 - MOST_READ);
  for (int i = first; i < MIN(trajectory->model->n_states, first + MOST_READ); i++)
    rf_readout_add(markup, RF_SYMBOL(trajectory->model->states[i].name), state[i]);
}

static void locate(GArray *spots, const RfView *view, const RfScene *scene, const RfFrames *frames,
                   int start, double time) {
  const RfDynamics *dynamics = scene->dynamics;
  double state[RF_MAX_STATES];
  /* Several runs of a variable on its own axes are told apart by their inks. */
  gboolean by_run = frames->count > 1
                        ? rf_dynamics_count(dynamics) > 1
                        : dynamics->study->model->n_states == 1 && dynamics->study->n_starts > 1;
  if (!by_run && start != dynamics->study->active_start)
    return;
  rf_trajectory_state(rf_dynamics_curve(dynamics, start), time, state);
  for (int i = 0; i < dynamics->study->model->n_states; i++)
    rf_spots_add(spots, &frames->frames[i < frames->count ? i : 0], (RfPoint){time, state[i]},
                 by_run ? rf_run_look(dynamics->study, start).ink : (RfInk)(i % RF_SERIES_INKS));
}

static const char *const terms[] = {
    N_("A time series shows each variable against the time."),
    N_("A logarithmic axis shows how low a rare population falls."),
    NULL,
};

static const RfDisplay display = {
    .page = N_("Dynamics"),
    .leads = RF_LEADS_PLOTS,
    .accompanies = TRUE,
    .shows_runs = TRUE,
    .build = build,
    .write_csv = write_csv,
    .read = read_out,
    .locate = locate,
    .ruler = TRUE,
    .log = RF_LOG_BUTTON,
    .terms = terms,
};

const RfView rf_series_view = {
    .id = "series",
    .name = N_("Time series"),
    .offers = RF_OFFER_TRANSIENT | RF_OFFER_FIT | RF_OFFER_STRIPS,
    .outlasts_edit = TRUE,
    .display = &display,
};
