/* The values of a parameter in a delay, or of an order of a fractional derivative, at which an
 * equilibrium changes its stability while all other parameters are held. */
#pragma once

#include "analysis/stability/doubt.h"
#include "analysis/stability/hopf.h"

/* A pair of roots on the imaginary axis. */
typedef struct {
  double value;         /* of the parameter; the first of its series if it recurs */
  int direction;        /* +1 if the pair crosses to the right as the parameter grows */
  double complex slope; /* dλ/d parameter */
  RfHopf hopf;          /* without a normal form if several pairs cross at once */
  double recurrence;    /* the pair is there again after every such step; 0 if it is not */
  int multiplicity;     /* how many pairs cross at once */
} RfCrossing;

/* Why a range of values goes no further. */
typedef enum {
  RF_END_RANGE,       /* the parameter takes no values beyond; also at infinity */
  RF_END_EQUILIBRIUM, /* the equilibrium ceases to exist */
  RF_END_SEARCH,      /* nothing is known beyond */
} RfEnd;

typedef struct RfCritical {
  int parameter;
  int slot;          /* the first delay that it stands in; 0 for an order of the derivative */
  gboolean decided;  /* FALSE if no stable intervals could be established */
  GArray *crossings; /* RfCrossing, by rising value; none for an order */
  GArray *stable;    /* RfInterval, rising, within `range`. The last may end at infinity. */
  GArray *real;      /* doubles, rising: where a real root passes through 0 */
  RfInterval range;  /* the values that `stable` speaks of */
  RfEnd ends[2];     /* below and above that range */
  RfDoubt doubt;     /* why it is not decided, or why the search ends */
  gboolean moves;    /* whether the parameter also moves the equilibrium or the coefficients */
  RfDoubt unlisted;  /* why crossings may be missing; none if they are all there */
  RfInterval listed; /* none is missing here. Empty, with equal ends, if that is true nowhere. */
  struct RfCritical *without_memory; /* the same delay under the ordinary derivative; or NULL */
  double spacing;                    /* of the samples, if `stable` rests on such; else 0 */
} RfCritical;

/* The index of the first delay that the parameter changes, or else of the last; −1 if it stands in
 * none. */
int rf_critical_delay_rank(const RfModel *model, const double *values, int parameter);

/* For a parameter that stands in a delay. */
RfCritical rf_critical_delays(const RfModel *model, const double *values,
                              const RfEquilibrium *equilibrium, int parameter);
void rf_critical_clear(RfCritical *self);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(RfCritical, rf_critical_clear)

/* Every value in the range at which roots cross, for a parameter that stands in a delay: doubles,
 * rising. `whole` is cleared unless these are known to be all. */
GArray *rf_critical_marks(const RfModel *model, const double *values,
                          const RfEquilibrium *equilibrium, int parameter, RfInterval range,
                          gboolean *whole);

/* Whether stability changes at this end of a stable interval. Else the range ends there. */
static inline gboolean rf_critical_is_switch(const RfCritical *self, double end) {
  return end > self->range.low && end < self->range.high;
}

/* The ends of the stable intervals at which stability changes: doubles, rising. */
GArray *rf_critical_switches(const RfCritical *self);

/* Whether the equilibrium is known to exist and be stable at every value of the parameter. */
gboolean rf_critical_is_always_stable(const RfCritical *self);

/* How far the equilibrium is inside the unstable region when one parameter takes another value:
 * the largest rf_root_excess(). NaN where that is unknown, or where the equilibrium has gone. */
double rf_critical_growth(const RfModel *model, const double *values,
                          const RfEquilibrium *equilibrium, int parameter, double value);
