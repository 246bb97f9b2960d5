/* Collects an .ode file's statements. */
#include "base/number.h"
#include "model/xpp/parts.h"

#include <glib/gi18n.h>

#define NAME "[a-z_][a-z0-9_.]*"

enum { MOST_NAMES = 1000 };

typedef struct {
  RfXppFile *file;
  const RfXppLine *line;
  GError **error;
} Importer;

static void symbol_free(RfXppSymbol *self) {
  g_free(self->name);
  g_strfreev(self->arguments);
  g_free(self->formula);
  g_free(self->history);
  g_clear_pointer(&self->shaken, g_ptr_array_unref);
  g_clear_pointer(&self->strengths, g_ptr_array_unref);
  g_free(self->array_start);
  g_free(self->text);
  g_free(self->twin_name);
  g_free(self->twin_text);
  g_free(self);
}

static RfPlace here(const Importer *self) {
  return (RfPlace){self->line->number, 1};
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
      (rf_xpp_is_reserved(key) || g_hash_table_contains(self->file->symbols, key))) {
    rf_refuse_at(self->error, here(self),
                 rf_xpp_is_reserved(key) ? _("The name “%s” is reserved.")
                                         : _("“%s” is already defined."),
                 name);
    return NULL;
  }
  if (self->file->all->len >= MOST_NAMES) {
    rf_refuse_at(self->error, here(self), _("A file may define at most %d names."), MOST_NAMES);
    return NULL;
  }
  RfXppSymbol symbol = {kind, self->line->number, self->file->all->len, g_strdup(name),
                        .formula = g_strdup(formula)};
  RfXppSymbol *kept = g_memdup2(&symbol, sizeof symbol);
  g_ptr_array_add(self->file->all, kept);
  if (kind != RF_XPP_AUX)
    g_hash_table_insert(self->file->symbols, g_steal_pointer(&key), kept);
  return kept;
}

static RfXppSymbol *require_state(Importer *self, const char *name) {
  RfXppSymbol *state = rf_xpp_find_state(self->file, name);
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
  /* XPPAUT knows an option by its first letters. */
  for (const char *const *known = (const char *const[]){"total", "t0", "delay", "meth", NULL};
       *known; known++)
    if (g_str_has_prefix(key, *known))
      key[strlen(*known)] = '\0';
  double number = 0;
  gboolean timing = g_str_equal(key, "total") || g_str_equal(key, "dt") || g_str_equal(key, "t0");
  if (timing && !read_value(self, name, value, &number))
    return FALSE;
  const char *feature = g_str_equal(key, "fold")        ? _("variables on a torus")
                        : g_str_has_prefix(key, "dll_") ? _("compiled equations")
                        : g_str_equal(key, "t0") && number != 0
                            ? _("a start at another time than 0")
                        : number < 0 ? _("runs backwards in time")
                                     : NULL;
  self->file->iterates |= g_str_equal(key, "meth") && g_ascii_tolower(*value) == 'd';
  g_autofree char *whole = g_strconcat(name, "=", value, NULL);
  if (g_str_equal(key, "meth") && !strchr("demragvbqsc582y", g_ascii_tolower(*value))) {
    g_autofree char *shown = rf_xpp_excerpt(whole);
    rf_xpp_remark(self->file->remarks, self->line->number,
                  _("XPPAUT does not know “%s”, and would take the equations for a map. Refugia "
                    "solves them as differential equations."),
                  shown);
  }
  g_hash_table_insert(self->file->options, g_steal_pointer(&key), g_strdup(value));
  return !feature || rf_xpp_refuse_feature(self->error, self->line->number, feature, whole);
}

/* `keyword` is the first letter of par, number, wiener or init, or '@'. */
static gboolean read_list(Importer *self, char keyword, const char *list) {
  g_autoptr(GRegex) spaced = g_regex_new("\\s*=\\s*", 0, 0, NULL);
  g_autofree char *tight = g_regex_replace_literal(spaced, list, -1, 0, "=", 0, NULL);
  g_auto(GStrv) items = g_strsplit_set(tight, ",; \t", -1);
  for (char **item = items; *item && **item != '%'; item++) {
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
    if (keyword != 'i' && (*item)[strlen(parts[1])] == '(') {
      g_autofree char *shown = rf_xpp_excerpt(*item);
      rf_xpp_remark(self->file->remarks, self->line->number,
                    _("Among the parameters, “%s” sets no start, here as in XPPAUT. Use “init”."),
                    shown);
      continue;
    }
    RfXppSymbol *symbol = keyword == 'i' ? require_state(self, parts[1])
                                         : declare(self,
                                                   keyword == 'p'   ? RF_XPP_PARAMETER
                                                   : keyword == 'w' ? RF_XPP_WIENER
                                                                    : RF_XPP_NUMBER,
                                                   parts[1], NULL);
    if (!symbol || !read_value(self, parts[1], parts[2] ? parts[2] : "0", &symbol->value))
      return FALSE;
    symbol->start_is_cut = FALSE;
  }
  return TRUE;
}

