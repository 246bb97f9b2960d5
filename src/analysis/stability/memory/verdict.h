/* Whether a block with memory is stable. Blocks are as rf_linearisation_blocks() gives them, and
 * balanced. */
#pragma once

#include "analysis/stability/memory/neutral.h"

/* `clearance`, unless NULL, gets a number up to 1 that falls to 0 at the edge of stability. */
RfFinding rf_memory_judge(const RfLinearisation *block, double *clearance);

/* As rf_stability_count() and rf_stability_sure_count(). */
int rf_memory_unstable_roots(const RfLinearisation *block, gboolean surely);

/* 1 if any is unstable besides the `critical` root on the axis, if it is this block's. They must
 * lie right of `margin`, or beside a root at 0 be as far from it in the size of the derivative. */
int rf_memory_others(const RfLinearisation *block, gboolean critical, double complex root,
                     double margin);
