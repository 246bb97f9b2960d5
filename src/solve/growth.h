/* Private to src/solve: how fast the disturbances that grow about a state move. */
#pragma once

#include <glib.h>

/* The largest modulus among the roots with a positive real part of
 * det(λ − Σ jacobians[k] exp(−λ delays[k])), or 0 without any. Each Jacobian is n × n, row by row.
 * The unit of time is the step. Roots with delays are estimates. */
double rf_fastest_growing_root(int n, int n_slots, const double *delays, const double *jacobians);
