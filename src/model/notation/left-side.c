/* What stands before "=". Its words are joined by spaces, without invisible braces, and matched
 * against the forms that derivatives and definitions take. */
#include "model/notation/parts.h"

#include <glib/gi18n.h>

enum { LONGEST_LEFT_SIDE = 60 };

#define NAME "[A-Za-z]\\w*"
#define OF_TIME "(?:\\( " NAME " \\) )?"
#define VARIABLE "(?<name>" NAME ") " OF_TIME
#define BRACKETED "(?<open>\\( )?" VARIABLE "(?(<open>)\\) )"
#define FACTOR "(?<factor>(?:[^-+ ]\\S* (?:\\S+ )*?){0,1}?)(?:\\* )?"
#define BY_TIME "d ?(?<time>" NAME ") "
#define ORDERS "(?:\\( )?(?<orders>[\\w.]+(?: , [\\w.]+)*) (?:\\) )?"

static const char *const derivatives[] = {
    "(?<prefix>(?:[_^] (?:[\\w*] ?)+? )*?)D(?<index>(?:[_0-9]\\w*)?) \\^ " ORDERS
    "(?:_ \\w+ )?" BRACKETED "$",
    "(?:\\\\frac )?d \\^ (?<orders>[\\w.]+) " VARIABLE "(?:/ )?" BY_TIME "\\^ \\k<orders> $",
    "(?:\\\\frac )?d \\^ (?<orders>[\\w.]+) (?:/ )?" BY_TIME "\\^ \\k<orders> " BRACKETED "$",
    FACTOR "(?<name>" NAME ") (?:\\^ )?' " OF_TIME "$",
    FACTOR VARIABLE "' $",
    FACTOR "\\\\frac d " BY_TIME BRACKETED "$",
    FACTOR "d / " BY_TIME BRACKETED "$",
    FACTOR "\\\\frac d ?" BRACKETED BY_TIME "$",
    FACTOR "d ?" BRACKETED "/ " BY_TIME "$",
    FACTOR "\\\\dv " VARIABLE "(?<time>" NAME ") $",
};

#define NEXT "(?<name>" NAME ") \\( (?<time>" NAME ") \\+ (?<lead>\\d{1,3}) \\) $"
#define DIFFERENTIAL "d (?!dt )" VARIABLE "$"
#define START "(?<name>" NAME ") \\( (?:(?<minus>- )?(?<number>\\d{1,2})|0\\.0|t_?0) \\) $"
#define DEFINITION                                                                                 \
  "(?<keyword>output |history |noise )?(?<name>" NAME ") (?:\\( (?<arguments>" NAME "(?: , " NAME  \
  ")*) \\) )?$"

char *rf_words_join(const RfWord *first, const RfWord *end) {
  GString *text = g_string_new(NULL);
  for (const RfWord *word = first; word < end && end - first <= LONGEST_LEFT_SIDE; word++)
    if (!rf_word_among(word, "{}"))
      g_string_append_printf(text, "%s ", word->text);
  return g_string_free(text, FALSE);
}

static gboolean match_derivative(const char *text, GMatchInfo **match) {
  for (gsize i = 0; i < G_N_ELEMENTS(derivatives); i++)
    if (rf_pattern_match(derivatives[i], text, -1, match))
      return TRUE;
  return FALSE;
}

/* "" if the pattern has no such part. */
static const char *part(RfReading *reading, const GMatchInfo *match, const char *name) {
  g_autofree char *text = g_match_info_fetch_named(match, name);
  return rf_reading_print(reading, "%s", text ? text : "");
}

gboolean rf_is_left_side(RfReading *reading, const RfWord *first, const RfWord *end) {
  g_autofree char *text = rf_words_join(first, end);
  g_autoptr(GMatchInfo) match = NULL;
  if (match_derivative(text, &match))
    return !*part(reading, match, "factor");
  return rf_pattern_match(START, text, -1, NULL) || rf_pattern_match(NEXT, text, -1, NULL) ||
         rf_pattern_match(DEFINITION, text, -1, NULL);
}

/* One order is Caputo's unless a prefix names Caputo–Fabrizio or Atangana–Baleanu. Two are those of
 * the generalised derivative, whose weight w becomes exp(kappa t). */
static gboolean read_orders(RfReading *reading, RfEquation *equation, const GMatchInfo *match) {
  g_auto(GStrv) orders = g_strsplit(part(reading, match, "orders"), " , ", -1);
  guint count = g_strv_length(orders);
  if (count == 0)
    return TRUE;
  if (g_ascii_isdigit(*orders[0]) && g_ascii_strtod(orders[0], NULL) > 1)
    return rf_reading_refuse(
        reading, equation->first.from,
        _("Write a higher derivative as several equations of the first order."));
  g_autoptr(GString) kind = g_string_new(NULL);
  const char *raised = strchr(part(reading, match, "prefix"), '^');
  for (const char *c = raised ? raised : ""; *c && *c != '_'; c++)
    if (g_ascii_isalpha(*c))
      g_string_append_c(kind, g_ascii_toupper(*c));
  gboolean caputo = kind->len == 0 || g_str_equal(kind->str, "C");
  gboolean general = caputo || g_str_equal(kind->str, "GHF");
  gboolean fabrizio = g_str_equal(kind->str, "CF") || g_str_equal(kind->str, "CFC");
  gboolean baleanu = g_str_equal(kind->str, "ABC") || g_str_equal(kind->str, "AB");
  const char *named = strstr(part(reading, match, "index"), "_w");
  const char *weight = named ? "kappa" : "0";
  if (named)
    equation->weight =
        rf_reading_print(reading, "w%s%s", g_ascii_isalpha(named[2]) ? "_" : "", named + 2);
  if (caputo && count == 1 && *weight == '0')
    equation->orders = rf_reading_print(reading, "1, %s, 0", orders[0]);
  else if (count == 1 && *weight == '0' && (fabrizio || baleanu))
    equation->orders = rf_reading_print(reading, "%s, %s, 0", orders[0], baleanu ? orders[0] : "1");
  else if (general && (count == 2 || (count == 3 && g_str_equal(orders[1], orders[2]))))
    equation->orders = rf_reading_print(reading, "%s, %s, %s", orders[0], orders[1], weight);
  else
    return rf_reading_refuse(reading, equation->first.from,
                             _("This kind of fractional derivative is not read. Write x' = … and "
                               "the statement “derivative ghf(…)”."));
  equation->normalisation = fabrizio    ? RF_NORMALISATION_DOUBTFUL
                            : baleanu   ? RF_NORMALISATION_USUAL
                            : count > 1 ? RF_NORMALISATION_RARE
                                        : RF_NORMALISATION_NONE;
  return TRUE;
}

