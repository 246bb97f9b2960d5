/* Noise as papers write it. dx = f dt + g dW becomes the rate f and the statement “noise x = g”. So
 * does a rate with a term g dW/dt. A Wiener process is a W or a B, perhaps with an index, to which
 * the text gives no other meaning. */
#include "model/notation/parts.h"

#include <glib/gi18n.h>

#define PROCESS "(?<name>[BW](?:_\\w+|\\d*)) "
#define OF_TIME "(?:\\( t \\) )?"
#define DIFFERENTIAL "d ?" PROCESS OF_TIME
#define WHITE_NOISE                                                                                \
  "(?|" DIFFERENTIAL "/ d ?t |\\\\frac " DIFFERENTIAL "d ?t |" PROCESS OF_TIME "' " OF_TIME ")"

enum { LONGEST_FORM = 16 }; /* in words */

static gboolean is_defined(RfReading *reading, const char *name) {
  gboolean defined = rf_reading_equation(reading, name) ||
                     rf_reading_equation(reading, rf_reading_print(reading, "d%s", name));
  for (guint i = 0; i < reading->verbatim->len; i++) {
    const char *declared = g_array_index(reading->verbatim, RfVerbatim, i).name;
    defined |= declared && g_str_equal(declared + (*declared == 'd'), name);
  }
  return defined;
}

/* The name of the process in a form that begins here, "" if the form has none, or NULL. */
static const char *match(RfReading *reading, const char *form, const RfWord *word,
                         const RfWord *end) {
  if (!strchr("dBW\\", *word->text))
    return NULL;
  g_autofree char *text = rf_words_join(word, word + MIN(end - word, LONGEST_FORM));
  g_autoptr(GMatchInfo) found = NULL;
  if (!rf_pattern_match(form, text, -1, &found))
    return NULL;
  g_autofree char *name = g_match_info_fetch_named(found, "name");
  return !name ? "" : is_defined(reading, name) ? NULL : rf_reading_print(reading, "%s", name);
}

static const RfWord *find(RfReading *reading, const char *form, const RfWord *word,
                          const RfWord *end) {
  for (; word < end; word++)
    if (match(reading, form, word, end))
      return word;
  return NULL;
}

static const RfWord *last_word(const RfEquation *equation) {
  return &g_array_index(equation->right, RfWord, equation->right->len - 1);
}

static gboolean may_be_differential(const RfEquation *equation) {
  return equation->kind == RF_EQUATION_HELPER && equation->name[0] == 'd' &&
         g_ascii_isalpha(equation->name[1]) && equation->arguments->len <= 1;
}

/* In print a factor can touch the differential, as in σxdW. */
static void part_differentials(RfReading *reading, GArray *words) {
  for (guint i = 0; i < words->len; i++) {
    RfWord *word = &g_array_index(words, RfWord, i), tail = *word;
    g_autoptr(GMatchInfo) found = NULL;
    int at = 0;
    if (!rf_pattern_match("\\w+?(d(?:t|[BW](?:_\\w+|\\d*)))$", word->text, -1, &found) ||
        is_defined(reading, word->text) || !g_match_info_fetch_pos(found, 1, &at, NULL))
      continue;
    tail.text += at;
    word->text = rf_reading_print(reading, "%.*s", at, word->text);
    g_array_insert_val(words, i + 1, tail);
  }
}

/* Appends what multiplies a differential, which may be just a sign. */
static void append_factor(GArray *words, const RfWord *first, const RfWord *end) {
  RfWord one = {"1", RF_WORD_NUMBER, end->from, end->from};
  first += words->len == 0 && rf_word_is(first, "+");
  end -= end > first && rf_word_is(end - 1, "*");
  g_array_append_vals(words, first, (guint)(end - first));
  if (first == end || rf_word_among(end - 1, "+-"))
    g_array_append_val(words, one);
}

/* `seen` has the first statement of each process. Only one that drives several is named. */
static void add_noise(RfReading *reading, const RfEquation *rate, const RfWord *first,
                      const RfWord *mark, const char *process, GHashTable *seen) {
  g_autoptr(GArray) words = g_array_new(FALSE, FALSE, sizeof(RfWord));
  RfWord name = rate->first;
  name.text = rate->name;
  append_factor(words, first, mark);
  const RfWord *factor = (RfWord *)words->data;
  RfEquation *statement = rf_add_statement_part(reading, reading->equations->len, "noise ", &name,
                                                factor, factor + words->len),
             *earlier = g_hash_table_lookup(seen, process);
  statement->is_last = TRUE;
  if (earlier)
    statement->process = earlier->process = process;
  else
    g_hash_table_insert(seen, (char *)process, statement);
  for (guint i = 0; i < reading->verbatim->len; i++) {
    const RfVerbatim *line = &g_array_index(reading->verbatim, RfVerbatim, i);
    g_autoptr(RfLexer) lexer =
        g_str_equal(line->keyword, "noise") ? rf_lexer_new(line->text) : NULL;
    if (lexer && rf_token_is(rf_lexer_peek(lexer, 2), "by") &&
        rf_token_is(rf_lexer_peek(lexer, 3), process))
      statement->process = process;
  }
}

/* Whether the term is a product that ends with this word's form. */
static gboolean ends_product(const RfWord *first, const RfWord *mark) {
  int depth = 0;
  for (const RfWord *word = first; mark && word < mark; word++)
    depth += rf_word_depth(word);
  return mark && depth == 0 && (mark == first || !rf_word_among(mark - 1, "/^"));
}

