/* A point is the state together with the state one delay earlier, and the phase of any forcing. The
 * cells that a long run visits are marked in a hashed bit set, on grids of several widths. The
 * finest grid is kept on which the end of that run met hardly any new cell, so that the attractor
 * is known to be covered. */
#include "analysis/fate/cloud.h"

#include "analysis/fate/epochs.h"

enum {
  PATIENCE = 16, /* budgets, of which the first is not recorded and the last tests the grids */
  GRIDS = 4,     /* each with half as many cells a side as the one before */
  FINEST = 128,  /* cells across the attractor */
  HASH_BITS = 22,
  FEWEST_STEPS = 400, /* that a run must keep to the cloud for */
};

/* Shares of a run's steps that may fall in unmarked cells: for a grid to be kept, and to join. */
#define COVERED 0.003
#define STRAYING 0.01
#define SPREAD 0.7 /* of each variable's range on the cloud, which a run must span to join it */

struct RfCloud {
  int n;
  double delay, forcing;
  gboolean lasts, logarithmic[RF_MAX_STATES];
  RfFace extinct;
  /* Of the coordinates. An extinct population has no width, and must stay below its `low`. */
  double low[RF_MAX_STATES], width[RF_MAX_STATES];
  gint64 budget, tested, missed[GRIDS];
  guint hint;
  int grid; /* the one that is kept, or GRIDS */
  guint8 marks[GRIDS][(1 << HASH_BITS) / 8];
};

/* The cell on the finest grid. Returns the number of its indices. */
static int locate(const RfCloud *self, const RfTrajectory *trajectory, const RfSegment *segment,
                  guint *hint, guint *cell) {
  const RfSegment *past = NULL;
  double time = segment->start - self->delay;
  if (self->delay > 0) {
    *hint = rf_trajectory_locate(trajectory, time, *hint);
    past = rf_trajectory_segment(trajectory, *hint);
  }
  int count = 0;
  if (self->forcing > 0)
    cell[count++] = (guint)(FINEST * fmod(segment->start / self->forcing, 1));
  for (int i = 0; i < self->n; i++) {
    for (int delayed = 0; delayed <= (past != NULL) && self->width[i] > 0; delayed++) {
      double coordinate =
          !delayed ? rf_segment_first(trajectory, segment, i, self->logarithmic[i])
                   : (self->logarithmic[i] ? rf_trajectory_logarithm : rf_trajectory_value)(
                         trajectory, past, i, MAX(0, (time - past->start) / past->length));
      double across = (coordinate - self->low[i]) / self->width[i];
      cell[count++] = (guint)(FINEST * (CLAMP(across, -4, 4) + 4));
    }
  }
  return count;
}

static guint hash(const guint *cell, int count, int grid) {
  guint64 mixed = 0;
  for (int i = 0; i < count; i++)
    mixed = (mixed + (cell[i] >> grid) + 1) * G_GUINT64_CONSTANT(0x9e3779b97f4a7c15);
  return (guint)(mixed >> (64 - HASH_BITS));
}

static gboolean is_marked(const RfCloud *self, int grid, guint bit) {
  return (self->marks[grid][bit / 8] >> (bit % 8)) & 1;
}

void rf_cloud_record(RfCloud *self, const RfTrajectory *trajectory) {
  gint64 attempts = trajectory->n_steps + trajectory->n_rejected;
  if (attempts < self->budget)
    return;
  guint cell[2 * RF_MAX_STATES + 1];
  int count =
      locate(self, trajectory, rf_trajectory_segment(trajectory, trajectory->segments->len - 1),
             &self->hint, cell);
  gboolean testing = attempts > (PATIENCE - 1) * self->budget;
  self->tested += testing;
  for (int grid = 0; grid < GRIDS; grid++) {
    guint bit = hash(cell, count, grid);
    self->missed[grid] += testing && !is_marked(self, grid, bit);
    self->marks[grid][bit / 8] |= 1U << (bit % 8);
  }
}

RfCloud *rf_cloud_begin(const RfModel *model, const double *values, const double *start,
                        const RfFate *seeming, RfFateOptions *options) {
  RfCloud *self = g_new0(RfCloud, 1);
  double delays[RF_MAX_DELAYS];
  rf_program_run(model->delays, values, delays);
  for (int k = 0; k < model->n_delays; k++)
    self->delay = MAX(self->delay, delays[k]);
  self->n = model->n_states;
  self->extinct = seeming->extinct;
  self->forcing = seeming->forcing;
  self->budget = options->budget;
  for (int i = 0; i < self->n; i++) {
    gboolean logarithmic = model->growth[i] != RF_GROWTH_GENERAL && seeming->low[i] > 0;
    self->logarithmic[i] = logarithmic;
    self->low[i] = logarithmic ? log(seeming->low[i]) : seeming->low[i];
    self->width[i] = (logarithmic ? log(seeming->high[i]) : seeming->high[i]) - self->low[i];
    if (rf_face_lacks(self->extinct, i))
      self->low[i] = RF_RARE * start[i];
  }
  options->budget *= PATIENCE;
  options->clouds = NULL;
  options->record = self;
  return self;
}

void rf_cloud_end(RfCloud *self, const RfFate *outcome) {
  self->lasts = outcome->kind == RF_FATE_IRREGULAR && outcome->extinct == self->extinct;
  while (self->grid < GRIDS && !((double)self->missed[self->grid] < COVERED * (double)self->tested))
    self->grid++;
}

void rf_cloud_free(RfCloud *self) {
  g_free(self);
}

gboolean rf_cloud_lasts(const RfCloud *self) {
  return self->lasts;
}

gboolean rf_cloud_is_covered(const RfCloud *self) {
  return self->grid < GRIDS;
}

RfFace rf_cloud_extinct(const RfCloud *self) {
  return self->extinct;
}

gboolean rf_cloud_holds(const RfCloud *self, const RfTrajectory *trajectory, guint first) {
  guint end = trajectory->segments->len, hint = first, cell[2 * RF_MAX_STATES + 1];
  if (!rf_cloud_is_covered(self) || end - first < FEWEST_STEPS)
    return FALSE;
  RfInterval ranges[RF_MAX_STATES];
  for (int i = 0; i < self->n; i++)
    ranges[i] = (RfInterval){INFINITY, -INFINITY};
  for (guint k = first, strays = 0; k < end; k++) {
    const RfSegment *segment = rf_trajectory_segment(trajectory, k);
    int count = locate(self, trajectory, segment, &hint, cell);
    strays += !is_marked(self, self->grid, hash(cell, count, self->grid));
    if (strays > STRAYING * (end - first))
      return FALSE;
    for (int i = 0; i < self->n; i++) {
      double coordinate = rf_segment_first(trajectory, segment, i, self->logarithmic[i]);
      ranges[i] = (RfInterval){MIN(ranges[i].low, coordinate), MAX(ranges[i].high, coordinate)};
    }
  }
  for (int i = 0; i < self->n; i++)
    if (rf_face_lacks(self->extinct, i) ? ranges[i].high > self->low[i]
                                        : rf_interval_width(ranges[i]) < SPREAD * self->width[i])
      return FALSE;
  return TRUE;
}
