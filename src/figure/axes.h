/* Private to src/figure: one set of axes with its layers, at one size. It is a plain figure, a
 * strip of a stack, or a box in three dimensions. */
#pragma once

#include "figure/box.h"
#include "figure/depth.h"
#include "figure/margins.h"

/* Lengths, in units of the font size. */
#define RF_EDGE 0.3       /* left blank around the figure */
#define RF_TICK 0.35      /* a tick's length */
#define RF_TICK_TEXT 0.65 /* from the axis to a tick's label */

typedef struct {
  const RfLayer *layer;
  GArray *path;
  RfDepths depths;    /* in a box */
  PangoLayout *label; /* NULL if it has none, or nothing of it shows */
  gboolean direct;    /* whether the label is at the geometry, or else in the legend */
  RfPoint place;      /* the left middle of a direct label's first line */
  RfPoint leader[2];  /* the ends of a line from a mark to its label; equal if there is none */
} RfPlacedLayer;

typedef struct {
  RfTicks ticks;
  PangoLayout *texts[RF_MOST_TICKS], *label;
  int further_rows; /* names that are too wide for one row take turns in several */
  gboolean bare;    /* a neighbour has the same texts, so they are not drawn */
} RfAxis;

typedef struct {
  const RfFigure *figure, *strip;
  RfFrame frame;
  RfAxis x, y;
  RfBox *box;            /* in place of those two */
  gboolean bare_colours; /* its image has no bar of its own */
  guint n_layers;
  RfPlacedLayer *layers;
} RfAxes;

void rf_axes_init(RfAxes *self, const RfFigure *figure, const RfFigure *strip);
void rf_axes_clear(RfAxes *self);

/* Chooses ticks and texts for an area, and widens `needed` to hold them. */
void rf_axes_fit(RfAxes *self, RfCanvas *canvas, RfRect area, RfMargins *needed);

/* Gives the layer its path, unless it has it. */
void rf_axes_map(const RfAxes *self, RfPlacedLayer *placed, const RfStyle *style);
void rf_axes_map_all(RfAxes *self, const RfStyle *style);

/* `left` is the figure's edge, by which the vertical label stands. */
void rf_axes_draw(const RfAxes *self, RfCanvas *canvas, double left);
