/* Private to this folder: the characteristic matrix of a block with memory, at one point of the
 * upper half of the principal sheet, and how far that point may move without much changing it. */
#pragma once

#include "analysis/stability/linearisation.h"

/* The point is origin + direction × exp(reach). At small orders the matrix changes only over
 * hundreds of decades, which that form can hold. */
typedef struct {
  const RfLinearisation *block;
  double complex origin, direction;
  double reach;
  gboolean delayed; /* whether the matrix has the delayed terms */

  double complex s;
  struct {
    double log_distance; /* ln |s + κ| */
    double angle;        /* of p */
    double scale, size;  /* the row is multiplied by the first, and then |p| is the second */
    double complex p, q; /* both times the scale */
  } rows[RF_MAX_STATES];
  double complex phase;    /* of det T, with modulus 1; 0 if T is singular */
  double complex *inverse; /* room for n × n, which the caller provides */
} RfSheetPoint;

void rf_sheet_start(RfSheetPoint *self, double complex origin, double complex direction);

/* Evaluates the point. FALSE if T is singular there. */
gboolean rf_sheet_move(RfSheetPoint *self, double reach);

/* (det T)′/det T, with the delayed terms. */
double complex rf_sheet_log_slope(const RfSheetPoint *self);

/* Whether errors of these sizes in the block's matrices could make the point a root. */
gboolean rf_sheet_may_be_root(const RfSheetPoint *self, const double *errors);

typedef struct {
  double reach;       /* infinite if the matrix has all but taken its limit */
  double sensitivity; /* by what factor T⁻¹ magnifies a relative change of the terms */
  guint64 far;        /* the rows that change little only after division by p */
} RfSheetStep;

/* A step over which T is multiplied by a matrix whose eigenvalues stay within `room` of 1. */
RfSheetStep rf_sheet_step(const RfSheetPoint *self, double room);

/* Takes the step, but no further than `last`, and returns how far det T has turned; NaN at a root.
 * An infinite step goes on round the great arc to +∞, where det T has the sign of `limit`. */
double rf_sheet_advance(RfSheetPoint *self, RfSheetStep step, double last, double limit);
