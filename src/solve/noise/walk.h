/* RF_LANES runs of a model with noise, stepped side by side with a fixed step. A run's numbers
 * depend on the seed and on its own number, and not on the processor or on the runs beside it. */
#pragma once

#include "model/noise.h"
#include "solve/many.h"
#include "solve/noise/timing.h"

typedef struct {
  const RfModel *model;
  const double *values, *start;
  double until;
  int seed;
  double tolerance; /* of the check of the step, relative to a variable's range; 0 for automatic */
  RfTiming timing;  /* borrowed; rf_sample_path() and rf_ensemble_new() find it themselves */
} RfNoisyProblem;

#define RF_NOISE_TOLERANCE 1e-3

/* A variable's declared range, with room for rounding. No run falls below an end at 0. */
RfRange rf_noise_range(const RfModel *model, int state);

/* What came of halving the step. */
typedef struct {
  double step;
  double change; /* at the last halving, relative to the range; infinite if it could not be told */
  gboolean converged;
} RfStepCheck;

typedef double RfLaneValues[RF_LANES];

/* One state in all lanes. */
typedef struct {
  RfLaneValues now, before, trial; /* coordinates */
  RfLaneValues drift, kick;
  RfLaneValues variance;    /* of the kick, for each unit of time */
  RfLaneValues shake, bend; /* the kick's part that is linear in W; half the variance's slope */
  RfLaneValues at_edge;     /* 1 if the last step was one of edges.h or spikes.h */
  RfLaneValues excess;      /* what an edge added to the last step */
  RfLaneValues spikes;      /* how many steps were those of spikes.h */
  RfLaneValues strayed;     /* 1 once it has been outside its declared range */
  RfLaneValues overshot;    /* 1 if it reached its peak against its drift */
  RfLaneValues peak;        /* the largest logarithm, or the largest size */
  RfLaneValues sound_steps; /* that gave a finite value */
  RfLaneValues established; /* 1 once it has been well above the threshold */
  RfLaneValues fell_at;     /* when it then first fell to that; else infinite */
  RfLaneValues *past;       /* a ring of its values, if they are needed */
  double sign;              /* of a proportional state: it is sign × exp(coordinate) */
  double floor;             /* the least logarithm that the equations are shown */
  double ceiling; /* from which on it has no noise, as 1 for √(x (1 − x)); else infinite */
  double threshold, safe; /* coordinates */
  double bottom, top;     /* of its declared range, likewise */
  gboolean bounded;       /* its coordinate is a value that cannot be negative */
} RfWalker;

typedef struct RfWalk RfWalk;

/* Compiled once for each set of vector instructions. */
typedef struct {
  /* Until so many steps have been taken in all. */
  void (*advance)(RfWalk *self, gint64 steps);
  /* A state's values at a time within the last step, with the spread that the noise gives them
   * between its ends. */
  void (*sample)(const RfWalk *self, int state, double time, double *values);
} RfWalkWork;

extern const RfWalkWork rf_walk_portable, rf_walk_avx2, rf_walk_avx512;

struct RfWalk {
  RfLaneValues strained; /* not 0 once a step was far too long for the drift */
  const RfNoisyProblem *problem;
  const RfWalkWork *work;
  int level, depth; /* the step is 2^level, and the whole Brownian path is 2^depth steps long */
  double step;
  gint64 steps, ring_size;
  RfWalker *walkers;
  RfLaneValues *registers;
  RfLaneValues *means; /* of the outputs over a broken step, and then of the squared strengths */
  gboolean broken;     /* a term jumps in this step */
  guint next_break;
  int *shared;               /* the costly instructions that read no state, ending with −1 */
  RfLaneValues *strengths;   /* by term, at the start of the step */
  gboolean transfers;        /* any term does */
  RfLaneValues *pending;     /* [process][depth + 1]: increments over 1, 2, 4, … steps to come */
  guint64 (*keys)[RF_LANES]; /* by process */
  double *spreads;           /* [depth + 1]: of the middle of a bridge over 1, 2, 4, … steps */
  double delays[1 + RF_MAX_DELAYS];
  RfEvaluator *history;
};

/* The runs from `first_run` on. `thresholds` are the densities of extinction, or NULL. */
RfWalk *rf_walk_new(const RfNoisyProblem *problem, int level, int first_run,
                    const double *thresholds, RfInstructionSet set);
void rf_walk_free(RfWalk *self);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(RfWalk, rf_walk_free)

/* Goes on to the first end of a step at or after the time. FALSE if it is cancelled. */
gboolean rf_walk_reach(RfWalk *self, double time, GCancellable *cancellable);

/* RF_STOP_FINISHED if the lane's run is sound so far. Else it also says when it failed, and where.
 */
RfStop rf_walk_failure(const RfWalk *self, int lane, double *time, int *state);

/* What the timing and the run without noise tell of the step that is needed, and of the variables'
 * sizes. */
typedef struct {
  double steps; /* over the whole duration */
  double sizes[RF_MAX_STATES];
} RfNoisePace;

RfNoisePace rf_noise_pace(const RfNoisyProblem *problem, GCancellable *cancellable);

/* The longest step that divides the duration into at least so many. */
int rf_noise_level(const RfNoisyProblem *problem, double steps);

/* The most steps for the duration with which the past of a walk fits in memory. */
double rf_noise_most_steps(const RfNoisyProblem *problem);

/* SplitMix64's finaliser (Steele, Lea and Flood, 2014). */
static inline guint64 rf_scramble(guint64 bits) {
  bits = (bits ^ (bits >> 30)) * 0xbf58476d1ce4e5b9U;
  bits = (bits ^ (bits >> 27)) * 0x94d049bb133111ebU;
  return bits ^ (bits >> 31);
}
