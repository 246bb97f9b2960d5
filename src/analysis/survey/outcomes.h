/* The chart of outcomes: what the run from one start does in the long run, at each pair of values.
 */
#pragma once

#include "analysis/fate/fate.h"
#include "analysis/survey/plane.h"

typedef enum {
  RF_OUTCOME_REST,
  RF_OUTCOME_CYCLE,       /* with its number of peaks */
  RF_OUTCOME_SUBHARMONIC, /* locked to a forcing, with the number of its periods */
  RF_OUTCOME_QUASIPERIODIC,
  RF_OUTCOME_CHAOS,
  RF_OUTCOME_EXTINCTION, /* with the populations that die out, or 0 if there are too many to name */
  RF_OUTCOME_UNDECIDED,  /* with whether the run of a map ends in a deep trough */
  RF_OUTCOME_FAILED,     /* with whether the run of a map grows without bound */
  RF_OUTCOME_INVALID,    /* the values break one of the model's rules */
} RfOutcomeKind;

typedef struct {
  RfOutcomeKind kind;
  int detail;
} RfOutcome;

typedef struct {
  const RfModel *model;
  const double *values, *start;
  int parameters[2];
  double until, tolerance; /* of each run; 0 for automatic */
  int longest;             /* cycles with more peaks or periods are given one more than this */
} RfOutcomes;

/* It borrows `self`. Labels rise with the kind, and then with the detail. */
RfLabeller rf_outcomes_labeller(RfOutcomes *self);
RfOutcome rf_outcome_of_label(int label);

/* For CSV, not translated. */
const char *rf_outcome_id(RfOutcomeKind kind);
