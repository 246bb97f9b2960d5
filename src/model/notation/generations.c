/* The notations of maps. A subscript that counts generations, as in x_{n+1}, is scanned as the time
 * in brackets that it stands for, so that the rest of the reading sees x(n + 1). */
#include "base/number.h"
#include "model/notation/parts.h"

/* Groups: what else the subscript holds, the letter, and a shift's sign and size. */
#define SHIFT " *(?:([-+]|−) *\\\\?(\\w+) *)?"
#define SUBSCRIPT                                                                                  \
  " *_ *(?|\\{ *(?:(\\w+) *, *)?([a-z])" SHIFT "\\}|\\( *()([a-z])" SHIFT                          \
  "\\)|()([a-z])(?:(?![a-z0-9_])|(?=[a-z]_)))"
#define LOWERED "()(ₙ|ₜ|ₖ)(?:(₊|₋)(\\xE2\\x82[\\x80-\\x89]))?"

typedef struct {
  char other[16], letter, sign, size[16];
  const char *end;
} Index;

static void fetch(const GMatchInfo *match, int group, char *text, gsize room) {
  g_autofree char *raw = g_match_info_fetch(match, group);
  g_autofree char *plain = g_utf8_normalize(raw ? raw : "", -1, G_NORMALIZE_NFKC);
  g_strlcpy(text, plain ? plain : "", room);
}

static gboolean read_index(const char *c, const char *end, Index *index) {
  g_autoptr(GMatchInfo) match = NULL;
  char letter[4], sign[4];
  int length = 0;
  if (c >= end || !strchr(" _\xE2", *c) ||
      !(rf_pattern_match(SUBSCRIPT, c, end - c, &match) ||
        rf_pattern_match(LOWERED, c, end - c, &match)))
    return FALSE;
  fetch(match, 1, index->other, sizeof index->other);
  fetch(match, 2, letter, sizeof letter);
  fetch(match, 3, sign, sizeof sign);
  fetch(match, 4, index->size, sizeof index->size);
  g_match_info_fetch_pos(match, 0, NULL, &length);
  index->letter = *letter;
  index->sign = (char)(!*sign ? 0 : *sign == '+' ? '+' : '-');
  index->end = c + length;
  return TRUE;
}

char rf_find_generation_letter(const char *text) {
  const char *end = text + strlen(text);
  for (const char *c = text; c < end; c++) {
    Index index;
    if (*c == '#' || *c == '%')
      c += strcspn(c, "\n");
    else if (*c != ' ' && read_index(c, end, &index) && index.sign && g_ascii_isdigit(*index.size))
      return index.letter;
  }
  return 0;
}

const char *rf_scan_generation_end(const RfScanner *self, const char *c) {
  Index index;
  return self->generation && read_index(c, self->end, &index) && index.letter == self->generation
             ? index.end
             : NULL;
}

/* It takes no room in the source. */
static void add_word(RfScanner *self, RfWordKind kind, const char *text) {
  int at = (int)(self->c - self->reading->text);
  RfWord word = {kind, rf_reading_print(self->reading, "%s", text), at, at, .latex = self->latex};
  g_array_append_val(self->reading->words, word);
}

void rf_scan_generation(RfScanner *self, const char *c) {
  Index index = {0};
  GArray *words = self->reading->words;
  RfWord *name = &g_array_index(words, RfWord, words->len - 1);
  read_index(c, self->end, &index);
  if (*index.other)
    name->text = rf_reading_print(self->reading, "%s%s%s", name->text,
                                  g_ascii_isdigit(*index.other) ? "" : "_", index.other);
  self->reading->typeset = TRUE;
  add_word(self, RF_WORD_SYMBOL, "(");
  add_word(self, RF_WORD_NAME, (char[]){index.letter, 0});
  if (index.sign) {
    add_word(self, RF_WORD_SYMBOL, (char[]){index.sign, 0});
    add_word(self, g_ascii_isdigit(*index.size) ? RF_WORD_NUMBER : RF_WORD_NAME, index.size);
  }
  add_word(self, RF_WORD_SYMBOL, ")");
}

static RfWord *right_side(const RfEquation *equation) {
  return (RfWord *)equation->right->data;
}

