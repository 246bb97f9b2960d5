/* Gives every name its role, and a value where the text has one. */
#include "model/kinds/memory.h"
#include "model/notation/parts.h"
#include "model/text/lower.h"

#include <glib/gi18n.h>
#include <math.h>

/* Placeholders, other than 1: a start, a share m that stands in 1 - m, and a fractional order. */
#define START 0.5
#define SHARE 0.5
#define ORDER 0.9

#define NOT_NEGATIVE "[0, inf)"

static RfWord *right_side(const RfEquation *equation) {
  return (RfWord *)equation->right->data;
}

static RfSymbol *define(RfReading *self, const char *name, RfRole role, int at) {
  RfSymbol *symbol = rf_reading_symbol(self, name);
  if (rf_lower_is_reserved(name))
    rf_reading_refuse(self, at, _("The name “%s” is reserved."), name);
  else if (symbol->role != RF_ROLE_UNKNOWN)
    rf_reading_refuse(self, at, _("“%s” is already defined."), name);
  symbol->role = role;
  symbol->place = self->places[at];
  return symbol;
}

/* All the equations must have one name for the time, which becomes t. */
static gboolean define_states(RfReading *self) {
  const RfEquation *first = NULL;
  const char *time = NULL;
  for (guint i = 0; i < self->equations->len; i++) {
    const RfEquation *equation = self->equations->pdata[i];
    if (equation->kind != RF_EQUATION_RATE)
      continue;
    first = first ? first : equation;
    time = time ? time : equation->time;
    if (first->is_next != equation->is_next)
      return rf_reading_refuse(
          self, equation->first.from,
          _("A model cannot be both a map, as in %s(t + 1), and a differential "
            "equation, as in %s'."),
          (first->is_next ? first : equation)->name, (first->is_next ? equation : first)->name);
    if (equation->time && !g_str_equal(time, equation->time))
      return rf_reading_refuse(self, equation->first.from,
                               _("All the equations must have the same kind of derivative."));
    define(self, equation->name, RF_ROLE_STATE, equation->first.from)->value = START;
  }
  if (!first)
    return rf_reading_refuse(
        self, 0,
        _("There is no differential equation. Write one like this: dx/dt = r x (1 - x/K)"));
  for (guint i = 0; time && !g_str_equal(time, "t") && i < self->equations->len; i++) {
    RfEquation *equation = self->equations->pdata[i];
    if (equation->kind == RF_EQUATION_HELPER && g_str_equal(equation->name, time))
      return rf_reading_refuse(self, equation->first.from,
                               _("The derivatives are by “%s”, so that is the time here."), time);
    for (RfWord *word = right_side(equation); word->kind != RF_WORD_END; word++) {
      if (rf_word_is(word, "t") || rf_reading_role(self, time) == RF_ROLE_STATE)
        return rf_reading_refuse(self, word->from,
                                 _("The derivatives are by “%s”, so that is the time here."), time);
      word->text = rf_word_is(word, time) ? "t" : word->text;
    }
    for (guint k = 0; k < equation->arguments->len; k++)
      if (g_str_equal(equation->arguments->pdata[k], time))
        equation->arguments->pdata[k] = "t";
  }
  return !self->error;
}

static gboolean define_declared(RfReading *self) {
  for (guint i = 0; i < self->verbatim->len; i++) {
    const RfVerbatim *line = &g_array_index(self->verbatim, RfVerbatim, i);
    gboolean state = g_str_equal(line->keyword, "state");
    if (!line->name || (!state && !g_str_equal(line->keyword, "parameter")))
      continue;
    RfSymbol *symbol = rf_reading_symbol(self, line->name);
    if (!state || symbol->role != RF_ROLE_STATE || symbol->declaration)
      define(self, line->name, state ? RF_ROLE_STATE : RF_ROLE_PARAMETER, line->from);
    symbol->declaration = line;
    symbol->given = TRUE;
  }
  return !self->error;
}

