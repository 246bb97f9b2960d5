/* The basic reproduction number at given values: as the model writes it, or else derived from its
 * equations. Immutable. */
#pragma once

#include "analysis/analysis.h"
#include "analysis/reproduction/groups.h"
#include "analysis/reproduction/resident.h"

typedef enum {
  RF_WRITTEN_NONE,
  RF_WRITTEN_UNCHECKED,
  RF_WRITTEN_EQUAL,
  RF_WRITTEN_EQUIVALENT, /* another convention, with the same threshold */
  RF_WRITTEN_WRONG,      /* its threshold is not that of the equations */
} RfWritten;

typedef struct {
  RfModel *model;
  double values[RF_MAX_PARAMETERS], start[RF_MAX_STATES];
  double r0; /* the written one if there is any, else the derived one; or NaN */
  RfWritten written;
  RfInvasion derived; /* its group is NULL if none is the natural one */
  gboolean partial;   /* the search for equilibria may have missed another resident state */
  const RfGroups *groups;
  GArray *points; /* RfEquilibrium */
} RfReproduction;

/* `analysis` is of the same values. */
RfReproduction *rf_reproduction_new(const RfModel *model, const double *values,
                                    const RfAnalysis *analysis);
void rf_reproduction_free(RfReproduction *self);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(RfReproduction, rf_reproduction_free)

/* The RfInvasion of each other group that has offspring: of each rival within the derived one at
 * its state, and of the rest among their own residents. */
GArray *rf_reproduction_others(const RfReproduction *self);
