/* Translates a formula. XPPAUT's precedence is its own: from loosest to tightest, + − |, then * / &
 * and the signs, then ^ and the comparisons; and all of them, even ^, group from the left.
 *
 * XPPAUT divides by a tiny number in place of 0, so 0/0 is 0. A quotient whose divisor vanishes
 * with the populations, such as x*y/(x+y), therefore gets "or 0", unless that could hide another
 * undefined value. Other divisors are replaced only as far as the file's `guard` says. */
#include "base/number.h"
#include "model/xpp/parts.h"

#include <glib/gi18n.h>

/* How tightly a translated piece holds together in our notation. */
typedef enum { SUM, PRODUCT, SIGNED, POWER, ATOM } Binding;

typedef struct {
  char *text; /* NULL after a failure */
  Binding binding;
  RfXppSign sign;
} Piece;

typedef struct {
  const char *c;
  RfPlace place;
  const RfXppSymbol *owner;
  RfXppFile *file;
  GError **error;
  gboolean frozen; /* whether the states and the time are those of the start */
  RfXppUses uses;
  const char *term; /* where the latest term of a sum begins */
} Translator;

static const struct {
  const char *text, *format;
  int level;
  Binding left, right, result;
} operators[] = {
    {"**", "%s^%s", 2, ATOM, ATOM, POWER},
    {"^", "%s^%s", 2, ATOM, ATOM, POWER},
    {"<=", "(%s <= %s)", 2, SUM, SUM, ATOM},
    {">=", "(%s >= %s)", 2, SUM, SUM, ATOM},
    {"==", "(%s == %s)", 2, SUM, SUM, ATOM},
    {"!=", "(%s != %s)", 2, SUM, SUM, ATOM},
    {"<", "(%s < %s)", 2, SUM, SUM, ATOM},
    {">", "(%s > %s)", 2, SUM, SUM, ATOM},
    {"*", "%s*%s", 1, PRODUCT, POWER, PRODUCT},
    {"/", "%s/%s", 1, PRODUCT, POWER, PRODUCT},
    {"&", "min(%s != 0, %s != 0)", 1, SUM, SUM, ATOM},
    {"+", "%s + %s", 0, SUM, PRODUCT, SUM},
    {"-", "%s - %s", 0, SUM, PRODUCT, SUM},
    {"|", "max(%s != 0, %s != 0)", 0, SUM, SUM, ATOM},
};

static Piece parse_level(Translator *self, int level);

static Piece fail(Translator *self, const char *wanted) {
  g_autofree char *rest = g_utf8_substring(self->c, 0, MIN(g_utf8_strlen(self->c, -1), 12));
  if (*rest)
    rf_refuse_at(self->error, self->place, _("Unexpected “%s”. Expected: %s."), rest, wanted);
  else
    rf_refuse_at(self->error, self->place, _("The line ends too early. Expected: %s."), wanted);
  return (Piece){NULL};
}

static gboolean accept(Translator *self, const char *text) {
  while (g_ascii_isspace(*self->c))
    self->c++;
  gboolean found = g_ascii_strncasecmp(self->c, text, strlen(text)) == 0;
  self->c += found ? strlen(text) : 0;
  return found;
}

static gboolean expect(Translator *self, const char *text) {
  return accept(self, text) || fail(self, text).text;
}

/* Takes the piece. */
static char *bound(Piece piece, Binding needed) {
  g_autofree char *text = piece.text;
  return !text || piece.binding >= needed ? g_steal_pointer(&text)
                                          : g_strconcat("(", text, ")", NULL);
}

static Piece combine(const char *format, char *left, char *right, Binding binding) {
  Piece result = {left && right ? g_strdup_printf(format, left, right) : NULL, binding};
  g_free(left);
  g_free(right);
  return result;
}

/* "(a, b, …)", without its parentheses. */
static char *parse_arguments(Translator *self) {
  if (!expect(self, "("))
    return NULL;
  char *list = parse_level(self, 0).text;
  while (list && accept(self, ","))
    list = combine("%s, %s", list, parse_level(self, 0).text, SUM).text;
  if (list && !expect(self, ")"))
    g_clear_pointer(&list, g_free);
  return list;
}

static Piece parse_group(Translator *self) {
  Piece inside = expect(self, "(") ? parse_level(self, 0) : (Piece){NULL};
  if (inside.text && !expect(self, ")"))
    g_clear_pointer(&inside.text, g_free);
  return inside;
}

static gboolean begins_name(char c) {
  return g_ascii_isalpha(c) || c == '_';
}

