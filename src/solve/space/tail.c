/* A transform spreads its rounding over the whole domain, and that swamps the leading edge of a
 * front, which sets the speed of a pulled one. Elimination keeps the digits of each cell, however
 * faint. So where an increment is faint, it is taken from the same five-banded system solved as
 * L D Lᵀ. Elsewhere the transform is better: it keeps totals, and a level field exactly level. */
#include "solve/space/tail.h"

#define FAINT 1e4 /* times the transform's noise */
/* Of the matrix's diffusion over its identity. Elimination loses that factor in accuracy. */
#define MOST_COUPLING 1e10

enum { BEFORE = 2 }; /* cells of zeros that the sweeps read before and after a line */

static double coupling(const RfMedium *medium, int state) {
  return rf_implicit_reach(medium) * medium->diffusion[state * medium->n + state];
}

gboolean rf_tail_is_kept(const RfMedium *medium, int state) {
  return !medium->transformed[state] ||
         (medium->rows == 1 && !medium->crossed && coupling(medium, state) < MOST_COUPLING);
}

static double unless_vanished(double value) {
  return fabs(value) < RF_VANISHED ? 0 : value;
}

static void eliminate(int count, double own, double unit, const double *right_side, double *x) {
  gsize length = (gsize)count + BEFORE;
  g_autofree double *factors = g_new0(double, 3 * length);
  double *inverse = factors + BEFORE, *next = inverse + length, *beyond = next + length;
  for (int i = 0; i < count; i++) {
    /* The mirror folds the stencil 1, −16, 30, −16, 1 back onto the cells at each end. */
    double diagonal = own + unit * (i == 0 || i == count - 1 ? 14 : 30);
    double beside = unit * (i == 0 || i == count - 2 ? -15 : -16);
    double above = i > 0 ? unit * (i == 1 || i == count - 1 ? -15 : -16) : 0;
    above -= i > 1 ? unit * next[i - 2] : 0;
    inverse[i] = 1 / (diagonal - above * next[i - 1] - unit * beyond[i - 2]);
    next[i] = (beside - unit * next[i - 1]) * inverse[i];
    beyond[i] = unit * inverse[i];
    x[i] = unless_vanished(right_side[i] - next[i - 1] * x[i - 1] - beyond[i - 2] * x[i - 2]);
  }
  for (int i = count; i-- > 0;)
    x[i] = unless_vanished(x[i] * inverse[i] - beyond[i] * x[i + 2] - next[i] * x[i + 1]);
}

void rf_tail_mend(const RfMedium *medium, int state, const double *right_side) {
  double *increment = medium->increments[medium->stage] + state * medium->plane;
  double faint = FAINT * medium->noise[state];
  int count = medium->columns, first = 0;
  while (first < count && !(fabs(increment[first]) < faint))
    first++;
  if (first == count)
    return;
  g_autofree double *room = g_new0(double, (gsize)count + BEFORE + BEFORE);
  eliminate(count, rf_implicit_decay(medium, state), coupling(medium, state) / 12, right_side,
            room + BEFORE);
  for (int i = first; i < count; i++)
    increment[i] = fabs(increment[i]) < faint ? room[BEFORE + i] : increment[i];
}
