/* What the files on critical values share. Each block of the linearisation is searched on its own,
 * and the equilibrium is stable where all of them are. */
#pragma once

#include "analysis/stability/crossing.h"
#include "analysis/stability/frequencies.h"

/* Two values of the parameter within this share of each other are the same. */
#define RF_SAME_VALUE 1e-9

/* Empty, and not decided. */
RfCritical rf_critical_new(int parameter, int slot);

/* What is found in one block. */
typedef struct {
  GArray *crossings; /* RfCrossing with only ω of the normal form, which is 0 for a real root */
  GArray *stable;    /* RfInterval, rising */
  double known_to;   /* `stable` tells nothing beyond this, */
  RfDoubt doubt;     /* for this reason */
  double listed_to;  /* crossings may be missing beyond this, */
  RfDoubt unlisted;  /* for this reason */
} RfBlockResult;

/* For a block whose coefficients stay, and whose delays grow in step. `block` is at the parameter's
 * `present` value, and `slopes` are its delays', by slot. */
void rf_block_search_recurring(RfBlockResult *result, const RfLinearisation *block,
                               const double *slopes, const RfLags *lags, double present,
                               RfInterval range);

/* For any block, here that of the given rows. Beyond about `most` crossings it
 * locates only those that change stability. */
void rf_block_search_moving(RfBlockResult *result, const RfCourse *course, guint64 rows,
                            const RfLags *lags, int most);

/* For an order of a model whose criterion keeps the orders, from samples within `span`. The range
 * and its ends must be set, and are narrowed to where there are verdicts. */
void rf_critical_orders(RfCritical *self, const RfCourse *course, RfInterval span);

/* The growth of rf_critical_growth(), for one linearisation. */
double rf_linearisation_growth(const RfLinearisation *linearisation);
