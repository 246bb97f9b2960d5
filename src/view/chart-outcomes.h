/* Private to the stability chart: its layer of simulated outcomes. */
#pragma once

#include "view/parts/regions.h"

/* Whether they take the place of the regions of stability. They do where there are none. */
gboolean rf_chart_shows_outcomes(const RfModel *model, const RfViewSettings *settings);

/* The result is the snapshot of a plane of outcomes. NULL if it is cancelled. */
RfSurvey *rf_chart_run_outcomes(RfSurveyJob *job,
                                RfSurvey *(*snapshot)(const RfSurveyJob *job, const RfPlane *plane,
                                                      gconstpointer data));

void rf_chart_add_outcomes(RfViewBuilder *self, const RfPlane *plane);
void rf_chart_read_outcome(GString *markup, const RfSurveyRequest *request, const RfPlane *plane,
                           RfPoint at);
void rf_chart_add_outcome_notes(GPtrArray *notes, const RfPlane *plane);

/* The cells of a row of CSV, under RF_OUTCOME_COLUMNS. */
#define RF_OUTCOME_COLUMNS ",outcome,peaks,subharmonic,extinct"
void rf_chart_write_outcome(GString *csv, const RfModel *model, int label);
