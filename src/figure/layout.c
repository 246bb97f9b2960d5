/* Margins depend on ticks and labels, which depend on the margins. They only grow, and settle.
 *
 * The legend stands in one or two rows above the axes. A longer one goes to a free place inside
 * them, or else beside them. */
#include "figure/layout.h"

#include "figure/image.h"
#include "figure/labels.h"

enum { MOST_PASSES = 10, MOST_ROWS_ABOVE = 2, MOST_COLUMNS_INSIDE = 3 };

/* In units of the font size. Between strips, the labels of two ticks must fit. */
#define BETWEEN_STRIPS 1.25
#define BELOW_LEGEND 0.45
#define BESIDE_AXES 0.9
#define NARROW_AXES 12.0 /* in which a notice needs all the width */
/* A legend beside the axes takes at most this share of the figure's width, and leaves them at
 * least as wide as they are high. */
#define WIDEST_BESIDE 0.33
/* On screen, where a plot can be enlarged, a legend with no good place is cut short rather than
 * bring the room above the axes beyond this share of the height. */
#define DEEPEST_ABOVE 0.3

static RfRect inset(RfRect bounds, RfMargins margins, const RfStyle *style) {
  double left = rf_style_snap(style, bounds.x + margins.left);
  double top = rf_style_snap(style, bounds.y + margins.top);
  double right = rf_style_snap(style, bounds.x + bounds.width - margins.right);
  double bottom = rf_style_snap(style, bounds.y + bounds.height - margins.bottom);
  return (RfRect){left, top, MAX(right - left, style->font_size),
                  MAX(bottom - top, style->font_size)};
}

static void fit_axes(RfLayout *self, RfCanvas *canvas, RfMargins *needed) {
  const RfStyle *style = &canvas->style;
  RfRect room = inset(self->bounds, self->margins, style);
  RfRect area = self->area = rf_image_fit_area(self->figure, room, style);
  self->slack = (RfPoint){area.x - room.x, area.y - room.y};
  double gap = MIN(BETWEEN_STRIPS * style->font_size, area.height / (2 * self->n_axes));
  double edges[RF_MOST_STRIPS + 1] = {0};
  for (int i = 0; i < self->n_axes; i++)
    edges[i + 1] = edges[i] + (self->axes[i].strip->height > 0 ? self->axes[i].strip->height : 1);
  double pitch = (area.height + gap) / edges[self->n_axes];
  for (int i = 0; i < self->n_axes; i++) {
    double top = rf_style_snap(style, area.y + edges[i] * pitch);
    double bottom = rf_style_snap(style, area.y + edges[i + 1] * pitch - gap);
    rf_axes_fit(&self->axes[i], canvas, (RfRect){area.x, top, area.width, MAX(bottom - top, 1)},
                needed);
  }
  /* A label that is longer than its axis must stay below the panel's letter. */
  const RfAxes *first = &self->axes[0];
  double overhang = first->y.label && !first->y.bare
                        ? (rf_text_width(first->y.label) - first->frame.area.height) / 2
                        : 0;
  if (self->options.indent > 0 && overhang > 0)
    needed->top = MAX(needed->top, (RF_EDGE + 1.3) * style->font_size + overhang);
}

/* Returns where the room below it begins, from the figure's top. */
static double fit_title(RfLayout *self, RfCanvas *canvas) {
  const char *title = self->figure->title ? self->figure->title : "";
  const char *heading = self->figure->heading ? self->figure->heading : "";
  double em = canvas->style.font_size,
         after_letter = self->bounds.x + self->slack.x + self->options.indent;
  double x = *heading && self->options.indent > 0 ? after_letter : MAX(self->area.x, after_letter);
  g_autofree char *markup = g_strconcat(title, *title && *heading ? ", " : "", heading, NULL);
  g_clear_object(&self->title);
  self->title = rf_canvas_text(canvas, markup, MAX(em, self->area.x + self->area.width - x));
  self->title_place = (RfPoint){x, self->bounds.y + self->slack.y + RF_EDGE * em};
  return RF_EDGE * em + (*markup ? rf_text_height(self->title) + 0.25 * em : 0);
}

static gboolean is_listed(const RfLegend *legend, const RfLayer *layer) {
  for (guint i = 0; i < legend->entries->len; i++)
    if (g_str_equal(rf_legend_entry(legend, i)->layer->label, layer->label))
      return TRUE;
  return FALSE;
}

static void set_labels(const RfLayout *self, RfAxes *axes, RfCanvas *canvas) {
  for (guint i = 0; i < axes->n_layers; i++) {
    RfPlacedLayer *placed = &axes->layers[i];
    const RfLayer *layer = placed->layer;
    if (!layer->label || layer->points->len == 0 ||
        (self->options.shared && rf_legend_lists(self->options.shared, layer, &canvas->style)))
      continue;
    /* Curves are costly to map, and are listed whether they are in view or not. */
    if (layer->kind != RF_LAYER_LINE || layer->direct)
      rf_axes_map(axes, placed, &canvas->style);
    if (!placed->path || placed->path->len > 0)
      placed->label =
          rf_canvas_text(canvas, layer->label, self->area.width - 2 * canvas->style.font_size);
  }
}

