/* From a model's declarations to its programs. */
#include "model/expression/algebra.h"
#include "model/forcing.h"
#include "model/generations.h"
#include "model/kinds/kind.h"
#include "model/parts.h"
#include "model/steady.h"
#include "model/switching.h"
#include "model/text/lower.h"
#include "model/text/names.h"
#include "model/text/reader-diffusion.h"
#include "model/text/reader-jumps.h"
#include "model/text/reader-noise.h"
#include "model/values.h"

#include <glib/gi18n.h>

enum { ANYTHING = RF_USES_PARAMETERS | RF_USES_TIME | RF_USES_STATE };

typedef struct {
  RfModel *model;
  RfGraph *graph;
  RfLowering lowering;
  RfNode rates[RF_MAX_STATES];
  GError **error;
} Compiler;

/* All programs lay their inputs out alike, with room for the three directions. */
static int count_inputs(const RfModel *model) {
  return rf_model_direction(model, 3, 0, 0);
}

static RfProgram *program_of(const Compiler *self, const RfNode *roots, int count) {
  return rf_program_new(self->graph, roots, count, count_inputs(self->model),
                        self->model->n_parameters);
}

static gboolean lower_into(Compiler *self, const RfSyntax *syntax, int allowed, RfNode *node) {
  *node = rf_lower(&self->lowering, syntax, allowed, self->error);
  return *node != RF_NO_NODE;
}

/* The parameters, or the inputs, that the roots use. */
static void mark_leaves(const Compiler *self, RfOp kind, const RfNode *roots, int count,
                        gboolean *used) {
  g_autoptr(GArray) nodes = rf_graph_reachable(self->graph, roots, count);
  for (guint i = 0; i < nodes->len; i++) {
    RfNodeInfo info = rf_graph_info(self->graph, g_array_index(nodes, RfNode, i));
    if (info.op == kind)
      used[info.a] = TRUE;
  }
}

static gboolean lower_definitions(Compiler *self, RfNode *histories, GArray *outputs) {
  RfModel *model = self->model;
  for (guint i = 0; i < model->definitions->len; i++) {
    const RfDefinition *definition = model->definitions->pdata[i];
    int state = rf_model_find_state(model, definition->name);
    RfNode node = RF_ZERO;
    if (definition->kind == RF_DEFINITION_HELPER)
      continue;
    if (definition->kind != RF_DEFINITION_OUTPUT && state < 0)
      return rf_refuse_at(self->error, definition->place,
                          _("“%s” is not a state variable. Declare it like this: state %s = 1"),
                          definition->name, definition->name);
    gboolean is_history = definition->kind == RF_DEFINITION_HISTORY;
    if (!lower_into(self, definition->body, is_history ? ANYTHING & ~RF_USES_STATE : ANYTHING,
                    &node))
      return FALSE;
    if (definition->kind == RF_DEFINITION_OUTPUT) {
      g_array_append_val(outputs, node);
      g_ptr_array_add(model->output_names, definition->name);
    } else if (is_history) {
      histories[state] = node;
      model->has_history[state] = TRUE;
    } else {
      self->rates[state] = node;
      model->forced |= (rf_graph_info(self->graph, node).uses & RF_USES_TIME) != 0;
    }
  }
  for (int i = 0; i < model->n_states; i++)
    if (!rf_model_find_definition(model, RF_DEFINITION_RATE, model->states[i].name))
      return rf_refuse_at(self->error, model->states[i].place,
                          model->kind->iterates
                              ? _("“%s” has no equation. Add a line that begins: %s(t + 1) =")
                              : _("“%s” has no equation. Add a line that begins: %s' ="),
                          model->states[i].name, model->states[i].name);
  return TRUE;
}

