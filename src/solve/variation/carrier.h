/* Private to src/solve/variation: the disturbances of a differential equation. */
#pragma once

#include "solve/many.h"
#include "solve/switches.h"
#include "solve/variation/along.h"
#include "solve/variation/past.h"

enum { RF_MOST_STAGES = 7 };

typedef struct {
  RfTangents *tangents;
  RfAlong along;
  RfPast past;
  double shortest, longest; /* of the delays that are not 0; both 0 without any */
  RfInstructionSet instructions;
  gboolean started;
  gboolean by_volume;     /* the last exponent comes from the trace, and has no vector */
  guint64 touched;        /* the variables that have been 0 */
  double h;               /* the step proposed */
  double renewed, period; /* with delays: when the vectors were last orthonormal, and how often */
  double stiffness;       /* a rate, from the last step */
  gint64 n_crossings;
  RfSwitches *switches; /* NULL until one is crossed */

  /* The step being tried, each as [state][vector]. */
  double *next, *errors, *slopes, *delayed;
  double volume, volume_error; /* the logarithm of its growth */
  double *matrix;              /* [state][state] */
} RfCarrier;

/* step.c */
typedef enum { RF_STEP_DONE, RF_STEP_TOO_LONG, RF_STEP_UNDEFINED } RfStepOutcome;

/* Tries a step within the trajectory's last segment. `zeros` gets the relative variables that are
 * not positive there. */
typedef RfStepOutcome RfCarrierStep(RfCarrier *self, const RfTrajectory *trajectory, double from,
                                    double to, gboolean implicit, guint64 *zeros);
RfCarrierStep rf_carrier_step_portable, rf_carrier_step_avx2, rf_carrier_step_avx512;

/* How far inside a stretch of time its ends are read, so as to be on their side of a switch. */
static inline double rf_carrier_inset(double from, double to) {
  return MIN((to - from) / 4, MAX(1e-8 * (to - from), 256 * DBL_EPSILON * to));
}

/* saltation.c */
/* Carries the vectors over whatever lies between the last two segments. Returns whether anything
 * does. */
gboolean rf_carrier_leap(RfCarrier *self, const RfTrajectory *trajectory);
