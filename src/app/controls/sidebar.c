#include "app/controls/sidebar.h"

#include "app/controls/equation-view.h"
#include "app/controls/mark-search.h"
#include "app/controls/scenario-card.h"
#include "app/controls/slider-row.h"
#include "app/text-scale.h"
#include "app/widgets/choice.h"
#include "app/widgets/dialogs.h"
#include "config.h"
#include "model/values.h"

#include <glib/gi18n.h>

enum { WIDTH = 350 };

struct _RfSidebar {
  AdwBin parent;
  GtkScrolledWindow *scroller;
  RfScenarioCard *scenario;
  RfEquationView *equations;
  GtkBox *groups, *start_rows;
  GtkWidget *start_choice;
  GtkLabel *citation;

  RfSession *session;
  RfModel *model;
  GPtrArray *family_buttons;
};

G_DEFINE_FINAL_TYPE(RfSidebar, rf_sidebar, ADW_TYPE_BIN)

static void commit(RfSidebar *self, RfStudy *study) {
  g_autoptr(GError) error = NULL;
  if (!rf_session_commit(self->session, study, NULL, &error))
    rf_show_error(GTK_WIDGET(self), _("These values are not valid"), error->message);
}

static void choose_case(GtkWidget *widget, const char *action, GVariant *parameter) {
  RfSidebar *self = RF_SIDEBAR(widget);
  guint family = 0, chosen = 0;
  g_variant_get(parameter, "(uu)", &family, &chosen);
  const GPtrArray *families = self->model->families;
  if (family >= families->len || chosen >= ((RfFamily *)families->pdata[family])->cases->len)
    return;
  RfStudy *study = rf_session_edit(self->session);
  rf_family_choose(self->model, families->pdata[family], (int)chosen, study->values);
  commit(self, study);
}

static void choose_start(gpointer data, guint position) {
  RfStudy *study = rf_session_edit(RF_SIDEBAR(data)->session);
  study->active_start = (int)position;
  commit(data, study);
}

static void change_starts(GtkWidget *widget, const char *action, GVariant *parameter) {
  RfStudy *study = rf_session_edit(RF_SIDEBAR(widget)->session);
  if (g_str_equal(action, "sidebar.add-start"))
    rf_study_add_start(study, rf_study_start(study), NULL);
  else
    rf_study_remove_start(study, study->active_start);
  commit(RF_SIDEBAR(widget), study);
}

/* The box of the group with this name, which is added if it is new. */
static GtkBox *group_box(RfSidebar *self, GHashTable *boxes, const char *name) {
  GtkWidget *box = g_hash_table_lookup(boxes, name);
  if (box)
    return GTK_BOX(box);
  GtkWidget *expander = gtk_expander_new(*name ? rf_translate(name) : _("Parameters"));
  box = gtk_box_new(GTK_ORIENTATION_VERTICAL, 0);
  gtk_widget_add_css_class(expander, "group");
  gtk_accessible_update_property(GTK_ACCESSIBLE(expander), GTK_ACCESSIBLE_PROPERTY_LABEL,
                                 gtk_expander_get_label(GTK_EXPANDER(expander)), -1);
  gtk_expander_set_child(GTK_EXPANDER(expander), box);
  gtk_expander_set_expanded(GTK_EXPANDER(expander), TRUE);
  gtk_box_append(self->groups, expander);
  g_hash_table_insert(boxes, (char *)name, box);
  return GTK_BOX(box);
}

static GtkWidget *family_row(RfSidebar *self, guint index) {
  const RfFamily *family = self->model->families->pdata[index];
  g_autoptr(GMenu) menu = g_menu_new();
  for (guint i = 0; i < family->cases->len; i++) {
    g_autoptr(GString) label =
        g_string_new(rf_translate(((RfCase *)family->cases->pdata[i])->name));
    g_string_replace(label, "_", "__", 0);
    g_autoptr(GMenuItem) item = g_menu_item_new(label->str, NULL);
    g_menu_item_set_action_and_target(item, "sidebar.case", "(uu)", index, i);
    g_menu_append_item(menu, item);
  }
  GtkWidget *row = gtk_box_new(GTK_ORIENTATION_HORIZONTAL, 6);
  GtkWidget *button =
      g_object_new(GTK_TYPE_MENU_BUTTON, "menu-model", menu, "always-show-arrow", TRUE, "child",
                   g_object_new(GTK_TYPE_LABEL, "ellipsize", PANGO_ELLIPSIZE_END, NULL), NULL);
  g_autofree char *name = g_strdup_printf(_("Special case: %s"), rf_translate(family->name));
  rf_name_control(button, name);
  gtk_widget_add_css_class(row, "case-row");
  gtk_box_append(GTK_BOX(row), g_object_new(GTK_TYPE_LABEL, "label", _("special case"), "xalign",
                                            0.0, "hexpand", TRUE, NULL));
  gtk_box_append(GTK_BOX(row), button);
  g_ptr_array_add(self->family_buttons, button);
  return row;
}

static void empty(GtkBox *box) {
  for (GtkWidget *child = NULL; (child = gtk_widget_get_first_child(GTK_WIDGET(box)));)
    gtk_box_remove(box, child);
}

