/* Cuts a text into words. A line is LaTeX if it shows any or lies inside a formula; there each
 * letter is a name of its own. Statements of format 1 are set aside whole. */
#include "base/greek.h"
#include "model/notation/parts.h"
#include "model/text/reader.h"

#include <glib/gi18n.h>

enum { LONGEST_NAME = 64 };

/* The translation holds the text too, and must stay within what a file may have. */
enum { MOST_KIB = 128 };

#define SUBSCRIPTS "₀₁₂₃₄₅₆₇₈₉"
#define SUPERSCRIPTS "⁰¹²³⁴⁵⁶⁷⁸⁹⁻"
#define DOT_ABOVE 0x307
/* What counts the pulses: n = 1, 2, …, or n ∈ ℕ. */
#define COUNT                                                                                       \
  ". *(= *(0 *, *1|1)( *, *\\d)* *,? *(\\\\[lc]?dots|\\.\\.\\.|…)|(\\\\in|∈) *(ℕ|\\\\mathbb " \
  "*\\{?N\\}?|(\\\\mathbb *\\{Z\\}|Z)(?=[_^]))([_^](\\{[+*]\\}|[+*]))?)"

static int position_in(const char *characters, const char *c) {
  const char *found = *c ? g_utf8_strchr(characters, -1, g_utf8_get_char(c)) : NULL;
  return found ? (int)g_utf8_pointer_to_offset(characters, found) : -1;
}

/* The plain letter behind a mathematical italic, a variant form or a dotted letter, or else 0. */
static gunichar letter_at(const char *c, gboolean *dotted) {
  gunichar parts[G_UNICHAR_MAX_DECOMPOSITION_LENGTH], typed = g_utf8_get_char(c);
  gsize count = g_unichar_fully_decompose(typed, TRUE, parts, G_N_ELEMENTS(parts));
  /* TeX's epsilon often comes out of a PDF as this letter. */
  if (typed == 0x1EB) {
    parts[0] = 0x3B5;
    count = 1;
  }
  *dotted = count == 2 && parts[1] == DOT_ABOVE;
  gboolean known = parts[0] < 128 ? g_ascii_isalpha(parts[0]) : rf_greek_name(parts[0]) != NULL;
  gboolean raised = g_unichar_type(typed) != G_UNICODE_LOWERCASE_LETTER &&
                    g_unichar_type(typed) != G_UNICODE_UPPERCASE_LETTER;
  return known && !raised && (count == 1 || *dotted) ? parts[0] : 0;
}

static int offset(const RfScanner *self, const char *c) {
  return (int)(c - self->reading->text);
}

RfWord *rf_scan_emit(RfScanner *self, RfWordKind kind, const char *text, const char *end) {
  GArray *words = self->reading->words;
  RfWord word = {g_string_chunk_insert_const(self->reading->strings, text),
                 kind,
                 offset(self, self->c),
                 offset(self, end),
                 self->gap,
                 self->latex};
  g_array_append_val(words, word);
  self->gap = RF_GAP_NONE;
  self->c = end;
  return &g_array_index(words, RfWord, words->len - 1);
}

/* Where the pattern ends if it matches at `c`, or NULL. */
static const char *match_end(const RfScanner *self, const char *pattern, const char *c) {
  g_autoptr(GMatchInfo) match = NULL;
  int length = 0;
  if (c > self->end || !rf_pattern_match(pattern, c, self->end - c, &match))
    return NULL;
  g_match_info_fetch_pos(match, 0, NULL, &length);
  return c + length;
}

gboolean rf_scan_skip(RfScanner *self, const char *pattern, RfGap gap) {
  const char *end = match_end(self, pattern, self->c);
  if (end) {
    self->c = end;
    self->gap = MAX(self->gap, gap);
  }
  return end != NULL;
}

#define ARGUMENT "(\\{([^{}]|\\{[^{}]*\\}){0,80}\\}|\\\\[a-zA-Z]+(\\{\\w+\\})?|[A-Za-z0-9*])"
#define STAR " *\\^ *(\\*|\\\\ast\\b|\\\\star\\b|\\{ *(\\*|\\\\ast|\\\\star) *\\})"

