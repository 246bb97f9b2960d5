#include "view/parts/runs.h"

#include "view/parts/curves.h"

#include <glib/gi18n.h>

void rf_runs_extend(RfScale *extent, const RfDynamics *dynamics, int state, double from) {
  for (int i = 0; i < rf_dynamics_count(dynamics); i++)
    rf_curve_extend_from(extent, rf_dynamics_curve(dynamics, i), state, from);
  if (dynamics->study->model->noise)
    rf_curve_extend_from(extent, dynamics->trajectories[dynamics->study->active_start], state,
                         from);
}

void rf_runs_add_smooth(RfViewBuilder *self, const int *states) {
  const RfDynamics *dynamics = self->scene->dynamics;
  gboolean orbit = states[0] != RF_TIME;
  RfLayer look = {.role = orbit ? RF_ROLE_TRAJECTORIES : RF_ROLE_ALWAYS,
                  .ink = RF_INK_TEXT,
                  .dash = orbit || self->model->n_states == 1 ? RF_SOLID : states[1] % RF_DASHES,
                  .weight = orbit ? 1.3 : 0.9,
                  .fade = 0.65,
                  .arrows = orbit,
                  .orbit = orbit};
  if (!self->model->noise)
    return;
  g_autofree char *label =
      orbit || self->model->n_states == 1
          ? g_strdup(_("without noise"))
          : g_strdup_printf(_("%s without noise"), RF_SYMBOL(self->model->states[states[1]].name));
  rf_curve_follow(self,
                  rf_figure_add(self->figure, look,
                                orbit || self->model->n_states <= RF_DASHES ? label
                                : states[1] == 0                            ? _("without noise")
                                                                            : NULL),
                  dynamics->trajectories[dynamics->study->active_start], states);
}

RfScale rf_runs_extent(const RfDynamics *dynamics, const RfViewSettings *settings,
                       const RfAxisSettings *axis, int state) {
  RfScale extent = rf_extent_new(axis);
  rf_runs_extend(&extent, dynamics, state, settings->transient);
  return extent;
}

void rf_runs_check_transient(RfViewBuilder *self) {
  const RfDynamics *dynamics = self->scene->dynamics;
  double end = 0;
  for (int i = 0; i < rf_dynamics_count(dynamics); i++)
    end = MAX(end, rf_dynamics_curve(dynamics, i)->end);
  if (self->settings->transient > 0 && self->settings->transient >= end)
    self->figure->notice =
        g_strdup_printf(_("The run ends at <i>t</i> = %s, within the transient that is left out."),
                        RF_NUMBER(end, 4));
}

RfLayer *rf_run_add_start(RfViewBuilder *self, int run) {
  const RfStudy *study = self->scene->dynamics->study;
  gboolean pinned = run >= study->n_starts,
           handle = self->scene->interactive && !pinned && !self->figure->space.on;
  if (self->settings->transient > 0 && !handle)
    return NULL;
  RfLayer look = {RF_LAYER_MARKS, RF_ROLE_MARKER, rf_run_look(study, run).ink,
                  .mark = RF_MARK_SQUARE,
                  .weight = handle && run == study->active_start ? 1.15 : 0.75};
  return rf_figure_add(self->figure, look, run == 0 ? _("start") : NULL);
}

void rf_runs_add_orbits(RfViewBuilder *self, const int *states) {
  const RfDynamics *dynamics = self->scene->dynamics;
  rf_runs_add_smooth(self, states);
  for (int i = 0; i < rf_dynamics_count(dynamics); i++) {
    int run = rf_run_in_order(dynamics->study, i);
    const RfTrajectory *trajectory = rf_dynamics_curve(dynamics, run);
    g_autofree char *label = rf_curve_name(dynamics->study, run);
    label = label || !self->model->noise ? label : g_strdup(_("with noise"));
    RfLayer look = rf_run_look(dynamics->study, run);
    look.role = RF_ROLE_TRAJECTORIES;
    look.arrows = look.orbit = !self->model->noise;
    if (self->model->noise) /* thin, so that the run without it shows through */
      look.weight = 0.55;
    rf_curve_follow(self, rf_figure_add(self->figure, look, label), trajectory, states);
    rf_curve_add_ends(self, trajectory, states, look.ink);
  }
}

void rf_runs_add_marks(RfViewBuilder *self, const int *states) {
  const RfDynamics *dynamics = self->scene->dynamics;
  for (int i = 0; i < rf_dynamics_count(dynamics); i++) {
    int run = rf_run_in_order(dynamics->study, i);
    RfLayer *start = rf_run_add_start(self, run);
    if (start)
      rf_view_add_state(self, start, states, rf_dynamics_curve(dynamics, run)->start);
  }
  rf_view_add_compared_equilibria(self, states);
  rf_runs_check_transient(self);
}
