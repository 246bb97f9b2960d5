/* Values are interpolated between the middles of the cells, and then coloured. Raster output gets
 * one sample for each of its pixels; a vector file gets one embedded picture. The colours are
 * viridis (van der Walt and Smith), whose lightness rises evenly, and in grey the lightness alone.
 */
#include "figure/image.h"

enum { SHADES = 256, FEWEST_SAMPLES = 400, MOST_EMBEDDED = 2048, MOST_PIXELS = 4096 };

/* In units of the font size. */
#define BAR_GAP 0.7
#define BAR_WIDTH 0.9
#define TICK 0.3
#define TICK_TEXT 0.55
#define STEADY_TEXT 2.4 /* kept for the numbers on screen, so that the axes hold still */

/* Axes that would be flatter or slimmer than this are not drawn to scale. */
#define MOST_ELONGATED 8.0

static guint32 shade(double share, gboolean grey) {
  static const guint32 stops[] = {0x440154, 0x482576, 0x414487, 0x35608d, 0x2a788e, 0x21908c,
                                  0x22a884, 0x43bf71, 0x7ad151, 0xbbdf27, 0xfde725};
  if (grey) {
    double luminance = pow((16 + 12 + 84 * share) / 116, 3); /* of an L* from 12 to 96 */
    return 0x010101 * (guint32)round(255 * (1.055 * pow(luminance, 1 / 2.4) - 0.055));
  }
  const int last = G_N_ELEMENTS(stops) - 1;
  int below = MIN((int)(share * last), last - 1);
  double part = share * last - below;
  guint32 colour = 0;
  for (int shift = 0; shift < 24; shift += 8)
    colour |= (guint32)round((1 - part) * (stops[below] >> shift & 255) +
                             part * (stops[below + 1] >> shift & 255))
              << shift;
  return colour;
}

/* Between two neighbouring cells. */
typedef struct {
  int first, second;
  double part;
} Between;

static Between between(double share, int cells) {
  double place = CLAMP(share * cells - 0.5, 0, cells - 1);
  return (Between){(int)place, MIN((int)place + 1, cells - 1), place - floor(place)};
}

/* Where a pixel covers several cells, it takes the mean of so many samples over twice its width.
 * A single one would show fine stripes as broad ones. */
static int count_samples(RfScale part, int cells, int pixels) {
  double covered = fabs(part.high - part.low) * cells / pixels;
  return covered > 1.5 ? (int)ceil(2 * covered) : 1;
}

static Between sample(RfScale part, int cells, int pixel, int pixels, int index, int samples) {
  return between(rf_scale_value(part, (pixel - 0.5 + (2 * index + 1.0) / samples) / pixels), cells);
}

/* `part` is what the picture covers, in shares of the image. */
static cairo_surface_t *render(const RfImage *image, RfLimits part, int width, int height,
                               gboolean grey) {
  cairo_surface_t *surface = cairo_image_surface_create(CAIRO_FORMAT_RGB24, width, height);
  int wide = count_samples(part.x, image->columns, width);
  int tall = count_samples(part.y, image->rows, height);
  g_autofree Between *across = g_new0(Between, (gsize)width * wide);
  g_autofree double *line = g_new(double, image->columns);
  guint32 shades[SHADES];
  for (int i = 0; i < SHADES; i++)
    shades[i] = 0xff000000 | shade(i / (SHADES - 1.0), grey);
  for (int k = 0; k < width * wide; k++)
    across[k] = sample(part.x, image->columns, k / wide, width, k % wide, wide);
  for (int y = 0; y < height && cairo_image_surface_get_data(surface); y++) {
    memset(line, 0, image->columns * sizeof(double));
    for (int k = 0; k < tall; k++) {
      Between up = sample(part.y, image->rows, height - 1 - y, height, k, tall);
      const double *lower = image->values + (gsize)up.first * image->columns;
      const double *upper = image->values + (gsize)up.second * image->columns;
      for (int i = 0; i < image->columns; i++)
        line[i] += lower[i] + up.part * (upper[i] - lower[i]);
    }
    for (int i = 0; i < image->columns; i++) {
      double share = rf_scale_fraction(image->scale, line[i] / tall);
      line[i] = 0.5 + (SHADES - 1) * (share > 0 ? MIN(share, 1) : 0);
    }
    guint32 *pixels = (gpointer)(cairo_image_surface_get_data(surface) +
                                 (gsize)y * cairo_image_surface_get_stride(surface));
    for (int x = 0; x < width; x++) {
      double sum = 0;
      for (const Between *at = across + (gsize)x * wide; at < across + (gsize)(x + 1) * wide; at++)
        sum += line[at->first] + at->part * (line[at->second] - line[at->first]);
      pixels[x] = shades[(int)(sum / wide)];
    }
  }
  cairo_surface_mark_dirty(surface);
  return surface;
}

static int count_embedded(RfScale part, int cells) {
  return cells == 1 ? 1
                    : (int)CLAMP(2 * cells * (part.high - part.low), FEWEST_SAMPLES, MOST_EMBEDDED);
}

static void paint_part(const RfImage *image, RfCanvas *canvas, RfLimits part, RfRect box) {
  cairo_t *cr = canvas->cr;
  int width = count_embedded(part.x, image->columns), height = count_embedded(part.y, image->rows);
  if (cairo_surface_get_type(cairo_get_target(cr)) == CAIRO_SURFACE_TYPE_IMAGE) {
    double across = box.width, up = box.height;
    cairo_user_to_device_distance(cr, &across, &up);
    width = (int)CLAMP(round(across), 1, MOST_PIXELS);
    height = (int)CLAMP(round(up), 1, MOST_PIXELS);
  }
  cairo_surface_t *picture = render(image, part, width, height, canvas->style.greyscale);
  cairo_save(cr);
  cairo_translate(cr, box.x, box.y);
  cairo_scale(cr, box.width / width, box.height / height);
  cairo_set_source_surface(cr, picture, 0, 0);
  cairo_pattern_set_filter(cairo_get_source(cr), CAIRO_FILTER_NEAREST);
  cairo_paint(cr);
  cairo_restore(cr);
  cairo_surface_destroy(picture);
}

