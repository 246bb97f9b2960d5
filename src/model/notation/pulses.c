/* Jumps as papers on impulsive equations write them: x(nT⁺) = …, or else x(t⁺) = … or Δx = …
 * followed by t = nT or x = h; and t ≠ nT or x < h after the rates. Those of one schedule become
 * one statement “every”, and those of one threshold a “when”. */
#include "model/notation/pulses.h"

#include <glib/gi18n.h>

enum { MOST_PULSES = 1024 };

typedef struct {
  const RfWord *name, *first, *end; /* the variable, and the right side */
  gboolean adds;                    /* whether that is the change */
  RfSchedule schedule;              /* one of these two, once it is known */
  RfThreshold threshold;
} Pulse;

/* How many words "^+" or "^{+}" takes here, or 0. */
static int mark_length(const RfWord *word, const char *sign) {
  if (!rf_word_is(word, "^"))
    return 0;
  if (rf_word_is(word + 1, "{"))
    return rf_word_is(word + 2, sign) && rf_word_is(word + 3, "}") ? 4 : 0;
  return rf_word_is(word + 1, sign) ? 2 : 0;
}

/* Makes Δx(nT) = of Δx|_{t = nT} =, whose braces are gone. */
static void bracket_time(GArray *array, guint index) {
  RfWord *bar = &g_array_index(array, RfWord, index), *end = bar + 4;
  if (!rf_word_is(bar, "|") || !rf_word_is(bar + 1, "_") || !rf_word_is(bar + 2, "t") ||
      !rf_word_is(bar + 3, "="))
    return;
  while (end->kind != RF_WORD_END && !rf_word_is(end, "="))
    end++;
  RfWord close = {")", RF_WORD_SYMBOL, end->from, end->from};
  bar->text = "(";
  g_array_insert_val(array, index + (guint)(end - bar), close);
  g_array_remove_range(array, index + 1, 3);
}

/* Such as t ≠ nT, or x(t) < h after a wide gap. */
static gboolean begins_condition(const RfWord *word) {
  const RfWord *next = word + 1;
  if (word->kind != RF_WORD_NAME || word->gap == RF_GAP_NONE)
    return FALSE;
  if (rf_word_is(word, "t"))
    return rf_word_is(next, "!=");
  if (rf_word_is(next, "(") && rf_word_is(next + 1, "t") && rf_word_is(next + 2, ")"))
    next += 3;
  return rf_word_may_begin(word) && *word[-1].text != '\\' && rf_word_is_relation(next);
}

void rf_prepare_pulses(RfReading *reading) {
  GArray *array = reading->words;
  gboolean maps_to = FALSE;
  reading->pulses = g_array_new(FALSE, FALSE, sizeof(Pulse));
  reading->conditions = g_array_new(FALSE, FALSE, sizeof(RfWords));
  for (int i = 0, depth = 0; i + 1 < (int)array->len; i++) {
    bracket_time(array, i);
    RfWord *word = &g_array_index(array, RfWord, i);
    int mark = rf_word_is(word, "(") && rf_word_is(word + 1, "0") ? mark_length(word + 2, "+") : 0;
    if (mark > 0 && rf_word_is(word + 2 + mark, ")")) {
      g_array_remove_range(array, i + 2, mark);
      reading->starts_after_jump = TRUE;
    }
    maps_to |= rf_word_is(word, "\\mapsto");
    if (depth == 0 && (rf_word_is(word, "if") || (rf_word_is(word, "\\when") && !maps_to)) &&
        word[1].kind == RF_WORD_NAME) {
      g_array_remove_index(array, i);
      word->gap = RF_GAP_LINE;
    }
    if (depth == 0 && i > 0 &&
        (begins_condition(word) || (rf_word_is(word, "Delta") && word->gap == RF_GAP_WIDE &&
                                    word[1].kind == RF_WORD_NAME && rf_word_is(word + 2, "="))))
      word->gap = RF_GAP_LINE;
    depth += rf_word_depth(word);
  }
}

static const char *new_value(RfReading *reading, const Pulse *pulse) {
  const char *name = pulse ? pulse->name->text : "x";
  return pulse && pulse->adds ? rf_reading_print(reading, "%s = %s + …", name, name)
                              : rf_reading_print(reading, "%s = …", name);
}

static gboolean refuse(RfReading *reading, const RfWord *at, const Pulse *pulse) {
  const char *value = new_value(reading, pulse);
  return rf_reading_refuse(
      reading, at->from,
      _("Pulses are read with one schedule, such as t = nT or t = (n + l)T, or "
        "one threshold, such as x = h, and may not depend on n. Or write a "
        "line “every T: %s”, “every T from T0: %s” or “when x > h: %s”."),
      value, value, value);
}

