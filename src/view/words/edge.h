/* The change of stability that the sentence on a run speaks of. */
#pragma once

#include "analysis/analysis.h"
#include "study/study.h"

/* The nearest change of stability in any delay or order. */
typedef struct {
  int parameter;
  double value, critical;
  RfInterval interval;
  gboolean window; /* stability is also gained at its lower end */
  int digits;      /* enough to tell the two values apart */
} RfEdge;

/* FALSE if there is none. */
gboolean rf_find_edge(const RfStudy *study, const RfRestPoint *point, RfEdge *edge);
