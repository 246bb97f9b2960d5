#include "model/text/lower.h"

#include "model/expression/algebra.h"
#include "model/text/names.h"

#include <glib/gi18n.h>

enum { MOST_WORK = 200000, MOST_DEPTH = 2 * RF_MAX_NESTING };

/* Those with RF_OP_CONSTANT are built from other operations, in apply_function(). */
static const struct {
  const char *name;
  RfOp op;
  guint n_arguments;
} functions[] = {
    {"exp", RF_OP_EXP, 1},          {"ln", RF_OP_LOG, 1},           {"log", RF_OP_LOG, 1},
    {"log10", RF_OP_CONSTANT, 1},   {"sqrt", RF_OP_SQRT, 1},        {"sin", RF_OP_SIN, 1},
    {"cos", RF_OP_COS, 1},          {"tan", RF_OP_TAN, 1},          {"asin", RF_OP_ASIN, 1},
    {"acos", RF_OP_ACOS, 1},        {"atan", RF_OP_ATAN, 1},        {"atan2", RF_OP_ATAN2, 2},
    {"sinh", RF_OP_SINH, 1},        {"cosh", RF_OP_COSH, 1},        {"tanh", RF_OP_TANH, 1},
    {"abs", RF_OP_ABS, 1},          {"min", RF_OP_MIN, 2},          {"max", RF_OP_MAX, 2},
    {"floor", RF_OP_FLOOR, 1},      {"ceil", RF_OP_CONSTANT, 1},    {"mod", RF_OP_MODULO, 2},
    {"sign", RF_OP_CONSTANT, 1},    {"heav", RF_OP_CONSTANT, 1},    {"if", RF_OP_CONSTANT, 3},
    {"erf", RF_OP_ERF, 1},          {"erfc", RF_OP_ERFC, 1},        {"lgamma", RF_OP_LOG_GAMMA, 1},
    {"besselj", RF_OP_BESSEL_J, 2}, {"bessely", RF_OP_BESSEL_Y, 2}, {"besseli", RF_OP_BESSEL_I, 2},
};

/* The helper whose body is being expanded. */
typedef struct Scope {
  const RfDefinition *helper;
  const RfNode *arguments;
  const struct Scope *caller;
} Scope;

static RfNode lower(RfLowering *self, const RfSyntax *syntax, const Scope *scope, GError **error);

#define FAIL(syntax, ...) (rf_refuse_at(error, (syntax)->place, __VA_ARGS__), RF_NO_NODE)

static int find_function(const char *name) {
  for (gsize i = 0; i < G_N_ELEMENTS(functions); i++)
    if (g_str_equal(functions[i].name, name))
      return (int)i;
  return -1;
}

gboolean rf_is_builtin_function(const char *name) {
  return find_function(name) >= 0;
}

gboolean rf_lower_is_reserved(const char *name) {
  return g_strv_contains((const char *const[]){"t", "pi", "or", NULL}, name);
}

static RfNode find_argument(const Scope *scope, const char *name) {
  guint index = 0;
  if (scope &&
      g_ptr_array_find_with_equal_func(scope->helper->arguments, name, g_str_equal, &index))
    return scope->arguments[index];
  return RF_NO_NODE;
}

