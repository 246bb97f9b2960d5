#include "model/text/reader-jumps.h"

#include "model/expression/algebra.h"
#include "model/jumps.h"
#include "model/kinds/kind.h"
#include "model/switching.h"

#include <glib/gi18n.h>

enum { ANYTHING = RF_USES_PARAMETERS | RF_USES_TIME | RF_USES_STATE };

static RfJumpRule *add_rule(RfReader *self) {
  RfModel *model = self->model;
  if (!model->jumps)
    model->jumps = g_new0(RfJumps, 1);
  if (!rf_reader_has_room(self, model->jumps->n_rules, RF_MAX_JUMP_RULES))
    return NULL;
  RfJumpRule *rule = &model->jumps->rules[model->jumps->n_rules++];
  rule->place = rf_reader_place(self);
  rule->first_comparison = model->jumps->n_comparisons;
  rule->assignments = g_ptr_array_new_with_free_func((GDestroyNotify)rf_definition_free);
  return rule;
}

/* : NAME = EXPRESSION, … */
static gboolean read_assignments(RfReader *self, RfJumpRule *rule) {
  if (!rf_lexer_expect(self->lexer, ":", self->error))
    return FALSE;
  do {
    rf_lexer_skip_newlines(self->lexer);
    gboolean room = rf_reader_has_room(self, rule->assignments->len, RF_MAX_STATES);
    const RfToken *name = room ? rf_reader_name(self) : NULL;
    if (!name)
      return FALSE;
    RfDefinition *definition = rf_definition_new(RF_DEFINITION_SETTING, name);
    g_ptr_array_add(rule->assignments, definition);
    if (!rf_reader_body(self, definition))
      return FALSE;
  } while (rf_lexer_accept(self->lexer, ","));
  return TRUE;
}

/* every PERIOD [from FIRST]: … */
gboolean rf_read_every(RfReader *self) {
  RfJumpRule *rule = add_rule(self);
  if (!rule)
    return FALSE;
  rule->period = rf_syntax_parse_before(self->lexer, "from", self->error);
  return rule->period &&
         (!rf_lexer_accept(self->lexer, "from") || rf_reader_expression(self, &rule->first)) &&
         read_assignments(self, rule);
}

static gboolean read_comparison(RfReader *self, RfComparison *comparison) {
  RfPlace place = rf_reader_place(self);
  RfSyntax *syntax = rf_syntax_parse_comparison(self->lexer, "and", self->error);
  while (syntax && syntax->kind == RF_SYNTAX_GROUP) {
    RfSyntax *inner = g_ptr_array_steal_index(syntax->children, 0);
    rf_syntax_free(syntax);
    syntax = inner;
  }
  comparison->syntax = syntax;
  if (!syntax)
    return FALSE;
  if (syntax->kind != RF_SYNTAX_COMPARE || *syntax->name == '!')
    return rf_refuse_at(self->error, place,
                        _("A condition compares two expressions with <, <=, >, >= or =, as in "
                          "“when x > c: x = 0.5 x”."));
  comparison->is_equality = *syntax->name == '=';
  comparison->strict = !comparison->is_equality && !syntax->name[1];
  return TRUE;
}

/* when COMPARISON [and COMPARISON …]: … */
gboolean rf_read_when(RfReader *self) {
  RfJumpRule *rule = add_rule(self);
  if (!rule)
    return FALSE;
  RfJumps *jumps = self->model->jumps;
  do {
    if (!rf_reader_has_room(self, jumps->n_comparisons, RF_MAX_COMPARISONS))
      return FALSE;
    rule->n_comparisons++;
    if (!read_comparison(self, &jumps->comparisons[jumps->n_comparisons++]))
      return FALSE;
  } while (rf_lexer_accept(self->lexer, "and"));
  const RfSyntax *right = rf_syntax_child(jumps->comparisons[jumps->n_comparisons - 1].syntax, 1);
  if (right->kind == RF_SYNTAX_OR && !rf_token_is(rf_lexer_peek(self->lexer, 0), ":"))
    return rf_refuse_at(self->error, right->place,
                        _("For a jump under either of two conditions, write a line for each."));
  return read_assignments(self, rule);
}

typedef struct {
  RfModel *model;
  RfLowering *lowering;
  GError **error;
  RfNode gauges[RF_MAX_COMPARISONS];
  RfNode schedules[RF_MAX_JUMP_RULES][2];
  RfNode after[RF_MAX_JUMP_RULES][RF_MAX_STATES];
} Compiler;

static gboolean lower_into(Compiler *self, const RfSyntax *syntax, int allowed, RfNode *node) {
  *node = rf_lower(self->lowering, syntax, allowed, self->error);
  return *node != RF_NO_NODE;
}

static gboolean lower_gauge(Compiler *self, int index) {
  const RfSyntax *syntax = self->model->jumps->comparisons[index].syntax;
  RfGraph *graph = self->lowering->graph;
  RfNode sides[2];
  int larger = *syntax->name == '<';
  for (int k = 0; k < 2; k++)
    if (!lower_into(self, rf_syntax_child(syntax, k), ANYTHING, &sides[k]))
      return FALSE;
  self->gauges[index] = rf_graph_binary(graph, RF_OP_SUBTRACT, sides[larger], sides[!larger]);
  return TRUE;
}