static RfScale overlap(RfScale a, RfScale b) {
  return (RfScale){MAX(a.low, b.low), MIN(a.high, b.high)};
}

static RfScale shares_of(RfScale whole, RfScale part) {
  return (RfScale){rf_scale_fraction(whole, part.low), rf_scale_fraction(whole, part.high)};
}

void rf_image_paint(const RfImage *image, RfCanvas *canvas, const RfFrame *frame) {
  RfScale x = overlap(image->extent.x, frame->limits.x);
  RfScale y = overlap(image->extent.y, frame->limits.y);
  RfPoint corner = rf_frame_to_canvas(frame, (RfPoint){x.low, y.high});
  RfPoint opposite = rf_frame_to_canvas(frame, (RfPoint){x.high, y.low});
  RfRect box = {corner.x, corner.y, opposite.x - corner.x, opposite.y - corner.y};
  double least = rf_path_flatness(&canvas->style);
  if (box.width > least && box.height > least)
    paint_part(image, canvas,
               (RfLimits){shares_of(image->extent.x, x), shares_of(image->extent.y, y)}, box);
}

/* Returns the room for its numbers. */
static double choose_ticks(const RfImage *image, RfCanvas *canvas, double height, RfTicks *ticks) {
  double em = canvas->style.font_size, widest = canvas->style.on_screen ? STEADY_TEXT * em : 0;
  rf_ticks_choose(ticks, image->scale, (int)MIN(9, 1 + height / (2.2 * em)));
  for (int i = 0; i < ticks->count; i++) {
    g_autoptr(PangoLayout) text = rf_canvas_text(canvas, ticks->labels[i].text, 0);
    widest = MAX(widest, rf_text_width(text));
  }
  return widest + 0.3 * em;
}

static PangoLayout *label_of(const RfImage *image, RfCanvas *canvas, double height) {
  return rf_canvas_text(canvas, image->label, height + canvas->style.font_size);
}

double rf_image_bar_width(const RfImage *image, RfCanvas *canvas, double height) {
  RfTicks ticks;
  g_autoptr(PangoLayout) label = label_of(image, canvas, height);
  return (BAR_GAP + BAR_WIDTH + TICK_TEXT) * canvas->style.font_size +
         choose_ticks(image, canvas, height, &ticks) + rf_text_height(label);
}

void rf_image_paint_bar(const RfImage *image, RfCanvas *canvas, RfRect area) {
  const RfStyle *style = &canvas->style;
  double em = style->font_size, left = rf_style_snap(style, area.x + area.width + BAR_GAP * em);
  double right = rf_style_snap(style, left + BAR_WIDTH * em);
  g_autofree RfImage *ramp = g_malloc(sizeof *ramp + SHADES * sizeof(double));
  *ramp = (RfImage){1, SHADES, .scale = {0, SHADES - 1}};
  for (int i = 0; i < SHADES; i++)
    ramp->values[i] = i;
  paint_part(ramp, canvas, (RfLimits){{0, 1}, {0, 1}},
             (RfRect){left, area.y, right - left, area.height});

  RfTicks ticks;
  double numbers = choose_ticks(image, canvas, area.height, &ticks), used = INFINITY;
  for (int i = 0; i < ticks.count; i++) {
    double at = area.y + area.height * (1 - rf_scale_fraction(image->scale, ticks.values[i]));
    cairo_move_to(canvas->cr, right, rf_style_snap(style, at));
    cairo_rel_line_to(canvas->cr, TICK * em, 0);
    rf_canvas_set_axis_pen(canvas);
    cairo_stroke(canvas->cr);
    g_autoptr(PangoLayout) text = rf_canvas_text(canvas, ticks.labels[i].text, 0);
    if (at <= used) {
      rf_canvas_show_level(canvas, text, right + TICK_TEXT * em, at, RF_INK_TEXT);
      used = at - 1.25 * em;
    }
  }
  cairo_new_path(canvas->cr);
  cairo_rectangle(canvas->cr, left, area.y, right - left, area.height);
  rf_canvas_set_axis_pen(canvas);
  cairo_stroke(canvas->cr);
  g_autoptr(PangoLayout) label = label_of(image, canvas, area.height);
  rf_canvas_show_turned(canvas, label, right + TICK_TEXT * em + numbers,
                        area.y + (area.height + rf_text_width(label)) / 2, RF_INK_TEXT);
}

double rf_image_aspect(const RfFigure *figure) {
  RfLimits limits = figure->limits;
  if (!figure->to_scale && !(figure->image && figure->image->to_scale))
    return 0;
  return CLAMP((limits.y.high - limits.y.low) / (limits.x.high - limits.x.low), 1 / MOST_ELONGATED,
               MOST_ELONGATED);
}

RfRect rf_image_fit_area(const RfFigure *figure, RfRect room, const RfStyle *style) {
  double aspect = rf_image_aspect(figure);
  if (aspect == 0)
    return room;
  double width = MIN(room.width, room.height / aspect);
  RfRect area = {room.x + (room.width - width) / 2, room.y + (room.height - width * aspect) / 2,
                 width, width * aspect};
  return style->on_screen ? (RfRect){rf_style_snap(style, area.x), rf_style_snap(style, area.y),
                                     ceil(area.width), ceil(area.height)}
                          : area;
}
