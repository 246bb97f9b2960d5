/* A key that is missing keeps its default. One that is unknown or of the wrong type is refused:
 * it is most likely a slip of someone who edited the file. */
#include "base/json-parser.h"
#include "base/text-file.h"
#include "model/additions.h"
#include "model/catalog.h"
#include "model/text/names.h"
#include "study/axes.h"
#include "study/domain.h"
#include "study/fields.h"
#include "study/study-file.h"

#include <glib/gi18n.h>

typedef struct {
  const RfViewList *views;
  RfStudy *study;
  GError **error;
} Reader;

/* Reads a member or an element into `target`. */
typedef gboolean (*ReadPart)(Reader *self, const char *key, JsonNode *node, gpointer target);

static gboolean expect(Reader *self, gboolean holds, const char *kind) {
  return holds || rf_refuse(self->error, _("Expected: %s."), kind);
}

static gboolean read_string(Reader *self, JsonNode *node, const char **text) {
  gboolean holds = json_node_get_value_type(node) == G_TYPE_STRING;
  *text = holds ? json_node_get_string(node) : "";
  return expect(self, holds && g_utf8_validate(*text, -1, NULL), _("a text in quotation marks"));
}

static gboolean read_number(Reader *self, JsonNode *node, double *value) {
  GType type = json_node_get_value_type(node);
  gboolean holds = type == G_TYPE_DOUBLE || type == G_TYPE_INT64;
  *value = holds ? json_node_get_double(node) : NAN;
  return expect(self, holds, _("a number"));
}

static gboolean read_members(Reader *self, JsonNode *node, ReadPart read, gpointer target) {
  if (!expect(self, JSON_NODE_HOLDS_OBJECT(node), "{…}"))
    return FALSE;
  g_autoptr(GList) keys = json_object_get_members(json_node_get_object(node));
  for (GList *key = keys; key; key = key->next) {
    if (!read(self, key->data, json_object_get_member(json_node_get_object(node), key->data),
              target)) {
      g_autofree char *shown = g_utf8_make_valid(key->data, -1);
      g_prefix_error(self->error, "%s: ", shown);
      return FALSE;
    }
  }
  return TRUE;
}

static gboolean read_elements(Reader *self, JsonNode *node, guint least, guint most, ReadPart read,
                              gpointer target) {
  if (!expect(self, JSON_NODE_HOLDS_ARRAY(node), "[…]"))
    return FALSE;
  JsonArray *array = json_node_get_array(node);
  if (json_array_get_length(array) < least || json_array_get_length(array) > most)
    return rf_refuse(self->error, _("This list must have from %u to %u entries."), least, most);
  for (guint i = 0; i < json_array_get_length(array); i++)
    if (!read(self, NULL, json_array_get_element(array, i), target))
      return FALSE;
  return TRUE;
}

/* `others` are the keys that the caller handles itself, to suggest along with the fields. */
static gboolean read_field(Reader *self, const RfField *fields, const char *const *others,
                           const char *key, JsonNode *node, gpointer settings) {
  const RfField *field = rf_fields_find(fields, key);
  const char *text = NULL;
  double value = NAN;
  if (!field) {
    g_autoptr(GPtrArray) known = g_ptr_array_new();
    for (; *others; others++)
      g_ptr_array_add(known, (char *)*others);
    for (; fields->name; fields++)
      g_ptr_array_add(known, (char *)fields->name);
    return rf_names_refuse(self->error, key, known);
  }
  if (field->type == RF_FIELD_TEXT)
    return read_string(self, node, &text) && rf_field_set_text(field, settings, text, self->error);
  if (field->type == RF_FIELD_FLAG)
    return expect(self, json_node_get_value_type(node) == G_TYPE_BOOLEAN, "true, false") &&
           rf_field_set_number(field, settings, json_node_get_boolean(node), self->error);
  return ((JSON_NODE_HOLDS_NULL(node) && isnan(field->automatic)) ||
          read_number(self, node, &value)) &&
         rf_field_set_number(field, settings, value, self->error);
}

static gboolean read_named(Reader *self, const RfQuantity *quantities, int count, const char *key,
                           JsonNode *node, double *values) {
  g_autoptr(GPtrArray) known = g_ptr_array_new();
  for (int i = 0; i < count; i++)
    g_ptr_array_add(known, quantities[i].name);
  int index = rf_names_find(key, known, self->error);
  return index >= 0 && read_number(self, node, &values[index]);
}

