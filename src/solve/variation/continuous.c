/* Carries disturbances along the run of a differential equation. They have steps of their own
 * within each of the run's, since a disturbance may turn quickly where the run hardly moves, as at
 * rest. The error of a step is measured against what is left of each vector once the earlier ones
 * are taken from it, so the most negative exponent is as accurate as the largest. */
#include "base/vector.h"
#include "model/jumps.h"
#include "solve/elementary.h"
#include "solve/variation/carrier.h"

/* The implicit method is for steps that span more than so many of the fastest time scale, within a
 * step of the run that spans the second number. */
#define STIFF_STEP 2.0
#define STIFF_RUN 20.0
/* With delays, of a vector's length: the vectors are orthonormalised often enough for each to keep
 * the first share, and one that keeps less than the second is lost in the error of the steps. */
#define WELL_APART 0.3
#define LOST 1e-4
/* Of the longest delay: they are orthonormalised at least so often. */
#define LONGEST_PERIOD 0.5
/* Of the shortest delay: a step up to this long is cheaper in parts than by iteration. */
#define WORTH_PARTING 4.0
/* Of the time: no shorter step can be taken. */
#define SHORTEST_STEP (64 * DBL_EPSILON)

enum { WIDE_COST = 7 }; /* further steps that one in a deep trough counts for */

static RfCarrierStep *const steps[] = {RF_IN_EACH_SET(rf_carrier_step)};

static gpointer begin(RfTangents *tangents) {
  const RfModel *model = tangents->model;
  RfCarrier *self = g_new0(RfCarrier, 1);
  self->tangents = tangents;
  self->instructions = rf_best_instruction_set();
  rf_along_init(&self->along, model, tangents->values, tangents->decay, tangents->sizes);
  for (int slot = 1; slot < model->n_slots; slot++) {
    double delay = self->along.delays[slot];
    self->longest = MAX(self->longest, delay);
    if (delay > 0 && (self->shortest == 0 || delay < self->shortest))
      self->shortest = delay;
  }
  int n = model->n_states, size = n * tangents->wanted;
  self->next = g_new0(double, (2 + RF_MOST_STAGES + RF_NODES) * size + n * n);
  self->errors = self->next + size;
  self->slopes = self->errors + size;
  self->delayed = self->slopes + RF_MOST_STAGES * size;
  self->matrix = self->delayed + RF_NODES * size;
  return self;
}

static void free_carrier(gpointer data) {
  RfCarrier *self = data;
  rf_along_clear(&self->along);
  rf_past_clear(&self->past);
  g_clear_pointer(&self->switches, rf_switches_free);
  g_free(self->next);
  g_free(self);
}

static const RfSegment *last_segment(const RfTrajectory *trajectory) {
  return rf_trajectory_segment(trajectory, trajectory->segments->len - 1);
}

static guint64 choose_relative(RfCarrier *self, const RfTrajectory *trajectory) {
  const RfTangents *tangents = self->tangents;
  const RfSegment *segment = last_segment(trajectory);
  guint64 positive = segment->logarithmic;
  for (int i = 0; i < self->along.n; i++) {
    if (rf_has_bit(positive, i) || !rf_model_is_population(tangents->model, i))
      continue;
    if (rf_trajectory_value(trajectory, segment, i, 0) > 0 &&
        rf_trajectory_value(trajectory, segment, i, 1) > 0)
      positive |= (guint64)1 << i;
  }
  self->touched |= self->along.relative & ~positive;
  return positive &
         ~(self->touched | rf_tangents_idle(tangents) | tangents->dying | tangents->trends.one_way);
}

static void find_scales(const RfCarrier *self, const RfTrajectory *trajectory, double *scales) {
  for (int i = 0; i < self->along.n; i++)
    scales[i] = rf_has_bit(self->along.relative, i)
                    ? rf_trajectory_value(trajectory, last_segment(trajectory), i, 0)
                    : self->along.sizes[i];
}

