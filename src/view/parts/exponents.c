#include "view/parts/exponents.h"

#include "view/words/chaos.h"

#include <glib/gi18n.h>

/* Where there is chaos, the axis reaches below 0 by at most the first multiple of its height above.
 * A curve that goes deeper is cut at the second. */
#define DEEPEST_WHOLE 3.0
#define DEEPEST_CUT 1.0
/* Of the axis: the height of the points that stand for the part cut off. */
#define ABOVE_FOOT 0.015

const char rf_term_exponent[] =
    N_("The largest Lyapunov exponent is the rate at which a small disturbance grows: above 0 in "
       "chaos, and 0 or below in order. The band is its error.");

static const RfLyapunovPoint *point_at(const GArray *points, guint index) {
  return &g_array_index(points, RfLyapunovPoint, index);
}

static gboolean is_finite(const RfLyapunov *result) {
  return result->count > 0 && isfinite(result->exponents[0]);
}

RfScale rf_exponents_extent(const GArray *points) {
  RfScale extent = {0, 0};
  gboolean chaos = FALSE;
  for (guint i = 0; points && i < points->len; i++) {
    const RfLyapunov *result = &point_at(points, i)->result;
    if (!is_finite(result))
      continue;
    rf_extent_add(&extent, result->exponents[0] - result->errors[0]);
    rf_extent_add(&extent, result->exponents[0] + result->errors[0]);
    chaos |= result->motion == RF_MOTION_CHAOTIC;
  }
  if (chaos && extent.low < -DEEPEST_WHOLE * extent.high)
    extent.low = -DEEPEST_CUT * extent.high;
  extent.low = extent.low < extent.high ? extent.low : -1;
  /* Room on both sides of the zero line. */
  double room = 0.1 * (extent.high - extent.low);
  return rf_extent_round((RfScale){MIN(extent.low, -room), MAX(extent.high, room)}, FALSE);
}

/* `run` holds neighbours that all have an exponent. */
static void add_stretch(RfLayer *band, RfLayer *line, RfLayer *dots, GPtrArray *run) {
  for (guint k = 0; k < 2 * run->len; k++) {
    gboolean upper = k < run->len;
    const RfLyapunovPoint *point = run->pdata[upper ? k : 2 * run->len - 1 - k];
    double exponent = point->result.exponents[0], error = point->result.errors[0];
    rf_layer_add(band, point->value, upper ? exponent + error : exponent - error);
    if (upper)
      rf_layer_add(run->len > 1 ? line : dots, point->value, exponent);
  }
  if (run->len > 0) {
    g_array_append_val(band->points, RF_GAP);
    g_array_append_val(line->points, RF_GAP);
  }
  g_ptr_array_set_size(run, 0);
}

/* Marks along the foot of the axis, for the exponents that are −∞ or for the others below it. */
static void add_beyond(RfFigure *figure, const GArray *points, gboolean infinite) {
  double foot = figure->limits.y.low;
  RfLayer look = {RF_LAYER_MARKS, .ink = RF_INK_PURPLE,
                  .mark = infinite ? RF_MARK_CROSS : RF_MARK_POINT, .weight = infinite ? 0.6 : 1.2};
  RfLayer *marks = NULL;
  for (guint i = 0; points && i < points->len; i++) {
    const RfLyapunovPoint *point = point_at(points, i);
    if (point->result.count == 0 || is_finite(&point->result) == infinite ||
        point->result.exponents[0] >= foot)
      continue;
    if (!marks)
      marks = rf_figure_add(figure, look,
                            infinite ? "<i>λ</i><sub>1</sub> = −∞"
                                     : _("<i>λ</i><sub>1</sub> below the axis"));
    rf_layer_add(marks, point->value,
                 infinite ? foot : rf_scale_value(figure->limits.y, ABOVE_FOOT));
  }
}

void rf_view_add_exponents(RfViewBuilder *self, const GArray *points) {
  RfFigure *figure = self->figure;
  RfLayer *band =
      rf_figure_add(figure, (RfLayer){RF_LAYER_FILL, .ink = RF_INK_PURPLE, .fade = 0.65}, NULL);
  rf_view_add_level(self, (RfLayer){.ink = RF_INK_MUTED, .dash = RF_DASHED, .weight = 0.5}, NULL,
                    0);
  RfLayer *line = rf_figure_add(figure, (RfLayer){.ink = RF_INK_PURPLE, .weight = 0.7}, NULL);
  RfLayer *dots =
      rf_figure_add(figure, (RfLayer){RF_LAYER_MARKS, .ink = RF_INK_PURPLE, .weight = 0.4}, NULL);
  g_autoptr(GPtrArray) run = g_ptr_array_new();
  for (guint i = 0; points && i < points->len; i++) {
    const RfLyapunovPoint *point = point_at(points, i);
    if (point->done && is_finite(&point->result))
      g_ptr_array_add(run, (gpointer)point);
    else if (point->done)
      add_stretch(band, line, dots, run);
  }
  add_stretch(band, line, dots, run);
  add_beyond(figure, points, FALSE);
  add_beyond(figure, points, TRUE);
}

void rf_exponents_read(GString *markup, const RfQuantity *parameter, const GArray *points,
                       double value) {
  const RfLyapunovPoint *nearest = NULL;
  for (guint i = 0; points && i < points->len; i++) {
    const RfLyapunovPoint *point = point_at(points, i);
    if (point->done && (!nearest || fabs(point->value - value) < fabs(nearest->value - value)))
      nearest = point;
  }
  g_string_truncate(markup, 0);
  rf_readout_add(markup, RF_SYMBOL(parameter->name), nearest ? nearest->value : value);
  if (!nearest || nearest->result.count == 0)
    return;
  const RfLyapunov *result = &nearest->result;
  g_autofree char *exponent = rf_exponent_markup(result->exponents[0], result->errors[0]);
  g_string_append_printf(markup, "   <i>λ</i><sub>1</sub> = %s   %s", exponent,
                         rf_motion_name(result->motion));
}