/* \tau_1 is tau1, K_{\max} is K_max, and a_{1,2} is a1_2. */
static gboolean append_subscript(GString *name, const char *c, const char *end) {
  gboolean first = TRUE;
  for (; c < end; c = g_utf8_next_char(c)) {
    if (rf_pattern_match("\\\\(math|text|rm|it)", c, end - c, NULL))
      while (g_ascii_isalpha(c[1]))
        c++;
    else if (g_ascii_isalnum(*c) || *c == '*' || rf_greek_name(g_utf8_get_char(c))) {
      if (first && !g_ascii_isdigit(*c))
        g_string_append_c(name, '_');
      if (g_ascii_isalnum(*c))
        g_string_append_c(name, *c);
      else
        g_string_append(name, *c == '*' ? "star" : rf_greek_name(g_utf8_get_char(c)));
      first = FALSE;
    } else if (*c == ',')
      g_string_append_c(name, '_');
    else if (!strchr("{}\\_ ", *c) && !(*c == '+' && strchr("} ", c[1])) &&
             !(*c == '^' && c[1 + (c[1] == '{')] == '+'))
      return FALSE;
  }
  return TRUE;
}

gboolean rf_scan_finish_name(RfScanner *self, const char *stem, const char *end, gboolean styled) {
  g_autoptr(GString) name = g_string_new(stem);
  for (; position_in(SUBSCRIPTS, end) >= 0; end = g_utf8_next_char(end))
    g_string_append_c(name, (char)('0' + position_in(SUBSCRIPTS, end)));
  /* In x^2_1 and x'_1 the subscript belongs to x. It is skipped when the scanner gets there. */
  const char *raised = self->latex ? match_end(self, " *\\^ *" ARGUMENT "(?= *_)", end) : NULL;
  const char *primed = match_end(self, "('|′)(?=_)", end);
  raised = primed ? primed : raised;
  const char *lower = raised ? raised : end;
  const char *generation = rf_scan_generation_end(self, lower);
  const char *lowered = generation              ? generation
                        : self->latex || primed ? match_end(self, " *_ *" ARGUMENT, lower)
                                                : NULL;
  if (lowered && !generation && !append_subscript(name, lower, lowered))
    return rf_reading_refuse(self->reading, offset(self, lower),
                             _("A subscript may have only letters and digits."));
  end = lowered && !raised ? lowered : end;
  const char *starred = match_end(self, STAR, end);
  if (starred) {
    g_string_append(name, "_star");
    end = raised && lowered ? lowered : starred;
  }
  if (name->len > LONGEST_NAME)
    return rf_reading_refuse(self->reading, offset(self, self->c),
                             _("A name may have at most %d characters."), LONGEST_NAME);
  RfWord *word = rf_scan_emit(self, RF_WORD_NAME, name->str, end);
  word->styled = styled;
  word->latex |= lowered && !generation;
  if (generation)
    rf_scan_generation(self, lower);
  for (; self->dots > 0; self->dots--)
    rf_scan_emit(self, RF_WORD_SYMBOL, "'", self->c);
  if (raised && lowered && !starred) {
    RfScanner exponent = *self;
    for (exponent.end = raised; exponent.c < raised;)
      if (!rf_scan_word(&exponent))
        return FALSE;
    self->c = lowered;
  }
  return TRUE;
}

/* Whether letters side by side in LaTeX are one word all the same. */
static gboolean is_word(const char *letters, gboolean bracket_follows) {
  if (!bracket_follows &&
      g_strv_contains((const char *const[]){"abs", "max", "min", "mod", NULL}, letters))
    return FALSE;
  if (strlen(letters) > 2)
    return rf_greek_letter(letters, strlen(letters)) || rf_is_builtin_function(letters);
  return g_str_equal(letters, "ln") || (bracket_follows && g_str_equal(letters, "if"));
}

