/* Values for a model's parameters: defaults, validity and named special cases. */
#pragma once

#include "model/model.h"

double *rf_values_new_default(const RfModel *model);

gboolean rf_range_contains(RfRange range, double value);

/* Errors name the quantity and its range, or the requirement that fails. */
gboolean rf_quantity_check(const RfQuantity *quantity, double value, GError **error);
gboolean rf_values_check(const RfModel *model, const double *values, GError **error);

void rf_settings_apply(const RfSettings *settings, double *values);

/* The index of the family's first case that the values satisfy, or -1. */
int rf_family_current(const RfFamily *family, const double *values);

/* Sets a case. What the previous case had pinned returns to its default. */
void rf_family_choose(const RfModel *model, const RfFamily *family, int chosen, double *values);
