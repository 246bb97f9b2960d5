/* What the stages of a reading share. */
#include "model/notation/parts.h"

#include <glib/gi18n.h>

enum { MOST_REMARKS = 40, LONGEST_LABEL = 40 };

static void equation_free(RfEquation *self) {
  g_ptr_array_unref(self->arguments);
  g_array_unref(self->right);
  g_clear_pointer(&self->body, rf_syntax_free);
  g_free(self);
}

RfReading *rf_reading_new(const char *text) {
  RfReading *self = g_new0(RfReading, 1);
  gsize length = strlen(text);
  self->text = text;
  self->places = g_new(RfPlace, length + 1);
  self->places[0] = (RfPlace){1, 1};
  for (gsize i = 0; i < length; i++)
    self->places[i + 1] = rf_place_after(self->places[i], text + i, 1);
  self->strings = g_string_chunk_new(1024);
  self->words = g_array_new(FALSE, FALSE, sizeof(RfWord));
  self->verbatim = g_array_new(FALSE, FALSE, sizeof(RfVerbatim));
  self->equations = g_ptr_array_new_with_free_func((GDestroyNotify)equation_free);
  self->symbols = g_ptr_array_new_with_free_func(g_free);
  self->symbol_index = g_hash_table_new(g_str_hash, g_str_equal);
  self->mends = rf_mends_new();
  self->remarks = g_ptr_array_new();
  return self;
}

void rf_reading_free(RfReading *self) {
  g_clear_pointer(&self->pulses, g_array_unref);
  g_clear_pointer(&self->conditions, g_array_unref);
  g_free(self->places);
  g_string_chunk_free(self->strings);
  g_array_unref(self->words);
  g_array_unref(self->verbatim);
  g_ptr_array_unref(self->equations);
  g_ptr_array_unref(self->symbols);
  g_hash_table_unref(self->symbol_index);
  g_clear_pointer(&self->mends, g_ptr_array_unref);
  g_ptr_array_unref(self->remarks);
  g_clear_error(&self->error);
  g_free(self);
}

const char *rf_reading_print(RfReading *self, const char *format, ...) {
  va_list arguments;
  va_start(arguments, format);
  g_autofree char *text = g_strdup_vprintf(format, arguments);
  va_end(arguments);
  return g_string_chunk_insert_const(self->strings, text);
}

const char *rf_reading_source(RfReading *self, int from, int to) {
  return g_string_chunk_insert_len(self->strings, self->text + from, MAX(0, to - from));
}

gboolean rf_reading_refuse(RfReading *self, int at, const char *format, ...) {
  if (self->error)
    return FALSE;
  va_list arguments;
  va_start(arguments, format);
  g_autofree char *message = g_strdup_vprintf(format, arguments);
  va_end(arguments);
  g_ptr_array_set_size(self->mends, 0);
  return rf_refuse_at(&self->error, self->places[at], "%s", message);
}

void rf_reading_remark(RfReading *self, const char *format, ...) {
  va_list arguments;
  va_start(arguments, format);
  g_autofree char *message = g_strdup_vprintf(format, arguments);
  va_end(arguments);
  char *kept = g_string_chunk_insert_const(self->strings, message);
  g_ptr_array_remove(self->remarks, kept);
  if (self->remarks->len == MOST_REMARKS)
    g_ptr_array_set_size(self->remarks, MOST_REMARKS - 1);
  g_ptr_array_add(self->remarks, kept);
}

static void offer(RfReading *self, int from, int to, const char *replacement, const char *label) {
  RfPlace place;
  const char *reason = self->error ? rf_error_split(self->error, &place)
                                   : self->remarks->pdata[self->remarks->len - 1];
  if (self->mends->len < MOST_REMARKS)
    rf_mends_add(self->mends, self->places[from], self->places[to], replacement, label, reason);
}

