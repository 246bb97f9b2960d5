/* Private to src/analysis: whether a run has come to rest, without a list of the equilibria. */
#pragma once

#include "analysis/fate/epochs.h"
#include "analysis/fate/fate.h"
#include "analysis/fate/outlook.h"

typedef struct {
  RfOutlook *outlook;
  const RfEpochs *epochs;
  const RfAnalysis *analysis;
  double tolerance;
  int quiet;                /* for so many epochs in a row every variable was steady or fading */
  int falls[RF_MAX_STATES]; /* and for so many, each with the whole of any forcing, one fell */
} RfStandstill;

/* To be called once for each epoch. If the run rests, writes where, with exact zeros. */
gboolean rf_standstill_check(RfStandstill *self, const RfTrajectory *trajectory, double *state);

/* Whether the rates vanish at the state to within rounding, at all times from `from` on. */
gboolean rf_standstill_is_exact(RfOutlook *outlook, const double *state, double from);

/* Whether no jump brings the dying populations back, from the time `from` on, while the other
 * variables keep to the fate's ranges. */
gboolean rf_standstill_jumps_keep_out(const RfStandstill *self, const RfFate *fate, RfFace dying,
                                      double from);
