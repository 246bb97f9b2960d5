/* What a study's values lead to at once: its trajectories, and the analysis of its equilibria. */
#pragma once

#include "analysis/fate/fate.h"
#include "analysis/principal.h"
#include "analysis/reproduction/reproduction.h"
#include "figure/markup.h"
#include "solve/noise/path.h"
#include "study/study.h"

/* Immutable and reference counted. */
typedef struct {
  RfStudy *study;
  RfTrajectory *trajectories[RF_MAX_STARTS];
  RfTrajectory *pinned[RF_MAX_PINS];
  RfSamplePath paths[RF_MAX_STARTS + RF_MAX_PINS]; /* with noise, which the above are without */
  RfAnalysis *analysis;
  RfAnalysis *pinned_analyses[RF_MAX_PINS]; /* without critical delays */
  RfReproduction *reproduction;
} RfDynamics;

/* Returns NULL if it is cancelled. */
RfDynamics *rf_dynamics_new(const RfStudy *study, GCancellable *cancellable);
RfDynamics *rf_dynamics_ref(const RfDynamics *self);
void rf_dynamics_unref(RfDynamics *self);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(RfDynamics, rf_dynamics_unref)

/* All its trajectories: those of the starts, then the pinned ones. */
static inline int rf_dynamics_count(const RfDynamics *self) {
  return self->study->n_starts + self->study->n_pins;
}

static inline RfTrajectory *rf_dynamics_smooth_curve(const RfDynamics *self, int index) {
  int n_starts = self->study->n_starts;
  return index < n_starts ? self->trajectories[index] : self->pinned[index - n_starts];
}

/* The sample path, for a model with noise. */
static inline RfTrajectory *rf_dynamics_curve(const RfDynamics *self, int index) {
  return self->paths[index].trajectory ? self->paths[index].trajectory
                                       : rf_dynamics_smooth_curve(self, index);
}

/* It borrows from the study. Runs count as above. */
RfNoisyProblem rf_noisy_problem_of(const RfStudy *study, int index);

/* Fails with the time and the cause if any trajectory ended early. */
gboolean rf_dynamics_check(const RfDynamics *self, GError **error);

/* The long run from one of the starts. */
RfFate rf_dynamics_fate(const RfDynamics *self, int start, GCancellable *cancellable);

/* The equilibrium that a study's `equilibrium` setting picks, or NULL if there is none. */
const RfRestPoint *rf_dynamics_focus(const RfDynamics *self, int setting);

/* "E₀", "E*" and so on, as markup. */
RfMarkup rf_equilibrium_name(const RfAnalysis *analysis, int index);