static void place_direct_labels(RfAxes *axes, const RfStyle *style) {
  for (guint i = 0; i < axes->n_layers; i++) {
    if (axes->layers[i].label && axes->layers[i].direct) {
      rf_axes_map_all(axes, style);
      rf_labels_place(axes, style);
      return;
    }
  }
}

static void list_legend(RfLayout *self) {
  g_array_set_size(self->legend->entries, 0);
  for (int k = 0; k < self->n_axes && !self->figure->hide_legend; k++) {
    for (guint i = 0; i < self->axes[k].n_layers; i++) {
      const RfPlacedLayer *placed = &self->axes[k].layers[i];
      if (placed->label && !placed->direct && !is_listed(self->legend, placed->layer))
        rf_legend_add(self->legend, placed->layer, placed->label);
    }
  }
}

/* `top` is the room that the title takes. Returns the margins needed. */
static RfMargins put_legend_above(RfLayout *self, double top, double em) {
  RfLegend *legend = self->legend;
  double left = self->area.x, right = left + self->area.width + 0.6 * em;
  double edge =
      self->bounds.x + (top > em ? RF_EDGE * em : MAX(RF_EDGE * em, self->options.indent));
  right = MIN(right, self->bounds.x + self->bounds.width - RF_EDGE * em);
  left = MAX(left, edge);
  rf_legend_flow(legend, right - left, em);
  if (legend->rows > MOST_ROWS_ABOVE) { /* it may reach over the tick labels */
    rf_legend_flow(legend, right - edge, em);
    left = MIN(left, right - legend->box.width);
  }
  double height = legend->rows > 0 ? legend->box.height + BELOW_LEGEND * em : 0;
  legend->box.x = left;
  legend->box.y = self->area.y - height;
  return (RfMargins){.top = top + height};
}

static RfMargins put_legend_beside(RfLayout *self, double em) {
  RfLegend *legend = self->legend;
  int columns = 0;
  do
    rf_legend_tabulate(legend, ++columns, em);
  while (legend->box.height > self->area.height + 2 * em && columns < (int)legend->entries->len);
  legend->box.x = self->area.x + self->area.width + BESIDE_AXES * em;
  legend->box.y = self->area.y - 0.3 * em;
  return (RfMargins){.right = legend->box.width + (BESIDE_AXES + RF_EDGE) * em};
}

/* The arrows of a field only show its trend, so they make way. */
static void clear_field(RfAxes *axes, RfRect box) {
  for (guint i = 0; i < axes->n_layers; i++) {
    GArray *path = axes->layers[i].path;
    for (guint k = path->len; axes->layers[i].layer->kind == RF_LAYER_FIELD && k >= 2; k -= 2)
      if (rf_rect_contains(box, rf_points_get(path, k - 2)))
        g_array_remove_range(path, k - 2, 2);
  }
}

static gboolean put_legend_inside(RfLayout *self, const RfStyle *style) {
  RfRect boxes[MOST_COLUMNS_INSIDE];
  for (int i = 0; i < MOST_COLUMNS_INSIDE; i++) {
    rf_legend_tabulate(self->legend, i + 1, style->font_size);
    boxes[i] = self->legend->box;
  }
  for (int k = 0; k < self->n_axes; k++) {
    rf_axes_map_all(&self->axes[k], style);
    int found = rf_labels_find_room(&self->axes[k], style, boxes, MOST_COLUMNS_INSIDE);
    if (found >= 0) {
      rf_legend_tabulate(self->legend, found + 1, style->font_size);
      self->legend->box = boxes[found];
      clear_field(&self->axes[k], rf_rect_grow(boxes[found], 0.6 * style->font_size));
      return TRUE;
    }
  }
  return FALSE;
}

/* Returns the margins needed. */
static RfMargins place_legend(RfLayout *self, double top, const RfStyle *style) {
  double em = style->font_size;
  RfMargins above = put_legend_above(self, top, em);
  self->legend_place = RF_LEGEND_ABOVE;
  if (self->legend->rows <= MOST_ROWS_ABOVE)
    return above;
  RfMargins beside = put_legend_beside(self, em);
  /* The shares of the axes that either place would take. */
  double narrowing = (beside.right - self->margins.right) / self->area.width;
  double lowering = (above.top - self->margins.top) / self->area.height;
  self->legend_place = RF_LEGEND_INSIDE;
  if (narrowing * self->area.width > 0.1 * em && put_legend_inside(self, style))
    return (RfMargins){0};
  gboolean roomy = beside.right <= WIDEST_BESIDE * self->bounds.width &&
                   self->bounds.width - self->margins.left - beside.right >= self->area.height;
  self->legend_place = roomy ? RF_LEGEND_BESIDE : RF_LEGEND_CRAMPED;
  if (!roomy && style->on_screen && above.top > DEEPEST_ABOVE * self->bounds.height) {
    do {
      g_array_set_size(self->legend->entries, self->legend->entries->len - 1);
      above = put_legend_above(self, top, em);
    } while (self->legend->rows > MOST_ROWS_ABOVE);
    return above;
  }
  return roomy || narrowing < lowering ? put_legend_beside(self, em)
                                       : put_legend_above(self, top, em);
}