static void rebuild(RfSidebar *self, const RfModel *model) {
  if (!self->model || !g_str_has_prefix(model->id, self->model->id) ||
      model->addition != self->model->addition)
    gtk_adjustment_set_value(gtk_scrolled_window_get_vadjustment(self->scroller), 0);
  g_clear_pointer(&self->model, rf_model_unref);
  self->model = rf_model_ref(model);
  g_ptr_array_set_size(self->family_buttons, 0);
  empty(self->groups);
  empty(self->start_rows);
  g_autoptr(GHashTable) boxes = g_hash_table_new(g_str_hash, g_str_equal);
  /* What has just been added comes first. */
  if (model->base)
    group_box(self, boxes, model->parameters[model->base->n_parameters].group);
  for (int i = 0; i < model->n_parameters; i++)
    gtk_box_append(group_box(self, boxes, model->parameters[i].group),
                   rf_slider_row_new(self->session, RF_SLIDER_PARAMETER, i));
  for (guint i = 0; i < model->families->len; i++)
    gtk_box_prepend(group_box(self, boxes, ((RfFamily *)model->families->pdata[i])->group),
                    family_row(self, i));
  for (int i = 0; i < model->n_states; i++)
    gtk_box_append(self->start_rows, rf_slider_row_new(self->session, RF_SLIDER_START, i));
  gtk_box_append(self->start_rows, rf_slider_row_new(self->session, RF_SLIDER_DURATION, 0));
  rf_equation_view_set_model(self->equations, model);
  gtk_label_set_text(self->citation, model->citation);
  gtk_widget_set_visible(GTK_WIDGET(self->citation), *model->citation != '\0');
}

static void update(RfSidebar *self) {
  const RfStudy *study = rf_session_study(self->session);
  if (study->model != self->model)
    rebuild(self, study->model);
  for (guint i = 0; i < self->family_buttons->len; i++) {
    const RfFamily *family = self->model->families->pdata[i];
    int current = rf_family_current(family, study->values);
    GtkLabel *label = GTK_LABEL(gtk_menu_button_get_child(self->family_buttons->pdata[i]));
    const char *name =
        current >= 0 ? rf_translate(((RfCase *)family->cases->pdata[current])->name) : _("General");
    if (!g_str_equal(gtk_label_get_text(label), name))
      gtk_label_set_text(label, name);
  }
  g_autoptr(GPtrArray) items = g_ptr_array_new_with_free_func(g_free);
  for (int i = 0; i < study->n_starts; i++)
    g_ptr_array_add(items, g_strdup_printf(_("Start %d of %d"), i + 1, study->n_starts));
  rf_choice_set_items(self->start_choice, items);
  rf_choice_select(self->start_choice, study->active_start);
  gtk_widget_action_set_enabled(GTK_WIDGET(self), "sidebar.add-start",
                                study->n_starts < RF_MAX_STARTS);
  gtk_widget_action_set_enabled(GTK_WIDGET(self), "sidebar.remove-start", study->n_starts > 1);
}

static void want_marks(RfSidebar *self) {
  if (self->session)
    rf_mark_search_set_wanted(rf_mark_search_of(self->session),
                              gtk_widget_get_visible(GTK_WIDGET(self)));
}

void rf_sidebar_attach(RfSidebar *self, RfSession *session) {
  self->session = g_object_ref(session);
  rf_scenario_card_attach(self->scenario, session);
  rf_choice_connect(self->start_choice, choose_start, self);
  rf_session_watch(session, "changed", update, self);
  g_signal_connect(self, "notify::visible", G_CALLBACK(want_marks), NULL);
  want_marks(self);
  update(self);
}

static void rf_sidebar_dispose(GObject *object) {
  RfSidebar *self = RF_SIDEBAR(object);
  G_OBJECT_CLASS(rf_sidebar_parent_class)->dispose(object);
  g_clear_pointer(&self->family_buttons, g_ptr_array_unref);
  g_clear_pointer(&self->model, rf_model_unref);
  g_clear_object(&self->session);
}

static void rf_sidebar_class_init(RfSidebarClass *klass) {
  GtkWidgetClass *widget_class = GTK_WIDGET_CLASS(klass);
  G_OBJECT_CLASS(klass)->dispose = rf_sidebar_dispose;
  g_type_ensure(RF_TYPE_EQUATION_VIEW);
  g_type_ensure(RF_TYPE_SCENARIO_CARD);
  gtk_widget_class_set_template_from_resource(widget_class, RESOURCE_PREFIX "/sidebar.ui");
  gtk_widget_class_bind_template_child(widget_class, RfSidebar, scroller);
  gtk_widget_class_bind_template_child(widget_class, RfSidebar, scenario);
  gtk_widget_class_bind_template_child(widget_class, RfSidebar, equations);
  gtk_widget_class_bind_template_child(widget_class, RfSidebar, groups);
  gtk_widget_class_bind_template_child(widget_class, RfSidebar, start_rows);
  gtk_widget_class_bind_template_child(widget_class, RfSidebar, start_choice);
  gtk_widget_class_bind_template_child(widget_class, RfSidebar, citation);
  gtk_widget_class_install_action(widget_class, "sidebar.case", "(uu)", choose_case);
  gtk_widget_class_install_action(widget_class, "sidebar.add-start", NULL, change_starts);
  gtk_widget_class_install_action(widget_class, "sidebar.remove-start", NULL, change_starts);
}

/* It grows by half as much as the text, to leave the plots room. */
static void fit_to_text(GtkWidget *widget) {
  gtk_widget_set_size_request(widget, (int)(WIDTH * (1 + rf_text_scale()) / 2), -1);
}

static void rf_sidebar_init(RfSidebar *self) {
  gtk_widget_init_template(GTK_WIDGET(self));
  self->family_buttons = g_ptr_array_new();
  rf_text_scale_watch(GTK_WIDGET(self), fit_to_text);
  fit_to_text(GTK_WIDGET(self));
}
