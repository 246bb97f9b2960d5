/* Private to src/analysis/curves: the equations that hold along a curve of bifurcations. */
#pragma once

#include "analysis/curves/points.h"

/* The rectangle that is searched. */
typedef struct {
  const RfModel *model;
  const double *values, *start;
  int parameters[2];
  double low[2], high[2];
  double typical[RF_MAX_STATES]; /* sizes of the variables */
  GCancellable *cancellable;
} RfCurveDomain;

/* A place on a curve has coordinates without units: the two parameters as shares of their ranges,
 * then the states, and last on a Hopf curve the logarithm of the frequency. */
enum { RF_FIRST_STATE = 2, RF_MOST_COORDINATES = RF_FIRST_STATE + RF_MAX_STATES + 1 };
typedef double RfCoordinates[RF_MOST_COORDINATES];

typedef struct {
  const RfCurveDomain *domain;
  RfEventKind kind;
  int size;              /* the number of coordinates, which is one more than that of equations */
  RfEquilibrium pattern; /* has the face and the confinement of all the curve's equilibria */
  RfFace absent; /* that face; on a Hopf curve, less the variables that can oscillate about 0 */
  RfFace logarithmic; /* the states whose coordinate is their logarithm */
  RfFace critical;    /* the variables whose part of the system has the critical root */
  gboolean invasion;  /* those are absent */
  RfFace block; /* the variables of the matrix that is singular: those, or all that are present */
  gboolean multiple; /* it is a Hopf curve of several pairs at once */

  /* How the equations are written at present. These do not change their solutions. */
  int row, column;             /* of the block: where its two null vectors are largest */
  double units[RF_MAX_STATES]; /* of the variables */
  double across[2];            /* a direction in the plane that crosses the curve */
} RfConditions;

/* The system at a place. */
typedef struct {
  double values[RF_MAX_PARAMETERS];
  RfEquilibrium equilibrium;
  double omega; /* 0 but on a Hopf curve */
} RfSetting;

/* For the curve through an event at these two values, which was met along the `axis`. Writes its
 * coordinates. FALSE if the rates have no derivative there. */
gboolean rf_conditions_init(RfConditions *self, const RfCurveDomain *domain, const RfEvent *event,
                            const double *values, int axis, double *place);

void rf_conditions_read(const RfConditions *self, const double *place, RfSetting *setting);

/* Rewrites the equations to suit this place. `tangent` may be NULL. */
void rf_conditions_adapt(RfConditions *self, const double *place, const double *tangent);

/* Their size − 1 residuals, and unless it is NULL their derivatives as [equation][coordinate]. */
void rf_conditions_evaluate(const RfConditions *self, const double *place, double *residuals,
                            double *derivatives);

/* Whether a solution of the equations is truly at rest. Only where branches cross can it not be. */
gboolean rf_conditions_rest(const RfConditions *self, const double *place);

/* Whether the derivative is other than the ordinary one at these values. */
gboolean rf_setting_has_memory(const RfSetting *self, const RfModel *model);

/* Where the linearisation has its critical root: at iω, or with memory at the eigenvalue that
 * stands for it. */
double complex rf_setting_root(const RfSetting *self, const RfModel *model);

/* Of these blocks, the index of the one that has a root nearest to `root`, or −1. */
int rf_block_nearest(const GPtrArray *blocks, double complex root);