static void compile_delays(Compiler *self) {
  RfModel *model = self->model;
  const RfNode *delays = self->lowering.delays;
  model->delays = program_of(self, delays, model->n_delays);
  mark_leaves(self, RF_OP_PARAMETER, self->rates, model->n_states, model->in_rates);
  mark_leaves(self, RF_OP_PARAMETER, delays, model->n_delays, model->in_delays);
  for (int k = 0; k < model->n_delays; k++) {
    gboolean elsewhere[RF_MAX_PARAMETERS] = {FALSE};
    mark_leaves(self, RF_OP_PARAMETER, delays, k, elsewhere);
    mark_leaves(self, RF_OP_PARAMETER, delays + k + 1, model->n_delays - k - 1, elsewhere);
    RfNodeInfo info = rf_graph_info(self->graph, delays[k]);
    gboolean alone = info.op == RF_OP_PARAMETER && !elsewhere[info.a] && !model->in_rates[info.a];
    model->delay_parameter[k] = alone ? info.a : -1;
  }
}

/* Fills `factors`, by slot, if every term of the rate has the state as a factor. */
static RfGrowth factor_rate(Compiler *self, int state, RfNode *factors) {
  RfNode rest = self->rates[state];
  RfGrowth growth = RF_GROWTH_PER_CAPITA;
  for (int slot = 0; slot < self->model->n_slots; slot++) {
    RfNode input = rf_graph_input(self->graph, rf_model_input(self->model, slot, state));
    rf_algebra_factor(self->graph, rest, input, &factors[slot], &rest);
    if (slot > 0 && factors[slot] != RF_ZERO)
      growth = RF_GROWTH_PAST_FACTOR;
  }
  if (rest == RF_ZERO)
    return growth;
  for (int slot = 0; slot < self->model->n_slots; slot++)
    factors[slot] = slot == 0 ? self->rates[state] : RF_ZERO;
  return RF_GROWTH_GENERAL;
}

/* Writes the derivatives of n roots by the n states of a slot, as [root][state]. */
static void derive_by_states(Compiler *self, const RfNode *roots, int slot, RfNode *matrix) {
  int n = self->model->n_states;
  for (int j = 0; j < n; j++) {
    g_autofree RfNode *seeds = g_new0(RfNode, count_inputs(self->model));
    g_autofree RfNode *column = g_memdup2(roots, n * sizeof *roots);
    seeds[rf_model_input(self->model, slot, j)] = RF_ONE;
    rf_algebra_derive(self->graph, column, n, seeds);
    for (int i = 0; i < n; i++)
      matrix[i * n + j] = column[i];
  }
}

/* It overwrites the Jacobian. */
static void compile_variational(Compiler *self, RfNode *jacobian) {
  int count = self->model->n_slots * self->model->n_states * self->model->n_states;
  rf_algebra_avoid_cancellation(self->graph, jacobian, count);
  self->model->variational = program_of(self, jacobian, count);
}

static void list_lags(Compiler *self, const RfNode *factors) {
  RfModel *model = self->model;
  int n = model->n_states, slots = model->n_slots;
  g_autofree gboolean *read = g_new0(gboolean, count_inputs(model));
  mark_leaves(self, RF_OP_INPUT, factors, n * slots, read);
  model->lags = g_new(RfLag, n * slots);
  for (int index = n; index < n * slots; index++) {
    RfLag lag = {index / n, index % n, index};
    lag.is_factor = factors[lag.state * slots + lag.slot] != RF_ZERO;
    if (lag.is_factor || read[rf_model_input(model, lag.slot, lag.state)])
      model->lags[model->n_lags++] = lag;
  }
}