static RfNode apply_function(RfGraph *graph, int function, const RfNode *arguments) {
  const char *name = functions[function].name;
  RfNode a = arguments[0];
  if (functions[function].op != RF_OP_CONSTANT)
    return rf_graph_binary(graph, functions[function].op, a,
                           arguments[functions[function].n_arguments - 1]);
  if (g_str_equal(name, "log10"))
    return rf_graph_binary(graph, RF_OP_DIVIDE, rf_graph_unary(graph, RF_OP_LOG, a),
                           rf_graph_constant(graph, G_LN10));
  if (g_str_equal(name, "ceil"))
    return rf_graph_unary(
        graph, RF_OP_NEGATE,
        rf_graph_unary(graph, RF_OP_FLOOR, rf_graph_unary(graph, RF_OP_NEGATE, a)));
  if (g_str_equal(name, "heav"))
    return rf_graph_binary(graph, RF_OP_LESS_EQUAL, RF_ZERO, a);
  if (g_str_equal(name, "sign"))
    return rf_graph_binary(graph, RF_OP_SUBTRACT, rf_graph_binary(graph, RF_OP_LESS, RF_ZERO, a),
                           rf_graph_binary(graph, RF_OP_LESS, a, RF_ZERO));
  RfNode otherwise = rf_graph_binary(graph, RF_OP_EQUAL, a, RF_ZERO);
  return rf_graph_binary(graph, RF_OP_ADD, rf_graph_binary(graph, RF_OP_WHEN, a, arguments[1]),
                         rf_graph_binary(graph, RF_OP_WHEN, otherwise, arguments[2]));
}

/* By halves, so that a long list does not nest deeply. */
static RfNode extreme_of(RfGraph *graph, RfOp op, const RfNode *arguments, guint count) {
  if (count == 1)
    return arguments[0];
  RfNode first = extreme_of(graph, op, arguments, count / 2);
  return rf_graph_binary(graph, op, first,
                         extreme_of(graph, op, arguments + count / 2, count - count / 2));
}

/* Below zero, the sign changes at every whole number. */
static RfNode gamma_function(RfGraph *graph, RfNode a) {
  RfNode two = rf_graph_constant(graph, 2);
  RfNode whole = rf_graph_unary(graph, RF_OP_FLOOR, rf_graph_binary(graph, RF_OP_MIN, a, RF_ZERO));
  RfNode odd = rf_graph_binary(graph, RF_OP_MODULO, whole, two);
  RfNode sign = rf_graph_binary(graph, RF_OP_SUBTRACT, RF_ONE,
                                rf_graph_binary(graph, RF_OP_MULTIPLY, two, odd));
  return rf_graph_binary(
      graph, RF_OP_MULTIPLY, sign,
      rf_graph_unary(graph, RF_OP_EXP, rf_graph_binary(graph, RF_OP_LOG_GAMMA, a, a)));
}

static RfNode compare(RfGraph *graph, const char *relation, RfNode a, RfNode b) {
  if (*relation == '=' || *relation == '!') {
    RfNode equal = rf_graph_binary(graph, RF_OP_EQUAL, a, b);
    return *relation == '=' ? equal : rf_graph_binary(graph, RF_OP_SUBTRACT, RF_ONE, equal);
  }
  return rf_graph_binary(graph, relation[1] ? RF_OP_LESS_EQUAL : RF_OP_LESS,
                         *relation == '<' ? a : b, *relation == '<' ? b : a);
}

static RfNode refuse_unknown(const RfLowering *self, const RfSyntax *syntax, GError **error) {
  g_autoptr(GPtrArray) known = rf_model_names(self->model, TRUE);
  for (guint i = 0; i < self->model->definitions->len; i++) {
    const RfDefinition *definition = self->model->definitions->pdata[i];
    if (definition->kind == RF_DEFINITION_HELPER)
      g_ptr_array_add(known, definition->name);
  }
  for (gsize i = 0; syntax->kind == RF_SYNTAX_CALL && i < G_N_ELEMENTS(functions); i++)
    g_ptr_array_add(known, (char *)functions[i].name);
  g_autofree char *message = rf_names_explain_unknown(syntax->name, known);
  return FAIL(syntax, "%s", message);
}

static RfNode refuse_count(const RfSyntax *syntax, guint wanted, GError **error) {
  return FAIL(syntax,
              ngettext("“%s” takes %u argument, in parentheses with no space before them.",
                       "“%s” takes %u arguments, in parentheses with no space before them.",
                       wanted),
              syntax->name, wanted);
}

