#include "app/export/panel-list.h"

#include "app/export/panel-values.h"
#include "app/widgets/choice.h"
#include "app/widgets/dialogs.h"
#include "base/number.h"
#include "config.h"
#include "study/panels.h"
#include "view/export/export.h"

#include <glib/gi18n.h>

enum { SELECTED, RECALLED, N_SIGNALS };
static guint signals[N_SIGNALS];

struct _RfPanelList {
  AdwBin parent;
  GtkListBox *list;
  GMenu *views;
  GtkPopover *repeater;
  GtkWidget *quantity, *values, *all;
  GtkLabel *problem;

  RfSession *session;
  GtkLabel *names[RF_MAX_PANELS], *headings[RF_MAX_PANELS];
  int selected;
  gboolean updating;
};

G_DEFINE_FINAL_TYPE(RfPanelList, rf_panel_list, ADW_TYPE_BIN)

int rf_panel_list_selected(RfPanelList *self) {
  return MIN(self->selected, rf_session_study(self->session)->n_panels - 1);
}

static const RfModel *selected_model(RfPanelList *self) {
  return rf_study_panel(rf_session_study(self->session), rf_panel_list_selected(self))->model;
}

static void update_row(RfPanelList *self, const RfStudy *study, int index) {
  GtkListBoxRow *row = gtk_list_box_get_row_at_index(self->list, index);
  gtk_widget_set_visible(GTK_WIDGET(row), index < study->n_panels);
  if (index >= study->n_panels)
    return;
  g_autofree char *name =
      g_strdup_printf("(%c) %s", 'a' + index, rf_view_name(study->panels[index].view));
  g_autofree char *markup = rf_export_heading(study, index);
  g_autofree char *heading = rf_markup_spell_out(markup ? markup : "", 10 * PANGO_SCALE);
  gtk_label_set_text(self->names[index], name);
  gtk_label_set_markup(self->headings[index], heading);
  g_autofree char *spoken =
      g_strconcat(name, markup ? ", " : NULL, gtk_label_get_text(self->headings[index]), NULL);
  gtk_accessible_update_property(GTK_ACCESSIBLE(row), GTK_ACCESSIBLE_PROPERTY_LABEL, spoken, -1);
}

static void update(RfPanelList *self) {
  const RfStudy *study = rf_session_study(self->session);
  GtkWidget *widget = GTK_WIDGET(self);
  self->selected = rf_panel_list_selected(self);
  self->updating = TRUE;
  for (int i = 0; i < RF_MAX_PANELS; i++)
    update_row(self, study, i);
  gtk_list_box_select_row(self->list, gtk_list_box_get_row_at_index(self->list, self->selected));
  self->updating = FALSE;
  gboolean own = study->panels[self->selected].own != NULL;
  gtk_widget_action_set_enabled(widget, "panels.up", self->selected > 0);
  gtk_widget_action_set_enabled(widget, "panels.down", self->selected + 1 < study->n_panels);
  gtk_widget_action_set_enabled(widget, "panels.remove", !rf_panels_is_one_plot(study));
  gtk_widget_action_set_enabled(widget, "panels.clear", !rf_panels_is_one_plot(study));
  gtk_widget_action_set_enabled(widget, "panels.recall", own);
  gtk_widget_action_set_enabled(widget, "panels.replace", own);
}

static void select_row(RfPanelList *self, GtkListBoxRow *row) {
  if (self->updating || !row || !self->session)
    return;
  self->selected = gtk_list_box_row_get_index(row);
  update(self);
  g_signal_emit(self, signals[SELECTED], 0);
}

/* Takes the study. The keyboard stays with the selection if it was in the list. */
static gboolean commit(RfPanelList *self, RfStudy *study, int selected, GError **error) {
  gboolean focused =
      gtk_widget_get_state_flags(GTK_WIDGET(self->list)) & GTK_STATE_FLAG_FOCUS_WITHIN;
  int former = self->selected;
  self->selected = selected;
  if (!rf_session_commit(self->session, study, NULL, error)) {
    self->selected = former;
    return FALSE;
  }
  GtkWidget *focus = gtk_root_get_focus(gtk_widget_get_root(GTK_WIDGET(self)));
  if (focused || !focus || !gtk_widget_is_sensitive(focus))
    gtk_widget_grab_focus(GTK_WIDGET(gtk_list_box_get_row_at_index(self->list, self->selected)));
  return TRUE;
}

