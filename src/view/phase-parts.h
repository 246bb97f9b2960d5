/* What fills in behind the phase portrait: basins, cycles, and the manifolds of saddles. */
#pragma once

#include "analysis/cycles/present.h"
#include "view/view.h"

/* Each member is NULL if it is not wanted, or still to come. */
typedef struct {
  RfSurvey base;
  RfSurvey *basins;
  RfPresentCycles *cycles;
  GArray *manifolds; /* RfManifold */
} RfPhaseSurvey;

static inline const RfPhaseSurvey *rf_phase_of(const RfSurvey *survey) {
  return (const RfPhaseSurvey *)survey;
}

/* phase-survey.c. The study's portrait has the limits within which to compute. */
gboolean rf_phase_request(const RfView *view, const RfStudy *framed, const RfDynamics *dynamics,
                          RfSurveyRequest *request);

/* phase-cycles.c. Each takes only what was computed for the values of the scene's runs. */

/* Widens the extent of a variable to the cycles that are not far beyond it. */
void rf_phase_extend_to_cycles(RfScale *extent, const RfScene *scene, int state);
/* `states` are those on the two or three axes. */
void rf_phase_add_cycles(RfViewBuilder *self, const int *states);
/* For one variable, against its own value `delay` earlier. */
void rf_phase_add_lagged_cycles(RfViewBuilder *self, double delay);
void rf_phase_add_manifolds(RfViewBuilder *self, const int *states);

/* phase-thresholds.c. For a model of two variables that does not use the time. */
void rf_phase_add_thresholds(RfViewBuilder *self, const int *states);
