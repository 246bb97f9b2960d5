/* What is told of a computed orbit: its extremes, and a verdict that allows for the error of its
 * multipliers. */
#include "analysis/cycles/floquet.h"
#include "analysis/cycles/shape.h"
#include "base/vector.h"

/* A multiplier is off the unit circle if it is further than so many estimated errors, and this. */
#define SAFETY 10.0
#define LEAST_MARGIN 1e-9
/* What the error of the orbit itself adds, which the trivial multiplier does not show. It falls as
 * the square of a swing below 1, in the coordinates. */
#define ORBIT_ERROR 1e-7
/* Stands in for the modulus of a multiplier that is too small to be listed. */
#define NEGLIGIBLE 1e-300
/* A variable that hardly moves is compared as if it swung by this share of its size. */
#define LEAST_SWING 1e-3

static void find_extremes(RfCycle *self, const RfCycleField *field, const RfOrbit *orbit) {
  const RfFrame *frame = field->frame;
  for (int c = 0; c < frame->n; c++) {
    double low = 0, high = 0;
    rf_orbit_extremes(orbit, c, &low, &high);
    self->low[frame->states[c]] = rf_frame_to_state(frame, c, low);
    self->high[frame->states[c]] = rf_frame_to_state(frame, c, high);
  }
  if (!frame->given)
    return;
  g_autoptr(RfOrbit) states = rf_orbit_new(self->n_states, orbit->intervals, orbit->mesh);
  for (int row = 0; row < orbit->rows; row++)
    rf_cycle_field_state(field, &orbit->y[row * orbit->n], &states->y[row * states->n]);
  for (int i = 0; i < self->n_states; i++)
    if (rf_face_lacks(frame->given, i))
      rf_orbit_extremes(states, i, &self->low[i], &self->high[i]);
}

int rf_cycle_forcings(const RfCycle *self) {
  const RfFrame *frame = self->shape->frame;
  return frame->problem.model->forced
             ? (int)lround(self->period / rf_frame_forcing_period(frame, self->value))
             : 0;
}

double rf_cycle_growth(const RfCycle *self, int index) {
  return log(MAX(index < self->n_multipliers ? cabs(self->multipliers[index]) : 0, NEGLIGIBLE));
}

double rf_cycle_neutrality(const RfCycle *self) {
  double least = INFINITY;
  for (int i = 0; i < self->n_multipliers; i++)
    least = MIN(least, cabs(self->multipliers[i] - 1));
  return least;
}

static gboolean exceeds(const RfCycle *self, double growth, double error) {
  return (self->shape->planar ? fabs(growth) : -expm1(-fabs(growth))) >
         SAFETY * error + LEAST_MARGIN;
}

gboolean rf_cycle_is_clear(const RfCycle *self, int index) {
  double growth = rf_cycle_growth(self, index);
  return exceeds(self, growth, index == 0 && growth > 0 ? self->shape->leading_error : self->error);
}

int rf_cycle_unstable_count(const RfCycle *self) {
  int count = 0;
  while (rf_cycle_growth(self, count) > 0)
    count++;
  return count;
}

gboolean rf_cycle_is_sure(const RfCycle *self) {
  int count = rf_cycle_unstable_count(self);
  return rf_cycle_is_clear(self, count) && (count == 0 || rf_cycle_is_clear(self, count - 1));
}