static void compile_growth(Compiler *self, const RfNode *histories) {
  RfModel *model = self->model;
  int n = model->n_states, slots = model->n_slots;
  g_autofree RfNode *factors = g_new0(RfNode, n * slots);
  g_autofree RfNode *balance = g_new0(RfNode, n + n * n);
  g_autofree RfNode *present = g_new0(RfNode, count_inputs(model));
  for (int i = 0; i < n; i++) {
    model->growth[i] = factor_rate(self, i, &factors[i * slots]);
    for (int slot = 0; slot < slots; slot++) {
      balance[i] = rf_graph_binary(self->graph, RF_OP_ADD, balance[i], factors[i * slots + slot]);
      present[rf_model_input(model, slot, i)] =
          rf_graph_input(self->graph, rf_model_input(model, 0, i));
    }
  }
  g_autofree RfNode *accurate = g_memdup2(factors, n * slots * sizeof *factors);
  rf_algebra_avoid_cancellation(self->graph, accurate, n * slots);
  model->per_capita = program_of(self, accurate, n * slots);
  list_lags(self, factors);
  model->switching =
      rf_switching_new(model, self->graph, factors, histories, self->lowering.delays);
  rf_graph_substitute(self->graph, balance, n, present);
  derive_by_states(self, balance, 0, balance + n);
  model->balance = program_of(self, balance, n);
  model->balance_jacobian = program_of(self, balance, n + n * n);
}

/* What was read as the rates is the next generation. */
static void compile_generations(Compiler *self) {
  RfModel *model = self->model;
  int n = model->n_states;
  g_autofree RfNode *jacobian = g_new0(RfNode, model->n_slots * n * n);
  for (int slot = 0; slot < model->n_slots; slot++)
    derive_by_states(self, self->rates, slot, &jacobian[slot * n * n]);
  model->next = program_of(self, self->rates, n);
  g_autofree RfNode *accurate = g_memdup2(self->rates, n * sizeof *accurate);
  rf_algebra_avoid_cancellation(self->graph, accurate, n);
  if (memcmp(accurate, self->rates, n * sizeof *accurate) != 0)
    model->next_when_rare = program_of(self, accurate, n);
  model->next_jacobian = program_of(self, jacobian, model->n_slots * n * n);
  compile_variational(self, jacobian);
  for (int i = 0; i < n; i++)
    self->rates[i] = rf_generation_change(self->graph, self->rates[i],
                                          rf_graph_input(self->graph, rf_model_input(model, 0, i)));
}

static void compile_derivatives(Compiler *self) {
  RfModel *model = self->model;
  int n = model->n_states;
  g_autofree RfNode *jacobian = g_new0(RfNode, model->n_slots * n * n);
  for (int slot = 0; slot < model->n_slots; slot++)
    derive_by_states(self, self->rates, slot, &jacobian[slot * n * n]);
  model->jacobian = program_of(self, jacobian, model->n_slots * n * n);
  if (!model->variational)
    compile_variational(self, jacobian);

  g_autofree RfNode *form = g_memdup2(self->rates, n * sizeof *form);
  for (int direction = 0; direction < 3; direction++) {
    g_autofree RfNode *seeds = g_new0(RfNode, count_inputs(model));
    for (int slot = 0; slot < model->n_slots; slot++)
      for (int i = 0; i < n; i++)
        seeds[rf_model_input(model, slot, i)] =
            rf_graph_input(self->graph, rf_model_direction(model, direction, slot, i));
    rf_algebra_derive(self->graph, form, n, seeds);
    if (direction == 1)
      model->second = program_of(self, form, n);
  }
  model->third = program_of(self, form, n);
}

static gboolean compile_r0(Compiler *self) {
  RfModel *model = self->model;
  const RfDefinition *definition = rf_model_find_definition(model, RF_DEFINITION_HELPER, "R0");
  RfNode node = RF_ZERO;
  if (!definition)
    return TRUE;
  if (definition->arguments->len > 0)
    return rf_refuse_at(self->error, definition->place, _("R0 takes no arguments."));
  if (!lower_into(self, definition->body, RF_USES_PARAMETERS, &node))
    return FALSE;
  model->r0 = program_of(self, &node, 1);
  mark_leaves(self, RF_OP_PARAMETER, &node, 1, model->in_r0);
  for (int i = 0; i < model->n_parameters && model->threshold_parameter < 0; i++)
    if (model->in_r0[i])
      model->threshold_parameter = i;
  return TRUE;
}

