/* The times of pulses as papers write them: nT, (n + l − 1)T, or t₀ + nT. They become a period and
 * the time of the first. */
#include "base/greek.h"
#include "model/notation/pulses.h"

#include <glib/gi18n.h>

#define COUNTERS "nkmij"

static gboolean is_counter(const RfWord *word) {
  return word->kind == RF_WORD_NAME && strchr(COUNTERS, *word->text) &&
         !rf_greek_letter(word->text, strlen(word->text));
}

static const RfWord *end_of_term(const RfWord *first, const RfWord *end) {
  return MIN(rf_word_end_of_term(first), end);
}

/* The terms after n in (n + l − 1). */
static gboolean read_phases(RfSchedule *self, const RfWord *first, const RfWord *end) {
  for (const RfWord *next = NULL; first < end; first = next) {
    next = end_of_term(first, end);
    if (!rf_word_among(first, "+-") || next == first + 1 || self->n_phases == RF_MOST_PULSE_PARTS)
      return FALSE;
    if (next == first + 2 && rf_pattern_match("\\d{1,3}$", first[1].text, -1, NULL))
      self->shift += (int)g_ascii_strtoll(first[1].text, NULL, 10) * (*first->text == '-' ? -1 : 1);
    else
      self->phases[self->n_phases++] = (RfWords){first, next};
  }
  return TRUE;
}

/* nT, n T, n * T, (n + …) T, or one of these without its T. */
static gboolean read_multiple(RfSchedule *self, const RfWord *first, const RfWord *end) {
  gboolean bracketed = rf_word_is(first, "(");
  const RfWord *counter = first + bracketed, *last = rf_word_closing(first);
  if (last >= end || !is_counter(counter))
    return FALSE;
  const char *rest = counter->text + 1;
  RfWord period = end[-1];
  if (last + 1 == end && (!*rest || (g_ascii_isalpha(*rest) && !bracketed))) {
    period.kind = *rest ? RF_WORD_NAME : RF_WORD_NUMBER;
    period.text = *rest ? rest : "1";
  } else if (*rest || end - 1 != last + 1 + rf_word_is(last + 1, "*") ||
             period.kind == RF_WORD_SYMBOL) {
    return FALSE;
  }
  if (self->counter || (bracketed && !read_phases(self, counter + 1, last)))
    return FALSE;
  self->period = period;
  self->counter = *counter->text;
  return TRUE;
}

gboolean rf_schedule_is_count(const RfSchedule *self, const char *word) {
  return self->counter && *word == self->counter &&
         (!word[1] || g_str_equal(word + 1, self->period.text));
}

gboolean rf_schedule_read(RfSchedule *self, const RfWord *first, const RfWord *end) {
  RfSchedule found = {0};
  int counts = 0;
  for (const RfWord *term = first, *next = NULL; term < end; term = next) {
    next = end_of_term(term, end);
    RfSchedule tried = found;
    if (next == term + rf_word_among(term, "+-") || found.n_lags == RF_MOST_PULSE_PARTS)
      return FALSE;
    if (read_multiple(&tried, term + rf_word_is(term, "+"), next))
      found = tried;
    else
      found.lags[found.n_lags++] = (RfWords){term, next};
  }
  for (const RfWord *word = first; word < end; word++)
    counts += rf_schedule_is_count(&found, word->text) + rf_word_is(word, "t");
  if (!found.counter || counts != 1)
    return FALSE;
  *self = found;
  return TRUE;
}

static gboolean are_same(const RfWords *a, const RfWords *b, int count) {
  gboolean same = TRUE;
  for (int i = 0; i < count; i++) {
    g_autofree char *one = rf_words_join(a[i].first, a[i].end),
                    *other = rf_words_join(b[i].first, b[i].end);
    same &= *one && g_str_equal(one, other);
  }
  return same;
}

gboolean rf_schedules_equal(const RfSchedule *a, const RfSchedule *b) {
  return g_strcmp0(a->period.text, b->period.text) == 0 && a->shift == b->shift &&
         a->n_phases == b->n_phases && a->n_lags == b->n_lags &&
         are_same(a->phases, b->phases, a->n_phases) && are_same(a->lags, b->lags, a->n_lags);
}

/* How many whole periods lie before the first pulse. Unless the text counts from 1, that is the
 * first to come after the start, or at the start if it counts from 0. */
static int count_whole_periods(const RfReading *reading, const RfSchedule *self) {
  gboolean later = self->n_phases + self->n_lags > 0;
  gboolean earlier = FALSE;
  for (int i = 0; i < self->n_phases; i++)
    earlier |= rf_word_is(self->phases[i].first, "-");
  for (int i = 0; i < self->n_lags; i++)
    earlier |= rf_word_is(self->lags[i].first, "-");
  gboolean at_start =
      (reading->counts_from_zero || reading->counts_from_one) && !reading->starts_after_jump;
  return MAX(self->shift + reading->counts_from_one, earlier || (!later && !at_start));
}

static void append_word(GArray *words, RfWordKind kind, const char *text, int at) {
  RfWord word = {text, kind, at, at, RF_GAP_SPACE};
  g_array_append_val(words, word);
}

/* `begins` is whether nothing stands before them in their sum. */
static void append_terms(GArray *words, const RfWords *terms, int count, gboolean begins) {
  for (int i = 0; i < count; i++, begins = FALSE) {
    const RfWord *first = terms[i].first + (begins && rf_word_is(terms[i].first, "+"));
    if (!begins && !rf_word_among(first, "+-"))
      append_word(words, RF_WORD_SYMBOL, "+", first->from);
    g_array_append_vals(words, first, (guint)(terms[i].end - first));
  }
}

static GArray *first_time(RfReading *reading, const RfSchedule *self, int whole) {
  GArray *words = g_array_new(FALSE, FALSE, sizeof(RfWord));
  int at = self->period.from, terms = (whole > 0) + self->n_phases;
  if (terms > 1)
    append_word(words, RF_WORD_SYMBOL, "(", at);
  if (terms == 0 ? self->n_lags == 0 : whole > (self->n_phases == 0))
    append_word(words, RF_WORD_NUMBER, rf_reading_print(reading, "%d", whole), at);
  append_terms(words, self->phases, self->n_phases, whole == 0);
  if (terms > 1)
    append_word(words, RF_WORD_SYMBOL, ")", at);
  if (terms > 0 && words->len > 0)
    append_word(words, RF_WORD_SYMBOL, "*", at);
  if (terms > 0)
    g_array_append_vals(words, &self->period, 1);
  append_terms(words, self->lags, self->n_lags, terms == 0);
  return words;
}

void rf_schedule_write(RfReading *reading, const RfSchedule *self) {
  int whole = count_whole_periods(reading, self);
  gboolean plain = self->n_phases + self->n_lags == 0;
  g_autoptr(GArray) words = first_time(reading, self, whole);
  const RfWord *first = (RfWord *)words->data, *end = first + words->len;
  rf_add_statement_part(reading, reading->equations->len, "every ", NULL, &self->period,
                        &self->period + 1);
  if (!plain || whole != 1)
    rf_add_statement_part(reading, reading->equations->len, " from ", NULL, first, end);
  if (plain && whole == 0)
    return;
  g_autofree char *joined = rf_words_join(first, end);
  g_autoptr(GString) time = g_string_new(g_strchomp(joined));
  if (self->period.kind == RF_WORD_NAME)
    g_string_replace(time, "* ", "", 0);
  g_string_replace(time, "( ", "(", 0);
  g_string_replace(time, " )", ")", 0);
  rf_reading_remark(reading, _("The first pulse is taken to come at t = %s."), time->str);
}
