#include "figure/paint.h"

#include "figure/dots.h"
#include "figure/points.h"

/* Cairo's time to stroke a path that crosses itself grows faster than its length. */
enum { STROKE_POINTS = 60, MOST_ARROWS = 14 };

RfDash rf_paint_dash(const RfStyle *style, const RfLayer *layer) {
  return style->greyscale && layer->dash == RF_SOLID ? layer->grey_dash : layer->dash;
}

static void stroke_curves(RfCanvas *canvas, const RfLayer *layer, const GArray *path) {
  cairo_t *cr = canvas->cr;
  RfDash dash = rf_paint_dash(&canvas->style, layer);
  rf_canvas_set_pen(canvas, layer->weight, dash);
  if (canvas->style.draft)
    cairo_set_line_join(cr, CAIRO_LINE_JOIN_BEVEL);
  else if (dash == RF_SOLID)
    cairo_set_line_cap(cr, CAIRO_LINE_CAP_ROUND);
  double pattern[4], travelled = 0;
  cairo_get_dash(cr, pattern, NULL);
  /* In a file a curve stays one object, for whoever edits it. */
  gboolean in_pieces = cairo_surface_get_type(cairo_get_target(cr)) == CAIRO_SURFACE_TYPE_IMAGE;
  for (guint i = 0, count = 0; i < path->len; i++) {
    RfPoint point = rf_points_get(path, i);
    if (rf_point_is_gap(point)) {
      cairo_stroke(cr);
      travelled = count = 0;
      cairo_set_dash(cr, pattern, cairo_get_dash_count(cr), 0);
      continue;
    }
    if (count++ > 0)
      travelled +=
          hypot(point.x - rf_points_get(path, i - 1).x, point.y - rf_points_get(path, i - 1).y);
    cairo_line_to(cr, point.x, point.y);
    if (in_pieces && count % STROKE_POINTS == 0) {
      cairo_stroke(cr);
      cairo_set_dash(cr, pattern, cairo_get_dash_count(cr), travelled);
      cairo_move_to(cr, point.x, point.y);
    }
  }
}

/* An outline that points along x, turned to point `along`. */
static void add_turned(cairo_t *cr, const RfPoint *outline, gsize corners, RfPoint at,
                       RfPoint along, double size) {
  cairo_new_sub_path(cr);
  for (gsize i = 0; i < corners; i++)
    cairo_line_to(cr, at.x + size * (outline[i].x * along.x - outline[i].y * along.y),
                  at.y + size * (outline[i].x * along.y + outline[i].y * along.x));
  cairo_close_path(cr);
}

static void add_arrowhead(cairo_t *cr, RfPoint at, RfPoint along, double size) {
  static const RfPoint outline[] = {{0.55, 0}, {-0.55, 0.4}, {-0.3, 0}, {-0.55, -0.4}};
  add_turned(cr, outline, G_N_ELEMENTS(outline), at, along, size);
}

/* An arrow wherever the curve is far from all earlier ones, so a cycle's laps add no more. */
void rf_paint_arrows(RfCanvas *canvas, const RfLayer *layer, const GArray *path) {
  rf_canvas_set_ink(canvas, layer->ink, layer->fade);
  double em = canvas->style.font_size, travelled = 0, next = 3 * em;
  RfPoint placed[MOST_ARROWS];
  int count = 0;
  for (guint i = 0; i + 1 < path->len && count < MOST_ARROWS; i++) {
    RfPoint p = rf_points_get(path, i), q = rf_points_get(path, i + 1);
    double length = hypot(q.x - p.x, q.y - p.y);
    if (!(length > 0))
      continue;
    RfPoint along = {(q.x - p.x) / length, (q.y - p.y) / length};
    while (next < travelled + length && count < MOST_ARROWS) {
      RfPoint at = {p.x + along.x * (next - travelled), p.y + along.y * (next - travelled)};
      gboolean lonely = TRUE;
      for (int j = 0; j < count; j++)
        lonely &= hypot(at.x - placed[j].x, at.y - placed[j].y) > 7 * em;
      if (lonely) {
        placed[count++] = at;
        add_arrowhead(canvas->cr, at, along,
                      0.45 * em + 2.4 * canvas->style.line_width * layer->weight);
      }
      next += em;
    }
    travelled += length;
  }
  cairo_fill(canvas->cr);
}

