/* Where a rate or the state jumps, a disturbed run jumps a little earlier or later. The disturbance
 * is moved to that time with the rates before, taken through the jump's derivative, and moved back
 * with the rates after. The shift in time is 0 for a schedule; for a threshold it keeps the gauge
 * at 0; and where a jump comes back through a delay, it is that jump's.
 *
 * P. C. Müller, Chaos, Solitons & Fractals 5 (1995) 1671–1681. */
#include "base/vector.h"
#include "model/jumps.h"
#include "solve/variation/carrier.h"

enum { MOST_INPUTS = (1 + RF_MAX_DELAYS) * RF_MAX_STATES };

/* The run just before the instant. Arrays are by slot × n_states + state. */
typedef struct {
  RfCarrier *carrier;
  const RfTrajectory *trajectory;
  const RfSegment *before, *after;
  int n, count, n_inputs;
  double values[MOST_INPUTS], velocity[MOST_INPUTS];
  double *vectors;
  double shifts[RF_MAX_EXPONENTS];
} Instant;

static double scale_of(const Instant *self, int input, double value) {
  const RfAlong *along = &self->carrier->along;
  return rf_has_bit(along->relative, input % self->n) ? value : along->sizes[input % self->n];
}

static void read_slots(Instant *self) {
  RfCarrier *carrier = self->carrier;
  const RfTrajectory *trajectory = self->trajectory;
  double time = self->after->start, inset = rf_carrier_inset(self->before->start, time);
  for (int first = 0; first < self->n_inputs; first += self->n) {
    int slot = first / self->n;
    double delay = carrier->along.delays[slot], *vectors = &self->vectors[first * self->count];
    const RfSegment *segment =
        delay == 0 ? self->before
                   : rf_trajectory_segment(
                         trajectory, rf_trajectory_locate(trajectory, time - delay - inset, 0));
    double fraction = delay == 0 ? 1 : (time - delay - segment->start) / segment->length;
    for (int i = 0; i < self->n; i++)
      self->values[first + i] = rf_trajectory_value(trajectory, segment, i, fraction);
    rf_along_velocity(&carrier->along, trajectory, segment, fraction, &self->velocity[first]);
    if (delay == 0)
      rf_vector_copy(self->n * self->count, vectors, carrier->tangents->vectors);
    else
      rf_past_read(&carrier->past, slot, time - delay - inset, vectors);
  }
}

/* `gradient` is the gauge's, by the time and then by each input in the unit of its disturbance. */
static void keep_gauge(Instant *self, const double *gradient) {
  double speed = gradient[0];
  for (int k = 0; k < self->n_inputs; k++)
    speed += gradient[1 + k] * self->velocity[k];
  for (int j = 0; j < self->count; j++) {
    double lead = 0;
    for (int k = 0; k < self->n_inputs; k++)
      lead += gradient[1 + k] * self->vectors[k * self->count + j];
    self->shifts[j] = -lead / speed;
  }
}

static void find_modes(RfSwitches *switches, const RfSegment *segment, double time) {
  switches->step = segment;
  rf_switches_move(switches, time, NULL);
  for (int j = 0; j < switches->count; j++) {
    rf_switches_measure(switches);
    switches->modes[j] = rf_switches_natural_mode(switches, j);
  }
}

/* The switch whose gauge set the time, or −1 if the clock did. */
static int find_crossed(Instant *self) {
  RfCarrier *carrier = self->carrier;
  double time = self->after->start;
  if (!carrier->switches)
    carrier->switches = rf_switches_new(self->trajectory, self->after, carrier->tangents->values,
                                        carrier->along.delays);
  RfSwitches *switches = carrier->switches;
  find_modes(switches, self->after, time + rf_carrier_inset(time, time + self->after->length));
  g_autofree double *later = g_memdup2(switches->modes, switches->count * sizeof(double));
  find_modes(switches, self->before, time - rf_carrier_inset(self->before->start, time));
  int crossed = -1;
  for (int j = switches->count - 1; j >= 0; j--) {
    if (later[j] != switches->modes[j] && !switches->switching->switches[j].of_state)
      return -1;
    crossed = later[j] != switches->modes[j] ? j : crossed;
  }
  return crossed;
}

static void shift_by_switch(Instant *self) {
  int crossed = find_crossed(self);
  RfSwitches *switches = self->carrier->switches;
  double gradient[1 + MOST_INPUTS] = {0};
  if (crossed < 0)
    return;
  for (int k = 0; k <= self->n_inputs; k++) {
    memset(switches->slopes, 0, (1 + self->n_inputs) * sizeof(double));
    switches->slopes[k] = k == RF_INPUT_TIME ? 1 : scale_of(self, k - 1, switches->inputs[k]);
    rf_switches_measure(switches);
    gradient[k] = switches->gauge_slopes[crossed];
  }
  keep_gauge(self, gradient);
}

static void run_at(const Instant *self, const RfProgram *program, double *outputs) {
  g_autoptr(RfEvaluator) evaluator = rf_evaluator_new(program, self->carrier->tangents->values);
  evaluator->inputs[RF_INPUT_TIME] = self->after->start;
  rf_vector_copy(self->n_inputs, evaluator->inputs + 1, self->values);
  rf_evaluator_run(evaluator, outputs);
  rf_tangents_flush(self->carrier->tangents, evaluator, outputs);
}

