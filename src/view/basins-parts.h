/* The parts of the basins of attraction, which the phase portrait also has as a backdrop. */
#pragma once

#include "analysis/survey/basins.h"
#include "view/parts/regions.h"

typedef struct {
  RfSurvey base;
  RfPlane *plane;
  RfAnalysis *analysis; /* whose equilibria the labels count */
  GArray *cycles;       /* RfFate, likewise */
  GArray *groups;       /* RfBasinGroup, likewise */
  GPtrArray *ends;      /* as data only: for each node, where it ends if it is in a group */
} RfBasinsSurvey;

static inline const RfBasinsSurvey *rf_basins_of(const RfSurvey *survey) {
  return (const RfBasinsSurvey *)survey;
}

/* basins-survey.c */
extern const RfSurveyMethod rf_basins_method;
gboolean rf_basins_apply(const RfModel *model, GError **error);
void rf_basins_write_csv(GString *csv, const RfSurvey *survey);

/* basins-line.c: with one variable, the plane has a single row. */
RfSurvey *rf_basins_line_run(RfSurveyJob *job, const RfRegionPlan *plan);
void rf_basins_line_build(RfViewBuilder *self);

/* basins-regions.c */
void rf_basins_add_regions(RfViewBuilder *self, gboolean backdrop);
void rf_basins_read(GString *markup, const RfView *view, const RfScene *scene, RfPoint at);