static char *take_name(Translator *self) {
  accept(self, "");
  gsize length =
      begins_name(*self->c) ? strspn(self->c, G_CSET_a_2_z G_CSET_A_2_Z G_CSET_DIGITS "_.") : 0;
  self->c += length;
  return g_ascii_strdown(self->c - length, (gssize)length);
}

static gboolean is_argument(const Translator *self, const char *name) {
  return self->owner->arguments &&
         g_strv_contains((const char *const *)self->owner->arguments, name);
}

static Piece parse_condition(Translator *self) {
  char *list = parse_group(self).text;
  for (int i = 0; i < 2 && list; i++)
    list = combine("%s, %s", list,
                   expect(self, i ? "else" : "then") ? parse_group(self).text : NULL, SUM)
               .text;
  return combine("%s(%s)", g_strdup("if"), list, ATOM);
}

static Piece parse_delay(Translator *self) {
  g_autofree char *name = expect(self, "(") ? take_name(self) : NULL;
  RfXppSymbol *state =
      name && !is_argument(self, name) ? rf_xpp_find_state(self->file, name) : NULL;
  if (name && self->frozen)
    rf_xpp_refuse_feature(self->error, self->place.line, _("a delay in a “!” value"), "delay");
  else if (name && !state)
    rf_refuse_at(self->error, self->place,
                 _("Only a state variable can be delayed, and “%s” is not one."), name);
  else if (state && expect(self, ",")) {
    state->delayed = self->uses.varies = TRUE;
    Piece past =
        combine("%s(t - %s)", g_strdup(state->name), bound(parse_level(self, 0), PRODUCT), ATOM);
    past.sign = RF_XPP_NOT_NEGATIVE;
    if (!past.text || expect(self, ")"))
      return past;
    g_free(past.text);
  }
  return (Piece){NULL};
}

/* Anywhere but first in a term, XPPAUT applies the operator before it too early. */
static Piece parse_negation(Translator *self) {
  if (self->c == self->term + strlen("not"))
    return combine("(%s == %s)", parse_level(self, 2).text, g_strdup("0"), ATOM);
  rf_refuse_at(self->error, self->place,
               _("XPPAUT misreads “not” after this operator. Write (not(…))."));
  return (Piece){NULL};
}

static RfXppSign sign_of(double value) {
  return value > 0 ? RF_XPP_POSITIVE : value == 0 ? RF_XPP_NOT_NEGATIVE : RF_XPP_ANY_SIGN;
}

static Piece number_piece(double value) {
  return (Piece){g_strdup(rf_number_exact(value).text), value < 0 ? SIGNED : ATOM, sign_of(value)};
}

static Piece use_state(Translator *self, const RfXppSymbol *state) {
  if (self->frozen && state->array_start) {
    rf_refuse_at(self->error, self->place,
                 _("XPPAUT computes “!” values before the starts of arrays. Set “%s” with “init”."),
                 state->name);
    return (Piece){NULL};
  }
  if (self->frozen && state->was_parameter) {
    rf_xpp_refuse_feature(self->error, self->place.line, _("a “!” value that an event changes"),
                          state->name);
    return (Piece){NULL};
  }
  self->uses.varies = TRUE;
  if (state->assigned)
    return (Piece){g_strconcat("(", state->assigned, ")", NULL), ATOM};
  return self->frozen ? number_piece(state->value)
                      : (Piece){g_strdup(state->name), ATOM, RF_XPP_NOT_NEGATIVE};
}

static Piece translate(Translator *self);

static gboolean make_twin(const Translator *self, RfXppSymbol *function) {
  if (!function->twin_text) {
    Translator inner = {function->formula, {function->line, 1}, function,
                        self->file,        self->error,         TRUE};
    function->in_progress = TRUE;
    function->twin_text = translate(&inner).text;
    function->in_progress = FALSE;
  }
  return function->twin_text != NULL;
}

