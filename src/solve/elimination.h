/* Private to src/solve: Gauss–Jordan elimination of Newton's matrix of a fractional step, in vector
 * lanes. An unknown is a variable at a node, and a column holds one vector of nodes for each
 * variable, so a row operation is a few vector instructions on each column. Rows are never swapped.
 * Node 0 is no unknown: its rows hold zeros and it has no columns. */
#pragma once

#include "solve/lanes.h"

/* A diagonal entry is the pivot unless another candidate is so many times larger. */
#define BETTER_PIVOT 10

#define ALWAYS_INLINED static inline __attribute__((always_inline))

enum { MOST_UNKNOWNS = (LANES - 1) * RF_MAX_STATES };

typedef struct {
  Lanes *columns;          /* [unknown][variable]; elimination leaves the multipliers there */
  int rows[MOST_UNKNOWNS]; /* of each column's pivot, counted along the column */
  double reciprocals[MOST_UNKNOWNS];
} Elimination;

static const Lanes lane_numbers = {0, 1, 2, 3, 4, 5, 6, 7};

static inline int row_of_unknown(int unknown) {
  return unknown + unknown / (LANES - 1) + 1;
}

static inline double entry_in(const Lanes *column, int row) {
  return ((const double *)column)[row];
}

/* `open` is 1 in the rows that have no pivot yet, and 0 in the others. */
ALWAYS_INLINED int choose_pivot(int n, const Lanes *column, const Lanes *open, int row) {
  double enough = fabs(entry_in(column, row)) * (BETTER_PIVOT * entry_in(open, row));
  Lanes larger = {0};
  for (int a = 0; a < n; a++)
    FOR_LANES(l)
      larger[l] = fabs(column[a][l]) * open[a][l] > enough ? 1 : larger[l];
  if (enough > 0 && !any_lane(larger))
    return row;
  double largest = 0;
  row = -1;
  for (int i = 0; i < n * LANES; i++) {
    double size = fabs(entry_in(column, i)) * entry_in(open, i);
    row = size > largest ? i : row;
    largest = MAX(size, largest);
  }
  return row;
}

ALWAYS_INLINED void take_off(int n, Lanes *restrict column, double factor,
                             const Lanes *restrict multipliers) {
#pragma GCC unroll 4
  for (int a = 0; a < n; a++)
    FOR_LANES(l)
      column[a][l] -= factor * multipliers[a][l];
}

ALWAYS_INLINED gboolean eliminate_with(int n, Elimination *self) {
  int size = (LANES - 1) * n;
  Lanes open[RF_MAX_STATES];
  for (int a = 0; a < n; a++)
    FOR_LANES(l)
      open[a][l] = lane_numbers[l] > 0 ? 1 : 0;
  for (int k = 0; k < size; k++) {
    Lanes *column = &self->columns[k * n];
    int row = self->rows[k] = choose_pivot(n, column, open, row_of_unknown(k));
    if (row < 0 || !isfinite(entry_in(column, row)))
      return FALSE;
    double reciprocal = self->reciprocals[k] = 1 / entry_in(column, row);
    for (int a = 0; a < n; a++) {
      double lane = row - a * LANES;
      FOR_LANES(l) {
        double other = lane_numbers[l] == lane ? 0 : 1;
        column[a][l] *= other * reciprocal;
        open[a][l] *= other;
      }
    }
    for (Lanes *later = column + n; later < &self->columns[size * n]; later += n)
      if (n <= 2 || entry_in(later, row) != 0)
        take_off(n, later, entry_in(later, row), column);
  }
  return TRUE;
}

/* For n variables. FALSE if the matrix is singular or not finite. */
static inline gboolean eliminate(int n, Elimination *self) {
  return n == 2   ? eliminate_with(2, self)
         : n == 3 ? eliminate_with(3, self)
                  : eliminate_with(n, self);
}

/* Spoils the right-hand side, and leaves node 0 of the solution alone. */
static inline void substitute(int n, const Elimination *self, Lanes *right, Lanes *solution) {
  for (int k = 0; k < (LANES - 1) * n; k++)
    take_off(n, right, entry_in(right, self->rows[k]), &self->columns[k * n]);
  for (int a = 0, k = 0; a < n; a++)
    for (int l = 1; l < LANES; l++, k++)
      solution[a][l] = entry_in(right, self->rows[k]) * self->reciprocals[k];
}
