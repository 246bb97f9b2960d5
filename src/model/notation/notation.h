/* Reads equations as people write them, in plain text or LaTeX, by translating them to format 1.
 *
 * The model's `text` is that translation, so whatever saves a model saves format 1, and no later
 * change to this reader can alter its meaning. Comments in it carry what was typed and which values
 * are placeholders; no number depends on them. */
#pragma once

#include "model/model.h"
#include "model/notation/mend.h"

/* Whether the text has the line "refugia model N". */
gboolean rf_notation_has_header(const char *text);

/* Reads a text with or without that line. Errors begin with "LINE:COLUMN: " in `text`. `mends`, if
 * not NULL, gains ways out of the error, best first, or advice on a valid text. */
RfModel *rf_notation_read(const char *id, const char *text, GPtrArray *mends, GError **error);

/* What was typed for this model, or NULL. It is NULL too if that would no longer be read as this
 * model, as after a change to the saved file. This reads the text again, so keep the answer. */
char *rf_notation_typed_text(const RfModel *model);

/* Whether the default of this parameter or start only stands in for a value that was not given. */
gboolean rf_notation_is_placeholder(const RfModel *model, const RfQuantity *quantity);

/* Format 1 without what was typed. `values` and `start` replace the defaults, except where they are
 * NaN. */
char *rf_notation_full_text(const RfModel *model, const double *values, const double *start);

/* The length of a model's text without the typed one that it may keep at its end. */
gsize rf_notation_full_length(const char *text);
