/* Finds places within the axes where labels and legends cover nothing. */
#include "figure/labels.h"

#include "figure/paint.h"

enum { REGION_STEPS = 24, MOST_ANCHORS = 40, LEADER_STEPS = 9, SIDES = 8 };
enum { MOST_KEPT_TOGETHER = 3 };

/* Which parts of the axes have ink on them, in square cells. */
typedef struct {
  RfRect area;
  double cell;
  int columns, rows;
  guint8 *taken;
} Grid;

/* Whether any cell under the box is taken. With `take`, they all are afterwards. */
static gboolean visit(Grid *self, RfRect box, gboolean take) {
  int left = (int)((box.x - self->area.x) / self->cell);
  int top = (int)((box.y - self->area.y) / self->cell);
  int right = MIN(self->columns - 1, (int)((box.x + box.width - self->area.x) / self->cell));
  int bottom = MIN(self->rows - 1, (int)((box.y + box.height - self->area.y) / self->cell));
  for (int row = MAX(top, 0); row <= bottom; row++) {
    for (int column = MAX(left, 0); column <= right; column++) {
      if (take)
        self->taken[row * self->columns + column] = TRUE;
      else if (self->taken[row * self->columns + column])
        return TRUE;
    }
  }
  return FALSE;
}

static void take_around(Grid *self, RfPoint point, double radius) {
  visit(self, rf_rect_grow((RfRect){point.x, point.y, 0, 0}, radius), TRUE);
}

static void take_segment(Grid *self, RfPoint p, RfPoint q, const RfStyle *style) {
  int steps = 1 + (int)(hypot(q.x - p.x, q.y - p.y) / self->cell);
  for (int k = 0; k <= steps; k++)
    take_around(self, (RfPoint){p.x + (q.x - p.x) * k / steps, p.y + (q.y - p.y) * k / steps},
                style->line_width);
}

static void take_layer(Grid *self, const RfPlacedLayer *placed, const RfStyle *style) {
  const GArray *path = placed->path;
  for (guint i = 0; i < path->len; i++) {
    RfPoint p = rf_points_get(path, i);
    if (placed->layer->kind == RF_LAYER_MARKS)
      take_around(self, p, 1.2 * rf_paint_mark_radius(style, placed->layer));
    else if (placed->layer->kind == RF_LAYER_LINE && !rf_point_is_gap(p) &&
             !rf_point_is_gap(rf_points_get(path, i + 1)))
      take_segment(self, p, rf_points_get(path, i + 1), style);
  }
}

static gboolean is_free(Grid *self, RfRect box) {
  RfRect inner = rf_rect_grow(self->area, -self->cell);
  return rf_rect_contains(inner, (RfPoint){box.x, box.y}) &&
         rf_rect_contains(inner, (RfPoint){box.x + box.width, box.y + box.height}) &&
         !visit(self, box, FALSE);
}

/* On one of eight sides, slid along to stay within the axes. */
static gboolean place_beside(Grid *grid, RfPoint anchor, int side, double gap, RfRect *box) {
  static const RfPoint sides[SIDES] = {{1, -1}, {-1, -1}, {0, -1}, {1, 0},
                                       {-1, 0}, {1, 1},   {-1, 1}, {0, 1}};
  box->x = anchor.x + sides[side].x * (gap + box->width / 2) - box->width / 2;
  box->y = anchor.y + sides[side].y * (gap + box->height / 2) - box->height / 2;
  if (sides[side].x == 0)
    box->x = MAX(MIN(box->x, grid->area.x + grid->area.width - box->width - 2 * grid->cell),
                 grid->area.x + 2 * grid->cell);
  return is_free(grid, *box);
}

/* From the start of the curve onwards. */
static gboolean place_along(Grid *grid, const GArray *path, double em, RfRect *box) {
  double travelled = 0, next = 0;
  for (guint i = 0, tried = 0; i + 1 < path->len; i++) {
    RfPoint p = rf_points_get(path, i), q = rf_points_get(path, i + 1);
    double length = hypot(q.x - p.x, q.y - p.y);
    if (!(length > 0))
      continue;
    while (next <= travelled + length && tried++ < MOST_ANCHORS) {
      double share = (next - travelled) / length;
      RfPoint anchor = {p.x + share * (q.x - p.x), p.y + share * (q.y - p.y)};
      for (int side = 0; side < SIDES; side++)
        if (place_beside(grid, anchor, side, 0.35 * em, box))
          return TRUE;
      next += 0.8 * em;
    }
    travelled += length;
  }
  return FALSE;
}

