#include "app/controls/slider-row.h"

#include "app/controls/mark-search.h"
#include "app/controls/slider-marks.h"
#include "app/preferences.h"
#include "app/widgets/dialogs.h"
#include "app/widgets/theme.h"
#include "base/number.h"
#include "config.h"
#include "model/generations.h"
#include "model/notation/notation.h"

#include <glib/gi18n.h>

struct _RfSliderRow {
  AdwBin parent;
  GtkLabel *symbol, *meaning, *explanation, *problem;
  GtkWidget *entry, *reset, *overlay;
  GtkRange *scale;

  RfSession *session;
  RfModel *model;
  RfSliderKind kind;
  int index;
  const RfQuantity *quantity;
  double shown;
  gboolean updating;
  gboolean placeholder; /* the default stands in for a value that nobody has given */
  RfInterval range;
};

G_DEFINE_FINAL_TYPE(RfSliderRow, rf_slider_row, ADW_TYPE_BIN)

static double *value_in(const RfSliderRow *self, RfStudy *study) {
  if (self->kind == RF_SLIDER_DURATION)
    return &study->duration;
  return self->kind == RF_SLIDER_START ? &study->starts[study->active_start][self->index]
                                       : &study->values[self->index];
}

static gboolean is_live(const RfSliderRow *self) {
  return self->session && rf_session_study(self->session)->model == self->model;
}

/* The scenario's value, or else the model's. */
static double original_value(const RfSliderRow *self) {
  g_autoptr(RfStudy) study = rf_session_edit(self->session);
  int active = study->active_start;
  rf_study_load_scenario(study, study->scenario);
  study->active_start = active < study->n_starts ? active : 0;
  return *value_in(self, study);
}

static double to_position(const RfSliderRow *self, double value) {
  return self->quantity->slider_log ? log10(MAX(value, DBL_MIN)) : value;
}

static void show_problem(RfSliderRow *self, const char *message) {
  gtk_label_set_text(self->problem, message ? message : "");
  gtk_widget_set_visible(GTK_WIDGET(self->problem), message != NULL);
  (message ? gtk_widget_add_css_class : gtk_widget_remove_css_class)(self->entry, "error");
}

static void mark_placeholder(RfSliderRow *self, double value) {
  gboolean marked = self->placeholder && value == self->quantity->value;
  if (marked == gtk_widget_has_css_class(self->entry, "warning"))
    return;
  void (*set_class)(GtkWidget *, const char *) =
      marked ? gtk_widget_add_css_class : gtk_widget_remove_css_class;
  set_class(self->entry, "warning");
  set_class(GTK_WIDGET(self->meaning), "warning");
  gtk_label_set_text(self->meaning,
                     marked ? _("no value yet") : rf_translate(self->quantity->meaning));
}

static void show_value(RfSliderRow *self, double value) {
  mark_placeholder(self, value);
  RfNumberText text = rf_number_shown(value, 0);
  self->shown = value;
  self->updating = TRUE;
  gtk_range_set_value(self->scale, to_position(self, value));
  gtk_editable_set_text(GTK_EDITABLE(self->entry), text.text);
  gtk_accessible_update_property(GTK_ACCESSIBLE(self->scale), GTK_ACCESSIBLE_PROPERTY_VALUE_TEXT,
                                 text.text, -1);
  self->updating = FALSE;
}

static void update(RfSliderRow *self) {
  if (!is_live(self))
    return;
  double value = *value_in(self, (RfStudy *)rf_session_study(self->session));
  gtk_widget_set_sensitive(self->reset, value != original_value(self));
  /* A refusal is over once anything is accepted; text that is still being typed is left alone. */
  if (value != self->shown || gtk_widget_get_visible(GTK_WIDGET(self->problem))) {
    show_problem(self, NULL);
    show_value(self, value);
  }
}

static gboolean commit(RfSliderRow *self, double value, gconstpointer control) {
  if (!is_live(self))
    return FALSE;
  g_autoptr(GError) error = NULL;
  RfStudy *study = rf_session_edit(self->session);
  *value_in(self, study) = value;
  if (!rf_session_commit(self->session, study, control, &error))
    show_problem(self, error->message);
  return !error;
}

static gboolean is_whole(const RfSliderRow *self) {
  return self->kind == RF_SLIDER_PARAMETER
             ? rf_model_counts_generations(self->model, self->index)
             : self->kind == RF_SLIDER_DURATION && self->model->kind->iterates;
}

static double round_step(double span) {
  return pow(10, floor(log10(span)));
}

