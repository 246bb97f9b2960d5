#include "view/words/equations.h"

#include "figure/markup.h"
#include "model/diffusion.h"
#include "model/jumps.h"
#include "model/kinds/kind.h"
#include "model/noise.h"
#include "view/kinds/words.h"
#include "view/words/generations.h"
#include "view/words/quantities.h"

#include <glib/gi18n.h>

enum { MOST_EQUATIONS = 16 };

#define THIN "\u200a"
#define MEDIUM "\u2005"

static void add(const RfScope *scope, RfFormula *row, const RfSyntax *syntax);

static void add_text(RfFormula *row, const char *markup) {
  rf_formula_append(row, rf_formula_text(markup));
}

/* Parentheses that only served the one-line notation are left out. */
static RfFormula *bare(const RfScope *scope, const RfSyntax *syntax) {
  RfFormula *row = rf_formula_row();
  add(scope, row, syntax->kind == RF_SYNTAX_GROUP ? rf_syntax_child(syntax, 0) : syntax);
  return row;
}

static gboolean starts_with_number(const RfSyntax *syntax) {
  while (syntax->kind == RF_SYNTAX_POWER)
    syntax = rf_syntax_child(syntax, 0);
  return syntax->kind == RF_SYNTAX_NUMBER || syntax->kind == RF_SYNTAX_NEGATE;
}

static gboolean is_function(const RfSyntax *syntax) {
  return syntax->kind == RF_SYNTAX_CALL && rf_is_builtin_function(syntax->name);
}

static void add_generation(RfFormula *row, const char *name, const RfSyntax *time,
                           const char *shift) {
  const RfSyntax *size = time && time->children->len > 0 ? rf_syntax_child(time, 1) : NULL;
  g_autofree char *index = g_strconcat("<i>t</i>",
                                       !size                         ? shift
                                       : time->kind == RF_SYNTAX_ADD ? "+"
                                                                     : "−",
                                       !size                          ? NULL
                                       : size->kind == RF_SYNTAX_NAME ? RF_SYMBOL(size->name)
                                                                      : RF_NUMBER(size->number, 15),
                                       NULL);
  g_autofree char *symbol = rf_generation_symbol(RF_SYMBOL(name), index);
  add_text(row, symbol);
}

static void add_name(const RfScope *scope, RfFormula *row, const RfSyntax *syntax) {
  if (rf_scope_takes_index(scope, syntax)) {
    add_generation(row, syntax->name,
                   syntax->kind == RF_SYNTAX_CALL ? rf_syntax_child(syntax, 0) : NULL, "");
    return;
  }
  add_text(row, is_function(syntax) ? syntax->name : rf_markup_symbol(syntax->name).text);
  if (syntax->kind == RF_SYNTAX_NAME)
    return;
  RfFormula *arguments = rf_formula_row();
  for (guint i = 0; i < syntax->children->len; i++) {
    if (i > 0)
      add_text(arguments, "," MEDIUM);
    add(scope, arguments, rf_syntax_child(syntax, i));
  }
  rf_formula_append(row, rf_formula_parentheses(arguments));
}

static void add(const RfScope *scope, RfFormula *row, const RfSyntax *syntax) {
  const RfSyntax *first = syntax->children->len > 0 ? rf_syntax_child(syntax, 0) : NULL;
  const RfSyntax *second = syntax->children->len > 1 ? rf_syntax_child(syntax, 1) : NULL;
  if (syntax->kind == RF_SYNTAX_NAME || syntax->kind == RF_SYNTAX_CALL) {
    add_name(scope, row, syntax);
  } else if (!first) {
    add_text(row, RF_NUMBER(syntax->number, 15));
  } else if (syntax->kind == RF_SYNTAX_GROUP) {
    rf_formula_append(row, rf_formula_parentheses(bare(scope, first)));
  } else if (!second) {
    add_text(row, "−");
    add(scope, row, first);
  } else if (syntax->kind == RF_SYNTAX_DIVIDE) {
    rf_formula_append(row, rf_formula_fraction(bare(scope, first), bare(scope, second)));
  } else if (syntax->kind == RF_SYNTAX_POWER) {
    RfFormula *base = rf_formula_row();
    add(scope, base, first);
    rf_formula_append(row, rf_formula_power(base, bare(scope, second)));
  } else {
    add(scope, row, first);
    /* The value where a formula is 0/0 is a footnote, not part of the model. */
    if (syntax->kind == RF_SYNTAX_OR)
      return;
    g_autofree char *relation = g_markup_printf_escaped(MEDIUM "%s" MEDIUM, syntax->name);
    add_text(row, syntax->kind == RF_SYNTAX_COMPARE    ? relation
                  : syntax->kind == RF_SYNTAX_ADD      ? MEDIUM "+" MEDIUM
                  : syntax->kind == RF_SYNTAX_SUBTRACT ? MEDIUM "−" MEDIUM
                  : starts_with_number(second)         ? THIN "·" THIN
                  : is_function(second)                ? MEDIUM
                                                       : THIN);
    add(scope, row, second);
  }
}

