/* Private to the chart: what it computes. */
#pragma once

#include "analysis/curves/curves.h"
#include "analysis/turing/borders.h"
#include "view/parts/regions.h"

typedef struct {
  RfSurvey base;
  RfPlane *plane;     /* of regions, or of outcomes if the request has that layer */
  RfSurvey *regions;  /* beside outcomes as data, where the model has regions */
  RfCurves *curves;   /* NULL if they are hidden, or still to come */
  GArray *meetings;   /* RfTuringHopf: with the curves, for a model with diffusion */
  RfBorders *borders; /* likewise, unless it shows outcomes */
} RfChartSurvey;

static inline const RfPlane *rf_chart_plane(const RfSurvey *survey) {
  return ((const RfChartSurvey *)survey)->plane;
}

static inline gboolean rf_chart_has_outcomes(const RfSurvey *survey) {
  return survey && survey->request.layers & RF_ROLE_BIT(OUTCOMES);
}

static inline const RfCurves *rf_chart_curves(const RfSurvey *survey) {
  return survey ? ((const RfChartSurvey *)survey)->curves : NULL;
}

static inline const GArray *rf_chart_meetings(const RfSurvey *survey) {
  return survey ? ((const RfChartSurvey *)survey)->meetings : NULL;
}

static inline const RfBorders *rf_chart_borders(const RfSurvey *survey) {
  return survey ? ((const RfChartSurvey *)survey)->borders : NULL;
}

extern const RfSurveyMethod rf_chart_method, rf_chart_method_with_curves;

void rf_chart_write_grid(GString *csv, const RfSurvey *survey);

/* NULL if it is cancelled. */
char *rf_chart_curves_csv(const RfView *view, const RfStudy *study, const RfRun *how);