double rf_slider_value(const RfQuantity *quantity, RfInterval range, double share) {
  double value = rf_scale_value((RfScale){range.low, range.high, quantity->slider_log}, share);
  double step = round_step(quantity->slider_log ? value / 100 : (range.high - range.low) / 300);
  return CLAMP(rf_number_round(value, step), range.low, range.high);
}

static void slider_moved(RfSliderRow *self) {
  if (self->updating)
    return;
  double low = to_position(self, self->range.low), high = to_position(self, self->range.high);
  double share = (gtk_range_get_value(self->scale) - low) / (high - low);
  double value = rf_slider_value(self->quantity, self->range, share);
  if (!commit(self, is_whole(self) ? round(value) : value, self))
    show_value(self, self->shown);
}

static void text_entered(RfSliderRow *self) {
  g_autoptr(GError) error = NULL;
  double value = 0;
  gboolean read =
      rf_number_parse_typed(gtk_editable_get_text(GTK_EDITABLE(self->entry)), &value, &error);
  self->placeholder &= !read || value != self->quantity->value;
  if (!read)
    show_problem(self, error->message);
  else if ((value == self->shown && !gtk_widget_get_visible(GTK_WIDGET(self->problem))) ||
           commit(self, value, NULL))
    show_value(self, value);
}

/* The entry must not go on showing a value that the plots do not have. */
static void entry_left(RfSliderRow *self) {
  if (is_live(self) &&
      !g_str_equal(gtk_editable_get_text(GTK_EDITABLE(self->entry)), RF_SHOW(self->shown, 0))) {
    text_entered(self);
    show_value(self, self->shown);
    gtk_widget_remove_css_class(self->entry, "error");
  }
}

static void reset_clicked(RfSliderRow *self) {
  gtk_widget_grab_focus(GTK_WIDGET(self->scale));
  commit(self, original_value(self), NULL);
}

/* A gesture would compete with the scale's own, so the bare events are watched. */
static gboolean watch_buttons(RfSliderRow *self, GdkEvent *event) {
  GdkEventType type = gdk_event_get_event_type(event);
  if (type == GDK_BUTTON_PRESS || type == GDK_TOUCH_BEGIN)
    rf_session_grab(self->session);
  else if (type == GDK_BUTTON_RELEASE || type == GDK_TOUCH_END || type == GDK_TOUCH_CANCEL ||
           type == GDK_GRAB_BROKEN)
    rf_session_release(self->session);
  return FALSE;
}

static void set_range(RfSliderRow *self, RfInterval range) {
  double low = to_position(self, range.low), high = to_position(self, range.high);
  double step = round_step((high - low) / 40);
  step *= (high - low) / step > 250 ? 5 : (high - low) / step > 120 ? 2 : 1;
  step = is_whole(self) && !self->quantity->slider_log ? MAX(step, 1) : step;
  self->range = range;
  self->updating = TRUE;
  gtk_adjustment_configure(gtk_range_get_adjustment(self->scale),
                           isnan(self->shown) ? low : to_position(self, self->shown), low, high,
                           step, 10 * step, 0);
  self->updating = FALSE;
}

static void marks_changed(RfSliderRow *self, int parameter, RfMarkSearch *search) {
  if (!is_live(self) || parameter != self->index)
    return;
  RfInterval range = rf_mark_search_range(search, parameter);
  if (range.low != self->range.low || range.high != self->range.high)
    set_range(self, range);
}

static void name_parts(RfSliderRow *self) {
  const RfQuantity *quantity = self->quantity;
  const char *suffix = self->kind == RF_SLIDER_START ? "(0)" : "";
  g_autofree char *markup = g_strconcat(RF_SYMBOL(quantity->name), suffix, NULL);
  g_autofree char *name =
      g_strconcat(RF_PLAIN(quantity->name), suffix, *quantity->meaning ? ", " : "",
                  rf_translate(quantity->meaning), NULL);
  g_autofree char *exact = g_strdup_printf(_("Exact value of %s"), name);
  g_autofree char *reset = g_strdup_printf(_("Reset %s"), name);
  rf_label_set_markup(self->symbol, markup);
  gtk_label_set_text(self->meaning, rf_translate(quantity->meaning));
  gtk_accessible_update_property(GTK_ACCESSIBLE(self->scale), GTK_ACCESSIBLE_PROPERTY_LABEL, name,
                                 -1);
  gtk_accessible_update_property(GTK_ACCESSIBLE(self->entry), GTK_ACCESSIBLE_PROPERTY_LABEL, exact,
                                 -1);
  rf_name_control(self->reset, reset);
  const char *explanation = rf_translate(quantity->explanation);
  gtk_label_set_text(self->explanation, explanation);
  gtk_accessible_update_property(GTK_ACCESSIBLE(self->scale), GTK_ACCESSIBLE_PROPERTY_DESCRIPTION,
                                 explanation, -1);
  /* A long meaning is cut short. */
  gtk_widget_set_tooltip_text(GTK_WIDGET(self->meaning), rf_translate(quantity->meaning));
  if (*explanation)
    rf_preferences_bind_explanation(self->explanation);
}

