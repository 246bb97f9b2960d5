/* A job for each frame takes the run as far as the clock has come, or as far as it gets within the
 * frame. Frames never cut a step short, so the pattern on screen ends as the exported one does. */
#include "app/plot/growing.h"

#include "app/plot/domain-options.h"
#include "app/runner.h"
#include "app/widgets/dialogs.h"
#include "study/framing.h"
#include "view/results/pattern.h"

#include <glib/gi18n.h>

#define KEY "refugia-growing"
#define SECONDS_FOR_A_DURATION 4.0
#define MOST_ARREARS                                                                               \
  0.25                  /* of the duration, that a run which has fallen behind may hurry through */
enum { FRAME = 26000 }; /* microseconds */

/* Reference counted. Only the one job that is running touches it. */
typedef struct {
  RfPatternRun *run;
} Holder;

typedef struct {
  Holder *holder;
  RfSurveyRequest request;
  gboolean restart, extend;
  double target; /* a time; of the run as it was, and so void for a new one */
  GArray *touches;
  int state; /* that those add to */
} Order;

typedef struct {
  RfPlot *plot;
  RfSession *session;
  const RfView *view;
  RfRunner *runner;
  Holder *holder;
  GtkWidget *play, *warning;
  RfSurvey *shown;
  const RfScenario *scenario; /* the study's when last seen; only compared */
  gboolean paused, restart, extend;
  GArray *touches; /* RfPoint, in the data's units */
  double target;
  gint64 ordered; /* when the last job was */
  guint timer;
} Growing;

static void holder_clear(gpointer data) {
  g_clear_pointer(&((Holder *)data)->run, rf_pattern_run_free);
}

static void order_free(gpointer data) {
  Order *order = data;
  g_atomic_rc_box_release_full(order->holder, holder_clear);
  rf_model_unref(order->request.model);
  g_array_unref(order->touches);
  g_free(order);
}

static gpointer work(gpointer data, RfJob *job) {
  const Order *order = data;
  Holder *holder = order->holder;
  gint64 before = g_get_monotonic_time(), deadline = before + FRAME;
  if (order->restart || !holder->run || !rf_pattern_run_follow(holder->run, &order->request)) {
    holder_clear(holder);
    holder->run = rf_pattern_run_new(&order->request, 0);
    return rf_pattern_run_show(holder->run);
  }
  if (order->extend)
    rf_pattern_run_extend(holder->run);
  for (guint i = 0; i < order->touches->len; i++) {
    RfPoint place = rf_points_get(order->touches, i);
    rf_pattern_run_disturb(holder->run, order->state, (double[]){place.x, place.y});
  }
  while (rf_pattern_run_time(holder->run) < order->target &&
         rf_pattern_run_step(holder->run, INFINITY)) {
    gint64 after = g_get_monotonic_time();
    if (after + (after - before) / 2 > deadline)
      break;
    before = after;
  }
  return rf_pattern_run_show(holder->run);
}

static gboolean is_over(const Growing *self) {
  const RfPattern *pattern = (RfPattern *)self->shown;
  return pattern && (pattern->status.time >= pattern->end || !rf_pattern_check(pattern, NULL));
}

static gboolean is_playing(const Growing *self) {
  return !self->paused && !is_over(self);
}

static void show_button(Growing *self) {
  const char *icon =
      is_playing(self) ? "media-playback-pause-symbolic" : "media-playback-start-symbolic";
  if (g_strcmp0(gtk_button_get_icon_name(GTK_BUTTON(self->play)), icon) == 0)
    return;
  gtk_button_set_icon_name(GTK_BUTTON(self->play), icon);
  rf_name_control(self->play,
                  is_playing(self) ? _("Pause the pattern") : _("Let the pattern go on"));
}

static void show_warnings(Growing *self) {
  g_autoptr(GPtrArray) notes = rf_survey_notes(self->shown);
  g_ptr_array_add(notes, NULL);
  g_autofree char *markup = g_strjoinv(" ", (char **)notes->pdata);
  if (!g_str_equal(gtk_label_get_label(GTK_LABEL(self->warning)), markup))
    gtk_label_set_markup(GTK_LABEL(self->warning), markup);
  gtk_widget_set_visible(self->warning, *markup != '\0');
}

static void proceed(Growing *self);

static gboolean frame_is_due(gpointer data) {
  Growing *self = data;
  self->timer = 0;
  proceed(self);
  return G_SOURCE_REMOVE;
}

