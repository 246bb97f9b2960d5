/* Private to this folder: the runs at one step, and their statistics. */
#pragma once

#include "analysis/ensemble/ensemble.h"

typedef struct {
  int n_states, runs, rows;
  double *values;  /* [row][state][run] */
  double *fell_at; /* [state][run] */
  double until;
} RfRuns;

static inline double *rf_runs_at(const RfRuns *self, int row, int state) {
  return self->values + ((gsize)row * self->n_states + state) * self->runs;
}

void rf_mean_and_sd(const double *values, int count, double *mean, double *sd);

/* Reorders the values. */
double rf_quantile(double *values, gsize count, double share);

/* Whether two ensembles along the same Brownian paths differ by no more than their sampling errors
 * or the tolerance allow. `change` gets the largest difference in a mean or a standard deviation,
 * relative to the variable's range. */
gboolean rf_runs_agree(const RfRuns *coarse, const RfRuns *fine, double tolerance, double *change);

void rf_overview_fill(RfOverview *self, const RfRuns *runs, int state);
void rf_histogram_fill(RfHistogram *self, const RfRuns *runs, int state, gboolean population);
