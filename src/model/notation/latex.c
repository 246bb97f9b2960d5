/* LaTeX's commands, as words. What only lays a formula out is skipped; a command that is not known
 * is refused, since it might change the meaning. */
#include "base/greek.h"
#include "model/notation/parts.h"

#include <glib/gi18n.h>

#define BRACED "\\s*\\{([^{}]|\\{[^{}]*\\}){0,400}\\}"
#define END "(?![a-zA-Z])"
#define UPRIGHT                                                                                    \
  "mathrm|mathit|mathbf|mathsf|mathcal|mathscr|mathbb|mathfrak|boldsymbol|bm|"                     \
  "text|textrm|textit|textnormal|mbox|operatorname"

static const struct {
  const char *pattern;
  RfGap gap;
} layout[] = {
    {"\\\\\\\\\\*?(\\[\\s*-?[\\d.]+\\s*[a-z]{2}\\s*\\])?|\\\\(cr|newline)" END, RF_GAP_LINE},
    {"\\\\left\\s*(\\\\\\{|\\\\lbrace)(?=\\s*\\{?\\s*\\\\begin)", RF_GAP_SPACE},
    {"\\\\(left|right)\\s*\\.", RF_GAP_NONE},
    {"\\\\(left|right|[bB]igg?[lrm]?|displaystyle|textstyle|nonumber|notag|limits|rm|it|bf|cal)" END
     " *",
     RF_GAP_NONE},
    {"\\\\(label|tag\\*?|[hv]space\\*?|[hv]?phantom|noalign)" BRACED, RF_GAP_WIDE},
    {"\\\\(q?quad|hfill|eqno|medskip|smallskip|centering)" END, RF_GAP_WIDE},
    {"\\\\[,;:! \\n]", RF_GAP_SPACE},
    {"\\\\(text|textrm|mbox|mathrm)\\s*\\{[\\s,~]*(where|with|and|for)[\\s,~]*\\}", RF_GAP_LINE},
    {"\\\\(text|mbox)\\s*\\{\\s*[,.]?\\s*\\}", RF_GAP_WIDE},
};

static const char *const symbols[][2] = {
    {"cdot", "*"},       {"times", "*"},       {"ast", "*"},
    {"div", "/"},        {"le", "<="},         {"leq", "<="},
    {"leqslant", "<="},  {"ge", ">="},         {"geq", ">="},
    {"geqslant", ">="},  {"ne", "!="},         {"neq", "!="},
    {"lt", "<"},         {"gt", ">"},          {"equiv", "="},
    {"triangleq", "="},  {"coloneqq", "="},    {"prime", "'"},
    {"{", "("},          {"}", ")"},           {"lbrace", "("},
    {"rbrace", ")"},     {"lbrack", "("},      {"rbrack", ")"},
    {"vert", "|"},       {"lvert", "|"},       {"rvert", "|"},
    {"frac", "\\frac"},  {"dfrac", "\\frac"},  {"tfrac", "\\frac"},
    {"cfrac", "\\frac"}, {"over", "\\over"},   {"dv", "\\dv"},
    {"odv", "\\dv"},     {"in", "\\in"},       {"mapsto", "\\mapsto"},
    {"land", "\\and"},   {"infty", "\\infty"}, {"subset", "\\subset"},
    {"circ", "\\circ"}};

static const char *const aliases[][2] = {
    {"arcsin", "asin"}, {"arccos", "acos"},    {"arctan", "atan"},
    {"partial", "d"},   {"dd", "d"},           {"ell", "l"},
    {"sgn", "sign"},    {"triangle", "Delta"}, {"bigtriangleup", "Delta"}};

static int offset(const RfScanner *self) {
  return (int)(self->c - self->reading->text);
}

static gboolean matches(const RfScanner *self, const char *pattern, GMatchInfo **match) {
  return rf_pattern_match(pattern, self->c, self->end - self->c, match);
}

static const char *group_end(const RfScanner *self, const GMatchInfo *match, int group) {
  int end = 0;
  g_match_info_fetch_pos(match, group, NULL, &end);
  return self->c + end;
}

static const char *name_of_command(const char *command) {
  for (gsize i = 0; i < G_N_ELEMENTS(aliases); i++)
    if (g_str_equal(aliases[i][0], command))
      return aliases[i][1];
  const char *letter = command + (g_str_has_prefix(command, "var") ? 3 : 0);
  if (rf_greek_letter(letter, strlen(letter)))
    return letter;
  return rf_is_builtin_function(command) || g_str_equal(command, "upsilon") ? command : NULL;
}

static gboolean scan_part(RfScanner *self, const char *from, const char *to) {
  RfScanner part = {self->reading, self->command, from, to,
                    self->gap,     TRUE,          1,    .generation = self->generation};
  while (part.c < to)
    if (!rf_scan_word(&part))
      return FALSE;
  self->gap = RF_GAP_NONE;
  return TRUE;
}

