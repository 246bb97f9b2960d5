/* Takes diffusion out of the rates. A rate is multiplied out as far as it has derivatives in space.
 * Each must come to a coefficient times a second derivative of a variable, the same along every
 * axis, and becomes the statement “diffusion u, v = coefficient”. */
#include "model/notation/parts.h"

#include <glib/gi18n.h>

/* In one rate: each variable along three axes. */
enum { MOST_TERMS = 3 * RF_MAX_STATES };

typedef struct {
  const char *variable, *axis;
  int order;
  RfPlace place;
  RfSyntax *coefficient;
} Term;

gboolean rf_refuse_in_space(RfReading *reading, RfPlace place, const char *reason) {
  return rf_reading_refuse(reading, (int)(rf_place_find(reading->text, place) - reading->text),
                           "%s %s", reason,
                           _("Of derivatives in space, only diffusion d ∇²x with a constant d is "
                             "read. It can also have a line of its own: diffusion x = d"));
}

static RfSyntax *node_new(RfSyntaxKind kind, const char *name, RfPlace place, RfSyntax *first,
                          RfSyntax *second) {
  RfSyntax *node = rf_syntax_new(kind, &(RfToken){.text = (char *)name, .place = place});
  if (first)
    g_ptr_array_add(node->children, first);
  if (second)
    g_ptr_array_add(node->children, second);
  return node;
}

static RfSyntax *copy(const RfSyntax *node) {
  RfSyntax *twin = node_new(node->kind, node->name, node->place, NULL, NULL);
  for (guint i = 0; i < node->children->len; i++)
    g_ptr_array_add(twin->children, copy(rf_syntax_child(node, i)));
  return twin;
}

static gboolean are_same(const RfSyntax *a, const RfSyntax *b) {
  gboolean same = a->kind == b->kind && a->children->len == b->children->len &&
                  (a->kind > RF_SYNTAX_CALL || g_str_equal(a->name, b->name));
  for (guint i = 0; same && i < a->children->len; i++)
    same = are_same(rf_syntax_child(a, i), rf_syntax_child(b, i));
  return same;
}

/* The sign goes to the first factor, where it needs no brackets. */
static RfSyntax *negate(RfSyntax *node) {
  if (node->kind == RF_SYNTAX_NEGATE) {
    g_autoptr(RfSyntax) sign = node;
    return g_ptr_array_steal_index(sign->children, 0);
  }
  if (node->kind != RF_SYNTAX_MULTIPLY && node->kind != RF_SYNTAX_DIVIDE)
    return node_new(RF_SYNTAX_NEGATE, "-", node->place, node, NULL);
  node->children->pdata[0] = negate(node->children->pdata[0]);
  return node;
}

/* `node` once more, but with `part` for its child on this side. */
static RfSyntax *scale(const RfSyntax *node, guint side, RfSyntax *part) {
  RfSyntax *other = copy(rf_syntax_child(node, !side));
  if (node->kind == RF_SYNTAX_MULTIPLY && part->kind == RF_SYNTAX_NUMBER &&
      g_str_equal(part->name, "1")) {
    rf_syntax_free(part);
    return other;
  }
  return node_new(node->kind, "", node->place, side ? other : part, side ? part : other);
}

static gboolean is_derivative(const RfSyntax *node) {
  return node->kind == RF_SYNTAX_CALL && g_str_has_prefix(node->name, RF_BY_SPACE);
}

/* Whether it has a derivative in space; or, under one, a variable. */
static gboolean is_active(RfReading *reading, const RfSyntax *node, gboolean under) {
  gboolean active = is_derivative(node) || (under && node->kind <= RF_SYNTAX_CALL &&
                                            rf_reading_role(reading, node->name) == RF_ROLE_STATE);
  for (guint i = 0; !active && i < node->children->len; i++)
    active = is_active(reading, rf_syntax_child(node, i), under);
  return active;
}

static Term *term_at(GArray *terms, guint index) {
  return &g_array_index(terms, Term, index);
}

