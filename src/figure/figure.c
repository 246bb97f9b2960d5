#include "figure/figure.h"

double rf_scale_fraction(RfScale scale, double value) {
  if (!scale.log)
    return (value - scale.low) / (scale.high - scale.low);
  double low = log(scale.low);
  return (log(value <= 0 ? DBL_TRUE_MIN : value) - low) / (log(scale.high) - low);
}

double rf_scale_value(RfScale scale, double fraction) {
  if (scale.log)
    return exp(log(scale.low) + fraction * (log(scale.high) - log(scale.low)));
  return scale.low + fraction * (scale.high - scale.low);
}

gboolean rf_scale_is_usable(RfScale scale) {
  double size = MAX(fabs(scale.low), fabs(scale.high));
  return size < 1e305 && scale.high - scale.low > MAX(1e-10 * size, 1e-305) &&
         (!scale.log || scale.low > 1e-307);
}

void rf_space_turn(RfSpace *self, double right, double down) {
  self->azimuth = remainder(self->azimuth - right, 360);
  self->elevation = CLAMP(self->elevation + down, -90, 90);
}

static void layer_free(RfLayer *self) {
  g_clear_pointer(&self->heights, g_array_unref);
  g_free(self->label);
  g_array_unref(self->points);
  g_free(self);
}

RfFigure *rf_figure_new(void) {
  RfFigure *self = g_new0(RfFigure, 1);
  self->limits = (RfLimits){{0, 1}, {0, 1}};
  self->layers = g_ptr_array_new_with_free_func((GDestroyNotify)layer_free);
  self->strips = g_ptr_array_new_with_free_func((GDestroyNotify)rf_figure_free);
  self->space = (RfSpace){FALSE, {0, 1}, RF_DEFAULT_AZIMUTH, RF_DEFAULT_ELEVATION};
  return self;
}

void rf_figure_free(RfFigure *self) {
  g_free(self->title);
  g_free(self->x_label);
  g_free(self->y_label);
  g_free(self->notice);
  g_free(self->heading);
  g_free(self->z_label);
  g_strfreev(self->x_names);
  if (self->image)
    g_free(self->image->label);
  g_free(self->image);
  for (gsize i = 0; i < G_N_ELEMENTS(self->quantities); i++)
    g_free(self->quantities[i]);
  g_ptr_array_unref(self->layers);
  g_ptr_array_unref(self->strips);
  g_free(self);
}

RfFigure *rf_figure_add_strip(RfFigure *self) {
  if (self->strips->len == RF_MOST_STRIPS)
    return NULL;
  RfFigure *strip = rf_figure_new();
  g_ptr_array_add(self->strips, strip);
  return strip;
}

RfImage *rf_figure_add_image(RfFigure *self, int columns, int rows, const char *label) {
  g_return_val_if_fail(!self->image, NULL);
  self->image = g_malloc(sizeof(RfImage) + (gsize)columns * rows * sizeof(double));
  *self->image = (RfImage){columns, rows, .label = g_strdup(label)};
  return self->image;
}

RfLayer *rf_figure_add(RfFigure *self, RfLayer look, const char *label) {
  RfLayer *layer = g_memdup2(&look, sizeof look);
  layer->weight = look.weight > 0 ? look.weight : 1;
  layer->label = g_strdup(label);
  layer->points = rf_points_new();
  layer->heights = NULL;
  g_ptr_array_add(self->layers, layer);
  return layer;
}

void rf_layer_add_3d(RfLayer *self, double x, double y, double z) {
  if (!self->heights)
    self->heights = g_array_new(FALSE, FALSE, sizeof(double));
  while (self->heights->len < self->points->len)
    g_array_append_val(self->heights, (double){NAN});
  g_array_append_val(self->heights, z);
  rf_layer_add(self, x, y);
}

void rf_layer_add_line(RfLayer *self, double x0, double y0, double x1, double y1) {
  g_array_append_vals(self->points, ((RfPoint[]){{x0, y0}, {x1, y1}, RF_GAP}), 3);
}

void rf_layer_add_box(RfLayer *self, double x0, double y0, double x1, double y1) {
  g_array_append_vals(self->points, ((RfPoint[]){{x0, y0}, {x1, y0}, {x1, y1}, {x0, y1}, RF_GAP}),
                      5);
}
