#include "app/plot/plot-options.h"

#include "app/widgets/choice.h"
#include "app/widgets/dialogs.h"
#include "base/number.h"
#include "study/framing.h"

#include <glib/gi18n.h>

#define KEY "refugia-options"

typedef struct {
  RfPlotSlots slots;
  RfSession *session; /* the plot keeps it alive */
  const RfView *view;
  GtkWidget *fit, *stack, *space, *axes_row, *choices[3], *transient_row, *transient;
  double shown_transient;
} Options;

/* Returns whether it is offered. */
static gboolean set_action(Options *self, const char *name, RfOffer offer, gboolean on) {
  gpointer action = g_action_map_lookup_action(self->slots.actions, name);
  gboolean offered = rf_view_offers(rf_session_study(self->session)->model, self->view, offer);
  if (g_action_get_state_type(action)) {
    g_simple_action_set_state(action, g_variant_new_boolean(on));
    g_simple_action_set_enabled(action, offered);
  } else {
    g_simple_action_set_enabled(action, offered && on);
  }
  return offered;
}

static void update_axes(Options *self, const RfStudy *study, int third) {
  static const char *const arrows[] = {"↔", "↗", "↕"};
  const RfModel *model = study->model;
  gtk_widget_set_visible(self->axes_row, third >= 0 && !self->slots.compact);
  for (int axis = 0; axis < 3 && third >= 0; axis++) {
    g_autoptr(GPtrArray) items = g_ptr_array_new_with_free_func(g_free);
    for (int i = 0; i < model->n_states; i++)
      g_ptr_array_add(items,
                      g_strdup_printf("%s %s\t%s", arrows[axis], RF_PLAIN(model->states[i].name),
                                      rf_translate(model->states[i].meaning)));
    rf_choice_set_items(self->choices[axis], items);
    rf_choice_select(self->choices[axis],
                     axis == 2 ? third : rf_study_view(study, self->view)->axes[axis].index);
  }
}

static void show_transient(Options *self) {
  self->shown_transient = rf_study_view(rf_session_study(self->session), self->view)->transient;
  gtk_editable_set_text(GTK_EDITABLE(self->transient), RF_SHOW(self->shown_transient, 0));
}

static void update(RfPlot *plot) {
  Options *self = g_object_get_data(G_OBJECT(plot), KEY);
  const RfStudy *study = rf_session_study(self->session);
  const RfViewSettings *settings = rf_study_view(study, self->view);
  gboolean stacked = rf_view_is_stacked(study, self->view), roomy = !self->slots.compact,
           loose = FALSE;
  int third = rf_view_third_state(study, self->view);
  g_object_get(plot, "loose", &loose, NULL);
  gboolean fits = set_action(self, "fit", RF_OFFER_FIT, TRUE);
  gboolean stacks = set_action(self, "stack", RF_OFFER_STRIPS, stacked);
  gboolean turns = set_action(self, "space", RF_OFFER_SPACE, third >= 0);
  gboolean cuts = set_action(self, "transient", RF_OFFER_TRANSIENT, settings->transient > 0);
  set_action(self, "extremes", RF_OFFER_EXTREMES, settings->extremes);
  set_action(self, "angle", RF_OFFER_SPACE, third >= 0);
  gtk_widget_set_visible(self->fit, fits && loose && roomy && !rf_view_is_zoomed(settings));
  gtk_widget_set_visible(self->stack, stacks && roomy && (stacked || study->model->n_states > 2));
  gtk_widget_set_visible(self->space, turns && roomy);
  gtk_widget_set_visible(self->transient_row, cuts && roomy && settings->transient > 0);
  update_axes(self, study, third);
  if (settings->transient != self->shown_transient)
    show_transient(self);
}

static int first_free_state(const RfViewSettings *settings) {
  int state = 0;
  while (state == settings->axes[0].index || state == settings->axes[1].index)
    state++;
  return state;
}

