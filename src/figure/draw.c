#include "figure/layout.h"
#include "figure/paint.h"

static void add_ticks(const RfLayout *layout, RfCanvas *canvas, const double *values, int count,
                      gboolean horizontal, double length) {
  RfRect area = layout->frame.area;
  for (int i = 0; i < count; i++) {
    RfPoint at = rf_frame_to_canvas(&layout->frame, (RfPoint){values[i], values[i]});
    if (horizontal)
      cairo_move_to(canvas->cr, rf_style_snap(&canvas->style, at.x), area.y + area.height);
    else
      cairo_move_to(canvas->cr, area.x, rf_style_snap(&canvas->style, at.y));
    cairo_rel_line_to(canvas->cr, horizontal ? 0 : -length, horizontal ? length : 0);
  }
}

static void draw_axes(const RfLayout *layout, RfCanvas *canvas) {
  const RfTicks *x = &layout->x_ticks, *y = &layout->y_ticks;
  const RfStyle *style = &canvas->style;
  RfRect area = layout->frame.area;
  double tick = RF_TICK * style->font_size;
  cairo_rectangle(canvas->cr, area.x, area.y, area.width, area.height);
  add_ticks(layout, canvas, x->values, x->count, TRUE, tick);
  add_ticks(layout, canvas, x->minor, x->n_minor, TRUE, tick / 2);
  add_ticks(layout, canvas, y->values, y->count, FALSE, tick);
  add_ticks(layout, canvas, y->minor, y->n_minor, FALSE, tick / 2);
  rf_canvas_set_pen(canvas, style->on_screen ? 1 / style->line_width : 0.55, RF_SOLID);
  cairo_set_line_join(canvas->cr, CAIRO_LINE_JOIN_MITER);
  rf_canvas_set_ink(canvas, RF_INK_TEXT, style->on_screen ? 0.4 : 0);
  cairo_stroke(canvas->cr);
}

static void draw_axis_texts(const RfLayout *layout, RfCanvas *canvas, RfRect bounds) {
  RfRect area = layout->frame.area;
  double em = canvas->style.font_size, below = area.y + area.height + RF_TICK_TEXT * em;
  double used = -INFINITY;
  for (int i = 0; i < layout->x_ticks.count; i++) {
    double at = rf_frame_to_canvas(&layout->frame, (RfPoint){layout->x_ticks.values[i], 1}).x;
    double half = rf_text_width(layout->x_texts[i]) / 2;
    if (at - half < used) /* on an axis too short even for two labels */
      continue;
    rf_canvas_show_level(canvas, layout->x_texts[i], at - half, below + 0.5 * em, RF_INK_TEXT);
    used = at + half + em / 3;
  }
  used = INFINITY;
  for (int i = 0; i < layout->y_ticks.count; i++) {
    double at = rf_frame_to_canvas(&layout->frame, (RfPoint){1, layout->y_ticks.values[i]}).y;
    if (at > used)
      continue;
    rf_canvas_show_level(canvas, layout->y_texts[i],
                         area.x - RF_TICK_TEXT * em - rf_text_width(layout->y_texts[i]), at,
                         RF_INK_TEXT);
    used = at - 1.25 * em;
  }
  rf_canvas_show(canvas, layout->x_label,
                 area.x + (area.width - rf_text_width(layout->x_label)) / 2, below + 1.3 * em,
                 RF_INK_TEXT);
  rf_canvas_show_turned(canvas, layout->y_label, bounds.x + RF_EDGE * em,
                        area.y + (area.height + rf_text_width(layout->y_label)) / 2, RF_INK_TEXT);
  rf_canvas_show(canvas, layout->title, area.x, bounds.y + RF_EDGE * em, RF_INK_TEXT);
}

static void draw_labels(const RfLayout *layout, RfCanvas *canvas) {
  double em = canvas->style.font_size;
  for (guint i = 0; i < layout->n_layers; i++) {
    const RfPlacedLayer *placed = &layout->layers[i];
    RfPoint at = placed->place;
    if (!placed->label)
      continue;
    if (placed->direct && (placed->leader[0].x != placed->leader[1].x ||
                           placed->leader[0].y != placed->leader[1].y)) {
      rf_canvas_set_ink(canvas, RF_INK_MUTED, 0);
      rf_canvas_set_pen(canvas, 0.45, RF_SOLID);
      cairo_move_to(canvas->cr, placed->leader[0].x, placed->leader[0].y);
      cairo_line_to(canvas->cr, placed->leader[1].x, placed->leader[1].y);
      cairo_stroke(canvas->cr);
    } else if (!placed->direct) {
      double width = rf_layout_sample_width(placed->layer, em);
      rf_paint_sample(canvas, placed->layer, (RfPoint){at.x + width / 2, at.y}, width);
      at.x += width + 0.4 * em;
    }
    rf_canvas_show_level(canvas, placed->label, at.x, at.y, RF_INK_TEXT);
  }
}

static void draw_notice(RfCanvas *canvas, const char *markup, RfRect area) {
  double em = canvas->style.font_size;
  g_autoptr(PangoLayout) text = rf_canvas_text(canvas, markup, area.width - 2 * em);
  RfRect box = {.width = rf_text_width(text), .height = rf_text_height(text)};
  box.x = area.x + (area.width - box.width) / 2;
  box.y = area.y + (area.height - box.height) / 2;
  RfRect backing = rf_rect_grow(box, em / 3);
  cairo_rectangle(canvas->cr, backing.x, backing.y, backing.width, backing.height);
  rf_canvas_set_ink(canvas, RF_INK_PAPER, 0);
  cairo_fill(canvas->cr);
  rf_canvas_show(canvas, text, box.x, box.y, RF_INK_TEXT);
}

RfMargins rf_figure_measure(const RfFigure *self, RfCanvas *canvas, RfRect bounds,
                            RfMargins least) {
  g_autoptr(RfLayout) layout = rf_layout_new(self, canvas, bounds, least);
  return layout->margins;
}

RfFrame rf_figure_draw(const RfFigure *self, RfCanvas *canvas, RfRect bounds, RfMargins *margins) {
  g_autoptr(RfLayout) layout = rf_layout_new(self, canvas, bounds, *margins);
  cairo_save(canvas->cr);
  /* Marks go above the frame, so that one on an axis shows whole. */
  for (int marks = FALSE; marks <= TRUE; marks++) {
    for (guint i = 0; i < layout->n_layers; i++)
      if ((layout->layers[i].layer->kind == RF_LAYER_MARKS) == marks)
        rf_paint_layer(canvas, layout->layers[i].layer, layout->layers[i].path);
    if (!marks)
      draw_axes(layout, canvas);
  }
  draw_axis_texts(layout, canvas, bounds);
  draw_labels(layout, canvas);
  if (self->notice)
    draw_notice(canvas, self->notice, layout->frame.area);
  cairo_restore(canvas->cr);
  *margins = layout->margins;
  return layout->frame;
}
