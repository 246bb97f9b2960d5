#include "app/document/store.h"

#include "base/file-write.h"
#include "config.h"
#include "model/additions.h"
#include "model/catalog.h"
#include "study/library.h"
#include "study/study-file.h"
#include "view/list.h"

#include <glib/gi18n.h>
#include <glib/gstdio.h>

#define KEY "refugia-store"
#define SUFFIX ".ini"

enum { MOST_RECENT = 8 };
enum { CHANGED, FAILED, N_SIGNALS };
static guint signals[N_SIGNALS];

struct _RfStore {
  GObject parent;
  GPtrArray *models, *drafts, *recent;
  GString *warning;
  char *index; /* the text of last-state.ini, as last sent to the writer */
  GThreadPool *writer;

  GMutex lock;           /* guards the rest */
  GHashTable *unwritten; /* the text that each path should hold, where that failed */
  char *problem;
};

G_DEFINE_FINAL_TYPE(RfStore, rf_store, G_TYPE_OBJECT)

typedef struct {
  char *path;
  char *text; /* NULL deletes the file */
} Order;

static char *state_path(const char *name) {
  return g_build_filename(g_get_user_state_dir(), GETTEXT_PACKAGE, name, NULL);
}

static char *draft_path(const RfDraft *draft) {
  g_autofree char *name = g_strconcat("drafts/", draft->id, SUFFIX, NULL);
  return state_path(name);
}

static gboolean announce_failure(gpointer self) {
  g_signal_emit(self, signals[FAILED], 0);
  return G_SOURCE_REMOVE;
}

static gboolean write_file(const char *path, const char *text, GError **error) {
  g_autofree char *folder = g_path_get_dirname(path);
  g_mkdir_with_parents(folder, 0700);
  return rf_file_write(path, text, strlen(text), error);
}

/* On the writer's thread. */
static void carry_out(gpointer data, gpointer store) {
  RfStore *self = store;
  g_autofree Order *order = data;
  g_autofree char *path = order->path, *text = order->text;
  g_autoptr(GError) error = NULL;
  if (text)
    write_file(path, text, &error);
  else
    g_unlink(path);
  g_mutex_lock(&self->lock);
  if (error) {
    if (g_hash_table_size(self->unwritten) == 0)
      g_idle_add_full(G_PRIORITY_DEFAULT, announce_failure, g_object_ref(self), g_object_unref);
    g_hash_table_replace(self->unwritten, g_steal_pointer(&path), g_steal_pointer(&text));
    g_free(self->problem);
    self->problem = g_strdup(error->message);
  } else {
    g_hash_table_remove(self->unwritten, path);
  }
  g_mutex_unlock(&self->lock);
}

/* Takes both. */
static void enqueue(RfStore *self, char *path, char *text) {
  if (!self->writer)
    self->writer = g_thread_pool_new(carry_out, self, 1, FALSE, NULL);
  g_thread_pool_push(self->writer, g_memdup2(&(Order){path, text}, sizeof(Order)), NULL);
}

static gboolean write_again(gpointer path, gpointer text, gpointer unused) {
  return write_file(path, text, NULL);
}

gboolean rf_store_flush(RfStore *self) {
  if (self->writer)
    g_thread_pool_free(g_steal_pointer(&self->writer), FALSE, TRUE);
  g_hash_table_foreach_remove(self->unwritten, write_again, NULL);
  return g_hash_table_size(self->unwritten) == 0;
}

char *rf_store_problem(RfStore *self) {
  g_mutex_lock(&self->lock);
  char *problem = g_strdup(self->problem);
  g_mutex_unlock(&self->lock);
  return problem;
}

static void set_list(GKeyFile *keys, const char *key, const GPtrArray *list) {
  if (list->len > 0)
    g_key_file_set_string_list(keys, RF_STATE_GROUP, key, (const char *const *)list->pdata,
                               list->len);
}

/* The index names the recent files and the drafts that are open. */
static void note_change(RfStore *self) {
  g_autoptr(GKeyFile) keys = g_key_file_new();
  g_autoptr(GPtrArray) recent = g_ptr_array_new_with_free_func(g_free), open = g_ptr_array_new();
  for (guint i = 0; i < self->recent->len; i++)
    g_ptr_array_add(recent, g_filename_to_uri(self->recent->pdata[i], NULL, NULL));
  for (guint i = 0; i < self->drafts->len; i++)
    if (((RfDraft *)self->drafts->pdata[i])->open)
      g_ptr_array_add(open, ((RfDraft *)self->drafts->pdata[i])->id);
  set_list(keys, "recent", recent);
  set_list(keys, "open", open);
  g_autofree char *index = g_key_file_to_data(keys, NULL, NULL);
  if (g_strcmp0(index, self->index) != 0) {
    enqueue(self, state_path("last-state" SUFFIX), g_strdup(index));
    g_free(self->index);
    self->index = g_steal_pointer(&index);
  }
  g_signal_emit(self, signals[CHANGED], 0);
}

