/* Private to src/model: the statements `every` and `when`, and their programs. */
#pragma once

#include "model/text/lower.h"
#include "model/text/reader.h"

gboolean rf_read_every(RfReader *self);
gboolean rf_read_when(RfReader *self);

/* Jumps may read past values, so this comes before the model's delays are counted. `histories` has
 * a node for each state. */
gboolean rf_compile_jumps(RfModel *model, RfLowering *lowering, const RfNode *histories,
                          GError **error);