/* The formula is the history. The start is the number that it begins with, or else 0. Only for a
 * whole array does XPPAUT compute the formula; that start then prevails, and sets no history. */
static gboolean read_start(Importer *self, const char *name, const char *written) {
  RfXppSymbol *state = require_state(self, name);
  if (!state)
    return FALSE;
  char *formula = g_strstrip(g_strdup(written));
  gboolean trailed = g_str_has_suffix(formula, ";");
  if (trailed)
    formula[strlen(formula) - 1] = '\0';
  if (self->line->in_array) {
    g_free(state->array_start);
    state->array_start = formula;
    state->array_line = self->line->number;
    return TRUE;
  }
  g_free(state->history);
  state->history = formula;
  state->history_line = self->line->number;
  state->start_is_cut = !rf_number_parse(formula, &state->value, NULL);
  if (state->start_is_cut) {
    g_auto(GStrv) number =
        match("^(-[0-9.]+(?:e[-+]?[0-9]+)?|\\s*[0-9.]+(?:e[-+]?[0-9]+)?(?=\\s*[-+*/^,]))", written);
    state->value = number ? g_ascii_strtod(number[0], NULL) : 0;
  } else if (state->value != 0 && *written != '-' &&
             (strchr("+-", *formula) || trailed || self->line->commented)) {
    rf_xpp_remark(self->file->remarks, self->line->number,
                  _("XPPAUT misreads this line and starts “%s” at 0. Refugia starts it at %s."),
                  name, rf_number_exact(state->value).text);
  }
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
      {"\\b(int\\s*[\\[{])", _("integral equations")},
      {"^(v\\w*)\\s+[a-z]", _("integral equations")},
      {"^(ma\\w*)\\s+[a-z]", _("Markov processes")},
      {"^(ta\\w*)\\s+[a-z]", _("tables")},
      {"^(sp\\w*)\\s+[a-z]", _("networks")},
      {"^(so\\w*(?=\\s+[a-z])|0\\s*=)", _("algebraic equations")},
      {"^(ex\\w*)\\s+\\{", _("compiled equations")},
      {"^(op\\w*)\\s+[^=('\\s]", _("included files")},
  };
  for (gsize i = 0; i < G_N_ELEMENTS(features); i++) {
    g_auto(GStrv) found = match(features[i][0], line);
    if (found)
      return rf_xpp_refuse_feature(self->error, self->line->number, features[i][1], found[1]);
  }
  return TRUE;
}

/* XPPAUT passes over a line whose first word is no keyword and no definition. */
static gboolean pass_over(Importer *self, const char *line) {
  g_autofree char *shown = rf_xpp_excerpt(line);
  if (!g_regex_match_simple("^(?![pwnobgivd]|au)[^\\s=/'(]+(\\s[^=]*)?$|^;", line, G_REGEX_CASELESS,
                            0))
    return rf_refuse_at(self->error, here(self), _("Unexpected “%s”. Expected: %s."), shown,
                        _("an equation or a keyword"));
  if (!g_regex_match_simple("^(;.*|(end)?\\W*)$", line, G_REGEX_CASELESS, 0))
    rf_xpp_remark(self->file->remarks, self->line->number,
                  _("“%s” is passed over, as it is by XPPAUT."), shown);
  return TRUE;
}

