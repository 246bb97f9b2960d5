/* What the comments of a translated model keep, and changes to its declarations. */
#include "base/number.h"
#include "model/notation/parts.h"

#include <math.h>

/* A declaration up to and including its number. */
#define VALUE "[^=\\n]*=[ \\t]*((?:-|\xe2\x88\x92)?[ \\t]*[\\d.]+(?:[eE][-+]?\\d+)?)"

const char *rf_declaration_range_position(const char *statement) {
  g_autoptr(GMatchInfo) match = NULL;
  int end = 0;
  if (!rf_pattern_match(
          VALUE "(?:[ \\t]*\"(?:[^\"\\\\\\n]|\\\\.)*\"(?:\\s*\"(?:[^\"\\\\\\n]|\\\\.)*\")*)?",
          statement, -1, &match))
    return NULL;
  g_match_info_fetch_pos(match, 0, NULL, &end);
  return rf_pattern_match("[ \\t]*in\\b", statement + end, -1, NULL) ? NULL : statement + end;
}

/* The note names the value, so that it lapses when someone changes the number. */
static const char *find_note(const char *declaration, const RfQuantity *quantity) {
  g_autofree char *note =
      g_strdup_printf(RF_PLACEHOLDER_NOTE, rf_number_exact(quantity->value).text);
  return g_strstr_len(declaration, (gssize)strcspn(declaration, "\n"), note);
}

gboolean rf_notation_is_placeholder(const RfModel *model, const RfQuantity *quantity) {
  return find_note(rf_place_find(model->text, quantity->place), quantity) != NULL;
}

gsize rf_notation_full_length(const char *text) {
  const char *typed = strstr(text, "\n" RF_TYPED_MARK);
  return typed ? (gsize)(typed - text) : strlen(text);
}

static void set_default(GString *text, const RfQuantity *quantity, double value) {
  const char *declaration = rf_place_find(text->str, quantity->place);
  g_autoptr(GMatchInfo) match = NULL;
  if (isnan(value) || !rf_pattern_match(VALUE, declaration, -1, &match))
    return;
  int from = 0, to = 0;
  g_match_info_fetch_pos(match, 1, &from, &to);
  gssize start = declaration - text->str;
  const char *note = find_note(declaration, quantity);
  if (note)
    g_string_erase(text, note - text->str, (gssize)strcspn(note, "\n"));
  g_string_erase(text, start + from, to - from);
  g_string_insert(text, start + from, rf_number_exact(value).text);
}

char *rf_notation_full_text(const RfModel *model, const double *values, const double *start) {
  GString *text = g_string_new_len(model->text, (gssize)rf_notation_full_length(model->text));
  for (int i = 0; i < model->n_states; i++)
    set_default(text, &model->states[i], start[i]);
  for (int i = 0; i < model->n_parameters; i++)
    set_default(text, &model->parameters[i], values[i]);
  return g_string_free(text, FALSE);
}
