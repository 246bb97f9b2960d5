#include "app/window.h"

#include "app/controls/addition-menu.h"
#include "app/controls/model-choice.h"
#include "app/controls/sidebar.h"
#include "app/document/document.h"
#include "app/document/files.h"
#include "app/document/model-actions.h"
#include "app/editor/editor.h"
#include "app/pacing.h"
#include "app/pages.h"
#include "app/preferences.h"
#include "app/report/summary-bar.h"
#include "app/text-scale.h"
#include "app/widgets/picker.h"
#include "app/window-actions.h"
#include "base/number.h"
#include "config.h"
#include "model/forcing.h"
#include "view/list.h"

#include <glib/gi18n.h>

enum { NARROW = 1080 };

struct _RfWindow {
  AdwApplicationWindow parent;
  GtkWidget *model_choice;
  GtkMenuButton *additions;
  RfSidebar *sidebar;
  RfSummaryBar *summary;
  RfEditor *editor;
  GtkWidget *results;
  GtkButton *export;
  GtkStack *pages;
  GtkLabel *status;
  GMenu *recent;

  RfSession *session;
  gboolean enlarged, updating;
  guint fitting;
};

G_DEFINE_FINAL_TYPE(RfWindow, rf_window, ADW_TYPE_APPLICATION_WINDOW)

static void update(RfWindow *self) {
  const RfStudy *study = rf_session_study(self->session);
  self->updating = TRUE;
  rf_pages_update(self->pages, study);
  self->updating = FALSE;
  if (study->enlarged != self->enlarged)
    gtk_widget_set_visible(GTK_WIDGET(self->sidebar), !study->enlarged);
  self->enlarged = study->enlarged;
}

static void page_turned(RfWindow *self) {
  const char *name = gtk_stack_get_visible_child_name(self->pages);
  if (self->updating || !self->session || !name)
    return;
  RfStudy *study = rf_session_edit(self->session);
  study->front = rf_views_find(&rf_views, name, NULL);
  study->enlarged = FALSE;
  rf_session_commit(self->session, study, NULL, NULL);
}

static gboolean is_narrow(int width) {
  return width < NARROW * rf_text_scale();
}

static void fit_to_width(RfWindow *self, int width) {
  gboolean narrow = is_narrow(width);
  (narrow ? gtk_widget_add_css_class : gtk_widget_remove_css_class)(GTK_WIDGET(self), "narrow");
  rf_summary_bar_set_lines(self->summary, narrow ? 4 : 2);
  if (narrow)
    gtk_button_set_icon_name(self->export, "document-save-symbolic");
  else
    gtk_button_set_label(self->export, _("_Export…"));
  gtk_accessible_update_property(GTK_ACCESSIBLE(self->export), GTK_ACCESSIBLE_PROPERTY_LABEL,
                                 _("Export a figure"), -1);
}

static void type_over(GSimpleAction *action, GVariant *parameter, gpointer self) {
  rf_editor_type_over(RF_WINDOW(self)->editor);
}

static void turn(GSimpleAction *action, GVariant *number, gpointer self) {
  rf_pages_turn(RF_WINDOW(self)->pages, g_variant_get_int32(number));
}

static void give_period(GSimpleAction *action, GVariant *parameter, gpointer self) {
  const RfStudy *study = rf_session_study(RF_WINDOW(self)->session);
  double guess = rf_forcing_guess(study->model, study->values);
  rf_editor_add_statement(RF_WINDOW(self)->editor, "period",
                          rf_number_exact(isnan(guess) ? 1 : guess).text);
}

