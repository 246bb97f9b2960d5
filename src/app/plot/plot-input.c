#include "app/plot/plot-input.h"

#include "app/plot/marker.h"
#include "app/plot/plot-turn.h"
#include "app/widgets/dialogs.h"
#include "study/axes.h"
#include "study/framing.h"

#include <glib/gi18n.h>

#define CLICK_SLACK 4 /* pixels that a click may move */
#define ZOOM_STEP 1.2
#define KEY_STEP 0.02 /* of the axes, for a marker; panning goes five times as far */

typedef enum { DRAG_NONE, DRAG_UNSURE, DRAG_PAN, DRAG_MARKER } Drag;

typedef struct {
  RfPlot *plot;
  RfSession *session; /* the plot keeps it alive */
  const RfView *view;
  RfPoint pointer;
  Drag drag;
  RfPoint origin, grip; /* where the drag began, and from there to the handle */
  RfFrame frame;        /* when it began */
  double pinch;
  int strip; /* of stacked axes: the one that the pointer was last on, or that the keys chose */
} Input;

const char *rf_gesture_hint(RfGesture gesture) {
  switch (gesture) {
  case RF_GESTURE_STARTS:
    return _("Click to add a start, drag a start to move it, and right-click it to remove it. Drag "
             "elsewhere to pan, and scroll to zoom.\n"
             "Keys: Insert, Delete, Shift with the arrows to move the start, the arrows to pan, + "
             "and − to zoom.");
  case RF_GESTURE_DISTURB:
    return _(
        "Click or drag to add some of the variable in colour. Drag with Shift to pan, and "
        "scroll to zoom.\n"
        "Keys: Space to pause, R to restart, Insert to add in the middle, the arrows to pan, + "
        "and − to zoom.");
  case RF_GESTURE_PAN:
    return _("Drag to pan, and scroll to zoom.\nKeys: the arrows to pan, + and − to zoom.");
  case RF_GESTURE_CLICK_MARKER:
    return _(
        "Drag the marker, or click, to set the value. Drag elsewhere to pan, and scroll to zoom.\n"
        "Keys: Shift with the arrows to move the marker, the arrows to pan, + and − to zoom.");
  default:
    return _("Click or drag to move the marker. Drag with Shift to pan, and scroll to zoom.\n"
             "Keys: Shift with the arrows to move the marker, the arrows to pan, + and − to zoom.");
  }
}

static gboolean moves_starts(const Input *self) {
  return self->view->display->gesture == RF_GESTURE_STARTS;
}

static gboolean is_in_space(const Input *self) {
  return rf_view_third_state(rf_session_study(self->session), self->view) >= 0;
}

/* In mid-drag the marker just stays at the last valid place; a click that fails says why. */
static void move_marker(Input *self, const RfFrame *frame, RfPoint place, gboolean add) {
  RfStudy *study = rf_session_edit(self->session);
  g_autoptr(GError) error = NULL;
  if (add && !rf_study_add_start(study, rf_study_start(study), &error)) {
    rf_study_free(study);
  } else {
    rf_marker_put(study, self->view, frame, place, rf_plot_landmark_at(self->plot, place),
                  self->drag != DRAG_NONE);
    rf_session_commit(self->session, study, add ? NULL : self, &error);
  }
  if (error && self->drag != DRAG_MARKER)
    rf_show_toast(GTK_WIDGET(self->plot), error->message);
}

static void select_start(Input *self, int start, gboolean remove) {
  RfStudy *study = rf_session_edit(self->session);
  if (!remove)
    study->active_start = start;
  else if (study->n_starts > 1)
    rf_study_remove_start(study, start);
  else
    rf_show_toast(GTK_WIDGET(self->plot), _("The last start cannot be removed"));
  rf_session_commit(self->session, study, NULL, NULL);
}

/* Shows the part of `limits` between two shares of each axis. */
static void show_part(Input *self, RfLimits limits, RfPoint low, RfPoint high) {
  RfStudy *study = rf_session_edit(self->session);
  RfViewSettings *settings = rf_study_edit_view(study, self->view);
  RfScale x = rf_scale_part(limits.x, low.x, high.x), y = rf_scale_part(limits.y, low.y, high.y);
  if (rf_scale_is_usable(x) && rf_scale_is_usable(y)) {
    settings->axes[0].low = x.low;
    settings->axes[0].high = x.high;
    gboolean stacked = rf_view_is_stacked(study, self->view);
    if (!stacked && self->strip == 0) {
      settings->axes[1].low = y.low;
      settings->axes[1].high = y.high;
    } else if (stacked && (low.y != 0 || high.y != 1)) {
      rf_strip_set_limits(settings, study->model, self->strip, y.low, y.high);
    }
  }
  rf_session_commit(self->session, study, NULL, NULL);
}

