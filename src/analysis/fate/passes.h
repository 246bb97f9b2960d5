/* Private to src/analysis/fate: the rows in which recurrence.c looks for a pattern. */
#pragma once

#include "analysis/fate/recurrence.h"

/* A window's passes through a section. A variable's coordinate is its logarithm if the solver's is,
 * or if it is a rare population: deep troughs then count as much as peaks. */
typedef struct {
  const RfWindow *window;
  const RfTrajectory *trajectory;
  int n;
  RfFace logarithmic, rare, noise;
  RfInterval ranges[RF_MAX_STATES];
  /* For each pass n + 1 doubles: the coordinates and the time. A passing variable's coordinate
   * would always be the same, so it is replaced by its peak since the pass before. */
  GArray *rows;
} RfPasses;

/* Without rows as yet. The caller frees their array. */
RfPasses rf_passes_new(const RfWindow *window);

/* Adds a row, a given fraction into a segment. */
void rf_passes_add(RfPasses *self, guint segment, double fraction);

/* Adds a row for each jump that the state brings about. FALSE if those do not go on. */
gboolean rf_passes_add_jumps(RfPasses *self);

static inline int rf_passes_count(const RfPasses *self) {
  return (int)self->rows->len / (self->n + 1);
}

/* The row so many passes before the last. */
static inline const double *rf_passes_back(const RfPasses *self, int back) {
  return &g_array_index(self->rows, double, (int)self->rows->len - (back + 1) * (self->n + 1));
}

/* If they repeat after at most `longest` passes, describes the cycle and returns after how many. */
int rf_passes_find_cycle(const RfPasses *self, double precision, int longest, RfFate *fate);

/* The share of its size by which a variable must swing to be told from rest. */
double rf_passes_least_swing(const RfWindow *window);

/* What the solver alone can make two of a variable's coordinates differ by. */
double rf_passes_error(const RfPasses *self, int state);
