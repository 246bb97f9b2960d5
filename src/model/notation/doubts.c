/* A name that nothing declares becomes a parameter, unless it looks like something else: a product
 * without its spaces (rx), a past value (x_tau), a power that lost its place in copying (x2), or a
 * variable in the wrong case (X). Giving the name a value settles the doubt. */
#include "base/greek.h"
#include "model/notation/parts.h"
#include "model/text/lower.h"

#include <glib/gi18n.h>

/* With more letters that mean nothing else in the text, a name is taken for a word. */
enum { MOST_NEW_LETTERS = 2 };

const char *rf_state_in_other_case(const RfReading *reading, const char *name) {
  for (guint i = 0; i < reading->equations->len; i++) {
    const RfEquation *equation = reading->equations->pdata[i];
    if (equation->kind == RF_EQUATION_RATE && g_ascii_strcasecmp(equation->name, name) == 0)
      return equation->name;
  }
  return NULL;
}

static gboolean is_greek(const char *name) {
  return rf_greek_letter(name, strcspn(name, "0123456789_")) != NULL;
}

/* The longest name that `rest` begins with. A new one is a letter with its digits. */
static const char *first_factor(RfReading *reading, const char *rest, gboolean *known) {
  for (int length = (int)strlen(rest); length > 0; length--) {
    g_autofree char *head = g_strndup(rest, (gsize)length);
    const RfSymbol *symbol = g_hash_table_lookup(reading->symbol_index, head);
    *known = symbol && (symbol->role != RF_ROLE_UNKNOWN || length == 1);
    if (!g_ascii_isdigit(rest[length]) &&
        (*known || rf_pattern_match("[A-Za-z]\\d*$", head, -1, NULL) ||
         (length > 2 && rf_greek_letter(head, strcspn(head, "0123456789")) &&
          g_ascii_isalpha(*head) && rf_pattern_match("[A-Za-z]+\\d*$", head, -1, NULL)) ||
         g_str_equal(head, "mu")))
      return rf_reading_print(reading, "%s", head);
  }
  return NULL;
}

/* The variable that x2 may be the square of, or NULL. */
static const char *lost_power(RfReading *reading, const char *name) {
  gsize length = strlen(name);
  const char *stem = rf_reading_print(reading, "%.*s", (int)length - 1, name);
  return strchr("23", name[length - 1]) && rf_reading_role(reading, stem) == RF_ROLE_STATE &&
                 rf_reading_role(reading, name) == RF_ROLE_UNKNOWN &&
                 !g_hash_table_contains(reading->symbol_index,
                                        rf_reading_print(reading, "%s1", stem))
             ? stem
             : NULL;
}

/* The factors with spaces between them, or NULL if the name does not look like a product. */
static const char *as_product(RfReading *reading, const char *name) {
  if (is_greek(name) || g_str_has_suffix(name, "max") || g_str_has_suffix(name, "min"))
    return NULL;
  g_autoptr(GString) product = g_string_new(NULL);
  int count = 0, new_letters = 0;
  gboolean ends_in_state = FALSE, all_given = TRUE, has_state = FALSE;
  for (const char *rest = name; *rest; count++) {
    gboolean known = FALSE;
    const char *factor = first_factor(reading, rest, &known);
    if (!factor)
      return NULL;
    ends_in_state =
        rf_reading_role(reading, factor) == RF_ROLE_STATE || lost_power(reading, factor);
    has_state |= ends_in_state;
    all_given &= rf_reading_role(reading, factor) != RF_ROLE_UNKNOWN || g_str_equal(factor, "t");
    new_letters += !known && !ends_in_state;
    g_string_append_printf(product, "%s%s", count ? " " : "", factor);
    rest += strlen(factor);
  }
  gboolean likely = all_given || (has_state && new_letters == 0) ||
                    (ends_in_state && new_letters <= MOST_NEW_LETTERS);
  return count > 1 && likely ? rf_reading_print(reading, "%s", product->str) : NULL;
}

static const char *as_past_value(RfReading *reading, const char *name) {
  const char *mark = strrchr(name, '_');
  if (!mark)
    return NULL;
  const char *stem = rf_reading_print(reading, "%.*s", (int)(mark - name), name);
  return rf_reading_role(reading, stem) == RF_ROLE_STATE &&
                 rf_pattern_match("(tau|delay|lag)\\d*$", mark + 1, -1, NULL)
             ? rf_reading_print(reading, "%s(t - %s)", stem, mark + 1)
             : NULL;
}

static gboolean refuse_name(RfReading *reading, const RfWord *word, const char *other) {
  rf_reading_refuse(reading, word->from, _("“%s” may be “%s” or a new parameter."), word->text,
                    other);
  rf_reading_offer(reading, word->from, word->to, other);
  rf_reading_offer_parameter(reading, word->text);
  return FALSE;
}

