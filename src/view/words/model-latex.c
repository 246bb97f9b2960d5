#include "view/words/model-latex.h"

#include "base/greek.h"
#include "base/number.h"
#include "figure/markup.h"
#include "model/diffusion.h"
#include "model/jumps.h"
#include "model/kinds/kind.h"
#include "model/noise.h"
#include "view/kinds/words.h"
#include "view/words/generations.h"

#include <glib/gi18n.h>

typedef struct {
  const RfModel *model;
  GString *text;
  const RfDefinition *definition; /* that is being written, or NULL */
} Writer;

static void add(Writer *self, const RfSyntax *node);

static void put(Writer *self, const char *text) {
  g_string_append(self->text, text);
}

static void add_word(Writer *self, const char *word, const char *style) {
  if (rf_greek_letter(word, strlen(word)))
    g_string_append_printf(self->text, "\\%s", word);
  else if (strlen(word) == 1 || g_ascii_isdigit(*word))
    put(self, word);
  else
    g_string_append_printf(self->text, "\\%s{%s}", style, word);
}

static gboolean is_defined(const RfModel *model, const char *name) {
  return rf_model_find_state(model, name) >= 0 || rf_model_find_parameter(model, name) >= 0 ||
         rf_model_find_helper(model, name);
}

/* tau1 and tau_1 look alike in print, so where a model has both, the second is spelled out. */
static void add_subscripted(Writer *self, const char *name) {
  g_auto(GStrv) parts = g_regex_split_simple("^([A-Za-z]+)(?|(\\d*)|_([A-Za-z\\d]+))$", name, 0, 0);
  gboolean regular = g_strv_length(parts) > 2;
  g_autofree char *twin = regular ? g_strconcat(parts[1], parts[2], NULL) : NULL;
  if (regular &&
      !(strchr(name, '_') && g_ascii_isdigit(*parts[2]) && is_defined(self->model, twin))) {
    add_word(self, parts[1], "mathit");
    if (*parts[2]) {
      put(self, "_{");
      add_word(self, parts[2], "mathrm");
      put(self, "}");
    }
    return;
  }
  g_autoptr(GString) escaped = g_string_new(name);
  g_string_replace(escaped, "_", "\\_", 0);
  g_string_append_printf(self->text, "\\mathit{%s}", escaped->str);
}

/* x_bar1 is \bar{x}_{1} and x1_bar is \bar{x_1}, so that each is read back as it was. */
static void add_accented(Writer *self, const char *name) {
  g_auto(GStrv) parts = g_regex_split_simple(
      "^([A-Za-z]+)(?|(\\d)|_([A-Za-z])|())_(bar|hat|tilde)(?|(\\d*)|_([A-Za-z][A-Za-z\\d]*))$",
      name, 0, 0);
  if (g_strv_length(parts) < 5 || (parts[1][1] && !rf_greek_letter(parts[1], strlen(parts[1])))) {
    add_subscripted(self, name);
    return;
  }
  g_string_append_printf(self->text, "\\%s{", parts[3]);
  add_word(self, parts[1], "mathit");
  g_string_append_printf(self->text, "%s%s}", *parts[2] ? "_" : "", parts[2]);
  if (*parts[4]) {
    put(self, "_{");
    add_word(self, parts[4], "mathrm");
    put(self, "}");
  }
}

/* A prime is spelled out where it could pass for a derivative. The braces let a power follow. */
static void add_name(Writer *self, const char *name) {
  const RfModel *model = self->model;
  const char *last = strrchr(name, '_');
  g_autofree char *base = g_strndup(name, last ? (gsize)(last - name) : 0);
  int parameter = rf_model_find_parameter(model, name);
  gboolean star = *base && g_strcmp0(last, "_star") == 0;
  gboolean prime = *base && g_strcmp0(last, "_prime") == 0 && parameter >= 0 &&
                   model->in_rates[parameter] && !g_str_equal(base, "t") &&
                   (!is_defined(model, base) || rf_model_find_parameter(model, base) >= 0);
  put(self, star || prime ? "{" : "");
  add_accented(self, star || prime ? base : name);
  put(self, star ? "^{*}}" : prime ? "'}" : "");
}

