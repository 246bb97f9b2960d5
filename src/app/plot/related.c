#include "app/plot/related.h"

#include "app/widgets/dialogs.h"

#include <glib/gi18n.h>

/* NULL if the other is not offered by this view. */
static char *action_name(const RfView *view, const RfView *other) {
  gboolean related =
      other != view && other->display->on_request &&
      (other->display->beside_runs ? view->display->shows_runs || view->display->beside_runs
                                   : other->applies == view->applies);
  return related ? g_strconcat("related-", other->id, NULL) : NULL;
}

static void bring_forward(GSimpleAction *action, GVariant *id, gpointer session) {
  RfStudy *study = rf_session_edit(session);
  study->front = rf_views_find(study->view_list, g_variant_get_string(id, NULL), NULL);
  study->enlarged = study->front->display->on_request && !study->front->display->beside_runs;
  rf_session_commit(session, study, NULL, NULL);
}

/* Returns its detailed name. */
static char *add_action(GActionMap *actions, RfSession *session, const char *name,
                        const RfView *target) {
  g_action_map_add_action_entries(actions, &(GActionEntry){name, bring_forward, "s"}, 1, session);
  return g_strdup_printf("plot.%s::%s", name, target->id);
}

void rf_related_offer(GActionMap *actions, GMenu *menu, GtkBox *bar, RfSession *session,
                      const RfView *view) {
  const RfViewList *views = rf_session_study(session)->view_list;
  for (int i = 0; i < views->count; i++) {
    g_autofree char *name = action_name(view, views->all[i]);
    if (!name)
      continue;
    g_autofree char *action = add_action(actions, session, name, views->all[i]);
    g_autoptr(GMenuItem) item = g_menu_item_new(rf_view_name(views->all[i]), action);
    g_menu_item_set_attribute(item, "hidden-when", "s", "action-disabled");
    g_menu_append_item(menu, item);
  }
  if (!view->display->beside_runs)
    return;
  g_autofree char *action = add_action(actions, session, "close", rf_view_leader(views, view));
  g_autofree char *label = g_strdup_printf(_("Close: %s"), rf_view_name(view));
  GtkWidget *button = gtk_button_new_from_icon_name("window-close-symbolic");
  gtk_actionable_set_detailed_action_name(GTK_ACTIONABLE(button), action);
  gtk_widget_add_css_class(button, "flat");
  rf_name_control(button, label);
  gtk_box_append(bar, button);
}

void rf_related_update(GActionMap *actions, const RfStudy *study, const RfView *view) {
  for (int i = 0; i < study->view_list->count; i++) {
    const RfView *other = study->view_list->all[i];
    g_autofree char *name = action_name(view, other);
    if (name)
      g_simple_action_set_enabled(G_SIMPLE_ACTION(g_action_map_lookup_action(actions, name)),
                                  rf_view_applies(study->model, other, NULL));
  }
}

/* A view beside the runs takes the place of all on its page but the portrait. */
gboolean rf_related_is_in_turn(const RfView *view, const RfView *front) {
  const RfDisplay *own = view->display;
  if (!front || !front->display->beside_runs || !g_str_equal(own->page, front->display->page))
    return !own->on_request;
  return view == front || (own->shows_runs && !own->leads);
}