static gboolean define_others(RfReading *self) {
  for (guint i = 0; i < self->equations->len; i++) {
    RfEquation *equation = self->equations->pdata[i];
    gboolean state = rf_reading_role(self, equation->name) == RF_ROLE_STATE;
    int at = equation->first.from;
    if (equation->kind == RF_EQUATION_HISTORY && equation->arguments->len == 1 &&
        g_str_equal(equation->arguments->pdata[0], "t"))
      g_ptr_array_set_size(equation->arguments, 0);
    if (equation->kind == RF_EQUATION_HELPER && equation->arguments->len == 0 &&
        rf_equation_is_numeric(equation))
      equation->kind = RF_EQUATION_VALUE;
    if (equation->kind == RF_EQUATION_VALUE && state) {
      rf_reading_refuse(self, at, _("“%s” is a variable. Its start is written %s(0) = …"),
                        equation->name, equation->name);
      rf_reading_offer(self, at, equation->first.to,
                       rf_reading_print(self, "%s(0)", equation->name));
    } else if (equation->kind == RF_EQUATION_VALUE) {
      define(self, equation->name, RF_ROLE_PARAMETER, at);
    } else if (equation->kind == RF_EQUATION_HELPER || equation->kind == RF_EQUATION_OUTPUT) {
      define(self, equation->name, RF_ROLE_HELPER, at)->equation = equation;
    } else if (!state && *equation->name) {
      rf_reading_refuse(self, at, _("“%s” has no differential equation."), equation->name);
    }
    if (self->error)
      return FALSE;
    for (const RfWord *word = right_side(equation); word->kind != RF_WORD_END; word++)
      if (word->kind == RF_WORD_NAME)
        rf_reading_symbol(self, word->text)->alone |=
            !rf_word_is(word + 1, "^") &&
            (rf_word_is(word, "e") || !rf_word_is(word + 1, "(") || word[1].gap);
  }
  return TRUE;
}

/* NaN unless it is arithmetic on numbers and on parameters that have a value. */
static double evaluate(RfReading *self, const RfSyntax *node) {
  double a = node->children->len > 0 ? evaluate(self, rf_syntax_child(node, 0)) : NAN;
  double b = node->children->len > 1 ? evaluate(self, rf_syntax_child(node, 1)) : NAN;
  const RfSymbol *symbol = g_hash_table_lookup(self->symbol_index, node->name);
  switch (node->kind) {
  case RF_SYNTAX_NUMBER: return node->number;
  case RF_SYNTAX_NAME: return symbol && symbol->given && !symbol->declaration ? symbol->value : NAN;
  case RF_SYNTAX_GROUP: return a;
  case RF_SYNTAX_NEGATE: return -a;
  case RF_SYNTAX_ADD: return a + b;
  case RF_SYNTAX_SUBTRACT: return a - b;
  case RF_SYNTAX_MULTIPLY: return a * b;
  case RF_SYNTAX_DIVIDE: return a / b;
  case RF_SYNTAX_POWER: return isnan(a + b) ? NAN : pow(a, b);
  default: return NAN;
  }
}