static void add_number(Writer *self, double value) {
  g_auto(GStrv) parts = g_strsplit(rf_number_exact(value).text, "e", 2);
  put(self, parts[0]);
  if (parts[1])
    g_string_append_printf(self->text, " \\times 10^{%d}",
                           (int)g_ascii_strtoll(parts[1], NULL, 10));
}

static gboolean is_scientific(const RfSyntax *node) {
  return node->kind == RF_SYNTAX_NUMBER && strchr(rf_number_exact(node->number).text, 'e');
}

static gboolean is_tall(const RfSyntax *node) {
  gboolean tall = node->kind == RF_SYNTAX_DIVIDE;
  for (guint i = 0; !tall && i < node->children->len; i++)
    tall = is_tall(rf_syntax_child(node, i));
  return tall;
}

static void add_bracketed(Writer *self, const RfSyntax *node, gboolean children) {
  put(self, is_tall(node) ? "\\left(" : "(");
  for (guint i = 0; i < (children ? node->children->len : 1); i++) {
    put(self, i ? ", " : "");
    add(self, children ? rf_syntax_child(node, i) : node);
  }
  put(self, is_tall(node) ? "\\right)" : ")");
}

/* Parentheses that only served the one-line notation are left out. */
static void add_braced(Writer *self, const RfSyntax *node) {
  put(self, "{");
  add(self, node->kind == RF_SYNTAX_GROUP ? rf_syntax_child(node, 0) : node);
  put(self, "}");
}

static void add_call(Writer *self, const RfSyntax *node) {
  static const char *const commands[] = {"exp",  "ln",   "log",  "sin", "cos", "tan",
                                         "sinh", "cosh", "tanh", "min", "max", NULL};
  if (is_defined(self->model, node->name)) {
    add_name(self, node->name);
  } else if (g_str_equal(node->name, "sqrt")) {
    put(self, "\\sqrt");
    add_braced(self, rf_syntax_child(node, 0));
    return;
  } else if (!rf_is_builtin_function(node->name) && !is_defined(self->model, "Gamma")) {
    put(self, "\\Gamma");
  } else {
    g_string_append_printf(self->text,
                           g_strv_contains(commands, node->name) ? "\\%s" : "\\operatorname{%s}",
                           node->name);
  }
  add_bracketed(self, node, TRUE);
}

/* Whether the factor could be taken for more digits, a term, or the arguments of what precedes it.
 */
static gboolean needs_dot(const RfSyntax *node) {
  while (node->kind == RF_SYNTAX_POWER)
    node = rf_syntax_child(node, 0);
  if (node->kind != RF_SYNTAX_GROUP)
    return node->kind == RF_SYNTAX_NUMBER || node->kind == RF_SYNTAX_NEGATE;
  node = rf_syntax_child(node, 0);
  gboolean dot = node->kind <= RF_SYNTAX_CALL;
  g_autoptr(GPtrArray) open = g_ptr_array_new();
  for (g_ptr_array_add(open, (gpointer)node); !dot && open->len > 0;) {
    node = g_ptr_array_steal_index(open, open->len - 1);
    dot = node->kind == RF_SYNTAX_NAME && g_str_equal(node->name, "t");
    if (node->kind != RF_SYNTAX_CALL)
      g_ptr_array_extend(open, node->children, NULL, NULL);
  }
  return dot;
}

static const char *operator_of(const RfSyntax *node) {
  if (node->kind == RF_SYNTAX_MULTIPLY)
    return needs_dot(rf_syntax_child(node, 1)) ? " \\cdot " : " ";
  if (node->kind != RF_SYNTAX_COMPARE)
    return node->kind == RF_SYNTAX_ADD  ? " + "
           : node->kind == RF_SYNTAX_OR ? " \\;\\text{or}\\; "
                                        : " - ";
  if (*node->name == '<')
    return node->name[1] ? " \\le " : " < ";
  if (*node->name == '>')
    return node->name[1] ? " \\ge " : " > ";
  return *node->name == '!' ? " \\ne " : node->name[1] ? " == " : " = ";
}

