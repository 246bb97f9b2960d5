/* Private to src/solve: the modes of a model's switches in one run, and their gauges along it.
 * model/switching.h says what those are. Both solvers use this. */
#pragma once

#include "model/expression/interval.h"
#include "model/switching.h"
#include "solve/scalar.h"
#include "solve/trajectory.h"

typedef struct {
  const RfModel *model;
  const RfSwitching *switching;
  int count;
  /* The run: the steps taken, the one being tried, and the delays by slot. */
  const RfTrajectory *trajectory;
  const RfSegment *step;
  const double *delays;
  guint hints[1 + RF_MAX_DELAYS];

  double *inputs;                  /* of the programs, at one point */
  double *slopes, *early, *modes;  /* parts of `inputs`; the first two by input and by slot */
  double *gauges, *gauge_slopes;   /* as last measured */
  double *noise;                   /* the rounding in each gauge, as last measured */
  double *settled;                 /* the gauges when the modes were last known to be right */
  gboolean *unwatched;             /* the switches whose crossings are not to be looked for */
  gboolean *sampled;               /* those for which intervals were too coarse in the last step */
  guint64 read[1 + RF_MAX_DELAYS]; /* by slot: the variables that some gauge reads */

  RfEvaluator *rates, *gauge_values, *pulse_values;
  RfIntervalEvaluator *gauge_bounds, *pulse_bounds;
  RfInterval *bounds; /* of the gauges and then of their slopes, as last enclosed */
} RfSwitches;

RfSwitches *rf_switches_new(const RfTrajectory *trajectory, const RfSegment *step,
                            const double *values, const double *delays);
/* The same for other switches than those of the rates. */
RfSwitches *rf_switches_of(const RfSwitching *switching, const RfTrajectory *trajectory,
                           const RfSegment *step, const double *values, const double *delays);
void rf_switches_free(RfSwitches *self);

/* Sets the inputs to the run's at a time within the step. Unless `present` is NULL, it holds the
 * coordinates that take the place of the step's. */
void rf_switches_move(RfSwitches *self, double time, const double *present);
/* Sets the slopes of the present values from the rates of their coordinates. */
void rf_switches_set_velocity(RfSwitches *self, const double *rates);

/* These work at the inputs as they stand. The first fills in `gauges` and `gauge_slopes`. */
void rf_switches_measure(RfSwitches *self);
void rf_switches_measure_noise(RfSwitches *self);

/* Fills in `bounds` for a stretch of the step. */
void rf_switches_enclose(RfSwitches *self, double from, double to);

/* The mode that the gauge, as last measured, calls for. */
double rf_switches_natural_mode(const RfSwitches *self, int index);
/* Whether the gauge has jumped since it was settled. It needs the noise. */
gboolean rf_switches_jumped(const RfSwitches *self, int index);
/* Gives the watched switches whose gauges have jumped their natural modes. At the start, before any
 * is settled, that is all of them. */
void rf_switches_follow_jumps(RfSwitches *self);
/* Records the gauges, as last measured, as settled. */
void rf_switches_settle(RfSwitches *self);

/* A gauge leaving the range of its mode. */
typedef struct {
  double time;
  int index;     /* −1 for none; the step is then known to be clear up to `time` */
  int direction; /* 1 upwards, −1 downwards */
} RfCrossing;

/* The first in the step, up to the time `end`. */
RfCrossing rf_switches_find_crossing(RfSwitches *self, double end);

/* The modes below and above the threshold that is crossed. Returns the gauge's value there. */
double rf_switches_sides(const RfSwitches *self, RfCrossing crossing, double *sides);

/* Whether the gauge is at that threshold but for rounding, from the step's start to the crossing.
 */
gboolean rf_switches_is_at_threshold(RfSwitches *self, RfCrossing crossing);

/* The longest step from `start`, up to `length`, that passes over no narrow smooth pulse. */
double rf_switches_limit_step(RfSwitches *self, double start, double length);

/* The first time in (from, to] at which a smooth function is negative, found by adaptive sampling;
 * or infinity. */
double rf_first_negative(RfScalarFunction function, void *data, double from, double to);
