/* Collects an .ode file's statements, writes them in our format, and parses that. */
#include "model/lower.h"
#include "model/number.h"
#include "model/xpp-parts.h"

#include <glib/gi18n.h>

#define NAME "[a-z][a-z0-9_]*"

enum { MOST_NAMES = 1000 };

typedef struct {
  GPtrArray *all;      /* RfXppSymbol, in the file's order */
  GHashTable *symbols; /* by name in lower case; the aux quantities have no name in formulas */
  GHashTable *options; /* both in lower case */
  int line;
  GError **error;
  GString *text;
  GArray *origins; /* for each line of `text`, the file's */
} Importer;

static void symbol_free(RfXppSymbol *self) {
  g_free(self->name);
  g_strfreev(self->arguments);
  g_free(self->formula);
  g_free(self->history);
  g_free(self);
}

static RfPlace here(const Importer *self) {
  return (RfPlace){self->line, 1};
}

/* The whole match and its groups, or NULL. */
static GStrv match(const char *pattern, const char *text) {
  g_autoptr(GRegex) regex = g_regex_new(pattern, G_REGEX_CASELESS, 0, NULL);
  g_autoptr(GMatchInfo) info = NULL;
  return g_regex_match(regex, text, 0, &info) ? g_match_info_fetch_all(info) : NULL;
}

static RfXppSymbol *declare(Importer *self, RfXppKind kind, const char *name, const char *formula) {
  g_autofree char *key = g_ascii_strdown(name, -1);
  if (kind != RF_XPP_AUX &&
      (rf_xpp_is_reserved(key) || g_hash_table_contains(self->symbols, key))) {
    rf_refuse_at(self->error, here(self),
                 rf_xpp_is_reserved(key) ? _("The name “%s” is reserved.")
                                         : _("“%s” is already defined."),
                 name);
    return NULL;
  }
  if (self->all->len >= MOST_NAMES) {
    rf_refuse_at(self->error, here(self), _("A file may define at most %d names."), MOST_NAMES);
    return NULL;
  }
  RfXppSymbol symbol = {kind, self->line, self->all->len, g_strdup(name),
                        .formula = g_strdup(formula)};
  RfXppSymbol *kept = g_memdup2(&symbol, sizeof symbol);
  g_ptr_array_add(self->all, kept);
  if (kind != RF_XPP_AUX)
    g_hash_table_insert(self->symbols, g_steal_pointer(&key), kept);
  return kept;
}

static RfXppSymbol *find_state(const Importer *self, const char *name) {
  g_autofree char *key = g_ascii_strdown(name ? name : "", -1);
  RfXppSymbol *symbol = g_hash_table_lookup(self->symbols, key);
  return symbol && symbol->kind == RF_XPP_STATE ? symbol : NULL;
}

static RfXppSymbol *require_state(Importer *self, const char *name) {
  RfXppSymbol *state = find_state(self, name);
  if (!state)
    rf_refuse_at(self->error, here(self), _("“%s” is given a start, but has no equation."), name);
  return state;
}

/* XPPAUT would read 1/2 as 1, which nobody means. */
static gboolean read_value(Importer *self, const char *name, const char *text, double *value) {
  return rf_number_parse(text, value, NULL) ||
         rf_refuse_at(self->error, here(self), _("“%s” must be a plain number, not “%s”."), name,
                      text);
}

static gboolean read_option(Importer *self, const char *name, const char *value) {
  g_autofree char *key = g_ascii_strdown(name, -1);
  double number = 0;
  gboolean timing = g_str_equal(key, "total") || g_str_equal(key, "dt") || g_str_equal(key, "t0");
  if (timing && !read_value(self, name, value, &number))
    return FALSE;
  const char *feature = g_str_has_prefix(key, "meth") && g_ascii_tolower(*value) == 'd' ? _("maps")
                        : g_str_equal(key, "fold")      ? _("variables on a torus")
                        : g_str_has_prefix(key, "dll_") ? _("compiled equations")
                        : g_str_equal(key, "t0") && number != 0
                            ? _("a start at another time than 0")
                        : number < 0 ? _("runs backwards in time")
                                     : NULL;
  g_autofree char *whole = g_strconcat(name, "=", value, NULL);
  g_hash_table_insert(self->options, g_steal_pointer(&key), g_strdup(value));
  return !feature || rf_xpp_refuse_feature(self->error, self->line, feature, whole);
}

