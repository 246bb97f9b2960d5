/* What the views share that are a plane of labelled regions. */
#pragma once

#include "analysis/survey/plane.h"
#include "view/parts/builder.h"

/* An RfView's `check_counts`. */
gboolean rf_regions_check_counts(int across, int up, GError **error);

typedef struct {
  RfLabeller labeller;
  /* Every point is computed up to `full` points a side, and from there to `finest` only those near
   * a boundary. */
  int full, finest;
  RfSurvey *(*snapshot)(const RfSurveyJob *job, const RfPlane *plane, gconstpointer data);
  gconstpointer data;
  gboolean rough; /* its points cost too much to bisect between them, or to refine a given grid */
  /* The work that a plane without given counts may take, or 0 for any. Where its points cost more,
   * fewer of them are computed. */
  gint64 allowance;
  gboolean sparing; /* past twice `full`, only points across a boundary are computed */
} RfRegionPlan;

RfSurvey *rf_regions_run(RfSurveyJob *job, const RfRegionPlan *plan);

/* Says so if the allowance has left the plane coarse. */
void rf_regions_add_coarseness(GPtrArray *notes, const RfPlane *plane);

/* The labels that occur, rising, as ints. */
GArray *rf_regions_labels(const RfPlane *plane);

/* The label of the node nearest to the point. FALSE if that is outside the plane. */
gboolean rf_regions_label_at(const RfPlane *plane, RfPoint at, int *label);

void rf_regions_outline(RfLayer *layer, const RfPlane *plane, int label, gboolean closed);
void rf_regions_add_boundaries(RfViewBuilder *self, const RfPlane *plane, const GArray *labels,
                               RfLayer look);

/* At those two of `values` that are on the axes. */
void rf_regions_add_marker(RfViewBuilder *self, const double *values, const char *label);

/* A line for each node: its two coordinates, and then what `finish` adds. */
void rf_regions_write_rows(GString *csv, const RfPlane *plane,
                           void (*finish)(GString *csv, int node, gpointer data), gpointer data);
