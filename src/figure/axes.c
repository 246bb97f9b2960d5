#include "figure/axes.h"

#include "figure/image.h"
#include "figure/paint.h"

enum { MOST_NAME_ROWS = 3 };
#define NAME_ROW 1.2 /* its height, in units of the font size */

void rf_axes_init(RfAxes *self, const RfFigure *figure, const RfFigure *strip) {
  *self = (RfAxes){
      figure, strip, {{figure->limits.x, strip->limits.y}}, .n_layers = strip->layers->len};
  self->layers = g_new0(RfPlacedLayer, self->n_layers + 1);
  for (guint i = 0; i < self->n_layers; i++) {
    self->layers[i].layer = strip->layers->pdata[i];
    self->layers[i].direct = self->layers[i].layer->direct;
  }
}

static void clear_axis(RfAxis *axis) {
  for (int i = 0; i < RF_MOST_TICKS; i++)
    g_clear_object(&axis->texts[i]);
  g_clear_object(&axis->label);
}

/* Forgets all that depends on the size. */
static void reset(RfAxes *self) {
  for (guint i = 0; i < self->n_layers; i++) {
    g_clear_object(&self->layers[i].label);
    g_clear_pointer(&self->layers[i].path, g_array_unref);
    rf_depths_clear(&self->layers[i].depths);
  }
  clear_axis(&self->x);
  clear_axis(&self->y);
  g_clear_pointer(&self->box, rf_box_free);
}

void rf_axes_clear(RfAxes *self) {
  reset(self);
  g_free(self->layers);
}

/* Returns the width of the widest label. */
static double set_ticks(RfAxis *axis, RfCanvas *canvas, RfScale scale, int most) {
  double widest = 0;
  clear_axis(axis);
  rf_ticks_choose(&axis->ticks, scale, most);
  for (int i = 0; i < axis->ticks.count; i++) {
    axis->texts[i] = rf_canvas_text(canvas, axis->ticks.labels[i].text, 0);
    widest = MAX(widest, rf_text_width(axis->texts[i]));
  }
  return widest;
}

/* Returns the room that it takes. */
static double set_label(RfAxis *axis, RfCanvas *canvas, const char *markup, double width) {
  axis->label = rf_canvas_text(canvas, markup, width);
  return markup && *markup ? rf_text_height(axis->label) + 0.25 * canvas->style.font_size : 0;
}

static void fit_y_axis(RfAxes *self, RfCanvas *canvas, RfMargins *needed) {
  double em = canvas->style.font_size, height = self->frame.area.height;
  gboolean stacked = self->strip != self->figure;
  double widest = set_ticks(&self->y, canvas, self->frame.limits.y,
                            (int)MIN(9, 1 + height / ((stacked ? 1.8 : 2.6) * em)));
  double label =
      set_label(&self->y, canvas, self->strip->y_label, height + (stacked ? 0.6 : 1.5) * em);
  if (!self->y.bare)
    needed->left = MAX(needed->left, (RF_EDGE + RF_TICK_TEXT + 0.15) * em + widest + label);
}

static void set_names(RfAxis *axis, RfCanvas *canvas, char **names, RfScale scale, double width) {
  RfTicks *ticks = &axis->ticks;
  double widest = 0;
  clear_axis(axis);
  ticks->count = ticks->n_minor = 0;
  for (int i = 0; names[i] && i < RF_MOST_TICKS; i++) {
    if (i + 1 < scale.low || i + 1 > scale.high)
      continue;
    axis->texts[ticks->count] = rf_canvas_text(canvas, names[i], 0);
    widest = MAX(widest, rf_text_width(axis->texts[ticks->count]));
    ticks->values[ticks->count++] = i + 1;
  }
  double share = (widest + canvas->style.font_size / 2) * (scale.high - scale.low) / width;
  axis->further_rows = (int)MIN(share, MOST_NAME_ROWS - 1);
}

