/* Private to src/analysis: when the equations have made their last lasting change, such as a step,
 * a ramp, a single pulse or the end of a forcing. The long run begins only then. */
#pragma once

#include "model/model.h"

typedef struct {
  double time;         /* 0 if there is no such change */
  gboolean autonomous; /* from then on the time has no part in the equations */
  guint64 spent_rules; /* a bit for each rule of jumps that can fire no more */
} RfLastChange;

/* The equations are read up to the time `far`, with the variables near `state`. */
RfLastChange rf_last_change_find(const RfModel *model, const double *values, const double *state,
                                 double far);
