/* What a curve of bifurcations in the plane of two parameters is made of. */
#pragma once

#include "analysis/survey/branches.h"

static inline gboolean rf_event_is_crossing(RfEventKind kind) {
  return kind == RF_EVENT_TRANSCRITICAL || kind == RF_EVENT_PITCHFORK;
}

/* Whether an equilibrium is stable on one side of a curve: all its other roots are stable. */
typedef enum { RF_CHANGE_UNDECIDED, RF_CHANGE_STABILITY, RF_CHANGE_NOTHING } RfChange;

typedef struct {
  double values[2];
  double omega, l1; /* NaN but on a Hopf curve; the second also where there is no normal form */
  /* These two hold for the stretch to the next point. */
  RfCriticality criticality;
  RfChange change;
} RfCurvePoint;

/* Why a curve goes no further. */
typedef enum {
  RF_CURVE_END_RANGE,
  RF_CURVE_END_CLOSED,
  RF_CURVE_END_BOGDANOV_TAKENS,
  RF_CURVE_END_ZERO_FREQUENCY, /* elsewhere than on a fold */
  RF_CURVE_END_POPULATION,     /* one falls to zero */
  RF_CURVE_END_UNBOUNDED,      /* the equilibrium or the frequency grows without bound */
  RF_CURVE_END_INVALID,        /* the values break a rule, or the state leaves its range */
  RF_CURVE_END_THRESHOLD,
  RF_CURVE_END_LOST,
} RfCurveEnd;

typedef struct {
  RfEventKind kind;
  RfFace face;    /* the species that its equilibrium lacks */
  GArray *points; /* RfCurvePoint */
  GArray *states; /* doubles: the equilibrium at each point */
  RfCurveEnd ends[2];
} RfBifurcationCurve;

typedef enum {
  RF_SPECIAL_BOGDANOV_TAKENS,
  RF_SPECIAL_CUSP,
  RF_SPECIAL_GENERALISED_HOPF,
  RF_SPECIAL_ZERO_HOPF,
  RF_SPECIAL_DOUBLE_HOPF,
} RfSpecialKind;
enum { RF_SPECIAL_KINDS = RF_SPECIAL_DOUBLE_HOPF + 1 };

/* A point of codimension two. */
typedef struct {
  RfSpecialKind kind;
  double values[2];
  double state[RF_MAX_STATES];
  double omegas[2]; /* of its roots on the imaginary axis, the larger first; NaN for none */
  RfChange change;  /* whether the equilibrium is stable somewhere beside it */
} RfSpecialPoint;