/* x_{t+1}, or x_{1,t+1} for x1; a name with other marks keeps its time in brackets. */
static void add_generation(Writer *self, const char *name, const RfSyntax *time,
                           const char *otherwise) {
  gsize before = self->text->len;
  add_name(self, name);
  const char *written = self->text->str + before;
  gboolean lowered = g_regex_match_simple("^[^_]*_\\{\\w+\\}$", written, 0, 0);
  gboolean plain = !strpbrk(written, "_^'");
  g_string_truncate(self->text, self->text->len - lowered);
  put(self, lowered ? "," : plain ? "_{" : "(");
  if (time)
    add(self, time);
  else
    put(self, otherwise);
  put(self, lowered || plain ? "}" : ")");
}

static void add(Writer *self, const RfSyntax *node) {
  if (rf_scope_takes_index(&(RfScope){self->model, self->definition}, node)) {
    add_generation(self, node->name, node->kind == RF_SYNTAX_CALL ? rf_syntax_child(node, 0) : NULL,
                   "t");
    return;
  }
  if (node->kind == RF_SYNTAX_NUMBER) {
    add_number(self, node->number);
    return;
  }
  if (node->kind == RF_SYNTAX_NAME) {
    add_name(self, node->name);
    return;
  }
  const RfSyntax *first = rf_syntax_child(node, 0),
                 *last = rf_syntax_child(node, node->children->len - 1);
  if (node->kind == RF_SYNTAX_CALL) {
    add_call(self, node);
  } else if (node->kind == RF_SYNTAX_GROUP) {
    add_bracketed(self, node, TRUE);
  } else if (node->kind == RF_SYNTAX_NEGATE) {
    put(self, "-");
    add(self, first);
  } else if (node->kind == RF_SYNTAX_DIVIDE) {
    put(self, "\\frac");
    add_braced(self, first);
    add_braced(self, last);
  } else if (node->kind == RF_SYNTAX_POWER) {
    if (is_scientific(first))
      add_bracketed(self, first, FALSE);
    else
      add(self, first);
    put(self, "^");
    add_braced(self, last);
  } else {
    add(self, first);
    put(self, operator_of(node));
    add(self, last);
  }
}

/* See RfKindWords for the placeholders. */
static void add_pattern(Writer *self, const char *pattern, int state) {
  const RfDerivativeStatement *statement = self->model->derivative_of[state];
  for (const char *c = pattern; *c; c++) {
    if (*c == '@') {
      add_name(self, self->model->states[state].name);
    } else if (*c == '~') {
      put(self, statement->variables->len ? "_{" : "");
      if (statement->variables->len)
        add_name(self, self->model->states[state].name);
      put(self, statement->variables->len ? "}" : "");
    } else if (*c == '#' || *c == '!') {
      gboolean factor = *c++ == '!';
      const RfSyntax *argument = statement->arguments[*c - '1'];
      if (factor && argument->kind != RF_SYNTAX_NAME)
        add_bracketed(self, argument, FALSE);
      else
        add(self, argument);
    } else {
      g_string_append_c(self->text, *c);
    }
  }
}

static RfLatexPatterns patterns_of(const RfModel *model, int state) {
  return rf_words_of(model)->latex(rf_model_argument_syntax(model, state));
}

static void add_diffusion(Writer *self, const char *name) {
  const GArray *terms = self->model->diffusion->terms;
  for (guint i = 0; i < terms->len; i++) {
    const RfDiffusionTerm *term = &g_array_index(terms, RfDiffusionTerm, i);
    if (!g_str_equal(term->names[0], name))
      continue;
    put(self, " + ");
    if (rf_syntax_is_loose(term->coefficient))
      add_bracketed(self, term->coefficient, FALSE);
    else if (!rf_diffusion_is_unit(term))
      add(self, term->coefficient);
    put(self, " \\nabla^2 ");
    add_name(self, term->names[1]);
  }
}

static void add_noise(Writer *self, const char *name) {
  const RfNoise *noise = self->model->noise;
  for (int k = 0; k < noise->n_terms; k++) {
    if (!g_str_equal(noise->terms[k].name, name))
      continue;
    put(self, " + ");
    if (rf_syntax_is_loose(noise->terms[k].strength))
      add_bracketed(self, noise->terms[k].strength, FALSE);
    else
      add(self, noise->terms[k].strength);
    g_string_append_printf(self->text, " \\, \\frac{\\mathrm{d}W_{%d}}{\\mathrm{d}t}",
                           noise->terms[k].process + 1);
  }
}

