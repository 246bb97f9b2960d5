/* What the Poincaré section and the map of peaks share. */
#pragma once

#include "analysis/fate/returns.h"
#include "analysis/lyapunov/lyapunov.h"
#include "view/parts/builder.h"

typedef struct {
  RfSurvey base;
  RfReturns returns;
  RfMotion motion; /* of an irregular run in a section; else undecided */
} RfReturnsSurvey;

/* The first takes the request's plane, and the second the variable on its first axis. */
extern const RfSurveyMethod rf_section_method, rf_peaks_method;

static inline const RfReturns *rf_returns_of(const RfSurvey *survey) {
  return &((const RfReturnsSurvey *)survey)->returns;
}

RfSurveyRequest rf_returns_request(const RfSurveyMethod *method, const RfStudy *study,
                                   const RfView *view);

/* Refuses a model whose runs cannot oscillate. */
gboolean rf_returns_apply(const RfModel *model, GError **error);

/* Draws the points, or says why there are none, and sets the limits. With `diagonal` the two axes
 * show one quantity, now and at the next return. */
void rf_returns_draw(RfViewBuilder *self, const GArray *points, gboolean diagonal);
