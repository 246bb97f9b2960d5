/* The way in. A text with the header is read as format 1 and nothing else; the freer reading then
 * only supplies advice. */
#include "model/notation/parts.h"
#include "model/text/names.h"

#include <glib/gi18n.h>

/* A shorter name, or one with digits, is more likely new than misspelt. */
enum { SHORTEST_MISSPELT = 3 };

static gboolean find_header(const char *text, int *from, int *to) {
  g_autoptr(GRegex) header = g_regex_new("^[^\\w#%\\n]*refugia[^\\w\\n]+model\\b.*",
                                         G_REGEX_MULTILINE | G_REGEX_CASELESS, 0, NULL);
  g_autoptr(GMatchInfo) match = NULL;
  return g_regex_match(header, text, 0, &match) && g_match_info_fetch_pos(match, 0, from, to);
}

gboolean rf_notation_has_header(const char *text) {
  return find_header(text, NULL, NULL);
}

static RfPlace place_of(const char *text, const char *c) {
  return rf_place_after((RfPlace){1, 1}, text, (gsize)(c - text));
}

static void advise_on_ranges(const RfModel *model, GPtrArray *mends) {
  gboolean placeholders[RF_MAX_PARAMETERS] = {0}, open[RF_MAX_STATES] = {0},
           populations[RF_MAX_STATES] = {0};
  const char *positions[RF_MAX_STATES] = {NULL};
  gboolean any = FALSE;
  for (int i = 0; i < model->n_states; i++) {
    positions[i] =
        rf_declaration_range_position(rf_place_find(model->text, model->states[i].place));
    open[i] = positions[i] && model->states[i].slider_low >= 0;
    any |= open[i];
  }
  if (any)
    rf_find_populations(model, placeholders, open, populations);
  for (int i = 0; i < model->n_states; i++) {
    if (!positions[i] || !open[i] || !populations[i])
      continue;
    const char *name = model->states[i].name;
    g_autofree char *label = g_strdup_printf(_("Make “%s” a Population"), name);
    g_autofree char *reason =
        g_strdup_printf(_("“%s” has no range, so negative values of it are analysed too."), name);
    RfPlace place = place_of(model->text, positions[i]);
    rf_mends_add(mends, place, place, " in [0, inf)", label, reason);
  }
}

static void offer_word(GPtrArray *mends, RfPlace from, RfPlace to, const char *word,
                       const char *reason) {
  g_autofree char *label = g_strdup_printf(_("Write “%s”"), word);
  rf_mends_add(mends, from, to, word, label, reason);
}

static void advise_on_e(const RfModel *model, GPtrArray *mends) {
  g_autoptr(RfLexer) lexer =
      rf_lexer_new(rf_model_find_parameter(model, "e") >= 0 ? model->text : "");
  for (; rf_lexer_peek(lexer, 0)->kind != RF_TOKEN_END; rf_lexer_take(lexer))
    if (rf_token_is(rf_lexer_peek(lexer, 0), "e") && rf_token_is(rf_lexer_peek(lexer, 1), "^") &&
        rf_token_is(rf_lexer_peek(lexer, 2), "("))
      offer_word(mends, rf_lexer_peek(lexer, 0)->place, rf_lexer_peek(lexer, 2)->place, "exp",
                 _("“e” has a value, so e^(…) is a power of it. The exponential is exp(…)."));
}

/* For a name at the error: a space before its bracket, or the name that it nearly is. */
static gboolean mend_name(const RfReading *free_reading, const char *text, RfPlace place,
                          const char *reason, GPtrArray *mends) {
  g_autoptr(RfLexer) lexer = rf_lexer_new(rf_place_find(text, place));
  const RfToken *name = rf_lexer_peek(lexer, 0), *next = rf_lexer_peek(lexer, 1);
  if (name->kind != RF_TOKEN_NAME)
    return FALSE;
  g_autoptr(GPtrArray) known = g_ptr_array_new();
  for (guint i = 0; i < free_reading->symbols->len; i++) {
    const RfSymbol *symbol = free_reading->symbols->pdata[i];
    if (symbol->declaration || symbol->equation)
      g_ptr_array_add(known, (char *)symbol->name);
  }
  gboolean declared = g_ptr_array_find_with_equal_func(known, name->text, g_str_equal, NULL);
  const char *nearest = rf_names_nearest(name->text, known);
  RfPlace end = {place.line, place.column + next->place.column - 1};
  if (declared && rf_token_is(next, "(") && !next->after_space && !free_reading->error) {
    rf_mends_add(mends, end, end, " ", _("Make It a Product"), reason);
  } else if (!declared && nearest && g_str_has_prefix(rf_place_find(text, place), name->text) &&
             (g_ascii_strcasecmp(nearest, name->text) == 0 ||
              (strlen(name->text) >= SHORTEST_MISSPELT && !strpbrk(name->text, "0123456789")))) {
    end.column = place.column + (int)strlen(name->text);
    offer_word(mends, place, end, nearest, reason);
  }
  return !declared && rf_reading_role(free_reading, name->text) != RF_ROLE_UNKNOWN;
}