static void move_target(Growing *self, double duration) {
  gint64 now = g_get_monotonic_time();
  double time = self->shown ? ((RfPattern *)self->shown)->status.time : 0;
  double seconds = (double)MIN(now - self->ordered, 4 * FRAME) / G_USEC_PER_SEC;
  self->ordered = now;
  self->target = is_playing(self) ? MIN(self->target + duration * seconds / SECONDS_FOR_A_DURATION,
                                        time + MOST_ARREARS * duration)
                                  : time;
}

/* Orders the next frame if there is a reason for one, as soon as that is due. */
static void proceed(Growing *self) {
  const RfStudy *study = rf_session_study(self->session);
  RfSurveyRequest request;
  if (study->scenario && study->scenario != self->scenario) {
    self->restart = TRUE;
    self->paused = FALSE;
  }
  self->scenario = study->scenario;
  show_button(self);
  if (self->timer || rf_runner_is_busy(self->runner) ||
      !gtk_widget_get_mapped(GTK_WIDGET(self->plot)) ||
      !rf_view_request(self->view, study, NULL, &request))
    return;
  if (self->shown && rf_survey_requests_agree(&request, &self->shown->request) &&
      !is_playing(self) && !self->restart && !self->extend && self->touches->len == 0)
    return;
  gint64 wait = (self->ordered + FRAME - g_get_monotonic_time()) / 1000;
  if (wait > 0) {
    self->timer = g_timeout_add_full(G_PRIORITY_HIGH, wait, frame_is_due, self, NULL);
    return;
  }
  move_target(self, request.until);
  rf_model_ref(request.model);
  Order order = {g_atomic_rc_box_acquire(self->holder),
                 request,
                 self->restart,
                 self->extend,
                 self->target,
                 self->touches,
                 rf_view_coloured_state(study, self->view)};
  self->touches = rf_points_new();
  self->restart = self->extend = FALSE;
  rf_runner_submit(self->runner, g_memdup2(&order, sizeof order));
}

static void deliver(gpointer result, gboolean finished, gpointer owner) {
  Growing *self = owner;
  const RfPattern *pattern = result;
  if (self->shown && self->shown->request.model != pattern->survey.request.model)
    self->paused = FALSE;
  g_clear_pointer(&self->shown, rf_survey_unref);
  self->shown = result;
  self->target = pattern->status.time == 0 ? 0 : self->target;
  proceed(self);
  show_warnings(self);
  rf_plot_show_survey(self->plot, rf_survey_ref(self->shown));
}

static Growing *growing_of(gpointer plot) {
  return g_object_get_data(plot, KEY);
}

static void wake(RfPlot *plot) {
  proceed(growing_of(plot));
}

static void restart(RfPlot *plot) {
  Growing *self = growing_of(plot);
  self->restart = TRUE;
  self->paused = FALSE;
  proceed(self);
}

static void toggle(RfPlot *plot) {
  Growing *self = growing_of(plot);
  self->paused = is_playing(self);
  self->extend = is_over(self);
  self->restart |= self->shown && !rf_pattern_check((RfPattern *)self->shown, NULL);
  proceed(self);
}

/* FALSE if the place, in pixels, is not within the axes. */
static gboolean touch(RfPlot *plot, RfPoint place) {
  RfFrame frame;
  if (!rf_plot_frame(plot, rf_plot_strip_at(plot, place), &frame) ||
      !rf_rect_contains(frame.area, place))
    return FALSE;
  RfPoint data = rf_frame_to_data(&frame, place);
  g_array_append_val(growing_of(plot)->touches, data);
  wake(plot);
  return TRUE;
}

/* With Shift, or beside the axes, the drag is left to pan. */
static void drag_begin(RfPlot *plot, double x, double y, GtkGesture *gesture) {
  GdkModifierType keys =
      gtk_event_controller_get_current_event_state(GTK_EVENT_CONTROLLER(gesture));
  gboolean taken = !(keys & GDK_SHIFT_MASK) && touch(plot, (RfPoint){x, y});
  gtk_widget_grab_focus(GTK_WIDGET(plot));
  gtk_gesture_set_state(gesture, taken ? GTK_EVENT_SEQUENCE_CLAIMED : GTK_EVENT_SEQUENCE_DENIED);
}

