#include "analysis/survey/plane.h"

#include "solve/sampler.h"

static RfPlane *allocate(const RfVary *axes) {
  RfPlane *self = g_atomic_rc_box_new0(RfPlane);
  self->axes[0] = axes[0];
  self->axes[1] = axes[1];
  self->labels = g_new0(int, rf_plane_size(self));
  self->shares = g_new(float, 2 * rf_plane_size(self));
  for (int i = 0; i < 2 * rf_plane_size(self); i++)
    self->shares[i] = 0.5F;
  return self;
}

RfPlane *rf_plane_ref(const RfPlane *self) {
  return g_atomic_rc_box_acquire((RfPlane *)self);
}

RfPlane *rf_plane_copy(const RfPlane *self) {
  RfPlane *copy = g_atomic_rc_box_dup(sizeof *self, (RfPlane *)self);
  copy->labels = g_memdup2(self->labels, rf_plane_size(self) * sizeof *self->labels);
  copy->shares = g_memdup2(self->shares, sizeof *self->shares * 2 * rf_plane_size(self));
  return copy;
}

static void clear(RfPlane *self) {
  g_free(self->labels);
  g_free(self->shares);
}

void rf_plane_unref(RfPlane *self) {
  g_atomic_rc_box_release_full(self, (GDestroyNotify)clear);
}

typedef struct {
  RfPlane *plane;
  const RfLabeller *labeller;
  GArray *items; /* nodes, or edges */
  double *grid[2];
} Task;

static Task task_new(RfPlane *plane, const RfLabeller *labeller) {
  Task self = {plane, labeller, g_array_new(FALSE, FALSE, sizeof(int))};
  for (int k = 0; k < 2; k++) {
    RfVary axis = plane->axes[k];
    self.grid[k] = g_new(double, axis.count);
    for (int i = 0; i < axis.count; i++)
      self.grid[k][i] = rf_grid_value(axis.from, axis.to, i, axis.count);
  }
  return self;
}

static void task_clear(Task *self) {
  g_array_unref(self->items);
  g_free(self->grid[0]);
  g_free(self->grid[1]);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Task, task_clear)

/* The nodes in the order that suits the labeller. */
static int node_in_order(const Task *self, int index) {
  int columns = self->plane->axes[0].count, rows = self->plane->axes[1].count;
  return self->labeller->by_columns ? index % rows * columns + index / rows : index;
}

static gboolean label_nodes(Task *self, const RfRun *run) {
  const RfLabeller *labeller = self->labeller;
  int columns = self->plane->axes[0].count, count = (int)self->items->len;
  const int *nodes = (int *)(gpointer)self->items->data;
  g_autofree RfSite *sites = g_new(RfSite, count);
  for (int i = 0; i < count; i++)
    sites[i] = (RfSite){self->grid[0][nodes[i] % columns], self->grid[1][nodes[i] / columns]};
  if (!labeller->label(sites, count, run, labeller->data))
    return FALSE;
  for (int i = 0; i < count; i++)
    self->plane->work += sites[i].work;
  for (int i = 0; i < count && !g_cancellable_is_cancelled(run->cancellable); i++)
    self->plane->labels[nodes[i]] = sites[i].label == RF_LABEL_NEW
                                        ? labeller->name_new(sites[i].x, sites[i].y, labeller->data)
                                        : sites[i].label;
  return !g_cancellable_is_cancelled(run->cancellable);
}

RfPlane *rf_plane_new(const RfVary *axes, const RfLabeller *labeller, const RfRun *run) {
  g_autoptr(RfPlane) self = allocate(axes);
  g_auto(Task) task = task_new(self, labeller);
  for (int i = 0; i < rf_plane_size(self); i++) {
    int node = node_in_order(&task, i);
    g_array_append_val(task.items, node);
  }
  return label_nodes(&task, run) ? g_steal_pointer(&self) : NULL;
}

/* Whether the labels differ in the cell above and right of a node, or in the cells around that. */
static gboolean is_near_boundary(const RfPlane *self, int column, int row) {
  int columns = self->axes[0].count, rows = self->axes[1].count;
  for (int j = MAX(row - 1, 0); j <= MIN(row + 2, rows - 1); j++)
    for (int i = MAX(column - 1, 0); i <= MIN(column + 2, columns - 1); i++)
      if (self->labels[j * columns + i] != self->labels[row * columns + column])
        return TRUE;
  return FALSE;
}

/* The column and the row are those of the finer plane. */
static gboolean is_computed(const RfPlane *self, RfRefinement where, int column, int row) {
  if (column % 2 == 0 && row % 2 == 0)
    return FALSE;
  if (where != RF_REFINE_ACROSS)
    return where == RF_REFINE_EVERYWHERE || is_near_boundary(self, column / 2, row / 2);
  const int *corner = &self->labels[row / 2 * self->axes[0].count + column / 2];
  int right = column % 2, up = row % 2 * self->axes[0].count;
  return corner[right] != *corner || corner[up] != *corner || corner[up + right] != *corner;
}

int rf_plane_count_refined(const RfPlane *self, RfRefinement where) {
  int count = 0;
  for (int row = 0; row < 2 * self->axes[1].count - 1; row++)
    for (int column = 0; column < 2 * self->axes[0].count - 1; column++)
      count += is_computed(self, where, column, row);
  return count;
}

