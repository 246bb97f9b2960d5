/* Which names are one. In print a subscript 1 joins its letter, so L_1 is L1, while a line of plain
 * text keeps the underscore; and a prime marks a derivative only on a variable. Both can be told
 * only once all the left sides are known. */
#include "model/notation/parts.h"

#include <glib/gi18n.h>

#define PRIME "_prime"

static RfWord *right_side(const RfEquation *equation) {
  return (RfWord *)equation->right->data;
}

/* L1 for L_1, L_1 for L1, and the name itself if it has no such subscript. */
static char *twin_new(const char *name) {
  int stem = (int)strcspn(name, "0123456789_");
  if (g_ascii_isdigit(name[stem]))
    return g_strdup_printf("%.*s_%s", stem, name, name + stem);
  if (name[stem] && g_ascii_isdigit(name[stem + 1]))
    return g_strdup_printf("%.*s%s", stem, name, name + stem + 1);
  return g_strdup(name);
}

static const char *twin_of(RfReading *self, const char *name) {
  g_autofree char *twin = twin_new(name);
  return rf_reading_print(self, "%s", twin);
}

static GHashTable *names_new(void) {
  return g_hash_table_new(g_str_hash, g_str_equal);
}

static void add(GHashTable *names, const char *name) {
  g_hash_table_add(names, (char *)name);
}

gboolean rf_names_have_either(GHashTable *names, const char *name) {
  g_autofree char *twin = twin_new(name);
  return g_hash_table_contains(names, name) || g_hash_table_contains(names, twin);
}

/* How many words after this one spell a single prime: ', ^' or ^{'}. A dot above takes no room. */
static guint prime_length(const RfWord *name) {
  if (name->kind != RF_WORD_NAME)
    return 0;
  const RfWord *word = name + 1;
  gboolean raised = rf_word_is(word, "^"), braced = raised && rf_word_is(word + 1, "{");
  word += raised + braced;
  if (!rf_word_is(word, "'") || word->from == word->to ||
      (braced ? !rf_word_is(word + 1, "}") : rf_word_is(word + 1, "'")))
    return 0;
  return (guint)(word - name) + (guint)braced;
}

gboolean rf_is_primed_name(const RfWord *first, const RfWord *end) {
  while (first < end && rf_word_is(first, "{"))
    first++;
  guint length = first < end ? prime_length(first) : 0;
  for (const RfWord *word = first + 1 + length; length && word < end; word++)
    if (!rf_word_is(word, "}"))
      return FALSE;
  return length > 0;
}

gboolean rf_equation_is_numeric(const RfEquation *equation) {
  for (const RfWord *word = right_side(equation); word->kind != RF_WORD_END; word++)
    if (word->kind == RF_WORD_NAME)
      return FALSE;
  return TRUE;
}

/* The names that may change with time, so that a prime on them is a derivative. The line k' = …
 * leaves k constant only if k' is used elsewhere, and k has a value or plainly needs no rate. */
static GHashTable *find_varying(RfReading *self) {
  GHashTable *varying = names_new();
  g_autoptr(GHashTable) valued = names_new(), primed = names_new(), bare = names_new();
  gboolean other_rates = FALSE;
  for (guint i = 0; i < self->verbatim->len; i++) {
    const RfVerbatim *line = &g_array_index(self->verbatim, RfVerbatim, i);
    if (line->name && g_str_equal(line->keyword, "state"))
      add(varying, line->name);
    if (line->name && g_str_equal(line->keyword, "parameter"))
      add(valued, line->name);
  }
  for (guint i = 0; i < self->equations->len; i++) {
    const RfEquation *equation = self->equations->pdata[i];
    gboolean value = equation->kind == RF_EQUATION_HELPER && equation->arguments->len == 0 &&
                     rf_equation_is_numeric(equation);
    if (!equation->primed)
      add(value ? valued : varying, equation->name);
    other_rates |= equation->kind == RF_EQUATION_RATE && !equation->primed;
    for (const RfWord *word = right_side(equation); word->kind != RF_WORD_END; word++)
      add(prime_length(word) ? primed : bare, word->text);
  }
  for (guint i = 0; i < self->equations->len; i++) {
    const RfEquation *equation = self->equations->pdata[i];
    const char *name = equation->name;
    if (equation->primed && !(rf_names_have_either(primed, name) &&
                              (rf_names_have_either(valued, name) ||
                               (rf_equation_is_numeric(equation) &&
                                (other_rates || !rf_names_have_either(bare, name))))))
      add(varying, name);
  }
  add(varying, "t");
  return varying;
}

