/* The characteristic roots of a block with memory, on the principal sheet. Blocks are as
 * rf_linearisation_blocks() gives them, and balanced. */
#pragma once

#include "analysis/stability/memory/neutral.h"

/* As rf_roots_of_block(). Roots that gather along a line have no rightmost ones. Of those the
 * slowest are given, with every root that lies clear of the line on its right. */
double rf_memory_roots(const RfLinearisation *block, const RfNeutral *neutral, int wanted,
                       GArray *roots);

/* Whether Newton's method finds a root right of `sigma` from around this frequency. */
gboolean rf_memory_shows_root(const RfLinearisation *block, double sigma, double omega);