static gboolean give_values(RfReading *self, RfEquationKind kind) {
  for (guint i = 0; i < self->equations->len; i++) {
    RfEquation *equation = self->equations->pdata[i];
    const RfWord *first = right_side(equation);
    /* x(0) = x_0 only names the start. */
    if (equation->kind != kind || (first->kind == RF_WORD_NAME && first[1].kind == RF_WORD_END &&
                                   rf_reading_role(self, first->text) == RF_ROLE_UNKNOWN))
      continue;
    equation->body = rf_parse_right_side(self, equation, rf_parse_named);
    if (!equation->body)
      return FALSE;
    RfSymbol *symbol = rf_reading_symbol(self, equation->name);
    if (symbol->given)
      return rf_reading_refuse(self, equation->first.from, _("“%s” is already defined."),
                               symbol->name);
    symbol->value = evaluate(self, equation->body);
    if (!rf_equation_is_numeric(equation))
      rf_reading_remark(
          self, _("The start of “%s” is worked out once, and does not follow the parameters."),
          symbol->name);
    /* 3 × 10^-4 is to be the very number that 3e-4 is. */
    if (equation->body->kind == RF_SYNTAX_MULTIPLY) {
      char digits[G_ASCII_DTOSTR_BUF_SIZE];
      symbol->value =
          g_ascii_strtod(g_ascii_formatd(digits, sizeof digits, "%.15g", symbol->value), NULL);
    }
    symbol->given = TRUE;
    symbol->place = self->places[equation->first.from];
    if (!isfinite(symbol->value))
      return rf_reading_refuse(self, first->from, _("This value must be a finite number."));
  }
  return TRUE;
}

static void suggest(RfReading *self, const char *name, double value, const char *range) {
  RfSymbol *symbol = rf_reading_symbol(self, name);
  symbol->used = TRUE;
  symbol->value = symbol->given ? symbol->value : value;
  if (symbol->role != RF_ROLE_STATE && range)
    symbol->range = range;
}

/* The names in ghf(…) and caputo(…) are parameters too. */
static void define_orders(RfReading *self, const char *orders, gboolean implied) {
  g_auto(GStrv) names = g_strsplit(orders, ",", 3);
  for (int i = 0; names[i]; i++) {
    const char *name = g_strstrip(names[i]);
    if (!rf_pattern_match("[A-Za-z]\\w*$", name, -1, NULL))
      continue;
    suggest(self, name, i == RF_GHF_KAPPA ? 0 : ORDER, i == RF_GHF_KAPPA ? NOT_NEGATIVE : "(0, 1]");
    if (i == RF_GHF_KAPPA && implied && !rf_reading_symbol(self, name)->given) {
      rf_reading_symbol(self, name)->given = TRUE;
      rf_reading_remark(self, _("The weight w is read as exp(kappa t), with kappa = 0."));
    }
  }
}

/* The name or number in exp(kappa t), or NULL for a weight of another form. */
static const char *rate_of_weight(RfReading *self, const RfEquation *weight) {
  g_autoptr(GString) words = g_string_new(NULL);
  g_autoptr(GMatchInfo) match = NULL;
  for (const RfWord *word = right_side(weight); word->kind != RF_WORD_END; word++)
    if (!rf_word_among(word, "(){}*"))
      g_string_append_printf(words, "%s ", word->text);
  if (!rf_pattern_match("(?:exp|e \\^) ([\\w.]+) t $", words->str, -1, &match))
    return NULL;
  g_autofree char *rate = g_match_info_fetch(match, 1);
  return rf_reading_print(self, "%s", rate);
}

static gboolean define_derivative(RfReading *self) {
  int kappa_is_taken = -1; /* by the rates; found out before a weight uses it */
  for (guint i = 0; i < self->equations->len; i++) {
    RfEquation *equation = self->equations->pdata[i];
    const RfEquation *weight = NULL;
    if (equation->weight) {
      weight = rf_reading_symbol(self, equation->weight)->equation;
      if (!weight && kappa_is_taken < 0)
        kappa_is_taken = rf_reading_symbol(self, "kappa")->used;
      const char *rate = weight ? rate_of_weight(self, weight) : "kappa";
      if (!rate || (!weight && (kappa_is_taken || !g_str_equal(equation->weight, "w"))))
        return rf_reading_refuse(
            self, equation->first.from,
            _("This kind of fractional derivative is not read. Write x' = … and "
              "the statement “derivative ghf(…)”."));
      int kept = (int)(strrchr(equation->orders, ',') - equation->orders);
      equation->orders = rf_reading_print(self, "%.*s, %s", kept, equation->orders, rate);
    }
    if (equation->orders)
      define_orders(self, equation->orders, !weight);
  }
  for (guint i = 0; i < self->verbatim->len; i++) {
    g_autoptr(GMatchInfo) match = NULL;
    if (rf_pattern_match("derivative\\s[^(]*\\b(?:ghf|caputo) ?\\(([^()]*)\\)",
                         g_array_index(self->verbatim, RfVerbatim, i).text, -1, &match)) {
      g_autofree char *orders = g_match_info_fetch(match, 1);
      define_orders(self, orders, FALSE);
    }
  }
  return TRUE;
}