/* The picture may lag behind quick turns of the wheel; the study does not. */
static gboolean latest_frame(Input *self, RfFrame *frame) {
  const RfStudy *study = rf_session_study(self->session);
  const RfViewSettings *settings = rf_study_view(study, self->view);
  RfAxisSettings axes[] = {settings->axes[0], settings->axes[1]};
  const RfFrames *frames = rf_plot_frames(self->plot);
  self->strip = frames && self->strip < frames->count ? self->strip : 0;
  if (frames && rf_view_is_stacked(study, self->view))
    axes[1] = rf_strip_axis(settings, study->model, self->strip);
  if (!rf_plot_frame(self->plot, self->strip, frame))
    return FALSE;
  for (int axis = 0; axis < 2; axis++)
    if (!isnan(axes[axis].low + axes[axis].high))
      *(axis ? &frame->limits.y : &frame->limits.x) =
          (RfScale){axes[axis].low, axes[axis].high, axes[axis].log};
  return TRUE;
}

/* About the pointer. Beside an axis, only that axis zooms. */
static void zoom(Input *self, RfPoint about, double factor) {
  RfFrame frame;
  if (is_in_space(self))
    rf_plot_zoom_space(self->plot, self->session, self->view, factor);
  if (!latest_frame(self, &frame))
    return;
  RfRect area = frame.area;
  RfPoint at = {(about.x - area.x) / area.width, 1 - (about.y - area.y) / area.height};
  at = rf_point_is_gap(at) ? (RfPoint){0.5, 0.5} : at;
  const RfFrames *frames = rf_plot_frames(self->plot);
  if (self->strip + 1 < frames->count) /* between two strips there is no axis of time */
    at.y = MAX(at.y, 0);
  RfPoint keep = {at.x < 0 ? 0 : 1 - factor, at.y < 0 ? 0 : 1 - factor};
  show_part(self, frame.limits, (RfPoint){keep.x * at.x, keep.y * at.y},
            (RfPoint){1 - keep.x * (1 - at.x), 1 - keep.y * (1 - at.y)});
}

static void drag_begin(Input *self, double x, double y, GtkGestureSingle *gesture) {
  guint button = gtk_gesture_single_get_current_button(gesture);
  gboolean shift =
      gtk_event_controller_get_current_event_state(GTK_EVENT_CONTROLLER(gesture)) & GDK_SHIFT_MASK;
  self->origin = (RfPoint){x, y};
  self->grip = (RfPoint){0, 0};
  self->drag = DRAG_NONE;
  self->strip = rf_plot_strip_at(self->plot, self->origin);
  gtk_widget_grab_focus(GTK_WIDGET(self->plot));
  if (!rf_plot_frame(self->plot, self->strip, &self->frame))
    return;
  int handle =
      rf_marker_find(rf_session_study(self->session), self->view, &self->frame, self->origin);
  if (button == GDK_BUTTON_SECONDARY && handle >= 0 && moves_starts(self)) {
    select_start(self, handle, TRUE);
    return;
  }
  rf_plot_freeze(self->plot, TRUE);
  if (button != GDK_BUTTON_PRIMARY || shift ||
      (handle < 0 && !rf_rect_contains(self->frame.area, self->origin))) {
    self->drag = DRAG_PAN;
  } else if (handle >= 0) {
    RfPoint place = rf_marker_place(rf_session_study(self->session), self->view, &self->frame,
                                    handle, self->origin);
    self->drag = DRAG_MARKER;
    self->grip = (RfPoint){place.x - x, place.y - y};
    rf_session_grab(self->session);
    select_start(self, handle, FALSE);
  } else if (self->view->display->gesture == RF_GESTURE_DRAG_MARKER) {
    rf_session_grab(self->session);
    move_marker(self, &self->frame, self->origin, FALSE);
    self->drag = DRAG_MARKER;
  } else {
    self->drag = DRAG_UNSURE;
  }
}