/* `keyword` is the first letter of par, number or init, or '@'. */
static gboolean read_list(Importer *self, char keyword, const char *list) {
  g_autoptr(GRegex) spaced = g_regex_new("\\s*=\\s*", 0, 0, NULL);
  g_autofree char *tight = g_regex_replace_literal(spaced, list, -1, 0, "=", 0, NULL);
  g_auto(GStrv) items = g_strsplit_set(tight, ",; \t", -1);
  for (char **item = items; *item; item++) {
    if (!**item)
      continue;
    g_auto(GStrv) parts = match("^(" NAME ")(?:\\(0\\))?(?:=(.*))?$", *item);
    if (!parts && keyword != '@')
      return rf_refuse_at(self->error, here(self), _("“%s” is not of the form NAME=VALUE."), *item);
    if (keyword == '@') {
      if (parts && parts[2] && !read_option(self, parts[1], parts[2]))
        return FALSE;
      continue;
    }
    RfXppSymbol *symbol =
        keyword == 'i'
            ? require_state(self, parts[1])
            : declare(self, keyword == 'p' ? RF_XPP_PARAMETER : RF_XPP_NUMBER, parts[1], NULL);
    if (!symbol || !read_value(self, parts[1], parts[2] ? parts[2] : "0", &symbol->value))
      return FALSE;
  }
  return TRUE;
}

/* The formula is the history. The start is the number that it begins with, or else 0. */
static gboolean read_history(Importer *self, const char *name, const char *formula) {
  RfXppSymbol *state = require_state(self, name);
  if (!state)
    return FALSE;
  state->value = g_ascii_isalpha(*formula) ? 0 : g_ascii_strtod(formula, NULL);
  g_free(state->history);
  state->history = g_strdup(formula);
  state->history_line = self->line;
  return TRUE;
}

static gboolean read_function(Importer *self, char **parts) {
  g_autofree char *list = g_ascii_strdown(parts[2], -1);
  RfXppSymbol *function = declare(self, RF_XPP_FUNCTION, parts[1], parts[3]);
  if (!function)
    return FALSE;
  function->arguments = g_strsplit(list, ",", -1);
  for (char **argument = function->arguments; *argument; argument++)
    g_strstrip(*argument);
  return TRUE;
}

static gboolean check_supported(Importer *self, const char *line) {
  const char *features[][2] = {
      {"^(" NAME "\\s*\\(\\s*t\\s*\\+\\s*1\\s*\\))\\s*=", _("maps")},
      {"\\b(int\\s*[\\[{])", _("integral equations")},
      {"^(v\\w*)\\s+[a-z]", _("integral equations")},
      {"^(w\\w*)\\s+[a-z]", _("noise")},
      {"^(m\\w*)\\s+[a-z]", _("Markov processes")},
      {"^(t\\w*)\\s+[a-z]", _("tables")},
      {"^(g\\w*)\\s+[-+0-9]", _("events")},
      {"^(sp\\w*)\\s+[a-z]", _("networks")},
      {"^(so\\w*(?=\\s+[a-z])|0\\s*=)", _("algebraic equations")},
      {"^(e\\w*)\\s+\\{", _("compiled equations")},
      {"^(op\\w*)\\s+[^=('\\s]", _("included files")},
  };
  for (gsize i = 0; i < G_N_ELEMENTS(features); i++) {
    g_auto(GStrv) found = match(features[i][0], line);
    if (found)
      return rf_xpp_refuse_feature(self->error, self->line, features[i][1], found[1]);
  }
  return TRUE;
}

/* Starts may stand above their equations, so they are read in a second pass. */
static gboolean read_statement(Importer *self, const char *line, gboolean starts) {
  g_auto(GStrv) list = match("^(@|[pni]\\w*(?=\\s+[a-z]))(.*)$", line);
  g_auto(GStrv) start = match("^(" NAME ")\\s*\\(\\s*0\\s*\\)\\s*=\\s*(.*)$", line);
  char keyword = list ? g_ascii_tolower(*line) : '\0';
  if (keyword == 'i' || start || starts)
    return !starts || (start ? read_history(self, start[1], start[2])
                             : keyword != 'i' || read_list(self, keyword, list[2]));
  if (list)
    return read_list(self, keyword, list[2]);
  /* Boundary conditions, named sets and "only" do not change the solution. */
  if (g_regex_match_simple("^(b|se|on)\\w*\\s+([^=('\\s]|\\([^=]*$)", line, G_REGEX_CASELESS, 0))
    return TRUE;
  if (!check_supported(self, line))
    return FALSE;
  const char *patterns[] = {
      [RF_XPP_STATE] = "^(?|(" NAME ")\\s*'|d(" NAME ")\\s*/\\s*dt)\\s*=(.*)$",
      [RF_XPP_FIXED] = "^!?\\s*(" NAME ")\\s*=(.*)$",
      [RF_XPP_FUNCTION] = "^(" NAME ")\\s*\\(((?:\\s*" NAME "\\s*,)*\\s*" NAME "\\s*)\\)\\s*=(.*)$",
      [RF_XPP_AUX] = "^a\\w*\\s+([a-z][^=\\s]*)\\s*=(.*)$"};
  for (gsize kind = 0; kind < G_N_ELEMENTS(patterns); kind++) {
    g_auto(GStrv) parts = patterns[kind] ? match(patterns[kind], line) : NULL;
    /* To XPPAUT, x(t)=… is not a function but an equation for x. */
    if (parts && kind == RF_XPP_FUNCTION &&
        g_regex_match_simple("^\\s*t\\s*$", parts[2], G_REGEX_CASELESS, 0))
      return rf_xpp_refuse_feature(self->error, self->line, _("integral equations"), "(t)=");
    if (parts)
      return kind == RF_XPP_FUNCTION ? read_function(self, parts)
                                     : declare(self, kind, parts[1], parts[2]) != NULL;
  }
  g_autofree char *shown = g_utf8_substring(line, 0, MIN(g_utf8_strlen(line, -1), 30));
  return rf_refuse_at(self->error, here(self), _("Unexpected “%s”. Expected: %s."), shown,
                      _("an equation or a keyword"));
}