static gboolean compile_arguments(Compiler *self) {
  RfModel *model = self->model;
  const RfKind *kind = model->kind;
  RfNode nodes[RF_MAX_STATES * RF_MAX_ARGUMENTS] = {RF_ZERO};
  if (kind->n_arguments == 0)
    return TRUE;
  for (int i = 0; i < model->n_states; i++) {
    RfSyntax *const *syntax = rf_model_argument_syntax(model, i);
    for (int k = 0; k < kind->n_arguments; k++) {
      RfNode *node = &nodes[i * RF_MAX_ARGUMENTS + k];
      *node = rf_graph_constant(self->graph, kind->arguments[k].ordinary);
      if (syntax && !lower_into(self, syntax[k], RF_USES_PARAMETERS, node))
        return FALSE;
    }
  }
  model->arguments = program_of(self, nodes, model->n_states * RF_MAX_ARGUMENTS);
  return TRUE;
}

static gboolean compile_requirement(Compiler *self, RfRequirement *requirement) {
  RfNode sides[2];
  if (!lower_into(self, requirement->smaller, RF_USES_PARAMETERS, &sides[0]) ||
      !lower_into(self, requirement->larger, RF_USES_PARAMETERS, &sides[1]))
    return FALSE;
  requirement->program = program_of(self, sides, 2);
  mark_leaves(self, RF_OP_PARAMETER, sides, 2, requirement->names);
  return TRUE;
}

static gboolean compile_settings(Compiler *self, RfSettings *settings) {
  int count = (int)settings->definitions->len;
  g_autofree RfNode *nodes = g_new0(RfNode, count + 1);
  settings->targets = g_new(int, count);
  for (int i = 0; i < count; i++) {
    const RfDefinition *definition = settings->definitions->pdata[i];
    settings->targets[i] = rf_model_find_parameter(self->model, definition->name);
    if (settings->targets[i] < 0) {
      g_autoptr(GPtrArray) known = rf_model_names(self->model, FALSE);
      g_autofree char *message = rf_names_explain_unknown(definition->name, known);
      return rf_refuse_at(self->error, definition->place, "%s", message);
    }
    for (int j = 0; j < i; j++)
      if (settings->targets[j] == settings->targets[i])
        return rf_refuse_at(self->error, definition->place, _("“%s” is set twice."),
                            definition->name);
    if (!lower_into(self, definition->body, RF_USES_PARAMETERS, &nodes[i]))
      return FALSE;
  }
  settings->program = program_of(self, nodes, count);
  return TRUE;
}

static gboolean check_at(const Compiler *self, const double *values, RfPlace place) {
  g_autoptr(GError) reason = NULL;
  return rf_values_check(self->model, values, &reason) ||
         rf_refuse_at(self->error, place, "%s", reason->message);
}

static gboolean compile_scenario(Compiler *self, RfScenario *scenario) {
  g_autofree double *values = rf_values_new_default(self->model);
  RfSettings *stages[] = {scenario->settings, scenario->compared};
  for (int i = 0; i < 2 && stages[i]; i++) {
    if (!compile_settings(self, stages[i]))
      return FALSE;
    rf_settings_apply(stages[i], values);
    if (!check_at(self, values, scenario->place))
      return FALSE;
  }
  return TRUE;
}

static gboolean compile_panels(Compiler *self, const RfScenario *scenario,
                               const RfScenarioPanels *panels) {
  g_autoptr(GError) unknown = NULL;
  const RfScenario *source =
      panels->source ? rf_model_find_scenario(self->model, panels->source, &unknown) : scenario;
  if (unknown)
    return rf_refuse_at(self->error, panels->source_place, "%s", unknown->message);
  if (!panels->settings)
    return TRUE;
  if (!compile_settings(self, panels->settings))
    return FALSE;
  g_autofree double *values = rf_values_new_default(self->model);
  rf_settings_apply(source->settings, values);
  rf_settings_apply(panels->settings, values);
  if (!check_at(self, values, panels->view_places[0]))
    return FALSE;
  if (source->compared)
    rf_settings_apply(source->compared, values);
  return check_at(self, values, panels->view_places[0]);
}

