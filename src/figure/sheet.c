/* Panels in a column share their left and right margins, and those in a row the other two. What
 * is left is divided equally, so all axes have the same size. Below them stand the legends that
 * panels share, and those that a panel has no good place for. */
#include "figure/sheet.h"

#include "base/error.h"
#include "base/language.h"
#include "figure/font.h"
#include "figure/grid.h"
#include "figure/image.h"
#include "figure/layout.h"

#include <glib/gi18n.h>

enum { MOST_PASSES = 6 };

/* In units of the font size. */
#define LETTER_STRIP 0.6 /* left of each panel */
#define ABOVE_LEGEND 0.35

/* The share of a sheet's width that a legend may take beside its only panel. */
#define WIDEST_BESIDE_ALONE 0.22

/* A legend below the panels. */
typedef struct {
  RfLegend *legend;
  guint panels;         /* a bit for each that it explains */
  PangoLayout *letters; /* which name those; NULL if no other panel could be meant */
} Key;

typedef struct {
  const RfSheet *sheet;
  RfCanvas *canvas;
  int count, columns, rows;
  gboolean grows; /* the keys add to the sheet's height, or else they take from it */
  RfPanelOptions options[RF_MOST_PANELS];
  /* The left and right of each column, and the top and bottom of each row. */
  RfMargins of_column[RF_MOST_PANELS], of_row[RF_MOST_PANELS];
  RfLayout *layouts[RF_MOST_PANELS];
  int n_keys;
  Key keys[RF_MOST_PANELS];
  double keys_height;
} Plan;

static void plan_clear(Plan *self) {
  for (int i = 0; i < self->count; i++)
    g_clear_pointer(&self->layouts[i], rf_layout_free);
  for (int i = 0; i < self->n_keys; i++) {
    rf_legend_free(self->keys[i].legend);
    g_clear_object(&self->keys[i].letters);
  }
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Plan, plan_clear)

void rf_sheet_free(RfSheet *self) {
  g_ptr_array_unref(self->figures);
  g_free(self);
}

void rf_sheet_share_limits(RfSheet *self, RfShare axes) {
  self->shared = axes;
  rf_share_limits(self->figures, axes);
}

static const RfFigure *figure_at(const Plan *self, int index) {
  return self->sheet->figures->pdata[index];
}

static PangoLayout *letter_of(const Plan *self, int index) {
  char markup[24];
  g_snprintf(markup, sizeof markup, "<b>(%c)</b>", 'a' + index);
  return rf_canvas_text(self->canvas, markup, 0);
}

/* Without the strip on its left that holds its letter. */
static RfRect panel_bounds(const Plan *self, int index) {
  double strip = self->count > 1 ? LETTER_STRIP * self->sheet->style.font_size : 0;
  double width = self->sheet->width;
  double height = self->sheet->height - (self->grows ? 0 : self->keys_height);
  for (int i = 0; i < self->columns; i++)
    width -= strip + self->of_column[i].left + self->of_column[i].right;
  for (int i = 0; i < self->rows; i++)
    height -= self->of_row[i].top + self->of_row[i].bottom;
  RfRect bounds = {0};
  for (int i = 0; i <= index % self->columns; i++) {
    bounds.x += bounds.width + strip;
    bounds.width = self->of_column[i].left + width / self->columns + self->of_column[i].right;
  }
  for (int i = 0; i <= index / self->columns; i++) {
    bounds.y += bounds.height;
    bounds.height = self->of_row[i].top + height / self->rows + self->of_row[i].bottom;
  }
  return bounds;
}

/* A box has its texts within its area, so it needs none of its neighbours' margins. */
static RfMargins least_margins(const Plan *self, int index) {
  RfMargins column = self->of_column[index % self->columns];
  RfMargins row = self->of_row[index / self->columns];
  if (figure_at(self, index)->space.on)
    return (RfMargins){.top = self->count > 1 ? 1.5 * self->sheet->style.font_size : 0};
  return (RfMargins){column.left, column.right, row.top, row.bottom};
}

