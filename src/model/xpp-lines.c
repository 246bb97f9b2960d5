#include "model/xpp-parts.h"

#include "model/text-file.h"

#include <glib/gi18n.h>

enum { MOST_ELEMENTS = 1000, MOST_LINES = 5000, LONGEST_LINE = 10000 };

typedef struct {
  GArray *lines;
  gsize bytes;
  GRegex *range, *subscript;
  GError **error;
} Expander;

gboolean rf_xpp_refuse_feature(GError **error, int line, const char *feature, const char *word) {
  g_autofree char *shown = g_utf8_substring(word, 0, MIN(g_utf8_strlen(word, -1), 40));
  return rf_refuse_at(error, (RfPlace){line, 1}, _("Refugia does not support %s (“%s”)."), feature,
                      shown);
}

static void clear_line(gpointer line) {
  g_free(((RfXppLine *)line)->text);
}

static GArray *lines_new(void) {
  GArray *lines = g_array_new(FALSE, FALSE, sizeof(RfXppLine));
  g_array_set_clear_func(lines, clear_line);
  return lines;
}

static gboolean is_done(const char *line) {
  gsize length = strspn(line, G_CSET_a_2_z G_CSET_A_2_Z);
  return g_ascii_tolower(*line) == 'd' && line[length] == '\0';
}

static GArray *join_lines(const char *text, GError **error) {
  g_autoptr(GArray) lines = lines_new();
  g_autoptr(GString) joined = g_string_new(NULL);
  int number = 0, first = 1;
  for (const char *c = text; *c;) {
    gsize length = strcspn(c, "\n");
    g_autofree char *whole = g_strndup(c, length);
    c += length + (c[length] == '\n');
    first = joined->len == 0 ? number + 1 : first;
    number++;
    const char *line = g_strchug(whole);
    if (g_str_has_prefix(line, "#include")) {
      rf_xpp_refuse_feature(error, number, _("included files"), "#include");
      return NULL;
    }
    /* A lone '#' between two names is the convolution of an integral equation. */
    const char *comment = *line == '"' ? line : strchr(line, '#');
    g_string_append_len(joined, line,
                        comment && !g_strstr_len(line, comment - line, "{") ? comment - line : -1);
    g_string_truncate(joined, strlen(g_strchomp(joined->str)));
    if (joined->len > LONGEST_LINE) {
      rf_refuse_at(error, (RfPlace){first, 1}, _("A line may have at most %d bytes."),
                   LONGEST_LINE);
      return NULL;
    }
    gboolean continues = g_str_has_suffix(joined->str, "\\");
    if (continues)
      joined->str[joined->len - 1] = ' ';
    if (continues && *c)
      continue;
    if (is_done(joined->str))
      break;
    if (*g_strstrip(joined->str))
      g_array_append_val(lines, ((RfXppLine){g_strdup(joined->str), first}));
    g_string_truncate(joined, 0);
  }
  return g_steal_pointer(&lines);
}

static gint64 matched_number(const GMatchInfo *match, int group) {
  g_autofree char *digits = g_match_info_fetch(match, group);
  return digits ? g_ascii_strtoll(digits, NULL, 10) : 0;
}

/* [j], [j+2], [j-1] or [j*2]; or a plain [3]. */
static gboolean substitute(const GMatchInfo *match, GString *result, gpointer data) {
  g_autofree char *j = g_match_info_fetch(match, 1), *operation = g_match_info_fetch(match, 2);
  gint64 index = *j ? *(int *)data : 0, operand = matched_number(match, 3);
  gboolean times = operation && *operation == '*', minus = operation && *operation == '-';
  index = times ? index * operand : minus ? index - operand : index + operand;
  g_string_append_printf(result, index < 0 ? "(%" G_GINT64_FORMAT ")" : "%" G_GINT64_FORMAT, index);
  return FALSE;
}

static gboolean add_line(Expander *self, const char *text, int number, int index) {
  RfXppLine line = {g_regex_replace_eval(self->subscript, text, -1, 0, 0, substitute, &index, NULL),
                    number};
  g_array_append_val(self->lines, line);
  self->bytes += strlen(text);
  if (self->lines->len > MOST_LINES || self->bytes > RF_MAX_FILE_BYTES)
    return rf_refuse_at(
        self->error, (RfPlace){number, 1},
        _("With its arrays written out, the file may have at most %d lines and 1 MiB."),
        MOST_LINES);
  return TRUE;
}

/* Takes "[FIRST..LAST]" out of the line, leaving "[j]". FALSE if it has none. */
static gboolean take_range(const Expander *self, RfXppLine *line, int *first, int *last) {
  g_autoptr(GMatchInfo) match = NULL;
  g_autofree char *text = g_strdup(line->text);
  int start = 0, end = 0;
  if (!g_regex_match(self->range, text, 0, &match) ||
      !g_match_info_fetch_pos(match, 0, &start, &end))
    return FALSE;
  *first = (int)matched_number(match, 1);
  *last = (int)matched_number(match, 2);
  g_free(line->text);
  line->text = g_strdup_printf("%.*s[j]%s", start, text, text + end);
  return TRUE;
}

static gboolean expand(Expander *self, RfXppLine *lines, guint count) {
  for (guint i = 0; i < count; i++) {
    int first = 0, last = 0;
    RfPlace place = {lines[i].number, 1};
    gboolean is_array = take_range(self, &lines[i], &first, &last);
    if (last < first || last - first >= MOST_ELEMENTS)
      return rf_refuse_at(self->error, place, _("An array must have from 1 to %d elements."),
                          MOST_ELEMENTS);
    /* Between "%[1..n]" and "%", the lines repeat as a block. */
    guint from = i, to = i + 1;
    if (*lines[i].text == '%') {
      for (from = to = i + 1; to < count && *lines[to].text != '%';)
        to++;
      if (!is_array || to == count)
        return rf_refuse_at(self->error, place,
                            _("A block begins with a line such as “%%[1..5]” and ends with “%%”."));
      i = to;
    } else if (!is_array && g_regex_match_simple("\\[ *j", lines[i].text, G_REGEX_CASELESS, 0)) {
      return rf_refuse_at(self->error, place,
                          _("“[j]” has a meaning only in an array such as x[1..5]."));
    }
    for (int index = first; index <= last; index++)
      for (guint k = from; k < to; k++)
        if (!add_line(self, lines[k].text, lines[k].number, index))
          return FALSE;
  }
  return TRUE;
}

GArray *rf_xpp_lines(const char *text, GError **error) {
  g_autoptr(GArray) joined = join_lines(text, error);
  g_autoptr(GArray) lines = lines_new();
  g_autoptr(GRegex) range = g_regex_new("\\[ *([0-9]{1,6}) *\\.\\. *([0-9]{1,6}) *\\]", 0, 0, NULL);
  g_autoptr(GRegex) subscript = g_regex_new(
      "\\[ *(?|(j) *(?:([-+*]) *([0-9]{1,6}))?|()()([0-9]{1,6})) *\\]", G_REGEX_CASELESS, 0, NULL);
  Expander expander = {lines, 0, range, subscript, error};
  return joined && expand(&expander, (RfXppLine *)(gpointer)joined->data, joined->len)
             ? g_steal_pointer(&lines)
             : NULL;
}
