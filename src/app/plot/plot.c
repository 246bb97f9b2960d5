#include "app/plot/plot.h"

#include "app/player.h"
#include "app/plot/picture.h"
#include "app/plot/playhead.h"
#include "app/plot/surveyor.h"
#include "app/text-scale.h"
#include "app/widgets/image.h"
#include "app/widgets/staleness.h"
#include "app/widgets/theme.h"
#include "study/axes.h"
#include "study/framing.h"

enum { SMALLEST = 90 };
/* The size, in units of the font size, below which labels crowd out the plot. */
#define LEAST_EMS_ACROSS 20.0
#define LEAST_EMS_UP 13.0
enum { PROP_PROGRESS = 1, PROP_READOUT, PROP_LOOSE, N_PROPERTIES };
static GParamSpec *properties[N_PROPERTIES];

#define LANDMARK_REACH 7.0 /* pixels */

struct _RfPlot {
  GtkWidget parent;
  RfSession *session;
  const RfView *view;
  const char *title;
  gboolean compact, frozen;
  int width, height;

  RfRunner *painter;
  RfPicture *picture;
  GskRenderNode *node; /* the picture at the present size, or NULL */
  RfSurveyor surveyor;
  gboolean survey_is_new; /* since the last picture */

  RfPoint pointer; /* a gap when it is elsewhere */
  char *readout;
};

G_DEFINE_FINAL_TYPE(RfPlot, rf_plot, GTK_TYPE_WIDGET)

const RfFrames *rf_plot_frames(RfPlot *self) {
  const RfStudy *study = rf_session_study(self->session);
  const RfAxisSettings *axes = rf_study_view(study, self->view)->axes;
  const RfPicture *picture = self->picture;
  gboolean fits = picture && picture->model == study->model && picture->axes[0] == axes[0].index &&
                  picture->axes[1] == axes[1].index &&
                  picture->stacked == rf_view_is_stacked(study, self->view) &&
                  picture->third_state == rf_view_third_state(study, self->view) &&
                  rf_view_applies(picture->model, self->view, NULL);
  return fits ? &picture->frames : NULL;
}

int rf_plot_strip_at(RfPlot *self, RfPoint place) {
  const RfFrames *frames = rf_plot_frames(self);
  return frames && !rf_point_is_gap(place) ? rf_frames_find(frames, place) : 0;
}

gboolean rf_plot_frame(RfPlot *self, int strip, RfFrame *frame) {
  const RfFrames *frames = rf_plot_frames(self);
  if (!frames || self->picture->third_state >= 0 || strip >= frames->count)
    return FALSE;
  *frame = frames->frames[strip];
  return TRUE;
}

gboolean rf_plot_has_survey(RfPlot *self) {
  return self->surveyor.survey != NULL;
}

RfScene rf_plot_scene(RfPlot *self) {
  return (RfScene){rf_session_study(self->session), rf_session_dynamics(self->session),
                   self->surveyor.survey && self->surveyor.survey->request.model ==
                                                rf_session_study(self->session)->model
                       ? self->surveyor.survey
                       : NULL};
}

gboolean rf_plot_is_current(RfPlot *self) {
  return self->picture && rf_session_is_current(self->session) &&
         !rf_runner_is_busy(self->painter) && !rf_surveyor_is_outdated(&self->surveyor);
}

/* A new picture of an old survey is no sign of keeping up. */
static void watch_staleness(RfPlot *self, gboolean just_drawn) {
  gboolean behind = !rf_plot_is_current(self);
  if (just_drawn && (self->survey_is_new || !rf_surveyor_is_outdated(&self->surveyor))) {
    self->survey_is_new = FALSE;
    rf_mark_current(GTK_WIDGET(self), behind);
  } else if (behind) {
    rf_mark_outdated(GTK_WIDGET(self));
  }
}

/* Enlarged text gives way in a small plot, but never to less than its normal size. */
static RfStyle style_for(GtkWidget *widget) {
  RfStyle style = rf_theme_style(widget);
  double fitting = MIN(gtk_widget_get_width(widget) / LEAST_EMS_ACROSS,
                       gtk_widget_get_height(widget) / LEAST_EMS_UP);
  double size = MIN(style.font_size, round(MAX(fitting, style.font_size / rf_text_scale())));
  style.line_width *= size / style.font_size;
  style.font_size = size;
  return style;
}

