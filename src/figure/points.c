/* Cairo takes microseconds for each point, so on an image many are set straight into one mask. In a
 * file very many become dots, which merge where they touch. */
#include "figure/points.h"

#include "figure/dots.h"

#include <math.h>

enum { FEWEST_MASKED = 200, MOST_IN_A_FILE = 20000, POINTS_IN_A_PATH = 200, OPAQUE = 255 };

/* In points. Some programs drop a stroke of no length. */
#define SHORTEST_STROKE 0.02
/* Crowded dots are drawn about this many times finer than their radius. */
#define DOTS_SHRINK 3

typedef struct {
  guint8 *pixels;
  int width, height, stride;
} Mask;

/* In pixels. A disc covers a pixel wholly or not at all beyond half a pixel from its rim. */
static void add_disc(const Mask *self, double x, double y, double radius) {
  double reach = radius + 0.5, slope = OPAQUE * MIN(1 / (2 * radius), 2 * radius);
  int right = MIN((int)(x + radius) + 1, self->width),
      bottom = MIN((int)(y + radius) + 1, self->height);
  for (int row = MAX((int)(y - radius), 0); row < bottom; row++) {
    double left_over = reach * reach - (row + 0.5 - y) * (row + 0.5 - y);
    for (int column = MAX((int)(x - radius), 0); column < right; column++) {
      int cover = (int)(slope * (left_over - (column + 0.5 - x) * (column + 0.5 - x)));
      guint8 *pixel = &self->pixels[row * self->stride + column];
      *pixel += CLAMP(cover, 0, OPAQUE) * (OPAQUE - *pixel) / OPAQUE;
    }
  }
}

static void paint_masked(cairo_t *cr, const GArray *places, double radius) {
  cairo_matrix_t matrix;
  double scale = 1, low[] = {INFINITY, INFINITY}, high[] = {-INFINITY, -INFINITY};
  cairo_get_matrix(cr, &matrix);
  cairo_surface_get_device_scale(cairo_get_target(cr), &scale, NULL);
  scale *= hypot(matrix.xx, matrix.yx);
  for (guint i = 0; i < places->len; i++) {
    const double place[] = {rf_points_get(places, i).x, rf_points_get(places, i).y};
    for (int k = 0; k < 2; k++) {
      low[k] = MIN(low[k], place[k]);
      high[k] = MAX(high[k], place[k]);
    }
  }
  for (int k = 0; k < 2; k++)
    low[k] = floor((low[k] - radius) * scale) / scale;
  Mask mask = {.width = 1 + (int)((high[0] + radius - low[0]) * scale),
               .height = 1 + (int)((high[1] + radius - low[1]) * scale)};
  cairo_surface_t *surface = cairo_image_surface_create(CAIRO_FORMAT_A8, mask.width, mask.height);
  mask.pixels = cairo_image_surface_get_data(surface);
  mask.stride = cairo_image_surface_get_stride(surface);
  for (guint i = 0; i < places->len && mask.pixels; i++)
    add_disc(&mask, (rf_points_get(places, i).x - low[0]) * scale,
             (rf_points_get(places, i).y - low[1]) * scale, radius * scale);
  cairo_surface_mark_dirty(surface);
  cairo_surface_set_device_scale(surface, scale, scale);
  cairo_mask_surface(cr, surface, low[0], low[1]);
  cairo_surface_destroy(surface);
}

void rf_points_paint(RfCanvas *canvas, const GArray *places, double radius) {
  cairo_t *cr = canvas->cr;
  if (cairo_surface_get_type(cairo_get_target(cr)) == CAIRO_SURFACE_TYPE_IMAGE &&
      places->len >= FEWEST_MASKED) {
    paint_masked(cr, places, radius);
    return;
  }
  if (places->len > MOST_IN_A_FILE) {
    rf_dots_paint(canvas, places, DOTS_SHRINK * radius);
    return;
  }
  cairo_save(cr);
  cairo_set_dash(cr, NULL, 0, 0);
  cairo_set_line_cap(cr, CAIRO_LINE_CAP_ROUND);
  cairo_set_line_width(cr, 2 * radius);
  for (guint i = 0; i < places->len; i++) {
    cairo_move_to(cr, rf_points_get(places, i).x, rf_points_get(places, i).y);
    cairo_rel_line_to(cr, 0, SHORTEST_STROKE);
    if ((i + 1) % POINTS_IN_A_PATH == 0)
      cairo_stroke(cr);
  }
  cairo_stroke(cr);
  cairo_restore(cr);
}