static gboolean read_value(Reader *self, const char *key, JsonNode *node, gpointer values) {
  return read_named(self, self->study->model->parameters, self->study->model->n_parameters, key,
                    node, values);
}

static gboolean read_state(Reader *self, const char *key, JsonNode *node, gpointer start) {
  return read_named(self, self->study->model->states, self->study->model->n_states, key, node,
                    start);
}

static gboolean read_start(Reader *self, const char *key, JsonNode *node, gpointer count) {
  RfStudy *study = self->study;
  study->n_starts = ++*(int *)count;
  double *start = study->starts[study->n_starts - 1];
  for (int i = 0; i < study->model->n_states; i++)
    start[i] = study->model->states[i].value;
  return read_members(self, node, read_state, start);
}

static gboolean read_pin_part(Reader *self, const char *key, JsonNode *node, gpointer target) {
  RfPin *pin = target;
  if (g_str_equal(key, "values"))
    return read_members(self, node, read_value, pin->values);
  return expect(self, g_str_equal(key, "start"), "values, start") &&
         read_members(self, node, read_state, pin->start);
}

static gboolean read_pin(Reader *self, const char *key, JsonNode *node, gpointer unused) {
  rf_study_pin(self->study);
  return read_members(self, node, read_pin_part, &self->study->pins[self->study->n_pins - 1]);
}

static gboolean read_view_id(Reader *self, JsonNode *node, const RfView **view) {
  const char *id = NULL;
  *view = read_string(self, node, &id) ? rf_views_find(self->views, id, self->error) : NULL;
  return *view != NULL;
}

static gboolean read_hidden(Reader *self, const char *key, JsonNode *node, gpointer hidden) {
  const char *id = NULL;
  RfRole role = RF_ROLE_ALWAYS;
  if (!read_string(self, node, &id) || !rf_role_from_id(id, &role, self->error))
    return FALSE;
  *(guint *)hidden |= 1U << role;
  return TRUE;
}

static gboolean read_axis(Reader *self, const RfView *view, int axis, JsonNode *node) {
  const char *name = NULL;
  int *index = &rf_study_edit_view(self->study, view)->axes[axis].index;
  return read_string(self, node, &name) &&
         rf_axis_find(self->study->model, view, axis, name, index, self->error);
}

static gboolean read_view_part(Reader *self, const char *key, JsonNode *node, gpointer target) {
  static const char *const others[] = {"x", "y", "hide", "show", NULL};
  const RfView *view = target;
  RfViewSettings *settings = rf_study_edit_view(self->study, view);
  if (g_str_equal(key, "x") || g_str_equal(key, "y"))
    return read_axis(self, view, *key == 'y', node);
  if (g_str_equal(key, "hide")) {
    settings->hidden &= ~RF_FIRST_ROLES;
    return read_elements(self, node, 0, RF_ROLES, read_hidden, &settings->hidden);
  }
  if (g_str_equal(key, "show")) {
    guint shown = 0;
    gboolean read = read_elements(self, node, 0, RF_ROLES, read_hidden, &shown);
    settings->hidden &= ~shown;
    return read;
  }
  return read_field(self, rf_view_fields, others, key, node, settings);
}

static gboolean read_view(Reader *self, const char *key, JsonNode *node, gpointer unused) {
  const RfView *view = rf_views_find(self->views, key, self->error);
  return view && read_members(self, node, read_view_part, (gpointer)view);
}

static gboolean read_export_part(Reader *self, const char *key, JsonNode *node, gpointer target) {
  RfExportSettings *export = target;
  const char *extension = NULL;
  if (g_str_equal(key, "panels"))
    return TRUE; /* they begin as copies of the study, and so are read last */
  if (!g_str_equal(key, "format"))
    return read_field(self, rf_export_fields, (const char *[]){"panels", "format", NULL}, key, node,
                      export);
  g_autofree char *name =
      read_string(self, node, &extension) ? g_strconcat(".", extension, NULL) : NULL;
  return name && rf_format_of_path(name, &export->format, self->error);
}

/* `wanted` is the one part that this pass reads. */
static gboolean read_domain_part(Reader *self, const char *key, JsonNode *node, gpointer wanted) {
  const char *text = NULL;
  return expect(self, g_strv_contains(rf_domain_parts, key), "size, cells, invaders") &&
         read_string(self, node, &text) &&
         (!g_str_equal(key, wanted) || rf_study_set_domain(self->study, key, text, self->error));
}

