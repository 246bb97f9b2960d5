/* Draws a figure. The window and every file writer come through here. */
#pragma once

#include "figure/path.h"

/* Between the figure's edges and its axes. */
typedef struct {
  double left, right, top, bottom;
} RfMargins;

/* Makes each at least as wide as the other's. Returns whether any grew. */
gboolean rf_margins_widen(RfMargins *self, RfMargins other);

/* The margins that the figure needs, given that they are at least `least`. */
RfMargins rf_figure_measure(const RfFigure *self, RfCanvas *canvas, RfRect bounds, RfMargins least);

/* `margins` gives the least ones and gets those used. Returns where the axes went. */
RfFrame rf_figure_draw(const RfFigure *self, RfCanvas *canvas, RfRect bounds, RfMargins *margins);