static gboolean scan_name(RfScanner *self) {
  gboolean dotted = FALSE;
  const char *greek = rf_greek_name(letter_at(self->c, &dotted)), *end = self->c;
  g_autoptr(GString) name = g_string_new(greek);
  gboolean single = greek != NULL;
  if (self->latex && !greek) {
    const char *run = match_end(self, "[A-Za-z]{0,10}", end);
    g_autofree char *letters = g_strndup(end, (gsize)(run - end));
    single = !is_word(letters, match_end(self, " *(\\(|\\\\left|\\\\\\{)", run) != NULL);
  }
  for (; end < self->end && name->len <= LONGEST_NAME; end = g_utf8_next_char(end)) {
    gboolean first = end == self->c;
    gunichar letter = letter_at(end, &dotted);
    gboolean lowered = !first && end[-1] == '_';
    if (!first && *end != ' ' && rf_scan_generation_end(self, end))
      break;
    if (g_utf8_get_char(end) == DOT_ABOVE || g_utf8_get_char(end) == 0x2D9)
      dotted = TRUE;
    else if (g_ascii_isdigit(*end) || (*end == '_' && !self->latex))
      g_string_append_c(name, *end);
    else if (letter >= 128 && lowered)
      g_string_append(name, rf_greek_name(letter));
    else if (letter && letter < 128 && (first || !single || strchr(name->str, '_')))
      g_string_append_c(name, (char)letter);
    else if (!first)
      break;
    self->dots += dotted;
  }
  if (g_strv_contains((const char *const[]){"where", "with", "and", NULL}, name->str)) {
    self->c = end;
    self->gap = RF_GAP_LINE;
    return TRUE;
  }
  return rf_scan_finish_name(self, name->str, end, greek != NULL);
}

static void scan_superscript(RfScanner *self) {
  rf_scan_emit(self, RF_WORD_SYMBOL, "^", self->c);
  if (g_str_has_prefix(self->c, "⁻"))
    rf_scan_emit(self, RF_WORD_SYMBOL, "-", g_utf8_next_char(self->c));
  g_autoptr(GString) digits = g_string_new(NULL);
  const char *end = self->c;
  for (int digit = 0; (digit = position_in(SUPERSCRIPTS, end)) >= 0 && digit < 10;
       end = g_utf8_next_char(end))
    g_string_append_c(digits, (char)('0' + digit));
  if (digits->len > 0)
    rf_scan_emit(self, RF_WORD_NUMBER, digits->str, end);
}

static gboolean scan_symbol(RfScanner *self) {
  static const char *const spelled[][2] = {
      {"**", "^"},     {":=", "="},    {"=:", "="},      {"<=", "<="},      {">=", ">="},
      {"==", "=="},    {"!=", "!="},   {"−", "-"},       {"–", "-"},        {"‐", "-"},
      {"×", "*"},      {"·", "*"},     {"⋅", "*"},       {"∗", "*"},        {"∙", "*"},
      {"÷", "/"},      {"⁄", "/"},     {"∕", "/"},       {"′", "'"},        {"’", "'"},
      {"≤", "<="},     {"≥", ">="},    {"≠", "!="},      {"≡", "="},        {"[", "("},
      {"]", ")"},      {"∈", "\\in"},  {"∞", "\\infty"}, {"⊂", "\\subset"}, {"∘", "\\circ"},
      {"◦", "\\circ"}, {"○", "\\circ"}};
  const char *c = self->c;
  for (gsize i = 0; i < G_N_ELEMENTS(spelled); i++)
    if (g_str_has_prefix(c, spelled[i][0]))
      return rf_scan_emit(self, RF_WORD_SYMBOL, spelled[i][1], c + strlen(spelled[i][0])) != NULL;
  if (!self->latex && strchr("{}", *c))
    return rf_scan_emit(self, RF_WORD_SYMBOL, *c == '{' ? "(" : ")", c + 1) != NULL;
  if (strchr("+-*/^(){},;.='<>|_", *c))
    return rf_scan_emit(self, RF_WORD_SYMBOL, (char[]){*c, 0}, c + 1) != NULL;
  gunichar character = g_utf8_get_char(c);
  char shown[8] = "?";
  if (g_unichar_isprint(character))
    g_unichar_to_utf8(character, shown);
  return rf_reading_refuse(self->reading, offset(self, c),
                           _("The character “%s” (U+%04X) has no meaning here."), shown, character);
}

