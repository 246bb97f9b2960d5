/* What diffusion adds to the stability chart: where coexistence gives way to patterns. */
#pragma once

#include "analysis/curves/curves.h"
#include "analysis/survey/chart.h"

typedef enum {
  RF_PATTERN_NONE,
  RF_PATTERN_TURING, /* an interior equilibrium that is stable when well mixed has this outlook */
  RF_PATTERN_WAVE,
  RF_PATTERN_TURING_HOPF, /* none is stable, and one that oscillates has a stationary band too */
  RF_PATTERN_UNDECIDED,
} RfPatternRegion;
enum { RF_PATTERN_REGIONS = RF_PATTERN_UNDECIDED + 1 };

/* The chart's labels lie below this, and an RfPatternRegion times it is added to them. */
enum { RF_PATTERN_LABEL = 1 << 28 };

typedef struct RfTuringChart RfTuringChart;

/* It borrows the well-mixed chart, which is of the same model, values and axes. */
RfTuringChart *rf_turing_chart_new(RfChart *mixed, const RfModel *model, const double *values,
                                   const double *start, const RfVary *axes);
void rf_turing_chart_free(RfTuringChart *self);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(RfTuringChart, rf_turing_chart_free)

RfLabeller rf_turing_chart_labeller(RfTuringChart *self);

/* Where a Turing curve meets a Hopf curve at which stability is lost. */
typedef struct {
  double values[2];
  double state[RF_MAX_STATES];
  double k, omega;
} RfTuringHopf;

GArray *rf_turing_hopf_points(const RfModel *model, const double *values, const double *start,
                              const RfCurves *curves);

/* For JSON and CSV, not translated. */
const char *rf_pattern_region_id(RfPatternRegion region);