static gboolean replace(RfStudy *study, int index, GError **error) {
  if (!rf_view_applies(study->model, study->panels[index].view, error))
    return FALSE;
  g_clear_pointer(&study->panels[index].own, rf_study_free);
  rf_panels_fix(study);
  return TRUE;
}

static void act(GtkWidget *widget, const char *action, GVariant *parameter) {
  RfPanelList *self = RF_PANEL_LIST(widget);
  g_autoptr(RfStudy) study = rf_session_edit(self->session);
  g_autoptr(GError) error = NULL;
  int index = self->selected, next = index;
  const char *verb = strchr(action, '.') + 1;
  if (g_str_equal(verb, "up") || g_str_equal(verb, "down")) {
    next += *verb == 'u' ? -1 : 1;
    rf_panels_swap(study, index, next);
  } else if (g_str_equal(verb, "remove")) {
    rf_panels_remove(study, index);
  } else if (g_str_equal(verb, "clear")) {
    for (int i = study->n_panels; i-- > 0;)
      rf_panels_remove(study, i);
  } else if (g_str_equal(verb, "replace")) {
    replace(study, index, &error);
  } else {
    next++;
    rf_panels_add_beside(study, index,
                         parameter ? study->view_list->all[g_variant_get_int32(parameter)]
                                   : study->panels[index].view,
                         &error);
  }
  if (error || !commit(self, g_steal_pointer(&study), next, &error))
    rf_show_toast(widget, error->message);
}

static void recall(GtkWidget *widget, const char *action, GVariant *parameter) {
  RfPanelList *self = RF_PANEL_LIST(widget);
  g_autoptr(GError) error = NULL;
  if (rf_session_commit(self->session,
                        rf_panels_recall(rf_session_study(self->session), self->selected), NULL,
                        &error))
    g_signal_emit(self, signals[RECALLED], 0);
  else
    rf_show_toast(widget, error->message);
}

static void prepare_repeater(RfPanelList *self) {
  const RfStudy *study = rf_session_study(self->session);
  g_autoptr(GPtrArray) items = rf_panel_quantities(selected_model(self));
  g_ptr_array_add(items, g_strdup(_("Duration")));
  rf_choice_set_items(self->quantity, items);
  if (!*gtk_editable_get_text(GTK_EDITABLE(self->values)))
    rf_choice_select(self->quantity, rf_panel_likely_quantity(study, self->selected));
  gboolean alike = TRUE;
  for (int i = 1; i < study->n_panels; i++)
    alike &= rf_study_same_dynamics(rf_study_panel(study, 0), rf_study_panel(study, i));
  gtk_widget_set_visible(self->all, study->n_panels > 1);
  gtk_check_button_set_active(GTK_CHECK_BUTTON(self->all), alike);
  gtk_widget_set_visible(GTK_WIDGET(self->problem), FALSE);
}

static void repeat(RfPanelList *self) {
  g_autoptr(RfStudy) study = rf_session_edit(self->session);
  g_autoptr(GError) error = NULL;
  g_autoptr(GArray) values =
      rf_number_parse_list(gtk_editable_get_text(GTK_EDITABLE(self->values)), &error);
  const RfModel *model = selected_model(self);
  int position = (int)gtk_drop_down_get_selected(GTK_DROP_DOWN(self->quantity));
  const char *name = position < model->n_parameters + model->n_states
                         ? rf_panel_quantity(model, position)->name
                         : "t";
  gboolean all = gtk_check_button_get_active(GTK_CHECK_BUTTON(self->all));
  int first = all ? 0 : self->selected;
  if (values && rf_panels_repeat(study, first, all ? study->n_panels : 1, name, values, &error) &&
      commit(self, g_steal_pointer(&study), first, &error)) {
    gtk_popover_popdown(self->repeater);
    return;
  }
  gtk_label_set_text(self->problem, error->message);
  gtk_widget_set_visible(GTK_WIDGET(self->problem), TRUE);
}

static void choose_quantity(gpointer self, guint position) {
  gtk_widget_set_visible(GTK_WIDGET(RF_PANEL_LIST(self)->problem), FALSE);
}