static RfSyntax *expand(RfReading *reading, const RfSyntax *node, gboolean under, GArray *terms);

static RfSyntax *expand_sum(RfReading *reading, const RfSyntax *node, gboolean under,
                            GArray *terms) {
  gboolean minus = node->kind != RF_SYNTAX_ADD;
  RfSyntax *left = node->kind == RF_SYNTAX_NEGATE
                       ? NULL
                       : expand(reading, rf_syntax_child(node, 0), under, terms);
  guint first = terms->len;
  RfSyntax *right = expand(reading, rf_syntax_child(node, node->children->len - 1), under, terms);
  for (guint i = first; minus && i < terms->len; i++)
    term_at(terms, i)->coefficient = negate(term_at(terms, i)->coefficient);
  if (left && right)
    return node_new(node->kind, "", node->place, left, right);
  return !right ? left : minus ? negate(right) : right;
}

static void differentiate(RfReading *reading, const RfSyntax *node, GArray *terms) {
  const char *axis = node->name + strlen(RF_BY_SPACE);
  guint first = terms->len;
  g_autoptr(RfSyntax) rest = expand(reading, rf_syntax_child(node, 0), TRUE, terms);
  if (rest)
    rf_refuse_in_space(reading, rest->place, _("This is not a variable."));
  for (guint i = first; i < terms->len; i++) {
    Term *term = term_at(terms, i);
    if (term->order++ > 0 && !g_str_equal(term->axis, axis))
      rf_refuse_in_space(reading, node->place, _("Mixed derivatives are not read."));
    term->axis = axis;
    term->place = node->place;
  }
}

/* Adds the terms of `node`, and returns what remains of it, or NULL. `under` a derivative, the
 * variables themselves are terms. */
static RfSyntax *expand(RfReading *reading, const RfSyntax *node, gboolean under, GArray *terms) {
  if (reading->error)
    return NULL;
  if (!is_active(reading, node, under))
    return copy(node);
  if (node->kind == RF_SYNTAX_GROUP)
    return expand(reading, rf_syntax_child(node, 0), under, terms);
  if (node->kind == RF_SYNTAX_NEGATE || node->kind == RF_SYNTAX_ADD ||
      node->kind == RF_SYNTAX_SUBTRACT)
    return expand_sum(reading, node, under, terms);
  gboolean product = node->kind == RF_SYNTAX_MULTIPLY || node->kind == RF_SYNTAX_DIVIDE;
  guint side = product && is_active(reading, rf_syntax_child(node, 1), under), first = terms->len;
  if (product && (side == 0 || (node->kind == RF_SYNTAX_MULTIPLY &&
                                !is_active(reading, rf_syntax_child(node, 0), under)))) {
    RfSyntax *rest = expand(reading, rf_syntax_child(node, side), under, terms);
    for (guint i = first; i < terms->len; i++)
      term_at(terms, i)->coefficient = scale(node, side, term_at(terms, i)->coefficient);
    return rest ? scale(node, side, rest) : NULL;
  }
  if (is_derivative(node)) {
    differentiate(reading, node, terms);
  } else if (node->kind != RF_SYNTAX_NAME) {
    rf_refuse_in_space(reading, node->place,
                       rf_reading_role(reading, node->name) == RF_ROLE_STATE && under
                           ? _("A past value cannot diffuse.")
                           : _("This term is not linear, as with taxis or crowding."));
  } else if (terms->len == MOST_TERMS) {
    rf_refuse_in_space(reading, node->place, _("This rate has too many derivatives."));
  } else {
    Term term = {node->name, "", 0, node->place,
                 node_new(RF_SYNTAX_NUMBER, "1", node->place, NULL, NULL)};
    g_array_append_val(terms, term);
  }
  return NULL;
}

/* Leaves one term for each variable and axis. */
static void gather(GArray *terms) {
  for (guint i = 0; i < terms->len; i++) {
    for (guint k = i + 1; k < terms->len; k++) {
      Term *term = term_at(terms, i), *other = term_at(terms, k);
      if (!g_str_equal(term->variable, other->variable) || !g_str_equal(term->axis, other->axis))
        continue;
      term->coefficient = node_new(RF_SYNTAX_ADD, "", other->place, term->coefficient,
                                   g_steal_pointer(&other->coefficient));
      g_array_remove_index(terms, k--);
    }
  }
}

