#include "app/editor/editor.h"

#include "app/editor/advice.h"
#include "app/runner.h"
#include "app/widgets/staleness.h"
#include "app/widgets/theme.h"
#include "config.h"
#include "view/list.h"

#include <gtksourceview/gtksource.h>

enum { PAUSE_MS = 200 };

struct _RfEditor {
  AdwBin parent;
  GtkTextView *view;
  GtkLabel *message;
  GtkBox *mends;

  RfSession *session;
  GtkWidget *results;
  GtkTextBuffer *buffer;
  GtkTextTag *fault, *doubt;
  RfRunner *reader;
  guint pause, measuring;
  RfModel *model;  /* the one that the text stands for, or last did */
  RfEdit *outcome; /* of reading the text, or NULL */
  gboolean loading;
};

G_DEFINE_FINAL_TYPE(RfEditor, rf_editor, ADW_TYPE_BIN)

typedef struct {
  RfModel *origin;
  char *text;
} Order;

static void order_free(gpointer data) {
  Order *order = data;
  rf_model_unref(order->origin);
  g_free(order->text);
  g_free(order);
}

static void set_model(RfEditor *self, const RfModel *model) {
  RfModel *kept = rf_model_ref(model);
  g_clear_pointer(&self->model, rf_model_unref);
  self->model = kept;
}

static char *typed_text(const RfEditor *self) {
  char *text = NULL;
  g_object_get(self->buffer, "text", &text, NULL);
  return text;
}

/* GTK also ends lines at characters where the reader does not, so places go by way of the text. */
static GtkTextIter iter_at(const RfEditor *self, RfPlace place) {
  g_autofree char *text = typed_text(self);
  GtkTextIter iter;
  gtk_text_buffer_get_iter_at_offset(
      self->buffer, &iter, (int)g_utf8_pointer_to_offset(text, rf_place_find(text, place)));
  return iter;
}

/* An empty stretch stands for the word or the sign at its place. */
static void underline(RfEditor *self, GtkTextTag *tag, RfPlace start, RfPlace end) {
  GtkTextIter from = iter_at(self, start), to = iter_at(self, end);
  if (gtk_text_iter_equal(&from, &to)) {
    if (gtk_text_iter_ends_line(&from) && !gtk_text_iter_starts_line(&from))
      gtk_text_iter_backward_char(&from);
    to = from;
    gunichar first = gtk_text_iter_get_char(&from);
    gboolean word = g_unichar_isalnum(first) || first == '\\';
    while (gtk_text_iter_forward_char(&to) && word &&
           (g_unichar_isalnum(gtk_text_iter_get_char(&to)) || gtk_text_iter_get_char(&to) == '_'))
      continue;
  }
  gtk_text_buffer_apply_tag(self->buffer, tag, &from, &to);
}

static void show_outcome(RfEditor *self) {
  const RfEdit *outcome = self->outcome;
  gboolean failed = outcome && !outcome->model;
  GtkTextIter first, last;
  gtk_text_buffer_get_bounds(self->buffer, &first, &last);
  gtk_text_buffer_remove_tag(self->buffer, self->fault, &first, &last);
  gtk_text_buffer_remove_tag(self->buffer, self->doubt, &first, &last);
  rf_advice_show(outcome, self->message, self->mends);
  const RfMend *mend = outcome && outcome->mends->len > 0 ? outcome->mends->pdata[0] : NULL;
  if (failed)
    underline(self, self->fault, outcome->place, outcome->place);
  if (mend &&
      (!failed || (mend->from.line == outcome->place.line && mend->from.column < mend->to.column)))
    underline(self, failed ? self->fault : self->doubt, mend->from, mend->to);
  if (failed && gtk_widget_get_visible(GTK_WIDGET(self)))
    rf_mark_stale(self->results);
  else
    rf_mark_current(self->results, FALSE);
}

