/* The points at which a run on its attractor returns to a section, or has its peaks. */
#pragma once

#include "analysis/fate/fate.h"

typedef enum {
  RF_RETURNS_PLANE,  /* where a variable passes a level */
  RF_RETURNS_STROBE, /* once in each period of the forcing */
  RF_RETURNS_PEAKS,  /* the local maxima of a variable */
} RfReturnKind;

typedef struct {
  RfReturnKind kind;
  int state;    /* for a plane, −1 to choose one */
  double level; /* NaN to choose one */
  gboolean falling;
  guint64 spared; /* a bit for each variable that is chosen only if no other will do */
} RfSection;

/* A row has the time and the state. For a plane and a model with delays, these follow: the plane's
 * variable the longest delay earlier, and half of it earlier. */
enum { RF_RETURN_LAGS = 2 };

typedef struct {
  RfSection section; /* with the choices made; its state stays −1 if none could be */
  RfFate fate;       /* a run that rests or fails has no rows */
  double delay;      /* the longest */
  int width;
  GArray *rows; /* doubles, in the order of time; of a cycle, one period with both its ends */
} RfReturns;

/* A strobe needs a forcing with a period. If it is cancelled, the result is incomplete. */
void rf_returns_init(RfReturns *self, const RfModel *model, const double *values,
                     const double *start, RfSection section, const RfFateOptions *options);
void rf_returns_clear(RfReturns *self);

static inline int rf_returns_count(const RfReturns *self) {
  return (int)self->rows->len / self->width;
}

static inline const double *rf_returns_row(const RfReturns *self, int index) {
  return &g_array_index(self->rows, double, index * self->width);
}
