/* The parts of the bifurcation diagram. */
#pragma once

#include "analysis/cycles/cycles.h"
#include "analysis/maps/orbit-diagram.h"
#include "analysis/survey/sweep.h"
#include "view/view.h"

typedef struct {
  RfSurvey base;
  RfDiagram *diagram;
  GArray *points;         /* RfSweepPoint */
  int n_regular;          /* how many of them lie on the even grid; the others refine it */
  RfCycles *cycles;       /* NULL if they are not wanted, or still to come */
  RfOrbitDiagram *orbits; /* of a map */
} RfSweepSurvey;

static inline const RfSweepSurvey *rf_sweep_of(const RfSurvey *survey) {
  return (const RfSweepSurvey *)survey;
}

/* sweep-survey.c */
extern const RfSurveyMethod rf_sweep_method;
/* Says so where a forcing has no period to sample by. */
void rf_sweep_add_forcing_notes(GPtrArray *notes, const RfSurvey *survey);
/* For a model whose cycles can be followed. NULL if it is cancelled. */
char *rf_sweep_cycles_csv(const RfView *view, const RfStudy *study, const RfRun *run);

/* sweep-data.c */
extern const RfViewCommand rf_sweep_command;
void rf_sweep_write_csv(GString *csv, const RfView *view, const RfScene *scene);