/* Each term of the outermost sum is a part of its own, so that the line can break before it. */
static RfFormula *add_terms(const RfScope *scope, RfFormula *equation, RfFormula *head,
                            const RfSyntax *syntax) {
  if (syntax->kind != RF_SYNTAX_ADD && syntax->kind != RF_SYNTAX_SUBTRACT) {
    add(scope, head, syntax);
    rf_formula_append(equation, head);
    return equation;
  }
  RfFormula *term = rf_formula_row();
  add_text(term, syntax->kind == RF_SYNTAX_ADD ? MEDIUM "+" MEDIUM : MEDIUM "−" MEDIUM);
  add(scope, term, rf_syntax_child(syntax, 1));
  rf_formula_append(add_terms(scope, equation, head, rf_syntax_child(syntax, 0)), term);
  return equation;
}

static void add_diffusion(RfFormula *equation, const RfModel *model, const char *name) {
  for (guint i = 0; i < model->diffusion->terms->len; i++) {
    const RfDiffusionTerm *term = &g_array_index(model->diffusion->terms, RfDiffusionTerm, i);
    if (!g_str_equal(term->names[0], name))
      continue;
    RfFormula *row = rf_formula_row();
    add_text(row, MEDIUM "+" MEDIUM);
    if (rf_syntax_is_loose(term->coefficient))
      rf_formula_append(row, rf_formula_parentheses(bare(NULL, term->coefficient)));
    else if (!rf_diffusion_is_unit(term))
      add(NULL, row, term->coefficient);
    add_text(row, THIN "∇<sup>2</sup>");
    add_text(row, RF_SYMBOL(term->names[1]));
    rf_formula_append(equation, row);
  }
}

static void add_noise(RfFormula *equation, const RfModel *model, const char *name) {
  for (int k = 0; k < model->noise->n_terms; k++) {
    const RfNoiseTerm *term = &model->noise->terms[k];
    if (!g_str_equal(term->name, name))
      continue;
    RfFormula *row = rf_formula_row();
    g_autofree char *white =
        g_strdup_printf(THIN "d<i>W</i><sub>%d</sub>/d<i>t</i>", term->process + 1);
    add_text(row, MEDIUM "+" MEDIUM);
    if (rf_syntax_is_loose(term->strength))
      rf_formula_append(row, rf_formula_parentheses(bare(NULL, term->strength)));
    else
      add(NULL, row, term->strength);
    add_text(row, white);
    rf_formula_append(equation, row);
  }
}

/* With the argument of the short form if that would do, and else with all up to the last that
 * matters. */
static RfFormula *operator_of(const RfKind *kind, const char *symbol, RfSyntax *const *arguments) {
  int first = kind->short_argument, last = kind->short_argument;
  if (!arguments)
    return rf_formula_text(symbol);
  for (int k = 0; k < kind->n_arguments; k++) {
    if (k != kind->short_argument && (arguments[k]->kind != RF_SYNTAX_NUMBER ||
                                      arguments[k]->number != kind->arguments[k].ordinary)) {
      first = 0;
      last = MAX(last, k);
    }
  }
  RfFormula *raised = rf_formula_row();
  for (int k = first; k <= last; k++) {
    if (k > first)
      add_text(raised, "," THIN);
    add(NULL, raised, arguments[k]);
  }
  return rf_formula_power(rf_formula_text(symbol), raised);
}

static RfFormula *left_side(const RfModel *model, const RfDefinition *definition) {
  RfFormula *head = rf_formula_row();
  gboolean rate = definition->kind == RF_DEFINITION_RATE;
  RfSyntax *const *orders =
      rate ? rf_model_argument_syntax(model, rf_model_find_state(model, definition->name)) : NULL;
  const char *symbol =
      model->derivatives->len > 0 && !orders ? NULL : rf_words_of(model)->operator_symbol;
  if (rate && symbol) {
    rf_formula_append(head, operator_of(model->kind, symbol, orders));
    add_text(head, THIN);
  }
  if (definition->is_next)
    add_generation(head, definition->name, NULL, "+1");
  else
    add_text(head, RF_SYMBOL(definition->name));
  if (rate && !symbol && !definition->is_next)
    add_text(head, THIN "′");
  g_autoptr(GString) arguments =
      g_string_new(definition->kind == RF_DEFINITION_HISTORY ? "<i>t</i> &lt; 0" : NULL);
  for (guint i = 0; i < definition->arguments->len; i++)
    g_string_append_printf(arguments, "%s%s", i ? "," MEDIUM : "",
                           RF_SYMBOL(definition->arguments->pdata[i]));
  if (arguments->len > 0)
    rf_formula_append(head, rf_formula_parentheses(rf_formula_text(arguments->str)));
  add_text(head, MEDIUM "=" MEDIUM);
  return head;
}