static void restart(RfCarrier *self, const RfTrajectory *trajectory) {
  RfTangents *tangents = self->tangents;
  const RfModel *model = tangents->model;
  const RfSegment *segment = last_segment(trajectory);
  int dimension = rf_tangents_dimension(tangents, model->n_states);
  int exponents = self->longest > 0 ? tangents->wanted : MIN(tangents->wanted, dimension);
  self->by_volume = self->longest == 0 && exponents == dimension && exponents > 0 &&
                    !model->switches && !model->jumps && !self->touched && !trajectory->extinct;
  rf_tangents_restart(tangents, model->n_states, exponents - self->by_volume, exponents,
                      segment->start);
  if (self->longest > 0)
    rf_past_restart(&self->past, tangents, self->longest, segment->start);
  self->along.absent = rf_tangents_idle(tangents);
  self->started = TRUE;
  self->h = segment->length;
  self->renewed = segment->start;
  self->period = self->longest / (4 * (exponents + 1));
}

static gboolean renew_past(RfCarrier *self, double time) {
  RfTangents *tangents = self->tangents;
  double gains[RF_MAX_EXPONENTS];
  int weakest = 0;
  double kept = rf_past_orthonormalise(&self->past, tangents->vectors, time, LOST, gains, &weakest);
  if (kept < LOST) {
    rf_tangents_collapse(tangents, weakest);
    return FALSE;
  }
  for (int j = 0; j < tangents->count; j++)
    gains[j] = log(gains[j]);
  rf_tally_add(&tangents->tally, time, gains);
  double passed = time - self->renewed;
  if (passed > 0)
    self->period = (kept < WELL_APART ? 0.5 : 1.5) * passed;
  self->renewed = time;
  return TRUE;
}

static double column_length(const RfTangents *tangents, const double *vectors, int column) {
  double square = 0;
  for (int i = 0; i < tangents->n; i++)
    square += vectors[i * tangents->count + column] * vectors[i * tangents->count + column];
  return sqrt(square);
}

/* The error of the step as a multiple of what it may commit. Without delays it leaves the new
 * vectors orthonormal, and what they were divided by in `lengths`. */
static double judge(RfCarrier *self, double *lengths) {
  RfTangents *tangents = self->tangents;
  double scales[RF_MAX_STATES], largest = 0;
  int weakest = 0;
  for (int i = 0; i < tangents->n && tangents->n_totals > 0; i++)
    scales[i] = self->along.scales[i][RF_NODES - 1];
  rf_tangents_confine(tangents, scales, self->next);
  if (self->longest == 0 && rf_orthonormalise(tangents->count, tangents->n, tangents->n, self->next,
                                              LOST, lengths, &weakest) < LOST)
    return INFINITY;
  for (int j = 0; j < tangents->count; j++) {
    if (self->longest > 0)
      lengths[j] = MAX(column_length(tangents, tangents->vectors, j),
                       column_length(tangents, self->next, j)) +
                   tangents->tolerance * LOST;
    double error = column_length(tangents, self->errors, j) / lengths[j];
    largest = error <= largest ? largest : isnan(error) ? INFINITY : error;
  }
  if (self->by_volume)
    largest = MAX(largest, fabs(self->volume_error) / MAX(1, fabs(self->volume)));
  return largest / tangents->tolerance;
}

static gboolean accept(RfCarrier *self, double time, double *gains) {
  RfTangents *tangents = self->tangents;
  rf_vector_copy(tangents->n * tangents->count, tangents->vectors, self->next);
  tangents->n_steps++;
  if (self->longest > 0) {
    rf_past_close(&self->past);
    return time - self->renewed < MIN(0.99 * self->period, LONGEST_PERIOD * self->longest) ||
           renew_past(self, time);
  }
  double rest = self->volume;
  for (int j = 0; j < tangents->count; j++) {
    gains[j] = log(gains[j]);
    rest -= gains[j];
  }
  if (self->by_volume)
    gains[tangents->count] = rest;
  rf_tally_add(&tangents->tally, time, gains);
  return TRUE;
}

static void give_up(RfCarrier *self, RfHitch hitch) {
  rf_tangents_give_up(self->tangents, hitch);
  self->started = FALSE;
}