static void warn(RfStore *self, const char *message) {
  g_string_append_printf(self->warning, "%s%s", self->warning->len ? "\n\n" : "", message);
}

static void set_aside(RfStore *self, const char *path, const GError *error) {
  g_autofree char *aside = g_strconcat(path, ".unreadable", NULL);
  g_autofree char *shown = g_filename_display_name(aside);
  g_autofree char *message =
      g_strdup_printf(_("%s\n\nIt has been kept as “%s”."), error->message, shown);
  g_rename(path, aside);
  warn(self, message);
}

static int compare_times(gconstpointer a, gconstpointer b) {
  gint64 first = (*(RfDraft *const *)a)->time, second = (*(RfDraft *const *)b)->time;
  return (first > second) - (first < second);
}

static void read_drafts(RfStore *self, const char *const *open) {
  g_autofree char *folder = state_path("drafts");
  g_autoptr(GDir) listing = g_dir_open(folder, 0, NULL);
  for (const char *name = NULL; listing && (name = g_dir_read_name(listing));) {
    if (!g_str_has_suffix(name, SUFFIX) || !g_str_is_ascii(name))
      continue;
    g_autofree char *path = g_build_filename(folder, name, NULL);
    g_autoptr(GKeyFile) keys = g_key_file_new();
    g_autoptr(GError) error = NULL;
    RfDraft *draft = g_key_file_load_from_file(keys, path, G_KEY_FILE_NONE, &error)
                         ? rf_draft_read(keys, &error)
                         : NULL;
    if (!draft) {
      set_aside(self, path, error);
      continue;
    }
    g_free(draft->id);
    draft->id = g_strndup(name, strlen(name) - strlen(SUFFIX));
    draft->open = open && g_strv_contains(open, draft->id);
    g_ptr_array_add(self->drafts, draft);
  }
  g_ptr_array_sort(self->drafts, compare_times);
}

/* The first release kept its one study in the index. That waits under another name until it is safe
 * as a draft. */
static void take_over_single_state(RfStore *self, const char *index, gboolean in_index) {
  g_autofree char *waiting = g_strconcat(index, ".old", NULL);
  g_autoptr(GKeyFile) keys = g_key_file_new();
  g_autoptr(GError) error = NULL;
  const char *path = in_index ? index : waiting;
  if (!g_key_file_load_from_file(keys, path, G_KEY_FILE_NONE, NULL))
    return;
  RfDraft *draft = rf_draft_read(keys, &error);
  if (!draft) {
    set_aside(self, path, error);
    return;
  }
  draft->open = in_index;
  g_ptr_array_add(self->drafts, draft);
  enqueue(self, draft_path(draft), rf_draft_to_text(draft));
  if (!rf_store_flush(self))
    g_rename(path, waiting);
  else if (!in_index)
    g_unlink(waiting);
}

static void read_state(RfStore *self) {
  g_autofree char *path = state_path("last-state" SUFFIX);
  g_autoptr(GKeyFile) keys = g_key_file_new();
  g_autoptr(GError) error = NULL;
  if (g_file_test(path, G_FILE_TEST_IS_REGULAR))
    g_key_file_load_from_file(keys, path, G_KEY_FILE_NONE, &error);
  g_auto(GStrv) recent = g_key_file_get_string_list(keys, RF_STATE_GROUP, "recent", NULL, NULL);
  g_auto(GStrv) open = g_key_file_get_string_list(keys, RF_STATE_GROUP, "open", NULL, NULL);
  for (char **uri = recent; uri && *uri; uri++) {
    char *file = g_filename_from_uri(*uri, NULL, NULL);
    if (file)
      g_ptr_array_add(self->recent, file);
  }
  read_drafts(self, (const char *const *)open);
  if (error)
    set_aside(self, path, error);
  take_over_single_state(self, path,
                         g_key_file_has_key(keys, RF_STATE_GROUP, "study", NULL) && !error);
}

static void read_models(RfStore *self) {
  g_auto(GStrv) ids = rf_catalog_ids();
  for (char **id = ids; *id; id++)
    g_ptr_array_add(self->models, rf_study_open(&rf_views, *id, NULL, NULL));
  g_autoptr(GPtrArray) paths = rf_library_paths();
  for (guint i = 0; i < paths->len; i++) {
    g_autoptr(GError) error = NULL;
    RfStudy *saved = rf_library_open(&rf_views, paths->pdata[i], &error);
    if (saved)
      g_ptr_array_add(self->models, saved);
    else
      warn(self, error->message);
  }
}

