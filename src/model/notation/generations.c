/* The notations of maps. A subscript that counts generations, as in x_{n+1}, is scanned as the time
 * in brackets that it stands for, so that the rest of the reading sees x(n + 1). */
#include "model/notation/parts.h"

/* Groups: what else the subscript holds, the letter, and a shift's sign and size. */
#define SHIFT " *(?:([-+]|−) *\\\\?(\\w+) *)?"
#define SUBSCRIPT                                                                                  \
  " *_ *(?|\\{ *(?:(\\w+) *, *)?([a-z])" SHIFT "\\}|\\( *()([a-z])" SHIFT                          \
  "\\)|()([a-z])(?:(?![a-z0-9_])|(?=[a-z]_)))"
#define LOWERED "()(ₙ|ₜ|ₖ)(?:(₊|₋)(\\xE2\\x82[\\x80-\\x89]))?"
/* That of a start before generation 0, in the same groups. */
#define BEFORE "(?| *_ *[{(] *()()(-|−) *(\\d+) *[})]|()()(₋)(\\xE2\\x82[\\x80-\\x89]))(?=[ &]*=)"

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
        rf_pattern_match(LOWERED, c, end - c, &match) ||
        rf_pattern_match(BEFORE, c, end - c, &match)))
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
    else if (*c != ' ' && read_index(c, end, &index) && index.letter && index.sign &&
             g_ascii_isdigit(*index.size))
      return index.letter;
  }
  return 0;
}

const char *rf_scan_generation_end(const RfScanner *self, const char *c) {
  Index index;
  return read_index(c, self->end, &index) && (!index.letter || index.letter == self->generation)
             ? index.end
             : NULL;
}

/* It takes no room in the source. */
static void add_word(RfScanner *self, RfWordKind kind, const char *text) {
  int at = (int)(self->c - self->reading->text);
  RfWord word = {rf_reading_print(self->reading, "%s", text), kind, at, at, .latex = self->latex};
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
  if (index.letter)
    add_word(self, RF_WORD_NAME, (char[]){index.letter, 0});
  if (index.sign) {
    add_word(self, RF_WORD_SYMBOL, (char[]){index.sign, 0});
    add_word(self, g_ascii_isdigit(*index.size) ? RF_WORD_NUMBER : RF_WORD_NAME, index.size);
  }
  add_word(self, RF_WORD_SYMBOL, ")");
}
