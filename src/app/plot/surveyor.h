/* Keeps the survey of one plot up to date with the study, on a worker. */
#pragma once

#include "app/runner.h"
#include "view/view.h"

typedef void (*RfSurveyorNews)(gpointer owner);

typedef struct {
  RfSurvey *survey; /* the latest, which may be partial or outdated; or NULL */
  double progress;  /* 1 when nothing is being computed */

  RfRunner *runner;
  RfSurveyRequest *requested; /* the latest, unless it was given up */
  RfSurveyorNews arrived, progressed;
  gpointer owner;
} RfSurveyor;

void rf_surveyor_init(RfSurveyor *self, RfSurveyorNews arrived, RfSurveyorNews progressed,
                      gpointer owner);
void rf_surveyor_clear(RfSurveyor *self);

/* Asks for the survey that the view needs, and drops one of another model or other axes. */
void rf_surveyor_update(RfSurveyor *self, const RfView *view, const RfStudy *study,
                        const RfDynamics *dynamics);

/* Takes a survey, as if it had computed it. */
void rf_surveyor_take(RfSurveyor *self, RfSurvey *survey);

/* Gives up what is being computed, until the next update. */
void rf_surveyor_interrupt(RfSurveyor *self);

gboolean rf_surveyor_is_outdated(const RfSurveyor *self);
