#include "app/controls/addition-menu.h"

#include "app/widgets/dialogs.h"
#include "study/addition.h"

#include <glib/gi18n.h>

#define SESSION "refugia-session"
#define MODEL "refugia-model"
#define ACTION "refugia-action"

static void choose(GSimpleAction *action, GVariant *id, GtkWidget *button) {
  RfSession *session = g_object_get_data(G_OBJECT(button), SESSION);
  g_autoptr(GError) error = NULL;
  RfStudy *study = rf_study_with(rf_session_study(session),
                                 rf_addition_find(g_variant_get_string(id, NULL), NULL), &error);
  if (!study || !rf_session_commit(session, study, NULL, &error))
    rf_show_error(button, _("This cannot be added to the model"), error->message);
}

static void append(GMenu *menu, const char *label, const char *id) {
  g_autoptr(GMenuItem) item = g_menu_item_new(label, NULL);
  g_menu_item_set_action_and_target(item, "addition.choose", "s", id);
  g_menu_append_item(menu, item);
}

/* Only those that go with the model, which takes reading it with each. */
static void fill(GtkWidget *button, const RfModel *model) {
  g_autoptr(GMenu) menu = g_menu_new();
  append(menu, _("As _Written"), "");
  for (const RfAddition *addition = rf_additions; addition->id; addition++) {
    g_autoptr(RfModel) extended = rf_model_with(model, addition, NULL);
    if (extended)
      append(menu, _(addition->label), addition->id);
  }
  gtk_menu_button_set_menu_model(GTK_MENU_BUTTON(button), G_MENU_MODEL(menu));
  gtk_widget_set_visible(button, g_menu_model_get_n_items(G_MENU_MODEL(menu)) > 1);
}

static void update(GtkWidget *button) {
  const RfModel *model = rf_session_study(g_object_get_data(G_OBJECT(button), SESSION))->model;
  if (rf_model_plain(model) != g_object_get_data(G_OBJECT(button), MODEL)) {
    g_object_set_data_full(G_OBJECT(button), MODEL, rf_model_ref(rf_model_plain(model)),
                           (GDestroyNotify)rf_model_unref);
    fill(button, model);
  }
  g_simple_action_set_state(g_object_get_data(G_OBJECT(button), ACTION),
                            g_variant_new_string(model->addition ? model->addition->id : ""));
  (model->addition ? gtk_widget_add_css_class : gtk_widget_remove_css_class)(button, "added");
}

void rf_addition_menu_attach(GtkMenuButton *button, RfSession *session) {
  GSimpleAction *action =
      g_simple_action_new_stateful("choose", G_VARIANT_TYPE_STRING, g_variant_new_string(""));
  g_autoptr(GSimpleActionGroup) group = g_simple_action_group_new();
  g_signal_connect_object(action, "change-state", G_CALLBACK(choose), button, 0);
  g_action_map_add_action(G_ACTION_MAP(group), G_ACTION(action));
  gtk_widget_insert_action_group(GTK_WIDGET(button), "addition", G_ACTION_GROUP(group));
  g_object_set_data_full(G_OBJECT(button), ACTION, action, g_object_unref);
  g_object_set_data_full(G_OBJECT(button), SESSION, g_object_ref(session), g_object_unref);
  rf_name_control(GTK_WIDGET(button), _("Add memory, noise or space"));
  rf_session_watch(session, "changed", update, button);
  update(GTK_WIDGET(button));
}
