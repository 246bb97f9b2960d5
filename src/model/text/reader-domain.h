/* Private to src/model: what follows "domain", or "within" in a scenario. */
#pragma once

#include "model/text/reader.h"

/* [interval | rectangle | SIZE[, SIZE]] [cells COUNT[, COUNT]] [invaded by STATE, …] */
gboolean rf_reader_domain(RfReader *self, RfDomain *domain);
