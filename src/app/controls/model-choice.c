#include "app/controls/model-choice.h"

#include "app/document/document.h"
#include "app/widgets/picker.h"
#include "model/catalog.h"
#include "model/notation/notation.h"

#include <glib/gi18n.h>

enum { EXCERPT_CHARS = 28 };

#define KEY "refugia-model-choice"

typedef struct {
  GtkWidget *picker;
  GtkWidget *window; /* weak, since the list may outlive it */
  GPtrArray *drafts; /* those listed after the models; they belong to the store */
  guint chosen, choosing;
} Choice;

/* The position of the model whose entry stands for the draft, since only values differ; or -1. */
static int find_entry(const RfDraft *draft) {
  RfStore *store = rf_store_get();
  const GPtrArray *models = rf_store_models(store);
  const RfStudy *own = rf_store_own_model(store, draft->study->model);
  for (guint i = 0; i < models->len; i++) {
    const RfStudy *study = models->pdata[i];
    if (rf_draft_is_of(draft, study->model) && (!own || own == study))
      return draft->window || draft == rf_store_find_draft(store, study->model) ? (int)i : -1;
  }
  return -1;
}

/* A text with an error may have nothing to do with the last model that could be read, so it is
 * known by its first equation. */
static char *name_of(const RfDraft *draft) {
  g_autoptr(GRegex) equation = g_regex_new("^[^#\"\\n]*=.*", G_REGEX_MULTILINE, 0, NULL);
  g_autoptr(GMatchInfo) match = NULL;
  if (!draft->text || draft->window || rf_notation_has_header(draft->text) ||
      !g_regex_match(equation, draft->text, 0, &match))
    return rf_model_shown_name(draft->study->model);
  g_autofree char *line = g_strstrip(g_strdelimit(g_match_info_fetch(match, 0), "\t", ' '));
  if (g_utf8_strlen(line, -1) <= EXCERPT_CHARS)
    return g_steal_pointer(&line);
  *g_utf8_offset_to_pointer(line, EXCERPT_CHARS) = '\0';
  return g_strconcat(line, "…", NULL);
}

static void add_item(GArray *items, const char *group, char *name, char *note,
                     const RfModel *model) {
  RfPickerItem item = {g_strdup(group), name, note};
  if (model)
    item.keywords = g_strjoin(" ", model->id, rf_translate(model->summary), model->citation, NULL);
  g_array_append_val(items, item);
}

static char *describe(const RfDraft *draft) {
  g_autofree char *file = draft->path ? g_filename_display_basename(draft->path) : NULL;
  g_autoptr(GDateTime) time = g_date_time_new_from_unix_local(draft->time / G_USEC_PER_SEC);
  /* Translators: when a draft last changed, as for g_date_time_format(). */
  g_autofree char *date = time ? g_date_time_format(time, _("%-e %b, %H:%M")) : NULL;
  return !file            ? g_strdup_printf(_("draft of %s"), date ? date : "")
         : draft->changed ? g_strdup_printf(_("draft of “%s”"), file)
                          : g_strdup(file);
}

static void update(GtkWidget *picker) {
  Choice *self = g_object_get_data(G_OBJECT(picker), KEY);
  const RfDraft *present = self->window ? rf_document_draft(self->window) : NULL;
  if (!present || self->choosing)
    return;
  const GPtrArray *models = rf_store_models(rf_store_get()),
                  *drafts = rf_store_drafts(rf_store_get());
  GArray *items = rf_picker_items_new();
  guint papers = rf_catalog_count_papers();
  for (guint i = 0; i < models->len; i++) {
    const RfModel *model = ((RfStudy *)models->pdata[i])->model;
    add_item(items,
             model->path  ? _("Your own")
             : i < papers ? _("The papers")
                          : _("Classics"),
             rf_model_shown_name(model), NULL, model);
  }
  int position = find_entry(present);
  g_ptr_array_set_size(self->drafts, 0);
  for (guint i = 0; i < drafts->len; i++) {
    RfDraft *draft = drafts->pdata[i];
    int entry = find_entry(draft);
    /* An entry stands for one draft only, and for this window's before any other. */
    if (entry >= 0 && (draft->window || entry != find_entry(present)))
      continue;
    position = draft == present ? (int)items->len : position;
    g_ptr_array_add(self->drafts, draft);
    add_item(items, _("Your own"), name_of(draft), describe(draft), draft->study->model);
  }
  add_item(items, NULL, g_strdup(_("New Model")), NULL, NULL);
  rf_picker_set(RF_PICKER(picker), items, (guint)MAX(position, 0));
}

static gboolean show_chosen(gpointer data) {
  Choice *self = data;
  const GPtrArray *models = rf_store_models(rf_store_get());
  self->choosing = 0;
  if (!self->window || !rf_document_draft(self->window))
    return G_SOURCE_REMOVE;
  if (self->chosen < models->len)
    rf_document_show_model(self->window, models->pdata[self->chosen]);
  else if (self->chosen - models->len == self->drafts->len)
    gtk_widget_activate_action(self->window, "win.new-model", NULL);
  else
    rf_document_show(self->window, self->drafts->pdata[self->chosen - models->len]);
  update(self->picker);
  return G_SOURCE_REMOVE;
}

/* Choosing changes the list, which must wait until GTK has done with it. */
static void choose(gpointer data, guint position) {
  Choice *self = data;
  self->chosen = position;
  if (!self->choosing)
    self->choosing = g_idle_add_full(G_PRIORITY_HIGH, show_chosen, self, NULL);
}

static void choice_free(gpointer data) {
  Choice *self = data;
  g_clear_handle_id(&self->choosing, g_source_remove);
  g_clear_weak_pointer(&self->window);
  g_ptr_array_unref(self->drafts);
  g_free(self);
}

void rf_model_choice_attach(GtkWidget *picker, GtkWindow *window) {
  Choice *self = g_memdup2(&(Choice){picker, NULL, g_ptr_array_new()}, sizeof *self);
  g_set_weak_pointer(&self->window, GTK_WIDGET(window));
  g_object_set_data_full(G_OBJECT(picker), KEY, self, choice_free);
  rf_picker_connect(RF_PICKER(picker), choose, self);
  g_signal_connect_object(rf_store_get(), "changed", G_CALLBACK(update), picker, G_CONNECT_SWAPPED);
  update(picker);
}
