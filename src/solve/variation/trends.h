/* Where the variables of a run are heading, from their ranges in epochs that double in length. */
#pragma once

#include "solve/trajectory.h"

/* By variable. */
typedef struct {
  double length;
  double low[RF_MAX_STATES], high[RF_MAX_STATES];
  double peak[RF_MAX_STATES]; /* the logarithm of the largest size */
} RfRanges;

typedef struct {
  guint64 absent;    /* the populations that have been 0 all along */
  guint64 dying;     /* the caller's: those that are known to die out */
  guint64 one_way;   /* the variables that die out, or grow without bound */
  guint64 growing;   /* the latter */
  double escape;     /* the fastest rate at which a peak grows */
  double drift;      /* the fastest at which one changes, among those that are not `one_way` */
  double restless;   /* the widest range among those, relative to its size */
  gboolean steady;   /* each of those has about the same range in the last two epochs */
  double epoch_from; /* of the open one */
  RfRanges open, last;
  double origin; /* the time from which the run has been followed */
} RfTrends;

void rf_trends_init(RfTrends *self, const RfModel *model, const double *start);

/* After each step. Returns whether `absent` has changed. */
gboolean rf_trends_follow(RfTrends *self, const RfTrajectory *trajectory);
