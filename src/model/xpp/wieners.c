/* XPPAUT's `wiener` names are white noises that may stand anywhere in a formula. Each is taken out
 * of the equations that it enters linearly, perhaps through fixed quantities, and its factor
 * becomes a `noise` statement. */
#include "model/xpp/parts.h"

#include <glib/gi18n.h>

enum {
  MOST_GROWTH = 1000000
}; /* the lengths of a formula and of what is written into it, multiplied */

static GRegex *name_pattern(const char *name) {
  g_autofree char *escaped = g_regex_escape_string(name, -1);
  g_autofree char *pattern = g_strdup_printf("(?<![\\w.])%s(?![\\w.])", escaped);
  return g_regex_new(pattern, G_REGEX_CASELESS, 0, NULL);
}

static gboolean mentions(const char *formula, const char *name) {
  g_autoptr(GRegex) pattern = name_pattern(name);
  return formula && g_regex_match(pattern, formula, 0, NULL);
}

static gboolean uses(const RfXppSymbol *symbol, const char *name) {
  g_autofree char *key = g_ascii_strdown(name, -1);
  return mentions(symbol->formula, name) &&
         !(symbol->arguments && g_strv_contains((const char *const *)symbol->arguments, key));
}

/* Whether the sign at `c` belongs to an operand or to a number's exponent. */
static gboolean is_unary(const char *text, const char *c) {
  g_autofree char *head = g_strndup(text, c - text);
  return g_regex_match_simple("(^|[-+*/^<>=&|])\\s*$|(?<![\\w.])[0-9.]+[eE]$", head, 0, 0);
}

/* Cuts before each of the operators that stands outside all parentheses. */
static GPtrArray *cut(const char *text, const char *operators) {
  GPtrArray *pieces = g_ptr_array_new_with_free_func(g_free);
  const char *from = text;
  int depth = 0;
  for (const char *c = text; *c; c++) {
    depth += (*c == '(') - (*c == ')');
    if (c[0] == '*' && c[1] == '*') {
      c++;
    } else if (depth == 0 && strchr(operators, *c) && !(strchr("+-", *c) && is_unary(text, c))) {
      g_ptr_array_add(pieces, g_strndup(from, c - from));
      from = c;
    }
  }
  g_ptr_array_add(pieces, g_strdup(from));
  return pieces;
}

static gboolean is_group(const char *text) {
  int depth = 0;
  const char *c = text;
  do
    depth += (*c == '(') - (*c == ')');
  while (*c && *++c && depth > 0);
  return *text == '(' && !*c && depth == 0;
}

static gboolean separate(const char *sum, const char *name, int depth, GString *rest,
                         GString *factor);

/* Appends the product with the one operand that holds the name replaced by each of its parts. */
static gboolean separate_product(const char *product, const char *name, int depth, GString *rest,
                                 GString *factor) {
  g_autoptr(GPtrArray) operands = cut(product, "*/&");
  g_autoptr(GString) head = g_string_new(NULL);
  guint index = 0;
  while (index + 1 < operands->len && !mentions(operands->pdata[index], name))
    g_string_append(head, operands->pdata[index++]);
  char *operand = operands->pdata[index];
  const char *tail = product + head->len + strlen(operand);
  gsize signs = strspn(operand, "*+- \t");
  g_string_append_len(head, operand, (gssize)signs);
  operand = g_strchomp(operand + signs);
  if (mentions(tail, name) || strchr(head->str, '&') || strchr(tail, '&'))
    return FALSE;
  if (g_ascii_strcasecmp(operand, name) == 0) {
    gboolean last = g_str_has_suffix(g_strchomp(head->str), "*");
    g_string_append_printf(factor, "%.*s%s%s", (int)strlen(head->str) - last, head->str,
                           last ? "" : "1", tail);
    return TRUE;
  }
  g_autoptr(GString) inner_rest = g_string_new(NULL);
  g_autoptr(GString) inner_factor = g_string_new(NULL);
  if (!is_group(operand))
    return FALSE;
  operand[strlen(operand) - 1] = '\0';
  if (!separate(operand + 1, name, depth + 1, inner_rest, inner_factor))
    return FALSE;
  if (inner_rest->len > 0)
    g_string_append_printf(rest, "%s(%s)%s", head->str, inner_rest->str, tail);
  g_string_append_printf(factor, "%s(%s)%s", head->str, inner_factor->str, tail);
  return TRUE;
}

