/* The fields that patterns start from. */
#pragma once

#include "model/model.h"

typedef struct {
  int seed;
  double size;       /* its root mean square, relative to the start */
  double wavelength; /* the shortest in it */
} RfDisturbance;

/* The start at every place, slightly disturbed, with the domain's invaders only in a patch: at the
 * left end of an interval, or in the middle of a rectangle. The domain has nothing automatic. The
 * field is the same function of the position on any grid that can hold its waves. */
double *rf_start_field(const RfModel *model, const double *start, const RfDomain *domain,
                       RfDisturbance disturbance);

/* Adds so much of random waves with a mean of 0 and a root mean square of 1 to one state's cells.
 */
void rf_cells_add_waves(double *cells, const RfDomain *domain, RfDisturbance disturbance, int state,
                        double amount);

/* Adds a smooth heap of that height about a place. It is as wide as a patch of invaders. */
void rf_cells_add_heap(double *cells, const RfDomain *domain, const double place[2], double height);
