/* Brings the equations of a map to the one form of format 1: each gives generation t + 1, and the
 * run begins in generation 0, with a history before it. */
#include "base/number.h"
#include "model/generations.h"
#include "model/notation/parts.h"

#include <glib/gi18n.h>

static RfEquation *equation_at(const RfReading *reading, guint index) {
  return reading->equations->pdata[index];
}

static RfWord *right_side(const RfEquation *equation) {
  return (RfWord *)equation->right->data;
}

static gboolean mentions(const RfEquation *equation, const char *name) {
  for (const RfWord *word = right_side(equation); word->kind != RF_WORD_END; word++)
    if (rf_word_is(word, name))
      return TRUE;
  return FALSE;
}

static gboolean is_helper(const RfEquation *equation, guint arguments) {
  return equation->kind == RF_EQUATION_HELPER && equation->arguments->len == arguments;
}

/* Whether any equation reads NAME(time − …). The name may be NULL for any. */
static gboolean is_read_earlier(const RfReading *reading, const char *name, const char *time) {
  for (guint i = 0; i < reading->equations->len; i++)
    for (const RfWord *word = right_side(equation_at(reading, i)); word->kind != RF_WORD_END;
         word++)
      if ((name ? rf_word_is(word, name) : word->kind == RF_WORD_NAME) &&
          rf_word_is(word + 1, "(") && rf_word_is(word + 2, time) && rf_word_is(word + 3, "-"))
        return TRUE;
  return FALSE;
}

/* Whether the equation gives a variable's value in a numbered generation, and in which. x_1 = 0.1
 * does, unless the equations use that name. */
static gboolean gives_start(const RfReading *reading, const RfEquation *equation, const char *state,
                            int *generation) {
  *generation = equation->generation;
  if (equation->kind == RF_EQUATION_START)
    return g_str_equal(equation->name, state);
  if (!is_helper(equation, 0) || !g_str_has_prefix(equation->name, state))
    return FALSE;
  const char *digits = equation->name + strlen(state);
  guint64 number = 0;
  if (!g_ascii_string_to_unsigned(digits + (*digits == '_'), 10, 0, RF_MAX_LAG, &number, NULL))
    return FALSE;
  for (guint i = 0; i < reading->equations->len; i++)
    if (mentions(equation_at(reading, i), equation->name))
      return FALSE;
  *generation = (int)number;
  return TRUE;
}

static gboolean has_start(const RfReading *reading, const char *state) {
  for (guint i = 0; i < reading->equations->len; i++)
    if (gives_start(reading, equation_at(reading, i), state, &(int){0}))
      return TRUE;
  return FALSE;
}

/* Whether a helper needs its own value, directly or through others. */
static gboolean is_recursive(const RfReading *reading, const RfEquation *helper) {
  g_autoptr(GPtrArray) needed = g_ptr_array_new();
  g_ptr_array_add(needed, (gpointer)helper);
  for (guint k = 0; k < needed->len; k++) {
    if (mentions(needed->pdata[k], helper->name))
      return TRUE;
    for (guint i = 0; i < reading->equations->len; i++) {
      RfEquation *other = equation_at(reading, i);
      if (other->kind == RF_EQUATION_HELPER && !g_ptr_array_find(needed, other, NULL) &&
          mentions(needed->pdata[k], other->name))
        g_ptr_array_add(needed, other);
    }
  }
  return FALSE;
}

/* x(n) = f(x(n − 1)) gives a variable too. Beside equations for x(n + 1) it may be a helper whose
 * past is read, unless it has a start or needs its own past. */
static void find_recurrences(RfReading *reading) {
  g_autoptr(GPtrArray) found = g_ptr_array_new();
  gboolean others = FALSE;
  for (guint i = 0; i < reading->equations->len; i++) {
    if (equation_at(reading, i)->kind == RF_EQUATION_RATE && !equation_at(reading, i)->is_next)
      return;
    others |= equation_at(reading, i)->is_next;
  }
  for (guint i = 0; i < reading->equations->len; i++) {
    RfEquation *equation = equation_at(reading, i);
    if (is_helper(equation, 1) &&
        (has_start(reading, equation->name)
             ? is_read_earlier(reading, NULL, equation->arguments->pdata[0])
             : is_read_earlier(reading, equation->name, equation->arguments->pdata[0]) &&
                   (!others || is_recursive(reading, equation))))
      g_ptr_array_add(found, equation);
  }
  for (guint i = 0; i < found->len; i++) {
    RfEquation *equation = found->pdata[i];
    equation->kind = RF_EQUATION_RATE;
    equation->is_next = TRUE;
    equation->time = g_ptr_array_steal_index(equation->arguments, 0);
  }
}