gboolean rf_scan_word(RfScanner *self) {
  const char *c = self->c, *end = NULL;
  gboolean dotted = FALSE;
  if (*c == '\n') {
    /* Inside a formula, LaTeX takes the end of a line for a space. */
    gboolean inside = self->environments > 0 || self->dollars;
    return rf_scan_skip(self, "\\n", inside ? RF_GAP_WIDE : RF_GAP_LINE);
  }
  if (strchr("\\~\xE2", *c) && match_end(self, "\\\\sim(?![a-z])|∼|~ *(N|Normal) *\\( *0 *,", c))
    return rf_reading_refuse(self->reading, offset(self, c),
                             _("Random variables are not read, and a map cannot have noise. A "
                               "differential equation can: dx = f dt + g dW"));
  if (g_unichar_isspace(g_utf8_get_char(c)) ||
      position_in("~\u200b\u2061\u2062\ufeff⎧⎨⎩⎪", c) >= 0) {
    self->gap = MAX(self->gap, self->gap || *c == '\t' ? RF_GAP_WIDE : RF_GAP_SPACE);
    self->c = g_utf8_next_char(c);
    return TRUE;
  }
  /* Directly after a number, "%" is a percentage, which must not vanish as a comment. */
  if (*c == '#' || (*c == '%' && (self->latex || self->gap == RF_GAP_LINE) &&
                    !(c > self->reading->text && g_ascii_isdigit(c[-1]))))
    return rf_scan_skip(self, "[^\\n]*", RF_GAP_SPACE);
  /* Copied from print, the dot of ẋ often comes first. */
  if (rf_scan_skip(self, "˙ ?(?=[A-Za-z])", RF_GAP_NONE)) {
    self->dots++;
    return TRUE;
  }
  if (*c == '&')
    return rf_scan_skip(self, "&", RF_GAP_WIDE);
  if (*c == '$') {
    self->dollars = !self->dollars;
    return rf_scan_skip(self, "\\$\\$?", RF_GAP_LINE);
  }
  if ((*c == '\\' || *c == *"∇") && (end = match_end(self, "∇|\\\\nabla", c)))
    return rf_scan_emit(self, RF_WORD_SYMBOL, "\\nabla", end) != NULL;
  if (position_in("∆△", c) >= 0)
    return rf_scan_finish_name(self, "Delta", g_utf8_next_char(c), TRUE);
  if (g_str_has_prefix(c, "∂"))
    return rf_scan_emit(self, RF_WORD_NAME, "d", c + strlen("∂")) != NULL;
  if (strchr("nkmij", *c) && self->gap != RF_GAP_NONE && (end = match_end(self, COUNT, c))) {
    /* The number is the first count, or 2 where a set leaves that open. */
    rf_scan_emit(self, RF_WORD_SYMBOL, "\\count", c + 1);
    return rf_scan_emit(self, RF_WORD_NUMBER,
                        match_end(self, ". *= *0", c) ? "0"
                        : match_end(self, ". *=", c)  ? "1"
                                                      : "2",
                        end) != NULL;
  }
  if (*c == '\\')
    return self->command(self);
  if ((g_ascii_isdigit(*c) || *c == '.') &&
      (end =
           match_end(self, "(\\d+(\\.\\d+|\\.(?=[eE]-?\\d| ?[*/)]))?|\\.\\d+)([eE][-+]?\\d+)?", c)))
    return rf_scan_emit(self, RF_WORD_NUMBER,
                        rf_reading_source(self->reading, offset(self, c), offset(self, end)),
                        end) != NULL;
  if (self->latex && rf_scan_skip(self, "(where|with|and)\\s", RF_GAP_LINE))
    return TRUE;
  if (letter_at(c, &dotted))
    return scan_name(self);
  if (position_in(SUPERSCRIPTS, c) < 0)
    return scan_symbol(self);
  scan_superscript(self);
  return TRUE;
}

/* Writes \mu_1 as mu1, outside quotes. Spaces in front keep the places of all else. */
static void spell_out_greek(char *text) {
  gboolean quoted = FALSE;
  for (char *c = text; *c; c++) {
    g_autoptr(GMatchInfo) match = NULL;
    int letters = 0, end = 0;
    quoted ^= *c == '"';
    if (quoted || *c != '\\' ||
        !rf_pattern_match("\\\\([A-Za-z]+)(?:_" ARGUMENT ")?", c, (gssize)strlen(c), &match))
      continue;
    g_match_info_fetch_pos(match, 1, NULL, &letters);
    g_match_info_fetch_pos(match, 0, NULL, &end);
    g_autoptr(GString) name = g_string_new_len(c + 1, letters - 1);
    if (rf_greek_letter(name->str, name->len) &&
        (letters == end || append_subscript(name, c + letters, c + end)) &&
        name->len < (gsize)end) {
      memset(c, ' ', end);
      memcpy(c + end - name->len, name->str, name->len);
    }
  }
}

