/* Jumps as papers on impulsive equations write them: x(nT⁺) = …, or else x(t⁺) = … or Δx = …
 * followed by t = nT; and t ≠ nT after the rates. Those of one period become one statement “every”.
 * Any other times are refused, since the first of them depends on where the count begins. */
#include "model/notation/parts.h"

#include <glib/gi18n.h>

#define COUNTERS "nkmij"

typedef struct {
  const RfWord *name, *first, *end; /* the variable, and the right side */
  gboolean adds;                    /* whether that is the change */
  RfWord period;                    /* without a text until it is known */
  char counter;
} Pulse;

/* How many words "^+" or "^{+}" takes here, or 0. */
static int mark_length(const RfWord *word, const char *sign) {
  if (!rf_word_is(word, "^"))
    return 0;
  if (rf_word_is(word + 1, "{"))
    return rf_word_is(word + 2, sign) && rf_word_is(word + 3, "}") ? 4 : 0;
  return rf_word_is(word + 1, sign) ? 2 : 0;
}

void rf_prepare_pulses(RfReading *reading) {
  GArray *array = reading->words;
  for (int i = 0, depth = 0; i + 1 < (int)array->len; i++) {
    RfWord *word = &g_array_index(array, RfWord, i);
    int mark = rf_word_is(word, "(") && rf_word_is(word + 1, "0") ? mark_length(word + 2, "+") : 0;
    if (mark > 0 && rf_word_is(word + 2 + mark, ")")) {
      g_array_remove_range(array, i + 2, mark);
      reading->starts_after_jump = TRUE;
    }
    if (depth == 0 && rf_word_is(word, "if") && rf_word_is(word + 1, "t")) {
      g_array_remove_index(array, i);
      word->gap = RF_GAP_LINE;
    }
    gboolean begins = (rf_word_is(word, "t") && rf_word_is(word + 1, "!=")) ||
                      (rf_word_is(word, "Delta") && word->gap == RF_GAP_WIDE &&
                       word[1].kind == RF_WORD_NAME && rf_word_is(word + 2, "="));
    if (depth == 0 && begins && word->gap != RF_GAP_NONE)
      word->gap = RF_GAP_LINE;
    depth += rf_word_depth(word);
  }
}

/* Reads nT, n T, n * T or n alone. */
static gboolean read_times(const RfWord *first, const RfWord *end, Pulse *pulse) {
  if (first >= end || first->kind != RF_WORD_NAME || !strchr(COUNTERS, *first->text))
    return FALSE;
  const char *rest = first->text + 1;
  const RfWord *last = end - 1;
  RfWord period = *last;
  if (last == first && (!*rest || g_ascii_isalpha(*rest))) {
    period.kind = *rest ? RF_WORD_NAME : RF_WORD_NUMBER;
    period.text = *rest ? rest : "1";
  } else if (*rest || last != first + 1 + rf_word_is(first + 1, "*") ||
             last->kind == RF_WORD_SYMBOL) {
    return FALSE;
  }
  pulse->period = period;
  pulse->counter = *first->text;
  return TRUE;
}

static gboolean refuse(RfReading *reading, const RfWord *at, const Pulse *pulse) {
  const char *name = pulse ? pulse->name->text : "x";
  const char *change = pulse && pulse->adds ? rf_reading_print(reading, "%s + …", name) : "…";
  return rf_reading_refuse(reading, at->from,
                           _("Only pulses at t = nT that do not depend on n are read in this form. "
                             "Write a line “every T: %s = %s”, or “every T from T0: %s = %s”."),
                           name, change, name, change);
}

/* The "=" after x(…⁺), Δx or Δx(…), or NULL if this is no pulse. Gives the time in brackets. */
static const RfWord *find_left_side(const RfWord *first, const RfWord *end, Pulse *pulse,
                                    const RfWord **time_end) {
  pulse->adds = rf_word_is(first, "Delta") && first[1].kind == RF_WORD_NAME;
  const RfWord *name = pulse->name = first + pulse->adds;
  if (name->kind != RF_WORD_NAME)
    return NULL;
  const RfWord *last = rf_word_is(name + 1, "(") ? rf_word_closing(name + 1) : name;
  if (last + 1 >= end || !rf_word_is(last + 1, "="))
    return NULL;
  *time_end = last;
  for (const RfWord *word = name + 2; word < last; word++)
    if (mark_length(word, "+") > 0 && word + mark_length(word, "+") == last)
      *time_end = word;
  return pulse->adds || *time_end != last ? last + 1 : NULL;
}

static gboolean is_the_time(const RfWord *first, const RfWord *end) {
  return end == first + 1 && rf_word_is(first, "t");
}

