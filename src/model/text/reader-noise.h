/* The statement: noise STATE = EXPRESSION */
#pragma once

#include "model/text/lower.h"
#include "model/text/reader.h"

gboolean rf_read_noise(RfReader *self);

/* Once all is read: gives a model with noise its kind, or refuses what cannot go with noise. */
gboolean rf_reader_settle_noise(RfReader *self);

/* After the rates are lowered, and before the delays are counted. */
gboolean rf_compile_noise(RfModel *model, RfLowering *lowering, const RfNode *rates,
                          GError **error);