/* A row of a table gives a value if it begins with a formula and has one number. */
static gboolean scan_row(RfScanner *self, const char *row, const char *end) {
  g_autoptr(GMatchInfo) match = NULL;
  if (!rf_pattern_match(
          "(?:\\s|\\\\[a-z]*(?:line|rule))*\\$([^$\\\\]*(?:\\\\(?!begin)[^$\\\\]*)*)\\$\\s*&", row,
          end - row, &match))
    return TRUE;
  int from = 0, to = 0, count = 0;
  g_match_info_fetch_pos(match, 1, &from, &to);
  const char *name = row + from, *name_end = row + to;
  for (const char *c = name_end; c < end; c++) {
    if (*c != '&' || c[-1] == '\\' ||
        !rf_pattern_match("&\\s*\\$?((?:[-\\d.e/^{} ]|\\\\times)*\\d\\}?)\\$?\\s*(&|$)", c, end - c,
                          &match))
      continue;
    if (++count > 1)
      return rf_reading_refuse(self->reading, (int)(c - self->reading->text),
                               _("This row has several numbers. Keep only the value."));
    g_match_info_fetch_pos(match, 1, &from, &to);
    self->gap = RF_GAP_LINE;
    if (!scan_part(self, name, name_end))
      return FALSE;
    self->c = c;
    rf_scan_emit(self, RF_WORD_SYMBOL, "=", c + 1);
    if (!scan_part(self, c + from, c + to))
      return FALSE;
  }
  return TRUE;
}

static gboolean scan_table(RfScanner *self) {
  const char *end = g_strstr_len(self->c, self->end - self->c, "\\end{tabular}");
  end = end ? end : self->end;
  for (const char *row = self->c; row < end;) {
    const char *next = g_strstr_len(row, end - row, "\\\\");
    if (!scan_row(self, row, next ? next : end))
      return FALSE;
    row = next ? next + 2 : end;
  }
  self->c = end;
  self->gap = RF_GAP_LINE;
  rf_scan_skip(self, "\\\\end\\{tabular\\}", RF_GAP_LINE);
  return TRUE;
}

static gboolean scan_environment(RfScanner *self, gboolean opens) {
  GArray *words = self->reading->words;
  if (opens && words->len > 0 &&
      matches(self, "\\\\begin\\s*\\{(d?cases|array|[pbv]matrix)", NULL) &&
      rf_word_among(&g_array_index(words, RfWord, words->len - 1), "=+-*("))
    return rf_reading_refuse(self->reading, offset(self),
                             _("Cases and matrices inside an equation are not read. For cases, "
                               "write if(test, a, b)."));
  if (rf_scan_skip(self, "\\\\begin\\s*\\{tabular\\}" BRACED, RF_GAP_LINE))
    return scan_table(self);
  self->environments = MAX(0, self->environments + (opens ? 1 : -1));
  return rf_scan_skip(self,
                      "\\\\begin\\s*\\{(array|alignat\\*?|alignedat|numcases|subnumcases|"
                      "IEEEeqnarray\\*?)\\}(\\[\\w\\])?" BRACED "|"
                      "\\\\begin\\s*\\{[A-Za-z]+\\*?\\}(\\[[^\\]\\n]*\\](?=\\s*(\\n|\\{align)))?|"
                      "\\\\end\\s*\\{[A-Za-z]+\\*?\\}(\\s*\\\\right\\s*\\\\\\})?|\\\\[][()]",
                      RF_GAP_LINE) ||
         rf_reading_refuse(self->reading, offset(self), _("An environment needs a name."));
}

/* \dot{x} is x', and \bar{x} is the name x_bar. */
static gboolean scan_accent(RfScanner *self, const char *command, const GMatchInfo *match) {
  g_autofree char *letter = g_match_info_fetch(match, 3), *index = g_match_info_fetch(match, 4);
  const char *stem = *letter == '\\' ? name_of_command(letter + 1) : letter;
  if (!stem)
    return rf_reading_refuse(self->reading, offset(self), _("The command “%s” is not known."),
                             letter);
  g_autoptr(GString) name = g_string_new(stem);
  for (const char *c = index ? index : ""; *c; c++) {
    if (g_ascii_isalpha(*c) && name->len == strlen(stem))
      g_string_append_c(name, '_');
    if (g_ascii_isalnum(*c))
      g_string_append_c(name, *c);
  }
  if (g_str_has_suffix(command, "dot"))
    self->dots = (int)strlen(command) - 2;
  else
    g_string_append_printf(name, "_%s",
                           g_str_equal(command, "overline")
                               ? "bar"
                               : command + (g_str_has_prefix(command, "wide") ? 4 : 0));
  return rf_scan_finish_name(self, name->str, group_end(self, match, 0), FALSE);
}