static void lay_out(Plan *self) {
  for (int i = 0; i < self->count; i++) {
    self->of_column[i] = (RfMargins){0};
    self->of_row[i] = (RfMargins){.top = self->count > 1 ? 2 * self->sheet->style.font_size : 0};
  }
  gboolean changed = TRUE;
  for (int pass = 1; changed; pass++) {
    for (int i = 0; i < self->count; i++) {
      g_clear_pointer(&self->layouts[i], rf_layout_free);
      self->layouts[i] = rf_layout_new(figure_at(self, i), self->canvas, panel_bounds(self, i),
                                       least_margins(self, i), self->options[i]);
    }
    changed = FALSE;
    for (int i = 0; i < self->count && self->count > 1 && pass < MOST_PASSES; i++) {
      RfMargins own = self->layouts[i]->margins;
      changed |=
          rf_margins_widen(&self->of_column[i % self->columns], (RfMargins){own.left, own.right});
      changed |= rf_margins_widen(&self->of_row[i / self->columns],
                                  (RfMargins){0, 0, own.top, own.bottom});
    }
  }
}

/* Adds the entries of a panel's legend that the key lacks. */
static void extend_key(const Plan *self, Key *key, int panel) {
  const RfLegend *own = self->layouts[panel]->legend;
  key->panels |= 1U << panel;
  for (guint i = 0; i < own->entries->len; i++) {
    const RfLayer *layer = rf_legend_entry(own, i)->layer;
    g_autoptr(PangoLayout) label =
        rf_canvas_text(self->canvas, layer->label, 0.7 * self->sheet->width);
    if (!rf_legend_lists(key->legend, layer, &self->sheet->style))
      rf_legend_add(key->legend, layer, label);
  }
}

static void gather_alike_legends(Plan *self) {
  for (int first = 0; first < self->count; first++) {
    if (self->options[first].shared)
      continue;
    Key key = {rf_legend_new()};
    extend_key(self, &key, first);
    for (int i = first + 1; i < self->count; i++) {
      if (!self->options[i].shared &&
          rf_legends_are_alike(key.legend, self->layouts[i]->legend, &self->sheet->style)) {
        extend_key(self, &key, i);
        self->options[first].shared = self->options[i].shared = key.legend;
      }
    }
    if (self->options[first].shared)
      self->keys[self->n_keys++] = key;
    else
      rf_legend_free(key.legend);
  }
}

/* Beside one panel of several, a legend would narrow its whole column. Returns whether any moved.
 */
static gboolean gather_cramped_legends(Plan *self) {
  gboolean any = FALSE;
  for (int i = 0; i < self->count; i++) {
    RfLegendPlace place = self->layouts[i]->legend_place;
    gboolean slim = self->count == 1 &&
                    self->layouts[i]->legend->box.width <= WIDEST_BESIDE_ALONE * self->sheet->width;
    if (place != RF_LEGEND_CRAMPED && (place != RF_LEGEND_BESIDE || slim))
      continue;
    Key *key = self->keys;
    while (key < self->keys + self->n_keys && !(key->panels >> i & 1))
      key++;
    if (key == self->keys + self->n_keys)
      self->keys[self->n_keys++] = (Key){rf_legend_new()};
    extend_key(self, key, i);
    self->options[i].shared = key->legend;
    any = TRUE;
  }
  return any;
}

/* Such as "(a–c, e)". */
static PangoLayout *name_panels(const Plan *self, guint panels) {
  g_autoptr(GString) markup = g_string_new(NULL);
  for (int i = 0; i < self->count; i++) {
    if (!(panels >> i & 1))
      continue;
    g_string_append_printf(markup, "%s%c", markup->len ? ", " : "<b>(", 'a' + i);
    int last = i;
    while (panels >> (last + 1) & 1)
      last++;
    if (last > i + 1) {
      g_string_append_printf(markup, "–%c", 'a' + last);
      i = last;
    }
  }
  g_string_append(markup, ")</b>");
  return rf_canvas_text(self->canvas, markup->str, 0.25 * self->sheet->width);
}

