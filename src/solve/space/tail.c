/* A transform spreads its rounding over the whole domain, and that swamps the leading edge of a
 * front, which sets the speed of a pulled one. Elimination keeps the digits of each cell, however
 * faint. So where an increment is faint, it is taken from the same five-banded system solved as
 * L D Lᵀ. Elsewhere the transform is better: it keeps totals, and a level field exactly level. */
#include "solve/space/tail.h"

#define FAINT 1e4 /* times the transform's noise */
/* Of the matrix's diffusion over its identity. Elimination loses that factor in accuracy. */
#define MOST_COUPLING 1e10
#define WEAK_COUPLING 100.0 /* below which it may stand in for the transform everywhere */

enum { BETWEEN_LOOKS = 8 };
enum { BEFORE = 2 }; /* zeros before each line of factors */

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

static gboolean agree(const double *three) {
  return fabs(three[2] - three[1]) + fabs(three[1] - three[0]) <= 2 * DBL_EPSILON * fabs(three[2]);
}

/* What a sweep carries is looked at only now and then, as each cell waits for it. */
static inline double carry(double value, int cell, double *last, double *before) {
  *before = *last;
  *last = value;
  if (G_UNLIKELY(cell % BETWEEN_LOOKS == 0) && fabs(*last) + fabs(*before) < RF_VANISHED)
    *last = *before = 0;
  return unless_vanished(value);
}

static void eliminate(const RfMedium *medium, int state, const double *right_side, double *x) {
  int count = medium->columns;
  double own = rf_implicit_decay(medium, state), unit = coupling(medium, state) / 12;
  gsize length = (gsize)count + BEFORE;
  g_autofree double *factors = g_new0(double, 3 * length);
  double *inverse = factors + BEFORE, *next = inverse + length, *beyond = next + length;
  gboolean repeats = FALSE;
  for (int i = 0; i < count; i++) {
    /* Away from the ends the factors soon repeat, and need no division. */
    repeats = repeats || (i > 4 && agree(inverse + i - 3) && agree(next + i - 3));
    if (repeats && i < count - 2) {
      inverse[i] = inverse[i - 1];
      next[i] = next[i - 1];
      beyond[i] = beyond[i - 1];
      continue;
    }
    /* The mirror folds the stencil 1, −16, 30, −16, 1 back onto the cells at each end. */
    double diagonal = own + unit * (i == 0 || i == count - 1 ? 14 : 30);
    double beside = unit * (i == 0 || i == count - 2 ? -15 : -16);
    double above = i > 0 ? unit * (i == 1 || i == count - 1 ? -15 : -16) : 0;
    above -= i > 1 ? unit * next[i - 2] : 0;
    inverse[i] = 1 / (diagonal - above * next[i - 1] - unit * beyond[i - 2]);
    next[i] = (beside - unit * next[i - 1]) * inverse[i];
    beyond[i] = unit * inverse[i];
  }
  double last = 0, before = 0;
  for (int i = 0; i < count; i++)
    x[i] = carry(right_side[i] - beyond[i - 2] * before - next[i - 1] * last, i, &last, &before);
  last = before = 0;
  for (int i = count; i-- > 0;)
    x[i] = carry(x[i] * inverse[i] - beyond[i] * before - next[i] * last, i, &last, &before);
}

static gboolean has_faint(const RfMedium *medium, int state, const double *line) {
  for (int i = medium->columns; i-- > 0;)
    if (fabs(line[i]) < FAINT * medium->noise[state])
      return TRUE;
  return FALSE;
}

gboolean rf_tail_solve(const RfMedium *medium, int state) {
  double *increment = medium->increments[medium->stage] + state * medium->plane;
  if (coupling(medium, state) > WEAK_COUPLING || !has_faint(medium, state, increment))
    return FALSE;
  eliminate(medium, state, increment, increment);
  return TRUE;
}

void rf_tail_mend(const RfMedium *medium, int state, const double *right_side) {
  double *increment = medium->increments[medium->stage] + state * medium->plane;
  if (!has_faint(medium, state, increment))
    return;
  g_autofree double *exact = g_new(double, medium->columns);
  eliminate(medium, state, right_side, exact);
  for (int i = 0; i < medium->columns; i++)
    increment[i] = fabs(increment[i]) < FAINT * medium->noise[state] ? exact[i] : increment[i];
}
