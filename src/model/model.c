#include "model/diffusion.h"
#include "model/jumps.h"
#include "model/kinds/kind.h"
#include "model/noise.h"
#include "model/parts.h"
#include "model/steady.h"
#include "model/switching.h"
#include "model/text/names.h"

#include <glib/gi18n.h>

RfDefinition *rf_definition_new(RfDefinitionKind kind, const RfToken *name) {
  RfDefinition *self = g_new0(RfDefinition, 1);
  self->kind = kind;
  self->name = g_strdup(name->text);
  self->arguments = g_ptr_array_new_with_free_func(g_free);
  self->place = name->place;
  return self;
}

void rf_definition_free(RfDefinition *self) {
  g_free(self->name);
  g_ptr_array_unref(self->arguments);
  g_clear_pointer(&self->body, rf_syntax_free);
  g_free(self);
}

RfDerivativeStatement *rf_derivative_statement_new(RfPlace place) {
  RfDerivativeStatement *self = g_new0(RfDerivativeStatement, 1);
  self->variables = g_ptr_array_new_with_free_func((GDestroyNotify)rf_syntax_free);
  self->place = place;
  return self;
}

static void derivative_statement_free(RfDerivativeStatement *self) {
  g_ptr_array_unref(self->variables);
  for (int i = 0; i < RF_MAX_ARGUMENTS; i++)
    g_clear_pointer(&self->arguments[i], rf_syntax_free);
  g_free(self);
}

RfSettings *rf_settings_new(void) {
  RfSettings *self = g_new0(RfSettings, 1);
  self->definitions = g_ptr_array_new_with_free_func((GDestroyNotify)rf_definition_free);
  return self;
}

static void settings_free(RfSettings *self) {
  g_ptr_array_unref(self->definitions);
  g_free(self->targets);
  g_clear_pointer(&self->program, rf_program_free);
  g_free(self);
}

static void case_free(RfCase *self) {
  settings_free(self->settings);
  g_free(self);
}

RfFamily *rf_family_new(void) {
  RfFamily *self = g_new0(RfFamily, 1);
  self->cases = g_ptr_array_new_with_free_func((GDestroyNotify)case_free);
  return self;
}

static void family_free(RfFamily *self) {
  g_ptr_array_unref(self->cases);
  g_free(self);
}

static void requirement_free(RfRequirement *self) {
  g_clear_pointer(&self->smaller, rf_syntax_free);
  g_clear_pointer(&self->larger, rf_syntax_free);
  g_clear_pointer(&self->program, rf_program_free);
  g_free(self);
}

RfScenario *rf_scenario_new(const RfToken *id) {
  RfScenario *self = g_new0(RfScenario, 1);
  self->id = g_strdup(id->text);
  self->title = self->caption = self->view = "";
  self->settings = rf_settings_new();
  self->starts = g_array_new(FALSE, FALSE, sizeof(double));
  self->printed = g_array_new(FALSE, FALSE, sizeof(RfPrinted));
  self->panels = g_array_new(FALSE, FALSE, sizeof(RfScenarioPanels));
  self->sweep.index = -1;
  self->place = id->place;
  return self;
}

static void scenario_free(RfScenario *self) {
  g_free(self->id);
  settings_free(self->settings);
  g_clear_pointer(&self->compared, settings_free);
  g_array_unref(self->starts);
  g_array_unref(self->printed);
  for (guint i = 0; i < self->panels->len; i++)
    g_clear_pointer(&g_array_index(self->panels, RfScenarioPanels, i).settings, settings_free);
  g_array_unref(self->panels);
  g_free(self);
}

RfModel *rf_model_new_empty(const char *id, const char *text) {
  RfModel *self = g_atomic_rc_box_new0(RfModel);
  self->id = g_strdup(id);
  self->text = g_strdup(text);
  self->title = self->id;
  self->kind = rf_kind_at(0);
  self->summary = self->citation = "";
  self->strings = g_string_chunk_new(1024);
  self->states = g_new0(RfQuantity, RF_MAX_STATES);
  self->parameters = g_new0(RfQuantity, RF_MAX_PARAMETERS);
  self->duration = (RfQuantity){.name = g_strdup("T"),
                                .meaning = NC_("model", "duration"),
                                .explanation = "",
                                .group = "",
                                .value = 100,
                                .valid = {1e-15, 1e18},
                                .slider_low = 1,
                                .slider_high = 5000,
                                .slider_log = TRUE};
  self->definitions = g_ptr_array_new_with_free_func((GDestroyNotify)rf_definition_free);
  self->derivatives = g_ptr_array_new_with_free_func((GDestroyNotify)derivative_statement_free);
  self->requirements = g_ptr_array_new_with_free_func((GDestroyNotify)requirement_free);
  self->families = g_ptr_array_new_with_free_func((GDestroyNotify)family_free);
  self->scenarios = g_ptr_array_new_with_free_func((GDestroyNotify)scenario_free);
  self->output_names = g_ptr_array_new();
  self->remarks = g_ptr_array_new_with_free_func(g_free);
  self->axes[0].index = self->axes[1].index = -1;
  self->threshold_parameter = self->sweep.index = self->chart[0].index = self->chart[1].index = -1;
  return self;
}

