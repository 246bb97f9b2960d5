/* Diffusion as papers write it. A term d ∇²u of a rate leaves it, and becomes the statement
 * “diffusion u = d”. So do d Δu and d ∂²u/∂x² where the left side is a partial derivative. */
#include "model/notation/parts.h"

#include <glib/gi18n.h>

static gboolean is_partial(const RfReading *reading, const RfWord *word) {
  return g_str_has_prefix(reading->text + word->from, "\\partial") ||
         (g_str_has_prefix(reading->text + word->from, "∂") && word->to > word->from);
}

static gboolean is_coordinate(const RfWord *word) {
  return rf_word_is(word, "x") || rf_word_is(word, "y") || rf_word_is(word, "z");
}

void rf_drop_places(RfReading *reading) {
  GArray *array = reading->words;
  for (guint i = 0; i < array->len; i++)
    reading->partial |= is_partial(reading, &g_array_index(array, RfWord, i));
  for (guint i = 0; i + 2 < array->len && reading->partial; i++) {
    const RfWord *name = &g_array_index(array, RfWord, i), *time = name + 2;
    if (name->kind != RF_WORD_NAME || rf_is_builtin_function(name->text) ||
        !rf_word_is(name + 1, "("))
      continue;
    while (is_coordinate(time) && rf_word_is(time + 1, ","))
      time += 2;
    if (rf_word_is(time, "t"))
      g_array_remove_range(array, i + 2, (guint)(time - name - 2));
  }
}

static const RfWord *skip_braces(const RfWord *word) {
  while (rf_word_among(word, "{}"))
    word++;
  return word;
}

/* The word after these, whatever invisible braces lie between; or NULL. "" is a variable, with or
 * without its time. */
static const RfWord *match(const RfReading *reading, const RfWord *word, const char *const *form,
                           const char **variable) {
  for (; *form; form++, word++) {
    word = skip_braces(word);
    const RfEquation *own =
        word->kind == RF_WORD_NAME ? rf_reading_equation(reading, word->text) : NULL;
    if (**form ? !rf_word_is(word, *form) : !own || own->kind != RF_EQUATION_RATE)
      return NULL;
    if (**form)
      continue;
    *variable = word->text;
    if (rf_word_is(word + 1, "(") && rf_word_is(word + 2, "t") && rf_word_is(word + 3, ")"))
      word += 3;
  }
  return word;
}

static gboolean is_spatial(const RfReading *reading, const RfWord *word) {
  return rf_word_is(word, "\\nabla") || is_partial(reading, word) ||
         (reading->partial && rf_word_is(word, "Delta") && !rf_reading_equation(reading, "Delta"));
}

/* Where the Laplacian begins that ends this term, or NULL. */
static const RfWord *find_laplacian(const RfReading *reading, const RfWord *first,
                                    const RfWord *end, const char **variable) {
  static const char *const forms[][10] = {{"\\nabla", "^", "2", ""},
                                          {"Delta", ""},
                                          {"\\frac", "d", "^", "2", "", "d", "x", "^", "2"},
                                          {"d", "^", "2", "", "/", "d", "x", "^", "2"}};
  int depth = 0;
  for (const RfWord *word = first; word < end; depth += rf_word_depth(word), word++) {
    if (is_spatial(reading, word) && depth > 0)
      return NULL;
    if (!is_spatial(reading, rf_word_is(word, "\\frac") ? skip_braces(word + 1) : word))
      continue;
    for (gsize i = 0; i < G_N_ELEMENTS(forms); i++) {
      const RfWord *after = match(reading, word, forms[i], variable);
      if (after && skip_braces(after) == end)
        return word;
    }
    return NULL;
  }
  return NULL;
}

static void add_diffusion(RfReading *reading, const RfEquation *rate, const char *variable,
                          const RfWord *first, const RfWord *end) {
  gboolean own = g_str_equal(variable, rate->name);
  const char *lead = rf_reading_print(reading, "diffusion %s%s%s = ", rate->name, own ? "" : ", ",
                                      own ? "" : variable);
  RfWord one = {"1", RF_WORD_NUMBER, end->from, end->from};
  first += rf_word_is(first, "+");
  gboolean bare = first == end || rf_word_is(end - 1, "-");
  end -= !bare && rf_word_is(end - 1, "*");
  RfEquation *statement =
      rf_add_statement_part(reading, reading->equations->len, lead, NULL, first, end);
  if (bare)
    g_array_insert_val(statement->right, statement->right->len - 1, one);
  statement->is_last = TRUE;
}

static gboolean take_from(RfReading *reading, RfEquation *equation) {
  for (guint at = 0; g_array_index(equation->right, RfWord, at).kind != RF_WORD_END;) {
    const RfWord *first = &g_array_index(equation->right, RfWord, at),
                 *end = rf_word_end_of_term(first);
    const RfWord *spatial = first;
    while (spatial < end && !is_spatial(reading, spatial))
      spatial++;
    if (spatial == end) {
      at += (guint)(end - first);
      continue;
    }
    const char *variable = NULL;
    const RfWord *laplacian = find_laplacian(reading, first, end, &variable);
    if (!laplacian || equation->kind != RF_EQUATION_RATE)
      return rf_reading_refuse(reading, spatial->from,
                               _("Of derivatives in space, only a whole term d ∇²x of a rate is "
                                 "read. It can also have a line of its own: diffusion x = d"));
    RfWord zero = {"0", RF_WORD_NUMBER, first->from, first->from};
    add_diffusion(reading, equation, variable, first, laplacian);
    g_array_remove_range(equation->right, at,
                         (guint)(end - first) + (at == 0 && rf_word_is(end, "+")));
    if (equation->right->len == 1)
      g_array_prepend_val(equation->right, zero);
  }
  return TRUE;
}

gboolean rf_take_laplacians(RfReading *reading) {
  for (guint i = 0, count = reading->equations->len; i < count; i++)
    if (!take_from(reading, reading->equations->pdata[i]))
      return FALSE;
  return TRUE;
}
