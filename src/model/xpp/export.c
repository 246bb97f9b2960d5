/* Writes a model for XPPAUT. Its precedence differs from ours, so whatever is not a plain sum or
 * product gets parentheses; its names are short and ignore case, so some are changed. */
#include "base/number.h"
#include "model/jumps.h"
#include "model/kinds/kind.h"
#include "model/noise.h"
#include "model/xpp/parts.h"

#include <glib/gi18n.h>
#include <math.h>

enum { LONGEST_NAME = 9, LONGEST_LINE = 1000, MOST_ARGUMENTS = 9, STEPS = 200000, ROWS = 2000 };

enum { STEPS_PER_JUMP = 10, MOST_ASSIGNMENTS = 20 };

/* Of a step: a scheduled jump comes so much early, so that it is before a row at its time and not
 * at the very end of a step, where XPPAUT misses it. Two in one step would put XPPAUT's clock out,
 * so it comes a further step early for each schedule below it. */
#define EARLY 1e-4

typedef struct {
  const RfModel *model;
  GHashTable *names;   /* ours → XPPAUT's */
  GHashTable *taken;   /* XPPAUT's, in lower case */
  GHashTable *written; /* the helpers */
  GString *renamed, *helpers;
  const char *unsupported;
} Exporter;

static const char *name_of(Exporter *self, const char *name) {
  char *chosen = g_hash_table_lookup(self->names, name);
  for (int number = 1; !chosen; number++) {
    g_autofree char *suffix = number > 1 ? g_strdup_printf("_%d", number) : g_strdup("");
    g_autofree char *candidate =
        g_strdup_printf("%.*s%s", LONGEST_NAME - (int)strlen(suffix), name, suffix);
    char *key = g_ascii_strdown(candidate, -1);
    gboolean reserved =
        rf_xpp_is_reserved(key) || g_regex_match_simple("^(arg[0-9]+|start|end|int)$", key, 0, 0);
    if (g_hash_table_add(self->taken, key) && !reserved) {
      if (!g_str_equal(candidate, name))
        g_string_append_printf(self->renamed, "# %s stands for %s\n", candidate, name);
      g_hash_table_insert(self->names, g_strdup(name), chosen = g_steal_pointer(&candidate));
    }
  }
  return chosen;
}

static void write_syntax(Exporter *self, GString *out, const RfSyntax *syntax,
                         const RfDefinition *scope);

/* A helper's line goes before those of the helpers that use it. */
static void write_helper(Exporter *self, const RfDefinition *helper) {
  if (!g_hash_table_add(self->written, (gpointer)helper))
    return;
  g_autoptr(GString) line = g_string_new(name_of(self, helper->name));
  for (guint i = 0; i < helper->arguments->len; i++)
    g_string_append_printf(line, "%s%s%s", i ? "," : "(",
                           name_of(self, helper->arguments->pdata[i]),
                           i + 1 == helper->arguments->len ? ")" : "");
  if (helper->arguments->len > MOST_ARGUMENTS)
    self->unsupported = _("XPPAUT allows a function at most nine arguments.");
  g_string_append_c(line, '=');
  write_syntax(self, line, helper->body, helper);
  g_string_append_printf(self->helpers, "%s\n", line->str);
}

/* In `pattern`, %0, %1 and %2 stand for the children. */
static void write_pattern(Exporter *self, GString *out, const char *pattern, const RfSyntax *syntax,
                          const RfDefinition *scope) {
  for (const char *c = pattern; *c; c++) {
    if (*c == '%' && (guint)(*++c - '0') < syntax->children->len)
      write_syntax(self, out, rf_syntax_child(syntax, *c - '0'), scope);
    else
      g_string_append_c(out, *c);
  }
}

static gboolean is_plain_past(const RfSyntax *time) {
  return time->kind == RF_SYNTAX_SUBTRACT && rf_syntax_child(time, 0)->kind == RF_SYNTAX_NAME &&
         g_str_equal(rf_syntax_child(time, 0)->name, "t");
}

