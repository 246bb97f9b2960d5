#include "analysis/contour.h"

#include <math.h>

/* Edges are numbered on the grid with a ring of outside nodes around it. 0 stands for none. */
typedef struct {
  const guint8 *inside;
  int columns, rows;
  RfCrossingShare share;
  gpointer data;
  int *next;
  GArray *vertices;
} Tracer;

static gboolean on_grid(const Tracer *self, int column, int row) {
  return column >= 0 && column < self->columns && row >= 0 && row < self->rows;
}

static gboolean is_inside(const Tracer *self, int column, int row) {
  return on_grid(self, column, row) && self->inside[row * self->columns + column];
}

static int edge_number(const Tracer *self, int column, int row, gboolean upward) {
  return 2 * ((row + 1) * (self->columns + 2) + column + 1) + upward;
}

static RfVertex vertex_on(const Tracer *self, int edge) {
  int upward = edge % 2, column = edge / 2 % (self->columns + 2) - 1;
  int row = edge / 2 / (self->columns + 2) - 1;
  double share = !on_grid(self, column, row) ? 1
                 : !on_grid(self, column + !upward, row + upward)
                     ? 0
                     : self->share(column, row, upward, self->data);
  return (RfVertex){column + !upward * share, row + upward * share};
}

/* Links each edge where a walk around the cell leaves the region to the one where it came in. */
static void link_cell(Tracer *self, int column, int row, guint8 *entered) {
  const gboolean corners[] = {is_inside(self, column, row), is_inside(self, column + 1, row),
                              is_inside(self, column + 1, row + 1),
                              is_inside(self, column, row + 1)};
  const int edges[] = {
      edge_number(self, column, row, FALSE), edge_number(self, column + 1, row, TRUE),
      edge_number(self, column, row + 1, FALSE), edge_number(self, column, row, TRUE)};
  for (int side = 0; side < 4; side++) {
    if (!corners[side] || corners[(side + 1) % 4])
      continue;
    int back = (side + 3) % 4;
    while (corners[back])
      back = (back + 3) % 4;
    self->next[edges[side]] = edges[back];
    entered[edges[back]] = TRUE;
  }
}

static void follow(Tracer *self, int edge) {
  while (edge != 0) {
    RfVertex vertex = vertex_on(self, edge);
    g_array_append_val(self->vertices, vertex);
    int next = self->next[edge];
    self->next[edge] = 0;
    edge = next;
  }
  g_array_append_val(self->vertices, ((RfVertex){NAN, NAN}));
}

GArray *rf_contour_trace(const guint8 *inside, int columns, int rows, gboolean closed,
                         RfCrossingShare share, gpointer data) {
  int n_edges = 2 * (columns + 2) * (rows + 2), margin = closed ? 1 : 0;
  g_autofree int *next = g_new0(int, n_edges);
  g_autofree guint8 *entered = g_new0(guint8, n_edges);
  Tracer tracer = {
      inside, columns, rows, share, data, next, g_array_new(FALSE, FALSE, sizeof(RfVertex))};
  for (int row = -margin; row < rows - 1 + margin; row++)
    for (int column = -margin; column < columns - 1 + margin; column++)
      link_cell(&tracer, column, row, entered);
  /* First the curves with ends, from their starts; what is left then are loops. */
  for (int loops = FALSE; loops <= TRUE; loops++)
    for (int edge = 0; edge < n_edges; edge++)
      if (next[edge] != 0 && (loops || !entered[edge]))
        follow(&tracer, edge);
  return tracer.vertices;
}
