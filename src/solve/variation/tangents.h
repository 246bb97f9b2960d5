/* Small disturbances of a run, carried along it by the linearised equations and kept orthonormal.
 * The rates at which they are stretched are the Lyapunov exponents. */
#pragma once

#include "solve/variation/section.h"
#include "solve/variation/tally.h"
#include "solve/variation/trends.h"

/* Why the disturbances cannot be carried. */
typedef enum { RF_HITCH_NONE, RF_HITCH_SLIDES, RF_HITCH_NO_DERIVATIVE } RfHitch;

typedef struct {
  /* The caller's. */
  const RfModel *model;
  double values[RF_MAX_PARAMETERS];
  double tolerance, decay;     /* the latter as in RfSolver */
  double from;                 /* the time before which the run is known to be a transient */
  double onset;                /* the steps that begin before it are not even looked at */
  gboolean autonomous;         /* from then on, so that a run can be shifted in time */
  int wanted;                  /* exponents; it is lowered when the last prove to be −∞ */
  double sizes[RF_MAX_STATES]; /* of the variables, typical and positive */
  guint64 dying;               /* the populations that are known to die out */
  RfTangentSection section;    /* its first members */
  gboolean invaders;           /* only the absent species are disturbed, in place of the others */
  int n_totals;                /* conserved ones, which no disturbance changes */
  const double *totals;        /* [total][state] */
  /* Asked whenever `spent` has grown by an eighth. */
  gboolean (*enough)(gpointer data);
  gpointer data;

  int n, count;    /* components and vectors */
  double *vectors; /* [component][vector] */
  double *normals; /* [total][component]: scratch */
  RfTally tally;
  RfTrends trends;
  gint64 spent, next_review; /* in steps */
  gint64 n_steps;            /* of the vectors, since the tally began */
  int n_collapses, n_hitches;
  RfHitch hitch; /* the last, which the run may have got over */
  gboolean done;
  gpointer work;
} RfTangents;

/* How a kind of model carries them. */
typedef struct RfVariation {
  gboolean continuous; /* in time, so that motion without forcing has a zero exponent */
  gpointer (*begin)(RfTangents *tangents);
  /* Over the trajectory's last segment. `afresh` is set at first, and when a species has arrived.
   */
  void (*carry)(gpointer work, RfTangents *tangents, const RfTrajectory *trajectory,
                gboolean afresh);
  GDestroyNotify free;
} RfVariation;

/* For differential equations, with or without delays, switches and jumps; and for maps. */
extern const RfVariation rf_continuous_variation, rf_discrete_variation;

/* The caller's members must be set, and the others 0. */
void rf_tangents_begin(RfTangents *self, const RfVariation *variation, const double *start);
/* After each step of the run. Returns FALSE when there is enough. */
gboolean rf_tangents_follow(RfTangents *self, const RfVariation *variation,
                            const RfTrajectory *trajectory);
void rf_tangents_end(RfTangents *self, const RfVariation *variation);

/* Whether the tally has run unbroken for at least the later half of the time. */
static inline gboolean rf_tangents_are_unbroken(const RfTangents *self) {
  return self->tally.count > 0 && 2 * self->tally.origin <= self->from + self->tally.time;
}

/* For the kinds of model. Component i is one of the variable i modulo n_states. */

/* The variables that are not disturbed. */
static inline guint64 rf_tangents_idle(const RfTangents *self) {
  return self->invaders ? ~self->trends.absent : self->trends.absent;
}

/* Sets to 0 those of the evaluator's `outputs` that the rounding of its states accounts for, as at
 * a superstable point. */
void rf_tangents_flush(const RfTangents *self, RfEvaluator *evaluator, double *outputs);

/* The number of independent disturbances with so many components. */
int rf_tangents_dimension(RfTangents *self, int n);

/* Begins anew with `count` arbitrary vectors, and a tally of `exponents`. */
void rf_tangents_restart(RfTangents *self, int n, int count, int exponents, double time);

/* An arbitrary number between −1 and 1, the same in every run. */
double rf_tangents_arbitrary(guint32 *seed);

/* Takes from vectors what they have of absent species, and what would change a total. `scales` are
 * the units of the components, or NULL for 1. */
void rf_tangents_confine(RfTangents *self, const double *scales, double *vectors);

/* Gram–Schmidt on the columns of `rows`, of which only the first `measured` count for lengths and
 * angles. `lengths` gets what each was divided by. Returns the smallest share of its length that a
 * vector kept, and in `weakest` which that is. It stops at the first with less than `least`. */
double rf_orthonormalise(int count, int measured, int rows, double *vectors, double least,
                         double *lengths, int *weakest);

/* Counts a step. */
void rf_tangents_spend(RfTangents *self);

/* Nothing is left of this vector. If that goes on happening, it and the later ones are given up.
 * The caller restarts. */
void rf_tangents_collapse(RfTangents *self, int vector);

/* The tally is void. If that goes on happening, the run is done. The caller restarts. */
void rf_tangents_give_up(RfTangents *self, RfHitch hitch);

/* Confines and orthonormalises the vectors, and tallies their stretch up to the time. FALSE after a
 * collapse. */
gboolean rf_tangents_renew(RfTangents *self, const double *scales, double time);