RfStore *rf_store_get(void) {
  GObject *application = G_OBJECT(g_application_get_default());
  RfStore *self = g_object_get_data(application, KEY);
  if (self)
    return self;
  self = g_object_new(RF_TYPE_STORE, NULL);
  g_object_set_data_full(application, KEY, self, g_object_unref);
  g_signal_connect_swapped(application, "shutdown", G_CALLBACK(rf_store_flush), self);
  read_models(self);
  read_state(self);
  return self;
}

char *rf_store_take_warning(RfStore *self) {
  char *warning = self->warning->len ? g_strdup(self->warning->str) : NULL;
  g_string_truncate(self->warning, 0);
  return warning;
}

const GPtrArray *rf_store_models(RfStore *self) {
  return self->models;
}

void rf_store_replace_model(RfStore *self, const RfStudy *former, RfStudy *study) {
  guint position = self->models->len;
  if (former && g_ptr_array_find(self->models, former, &position))
    g_ptr_array_remove_index(self->models, position);
  if (study)
    g_ptr_array_insert(self->models, (int)position, study);
  g_signal_emit(self, signals[CHANGED], 0);
}

const RfStudy *rf_store_own_model(RfStore *self, const RfModel *model) {
  const RfStudy *found = NULL;
  for (guint i = 0; model->path && i < self->models->len; i++) {
    const RfStudy *study = self->models->pdata[i];
    /* Files that were copied by hand may have the same text. */
    const RfModel *compared = study->model->addition ? model : rf_model_plain(model);
    if (study->model->path && g_str_equal(study->model->text, compared->text) &&
        (!found || g_str_equal(study->model->path, model->path)))
      found = study;
  }
  return found;
}

const GPtrArray *rf_store_drafts(RfStore *self) {
  return self->drafts;
}

RfDraft *rf_store_find_draft(RfStore *self, const RfModel *model) {
  RfDraft *latest = NULL;
  for (guint i = 0; i < self->drafts->len; i++) {
    RfDraft *draft = self->drafts->pdata[i];
    if (!draft->window && rf_draft_is_of(draft, model) && (!latest || draft->time > latest->time))
      latest = draft;
  }
  return latest;
}

void rf_store_keep(RfStore *self, RfDraft *draft) {
  if (!g_ptr_array_find(self->drafts, draft, NULL))
    g_ptr_array_add(self->drafts, draft);
  rf_draft_compare(draft);
  enqueue(self, draft_path(draft), rf_draft_to_text(draft));
  note_change(self);
}

void rf_store_put_away(RfStore *self, RfDraft *draft) {
  draft->open = FALSE;
  draft->window = NULL;
  if (!draft->changed) {
    enqueue(self, draft_path(draft), NULL);
    g_ptr_array_remove(self->drafts, draft);
  }
  note_change(self);
}

const GPtrArray *rf_store_recent(RfStore *self) {
  return self->recent;
}

void rf_store_add_recent(RfStore *self, const char *path) {
  guint position = 0;
  if (!g_path_is_absolute(path))
    return;
  if (g_ptr_array_find_with_equal_func(self->recent, path, g_str_equal, &position))
    g_ptr_array_remove_index(self->recent, position);
  g_ptr_array_insert(self->recent, 0, g_strdup(path));
  g_ptr_array_set_size(self->recent, (int)MIN(self->recent->len, MOST_RECENT));
  note_change(self);
}

static void rf_store_finalize(GObject *object) {
  RfStore *self = RF_STORE(object);
  rf_store_flush(self);
  g_ptr_array_unref(self->models);
  g_ptr_array_unref(self->drafts);
  g_ptr_array_unref(self->recent);
  g_hash_table_unref(self->unwritten);
  g_string_free(self->warning, TRUE);
  g_free(self->index);
  g_free(self->problem);
  g_mutex_clear(&self->lock);
  G_OBJECT_CLASS(rf_store_parent_class)->finalize(object);
}

static void rf_store_class_init(RfStoreClass *klass) {
  static const char *const names[N_SIGNALS] = {"changed", "failed"};
  G_OBJECT_CLASS(klass)->finalize = rf_store_finalize;
  for (int i = 0; i < N_SIGNALS; i++)
    signals[i] = g_signal_new(names[i], RF_TYPE_STORE, G_SIGNAL_RUN_LAST, 0, NULL, NULL, NULL,
                              G_TYPE_NONE, 0);
}

static void rf_store_init(RfStore *self) {
  self->models = g_ptr_array_new_with_free_func((GDestroyNotify)rf_study_free);
  self->drafts = g_ptr_array_new_with_free_func((GDestroyNotify)rf_draft_free);
  self->recent = g_ptr_array_new_with_free_func(g_free);
  self->unwritten = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, g_free);
  self->warning = g_string_new(NULL);
  g_mutex_init(&self->lock);
}
