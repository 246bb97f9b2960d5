#include "app/plot/marker.h"

#include "base/number.h"
#include "model/generations.h"
#include "study/axes.h"

#define REACH 11 /* pixels within which a handle is grabbed */

/* The value that the view's marker sets along an axis, or NULL. */
static double *marker_value(RfStudy *study, const RfView *view, int axis, int start) {
  int index = rf_study_view(study, view)->axes[axis].index;
  if (index < 0 || view->axes[axis].only_shown)
    return NULL;
  return view->axes[axis].kind == RF_AXIS_STATE ? &study->starts[start][index]
                                                : &study->values[index];
}

RfPoint rf_marker_place(const RfStudy *study, const RfView *view, const RfFrame *frame, int start,
                        RfPoint near) {
  g_autoptr(RfStudy) copy = rf_study_copy(study);
  const double *x = marker_value(copy, view, 0, start), *y = marker_value(copy, view, 1, start);
  RfPoint place = rf_frame_to_canvas(frame, (RfPoint){x ? *x : NAN, y ? *y : 1});
  return (RfPoint){place.x, y ? place.y : near.y};
}

int rf_marker_find(const RfStudy *study, const RfView *view, const RfFrame *frame, RfPoint place) {
  int nearest = -1;
  double least = REACH;
  for (int i = 0; i < study->n_starts; i++) {
    RfPoint handle = view->display->gesture == RF_GESTURE_STARTS || i == study->active_start
                         ? rf_marker_place(study, view, frame, i, place)
                         : RF_GAP;
    double distance = hypot(handle.x - place.x, handle.y - place.y);
    if (distance < least) {
      least = distance;
      nearest = i;
    }
  }
  return nearest;
}

/* The value at a share of the axis, with no more digits than a pixel resolves, and made valid. */
static double value_along(RfScale scale, double share, double pixels, const RfQuantity *quantity) {
  share = CLAMP(share, 0, 1);
  double value = rf_scale_value(scale, share),
         pixel = rf_scale_value(scale, share + 1 / pixels) - value;
  double unit = pow(10, floor(log10(pixel)));
  value = rf_number_round(value, unit);
  RfRange valid = quantity->valid;
  return CLAMP(value, valid.low + (valid.low_open ? unit : 0),
               valid.high - (valid.high_open ? unit : 0));
}

void rf_marker_put(RfStudy *study, const RfView *view, const RfFrame *frame, RfPoint place,
                   RfPoint landmark, gboolean by_pointer) {
  RfRect area = frame->area;
  double *x = marker_value(study, view, 0, study->active_start),
         *y = marker_value(study, view, 1, study->active_start);
  /* A key must get the marker off a landmark, however small its step. */
  if (x && y && !rf_point_is_gap(landmark) &&
      (by_pointer || *x != landmark.x || *y != landmark.y)) {
    *x = landmark.x;
    *y = landmark.y;
    return;
  }
  if (x)
    *x = value_along(frame->limits.x, (place.x - area.x) / area.width, area.width,
                     rf_axis_quantity(study, view, 0));
  if (y)
    *y = value_along(frame->limits.y, 1 - (place.y - area.y) / area.height, area.height,
                     rf_axis_quantity(study, view, 1));
  for (int i = 0; i < study->model->n_parameters; i++)
    if (rf_model_counts_generations(study->model, i))
      study->values[i] = round(study->values[i]);
}
