#include "model/kinds/kind.h"

#include "model/kinds/list.h"

RF_KINDS(RF_KIND_DECLARE, RfKind, kind)
RF_VARIANTS(RF_KIND_DECLARE, RfKind, kind)
static const RfKind *const tables[] = {RF_KINDS(RF_KIND_ADDRESS, kind)
                                           RF_VARIANTS(RF_KIND_ADDRESS, kind)};

const RfKind *rf_kind_at(int number) {
  return number < (int)G_N_ELEMENTS(tables) ? tables[number] : NULL;
}

RfSyntax *const *rf_model_argument_syntax(const RfModel *self, int state) {
  return self->derivative_of[state] ? self->derivative_of[state]->arguments : NULL;
}

gboolean rf_arguments_are_alike(const double *first, const double *second) {
  for (int k = 0; k < RF_MAX_ARGUMENTS; k++)
    if (first[k] != second[k])
      return FALSE;
  return TRUE;
}

gboolean rf_model_each_arguments(const RfModel *self, const double *values, RfArguments arguments) {
  double flat[RF_MAX_STATES * RF_MAX_ARGUMENTS];
  gboolean alike = TRUE;
  if (self->arguments)
    rf_program_run(self->arguments, values, flat);
  for (int i = 0; i < self->n_states; i++) {
    for (int k = 0; k < RF_MAX_ARGUMENTS; k++)
      arguments[i][k] = self->arguments ? flat[i * RF_MAX_ARGUMENTS + k] : 0;
    alike &= rf_arguments_are_alike(arguments[i], arguments[0]);
  }
  return alike;
}

void rf_model_arguments(const RfModel *self, const double *values, double *arguments) {
  double all[RF_MAX_STATES * RF_MAX_ARGUMENTS];
  if (!self->arguments)
    return;
  rf_program_run(self->arguments, values, all);
  for (int k = 0; k < RF_MAX_ARGUMENTS; k++)
    arguments[k] = all[k];
}

RfDerivative rf_model_derivative(const RfModel *self, const double *values) {
  RfArguments arguments;
  gboolean alike = rf_model_each_arguments(self, values, arguments);
  RfDerivative all = self->kind->derivative(arguments[0]);
  for (int i = 1; i < self->n_states && !alike; i++) {
    RfDerivative own = self->kind->derivative(arguments[i]);
    all.loss = MAX(all.loss, own.loss);
    all.power = MIN(all.power, own.power);
    all.remembers |= own.remembers;
  }
  return all;
}

RfLosses rf_model_losses(const RfModel *self, const double *values) {
  RfLosses losses = {0};
  RfArguments arguments;
  rf_model_each_arguments(self, values, arguments);
  for (int i = 0; i < self->n_states; i++) {
    losses.of[i] = self->kind->derivative(arguments[i]).loss;
    losses.any |= losses.of[i] != 0;
  }
  return losses;
}

gboolean rf_model_is_argument(const RfModel *self, int parameter, int argument) {
  for (int i = 0; i < self->n_states; i++) {
    RfSyntax *const *syntax = rf_model_argument_syntax(self, i);
    if (syntax && syntax[argument]->kind == RF_SYNTAX_NAME &&
        g_str_equal(syntax[argument]->name, self->parameters[parameter].name))
      return TRUE;
  }
  return FALSE;
}

gboolean rf_model_is_order(const RfModel *self, int parameter) {
  for (int k = 0; k < self->kind->n_arguments; k++)
    if (self->kind->arguments[k].is_order && rf_model_is_argument(self, parameter, k))
      return TRUE;
  return FALSE;
}
