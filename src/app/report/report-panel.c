#include "app/report/report-panel.h"

#include "app/report/cycle-search.h"
#include "app/widgets/choice.h"
#include "app/widgets/dialogs.h"
#include "app/widgets/staleness.h"
#include "app/widgets/table-view.h"
#include "config.h"
#include "view/kinds/words.h"
#include "view/words/report-cycles.h"
#include "view/words/report.h"

#include <glib/gi18n.h>

struct _RfReportPanel {
  AdwBin parent;
  GtkBox *tables;
  GtkWidget *choice;
  RfSession *session;
};

G_DEFINE_FINAL_TYPE(RfReportPanel, rf_report_panel, ADW_TYPE_BIN)

static GPtrArray *make_tables(RfReportPanel *self, const RfDynamics *dynamics, gboolean to_copy) {
  RfCycleSearch *search = rf_cycle_search_of(self->session);
  gboolean outdated = !rf_cycle_search_is_current(search);
  GPtrArray *tables = rf_tables_new();
  const RfRestPoint *point =
      rf_dynamics_focus(dynamics, rf_session_study(self->session)->equilibrium);
  rf_report_equilibria(tables, dynamics->study, dynamics->analysis, !to_copy);
  if (rf_cycle_search_cycles(search) && !(outdated && to_copy))
    rf_report_cycles(tables, dynamics->study->model, rf_cycle_search_cycles(search), outdated);
  if (point)
    rf_report_details(tables, dynamics->study, dynamics->analysis, point);
  rf_report_reproduction(tables, dynamics->reproduction);
  return tables;
}

static void update_choice(RfReportPanel *self, const RfAnalysis *analysis) {
  int chosen = rf_session_study(self->session)->equilibrium;
  g_autoptr(GPtrArray) items = g_ptr_array_new_with_free_func(g_free);
  g_ptr_array_add(
      items, g_strdup(analysis->principal >= 0
                          ? rf_reword(rf_session_study(self->session)->model, _("Main equilibrium"))
                          : _("None chosen")));
  gtk_widget_set_visible(self->choice, analysis->n_points > (analysis->principal >= 0 ? 1 : 0));
  for (int i = 0; i < analysis->n_points; i++)
    g_ptr_array_add(items, rf_markup_strip(rf_equilibrium_name(analysis, i).text));
  rf_choice_set_items(self->choice, items);
  rf_choice_select(self->choice, chosen <= analysis->n_points ? chosen : 0);
}

static void update(RfReportPanel *self) {
  const RfDynamics *dynamics = self->session ? rf_session_dynamics(self->session) : NULL;
  if (!dynamics || !gtk_widget_get_mapped(GTK_WIDGET(self)))
    return;
  g_autoptr(GPtrArray) tables = make_tables(self, dynamics, FALSE);
  rf_table_view_update(self->tables, tables, TRUE);
  update_choice(self, dynamics->analysis);
  rf_mark_current(GTK_WIDGET(self->tables), !rf_session_is_current(self->session));
}

static void study_changed(RfReportPanel *self) {
  gtk_widget_set_visible(GTK_WIDGET(self), !rf_session_study(self->session)->enlarged);
  if (rf_session_is_current(self->session))
    update(self);
  else
    rf_mark_outdated(GTK_WIDGET(self->tables));
}

static void choose(gpointer data, guint position) {
  RfReportPanel *self = data;
  RfStudy *study = rf_session_edit(self->session);
  study->equilibrium = (int)position;
  rf_session_commit(self->session, study, NULL, NULL);
}

/* LaTeX goes into papers, and so is in English. */
static char *write_tables(RfReportPanel *self, gboolean latex) {
  RF_IN_ENGLISH_IF(latex);
  g_autoptr(GPtrArray) tables = make_tables(self, rf_session_dynamics(self->session), TRUE);
  return latex ? rf_tables_to_latex(tables) : rf_tables_to_text(tables);
}

static void copy(GtkWidget *widget, const char *action, GVariant *parameter) {
  RfReportPanel *self = RF_REPORT_PANEL(widget);
  if (!rf_session_dynamics(self->session) || !rf_session_is_current(self->session)) {
    rf_show_toast(widget, _("The tables are still being computed"));
    return;
  }
  g_autofree char *text = write_tables(self, g_str_has_suffix(action, "latex"));
  gdk_clipboard_set_text(gtk_widget_get_clipboard(widget), text);
  rf_show_toast(widget, _("Tables copied"));
}

void rf_report_panel_attach(RfReportPanel *self, RfSession *session) {
  self->session = g_object_ref(session);
  rf_choice_connect(self->choice, choose, self);
  rf_session_watch(session, "changed", study_changed, self);
  rf_session_watch(session, "computed", update, self);
  g_signal_connect_object(rf_cycle_search_of(session), "found", G_CALLBACK(update), self,
                          G_CONNECT_SWAPPED);
  study_changed(self);
}

static void rf_report_panel_dispose(GObject *object) {
  G_OBJECT_CLASS(rf_report_panel_parent_class)->dispose(object);
  g_clear_object(&RF_REPORT_PANEL(object)->session);
}

static void rf_report_panel_class_init(RfReportPanelClass *klass) {
  GtkWidgetClass *widget_class = GTK_WIDGET_CLASS(klass);
  G_OBJECT_CLASS(klass)->dispose = rf_report_panel_dispose;
  gtk_widget_class_set_template_from_resource(widget_class, RESOURCE_PREFIX "/report-panel.ui");
  gtk_widget_class_bind_template_child(widget_class, RfReportPanel, tables);
  gtk_widget_class_bind_template_child(widget_class, RfReportPanel, choice);
  gtk_widget_class_bind_template_callback(widget_class, update);
  gtk_widget_class_install_action(widget_class, "report.copy-text", NULL, copy);
  gtk_widget_class_install_action(widget_class, "report.copy-latex", NULL, copy);
}

static void rf_report_panel_init(RfReportPanel *self) {
  gtk_widget_init_template(GTK_WIDGET(self));
}
