/* What a trajectory does in the long run. */
#pragma once

#include "analysis/analysis.h"
#include "solve/solve.h"

typedef enum {
  RF_FATE_UNSETTLED, /* still changing when the time or the steps ran out */
  RF_FATE_REST,
  RF_FATE_CYCLE,
  RF_FATE_IRREGULAR,
  RF_FATE_FAILED, /* the solver stopped */
} RfFateKind;

enum { RF_MOST_TURNS = 64 };

typedef struct {
  RfFateKind kind;
  int equilibrium; /* at rest, its index in the analysis */
  RfFace extinct;  /* the populations that die out, or were never there */
  double period;
  double low[RF_MAX_STATES], high[RF_MAX_STATES]; /* over the attractor, or the end of the run */
  double time;                                    /* how long it was followed */
  RfStop stop;
  int stop_state;
  /* The local maxima and minima of the `watched` variable, in which period doubling shows. */
  int n_peaks, n_troughs;
  double peaks[RF_MOST_TURNS], troughs[RF_MOST_TURNS];
} RfFate;

typedef struct {
  double until;     /* 0 to choose from the model */
  double tolerance; /* 0 for the default */
  gint64 budget;    /* 0 for the default */
  int watched;
  const GArray *known; /* RfFate, or NULL: cycles that a run may join without converging fully */
  GCancellable *cancellable;
} RfFateOptions;

RfFate rf_fate_follow(const RfModel *model, const double *values, const RfAnalysis *analysis,
                      const double *start, const RfFateOptions *options);

gboolean rf_fate_same_cycle(const RfFate *a, const RfFate *b, int n_states);

/* For JSON and CSV, not translated. */
const char *rf_fate_id(RfFateKind kind);
