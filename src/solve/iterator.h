/* Steps a map from one generation to the next, keeping only those that its lags reach. */
#pragma once

#include "model/expression/wide.h"
#include "solve/trajectory.h"

/* What is kept once a variable has been faint: not 0, but too small for a full number. */
typedef struct RfTroughs RfTroughs;

typedef struct {
  const RfModel *model;
  RfEvaluator *next, *when_rare; /* the latter may be NULL */
  int n;
  int lags[1 + RF_MAX_DELAYS]; /* by slot */
  int depth;                   /* how many generations it keeps: 1 and the longest lag */
  int newest;                  /* the present's row in `past` */
  gint64 time;
  gint64 wide_steps; /* how many generations needed a separate exponent */
  RfStop stop;       /* why the last step failed */
  int stop_state;
  RfTroughs *troughs; /* or NULL */
  double past[];      /* [row][state] */
} RfIterator;

/* At generation 0, with the model's history before it. The values must be valid. */
RfIterator *rf_iterator_new(const RfModel *model, const double *values, const double *start);
void rf_iterator_free(RfIterator *self);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(RfIterator, rf_iterator_free)

/* The state so many generations ago, which must be fewer than `depth`. */
static inline double *rf_iterator_state(RfIterator *self, int lag) {
  int row = self->newest - lag;
  return &self->past[(row < 0 ? row + self->depth : row) * self->n];
}

void rf_iterator_set(RfIterator *self, int lag, int state, double value);

/* A variable's value with all its digits, however small it is. */
RfWide rf_iterator_wide(RfIterator *self, int lag, int state);
gboolean rf_iterator_is_faint(RfIterator *self, int lag, int state);
/* Whether it has been faint of late, and is on its way back. */
gboolean rf_iterator_climbs(const RfIterator *self, int state);
/* Runs one of the model's programs on the present, without underflow. `registers` has room for all
 * of the evaluator's. */
void rf_iterator_run_widely(RfIterator *self, const RfEvaluator *evaluator, RfWide *registers);

/* Sets the present time and slots as the inputs of one of the model's programs. */
void rf_iterator_load(RfIterator *self, RfEvaluator *evaluator);

/* FALSE, with the state as it was, if a variable would overflow, be undefined, or be a negative
 * population. */
gboolean rf_iterator_step(RfIterator *self);

/* Whether a variable can go from `before` to `*next`: RF_STOP_FINISHED if so. A population that
 * only rounding has made negative becomes 0. */
RfStop rf_iterate_admit(const RfModel *model, int state, double before, double *next);
