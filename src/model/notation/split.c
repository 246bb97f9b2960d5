/* Parts the words into equations, and leaves out what only accompanies them in print: punctuation,
 * equation numbers, "t > 0", and names for a right side such as "= F(x, y)". */
#include "model/notation/parts.h"

#include <glib/gi18n.h>

enum { FARTHEST_EQUALS = 60, MOST_EQUATIONS = 1024 };

/* The first "=" outside brackets, or `end`. */
static const RfWord *find_equals(const RfWord *word, const RfWord *end) {
  for (int depth = 0; word < end && (depth > 0 || !rf_word_is(word, "=")); word++)
    depth += rf_word_depth(word);
  return word;
}

/* The end of "(1)", "(2.3)" or "(4a)" if that stands here, or NULL. */
static const RfWord *skip_label(const RfWord *word) {
  if (!rf_word_is(word, "(") || word[1].kind != RF_WORD_NUMBER || *word[1].text == '0' ||
      strchr(word[1].text, 'e'))
    return NULL;
  word += 2;
  word += word->kind == RF_WORD_NAME && word->gap == RF_GAP_NONE && strlen(word->text) == 1 &&
          strchr("abcdef", *word->text);
  return rf_word_is(word, ")") ? word + 1 : NULL;
}

static gboolean begins_equation(RfReading *reading, const RfWord *word) {
  const RfWord *limit = word;
  while (limit->kind != RF_WORD_END && limit - word < FARTHEST_EQUALS)
    limit++;
  const RfWord *equals = find_equals(word, limit);
  return equals < limit && rf_is_left_side(reading, word, equals);
}

static const RfWord *find_end(RfReading *reading, const RfWord *first) {
  gboolean right = FALSE;
  const RfWord *word = first;
  for (int depth = 0; word->kind != RF_WORD_END; depth += rf_word_depth(word), word++) {
    if (depth > 0 || word == first)
      continue;
    right |= rf_word_is(word - 1, "=") || rf_word_is_relation(word - 1) ||
             rf_word_is(word - 1, "\\in") || rf_word_is(word - 1, "\\count");
    if (rf_word_among(word, ",;."))
      break;
    if (!right || rf_word_among(word - 1, "+-*/^=") || rf_word_among(word, "+-*/="))
      continue;
    if (word->gap == RF_GAP_LINE || (word->gap == RF_GAP_WIDE && begins_equation(reading, word)))
      break;
  }
  return word;
}

/* Where the right side ends without its equation number; NULL if that may be a factor. */
static const RfWord *trim_label(RfReading *reading, const RfWord *first, const RfWord *end) {
  for (const RfWord *open = MAX(first + 1, end - 4); open < end; open++) {
    if (skip_label(open) != end || open->gap == RF_GAP_NONE || rf_word_among(open - 1, "+-*/^=") ||
        rf_is_builtin_function(open[-1].text))
      continue;
    if (open->gap >= RF_GAP_WIDE && open[2].kind != RF_WORD_NAME && !strchr(open[1].text, '.'))
      return open;
    const char *label = rf_reading_source(reading, open->from, end[-1].to);
    if (open->gap >= RF_GAP_WIDE || (open + 3 == end && !strchr(open[1].text, '.')))
      rf_reading_remark(reading, _("“%s” is read as the number of an equation."), label);
    else
      rf_reading_refuse(reading, open->from,
                        _("“%s” may be the number of an equation or a factor."), label);
    if (reading->error)
      rf_reading_offer(reading, open->from, end[-1].to, "");
    rf_reading_offer(reading, open->from, end[-1].to, rf_reading_print(reading, "* %s", label));
    return reading->error ? NULL : open;
  }
  return end;
}

/* Such as F, or F(x, y). */
static gboolean is_title(const RfWord *first, const RfWord *end) {
  if (first == end || first->kind != RF_WORD_NAME || rf_is_builtin_function(first->text))
    return FALSE;
  if (first + 1 == end)
    return TRUE;
  for (const RfWord *word = first + 1; word < end; word++)
    if (word->kind != RF_WORD_NAME && !rf_word_among(word, "(),"))
      return FALSE;
  return rf_word_is(first + 1, "(") && rf_word_closing(first + 1) == end - 1;
}

static void append(RfEquation *equation, const RfWord *first, const RfWord *end) {
  g_array_append_vals(equation->right, first, (guint)(end - first));
}

static void append_symbols(RfEquation *equation, const char *const *symbols, int at) {
  for (; *symbols; symbols++) {
    RfWord word = {*symbols, **symbols ? RF_WORD_SYMBOL : RF_WORD_END, at, at, RF_GAP_SPACE};
    append(equation, &word, &word + 1);
  }
}

/* In ∂u/∂t − d Δu = f, where the terms after the rate begin; or `equals` in any other equation. */
static const RfWord *find_further_terms(const RfReading *reading, const RfWord *left,
                                        const RfWord *equals) {
  gboolean spatial = reading->partial;
  for (const RfWord *word = left; word < equals; word++)
    spatial |= rf_word_is(word, "\\nabla");
  return spatial ? MIN(rf_word_end_of_term(left), equals) : equals;
}

static void append_opposites(RfEquation *equation, const RfWord *first, const RfWord *end) {
  for (const RfWord *next = NULL; first < end; first = next) {
    next = MIN(rf_word_end_of_term(first), end);
    append_symbols(equation, (const char *[]){rf_word_is(first, "+") ? "-" : "+", NULL},
                   first->from);
    append(equation, first + 1, next);
  }
}

