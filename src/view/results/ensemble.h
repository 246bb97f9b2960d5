/* The ensemble of a model with noise, as a survey. */
#pragma once

#include "analysis/ensemble/ensemble.h"
#include "view/view.h"

enum { RF_USUAL_RUNS = 1000 };

typedef struct {
  RfSurvey survey;
  const RfEnsemble *ensemble; /* shared by the surveys of equal requests */
} RfEnsembleSurvey;

/* The count of its first axis is that of the samples in time; 0 is automatic. */
gboolean rf_ensemble_request(const RfView *view, const RfStudy *study, const RfDynamics *dynamics,
                             RfSurveyRequest *request);

/* NULL while it is computed. */
const RfEnsemble *rf_ensemble_of(const RfScene *scene);

/* Fails with the cause if it stops short of its end. */
gboolean rf_ensemble_check(const RfEnsemble *self, const RfModel *model, GError **error);

/* The row nearest to a time, or −1 outside them. */
int rf_ensemble_find_row(const RfEnsemble *self, double time);

/* The table of `refugia-cli ensemble`. */
void rf_ensemble_write_csv(GString *csv, const RfEnsemble *self, const RfModel *model);