static void model_clear(RfModel *self) {
  RfProgram *programs[] = {self->delays, self->arguments, self->r0,         self->history,
                           self->rates,  self->outputs,   self->per_capita, self->jacobian,
                           self->second, self->third,     self->balance,    self->balance_jacobian};
  for (gsize i = 0; i < G_N_ELEMENTS(programs); i++)
    g_clear_pointer(&programs[i], rf_program_free);
  g_clear_pointer(&self->period, rf_program_free);
  g_clear_pointer(&self->period_syntax, rf_syntax_free);
  g_clear_pointer(&self->next, rf_program_free);
  g_clear_pointer(&self->next_when_rare, rf_program_free);
  g_clear_pointer(&self->variational, rf_program_free);
  g_clear_pointer(&self->next_jacobian, rf_program_free);
  g_free(self->lags);
  if (self->groups)
    self->free_groups(self->groups);
  g_ptr_array_unref(self->derivatives);
  for (int i = 0; i < self->n_states; i++)
    g_free(self->states[i].name);
  for (int i = 0; i < self->n_parameters; i++)
    g_free(self->parameters[i].name);
  g_free(self->duration.name);
  g_free(self->states);
  g_free(self->parameters);
  g_ptr_array_unref(self->definitions);
  g_ptr_array_unref(self->requirements);
  g_ptr_array_unref(self->families);
  g_ptr_array_unref(self->scenarios);
  g_ptr_array_unref(self->output_names);
  g_ptr_array_unref(self->remarks);
  g_clear_pointer(&self->diffusion, rf_diffusion_free);
  g_clear_pointer(&self->jumps, rf_jumps_free);
  g_clear_pointer(&self->noise, rf_noise_free);
  g_clear_pointer(&self->steady, rf_steady_free);
  g_clear_pointer(&self->switching, rf_switching_free);
  g_string_chunk_free(self->strings);
  g_clear_pointer(&self->base, rf_model_unref);
  g_free(self->text);
  g_free(self->path);
  g_free(self->id);
}

RfModel *rf_model_ref(const RfModel *self) {
  return g_atomic_rc_box_acquire((RfModel *)self);
}

void rf_model_unref(RfModel *self) {
  g_atomic_rc_box_release_full(self, (GDestroyNotify)model_clear);
}

static int find_quantity(const RfQuantity *quantities, int count, const char *name) {
  for (int i = 0; i < count; i++)
    if (g_str_equal(quantities[i].name, name))
      return i;
  return -1;
}

int rf_model_find_state(const RfModel *self, const char *name) {
  return find_quantity(self->states, self->n_states, name);
}

int rf_model_find_parameter(const RfModel *self, const char *name) {
  return find_quantity(self->parameters, self->n_parameters, name);
}

gboolean rf_model_is_community(const RfModel *self) {
  for (int i = 0; i < self->n_states; i++)
    if (!rf_model_is_population(self, i))
      return FALSE;
  return self->n_states > 1;
}

gboolean rf_model_is_delay(const RfModel *self, int parameter) {
  return self->in_delays[parameter] && !self->in_rates[parameter];
}

const RfDefinition *rf_model_find_definition(const RfModel *self, RfDefinitionKind kind,
                                             const char *name) {
  for (guint i = 0; i < self->definitions->len; i++) {
    const RfDefinition *definition = self->definitions->pdata[i];
    if (definition->kind == kind && g_str_equal(definition->name, name))
      return definition;
  }
  return NULL;
}

const RfDefinition *rf_model_find_helper(const RfModel *self, const char *name) {
  const RfDefinition *helper = rf_model_find_definition(self, RF_DEFINITION_HELPER, name);
  return helper ? helper : rf_model_find_definition(self, RF_DEFINITION_OUTPUT, name);
}

const RfScenario *rf_model_find_scenario(const RfModel *self, const char *id, GError **error) {
  g_autoptr(GPtrArray) ids = g_ptr_array_new();
  for (guint i = 0; i < self->scenarios->len; i++) {
    const RfScenario *scenario = self->scenarios->pdata[i];
    if (g_str_equal(scenario->id, id))
      return scenario;
    g_ptr_array_add(ids, scenario->id);
  }
  rf_names_refuse(error, id, ids);
  return NULL;
}

GPtrArray *rf_model_names(const RfModel *self, gboolean with_states) {
  GPtrArray *names = g_ptr_array_new();
  for (int i = 0; i < self->n_parameters; i++)
    g_ptr_array_add(names, self->parameters[i].name);
  for (int i = 0; with_states && i < self->n_states; i++)
    g_ptr_array_add(names, self->states[i].name);
  return names;
}

void rf_model_set_steady_inputs(const RfModel *self, RfEvaluator *evaluator, const double *state) {
  for (int slot = 0; slot < self->n_slots; slot++)
    for (int i = 0; i < self->n_states; i++)
      evaluator->inputs[rf_model_input(self, slot, i)] = state[i];
}
