/* The sets of vector instructions for which the innermost loops are built, and the choice among
 * them at run time. */
#pragma once

#include "config.h"

enum { RF_LANES = 8 };

typedef enum { RF_LANES_PORTABLE, RF_LANES_AVX2, RF_LANES_AVX512 } RfInstructionSet;

/* The entries of a table by RfInstructionSet, whose names begin with `stem`. */
#ifdef WITH_AVX
#define RF_IN_EACH_SET(stem) stem##_portable, stem##_avx2, stem##_avx512
#else
#define RF_IN_EACH_SET(stem) stem##_portable
#endif

/* The best that this build and this processor have. They have those before it too. */
RfInstructionSet rf_best_instruction_set(void);