/* A helper's body, or in a map the next generation of a variable. */
static RfNode expand(RfLowering *self, const RfSyntax *syntax, const RfDefinition *helper,
                     const RfNode *arguments, const Scope *scope, GError **error) {
  if (!helper->is_next && syntax->children->len != helper->arguments->len)
    return refuse_count(syntax, helper->arguments->len, error);
  for (const Scope *outer = scope; outer; outer = outer->caller)
    if (outer->helper == helper)
      return FAIL(syntax, _("“%s” is defined in terms of itself."), helper->name);
  Scope inner = {helper, arguments, scope};
  return lower(self, helper->body, &inner, error);
}

/* The D of a `time` that is t − D, or RF_NO_NODE. */
static RfNode delay_of(RfLowering *self, RfNode time) {
  RfNode slope = time, at_zero = time;
  rf_algebra_derive(self->graph, &slope, 1, (const RfNode[]){RF_ONE});
  rf_graph_substitute(self->graph, &at_zero, 1, (const RfNode[]){RF_ZERO});
  return slope == RF_ONE ? rf_graph_unary(self->graph, RF_OP_NEGATE, at_zero) : RF_NO_NODE;
}

static RfNode lower_past(RfLowering *self, const RfSyntax *syntax, int state, const RfNode *times,
                         const Scope *scope, GError **error) {
  int uses = rf_graph_info(self->graph, times[0]).uses;
  if (syntax->children->len != 1 || !(uses & RF_USES_TIME))
    return FAIL(syntax,
                _("A past value is written %s(t - delay). For a product, put a space or "
                  "“*” before the parenthesis."),
                syntax->name);
  self->work += rf_graph_size(self->graph) / 100;
  RfNode delay = uses & RF_USES_STATE ? RF_NO_NODE : delay_of(self, times[0]);
  if (delay == RF_NO_NODE)
    return FAIL(syntax, _("A delay must be constant: it may depend on parameters, but not on the "
                          "time or the state."));
  const RfDefinition *own = rf_model_find_definition(self->model, RF_DEFINITION_RATE, syntax->name);
  if (own && own->is_next && delay == rf_graph_constant(self->graph, -1))
    return expand(self, syntax, own, NULL, scope, error);
  int slot = 0;
  if (delay != RF_ZERO) {
    for (slot = 1; slot <= self->n_delays && self->delays[slot - 1] != delay;)
      slot++;
    if (slot > RF_MAX_DELAYS)
      return FAIL(syntax, _("A model may have at most %d different delays."), RF_MAX_DELAYS);
    self->delays[slot - 1] = delay;
    self->n_delays = MAX(self->n_delays, slot);
  }
  return rf_graph_input(self->graph, rf_model_input(self->model, slot, state));
}

/* A name, with or without arguments. */
static RfNode lower_name(RfLowering *self, const RfSyntax *syntax, const RfNode *arguments,
                         const Scope *scope, GError **error) {
  const char *name = syntax->name;
  guint count = syntax->children->len;
  RfNode value = find_argument(scope, name);
  if (value == RF_NO_NODE) {
    int state = rf_model_find_state(self->model, name);
    int parameter = rf_model_find_parameter(self->model, name);
    const RfDefinition *helper = rf_model_find_helper(self->model, name);
    int function = find_function(name);
    if (state >= 0 && count > 0)
      return lower_past(self, syntax, state, arguments, scope, error);
    if (state >= 0)
      value = rf_graph_input(self->graph, rf_model_input(self->model, 0, state));
    else if (parameter >= 0)
      value = rf_graph_parameter(self->graph, parameter);
    else if (helper)
      return expand(self, syntax, helper, arguments, scope, error);
    else if (g_str_equal(name, "t"))
      value = rf_graph_input(self->graph, RF_INPUT_TIME);
    else if (g_str_equal(name, "pi"))
      value = rf_graph_constant(self->graph, G_PI);
    else if (count == 1 && (g_str_equal(name, "gamma") || g_str_equal(name, "Gamma")))
      return gamma_function(self->graph, arguments[0]);
    else if (function < 0)
      return refuse_unknown(self, syntax, error);
    else if (count > 2 &&
             (functions[function].op == RF_OP_MIN || functions[function].op == RF_OP_MAX))
      return extreme_of(self->graph, functions[function].op, arguments, count);
    else if (count != functions[function].n_arguments)
      return refuse_count(syntax, functions[function].n_arguments, error);
    else
      return apply_function(self->graph, function, arguments);
  }
  if (count > 0)
    return FAIL(syntax,
                _("“%s” is not a function or a state variable. For a product, put a space "
                  "or “*” before the parenthesis."),
                name);
  return value;
}

