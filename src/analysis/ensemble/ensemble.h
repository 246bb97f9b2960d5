/* Many runs of a model with noise, and what they have in common. docs/numerics.md has the method.
 */
#pragma once

#include "analysis/parallel.h"
#include "solve/noise/walk.h"

enum { RF_HISTOGRAM_BINS = 60 };

/* Half a 95% confidence interval, in standard errors. */
#define RF_NORMAL_975 1.959963984540054

/* Of all runs at all times together. */
#define RF_MOST_ENSEMBLE_NUMBERS 1e8

typedef struct {
  int runs, samples;    /* at least 2 of each; the samples are evenly spaced, from 0 to the end */
  double extinct_below; /* 0 for a millionth of each variable's start */
} RfEnsembleOptions;

/* One variable at one time. */
typedef struct {
  double mean, sd, q05, q50, q95;
  double extinct; /* the share of runs that have fallen to the threshold; 0 unless it is mortal */
} RfMoments;

/* One variable in the second half of all runs. */
typedef struct {
  double low, high;                  /* of the bins, which leave out the rarest values */
  double density[RF_HISTOGRAM_BINS]; /* all 0 if the variable has only one value */
  double absent;                     /* the share that is exactly 0, which no bin holds */
  double at_top;                     /* likewise at `high`, where runs stick to a ceiling */
  gboolean drifts;                   /* the distribution is seen to change still */
} RfHistogram;

/* One variable over whole runs. */
typedef struct {
  double average, error; /* over the second half of the samples, and its standard error */
  gboolean lopsided;     /* at the end, a few runs carry the mean */
  int strays;            /* the runs that have left its declared range */
  double recovered;      /* the share that has fallen to the threshold, and ends above it */
  gboolean vanishes;     /* those that fell end at next to nothing, whatever the threshold */
} RfOverview;

typedef struct {
  int n_states, runs, samples;
  int n_rows;                     /* the samples that every run reached */
  double *times;                  /* by row */
  RfMoments *moments;             /* [row][state] */
  gboolean mortal[RF_MAX_STATES]; /* see rf_noise_is_mortal() */
  double thresholds[RF_MAX_STATES];
  RfHistogram *histograms;             /* by state; NULL if a run stopped */
  RfOverview overviews[RF_MAX_STATES]; /* unless a run stopped */
  RfStepCheck check;
  /* The earliest failure of a run. RF_STOP_BUDGET: there would be too much to compute or keep. */
  RfStop stop;
  int stop_state;
  double stop_time;
} RfEnsemble;

/* Returns NULL if it is cancelled. */
RfEnsemble *rf_ensemble_new(const RfNoisyProblem *problem, const RfEnsembleOptions *options,
                            const RfRun *run);
void rf_ensemble_free(RfEnsemble *self);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(RfEnsemble, rf_ensemble_free)

static inline const RfMoments *rf_ensemble_at(const RfEnsemble *self, int row, int state) {
  return &self->moments[(gsize)row * self->n_states + state];
}

/* Then it counts as extinct only while it is below, so that its share can fall. */
static inline gboolean rf_ensemble_starts_below(const RfEnsemble *self, int state) {
  return self->n_rows > 0 && rf_ensemble_at(self, 0, state)->extinct > 0;
}

/* Wilson's 95% confidence interval for a share of so many runs. */
void rf_share_interval(double share, int runs, double *low, double *high);