/* In a small panel the arrows shrink, so that they stay apart. */
static double field_scale(const GArray *path, double em) {
  double nearest = INFINITY;
  for (guint i = 0, middle = path->len / 4 * 2; i + 1 < path->len; i += 2)
    if (i != middle)
      nearest = MIN(nearest, hypot(rf_points_get(path, i).x - rf_points_get(path, middle).x,
                                   rf_points_get(path, i).y - rf_points_get(path, middle).y));
  return CLAMP(nearest / (1.15 * em), 0.6, 1);
}

static void paint_field(RfCanvas *canvas, const GArray *path) {
  cairo_t *cr = canvas->cr;
  double em = canvas->style.font_size, shaft = 0.275 * canvas->style.line_width;
  double scale = field_scale(path, em);
  const RfPoint outline[] = {{0.52 * em, 0},         {0.08 * em, 0.16 * em}, {0.16 * em, shaft},
                             {-0.5 * em, shaft},     {-0.5 * em, -shaft},    {0.16 * em, -shaft},
                             {0.08 * em, -0.16 * em}};
  for (guint i = 0; i + 1 < path->len; i += 2) {
    add_turned(cr, outline, G_N_ELEMENTS(outline), rf_points_get(path, i),
               rf_points_get(path, i + 1), scale);
    cairo_fill(cr);
  }
}

double rf_paint_mark_radius(const RfStyle *style, const RfLayer *layer) {
  return layer->weight *
         (rf_mark_is_fine(layer->mark) ? 0.75 * style->line_width : 0.36 * style->font_size);
}

static void add_polygon(cairo_t *cr, RfPoint at, double radius, int corners, double turn) {
  for (int i = 0; i < corners; i++) {
    double angle = 2 * G_PI * (i + turn) / corners;
    cairo_line_to(cr, at.x + radius * sin(angle), at.y - radius * cos(angle));
  }
  cairo_close_path(cr);
}

static void add_mark(cairo_t *cr, RfMark mark, RfPoint at, double radius) {
  cairo_new_sub_path(cr);
  switch (mark) {
  case RF_MARK_SQUARE: add_polygon(cr, at, 1.1 * radius, 4, 0.5); break;
  case RF_MARK_DIAMOND:
  case RF_MARK_HOLLOW_DIAMOND: add_polygon(cr, at, 1.2 * radius, 4, 0); break;
  case RF_MARK_TRIANGLE: add_polygon(cr, at, 1.2 * radius, 3, 0); break;
  case RF_MARK_CROSS:
    for (int side = -1; side <= 1; side += 2) {
      cairo_move_to(cr, at.x - 0.8 * radius, at.y - side * 0.8 * radius);
      cairo_line_to(cr, at.x + 0.8 * radius, at.y + side * 0.8 * radius);
    }
    break;
  default: cairo_arc(cr, at.x, at.y, mark == RF_MARK_TARGET ? 1.3 * radius : radius, 0, 2 * G_PI);
  }
}

