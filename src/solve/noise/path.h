/* One sample path of a model with noise: the first run of its ensemble. */
#pragma once

#include "solve/noise/walk.h"

typedef struct {
  RfTrajectory *trajectory; /* straight between evenly spaced times; the caller owns it */
  RfStepCheck check;
} RfSamplePath;

/* It is fine enough to be read at so many `samples`. No run takes more steps than the `budget`. */
RfSamplePath rf_sample_path(const RfNoisyProblem *problem, double samples, double budget,
                            GCancellable *cancellable);
