#include "app/document/document.h"

#include "app/pages.h"
#include "app/widgets/dialogs.h"
#include "model/notation/notation.h"
#include "view/list.h"

#include <glib/gi18n.h>

enum { AUTOSAVE_MS = 400 };

#define KEY "refugia-document"
#define EXAMPLE_EQUATIONS                                                                          \
  "x' = r x (1 - x/K) - a x y\n"                                                                   \
  "y' = b x(t - tau) y - d y\n"                                                                    \
  "r = 1, K = 4, a = 0.5, b = 0.25, d = 0.5, tau = 0.2\n"                                          \
  "x(0) = 3, y(0) = 0.4\n"

typedef struct {
  GtkWidget *window;
  GtkLabel *status;
  RfSession *session;
  RfDraft *draft;
  guint autosave;
  gboolean left_changes; /* in a draft that it has put away */
  gboolean warned, quitting, may_close;
} Document;

static Document *document_of(gpointer window) {
  return g_object_get_data(window, KEY);
}

/* A built-in model's scenario is nobody's work. */
static gboolean is_unsaved(const RfDraft *draft) {
  return draft->changed && (draft->path || draft->text || draft->study->model->path ||
                            !rf_study_is_pristine(draft->study));
}

static void update_header(const Document *self) {
  const RfDraft *draft = self->draft;
  gboolean unsaved = is_unsaved(draft);
  g_autofree char *file = draft->path ? g_filename_display_basename(draft->path) : NULL,
                  *place = draft->path ? g_filename_display_name(draft->path) : NULL,
                  *name = rf_model_shown_name(draft->study->model);
  const char *dot = unsaved ? "• " : "";
  g_autofree char *title = g_strdup_printf("%s%s – Refugia", dot, file ? file : name);
  g_autofree char *status = g_strconcat(dot, file ? file : _("Draft"), NULL);
  g_autofree char *tooltip =
      g_strconcat(place ? place : "", place && unsaved ? "\n" : "",
                  unsaved ? _("The changes are not saved, but are kept as a draft.") : "", NULL);
  gtk_window_set_title(GTK_WINDOW(self->window), title);
  if (!g_str_equal(gtk_label_get_text(self->status), status))
    gtk_label_set_text(self->status, status);
  gtk_widget_set_tooltip_text(GTK_WIDGET(self->status), tooltip);
  gtk_widget_set_visible(GTK_WIDGET(self->status), file || unsaved);
  g_simple_action_set_enabled(
      G_SIMPLE_ACTION(g_action_map_lookup_action(G_ACTION_MAP(self->window), "discard")),
      draft->changed);
}

static void keep(Document *self) {
  RfDraft *draft = self->draft;
  if (self->autosave)
    draft->time = g_get_real_time();
  g_clear_handle_id(&self->autosave, g_source_remove);
  rf_study_free(draft->study);
  g_free(draft->text);
  draft->study = rf_session_edit(self->session);
  draft->text = g_strdup(rf_session_text(self->session));
  draft->window = GTK_WINDOW(self->window);
  draft->open = TRUE;
  rf_store_keep(rf_store_get(), draft);
  update_header(self);
}

static gboolean autosave(gpointer self) {
  keep(self);
  return G_SOURCE_REMOVE;
}

static void schedule_autosave(GtkWidget *window) {
  Document *self = document_of(window);
  if (self && self->draft && !self->autosave)
    self->autosave = g_timeout_add(AUTOSAVE_MS, autosave, self);
}

RfSession *rf_document_session(GtkWidget *window) {
  return document_of(window)->session;
}

RfDraft *rf_document_draft(GtkWidget *window) {
  return document_of(window) ? document_of(window)->draft : NULL;
}

RfDraft *rf_document_current_draft(GtkWidget *window) {
  if (document_of(window)->autosave)
    keep(document_of(window));
  return rf_document_draft(window);
}

static void load(Document *self) {
  rf_session_replace(self->session, rf_study_copy(self->draft->study), self->draft->text);
  g_clear_handle_id(&self->autosave, g_source_remove);
  keep(self);
}

void rf_document_show(GtkWidget *window, RfDraft *draft) {
  Document *self = document_of(window);
  if (draft->window) {
    if (draft != self->draft)
      gtk_window_present(draft->window);
    return;
  }
  RfDraft *former = rf_document_current_draft(window);
  self->left_changes |= is_unsaved(former);
  self->draft = draft;
  load(self);
  rf_store_put_away(rf_store_get(), former);
}

void rf_document_show_model(GtkWidget *window, const RfStudy *model) {
  const RfDraft *present = rf_document_current_draft(window);
  if (rf_draft_is_of(present, model->model) &&
      g_strcmp0(present->study->model->path, model->model->path) == 0)
    return;
  RfDraft *draft = rf_store_find_draft(rf_store_get(), model->model);
  if (!draft) {
    g_autoptr(RfStudy) study = rf_study_copy(model);
    /* The user's own model has a figure of its own. */
    if (!study->model->path)
      rf_study_keep_presentation(study, present->study);
    draft = rf_draft_new(study);
  }
  if (rf_pages_can_show(model->model, present->study->front)) {
    draft->study->front = present->study->front;
    draft->study->enlarged = present->study->enlarged;
  }
  rf_document_show(window, draft);
}

