/* Private to src/figure: paints an RfImage and its colour bar. */
#pragma once

#include "figure/path.h"
#include "figure/ticks.h"

void rf_image_paint(const RfImage *image, RfCanvas *canvas, const RfFrame *frame);

/* The room that the bar takes on the right of axes of that height. */
double rf_image_bar_width(const RfImage *image, RfCanvas *canvas, double height);
void rf_image_paint_bar(const RfImage *image, RfCanvas *canvas, RfRect area);

/* The largest part of the room, about its middle, in which the figure's image is to scale. */
RfRect rf_image_fit_area(const RfFigure *figure, RfRect room, const RfStyle *style);

/* The height over the width of such an area, or 0 if the figure can have any shape. */
double rf_image_aspect(const RfFigure *figure);
