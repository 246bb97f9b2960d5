#include "app/model-choice.h"

#include "app/choice.h"
#include "model/catalog.h"
#include "study/axes.h"
#include "study/study-file.h"

#define KEY "refugia-model-choice"

typedef struct {
  RfSession *session;
  GPtrArray *studies; /* the latest of each model: the built-in ones, then those opened */
} Choice;

static gboolean is_same_model(gconstpointer first, gconstpointer second) {
  const RfModel *a = ((const RfStudy *)first)->model, *b = ((const RfStudy *)second)->model;
  return a == b || (g_str_equal(a->id, b->id) && g_strcmp0(a->path, b->path) == 0);
}

static void update(GtkWidget *drop_down) {
  Choice *self = g_object_get_data(G_OBJECT(drop_down), KEY);
  RfStudy *study = rf_session_edit(self->session);
  guint position = self->studies->len;
  if (g_ptr_array_find_with_equal_func(self->studies, study, is_same_model, &position))
    g_ptr_array_remove_index(self->studies, position);
  g_ptr_array_insert(self->studies, (int)position, study);
  g_autoptr(GPtrArray) items = g_ptr_array_new();
  for (guint i = 0; i < self->studies->len; i++)
    g_ptr_array_add(items, (char *)((RfStudy *)self->studies->pdata[i])->model->title);
  rf_choice_set_items(drop_down, items);
  rf_choice_select(drop_down, position);
}

/* The page and the look of exported figures are the user's, not the model's. */
static void choose(gpointer data, guint position) {
  Choice *self = data;
  const RfStudy *present = rf_session_study(self->session);
  RfStudy *study = rf_study_copy(self->studies->pdata[position]);
  study->export = present->export;
  study->front =
      rf_view_applies(study->model, present->front, NULL) ? present->front : RF_VIEW_SERIES;
  study->enlarged = present->enlarged;
  study->export.n_panels = 1;
  study->export.panels[0] = study->front;
  rf_session_commit(self->session, study, NULL, NULL);
}

static void choice_free(gpointer data) {
  Choice *self = data;
  g_ptr_array_unref(self->studies);
  g_object_unref(self->session);
  g_free(self);
}

void rf_model_choice_attach(GtkWidget *drop_down, RfSession *session) {
  Choice *self = g_memdup2(&(Choice){g_object_ref(session),
                                     g_ptr_array_new_with_free_func((GDestroyNotify)rf_study_free)},
                           sizeof *self);
  g_auto(GStrv) ids = rf_catalog_ids();
  for (char **id = ids; *id; id++)
    g_ptr_array_add(self->studies, rf_study_open(*id, NULL, NULL));
  g_object_set_data_full(G_OBJECT(drop_down), KEY, self, choice_free);
  rf_choice_connect(drop_down, choose, self);
  rf_session_watch(session, "changed", update, drop_down);
  update(drop_down);
}
