/* The curves in the plane of two parameters along which equilibria bifurcate. */
#pragma once

#include "analysis/curves/points.h"
#include "analysis/parallel.h"

/* What a set of curves leaves out, besides the RfGaps of the diagrams that it began from. */
typedef enum {
  RF_OMISSION_LOST = 1,       /* a curve could not be started, or followed to its end */
  RF_OMISSION_TOO_MANY = 2,   /* there are more curves than the limit */
  RF_OMISSION_THRESHOLDS = 4, /* where equilibria meet the thresholds of switches */
  RF_OMISSION_BOUNDARY = 8,   /* a boundary between the chart's regions lies on no curve */
  RF_OMISSION_UNCOUNTED = 16, /* along a curve the other roots could not be counted */
  RF_OMISSION_MULTIPLE = 32,  /* several pairs cross at once, which has another normal form */
  RF_OMISSION_MEMORY = 64,    /* the normal forms do not hold under a fractional derivative */
} RfOmission;

/* Immutable and reference counted. */
typedef struct {
  RfVary axes[2];
  GArray *curves;          /* RfBifurcationCurve */
  GArray *points;          /* RfSpecialPoint, by kind and then by rising first value */
  guint gaps;              /* a set of RfGap */
  guint omissions;         /* a set of RfOmission */
  gboolean exhaustive;     /* whether nothing shows that a curve or a point is missing */
  gboolean bounds_regions; /* whether every boundary of the chart's regions is known to be on one */
} RfCurves;

/* The axes' counts are those of the grid that is searched; 0 stands for the chart's own. Returns
 * NULL if it is cancelled. */
RfCurves *rf_curves_new(const RfModel *model, const double *values, const double *start,
                        const RfVary *axes, const RfRun *run);
void rf_curves_unref(RfCurves *self);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(RfCurves, rf_curves_unref)

/* For JSON and CSV, not translated. */
const char *rf_special_id(RfSpecialKind kind);
const char *rf_curve_end_id(RfCurveEnd end);
