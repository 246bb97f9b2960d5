/* Where models come from: the built-in ones, and files. */
#pragma once

#include "model/model.h"

/* The ids of the built-in models, the default first. */
GStrv rf_catalog_ids(void);

/* `source` is a built-in id or else a path. Errors name the file, line and column. */
RfModel *rf_catalog_load(const char *source, GError **error);
