/* Layers of plain points, which may be very many. */
#pragma once

#include "figure/canvas.h"

/* In the canvas's present ink. `places` are RfPoints. */
void rf_points_paint(RfCanvas *canvas, const GArray *places, double radius);