/* Where the expressions of a statement begin, if the names in them are parameters too. */
static const char *expressions_of(const RfVerbatim *line) {
  if (g_str_equal(line->keyword, "every") || g_str_equal(line->keyword, "when"))
    return line->text + strlen(line->keyword);
  if (g_str_equal(line->keyword, "derivative"))
    return strchr(line->text, '(');
  return g_str_equal(line->keyword, "diffusion") || g_str_equal(line->keyword, "noise")
             ? strchr(line->text, '=')
             : NULL;
}

static void define_from_statements(RfReading *self) {
  for (guint i = 0; i < self->verbatim->len; i++) {
    const RfVerbatim *line = &g_array_index(self->verbatim, RfVerbatim, i);
    const char *body = expressions_of(line);
    const char *link = g_str_equal(line->keyword, "every")  ? "from"
                       : g_str_equal(line->keyword, "when") ? "and"
                                                            : "";
    g_autoptr(RfLexer) lexer = rf_lexer_new(body ? body : "");
    for (const RfToken *share = NULL; rf_lexer_peek(lexer, 0)->kind != RF_TOKEN_END;) {
      const RfToken *name = rf_lexer_take(lexer), *next = rf_lexer_peek(lexer, 0);
      if (name->kind == RF_TOKEN_NUMBER && name->number == 1 && rf_token_is(next, "-"))
        share = rf_lexer_peek(lexer, 1);
      if (name->kind != RF_TOKEN_NAME || rf_lower_is_reserved(name->text) ||
          (rf_token_is(next, "(") && !next->after_space) || rf_token_is(name, link) ||
          (rf_token_is(name, "e") && rf_token_is(next, "^")))
        continue;
      RfSymbol *symbol = rf_reading_symbol(self, rf_reading_print(self, "%s", name->text));
      if (name == share && symbol->role == RF_ROLE_UNKNOWN && !symbol->used)
        suggest(self, symbol->name, SHARE, NULL);
      symbol->used = TRUE;
    }
  }
}

static void find_shares(RfReading *self, const RfSyntax *node) {
  if (node->kind == RF_SYNTAX_SUBTRACT) {
    const RfSyntax *left = rf_syntax_child(node, 0), *right = rf_syntax_child(node, 1);
    if (left->kind == RF_SYNTAX_NUMBER && left->number == 1 && right->kind == RF_SYNTAX_NAME &&
        rf_reading_role(self, right->name) == RF_ROLE_UNKNOWN &&
        rf_reading_symbol(self, right->name)->used)
      suggest(self, right->name, SHARE, NULL);
  }
  for (guint i = 0; i < node->children->len; i++)
    find_shares(self, rf_syntax_child(node, i));
}

/* Whether a helper that is no function of t uses the present: the time, a variable, or a helper. */
static gboolean uses_present(RfReading *self, const RfEquation *helper) {
  if (g_ptr_array_find_with_equal_func(helper->arguments, "t", g_str_equal, NULL))
    return FALSE;
  for (const RfWord *word = right_side(helper); word->kind != RF_WORD_END; word++) {
    RfRole role = rf_reading_role(self, word->text);
    if ((role == RF_ROLE_STATE || role == RF_ROLE_HELPER || rf_word_is(word, "t")) &&
        !g_ptr_array_find_with_equal_func(helper->arguments, word->text, g_str_equal, NULL))
      return TRUE;
  }
  return FALSE;
}