void rf_document_set_saved(GtkWidget *window, const RfStudy *study, const char *path) {
  Document *self = document_of(window);
  g_clear_pointer(&self->draft->saved, rf_study_free);
  g_free(self->draft->path);
  self->draft->saved = rf_study_copy(study);
  self->draft->path = g_strdup(path);
  self->draft->is_study_file = path != NULL;
  keep(self);
}

static void new_model(GSimpleAction *action, GVariant *parameter, gpointer window) {
  g_autofree char *text =
      g_strconcat("# ", _("Type or paste your equations over these. LaTeX works too."),
                  "\n" EXAMPLE_EQUATIONS, NULL);
  g_autoptr(RfModel) model = rf_notation_read("model", text, NULL, NULL);
  model->path = g_strdup("");
  g_autoptr(RfStudy) study = rf_study_new(&rf_views, model);
  rf_document_show(window, rf_draft_new(study));
  g_action_group_activate_action(window, "type-over", NULL);
}

static void discard_confirmed(GtkWidget *window, gboolean safe) {
  RfDraft *draft = rf_document_current_draft(window);
  const RfStudy *saved = draft->saved ? draft->saved : rf_store_models(rf_store_get())->pdata[0];
  g_autoptr(RfStudy) study = rf_study_copy(saved);
  rf_session_replace(document_of(window)->session, rf_study_copy(study), NULL);
  if (draft->saved)
    keep(document_of(window));
  else
    rf_document_set_saved(window, study, NULL);
}

static void discard(GSimpleAction *action, GVariant *parameter, gpointer window) {
  rf_ask(window, _("Discard the draft?"),
         _("All changes since the model was opened or saved will be lost."), _("_Discard"), NULL,
         discard_confirmed);
}

static void store_failed(GtkWidget *window) {
  Document *self = document_of(window);
  if (!self || !self->draft || self->warned)
    return;
  g_autofree char *problem = rf_store_problem(rf_store_get());
  g_autofree char *message = g_strdup_printf(
      _("%s\n\nUntil this is mended, changes last only if you save them elsewhere."), problem);
  self->warned = TRUE;
  rf_show_error(window, _("Drafts cannot be kept"), message);
}

static void closing_answered(GtkWidget *window, gboolean save) {
  if (save) {
    gtk_widget_activate_action(window, "win.save", NULL);
    return;
  }
  document_of(window)->may_close = TRUE;
  gtk_window_close(GTK_WINDOW(window));
}

/* GtkWindow, borrowed. */
static GPtrArray *list_windows(void) {
  const GPtrArray *drafts = rf_store_drafts(rf_store_get());
  GPtrArray *windows = g_ptr_array_new();
  for (guint i = 0; i < drafts->len; i++)
    if (((RfDraft *)drafts->pdata[i])->window)
      g_ptr_array_add(windows, ((RfDraft *)drafts->pdata[i])->window);
  return windows;
}

static void let_go(GtkWidget *window) {
  Document *self = document_of(window);
  g_clear_handle_id(&self->autosave, g_source_remove);
  if (self->draft)
    self->draft->window = NULL;
  self->draft = NULL;
}

/* There is nothing to ask, unless the drafts cannot be written. */
static gboolean close_requested(GtkWidget *window) {
  Document *self = document_of(window);
  RfDraft *draft = rf_document_current_draft(window);
  if (!draft)
    return FALSE;
  if (!rf_store_flush(rf_store_get()) && !self->may_close &&
      (is_unsaved(draft) || self->left_changes)) {
    g_autofree char *problem = rf_store_problem(rf_store_get());
    self->quitting = FALSE;
    self->warned = TRUE;
    rf_ask(window, _("Changes that are not saved will be lost"), problem, _("_Close Anyway"),
           _("_Save"), closing_answered);
    return TRUE;
  }
  g_autoptr(GPtrArray) windows = list_windows();
  let_go(window);
  if (!self->quitting && windows->len > 1)
    rf_store_put_away(rf_store_get(), draft);
  return FALSE;
}

void rf_documents_quit(void) {
  g_autoptr(GPtrArray) windows = list_windows();
  for (guint i = 0; i < windows->len; i++) {
    document_of(windows->pdata[i])->quitting = TRUE;
    gtk_window_close(windows->pdata[i]);
  }
}

static void document_free(gpointer data) {
  Document *self = data;
  g_object_unref(self->session);
  g_free(self);
}

void rf_document_attach(GtkWindow *window, RfSession *session, RfDraft *draft, GtkLabel *status) {
  static const GActionEntry entries[] = {{"new-model", new_model}, {"discard", discard}};
  Document *self = g_memdup2(&(Document){GTK_WIDGET(window), status, g_object_ref(session), draft},
                             sizeof *self);
  g_object_set_data_full(G_OBJECT(window), KEY, self, document_free);
  g_action_map_add_action_entries(G_ACTION_MAP(window), entries, G_N_ELEMENTS(entries), window);
  g_signal_connect(window, "close-request", G_CALLBACK(close_requested), NULL);
  g_signal_connect(window, "destroy", G_CALLBACK(let_go), NULL);
  g_signal_connect_object(rf_store_get(), "failed", G_CALLBACK(store_failed), window,
                          G_CONNECT_SWAPPED);
  rf_session_watch(session, "changed", schedule_autosave, window);
  rf_session_watch(session, "typed", schedule_autosave, window);
  if (draft->text)
    load(self);
  else
    keep(self);
}
