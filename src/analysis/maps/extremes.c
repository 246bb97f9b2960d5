/* Both are told by a trial run. A landing is by rounding if, after a good while, the run leaps onto
 * its rest from a state whose neighbours are driven away. An outbreak is tried from a small
 * density, with the variables that are in a deeper trough left out. */
#include "analysis/maps/extremes.h"

#include "base/vector.h"

#include <math.h>

/* In generations. */
enum {
  GOOD_WHILE = 20, /* after which no exact landing comes from a round start */
  TO_DEPART = 200, /* within which a neighbour must be a leap away */
  STRIDE =
      60, /* over which an outbreak must gain; a multiple of the usual lengths of life cycles */
};

/* A step of this share of a variable's peak is a leap; a neighbour differs by the next share. */
#define LEAP 1e-3
#define NUDGE 1e-9
/* A trough is far deeper than another if its logarithm is so many times as large; or if it is below
 * the second, as a power of two, from where no run returns. */
#define FAR_DEEPER 2
#define ABYSS (-1e11)
/* Multiples of the highest peak: where an outbreak is begun, and beyond which it has no bound. */
#define RARE 1e-12
#define VAST 1e100

gint64 rf_landing_by_rounding(const RfModel *model, const double *values, const double *start,
                              gint64 until) {
  g_autoptr(RfIterator) run = rf_iterator_new(model, values, start);
  double before[RF_MAX_STATES] = {0}, rest[RF_MAX_STATES] = {0}, peaks[RF_MAX_STATES] = {0};
  int n = run->n;
  if (run->depth > 1)
    return 0;
  do {
    rf_vector_copy(n, before, rest);
    rf_vector_copy(n, rest, rf_iterator_state(run, 0));
    for (int i = 0; i < n; i++)
      peaks[i] = MAX(peaks[i], fabs(rest[i]));
    if (run->time > until || !rf_iterator_step(run))
      return 0;
  } while (!rf_same_numbers(rf_iterator_state(run, 0), rest, n));
  gint64 landing = run->time - 1;
  gboolean leaps = FALSE;
  for (int i = 0; i < n; i++) {
    leaps |= fabs(before[i] - rest[i]) > LEAP * peaks[i];
    rf_iterator_set(run, 0, i, before[i] * (1 - NUDGE));
  }
  run->time = landing - 1;
  for (int k = 0; k < TO_DEPART && leaps && landing >= GOOD_WHILE && rf_iterator_step(run); k++)
    for (int i = 0; i < n; i++)
      if (fabs(rf_iterator_state(run, 0)[i] - rest[i]) > LEAP * peaks[i])
        return landing;
  return 0;
}

gboolean rf_rises_alone(RfIterator *run, int riser) {
  if (run->model->forced || !rf_iterator_climbs(run, riser) || !rf_iterator_is_faint(run, 0, riser))
    return FALSE;
  double deeper = MAX(FAR_DEEPER * rf_iterator_wide(run, 0, riser).exponent, ABYSS);
  gboolean any = FALSE;
  for (int i = 0; i < run->n; i++) {
    if (i == riser || !rf_iterator_is_faint(run, 0, i))
      continue;
    if (rf_iterator_climbs(run, i) || rf_iterator_wide(run, 0, i).exponent > deeper)
      return FALSE;
    any = TRUE;
  }
  return any;
}

gboolean rf_breaks_out(RfIterator *run, const double *values, int riser, double peak, gint64 most,
                       gint64 *spent) {
  g_autoptr(RfIterator) trial = rf_iterator_new(run->model, values, rf_iterator_state(run, 0));
  double before = RARE * peak;
  for (int lag = 0; lag < run->depth; lag++)
    for (int i = 0; i < run->n; i++)
      rf_iterator_set(trial, lag, i,
                      i == riser                        ? before
                      : rf_iterator_is_faint(run, 0, i) ? 0
                                                        : rf_iterator_state(run, lag)[i]);
  for (*spent = 1; *spent < most && rf_iterator_step(trial); ++*spent) {
    double now = rf_iterator_state(trial, 0)[riser];
    if (now > VAST * peak)
      return TRUE;
    if (*spent % STRIDE == 0 && !(now > before))
      return FALSE;
    before = *spent % STRIDE == 0 ? now : before;
  }
  return trial->stop == RF_STOP_ITERATE_OVERFLOWS;
}