static void shift_by_condition(Instant *self, const RfComparison *comparison) {
  double gradient[1 + MOST_INPUTS];
  run_at(self, comparison->gradient, gradient);
  for (int k = 0; k < self->n_inputs; k++)
    gradient[1 + k] *= scale_of(self, k, self->values[k]);
  keep_gauge(self, gradient);
}

/* The shifts of an earlier jump that a delay brings back at this time, or NULL. */
static const double *find_return(RfCarrier *carrier, const RfSegment *segment) {
  double margin = 8 * RF_SAME_TIME * segment->start;
  for (int slot = 1; slot < carrier->along.model->n_slots; slot++) {
    double time = segment->start - carrier->along.delays[slot];
    if (carrier->along.delays[slot] == 0)
      continue;
    RfPiece *piece = rf_past_find(&carrier->past, slot, time + margin);
    const double *shifts = rf_piece_shifts(&carrier->past, piece);
    for (int j = 0; j < carrier->past.count && piece->start >= time - margin; j++)
      if (shifts[j] != 0)
        return shifts;
  }
  return NULL;
}

static void take_jump(Instant *self, const RfJump *jump) {
  const RfAlong *along = &self->carrier->along;
  const RfJumpRule *rule = &along->model->jumps->rules[jump->rule];
  int n = self->n, count = self->count;
  double *next = self->carrier->next;
  g_autofree double *derivatives = g_new(double, rule->derivatives->n_outputs);
  run_at(self, rule->derivatives, derivatives);
  rf_vector_copy(n * count, next, self->vectors);
  for (int i = 0; i < n; i++) {
    double scale = scale_of(self, i, jump->states[n + i]);
    /* A population too rare for a number can only have been multiplied. */
    if (!rf_has_bit(rule->targets, i) || scale < DBL_MIN)
      continue;
    for (int j = 0; j < count; j++) {
      double sum = derivatives[i] * self->shifts[j];
      for (int k = 0; k < self->n_inputs; k++)
        sum += derivatives[(1 + k) * n + i] * scale_of(self, k, self->values[k]) *
               self->vectors[k * count + j];
      next[i * count + j] = sum / scale;
    }
  }
  for (int first = 0; first < self->n_inputs; first += n) {
    if (along->delays[first / n] == 0) {
      rf_vector_copy(n, &self->values[first], &jump->states[n]);
      rf_vector_copy(n * count, &self->vectors[first * count], next);
    }
  }
}

static void leap(Instant *self, guint first_jump, guint last_jump, const double *returning) {
  RfCarrier *carrier = self->carrier;
  const RfJump *first =
      first_jump < last_jump ? rf_trajectory_jump(self->trajectory, first_jump) : NULL;
  double velocity[RF_MAX_STATES];
  read_slots(self);
  if (first && first->comparison >= 0)
    shift_by_condition(self, &carrier->along.model->jumps->comparisons[first->comparison]);
  else if (returning)
    rf_vector_copy(self->count, self->shifts, returning);
  else if (!first)
    shift_by_switch(self);
  for (int k = 0; k < self->n_inputs * self->count; k++)
    self->vectors[k] += self->velocity[k / self->count] * self->shifts[k % self->count];
  for (guint index = first_jump; index < last_jump; index++)
    take_jump(self, rf_trajectory_jump(self->trajectory, index));
  rf_along_velocity(&carrier->along, self->trajectory, self->after, 0, velocity);
  for (int k = 0; k < self->n * self->count; k++)
    carrier->tangents->vectors[k] =
        self->vectors[k] - velocity[k / self->count] * self->shifts[k % self->count];
  if (first && carrier->longest > 0)
    rf_vector_copy(self->count, rf_piece_shifts(&carrier->past, carrier->past.open), self->shifts);
}

gboolean rf_carrier_leap(RfCarrier *self, const RfTrajectory *trajectory) {
  const RfModel *model = self->along.model;
  if (!model->switches && !model->jumps)
    return FALSE;
  const RfSegment *after = rf_trajectory_segment(trajectory, trajectory->segments->len - 1);
  guint last = rf_trajectory_count_jumps(trajectory);
  while (last > 0 && rf_trajectory_jump(trajectory, last - 1)->time > after->start)
    last--;
  guint first = last;
  while (first > 0 && rf_trajectory_jump(trajectory, first - 1)->time == after->start)
    first--;
  const double *returning = model->jumps && self->longest > 0 ? find_return(self, after) : NULL;
  if (first == last && !returning &&
      (!model->switches || trajectory->n_crossings == self->n_crossings))
    return FALSE;
  g_autofree Instant *instant = g_new(Instant, 1);
  instant->carrier = self;
  instant->trajectory = trajectory;
  instant->before = rf_trajectory_segment(trajectory, trajectory->segments->len - 2);
  instant->after = after;
  instant->n = model->n_states;
  instant->count = self->tangents->count;
  instant->n_inputs = model->n_slots * model->n_states;
  memset(instant->shifts, 0, sizeof instant->shifts);
  instant->vectors = g_new0(double, instant->n_inputs * instant->count);
  leap(instant, first, last, returning);
  g_clear_pointer(&instant->vectors, g_free);
  return TRUE;
}
