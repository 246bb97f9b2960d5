/* Private to src/solve/space: the fields of earlier steps, for delays. */
#pragma once

#include "solve/space/parts.h"

typedef struct RfFieldPast RfFieldPast;

/* Begins with the medium's present field. */
RfFieldPast *rf_field_past_new(const RfMedium *medium);
void rf_field_past_free(RfFieldPast *self);

/* Keeps the medium's present field, in place of one for the same time. Returns FALSE if the past
 * has become too large. `corner` says that the solution is not smooth there. */
gboolean rf_field_past_add(RfFieldPast *self, const RfMedium *medium, gboolean corner);

/* Whether the field is known back to that time. */
gboolean rf_field_past_reaches(const RfFieldPast *self, double time);

/* Sets the medium's blends for its present stage. */
void rf_field_past_blend(const RfFieldPast *self, RfMedium *medium);
