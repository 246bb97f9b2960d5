/* XPPAUT's `global SIGN CONDITION {x=…;y=…}`. Its assignments are made one after the other, and
 * ours at once, so a variable that is already set is replaced by its new formula. */
#include "model/xpp/parts.h"

#include <glib/gi18n.h>

enum { LONGEST_FORMULA = 100000 };

/* The conditions that “every” is exported with: a sine with the first time and the period, and for
 * a jump at t = 0 a further event just after the start. */
#define BRACKETED "(\\(((?:[^()]|(?-2))*)\\))"
#define SCHEDULE                                                                                   \
  "^sin\\(2\\*pi\\*max\\(-0\\.25,\\(t\\+[\\d.]+(?:e-\\d+)?-" BRACKETED "\\)/" BRACKETED "\\)\\)$"
#define JUST_AFTER_START "^t-[\\d.]+(e-\\d+)?$"
enum { FIRST_TIME = 2, PERIOD = 4 };

static gboolean is_schedule(const RfXppGlobal *global) {
  return global->sign == 1 && g_regex_match_simple(SCHEDULE, global->condition, 0, 0);
}

static void global_clear(RfXppGlobal *self) {
  g_free(self->condition);
  g_strfreev(self->assignments);
}

GArray *rf_xpp_globals_new(void) {
  GArray *globals = g_array_new(FALSE, FALSE, sizeof(RfXppGlobal));
  g_array_set_clear_func(globals, (GDestroyNotify)global_clear);
  return globals;
}

static gboolean split(const char *line, RfXppGlobal *global) {
  g_auto(GStrv) parts = g_regex_split_simple(
      "^\\w+\\s+([-+]?[01])\\s*(?|\\{([^{}]+)\\}|([^{}\\s][^{}]*))\\s*\\{([^{}]*)\\}\\s*;?$", line,
      0, 0);
  if (g_strv_length(parts) < 4)
    return FALSE;
  global->sign = (int)g_ascii_strtoll(parts[1], NULL, 10);
  global->condition = g_strstrip(g_strdup(parts[2]));
  global->assignments = g_strsplit(parts[3], ";", -1);
  return TRUE;
}

/* The name that an assignment sets, in lower case. */
static char *target_of(const char *assignment) {
  return g_strstrip(g_ascii_strdown(assignment, (gssize)strcspn(assignment, "=")));
}

/* What only steers XPPAUT's output or its interpolation. */
static gboolean is_idle(const char *target) {
  return g_strv_contains((const char *const[]){"", "out_put", "no_interp", NULL}, target);
}

static gboolean check_target(RfXppFile *file, const char *assignment, int line, GError **error) {
  g_autofree char *name = target_of(assignment);
  RfXppSymbol *symbol = g_hash_table_lookup(file->symbols, name);
  if (is_idle(name))
    return TRUE;
  if (!symbol && g_str_equal(name, "arret"))
    return rf_xpp_refuse_feature(error, line, _("events that end the run"), name);
  if (!symbol || symbol->kind > RF_XPP_PARAMETER || !strchr(assignment, '=')) {
    g_autofree char *shown = rf_xpp_excerpt(assignment);
    return rf_refuse_at(error, (RfPlace){line, 1},
                        _("An event sets a variable or a parameter, and “%s” does not."), shown);
  }
  if (symbol->kind == RF_XPP_PARAMETER) {
    symbol->kind = RF_XPP_STATE;
    symbol->formula = g_strdup("0");
    symbol->was_parameter = TRUE;
    rf_xpp_remark(file->remarks, line,
                  _("An event changes the parameter “%s”, so it is a variable here."),
                  symbol->name);
  }
  return TRUE;
}

gboolean rf_xpp_read_global(RfXppFile *file, const RfXppLine *line, GError **error) {
  RfXppGlobal global = {line->number};
  if (!split(line->text, &global))
    return rf_refuse_at(error, (RfPlace){line->number, 1},
                        _("An event is written like this: global 1 x-c {x=0;y=y+1}"));
  RfXppGlobal *last = file->globals->len
                          ? &g_array_index(file->globals, RfXppGlobal, file->globals->len - 1)
                          : NULL;
  if (last && !last->also_at_start && is_schedule(last) && global.sign == 1 &&
      g_regex_match_simple(JUST_AFTER_START, global.condition, 0, 0) &&
      g_strv_equal((const char *const *)last->assignments,
                   (const char *const *)global.assignments)) {
    last->also_at_start = TRUE;
    global_clear(&global);
    return TRUE;
  }
  g_array_append_val(file->globals, global);
  if (global.sign == 0 && g_ascii_strcasecmp(global.condition, "t") != 0)
    return rf_refuse_at(error, (RfPlace){line->number, 1},
                        _("With the sign 0, XPPAUT fires an event only if a step happens to end "
                          "where its condition is exactly 0. Use 1 or -1."));
  if (global.sign == 0)
    rf_xpp_remark(file->remarks, line->number, "%s",
                  _("This event happens once, just after the start."));
  for (char **assignment = global.assignments; *assignment; assignment++)
    if (!check_target(file, *assignment, line->number, error))
      return FALSE;
  return TRUE;
}

static gboolean assign(RfXppFile *file, const RfXppGlobal *global, GError **error) {
  for (char **assignment = global->assignments; *assignment; assignment++) {
    g_autofree char *name = target_of(*assignment);
    if (is_idle(name))
      continue;
    RfXppSymbol *state = rf_xpp_find_state(file, name);
    char *text = rf_xpp_translate_event(file, strchr(*assignment, '=') + 1, global->line, error);
    if (!text)
      return FALSE;
    g_free(state->assigned);
    state->assigned = text;
    file->is_assigning = TRUE;
    if (strlen(text) > LONGEST_FORMULA)
      return rf_refuse_at(error, (RfPlace){global->line, 1},
                          _("An expression may nest or chain at most %d operations."),
                          RF_MAX_NESTING);
  }
  return TRUE;
}

/* What stands before the colon. */
static char *translate_time(RfXppFile *file, const RfXppGlobal *global, GError **error) {
  if (!is_schedule(global)) {
    g_autofree char *condition =
        rf_xpp_translate_event(file, global->condition, global->line, error);
    return condition ? g_strdup_printf("when %s %s 0", condition,
                                       (const char *[]){"<=", ">", ">="}[global->sign + 1])
                     : NULL;
  }
  g_auto(GStrv) parts = g_regex_split_simple(SCHEDULE, global->condition, 0, 0);
  g_autofree char *first = rf_xpp_translate_event(file, parts[FIRST_TIME], global->line, error);
  g_autofree char *period =
      first ? rf_xpp_translate_event(file, parts[PERIOD], global->line, error) : NULL;
  if (!period)
    return NULL;
  return g_str_equal(first, period) || (g_str_equal(first, "0") && !global->also_at_start)
             ? g_strdup_printf("every %s", period)
             : g_strdup_printf("every %s from %s", period, first);
}

char *rf_xpp_translate_global(RfXppFile *file, const RfXppGlobal *global, GError **error) {
  g_autofree char *time = translate_time(file, global, error);
  gboolean valid = time && assign(file, global, error);
  GString *text = g_string_new(NULL);
  for (guint i = 0; i < file->all->len; i++) {
    RfXppSymbol *state = file->all->pdata[i];
    g_autofree char *value = g_steal_pointer(&state->assigned);
    if (value && text->len == 0)
      g_string_printf(text, "%s: %s = %s", time, state->name, value);
    else if (value)
      g_string_append_printf(text, ", %s = %s", state->name, value);
  }
  file->is_assigning = FALSE;
  return g_string_free(text, !valid);
}
