#include "model/catalog.h"

#include "base/text-file.h"
#include "config.h"
#include "model/notation/notation.h"
#include "model/text/names.h"
#include "model/xpp/xpp.h"

#include <gio/gio.h>
#include <glib/gi18n.h>

#include "model-resources.h"

static char *read_resource(const char *name) {
  g_autofree char *path = g_strconcat(RESOURCE_PREFIX "/models/", name, NULL);
  g_autoptr(GBytes) bytes = g_resource_lookup_data(rf_models_get_resource(), path, 0, NULL);
  return bytes ? g_strdup(g_bytes_get_data(bytes, NULL)) : NULL;
}

/* The index lists the papers, and after an empty line the classics. */
GStrv rf_catalog_ids(void) {
  g_autofree char *index = read_resource("index");
  return g_regex_split_simple("\n+", g_strstrip(index), 0, 0);
}

guint rf_catalog_count_papers(void) {
  g_autofree char *index = read_resource("index");
  g_auto(GStrv) lines = g_strsplit(index, "\n", -1);
  guint count = 0;
  while (*lines[count])
    count++;
  return count;
}

static gboolean is_built_in(const char *id, const char *text) {
  g_autofree char *name = g_strconcat(id, ".model", NULL);
  g_autofree char *own = read_resource(name);
  return own && g_str_equal(own, text);
}

char *rf_catalog_supplement(const RfModel *model, const char *extension) {
  g_autofree char *name = g_strconcat(model->id, ".", extension, NULL);
  return !model->path && is_built_in(model->id, model->text) ? read_resource(name) : NULL;
}

gboolean rf_catalog_is_path(const char *source) {
  g_auto(GStrv) ids = rf_catalog_ids();
  return !g_strv_contains((const char *const *)ids, source) &&
         (strpbrk(source, "./") || g_file_test(source, G_FILE_TEST_EXISTS));
}

gboolean rf_catalog_is_xpp(const char *path) {
  const char *extension = strrchr(path, '.');
  return extension && g_ascii_strcasecmp(extension + 1, RF_XPP_EXTENSION) == 0;
}

RfModel *rf_catalog_parse_file(const char *path, const char *text, GError **error) {
  g_autofree char *id = g_filename_display_basename(path);
  char *extension = strrchr(id, '.');
  if (extension && extension != id)
    *extension = '\0';
  RfModel *model = rf_catalog_is_xpp(path) ? rf_xpp_import(id, text, error)
                                           : rf_notation_read(id, text, NULL, error);
  if (!model) {
    g_autofree char *name = g_filename_display_name(path);
    g_prefix_error(error, "%s:", name);
    return NULL;
  }
  model->path = g_strdup(path);
  return model;
}

RfModel *rf_catalog_match(const char *id, const char *text) {
  return is_built_in(id, text) ? rf_model_parse(id, text, NULL) : NULL;
}

RfModel *rf_catalog_load(const char *source, GError **error) {
  g_auto(GStrv) ids = rf_catalog_ids();
  if (g_strv_contains((const char *const *)ids, source)) {
    g_autofree char *name = g_strconcat(source, ".model", NULL);
    g_autofree char *text = read_resource(name);
    return rf_model_parse(source, text, error);
  }
  if (rf_catalog_is_path(source)) {
    g_autofree char *text = rf_catalog_is_xpp(source) ? rf_text_read_ascii_file(source, error)
                                                      : rf_text_read_file(source, error);
    return text ? rf_catalog_parse_file(source, text, error) : NULL;
  }

  g_autoptr(GPtrArray) known = g_ptr_array_new();
  for (char **id = ids; *id; id++)
    g_ptr_array_add(known, *id);
  g_autofree char *message = rf_names_explain_unknown(source, known);
  rf_refuse(error, _("There is no such model or file. %s"), message);
  return NULL;
}