static gboolean encloses_box(const GArray *rings, RfRect box) {
  for (int i = 0; i < 9; i++) {
    int column = i % 3, row = i / 3;
    if (!rf_path_encloses(rings,
                          (RfPoint){box.x + column * box.width / 2, box.y + row * box.height / 2}))
      return FALSE;
  }
  return TRUE;
}

/* As near as can be to the middle of the region. */
static gboolean place_within(Grid *grid, const GArray *rings, RfRect *box) {
  RfPoint low = {INFINITY, INFINITY}, high = {-INFINITY, -INFINITY};
  for (guint i = 0; i < rings->len; i++) {
    RfPoint point = rf_points_get(rings, i);
    low = (RfPoint){fmin(low.x, point.x), fmin(low.y, point.y)};
    high = (RfPoint){fmax(high.x, point.x), fmax(high.y, point.y)};
  }
  RfPoint candidates[(REGION_STEPS + 1) * (REGION_STEPS + 1)], sum = {0, 0};
  int count = 0;
  for (int row = 0; row <= REGION_STEPS; row++) {
    for (int column = 0; column <= REGION_STEPS; column++) {
      RfPoint centre = {low.x + (high.x - low.x) * column / REGION_STEPS,
                        low.y + (high.y - low.y) * row / REGION_STEPS};
      if (rf_path_encloses(rings, centre)) {
        candidates[count++] = centre;
        sum = (RfPoint){sum.x + centre.x, sum.y + centre.y};
      }
    }
  }
  double nearest = INFINITY;
  for (int i = 0; i < count; i++) {
    RfPoint centre = candidates[i];
    double distance = hypot(centre.x - sum.x / count, centre.y - sum.y / count);
    RfRect tried = {centre.x - box->width / 2, centre.y - box->height / 2, box->width, box->height};
    if (distance < nearest && is_free(grid, tried) && encloses_box(rings, tried)) {
      nearest = distance;
      *box = tried;
    }
  }
  return isfinite(nearest);
}

static RfPoint nearest_in(RfRect box, RfPoint point) {
  return (RfPoint){CLAMP(point.x, box.x, box.x + box.width),
                   CLAMP(point.y, box.y, box.y + box.height)};
}

static double distance_to(RfRect box, RfPoint point) {
  RfPoint nearest = nearest_in(box, point);
  return hypot(nearest.x - point.x, nearest.y - point.y);
}

/* Whether a reader could take the label for that of another mark: one that is as near to it or, if
 * there is a leader, lies on that. */
static gboolean is_ambiguous(const RfAxes *axes, const RfPlacedLayer *own, RfRect box,
                             gboolean leader, double em) {
  RfPoint anchor = rf_points_get(own->path, 0);
  double reach = leader ? em : distance_to(box, anchor) + 0.7 * em;
  for (guint i = 0; i < axes->n_layers; i++) {
    const RfPlacedLayer *other = &axes->layers[i];
    gboolean rival = other != own && other->layer->kind == RF_LAYER_MARKS &&
                     !rf_mark_is_fine(other->layer->mark);
    for (guint k = 0; rival && k < other->path->len; k++) {
      RfPoint mark = rf_points_get(other->path, k);
      double off_leader = sqrt(rf_path_squared_distance(mark, anchor, nearest_in(box, anchor)));
      if (distance_to(box, mark) < reach ||
          (leader &&
           off_leader < MIN(0.7 * em, 0.95 * hypot(mark.x - anchor.x, mark.y - anchor.y))))
        return TRUE;
    }
  }
  return FALSE;
}

static RfRect label_box(const RfPlacedLayer *placed, double em) {
  return (RfRect){placed->place.x, placed->place.y - 0.48 * em, rf_text_width(placed->label),
                  (1.25 * pango_layout_get_line_count(placed->label) - 0.25) * em};
}

