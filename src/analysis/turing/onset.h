/* Where along a parameter diffusion begins to destabilise an equilibrium that is stable when it is
 * well mixed. */
#pragma once

#include "analysis/survey/branches.h"
#include "analysis/turing/dispersion.h"

typedef struct {
  RfSpaceOutlook kind; /* RF_SPACE_TURING or RF_SPACE_WAVE */
  double value;
  double state[RF_MAX_STATES];
  RfMode mode;    /* the first to grow; its k may be 0 or infinite */
  gboolean above; /* whether it grows above the value, rather than below */
} RfOnset;

struct RfOnsets {
  GArray *onsets;    /* RfOnset, by rising value */
  GArray *stretches; /* RfBranchPoint: where waves grow, each stretch ended by a value of NaN */
  gboolean doubtful; /* somewhere it could not be told whether they do */
};

/* As rf_diagram_new(), with the onsets along its branches if the model has diffusion. */
RfDiagram *rf_diagram_new_with_onsets(const RfModel *model, const double *values,
                                      const double *start, RfVary vary, GCancellable *cancellable);
