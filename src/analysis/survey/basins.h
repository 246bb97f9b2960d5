/* Basins of attraction: where each start ends up. */
#pragma once

#include "analysis/fate/fate.h"
#include "analysis/survey/plane.h"

/* So many different cycles are taken for a family, as around a centre, of which none attracts.
 * Under a forcing many more subharmonics can coexist. */
enum { RF_MOST_FREE_CYCLES = 8, RF_MOST_CYCLES = 24, RF_MOST_GROUPS = 32 };

/* The labels. */
enum {
  RF_BASIN_UNDECIDED,
  RF_BASIN_FAILED,
  RF_BASIN_UNBOUNDED, /* failed, as the run of a map outgrows all numbers */
  RF_BASIN_TROUGH,    /* undecided, as the run of a map ends in a deep one */
  RF_BASIN_IRREGULAR,
  RF_BASIN_QUASIPERIODIC,
  RF_BASIN_UNSTABLE_CYCLE, /* which only starts on a line of symmetry or the like reach */
  RF_BASIN_CYCLE,          /* plus the cycle's index */
  RF_BASIN_GROUP = RF_BASIN_CYCLE + RF_MOST_CYCLES, /* plus the group's index */
  RF_BASIN_REST = RF_BASIN_GROUP + RF_MOST_GROUPS,  /* plus the equilibrium's index */
};

/* The starts that end alike, but not on an attractor that can be listed: at rest on a curve of rest
 * states, or each on its own level of a conserved total. */
typedef struct {
  RfFate first;    /* all have its kind, and lose the same populations */
  gboolean varies; /* whether any other ended elsewhere */
} RfBasinGroup;

/* Where a start in a group ended is its period, its lowest values, and its highest. */
static inline int rf_basin_end_size(const RfModel *model) {
  return 1 + 2 * model->n_states;
}

typedef struct {
  const RfModel *model;
  double values[RF_MAX_PARAMETERS];
  double start[RF_MAX_STATES]; /* for the variables that are not on an axis */
  int states[2];               /* the second is −1 where there is one variable */
  RfAnalysis *analysis;
  GArray *cycles;    /* RfFate: those met so far */
  GArray *unstable;  /* RfFate, likewise: the cycles that attract no neighbouring start */
  GArray *groups;    /* RfBasinGroup, likewise */
  GPtrArray *clouds; /* RfCloud, likewise */
  GPtrArray *ends; /* for each of the sites that were labelled last; NULL unless it is in a group */
  double sizes[RF_MAX_STATES]; /* of the variables, as the axes and the start suggest */
  gboolean has_torus;          /* whether any start was quasi-periodic */
  RfFateOptions options;
} RfBasins;

/* Of `options`, the duration, the tolerance and the cancellable count. */
RfBasins *rf_basins_new(const RfModel *model, const double *values, const double *start,
                        const RfVary *axes, const RfFateOptions *options);
void rf_basins_free(RfBasins *self);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(RfBasins, rf_basins_free)

RfLabeller rf_basins_labeller(RfBasins *self);

static inline gboolean rf_basins_are_crowded(const RfModel *model, const GArray *cycles) {
  return cycles->len == (model->forced ? RF_MOST_CYCLES : RF_MOST_FREE_CYCLES);
}

/* The plane to report: if the cycles have turned out to be a family, their starts are undecided. */
RfPlane *rf_basins_settle(const RfBasins *self, const RfPlane *plane);