/* A word of the model file, and the expression after it. */
static RfFormula *phrase(const char *word, const RfSyntax *syntax, const char *end) {
  RfFormula *row = rf_formula_row();
  g_autofree char *spaced = g_markup_printf_escaped("%s" MEDIUM, word);
  add_text(row, spaced);
  add(NULL, row, syntax);
  add_text(row, end);
  return row;
}

static RfFormula *typeset_jump(const RfJumps *jumps, const RfJumpRule *rule) {
  RfFormula *equation = rf_formula_row();
  /* Translators: these four words make up “every T from T0: …” and “when x > c and y < d: …”. */
  const char *words[] = {C_("jump", "every"), C_("jump", "from"), C_("jump", "when"),
                         C_("jump", "and")};
  if (rule->period)
    rf_formula_append(equation, phrase(words[0], rule->period, rule->first ? MEDIUM : ":" MEDIUM));
  if (rule->first)
    rf_formula_append(equation, phrase(words[1], rule->first, ":" MEDIUM));
  for (int k = 0; k < rule->n_comparisons; k++)
    rf_formula_append(equation, phrase(words[k ? 3 : 2],
                                       jumps->comparisons[rule->first_comparison + k].syntax,
                                       k + 1 < rule->n_comparisons ? MEDIUM : ":" MEDIUM));
  for (guint k = 0; k < rule->assignments->len; k++) {
    const RfDefinition *assignment = rule->assignments->pdata[k];
    RfFormula *row = rf_formula_row();
    add_text(row, MEDIUM);
    add_text(row, RF_SYMBOL(assignment->name));
    add_text(row, MEDIUM "→" MEDIUM);
    add(NULL, row, assignment->body);
    if (k + 1 < rule->assignments->len)
      add_text(row, ",");
    rf_formula_append(equation, row);
  }
  return equation;
}

GPtrArray *rf_equations_typeset(const RfModel *model) {
  GPtrArray *equations = g_ptr_array_new_with_free_func((GDestroyNotify)rf_formula_free);
  for (guint i = 0; i < MIN(model->definitions->len, MOST_EQUATIONS + 1); i++) {
    const RfDefinition *definition = model->definitions->pdata[i];
    RfFormula *equation = rf_formula_row();
    if (i == MOST_EQUATIONS)
      add_text(equation, "…");
    else
      add_terms(&(RfScope){model, definition}, equation, left_side(model, definition),
                definition->body);
    if (i < MOST_EQUATIONS && model->diffusion && definition->kind == RF_DEFINITION_RATE)
      add_diffusion(equation, model, definition->name);
    if (i < MOST_EQUATIONS && model->noise && definition->kind == RF_DEFINITION_RATE)
      add_noise(equation, model, definition->name);
    g_ptr_array_add(equations, equation);
  }
  for (int r = 0; model->jumps && r < model->jumps->n_rules && equations->len <= MOST_EQUATIONS;
       r++)
    g_ptr_array_add(equations, equations->len < MOST_EQUATIONS
                                   ? typeset_jump(model->jumps, &model->jumps->rules[r])
                                   : rf_formula_text("…"));
  if (model->period_syntax && equations->len < MOST_EQUATIONS)
    g_ptr_array_add(equations, phrase(_("period"), model->period_syntax, ""));
  return equations;
}

char *rf_equations_describe(const RfModel *model, const char *separator) {
  g_auto(GStrv) lines = g_strsplit(model->text, "\n", -1);
  GString *text = g_string_new(NULL);
  for (guint i = 0; i < model->definitions->len; i++)
    g_string_append_printf(text, "%s%s", i ? separator : "",
                           lines[((RfDefinition *)model->definitions->pdata[i])->place.line - 1]);
  for (guint i = 0; i < model->derivatives->len; i++)
    g_string_append_printf(
        text, "%s%s", separator,
        lines[((RfDerivativeStatement *)model->derivatives->pdata[i])->place.line - 1]);
  for (guint i = 0; model->diffusion && i < model->diffusion->terms->len; i++)
    g_string_append_printf(
        text, "%s%s", separator,
        lines[g_array_index(model->diffusion->terms, RfDiffusionTerm, i).places[0].line - 1]);
  for (int k = 0; model->noise && k < model->noise->n_terms; k++)
    g_string_append_printf(text, "%s%s", separator, lines[model->noise->terms[k].place.line - 1]);
  for (int r = 0; model->jumps && r < model->jumps->n_rules; r++)
    g_string_append_printf(text, "%s%s", separator, lines[model->jumps->rules[r].place.line - 1]);
  return g_string_free(text, FALSE);
}
