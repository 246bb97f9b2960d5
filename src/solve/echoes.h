/* Private to src/solve: the delays of a fractional equation. They read the past, and they bring
 * back each singularity of the solution, as an echo that steps must end on. */
#pragma once

#include "solve/trajectory.h"

typedef struct {
  double time;
  int generation;    /* the fewest delays since the start or a switch */
  double first_step; /* a guess at the length of the step after it */
  /* By slot, the time of the singularity that this delay brings back here, or NaN. Rounding could
   * put time − delay on the wrong side of it. */
  double sources[1 + RF_MAX_DELAYS];
} RfEcho;

typedef struct {
  const RfTrajectory *trajectory;
  double
      delays[1 + RF_MAX_DELAYS]; /* by slot; 0 for one that no rate reads or no step could tell */
  double shortest;               /* of those above 0; or infinite */
  double longest;                /* of all the model's */
  gboolean early[1 + RF_MAX_DELAYS]; /* whether it still reads the history */
  double passed[1 + RF_MAX_DELAYS];  /* the source of the last echo that it brought */
  guint hints[1 + RF_MAX_DELAYS];
  RfEvaluator *history;
  GSequence *pending; /* RfEcho, by time */
  const RfEcho *next; /* the first of them, or NULL */
  RfEcho last;        /* the last one passed */
} RfEchoes;

void rf_echoes_init(RfEchoes *self, const RfTrajectory *trajectory, const double *values);
void rf_echoes_clear(RfEchoes *self);

/* Takes the delays below `least`, and those lost in the rounding of the present time, for 0. */
void rf_echoes_neglect(RfEchoes *self, double least);

/* Expects an echo of the singularity at `time` after each delay. */
void rf_echoes_add(RfEchoes *self, double time, int generation, double first_step);

/* Whether the next echo is at `time`, but for rounding. */
gboolean rf_echoes_is_due(const RfEchoes *self, double time);

/* Makes the next echo the last. */
void rf_echoes_pass(RfEchoes *self);

/* Writes the delayed values, as [slot][state], at `offset` into a step from the trajectory's end
 * that passes no echo. Delays shorter than the offset are left out. With `on_echo`, that is the
 * moment before the next echo. */
void rf_echoes_read(RfEchoes *self, double offset, gboolean on_echo, double *delayed);
