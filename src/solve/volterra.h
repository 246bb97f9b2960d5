/* Private to src/solve: one step of the fractional solver. */
#pragma once

#include "solve/echoes.h"
#include "solve/field.h"
#include "solve/memory.h"

typedef double RfNodes[RF_MEMORY_NODES];
typedef RfNodes RfNodeWeights[RF_MEMORY_NODES];

/* A variable's derivative, and what it makes of the step. */
typedef struct {
  double alpha, beta, kappa;
  int like;               /* the first variable with the same derivative, which alone has these: */
  RfNodeWeights kernel;   /* [j][i]: the j-th Lagrange polynomial's integral up to node i */
  double length;          /* of the step that the next two are for */
  RfNodeWeights coupling; /* [j][i]: the weight of F at node j in u at node i */
  RfNodes growth;         /* of the weight since the step's start */
} RfStepWeights;

typedef struct RfVolterra RfVolterra;

/* Solves the equations of the step that is set up, as rf_volterra_try() describes. */
typedef RfStop RfCollocate(RfVolterra *self, const double *guess, double useless, double *error);
RfCollocate rf_collocate_portable, rf_collocate_avx2, rf_collocate_avx512;

struct RfVolterra {
  int n, slots;
  double tolerance;
  RfTrajectory *trajectory;
  RfSegment *step;
  RfField field;
  RfEchoes echoes;
  RfMemory *memory;
  RfStepWeights *weights; /* by variable */
  RfCollocate *collocate;
  gboolean singular; /* whether the step begins at an echo */

  double state[RF_MAX_STATES], rate[RF_MAX_STATES]; /* at the trajectory's end, which is node 0 */
  double scales[RF_MAX_STATES], noise[RF_MAX_STATES];
  double regrowth[RF_MAX_STATES]; /* the logarithm of a vanished species' growth since */
  double *visited;                /* [slot][state]: the delayed values that the field reads */
  double *scratch;                /* room for one Jacobian */

  /* At node 0 the first two hold the state, and the others nothing of use. */
  RfNodes *states, *past; /* the second is what the start, the steps taken and node 0 contribute */
  RfNodes *rates;
  RfNodes *delayed;  /* [slot][state] */
  RfNodes *jacobian; /* [slot][rate][state] */
  RfNodes *matrix, *rate_registers, *jacobian_registers;
  /* By slot: the first node at which the delay falls within the step, and as [m][j] the m-th
   * Lagrange polynomial at the time that node j reads from there on. */
  int first_overlap[1 + RF_MAX_DELAYS];
  RfNodeWeights *overlaps;
};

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

static inline const RfStepWeights *rf_volterra_weights(const RfVolterra *self, int state) {
  return &self->weights[self->weights[state].like];
}

static inline double rf_volterra_allowed_error(const RfVolterra *self, int state) {
  double size = MAX(fabs(self->state[state]), fabs(self->states[state][RF_MEMORY_NODES - 1]));
  return self->tolerance * size + self->noise[state];
}

/* Gives the field the node's delayed values, writes its state, and returns its time. */
static inline double rf_volterra_visit(RfVolterra *self, int node, double *state) {
  for (int i = 0; i < self->n; i++)
    state[i] = self->states[i][node];
  for (int i = self->n; i < self->slots * self->n; i++)
    self->visited[i] = self->delayed[i][node];
  return self->step->start + rf_memory_nodes[node] * self->step->length;
}

/* Adds the step to the memory and the trajectory. */
void rf_volterra_accept(RfVolterra *self);

/* The cause, once the step has shrunk to nothing and the last one had this fault. */
RfStop rf_volterra_name_cause(RfVolterra *self, RfStop fault);

/* Looks after species that are too rare for a number. FALSE, with the trajectory's stop set, if the
 * run must end. */
gboolean rf_volterra_watch_vanished(RfVolterra *self);