static void read_times(RfReading *reading, const RfWord *first, const RfWord *end,
                       const Pulse *pulse, RfSchedule *schedule) {
  if (rf_schedule_read(schedule, first, end))
    return;
  g_autofree char *times = rf_words_join(first, end);
  const char *value = new_value(reading, pulse);
  if (rf_pattern_match("(\\w+ \\( [a-z] \\)|[\\w.]+) $|(t|tau) _ ", times, -1, NULL))
    rf_reading_refuse(reading, first->from,
                      _("Pulses at listed times, such as “%s”, are not read in this form. If they "
                        "are evenly spaced, write t = kT, or a line “every T: %s”. For a single "
                        "time T1, write a line “when t > T1: %s”."),
                      rf_reading_source(reading, first->from, end[-1].to), value, value);
  else
    refuse(reading, first, pulse);
}

/* The "=" after x(…⁺), x⁺, Δx or Δx(…), or NULL if this is no pulse. Gives the time in brackets. */
static const RfWord *find_left_side(const RfWord *first, const RfWord *end, Pulse *pulse,
                                    const RfWord **time_end) {
  pulse->adds = rf_word_is(first, "Delta") && first[1].kind == RF_WORD_NAME;
  const RfWord *name = pulse->name = first + pulse->adds;
  if (name->kind != RF_WORD_NAME)
    return NULL;
  int mark = mark_length(name + 1, "+");
  *time_end = name;
  if (mark > 0 && name + mark + 1 < end && rf_word_is(name + mark + 1, "="))
    return name + mark + 1;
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

static Pulse *pulse_at(const RfReading *reading, guint index) {
  return &g_array_index(reading->pulses, Pulse, index);
}

static gboolean is_waiting(const Pulse *pulse) {
  return !pulse->schedule.period.text && pulse->threshold.count == 0;
}

static void give_schedule(RfReading *reading, const RfWord *first, const RfWord *end) {
  guint count = reading->pulses->len;
  const Pulse *last = pulse_at(reading, count - 1);
  RfSchedule schedule = {0};
  read_times(reading, first + 2, end, last, &schedule);
  if (!is_waiting(last) && !rf_schedules_equal(&last->schedule, &schedule))
    refuse(reading, first, last);
  while (count-- > 0 && is_waiting(pulse_at(reading, count)))
    pulse_at(reading, count)->schedule = schedule;
}

/* Whether the comparison comes directly after this pulse's threshold. */
static gboolean goes_on(const Pulse *pulse, RfWords test) {
  const RfThreshold *own = &pulse->threshold;
  const RfWord *end = own->count > 0 ? own->tests[own->count - 1].end : NULL;
  return end && (test.first == end || (test.first == end + 1 && rf_word_is(end, ",")));
}

/* A comparison is the threshold of the pulses before it, or else the condition of a rate. */
static gboolean read_comparison(RfReading *reading, RfWords test) {
  const RfWord *relation = rf_threshold_relation(reading, test);
  guint count = reading->pulses->len, given = 0;
  for (; relation && count > 0; count--, given++) {
    Pulse *pulse = pulse_at(reading, count - 1);
    if (!is_waiting(pulse) && !goes_on(pulse, test))
      break;
    /* A second equality is another threshold, not a further condition. */
    if (pulse->threshold.count == RF_MOST_PULSE_PARTS || *relation->text == '!' ||
        (pulse->threshold.count > 0 && *relation->text == '='))
      return !refuse(reading, test.first, pulse);
    pulse->threshold.tests[pulse->threshold.count++] = test;
  }
  if (!relation || given > 0 || *relation->text == '=')
    return given > 0;
  g_array_append_val(reading->conditions, test);
  return TRUE;
}

gboolean rf_read_pulse(RfReading *reading, const RfWord *first, const RfWord *end) {
  Pulse pulse = {0};
  const RfWord *time_end = NULL, *equals = find_left_side(first, end, &pulse, &time_end);
  if (reading->pulses->len + reading->conditions->len >= MOST_PULSES)
    return !rf_reading_refuse(reading, first->from, _("A model may have at most %u of these."),
                              (guint)MOST_PULSES);
  if (equals) {
    pulse.first = equals + 1;
    pulse.end = end;
    if (time_end != pulse.name && !is_the_time(pulse.name + 2, time_end))
      read_times(reading, pulse.name + 2, time_end, &pulse, &pulse.schedule);
    g_array_append_val(reading->pulses, pulse);
  } else if (rf_word_is(first, "t") && rf_word_is(first + 1, "!=")) {
    reading->awaits_pulses = first;
  } else if (reading->pulses->len > 0 && rf_word_is(first, "t") && rf_word_is(first + 1, "=")) {
    give_schedule(reading, first, end);
  } else if (rf_word_is(first, "\\count") && first + 2 == end) {
    reading->counts_from_zero = rf_word_is(first + 1, "0");
    reading->counts_from_one = rf_word_is(first + 1, "1");
  } else {
    return read_comparison(reading, (RfWords){first, end});
  }
  return TRUE;
}

/* Makes x of x(nT), x(nT⁻) and x(t⁻). FALSE if the count, or a value after the jump, remains. */
static gboolean drop_times(RfReading *reading, const RfSchedule *schedule, GArray *right) {
  for (guint i = 0; i + 1 < right->len; i++) {
    const RfWord *word = &g_array_index(right, RfWord, i);
    int mark = mark_length(word, "+");
    if (rf_schedule_is_count(schedule, word->text) ||
        (mark > 0 && word[mark].kind != RF_WORD_NUMBER))
      return FALSE;
    if (word->kind != RF_WORD_NAME || !rf_word_is(word + 1, "(") ||
        !rf_reading_has_rate(reading, word->text))
      continue;
    const RfWord *close = rf_word_closing(word + 1), *end = word + 2;
    while (end < close && !(mark_length(end, "-") > 0 && end + mark_length(end, "-") == close))
      end++;
    RfSchedule own = {0};
    gboolean now = is_the_time(word + 2, end) ||
                   (rf_schedule_read(&own, word + 2, end) && own.counter == schedule->counter &&
                    rf_schedules_equal(&own, schedule));
    if (now && close->kind != RF_WORD_END) {
      g_array_remove_range(right, i + 1, (guint)(close - word));
      RfWord *next = &g_array_index(right, RfWord, i + 1);
      next->gap = MAX(next->gap, RF_GAP_SPACE);
    }
  }
  return TRUE;
}

static RfEquation *add_value(RfReading *reading, const Pulse *pulse, const char *lead) {
  const RfSchedule *schedule = &pulse->schedule;
  RfEquation *part = rf_add_statement_part(reading, reading->equations->len, lead, pulse->name,
                                           pulse->first, pulse->end);
  int from = pulse->first->from;
  RfWord before[] = {*pulse->name, {"+", RF_WORD_SYMBOL, from, from, RF_GAP_SPACE}};
  if (pulse->adds)
    g_array_prepend_vals(part->right, before, rf_word_among(pulse->first, "+-") ? 1 : 2);
  gboolean defined = FALSE;
  for (guint i = 0; i < reading->equations->len; i++)
    defined |= rf_schedule_is_count(schedule, ((RfEquation *)reading->equations->pdata[i])->name);
  if (defined || !drop_times(reading, schedule, part->right))
    refuse(reading, pulse->name, pulse);
  return part;
}

/* All the pulses that come with the first, which leave the list. */
static void add_rule(RfReading *reading) {
  Pulse first = *pulse_at(reading, 0);
  guint place = reading->equations->len;
  RfEquation *part = NULL;
  if (first.threshold.count == 0)
    rf_schedule_write(reading, &first.schedule);
  else
    rf_threshold_write(reading, &first.threshold, reading->conditions);
  for (; first.threshold.count > 0 && place < reading->equations->len; place++)
    if (!drop_times(reading, &first.schedule,
                    ((RfEquation *)reading->equations->pdata[place])->right))
      refuse(reading, first.name, &first);
  for (guint i = 0; i < reading->pulses->len;) {
    const Pulse *pulse = pulse_at(reading, i);
    if (part && (!rf_schedules_equal(&pulse->schedule, &first.schedule) ||
                 !rf_thresholds_equal(&pulse->threshold, &first.threshold))) {
      i++;
      continue;
    }
    part = add_value(reading, pulse, part ? ", " : ": ");
    g_array_remove_index(reading->pulses, i);
  }
  if (part)
    part->is_last = TRUE;
}

/* Without a pulse at its threshold, a rate's condition is that of a piecewise system. */
static gboolean check_conditions(RfReading *reading) {
  for (guint i = 0; i < reading->conditions->len; i++) {
    RfWords condition = g_array_index(reading->conditions, RfWords, i);
    gboolean bounded = FALSE;
    for (guint k = 0; k < reading->pulses->len && !bounded; k++)
      bounded = rf_threshold_bounds(&pulse_at(reading, k)->threshold, condition);
    if (!bounded)
      return rf_reading_refuse(reading, condition.first->from,
                               _("A condition on a variable is read only beside a pulse at its "
                                 "threshold: Δx = …, x = h. For a rate that switches, write "
                                 "if(test, a, b). Beside a line “when …”, leave it out."));
  }
  return TRUE;
}

gboolean rf_settle_pulses(RfReading *reading) {
  gboolean timed = FALSE;
  for (guint i = 0; i < reading->verbatim->len; i++)
    timed |= g_str_equal(g_array_index(reading->verbatim, RfVerbatim, i).keyword, "every");
  if (reading->awaits_pulses && !timed && reading->pulses->len == 0)
    return refuse(reading, reading->awaits_pulses, NULL);
  for (guint i = 0; i < reading->pulses->len; i++) {
    const Pulse *pulse = pulse_at(reading, i);
    if (is_waiting(pulse) || pulse->first == pulse->end)
      return refuse(reading, pulse->name, pulse);
  }
  check_conditions(reading);
  while (reading->pulses->len > 0 && !reading->error)
    add_rule(reading);
  return !reading->error;
}