static void redraw(RfPlot *self) {
  GtkWidget *widget = GTK_WIDGET(self);
  const RfDynamics *dynamics = self->session ? rf_session_dynamics(self->session) : NULL;
  if (!dynamics || !gtk_widget_get_mapped(widget) || gtk_widget_get_width(widget) < SMALLEST / 2)
    return;
  RfPictureOrder order = {self->view,
                          rf_session_edit(self->session),
                          rf_dynamics_ref(dynamics),
                          self->surveyor.survey ? rf_survey_ref(self->surveyor.survey) : NULL,
                          .style = style_for(widget),
                          .width = gtk_widget_get_width(widget),
                          .height = MAX(gtk_widget_get_height(widget), SMALLEST),
                          .scale = rf_theme_scale(widget)};
  RfViewSettings *settings = rf_study_edit_view(order.study, self->view);
  const RfFrames *frames = rf_plot_frames(self);
  order.margins.left =
      4.4 * order.style.font_size; /* room for most tick labels, so that it seldom changes */
  settings->hide_legend |= self->compact;
  if ((self->frozen || rf_session_is_held(self->session)) && frames) {
    order.held = TRUE;
    order.held_frames = *frames;
    RfLimits limits = frames->frames[0].limits;
    order.margins = self->picture->margins;
    for (int axis = 0; axis < (self->picture->stacked ? 1 : 2) && self->frozen; axis++) {
      RfScale scale = axis ? limits.y : limits.x;
      settings->axes[axis].low =
          isnan(settings->axes[axis].low) ? scale.low : settings->axes[axis].low;
      settings->axes[axis].high =
          isnan(settings->axes[axis].high) ? scale.high : settings->axes[axis].high;
    }
  }
  rf_runner_submit(self->painter, g_memdup2(&order, sizeof order));
  watch_staleness(self, FALSE);
}

static RfScene present_scene(RfPlot *self) {
  return (RfScene){rf_session_study(self->session), rf_session_dynamics(self->session),
                   rf_surveyor_is_outdated(&self->surveyor) ? NULL : self->surveyor.survey};
}

RfPoint rf_plot_landmark_at(RfPlot *self, RfPoint place) {
  RfFrame frame;
  RfScene scene = present_scene(self);
  RfPoint nearest = RF_GAP;
  if (!self->view->display->list_landmarks || !rf_plot_frame(self, 0, &frame))
    return nearest;
  g_autoptr(GArray) landmarks = rf_points_new();
  self->view->display->list_landmarks(landmarks, self->view, &scene);
  double least = LANDMARK_REACH;
  for (guint i = 0; i < landmarks->len; i++) {
    RfPoint drawn = rf_frame_to_canvas(&frame, rf_points_get(landmarks, i));
    double distance = hypot(drawn.x - place.x, drawn.y - place.y);
    if (distance < least) {
      least = distance;
      nearest = rf_points_get(landmarks, i);
    }
  }
  return nearest;
}

static char *read_at_pointer(RfPlot *self, const RfScene *scene, const RfFrame *frame) {
  RfPoint landmark = rf_plot_landmark_at(self, self->pointer);
  return rf_view_readout(self->view, scene,
                         rf_point_is_gap(landmark) ? rf_frame_to_data(frame, self->pointer)
                                                   : landmark);
}

void rf_plot_point_at(RfPlot *self, const RfPoint *place) {
  RfFrame frame;
  RfScene scene = present_scene(self);
  self->pointer = place ? *place : RF_GAP;
  scene.strip = rf_plot_strip_at(self, self->pointer);
  gboolean inside = scene.dynamics && !rf_is_stale(GTK_WIDGET(self)) &&
                    rf_plot_frame(self, scene.strip, &frame) &&
                    rf_rect_contains(frame.area, self->pointer);
  if (!inside && !self->readout)
    return;
  g_free(self->readout);
  self->readout = inside ? read_at_pointer(self, &scene, &frame) : NULL;
  g_object_notify_by_pspec(G_OBJECT(self), properties[PROP_READOUT]);
  if (self->view->display->ruler)
    gtk_widget_queue_draw(GTK_WIDGET(self));
}