static gpointer read_text(gpointer input, RfJob *job) {
  const Order *order = input;
  return rf_edit_new(&rf_views, order->origin, order->text);
}

/* A text that nobody has touched is read for advice alone. */
static void text_read(gpointer result, gboolean finished, gpointer owner) {
  RfEditor *self = owner;
  g_clear_pointer(&self->outcome, rf_edit_free);
  self->outcome = result;
  const RfModel *model = self->outcome->model;
  if (model && rf_session_text(self->session)) {
    const RfStudy *study = rf_session_study(self->session);
    if (!g_str_equal(model->text, study->model->text)) {
      set_model(self, model);
      rf_session_commit(self->session, rf_edit_carry_over(study, model), self, NULL);
    }
    if (g_str_equal(model->text, rf_session_study(self->session)->model->text))
      rf_session_set_text(self->session, NULL);
  }
  show_outcome(self);
}

static const RfRunnerKind reader_kind = {read_text, text_read, NULL, order_free,
                                         (GDestroyNotify)rf_edit_free};

static gboolean submit(gpointer data) {
  RfEditor *self = data;
  Order order = {rf_model_ref(rf_session_study(self->session)->model), typed_text(self)};
  self->pause = 0;
  rf_runner_submit(self->reader, g_memdup2(&order, sizeof order));
  return G_SOURCE_REMOVE;
}

static void stop_reading(RfEditor *self) {
  g_clear_handle_id(&self->pause, g_source_remove);
  rf_runner_cancel(self->reader);
}

/* If a frame follows a change at once, GTK 4.8 measures the text only while it draws, which is too
 * late for the scrollbar. Being told that it has scrolled makes the view measure it now. */
static gboolean measure_text(GtkWidget *widget, GdkFrameClock *clock, gpointer unused) {
  RfEditor *self = RF_EDITOR(widget);
  self->measuring = 0;
  g_signal_emit_by_name(gtk_scrollable_get_vadjustment(GTK_SCROLLABLE(self->view)),
                        "value-changed");
  return G_SOURCE_REMOVE;
}

static void text_changed(RfEditor *self) {
  stop_reading(self);
  if (!self->measuring)
    self->measuring = gtk_widget_add_tick_callback(GTK_WIDGET(self), measure_text, NULL, NULL);
  if (self->loading)
    return;
  g_autofree char *text = typed_text(self);
  rf_session_set_text(self->session, text);
  self->pause = g_timeout_add(PAUSE_MS, submit, self);
}

/* Within a document, a text gives way as one step of the editor's own history. */
static void load(RfEditor *self, const char *text) {
  GtkTextIter first, last;
  gboolean fresh = !self->model;
  set_model(self, rf_session_study(self->session)->model);
  self->loading = TRUE;
  (fresh ? gtk_text_buffer_begin_irreversible_action
         : gtk_text_buffer_begin_user_action)(self->buffer);
  gtk_text_buffer_get_bounds(self->buffer, &first, &last);
  gtk_text_buffer_delete(self->buffer, &first, &last);
  gtk_text_buffer_insert(self->buffer, &first, text, -1);
  (fresh ? gtk_text_buffer_end_irreversible_action : gtk_text_buffer_end_user_action)(self->buffer);
  self->loading = FALSE;
  gtk_text_buffer_get_start_iter(self->buffer, &first);
  gtk_text_buffer_place_cursor(self->buffer, &first);
  g_clear_pointer(&self->outcome, rf_edit_free);
  show_outcome(self);
  submit(self);
}

/* A text that no model stands for is never replaced, since it exists nowhere else. */
static void follow_session(RfEditor *self) {
  const RfModel *model = self->session ? rf_session_study(self->session)->model : NULL;
  if (!model || model == self->model || !gtk_widget_get_visible(GTK_WIDGET(self)) ||
      rf_session_text(self->session))
    return;
  g_autofree char *text = rf_edit_text(model);
  load(self, text);
}

