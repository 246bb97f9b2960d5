/* A sheet as the bytes of a file. */
#pragma once

#include "figure/sheet.h"

typedef enum {
  RF_FORMAT_PNG,
  RF_FORMAT_SVG,
  RF_FORMAT_PDF,
  RF_FORMAT_EPS,
  RF_FORMAT_TIFF
} RfFormat;
enum { RF_FORMATS = RF_FORMAT_TIFF + 1 };

const char *rf_format_extension(RfFormat format);
gboolean rf_format_of_path(const char *path, RfFormat *format, GError **error);

static inline gboolean rf_format_is_raster(RfFormat format) {
  return format == RF_FORMAT_PNG || format == RF_FORMAT_TIFF;
}

typedef struct {
  RfFormat format;
  int dpi;
  gboolean editable_text; /* in SVG, rather than outlines */
  const char *attachment; /* a text for PNG and SVG to carry, or NULL */
} RfWriteOptions;

GBytes *rf_sheet_write(const RfSheet *sheet, const RfWriteOptions *options, GError **error);

/* Refuses a raster beyond the limits. */
gboolean rf_raster_check(double width_points, double height_points, double dpi, GError **error);

/* An image surface: the pixels of the raster formats. */
cairo_surface_t *rf_sheet_render(const RfSheet *sheet, double dpi, GError **error);

/* The attachment in a file that rf_sheet_write() made, or NULL. */
GBytes *rf_attachment_find(const char *bytes, gsize length);

/* Private to src/figure: finishes Cairo's SVG. `texts` are the RfDrawnText that it left out. */
void rf_svg_finish(GString *svg, const RfSheet *sheet, const GArray *texts, const char *attachment);

/* Private to src/figure: rows of RGB or RGBA bytes, with no gaps between them. */
typedef struct {
  guint8 *pixels;
  int width, height, channels, dpi;
} RfRaster;

/* NULL if memory runs out. */
GBytes *rf_raster_png(const RfRaster *self, const char *attachment);
GBytes *rf_raster_tiff(const RfRaster *self);