static gboolean is_of_time(const RfEquation *equation, const char *time) {
  return is_helper(equation, 1) && g_str_equal(equation->arguments->pdata[0], time);
}

/* Whether this word of a right side says in which generation a variable or a helper is read. */
static gboolean is_index(const RfReading *reading, const RfEquation *equation, guint place) {
  const RfWord *word = &right_side(equation)[place];
  if (place < 2 || !rf_word_is(word - 1, "(") || !rf_word_among(word + 1, "+-)") ||
      (word[-1].gap != RF_GAP_NONE && !reading->typeset))
    return FALSE;
  for (guint i = 0; i < reading->equations->len; i++) {
    const RfEquation *other = equation_at(reading, i);
    if ((other->is_next || is_of_time(other, word->text)) && rf_word_is(word - 2, other->name))
      return TRUE;
  }
  return FALSE;
}

static gboolean has_value(const RfReading *reading, const char *name) {
  for (guint i = 0; i < reading->equations->len; i++)
    if (is_helper(equation_at(reading, i), 0) && g_str_equal(equation_at(reading, i)->name, name))
      return TRUE;
  for (guint i = 0; i < reading->verbatim->len; i++)
    if (g_strcmp0(g_array_index(reading->verbatim, RfVerbatim, i).name, name) == 0)
      return TRUE;
  return FALSE;
}

/* A letter that has a value counts generations only as an index, where it becomes t. Returns the
 * name of the time. */
static const char *settle_letter(RfReading *reading, const char *letter) {
  gboolean valued = has_value(reading, letter), alone = FALSE;
  if (g_str_equal(letter, "t"))
    return letter;
  for (guint i = 0; i < reading->equations->len; i++) {
    const RfEquation *equation = equation_at(reading, i);
    gboolean own = is_of_time(equation, letter); /* whether the letter is a mere argument */
    for (guint k = 0; k < equation->right->len && own; k++)
      own = !rf_word_is(&right_side(equation)[k], letter) || !is_index(reading, equation, k);
    for (guint k = 0; k < equation->right->len; k++) {
      RfWord *word = &right_side(equation)[k];
      if (rf_word_is(word, letter) && !own && !is_index(reading, equation, k))
        alone = TRUE;
      else if (rf_word_is(word, letter) && valued)
        word->text = "t";
    }
  }
  for (guint i = 0; i < reading->equations->len && valued; i++) {
    RfEquation *equation = equation_at(reading, i);
    if (is_of_time(equation, letter))
      equation->arguments->pdata[0] = "t";
    if (g_strcmp0(equation->time, letter) == 0)
      equation->time = "t";
  }
  if (alone)
    rf_reading_remark(reading,
                      valued ? _("“%s” has a value, so it counts the generations only as an index.")
                             : _("“%s” is read as the number of the generation. If it is a "
                                 "parameter, give it a value."),
                      letter);
  return valued ? "t" : letter;
}

static RfWord new_word(RfWordKind kind, const char *text, int at) {
  return (RfWord){text, kind, at, at};
}

static RfWord new_number(RfReading *reading, double number, int at) {
  return new_word(RF_WORD_NUMBER, rf_reading_print(reading, "%s", rf_number_exact(number).text),
                  at);
}

/* Adds to the time at this place of a right side. Returns the last place that it then takes. */
static guint shift_time(RfReading *reading, RfEquation *equation, guint place, double shift) {
  const RfWord *word = &right_side(equation)[place], own = *word;
  gboolean first = place > 0 && rf_word_is(word - 1, "(") && rf_word_among(word + 1, "+-)");
  if (first && !rf_word_is(word + 1, ")") && word[2].kind == RF_WORD_NUMBER &&
      rf_word_is(word + 3, ")")) {
    shift += g_ascii_strtod(word[2].text, NULL) * (rf_word_is(word + 1, "-") ? -1 : 1);
    g_array_remove_range(equation->right, place + 1, 2);
  }
  if (shift == 0)
    return place;
  RfWord sum[] = {{"(", RF_WORD_SYMBOL, own.from, own.from, RF_GAP_SPACE},
                  own,
                  new_word(RF_WORD_SYMBOL, shift > 0 ? "+" : "-", own.to),
                  new_number(reading, fabs(shift), own.to),
                  new_word(RF_WORD_SYMBOL, ")", own.to)};
  g_array_remove_index(equation->right, place);
  g_array_insert_vals(equation->right, place, sum + first, first ? 3 : 5);
  return place + (first ? 2 : 4);
}