/* Their places are measured from the top of the first. */
static void arrange_keys(Plan *self) {
  double em = self->sheet->style.font_size, indent = 0, widest = 0;
  double room = self->sheet->width - 2 * RF_EDGE * em;
  for (Key *key = self->keys; key < self->keys + self->n_keys; key++) {
    g_clear_object(&key->letters);
    if (key->panels + 1 != 1U << self->count) {
      key->letters = name_panels(self, key->panels);
      indent = MAX(indent, rf_text_width(key->letters) + 0.8 * em);
    }
  }
  self->keys_height = 0;
  for (Key *key = self->keys; key < self->keys + self->n_keys; key++) {
    rf_legend_pack(key->legend, room - indent, em);
    key->legend->box.y = self->keys_height + ABOVE_LEGEND * em;
    self->keys_height = key->legend->box.y + MAX(key->legend->box.height,
                                                 key->letters ? rf_text_height(key->letters) : 0);
    widest = MAX(widest, key->legend->box.width);
  }
  for (Key *key = self->keys; key < self->keys + self->n_keys; key++)
    key->legend->box.x = (self->sheet->width + indent - widest) / 2;
  self->keys_height += self->n_keys > 0 ? RF_EDGE * em : 0;
}

static void choose_options(Plan *self, int index) {
  RfPanelOptions *options = &self->options[index];
  const RfFigure *figure = figure_at(self, index);
  g_autoptr(PangoLayout) letter = letter_of(self, index);
  options->indent =
      self->count > 1 ? rf_text_width(letter) + 0.1 * self->sheet->style.font_size : 0;
  options->bare_x = (self->sheet->shared & RF_SHARE_X) && index + self->columns < self->count &&
                    rf_share_repeats(figure, figure_at(self, index + self->columns), RF_SHARE_X);
  options->bare_y = (self->sheet->shared & RF_SHARE_Y) && index % self->columns > 0 &&
                    rf_share_repeats(figure, figure_at(self, index - 1), RF_SHARE_Y);
  options->bare_colours = (self->sheet->shared & RF_SHARE_Y) && (index + 1) % self->columns > 0 &&
                          index + 1 < self->count &&
                          rf_share_repeats_colours(figure, figure_at(self, index + 1));
}

static void make_plan(Plan *self) {
  self->count = (int)MIN(self->sheet->figures->len, RF_MOST_PANELS);
  self->columns = CLAMP(self->sheet->columns, 1, RF_MOST_PANELS);
  self->rows = (self->count + self->columns - 1) / self->columns;
  gboolean sharing = self->count > 1 && !self->sheet->separate_legends;
  for (int i = 0; i < self->count; i++) {
    choose_options(self, i);
    self->options[i].only_list = sharing;
  }
  if (sharing) {
    lay_out(self);
    gather_alike_legends(self);
    for (int i = 0; i < self->count; i++)
      self->options[i].only_list = FALSE;
  }
  int pass = 0;
  do {
    arrange_keys(self);
    lay_out(self);
  } while (++pass < MOST_PASSES && gather_cramped_legends(self));
}

static gboolean leaves_room(const RfLayout *layout, double em) {
  RfRect area = layout->axes->frame.area;
  if (layout->axes->box)
    return area.width >= 12 * em && area.height >= 9 * em;
  area.width += 2 * layout->slack.x;
  area.height += 2 * layout->slack.y;
  return area.width >= 6 * em && area.height >= (layout->n_axes > 1 ? 2 : 3) * em;
}

