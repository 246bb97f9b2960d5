/* A kind of model: what its file says, and which analyses apply to it. */
#pragma once

#include "model/model.h"

/* What the left side of the equations does, at given values. */
typedef struct {
  double loss;        /* rest states solve F(u) = loss u */
  double power;       /* in the long run a rate has the dimension of time^−power */
  gboolean remembers; /* the whole past acts on the present */
} RfDerivative;

typedef struct {
  const char *name, *meaning; /* the latter untranslated */
  RfRange valid;
  gboolean is_order; /* it has critical values, at which stability changes */
} RfArgument;

struct RfKind {
  int number; /* in kinds/list.h */

  /* As in "derivative KEYWORD(ARGUMENT, …)", or NULL. */
  const char *keyword;
  int n_arguments;
  RfArgument arguments[RF_MAX_ARGUMENTS];
  RfDerivative (*derivative)(const double *arguments);
  /* Whether rest states move when the arguments change at these slopes. NULL if they never do. */
  gboolean (*moves_rests)(const double *arguments, const double *slopes);

  /* Untranslated reasons, or NULL where there is no obstacle. */
  const char *refuses_delays, *refuses_xpp;
  const char *refuses_space;
  gboolean needs_frozen_jacobian; /* its solver takes one with the switches held */
  /* The state over the longest delay decides the future, at any values. So runs that meet stay
   * together, and cycles are exactly periodic. */
  gboolean forgets;
};

/* The kind with this number, or NULL beyond the last. */
const RfKind *rf_kind_at(int number);

/* Writes the values of the derivative's arguments, if it has any. */
void rf_model_arguments(const RfModel *self, const double *values, double *arguments);
RfDerivative rf_model_derivative(const RfModel *self, const double *values);

/* Whether the parameter is this argument and nothing else; and whether it is so any order. */
gboolean rf_model_is_argument(const RfModel *self, int parameter, int argument);
gboolean rf_model_is_order(const RfModel *self, int parameter);