static Piece use_definition(Translator *self, RfXppSymbol *symbol) {
  if (symbol->in_progress && symbol->kind != RF_XPP_FIXED) {
    rf_refuse_at(self->error, self->place, _("“%s” is defined in terms of itself."), symbol->name);
    return (Piece){NULL};
  }
  /* A circle through a fixed quantity is refused later, as a use before its definition. */
  if (!symbol->in_progress && !rf_xpp_translate_symbol(self->file, symbol, self->error))
    return (Piece){NULL};
  RfXppUses *uses = &self->uses, used = symbol->text ? symbol->uses : (RfXppUses){TRUE, TRUE};
  if (self->file->is_assigning && symbol->kind == RF_XPP_FUNCTION && used.varies) {
    rf_refuse_at(self->error, self->place,
                 _("“%s” reads variables that this event may have changed. Pass them to it as "
                   "arguments."),
                 symbol->name);
    return (Piece){NULL};
  }
  uses->varies |= used.varies && symbol->kind != RF_XPP_DERIVED;
  uses->fragile |= used.fragile;
  uses->fixed = MAX(uses->fixed, symbol->kind == RF_XPP_FIXED ? symbol->order + 1 : used.fixed);
  guint derived = symbol->kind == RF_XPP_DERIVED ? symbol->order + 1 : used.derived;
  gboolean waits = self->owner->kind == RF_XPP_DERIVED && derived > self->owner->order;
  uses->derived = MAX(uses->derived, derived);
  uses->passes = MAX(uses->passes, used.passes + waits);

  gboolean twin = symbol->kind == RF_XPP_FUNCTION && self->frozen && used.varies;
  if (twin && !make_twin(self, symbol))
    return (Piece){NULL};
  Piece piece = {g_strdup(twin ? symbol->twin_name : symbol->name), ATOM};
  if (symbol->kind == RF_XPP_FUNCTION)
    piece = combine("%s(%s)", piece.text, parse_arguments(self), ATOM);
  piece.sign = symbol->text ? symbol->sign : RF_XPP_ANY_SIGN;
  return piece;
}

static Piece parse_builtin(Translator *self, const char *name) {
  self->uses.fragile |= !rf_xpp_is_robust(name);
  Piece call = combine("%s(%s)", g_strdup(g_str_equal(name, "flr") ? "floor" : name),
                       parse_arguments(self), ATOM);
  if (g_str_equal(name, "exp") || g_str_equal(name, "cosh"))
    call.sign = RF_XPP_POSITIVE;
  else if (g_str_equal(name, "abs") || g_str_equal(name, "heav"))
    call.sign = RF_XPP_NOT_NEGATIVE;
  return call;
}

static Piece parse_name(Translator *self) {
  g_autofree char *name = take_name(self);
  RfXppSymbol *symbol = g_hash_table_lookup(self->file->symbols, name);
  if (is_argument(self, name)) {
    self->uses.fragile = TRUE;
    return (Piece){rf_xpp_argument_name(name), ATOM};
  }
  if (g_str_equal(name, "pi"))
    return (Piece){g_steal_pointer(&name), ATOM, RF_XPP_POSITIVE};
  if (g_str_equal(name, "t")) {
    self->uses.varies = TRUE;
    return (Piece){g_strdup(self->frozen ? "0" : "t"), ATOM, RF_XPP_NOT_NEGATIVE};
  }
  if (g_str_equal(name, "if"))
    return parse_condition(self);
  if (g_str_equal(name, "delay"))
    return parse_delay(self);
  if (g_str_equal(name, "not"))
    return parse_negation(self);
  if (rf_xpp_is_function(name))
    return parse_builtin(self, name);
  if (!symbol) {
    rf_xpp_refuse_unknown(self->file, name, self->place.line, self->error);
    return (Piece){NULL};
  }
  if (symbol->kind == RF_XPP_WIENER) {
    rf_xpp_refuse_feature(self->error, self->place.line, _("noise outside the equations"), name);
    return (Piece){NULL};
  }
  if (symbol->kind == RF_XPP_STATE)
    return use_state(self, symbol);
  if (symbol->formula)
    return use_definition(self, symbol);
  return (Piece){g_strdup(symbol->name), ATOM, sign_of(symbol->value)};
}

static Piece parse_number(Translator *self) {
  const char *end = self->c + strspn(self->c, G_CSET_DIGITS ".");
  const char *exponent =
      g_ascii_tolower(*end) == 'e' ? end + 1 + (end[1] == '+' || end[1] == '-') : "";
  if (g_ascii_isdigit(*exponent))
    end = exponent + strspn(exponent, G_CSET_DIGITS);
  g_autofree char *digits = g_strndup(self->c, (gsize)(end - self->c));
  double value = 0;
  if (!rf_number_parse(digits, &value, NULL))
    return fail(self, _("a number, a name or “(”"));
  self->c = end;
  return number_piece(value);
}

static Piece parse_operand(Translator *self) {
  if (accept(self, "-"))
    return combine("%s%s", g_strdup("-"), bound(parse_level(self, 2), POWER), SIGNED);
  accept(self, "+");
  accept(self, "");
  return *self->c == '('         ? parse_group(self)
         : begins_name(*self->c) ? parse_name(self)
                                 : parse_number(self);
}

