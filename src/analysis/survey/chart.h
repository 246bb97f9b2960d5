/* The stability chart: what kind of coexistence there is at each pair of values. */
#pragma once

#include "analysis/survey/plane.h"

typedef enum {
  RF_REGION_NO_COEXISTENCE,
  RF_REGION_STABLE,
  RF_REGION_UNSTABLE,
  RF_REGION_BISTABLE, /* stable coexistence, and another stable equilibrium */
  RF_REGION_UNDECIDED,
  RF_REGION_INVALID, /* the values break one of the model's rules */
  /* Where coexistence says nothing, the equilibria with a variable at 0 are judged too: in a model
   * that is no community, and where 0 is the only one. The last has unstable interior ones. */
  RF_REGION_STABLE_ON_AXES,
  RF_REGION_UNSTABLE_ON_AXES,
  RF_REGION_UNDECIDED_ON_AXES,
  RF_REGION_STABLE_ONLY_ON_AXES,
} RfRegion;
enum { RF_REGIONS = RF_REGION_STABLE_ONLY_ON_AXES + 1 };

typedef struct RfChart RfChart;

/* The labeller's labels are regions, or with `counts` also how many interior equilibria there are.
 */
RfChart *rf_chart_new(const RfModel *model, const double *values, const double *start,
                      const RfVary *axes, gboolean counts);
void rf_chart_free(RfChart *self);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(RfChart, rf_chart_free)

RfLabeller rf_chart_labeller(RfChart *self);

typedef struct {
  RfRegion region; /* by the interior equilibria: up to RF_REGION_INVALID */
  int interior, stable;
  RfRegion shade; /* that, or a region on the axes */
} RfChartPoint;
RfChartPoint rf_chart_read_label(int label);

/* For CSV, not translated. */
const char *rf_region_id(RfRegion region);
/* The verdict on the axes, or "" where they are not judged. */
const char *rf_region_axes_id(RfRegion shade);