/* Reads the text again with its header blanked, which leaves every place where it is. */
static void explain(const char *text, GError **error, GPtrArray *mends) {
  int from = 0, to = 0;
  find_header(text, &from, &to);
  g_autofree char *blanked = g_strdup(text);
  memset(blanked + from, ' ', (gsize)(to - from));
  g_autoptr(RfReading) reading = rf_reading_new(blanked);
  g_autoptr(RfModel) model = rf_translate_equations(reading, "");
  RfPlace place;
  const char *reason = rf_error_split(*error, &place);
  if (reading->looks_ahead &&
      g_str_equal(reason, _("With these values a delay is negative or undefined."))) {
    g_error_free(*error);
    *error = g_error_copy(reading->error);
    reason = rf_error_split(*error, &place);
  }
  if (!mends || place.line <= place_of(text, text + from).line)
    return;
  guint before = mends->len;
  for (guint i = 0; i < reading->mends->len; i++) {
    const RfMend *mend = reading->mends->pdata[i];
    if (mend->from.line == place.line && mend->from.column <= place.column &&
        place.column <= mend->to.column)
      rf_mends_add(mends, mend->from, mend->to, mend->replacement, mend->label, reason);
  }
  if (mends->len == before && !mend_name(reading, text, place, reason, mends) && model)
    rf_mends_add(mends, place_of(text, text + from), place_of(text, text + to + (text[to] == '\n')),
                 "", _("Read as Plain Equations"), reason);
}

static RfModel *read_format(const char *id, const char *text, GPtrArray *mends, GError **error) {
  GError *fault = NULL;
  RfModel *model = rf_model_parse(id, text, &fault);
  if (!model) {
    explain(text, &fault, mends);
    g_propagate_error(error, fault);
  } else if (mends) {
    advise_on_e(model, mends);
    advise_on_ranges(model, mends);
  }
  return model;
}

RfModel *rf_notation_read(const char *id, const char *text, GPtrArray *mends, GError **error) {
  g_return_val_if_fail(g_utf8_validate(text, -1, NULL), NULL);
  if (rf_notation_has_header(text))
    return read_format(id, text, mends, error);
  g_autoptr(RfReading) self = rf_reading_new(text);
  RfModel *model = rf_translate_equations(self, id);
  if (!model)
    g_propagate_error(error, g_steal_pointer(&self->error));
  for (guint i = 0; model && i < self->remarks->len; i++)
    g_ptr_array_add(model->remarks, g_strdup(self->remarks->pdata[i]));
  if (mends)
    g_ptr_array_extend_and_steal(mends, g_steal_pointer(&self->mends));
  return model;
}

/* Saved files have Caputo's derivative in either spelling. */
static char *spell_alike(const char *text) {
  g_autoptr(GRegex) longer =
      g_regex_new("^derivative ghf\\(1, (.*), 0\\)$", G_REGEX_MULTILINE, 0, NULL);
  return g_regex_replace(longer, text, -1, 0, "derivative caputo(\\1)", 0, NULL);
}

char *rf_notation_typed_text(const RfModel *model) {
  const char *marked = strstr(model->text, "\n" RF_TYPED_MARK);
  if (!marked)
    return NULL;
  g_auto(GStrv) lines = g_strsplit(marked, "\n" RF_TYPED_MARK, -1);
  g_autofree char *typed = g_strjoinv("\n", lines + 1);
  if (g_str_has_suffix(typed, "\n"))
    typed[strlen(typed) - 1] = '\0';
  g_autoptr(RfModel) again = rf_notation_read(model->id, typed, NULL, NULL);
  g_autofree char *saved = spell_alike(model->text);
  return again && g_strcmp0(again->text, saved) == 0 ? g_steal_pointer(&typed) : NULL;
}
