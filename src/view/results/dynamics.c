#include "view/results/dynamics.h"

/* Shared by all of a study's curves, which bounds both the wait and the memory. */
enum { BUDGET = 600000, LEAST_BUDGET = 100000 };

enum { STEPS_WITH_NOISE = 8 }; /* cost as much as one without */

RfNoisyProblem rf_noisy_problem_of(const RfStudy *study, int index) {
  const RfPin *pin = index >= study->n_starts ? &study->pins[index - study->n_starts] : NULL;
  return (RfNoisyProblem){study->model,
                          pin ? pin->values : study->values,
                          pin ? pin->start : study->starts[index],
                          study->duration,
                          study->seed,
                          study->noise_tolerance};
}

RfDynamics *rf_dynamics_new(const RfStudy *study, GCancellable *cancellable) {
  g_autoptr(RfDynamics) self = g_atomic_rc_box_new0(RfDynamics);
  self->study = rf_study_copy(study);
  int share = MAX(BUDGET / (study->n_starts + study->n_pins), LEAST_BUDGET);
  RfSolveOptions options = {.until = study->duration,
                            .tolerance = study->tolerance,
                            .budget = share / MAX(1, study->model->n_states / 4),
                            .cancellable = cancellable};
  for (int i = 0; i < study->n_starts; i++)
    self->trajectories[i] = rf_solve(study->model, study->values, study->starts[i], &options);
  for (int i = 0; i < study->n_pins; i++)
    self->pinned[i] = rf_solve(study->model, study->pins[i].values, study->pins[i].start, &options);
  for (int i = 0; study->model->noise && i < rf_dynamics_count(self); i++) {
    RfNoisyProblem problem = rf_noisy_problem_of(study, i);
    self->paths[i] =
        rf_sample_path(&problem, 0, STEPS_WITH_NOISE * (double)options.budget, cancellable);
  }
  for (int i = 0; i < study->n_pins; i++)
    self->pinned_analyses[i] = rf_analysis_new(study->model, study->pins[i].values,
                                               study->pins[i].start, RF_ANALYSE_TYPES, cancellable);
  self->analysis =
      rf_analysis_of_run(study->model, study->values, rf_study_start(study), cancellable);
  if (self->analysis)
    self->reproduction = rf_reproduction_new(study->model, study->values, self->analysis);
  return g_cancellable_is_cancelled(cancellable) ? NULL : g_steal_pointer(&self);
}

RfDynamics *rf_dynamics_ref(const RfDynamics *self) {
  return g_atomic_rc_box_acquire((RfDynamics *)self);
}

static void clear(RfDynamics *self) {
  for (int i = 0; i < rf_dynamics_count(self); i++) {
    rf_trajectory_unref(rf_dynamics_smooth_curve(self, i));
    g_clear_pointer(&self->paths[i].trajectory, rf_trajectory_unref);
  }
  g_clear_pointer(&self->reproduction, rf_reproduction_free);
  g_clear_pointer(&self->analysis, rf_analysis_unref);
  for (int i = 0; i < RF_MAX_PINS; i++)
    g_clear_pointer(&self->pinned_analyses[i], rf_analysis_unref);
  rf_study_free(self->study);
}

void rf_dynamics_unref(RfDynamics *self) {
  g_atomic_rc_box_release_full(self, (GDestroyNotify)clear);
}

gboolean rf_dynamics_check(const RfDynamics *self, GError **error) {
  for (int i = 0; i < rf_dynamics_count(self); i++)
    if (!rf_trajectory_check(rf_dynamics_curve(self, i), error))
      return FALSE;
  return TRUE;
}

RfFate rf_dynamics_fate(const RfDynamics *self, int start, GCancellable *cancellable) {
  const RfStudy *study = self->study;
  return rf_fate_follow(study->model, study->values, self->analysis, study->starts[start],
                        &(RfFateOptions){.cancellable = cancellable});
}

const RfRestPoint *rf_dynamics_focus(const RfDynamics *self, int setting) {
  if (setting >= 1 && setting <= self->analysis->n_points)
    return &self->analysis->points[setting - 1];
  return rf_analysis_principal(self->analysis);
}

RfMarkup rf_equilibrium_name(const RfAnalysis *analysis, int index) {
  int boundary = 0;
  while (boundary < analysis->n_points && !analysis->points[boundary].equilibrium.interior)
    boundary++;
  RfMarkup name = {"<i>E</i>*"};
  if (index < boundary)
    g_snprintf(name.text, sizeof name.text, "<i>E</i><sub>%d</sub>", index);
  else if (analysis->n_points > boundary + 1)
    g_snprintf(name.text, sizeof name.text, "<i>E</i><sub>%d</sub>*", index - boundary + 1);
  return name;
}
