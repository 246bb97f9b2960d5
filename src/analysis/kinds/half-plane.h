/* The members of an RfCriterion by which roots must lie left of the imaginary axis. */
#pragma once

#include "analysis/kinds/criterion.h"

double rf_half_plane_excess(const double *arguments, double complex root);
RfFinding rf_half_plane_judge(const double *arguments, double complex root, double error);
double rf_half_plane_distance(const double *arguments, double complex root);
double rf_half_plane_frequency(const double *arguments, double complex root);
double complex rf_half_plane_edge(const double *arguments, double omega);

#define RF_HALF_PLANE                                                                              \
  .excess = rf_half_plane_excess, .judge = rf_half_plane_judge,                                    \
  .distance = rf_half_plane_distance, .frequency = rf_half_plane_frequency,                        \
  .edge = rf_half_plane_edge
