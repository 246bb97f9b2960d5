/* The outline of a region that is known on a grid, by marching squares. */
#pragma once

#include <glib.h>

/* In grid units. NaN ends a curve. */
typedef struct {
  double column, row;
} RfVertex;

/* Where the outline crosses the edge from a node to its right or upper neighbour, as a share of
 * that edge. NaN breaks the curve there. */
typedef double (*RfCrossingShare)(int column, int row, gboolean upward, gpointer data);

/* Joined curves, as RfVertex. With `closed` they follow the grid's border to make rings. */
GArray *rf_contour_trace(const guint8 *inside, int columns, int rows, gboolean closed,
                         RfCrossingShare share, gpointer data);