/* Returns whether the margins have settled. The cheap steps come first, and may end the pass. */
static gboolean fit(RfLayout *self, RfCanvas *canvas, gboolean last) {
  double em = canvas->style.font_size;
  RfMargins needed = {0};
  fit_axes(self, canvas, &needed);
  double top = fit_title(self, canvas);
  needed.top = MAX(needed.top, top + 0.3 * em);
  if (!last && rf_margins_widen(&self->margins, needed))
    return FALSE;
  for (int i = 0; i < self->n_axes; i++)
    set_labels(self, &self->axes[i], canvas);
  list_legend(self);
  needed = put_legend_above(self, top, em);
  if (!last && !self->options.only_list && self->legend->rows <= MOST_ROWS_ABOVE &&
      rf_margins_widen(&self->margins, needed))
    return FALSE;
  for (int i = 0; i < self->n_axes; i++)
    place_direct_labels(&self->axes[i], &canvas->style);
  list_legend(self);
  if (self->options.only_list)
    return TRUE;
  needed = place_legend(self, top, &canvas->style);
  return last || !rf_margins_widen(&self->margins, needed);
}

RfLayout *rf_layout_new(const RfFigure *figure, RfCanvas *canvas, RfRect bounds, RfMargins least,
                        RfPanelOptions options) {
  double em = canvas->style.font_size;
  RfLayout *self = g_new0(RfLayout, 1);
  *self = (RfLayout){figure,
                     options,
                     bounds,
                     .margins = least,
                     .n_axes = rf_figure_count_strips(figure),
                     .legend = rf_legend_new()};
  rf_margins_widen(&self->margins,
                   figure->space.on
                       ? (RfMargins){RF_EDGE * em, RF_EDGE * em, RF_EDGE * em, RF_EDGE * em}
                       : (RfMargins){(options.bare_y ? 0.6 : 2) * em, 1.2 * em, 0.9 * em,
                                     (options.bare_x ? 0.7 : 2) * em});
  self->axes = g_new(RfAxes, self->n_axes);
  for (int i = 0; i < self->n_axes; i++) {
    rf_axes_init(&self->axes[i], figure, rf_figure_strip(figure, i));
    self->axes[i].x.bare = options.bare_x || i + 1 < self->n_axes;
    self->axes[i].y.bare = options.bare_y;
    self->axes[i].bare_colours = options.bare_colours;
  }
  for (int pass = 1; !fit(self, canvas, pass == MOST_PASSES);)
    pass++;
  return self;
}

void rf_layout_free(RfLayout *self) {
  for (int i = 0; i < self->n_axes; i++)
    rf_axes_clear(&self->axes[i]);
  g_clear_object(&self->title);
  rf_legend_free(self->legend);
  g_free(self->axes);
  g_free(self);
}

static void draw_notice(RfCanvas *canvas, const char *markup, RfRect area) {
  double em = canvas->style.font_size;
  double margin = area.width > NARROW_AXES * em ? em : em / 3;
  g_autoptr(PangoLayout) text = rf_canvas_text(canvas, markup, area.width - 2 * margin);
  RfRect box = {.width = rf_text_width(text), .height = rf_text_height(text)};
  box.x = area.x + (area.width - box.width) / 2;
  box.y = area.y + (area.height - box.height) / 2;
  RfRect backing = rf_rect_grow(box, em / 3);
  cairo_rectangle(canvas->cr, backing.x, backing.y, backing.width, backing.height);
  rf_canvas_set_ink(canvas, RF_INK_PAPER, 0);
  cairo_fill(canvas->cr);
  rf_canvas_show(canvas, text, box.x, box.y, RF_INK_TEXT);
}

void rf_layout_draw(RfLayout *self, RfCanvas *canvas) {
  cairo_save(canvas->cr);
  for (int i = 0; i < self->n_axes; i++) {
    rf_axes_map_all(&self->axes[i], &canvas->style);
    rf_axes_draw(&self->axes[i], canvas, self->bounds.x + self->slack.x);
  }
  rf_canvas_show(canvas, self->title, self->title_place.x, self->title_place.y, RF_INK_TEXT);
  if (self->legend_place == RF_LEGEND_INSIDE) { /* or its samples could be taken for data */
    RfRect frame = rf_rect_grow(self->legend->box, 0.2 * canvas->style.font_size);
    cairo_rectangle(canvas->cr, frame.x, frame.y, frame.width, frame.height);
    rf_canvas_set_pen(canvas, 0.7 * rf_style_axis_weight(&canvas->style), RF_SOLID);
    rf_canvas_set_ink(canvas, RF_INK_MUTED, 0.45);
    cairo_stroke(canvas->cr);
  }
  rf_legend_draw(self->legend, canvas);
  if (self->figure->notice)
    draw_notice(canvas, self->figure->notice, self->area);
  cairo_restore(canvas->cr);
}