static void drag_update(RfPlot *plot, double dx, double dy, GtkGestureDrag *gesture) {
  RfPoint origin = {0};
  if (gtk_gesture_drag_get_start_point(gesture, &origin.x, &origin.y) && (dx != 0 || dy != 0))
    touch(plot, (RfPoint){origin.x + dx, origin.y + dy});
}

static gboolean key_pressed(RfPlot *plot, guint key, guint code, GdkModifierType modifiers) {
  RfFrame frame;
  if (modifiers & (GDK_CONTROL_MASK | GDK_ALT_MASK))
    return FALSE;
  if (key == GDK_KEY_space)
    toggle(plot);
  else if (key == GDK_KEY_r)
    restart(plot);
  else
    return key == GDK_KEY_Insert && rf_plot_frame(plot, 0, &frame) &&
           touch(plot, (RfPoint){frame.area.x + frame.area.width / 2,
                                 frame.area.y + frame.area.height / 2});
  return TRUE;
}

static void stop(RfPlot *plot) {
  g_object_set_data(G_OBJECT(plot), KEY, NULL);
}

static void growing_free(gpointer data) {
  Growing *self = data;
  g_signal_handlers_disconnect_by_func(self->session, wake, self->plot);
  g_clear_handle_id(&self->timer, g_source_remove);
  rf_runner_free(self->runner);
  g_atomic_rc_box_release_full(self->holder, holder_clear);
  g_clear_pointer(&self->shown, rf_survey_unref);
  g_array_unref(self->touches);
  g_object_unref(self->session);
  g_free(self);
}

static GtkWidget *add_button(const RfPlotSlots *slots, const char *icon, GCallback clicked) {
  GtkWidget *button = g_object_new(GTK_TYPE_BUTTON, "icon-name", icon, "has-frame", FALSE, "valign",
                                   GTK_ALIGN_CENTER, NULL);
  g_signal_connect_object(button, "clicked", clicked, slots->plot, G_CONNECT_SWAPPED);
  gtk_box_append(slots->bar, button);
  return button;
}

void rf_plot_add_growing(const RfPlotSlots *slots, RfSession *session, const RfView *view) {
  static const RfRunnerKind kind = {
      work, deliver, NULL, order_free, (GDestroyNotify)rf_survey_unref, .yields = TRUE};
  if (view->display->gesture != RF_GESTURE_DISTURB)
    return;
  RfPlot *plot = slots->plot;
  Growing *self = g_new(Growing, 1);
  *self = (Growing){plot,
                    g_object_ref(session),
                    view,
                    rf_runner_new(&kind, self),
                    g_atomic_rc_box_new0(Holder),
                    .touches = rf_points_new()};
  g_object_set_data_full(G_OBJECT(plot), KEY, self, growing_free);
  self->play = add_button(slots, "media-playback-start-symbolic", G_CALLBACK(toggle));
  rf_name_control(add_button(slots, "media-skip-backward-symbolic", G_CALLBACK(restart)),
                  _("Restart the pattern"));
  rf_plot_add_domain_options(slots, session, view);
  self->warning = g_object_new(GTK_TYPE_LABEL, "wrap", TRUE, "xalign", 0.0, "visible", FALSE,
                               "margin-start", 12, "margin-end", 12, NULL);
  gtk_widget_add_css_class(self->warning, "warning");
  gtk_box_append(slots->below, self->warning);

  GtkEventController *drag = GTK_EVENT_CONTROLLER(gtk_gesture_drag_new());
  GtkEventController *keys = gtk_event_controller_key_new();
  gtk_event_controller_set_propagation_phase(drag, GTK_PHASE_CAPTURE);
  g_signal_connect_swapped(drag, "drag-begin", G_CALLBACK(drag_begin), plot);
  g_signal_connect_swapped(drag, "drag-update", G_CALLBACK(drag_update), plot);
  g_signal_connect_swapped(keys, "key-pressed", G_CALLBACK(key_pressed), plot);
  gtk_widget_add_controller(GTK_WIDGET(plot), drag);
  gtk_widget_add_controller(GTK_WIDGET(plot), keys);
  g_signal_connect_after(plot, "map", G_CALLBACK(wake), NULL);
  g_signal_connect(plot, "destroy", G_CALLBACK(stop), NULL);
  g_signal_connect_swapped(session, "changed", G_CALLBACK(wake), plot);
  show_button(self);
}