static gboolean lower_rule(Compiler *self, int index) {
  RfModel *model = self->model;
  RfJumpRule *rule = &model->jumps->rules[index];
  RfNode *schedule = self->schedules[index], *after = self->after[index];
  if (rule->period && (!lower_into(self, rule->period, RF_USES_PARAMETERS, &schedule[0]) ||
                       !lower_into(self, rule->first ? rule->first : rule->period,
                                   RF_USES_PARAMETERS, &schedule[1])))
    return FALSE;
  for (int k = 0; k < rule->n_comparisons; k++)
    if (!lower_gauge(self, rule->first_comparison + k))
      return FALSE;
  for (int i = 0; i < model->n_states; i++)
    after[i] = rf_graph_input(self->lowering->graph, rf_model_input(model, 0, i));
  for (guint k = 0; k < rule->assignments->len; k++) {
    const RfDefinition *definition = rule->assignments->pdata[k];
    int state = rf_model_find_state(model, definition->name);
    if (state < 0)
      return rf_refuse_at(self->error, definition->place,
                          _("A jump sets state variables, and “%s” is not one. To let it jump, "
                            "declare it as a state whose rate is 0."),
                          definition->name);
    if ((rule->targets >> state) & 1)
      return rf_refuse_at(self->error, definition->place, _("“%s” is set twice."),
                          definition->name);
    rule->targets |= (guint64)1 << state;
    if (!lower_into(self, definition->body, ANYTHING, &after[state]))
      return FALSE;
  }
  return TRUE;
}

static int count_inputs(const Compiler *self) {
  return rf_model_input(self->model, self->model->n_slots, 0);
}

/* What the roots use counts as part of the equations. */
static RfProgram *program_of(const Compiler *self, const RfNode *roots, int count) {
  RfGraph *graph = self->lowering->graph;
  g_autoptr(GArray) nodes = rf_graph_reachable(graph, roots, count);
  for (guint i = 0; i < nodes->len; i++) {
    RfNodeInfo info = rf_graph_info(graph, g_array_index(nodes, RfNode, i));
    if (info.op == RF_OP_PARAMETER)
      self->model->in_rates[info.a] = TRUE;
    self->model->forced |= (info.uses & RF_USES_TIME) != 0;
  }
  return rf_program_new(graph, roots, count, count_inputs(self), self->model->n_parameters);
}

/* As [input][root]. */
static RfProgram *derivatives_of(const Compiler *self, const RfNode *roots, int count) {
  int inputs = count_inputs(self);
  g_autofree RfNode *matrix = g_new0(RfNode, inputs * count);
  g_autofree RfNode *seeds = g_new0(RfNode, inputs);
  for (int k = 0; k < inputs; k++) {
    memcpy(&matrix[k * count], roots, count * sizeof *roots);
    seeds[k] = RF_ONE;
    rf_algebra_derive(self->lowering->graph, &matrix[k * count], count, seeds);
    seeds[k] = RF_ZERO;
  }
  return program_of(self, matrix, inputs * count);
}

static gboolean check_company(const RfModel *model, GError **error) {
  RfPlace place = model->jumps->rules[0].place;
  if (model->diffusion)
    return rf_refuse_at(error, place, _("A model cannot have both jumps and diffusion."));
  return model->kind == rf_kind_at(0) ||
         rf_refuse_at(error, place,
                      _("Jumps need ordinary or delay equations. They cannot be combined with "
                        "memory, with noise or with a map."));
}

gboolean rf_compile_jumps(RfModel *model, RfLowering *lowering, const RfNode *histories,
                          GError **error) {
  RfJumps *jumps = model->jumps;
  if (!jumps)
    return TRUE;
  if (!check_company(model, error))
    return FALSE;
  g_autofree Compiler *self = g_new(Compiler, 1);
  *self = (Compiler){model, lowering, error};
  for (int r = 0; r < jumps->n_rules; r++)
    if (!lower_rule(self, r))
      return FALSE;
  model->n_slots = 1 + lowering->n_delays;
  for (int r = 0; r < jumps->n_rules; r++) {
    RfJumpRule *rule = &jumps->rules[r];
    rule->schedule = rule->period ? program_of(self, self->schedules[r], 2) : NULL;
    rule->after = program_of(self, self->after[r], model->n_states);
    rule->derivatives = derivatives_of(self, self->after[r], model->n_states);
    model->forced |= rule->period != NULL;
  }
  for (int k = 0; k < jumps->n_comparisons; k++) {
    jumps->comparisons[k].gauge = program_of(self, &self->gauges[k], 1);
    jumps->comparisons[k].gradient = derivatives_of(self, &self->gauges[k], 1);
  }
  jumps->switching = rf_switching_of_gauges(model, lowering->graph, self->gauges,
                                            jumps->n_comparisons, histories, lowering->delays);
  return TRUE;
}
