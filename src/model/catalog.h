/* Where models come from: the built-in ones, and files. */
#pragma once

#include "model/model.h"

/* The ids of the built-in models, the default first. */
GStrv rf_catalog_ids(void);

/* So many of them are papers' models. The rest are classics. */
guint rf_catalog_count_papers(void);

/* The statements that a built-in model has besides when it is given this addition, or NULL. */
char *rf_catalog_supplement(const RfModel *model, const char *extension);

/* The built-in model with this id and text, or NULL. */
RfModel *rf_catalog_match(const char *id, const char *text);

/* Whether `source` names a file rather than, rightly or not, a built-in model. */
gboolean rf_catalog_is_path(const char *source);

/* Whether the path ends in .ode, in any case. */
gboolean rf_catalog_is_xpp(const char *path);

/* The model in a file's text, which is XPPAUT's if the path ends in .ode. Any other may be
 * format 1, plain equations or LaTeX. */
RfModel *rf_catalog_parse_file(const char *path, const char *text, GError **error);

/* `source` is a built-in id or else a path. Errors name the file, line and column. */
RfModel *rf_catalog_load(const char *source, GError **error);