/* Starts may stand above their equations, so they are read in a second pass. */
static gboolean read_statement(Importer *self, const char *line, gboolean starts) {
  if (g_regex_match_simple("^g\\w*\\s+[-+0-9]", line, G_REGEX_CASELESS, 0))
    return !starts || rf_xpp_read_global(self->file, self->line, self->error);
  g_auto(GStrv) list = match("^(@|[pniw]\\w*(?=\\s+[a-z_]))(.*)$", line);
  g_auto(GStrv) start = match("^(" NAME ")\\s*\\(\\s*0\\s*\\)\\s*=(.*)$", line);
  char keyword = list ? g_ascii_tolower(*line) : '\0';
  if (keyword == 'i' || start || starts)
    return !starts || (start ? read_start(self, start[1], start[2])
                             : keyword != 'i' || read_list(self, keyword, list[2]));
  if (list)
    return read_list(self, keyword, list[2]);
  /* Boundary conditions, named sets and "only" do not change the solution. */
  if (g_regex_match_simple("^(b|se|on)\\w*\\s+([^=('\\s]|\\([^=]*$)", line, G_REGEX_CASELESS, 0))
    return TRUE;
  if (!check_supported(self, line))
    return FALSE;
  g_auto(GStrv) next = match("^(" NAME ")\\s*\\(\\s*t\\s*\\+\\s*1\\s*\\)\\s*=(.*)$", line);
  if (next) {
    self->file->iterates = TRUE;
    return declare(self, RF_XPP_STATE, next[1], next[2]) != NULL;
  }
  const char *patterns[] = {
      [RF_XPP_STATE] = "^(?|(" NAME ")\\s*'|d(" NAME ")\\s*/\\s*dt)\\s*=(.*)$",
      [RF_XPP_FIXED] = "^(" NAME ")\\s*=(.*)$",
      [RF_XPP_DERIVED] = "^!\\s*(" NAME ")\\s*=(.*)$",
      [RF_XPP_FUNCTION] = "^(" NAME ")\\s*\\(((?:\\s*" NAME "\\s*,)*\\s*" NAME "\\s*)\\)\\s*=(.*)$",
      [RF_XPP_AUX] = "^a\\w*\\s+([a-z][^=\\s]*)\\s*=(.*)$"};
  for (gsize kind = 0; kind < G_N_ELEMENTS(patterns); kind++) {
    g_auto(GStrv) parts = patterns[kind] ? match(patterns[kind], line) : NULL;
    if (parts)
      return kind == RF_XPP_FUNCTION ? read_function(self, parts)
                                     : declare(self, kind, parts[1], parts[2]) != NULL;
  }
  return pass_over(self, line);
}

static void mark_populations(RfXppFile *file, const char *text) {
  for (const char *c = text; (c = strstr(c, "\n" RF_XPP_POPULATION));) {
    c += strlen("\n" RF_XPP_POPULATION);
    g_autofree char *key = g_ascii_strdown(c, (gssize)strcspn(c, "\r\n"));
    RfXppSymbol *symbol = g_hash_table_lookup(file->symbols, key);
    if (symbol && symbol->kind == RF_XPP_STATE)
      symbol->population = symbol->value >= 0;
  }
}

static gboolean read_file(RfXppFile *file, const char *text, GError **error) {
  g_autoptr(GArray) lines = rf_xpp_lines(text, file->remarks, error);
  for (guint i = 0; lines && i < 2 * lines->len; i++) {
    gboolean starts = i >= lines->len;
    Importer importer = {file, &g_array_index(lines, RfXppLine, starts ? i - lines->len : i),
                         error};
    if (!read_statement(&importer, importer.line->text, starts))
      return FALSE;
  }
  mark_populations(file, text);
  for (guint i = 0; i < file->all->len; i++)
    if (((RfXppSymbol *)file->all->pdata[i])->kind == RF_XPP_STATE)
      return TRUE;
  return lines && rf_refuse_at(error, (RfPlace){1, 1}, _("The file has no differential equation."));
}

RfModel *rf_xpp_import(const char *id, const char *text, GError **error) {
  g_autoptr(GPtrArray) all = g_ptr_array_new_with_free_func((GDestroyNotify)symbol_free);
  g_autoptr(GHashTable) symbols = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
  g_autoptr(GHashTable) options = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, g_free);
  g_autoptr(GPtrArray) remarks = g_ptr_array_new_with_free_func(g_free);
  g_autoptr(GArray) globals = rf_xpp_globals_new();
  RfXppFile file = {all, symbols, options, remarks, globals};
  RfModel *model = read_file(&file, text, error) && rf_xpp_separate_noise(&file, error)
                       ? rf_xpp_build(&file, id, error)
                       : NULL;
  g_free(file.guard_name);
  return model;
}
