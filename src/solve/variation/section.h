/* Whether a run repeats itself, from one number that is taken once in each of its turns. */
#pragma once

#include "solve/trajectory.h"

enum { RF_SECTION_POINTS = 256 };

typedef struct {
  /* The caller's. The period is the forcing's, or 1 for a map; with 0 a turn ends at each peak. */
  double period;
  const double *sizes; /* typical ones of the variables; NULL to take no points */

  gint64 count;
  double next; /* in periods */
  gboolean rising;
  double points[RF_SECTION_POINTS]; /* a ring */
  double low, high, widths[2];      /* of the points in the open epoch, and in the two before */
} RfTangentSection;

/* After each step. */
void rf_section_follow(RfTangentSection *self, const RfTrajectory *trajectory);

/* Whether the points keep their spread, and are clearly not those of a cycle. */
gboolean rf_section_never_repeats(const RfTangentSection *self);