gboolean rf_scan_command(RfScanner *self) {
  self->latex = TRUE;
  for (gsize i = 0; i < G_N_ELEMENTS(layout); i++)
    if (rf_scan_skip(self, layout[i].pattern, layout[i].gap))
      return TRUE;
  /* The arrow on the normal in ∂u/∂n. */
  GArray *words = self->reading->words;
  if (words->len > 0 && rf_word_is(&g_array_index(words, RfWord, words->len - 1), "d") &&
      rf_scan_skip(self, "\\\\vec(?=\\s*\\{?(n|\\\\nu)\\}?\\s*\\})", RF_GAP_NONE))
    return TRUE;
  if (matches(self, "\\\\(begin" END "|end" END "|[][()])", NULL))
    return scan_environment(self, strchr("b[(", self->c[1]) != NULL);

  g_autoptr(GMatchInfo) match = NULL;
  if (matches(self, "\\\\(?:text|mbox)\\s*\\{[ ~]*(every|from|when)[ ~]*\\}", &match)) {
    g_autofree char *word = g_match_info_fetch(match, 1);
    return rf_scan_emit(self, RF_WORD_SYMBOL, rf_reading_print(self->reading, "\\%s", word),
                        group_end(self, match, 0)) != NULL;
  }
  if (matches(self,
              "\\\\(?:" UPRIGHT
              ")(?|\\s*\\{[ ~]*([A-Za-z](?:[A-Za-z0-9]|\\\\_)*) *\\}| +([A-Za-z]))",
              &match)) {
    g_autofree char *word = g_match_info_fetch(match, 1);
    g_autoptr(GString) name = g_string_new(word);
    g_string_replace(name, "\\", "", 0);
    return rf_scan_finish_name(self, g_str_equal(word, "sgn") ? "sign" : name->str,
                               group_end(self, match, 0), g_str_has_prefix(self->c, "\\mathrm"));
  }
  if (rf_scan_skip(self, "\\\\(math[a-z]+|boldsymbol|bm)(?=\\s*[{\\\\])", RF_GAP_NONE))
    return TRUE;
  if (matches(self,
              "\\\\(d?dot|bar|overline|(?:wide)?(?:hat|tilde))" END
              "\\s*(\\{)?\\s*(?:\\\\math[a-z]+(?=\\{))?(?|\\{([A-Za-z]\\w*)\\}|(\\\\[A-Za-z]+|[A-"
              "Za-z]))"
              "(?(2)(_\\w|_\\{\\w+\\})?\\s*\\})",
              &match)) {
    g_autofree char *command = g_match_info_fetch(match, 1);
    return scan_accent(self, command, match);
  }
  if (matches(self, "\\\\[dt]?frac *\\d\\d", &match)) {
    const char *end = group_end(self, match, 0);
    rf_scan_emit(self, RF_WORD_SYMBOL, "\\frac", end - 2);
    while (self->c < end)
      rf_scan_emit(self, RF_WORD_NUMBER, (char[]){*self->c, 0}, self->c + 1);
    return TRUE;
  }
  if (matches(self, "\\\\sqrt\\s*\\[", NULL))
    return rf_reading_refuse(self->reading, offset(self), _("Write this root as a power."));

  matches(self, "\\\\([A-Za-z]{1,40}|[{}]|)", &match);
  g_autofree char *command = g_match_info_fetch(match, 1);
  const char *end = group_end(self, match, 0);
  for (gsize i = 0; i < G_N_ELEMENTS(symbols); i++)
    if (g_str_equal(symbols[i][0], command))
      return rf_scan_emit(self, RF_WORD_SYMBOL, symbols[i][1], end) != NULL;
  const char *name = name_of_command(command);
  if (name && rf_is_builtin_function(name) &&
      matches(self, "\\\\(?!log *_ *\\{10\\})[a-z]+ *_", NULL))
    return rf_reading_refuse(self->reading, offset(self),
                             _("A function with a subscript is not read."));
  if (name)
    return rf_scan_finish_name(self, name, end, TRUE);
  return rf_reading_refuse(self->reading, offset(self), _("The command “%s” is not known."),
                           rf_reading_print(self->reading, "\\%s", command));
}

void rf_drop_idle_braces(GArray *array) {
  RfWord *words = (RfWord *)array->data;
  g_autofree guint *open = g_new(guint, array->len);
  g_autofree gboolean *idle = g_new0(gboolean, array->len);
  guint depth = 0, kept = 0;
  for (guint i = 0; i < array->len; i++) {
    if (rf_word_is(&words[i], "{"))
      open[depth++] = i;
    for (guint k = depth; rf_word_is(&words[i], "=") && k > 0 && !idle[open[k - 1]]; k--)
      idle[open[k - 1]] = TRUE;
    if (rf_word_is(&words[i], "}") && depth > 0) {
      guint start = open[--depth];
      gboolean argument = start > 0 && (rf_word_among(&words[start - 1], "^}") ||
                                        rf_word_is(&words[start - 1], "\\frac") ||
                                        rf_is_builtin_function(words[start - 1].text));
      idle[i] = idle[start] =
          idle[start] ||
          (!argument &&
           (i - start <= 2 || (depth < RF_MAX_NESTING && rf_word_is(&words[start + 1], "(") &&
                               rf_word_closing(&words[start + 1]) == &words[i - 1])));
    }
  }
  for (guint i = 0; i < array->len; i++) {
    if (idle[i])
      words[i + 1].gap = MAX(words[i + 1].gap, words[i].gap);
    else
      words[kept++] = words[i];
  }
  g_array_set_size(array, kept);
}
