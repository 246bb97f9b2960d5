/* The frequencies at which one block of a system can have roots on the imaginary axis, as the
 * lag of its delays grows while the coefficients are held. */
#pragma once

#include "analysis/stability/doubt.h"
#include "analysis/stability/lags.h"

/* iω is a root wherever ω × lag = phase + 2πk. */
typedef struct {
  double omega;
  double phase;     /* in [0, 2π) */
  int direction;    /* +1 if the roots cross to the right as the lag grows */
  int multiplicity; /* how many pairs cross at once */
} RfFrequency;

typedef struct {
  GArray *found;    /* RfFrequency, by rising ω and then phase */
  double clearance; /* how far the system is from having any: the least |ln |μ|| that was met */
  RfDoubt doubt;    /* why some may be missing */
  double work;      /* about the number of multiplications that it took */
  double top;       /* no root on the axis has a higher frequency */
  /* With memory: at any lag above 0, infinitely many roots are unstable or starts jump away. No
   * frequencies are sought then. */
  gboolean hopeless;
} RfFrequencies;

/* `block` is balanced, and has the offsets as its delays. */
RfFrequencies rf_frequencies_new(const RfLinearisation *block, const RfLags *lags);
void rf_frequencies_clear(RfFrequencies *self);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(RfFrequencies, rf_frequencies_clear)

/* How many more roots are unstable at this lag than just below the lag 0. */
double rf_frequencies_gain(const RfFrequencies *self, double lag);

/* How many roots are unstable just below the lag 0, from a count at a lag clear of any crossing.
 * FALSE, with `doubt` set, if that cannot be told. */
gboolean rf_frequencies_base(RfFrequencies *self, const RfLinearisation *block, const RfLags *lags,
                             int *base);

/* (ω × lag − phase)/2π, which is whole at a crossing. */
static inline double rf_frequency_turns(const RfFrequency *self, double lag) {
  return (self->omega * lag - self->phase) / (2 * G_PI);
}