gboolean rf_read_pulse(RfReading *reading, const RfWord *first, const RfWord *end) {
  if (!reading->pulses)
    reading->pulses = g_array_new(FALSE, FALSE, sizeof(Pulse));
  GArray *pulses = reading->pulses;
  Pulse pulse = {0}, *last = pulses->len ? &g_array_index(pulses, Pulse, pulses->len - 1) : NULL;
  const RfWord *time_end = NULL, *equals = find_left_side(first, end, &pulse, &time_end);
  if (equals) {
    pulse.first = equals + 1;
    pulse.end = end;
    if (time_end != pulse.name && !is_the_time(pulse.name + 2, time_end) &&
        !read_times(pulse.name + 2, time_end, &pulse))
      refuse(reading, pulse.name, &pulse);
    g_array_append_val(pulses, pulse);
  } else if (rf_word_is(first, "t") && rf_word_is(first + 1, "!=")) {
    reading->awaits_pulses = first;
  } else if (last && rf_word_is(first, "t") && rf_word_is(first + 1, "=")) {
    if (!read_times(first + 2, end, &pulse))
      refuse(reading, first, last);
    for (guint i = pulses->len; i-- > 0 && !g_array_index(pulses, Pulse, i).period.text;) {
      g_array_index(pulses, Pulse, i).period = pulse.period;
      g_array_index(pulses, Pulse, i).counter = pulse.counter;
    }
  } else if (rf_word_is(first, "\\count") && first + 2 == end) {
    reading->counts_from_zero = rf_word_is(first + 1, "0");
  } else {
    return FALSE;
  }
  return TRUE;
}

/* Makes x of x(nT), x(nT⁻) and x(t⁻). FALSE if the count, or a value after the jump, remains. */
static gboolean drop_times(RfReading *reading, const Pulse *pulse, GArray *right) {
  const char *joined = rf_reading_print(reading, "%c%s", pulse->counter, pulse->period.text);
  for (guint i = 0; i + 1 < right->len; i++) {
    const RfWord *word = &g_array_index(right, RfWord, i);
    if (rf_word_is(word, (char[]){pulse->counter, 0}) || rf_word_is(word, joined) ||
        (mark_length(word, "+") > 0 && rf_word_is(word + mark_length(word, "+"), ")")))
      return FALSE;
    if (word->kind != RF_WORD_NAME || !rf_word_is(word + 1, "(") ||
        !rf_reading_equation(reading, word->text))
      continue;
    const RfWord *close = rf_word_closing(word + 1), *end = word + 2;
    while (end < close && !(mark_length(end, "-") > 0 && end + mark_length(end, "-") == close))
      end++;
    Pulse own = {0};
    gboolean now = is_the_time(word + 2, end) ||
                   (read_times(word + 2, end, &own) && own.counter == pulse->counter &&
                    rf_word_is(&own.period, pulse->period.text));
    if (now && close->kind != RF_WORD_END &&
        rf_reading_equation(reading, word->text)->kind == RF_EQUATION_RATE) {
      g_array_remove_range(right, i + 1, (guint)(close - word));
      RfWord *next = &g_array_index(right, RfWord, i + 1);
      next->gap = MAX(next->gap, RF_GAP_SPACE);
    }
  }
  return TRUE;
}

static RfEquation *add_value(RfReading *reading, const Pulse *pulse, const char *lead) {
  RfEquation *part = rf_add_statement_part(reading, reading->equations->len, lead, pulse->name,
                                           pulse->first, pulse->end);
  int from = pulse->first->from;
  RfWord before[] = {*pulse->name, {"+", RF_WORD_SYMBOL, from, from, RF_GAP_SPACE}};
  if (pulse->adds)
    g_array_prepend_vals(part->right, before, rf_word_among(pulse->first, "+-") ? 1 : 2);
  const char *joined = rf_reading_print(reading, "%c%s", pulse->counter, pulse->period.text);
  if (rf_reading_equation(reading, (char[]){pulse->counter, 0}) ||
      rf_reading_equation(reading, joined) || !drop_times(reading, pulse, part->right))
    refuse(reading, pulse->name, pulse);
  return part;
}

/* All the pulses that have the period of the first, which leave the list. */
static void add_rule(RfReading *reading, GArray *pulses) {
  RfWord period = g_array_index(pulses, Pulse, 0).period;
  RfWord zero = {"0", RF_WORD_NUMBER, period.from, period.from};
  RfEquation *part = NULL;
  rf_add_statement_part(reading, reading->equations->len, "every ", NULL, &period, &period + 1);
  if (reading->counts_from_zero && !reading->starts_after_jump)
    rf_add_statement_part(reading, reading->equations->len, " from ", NULL, &zero, &zero + 1);
  else
    rf_reading_remark(reading, _("The first pulse is taken to come at t = %s."), period.text);
  for (guint i = 0; i < pulses->len;) {
    const Pulse *pulse = &g_array_index(pulses, Pulse, i);
    if (!rf_word_is(&pulse->period, period.text)) {
      i++;
      continue;
    }
    part = add_value(reading, pulse, part ? ", " : ": ");
    g_array_remove_index(pulses, i);
  }
  if (part)
    part->is_last = TRUE;
}

gboolean rf_settle_pulses(RfReading *reading) {
  GArray *pulses = reading->pulses;
  gboolean any = pulses && pulses->len > 0;
  for (guint i = 0; i < reading->verbatim->len; i++)
    any |= g_str_equal(g_array_index(reading->verbatim, RfVerbatim, i).keyword, "every");
  if (reading->awaits_pulses && !any)
    return refuse(reading, reading->awaits_pulses, NULL);
  for (guint i = 0; pulses && i < pulses->len; i++) {
    const Pulse *pulse = &g_array_index(pulses, Pulse, i);
    if (!pulse->period.text || pulse->first == pulse->end)
      return refuse(reading, pulse->name, pulse);
  }
  while (pulses && pulses->len > 0 && !reading->error)
    add_rule(reading, pulses);
  return !reading->error;
}