static gboolean is_read_earlier(const RfReading *reading, const RfEquation *defined) {
  for (guint i = 0; i < reading->equations->len; i++)
    for (const RfWord *word = right_side(reading->equations->pdata[i]); word->kind != RF_WORD_END;
         word++)
      if (rf_word_is(word, defined->name) && rf_word_is(word + 1, "(") &&
          rf_word_is(word + 2, defined->arguments->pdata[0]) && rf_word_is(word + 3, "-"))
        return TRUE;
  return FALSE;
}

/* Makes each n in the right side n + 1. */
static void advance(RfReading *reading, RfEquation *equation) {
  for (guint i = 0; i < equation->right->len; i++) {
    RfWord *word = &right_side(equation)[i], own = *word;
    if (!rf_word_is(word, equation->time))
      continue;
    gboolean first = i > 0 && rf_word_is(word - 1, "(");
    if (first && rf_word_is(word + 1, "-") && word[2].kind == RF_WORD_NUMBER &&
        rf_word_is(word + 3, ")")) {
      word[2].text = rf_reading_print(reading, "%s",
                                      rf_number_exact(g_ascii_strtod(word[2].text, NULL) - 1).text);
      if (rf_word_is(word + 2, "0"))
        g_array_remove_range(equation->right, i + 1, 2);
      continue;
    }
    RfWord sum[] = {{RF_WORD_SYMBOL, "(", own.from, own.from, RF_GAP_SPACE},
                    own,
                    {RF_WORD_SYMBOL, "+", own.to, own.to},
                    {RF_WORD_NUMBER, "1", own.to, own.to},
                    {RF_WORD_SYMBOL, ")", own.to, own.to}};
    gboolean bare = first && rf_word_among(word + 1, "+-)");
    g_array_remove_index(equation->right, i);
    g_array_insert_vals(equation->right, i, sum + bare, bare ? 3 : 5);
    i += bare ? 2 : 4;
  }
}

/* x(n) = f(x(n − 1)) is the same map as x(n + 1) = f(x(n)). */
static void find_recurrences(RfReading *reading) {
  g_autoptr(GPtrArray) found = g_ptr_array_new();
  for (guint i = 0; i < reading->equations->len; i++) {
    RfEquation *equation = reading->equations->pdata[i];
    if (equation->kind == RF_EQUATION_RATE)
      return;
    if (equation->kind == RF_EQUATION_HELPER && equation->arguments->len == 1 &&
        is_read_earlier(reading, equation))
      g_ptr_array_add(found, equation);
  }
  for (guint i = 0; i < found->len; i++) {
    RfEquation *equation = found->pdata[i];
    equation->kind = RF_EQUATION_RATE;
    equation->is_next = TRUE;
    equation->time = g_ptr_array_steal_index(equation->arguments, 0);
    advance(reading, equation);
  }
}

static gboolean is_used(const RfReading *reading, const char *name) {
  for (guint i = 0; i < reading->equations->len; i++)
    for (const RfWord *word = right_side(reading->equations->pdata[i]); word->kind != RF_WORD_END;
         word++)
      if (rf_word_is(word, name))
        return TRUE;
  return FALSE;
}

/* x_0 = 0.1 is a start, unless the equations use that name. */
static void find_start(RfReading *reading, const char *state) {
  const char *lowered = rf_reading_print(reading, "%s_0", state),
             *joined = rf_reading_print(reading, "%s0", state);
  for (guint i = 0; i < reading->equations->len; i++) {
    RfEquation *equation = reading->equations->pdata[i];
    if (equation->kind == RF_EQUATION_HELPER && equation->arguments->len == 0 &&
        (g_str_equal(equation->name, lowered) || g_str_equal(equation->name, joined)) &&
        !is_used(reading, equation->name)) {
      equation->kind = RF_EQUATION_START;
      equation->name = state;
    }
  }
}

void rf_settle_generations(RfReading *reading) {
  find_recurrences(reading);
  for (guint i = 0; i < reading->equations->len; i++) {
    const RfEquation *equation = reading->equations->pdata[i];
    reading->iterates |= equation->is_next;
    if (equation->is_next)
      find_start(reading, equation->name);
  }
}
