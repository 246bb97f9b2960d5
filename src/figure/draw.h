/* Draws a figure. The window and every file writer come through here. */
#pragma once

#include "figure/margins.h"
#include "figure/path.h"

/* `margins` gives the least ones and gets those used. Returns where the axes went. */
RfFrame rf_figure_draw(const RfFigure *self, RfCanvas *canvas, RfRect bounds, RfMargins *margins);

/* The same, but tells where every strip went, or the box of a figure in three dimensions. */
void rf_figure_draw_frames(const RfFigure *self, RfCanvas *canvas, RfRect bounds,
                           RfMargins *margins, RfFrames *frames);
