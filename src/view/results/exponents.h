/* Lyapunov exponents along a parameter, as a survey. */
#pragma once

#include "analysis/lyapunov/curve.h"
#include "view/results/survey.h"

typedef struct {
  RfSurvey base;
  GArray *points; /* RfLyapunovPoint */
} RfExponentSurvey;

static inline const RfExponentSurvey *rf_exponents_of(const RfSurvey *survey) {
  return (const RfExponentSurvey *)survey;
}

/* The count of its request's second axis is that of the exponents, or 0 for the usual one. */
extern const RfSurveyMethod rf_exponents_method;

/* Gets each coarser array of RfLyapunovPoint on the way, and owns it. */
typedef void (*RfExponentPreview)(GArray *points, gpointer data);

/* RfSweepPoints that are not done. The count may be 0 for the usual one. */
GArray *rf_exponents_new_runs(RfVary vary);

/* The RfLyapunovPoints for a job's RfSweepPoints, coarse to fine, or NULL if it is cancelled. Runs
 * that are not done are found on the way. `until` is their length, or 0. It ends the job. */
GArray *rf_exponents_find(RfSurveyJob *job, GArray *runs, int count, double until,
                          RfExponentPreview preview, gpointer data);