static gboolean is_next_generation(const RfModel *model, const RfSyntax *time) {
  return model->kind->iterates && time->kind == RF_SYNTAX_ADD &&
         rf_syntax_child(time, 1)->kind == RF_SYNTAX_NUMBER &&
         rf_syntax_child(time, 1)->number == 1 && rf_syntax_child(time, 0)->kind == RF_SYNTAX_NAME;
}

static void write_name(Exporter *self, GString *out, const RfSyntax *syntax,
                       const RfDefinition *scope) {
  const RfModel *model = self->model;
  const char *name = syntax->name;
  gboolean argument = g_ptr_array_find_with_equal_func(scope->arguments, name, g_str_equal, NULL);
  const RfDefinition *helper = argument ? NULL : rf_model_find_helper(model, name);
  gboolean state = !argument && rf_model_find_state(model, name) >= 0;
  gboolean own = argument || helper || state || rf_model_find_parameter(model, name) >= 0;
  if (helper)
    write_helper(self, helper);
  if (state && syntax->kind == RF_SYNTAX_CALL &&
      is_next_generation(model, rf_syntax_child(syntax, 0))) {
    const RfDefinition *next = rf_model_find_definition(model, RF_DEFINITION_RATE, name);
    g_string_append_c(out, '(');
    write_syntax(self, out, next->body, next);
    g_string_append_c(out, ')');
  } else if (state && syntax->kind == RF_SYNTAX_CALL) {
    const RfSyntax *time = rf_syntax_child(syntax, 0);
    g_string_append_printf(out, "delay(%s,", name_of(self, name));
    write_pattern(self, out, is_plain_past(time) ? "%1)" : "t-(%0))",
                  is_plain_past(time) ? time : syntax, scope);
  } else if (!own && g_str_equal(name, "if")) {
    write_pattern(self, out, "(if(%0)then(%1)else(%2))", syntax, scope);
  } else if (!own && syntax->children->len > 2) {
    /* Its min and max take two arguments. */
    guint last = syntax->children->len - 1;
    for (guint i = 0; i <= last; i++) {
      g_string_append_printf(out, "%s%s%s", i ? "," : "", i < last ? name : "",
                             i < last ? "(" : "");
      write_syntax(self, out, rf_syntax_child(syntax, i), scope);
    }
    for (guint i = 0; i < last; i++)
      g_string_append_c(out, ')');
  } else if (!own && g_str_equal(name, "ceil")) {
    write_pattern(self, out, "(-flr(-(%0)))", syntax, scope);
  } else {
    g_string_append(out, own ? name_of(self, name) : g_str_equal(name, "floor") ? "flr" : name);
    for (guint i = 0; i < syntax->children->len; i++) {
      g_string_append_c(out, i ? ',' : '(');
      write_syntax(self, out, rf_syntax_child(syntax, i), scope);
    }
    g_string_append(out, syntax->children->len ? ")" : "");
  }
}

static void write_syntax(Exporter *self, GString *out, const RfSyntax *syntax,
                         const RfDefinition *scope) {
  /* XPPAUT itself takes 0/0 for 0, which is what "or" is for. */
  static const char *const patterns[] = {
      [RF_SYNTAX_GROUP] = "(%0)",     [RF_SYNTAX_NEGATE] = "(-%0)",   [RF_SYNTAX_ADD] = "%0+%1",
      [RF_SYNTAX_SUBTRACT] = "%0-%1", [RF_SYNTAX_MULTIPLY] = "%0*%1", [RF_SYNTAX_DIVIDE] = "%0/%1",
      [RF_SYNTAX_POWER] = "(%0^%1)",  [RF_SYNTAX_OR] = "%0",          [RF_SYNTAX_COMPARE] = ""};
  if (syntax->kind == RF_SYNTAX_OR && !(rf_syntax_child(syntax, 1)->kind == RF_SYNTAX_NUMBER &&
                                        rf_syntax_child(syntax, 1)->number == 0))
    self->unsupported = _("XPPAUT has nothing like “or”, except for “or 0”.");
  if (g_strcmp0(syntax->name, "besseli") == 0)
    self->unsupported = _("XPPAUT 6.11 computes “besseli” wrongly.");
  g_autofree char *comparison =
      syntax->kind == RF_SYNTAX_COMPARE ? g_strdup_printf("(%%0)%s(%%1)", syntax->name) : NULL;
  if (syntax->kind == RF_SYNTAX_NUMBER)
    g_string_append(out, rf_number_exact(syntax->number).text);
  else if (syntax->kind == RF_SYNTAX_NAME || syntax->kind == RF_SYNTAX_CALL)
    write_name(self, out, syntax, scope);
  else
    write_pattern(self, out, comparison ? comparison : patterns[syntax->kind], syntax, scope);
}