static gboolean add_equation(RfReading *reading, const RfWord *left, const RfWord *equals,
                             const RfWord *first, const RfWord *end) {
  if (reading->equations->len >= MOST_EQUATIONS)
    return rf_reading_refuse(reading, left->from, _("A model may have at most %u of these."),
                             (guint)MOST_EQUATIONS);
  const RfWord *factor_end = NULL, *further = find_further_terms(reading, left, equals);
  RfEquation *equation = rf_read_left_side(reading, left, further, &factor_end);
  if (!equation)
    return FALSE;
  if (further < equals && equation->kind != RF_EQUATION_RATE)
    return rf_reading_refuse(reading, left->from,
                             _("Before “=” should stand a derivative such as dx/dt, a name, or a "
                               "start such as x(0)."));
  if (equation->kind == RF_EQUATION_START && end - first > 2 && rf_word_is(end - 1, "0") &&
      rf_word_is_relation(end - 2))
    end -= 2;
  if (factor_end > left)
    append_symbols(equation, (const char *[]){"(", NULL}, first->from);
  append(equation, first, end);
  append_opposites(equation, further, equals);
  if (factor_end > left) {
    append_symbols(equation, (const char *[]){")", "/", "(", NULL}, end[-1].to);
    append(equation, left, factor_end);
    append_symbols(equation, (const char *[]){")", NULL}, factor_end[-1].to);
  }
  append_symbols(equation, (const char *[]){"", NULL}, end[-1].to);
  return TRUE;
}

/* What says only that the equations hold after the start, or that a start or a parameter is not
 * negative. */
static gboolean is_aside(const RfReading *reading, const RfWord *first, const RfWord *end) {
  const RfEquation *last =
      reading->equations->len ? reading->equations->pdata[reading->equations->len - 1] : NULL;
  if (end - first < 3 || !rf_word_is(end - 1, "0") || !rf_word_is_relation(end - 2))
    return FALSE;
  if (*end[-2].text == '<')
    return end - first == 3 && rf_word_is(first, "t") && last && last->arguments->len == 1;
  return *end[-2].text == '>' &&
         ((end - first == 3 && first->kind == RF_WORD_NAME &&
           (rf_word_is(first, "t") || !rf_reading_equation(reading, first->text))) ||
          (end - first == 6 && rf_word_is(first + 2, "0")));
}

static gboolean read_equation(RfReading *reading, const RfWord *first, const RfWord *end) {
  const RfWord *equals = find_equals(first, end);
  if (equals == end && is_aside(reading, first, end)) {
    if (*end[-2].text == '<')
      ((RfEquation *)reading->equations->pdata[reading->equations->len - 1])->kind =
          RF_EQUATION_HISTORY;
    return TRUE;
  }
  if (equals == end && first->kind == RF_WORD_NUMBER && first->gap == RF_GAP_NONE &&
      first->from > 1 && rf_word_is(first - 1, ",")) {
    rf_reading_refuse(reading, first[-1].from, _("Numbers take a decimal point, and no commas."));
    rf_reading_offer(reading, first[-1].from, first[-1].to, ".");
    rf_reading_offer(reading, first[-1].from, first[-1].to, "");
    return FALSE;
  }
  if (equals == end)
    return rf_reading_refuse(reading, first->from,
                             _("This is not an equation. To go on with the line above, begin with "
                               "an operator. For a comment, begin with “#”."));
  end = trim_label(reading, equals + 1, end);
  if (!end)
    return FALSE;
  const RfWord *second = find_equals(equals + 1, end);
  if (second == end)
    return add_equation(reading, first, equals, equals + 1, end);
  if (is_title(second + 1, end)) {
    if (second + 2 == end)
      rf_reading_remark(reading, _("“= %s” is read as a name for the right side, and left out."),
                        second[1].text);
    return add_equation(reading, first, equals, equals + 1, second);
  }
  if (!is_title(equals + 1, second))
    return rf_reading_refuse(reading, second->from,
                             _("An equation has one “=”. Put a comma or a new line between two."));
  /* a = b = 1 gives both a value; x' = F(x, y) = … only names the right side. */
  const RfWord *last = second;
  while (find_equals(last + 1, end) < end)
    last = find_equals(last + 1, end);
  for (const RfWord *left = first; left < last; left = find_equals(left, end) + 1)
    if (!add_equation(reading, left, find_equals(left, end), last + 1, end))
      return FALSE;
  return TRUE;
}

gboolean rf_split(RfReading *reading) {
  rf_drop_idle_braces(reading->words);
  rf_join_letters(reading);
  if (!rf_prepare_partials(reading))
    return FALSE;
  rf_prepare_pulses(reading);
  for (const RfWord *word = (RfWord *)reading->words->data; word->kind != RF_WORD_END;) {
    const RfWord *end = rf_word_among(word, ",;.") ? word + 1 : skip_label(word);
    if (!end && rf_begins_jump(word) && reading->equations->len < MOST_EQUATIONS) {
      end = rf_read_jump(reading, word);
      if (!end)
        return FALSE;
    } else if (!end) {
      end = find_end(reading, word);
      if (rf_read_pulse(reading, word, end) ? reading->error != NULL
                                            : !read_equation(reading, word, end))
        return FALSE;
    }
    word = end;
  }
  return rf_settle_pulses(reading);
}