static void drag_update(Input *self, double dx, double dy) {
  RfRect area = self->frame.area;
  RfFrame present;
  if (!rf_plot_frame(self->plot, self->strip, &present) || (dx == 0 && dy == 0))
    return;
  if (self->drag == DRAG_UNSURE && hypot(dx, dy) > CLICK_SLACK)
    self->drag = DRAG_PAN;
  if (self->drag == DRAG_PAN)
    show_part(self, self->frame.limits, (RfPoint){-dx / area.width, dy / area.height},
              (RfPoint){1 - dx / area.width, 1 + dy / area.height});
  else if (self->drag == DRAG_MARKER)
    move_marker(self, &self->frame,
                (RfPoint){self->origin.x + self->grip.x + dx, self->origin.y + self->grip.y + dy},
                FALSE);
}

static void drag_end(Input *self) {
  RfFrame present;
  rf_plot_freeze(self->plot, FALSE);
  if (self->drag == DRAG_UNSURE && self->view->display->gesture != RF_GESTURE_PAN &&
      rf_plot_frame(self->plot, self->strip, &present))
    move_marker(self, &self->frame, self->origin, moves_starts(self));
  if (self->drag == DRAG_MARKER)
    rf_session_release(self->session);
  self->drag = DRAG_NONE;
}

static void pointer_moved(Input *self, double x, double y) {
  RfFrame frame;
  /* GTK also reports a pointer at rest, which must not undo what the keys chose. */
  gboolean moved = x != self->pointer.x || y != self->pointer.y;
  self->pointer = (RfPoint){x, y};
  if (moved && self->drag == DRAG_NONE)
    self->strip = rf_plot_strip_at(self->plot, self->pointer);
  gboolean shown = rf_plot_frame(self->plot, self->strip, &frame);
  gboolean on_handle = shown && (self->drag == DRAG_MARKER ||
                                 rf_marker_find(rf_session_study(self->session), self->view, &frame,
                                                self->pointer) >= 0);
  gtk_widget_set_cursor_from_name(
      GTK_WIDGET(self->plot), self->drag == DRAG_PAN                                 ? "move"
                              : on_handle || is_in_space(self)                       ? "grab"
                              : shown && rf_rect_contains(frame.area, self->pointer) ? "crosshair"
                                                                                     : NULL);
  rf_plot_point_at(self->plot, &self->pointer);
}

static void pointer_left(Input *self) {
  self->pointer = RF_GAP;
  rf_plot_point_at(self->plot, NULL);
}

static gboolean scrolled(Input *self, double dx, double dy, GtkEventControllerScroll *controller) {
  gboolean by_pixels = gtk_event_controller_scroll_get_unit(controller) == GDK_SCROLL_UNIT_SURFACE;
  zoom(self, self->pointer, pow(ZOOM_STEP, CLAMP(by_pixels ? dy / 25 : dy, -4, 4)));
  return TRUE;
}

static void pinch_begin(Input *self) {
  self->pinch = 1;
  self->drag = self->drag == DRAG_MARKER ? DRAG_MARKER : DRAG_NONE;
}

static void pinched(Input *self, double scale) {
  zoom(self, self->pointer, self->pinch / scale);
  self->pinch = scale;
}

static gboolean arrow_pressed(Input *self, RfPoint step, gboolean shift) {
  RfFrame frame;
  if (!latest_frame(self, &frame))
    return FALSE;
  RfRect area = frame.area;
  if (!shift) {
    RfPoint shifted = {5 * KEY_STEP * step.x, 5 * KEY_STEP * step.y};
    show_part(self, frame.limits, shifted, (RfPoint){1 + shifted.x, 1 + shifted.y});
  } else if (self->view->display->gesture != RF_GESTURE_PAN) {
    RfPoint place =
        rf_marker_place(rf_session_study(self->session), self->view, &frame,
                        rf_session_study(self->session)->active_start, (RfPoint){area.x, area.y});
    move_marker(self, &frame,
                (RfPoint){place.x + KEY_STEP * step.x * area.width,
                          place.y - KEY_STEP * step.y * area.height},
                FALSE);
  }
  return TRUE;
}

static gboolean step_strip(Input *self, int step) {
  const RfFrames *frames = rf_plot_frames(self->plot);
  if (!frames || frames->count == 1 ||
      !rf_view_is_stacked(rf_session_study(self->session), self->view))
    return FALSE;
  self->strip = CLAMP(self->strip + step, 0, frames->count - 1);
  g_autofree char *text =
      g_strdup_printf(_("The keys now pan and zoom the axes of %s"),
                      RF_PLAIN(rf_session_study(self->session)->model->states[self->strip].name));
  rf_show_toast(GTK_WIDGET(self->plot), text);
  return TRUE;
}