GtkWidget *rf_slider_row_new(RfSession *session, RfSliderKind kind, int index) {
  RfSliderRow *self = g_object_new(RF_TYPE_SLIDER_ROW, NULL);
  RfModel *model = self->model = rf_model_ref(rf_session_study(session)->model);
  self->session = g_object_ref(session);
  self->kind = kind;
  self->index = index;
  self->quantity = kind == RF_SLIDER_DURATION ? &model->duration
                   : kind == RF_SLIDER_START  ? &model->states[index]
                                              : &model->parameters[index];
  self->shown = NAN;
  self->placeholder =
      kind != RF_SLIDER_DURATION && rf_notation_is_placeholder(model, self->quantity);
  set_range(self, (RfInterval){self->quantity->slider_low, self->quantity->slider_high});
  name_parts(self);
  rf_session_watch(session, "changed", update, self);
  update(self);
  if (kind == RF_SLIDER_PARAMETER) {
    RfMarkSearch *search = rf_mark_search_of(session);
    g_signal_connect_object(search, "changed", G_CALLBACK(marks_changed), self, G_CONNECT_SWAPPED);
    marks_changed(self, index, search);
    rf_slider_add_marks(GTK_OVERLAY(self->overlay), self->scale, session, index);
  }
  return GTK_WIDGET(self);
}

static void rf_slider_row_dispose(GObject *object) {
  RfSliderRow *self = RF_SLIDER_ROW(object);
  g_clear_object(&self->session);
  G_OBJECT_CLASS(rf_slider_row_parent_class)->dispose(object);
  g_clear_pointer(&self->model, rf_model_unref);
}

static void rf_slider_row_class_init(RfSliderRowClass *klass) {
  GtkWidgetClass *widget_class = GTK_WIDGET_CLASS(klass);
  G_OBJECT_CLASS(klass)->dispose = rf_slider_row_dispose;
  gtk_widget_class_set_template_from_resource(widget_class, RESOURCE_PREFIX "/slider-row.ui");
  gtk_widget_class_bind_template_child(widget_class, RfSliderRow, symbol);
  gtk_widget_class_bind_template_child(widget_class, RfSliderRow, meaning);
  gtk_widget_class_bind_template_child(widget_class, RfSliderRow, explanation);
  gtk_widget_class_bind_template_child(widget_class, RfSliderRow, problem);
  gtk_widget_class_bind_template_child(widget_class, RfSliderRow, entry);
  gtk_widget_class_bind_template_child(widget_class, RfSliderRow, reset);
  gtk_widget_class_bind_template_child(widget_class, RfSliderRow, overlay);
  gtk_widget_class_bind_template_child(widget_class, RfSliderRow, scale);
  gtk_widget_class_bind_template_callback(widget_class, slider_moved);
  gtk_widget_class_bind_template_callback(widget_class, text_entered);
  gtk_widget_class_bind_template_callback(widget_class, entry_left);
  gtk_widget_class_bind_template_callback(widget_class, reset_clicked);
  gtk_widget_class_bind_template_callback(widget_class, watch_buttons);
}

static void rf_slider_row_init(RfSliderRow *self) {
  gtk_widget_init_template(GTK_WIDGET(self));
  rf_keep_left_to_right(self->entry);
  rf_keep_left_to_right(self->symbol);
  /* The wheel scrolls the sidebar. It must not change whichever value passes under the pointer. */
  g_autoptr(GListModel) controllers = gtk_widget_observe_controllers(GTK_WIDGET(self->scale));
  for (guint i = 0; i < g_list_model_get_n_items(controllers); i++) {
    g_autoptr(GtkEventController) controller = g_list_model_get_item(controllers, i);
    if (GTK_IS_EVENT_CONTROLLER_SCROLL(controller))
      gtk_event_controller_set_propagation_phase(controller, GTK_PHASE_NONE);
  }
}