/* Writes the sum as rest + factor × name, if it has that form. */
static gboolean separate(const char *sum, const char *name, int depth, GString *rest,
                         GString *factor) {
  g_autoptr(GPtrArray) terms = cut(sum, "+-|");
  for (guint i = 0; i < terms->len; i++) {
    const char *term = terms->pdata[i];
    if (*term == '|' || depth > RF_MAX_NESTING)
      return FALSE;
    if (!mentions(term, name))
      g_string_append(rest, term);
    else if (!separate_product(term, name, depth, rest, factor))
      return FALSE;
  }
  return TRUE;
}

static gboolean is_noisy(const RfXppFile *file, const char *formula) {
  for (guint i = 0; i < file->all->len; i++) {
    const RfXppSymbol *symbol = file->all->pdata[i];
    if (symbol->kind == RF_XPP_WIENER && mentions(formula, symbol->name))
      return TRUE;
  }
  return FALSE;
}

/* Fixed quantities with noise are written out where they are used, and cease to exist. */
static void write_out_fixed(RfXppFile *file) {
  for (guint i = 0; i < file->all->len; i++) {
    RfXppSymbol *fixed = file->all->pdata[i];
    if (fixed->kind != RF_XPP_FIXED || !is_noisy(file, fixed->formula))
      continue;
    g_autofree char *formula = g_steal_pointer(&fixed->formula);
    g_autofree char *group = g_strconcat("(", formula, ")", NULL),
                    *key = g_ascii_strdown(fixed->name, -1);
    g_autoptr(GRegex) pattern = name_pattern(fixed->name);
    g_hash_table_remove(file->symbols, key);
    for (guint k = 0; k < file->all->len; k++) {
      RfXppSymbol *user = file->all->pdata[k];
      if (!user->formula || !uses(user, fixed->name) ||
          strlen(user->formula) * strlen(group) > MOST_GROWTH)
        continue;
      g_autofree char *former = user->formula;
      user->formula = g_regex_replace_literal(pattern, former, -1, 0, group, 0, NULL);
    }
  }
}

static gboolean take_out(RfXppFile *file, RfXppSymbol *wiener, GError **error) {
  wiener->shaken = g_ptr_array_new();
  wiener->strengths = g_ptr_array_new_with_free_func(g_free);
  for (guint i = 0; i < file->all->len; i++) {
    RfXppSymbol *user = file->all->pdata[i];
    if (!uses(user, wiener->name))
      continue;
    g_autoptr(GString) rest = g_string_new(NULL);
    g_autoptr(GString) factor = g_string_new(NULL);
    const char *obstacle =
        user->kind != RF_XPP_STATE ? _("noise outside the equations")
        : file->iterates           ? _("noise in a map")
        : !separate(user->formula, wiener->name, 0, rest, factor) || is_noisy(file, factor->str)
            ? _("noise that is not a factor of a term")
            : NULL;
    if (obstacle)
      return rf_xpp_refuse_feature(error, user->line, obstacle, wiener->name);
    g_ptr_array_add(wiener->shaken, user);
    g_ptr_array_add(wiener->strengths, g_strdup(factor->str));
    g_free(user->formula);
    user->formula = g_strdup(rest->len > 0 ? rest->str : "0");
  }
  return TRUE;
}

static gboolean depends_on_more_than_parameters(const RfXppFile *file, const GPtrArray *formulas) {
  for (guint i = 0; i < file->all->len; i++) {
    const RfXppSymbol *symbol = file->all->pdata[i];
    for (guint k = 0; k < formulas->len; k++)
      if (symbol->formula && mentions(formulas->pdata[k], symbol->name))
        return TRUE;
  }
  return FALSE;
}

gboolean rf_xpp_separate_noise(RfXppFile *file, GError **error) {
  const char *method = g_hash_table_lookup(file->options, "meth");
  write_out_fixed(file);
  for (guint i = 0; i < file->all->len; i++) {
    RfXppSymbol *wiener = file->all->pdata[i];
    if (wiener->kind != RF_XPP_WIENER)
      continue;
    if (!take_out(file, wiener, error))
      return FALSE;
    if (!(method && g_ascii_tolower(*method) == 'e') &&
        depends_on_more_than_parameters(file, wiener->strengths))
      rf_xpp_remark(file->remarks, wiener->line,
                    _("Refugia reads the noise “%s” in Itô’s sense, as XPPAUT does only with “@ "
                      "meth=euler”."),
                    wiener->name);
  }
  return TRUE;
}
