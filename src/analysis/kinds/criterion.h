/* A kind of model's test of stability: where its characteristic roots may lie. `arguments` are the
 * values of its derivative's. */
#pragma once

#include "analysis/stability/doubt.h"
#include "model/kinds/kind.h"

#include <complex.h>

typedef enum { RF_UNDECIDED, RF_STABLE, RF_UNSTABLE } RfVerdict;

typedef struct {
  RfVerdict verdict;
  RfDoubt doubt;
} RfFinding;

typedef struct RfCriterion {
  /* Positive if the root is unstable, and passing through 0 where it becomes so. */
  double (*excess)(const double *arguments, double complex root);
  /* For a root whose real part is 0 if rounding allows that. `error` is how far rounding may have
   * moved it, but 0 unless `needs_error`. */
  RfFinding (*judge)(const double *arguments, double complex root, double error);
  gboolean needs_error;
  /* For a complex root: how far it is from the edge, without a dimension; and the angular frequency
   * of the oscillation that it stands for. */
  double (*distance)(const double *arguments, double complex root);
  double (*frequency)(const double *arguments, double complex root);
  /* The root on the edge of stability that stands for this angular frequency, which may be 0. */
  double complex (*edge)(const double *arguments, double omega);
  /* Whether the normal form of a Hopf point in a differential equation applies. */
  gboolean (*has_normal_form)(const double *arguments);
  /* A disturbance grows as exp(root t), so a real root changes stability only by passing 0. */
  gboolean roots_are_rates;
  /* Takes this one's place if the model has delays, or not one derivative for all; or NULL. */
  const struct RfCriterion *general;
  gboolean keeps_orders; /* each variable's derivative stands in the characteristic matrix */
  /* It changes by the factor `root` each generation: see stability/multipliers.h. */
  gboolean roots_are_multipliers;
} RfCriterion;

const RfCriterion *rf_criterion_of(const RfModel *model);
