/* Pulses that depend on the state, as papers write them: x = h after the pulse, perhaps with
 * further comparisons, and x < h or x ≠ h after the rates. They become the condition of a “when”.
 */
#include "model/notation/pulses.h"

/* A sum of products, in which a name may have its time. */
#define SIDE "(?!d )(?:[\\w.]+ (?:\\( t (?:\\^ - )?\\) )?|[-+*] )+$"

static const RfWord *find_relation(RfWords test) {
  const RfWord *word = test.first;
  for (int depth = 0; word < test.end; depth += rf_word_depth(word), word++)
    if (depth == 0 && (rf_word_is(word, "=") || rf_word_is_relation(word)))
      return word;
  return NULL;
}

const RfWord *rf_threshold_relation(RfReading *reading, RfWords test) {
  const RfWord *relation = find_relation(test);
  if (!relation || relation + 1 == test.end || find_relation((RfWords){relation + 1, test.end}))
    return NULL;
  g_autofree char *left = rf_words_join(test.first, relation);
  if (!rf_pattern_match(SIDE, left, -1, NULL))
    return NULL;
  for (const RfWord *word = test.first; word < relation; word++)
    if (rf_reading_has_rate(reading, word->text))
      return relation;
  return NULL;
}

static GString *spell(const RfWord *first, const RfWord *end) {
  g_autofree char *joined = rf_words_join(first, end);
  GString *text = g_string_new(joined);
  g_string_replace(text, "( t ) ", "", 0);
  g_string_replace(text, "( t ^ - ) ", "", 0);
  return text;
}

static gboolean are_same(const RfWord *first, const RfWord *end, const RfWord *other_first,
                         const RfWord *other_end) {
  g_autoptr(GString) one = spell(first, end), other = spell(other_first, other_end);
  return one->len > 0 && g_string_equal(one, other);
}

gboolean rf_thresholds_equal(const RfThreshold *a, const RfThreshold *b) {
  gboolean same = a->count == b->count;
  for (int i = 0; same && i < a->count; i++)
    same = are_same(a->tests[i].first, a->tests[i].end, b->tests[i].first, b->tests[i].end);
  return same;
}

gboolean rf_threshold_bounds(const RfThreshold *self, RfWords condition) {
  if (self->count == 0)
    return FALSE;
  RfWords test = self->tests[0];
  const RfWord *own = find_relation(test), *other = find_relation(condition);
  return *own->text != *other->text && are_same(test.first, own, condition.first, other) &&
         are_same(own + 1, test.end, other + 1, condition.end);
}

/* A threshold is reached from the side on which the rates hold. With further comparisons it stays
 * an equality, which they cannot make true beyond it. */
static const char *relation_of(const RfThreshold *self, const GArray *conditions) {
  const char *relation = find_relation(self->tests[0])->text;
  gboolean below = FALSE, above = FALSE;
  for (guint i = 0; i < conditions->len && self->count == 1 && *relation == '='; i++) {
    RfWords condition = g_array_index(conditions, RfWords, i);
    if (rf_threshold_bounds(self, condition)) {
      below |= *find_relation(condition)->text == '<';
      above |= *find_relation(condition)->text == '>';
    }
  }
  return below == above ? relation : below ? ">=" : "<=";
}

void rf_threshold_write(RfReading *reading, const RfThreshold *self, const GArray *conditions) {
  for (int i = 0; i < self->count; i++) {
    RfWords test = self->tests[i];
    const RfWord *relation = find_relation(test);
    rf_add_statement_part(reading, reading->equations->len, i ? " and " : "when ", NULL, test.first,
                          relation);
    const char *lead =
        rf_reading_print(reading, " %s ", i ? relation->text : relation_of(self, conditions));
    rf_add_statement_part(reading, reading->equations->len, lead, NULL, relation + 1, test.end);
  }
}
