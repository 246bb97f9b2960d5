#include "view/spectrum-circle.h"

#include "view/parts/builder.h"
#include "view/parts/roots.h"

#include <math.h>

enum { CIRCLE_POINTS = 180 };

/* The axes reach so many times as far as the circle, and as the multipliers. */
#define ROOM 1.3

void rf_spectrum_add_circle(RfViewBuilder *self, const RfRestPoint *point) {
  double reach = ROOM;
  for (guint i = 0; i < point->stability.roots->len; i++) {
    double complex multiplier = g_array_index(point->stability.roots, double complex, i);
    reach = MAX(reach, ROOM * MAX(fabs(creal(multiplier)), cimag(multiplier)));
  }
  for (int axis = 0; axis < 2; axis++)
    rf_view_set_scale(self, axis, (RfScale){-reach, reach}, TRUE);
  self->figure->to_scale = TRUE;
  RfLimits limits = self->figure->limits;
  RfLayer *stable = rf_roots_add_region(self, TRUE);
  RfLayer *unstable = rf_roots_add_region(self, FALSE);
  /* Within the circle, a word would seem to name the nearest multiplier. */
  stable->direct = unstable->direct = FALSE;
  RfLayer *edge = rf_figure_add(self->figure, (RfLayer){.ink = RF_INK_MUTED, .weight = 0.6}, NULL);
  for (int i = 0; i <= CIRCLE_POINTS; i++)
    rf_layer_add(edge, cos(2 * G_PI * i / CIRCLE_POINTS), sin(2 * G_PI * i / CIRCLE_POINTS));
  rf_layer_add_box(unstable, MIN(limits.x.low, -1), MIN(limits.y.low, -1), MAX(limits.x.high, 1),
                   MAX(limits.y.high, 1));
  g_array_append_vals(unstable->points, edge->points->data, edge->points->len);
  g_array_append_vals(stable->points, edge->points->data, edge->points->len);
}
