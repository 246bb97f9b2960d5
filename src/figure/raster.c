/* PNG and TIFF, through their own libraries: some releases of gdk-pixbuf drop the resolution. */
#include "figure/writer.h"

#include <gio/gio.h>
#include <png.h>
#include <tiffio.h>

enum { STRIP_ROWS = 64 };

static guint8 *row_of(const RfRaster *self, int row) {
  return self->pixels + (gsize)row * self->width * self->channels;
}

static void append_png(png_structp png, png_bytep bytes, size_t length) {
  g_byte_array_append(png_get_io_ptr(png), bytes, length);
}

static void flush_png(png_structp png) {}

static void fill_png(png_structp png, png_infop info, const RfRaster *self,
                     const char *attachment) {
  png_uint_32 per_metre = (png_uint_32)round(self->dpi / 0.0254);
  png_set_IHDR(png, info, self->width, self->height, 8,
               self->channels == 4 ? PNG_COLOR_TYPE_RGBA : PNG_COLOR_TYPE_RGB, PNG_INTERLACE_NONE,
               PNG_COMPRESSION_TYPE_DEFAULT, PNG_FILTER_TYPE_DEFAULT);
  png_set_pHYs(png, info, per_metre, per_metre, PNG_RESOLUTION_METER);
  if (attachment)
    png_set_text(png, info, &(png_text){PNG_TEXT_COMPRESSION_NONE, "Refugia", (char *)attachment},
                 1);
  png_write_info(png, info);
  for (int row = 0; row < self->height; row++)
    png_write_row(png, row_of(self, row));
  png_write_end(png, NULL);
}

static gboolean write_png(png_structp png, png_infop info, const RfRaster *self,
                          const char *attachment) {
  if (setjmp(png_jmpbuf(png)))
    return FALSE;
  fill_png(png, info, self, attachment);
  return TRUE;
}

GBytes *rf_raster_png(const RfRaster *self, const char *attachment) {
  g_autoptr(GByteArray) file = g_byte_array_new();
  png_structp png = png_create_write_struct(PNG_LIBPNG_VER_STRING, NULL, NULL, NULL);
  png_infop info = png_create_info_struct(png);
  png_set_write_fn(png, file, append_png, flush_png);
  gboolean written = info && write_png(png, info, self, attachment);
  png_destroy_write_struct(&png, &info);
  return written ? g_byte_array_free_to_bytes(g_steal_pointer(&file)) : NULL;
}

static tmsize_t read_tiff(thandle_t stream, void *bytes, tmsize_t length) {
  return -1;
}

static tmsize_t append_tiff(thandle_t stream, void *bytes, tmsize_t length) {
  return g_output_stream_write(stream, bytes, length, NULL, NULL);
}

static toff_t seek_tiff(thandle_t stream, toff_t offset, int whence) {
  GSeekType from = whence == SEEK_SET ? G_SEEK_SET : whence == SEEK_CUR ? G_SEEK_CUR : G_SEEK_END;
  return g_seekable_seek(stream, (goffset)offset, from, NULL, NULL) ? g_seekable_tell(stream) : -1;
}

static int close_tiff(thandle_t stream) {
  return g_output_stream_close(stream, NULL, NULL) ? 0 : -1;
}

static toff_t measure_tiff(thandle_t stream) {
  return g_memory_output_stream_get_data_size(stream);
}

GBytes *rf_raster_tiff(const RfRaster *self) {
  g_autoptr(GOutputStream) stream = g_memory_output_stream_new_resizable();
  TIFF *tiff = TIFFClientOpen("figure", "w", stream, read_tiff, append_tiff, seek_tiff, close_tiff,
                              measure_tiff, NULL, NULL);
  if (!tiff)
    return NULL;
  const int tags[][2] = {{TIFFTAG_IMAGEWIDTH, self->width},
                         {TIFFTAG_IMAGELENGTH, self->height},
                         {TIFFTAG_BITSPERSAMPLE, 8},
                         {TIFFTAG_SAMPLESPERPIXEL, self->channels},
                         {TIFFTAG_PHOTOMETRIC, PHOTOMETRIC_RGB},
                         {TIFFTAG_PLANARCONFIG, PLANARCONFIG_CONTIG},
                         {TIFFTAG_COMPRESSION, COMPRESSION_LZW},
                         {TIFFTAG_ROWSPERSTRIP, STRIP_ROWS},
                         {TIFFTAG_RESOLUTIONUNIT, RESUNIT_INCH}};
  for (gsize i = 0; i < G_N_ELEMENTS(tags); i++)
    TIFFSetField(tiff, tags[i][0], tags[i][1]);
  TIFFSetField(tiff, TIFFTAG_XRESOLUTION, (double)self->dpi);
  TIFFSetField(tiff, TIFFTAG_YRESOLUTION, (double)self->dpi);
  if (self->channels == 4)
    TIFFSetField(tiff, TIFFTAG_EXTRASAMPLES, 1, (guint16[]){EXTRASAMPLE_UNASSALPHA});
  gboolean written = TRUE;
  for (int row = 0; row < self->height && written; row++)
    written = TIFFWriteScanline(tiff, row_of(self, row), row, 0) == 1;
  written = written && TIFFFlush(tiff);
  TIFFClose(tiff);
  return written ? g_memory_output_stream_steal_as_bytes(G_MEMORY_OUTPUT_STREAM(stream)) : NULL;
}
