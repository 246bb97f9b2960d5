/* In LaTeX each letter is a name, and one pair of braces makes a line LaTeX. Letters that spell a
 * name which the text defines are put together again here, before the text is split. */
#include "model/notation/parts.h"

#include <glib/gi18n.h>

enum { MOST_LETTERS = 64, FARTHEST_DIFFERENTIAL = 2000 };

/* Whether plain text would have this word and the one before it in one name. */
static gboolean goes_on(const RfReading *reading, const RfWord *word) {
  return word->latex && word->kind != RF_WORD_SYMBOL && word->kind != RF_WORD_END &&
         word->from == word[-1].to && g_ascii_isalnum(reading->text[word->from]) &&
         !strpbrk(word->text, ".+-");
}

/* The end of the letters that begin here. A Greek letter ends a name, unless it has a subscript. */
static const RfWord *end_of_letters(const RfReading *reading, const RfWord *first) {
  const RfWord *end = first + 1;
  if (first->latex &&
      (g_ascii_isalpha(reading->text[first->from]) || strpbrk(first->text, "_0123456789")))
    while (end - first < MOST_LETTERS && goes_on(reading, end))
      end++;
  return end;
}

static GString *spell(const RfWord *first, const RfWord *end, const char *between) {
  GString *text = g_string_new(first->text);
  while (++first < end)
    g_string_append_printf(text, "%s%s", between, first->text);
  return text;
}

/* Whether the right side after this "=" has dt or dW, as that of dx = f dt + g dW has. */
static gboolean has_differential(const RfWord *equals) {
  for (const RfWord *word = equals + 1;
       word->kind != RF_WORD_END && !rf_word_is(word, "=") && word - equals < FARTHEST_DIFFERENTIAL;
       word++) {
    if (equals[1].kind == RF_WORD_NUMBER && word == equals + 2 &&
        (word->gap == RF_GAP_LINE || rf_word_among(word, ",;")))
      return FALSE;
    if (rf_word_is(word, "d") ? rf_pattern_match("t$|[BW]", word[1].text, -1, NULL)
                              : rf_pattern_match("\\w*d(t$|[BW])", word->text, -1, NULL))
      return TRUE;
  }
  return FALSE;
}

/* The word after D^q or D^{q}_t, or else this one. */
static const RfWord *skip_derivative(const RfWord *word) {
  if (!rf_pattern_match("D(_\\w+|\\d\\w*)?$", word->text, -1, NULL) || !rf_word_is(word + 1, "^"))
    return word;
  word = rf_word_closing(word + 2);
  return word + (word->kind != RF_WORD_END);
}

/* Notes the name that an equation which begins here defines. Returns its "=", or NULL. */
static const RfWord *note_definition(RfReading *reading, const RfWord *first, GHashTable *names) {
  if (first->kind != RF_WORD_NAME)
    return NULL;
  const RfWord *end = end_of_letters(reading, first), *next = end;
  g_autoptr(GString) name = spell(first, end, "");
  gboolean quotient =
      !first->latex && *name->str == 'd' && rf_word_is(next, "/") && rf_word_is(next + 1, "dt");
  next += quotient ? 2 : !first->latex && rf_word_is(next, "'");
  if (rf_word_is(next, "(") && rf_word_closing(next)->kind != RF_WORD_END)
    next = rf_word_closing(next) + 1;
  if (!rf_word_is(next, "=") || (!quotient && *name->str == 'd' && has_differential(next)))
    return NULL;
  g_hash_table_add(names, (char *)rf_reading_print(reading, "%s", name->str + quotient));
  return next;
}

/* The name in \frac{dprey}{dt}. */
static void note_quotient(RfReading *reading, const RfWord *word, GHashTable *names) {
  if (!rf_word_is(word, "\\frac") || !rf_word_is(word + 1, "{") || !rf_word_is(word + 2, "d") ||
      word[3].kind != RF_WORD_NAME)
    return;
  const RfWord *end = end_of_letters(reading, word + 3);
  g_autoptr(GString) name = spell(word + 3, end, "");
  if (rf_word_is(end, "}") && rf_word_is(end + 1, "{") && rf_word_is(end + 2, "d") &&
      rf_word_is(end + 3, "t"))
    g_hash_table_add(names, (char *)rf_reading_print(reading, "%s", name->str));
}

/* Capitals that are a whole side of an inequality, as in x < ET, are one name if none of them
 * occurs in any other way. */