/* A power of e, in a model that has no e of its own. */
static gboolean is_exponential(const RfModel *model, const RfSyntax *syntax, const Scope *scope) {
  const RfSyntax *base = syntax->kind == RF_SYNTAX_POWER ? rf_syntax_child(syntax, 0) : NULL;
  return base && base->kind == RF_SYNTAX_NAME && g_str_equal(base->name, "e") &&
         find_argument(scope, "e") == RF_NO_NODE && rf_model_find_state(model, "e") < 0 &&
         rf_model_find_parameter(model, "e") < 0 && !rf_model_find_helper(model, "e");
}

static RfNode lower(RfLowering *self, const RfSyntax *syntax, const Scope *scope, GError **error) {
  static const RfOp operations[RF_SYNTAX_COMPARE + 1] = {[RF_SYNTAX_NEGATE] = RF_OP_NEGATE,
                                                         [RF_SYNTAX_ADD] = RF_OP_ADD,
                                                         [RF_SYNTAX_SUBTRACT] = RF_OP_SUBTRACT,
                                                         [RF_SYNTAX_MULTIPLY] = RF_OP_MULTIPLY,
                                                         [RF_SYNTAX_DIVIDE] = RF_OP_DIVIDE,
                                                         [RF_SYNTAX_POWER] = RF_OP_POWER,
                                                         [RF_SYNTAX_OR] = RF_OP_OR};
  if (++self->work > MOST_WORK || self->depth > MOST_DEPTH)
    return FAIL(syntax,
                _("With its helpers written out, the model is too large: the limits are %d "
                  "terms and %d levels."),
                MOST_WORK, MOST_DEPTH);
  guint count = syntax->children->len;
  g_autofree RfNode *operands = g_new0(RfNode, count + 1);
  self->depth++;
  gboolean exponential = is_exponential(self->model, syntax, scope);
  for (guint i = exponential ? 1 : 0; i < count; i++) {
    operands[i] = lower(self, rf_syntax_child(syntax, i), scope, error);
    if (operands[i] == RF_NO_NODE)
      return RF_NO_NODE;
  }
  RfNode node = operands[0];
  if (exponential)
    node = rf_graph_unary(self->graph, RF_OP_EXP, operands[count - 1]);
  else if (syntax->kind == RF_SYNTAX_NUMBER)
    node = rf_graph_constant(self->graph, syntax->number);
  else if (syntax->kind == RF_SYNTAX_NAME || syntax->kind == RF_SYNTAX_CALL)
    node = lower_name(self, syntax, operands, scope, error);
  else if (syntax->kind == RF_SYNTAX_COMPARE && count == 2)
    node = compare(self->graph, syntax->name, operands[0], operands[1]);
  else if (syntax->kind != RF_SYNTAX_GROUP && count > 0)
    node = rf_graph_binary(self->graph, operations[syntax->kind], operands[0], operands[count - 1]);
  self->depth--;
  return node;
}

RfNode rf_lower(RfLowering *self, const RfSyntax *syntax, int allowed, GError **error) {
  RfNode node = lower(self, syntax, NULL, error);
  if (node == RF_NO_NODE)
    return node;
  RfNodeInfo info = rf_graph_info(self->graph, node);
  if (info.uses & ~allowed & RF_USES_STATE)
    return FAIL(syntax, _("This expression may not use the state variables."));
  if (info.uses & ~allowed & RF_USES_TIME)
    return FAIL(syntax, _("This expression may not use the time."));
  if (!isfinite(info.value))
    return FAIL(syntax, _("This expression has no finite value."));
  return node;
}