static gboolean refuse_left_side(RfReading *reading, const RfWord *first, const RfWord *end,
                                 const char *text) {
  g_autoptr(GMatchInfo) match = NULL;
  if (rf_pattern_match("d ?(?<name>" NAME ") " OF_TIME "d ?t $", text, -1, &match)) {
    rf_reading_refuse(reading, first->from,
                      _("The fraction bar was lost in copying. Put it back here, and in every "
                        "other fraction."));
    rf_reading_offer(reading, first->from, end[-1].to,
                     rf_reading_print(reading, "d%s/dt", part(reading, match, "name")));
    return FALSE;
  }
  if (strstr(text, "' ' "))
    return rf_reading_refuse(
        reading, first->from,
        _("Write a higher derivative as several equations of the first order."));
  return rf_reading_refuse(reading, first->from,
                           _("Before “=” should stand a derivative such as dx/dt, a name, or a "
                             "start such as x(0)."));
}

/* The word after those that were joined into `factor`, or NULL if they are no product. */
static const RfWord *skip_factor(const RfWord *word, const char *factor) {
  int depth = 0;
  for (; *factor || (depth > 0 && rf_word_is(word, "}")); word++) {
    depth += rf_word_depth(word);
    if (depth == 0 && rf_word_among(word, "+-"))
      return NULL;
    if (!rf_word_among(word, "{}"))
      factor = strchr(factor, ' ') + 1;
  }
  return word;
}

RfEquation *rf_read_left_side(RfReading *reading, const RfWord *first, const RfWord *end,
                              const RfWord **factor_end) {
  g_autofree char *text = rf_words_join(first, end);
  g_autoptr(GMatchInfo) match = NULL;
  RfEquation *equation = g_new0(RfEquation, 1);
  equation->first = *first;
  equation->arguments = g_ptr_array_new();
  equation->right = g_array_new(FALSE, FALSE, sizeof(RfWord));
  g_ptr_array_add(reading->equations, equation);
  *factor_end = first;
  if (match_derivative(text, &match)) {
    equation->kind = RF_EQUATION_RATE;
    equation->primed = rf_is_primed_name(first, end);
    equation->time = *part(reading, match, "time") ? part(reading, match, "time") : NULL;
    *factor_end = skip_factor(first, part(reading, match, "factor"));
    if (!*factor_end) {
      refuse_left_side(reading, first, end, text);
      return NULL;
    }
    if (!read_orders(reading, equation, match))
      return NULL;
  } else if (rf_pattern_match(NEXT, text, -1, &match)) {
    equation->kind = RF_EQUATION_RATE;
    equation->is_next = TRUE;
    equation->time = part(reading, match, "time");
    equation->generation = (int)g_ascii_strtoll(part(reading, match, "lead"), NULL, 10);
  } else if (rf_pattern_match(START, text, -1, &match)) {
    equation->kind = RF_EQUATION_START;
    equation->generation = (int)g_ascii_strtoll(part(reading, match, "number"), NULL, 10) *
                           (*part(reading, match, "minus") ? -1 : 1);
  } else if (rf_pattern_match(DEFINITION, text, -1, &match)) {
    const char *keyword = part(reading, match, "keyword");
    equation->kind = *keyword == 'o'   ? RF_EQUATION_OUTPUT
                     : *keyword == 'h' ? RF_EQUATION_HISTORY
                                       : RF_EQUATION_HELPER;
    g_auto(GStrv) arguments = g_strsplit(part(reading, match, "arguments"), " , ", -1);
    for (char **argument = arguments; *argument; argument++)
      g_ptr_array_add(equation->arguments, (char *)rf_reading_print(reading, "%s", *argument));
    if (*keyword == 'n') {
      equation->kind = RF_EQUATION_JUMP;
      equation->lead = keyword;
      equation->is_last = TRUE;
    }
  } else if (rf_pattern_match(DIFFERENTIAL, text, -1, &match)) {
    equation->kind = RF_EQUATION_HELPER; /* like dx, until wiener.c has seen its right side */
    equation->name = rf_reading_print(reading, "d%s", part(reading, match, "name"));
    return equation;
  } else {
    refuse_left_side(reading, first, end, text);
    return NULL;
  }
  equation->name = part(reading, match, "name");
  return equation;
}