static void fit_x_axis(RfAxes *self, RfCanvas *canvas, RfMargins *needed) {
  double em = canvas->style.font_size, width = self->frame.area.width;
  const RfTicks *ticks = &self->x.ticks;
  RfScale scale = self->frame.limits.x;
  if (self->figure->x_names)
    set_names(&self->x, canvas, self->figure->x_names, scale, width);
  for (int most = (int)MIN(9, 1 + width / (3.6 * em)); !self->figure->x_names; most--) {
    double widest = set_ticks(&self->x, canvas, scale, most), closest = width;
    for (int i = 1; i < ticks->count; i++)
      closest = MIN(closest, width * (rf_scale_fraction(scale, ticks->values[i]) -
                                      rf_scale_fraction(scale, ticks->values[i - 1])));
    if (closest > widest + em || most <= 2)
      break;
  }
  if (self->x.bare)
    return;
  for (int i = 0; i < ticks->count; i++) {
    double half = rf_text_width(self->x.texts[i]) / 2 + RF_EDGE * em;
    double along = width * rf_scale_fraction(scale, ticks->values[i]);
    needed->right = MAX(needed->right, half - (width - along));
    needed->left = MAX(needed->left, half - along);
  }
  needed->bottom = (RF_EDGE + RF_TICK_TEXT + 1.1 + NAME_ROW * self->x.further_rows) * em +
                   set_label(&self->x, canvas, self->figure->x_label, width + em);
}

void rf_axes_fit(RfAxes *self, RfCanvas *canvas, RfRect area, RfMargins *needed) {
  reset(self);
  self->frame.area = area;
  if (self->figure->space.on) {
    self->box = rf_box_new(self->figure, canvas, area);
  } else {
    fit_y_axis(self, canvas, needed);
    fit_x_axis(self, canvas, needed);
    if (self->strip->image && !self->bare_colours)
      needed->right =
          MAX(needed->right, rf_image_bar_width(self->strip->image, canvas, area.height) +
                                 RF_EDGE * canvas->style.font_size);
  }
}

void rf_axes_map(const RfAxes *self, RfPlacedLayer *placed, const RfStyle *style) {
  if (!placed->path)
    placed->path =
        self->box ? rf_depths_project(&placed->depths, placed->layer, &self->box->projection, style)
                  : rf_path_of_layer(placed->layer, &self->frame, rf_path_flatness(style));
}

void rf_axes_map_all(RfAxes *self, const RfStyle *style) {
  for (guint i = 0; i < self->n_layers; i++)
    rf_axes_map(self, &self->layers[i], style);
}

static void add_ticks(const RfAxes *self, RfCanvas *canvas, const double *values, int count,
                      gboolean horizontal, double length) {
  RfRect area = self->frame.area;
  for (int i = 0; i < count; i++) {
    RfPoint at = rf_frame_to_canvas(&self->frame, (RfPoint){values[i], values[i]});
    if (horizontal)
      cairo_move_to(canvas->cr, rf_style_snap(&canvas->style, at.x), area.y + area.height);
    else
      cairo_move_to(canvas->cr, area.x, rf_style_snap(&canvas->style, at.y));
    cairo_rel_line_to(canvas->cr, horizontal ? 0 : -length, horizontal ? length : 0);
  }
}

static void draw_frame(const RfAxes *self, RfCanvas *canvas) {
  const RfTicks *x = &self->x.ticks, *y = &self->y.ticks;
  RfRect area = self->frame.area;
  double tick = RF_TICK * canvas->style.font_size;
  cairo_rectangle(canvas->cr, area.x, area.y, area.width, area.height);
  add_ticks(self, canvas, x->values, x->count, TRUE, tick);
  add_ticks(self, canvas, x->minor, x->n_minor, TRUE, tick / 2);
  add_ticks(self, canvas, y->values, y->count, FALSE, tick);
  add_ticks(self, canvas, y->minor, y->n_minor, FALSE, tick / 2);
  rf_canvas_set_axis_pen(canvas);
  cairo_stroke(canvas->cr);
}

static void draw_x_texts(const RfAxes *self, RfCanvas *canvas) {
  RfRect area = self->frame.area;
  double em = canvas->style.font_size, below = area.y + area.height + RF_TICK_TEXT * em;
  double used[MOST_NAME_ROWS] = {-INFINITY, -INFINITY, -INFINITY};
  for (int i = 0; i < self->x.ticks.count; i++) {
    double at = rf_frame_to_canvas(&self->frame, (RfPoint){self->x.ticks.values[i], 1}).x;
    double half = rf_text_width(self->x.texts[i]) / 2;
    int row = i % (1 + self->x.further_rows);
    if (at - half < used[row]) /* on an axis too short even for two labels */
      continue;
    rf_canvas_show_level(canvas, self->x.texts[i], at - half, below + (0.5 + NAME_ROW * row) * em,
                         RF_INK_TEXT);
    used[row] = at + half + em / 3;
  }
  rf_canvas_show(canvas, self->x.label, area.x + (area.width - rf_text_width(self->x.label)) / 2,
                 below + (1.3 + NAME_ROW * self->x.further_rows) * em, RF_INK_TEXT);
}

