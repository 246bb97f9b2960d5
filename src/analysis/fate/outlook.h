/* Private to src/analysis: what the equations say about a run's time scales, and about its future.
 */
#pragma once

#include "analysis/analysis.h"
#include "analysis/fate/last-change.h"
#include "model/forcing.h"

typedef struct {
  const RfModel *model;
  double *values;
  double longest_delay;
  gboolean has_memory;
  double beta; /* below 1 when the memory fades as a power law */
  RfLosses losses;
  double fastest; /* the time in which the quickest process acts */
  double horizon; /* how long the run is followed */
  double far;     /* and how far ahead a forcing is read */
  RfForcing forcing;
  RfLastChange last_change;
  gboolean forcing_is_known;  /* whether it is seen to do all that it ever does in a limited time */
  gboolean may_start_at_rest; /* FALSE if the rates at the start are clearly not 0 */
  RfIntervalEvaluator *rates; /* made on first use */
} RfOutlook;

/* `until` is the horizon, or 0 to choose one. */
void rf_outlook_init(RfOutlook *self, const RfModel *model, const double *values,
                     const double *start, const RfAnalysis *analysis, double until);
void rf_outlook_clear(RfOutlook *self);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(RfOutlook, rf_outlook_clear)

/* What to ask of the solver, for a run that is judged at this tolerance. */
double rf_outlook_tolerance(const RfOutlook *self, double tolerance);

/* The time from which the equations keep to their last ways, periodic or not. */
static inline double rf_outlook_onset(const RfOutlook *self) {
  return isnan(self->forcing.period) ? self->last_change.time
                                     : MAX(self->last_change.time, self->forcing.onset);
}

static inline RfInterval rf_outlook_future(const RfOutlook *self, double from) {
  return (RfInterval){from, self->far};
}

/* Encloses the rates, less the loss, while the present and the past lie in the box. Returns whether
 * they may jump or be undefined there. */
gboolean rf_outlook_enclose(RfOutlook *self, const RfInterval *box, RfInterval times,
                            RfInterval *rates);

/* Whether `times` lie beyond the onset, and the forcing will do nothing that it has not done within
 * them, as far as the range of the rates at `state` tells. Always so without a forcing. */
gboolean rf_outlook_has_shown_all(RfOutlook *self, const double *state, RfInterval times);

/* Whether nothing feeds the populations in `face` once they are 0, from the time `from` on, while
 * the other variables stay between `low` and `high`. */
gboolean rf_outlook_keeps_out(RfOutlook *self, RfFace face, const double *low, const double *high,
                              double from);