RfPlane *rf_plane_refine(const RfPlane *self, RfRefinement where, const RfLabeller *labeller,
                         const RfRun *run) {
  RfVary axes[2] = {self->axes[0], self->axes[1]};
  for (int k = 0; k < 2; k++)
    axes[k].count = 2 * axes[k].count - 1;
  g_autoptr(RfPlane) finer = allocate(axes);
  finer->work = self->work;
  g_auto(Task) task = task_new(finer, labeller);
  for (int i = 0; i < rf_plane_size(finer); i++) {
    int node = node_in_order(&task, i), column = node % axes[0].count, row = node / axes[0].count;
    finer->labels[node] = self->labels[row / 2 * self->axes[0].count + column / 2];
    if (is_computed(self, where, column, row))
      g_array_append_val(task.items, node);
  }
  return label_nodes(&task, run) ? g_steal_pointer(&finer) : NULL;
}

/* Moves each edge's share by `move` towards where its label changes. */
static gboolean bisect_edges(const Task *self, float move, const RfRun *run) {
  int columns = self->plane->axes[0].count, count = (int)self->items->len;
  const int *edges = (int *)(gpointer)self->items->data;
  g_autofree RfSite *sites = g_new(RfSite, count);
  for (int i = 0; i < count; i++) {
    int upward = edges[i] % 2, column = edges[i] / 2 % columns, row = edges[i] / 2 / columns;
    double x = self->grid[0][column], y = self->grid[1][row], share = self->plane->shares[edges[i]];
    sites[i] = (RfSite){x + share * (self->grid[0][column + !upward] - x),
                        y + share * (self->grid[1][row + upward] - y)};
  }
  if (!self->labeller->label(sites, count, run, self->labeller->data))
    return FALSE;
  for (int i = 0; i < count; i++)
    self->plane->shares[edges[i]] +=
        sites[i].label == self->plane->labels[edges[i] / 2] ? move : -move;
  return TRUE;
}

/* Starts on an axis, where a species is absent, have a region of their own that is only a line. One
 * try close to the rim settles such an edge, with what bisection would have come to. */
static gboolean settle_rim(Task *self, int halvings, const RfRun *run) {
  int columns = self->plane->axes[0].count;
  float *shares = self->plane->shares, close = ldexpf(1, -halvings);
  g_auto(Task) rim = task_new(self->plane, self->labeller);
  for (guint i = 0; i < self->items->len; i++) {
    int edge = g_array_index(self->items, int, i), upward = edge % 2;
    if ((upward ? edge / 2 / columns : edge / 2 % columns) == 0 && self->grid[upward][0] == 0) {
      shares[edge] = close;
      g_array_append_val(rim.items, edge);
    }
  }
  if (rim.items->len > 0 && !bisect_edges(&rim, close / 2, run))
    return FALSE;
  for (guint i = self->items->len; i-- > 0;) {
    float *share = &shares[g_array_index(self->items, int, i)];
    if (*share < close)
      g_array_remove_index(self->items, i);
    else
      *share = 0.5F;
  }
  return TRUE;
}

RfPlane *rf_plane_sharpen(const RfPlane *self, int halvings, const RfLabeller *labeller,
                          const RfRun *run) {
  int columns = self->axes[0].count, size = rf_plane_size(self);
  g_autoptr(RfPlane) sharp = rf_plane_copy(self);
  g_auto(Task) task = task_new(sharp, labeller);
  for (int edge = 0; edge < 2 * size; edge++) {
    int node = edge / 2, other = edge % 2 ? node + columns : node + 1;
    if (other < size && (edge % 2 || other % columns != 0) &&
        self->labels[other] != self->labels[node])
      g_array_append_val(task.items, edge);
  }
  if (halvings > 1 && !settle_rim(&task, halvings, &(RfRun){run->threads, run->cancellable}))
    return NULL;
  for (int i = 0; i < halvings; i++) {
    if (run->progress)
      run->progress((double)i / halvings, run->progress_data);
    if (!bisect_edges(&task, ldexpf(1, -2 - i), &(RfRun){run->threads, run->cancellable}))
      return NULL;
  }
  return g_steal_pointer(&sharp);
}

static double stored_share(int column, int row, gboolean upward, gpointer data) {
  const RfPlane *self = data;
  return self->shares[2 * (row * self->axes[0].count + column) + upward];
}

GArray *rf_plane_outline(const RfPlane *self, int label, gboolean closed) {
  RfVary x = self->axes[0], y = self->axes[1];
  g_autofree guint8 *inside = g_new(guint8, rf_plane_size(self));
  for (int i = 0; i < rf_plane_size(self); i++)
    inside[i] = self->labels[i] == label;
  GArray *outline =
      rf_contour_trace(inside, x.count, y.count, closed, stored_share, (gpointer)self);
  for (guint i = 0; i < outline->len; i++) {
    RfVertex *vertex = &g_array_index(outline, RfVertex, i);
    vertex->column = x.from + (x.to - x.from) * vertex->column / (x.count - 1);
    vertex->row = y.from + (y.to - y.from) * vertex->row / (y.count - 1);
  }
  return outline;
}
