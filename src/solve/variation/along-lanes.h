/* Private to step.c. The run is known before its disturbances are carried, so the exact Jacobian is
 * evaluated at all the nodes of a step at once, each in a vector lane. */
#pragma once

#include "solve/variation/along.h"

#define LANES RF_NODE_LANES
#define USED_LANES RF_NODES
#include "solve/lanes.h"
#include "solve/polynomial.h"

/* Below this logarithm, a product of three populations may underflow. */
#define NEEDS_WIDE (-200.0)

/* `growth` gets the rate at which each variable's unit grows. */
static inline guint64 read_present(RfAlong *self, const RfSegment *segment, const Lanes times,
                                   Lanes *growth) {
  Lanes fraction;
  guint64 zeros = 0;
  double pace = 1 / segment->length;
  FOR_LANES(l)
    fraction[l] = (times[l] - segment->start) * pace;
  for (int i = 0; i < self->n; i++) {
    double c[RF_DELAY_COEFFICIENTS];
    memcpy(c, &segment->coefficients[i * RF_DELAY_COEFFICIENTS], sizeof c);
    double *coordinate = self->coordinates[i], *value = self->registers[1 + i];
    double *scale = self->scales[i], size = self->sizes[i];
    FOR_LANES(l) {
      double x = fraction[l];
      coordinate[l] = value[l] = rf_quintic_value(c, 1, x);
      growth[i][l] =
          pace * (c[1] + x * (2 * c[2] + x * (3 * c[3] + x * (4 * c[4] + x * 5 * c[5]))));
    }
    gboolean relative = rf_has_bit(self->relative, i);
    if (rf_has_bit(segment->logarithmic, i)) {
      FOR_LANES(l)
        value[l] = rf_exp(coordinate[l]);
    } else if (relative) {
      FOR_LANES(l)
        growth[i][l] /= value[l];
      for (int l = 0; l < USED_LANES; l++)
        zeros |= (guint64)(value[l] <= 0) << i;
    } else if (rf_model_is_population(self->model, i)) {
      FOR_LANES(l)
        value[l] = MAX(value[l], 0);
    }
    if (relative) {
      copy_lanes(scale, value);
      continue;
    }
    FOR_LANES(l) {
      growth[i][l] = 0;
      scale[l] = size;
    }
  }
  return zeros;
}

static inline void find_plainly(RfAlong *self) {
  _Alignas(RF_VECTOR_BYTES) Lanes inverses[RF_MAX_STATES];
  run_program(self->model->variational, self->registers);
  for (int i = 0; i < self->n; i++)
    FOR_LANES(l)
      inverses[i][l] = 1 / self->scales[i][l];
  for (int e = 0; e < self->n_entries; e++) {
    RfEntry entry = self->entries[e];
    const double *derivative = self->registers[entry.output], *scale = self->scales[entry.input];
    double *value = self->values[e];
    FOR_LANES(l)
      value[l] = derivative[l] * scale[l] * inverses[entry.row][l];
  }
}

/* The variables that no disturbance reaches have no part in the equations. Returns whether all that
 * is left is finite. */
static inline gboolean drop_idle(RfAlong *self, guint64 idle) {
  G_STATIC_ASSERT(USED_LANES == 6);
  for (int e = 0; e < self->n_entries && idle; e++) {
    RfEntry entry = self->entries[e];
    if (rf_has_bit(idle, entry.row) || (entry.slot == 0 && rf_has_bit(idle, entry.column)))
      memset(self->values[e], 0, sizeof(Lanes));
  }
  Lanes sum = {0};
  for (int e = 0; e < self->n_entries; e++) {
    const double *value = self->values[e];
    FOR_LANES(l)
      sum[l] += value[l];
  }
  return isfinite((sum[0] + sum[1]) + (sum[2] + sum[3]) + (sum[4] + sum[5]));
}

/* Fills in `values` and `scales` at times within the trajectory's last segment. FALSE if a value is
 * not finite. `zeros` gets the relative variables that are not positive there. */
static inline gboolean evaluate_along(RfAlong *self, const RfTrajectory *trajectory,
                                      const Lanes times, guint64 *zeros) {
  const RfSegment *segment = rf_trajectory_segment(trajectory, trajectory->segments->len - 1);
  guint64 idle = self->absent | trajectory->extinct;
  _Alignas(RF_VECTOR_BYTES) Lanes growth[RF_MAX_STATES];
  copy_lanes(self->registers[RF_INPUT_TIME], times);
  *zeros = read_present(self, segment, times, growth);
  if (*zeros)
    return FALSE;
  if (self->model->n_lags > 0)
    rf_along_read_past(self, trajectory, times);
  gboolean low = FALSE;
  for (int i = 0; i < self->n; i++)
    low |= rf_has_bit(self->relative & segment->logarithmic, i) &&
           MIN(self->coordinates[i][0], self->coordinates[i][RF_NODES - 1]) < NEEDS_WIDE;
  if (!low)
    find_plainly(self);
  self->was_wide = low || !drop_idle(self, idle);
  if (self->was_wide) {
    rf_along_find_widely(self, segment);
    if (!drop_idle(self, idle))
      return FALSE;
  }
  for (int i = 0; i < self->n; i++) {
    double *value = self->values[i], decay = rf_has_bit(idle, i) ? 0 : self->decay;
    FOR_LANES(l)
      value[l] -= growth[i][l] + decay;
  }
  return TRUE;
}