static void paint_mark(RfCanvas *canvas, const RfLayer *layer, RfPoint at) {
  cairo_t *cr = canvas->cr;
  RfMark mark = layer->mark;
  double radius = rf_paint_mark_radius(&canvas->style, layer);
  gboolean hollow = mark == RF_MARK_RING || mark == RF_MARK_HOLLOW_DIAMOND ||
                    mark == RF_MARK_HALF_DISC || mark == RF_MARK_TARGET;
  add_mark(cr, mark, at, radius);
  /* A rim of paper keeps a mark legible on top of a curve. */
  rf_canvas_set_pen(canvas, 1.9, RF_SOLID);
  rf_canvas_set_ink(canvas, RF_INK_PAPER, 0);
  cairo_stroke_preserve(cr);
  if (!hollow)
    rf_canvas_set_ink(canvas, layer->ink, layer->fade);
  cairo_fill_preserve(cr);
  rf_canvas_set_pen(canvas, 0.8, RF_SOLID);
  rf_canvas_set_ink(canvas, layer->ink, layer->fade);
  cairo_stroke(cr);
  if (mark == RF_MARK_HALF_DISC)
    cairo_arc(cr, at.x, at.y, radius, G_PI / 2, 3 * G_PI / 2);
  else if (mark == RF_MARK_TARGET)
    cairo_arc(cr, at.x, at.y, 0.65 * radius, 0, 2 * G_PI);
  cairo_fill(cr);
}

static void fill_rings(cairo_t *cr, const GArray *path) {
  for (guint i = 0; i < path->len; i++) {
    RfPoint point = rf_points_get(path, i);
    if (rf_point_is_gap(point)) {
      cairo_close_path(cr);
      cairo_new_sub_path(cr);
    } else {
      cairo_line_to(cr, point.x, point.y);
    }
  }
  cairo_set_fill_rule(cr, CAIRO_FILL_RULE_EVEN_ODD);
  cairo_fill(cr);
  cairo_set_fill_rule(cr, CAIRO_FILL_RULE_WINDING);
}

void rf_paint_layer(RfCanvas *canvas, const RfLayer *layer, const GArray *path) {
  rf_canvas_set_ink(canvas, layer->ink, layer->fade);
  switch (layer->kind) {
  case RF_LAYER_LINE:
    stroke_curves(canvas, layer, path);
    if (layer->arrows)
      rf_paint_arrows(canvas, layer, path);
    break;
  case RF_LAYER_MARKS:
    if (layer->mark == RF_MARK_POINT)
      rf_points_paint(canvas, path, rf_paint_mark_radius(&canvas->style, layer));
    else if (layer->mark == RF_MARK_DOT)
      rf_dots_paint(canvas, path, rf_paint_mark_radius(&canvas->style, layer));
    else
      for (guint i = 0; i < path->len; i++)
        paint_mark(canvas, layer, rf_points_get(path, i));
    break;
  case RF_LAYER_FILL: fill_rings(canvas->cr, path); break;
  case RF_LAYER_FIELD: paint_field(canvas, path); break;
  }
}

void rf_paint_sample(RfCanvas *canvas, const RfLayer *layer, RfPoint centre, double width) {
  double half = 0.4 * canvas->style.font_size, left = centre.x - width / 2, right = left + width;
  g_autoptr(GArray) path = rf_points_new();
  RfLayer sample = *layer;
  sample.points = path;
  if (layer->kind == RF_LAYER_LINE) {
    rf_layer_add_line(&sample, left, centre.y, right, centre.y);
  } else if (layer->kind == RF_LAYER_FILL) {
    rf_layer_add_box(&sample, left, centre.y - half, right, centre.y + half);
  } else {
    /* A point that reads well among thousands cannot be seen alone. */
    if (layer->kind == RF_LAYER_MARKS &&
        (layer->mark == RF_MARK_POINT || layer->mark == RF_MARK_DOT)) {
      sample.mark = RF_MARK_POINT;
      sample.weight = MAX(layer->weight, 1.5);
    }
    rf_layer_add(&sample, centre.x, centre.y);
    if (layer->kind == RF_LAYER_FIELD)
      rf_layer_add(&sample, 1, 0);
  }
  rf_paint_layer(canvas, &sample, path);
  if (layer->kind == RF_LAYER_FILL) {
    rf_canvas_set_ink(canvas, layer->ink, layer->fade / 2);
    rf_canvas_set_pen(canvas, 0.4, RF_SOLID);
    cairo_rectangle(canvas->cr, left, centre.y - half, width, 2 * half);
    cairo_stroke(canvas->cr);
  }
}
