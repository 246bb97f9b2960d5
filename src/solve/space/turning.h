/* Private to src/solve/space: how fast the field's motion turns, however small it is. */
#pragma once

#include "solve/space/parts.h"

typedef struct RfTurning RfTurning;

RfTurning *rf_turning_new(const RfMedium *medium);
void rf_turning_free(RfTurning *self);

/* After the field or the values were changed from outside. */
void rf_turning_reset(RfTurning *self);

typedef struct {
  double rate;  /* in radians or e-foldings */
  double faint; /* the angular frequency of a lasting oscillation of a nearly level field, or 0 */
} RfMotion;

/* Looks at the good step from `now` to `trial`, and returns what the next must follow. `fastest`
 * bounds the rates of the undelayed reactions. */
RfMotion rf_turning_watch(RfTurning *self, const RfMedium *medium, double fastest);