/* Of those that have their places, which are the later layers'. */
static gboolean crosses_label(const RfAxes *axes, const RfPlacedLayer *own, RfPoint end,
                              double em) {
  RfPoint anchor = rf_points_get(own->path, 0);
  int steps = 1 + (int)(2 * hypot(end.x - anchor.x, end.y - anchor.y) / em);
  for (const RfPlacedLayer *other = own + 1; other < axes->layers + axes->n_layers; other++)
    for (int k = 1; k <= steps && other->label && other->direct; k++)
      if (rf_rect_contains(rf_rect_grow(label_box(other, em), 0.2 * em),
                           (RfPoint){anchor.x + (end.x - anchor.x) * k / steps,
                                     anchor.y + (end.y - anchor.y) * k / steps}))
        return TRUE;
  return FALSE;
}

/* Right beside the mark, or else further off with a leader line to it. */
static gboolean place_at_mark(Grid *grid, const RfAxes *axes, RfPlacedLayer *placed,
                              const RfStyle *style, RfRect *box) {
  double em = style->font_size, radius = 1.2 * rf_paint_mark_radius(style, placed->layer);
  RfPoint anchor = rf_points_get(placed->path, 0);
  for (int attempt = 0; attempt < SIDES * (1 + LEADER_STEPS); attempt++) {
    int step = attempt / SIDES;
    if (!place_beside(grid, anchor, attempt % SIDES,
                      radius + (step == 0 ? 0.3 : 0.5 + 0.5 * step) * em, box) ||
        is_ambiguous(axes, placed, *box, step > 0, em) ||
        (step > 0 && crosses_label(axes, placed, nearest_in(*box, anchor), em)))
      continue;
    if (step > 0) {
      RfPoint end = nearest_in(rf_rect_grow(*box, 0.15 * em), anchor);
      double share = (radius + 0.1 * em) / hypot(end.x - anchor.x, end.y - anchor.y);
      placed->leader[0] =
          (RfPoint){anchor.x + share * (end.x - anchor.x), anchor.y + share * (end.y - anchor.y)};
      placed->leader[1] = end;
      take_segment(grid, placed->leader[0], end, style);
    }
    return TRUE;
  }
  return FALSE;
}

static gboolean place(Grid *grid, const RfAxes *axes, RfPlacedLayer *placed, const RfStyle *style,
                      RfRect *box) {
  placed->leader[0] = placed->leader[1] = (RfPoint){0, 0};
  if (placed->layer->kind == RF_LAYER_FILL) {
    /* Clear of the region's edges, if there is room. */
    double margin = 0.6 * style->font_size;
    RfRect roomy = rf_rect_grow(*box, margin);
    if (!place_within(grid, placed->path, &roomy))
      return place_within(grid, placed->path, box);
    *box = rf_rect_grow(roomy, -margin);
    return TRUE;
  }
  if (placed->layer->kind == RF_LAYER_LINE)
    return place_along(grid, placed->path, style->font_size, box);
  return place_at_mark(grid, axes, placed, style, box);
}

static Grid grid_of(const RfAxes *axes, const RfStyle *style) {
  RfRect area = axes->frame.area;
  double cell = MAX(style->font_size / 6, MAX(area.width, area.height) / 1000);
  Grid grid = {area, cell, 1 + (int)(area.width / cell), 1 + (int)(area.height / cell)};
  grid.taken = g_new0(guint8, (gsize)grid.columns * grid.rows);
  for (guint i = 0; i < axes->n_layers; i++)
    take_layer(&grid, &axes->layers[i], style);
  for (int i = 0; axes->box && i < axes->box->n_texts; i++)
    visit(&grid, rf_rect_grow(axes->box->texts[i].place, 0.3 * style->font_size), TRUE);
  return grid;
}

static gboolean is_same_mark(const RfPlacedLayer *placed, const RfLayer *layer) {
  const RfLayer *own = placed->layer;
  return placed->label && own->direct && own->kind == RF_LAYER_MARKS && own->mark == layer->mark &&
         own->ink == layer->ink;
}