static gboolean compile_choices(Compiler *self) {
  RfModel *model = self->model;
  RfPlace place = {1, 1};
  for (guint i = 0; i < model->requirements->len; i++)
    if (!compile_requirement(self, model->requirements->pdata[i]))
      return FALSE;
  g_autofree double *defaults = rf_values_new_default(model);
  if (model->n_parameters > 0)
    place = model->parameters[0].place;
  if (!check_at(self, defaults, place))
    return FALSE;
  for (guint i = 0; i < model->families->len; i++) {
    const RfFamily *family = model->families->pdata[i];
    for (guint j = 0; j < family->cases->len; j++)
      if (!compile_settings(self, ((RfCase *)family->cases->pdata[j])->settings))
        return FALSE;
  }
  for (guint i = 0; i < model->scenarios->len; i++)
    if (!compile_scenario(self, model->scenarios->pdata[i]))
      return FALSE;
  for (guint i = 0; i < model->scenarios->len; i++) {
    const RfScenario *scenario = model->scenarios->pdata[i];
    for (guint j = 0; j < scenario->panels->len; j++)
      if (!compile_panels(self, scenario, &g_array_index(scenario->panels, RfScenarioPanels, j)))
        return FALSE;
  }
  return TRUE;
}

static gboolean compile_period(Compiler *self) {
  RfModel *model = self->model;
  RfNode node = RF_ZERO;
  if (!model->period_syntax)
    return TRUE;
  if (!lower_into(self, model->period_syntax, RF_USES_PARAMETERS, &node))
    return FALSE;
  model->period = program_of(self, &node, 1);
  g_autofree double *defaults = rf_values_new_default(model);
  g_autoptr(GError) reason = NULL;
  return rf_forcing_check_stated(model, defaults, &reason) ||
         rf_refuse_at(self->error, model->period_syntax->place, "%s", reason->message);
}

static gboolean compile(Compiler *self) {
  RfModel *model = self->model;
  RfNode histories[RF_MAX_STATES] = {RF_ZERO};
  g_autoptr(GArray) outputs = g_array_new(FALSE, FALSE, sizeof(RfNode));
  if (!lower_definitions(self, histories, outputs) ||
      !rf_compile_noise(model, &self->lowering, self->rates, self->error) ||
      !rf_compile_jumps(model, &self->lowering, histories, self->error))
    return FALSE;
  model->n_delays = self->lowering.n_delays;
  model->n_slots = 1 + model->n_delays;
  if (model->kind->iterates)
    compile_generations(self);
  model->rates = program_of(self, self->rates, model->n_states);
  model->history = program_of(self, histories, model->n_states);
  model->outputs = program_of(self, (RfNode *)(gpointer)outputs->data, (int)outputs->len);
  for (int i = 0; i < model->rates->n_instructions; i++) {
    RfOp op = model->rates->instructions[i].op;
    model->switches |= (op >= RF_OP_LESS && op <= RF_OP_MODULO) || op == RF_OP_FLOOR;
  }
  compile_delays(self);
  compile_growth(self, histories);
  compile_derivatives(self);
  model->steady = rf_steady_new(model, self->graph, self->rates);
  if (!rf_compile_diffusion(model, &self->lowering, self->error))
    return FALSE;
  if (!compile_r0(self) || !compile_arguments(self) || !compile_choices(self))
    return FALSE;
  if (rf_graph_overflowed(self->graph))
    return rf_refuse_at(self->error, model->states[0].place,
                        _("With its derivatives the model has more than %d terms, the limit."),
                        RF_MAX_NODES);
  return compile_period(self);
}

gboolean rf_model_compile(RfModel *self, GError **error) {
  RfGraph *graph = rf_graph_new();
  Compiler compiler = {self, graph, .lowering = {self, graph}, .error = error};
  gboolean compiled = compile(&compiler);
  rf_graph_free(graph);
  return compiled;
}
