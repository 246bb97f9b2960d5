#include "figure/layout.h"

/* Margins depend on ticks and labels, which depend on the margins. They only grow, and settle. */
enum { MOST_PASSES = 6 };

static void clear_texts(PangoLayout **texts) {
  for (int i = 0; i < RF_MOST_TICKS; i++)
    g_clear_object(&texts[i]);
}

/* Returns the widest. */
static double set_texts(RfCanvas *canvas, const RfTicks *ticks, PangoLayout **texts) {
  double widest = 0;
  clear_texts(texts);
  for (int i = 0; i < ticks->count; i++) {
    texts[i] = rf_canvas_text(canvas, ticks->labels[i].text, 0);
    widest = MAX(widest, rf_text_width(texts[i]));
  }
  return widest;
}

static double text_height(RfCanvas *canvas, const char *markup, double width,
                          PangoLayout **layout) {
  g_clear_object(layout);
  *layout = rf_canvas_text(canvas, markup, width);
  return markup && *markup ? rf_text_height(*layout) + 0.25 * canvas->style.font_size : 0;
}

static void fit_y_axis(RfLayout *self, const RfFigure *figure, RfCanvas *canvas,
                       RfMargins *needed) {
  double em = canvas->style.font_size, height = self->frame.area.height;
  rf_ticks_choose(&self->y_ticks, figure->limits.y, (int)MIN(9, 1 + height / (2.6 * em)));
  double widest = set_texts(canvas, &self->y_ticks, self->y_texts);
  needed->left = (RF_EDGE + RF_TICK_TEXT + 0.15) * em + widest +
                 text_height(canvas, figure->y_label, height + 1.5 * em, &self->y_label);
}

static void fit_x_axis(RfLayout *self, const RfFigure *figure, RfCanvas *canvas,
                       RfMargins *needed) {
  double em = canvas->style.font_size, width = self->frame.area.width;
  RfTicks *ticks = &self->x_ticks;
  RfScale scale = figure->limits.x;
  for (int most = (int)MIN(9, 1 + width / (3.6 * em));; most--) {
    rf_ticks_choose(ticks, scale, most);
    double widest = set_texts(canvas, ticks, self->x_texts), closest = width;
    for (int i = 1; i < ticks->count; i++)
      closest = MIN(closest, width * (rf_scale_fraction(scale, ticks->values[i]) -
                                      rf_scale_fraction(scale, ticks->values[i - 1])));
    if (closest > widest + em || most <= 2)
      break;
  }
  needed->right = 1.2 * em;
  for (int i = 0; i < ticks->count; i++) {
    double half = rf_text_width(self->x_texts[i]) / 2 + RF_EDGE * em;
    double along = width * rf_scale_fraction(scale, ticks->values[i]);
    needed->right = MAX(needed->right, half - (width - along));
    needed->left = MAX(needed->left, half - along);
  }
  needed->bottom = (RF_EDGE + RF_TICK_TEXT + 1.1) * em +
                   text_height(canvas, figure->x_label, width + em, &self->x_label);
}

double rf_layout_sample_width(const RfLayer *layer, double em) {
  return (layer->kind == RF_LAYER_LINE ? 1.75 : 1) * em;
}

static gboolean is_listed(const RfLayout *self, guint index) {
  for (guint i = 0; i < index; i++)
    if (self->layers[i].label && !self->layers[i].direct &&
        g_str_equal(self->layers[i].layer->label, self->layers[index].layer->label))
      return TRUE;
  return FALSE;
}

static void map_layer(const RfLayout *self, const RfCanvas *canvas, RfPlacedLayer *placed) {
  if (!placed->path)
    placed->path = rf_path_of_layer(placed->layer, &self->frame, canvas->style.font_size / 130);
}

static void map_layers(RfLayout *self, const RfCanvas *canvas) {
  for (guint i = 0; i < self->n_layers; i++)
    map_layer(self, canvas, &self->layers[i]);
}

