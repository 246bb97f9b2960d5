#include "app/document/draft.h"

#include "model/additions.h"
#include "study/study-file.h"
#include "view/list.h"

#include <glib/gi18n.h>

#define GROUP RF_STATE_GROUP

enum { MOST_VARIABLES_NAMED = 4 };

RfDraft *rf_draft_new(const RfStudy *study) {
  RfDraft draft = {.id = g_uuid_string_random(),
                   .study = rf_study_copy(study),
                   .saved = rf_study_copy(study),
                   .time = g_get_real_time()};
  return g_memdup2(&draft, sizeof draft);
}

void rf_draft_free(RfDraft *self) {
  rf_study_free(self->study);
  g_clear_pointer(&self->saved, rf_study_free);
  g_free(self->id);
  g_free(self->text);
  g_free(self->path);
  g_free(self);
}

/* Turning to another page is kept, but is no change. */
static char *comparable_text(const RfStudy *study) {
  g_autoptr(RfStudy) copy = rf_study_copy(study);
  copy->front = copy->view_list->opening;
  copy->enlarged = FALSE;
  return rf_study_to_text(copy);
}

void rf_draft_compare(RfDraft *self) {
  g_autofree char *now = comparable_text(self->study),
                  *saved = self->saved ? comparable_text(self->saved) : NULL;
  self->changed = self->text || g_strcmp0(now, saved) != 0;
}

gboolean rf_draft_is_of(const RfDraft *self, const RfModel *model) {
  const RfModel *own = model->addition ? self->study->model : rf_model_plain(self->study->model);
  return !self->path && !self->text && g_str_equal(own->text, model->text);
}

/* File names are bytes, and a key file holds only UTF-8. */
static char *get_path(GKeyFile *keys, const char *key) {
  g_autofree char *uri = g_key_file_get_string(keys, GROUP, key, NULL);
  return uri ? g_filename_from_uri(uri, NULL, NULL) : NULL;
}

static void set_path(GKeyFile *keys, const char *key, const char *path) {
  g_autofree char *uri = path ? g_filename_to_uri(path, NULL, NULL) : NULL;
  if (uri)
    g_key_file_set_string(keys, GROUP, key, uri);
}

RfDraft *rf_draft_read(GKeyFile *keys, GError **error) {
  g_autofree char *text = g_key_file_get_string(keys, GROUP, "study", error);
  g_autofree char *saved = g_key_file_get_string(keys, GROUP, "saved", NULL);
  g_autofree char *model = get_path(keys, "model");
  g_autoptr(RfStudy) study = text ? rf_study_from_text(&rf_views, text, model, error) : NULL;
  if (!study)
    return NULL;
  RfDraft *self = rf_draft_new(study);
  self->text = g_key_file_get_string(keys, GROUP, "text", NULL);
  self->path = get_path(keys, "file");
  self->is_study_file = self->path != NULL;
  if (!self->path)
    self->path = get_path(keys, "source");
  if (g_key_file_has_key(keys, GROUP, "time", NULL))
    self->time = g_key_file_get_int64(keys, GROUP, "time", NULL);
  if (g_strcmp0(saved, text) != 0) {
    rf_study_free(self->saved);
    self->saved = saved                 ? rf_study_from_text(&rf_views, saved, model, NULL)
                  : !study->model->path ? rf_study_new(&rf_views, study->model)
                                        : NULL;
  }
  rf_draft_compare(self);
  return self;
}

char *rf_draft_to_text(const RfDraft *self) {
  g_autoptr(GKeyFile) keys = g_key_file_new();
  g_autofree char *study = rf_study_to_text(self->study),
                  *saved = self->saved ? rf_study_to_text(self->saved) : NULL;
  g_key_file_set_int64(keys, GROUP, "time", self->time);
  set_path(keys, self->is_study_file ? "file" : "source", self->path);
  set_path(keys, "model", self->study->model->path);
  if (self->text)
    g_key_file_set_string(keys, GROUP, "text", self->text);
  g_key_file_set_string(keys, GROUP, "study", study);
  if (saved)
    g_key_file_set_string(keys, GROUP, "saved", saved);
  return g_key_file_to_data(keys, NULL, NULL);
}

char *rf_model_shown_name(const RfModel *model) {
  if (!g_str_equal(model->title, model->id) ||
      g_regex_match_simple("^\\s*title\\s", model->text, G_REGEX_MULTILINE, 0))
    return g_strdup(rf_translate(model->title));
  /* A model file is named by its file. */
  g_autofree char *file = g_filename_display_basename(model->path ? model->path : "");
  if (g_str_has_prefix(file, model->id) && !g_str_has_suffix(file, "." RF_STUDY_EXTENSION))
    return g_strdup(model->id);
  g_autoptr(GString) names = g_string_new(NULL);
  for (int i = 0; i < model->n_states && i <= MOST_VARIABLES_NAMED; i++)
    g_string_append_printf(names, "%s%s", i ? ", " : "",
                           i < MOST_VARIABLES_NAMED ? model->states[i].name : "…");
  /* Translators: a model without a title, and its variables. */
  return g_strdup_printf(_("Model of %s"), names->str);
}

static gboolean same_syntax(const RfSyntax *a, const RfSyntax *b) {
  if (!a || !b)
    return a == b;
  guint count = a->children ? a->children->len : 0;
  gboolean same = a->kind == b->kind && a->number == b->number &&
                  g_strcmp0(a->name, b->name) == 0 && count == (b->children ? b->children->len : 0);
  for (guint i = 0; same && i < count; i++)
    same = same_syntax(rf_syntax_child(a, i), rf_syntax_child(b, i));
  return same;
}

gboolean rf_models_are_alike(const RfModel *a, const RfModel *b) {
  gboolean same = a->kind == b->kind && a->definitions->len == b->definitions->len;
  for (guint i = 0; same && i < a->definitions->len; i++) {
    const RfDefinition *first = a->definitions->pdata[i],
                       *second = rf_model_find_definition(b, first->kind, first->name);
    same = second && same_syntax(first->body, second->body);
  }
  for (int i = 0; same && i < a->n_states; i++) {
    const RfDerivativeStatement *first = a->derivative_of[i],
                                *second =
                                    b->derivative_of[rf_model_find_state(b, a->states[i].name)];
    for (int k = 0; same && k < RF_MAX_ARGUMENTS; k++)
      same = same_syntax(first ? first->arguments[k] : NULL, second ? second->arguments[k] : NULL);
  }
  return same;
}
