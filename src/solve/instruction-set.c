#include "solve/instruction-set.h"

RfInstructionSet rf_best_instruction_set(void) {
#ifdef WITH_AVX
  if (__builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512dq") &&
      __builtin_cpu_supports("avx512vl"))
    return RF_LANES_AVX512;
  if (__builtin_cpu_supports("avx2"))
    return RF_LANES_AVX2;
#endif
  return RF_LANES_PORTABLE;
}
