/* Private to src/figure: where each part of a figure goes, for one size and style. */
#pragma once

#include "figure/draw.h"
#include "figure/ticks.h"

typedef struct {
  const RfLayer *layer;
  GArray *path;
  PangoLayout *label; /* NULL if it has none, or nothing of it shows */
  gboolean direct;    /* whether the label is at the geometry, or else in the legend */
  RfPoint place;      /* the left middle of the label's first line, or of its legend entry */
  RfPoint leader[2];  /* the ends of a line from a mark to its label; equal if there is none */
} RfPlacedLayer;

typedef struct {
  RfFrame frame;
  RfMargins margins;
  RfTicks x_ticks, y_ticks;
  PangoLayout *x_texts[RF_MOST_TICKS], *y_texts[RF_MOST_TICKS];
  PangoLayout *title, *x_label, *y_label;
  guint n_layers;
  RfPlacedLayer *layers;
} RfLayout;

/* Lengths, in units of the font size. */
#define RF_EDGE 0.3       /* left blank around the figure */
#define RF_TICK 0.35      /* a tick's length */
#define RF_TICK_TEXT 0.65 /* from the axis to a tick's label */

RfLayout *rf_layout_new(const RfFigure *figure, RfCanvas *canvas, RfRect bounds, RfMargins least);
void rf_layout_free(RfLayout *self);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(RfLayout, rf_layout_free)

/* The width of a layer's sample in the legend. */
double rf_layout_sample_width(const RfLayer *layer, double em);

/* Finds a free place for each direct label, and clears `direct` where there is none. */
void rf_layout_place_labels(RfLayout *self, const RfStyle *style);
