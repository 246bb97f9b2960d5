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
  double ordinary;   /* its value in the ordinary derivative */
} RfArgument;

struct RfKind {
  int number; /* in kinds/list.h, of the kind whose tables it has in the other layers */

  /* As in "derivative KEYWORD(ARGUMENT, …)", or NULL. */
  const char *keyword;
  const char *short_keyword; /* takes one argument, and leaves the others ordinary; or NULL */
  int n_arguments, short_argument;
  RfArgument arguments[RF_MAX_ARGUMENTS];
  RfDerivative (*derivative)(const double *arguments);
  /* Whether rest states move when the arguments change at these slopes. NULL if they never do. */
  gboolean (*moves_rests)(const double *arguments, const double *slopes);

  /* Untranslated reasons, or NULL where there is no obstacle. */
  const char *refuses_space;
  const char *refuses_xpp;
  gboolean needs_frozen_jacobian; /* its solver takes one with the switches held */
  /* The state over the longest delay decides the future, at any values. So runs that meet stay
   * together, and cycles are exactly periodic. */
  gboolean forgets;
  /* Time counts generations, and the equations give the next one: see model/generations.h. */
  gboolean iterates;
  gboolean is_random; /* it has model->noise, of which only solve/noise takes notice */
  const char *refuses_cycles, *refuses_curves; /* as the reasons above */
};

/* The kind with this number, or NULL beyond the last. */
const RfKind *rf_kind_at(int number);

/* The expressions in a variable's derivative, or NULL if that is the ordinary one. */
RfSyntax *const *rf_model_argument_syntax(const RfModel *self, int state);

typedef double RfArguments[RF_MAX_STATES][RF_MAX_ARGUMENTS];

/* Writes the values of each variable's arguments. Returns whether all variables have the same. */
gboolean rf_model_each_arguments(const RfModel *self, const double *values, RfArguments arguments);
gboolean rf_arguments_are_alike(const double *first, const double *second);
/* Those of the first variable. */
void rf_model_arguments(const RfModel *self, const double *values, double *arguments);

/* Over all variables: the largest loss, the smallest power, and whether any remembers. */
RfDerivative rf_model_derivative(const RfModel *self, const double *values);

/* Rest states solve F_i(u) = of[i] u_i. These are 0 except under a fractional weight. */
typedef struct {
  double of[RF_MAX_STATES];
  gboolean any;
} RfLosses;

RfLosses rf_model_losses(const RfModel *self, const double *values);

/* Whether the parameter is this argument of some variable, as it stands; and so any order. */
gboolean rf_model_is_argument(const RfModel *self, int parameter, int argument);
gboolean rf_model_is_order(const RfModel *self, int parameter);