/* Removes the later terms of this one's variable, which must be its like along the other axes. */
static gboolean join_axes(GArray *terms, guint index, guint n_axes) {
  const Term *term = term_at(terms, index);
  guint count = 1;
  for (guint k = index + 1; k < terms->len; k++) {
    const Term *other = term_at(terms, k);
    if (!g_str_equal(term->variable, other->variable))
      continue;
    if (!*term->axis || !*other->axis || !are_same(term->coefficient, other->coefficient))
      return FALSE;
    g_array_remove_index(terms, k--);
    count++;
  }
  return !*term->axis || count == n_axes;
}

static void clear_term(void *term) {
  g_clear_pointer(&((Term *)term)->coefficient, rf_syntax_free);
}

static gboolean take_from(RfReading *reading, RfEquation *rate, guint n_axes) {
  g_autoptr(RfSyntax) whole = rate->body;
  g_autoptr(GArray) terms = g_array_new(FALSE, FALSE, sizeof(Term));
  g_array_set_clear_func(terms, clear_term);
  RfSyntax *rest = expand(reading, whole, FALSE, terms);
  rate->body = rest ? rest : node_new(RF_SYNTAX_NUMBER, "0", whole->place, NULL, NULL);
  for (guint i = 0; i < terms->len; i++)
    if (term_at(terms, i)->order != 2)
      return rf_refuse_in_space(reading, term_at(terms, i)->place,
                                term_at(terms, i)->order < 2
                                    ? _("This is a first derivative, as in advection.")
                                    : _("This derivative is of a higher order than the second."));
  gather(terms);
  for (guint i = 0; i < terms->len && !reading->error; i++) {
    Term *term = term_at(terms, i);
    if (!join_axes(terms, i, n_axes))
      return rf_refuse_in_space(reading, term->place,
                                _("Diffusion must have the same coefficient in every direction."));
    gboolean own = g_str_equal(term->variable, rate->name);
    const char *lead = rf_reading_print(reading, "diffusion %s%s%s = ", rate->name, own ? "" : ", ",
                                        own ? "" : term->variable);
    RfEquation *statement = rf_add_statement_part(reading, reading->equations->len, lead, NULL,
                                                  &rate->first, &rate->first);
    statement->body = g_steal_pointer(&term->coefficient);
    statement->is_last = TRUE;
  }
  return !reading->error;
}

/* Equations in x and y are meant for a rectangle, unless the text has a domain. */
static void add_rectangle(RfReading *reading) {
  for (guint i = 0; i < reading->verbatim->len; i++)
    if (g_str_equal(g_array_index(reading->verbatim, RfVerbatim, i).keyword, "domain"))
      return;
  RfVerbatim line = {"domain", NULL, "domain rectangle", 0};
  g_array_append_val(reading->verbatim, line);
}

gboolean rf_take_laplacians(RfReading *reading) {
  g_autoptr(GHashTable) axes = g_hash_table_new(g_str_hash, g_str_equal);
  guint count = reading->equations->len;
  for (guint i = 0; i < count; i++) {
    const RfEquation *equation = reading->equations->pdata[i];
    for (const RfWord *word = (RfWord *)equation->right->data; word->kind != RF_WORD_END; word++)
      if (rf_word_is_by_space(word) && !rf_word_is(word, RF_BY_SPACE))
        g_hash_table_add(axes, (char *)word->text);
  }
  for (guint i = 0; i < count; i++) {
    RfEquation *equation = reading->equations->pdata[i];
    if (equation->kind == RF_EQUATION_RATE && is_active(reading, equation->body, FALSE) &&
        !take_from(reading, equation, g_hash_table_size(axes)))
      return FALSE;
  }
  if (g_hash_table_size(axes) == 2)
    add_rectangle(reading);
  return TRUE;
}