static void name_primes(RfReading *self) {
  g_autoptr(GHashTable) varying = find_varying(self);
  for (guint i = 0; i < self->equations->len; i++) {
    RfEquation *equation = self->equations->pdata[i];
    if (equation->primed && !rf_names_have_either(varying, equation->name)) {
      equation->kind = RF_EQUATION_HELPER;
      equation->name = rf_reading_print(self, "%s" PRIME, equation->name);
    }
    for (guint k = 0; k < equation->right->len; k++) {
      RfWord *word = &right_side(equation)[k];
      guint length = prime_length(word);
      if (!length || rf_names_have_either(varying, word->text) ||
          rf_is_builtin_function(word->text))
        continue;
      const char *name = rf_reading_print(self, "%s" PRIME, word->text);
      rf_reading_remark(self, _("“%s′” is read as the name “%s”, not as a derivative."), word->text,
                        name);
      word->text = name;
      word->to = MAX(word->to, word[length].to);
      g_array_remove_range(equation->right, k + 1, length);
    }
  }
}

/* The names that are written anywhere in LaTeX or with a lowered digit. Only these have two
 * spellings: in plain text alone, k1 and k_1 may be the rates of a reaction and of its reverse. */
static GHashTable *find_printed(RfReading *self) {
  GHashTable *printed = names_new();
  for (const RfWord *word = (RfWord *)self->words->data; word->kind != RF_WORD_END; word++) {
    if (word->kind != RF_WORD_NAME ||
        !(word->latex || rf_pattern_match(".*\\xE2\\x82[\\x80-\\x89]", self->text + word->from,
                                          word->to - word->from, NULL)))
      continue;
    add(printed, word->text);
    add(printed, rf_reading_print(self, "%s" PRIME, word->text));
  }
  return printed;
}

/* The orders of a derivative, or a statement, with the known spelling of each name in it. */
static const char *respell(RfReading *self, const char *text, GHashTable *known,
                           GHashTable *printed) {
  g_autoptr(GString) spelled = g_string_new(NULL);
  for (const char *c = text, *end = NULL; *c; c = end) {
    for (end = c + 1; g_ascii_isalnum(*c) && (g_ascii_isalnum(*end) || *end == '_');)
      end++;
    g_autofree char *name = g_strndup(c, (gsize)(end - c));
    gboolean other = g_ascii_isalpha(*c) && !g_hash_table_contains(known, name) &&
                     rf_names_have_either(known, name) && rf_names_have_either(printed, name);
    g_string_append(spelled, other ? twin_of(self, name) : name);
  }
  return rf_reading_print(self, "%s", spelled->str);
}

static void respell_statements(RfReading *self, GHashTable *known, GHashTable *printed) {
  for (guint i = 0; i < self->equations->len; i++) {
    RfEquation *equation = self->equations->pdata[i];
    if (equation->orders)
      equation->orders = respell(self, equation->orders, known, printed);
  }
  for (guint i = 0; i < self->verbatim->len; i++) {
    RfVerbatim *line = &g_array_index(self->verbatim, RfVerbatim, i);
    if (!strchr(line->text, '"') && !rf_verbatim_declares(line))
      line->text = respell(self, line->text, known, printed);
  }
}

/* A name takes the spelling of its definition, or else the one that it first had. */
static void join_twins(RfReading *self) {
  g_autoptr(GHashTable) known = names_new(), printed = find_printed(self);
  for (guint i = 0; i < self->verbatim->len; i++) {
    const RfVerbatim *line = &g_array_index(self->verbatim, RfVerbatim, i);
    if (rf_verbatim_declares(line))
      add(known, line->name);
  }
  for (guint i = 0; i < self->equations->len; i++) {
    RfEquation *equation = self->equations->pdata[i];
    if (equation->kind == RF_EQUATION_START || equation->kind == RF_EQUATION_HISTORY ||
        equation->kind == RF_EQUATION_JUMP)
      continue;
    const char *twin = twin_of(self, equation->name);
    if (!g_hash_table_contains(known, equation->name) && g_hash_table_contains(known, twin) &&
        g_hash_table_contains(printed, twin) != g_hash_table_contains(printed, equation->name))
      equation->name = twin;
    add(known, equation->name);
  }
  for (guint i = 0; i < self->equations->len; i++) {
    RfEquation *equation = self->equations->pdata[i];
    if (!g_hash_table_contains(known, equation->name) &&
        rf_names_have_either(known, equation->name))
      equation->name = twin_of(self, equation->name);
    for (RfWord *word = right_side(equation); word->kind != RF_WORD_END; word++) {
      if (word->kind != RF_WORD_NAME || g_hash_table_contains(known, word->text) ||
          g_ptr_array_find_with_equal_func(equation->arguments, word->text, g_str_equal, NULL))
        continue;
      if (rf_names_have_either(known, word->text) && rf_names_have_either(printed, word->text))
        word->text = twin_of(self, word->text);
      add(known, word->text);
    }
  }
  respell_statements(self, known, printed);
}

void rf_settle_spellings(RfReading *reading) {
  name_primes(reading);
  join_twins(reading);
}