/* For a quantity of the exporter's own: the wish, with as many underscores as make it new. */
static char *spare_name(const RfModel *model, const char *wish) {
  GString *name = g_string_new(wish);
  while (rf_model_find_helper(model, name->str) || rf_model_find_parameter(model, name->str) >= 0 ||
         rf_model_find_state(model, name->str) >= 0)
    g_string_append_c(name, '_');
  return g_string_free(name, FALSE);
}

static const char *wiener_name(Exporter *self, int process) {
  g_autofree char *wish = g_strdup_printf("dW%d", process + 1),
                  *name = spare_name(self->model, wish);
  return name_of(self, name);
}

static void write_noise(Exporter *self, GString *out, int state, const RfDefinition *rate) {
  const RfNoise *noise = self->model->noise;
  for (int k = 0; noise && k < noise->n_terms; k++) {
    if (noise->terms[k].state != state)
      continue;
    write_syntax(self, g_string_append(out, "+("), noise->terms[k].strength, rate);
    g_string_append_printf(out, ")*%s", wiener_name(self, noise->terms[k].process));
  }
}

static void write_equations(Exporter *self, GString *out, const double *start) {
  const RfModel *model = self->model;
  for (int i = 0; i < model->n_states; i++) {
    const char *name = model->states[i].name;
    const RfDefinition *rate = rf_model_find_definition(model, RF_DEFINITION_RATE, name);
    const RfDefinition *history = rf_model_find_definition(model, RF_DEFINITION_HISTORY, name);
    g_string_append_printf(out, rate->is_next ? "%s(t+1)=" : "%s'=", name_of(self, name));
    write_syntax(self, out, rate->body, rate);
    write_noise(self, out, i, rate);
    g_string_append_printf(out, "\n%s(0)=", name_of(self, name));
    if (history) {
      write_syntax(self, out, history->body, history);
      g_string_append_printf(out, "\ninit %s=", name_of(self, name));
    }
    g_string_append_printf(out, "%s\n", rf_number_exact(start[i]).text);
  }
  for (guint i = 0; i < model->output_names->len; i++) {
    const RfDefinition *output = rf_model_find_helper(model, model->output_names->pdata[i]);
    g_autofree char *column = g_strconcat(output->name, "_out", NULL);
    g_string_append(out, "aux ");
    /* Formulas cannot use an aux quantity, so one that they do use is a helper as well. */
    g_string_append_printf(
        out,
        "%s=", name_of(self, g_hash_table_contains(self->written, output) ? column : output->name));
    write_syntax(self, out, output->body, output);
    g_string_append_c(out, '\n');
  }
}

/* The states whose present values an output of the program reads. */
static guint64 states_read(const RfModel *model, const RfProgram *program, int output) {
  int first = rf_program_first_result(program);
  g_autofree guint64 *reads = g_new0(guint64, first + program->n_instructions);
  for (int i = 0; i < model->n_states; i++)
    reads[rf_model_input(model, 0, i)] = (guint64)1 << i;
  for (int k = 0; k < program->n_instructions; k++)
    reads[first + k] = reads[program->instructions[k].a] | reads[program->instructions[k].b];
  return reads[program->outputs[output]];
}

/* XPPAUT assigns one after the other. So a value that a later formula must not see yet waits in a
 * variable of its own, which `spares` declares. */