static void shift_times(RfReading *reading, RfEquation *equation, const char *time, int shift,
                        gboolean indices_too) {
  for (guint k = 0; k < equation->right->len && shift != 0; k++)
    if (rf_word_is(&right_side(equation)[k], time) &&
        (indices_too || !is_index(reading, equation, k)))
      k = shift_time(reading, equation, k, shift);
}

static const RfEquation *definition_of(const RfReading *reading, const char *name) {
  for (guint i = 0; i < reading->equations->len; i++) {
    const RfEquation *equation = equation_at(reading, i);
    if (equation->kind <= RF_EQUATION_HELPER && g_str_equal(equation->name, name))
      return equation;
  }
  return NULL;
}

/* Whether a helper may read the present, other than through its arguments. */
static gboolean reads_present(const RfReading *reading, const RfEquation *helper,
                              const char *time) {
  for (const RfWord *word = right_side(helper); word->kind != RF_WORD_END; word++) {
    const RfEquation *other = definition_of(reading, word->text);
    if ((rf_word_is(word, time) || (other && (other->is_next || !rf_equation_is_numeric(other)))) &&
        !g_ptr_array_find_with_equal_func(helper->arguments, word->text, g_str_equal, NULL))
      return TRUE;
  }
  return FALSE;
}

/* In the equation of x(t + 2), a plain x is x(t), which will no longer be the present. */
static gboolean date_names(RfReading *reading, RfEquation *equation) {
  for (guint k = 0; k < equation->right->len; k++) {
    const RfWord *word = &right_side(equation)[k];
    const RfEquation *named = definition_of(reading, word->text);
    if (!named || (rf_word_is(word + 1, "(") && rf_word_is(word + 2, equation->time)))
      continue;
    if (!named->is_next && reads_present(reading, named, equation->time))
      return rf_reading_refuse(reading, word->from,
                               _("It is unclear in which generation “%s” is meant. Define it as a "
                                 "function of the time."),
                               word->text);
    RfWord index[] = {new_word(RF_WORD_SYMBOL, "(", word->to),
                      new_word(RF_WORD_NAME, equation->time, word->to),
                      new_word(RF_WORD_SYMBOL, ")", word->to)};
    if (named->is_next)
      g_array_insert_vals(equation->right, k + 1, index, G_N_ELEMENTS(index));
  }
  return TRUE;
}

/* Returns the latest generation that any start is given for, and its equation; 0 without one. */
static int find_starts(RfReading *reading, const RfEquation **latest) {
  for (guint i = 0; i < reading->equations->len; i++) {
    const RfEquation *state = equation_at(reading, i);
    for (guint k = 0; k < reading->equations->len && state->is_next; k++) {
      RfEquation *equation = equation_at(reading, k);
      int generation = 0;
      if (!gives_start(reading, equation, state->name, &generation))
        continue;
      equation->kind = RF_EQUATION_START;
      equation->name = state->name;
      equation->generation = generation;
      *latest = !*latest || generation > (*latest)->generation ? equation : *latest;
    }
  }
  return *latest ? MAX((*latest)->generation, 0) : 0;
}

static RfEquation *start_in(const RfReading *reading, const char *state, int generation) {
  for (guint i = 0; i < reading->equations->len; i++) {
    RfEquation *equation = equation_at(reading, i);
    if (equation->kind == RF_EQUATION_START && equation->generation == generation &&
        g_str_equal(equation->name, state))
      return equation;
  }
  return NULL;
}