static void note_threshold(RfReading *reading, const RfWord *first, GHashTable *names) {
  const RfWord *end = end_of_letters(reading, first);
  g_autoptr(GString) name = spell(first, end, "");
  if (!rf_pattern_match("[A-Z]{2,}$", name->str, -1, NULL) || rf_word_among(end, "+-*/^("))
    return;
  for (const RfWord *word = (RfWord *)reading->words->data; word->kind != RF_WORD_END; word++) {
    if (!word->text[1] && strchr(name->str, *word->text)) {
      const RfWord *last = end_of_letters(reading, word);
      g_autoptr(GString) other = spell(word, last, "");
      if (!g_string_equal(name, other))
        return;
      word = last - 1;
    }
  }
  g_hash_table_add(names, (char *)rf_reading_print(reading, "%s", name->str));
}

static GHashTable *find_defined(RfReading *reading) {
  GHashTable *names = g_hash_table_new(g_str_hash, g_str_equal);
  for (guint i = 0; i < reading->verbatim->len; i++) {
    const RfVerbatim *line = &g_array_index(reading->verbatim, RfVerbatim, i);
    if (rf_verbatim_declares(line))
      g_hash_table_add(names, (char *)line->name);
  }
  const RfWord *words = (RfWord *)reading->words->data;
  gboolean has_i = FALSE;
  int depth = 0, thresholds = 0;
  for (const RfWord *word = words; word->kind != RF_WORD_END; depth += rf_word_depth(word++)) {
    has_i |= rf_word_is(word, "i") && !(word > words && rf_word_is(word - 1, "p") && !word->gap);
    if (depth == 0 && rf_word_is_relation(word) && word[1].kind == RF_WORD_NAME &&
        thresholds++ < RF_MAX_STATES)
      note_threshold(reading, word + 1, names);
    const RfWord *name = depth > 0 ? word : skip_derivative(word);
    if (depth > 0 || !(word == words || name > word || rf_word_may_begin(word)))
      continue;
    note_quotient(reading, word, names);
    const RfWord *equals = note_definition(reading, name, names);
    /* am = ap = 1 */
    while (equals && equals[1].kind == RF_WORD_NAME && equals == end_of_letters(reading, name) &&
           rf_word_is(end_of_letters(reading, equals + 1), "="))
      equals = note_definition(reading, name = equals + 1, names);
  }
  if (!has_i)
    g_hash_table_add(names, "pi");
  return names;
}

void rf_join_letters(RfReading *reading) {
  g_autoptr(GHashTable) names = find_defined(reading);
  RfWord *words = (RfWord *)reading->words->data, *kept = words;
  const RfWord *run_end = words;
  for (const RfWord *word = words, *end = NULL; word < words + reading->words->len; word = end) {
    gboolean inside = word < run_end;
    const RfWord *last = word->kind == RF_WORD_NAME ? end_of_letters(reading, word) : word + 1;
    RfWord joined = *word;
    run_end = MAX(run_end, last);
    g_autoptr(GString) name = spell(word, last, "");
    for (end = last; end > word + 1 && !rf_names_have_either(names, name->str); end--)
      g_string_truncate(name, name->len - strlen(end[-1].text));
    if (end > word + 1) {
      g_autoptr(GString) letters = spell(word, end, " ");
      joined.text = rf_reading_print(reading, "%s", name->str);
      joined.to = end[-1].to;
      joined.letters = rf_reading_print(reading, "%s", letters->str);
      joined.touches = inside || end < last;
    }
    *kept++ = joined;
  }
  g_array_set_size(reading->words, (guint)(kept - words));
}

gboolean rf_check_letters(RfReading *reading, const RfWord *word) {
  g_auto(GStrv) letters = g_strsplit(word->letters, " ", -1);
  for (char **letter = letters; *letter; letter++)
    if (rf_reading_role(reading, *letter) == RF_ROLE_UNKNOWN && !g_str_equal(*letter, "t"))
      return TRUE;
  if (word->touches) {
    rf_reading_refuse(reading, word->from, _("“%s” may be one name or the product “%s”."),
                      word->text, word->letters);
    rf_reading_offer(reading, word->from, word->to, rf_reading_print(reading, " %s ", word->text));
  } else {
    rf_reading_remark(reading, _("“%s” is defined, so it is read as one name, not as “%s”."),
                      word->text, word->letters);
  }
  rf_reading_offer(reading, word->from, word->to, word->letters);
  return !word->touches;
}
