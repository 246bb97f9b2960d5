#include "solve/variation/trends.h"

/* The e-folds by which a peak changes from one epoch to the next, if it goes one way. */
#define ONE_WAY 3.0
/* Two ranges are the same if they differ by less than this share of the wider, or by less than the
 * second share of the variable's size. */
#define SAME_RANGE 0.2
#define NO_RANGE 1e-5

enum { ALL_SAMPLED = 4096 }; /* steps, after which one in four is enough */

static void clear_ranges(RfRanges *self, int n) {
  for (int i = 0; i < n; i++) {
    self->low[i] = INFINITY;
    self->high[i] = self->peak[i] = -INFINITY;
  }
}

void rf_trends_init(RfTrends *self, const RfModel *model, const double *start) {
  *self = (RfTrends){.restless = INFINITY, .origin = NAN};
  clear_ranges(&self->open, model->n_states);
  for (int i = 0; i < model->n_states; i++)
    if (start[i] == 0 && rf_model_is_population(model, i) && !model->has_history[i])
      self->absent |= (guint64)1 << i;
  /* With nothing there at all, the disturbances are those of the empty state. */
  if (__builtin_popcountll(self->absent) == model->n_states)
    self->absent = 0;
}

static void compare_epochs(RfTrends *self, int n) {
  const RfRanges *early = &self->last, *late = &self->open;
  self->one_way = self->growing = 0;
  self->escape = self->drift = self->restless = 0;
  self->steady = TRUE;
  for (int i = 0; i < n; i++) {
    double rise = late->peak[i] - early->peak[i];
    if (isfinite(rise))
      self->escape = MAX(self->escape, rise / early->length);
    if (!(fabs(rise) <= ONE_WAY) || rf_has_bit(self->dying, i)) {
      self->one_way |= (guint64)1 << i;
      self->growing |= (guint64)(isfinite(rise) && rise > ONE_WAY) << i;
      continue;
    }
    double size = exp(late->peak[i]), width = late->high[i] - late->low[i];
    double change = fabs(width - (early->high[i] - early->low[i]));
    self->drift = MAX(self->drift, fabs(rise) / early->length);
    self->restless = fmax(self->restless, width / size);
    self->steady &= change <= SAME_RANGE * width + NO_RANGE * size;
  }
}

static void sample_at(RfRanges *self, const RfTrajectory *trajectory, const RfSegment *segment,
                      double fraction) {
  for (int i = 0; i < trajectory->model->n_states; i++) {
    double value = rf_trajectory_value(trajectory, segment, i, fraction);
    if (value == 0)
      self->peak[i] = MAX(self->peak[i], rf_trajectory_logarithm(trajectory, segment, i, fraction));
    else if (value < self->low[i] || value > self->high[i])
      self->peak[i] = MAX(self->peak[i], log(fabs(value)));
    self->low[i] = MIN(self->low[i], value);
    self->high[i] = MAX(self->high[i], value);
  }
}

/* Between jumps or switches one step can span a whole swing, so that all begin at the same state.
 */
static void sample(RfRanges *self, const RfTrajectory *trajectory, const RfSegment *segment) {
  const RfModel *model = trajectory->model;
  for (int half = 0; half <= (model->jumps || model->switches ? 2 : 0) &&
                     (half == 0 || trajectory->n_coefficients > 1);
       half++)
    sample_at(self, trajectory, segment, half / 2.0);
}

gboolean rf_trends_follow(RfTrends *self, const RfTrajectory *trajectory) {
  const RfSegment *segment = rf_trajectory_segment(trajectory, trajectory->segments->len - 1);
  int n = trajectory->model->n_states;
  guint64 absent = self->absent;
  for (int i = 0; i < n && absent; i++)
    if (rf_has_bit(absent, i) && rf_trajectory_value(trajectory, segment, i, 1) != 0)
      self->absent &= ~((guint64)1 << i);
  if (isnan(self->origin))
    self->origin = self->epoch_from = segment->start;
  gboolean closes =
      segment->start >= 2 * self->epoch_from - self->origin && segment->start > self->origin;
  /* Multiples of the golden ratio pick steps that keep time with no cycle. */
  if (closes || trajectory->n_steps < ALL_SAMPLED ||
      (guint32)trajectory->n_steps * 2654435769U < G_MAXUINT32 / 4)
    sample(&self->open, trajectory, segment);
  if (closes) {
    self->open.length = segment->start - self->epoch_from;
    if (self->last.length > 0)
      compare_epochs(self, n);
    self->last = self->open;
    self->epoch_from = segment->start;
    clear_ranges(&self->open, n);
    sample(&self->open, trajectory, segment);
  }
  return absent != self->absent;
}
