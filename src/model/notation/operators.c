/* The many ways to write a derivative in space, brought to one: a word for each differentiation,
 * before what it acts on. So Δu is ∇ ∇ u, and u_xx and ∂²u/∂x² are ∂x ∂x u. */
#include "model/notation/parts.h"

#include <glib/gi18n.h>

#define AXIS "([A-Za-z]\\w*) "

typedef struct {
  RfReading *reading;
  GArray *words;
  guint at;
} Cursor;

static RfWord *here(const Cursor *self) {
  return &g_array_index(self->words, RfWord, self->at);
}

/* Puts `order` derivatives in the place of `count` words. An empty axis stands for all. */
static void put(Cursor *self, guint place, guint count, const char *axis, int order) {
  const RfWord *old = &g_array_index(self->words, RfWord, place);
  RfWord word = {rf_reading_print(self->reading, RF_BY_SPACE "%s", axis), RF_WORD_SYMBOL, old->from,
                 old->from, RF_GAP_SPACE};
  g_array_remove_range(self->words, place, count);
  for (int i = 0; i < order; i++)
    g_array_insert_val(self->words, place, word);
}

static gboolean replace(Cursor *self, const char *pattern, int order) {
  const char *axis = NULL;
  const RfWord *end = rf_match_partials(self->reading, here(self), pattern, &axis);
  if (end)
    put(self, self->at, (guint)(end - here(self)), axis, order);
  return end != NULL;
}

/* ∂u/∂x and ∂²u/∂x², with a bar or as \frac, and with u above the bar or after it. */
static gboolean replace_quotient(Cursor *self) {
  RfReading *reading = self->reading;
  RfWord *first = here(self);
  gboolean stacked = rf_word_is(first, "\\frac");
  gboolean braced = stacked && rf_word_is(first + 1, "{");
  const RfWord *sign = first + stacked + braced;
  if (!rf_word_is_partial(reading, sign) || sign->text[1])
    return FALSE;
  const RfWord *squared = rf_match_partials(reading, sign, "@ \\^ 2 ", NULL);
  const RfWord *operand = squared ? squared : sign + 1, *bar = operand;
  if (braced)
    bar = rf_word_closing(first + 1);
  while (!stacked && bar->kind != RF_WORD_END && !rf_word_among(bar, "/+-)}")) {
    bar = rf_word_closing(bar);
    bar += bar->kind != RF_WORD_END;
  }
  if (bar->kind == RF_WORD_END || (!stacked && !rf_word_is(bar, "/")))
    return FALSE;
  const char *axis = NULL;
  const RfWord *end = rf_match_partials(reading, bar + (braced || !stacked),
                                        squared ? "@ " AXIS "\\^ 2 " : "@ " AXIS, &axis);
  if (!end)
    return FALSE;
  guint lead = (guint)(operand - first), length = (guint)(bar - operand);
  RfWord open = {"(", RF_WORD_SYMBOL, operand->from, operand->from, RF_GAP_SPACE},
         close = {")", RF_WORD_SYMBOL, bar->from, end[-1].to};
  g_array_remove_range(self->words, self->at + lead + length, (guint)(end - bar));
  if (length > 0) {
    g_array_insert_val(self->words, self->at + lead + length, close);
    g_array_insert_val(self->words, self->at + lead, open);
  }
  put(self, self->at, lead, axis, squared ? 2 : 1);
  return TRUE;
}

/* u_xx; and u_x and u_t only among partial derivatives, since elsewhere they are mere names. */
static void replace_subscript(Cursor *self) {
  RfReading *reading = self->reading;
  RfWord *word = here(self);
  const char *axes = NULL, *stem = rf_subscripted_stem(reading, word, &axes);
  if (!stem || (!axes[1] && !reading->partial) || rf_reading_defines(reading, word->text) ||
      rf_reading_has_rate(reading, (char[]){*axes, 0}))
    return;
  for (int split = 1; axes[1] && !rf_reading_has_rate(reading, stem) && stem[split]; split++) {
    if (!rf_reading_has_rate(reading, stem + split))
      continue;
    const char *product = rf_reading_print(reading, "%.*s %s", split, stem, word->text + split);
    rf_reading_refuse(reading, word->from, _("“%s” may be “%s” or a new parameter."), word->text,
                      product);
    rf_reading_offer(reading, word->from, word->to, product);
    return;
  }
  if (!rf_reading_has_rate(reading, stem))
    return;
  word->text = stem;
  for (; *axes; axes++)
    put(self, self->at, 0, (char[]){*axes, 0}, 1);
}

/* (d u_x)_x */
static void replace_after_bracket(Cursor *self) {
  RfWord *close = here(self);
  const char *axes = NULL;
  const RfWord *end = rf_match_partials(self->reading, close + 1, "_ ([xyz](?: ?[xyz])?) ", &axes);
  guint open = self->at;
  for (int depth = -1; end && depth < 0 && open > 0;)
    depth += rf_word_depth(&g_array_index(self->words, RfWord, --open));
  if (!end)
    return;
  g_array_remove_range(self->words, self->at + 1, (guint)(end - close - 1));
  for (; *axes; axes++)
    if (*axes != ' ')
      put(self, open, 0, (char[]){*axes, 0}, 1);
}

