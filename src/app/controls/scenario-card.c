/* What it shows belongs to the scenario, not to the sliders. So it keeps its height during a drag,
 * and the slider below it stays under the pointer. */
#include "app/controls/scenario-card.h"

#include "app/runner.h"
#include "app/widgets/choice.h"
#include "app/widgets/dialogs.h"
#include "app/widgets/table-view.h"
#include "config.h"
#include "study/addition.h"
#include "view/words/report.h"

#include <glib/gi18n.h>

struct _RfScenarioCard {
  AdwBin parent;
  GtkWidget *choice, *restore;
  GtkLabel *caption, *paper;
  GtkBox *tables;
  RfSession *session;
  RfRunner *runner;
  RfModel *model;
  GArray *choices; /* RfScenarioChoice, of that model */
  const RfScenario *scenario;
};

G_DEFINE_FINAL_TYPE(RfScenarioCard, rf_scenario_card, ADW_TYPE_BIN)

static gpointer compare(gpointer input, RfJob *job) {
  RfStudy *study = input;
  GCancellable *cancellable = rf_job_run(job)->cancellable;
  rf_study_load_scenario(study, study->scenario);
  g_autoptr(RfAnalysis) analysis = rf_analysis_new(
      study->model, study->values, rf_study_start(study), RF_ANALYSE_ALL, cancellable);
  GPtrArray *tables = analysis ? rf_tables_new() : NULL;
  if (tables)
    rf_report_printed(tables, study, analysis, cancellable);
  return tables;
}

static void show_comparison(gpointer result, gboolean finished, gpointer owner) {
  RfScenarioCard *self = owner;
  g_autoptr(GPtrArray) tables = result;
  rf_table_view_update(self->tables, tables, FALSE);
  gtk_widget_set_visible(GTK_WIDGET(self->tables), tables->len > 0);
}

static const RfRunnerKind kind = {compare, show_comparison, NULL, (GDestroyNotify)rf_study_free,
                                  (GDestroyNotify)g_ptr_array_unref};

static void load(RfScenarioCard *self, RfScenarioChoice choice) {
  const RfStudy *former = rf_session_study(self->session);
  gboolean gathered = rf_study_has_own_panels(former) && !rf_study_has_scenario_panels(former);
  RfStudy *study = rf_study_of_choice(former, &choice);
  if (gathered && !rf_study_same_panels(study, former))
    rf_show_toast(GTK_WIDGET(self),
                  _("The figure now has this scenario’s panels. Undo brings yours back."));
  if (!choice.scenario)
    study->front = former->front;
  rf_session_commit(self->session, study, NULL, NULL);
}

static void choose(gpointer data, guint position) {
  RfScenarioCard *self = data;
  load(self, position > 0 ? g_array_index(self->choices, RfScenarioChoice, position - 1)
                          : (RfScenarioChoice){self->model});
}

static void restore_clicked(RfScenarioCard *self) {
  gtk_widget_grab_focus(self->choice);
  load(self, (RfScenarioChoice){self->model, self->scenario});
}

/* Without scenarios only the button is left, which then has room for words. */
static void show_choice(RfScenarioCard *self, gboolean shown) {
  gtk_widget_set_visible(self->choice, shown);
  gtk_widget_set_hexpand(self->restore, !shown);
  if (shown)
    gtk_button_set_icon_name(GTK_BUTTON(self->restore), "view-refresh-symbolic");
  else
    gtk_button_set_label(GTK_BUTTON(self->restore), _("Reset all values"));
}

/* The citation below the sliders keeps the DOI. */
static void show_paper(RfScenarioCard *self) {
  g_autofree char *paper = g_strdup(self->model->citation);
  char *doi = strstr(paper, ", doi:");
  if (doi)
    *doi = '\0';
  g_autofree char *text = g_strdup_printf(_("Paper: %s"), paper);
  gtk_label_set_text(self->paper, text);
  gtk_widget_set_visible(GTK_WIDGET(self->paper),
                         self->scenario && *paper && !self->model->addition);
}

static void update(RfScenarioCard *self) {
  const RfStudy *study = rf_session_study(self->session);
  gtk_widget_set_sensitive(self->restore, !rf_study_is_pristine(study));
  if (study->model == self->model && study->scenario == self->scenario)
    return;
  if (study->model != self->model) {
    g_clear_pointer(&self->choices, g_array_unref);
    self->choices = rf_scenario_choices(study->model);
  }
  g_clear_pointer(&self->model, rf_model_unref);
  self->model = rf_model_ref(study->model);
  self->scenario = study->scenario;

  g_autoptr(GPtrArray) items = g_ptr_array_new();
  guint selected = 0;
  g_ptr_array_add(items, _("No scenario"));
  for (guint i = 0; i < self->choices->len; i++) {
    const RfScenario *scenario = g_array_index(self->choices, RfScenarioChoice, i).scenario;
    g_ptr_array_add(items, (char *)rf_translate(scenario->title));
    selected = scenario == self->scenario ? i + 1 : selected;
  }
  rf_choice_set_items(self->choice, items);
  rf_choice_select(self->choice, selected);
  show_choice(self, self->choices->len > 0);
  show_paper(self);
  gtk_label_set_text(self->caption,
                     rf_translate(self->scenario ? self->scenario->caption : self->model->summary));
  gtk_widget_set_visible(GTK_WIDGET(self->caption), *gtk_label_get_text(self->caption) != '\0');
  gtk_widget_set_visible(GTK_WIDGET(self->tables), FALSE);
  rf_runner_cancel(self->runner);
  if (self->scenario && self->scenario->printed->len > 0)
    rf_runner_submit(self->runner, rf_study_copy(study));
}

void rf_scenario_card_attach(RfScenarioCard *self, RfSession *session) {
  self->session = g_object_ref(session);
  rf_choice_connect(self->choice, choose, self);
  rf_session_watch(session, "changed", update, self);
  update(self);
}

static void rf_scenario_card_dispose(GObject *object) {
  RfScenarioCard *self = RF_SCENARIO_CARD(object);
  g_clear_pointer(&self->runner, rf_runner_free);
  G_OBJECT_CLASS(rf_scenario_card_parent_class)->dispose(object);
  g_clear_pointer(&self->model, rf_model_unref);
  g_clear_pointer(&self->choices, g_array_unref);
  g_clear_object(&self->session);
}

static void rf_scenario_card_class_init(RfScenarioCardClass *klass) {
  GtkWidgetClass *widget_class = GTK_WIDGET_CLASS(klass);
  G_OBJECT_CLASS(klass)->dispose = rf_scenario_card_dispose;
  gtk_widget_class_set_template_from_resource(widget_class, RESOURCE_PREFIX "/scenario-card.ui");
  gtk_widget_class_bind_template_child(widget_class, RfScenarioCard, choice);
  gtk_widget_class_bind_template_child(widget_class, RfScenarioCard, restore);
  gtk_widget_class_bind_template_child(widget_class, RfScenarioCard, caption);
  gtk_widget_class_bind_template_child(widget_class, RfScenarioCard, paper);
  gtk_widget_class_bind_template_child(widget_class, RfScenarioCard, tables);
  gtk_widget_class_bind_template_callback(widget_class, restore_clicked);
}

static void rf_scenario_card_init(RfScenarioCard *self) {
  gtk_widget_init_template(GTK_WIDGET(self));
  self->runner = rf_runner_new(&kind, self);
}
