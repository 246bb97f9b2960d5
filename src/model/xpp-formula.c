/* Translates a formula. XPPAUT's precedence is its own: from loosest to tightest, + − |, then * / &
 * and the signs, then ^ and the comparisons; and all of them, even ^, group from the left. */
#include "model/names.h"
#include "model/number.h"
#include "model/xpp-parts.h"

#include <glib/gi18n.h>

/* How tightly a translated piece holds together in our notation. */
typedef enum { SUM, PRODUCT, SIGNED, POWER, ATOM } Binding;

typedef struct {
  char *text; /* NULL after a failure */
  Binding binding;
} Piece;

typedef struct {
  const char *c;
  RfPlace place;
  RfXppSymbol *owner;
  GHashTable *symbols;
  GError **error;
  int depth;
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

static const char *const functions[] = {
    "sin", "cos", "tan",     "asin",    "acos",    "atan",   "atan2", "sinh", "cosh", "tanh",
    "exp", "ln",  "log",     "log10",   "sqrt",    "abs",    "max",   "min",  "heav", "sign",
    "mod", "flr", "besselj", "bessely", "besseli", "lgamma", "erf",   "erfc", NULL};
static const char *const random_functions[] = {"ran", "normal", "poisson", NULL};
static const char *const array_functions[] = {"sum",    "of",  "shift",   "del_shft",
                                              "ishift", "set", "hom_bcs", NULL};
static const char *const words[] = {"t", "pi", "if", "then", "else", "not", "delay", NULL};

gboolean rf_xpp_is_reserved(const char *name) {
  return g_strv_contains(functions, name) || g_strv_contains(random_functions, name) ||
         g_strv_contains(array_functions, name) || g_strv_contains(words, name);
}

/* An argument must not capture a name that the translation brings in. */
char *rf_xpp_argument_name(const char *name) {
  gboolean clashes =
      g_str_equal(name, "t") || g_str_equal(name, "or") || rf_is_builtin_function(name);
  return g_strconcat(name, clashes ? "_arg" : "", NULL);
}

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

static char *take_name(Translator *self) {
  accept(self, "");
  gsize length =
      g_ascii_isalpha(*self->c) ? strspn(self->c, G_CSET_a_2_z G_CSET_A_2_Z G_CSET_DIGITS "_") : 0;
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
      name && !is_argument(self, name) ? g_hash_table_lookup(self->symbols, name) : NULL;
  if (name && !(state && state->kind == RF_XPP_STATE))
    rf_refuse_at(self->error, self->place,
                 _("Only a state variable can be delayed, and “%s” is not one."), name);
  else if (state && expect(self, ",")) {
    state->delayed = TRUE;
    Piece past =
        combine("%s(t - %s)", g_strdup(state->name), bound(parse_level(self, 0), PRODUCT), ATOM);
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

static Piece refuse_unknown(Translator *self, const char *name) {
  g_autoptr(GPtrArray) known = g_ptr_array_new();
  g_autoptr(GList) names = g_list_sort(g_hash_table_get_keys(self->symbols), (GCompareFunc)strcmp);
  for (GList *other = names; other; other = other->next)
    g_ptr_array_add(known, other->data);
  g_autofree char *message = rf_names_explain_unknown(name, known);
  if (g_strv_contains(random_functions, name))
    rf_xpp_refuse_feature(self->error, self->place.line, _("noise"), name);
  else if (g_strv_contains(array_functions, name))
    rf_xpp_refuse_feature(self->error, self->place.line, _("sums and shifts over variables"), name);
  else
    rf_refuse_at(self->error, self->place, "%s", message);
  return (Piece){NULL};
}

static Piece parse_name(Translator *self) {
  g_autofree char *name = take_name(self);
  const RfXppSymbol *symbol = g_hash_table_lookup(self->symbols, name);
  if (is_argument(self, name))
    return (Piece){rf_xpp_argument_name(name), ATOM};
  if (g_str_equal(name, "t") || g_str_equal(name, "pi"))
    return (Piece){g_steal_pointer(&name), ATOM};
  if (g_str_equal(name, "if"))
    return parse_condition(self);
  if (g_str_equal(name, "delay"))
    return parse_delay(self);
  if (g_str_equal(name, "not"))
    return parse_negation(self);
  if (g_strv_contains(functions, name))
    return combine("%s(%s)", g_strdup(g_str_equal(name, "flr") ? "floor" : name),
                   parse_arguments(self), ATOM);
  if (!symbol)
    return refuse_unknown(self, name);
  self->owner->needs = MAX(self->owner->needs, symbol->kind == RF_XPP_FIXED      ? symbol->order + 1
                                               : symbol->kind == RF_XPP_FUNCTION ? symbol->needs
                                                                                 : 0);
  if (symbol->kind == RF_XPP_FUNCTION)
    return combine("%s(%s)", g_strdup(symbol->name), parse_arguments(self), ATOM);
  return (Piece){g_strdup(symbol->name), ATOM};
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
  return (Piece){g_strdup(rf_number_exact(value).text), ATOM};
}

static Piece parse_operand(Translator *self) {
  if (accept(self, "-"))
    return combine("%s%s", g_strdup("-"), bound(parse_level(self, 2), POWER), SIGNED);
  accept(self, "+");
  accept(self, "");
  return *self->c == '('             ? parse_group(self)
         : g_ascii_isalpha(*self->c) ? parse_name(self)
                                     : parse_number(self);
}

static Piece parse_level(Translator *self, int level) {
  if (self->depth > 3 * RF_MAX_NESTING) {
    rf_refuse_at(self->error, self->place,
                 _("An expression may nest or chain at most %d operations."), RF_MAX_NESTING);
    return (Piece){NULL};
  }
  self->depth++;
  accept(self, "");
  self->term = level == 1 ? self->c : self->term;
  Piece left = level == 2 ? parse_operand(self) : parse_level(self, level + 1);
  for (gsize i = 0; left.text && i < G_N_ELEMENTS(operators);) {
    if (operators[i].level != level || !accept(self, operators[i].text)) {
      i++;
      continue;
    }
    Piece right = level == 2 ? parse_operand(self) : parse_level(self, level + 1);
    left = combine(operators[i].format, bound(left, operators[i].left),
                   bound(right, operators[i].right), operators[i].result);
    i = 0;
  }
  self->depth--;
  return left;
}

char *rf_xpp_translate(const char *formula, int line, RfXppSymbol *owner, GHashTable *symbols,
                       GError **error) {
  Translator self = {formula, {line, 1}, owner, symbols, error};
  g_autofree char *text = parse_level(&self, 0).text;
  accept(&self, "");
  if (text && *self.c)
    return fail(&self, _("an operator")).text;
  return g_steal_pointer(&text);
}