static RfXppSign sign_after(const char *operation, RfXppSign left, RfXppSign right) {
  if (g_str_equal(operation, "^") || g_str_equal(operation, "**"))
    return left;
  if (*operation == '-' || MIN(left, right) == RF_XPP_ANY_SIGN)
    return RF_XPP_ANY_SIGN;
  return *operation == '+'   ? MAX(left, right)
         : *operation == '*' ? MIN(left, right)
         : *operation == '/' ? left
                             : RF_XPP_NOT_NEGATIVE;
}

static Piece guard_divisor(const Translator *self, Piece divisor, gboolean varies) {
  RfXppGuard needed = divisor.sign == RF_XPP_POSITIVE   ? RF_XPP_GUARD_ALL
                      : self->owner->kind == RF_XPP_AUX ? RF_XPP_GUARD_AUX
                                                        : RF_XPP_GUARD_SUSPECT;
  if (self->file->guard < needed || (divisor.sign == RF_XPP_POSITIVE && !varies))
    return divisor;
  return combine("%s(%s)", g_strdup(self->file->guard_name), divisor.text, ATOM);
}

/* Operands joined by the operators of one level. `vanishes` tells whether a divisor may. */
static Piece parse_chain(Translator *self, int level, gboolean *vanishes) {
  Piece left = level == 2 ? parse_operand(self) : parse_level(self, level + 1);
  for (gsize i = 0; left.text && i < G_N_ELEMENTS(operators);) {
    const char *operation = operators[i].text;
    if (operators[i].level != level || !accept(self, operation)) {
      i++;
      continue;
    }
    gboolean varied = self->uses.varies;
    self->uses.varies = FALSE;
    Piece right = level == 2 ? parse_operand(self) : parse_level(self, level + 1);
    if (*operation == '/') {
      right = guard_divisor(self, right, self->uses.varies);
      *vanishes |= right.sign == RF_XPP_NOT_NEGATIVE && self->uses.varies;
    }
    self->uses.varies |= varied;
    self->uses.fragile |= *operation == '&' || (operators[i].result == POWER && right.text &&
                                                right.text[strspn(right.text, G_CSET_DIGITS)]);
    RfXppSign sign = sign_after(operation, left.sign, right.sign);
    left = combine(operators[i].format, bound(left, operators[i].left),
                   bound(right, operators[i].right), operators[i].result);
    left.sign = sign;
    i = 0;
  }
  return left;
}

static Piece parse_level(Translator *self, int level) {
  if (self->file->depth > 3 * RF_MAX_NESTING) {
    rf_refuse_at(self->error, self->place,
                 _("An expression may nest or chain at most %d operations."), RF_MAX_NESTING);
    return (Piece){NULL};
  }
  accept(self, "");
  self->term = level == 1 ? self->c : self->term;
  gboolean was_fragile = self->uses.fragile, vanishes = FALSE;
  self->uses.fragile = FALSE;
  self->file->depth++;
  Piece piece = parse_chain(self, level, &vanishes);
  self->file->depth--;
  if (vanishes && !self->uses.fragile && piece.sign != RF_XPP_POSITIVE) {
    RfXppSign sign = piece.sign;
    piece = combine("(%s or %s)", piece.text, g_strdup("0"), ATOM);
    piece.sign = sign;
  }
  self->uses.fragile |= was_fragile || vanishes;
  return piece;
}

static Piece translate(Translator *self) {
  Piece whole = parse_level(self, 0);
  accept(self, "");
  if (!whole.text || !*self->c)
    return whole;
  g_free(whole.text);
  return fail(self, _("an operator"));
}

gboolean rf_xpp_translate_symbol(RfXppFile *file, RfXppSymbol *symbol, GError **error) {
  if (symbol->text)
    return TRUE;
  Translator self = {
      symbol->formula, {symbol->line, 1}, symbol, file, error, symbol->kind == RF_XPP_DERIVED};
  symbol->in_progress = TRUE;
  Piece whole = translate(&self);
  symbol->in_progress = FALSE;
  symbol->text = whole.text;
  symbol->sign = whole.sign;
  symbol->uses = self.uses;
  return whole.text != NULL;
}

char *rf_xpp_translate(RfXppFile *file, const RfXppSymbol *state, const char *formula, int line,
                       GError **error) {
  Translator self = {formula, {line, 1}, state, file, error};
  return translate(&self).text;
}

char *rf_xpp_translate_event(RfXppFile *file, const char *formula, int line, GError **error) {
  static const RfXppSymbol event = {RF_XPP_STATE};
  return rf_xpp_translate(file, &event, formula, line, error);
}