/* Names that users see keep their spelling first. "R0" would be taken for a reproduction number. */
static void choose_names(Importer *self) {
  static const RfXppKind priority[] = {RF_XPP_STATE,  RF_XPP_PARAMETER, RF_XPP_AUX,
                                       RF_XPP_NUMBER, RF_XPP_FIXED,     RF_XPP_FUNCTION};
  g_autoptr(GHashTable) taken = g_hash_table_new(g_str_hash, g_str_equal);
  for (gsize rank = 0; rank < G_N_ELEMENTS(priority); rank++) {
    for (guint i = 0; i < self->all->len; i++) {
      RfXppSymbol *symbol = self->all->pdata[i];
      if (symbol->kind != priority[rank])
        continue;
      g_autofree char *stem =
          g_strcanon(g_strdup(symbol->name), G_CSET_a_2_z G_CSET_A_2_Z G_CSET_DIGITS, '_');
      g_strlcpy(symbol->name, stem, strlen(stem) + 1);
      for (int number = 2;
           g_hash_table_contains(taken, symbol->name) || rf_lower_is_reserved(symbol->name) ||
           rf_is_builtin_function(symbol->name) || (rank > 2 && g_str_equal(symbol->name, "R0"));
           number++) {
        g_free(symbol->name);
        symbol->name = g_strdup_printf("%s_%d", stem, number);
      }
      g_hash_table_add(taken, symbol->name);
    }
  }
}

static void emit(Importer *self, int origin, const char *format, ...) G_GNUC_PRINTF(3, 4);
static void emit(Importer *self, int origin, const char *format, ...) {
  va_list arguments;
  va_start(arguments, format);
  g_string_append_vprintf(self->text, format, arguments);
  va_end(arguments);
  g_string_append_c(self->text, '\n');
  g_array_append_val(self->origins, origin);
}

static gboolean emit_formula(Importer *self, RfXppSymbol *symbol) {
  g_autofree char *formula =
      rf_xpp_translate(symbol->formula, symbol->line, symbol, self->symbols, self->error);
  if (!formula)
    return FALSE;
  if (symbol->kind == RF_XPP_FIXED && symbol->needs > symbol->order)
    return rf_refuse_at(self->error, (RfPlace){symbol->line, 1},
                        _("“%s” uses “%s” before that is defined, so XPPAUT would take an outdated "
                          "value. Reorder the lines."),
                        symbol->name, ((RfXppSymbol *)self->all->pdata[symbol->needs - 1])->name);
  g_autoptr(GString) head = g_string_new(symbol->kind == RF_XPP_AUX ? "output " : "");
  g_string_append(head, symbol->name);
  for (char **argument = symbol->arguments; argument && *argument; argument++) {
    g_autofree char *name = rf_xpp_argument_name(*argument);
    g_string_append_printf(head, "%s%s%s", argument == symbol->arguments ? "(" : ", ", name,
                           argument[1] ? "" : ")");
  }
  emit(self, symbol->line, "%s%s = %s", head->str, symbol->kind == RF_XPP_STATE ? "'" : "",
       formula);
  return TRUE;
}

/* "init" leaves the history at 0. A constant one that equals the start follows the start. */
static gboolean emit_history(Importer *self, RfXppSymbol *state) {
  const char *history = state->history ? state->history : "0";
  int line = state->history ? state->history_line : state->line;
  double constant = NAN;
  if (!state->delayed ||
      (state->history && rf_number_parse(history, &constant, NULL) && constant == state->value))
    return TRUE;
  g_autofree char *formula = rf_xpp_translate(history, line, state, self->symbols, self->error);
  if (formula)
    emit(self, line, "history %s = %s", state->name, formula);
  return formula != NULL;
}

