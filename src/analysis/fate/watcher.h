/* Private to src/analysis/fate: watches one run until its fate is known. */
#pragma once

#include "analysis/fate/fate.h"
#include "analysis/fate/standstill.h"
#include "analysis/fate/trap.h"

typedef struct {
  const RfModel *model;
  const RfAnalysis *analysis;
  const RfFateOptions *options;
  double tolerance;
  RfOutlook outlook;
  RfEpochs epochs;
  RfStandstill standstill;
  GArray *traps;
  const RfTrap *inside;
  double inside_since;
  gint64 next_look;
  gpointer test;       /* the examiner's, while it goes along */
  gint64 tested_steps; /* for which it has */
  RfFate fate;
} RfWatcher;

/* Returns the options of the run to watch. The watcher must stay in place until it concludes. */
RfSolveOptions rf_watcher_begin(RfWatcher *self, const RfModel *model, const double *values,
                                const RfAnalysis *analysis, const double *start,
                                const RfFateOptions *options);
const RfFate *rf_watcher_conclude(RfWatcher *self, const RfTrajectory *trajectory);