RfCycle *rf_cycle_new(RfCollocation *collocation, const RfOrbit *orbit, const double *flow) {
  const RfFrame *frame = collocation->frame;
  int n = frame->problem.model->n_states;
  RfFloquet floquet = rf_floquet_new(collocation, orbit, flow);
  RfCycle *self = g_atomic_rc_box_new0(RfCycle);
  *self = (RfCycle){rf_orbit_value(orbit), rf_orbit_period(orbit),  n,
                    g_new0(double, 2 * n), .absent = frame->absent, .trivial = floquet.trivial,
                    .error = floquet.error};
  self->high = self->low + n;
  double swing = 0;
  for (int i = orbit->n; i < orbit->size; i++)
    swing = MAX(swing, MIN(1, fabs(orbit->y[i] - orbit->y[i % orbit->n])));
  self->error += ORBIT_ERROR * swing * swing;
  self->n_multipliers = (int)floquet.multipliers->len;
  self->multipliers = (gpointer)g_array_free(floquet.multipliers, FALSE);
  self->shape = g_new(RfCycleShape, 1);
  *self->shape = (RfCycleShape){rf_frame_ref(frame), rf_orbit_copy(orbit),
                                floquet.leading_error + ORBIT_ERROR * swing * swing,
                                frame->n == (frame->problem.model->forced ? 1 : 2) &&
                                    !collocation->own.lagged};
  self->verdict = !rf_cycle_is_clear(self, 0)    ? RF_UNDECIDED
                  : rf_cycle_growth(self, 0) > 0 ? RF_UNSTABLE
                                                 : RF_STABLE;
  rf_cycle_field_set(collocation->field, self->value);
  self->period = rf_cycle_field_period(collocation->field, self->period);
  find_extremes(self, collocation->field, orbit);
  return self;
}

RfCycle *rf_cycle_ref(const RfCycle *self) {
  return g_atomic_rc_box_acquire((RfCycle *)self);
}

static void clear(RfCycle *self) {
  rf_frame_unref(self->shape->frame);
  g_free(self->shape->orbit);
  g_free(self->shape);
  g_free(self->low);
  g_free(self->multipliers);
}

void rf_cycle_unref(RfCycle *self) {
  g_atomic_rc_box_release_full(self, (GDestroyNotify)clear);
}

GArray *rf_cycle_profile(const RfCycle *self, int least_rows) {
  const RfOrbit *orbit = self->shape->orbit;
  g_autoptr(RfCycleField) field = rf_cycle_field_new(self->shape->frame);
  rf_cycle_field_set(field, self->value);
  int each = MAX(2 * RF_DEGREE, least_rows / orbit->intervals + 1), hint = 0;
  GArray *rows = g_array_new(FALSE, FALSE, sizeof(double));
  for (int k = 0; k <= each * orbit->intervals; k++) {
    int j = MIN(k / each, orbit->intervals - 1);
    double phase = orbit->mesh[j] + rf_orbit_step(orbit, j) * (k - j * each) / each;
    double coordinates[RF_MAX_STATES], row[1 + RF_MAX_STATES];
    row[0] = phase * self->period;
    rf_orbit_at(orbit, k == each * orbit->intervals ? 0 : phase, &hint, coordinates);
    rf_cycle_field_state(field, coordinates, row + 1);
    g_array_append_vals(rows, row, 1 + self->n_states);
  }
  return rows;
}

double rf_cycle_sample(const RfCycle *self, int state, int forcings) {
  g_autoptr(RfCycleField) field = rf_cycle_field_new(self->shape->frame);
  rf_cycle_field_set(field, self->value);
  int count = MAX(1, rf_cycle_forcings(self)), hint = 0;
  double coordinates[RF_MAX_STATES], states[RF_MAX_STATES];
  rf_orbit_at(self->shape->orbit, (double)(forcings % count) / count, &hint, coordinates);
  rf_cycle_field_state(field, coordinates, states);
  return states[state];
}

double rf_cycle_distance(const RfCycle *a, const RfCycle *b) {
  if (a->absent != b->absent)
    return INFINITY;
  double distance = fabs(log(a->period / b->period));
  for (int i = 0; i < a->n_states; i++) {
    double ends[4] = {a->low[i], a->high[i], b->low[i], b->high[i]};
    gboolean logarithmic = a->shape->frame->logarithmic[i] && b->shape->frame->logarithmic[i];
    for (int k = 0; k < 4 && logarithmic; k++)
      ends[k] = log(MAX(ends[k], DBL_MIN));
    double swing = MAX(ends[1] - ends[0], ends[3] - ends[2]);
    swing = MAX(swing, LEAST_SWING * (logarithmic ? 1 : fabs(ends[1]) + fabs(ends[3])));
    if (swing > 0)
      distance = MAX(distance, MAX(fabs(ends[0] - ends[2]), fabs(ends[1] - ends[3])) / swing);
  }
  return distance;
}