/* Takes the line if it is a statement of format 1. Outputs, histories and noise in LaTeX are read
 * as equations. */
static gboolean scan_verbatim(RfScanner *self) {
  g_autoptr(GMatchInfo) match = NULL;
  g_autoptr(GMatchInfo) jump = NULL;
  if (!rf_pattern_match(
          "[ \\t]*((every|when)\\b(?! *[=':])[^\\n#:]*:(?!=)(?:[^\\n]|(?<=[,:])\\n)*)", self->c,
          self->end - self->c, &jump) &&
      !rf_pattern_match("[ \\t]*(([a-z]+)[ \\t]+[^-+*/^=('\\s][^\\n]*(\\n[ \\t]*\"[^\\n]*)*)",
                        self->c, self->end - self->c, &match))
    return FALSE;
  match = match ? match : g_steal_pointer(&jump);
  g_autofree char *keyword = g_match_info_fetch(match, 2), *text = g_match_info_fetch(match, 1);
  if (!rf_reader_is_keyword(keyword) || g_str_equal(keyword, "output") ||
      g_str_equal(keyword, "history") ||
      (g_str_equal(keyword, "noise") && rf_pattern_match("[^#]*[\\\\{]", text, -1, NULL)))
    return FALSE;
  int from = 0, to = 0;
  g_match_info_fetch_pos(match, 1, &from, &to);
  spell_out_greek(text);
  g_autoptr(RfLexer) lexer = rf_lexer_new(text);
  const RfToken *name = rf_lexer_peek(lexer, 1);
  RfReading *reading = self->reading;
  RfVerbatim line = {rf_reading_print(reading, "%s", keyword),
                     name->kind == RF_TOKEN_NAME ? rf_reading_print(reading, "%s", name->text)
                                                 : NULL,
                     rf_reading_print(reading, "%s", text), offset(self, self->c) + from};
  g_array_append_val(reading->verbatim, line);
  self->c += to;
  self->gap = RF_GAP_LINE;
  return TRUE;
}

/* A subscript that counts generations is typed in plain text too. */
static gboolean shows_latex(const RfScanner *self) {
  const char *c = self->c;
  while ((c = match_end(self, "[^\\n#%]*?(?=[\\\\$&]|[_^]\\{|\\{\\})", c))) {
    c = rf_scan_generation_end(self, c);
    if (!c)
      return TRUE;
  }
  return FALSE;
}

gboolean rf_scan(RfReading *reading, RfScanCommand command) {
  const char *text = reading->text;
  RfScanner self = {reading, command, text, text + strlen(text), RF_GAP_LINE};
  if (self.end - text > 1024L * MOST_KIB)
    return rf_reading_refuse(
        reading, 0, _("Equations without the line “refugia model 1” may take at most %d KiB."),
        MOST_KIB);
  self.generation = rf_find_generation_letter(text);
  while (self.c < self.end) {
    if (self.c == text || self.c[-1] == '\n') {
      if (scan_verbatim(&self))
        continue;
      self.latex = self.environments > 0 || self.dollars || shows_latex(&self);
      /* In LaTeX a keyword's letters would be a product. */
      g_autoptr(GMatchInfo) match = NULL;
      if (self.latex && rf_pattern_match("[ \\t]*(noise|output|history)(?=[ \\t]+[A-Za-z\\\\])",
                                         self.c, self.end - self.c, &match)) {
        g_autofree char *keyword = g_match_info_fetch(match, 1);
        rf_scan_emit(&self, RF_WORD_NAME, keyword, strstr(self.c, keyword) + strlen(keyword));
      }
      /* The brace that gathers a system in print. */
      if (!self.latex)
        rf_scan_skip(&self, " *\\{(?![^\\n]*\\})", RF_GAP_LINE);
      if (self.c == self.end)
        break;
    }
    const char *before = self.c;
    if (!rf_scan_word(&self))
      return FALSE;
    gunichar first = g_utf8_get_char(before);
    reading->typeset |= self.latex || first == 0x2212 || (first > 127 && g_unichar_isalpha(first));
  }
  self.gap = RF_GAP_LINE;
  rf_scan_emit(&self, RF_WORD_END, "", self.end);
  return TRUE;
}
