#include "app/report/summary-bar.h"

#include "app/player.h"
#include "app/report/cycle-search.h"
#include "app/runner.h"
#include "app/widgets/staleness.h"
#include "app/widgets/theme.h"
#include "config.h"
#include "model/forcing.h"
#include "view/kinds/words.h"
#include "view/view.h"
#include "view/words/noise.h"
#include "view/words/summary.h"

#include <glib/gi18n.h>

struct _RfSummaryBar {
  AdwBin parent;
  GtkLabel *text, *spacer, *note;
  AdwSplitButton *play;
  GtkWidget *give_period;
  RfSession *session;
  RfRunner *runner;
  guint idle;
  char *summary;            /* without the sentence on cycles, which comes later */
  const RfDisplay *speaker; /* that gives the present page a sentence of its own; or NULL */
};

G_DEFINE_FINAL_TYPE(RfSummaryBar, rf_summary_bar, ADW_TYPE_BIN)

typedef struct {
  RfDynamics *dynamics;
  RfStudy *study;
  const RfDisplay *speaker;
} Order;

typedef struct {
  char *text, *aside;
} Summary;

static void order_free(Order *self) {
  rf_dynamics_unref(self->dynamics);
  rf_study_free(self->study);
  g_free(self);
}

static void summary_free(Summary *self) {
  g_free(self->text);
  g_free(self->aside);
  g_free(self);
}

static const RfDisplay *find_speaker(const RfStudy *study) {
  for (int i = 0; i < study->view_list->count; i++) {
    const RfView *view = study->view_list->all[i];
    if (view->display->summarise && g_str_equal(view->display->page, study->front->display->page) &&
        rf_view_applies(study->model, rf_view_leader(study->view_list, view), NULL))
      return view->display;
  }
  return NULL;
}

/* The long run can take far longer than the plots, so it has a worker of its own. */
static gpointer summarise(gpointer input, RfJob *job) {
  const Order *order = input;
  const RfDynamics *dynamics = order->dynamics;
  Summary summary = {NULL};
  if (order->speaker) {
    summary.text =
        order->speaker->summarise(order->study, dynamics, rf_job_run(job), &summary.aside);
    return summary.text ? g_memdup2(&summary, sizeof summary) : NULL;
  }
  GCancellable *cancellable = rf_job_run(job)->cancellable;
  RfFate fate = rf_dynamics_fate(dynamics, dynamics->study->active_start, cancellable);
  g_autofree char *text = rf_summary_new(dynamics, &fate, cancellable);
  if (g_cancellable_is_cancelled(cancellable))
    return NULL;
  summary.text = g_steal_pointer(&text);
  if (dynamics->study->model->diffusion)
    summary.aside = g_strdup(
        _("The runs here are those of the well-mixed model. The Space page adds diffusion."));
  return g_memdup2(&summary, sizeof summary);
}

static void show_text(RfSummaryBar *self) {
  gboolean current = !self->speaker && !self->idle && !rf_runner_is_busy(self->runner);
  const char *cycles = current ? rf_cycle_search_sentence(rf_cycle_search_of(self->session)) : NULL;
  if (!self->summary)
    return;
  g_autofree char *markup = g_strjoin(" ", self->summary, cycles, NULL);
  rf_label_set_markup(self->text, markup);
}

static void show_summary(gpointer result, gboolean finished, gpointer owner) {
  RfSummaryBar *self = owner;
  Summary *summary = result;
  g_free(self->summary);
  self->summary = g_steal_pointer(&summary->text);
  if (rf_session_study(self->session)->model->diffusion)
    rf_label_set_markup(self->note, summary->aside ? summary->aside : " ");
  summary_free(summary);
  show_text(self);
  rf_mark_current(GTK_WIDGET(self->text), self->idle || rf_runner_is_busy(self->runner) ||
                                              !rf_session_is_current(self->session));
}

static const RfRunnerKind kind = {
    summarise,       show_summary,  NULL, (GDestroyNotify)order_free, (GDestroyNotify)summary_free,
    .patience = 200, .yields = TRUE};

static gboolean submit(gpointer data) {
  RfSummaryBar *self = data;
  self->idle = 0;
  const RfDynamics *dynamics = rf_session_dynamics(self->session);
  if (!dynamics)
    return G_SOURCE_REMOVE;
  Order order = {rf_dynamics_ref(dynamics), rf_study_copy(rf_session_study(self->session)),
                 self->speaker};
  rf_runner_submit(self->runner, g_memdup2(&order, sizeof order));
  return G_SOURCE_REMOVE;
}

/* After the plots, but not so lowly that a drag can put it off. */
static void submit_soon(RfSummaryBar *self) {
  if (!self->idle)
    self->idle = g_idle_add_full(GDK_PRIORITY_REDRAW, submit, self, NULL);
}