/* The legend stands in rows above the axes, where it can cover no data. Returns its height. */
static double fit_legend(RfLayout *self, const RfFigure *figure, double em) {
  RfRect area = self->frame.area;
  double x = 0, top = 0, row = 0;
  for (guint i = 0; i < self->n_layers; i++) {
    RfPlacedLayer *placed = &self->layers[i];
    if (placed->label && !placed->direct && (figure->hide_legend || is_listed(self, i)))
      g_clear_object(&placed->label);
    if (!placed->label || placed->direct)
      continue;
    double width =
        rf_layout_sample_width(placed->layer, em) + 0.4 * em + rf_text_width(placed->label);
    if (x > 0 && x + width > area.width + 0.6 * em) {
      top += row;
      x = row = 0;
    }
    placed->place = (RfPoint){area.x + x, top + 0.7 * em};
    row = MAX(row, 1.4 * em * pango_layout_get_line_count(placed->label));
    x += width + 1.1 * em;
  }
  double height = row > 0 ? top + row + 0.45 * em : 0;
  for (guint i = 0; i < self->n_layers; i++)
    if (!self->layers[i].direct)
      self->layers[i].place.y += area.y - height;
  return height;
}

static void fit_labels(RfLayout *self, RfCanvas *canvas) {
  double em = canvas->style.font_size;
  gboolean any_direct = FALSE;
  for (guint i = 0; i < self->n_layers; i++) {
    RfPlacedLayer *placed = &self->layers[i];
    const RfLayer *layer = placed->layer;
    g_clear_object(&placed->label);
    g_clear_pointer(&placed->path, g_array_unref);
    /* Curves are costly to map, and are listed whether they are in view or not. */
    if (layer->label && (layer->kind != RF_LAYER_LINE || layer->direct))
      map_layer(self, canvas, placed);
    if (layer->label && layer->points->len > 0 && (!placed->path || placed->path->len > 0))
      placed->label = rf_canvas_text(canvas, layer->label, self->frame.area.width - 2 * em);
    any_direct |= placed->label && placed->direct;
  }
  if (any_direct) {
    map_layers(self, canvas);
    rf_layout_place_labels(self, &canvas->style);
  }
}

static RfRect inset(RfRect bounds, RfMargins margins, const RfStyle *style) {
  double left = rf_style_snap(style, bounds.x + margins.left);
  double top = rf_style_snap(style, bounds.y + margins.top);
  double right = rf_style_snap(style, bounds.x + bounds.width - margins.right);
  double bottom = rf_style_snap(style, bounds.y + bounds.height - margins.bottom);
  return (RfRect){left, top, MAX(right - left, style->font_size),
                  MAX(bottom - top, style->font_size)};
}

gboolean rf_margins_widen(RfMargins *self, RfMargins other) {
  RfMargins wider = {MAX(self->left, other.left), MAX(self->right, other.right),
                     MAX(self->top, other.top), MAX(self->bottom, other.bottom)};
  double gained = wider.left - self->left + wider.right - self->right + wider.top - self->top +
                  wider.bottom - self->bottom;
  if (gained > 0.05)
    *self = wider;
  return gained > 0.05;
}

RfLayout *rf_layout_new(const RfFigure *figure, RfCanvas *canvas, RfRect bounds, RfMargins least) {
  double em = canvas->style.font_size;
  RfLayout *self = g_new0(RfLayout, 1);
  self->frame.limits = figure->limits;
  self->margins = least;
  rf_margins_widen(&self->margins, (RfMargins){2 * em, 1.2 * em, 0.9 * em, 2 * em});
  self->n_layers = figure->layers->len;
  self->layers = g_new0(RfPlacedLayer, self->n_layers + 1);
  for (guint i = 0; i < self->n_layers; i++) {
    self->layers[i].layer = figure->layers->pdata[i];
    self->layers[i].direct = self->layers[i].layer->direct;
  }
  for (int pass = 1;; pass++) {
    RfMargins needed = {0};
    self->frame.area = inset(bounds, self->margins, &canvas->style);
    fit_y_axis(self, figure, canvas, &needed);
    fit_x_axis(self, figure, canvas, &needed);
    fit_labels(self, canvas);
    needed.top = RF_EDGE * em + MAX(0.3 * em, fit_legend(self, figure, em)) +
                 text_height(canvas, figure->title, self->frame.area.width, &self->title);
    if (pass == MOST_PASSES || !rf_margins_widen(&self->margins, needed))
      break;
  }
  map_layers(self, canvas);
  return self;
}

void rf_layout_free(RfLayout *self) {
  for (guint i = 0; i < self->n_layers; i++) {
    g_clear_object(&self->layers[i].label);
    g_clear_pointer(&self->layers[i].path, g_array_unref);
  }
  clear_texts(self->x_texts);
  clear_texts(self->y_texts);
  g_clear_object(&self->title);
  g_clear_object(&self->x_label);
  g_clear_object(&self->y_label);
  g_free(self->layers);
  g_free(self);
}
