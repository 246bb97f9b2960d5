/* Private to src/model: how the form of a program makes it depend on the time. */
#pragma once

#include "model/expression/program.h"

typedef struct {
  double period;  /* of all outputs: 0 if in the end they do not change, and NaN if none is seen */
  double onset;   /* from this time on */
  double slowest; /* the longest period of a single wave in them, or 0 */
} RfWaves;

RfWaves rf_waves_read(const RfProgram *program, const double *values);

/* The least common multiple, or NaN if there is none within reason. 0 stands for any period. */
double rf_common_period(double first, double second);
