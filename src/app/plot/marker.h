/* Between the values that a view's marker stands for and its place in the picture. */
#pragma once

#include "view/view.h"

/* A marker that moves only sideways is at the height of `near`. */
RfPoint rf_marker_place(const RfStudy *study, const RfView *view, const RfFrame *frame, int start,
                        RfPoint near);

/* The start whose handle is at the place, or -1. Unless the view moves starts, only the active one
 * has a handle, which is the view's marker. */
int rf_marker_find(const RfStudy *study, const RfView *view, const RfFrame *frame, RfPoint place);

/* Sets the values to those at the place, or to the landmark there unless that is a gap. */
void rf_marker_put(RfStudy *study, const RfView *view, const RfFrame *frame, RfPoint place,
                   RfPoint landmark, gboolean by_pointer);