static void write_assignments(Exporter *self, GString *out, GString *spares,
                              const RfJumpRule *rule) {
  const RfModel *model = self->model;
  g_autoptr(GString) afterwards = g_string_new(NULL);
  guint count = rule->assignments->len;
  for (guint k = 0; k < rule->assignments->len; k++) {
    const RfDefinition *assignment = rule->assignments->pdata[k];
    int state = rf_model_find_state(model, assignment->name);
    const char *target = name_of(self, assignment->name);
    guint64 read_later = 0;
    for (guint later = k + 1; later < rule->assignments->len; later++) {
      const RfDefinition *other = rule->assignments->pdata[later];
      read_later |= states_read(model, rule->after, rf_model_find_state(model, other->name));
    }
    if ((read_later >> state) & 1) {
      g_autofree char *stem = g_strconcat("new_", assignment->name, NULL),
                      *wish = spare_name(model, stem);
      if (!g_hash_table_contains(self->names, wish))
        g_string_append_printf(spares, "%s'=0\n", name_of(self, wish));
      g_string_append_printf(afterwards, ";%s=%s", target, name_of(self, wish));
      target = name_of(self, wish);
      count++;
    }
    gboolean held =
        rf_model_is_population(model, state) && assignment->body->kind == RF_SYNTAX_SUBTRACT;
    g_string_append_printf(out, "%s%s=%s", k ? ";" : " {", target, held ? "max(0," : "");
    write_syntax(self, out, assignment->body, assignment);
    g_string_append(out, held ? ")" : "");
  }
  g_string_append_printf(out, "%s}\n", afterwards->str);
  if (count > MOST_ASSIGNMENTS)
    self->unsupported = _("A jump sets too many variables for XPPAUT.");
}

/* The least of the comparisons' gauges rises through 0 as the condition becomes true. */
static void write_condition(Exporter *self, GString *out, const RfJumpRule *rule) {
  for (int k = 0; k < rule->n_comparisons; k++) {
    const RfComparison *comparison = &self->model->jumps->comparisons[rule->first_comparison + k];
    if (comparison->is_equality)
      self->unsupported = _("XPPAUT must be told from which side a threshold is reached. Write the "
                            "condition with < or >.");
    g_string_append(out, k + 1 < rule->n_comparisons ? "min(" : "");
    write_pattern(self, out, *comparison->syntax->name == '<' ? "%1-(%0)" : "%0-(%1)",
                  comparison->syntax, rule->assignments->pdata[0]);
    g_string_append(out, k + 1 < rule->n_comparisons ? "," : "");
  }
  for (int k = 1; k < rule->n_comparisons; k++)
    g_string_append_c(out, ')');
}

/* A sine that waits for the first time, and then rises through 0 once in each period. */
static void write_schedule(Exporter *self, GString *out, const RfJumpRule *rule, double early) {
  const RfDefinition *scope = rule->assignments->pdata[0];
  g_string_append_printf(out, "sin(2*pi*max(-0.25,(t+%s-(", rf_number_exact(early).text);
  write_syntax(self, out, rule->first ? rule->first : rule->period, scope);
  g_string_append(out, "))/(");
  write_syntax(self, out, rule->period, scope);
  g_string_append(out, ")))");
}

static void write_jumps(Exporter *self, GString *out, const double *values, double duration) {
  const RfJumps *jumps = self->model->jumps;
  g_autoptr(GString) globals = g_string_new(NULL);
  double step = duration / STEPS;
  int below = 0, at_start = 0;
  for (int r = 0; jumps && r < jumps->n_rules; r++)
    below += jumps->rules[r].schedule != NULL;
  int least_steps = STEPS_PER_JUMP * below;
  for (int r = 0; jumps && r < jumps->n_rules; r++) {
    const RfJumpRule *rule = &jumps->rules[r];
    double period = INFINITY, first = INFINITY;
    g_string_append(globals, "global 1 {");
    if (rf_jump_schedule(rule, values, &period, &first))
      write_schedule(self, globals, rule, (EARLY + --below) * step);
    else
      write_condition(self, globals, rule);
    write_assignments(self, g_string_append_c(globals, '}'), out, rule);
    if (first == 0) {
      g_string_append_printf(globals, "global 1 {t-%s}",
                             rf_number_exact((EARLY + at_start++) * step).text);
      write_assignments(self, globals, out, rule);
    }
    if (period < least_steps * step)
      self->unsupported = _("The jumps are too frequent for XPPAUT’s steps. Shorten the run.");
  }
  g_string_append(out, globals->str);
}

