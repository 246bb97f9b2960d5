/* From data coordinates to geometry that is safe and cheap for Cairo: mapped, clipped to the axes
 * (Cairo's coordinates overflow near 2^24), and thinned to what can be seen. */
#pragma once

#include "figure/canvas.h"

/* Where the axes are. */
typedef struct {
  RfLimits limits;
  RfRect area;
} RfFrame;

RfPoint rf_frame_to_canvas(const RfFrame *self, RfPoint data);
RfPoint rf_frame_to_data(const RfFrame *self, RfPoint place);

/* The layer's points on the canvas. Curves and rings each end with a gap; hidden marks are left
 * out; a field's directions have unit length. No point moves by more than `flatness`. */
GArray *rf_path_of_layer(const RfLayer *layer, const RfFrame *frame, double flatness);

/* Whether the point is within the rings, by the even-odd rule. */
gboolean rf_path_encloses(const GArray *rings, RfPoint point);

/* The curves without the segments that lie within twice `flatness` of earlier ones. */
GArray *rf_path_drop_retraced(const GArray *path, RfRect area, double flatness);

/* From a point to the segment between two others. */
double rf_path_squared_distance(RfPoint point, RfPoint from, RfPoint to);
