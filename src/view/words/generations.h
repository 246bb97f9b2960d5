/* Which names in a map's equations are set with their generation as a subscript. */
#pragma once

#include "model/model.h"

typedef struct {
  const RfModel *model;
  const RfDefinition *definition; /* whose body is being set, or NULL */
} RfScope;

/* Whether the node is a variable of a map: alone, or at t, t + k or t − k for a simple k.
 * The scope may be NULL. */
gboolean rf_scope_takes_index(const RfScope *self, const RfSyntax *node);