static void take_picture(gpointer picture, gboolean finished, gpointer owner) {
  RfPlot *self = owner;
  g_clear_pointer(&self->picture, rf_picture_free);
  g_clear_pointer(&self->node, gsk_render_node_unref);
  self->picture = picture;
  gtk_accessible_update_property(owner, GTK_ACCESSIBLE_PROPERTY_DESCRIPTION,
                                 self->picture->description, -1);
  watch_staleness(self, TRUE);
  g_object_notify_by_pspec(owner, properties[PROP_LOOSE]);
  rf_plot_point_at(self, &self->pointer);
  gtk_widget_queue_draw(owner);
}

static void take_survey(gpointer owner) {
  RF_PLOT(owner)->survey_is_new = TRUE;
  redraw(owner);
}

static void tell_progress(gpointer owner) {
  g_object_notify_by_pspec(owner, properties[PROP_PROGRESS]);
}

void rf_plot_show_survey(RfPlot *self, RfSurvey *survey) {
  rf_surveyor_take(&self->surveyor, survey);
}

static void update_survey(RfPlot *self) {
  rf_surveyor_update(&self->surveyor, self->view, rf_session_study(self->session),
                     rf_session_dynamics(self->session));
}

static const RfRunnerKind painter_kind = {rf_picture_draw,
                                          take_picture,
                                          NULL,
                                          (GDestroyNotify)rf_picture_order_free,
                                          (GDestroyNotify)rf_picture_free,
                                          .patience = 2000};
static void refresh(RfPlot *self) {
  if (!self->session || !gtk_widget_get_mapped(GTK_WIDGET(self)))
    return;
  const char *title = rf_view_title(self->view, rf_session_study(self->session)->model);
  if (title != self->title)
    gtk_accessible_update_property(GTK_ACCESSIBLE(self), GTK_ACCESSIBLE_PROPERTY_LABEL, title, -1);
  self->title = title;
  update_survey(self);
  redraw(self);
  watch_staleness(self, FALSE);
}

/* New results are on their way, and bring a redraw with them. */
static void study_changed(RfPlot *self) {
  if (self->session && gtk_widget_get_mapped(GTK_WIDGET(self)) &&
      !rf_session_is_current(self->session)) {
    update_survey(self);
    watch_staleness(self, FALSE);
  } else {
    refresh(self);
  }
}

void rf_plot_freeze(RfPlot *self, gboolean frozen) {
  self->frozen = frozen;
}

void rf_plot_attach(RfPlot *self, RfSession *session, const RfView *view, gboolean compact) {
  self->session = g_object_ref(session);
  self->view = view;
  self->compact = compact;
  rf_session_watch(session, "changed", study_changed, self);
  rf_session_watch(session, "computed", refresh, self);
  rf_session_watch(session, "released", refresh, self);
  if (view->display->locate)
    g_signal_connect_object(rf_player_of(session), "moved", G_CALLBACK(gtk_widget_queue_draw), self,
                            G_CONNECT_SWAPPED);
  gtk_accessible_update_property(GTK_ACCESSIBLE(self), GTK_ACCESSIBLE_PROPERTY_LABEL,
                                 rf_view_name(view), -1);
}

static void add_playhead(RfPlot *self, GtkSnapshot *snapshot) {
  double time = rf_player_time(rf_player_of(self->session));
  RfScene scene = rf_plot_scene(self);
  if (isnan(time) || !scene.dynamics || !rf_plot_frames(self))
    return;
  RfStyle style = style_for(GTK_WIDGET(self));
  rf_playhead_snapshot(snapshot, &style, self->view, &scene, rf_plot_frames(self), time);
}