static void document_replaced(RfEditor *self) {
  stop_reading(self);
  g_clear_pointer(&self->model, rf_model_unref);
  g_clear_pointer(&self->outcome, rf_edit_free);
  if (rf_session_text(self->session)) {
    load(self, rf_session_text(self->session));
    gtk_widget_set_visible(GTK_WIDGET(self), TRUE);
  } else {
    follow_session(self);
  }
}

static void visibility_changed(RfEditor *self) {
  if (!self->session)
    return;
  follow_session(self);
  show_outcome(self);
  if (gtk_widget_get_visible(GTK_WIDGET(self)))
    gtk_widget_grab_focus(GTK_WIDGET(self->view));
}

void rf_editor_type_over(RfEditor *self) {
  GtkTextIter first, last;
  gtk_widget_set_visible(GTK_WIDGET(self), TRUE);
  gtk_widget_grab_focus(GTK_WIDGET(self->view));
  gtk_text_buffer_get_bounds(self->buffer, &first, &last);
  gtk_text_buffer_select_range(self->buffer, &first, &last);
}

/* A view that has only just been shown has no size to scroll in. */
static gboolean reveal_cursor(GtkWidget *widget, GdkFrameClock *clock, gpointer unused) {
  GtkTextView *view = GTK_TEXT_VIEW(widget);
  if (gtk_widget_get_height(widget) == 0)
    return G_SOURCE_CONTINUE;
  gtk_text_view_scroll_mark_onscreen(view,
                                     gtk_text_buffer_get_insert(gtk_text_view_get_buffer(view)));
  return G_SOURCE_REMOVE;
}

void rf_editor_add_statement(RfEditor *self, const char *keyword, const char *value) {
  GtkTextIter from, end;
  gtk_widget_set_visible(GTK_WIDGET(self), TRUE);
  gtk_widget_grab_focus(GTK_WIDGET(self->view));
  gtk_text_buffer_get_end_iter(self->buffer, &end);
  g_autofree char *line =
      g_strconcat(gtk_text_iter_starts_line(&end) ? "" : "\n", keyword, " ", value, NULL);
  gtk_text_buffer_insert(self->buffer, &end, line, -1);
  from = end;
  gtk_text_iter_backward_chars(&from, (int)strlen(value));
  gtk_text_buffer_select_range(self->buffer, &from, &end);
  gtk_widget_add_tick_callback(GTK_WIDGET(self->view), reveal_cursor, NULL, NULL);
}

static void apply_mend(GtkWidget *widget, const char *action, GVariant *parameter) {
  RfEditor *self = RF_EDITOR(widget);
  guint index = g_variant_get_uint32(parameter);
  /* A mend fits only the text that was read. */
  if (!self->outcome || index >= self->outcome->mends->len || self->pause ||
      rf_runner_is_busy(self->reader))
    return;
  const RfMend *mend = self->outcome->mends->pdata[index];
  GtkTextIter from = iter_at(self, mend->from), to = iter_at(self, mend->to);
  gtk_text_buffer_begin_user_action(self->buffer);
  gtk_text_buffer_delete(self->buffer, &from, &to);
  gtk_text_buffer_insert(self->buffer, &from, mend->replacement, -1);
  gtk_text_buffer_place_cursor(self->buffer, &from);
  gtk_text_buffer_end_user_action(self->buffer);
  gtk_text_view_scroll_mark_onscreen(self->view, gtk_text_buffer_get_insert(self->buffer));
  gtk_widget_grab_focus(GTK_WIDGET(self->view));
}

static void update_scheme(RfEditor *self) {
  const char *id =
      adw_style_manager_get_dark(adw_style_manager_get_default()) ? "Adwaita-dark" : "Adwaita";
  gtk_source_buffer_set_style_scheme(GTK_SOURCE_BUFFER(self->buffer),
                                     gtk_source_style_scheme_manager_get_scheme(
                                         gtk_source_style_scheme_manager_get_default(), id));
}

