/* A jump in LaTeX: x \mapsto …, y \mapsto …, and then \text{every} T \text{from} t = T0, or
 * \text{when} A > B \land C < D. Each expression becomes an equation, in the order of format 1. */
#include "model/notation/parts.h"

#include <glib/gi18n.h>

gboolean rf_begins_jump(const RfWord *word) {
  return word->kind == RF_WORD_NAME && rf_word_is(word + 1, "\\mapsto");
}

static gboolean is_link(const RfWord *word) {
  return rf_word_is_relation(word) || rf_word_is(word, "=") ||
         g_strv_contains((const char *const[]){"\\every", "\\from", "\\when", "\\and", NULL},
                         word->text);
}

RfEquation *rf_add_statement_part(RfReading *reading, guint place, const char *lead,
                                  const RfWord *name, const RfWord *first, const RfWord *end) {
  int to = end > first ? end[-1].to : first->from;
  RfWord last = {"", RF_WORD_END, to, to, RF_GAP_SPACE};
  RfEquation *equation = g_new(RfEquation, 1);
  *equation = (RfEquation){RF_EQUATION_JUMP,
                           name ? name->text : "",
                           name ? *name : *first,
                           g_ptr_array_new(),
                           g_array_new(FALSE, FALSE, sizeof(RfWord)),
                           .lead = lead};
  g_array_append_vals(equation->right, first, (guint)(end - first));
  g_array_append_val(equation->right, last);
  g_ptr_array_insert(reading->equations, (int)place, equation);
  return equation;
}

/* Returns where the expression ends. */
static const RfWord *add_part(RfReading *reading, guint place, const char *lead, const RfWord *name,
                              const RfWord *first) {
  const RfWord *end = first;
  for (int depth = 0; end->kind != RF_WORD_END; depth += rf_word_depth(end), end++)
    if (depth <= 0 && (rf_word_among(end, ",;.") || is_link(end) || end->gap == RF_GAP_LINE))
      break;
  rf_add_statement_part(reading, place, lead, name, first, end);
  return end;
}

const RfWord *rf_read_jump(RfReading *reading, const RfWord *word) {
  GPtrArray *equations = reading->equations;
  guint place = equations->len;
  word = add_part(reading, equations->len, ": ", word, word + 2);
  while (rf_word_is(word, ",") && rf_begins_jump(word + 1))
    word = add_part(reading, equations->len, ", ", word + 1, word + 3);
  word += rf_word_is(word, ",");
  if (!rf_word_is(word, "\\every") && !rf_word_is(word, "\\when")) {
    rf_reading_refuse(reading, word[-1].from,
                      _("A jump needs its time: add “\\text{every} T” or “\\text{when} x > c”."));
    return NULL;
  }
  ((RfEquation *)equations->pdata[equations->len - 1])->is_last = TRUE;
  for (const char *space = ""; is_link(word); space = " ") {
    gboolean timed =
        rf_word_is(word, "\\from") && rf_word_is(word + 1, "t") && rf_word_is(word + 2, "=");
    const char *lead =
        rf_reading_print(reading, "%s%s ", space, word->text + (*word->text == '\\'));
    word = add_part(reading, place++, lead, NULL, word + (timed ? 3 : 1));
  }
  return word;
}