/* A helper of t may be asked for its past, which a helper without t cannot give. */
static gboolean check_helper_of_time(RfReading *self, const RfEquation *equation) {
  if (!g_ptr_array_find_with_equal_func(equation->arguments, "t", g_str_equal, NULL))
    return TRUE;
  for (const RfWord *word = right_side(equation); word->kind != RF_WORD_END; word++)
    if (rf_reading_role(self, word->text) == RF_ROLE_HELPER &&
        uses_present(self, rf_reading_symbol(self, word->text)->equation))
      return rf_reading_refuse(self, word->from,
                               _("“%s” is a function of t, so define “%s” as one too."),
                               equation->name, word->text);
  return TRUE;
}

static gboolean parse_equations(RfReading *self) {
  for (guint i = 0; i < self->equations->len; i++) {
    RfEquation *equation = self->equations->pdata[i];
    if (equation->kind >= RF_EQUATION_START)
      continue;
    if (!rf_resolve_doubts(self, equation) || !check_helper_of_time(self, equation) ||
        !(equation->body = rf_parse_right_side(self, equation, rf_parse_named)))
      return FALSE;
    find_shares(self, equation->body);
  }
  return TRUE;
}

static void give_ranges(RfReading *self, const RfModel *draft) {
  gboolean placeholders[RF_MAX_PARAMETERS], open[RF_MAX_STATES], populations[RF_MAX_STATES];
  for (int i = 0; i < draft->n_parameters; i++) {
    RfSymbol *symbol = rf_reading_symbol(self, draft->parameters[i].name);
    placeholders[i] = !symbol->given;
    for (int k = 0; k < draft->n_delays; k++)
      if (draft->delay_parameter[k] == i)
        symbol->range = NOT_NEGATIVE;
  }
  for (int i = 0; i < draft->n_states; i++) {
    const RfVerbatim *declaration = rf_reading_symbol(self, draft->states[i].name)->declaration;
    open[i] = !declaration || (rf_declaration_range_position(declaration->text) &&
                               draft->states[i].slider_low >= 0);
  }
  rf_find_populations(draft, placeholders, open, populations);
  for (int i = 0; i < draft->n_states; i++) {
    RfSymbol *symbol = rf_reading_symbol(self, draft->states[i].name);
    if (open[i])
      symbol->range = populations[i] ? NOT_NEGATIVE : "(-inf, inf)";
    if (open[i] && !populations[i])
      rf_reading_remark(self, _("“%s” can be negative, so it is not taken for a population."),
                        symbol->name);
  }
}

RfModel *rf_translate_equations(RfReading *self, const char *id) {
  if (!rf_scan(self, rf_scan_command) || !rf_split(self) || !rf_take_wieners(self) ||
      !rf_settle_generations(self) || !rf_mark_operators(self))
    return NULL;
  rf_settle_spellings(self);
  rf_normalise_derivatives(self);
  if (!define_states(self) || !define_declared(self) || !define_others(self) ||
      !give_values(self, RF_EQUATION_VALUE) || !give_values(self, RF_EQUATION_START) ||
      !parse_equations(self) || !rf_take_laplacians(self) || !define_derivative(self))
    return NULL;
  define_from_statements(self);
  for (guint i = 0; i < self->symbols->len; i++) {
    RfSymbol *symbol = self->symbols->pdata[i];
    if (symbol->role == RF_ROLE_UNKNOWN && symbol->used)
      symbol->role = RF_ROLE_PARAMETER;
  }
  g_autoptr(RfModel) draft = rf_write_model(self, id);
  if (!draft)
    return NULL;
  give_ranges(self, draft);
  rf_advise_on_powers_of_e(self);
  rf_advise_on_unused_values(self);
  return rf_write_model(self, id);
}