static gboolean read_domain(Reader *self, JsonNode *node) {
  for (const char *const *part = rf_domain_parts; *part; part++)
    if (!read_members(self, node, read_domain_part, (gpointer)*part))
      return FALSE;
  return TRUE;
}

static gboolean read_part(Reader *self, const char *key, JsonNode *node, gpointer unused) {
  static const char *const others[] = {"refugia-study", "model",    "values", "starts",
                                       "duration",      "scenario", "pins",   "front",
                                       "views",         "export",   "domain", NULL};
  RfStudy *study = self->study;
  const char *id = NULL;
  if (g_str_equal(key, "values"))
    return read_members(self, node, read_value, study->values);
  if (g_str_equal(key, "starts"))
    return read_elements(self, node, 1, RF_MAX_STARTS, read_start, &(int){0});
  if (g_str_equal(key, "duration"))
    return read_number(self, node, &study->duration);
  if (g_str_equal(key, "domain"))
    return read_domain(self, node);
  if (g_str_equal(key, "front"))
    return read_view_id(self, node, &study->front);
  if (g_str_equal(key, "views"))
    return read_members(self, node, read_view, NULL);
  if (g_str_equal(key, "export"))
    return read_members(self, node, read_export_part, &study->export);
  if (g_str_equal(key, "scenario")) {
    study->scenario =
        read_string(self, node, &id) ? rf_model_find_scenario(study->model, id, self->error) : NULL;
    return study->scenario != NULL;
  }
  return g_strv_contains(others, key) ||
         read_field(self, rf_study_fields, others, key, node, study);
}

/* A pin begins as a copy of the values, so pins are read after everything else. */
static gboolean read_late_part(Reader *self, const char *key, JsonNode *node, gpointer unused) {
  return !g_str_equal(key, "pins") || read_elements(self, node, 0, RF_MAX_PINS, read_pin, NULL);
}

typedef struct {
  const char *id;
  GString *text;
  int lines;
} ModelParts;

static gboolean read_line(Reader *self, const char *key, JsonNode *node, gpointer target) {
  ModelParts *parts = target;
  const char *line = NULL;
  gboolean read = read_string(self, node, &line);
  g_string_append_printf(parts->text, "%s%s", parts->lines++ ? "\n" : "", line);
  return read;
}

static gboolean read_model_part(Reader *self, const char *key, JsonNode *node, gpointer target) {
  if (g_str_equal(key, "id"))
    return read_string(self, node, &((ModelParts *)target)->id);
  return expect(self, g_str_equal(key, "text"), "id, text") &&
         read_elements(self, node, 1, RF_MAX_FILE_BYTES, read_line, target);
}

static RfModel *model_of(const RfViewList *views, const char *id, const char *text,
                         const char *path, GError **error) {
  RfModel *model = rf_catalog_match(id, text);
  if (model)
    return model;
  model = rf_model_parse(id, text, error);
  if (model && !rf_views_check_model(views, model, error))
    g_clear_pointer(&model, rf_model_unref);
  if (model)
    model->path = g_strdup(path ? path : "");
  return model;
}

/* The text alone says what the model is. A marked block in it can be taken away again only if it is
 * just what that addition writes; otherwise it is part of the model like any other lines. */
static RfModel *model_with_addition(const RfViewList *views, const char *id, const char *text,
                                    const char *path) {
  const RfAddition *addition = NULL;
  g_autofree char *plain = rf_addition_strip(text, &addition);
  g_autoptr(RfModel) base = plain ? model_of(views, id, plain, path, NULL) : NULL;
  g_autoptr(RfModel) model = base ? rf_model_with(base, addition, NULL) : NULL;
  return model && g_str_equal(model->text, text) ? g_steal_pointer(&model) : NULL;
}

static RfModel *read_model(Reader *self, JsonNode *node, const char *path) {
  g_autoptr(GString) text = g_string_new(NULL);
  ModelParts parts = {"model", text};
  RfModel *model = NULL;
  if (expect(self, node != NULL, "{…}") && read_members(self, node, read_model_part, &parts)) {
    model = model_with_addition(self->views, parts.id, text->str, path);
    if (!model)
      model = model_of(self->views, parts.id, text->str, path, self->error);
  }
  if (!model)
    g_prefix_error(self->error, "model: ");
  return model;
}

static gboolean read_panel_part(Reader *self, const char *key, JsonNode *node, gpointer view) {
  static const char *const own[] = {"view", "model", "pins", NULL};
  static const char *const others[] = {"view",   "model",    "pins",   "settings", "values",
                                       "starts", "duration", "domain", NULL};
  if (g_str_equal(key, "settings"))
    return read_members(self, node, read_view_part, view);
  if (g_strv_contains(others, key))
    return g_strv_contains(own, key) || read_part(self, key, node, NULL);
  return read_field(self, rf_study_fields, others, key, node, self->study);
}