static void write_options(GString *out, const RfModel *model, const double *values,
                          double duration) {
  double delays[RF_MAX_DELAYS], longest = 0;
  rf_program_run(model->delays, values, delays);
  for (int k = 0; k < model->n_delays; k++)
    longest = MAX(longest, delays[k]);
  if (model->kind->iterates)
    g_string_append_printf(out, "@ total=%.0f,maxstor=%.0f,bound=1e100,meth=discrete\n",
                           floor(duration), floor(duration) + 2);
  else
    g_string_append_printf(out, "@ total=%s,dt=%s,nout=%d,maxstor=%d,bound=1e100,meth=%s\n",
                           rf_number_exact(duration).text, rf_number_exact(duration / STEPS).text,
                           STEPS / ROWS, 10 * ROWS, model->noise ? "euler" : "rungekutta");
  if (model->n_delays > 0)
    g_string_append_printf(out, "@ delay=%s\n", rf_number_exact(2 * longest + duration / 100).text);
  g_string_append(out, "done\n");
}

char *rf_xpp_export(const RfModel *model, const double *values, const double *start,
                    double duration, GError **error) {
  g_autoptr(GHashTable) names = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, g_free);
  g_autoptr(GHashTable) taken = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
  g_autoptr(GHashTable) written = g_hash_table_new(NULL, NULL);
  g_autoptr(GString) renamed = g_string_new(NULL);
  g_autoptr(GString) declarations = g_string_new(NULL);
  g_autoptr(GString) equations = g_string_new(NULL);
  Exporter self = {model,
                   names,
                   taken,
                   written,
                   renamed,
                   declarations,
                   model->kind->refuses_xpp ? _(model->kind->refuses_xpp) : NULL};
  if (model->diffusion)
    self.unsupported = _("XPPAUT has no diffusion. Leave it out to write the well-mixed model.");
  for (int i = 0; i < model->n_states; i++)
    name_of(&self, model->states[i].name);
  for (int i = 0; i < model->n_parameters; i++)
    g_string_append_printf(declarations, "par %s=%s\n", name_of(&self, model->parameters[i].name),
                           rf_number_exact(values[i]).text);
  for (int k = 0; model->noise && k < model->noise->n_processes; k++)
    g_string_append_printf(declarations, "wiener %s\n", wiener_name(&self, k));
  for (int i = 0; model->noise && i < model->n_states; i++)
    if (rf_model_is_population(model, i))
      g_string_append_printf(declarations, RF_XPP_POPULATION "%s\n",
                             name_of(&self, model->states[i].name));
  /* A first pass only to learn which outputs the formulas use. */
  write_equations(&self, equations, start);
  g_autoptr(GString) jumps = g_string_new(NULL);
  write_jumps(&self, jumps, values, duration);
  write_equations(&self, g_string_truncate(equations, 0), start);
  g_string_append(equations, jumps->str);
  write_options(equations, model, values, duration);
  g_autofree char *title = g_strdelimit(
      g_utf8_substring(model->title, 0, MIN(g_utf8_strlen(model->title, -1), 100)), "\n\r\\", ' ');
  g_autofree char *text =
      g_strdup_printf("# %s\n%s%s%s", title, renamed->str, declarations->str, equations->str);
  for (const char *line = text; *line; line += strcspn(line, "\n") + 1)
    if (strcspn(line, "\n") > LONGEST_LINE)
      self.unsupported = _("An equation is too long for XPPAUT. Split it into helpers.");
  if (!self.unsupported)
    return g_steal_pointer(&text);
  rf_refuse(error, "%s", self.unsupported);
  return NULL;
}