GtkWindow *rf_window_open(GtkApplication *application, RfDraft *draft) {
  /* First, so that the solver works while the widgets are built. */
  RfSession *session = rf_session_new(rf_study_copy(draft->study));
  RfWindow *self = g_object_new(RF_TYPE_WINDOW, "application", application, NULL);
  self->session = session;
  rf_preferences_keep_size(GTK_WINDOW(self));
  int width = 0, height = 0;
  gtk_window_get_default_size(GTK_WINDOW(self), &width, &height);
  fit_to_width(self, width);
  rf_sidebar_attach(self->sidebar, session);
  rf_summary_bar_attach(self->summary, session);
  rf_pages_attach(self->pages, session);
  rf_editor_attach(self->editor, session, self->results);
  rf_window_add_actions(GTK_WINDOW(self), session);
  rf_pace_frames(GTK_WIDGET(self), session);
  static const GActionEntry entries[] = {
      {"type-over", type_over}, {"give-period", give_period}, {"turn", turn, "i"}};
  g_action_map_add_action_entries(G_ACTION_MAP(self), entries, G_N_ELEMENTS(entries), self);
  rf_document_attach(GTK_WINDOW(self), session, draft, self->status);
  rf_files_attach(GTK_WINDOW(self), self->recent, rf_window_open);
  rf_model_actions_add(GTK_WINDOW(self));
  rf_addition_menu_attach(self->additions, session);
  rf_model_choice_attach(self->model_choice, GTK_WINDOW(self));
  g_autoptr(GPropertyAction) sidebar = g_property_action_new("sidebar", self->sidebar, "visible");
  g_autoptr(GPropertyAction) page =
      g_property_action_new("page", self->pages, "visible-child-name");
  g_action_map_add_action(G_ACTION_MAP(self), G_ACTION(sidebar));
  g_action_map_add_action(G_ACTION_MAP(self), G_ACTION(page));
  g_autoptr(GPropertyAction) edit = g_property_action_new("edit", self->editor, "visible");
  g_action_map_add_action(G_ACTION_MAP(self), G_ACTION(edit));
  rf_session_watch(session, "changed", update, self);
  update(self);
  gtk_window_present(GTK_WINDOW(self));
  return GTK_WINDOW(self);
}

static gboolean fit_to_allocation(gpointer data) {
  RF_WINDOW(data)->fitting = 0;
  fit_to_width(data, gtk_widget_get_width(data));
  return G_SOURCE_REMOVE;
}

static void rf_window_size_allocate(GtkWidget *widget, int width, int height, int baseline) {
  RfWindow *self = RF_WINDOW(widget);
  GTK_WIDGET_CLASS(rf_window_parent_class)->size_allocate(widget, width, height, baseline);
  if (!self->fitting && is_narrow(width) != gtk_widget_has_css_class(widget, "narrow"))
    self->fitting = g_idle_add(fit_to_allocation, self);
}

static void rf_window_dispose(GObject *object) {
  g_clear_handle_id(&RF_WINDOW(object)->fitting, g_source_remove);
  g_clear_object(&RF_WINDOW(object)->session);
  G_OBJECT_CLASS(rf_window_parent_class)->dispose(object);
}

static void rf_window_class_init(RfWindowClass *klass) {
  GtkWidgetClass *widget_class = GTK_WIDGET_CLASS(klass);
  G_OBJECT_CLASS(klass)->dispose = rf_window_dispose;
  widget_class->size_allocate = rf_window_size_allocate;
  g_type_ensure(RF_TYPE_PICKER);
  g_type_ensure(RF_TYPE_EDITOR);
  g_type_ensure(RF_TYPE_SIDEBAR);
  g_type_ensure(RF_TYPE_SUMMARY_BAR);
  gtk_widget_class_set_template_from_resource(widget_class, RESOURCE_PREFIX "/window.ui");
  gtk_widget_class_bind_template_child(widget_class, RfWindow, model_choice);
  gtk_widget_class_bind_template_child(widget_class, RfWindow, additions);
  gtk_widget_class_bind_template_child(widget_class, RfWindow, sidebar);
  gtk_widget_class_bind_template_child(widget_class, RfWindow, summary);
  gtk_widget_class_bind_template_child(widget_class, RfWindow, editor);
  gtk_widget_class_bind_template_child(widget_class, RfWindow, results);
  gtk_widget_class_bind_template_child(widget_class, RfWindow, export);
  gtk_widget_class_bind_template_child(widget_class, RfWindow, pages);
  gtk_widget_class_bind_template_child(widget_class, RfWindow, status);
  gtk_widget_class_bind_template_child(widget_class, RfWindow, recent);
  gtk_widget_class_bind_template_callback(widget_class, page_turned);
}

static void rf_window_init(RfWindow *self) {
  gtk_widget_init_template(GTK_WIDGET(self));
  rf_pages_add(self->pages);
}