void rf_reading_offer(RfReading *self, int from, int to, const char *replacement) {
  gboolean cut = g_utf8_strlen(replacement, -1) > LONGEST_LABEL;
  g_autofree char *start = g_utf8_substring(replacement, 0, cut ? LONGEST_LABEL : -1);
  const char *shown =
      rf_reading_print(self, "%s%s", g_strdelimit(start, "\n", ' '), cut ? "…" : "");
  offer(self, from, to, replacement,
        *replacement ? rf_reading_print(self, _("Write “%s”"), shown) : _("Remove It"));
}

void rf_reading_offer_parameter(RfReading *self, const char *name) {
  int end = (int)strlen(self->text);
  const char *gap = g_str_has_suffix(self->text, "\n") ? "" : "\n";
  offer(self, end, end, rf_reading_print(self, "%sparameter %s = 1\n", gap, name),
        rf_reading_print(self, _("Make “%s” a Parameter"), name));
}

RfSymbol *rf_reading_symbol(RfReading *self, const char *name) {
  RfSymbol *symbol = g_hash_table_lookup(self->symbol_index, name);
  if (!symbol) {
    symbol = g_new0(RfSymbol, 1);
    symbol->name = g_string_chunk_insert_const(self->strings, name);
    symbol->place = (RfPlace){1, 1};
    symbol->value = 1;
    g_ptr_array_add(self->symbols, symbol);
    g_hash_table_insert(self->symbol_index, (char *)symbol->name, symbol);
  }
  return symbol;
}

RfRole rf_reading_role(const RfReading *self, const char *name) {
  const RfSymbol *symbol = g_hash_table_lookup(self->symbol_index, name);
  return symbol ? symbol->role : RF_ROLE_UNKNOWN;
}

/* Patterns are compiled once. They match bytes, since checking UTF-8 would read the whole rest of
 * the text at every step. */
gboolean rf_pattern_match(const char *pattern, const char *text, gssize length,
                          GMatchInfo **match) {
  static GMutex lock;
  static GHashTable *compiled;
  g_mutex_lock(&lock);
  if (!compiled)
    compiled = g_hash_table_new(NULL, NULL);
  GRegex *regex = g_hash_table_lookup(compiled, pattern);
  if (!regex) {
    regex = g_regex_new(pattern, G_REGEX_RAW | G_REGEX_ANCHORED, 0, NULL);
    g_hash_table_insert(compiled, (char *)pattern, regex);
  }
  g_mutex_unlock(&lock);
  if (match)
    g_clear_pointer(match, g_match_info_unref);
  return g_regex_match_full(regex, text, length, 0, 0, match, NULL);
}

const RfWord *rf_word_closing(const RfWord *open) {
  for (int depth = 0; open->kind != RF_WORD_END; open++) {
    depth += rf_word_depth(open);
    if (depth <= 0)
      break;
  }
  return open;
}

const RfEquation *rf_reading_equation(const RfReading *reading, const char *name) {
  for (guint i = 0; i < reading->equations->len; i++)
    if (g_str_equal(((RfEquation *)reading->equations->pdata[i])->name, name))
      return reading->equations->pdata[i];
  return NULL;
}

gboolean rf_reading_has_rate(const RfReading *reading, const char *name) {
  const RfEquation *equation = rf_reading_equation(reading, name);
  return equation && equation->kind == RF_EQUATION_RATE;
}

gboolean rf_reading_defines(const RfReading *reading, const char *name) {
  for (guint i = 0; i < reading->verbatim->len; i++) {
    const RfVerbatim *line = &g_array_index(reading->verbatim, RfVerbatim, i);
    if (rf_verbatim_declares(line) && g_str_equal(line->name, name))
      return TRUE;
  }
  return rf_reading_equation(reading, name) != NULL;
}

const RfWord *rf_word_end_of_term(const RfWord *first) {
  const RfWord *word = first;
  for (int depth = 0; word->kind != RF_WORD_END; depth += rf_word_depth(word), word++)
    if (depth == 0 && word > first && rf_word_among(word, "+-") && !rf_word_among(word - 1, "^*/"))
      break;
  return word;
}