/* Highlighting is set up when the editor first shows, to keep it out of the launch. */
static void mapped(RfEditor *self) {
  if (gtk_source_buffer_get_language(GTK_SOURCE_BUFFER(self->buffer)))
    return;
  GtkSourceLanguageManager *languages = gtk_source_language_manager_get_default();
  if (!g_strv_contains(gtk_source_language_manager_get_search_path(languages),
                       "resource://" RESOURCE_PREFIX "/language"))
    gtk_source_language_manager_append_search_path(languages,
                                                   "resource://" RESOURCE_PREFIX "/language");
  gtk_source_buffer_set_language(GTK_SOURCE_BUFFER(self->buffer),
                                 gtk_source_language_manager_get_language(languages, "refugia"));
  g_signal_connect_object(adw_style_manager_get_default(), "notify::dark",
                          G_CALLBACK(update_scheme), self, G_CONNECT_SWAPPED);
  update_scheme(self);
}

void rf_editor_attach(RfEditor *self, RfSession *session, GtkWidget *results) {
  self->session = g_object_ref(session);
  self->results = g_object_ref(results);
  rf_session_watch(session, "changed", follow_session, self);
  rf_session_watch(session, "replaced", document_replaced, self);
}

static void rf_editor_dispose(GObject *object) {
  RfEditor *self = RF_EDITOR(object);
  g_clear_handle_id(&self->pause, g_source_remove);
  g_clear_object(&self->session);
  G_OBJECT_CLASS(rf_editor_parent_class)->dispose(object);
  g_clear_pointer(&self->reader, rf_runner_free);
  g_clear_object(&self->results);
  g_clear_pointer(&self->model, rf_model_unref);
  g_clear_pointer(&self->outcome, rf_edit_free);
}

static void rf_editor_class_init(RfEditorClass *klass) {
  GtkWidgetClass *widget_class = GTK_WIDGET_CLASS(klass);
  G_OBJECT_CLASS(klass)->dispose = rf_editor_dispose;
  gtk_source_init();
  g_type_ensure(GTK_SOURCE_TYPE_VIEW);
  gtk_widget_class_set_template_from_resource(widget_class, RESOURCE_PREFIX "/editor.ui");
  gtk_widget_class_bind_template_child(widget_class, RfEditor, view);
  gtk_widget_class_bind_template_child(widget_class, RfEditor, message);
  gtk_widget_class_bind_template_child(widget_class, RfEditor, mends);
  gtk_widget_class_bind_template_callback(widget_class, visibility_changed);
  gtk_widget_class_bind_template_callback(widget_class, mapped);
  gtk_widget_class_install_action(widget_class, "editor.mend", "u", apply_mend);
}

static void rf_editor_init(RfEditor *self) {
  gtk_widget_init_template(GTK_WIDGET(self));
  rf_keep_left_to_right(self->view);
  self->reader = rf_runner_new(&reader_kind, self);
  self->buffer = gtk_text_view_get_buffer(self->view);
  gtk_source_buffer_set_implicit_trailing_newline(GTK_SOURCE_BUFFER(self->buffer), FALSE);
  self->fault =
      gtk_text_buffer_create_tag(self->buffer, NULL, "underline", PANGO_UNDERLINE_ERROR,
                                 "underline-rgba", &(GdkRGBA){0.88F, 0.1F, 0.14F, 1},
                                 "background-rgba", &(GdkRGBA){0.88F, 0.1F, 0.14F, 0.15F}, NULL);
  self->doubt = gtk_text_buffer_create_tag(self->buffer, NULL, "background-rgba",
                                           &(GdkRGBA){0.96F, 0.76F, 0.07F, 0.3F}, NULL);
  g_signal_connect_object(self->buffer, "changed", G_CALLBACK(text_changed), self,
                          G_CONNECT_SWAPPED);
  gtk_widget_set_direction(GTK_WIDGET(self->view), GTK_TEXT_DIR_LTR);
}