static void draw_y_texts(const RfAxes *self, RfCanvas *canvas, double left) {
  RfRect area = self->frame.area;
  double em = canvas->style.font_size, used = INFINITY;
  for (int i = 0; i < self->y.ticks.count; i++) {
    double at = rf_frame_to_canvas(&self->frame, (RfPoint){1, self->y.ticks.values[i]}).y;
    if (at > used)
      continue;
    rf_canvas_show_level(canvas, self->y.texts[i],
                         area.x - RF_TICK_TEXT * em - rf_text_width(self->y.texts[i]), at,
                         RF_INK_TEXT);
    used = at - 1.25 * em;
  }
  rf_canvas_show_turned(canvas, self->y.label, left + RF_EDGE * em,
                        area.y + (area.height + rf_text_width(self->y.label)) / 2, RF_INK_TEXT);
}

static void draw_direct_label(const RfPlacedLayer *placed, RfCanvas *canvas) {
  if (placed->leader[0].x != placed->leader[1].x || placed->leader[0].y != placed->leader[1].y) {
    rf_canvas_set_ink(canvas, RF_INK_MUTED, 0);
    rf_canvas_set_pen(canvas, 0.45, RF_SOLID);
    cairo_move_to(canvas->cr, placed->leader[0].x, placed->leader[0].y);
    cairo_line_to(canvas->cr, placed->leader[1].x, placed->leader[1].y);
    cairo_stroke(canvas->cr);
  }
  rf_canvas_show_level(canvas, placed->label, placed->place.x, placed->place.y, RF_INK_TEXT);
}

static void paint_layers(const RfAxes *self, RfCanvas *canvas, gboolean marks) {
  for (guint i = 0; i < self->n_layers; i++)
    if ((self->layers[i].layer->kind == RF_LAYER_MARKS) == marks)
      rf_paint_layer(canvas, self->layers[i].layer, self->layers[i].path);
}

static void draw_in_box(const RfAxes *self, RfCanvas *canvas) {
  cairo_save(canvas->cr);
  if (canvas->style.draft)
    cairo_set_antialias(canvas->cr, CAIRO_ANTIALIAS_FAST);
  rf_box_draw(self->box, canvas);
  for (guint i = 0; i < self->n_layers; i++)
    rf_depths_paint_stems(&self->layers[i].depths, canvas);
  for (int slice = 0; slice < RF_DEPTHS; slice++)
    for (guint i = 0; i < self->n_layers; i++)
      rf_depths_paint(&self->layers[i].depths, canvas, self->layers[i].layer, slice);
  for (guint i = 0; i < self->n_layers; i++)
    if (self->layers[i].layer->kind == RF_LAYER_LINE && self->layers[i].layer->arrows)
      rf_paint_arrows(canvas, self->layers[i].layer, self->layers[i].path);
  cairo_restore(canvas->cr);
}

void rf_axes_draw(const RfAxes *self, RfCanvas *canvas, double left) {
  if (self->box) {
    draw_in_box(self, canvas);
  } else {
    if (self->strip->image)
      rf_image_paint(self->strip->image, canvas, &self->frame);
    if (self->strip->image && !self->bare_colours)
      rf_image_paint_bar(self->strip->image, canvas, self->frame.area);
    paint_layers(self, canvas, FALSE);
    draw_frame(self, canvas);
  }
  /* Marks go above the frame, so that one on an axis shows whole. */
  paint_layers(self, canvas, TRUE);
  if (!self->box && !self->x.bare)
    draw_x_texts(self, canvas);
  if (!self->box && !self->y.bare)
    draw_y_texts(self, canvas, left);
  for (guint i = 0; i < self->n_layers; i++)
    if (self->layers[i].label && self->layers[i].direct)
      draw_direct_label(&self->layers[i], canvas);
}