static gboolean key_pressed(Input *self, guint key, guint code, GdkModifierType modifiers) {
  gboolean shift = modifiers & GDK_SHIFT_MASK;
  RfFrame frame;
  if (modifiers & (GDK_CONTROL_MASK | GDK_ALT_MASK))
    return FALSE;
  switch (key) {
  case GDK_KEY_Left: return arrow_pressed(self, (RfPoint){-1, 0}, shift);
  case GDK_KEY_Right: return arrow_pressed(self, (RfPoint){1, 0}, shift);
  case GDK_KEY_Up: return arrow_pressed(self, (RfPoint){0, 1}, shift);
  case GDK_KEY_Down: return arrow_pressed(self, (RfPoint){0, -1}, shift);
  case GDK_KEY_plus:
  case GDK_KEY_equal:
  case GDK_KEY_KP_Add: zoom(self, RF_GAP, 1 / ZOOM_STEP); return TRUE;
  case GDK_KEY_minus:
  case GDK_KEY_KP_Subtract: zoom(self, RF_GAP, ZOOM_STEP); return TRUE;
  case GDK_KEY_f: return gtk_widget_activate_action(GTK_WIDGET(self->plot), "plot.fit", NULL);
  case GDK_KEY_Page_Up: return step_strip(self, -1);
  case GDK_KEY_Page_Down: return step_strip(self, 1);
  case GDK_KEY_0:
  case GDK_KEY_Home: return gtk_widget_activate_action(GTK_WIDGET(self->plot), "plot.reset", NULL);
  case GDK_KEY_Return:
    return gtk_widget_activate_action(GTK_WIDGET(self->plot), "plot.enlarge", NULL);
  default: break;
  }
  if (!moves_starts(self) || !rf_plot_frame(self->plot, self->strip, &frame))
    return FALSE;
  if (key == GDK_KEY_Insert)
    move_marker(
        self, &frame,
        (RfPoint){frame.area.x + frame.area.width / 2, frame.area.y + frame.area.height / 2}, TRUE);
  else if (key == GDK_KEY_Delete || key == GDK_KEY_BackSpace)
    select_start(self, rf_session_study(self->session)->active_start, TRUE);
  return key == GDK_KEY_Insert || key == GDK_KEY_Delete || key == GDK_KEY_BackSpace;
}

static gpointer add_controller(Input *self, gpointer controller, const char *signal,
                               GCallback handler) {
  g_signal_connect_swapped(controller, signal, handler, self);
  gtk_widget_add_controller(GTK_WIDGET(self->plot), controller);
  return controller;
}

void rf_plot_add_input(RfPlot *plot, RfSession *session, const RfView *view) {
  Input *self = g_memdup2(&(Input){plot, session, view, RF_GAP}, sizeof *self);
  g_object_set_data_full(G_OBJECT(plot), "refugia-input", self, g_free);
  gpointer drag =
      add_controller(self, gtk_gesture_drag_new(), "drag-begin", G_CALLBACK(drag_begin));
  gtk_gesture_single_set_button(drag, 0);
  g_signal_connect_swapped(drag, "drag-update", G_CALLBACK(drag_update), self);
  g_signal_connect_swapped(drag, "drag-end", G_CALLBACK(drag_end), self);
  gpointer motion =
      add_controller(self, gtk_event_controller_motion_new(), "motion", G_CALLBACK(pointer_moved));
  g_signal_connect_swapped(motion, "leave", G_CALLBACK(pointer_left), self);
  gpointer pinch =
      add_controller(self, gtk_gesture_zoom_new(), "scale-changed", G_CALLBACK(pinched));
  g_signal_connect_swapped(pinch, "begin", G_CALLBACK(pinch_begin), self);
  add_controller(self, gtk_event_controller_scroll_new(GTK_EVENT_CONTROLLER_SCROLL_VERTICAL),
                 "scroll", G_CALLBACK(scrolled));
  add_controller(self, gtk_event_controller_key_new(), "key-pressed", G_CALLBACK(key_pressed));
  if (view->offers & RF_OFFER_SPACE)
    rf_plot_add_turning(plot, session, view);
}
