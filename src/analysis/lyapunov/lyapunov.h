/* Lyapunov exponents: the rates at which small disturbances of a run grow in the long run. */
#pragma once

#include "analysis/fate/fate.h"
#include "solve/variation/tangents.h"

typedef enum {
  RF_MOTION_UNDECIDED,
  RF_MOTION_REST,
  RF_MOTION_CYCLE,
  RF_MOTION_DAMPED, /* under a forcing or in a map, disturbances fade, but no period is known */
  RF_MOTION_QUASI_PERIODIC,
  RF_MOTION_CHAOTIC,
} RfMotion;

/* Why the motion is undecided. The first eight leave no exponents. */
typedef enum {
  RF_SNAG_NONE,
  RF_SNAG_REFUSED, /* see rf_lyapunov_apply() */
  RF_SNAG_STOPPED, /* the solver did */
  RF_SNAG_LOST,    /* in a map, a population became 0 where it would grow again */
  RF_SNAG_SLIDES,
  RF_SNAG_NO_DERIVATIVE,
  RF_SNAG_BEFORE_ONSET, /* the run could not be followed beyond `onset` */
  RF_SNAG_UNSETTLED,    /* the run keeps changing its ways */
  RF_SNAG_NO_ZERO,      /* the check failed */
  RF_SNAG_TOO_SHORT,
  RF_SNAG_NEAR_ZERO, /* the largest is 0 within its error, and the run is no cycle or torus */
  RF_SNAG_TRANSIENT, /* it is positive, but not to the end of the run */
  RF_SNAG_STICKS,    /* chaos gave way to order, although nothing is seen to attract the run */
  RF_SNAG_UNBOUNDED,
  RF_SNAG_UNSTABLE_CYCLE,
} RfSnag;

typedef enum {
  RF_EFFORT_GLANCE,  /* for a run whose transient is behind it */
  RF_EFFORT_VERDICT, /* no more than decides it */
  RF_EFFORT_SKETCH,  /* for a point of a curve */
  RF_EFFORT_BRIEF,   /* for a sentence */
  RF_EFFORT_FULL,
} RfEffort;

typedef struct {
  int count; /* 0 for the whole spectrum of a small model, and else the first few */
  RfEffort effort;
  double until;     /* the length of the run; 0 leaves it to the effort */
  double tolerance; /* 0 for the default */
  GCancellable *cancellable;
} RfLyapunovOptions;

/* Exponents are in base e for each unit of time, the largest first. They can be −∞. */
typedef struct {
  int count;
  double exponents[RF_MAX_EXPONENTS];
  double errors[RF_MAX_EXPONENTS]; /* the truth lies within them at least 19 times in 20 */
  gboolean cut_short;              /* more were wanted, but are too negative to be measured */
  RfMotion motion;
  RfSnag snag;
  gboolean from_roots; /* the run comes to rest, and they are the equilibrium's */
  int zero;            /* the one that must be 0 because it shifts the run along itself, or −1 */
  double from, time;   /* they are means over this part of the run */
  double early_rate, early_until; /* of chaos before that part; else 0 */
  gboolean
      early_cycle; /* that was no chaos, but an unstable cycle which rounding made the run leave */
  double onset;    /* the equations' last lasting change, if that is not before `from`; else 0 */
  double period;   /* of a cycle, or 0 if it is not known */
  int forcings;    /* as in RfFate */
  RfFace absent;   /* species that are never there, and whose invasion is left out */
  int n_totals;    /* conserved ones, whose zeros are left out */
  /* A bit for each exponent that was added because `count` asked for more than the run has. */
  guint64 of_invaders, of_totals;
  RfStop stop;
  int stop_state;
} RfLyapunov;

/* The index of the run's own exponent of this rank, from 0; or `count` if there is none. */
static inline int rf_lyapunov_own(const RfLyapunov *self, int rank) {
  int index = 0;
  while (index < self->count &&
         (rf_has_bit(self->of_invaders | self->of_totals, index) || rank-- > 0))
    index++;
  return index;
}

/* Whether the model can have exponents at all, and at these values unless they are NULL. */
gboolean rf_lyapunov_apply(const RfModel *model, const double *values, GError **error);

/* The most that the model has. */
int rf_lyapunov_limit(const RfModel *model);

/* `fate` is that of the same run, or NULL to have it found. */
RfLyapunov rf_lyapunov_measure(const RfModel *model, const double *values, const double *start,
                               const RfFate *fate, const RfLyapunovOptions *options);

/* Quickly, for a run that was found irregular. */
RfMotion rf_lyapunov_classify(const RfModel *model, const double *values, const double *start,
                              const RfFate *fate, GCancellable *cancellable);

/* The same verdict, from disturbances that go along with the run while its fate is sought. */
extern const RfExaminer rf_lyapunov_examiner;

/* For JSON and CSV, not translated. */
const char *rf_motion_id(RfMotion motion);