/* (∂xx + ∂yy) u is (∂xx u + ∂yy u). */
static void distribute(Cursor *self) {
  const RfWord *open = here(self), *close = rf_word_closing(open), *name = close + 1;
  if (close->kind == RF_WORD_END || !rf_word_is_by_space(close - 1) ||
      !rf_reading_has_rate(self->reading, name->text))
    return;
  RfWord operand = *name;
  gboolean now =
      rf_word_is(name + 1, "(") && rf_word_is(name + 2, "t") && rf_word_is(name + 3, ")");
  guint last = self->at + (guint)(close - open);
  for (const RfWord *first = open + 1; first < close; first++)
    if (rf_word_among(first, "+-") && !rf_word_is_by_space(first - 1))
      return;
  g_array_remove_range(self->words, last + 1, now ? 4 : 1);
  for (guint i = last; i > self->at + 1; i--)
    if (rf_word_among(&g_array_index(self->words, RfWord, i), "+-)") &&
        rf_word_is_by_space(&g_array_index(self->words, RfWord, i - 1)))
      g_array_insert_val(self->words, i, operand);
}

static void replace_nabla(Cursor *self) {
  if (replace(self, "\\\\nabla \\^ 2 ", 2))
    return;
  put(self, self->at, rf_word_is(here(self) + 1, "*") ? 2 : 1, "", 1);
  /* In ∇·d∇u the divergence is of the whole product, so a constant may go before it. */
  RfWord *word = here(self), nabla = *word;
  if (word[1].kind == RF_WORD_NAME && rf_word_is(word + 2, "\\nabla") &&
      !rf_reading_has_rate(self->reading, word[1].text)) {
    word[0] = word[1];
    word[1] = nabla;
  }
}

/* How often a name such as Δ or div differentiates here, which is 0 for any other. */
static int order_of_name(RfReading *reading, const RfWord *word) {
  int order = 0;
  if (rf_word_is(word, "Delta") || rf_word_is(word, "Delta_x"))
    order = reading->partial && (word[1].kind == RF_WORD_NAME || rf_word_among(word + 1, "({^"))
                ? 2
                : 0;
  else if (rf_word_is(word + 1, "(") || rf_word_is(word + 1, "\\nabla"))
    order = rf_word_is(word, "laplacian") ? 2 : rf_word_is(word, "div") || rf_word_is(word, "grad");
  return order > 0 && !rf_reading_defines(reading, word->text) ? order : 0;
}

static void replace_any(Cursor *self) {
  RfReading *reading = self->reading;
  const RfWord *word = here(self);
  int order = order_of_name(reading, word);
  if (order > 0) {
    put(self, self->at, 1, "", order);
  } else if (rf_word_is(word, "\\nabla")) {
    replace_nabla(self);
  } else if (rf_word_is(word, ")") && rf_word_is(word + 1, "_")) {
    replace_after_bracket(self);
  } else if (replace_quotient(self)) {
    return;
  } else if (!rf_word_is_partial(reading, word)) {
    replace_subscript(self);
  } else if (!replace(self,
                      "(?|@ (?:\\^ 2 )?_ ([a-z]) ?\\1 (?:\\^ 2 )?|@ _ " AXIS
                      "\\^ 2 |@ \\^ 2 _ " AXIS ")",
                      2) &&
             !replace(self, "@ _ " AXIS, 1)) {
    rf_refuse_in_space(reading, reading->places[word->from],
                       _("This partial derivative is not read."));
  }
}

/* x and y are taken for the position even where no derivative names them. */
static gboolean check_positions(RfReading *reading, const RfEquation *equation, GHashTable *axes) {
  for (const RfWord *word = (RfWord *)equation->right->data; word->kind != RF_WORD_END; word++) {
    gboolean position = g_hash_table_contains(axes, word->text)
                            ? !rf_reading_has_rate(reading, word->text)
                            : (rf_word_is(word, "x") || rf_word_is(word, "y")) &&
                                  !rf_reading_defines(reading, word->text);
    if (position &&
        !g_ptr_array_find_with_equal_func(equation->arguments, word->text, g_str_equal, NULL))
      return rf_reading_refuse(reading, word->from,
                               _("“%s” is a position here. Space is uniform, so no rate, "
                                 "coefficient or start can depend on it."),
                               word->text);
  }
  return TRUE;
}

gboolean rf_mark_operators(RfReading *reading) {
  g_autoptr(GHashTable) axes = g_hash_table_new(g_str_hash, g_str_equal);
  for (guint i = 0; i < reading->equations->len; i++) {
    const RfEquation *equation = reading->equations->pdata[i];
    Cursor self = {reading, equation->right};
    for (; self.at + 1 < self.words->len && !reading->error; self.at++)
      replace_any(&self);
    for (self.at = 0; self.at + 1 < self.words->len && !reading->error; self.at++) {
      if (rf_word_is(here(&self), "(") && reading->partial)
        distribute(&self);
      const RfWord *word = here(&self);
      if (!rf_word_is_by_space(word))
        continue;
      const char *axis = word->text + strlen(RF_BY_SPACE);
      g_hash_table_add(axes, (char *)axis);
      if (g_str_equal(axis, "t") || g_strcmp0(axis, equation->time) == 0)
        rf_reading_refuse(reading, word->from,
                          _("A derivative in time cannot stand on a right side. Put its rate "
                            "there instead."));
      else if (equation->kind != RF_EQUATION_RATE)
        rf_refuse_in_space(reading, reading->places[word->from],
                           _("A derivative in space can stand only in a rate."));
      else if (word[1].kind != RF_WORD_NAME && !rf_word_among(word + 1, "({") &&
               !rf_word_is_by_space(word + 1) && !rf_word_is(word + 1, "\\frac"))
        rf_refuse_in_space(reading, reading->places[word->from],
                           _("This partial derivative is not read."));
    }
  }
  for (guint i = 0; i < reading->equations->len && g_hash_table_size(axes) > 0; i++)
    if (reading->error || !check_positions(reading, reading->equations->pdata[i], axes))
      break;
  return !reading->error;
}