/* ξ(t) could be white noise or a forcing that is yet to be defined. */
static gboolean check_undefined(RfReading *reading, const RfEquation *rate) {
  for (const RfWord *word = (RfWord *)rate->right->data; word->kind != RF_WORD_END; word++)
    if (rf_pattern_match("(xi|eta|zeta)(_\\w+|\\d*)$", word->text, -1, NULL) &&
        rf_word_is(word + 1, "(") && rf_word_is(word + 2, "t") && rf_word_is(word + 3, ")") &&
        !is_defined(reading, word->text))
      return rf_reading_refuse(reading, word->from,
                               _("“%s” is not defined. If it is white noise, write dW/dt for it, "
                                 "or give its strength a line of its own: noise %s = g"),
                               rf_reading_source(reading, word->from, word[3].to), rate->name);
  return TRUE;
}

static gboolean take_from(RfReading *reading, RfEquation *rate, gboolean differential,
                          GHashTable *seen) {
  const char *anywhere = differential ? DIFFERENTIAL : WHITE_NOISE,
             *at_end = differential ? DIFFERENTIAL "$" : WHITE_NOISE "$";
  g_autoptr(GArray) drift = g_array_new(FALSE, FALSE, sizeof(RfWord));
  const RfWord *first = (RfWord *)rate->right->data;
  for (const RfWord *end = NULL; first->kind != RF_WORD_END; first = end) {
    end = rf_word_end_of_term(first);
    const RfWord *mark = find(reading, anywhere, first, end),
                 *step = differential ? find(reading, "d ?t ", first, end) : NULL;
    const char *process = mark ? match(reading, at_end, mark, end) : NULL;
    if (!mark && !differential) {
      g_array_append_vals(drift, first, (guint)(end - first));
    } else if (!mark && ends_product(first, step) && match(reading, "d ?t $", step, end)) {
      append_factor(drift, first, step);
    } else if (!process || step || !ends_product(first, mark)) {
      return rf_reading_refuse(reading, (mark ? mark : first)->from,
                               _("Noise is read as whole terms: d%s = f dt + g dW. It can also "
                                 "have a line of its own, after %s' = f: noise %s = g"),
                               rate->name, rate->name, rate->name);
    } else {
      add_noise(reading, rate, first, mark, process, seen);
      if (!differential)
        rf_reading_remark(reading, _("“%s” is read as white noise, in Itô’s sense."),
                          rf_reading_source(reading, mark->from, end[-1].to));
    }
  }
  RfWord zero = {"0", RF_WORD_NUMBER, first->from, first->from};
  if (drift->len == 0)
    g_array_append_val(drift, zero);
  g_array_append_vals(drift, first, 1);
  g_array_set_size(rate->right, 0);
  g_array_append_vals(rate->right, drift->data, drift->len);
  return TRUE;
}

/* Whether the equation is dx = … with a differential on its right, and nothing else defines x. */
static gboolean is_differential(RfReading *reading, const RfEquation *equation, const char *form) {
  if (!may_be_differential(equation))
    return FALSE;
  const RfEquation *other = rf_reading_equation(reading, equation->name + 1);
  return !(other && other->kind == RF_EQUATION_RATE) &&
         find(reading, form, (RfWord *)equation->right->data, last_word(equation));
}

/* g ∘ dW, for which plain text has g o dW. */
static gboolean check_sense(RfReading *reading) {
  const RfWord *end = &g_array_index(reading->words, RfWord, reading->words->len - 1);
  for (const RfWord *word = (RfWord *)reading->words->data; word < end; word++)
    if ((rf_word_is(word, "\\circ") || (rf_word_is(word, "o") && !is_defined(reading, "o"))) &&
        (match(reading, DIFFERENTIAL, word + 1, end) ||
         match(reading, WHITE_NOISE, word + 1, end) ||
         rf_pattern_match("xi|eta|zeta", word[1].text, -1, NULL)) &&
        (word->kind == RF_WORD_SYMBOL || word[1].gap != RF_GAP_NONE))
      return rf_reading_refuse(reading, word->from,
                               _("Noise in Stratonovich’s sense is not read. Write it in Itô’s, "
                                 "where g(x) ∘ dW in dx is g dW + (g g′/2) dt. So σ x ∘ dW is "
                                 "σ x dW + (σ² x/2) dt."));
  return TRUE;
}

gboolean rf_take_wieners(RfReading *reading) {
  if (!check_sense(reading))
    return FALSE;
  g_autoptr(GHashTable) seen = g_hash_table_new(g_str_hash, g_str_equal);
  guint count = reading->equations->len;
  gboolean any = FALSE, has_rates = FALSE;
  for (guint i = 0; i < count; i++)
    has_rates |= ((RfEquation *)reading->equations->pdata[i])->kind == RF_EQUATION_RATE;
  for (guint i = 0; i < count; i++) {
    RfEquation *equation = reading->equations->pdata[i];
    if (may_be_differential(equation) && !has_rates)
      part_differentials(reading, equation->right);
    /* Among rates, dx = 2 dB is more likely a helper, so there it takes a dt as well. */
    any |= is_differential(reading, equation, DIFFERENTIAL) &&
           (!has_rates || is_differential(reading, equation, "d ?t "));
  }
  for (guint i = 0; i < count; i++) {
    RfEquation *equation = reading->equations->pdata[i];
    gboolean differential = any && is_differential(reading, equation, "d ?t |" DIFFERENTIAL);
    if (differential) {
      equation->kind = RF_EQUATION_RATE;
      equation->name++;
      g_ptr_array_set_size(equation->arguments, 0);
    }
    if (equation->kind == RF_EQUATION_RATE && !take_from(reading, equation, differential, seen))
      return FALSE;
  }
  for (guint i = 0; i < count; i++) {
    const RfEquation *equation = reading->equations->pdata[i];
    if (equation->kind == RF_EQUATION_RATE && !equation->is_next &&
        !check_undefined(reading, equation))
      return FALSE;
  }
  return TRUE;
}