static void draw_key(const Plan *self, Key *key) {
  double em = self->sheet->style.font_size;
  RfRect *box = &key->legend->box;
  box->y += self->sheet->height - self->keys_height;
  if (key->letters)
    rf_canvas_show_level(self->canvas, key->letters,
                         box->x - 0.8 * em - rf_text_width(key->letters), box->y + 0.7 * em,
                         RF_INK_TEXT);
  rf_legend_draw(key->legend, self->canvas);
}

static gboolean draw_panels(const RfSheet *self, RfCanvas *canvas) {
  RF_IN_ENGLISH_IF(self->english);
  double em = self->style.font_size;
  g_auto(Plan) plan = {self, canvas};
  if (!self->transparent) {
    rf_canvas_set_ink(canvas, RF_INK_PAPER, 0);
    cairo_paint(canvas->cr);
  }
  make_plan(&plan);
  for (int i = 0; i < plan.count; i++) {
    RfRect bounds = plan.layouts[i]->bounds;
    if (!leaves_room(plan.layouts[i], em))
      return FALSE;
    rf_layout_draw(plan.layouts[i], canvas);
    g_autoptr(PangoLayout) letter = letter_of(&plan, i);
    if (plan.count > 1)
      rf_canvas_show(canvas, letter, bounds.x + plan.layouts[i]->slack.x - 0.4 * em,
                     bounds.y + plan.layouts[i]->slack.y + RF_EDGE * em, RF_INK_TEXT);
  }
  for (int i = 0; i < plan.n_keys; i++)
    draw_key(&plan, &plan.keys[i]);
  return TRUE;
}

gboolean rf_sheet_draw(const RfSheet *self, RfCanvas *canvas, GError **error) {
  if (self->figures->len > RF_MOST_PANELS)
    return rf_refuse(error, _("A figure can have at most %d panels."), RF_MOST_PANELS);
  return draw_panels(self, canvas) ||
         rf_refuse(error, _("The text leaves no room for the axes. Make the figure larger or the "
                            "font smaller."));
}

/* For measuring: it lists its texts and shows nothing. */
static RfCanvas *open_blank_canvas(const RfStyle *style) {
  cairo_surface_t *surface = cairo_image_surface_create(CAIRO_FORMAT_ARGB32, 1, 1);
  RfCanvas *canvas = rf_canvas_new(cairo_create(surface), style);
  cairo_surface_destroy(surface);
  canvas->defer_text = TRUE;
  return canvas;
}

static void close_blank_canvas(RfCanvas *canvas) {
  cairo_destroy(canvas->cr);
  rf_canvas_free(canvas);
}

/* If all panels are to scale, how much higher each row must be for them to fill their width. */
static double find_shortfall(const Plan *self) {
  double most = -INFINITY;
  for (int i = 0; i < self->count; i++) {
    double aspect = rf_image_aspect(figure_at(self, i));
    if (aspect == 0)
      return 0;
    most = MAX(most, 2 * (self->layouts[i]->slack.x * MIN(aspect, 1) - self->layouts[i]->slack.y));
  }
  return most;
}

void rf_sheet_fit(RfSheet *self) {
  RF_IN_ENGLISH_IF(self->english);
  RfGridRoom room = {self->width, self->height, self->most_height, self->style.font_size};
  if (self->columns <= 0)
    self->columns = rf_grid_choose_columns(self->figures, room);
  if (self->height > 0)
    return;
  self->height = rf_grid_height(self->figures, self->columns, room, 0);
  g_auto(Plan) plan = {self, open_blank_canvas(&self->style), .grows = TRUE};
  make_plan(&plan);
  self->height = rf_grid_height(self->figures, self->columns, room,
                                plan.keys_height + plan.rows * find_shortfall(&plan));
  close_blank_canvas(plan.canvas);
}

char *rf_sheet_font_warning(const RfSheet *self) {
  RfCanvas *canvas = open_blank_canvas(&self->style);
  draw_panels(self, canvas);
  char *warning = rf_font_warning(self->style.font, canvas->texts);
  close_blank_canvas(canvas);
  return warning;
}