static void rf_plot_snapshot(GtkWidget *widget, GtkSnapshot *snapshot) {
  RfPlot *self = RF_PLOT(widget);
  if (!self->picture)
    return;
  const RfFrames *frames = &self->picture->frames;
  RfRect area = frames->frames[0].area, lowest = frames->frames[frames->count - 1].area;
  area.height = lowest.y + lowest.height - area.y;
  if (!self->node)
    self->node = rf_image_node_new(widget, self->picture->surface);
  gtk_snapshot_append_node(snapshot, self->node);
  add_playhead(self, snapshot);
  if (self->readout && self->view->display->ruler)
    gtk_snapshot_append_color(snapshot, &(GdkRGBA){0.5F, 0.5F, 0.5F, 0.7F},
                              &GRAPHENE_RECT_INIT(floor(self->pointer.x), area.y, 1, area.height));
}

static void rf_plot_size_allocate(GtkWidget *widget, int width, int height, int baseline) {
  RfPlot *self = RF_PLOT(widget);
  if (width != self->width || height != self->height) {
    self->width = width;
    self->height = height;
    g_clear_pointer(&self->node, gsk_render_node_unref);
    redraw(self);
  }
}

static void rf_plot_map(GtkWidget *widget) {
  GTK_WIDGET_CLASS(rf_plot_parent_class)->map(widget);
  rf_mark_stale(widget); /* the values may have changed while it was hidden */
  refresh(RF_PLOT(widget));
}

/* Hidden views compute nothing. */
static void rf_plot_unmap(GtkWidget *widget) {
  RfPlot *self = RF_PLOT(widget);
  rf_surveyor_interrupt(&self->surveyor);
  GTK_WIDGET_CLASS(rf_plot_parent_class)->unmap(widget);
}

static void rf_plot_get_property(GObject *object, guint id, GValue *value, GParamSpec *property) {
  if (id == PROP_PROGRESS)
    g_value_set_double(value, RF_PLOT(object)->surveyor.progress);
  else if (id == PROP_LOOSE)
    g_value_set_boolean(value, RF_PLOT(object)->picture && RF_PLOT(object)->picture->loose);
  else
    g_value_set_string(value, RF_PLOT(object)->readout);
}

static void rf_plot_dispose(GObject *object) {
  RfPlot *self = RF_PLOT(object);
  g_clear_pointer(&self->painter, rf_runner_free);
  rf_surveyor_clear(&self->surveyor);
  g_clear_pointer(&self->picture, rf_picture_free);
  g_clear_pointer(&self->readout, g_free);
  g_clear_pointer(&self->node, gsk_render_node_unref);
  g_clear_object(&self->session);
  G_OBJECT_CLASS(rf_plot_parent_class)->dispose(object);
}

static void rf_plot_class_init(RfPlotClass *klass) {
  GObjectClass *object_class = G_OBJECT_CLASS(klass);
  GtkWidgetClass *widget_class = GTK_WIDGET_CLASS(klass);
  object_class->dispose = rf_plot_dispose;
  object_class->get_property = rf_plot_get_property;
  widget_class->snapshot = rf_plot_snapshot;
  widget_class->size_allocate = rf_plot_size_allocate;
  widget_class->map = rf_plot_map;
  widget_class->unmap = rf_plot_unmap;
  properties[PROP_PROGRESS] =
      g_param_spec_double("progress", NULL, NULL, 0, 1, 1, G_PARAM_READABLE);
  properties[PROP_READOUT] = g_param_spec_string("readout", NULL, NULL, NULL, G_PARAM_READABLE);
  properties[PROP_LOOSE] = g_param_spec_boolean("loose", NULL, NULL, FALSE, G_PARAM_READABLE);
  g_object_class_install_properties(object_class, N_PROPERTIES, properties);
  gtk_widget_class_set_css_name(widget_class, "plot");
  gtk_widget_class_set_accessible_role(widget_class, GTK_ACCESSIBLE_ROLE_IMG);
}

static void rf_plot_init(RfPlot *self) {
  self->painter = rf_runner_new(&painter_kind, self);
  rf_surveyor_init(&self->surveyor, take_survey, tell_progress, self);
  self->pointer = RF_GAP;
  gtk_widget_set_focusable(GTK_WIDGET(self), TRUE);
  gtk_widget_set_size_request(GTK_WIDGET(self), SMALLEST + SMALLEST / 2, SMALLEST + SMALLEST / 4);
  rf_theme_watch(GTK_WIDGET(self), (void (*)(GtkWidget *))redraw);
}