void rf_panel_list_attach(RfPanelList *self, RfSession *session) {
  const RfStudy *study = rf_session_study(session);
  self->session = g_object_ref(session);
  for (int i = 0; i < study->view_list->count; i++) {
    g_autofree char *action = g_strdup_printf("panels.add(%d)", i);
    if (rf_view_applies(study->model, study->view_list->all[i], NULL))
      g_menu_append(self->views, rf_view_name(study->view_list->all[i]), action);
  }
  rf_choice_connect(self->quantity, choose_quantity, self);
  rf_session_watch(session, "changed", update, self);
  update(self);
}

static void rf_panel_list_dispose(GObject *object) {
  g_clear_object(&RF_PANEL_LIST(object)->session);
  G_OBJECT_CLASS(rf_panel_list_parent_class)->dispose(object);
}

static void rf_panel_list_class_init(RfPanelListClass *klass) {
  static const struct {
    const char *name;
    guint key;
    GdkModifierType modifiers;
  } actions[] = {{"panels.up", GDK_KEY_Up, GDK_ALT_MASK},
                 {"panels.down", GDK_KEY_Down, GDK_ALT_MASK},
                 {"panels.duplicate", GDK_KEY_d, GDK_CONTROL_MASK},
                 {"panels.remove", GDK_KEY_Delete},
                 {"panels.clear"},
                 {"panels.replace"}};
  GtkWidgetClass *widget_class = GTK_WIDGET_CLASS(klass);
  G_OBJECT_CLASS(klass)->dispose = rf_panel_list_dispose;
  gtk_widget_class_set_template_from_resource(widget_class, RESOURCE_PREFIX "/panel-list.ui");
  gtk_widget_class_bind_template_child(widget_class, RfPanelList, list);
  gtk_widget_class_bind_template_child(widget_class, RfPanelList, views);
  gtk_widget_class_bind_template_child(widget_class, RfPanelList, repeater);
  gtk_widget_class_bind_template_child(widget_class, RfPanelList, quantity);
  gtk_widget_class_bind_template_child(widget_class, RfPanelList, values);
  gtk_widget_class_bind_template_child(widget_class, RfPanelList, all);
  gtk_widget_class_bind_template_child(widget_class, RfPanelList, problem);
  gtk_widget_class_bind_template_callback(widget_class, select_row);
  gtk_widget_class_bind_template_callback(widget_class, prepare_repeater);
  gtk_widget_class_bind_template_callback(widget_class, repeat);
  for (gsize i = 0; i < G_N_ELEMENTS(actions); i++) {
    gtk_widget_class_install_action(widget_class, actions[i].name, NULL, act);
    if (actions[i].key)
      gtk_widget_class_add_binding_action(widget_class, actions[i].key, actions[i].modifiers,
                                          actions[i].name, NULL);
  }
  gtk_widget_class_install_action(widget_class, "panels.add", "i", act);
  gtk_widget_class_install_action(widget_class, "panels.recall", NULL, recall);
  static const char *const names[N_SIGNALS] = {"selected", "recalled"};
  for (int i = 0; i < N_SIGNALS; i++)
    signals[i] = g_signal_new(names[i], RF_TYPE_PANEL_LIST, G_SIGNAL_RUN_LAST, 0, NULL, NULL, NULL,
                              G_TYPE_NONE, 0);
}

static void rf_panel_list_init(RfPanelList *self) {
  gtk_widget_init_template(GTK_WIDGET(self));
  self->updating = TRUE;
  for (int i = 0; i < RF_MAX_PANELS; i++) {
    GtkWidget *box = gtk_box_new(GTK_ORIENTATION_HORIZONTAL, 12);
    self->names[i] = g_object_new(GTK_TYPE_LABEL, "xalign", 0.0, NULL);
    self->headings[i] = g_object_new(GTK_TYPE_LABEL, "xalign", 1.0, "hexpand", TRUE, "ellipsize",
                                     PANGO_ELLIPSIZE_END, "max-width-chars", 1, NULL);
    gtk_box_append(GTK_BOX(box), GTK_WIDGET(self->names[i]));
    gtk_box_append(GTK_BOX(box), GTK_WIDGET(self->headings[i]));
    gtk_list_box_append(self->list, box);
  }
}