static void activate(GSimpleAction *action, GVariant *parameter, gpointer data) {
  Options *self = data;
  RfStudy *study = rf_session_edit(self->session);
  RfViewSettings *settings = rf_study_edit_view(study, self->view);
  const char *name = g_action_get_name(G_ACTION(action));
  if (g_str_equal(name, "fit")) {
    rf_view_reset_zoom(settings);
    settings->fit = TRUE;
  } else if (g_str_equal(name, "stack")) {
    settings->stacked = !settings->stacked;
    settings->axes[1].low = settings->axes[1].high = NAN;
    *settings->strip_limits = '\0';
  } else if (g_str_equal(name, "space")) {
    rf_view_set_third_state(settings, study->model,
                            *settings->z_name ? -1 : first_free_state(settings));
  } else if (g_str_equal(name, "extremes")) {
    settings->extremes = !settings->extremes;
    settings->axes[1].low = settings->axes[1].high = NAN;
  } else if (g_str_equal(name, "angle")) {
    settings->azimuth = RF_DEFAULT_AZIMUTH;
    settings->elevation = RF_DEFAULT_ELEVATION;
  } else {
    settings->transient = settings->transient > 0 ? 0 : study->duration / 2;
  }
  rf_session_commit(self->session, study, NULL, NULL);
}

static void choose_on_floor(Options *self, int axis, guint position) {
  RfStudy *study = rf_session_edit(self->session);
  rf_axis_choose(study, self->view, axis, (int)position);
  rf_session_commit(self->session, study, NULL, NULL);
}

static void choose_first(gpointer self, guint position) {
  choose_on_floor(self, 0, position);
}

static void choose_second(gpointer self, guint position) {
  choose_on_floor(self, 1, position);
}

/* A variable that is on another axis changes places with the present one. */
static void choose_third(gpointer data, guint position) {
  Options *self = data;
  RfStudy *study = rf_session_edit(self->session);
  RfViewSettings *settings = rf_study_edit_view(study, self->view);
  for (int axis = 0; axis < 2; axis++)
    if (settings->axes[axis].index == (int)position)
      rf_axis_choose(study, self->view, axis, rf_view_third_state(study, self->view));
  rf_view_set_third_state(settings, study->model, (int)position);
  rf_session_commit(self->session, study, NULL, NULL);
}

static void enter_transient(RfPlot *plot) {
  Options *self = g_object_get_data(G_OBJECT(plot), KEY);
  const char *text = gtk_editable_get_text(GTK_EDITABLE(self->transient));
  if (g_str_equal(text, RF_SHOW(self->shown_transient, 0)))
    return;
  g_autoptr(RfStudy) study = rf_session_edit(self->session);
  g_autoptr(GError) error = NULL;
  double *time = &rf_study_edit_view(study, self->view)->transient;
  if (rf_number_parse_typed(text, time, &error) &&
      ((*time >= 0 && *time < study->duration) ||
       rf_refuse(&error, _("The transient must end between 0 and the duration, which is %s."),
                 RF_SHOW(study->duration, 0))))
    rf_session_commit(self->session, g_steal_pointer(&study), NULL, &error);
  if (error)
    rf_show_toast(GTK_WIDGET(plot), error->message);
  show_transient(self);
}

static GtkWidget *add_button(GtkBox *box, GtkWidget *button, const char *action, const char *name) {
  gtk_widget_add_css_class(button, "flat");
  gtk_widget_set_valign(button, GTK_ALIGN_CENTER);
  gtk_actionable_set_action_name(GTK_ACTIONABLE(button), action);
  rf_name_control(button, name);
  /* Else its own short label would be its name. */
  gtk_accessible_reset_relation(GTK_ACCESSIBLE(button), GTK_ACCESSIBLE_RELATION_LABELLED_BY);
  gtk_box_append(box, button);
  return button;
}

static void add_item(GMenu *menu, const char *label, const char *action) {
  g_autoptr(GMenuItem) item = g_menu_item_new(label, action);
  g_menu_item_set_attribute(item, "hidden-when", "s", "action-disabled");
  g_menu_append_item(menu, item);
}

