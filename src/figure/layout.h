/* Private to src/figure: where each part of a figure goes, for one size and style. */
#pragma once

#include "figure/axes.h"
#include "figure/legend.h"

/* What a sheet asks of a panel. */
typedef struct {
  gboolean bare_x, bare_y; /* a neighbour has the same ticks and labels */
  double indent;           /* what its letter takes of the first line */
  const RfLegend *shared;  /* entries that stand elsewhere, or NULL */
  gboolean only_list;      /* the legend is listed, but given no room */
  gboolean bare_colours;   /* the neighbour on the right has the same colour bar */
} RfPanelOptions;

typedef enum {
  RF_LEGEND_ABOVE,
  RF_LEGEND_INSIDE,
  RF_LEGEND_BESIDE,
  RF_LEGEND_CRAMPED, /* it has no good place, and takes the one that costs the axes least */
} RfLegendPlace;

typedef struct {
  const RfFigure *figure;
  RfPanelOptions options;
  RfRect bounds, area; /* the area holds all the axes */
  RfMargins margins;
  RfPoint slack; /* how far an area that is to scale stays within the margins */
  int n_axes;
  RfAxes *axes;
  PangoLayout *title;
  RfPoint title_place;
  RfLegend *legend;
  RfLegendPlace legend_place;
} RfLayout;

RfLayout *rf_layout_new(const RfFigure *figure, RfCanvas *canvas, RfRect bounds, RfMargins least,
                        RfPanelOptions options);
void rf_layout_free(RfLayout *self);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(RfLayout, rf_layout_free)

void rf_layout_draw(RfLayout *self, RfCanvas *canvas);