/* A label that goes to the legend would read there as the key to every mark of its look. So the
 * labels of the others go with it, if they are few. */
static void keep_together(RfAxes *self, const RfLayer *layer) {
  int count = 0;
  for (guint i = 0; i < self->n_layers; i++)
    count += is_same_mark(&self->layers[i], layer);
  for (guint i = 0; i < self->n_layers && count <= MOST_KEPT_TOGETHER; i++)
    self->layers[i].direct &= !is_same_mark(&self->layers[i], layer);
}

void rf_labels_place(RfAxes *self, const RfStyle *style) {
  Grid grid = grid_of(self, style);
  /* The topmost layers choose first: marks have the least freedom, and regions the most. */
  for (guint i = self->n_layers; i-- > 0;) {
    RfPlacedLayer *placed = &self->layers[i];
    if (!placed->label || !placed->direct)
      continue;
    double em = style->font_size;
    RfRect box = label_box(placed, em);
    placed->direct = place(&grid, self, placed, style, &box);
    placed->place = (RfPoint){box.x, box.y + 0.48 * em};
    if (placed->direct)
      visit(&grid, rf_rect_grow(box, 0.25 * em), TRUE);
    else if (placed->layer->kind == RF_LAYER_MARKS)
      keep_together(self, placed->layer);
  }
  g_free(grid.taken);
}

/* What a label may lie on, but a legend may not. */
static void take_the_rest(Grid *grid, const RfAxes *axes, const RfStyle *style) {
  for (guint i = 0; i < axes->n_layers; i++) {
    const RfPlacedLayer *placed = &axes->layers[i];
    if (placed->label && placed->direct) {
      visit(grid, label_box(placed, style->font_size), TRUE);
      take_segment(grid, placed->leader[0], placed->leader[1], style);
    }
    if (placed->layer->kind != RF_LAYER_FILL)
      continue;
    for (guint k = 0, first = 0; k + 1 < placed->path->len; k++) {
      gboolean last = rf_point_is_gap(rf_points_get(placed->path, k + 1));
      take_segment(grid, rf_points_get(placed->path, k),
                   rf_points_get(placed->path, last ? first : k + 1), style);
      if (last)
        first = ++k + 1;
    }
  }
  for (int i = 0; axes->box && i < RF_BOX_EDGES; i++) {
    RfPoint ends[2];
    rf_box_edge(axes->box, i, ends);
    take_segment(grid, ends[0], ends[1], style);
  }
}

static gboolean is_in_a_region(const RfAxes *axes, RfPoint point) {
  for (guint i = 0; i < axes->n_layers; i++)
    if (axes->layers[i].layer->kind == RF_LAYER_FILL &&
        rf_path_encloses(axes->layers[i].path, point))
      return TRUE;
  return FALSE;
}

int rf_labels_find_room(const RfAxes *axes, const RfStyle *style, RfRect *boxes, int count) {
  /* As shares of the room to spare: the corners, and then along the sides. */
  static const RfPoint places[] = {{1, 0},    {0, 0},    {1, 1},    {0, 1},    {0.5, 0},  {1, 0.5},
                                   {0, 0.5},  {0.5, 1},  {0.75, 0}, {0.25, 0}, {1, 0.25}, {1, 0.75},
                                   {0, 0.25}, {0, 0.75}, {0.75, 1}, {0.25, 1}};
  double clearance = 0.3 * style->font_size;
  Grid grid = grid_of(axes, style);
  take_the_rest(&grid, axes, style);
  RfRect room = rf_rect_grow(grid.area, -clearance - 1.5 * grid.cell);
  int found = -1;
  for (int i = 0; i < count && found < 0; i++) {
    for (gsize k = 0; k < G_N_ELEMENTS(places) && found < 0; k++) {
      RfRect *box = &boxes[i];
      box->x = room.x + places[k].x * (room.width - box->width);
      box->y = room.y + places[k].y * (room.height - box->height);
      if (is_free(&grid, rf_rect_grow(*box, clearance)) &&
          !is_in_a_region(axes, (RfPoint){box->x, box->y}))
        found = i;
    }
  }
  g_free(grid.taken);
  return found;
}
