#include "model/values.h"

#include "base/number.h"
#include "model/diffusion.h"
#include "model/generations.h"
#include "model/jumps.h"
#include "model/kinds/kind.h"

#include <glib/gi18n.h>

/* A value is still the one that a scenario set if it is this near, relatively: its rounding. */
#define AS_SET 1e-14

double *rf_values_new_default(const RfModel *model) {
  double *values = g_new0(double, model->n_parameters + 1);
  for (int i = 0; i < model->n_parameters; i++)
    values[i] = model->parameters[i].value;
  return values;
}

gboolean rf_range_contains(RfRange range, double value) {
  return isfinite(value) && (range.low_open ? value > range.low : value >= range.low) &&
         (range.high_open ? value < range.high : value <= range.high);
}

static gboolean check_range(const char *name, const char *meaning, RfRange range, double value,
                            GError **error) {
  if (rf_range_contains(range, value))
    return TRUE;
  g_autoptr(GString) rule = g_string_new(NULL);
  if (isfinite(range.low) && isinf(range.high)) {
    g_string_printf(rule, "%s %s %s", name, range.low_open ? ">" : "≥", RF_SHOW(range.low, 0));
  } else {
    g_string_printf(rule, "%s %s %s %s %s", RF_SHOW(range.low, 0), range.low_open ? "<" : "≤", name,
                    range.high_open ? "<" : "≤", RF_SHOW(range.high, 0));
  }
  if (!*meaning)
    return rf_refuse(error, _("%s cannot be %s. Its range is %s."), name, RF_SHOW(value, 0),
                     rule->str);
  return rf_refuse(error, _("%s (%s) cannot be %s. Its range is %s."), name, rf_translate(meaning),
                   RF_SHOW(value, 0), rule->str);
}

gboolean rf_quantity_check(const RfQuantity *quantity, double value, GError **error) {
  return check_range(quantity->name, quantity->meaning, quantity->valid, value, error);
}

static gboolean check_requirement(const RfModel *model, const RfRequirement *requirement,
                                  const double *values, GError **error) {
  double sides[2];
  rf_program_run(requirement->program, values, sides);
  if (requirement->strict ? sides[0] < sides[1] : sides[0] <= sides[1])
    return TRUE;
  g_autoptr(GString) list = g_string_new(NULL);
  for (int i = 0; i < model->n_parameters; i++)
    if (requirement->names[i])
      g_string_append_printf(list, "%s%s = %s", list->len ? "; " : "", model->parameters[i].name,
                             RF_SHOW(values[i], 0));
  return rf_refuse(error, _("%s These values break that rule: %s."),
                   rf_translate(requirement->reason), list->str);
}

static gboolean check_delays(const RfModel *model, const double *values, GError **error) {
  double delays[RF_MAX_DELAYS];
  rf_program_run(model->delays, values, delays);
  for (int k = 0; k < model->n_delays; k++) {
    if (isfinite(delays[k]) && delays[k] >= 0)
      continue;
    int index = model->delay_parameter[k];
    if (index >= 0)
      return rf_refuse(error, _("%s is a delay, and cannot be negative."),
                       model->parameters[index].name);
    return rf_refuse(error, _("With these values a delay is negative or undefined."));
  }
  return TRUE;
}

static gboolean check_derivative(const RfModel *model, const double *values, GError **error) {
  RfArguments arguments;
  rf_model_each_arguments(model, values, arguments);
  for (int i = 0; i < model->n_states; i++) {
    RfSyntax *const *syntax = rf_model_argument_syntax(model, i);
    for (int k = 0; syntax && k < model->kind->n_arguments; k++) {
      const RfArgument *argument = &model->kind->arguments[k];
      const char *name = syntax[k]->kind == RF_SYNTAX_NAME ? syntax[k]->name : argument->name;
      if (!check_range(name, _(argument->meaning), argument->valid, arguments[i][k], error))
        return FALSE;
    }
  }
  return TRUE;
}

gboolean rf_values_check(const RfModel *model, const double *values, GError **error) {
  for (int i = 0; i < model->n_parameters; i++)
    if (!rf_quantity_check(&model->parameters[i], values[i], error))
      return FALSE;
  for (guint i = 0; i < model->requirements->len; i++)
    if (!check_requirement(model, model->requirements->pdata[i], values, error))
      return FALSE;
  if (!rf_diffusion_check(model, values, error))
    return FALSE;
  return rf_generations_check_lags(model, values, error) && check_delays(model, values, error) &&
         rf_jumps_check(model, values, error) && check_derivative(model, values, error);
}

void rf_settings_apply(const RfSettings *settings, double *values) {
  double results[RF_MAX_PARAMETERS];
  rf_program_run(settings->program, values, results);
  for (guint i = 0; i < settings->definitions->len; i++)
    values[settings->targets[i]] = results[i];
}

static gboolean settings_hold(const RfSettings *settings, const double *values) {
  double results[RF_MAX_PARAMETERS];
  rf_program_run(settings->program, values, results);
  for (guint i = 0; i < settings->definitions->len; i++)
    if (!(fabs(values[settings->targets[i]] - results[i]) <= AS_SET * fabs(results[i])))
      return FALSE;
  return TRUE;
}

static const RfSettings *settings_of(const RfFamily *family, int index) {
  return ((const RfCase *)family->cases->pdata[index])->settings;
}

int rf_family_current(const RfFamily *family, const double *values) {
  for (int i = 0; i < (int)family->cases->len; i++)
    if (settings_hold(settings_of(family, i), values))
      return i;
  return -1;
}

static void release(const RfModel *model, const RfSettings *settings, gboolean ties_too,
                    double *values) {
  for (guint i = 0; i < settings->definitions->len; i++) {
    const RfDefinition *definition = settings->definitions->pdata[i];
    if (ties_too || definition->body->kind == RF_SYNTAX_NUMBER)
      values[settings->targets[i]] = model->parameters[settings->targets[i]].value;
  }
}

void rf_family_choose(const RfModel *model, const RfFamily *family, int chosen, double *values) {
  /* A tie such as beta = alpha holds a value of the user's, so it is given up only if need be. */
  for (int pass = 0; pass < 3; pass++) {
    int current = rf_family_current(family, values);
    if (current == chosen)
      return;
    if (current >= 0)
      release(model, settings_of(family, current), pass > 0, values);
    rf_settings_apply(settings_of(family, chosen), values);
  }
}