static const char *option(const Importer *self, const char *name, const char *alias) {
  const char *value = g_hash_table_lookup(self->options, name);
  return value || !alias ? value : g_hash_table_lookup(self->options, alias);
}

static char *describe_axis(const Importer *self, const RfXppSymbol *state, char axis) {
  const char *low = option(self, axis == 'x' ? "xlo" : "ylo", NULL),
             *high = option(self, axis == 'x' ? "xhi" : "yhi", NULL);
  double from = 0, to = 0;
  if (low && high && rf_number_parse(low, &from, NULL) && rf_number_parse(high, &to, NULL) &&
      to > from && isfinite(to - from))
    return g_strdup_printf("%s from %s to %s", state->name, rf_number_exact(from).text,
                           rf_number_exact(to).text);
  return g_strdup(state->name);
}

static void emit_options(Importer *self) {
  const RfXppSymbol *x = find_state(self, option(self, "xp", "xplot")),
                    *y = find_state(self, option(self, "yp", "yplot"));
  const char *total = option(self, "total", NULL);
  emit(self, 1, "duration %s", rf_number_exact(total ? g_ascii_strtod(total, NULL) : 20).text);
  g_autofree char *across = x && x != y ? describe_axis(self, x, 'x') : NULL,
                  *up = y ? describe_axis(self, y, 'y') : NULL;
  if (up)
    emit(self, 1, "axes %s%s%s", across ? across : "", across ? ", " : "", up);
}

static gboolean emit_all(Importer *self) {
  /* Functions first, to learn which fixed quantities they depend on, also through each other. */
  for (guint i = 0; i < 2 * self->all->len; i++) {
    RfXppSymbol *symbol = self->all->pdata[i < self->all->len ? i : 2 * self->all->len - 1 - i];
    if (symbol->kind == RF_XPP_FUNCTION)
      g_free(rf_xpp_translate(symbol->formula, symbol->line, symbol, self->symbols, NULL));
  }
  emit(self, 1, "refugia model %d", RF_MODEL_FORMAT);
  emit(self, 1, "%s", "");
  for (guint i = 0; i < self->all->len; i++)
    if (((RfXppSymbol *)self->all->pdata[i])->formula && !emit_formula(self, self->all->pdata[i]))
      return FALSE;
  emit(self, 1, "%s", "");
  for (int kind = RF_XPP_STATE; kind <= RF_XPP_NUMBER; kind++) {
    for (guint i = 0; i < self->all->len; i++) {
      RfXppSymbol *symbol = self->all->pdata[i];
      if ((int)symbol->kind != kind)
        continue;
      emit(self, symbol->line, "%s%s = %s",
           kind == RF_XPP_STATE       ? "state "
           : kind == RF_XPP_PARAMETER ? "parameter "
                                      : "",
           symbol->name, rf_number_exact(symbol->value).text);
      if (kind == RF_XPP_STATE && !emit_history(self, symbol))
        return FALSE;
    }
  }
  emit_options(self);
  return TRUE;
}

static gboolean read_file(Importer *self, const char *text) {
  g_autoptr(GArray) lines = rf_xpp_lines(text, self->error);
  for (guint i = 0; lines && i < 2 * lines->len; i++) {
    gboolean starts = i >= lines->len;
    const RfXppLine *line = &g_array_index(lines, RfXppLine, starts ? i - lines->len : i);
    self->line = line->number;
    if (!read_statement(self, line->text, starts))
      return FALSE;
  }
  for (guint i = 0; i < self->all->len; i++)
    if (((RfXppSymbol *)self->all->pdata[i])->kind == RF_XPP_STATE)
      return TRUE;
  return lines &&
         rf_refuse_at(self->error, (RfPlace){1, 1}, _("The file has no differential equation."));
}

RfModel *rf_xpp_import(const char *id, const char *text, GError **error) {
  g_autoptr(GPtrArray) all = g_ptr_array_new_with_free_func((GDestroyNotify)symbol_free);
  g_autoptr(GHashTable) symbols = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
  g_autoptr(GHashTable) options = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, g_free);
  g_autoptr(GString) translated = g_string_new(NULL);
  g_autoptr(GArray) origins = g_array_new(FALSE, FALSE, sizeof(int));
  Importer self = {all, symbols, options, 1, error, translated, origins};
  if (!read_file(&self, text))
    return NULL;
  choose_names(&self);
  g_autoptr(GError) fault = NULL;
  RfModel *model = emit_all(&self) ? rf_model_parse(id, translated->str, &fault) : NULL;
  if (fault) {
    RfPlace place;
    const char *reason = rf_error_split(fault, &place);
    rf_refuse_at(error,
                 (RfPlace){g_array_index(origins, int, MIN(place.line, (int)origins->len) - 1), 1},
                 "%s", reason);
  }
  return model;
}
