/* Private to src/solve: the right-hand side F of a fractional equation, and the jump at t = 0. */
#pragma once

#include "model/model.h"

typedef struct {
  const RfModel *model;
  RfEvaluator *rates, *jacobian;
  gboolean absent[RF_MAX_STATES]; /* species that are at zero and cannot leave it */
} RfField;

void rf_field_init(RfField *self, const RfModel *model, const double *values, const double *start);
void rf_field_clear(RfField *self);

void rf_field_rates(RfField *self, double time, const double *state, double *rates);

/* Without the rows and columns of absent species. */
void rf_field_jacobian(RfField *self, double time, const double *state, double *jacobian);

/* Follows the root of u = start + s F(u) from s = 0 to s = share. FALSE if it is lost on the way.
 */
gboolean rf_field_jump(RfField *self, const double *start, double share, double *root);

/* Whether det(I − share J) > 0, as it is all along that root's branch. */
gboolean rf_field_on_branch(RfField *self, double time, const double *state, double share);