/* What it leaves out is the study's, or with a model of its own, that model's default. */
static gboolean read_own_panel(Reader *self, JsonNode *node, RfPanel *panel) {
  JsonNode *view = json_object_get_member(json_node_get_object(node), "view");
  JsonNode *text = json_object_get_member(json_node_get_object(node), "model");
  if (!view)
    return rf_refuse(self->error, _("The key “view” is missing."));
  if (!read_view_id(self, view, &panel->view))
    return FALSE;
  g_autoptr(RfModel) model = text ? read_model(self, text, NULL) : NULL;
  if (text && !model)
    return FALSE;
  g_autoptr(RfStudy) fresh = model ? rf_study_new(self->views, model) : NULL;
  panel->own = rf_study_for_panel(fresh ? fresh : self->study);
  if (json_object_has_member(json_node_get_object(node), "starts"))
    panel->own->active_start = 0;
  if (json_object_has_member(json_node_get_object(node), "pins"))
    panel->own->n_pins = 0;
  Reader inner = {self->views, panel->own, self->error};
  return read_members(&inner, node, read_panel_part, (gpointer)panel->view) &&
         read_members(&inner, node, read_late_part, NULL);
}

static gboolean read_panel(Reader *self, const char *key, JsonNode *node, gpointer unused) {
  int index = self->study->n_panels++;
  RfPanel *panel = &self->study->panels[index];
  return (JSON_NODE_HOLDS_OBJECT(node) ? read_own_panel(self, node, panel)
                                       : read_view_id(self, node, &panel->view)) ||
         rf_study_blame_panel(index, self->error);
}

static gboolean read_panels(Reader *self, const char *key, JsonNode *node, gpointer unused) {
  if (!g_str_equal(key, "panels"))
    return TRUE;
  self->study->n_panels = 0;
  return read_elements(self, node, 1, RF_MAX_PANELS, read_panel, NULL);
}

static gboolean read_last_part(Reader *self, const char *key, JsonNode *node, gpointer unused) {
  return !g_str_equal(key, "export") || read_members(self, node, read_panels, NULL);
}

/* In format 1 each panel has its own legend, and the automatic grid has up to three columns, each
 * at least 24 times the font size wide, or two for four panels. */
static void keep_layout_of_format_1(RfStudy *study) {
  RfExportSettings *export = &study->export;
  if (study->n_panels == 1)
    return;
  export->separate_legends = TRUE;
  int fitting = (int)(export->width * RF_POINTS_PER_MM / (24 * export->font_size));
  int most = study->n_panels == 4 ? 2 : MIN(3, study->n_panels);
  if (export->columns == 0)
    export->columns = CLAMP(fitting, 1, most);
}

static gboolean check_version(JsonNode *root, GError **error) {
  JsonNode *version = json_object_get_member(json_node_get_object(root), "refugia-study");
  if (!version || json_node_get_value_type(version) != G_TYPE_INT64 ||
      json_node_get_int(version) < 1)
    return rf_refuse(error,
                     _("This is not a study: it has no version under the key “refugia-study”."));
  return json_node_get_int(version) <= RF_STUDY_FORMAT ||
         rf_refuse(error,
                   _("This study was saved by a newer Refugia. This one reads study format %d."),
                   RF_STUDY_FORMAT);
}

RfStudy *rf_study_from_text(const RfViewList *views, const char *text, const char *path,
                            GError **error) {
  g_autoptr(JsonNode) root = rf_json_parse(text, error);
  if (!root || !check_version(root, error))
    return NULL;
  Reader reader = {views, NULL, error};
  g_autoptr(RfModel) model =
      read_model(&reader, json_object_get_member(json_node_get_object(root), "model"), path);
  if (!model)
    return NULL;
  g_autoptr(RfStudy) study = reader.study = rf_study_new(views, model);
  if (!read_members(&reader, root, read_part, NULL) ||
      !read_members(&reader, root, read_late_part, NULL) ||
      !read_members(&reader, root, read_last_part, NULL) || !rf_study_check(study, error))
    return NULL;
  if (json_object_get_int_member(json_node_get_object(root), "refugia-study") == 1)
    keep_layout_of_format_1(study);
  return g_steal_pointer(&study);
}
