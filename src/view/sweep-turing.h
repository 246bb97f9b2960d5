/* Private to the bifurcation diagram: where diffusion makes its stable equilibria unstable. */
#pragma once

#include "analysis/turing/onset.h"
#include "view/parts/builder.h"

/* The stretches lie under the branches, and the thresholds above them. `onsets` may be NULL. */
void rf_sweep_add_patterned(RfViewBuilder *self, const RfOnsets *onsets, int state);
void rf_sweep_add_onsets(RfViewBuilder *self, const RfOnsets *onsets, int state);