/* The bar has no room for three menus. */
static void add_axes_row(Options *self) {
  const char *names[] = {_("First axis"), _("Second axis"), _("Third axis")};
  static const RfChosen chosen[] = {choose_first, choose_second, choose_third};
  self->axes_row = gtk_box_new(GTK_ORIENTATION_HORIZONTAL, 3);
  gtk_widget_add_css_class(self->axes_row, "panel-bar");
  for (int axis = 0; axis < 3; axis++) {
    self->choices[axis] = gtk_drop_down_new(NULL, NULL);
    rf_name_control(self->choices[axis], names[axis]);
    rf_choice_connect(self->choices[axis], chosen[axis], self);
    gtk_box_append(GTK_BOX(self->axes_row), self->choices[axis]);
  }
  gtk_box_append(self->slots.below, self->axes_row);
}

static void add_transient_row(Options *self) {
  GtkBox *row = GTK_BOX(self->transient_row = gtk_box_new(GTK_ORIENTATION_HORIZONTAL, 6));
  gtk_widget_add_css_class(self->transient_row, "panel-bar");
  gtk_box_append(row, g_object_new(GTK_TYPE_LABEL, "label", _("Transient left out until"),
                                   "ellipsize", PANGO_ELLIPSIZE_END, NULL));
  self->transient =
      g_object_new(GTK_TYPE_ENTRY, "width-chars", 6, "max-width-chars", 8, "xalign", 1.0, NULL);
  rf_name_control(self->transient, _("End of the transient"));
  gtk_box_append(row, self->transient);
  add_button(row, gtk_button_new_from_icon_name("edit-clear-symbolic"), "plot.transient",
             _("Show the whole run"));
  GtkEventController *focus = gtk_event_controller_focus_new();
  g_signal_connect_object(self->transient, "activate", G_CALLBACK(enter_transient),
                          self->slots.plot, G_CONNECT_SWAPPED);
  g_signal_connect_object(focus, "leave", G_CALLBACK(enter_transient), self->slots.plot,
                          G_CONNECT_SWAPPED);
  gtk_widget_add_controller(self->transient, focus);
  gtk_box_append(self->slots.below, self->transient_row);
  show_transient(self);
}

void rf_plot_add_options(const RfPlotSlots *slots, RfSession *session, const RfView *view) {
  static const GActionEntry entries[] = {{"fit", activate},
                                         {"angle", activate},
                                         {"extremes", activate, NULL, "false"},
                                         {"stack", activate, NULL, "false"},
                                         {"space", activate, NULL, "false"},
                                         {"transient", activate, NULL, "false"}};
  if (!(view->offers & ~(RF_OFFER_PERIOD | RF_OFFER_COLOUR |
                         RF_OFFER_ENSEMBLE))) /* which have menus of their own */
    return;
  Options *self = g_memdup2(&(Options){*slots, session, view}, sizeof *self);
  g_object_set_data_full(G_OBJECT(slots->plot), KEY, self, g_free);
  g_action_map_add_action_entries(slots->actions, entries, G_N_ELEMENTS(entries), self);
  add_item(slots->menu, _("_Fit to the Runs"), "plot.fit");
  add_item(slots->menu, _("Leave Out the _Transient"), "plot.transient");
  add_item(slots->menu, _("E_xtremes Instead of Samples"), "plot.extremes");
  add_item(slots->menu, _("_Stacked Axes"), "plot.stack");
  add_item(slots->menu, _("T_hree Dimensions"), "plot.space");
  add_item(slots->menu, _("_Reset the Angle"), "plot.angle");

  /* Translators: short labels of buttons above a plot. */
  self->fit =
      add_button(slots->bar, gtk_button_new_with_label(_("Fit")), "plot.fit", _("Fit to the runs"));
  self->stack = add_button(slots->bar, gtk_toggle_button_new_with_label(_("Stack")), "plot.stack",
                           _("Stacked axes"));
  self->space = add_button(slots->bar, gtk_toggle_button_new_with_label(_("3D")), "plot.space",
                           _("Three dimensions"));
  add_axes_row(self);
  add_transient_row(self);
  rf_session_watch(session, "changed", update, slots->plot);
  g_signal_connect(slots->plot, "notify::loose", G_CALLBACK(update), NULL);
  update(slots->plot);
}
