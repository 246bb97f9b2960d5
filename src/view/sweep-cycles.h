/* The branches of cycles in the bifurcation diagram. */
#pragma once

#include "view/sweep-parts.h"

enum { RF_PERIOD = -1 };

/* What the vertical axis shows. */
typedef struct {
  int state;        /* or RF_PERIOD */
  gboolean sampled; /* once in each period of the forcing, and not at its extremes */
} RfHeight;

/* Widens the extent of the vertical axis to the branches. */
void rf_sweep_extend_to_cycles(RfScale *extent, const RfCycles *cycles, RfHeight shown);

/* Whether a simulated cycle lies on a stable stretch of a branch. */
gboolean rf_sweep_is_on_branch(const RfCycles *cycles, const RfSweepPoint *point, int state);

/* Between the least and greatest values of the stable cycles. Amid chaos only of those that grow
 * from a Hopf point, so that periodic windows still read as gaps. */
void rf_sweep_shade_cycles(RfViewBuilder *self, const RfCycles *cycles, int state, gboolean chaos);

void rf_sweep_add_cycles(RfViewBuilder *self, const RfCycles *cycles, RfHeight shown);

/* Those that the diagram of equilibria does not have already. */
int rf_sweep_count_cycle_events(const RfCycles *cycles);
/* With `few`, each is labelled in place with its value. */
void rf_sweep_add_cycle_events(RfViewBuilder *self, const RfCycles *cycles, RfHeight shown,
                               gboolean few);

/* Adds markup sentences on where branches stop short and why, and on what else may be missing. */
void rf_sweep_add_cycle_notes(GPtrArray *notes, const RfCycles *cycles);

/* Adds the cycle nearest to a point, or why its branch stops there, to a readout. */
void rf_sweep_read_cycles(GString *markup, const RfCycles *cycles, RfHeight shown, RfPoint at);