/* A note on one sample path does not belong over the ensemble, which has its own. */
static void show_note(RfSummaryBar *self) {
  gtk_widget_set_opacity(GTK_WIDGET(self->note),
                         !(rf_session_study(self->session)->front->offers & RF_OFFER_ENSEMBLE));
}

static void computed(RfSummaryBar *self) {
  const RfDynamics *dynamics = rf_session_dynamics(self->session);
  const RfStudy *study = dynamics->study;
  g_autofree char *remark =
      study->model->noise ? rf_noise_tell_path(&dynamics->paths[study->active_start], study->seed)
                          : rf_summary_jump(dynamics);
  /* The line stays for the whole model, so that the plots below never shift. */
  const RfModel *model = dynamics->study->model;
  gtk_widget_set_visible(GTK_WIDGET(self->note),
                         rf_words_of(model)->jump || model->diffusion || model->noise);
  if (!model->diffusion)
    rf_label_set_markup(self->note, remark ? remark : " ");
  rf_mark_current(GTK_WIDGET(self->note), !rf_session_is_current(self->session));
  show_note(self);
  submit_soon(self);
}

/* Not while a text is being typed, which may hold the line already. */
static void offer_period(RfSummaryBar *self) {
  const RfStudy *study = rf_session_study(self->session);
  gtk_widget_set_visible(self->give_period,
                         !study->model->period && !rf_session_text(self->session) &&
                             !isnan(rf_forcing_guess(study->model, study->values)));
}

static void study_changed(RfSummaryBar *self) {
  if (!rf_session_dynamics(self->session))
    rf_runner_cancel(self->runner);
  if (!rf_session_is_current(self->session)) {
    rf_mark_outdated(GTK_WIDGET(self->text));
    rf_mark_outdated(GTK_WIDGET(self->note));
  }
  show_note(self);
  /* A page's own sentence may speak of settings that change no run. */
  const RfDisplay *former = self->speaker;
  self->speaker = find_speaker(rf_session_study(self->session));
  if ((former || self->speaker) && rf_session_is_current(self->session))
    submit_soon(self);
}

/* In a narrow window the sentences are cut short. */
static gboolean offer_whole_text(GtkLabel *label, int x, int y, gboolean keyboard,
                                 GtkTooltip *tooltip) {
  gtk_tooltip_set_markup(tooltip, gtk_label_get_label(label));
  return pango_layout_is_ellipsized(gtk_label_get_layout(label));
}

void rf_summary_bar_attach(RfSummaryBar *self, RfSession *session) {
  self->session = g_object_ref(session);
  rf_player_attach(rf_player_of(session), self->play);
  rf_session_watch(session, "changed", study_changed, self);
  rf_session_watch(session, "computed", computed, self);
  rf_session_watch(session, "computed", offer_period, self);
  rf_session_watch(session, "typed", offer_period, self);
  g_signal_connect_object(rf_cycle_search_of(session), "found", G_CALLBACK(show_text), self,
                          G_CONNECT_SWAPPED);
}

void rf_summary_bar_set_lines(RfSummaryBar *self, int lines) {
  g_autofree char *breaks = g_strnfill(lines - 1, '\n');
  gtk_label_set_text(self->spacer, breaks);
  gtk_label_set_lines(self->text, lines);
}

static void rf_summary_bar_dispose(GObject *object) {
  g_clear_handle_id(&RF_SUMMARY_BAR(object)->idle, g_source_remove);
  g_clear_pointer(&RF_SUMMARY_BAR(object)->runner, rf_runner_free);
  g_clear_object(&RF_SUMMARY_BAR(object)->session);
  g_clear_pointer(&RF_SUMMARY_BAR(object)->summary, g_free);
  G_OBJECT_CLASS(rf_summary_bar_parent_class)->dispose(object);
}

static void rf_summary_bar_class_init(RfSummaryBarClass *klass) {
  GtkWidgetClass *widget_class = GTK_WIDGET_CLASS(klass);
  G_OBJECT_CLASS(klass)->dispose = rf_summary_bar_dispose;
  gtk_widget_class_set_template_from_resource(widget_class, RESOURCE_PREFIX "/summary-bar.ui");
  gtk_widget_class_bind_template_child(widget_class, RfSummaryBar, text);
  gtk_widget_class_bind_template_child(widget_class, RfSummaryBar, spacer);
  gtk_widget_class_bind_template_child(widget_class, RfSummaryBar, note);
  gtk_widget_class_bind_template_child(widget_class, RfSummaryBar, play);
  gtk_widget_class_bind_template_child(widget_class, RfSummaryBar, give_period);
  gtk_widget_class_bind_template_callback(widget_class, offer_whole_text);
}

static void rf_summary_bar_init(RfSummaryBar *self) {
  gtk_widget_init_template(GTK_WIDGET(self));
  self->runner = rf_runner_new(&kind, self);
}
