/* Private to src/model: the statement "diffusion STATE[, STATE] = COEFFICIENT". */
#pragma once

#include "model/text/lower.h"
#include "model/text/reader.h"

gboolean rf_read_diffusion(RfReader *self);

/* Resolves the names, once all statements are read. A model without diffusion passes. */
gboolean rf_compile_diffusion(RfModel *model, RfLowering *lowering, GError **error);
