/* The sums of the delays are not listed in advance, as their number grows without bound. Each
 * singularity that the solver still feels adds one echo for each delay, and echoes that coincide
 * are merged. */
#include "solve/echoes.h"

#include "base/vector.h"
#include "solve/polynomial.h"

/* Relative to the time: closer echoes are one, and a delay below ten times this is 0. */
#define SAME_TIME 1e-13

void rf_echoes_init(RfEchoes *self, const RfTrajectory *trajectory, const double *values) {
  const RfModel *model = trajectory->model;
  double delays[RF_MAX_DELAYS];
  *self = (RfEchoes){trajectory, .history = rf_evaluator_new(model->history, values),
                     .pending = g_sequence_new(g_free), .last.time = NAN};
  rf_program_run(model->delays, values, delays);
  for (int k = 0; k < model->n_delays; k++)
    self->longest = MAX(self->longest, delays[k]);
  for (int k = 0; k < model->n_lags; k++) {
    int slot = model->lags[k].slot;
    self->delays[slot] = delays[slot - 1];
    self->early[slot] = TRUE;
    self->passed[slot] = -INFINITY;
  }
  rf_echoes_neglect(self, 0);
}

void rf_echoes_clear(RfEchoes *self) {
  g_free(self->history);
  g_sequence_free(self->pending);
}

void rf_echoes_neglect(RfEchoes *self, double least) {
  least = MAX(least, 10 * SAME_TIME * self->trajectory->end);
  self->shortest = INFINITY;
  for (int slot = 1; slot < self->trajectory->model->n_slots; slot++) {
    if (self->delays[slot] > least) {
      self->shortest = MIN(self->shortest, self->delays[slot]);
    } else {
      self->delays[slot] = 0;
      self->early[slot] = FALSE;
    }
  }
}

static int compare_times(gconstpointer first, gconstpointer second, gpointer data) {
  double a = ((const RfEcho *)first)->time, b = ((const RfEcho *)second)->time;
  return fabs(a - b) <= SAME_TIME * MAX(a, b) ? 0 : a < b ? -1 : 1;
}

static void find_next(RfEchoes *self) {
  GSequenceIter *first = g_sequence_get_begin_iter(self->pending);
  self->next = g_sequence_iter_is_end(first) ? NULL : g_sequence_get(first);
}

void rf_echoes_add(RfEchoes *self, double time, int generation, double first_step) {
  for (int slot = 1; slot < self->trajectory->model->n_slots; slot++) {
    RfEcho fresh = {time + self->delays[slot], generation + 1, first_step};
    if (self->delays[slot] == 0)
      continue;
    for (int k = 0; k <= RF_MAX_DELAYS; k++)
      fresh.sources[k] = NAN;
    GSequenceIter *place = g_sequence_lookup(self->pending, &fresh, compare_times, NULL);
    if (!place)
      place = g_sequence_insert_sorted(self->pending, g_memdup2(&fresh, sizeof fresh),
                                       compare_times, NULL);
    RfEcho *echo = g_sequence_get(place);
    echo->generation = MIN(echo->generation, fresh.generation);
    echo->first_step = MIN(echo->first_step, first_step);
    echo->sources[slot] = fmin(echo->sources[slot], time);
  }
  find_next(self);
}

gboolean rf_echoes_is_due(const RfEchoes *self, double time) {
  return self->next && self->next->time - time <= SAME_TIME * time;
}

void rf_echoes_pass(RfEchoes *self) {
  self->last = *self->next;
  g_sequence_remove(g_sequence_get_begin_iter(self->pending));
  find_next(self);
  for (int slot = 1; slot < self->trajectory->model->n_slots; slot++) {
    if (self->last.sources[slot] >= 0) {
      self->passed[slot] = self->last.sources[slot];
      self->early[slot] = FALSE;
    }
  }
}

static void read_history(RfEchoes *self, double time, double *state) {
  const RfModel *model = self->trajectory->model;
  self->history->inputs[RF_INPUT_TIME] = MIN(time, 0);
  rf_evaluator_run(self->history, state);
  for (int i = 0; i < model->n_states; i++)
    state[i] = model->has_history[i] ? state[i] : self->trajectory->start[i];
}

/* At origin + offset, in the segment that holds the time `within`. */
static void read_run(RfEchoes *self, int slot, double origin, double offset, double within,
                     double *state) {
  const RfTrajectory *trajectory = self->trajectory;
  self->hints[slot] = rf_trajectory_locate(trajectory, within, self->hints[slot]);
  const RfSegment *segment = rf_trajectory_segment(trajectory, self->hints[slot]);
  double fraction = ((origin - segment->start) + offset) / segment->length;
  for (int i = 0; i < trajectory->model->n_states; i++)
    state[i] = rf_trajectory_value(trajectory, segment, i, CLAMP(fraction, 0, 1));
}

void rf_echoes_read(RfEchoes *self, double offset, gboolean on_echo, double *delayed) {
  const RfModel *model = self->trajectory->model;
  double now = self->trajectory->end;
  for (int slot = 1; slot < model->n_slots; slot++) {
    double *state = &delayed[slot * model->n_states], delay = self->delays[slot];
    double coming = self->next ? self->next->sources[slot] : NAN;
    gboolean from_source = now == self->last.time && self->last.sources[slot] >= 0;
    double origin = from_source ? self->passed[slot] : fmax(now - delay, self->passed[slot]);
    gboolean at_source = (on_echo && coming >= 0) || origin + offset >= coming;
    if (delay == 0 || (offset > delay && !at_source))
      continue;
    if (self->early[slot])
      read_history(self, origin + offset, state);
    else if (at_source)
      read_run(self, slot, coming, 0, nextafter(coming, 0), state);
    else
      read_run(self, slot, origin, offset, origin + offset, state);
  }
}