static void add_definition(Writer *self, const RfDefinition *definition) {
  int state = rf_model_find_state(self->model, definition->name);
  self->definition = definition;
  if (definition->is_next)
    add_generation(self, definition->name, NULL, "t + 1");
  else if (definition->kind == RF_DEFINITION_RATE)
    add_pattern(self, patterns_of(self->model, state).rate, state);
  else
    add_name(self, definition->name);
  for (guint i = 0; i < definition->arguments->len; i++) {
    put(self, i ? ", " : "(");
    add_name(self, definition->arguments->pdata[i]);
  }
  gboolean history = definition->kind == RF_DEFINITION_HISTORY;
  put(self, history ? "(t) &= " : definition->arguments->len ? ") &= " : " &= ");
  add(self, definition->body);
  if (self->model->diffusion && definition->kind == RF_DEFINITION_RATE)
    add_diffusion(self, definition->name);
  if (self->model->noise && definition->kind == RF_DEFINITION_RATE)
    add_noise(self, definition->name);
  put(self, history ? ", \\quad t < 0" : "");
}

static void add_jump(Writer *self, const RfJumpRule *rule) {
  for (guint k = 0; k < rule->assignments->len; k++) {
    const RfDefinition *assignment = rule->assignments->pdata[k];
    put(self, k ? ", \\quad " : ", \\\\\n  ");
    add_name(self, assignment->name);
    put(self, k ? " \\mapsto " : " &\\mapsto ");
    add(self, assignment->body);
  }
  if (rule->period) {
    put(self, " \\quad \\text{every } ");
    add(self, rule->period);
    put(self, " \\text{ from } t = ");
    add(self, rule->first ? rule->first : rule->period);
  }
  for (int k = 0; k < rule->n_comparisons; k++) {
    put(self, k ? " \\land " : " \\quad \\text{when } ");
    add(self, self->model->jumps->comparisons[rule->first_comparison + k].syntax);
  }
}

char *rf_equations_to_latex(const RfModel *model) {
  Writer self = {model, g_string_new("\\begin{align*}\n")};
  for (guint i = 0; i < model->definitions->len; i++) {
    put(&self, i ? ", \\\\\n  " : "  ");
    add_definition(&self, model->definitions->pdata[i]);
  }
  for (int r = 0; model->jumps && r < model->jumps->n_rules; r++)
    add_jump(&self, &model->jumps->rules[r]);
  gboolean told_general = FALSE;
  for (int i = 0; i < model->n_states; i++) {
    const char *after = patterns_of(model, i).after;
    gboolean general = after && model->derivative_of[i]->variables->len == 0;
    if (!after || (general && told_general))
      continue;
    told_general |= general;
    put(&self, ", \\\\\n  ");
    add_pattern(&self, after, i);
  }
  if (model->period_syntax) {
    put(&self, " \\quad \\text{with period } ");
    add(&self, model->period_syntax);
  }
  put(&self, ".\n\\end{align*}\n");
  return g_string_free(self.text, FALSE);
}

static void add_prose(Writer *self, const char *text, const char *after) {
  g_autofree char *markup = g_markup_escape_text(text, -1), *latex = rf_markup_to_latex(markup);
  g_string_append_printf(self->text, "{%s}%s", latex, after);
}

static void add_row(Writer *self, const RfQuantity *quantity, const char *suffix, double value) {
  put(self, "  $");
  add_name(self, quantity->name);
  g_string_append_printf(self->text, "%s$ & ", suffix);
  add_prose(self, rf_translate(quantity->meaning), " & $");
  add_number(self, value);
  put(self, "$ \\\\\n");
}

char *rf_parameters_to_latex(const RfModel *model, const double *values, const double *start) {
  Writer self = {model, g_string_new("\\begin{tabular}{llr}\n  \\hline\n  ")};
  add_prose(&self, _("Symbol"), " & ");
  add_prose(&self, _("Meaning"), " & ");
  add_prose(&self, _("Value"), " \\\\\n  \\hline\n");
  for (int i = 0; i < model->n_parameters; i++)
    add_row(&self, &model->parameters[i], "", values[i]);
  put(&self, model->n_parameters ? "  \\hline\n" : "");
  for (int i = 0; i < model->n_states; i++)
    add_row(&self, &model->states[i], "(0)", start[i]);
  put(&self, "  \\hline\n\\end{tabular}\n");
  return g_string_free(self.text, FALSE);
}