/* A jump can leave a population so near 0 that it multiplies faster than any step can follow. */
static guint64 reset_populations(const RfCarrier *self) {
  const RfJumps *jumps = self->along.model->jumps;
  guint64 targets = 0;
  for (int k = 0; jumps && k < jumps->n_rules; k++)
    targets |= jumps->rules[k].targets;
  return targets & self->along.relative;
}

static double plan(const RfCarrier *self, double time, double end) {
  double h = self->h;
  if (self->longest > 0) {
    h = self->tangents->count > 1 ? MIN(h, self->period) : h;
    h = MIN(h, end - time) < WORTH_PARTING * self->shortest ? MIN(h, self->shortest / 1.1) : h;
  }
  h = MAX(h, SHORTEST_STEP * end);
  return end - time <= 1.1 * h ? end : time + (end - time) / ceil((end - time) / h);
}

static void cross_segment(RfCarrier *self, const RfTrajectory *trajectory) {
  RfTangents *tangents = self->tangents;
  const RfSegment *segment = last_segment(trajectory);
  for (double time = segment->start; time < trajectory->end && self->started && !tangents->done;) {
    double to = plan(self, time, trajectory->end), h = to - time, lengths[RF_MAX_EXPONENTS];
    gboolean implicit =
        h * self->stiffness > STIFF_STEP && segment->length * self->stiffness > STIFF_RUN;
    guint64 zeros = 0;
    RfStepOutcome outcome = steps[self->instructions](self, trajectory, time, to, implicit, &zeros);
    double error = outcome == RF_STEP_DONE ? judge(self, lengths) : INFINITY;
    double factor = 0.9 * rf_rough_exp2(-0.22 * rf_rough_log2(CLAMP(error, 1e-4, 1e4)));
    gboolean cornered = h <= 2 * SHORTEST_STEP * trajectory->end;
    if (zeros) {
      self->touched |= zeros;
      self->started = FALSE;
    } else if (outcome == RF_STEP_UNDEFINED) {
      give_up(self, RF_HITCH_NO_DERIVATIVE);
    } else if (cornered && error > 1) {
      self->touched |= reset_populations(self);
      give_up(self, RF_HITCH_NONE);
    } else if (error <= 1) {
      self->started = accept(self, to, lengths);
      time = to;
    }
    self->h = factor > 1 ? MAX(self->h, h * factor) : h * factor;
    tangents->spent += self->along.was_wide ? WIDE_COST : 0;
    rf_tangents_spend(tangents);
  }
}

/* A population that is held at 0 has lost its disturbance for good. */
static gboolean clear_extinct(RfTangents *tangents, guint64 extinct) {
  for (int i = 0; i < tangents->n && extinct; i++)
    if (rf_has_bit(extinct, i))
      memset(&tangents->vectors[i * tangents->count], 0, tangents->count * sizeof(double));
  return extinct != 0;
}

static void carry(gpointer work, RfTangents *tangents, const RfTrajectory *trajectory,
                  gboolean afresh) {
  RfCarrier *self = work;
  double start = last_segment(trajectory)->start, scales[RF_MAX_STATES];
  guint64 relative = choose_relative(self, trajectory);
  self->started &=
      !afresh && relative == self->along.relative && !(self->by_volume && trajectory->extinct != 0);
  self->along.relative = relative;
  if (trajectory->n_sliding > 0) {
    give_up(self, RF_HITCH_SLIDES);
  } else if (start >= self->longest) {
    gboolean changed = !self->started || rf_carrier_leap(self, trajectory);
    if (!self->started)
      restart(self, trajectory);
    changed |= clear_extinct(tangents, trajectory->extinct & ~tangents->trends.absent);
    if (changed && self->longest == 0) {
      find_scales(self, trajectory, scales);
      self->started = rf_tangents_renew(tangents, scales, start);
    }
    cross_segment(self, trajectory);
  }
  self->n_crossings = trajectory->n_crossings;
}

const RfVariation rf_continuous_variation = {TRUE, begin, carry, free_carrier};