static void separate(RfReading *reading, GArray *words, guint index, const char *product) {
  RfWord whole = g_array_index(words, RfWord, index);
  rf_reading_remark(reading, _("“%s” is read as the product “%s”."), whole.text, product);
  rf_reading_offer(reading, whole.from, whole.to, product);
  rf_reading_offer_parameter(reading, whole.text);
  g_auto(GStrv) factors = g_strsplit(product, " ", -1);
  g_array_remove_index(words, index);
  const char *c = reading->text + whole.from, *end = reading->text + whole.to;
  for (guint i = 0; factors[i]; i++) {
    RfWord word = whole;
    word.text = rf_reading_print(reading, "%s", factors[i]);
    word.from = (int)(c - reading->text);
    for (gsize k = 0; k < strlen(word.text) && c < end; k++)
      c = g_utf8_next_char(c);
    word.to = factors[i + 1] ? (int)(c - reading->text) : whole.to;
    word.gap = i ? RF_GAP_NONE : whole.gap;
    g_array_insert_val(words, index + i, word);
  }
}

gboolean rf_resolve_doubts(RfReading *reading, RfEquation *equation) {
  for (guint i = 0; i < equation->right->len; i++) {
    RfWord *word = &g_array_index(equation->right, RfWord, i);
    const char *name = word->text;
    if (word->letters && !rf_check_letters(reading, word))
      return FALSE;
    if (word->kind != RF_WORD_NAME || rf_reading_role(reading, name) != RF_ROLE_UNKNOWN ||
        rf_lower_is_reserved(name) || rf_is_builtin_function(name) ||
        g_ptr_array_find_with_equal_func(equation->arguments, name, g_str_equal, NULL))
      continue;
    if (g_str_equal(name, "Delta") && rf_reading_role(reading, word[1].text) == RF_ROLE_STATE)
      rf_reading_remark(reading,
                        _("“Δ%s” is read as a product, not as diffusion. For that, take the term "
                          "out and add a line: diffusion %s = d"),
                        word[1].text, word[1].text);
    const char *other = as_past_value(reading, name);
    if (other)
      return refuse_name(reading, word, other);
    if (!word->latex && (other = lost_power(reading, name)))
      return refuse_name(reading, word,
                         rf_reading_print(reading, "%s^%s", other, name + strlen(other)));
    if (!word->latex && (other = as_product(reading, name))) {
      if (!reading->typeset)
        return refuse_name(reading, word, other);
      separate(reading, equation->right, i--, other);
    } else if ((other = rf_state_in_other_case(reading, name))) {
      rf_reading_remark(reading, _("“%s” is read as a parameter, not as the variable “%s”."), name,
                        other);
      rf_reading_offer(reading, word->from, word->to, other);
    }
  }
  return TRUE;
}

void rf_advise_on_powers_of_e(RfReading *reading) {
  if (!rf_reading_symbol(reading, "e")->given || rf_reading_role(reading, "e") != RF_ROLE_PARAMETER)
    return;
  for (const RfWord *word = (RfWord *)reading->words->data; word->kind != RF_WORD_END; word++) {
    if (rf_word_is(word, "e") && !word->styled && rf_word_is(word + 1, "^") &&
        rf_word_among(word + 2, "({")) {
      rf_reading_remark(
          reading, _("“e” has a value, so e^(…) is a power of it. The exponential is exp(…)."));
      rf_reading_offer(reading, word->from, word[2].from, "exp");
    }
  }
}

/* A value that nothing uses is the mark of a name that was misspelt or misread. */
void rf_advise_on_unused_values(RfReading *reading) {
  g_autoptr(GHashTable) stated = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
  for (guint i = 0; i < reading->verbatim->len; i++) {
    g_autoptr(RfLexer) lexer = rf_lexer_new(g_array_index(reading->verbatim, RfVerbatim, i).text);
    while (rf_lexer_peek(lexer, 0)->kind != RF_TOKEN_END)
      g_hash_table_add(stated, g_strdup(rf_lexer_take(lexer)->text));
  }
  g_autoptr(GString) unused = g_string_new(NULL);
  for (guint i = 0; i < reading->symbols->len; i++) {
    const RfSymbol *symbol = reading->symbols->pdata[i];
    if (symbol->role == RF_ROLE_PARAMETER && !symbol->used &&
        !g_hash_table_contains(stated, symbol->name))
      g_string_append_printf(unused, "%s%s", unused->len ? ", " : "", symbol->name);
  }
  if (unused->len > 0)
    rf_reading_remark(reading, _("These have a value, but no equation uses them: %s."),
                      unused->str);
}
