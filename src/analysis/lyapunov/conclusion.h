/* Private to src/analysis/lyapunov: the result of a measurement whose run is over. */
#pragma once

#include "analysis/lyapunov/measurement.h"

enum { RF_FEWEST_MEASURED = 4000 }; /* steps */

struct RfMeasurement {
  RfLyapunovOptions options;
  const RfVariation *variation; /* NULL if there is no run to measure */
  RfFate fate;
  double least_time, tolerance; /* the latter is the run's */
  gboolean hasty;
  double onset;                  /* see rf_outlook_onset() */
  double on_cycle_at, on_period; /* when the fate's run was found to repeat, and how; or 0 */
  int asked;                     /* the count, or 0 */
  RfSolveOptions run;
  double start[RF_MAX_STATES];
  RfTotals *totals;
  RfTangents tangents;
  RfLyapunov result;
};

static inline RfLyapunov rf_lyapunov_stopped(RfStop stop, int state, double time) {
  return (RfLyapunov){
      .snag = RF_SNAG_STOPPED, .zero = -1, .time = time, .stop = stop, .stop_state = state};
}

static inline RfLyapunov rf_lyapunov_before_onset(double time, double onset) {
  return (RfLyapunov){.snag = RF_SNAG_BEFORE_ONSET, .zero = -1, .time = time, .onset = onset};
}

/* Sets the result from the disturbances, or names what stood in their way. */
void rf_measurement_conclude(RfMeasurement *self, const RfTrajectory *trajectory);

/* The populations that were on the cycle, and yet die out. */
guint64 rf_measurement_find_dying(const RfMeasurement *self, const RfTrajectory *trajectory);

/* Gives the result as many exponents as were asked for, and notes chaos that came before. */
void rf_measurement_round_off(RfMeasurement *self);
