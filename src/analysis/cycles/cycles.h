/* The periodic orbits of a model along one parameter, stable or not, and their bifurcations. */
#pragma once

#include "analysis/cycles/branch.h"
#include "analysis/parallel.h"
#include "analysis/survey/branches.h"

/* Immutable and reference counted. */
typedef struct {
  RfModel *model;
  RfVary vary;
  RfDiagram *diagram; /* of the equilibria */
  GArray *branches;   /* RfCycleBranch */
  GArray *events;     /* RfCycleEvent, by rising value */
  guint gaps;         /* a set of RfCyclesGap */
  /* Whether it is finished and has no gaps. It then holds every cycle that is joined, within the
   * range, to a Hopf point or to a cycle that the start reaches. No method finds the others. */
  gboolean exhaustive;
} RfCycles;

/* Gets the branches as they grow, at most ten times a second and on the calling thread, and owns
 * them. */
typedef void (*RfCyclesPreview)(RfCycles *cycles, gpointer data);

typedef struct {
  const RfModel *model;
  const double *values, *start;
  RfVary vary; /* each branch gets a point at every value of this grid that it passes */

  /* What the caller has already for the same model, values, start and range. Each may be NULL. */
  const RfDiagram *diagram;
  const GArray *sweep; /* RfSweepPoint, on any grid; those not done are passed over */

  RfCyclesPreview preview; /* may be NULL */
  gpointer preview_data;
} RfCyclesRequest;

/* Refuses, with the reason, a model with memory, jumps in its rates or a forcing of no known
 * period, or a very large one. */
gboolean rf_cycles_apply(const RfModel *model, GError **error);
/* The same, but for a fractional derivative that is the ordinary one all along the range. */
gboolean rf_cycles_apply_along(const RfCyclesRequest *request, GError **error);

/* The request must have passed one of those tests. Returns NULL if it is cancelled. */
RfCycles *rf_cycles_new(const RfCyclesRequest *request, const RfRun *run);
void rf_cycles_unref(RfCycles *self);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(RfCycles, rf_cycles_unref)
