/* The members of an RfKindWords that tell what delays do to stability. */
#pragma once

#include "view/kinds/words.h"

char *rf_delays_tell_edge(const RfEdgeWords *edge);
const char *rf_delays_tell_cause(const RfModel *model, const RfRestPoint *point,
                                 gboolean coexistence);
