#include "study/study-file.h"

#include "model/catalog.h"
#include "model/text-file.h"
#include "model/xpp.h"

#include <errno.h>
#include <fcntl.h>
#include <glib/gi18n.h>
#include <glib/gstdio.h>

static gboolean is_figure(const char *path) {
  RfFormat format = RF_FORMAT_PNG;
  return rf_format_of_path(path, &format, NULL);
}

static char *read_attachment(const char *path, GError **error) {
  g_autoptr(GError) fault = NULL;
  g_autoptr(GMappedFile) file = g_mapped_file_new(path, FALSE, &fault);
  if (!file) {
    rf_refuse(error, "%s", fault->message);
    return NULL;
  }
  gsize length = g_mapped_file_get_length(file);
  g_autoptr(GBytes) study =
      length ? rf_attachment_find(g_mapped_file_get_contents(file), length) : NULL;
  if (study && g_bytes_get_size(study) > 0)
    return rf_text_decode(g_bytes_get_data(study, NULL), g_bytes_get_size(study), error);
  rf_refuse(error, _("This figure carries no study. Only PNG and SVG files from Refugia can."));
  return NULL;
}

static RfStudy *study_of(RfModel *loaded) {
  g_autoptr(RfModel) model = loaded;
  return model ? rf_study_new(model) : NULL;
}

RfStudy *rf_study_open(const char *source, gboolean *is_study_file, GError **error) {
  if (is_study_file)
    *is_study_file = FALSE;
  if (!rf_catalog_is_path(source))
    return study_of(rf_catalog_load(source, error));
  gboolean figure = is_figure(source);
  g_autofree char *text =
      figure ? read_attachment(source, error) : rf_text_read_file(source, error);
  if (!text && !figure)
    return NULL;
  if (!figure && text[strspn(text, " \t\n")] != '{' &&
      !g_str_has_suffix(source, "." RF_STUDY_EXTENSION))
    return study_of(rf_catalog_parse_file(source, text, error));

  RfStudy *study = text ? rf_study_from_text(text, source, error) : NULL;
  g_autofree char *name = g_filename_display_name(source);
  if (!study)
    g_prefix_error(error, "%s: ", name);
  if (is_study_file)
    *is_study_file = study && !figure;
  return study;
}

char *rf_study_model_text(const RfStudy *study, const char *path, GError **error) {
  if (g_regex_match_simple("\\." RF_XPP_EXTENSION "$", path, G_REGEX_CASELESS | G_REGEX_RAW, 0))
    return rf_xpp_export(study->model, study->values, rf_study_start(study), study->duration,
                         error);
  return g_strdup(study->model->text);
}

/* A pipe or a device cannot be replaced, only written to. Returns an errno. */
static int write_through(const char *path, const void *bytes, gsize length) {
  FILE *file = fopen(path, "wb");
  if (!file)
    return errno;
  int failure = fwrite(bytes, 1, length, file) == length ? 0 : errno;
  return fclose(file) == 0 ? failure : errno;
}

/* Into a new file beside the old one, which then takes its name. Returns an errno. */
static int replace(const char *path, const GStatBuf *old, const char *bytes, gsize length) {
  g_autofree char *folder = g_path_get_dirname(path);
  g_autofree char *temporary = g_build_filename(folder, ".refugia-XXXXXX", NULL);
  if (old && g_access(path, W_OK) != 0)
    return errno;
  int descriptor = g_mkstemp_full(temporary, O_WRONLY | O_CLOEXEC, 0666);
  if (descriptor < 0)
    return errno;
  if (old)
    fchmod(descriptor, old->st_mode & 0777);
  int failure = 0;
  for (gsize done = 0; done < length && !failure;) {
    gssize written = write(descriptor, bytes + done, length - done);
    failure = written < 0 && errno != EINTR ? errno : 0;
    done += MAX(written, 0);
  }
  if (!failure && fsync(descriptor) != 0 && errno != EINVAL)
    failure = errno;
  if (close(descriptor) != 0 && !failure)
    failure = errno;
  if (!failure && g_rename(temporary, path) != 0)
    failure = errno;
  if (failure)
    g_unlink(temporary);
  return failure;
}

gboolean rf_file_write(const char *path, const void *bytes, gsize length, GError **error) {
  GStatBuf old;
  gboolean exists = g_stat(path, &old) == 0;
  char *target = exists ? realpath(path, NULL) : NULL; /* so that a link stays a link */
  int failure = exists && !S_ISREG(old.st_mode)
                    ? write_through(path, bytes, length)
                    : replace(target ? target : path, exists ? &old : NULL, bytes, length);
  free(target);
  g_autofree char *name = g_filename_display_name(path);
  if (failure)
    g_set_error(error, RF_ERROR, RF_ERROR_WRITE, _("“%s” could not be written: %s."), name,
                g_strerror(failure));
  return !failure;
}