/* Makes a history if(time < −lag, EARLIER, HISTORY). */
static void lengthen(RfReading *reading, RfEquation *history, const RfEquation *earlier,
                     const char *time, int lag) {
  int at = earlier->first.from;
  RfWord test[] = {new_word(RF_WORD_NAME, "if", at),  new_word(RF_WORD_SYMBOL, "(", at),
                   new_word(RF_WORD_NAME, time, at),  new_word(RF_WORD_SYMBOL, "<", at),
                   new_word(RF_WORD_SYMBOL, "-", at), new_number(reading, lag, at),
                   new_word(RF_WORD_SYMBOL, ",", at)},
         close = new_word(RF_WORD_SYMBOL, ")", at);
  g_array_insert_val(history->right, history->right->len - 1, close);
  g_array_prepend_vals(history->right, &test[G_N_ELEMENTS(test) - 1], 1);
  g_array_prepend_vals(history->right, earlier->right->data, earlier->right->len - 1);
  g_array_prepend_vals(history->right, test, G_N_ELEMENTS(test));
}

/* The starts before the last become the variable's history. */
static gboolean gather_history(RfReading *reading, const char *state, const char *time,
                               int origin) {
  RfEquation *history = NULL, *earlier = NULL;
  int missing = origin;
  while (start_in(reading, state, missing) &&
         (earlier = start_in(reading, state, --missing)) != NULL) {
    if (!is_read_earlier(reading, NULL, time))
      return rf_reading_refuse(reading, earlier->first.from,
                               _("No equation reads an earlier generation, so “%s” can have only "
                                 "one start."),
                               state);
    history = history ? history : earlier;
    if (history != earlier)
      lengthen(reading, history, earlier, time, origin - missing - 1);
  }
  for (int generation = missing + 1; generation < origin; generation++)
    if ((earlier = start_in(reading, state, generation)) != history)
      g_ptr_array_remove(reading->equations, earlier);
  if (history)
    history->kind = RF_EQUATION_HISTORY;
  for (guint i = 0; i < reading->equations->len; i++) {
    const RfEquation *left = equation_at(reading, i);
    if (left->kind != RF_EQUATION_START || left->generation == origin ||
        !g_str_equal(left->name, state))
      continue;
    return left->generation > missing
               ? rf_reading_refuse(reading, left->first.from, _("“%s” is already defined."), state)
               : rf_reading_refuse(reading, left->first.from,
                                   _("The starts reach generation %d, but that of “%s” in "
                                     "generation %d is missing."),
                                   origin, state, missing);
  }
  return TRUE;
}

static gboolean settle_starts(RfReading *reading, const char *time) {
  const RfEquation *latest = NULL;
  int origin = find_starts(reading, &latest);
  g_autoptr(GPtrArray) states = g_ptr_array_new();
  for (guint i = 0; i < reading->equations->len; i++) {
    RfEquation *equation = equation_at(reading, i);
    if (equation->is_next)
      g_ptr_array_add(states, (gpointer)equation->name);
    if (equation->kind < RF_EQUATION_HISTORY)
      shift_times(reading, equation, time, origin, FALSE);
  }
  if (origin > 0)
    rf_reading_remark(reading,
                      _("The run begins with the last start, %s(%d), which it counts as generation "
                        "0. Any earlier starts are its history."),
                      latest->name, origin);
  for (guint i = 0; i < states->len; i++)
    if (!gather_history(reading, states->pdata[i], time, origin))
      return FALSE;
  return TRUE;
}

gboolean rf_settle_generations(RfReading *reading) {
  const char *time = NULL;
  find_recurrences(reading);
  for (guint i = 0; i < reading->equations->len && !time; i++)
    time = equation_at(reading, i)->is_next ? equation_at(reading, i)->time : NULL;
  reading->iterates = time != NULL;
  time = time ? settle_letter(reading, time) : NULL;
  for (guint i = 0; i < reading->equations->len; i++) {
    RfEquation *equation = equation_at(reading, i);
    if (equation->is_next && equation->generation > 1 && !date_names(reading, equation))
      return FALSE;
    if (equation->is_next)
      shift_times(reading, equation, equation->time, 1 - equation->generation, TRUE);
    else if (!time && equation->generation != 0)
      return rf_reading_refuse(reading, equation->first.from,
                               _("Before “=” should stand a derivative such as dx/dt, a name, or a "
                                 "start such as x(0)."));
  }
  return !time || settle_starts(reading, time);
}
