/* Private to src/solve: one step of the fractional solver. */
#pragma once

#include "solve/echoes.h"
#include "solve/field.h"
#include "solve/memory.h"

typedef double RfNodeWeights[RF_MEMORY_NODES][RF_MEMORY_NODES];
typedef double RfNodeValues[RF_MEMORY_NODES][RF_MAX_STATES];

/* A variable's derivative, and what it makes of the step. */
typedef struct {
  double alpha, beta, kappa;
  int like;               /* the first variable with the same derivative, which alone has these: */
  RfNodeWeights kernel;   /* [i][j]: the j-th Lagrange polynomial's integral up to node i */
  RfNodeWeights coupling; /* [i][j]: the weight of F at node j in u at node i */
  double growth[RF_MEMORY_NODES]; /* of the weight since the step's start */
} RfStepWeights;

typedef struct {
  int n;
  double tolerance;
  RfTrajectory *trajectory;
  RfSegment *step;
  RfField field;
  RfEchoes echoes;
  RfMemory *memory;
  RfStepWeights *weights; /* by variable */

  RfNodeValues states, rates; /* node 0 is the trajectory's end */
  RfNodeValues past;          /* what the start and the steps taken contribute */
  double scales[RF_MAX_STATES], noise[RF_MAX_STATES];
  double regrowth[RF_MAX_STATES]; /* the logarithm of a vanished species' growth since */
  double *delayed;                /* [node][slot][state] */
  /* By slot: the first node at which the delay falls within the step, and for each node from there
   * the Lagrange polynomials at that time. */
  int first_overlap[1 + RF_MAX_DELAYS];
  RfNodeWeights *overlaps;
  RfFieldPoints points; /* the nodes after the first */
  double *matrix, *jacobian;
} RfVolterra;

/* The caller adds the memory, which depends on the shortest step. */
RfVolterra *rf_volterra_new(RfTrajectory *trajectory, const double *values, RfArguments ghf,
                            double tolerance);
/* Leaves the trajectory. */
void rf_volterra_free(RfVolterra *self);

/* Gives the field the delayed values at the trajectory's end; with `before_echo`, those of the
 * moment before the echo that is due. */
void rf_volterra_look_back(RfVolterra *self, gboolean before_echo);

/* Solves for a step, which may end on the next echo, from a guess at the state. Returns what is
 * wrong with it, or RF_STOP_FINISHED. The error is a multiple of what is allowed, or NaN if it is
 * not known. A step whose error is above `useless` need not be finished. */
RfStop rf_volterra_try(RfVolterra *self, double length, gboolean to_echo, const double *guess,
                       double useless, double *error);

double rf_volterra_allowed_error(const RfVolterra *self, int state);

/* Adds the step to the memory and the trajectory. */
void rf_volterra_accept(RfVolterra *self);

/* The cause, once the step has shrunk to nothing and the last one had this fault. */
RfStop rf_volterra_name_cause(RfVolterra *self, RfStop fault);

/* Looks after species that are too rare for a number. FALSE, with the trajectory's stop set, if the
 * run must end. */
gboolean rf_volterra_watch_vanished(RfVolterra *self);
