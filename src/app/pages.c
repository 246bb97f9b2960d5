#include "app/pages.h"

#include "analysis/reproduction/groups.h"
#include "app/plot/page.h"
#include "app/plot/plot-panel.h"
#include "app/report/report-panel.h"
#include "view/list.h"
#include "view/results/present.h"

#include <glib/gi18n.h>

enum { MOST_PAGES = 6 };

#define SURVEY_SHARE 0.66 /* of its page */
#define PATTERN_SHARE 0.6
#define LEADER_WEIGHT 2.0 /* of a survey or the tables against one plot, when all are in a row */

static GtkWidget *page_new(const RfView *leader) {
  RfLead leads = leader->display->leads;
  GtkWidget *page = g_object_new(RF_TYPE_PAGE, NULL);
  if (leader->display->gesture == RF_GESTURE_DISTURB)
    g_object_set(page, "share", PATTERN_SHARE, NULL);
  if (leads == RF_LEADS_SURVEY)
    g_object_set(page, "share", SURVEY_SHARE, NULL);
  if (leads != RF_LEADS_PLOTS)
    g_object_set(page, "weight", LEADER_WEIGHT, NULL);
  if (leads == RF_LEADS_REPORT)
    gtk_widget_set_parent(g_object_new(RF_TYPE_REPORT_PANEL, NULL), page);
  for (int i = 0; i < rf_views.count; i++)
    if (rf_view_leader(&rf_views, rf_views.all[i]) == leader)
      gtk_widget_set_parent(rf_plot_panel_new(rf_views.all[i], FALSE), page);
  for (int i = 0; i < rf_views.count && leads == RF_LEADS_SURVEY; i++)
    if (rf_views.all[i]->display->accompanies)
      gtk_widget_set_parent(rf_plot_panel_new(rf_views.all[i], TRUE), page);
  return page;
}

void rf_pages_add(GtkStack *stack) {
  for (int i = 0; i < rf_views.count; i++) {
    const RfView *view = rf_views.all[i];
    if (view->display->leads)
      gtk_stack_add_titled(stack, page_new(view), view->id, _(view->display->page));
  }
}

static void attach_panels(GtkWidget *widget, RfSession *session) {
  if (RF_IS_PLOT_PANEL(widget))
    rf_plot_panel_attach(RF_PLOT_PANEL(widget), session);
  else if (RF_IS_REPORT_PANEL(widget))
    rf_report_panel_attach(RF_REPORT_PANEL(widget), session);
  else
    for (GtkWidget *child = gtk_widget_get_first_child(widget); child;
         child = gtk_widget_get_next_sibling(child))
      attach_panels(child, session);
}

void rf_pages_attach(GtkStack *stack, RfSession *session) {
  attach_panels(GTK_WIDGET(stack), session);
}

/* A forced model has no roots to plot, but may have cycles or a reproduction number to list. */
gboolean rf_pages_can_show(const RfModel *model, const RfView *view) {
  return rf_view_applies(model, view, NULL) ||
         (view->display->leads == RF_LEADS_REPORT &&
          (rf_present_applies(model) || rf_r0_applies(model)));
}

void rf_pages_update(GtkStack *stack, const RfStudy *study) {
  for (int i = 0; i < rf_views.count; i++) {
    GtkWidget *page = gtk_stack_get_child_by_name(stack, rf_views.all[i]->id);
    if (page)
      gtk_stack_page_set_visible(gtk_stack_get_page(stack, page),
                                 rf_pages_can_show(study->model, rf_views.all[i]));
  }
  const RfView *leader = rf_view_leader(&rf_views, study->front);
  if (!rf_pages_can_show(study->model, leader))
    leader = rf_view_leader(&rf_views, rf_views.opening);
  gtk_stack_set_visible_child_name(stack, leader->id);
}

void rf_pages_turn(GtkStack *stack, int number) {
  for (GtkWidget *page = gtk_widget_get_first_child(GTK_WIDGET(stack)); page;
       page = gtk_widget_get_next_sibling(page))
    if (gtk_stack_page_get_visible(gtk_stack_get_page(stack, page)) && --number == 0)
      gtk_stack_set_visible_child(stack, page);
}

void rf_pages_add_shortcuts(GtkApplication *application) {
  for (int number = 1; number <= MOST_PAGES; number++) {
    g_autofree char *action = g_strdup_printf("win.turn(%d)", number);
    g_autofree char *keys = g_strdup_printf("<Alt>%d", number);
    gtk_application_set_accels_for_action(application, action, (const char *[]){keys, NULL});
  }
}
