/* Writes an .ode file's statements in our format and parses that. What needs numbers to decide,
 * such as whether a divisor is 0 at the start, is asked of a draft of the model. */
#include "base/number.h"
#include "model/xpp/parts.h"

#include <glib/gi18n.h>

/* What XPPAUT divides by in place of 0. */
#define TINY_DIVISOR "2.23e-15"

/* XPPAUT runs through the "!" lines three times before a run, so twice after the first. */
enum { MOST_FURTHER_PASSES = 2 };

typedef struct {
  RfXppFile *file;
  gboolean for_starts; /* a draft whose histories are the formulas of the arrays' starts */
  GError **error;
  GString *text;
  GArray *origins; /* for each line of `text`, the file's */
} Writer;

static RfXppSymbol *symbol_at(const RfXppFile *file, guint index) {
  return file->all->pdata[index];
}

static void emit(Writer *self, int origin, const char *format, ...) G_GNUC_PRINTF(3, 4);
static void emit(Writer *self, int origin, const char *format, ...) {
  va_list arguments;
  va_start(arguments, format);
  g_string_append_vprintf(self->text, format, arguments);
  va_end(arguments);
  g_string_append_c(self->text, '\n');
  g_array_append_val(self->origins, origin);
}

static gboolean check_order(Writer *self, const RfXppSymbol *symbol) {
  RfPlace place = {symbol->line, 1};
  const RfXppUses *uses = &symbol->uses;
  if (symbol->kind == RF_XPP_DERIVED && uses->fixed > 0)
    return rf_refuse_at(self->error, place,
                        _("“%s” is computed before the run, when XPPAUT takes “%s” for 0. Put “!” "
                          "before both or neither."),
                        symbol->name, symbol_at(self->file, uses->fixed - 1)->name);
  guint late = symbol->kind == RF_XPP_FIXED && uses->fixed > symbol->order ? uses->fixed
               : symbol->kind == RF_XPP_DERIVED && uses->passes > MOST_FURTHER_PASSES
                   ? uses->derived
                   : 0;
  return late == 0 ||
         rf_refuse_at(self->error, place,
                      _("“%s” uses “%s” before that is defined, so XPPAUT would take an outdated "
                        "value. Reorder the lines."),
                      symbol->name, symbol_at(self->file, late - 1)->name);
}

static void emit_formula(Writer *self, const RfXppSymbol *symbol, const char *name,
                         const char *formula) {
  g_autoptr(GString) head = g_string_new(symbol->kind == RF_XPP_AUX ? "output " : "");
  g_string_append(head, name);
  for (char **argument = symbol->arguments; argument && *argument; argument++) {
    g_autofree char *ours = rf_xpp_argument_name(*argument);
    g_string_append_printf(head, "%s%s%s", argument == symbol->arguments ? "(" : ", ", ours,
                           argument[1] ? "" : ")");
  }
  emit(self, symbol->line, "%s%s = %s", head->str,
       symbol->kind != RF_XPP_STATE ? ""
       : self->file->iterates       ? "(t + 1)"
                                    : "'",
       formula);
}

static gboolean emit_noise(Writer *self, const RfXppSymbol *wiener) {
  g_autofree char *process =
      wiener->shaken->len > 1 ? g_strconcat(" by ", wiener->name, NULL) : g_strdup("");
  for (guint i = 0; i < wiener->shaken->len; i++) {
    const RfXppSymbol *state = wiener->shaken->pdata[i];
    g_autofree char *text =
        rf_xpp_translate(self->file, state, wiener->strengths->pdata[i], state->line, self->error);
    if (!text)
      return FALSE;
    emit(self, state->line, "noise %s%s = %s", state->name, process, text);
  }
  return TRUE;
}

static gboolean emit_formulas(Writer *self) {
  RfXppFile *file = self->file;
  for (guint i = 0; i < file->all->len; i++) {
    g_clear_pointer(&symbol_at(file, i)->text, g_free);
    g_clear_pointer(&symbol_at(file, i)->twin_text, g_free);
  }
  for (guint i = 0; i < file->all->len; i++) {
    RfXppSymbol *symbol = symbol_at(file, i);
    if (symbol->formula &&
        !(rf_xpp_translate_symbol(file, symbol, self->error) && check_order(self, symbol)))
      return FALSE;
  }
  if (file->guard != RF_XPP_GUARD_NONE)
    emit(self, 1, "%s(u) = if(u == 0, " TINY_DIVISOR ", u)", file->guard_name);
  for (guint i = 0; i < file->all->len; i++) {
    const RfXppSymbol *symbol = symbol_at(file, i);
    if (symbol->text)
      emit_formula(self, symbol, symbol->name, symbol->text);
    if (symbol->twin_text)
      emit_formula(self, symbol, symbol->twin_name, symbol->twin_text);
  }
  for (guint i = 0; i < file->all->len; i++)
    if (symbol_at(file, i)->shaken && !emit_noise(self, symbol_at(file, i)))
      return FALSE;
  for (guint i = 0; i < file->globals->len; i++) {
    const RfXppGlobal *global = &g_array_index(file->globals, RfXppGlobal, i);
    g_autofree char *text = rf_xpp_translate_global(file, global, self->error);
    if (!text)
      return FALSE;
    emit(self, global->line, "%s", text);
  }
  return TRUE;
}

static gboolean emit_past(Writer *self, const RfXppSymbol *state, const char *formula, int line) {
  g_autofree char *text = rf_xpp_translate(self->file, state, formula, line, self->error);
  if (text)
    emit(self, line, "history %s = %s", state->name, text);
  return text != NULL;
}

/* "init" leaves the history at 0. A constant one that equals the start follows the start. */
static gboolean emit_history(Writer *self, const RfXppSymbol *state) {
  if (self->for_starts)
    return !state->array_start || emit_past(self, state, state->array_start, state->array_line);
  if (!state->history)
    return !state->delayed || emit_past(self, state, "0", state->line);
  double constant = NAN;
  return !state->delayed ||
         (rf_number_parse(state->history, &constant, NULL) && constant == state->value) ||
         emit_past(self, state, state->history, state->history_line);
}

static const char *option(const Writer *self, const char *name, const char *alias) {
  const char *value = g_hash_table_lookup(self->file->options, name);
  return value || !alias ? value : g_hash_table_lookup(self->file->options, alias);
}

static char *describe_axis(const Writer *self, const RfXppSymbol *state, char axis) {
  const char *low = option(self, axis == 'x' ? "xlo" : "ylo", NULL),
             *high = option(self, axis == 'x' ? "xhi" : "yhi", NULL);
  double from = 0, to = 0;
  if (low && high && rf_number_parse(low, &from, NULL) && rf_number_parse(high, &to, NULL) &&
      to > from && isfinite(to - from))
    return g_strdup_printf("%s from %s to %s", state->name, rf_number_exact(from).text,
                           rf_number_exact(to).text);
  return g_strdup(state->name);
}

static void emit_options(Writer *self) {
  const RfXppSymbol *x = rf_xpp_find_state(self->file, option(self, "xp", "xplot")),
                    *y = rf_xpp_find_state(self->file, option(self, "yp", "yplot"));
  const char *total = option(self, "total", NULL);
  emit(self, 1, "duration %s", rf_number_exact(total ? g_ascii_strtod(total, NULL) : 20).text);
  g_autofree char *across = x && x != y ? describe_axis(self, x, 'x') : NULL,
                  *up = y ? describe_axis(self, y, 'y') : NULL;
  if (up)
    emit(self, 1, "axes %s%s%s", across ? across : "", across ? ", " : "", up);
}

static gboolean emit_all(Writer *self) {
  const RfXppFile *file = self->file;
  emit(self, 1, "refugia model %d", RF_MODEL_FORMAT);
  for (guint i = 0; i < file->remarks->len; i++)
    emit(self, 1, "# %s", (char *)file->remarks->pdata[i]);
  emit(self, 1, "%s", "");
  if (!emit_formulas(self))
    return FALSE;
  emit(self, 1, "%s", "");
  for (int kind = RF_XPP_STATE; kind <= RF_XPP_NUMBER; kind++) {
    for (guint i = 0; i < file->all->len; i++) {
      const RfXppSymbol *symbol = symbol_at(file, i);
      if ((int)symbol->kind != kind)
        continue;
      emit(self, symbol->line, "%s%s = %s%s",
           kind == RF_XPP_STATE       ? "state "
           : kind == RF_XPP_PARAMETER ? "parameter "
                                      : "",
           symbol->name, rf_number_exact(symbol->value).text,
           symbol->population ? " in [0, inf)" : "");
      if (kind == RF_XPP_STATE && !emit_history(self, symbol))
        return FALSE;
    }
  }
  emit_options(self);
  return TRUE;
}

static RfModel *draft(RfXppFile *file, const char *id, gboolean for_starts, GError **error) {
  g_autoptr(GString) text = g_string_new(NULL);
  g_autoptr(GArray) origins = g_array_new(FALSE, FALSE, sizeof(int));
  g_autoptr(GError) fault = NULL;
  Writer writer = {file, for_starts, error, text, origins};
  RfModel *model = emit_all(&writer) ? rf_model_parse(id, text->str, &fault) : NULL;
  if (fault) {
    RfPlace place;
    const char *reason = rf_error_split(fault, &place);
    rf_refuse_at(error,
                 (RfPlace){g_array_index(origins, int, MIN(place.line, (int)origins->len) - 1), 1},
                 "%s", reason);
  }
  return model;
}

static void default_values(const RfModel *model, double *values) {
  for (int i = 0; i < model->n_parameters; i++)
    values[i] = model->parameters[i].value;
}

/* Each state's history at that time, or its start if it has none. */
static void past_at(const RfModel *model, double time, double *states) {
  double values[RF_MAX_PARAMETERS];
  default_values(model, values);
  g_autoptr(RfEvaluator) history = rf_evaluator_new(model->history, values);
  history->inputs[RF_INPUT_TIME] = time;
  rf_evaluator_run(history, states);
  for (int i = 0; i < model->n_states; i++)
    states[i] = model->has_history[i] ? states[i] : model->states[i].value;
}

static gboolean is_finite_at_start(const RfModel *model, const RfProgram *program) {
  double values[RF_MAX_PARAMETERS], delays[RF_MAX_DELAYS];
  default_values(model, values);
  rf_program_run(model->delays, values, delays);
  g_autoptr(RfEvaluator) evaluator = rf_evaluator_new(program, values);
  evaluator->inputs[RF_INPUT_TIME] = 0;
  for (int i = 0; i < model->n_states; i++)
    evaluator->inputs[rf_model_input(model, 0, i)] = model->states[i].value;
  for (int k = 0; k < model->n_delays; k++)
    past_at(model, -delays[k], &evaluator->inputs[rf_model_input(model, k + 1, 0)]);
  g_autofree double *results = g_new0(double, program->n_outputs + 1);
  rf_evaluator_run(evaluator, results);
  for (int i = 0; i < program->n_outputs; i++)
    if (!isfinite(results[i]))
      return FALSE;
  return TRUE;
}

static gboolean compute_array_starts(RfXppFile *file, const char *id, GError **error) {
  g_autoptr(RfModel) model = NULL;
  double starts[RF_MAX_STATES] = {0};
  for (guint i = 0; i < file->all->len; i++) {
    RfXppSymbol *state = symbol_at(file, i);
    if (!state->array_start)
      continue;
    if (!model) {
      model = draft(file, id, TRUE, error);
      if (!model)
        return FALSE;
      past_at(model, 0, starts);
    }
    state->value = starts[rf_model_find_state(model, state->name)];
    if (!isfinite(state->value))
      return rf_refuse_at(error, (RfPlace){state->array_line, 1},
                          _("This expression has no finite value."));
  }
  return TRUE;
}

/* Guards the fewest divisors that give every rate and aux quantity a value at the start, or else
 * every rate. Where no guard helps, there is none. */
static RfXppGuard choose_guard(RfXppFile *file, const char *id) {
  int for_rates = -1;
  for (int guard = RF_XPP_GUARD_NONE; guard <= RF_XPP_GUARD_ALL; guard++) {
    file->guard = guard;
    g_autoptr(RfModel) model = draft(file, id, FALSE, NULL);
    if (!model || !is_finite_at_start(model, model->rates))
      continue;
    if (is_finite_at_start(model, model->outputs))
      return guard;
    for_rates = for_rates < 0 ? guard : for_rates;
  }
  return for_rates < 0 ? RF_XPP_GUARD_NONE : (RfXppGuard)for_rates;
}

static void remark_on_starts(RfXppFile *file, const RfModel *model) {
  double past[RF_MAX_STATES];
  past_at(model, 0, past);
  for (int i = 0, index = 0; i < (int)file->all->len; i++) {
    const RfXppSymbol *state = symbol_at(file, i);
    if (state->kind != RF_XPP_STATE)
      continue;
    if (state->start_is_cut && !state->array_start &&
        !(state->delayed && past[index] == state->value))
      rf_xpp_remark(file->remarks, state->history_line,
                    _("XPPAUT computes no formula for a start, so “%s” starts at %s."), state->name,
                    rf_number_exact(state->value).text);
    index++;
  }
}

static void remark_on_delays(RfXppFile *file, const RfModel *model) {
  double values[RF_MAX_PARAMETERS], delays[RF_MAX_DELAYS], longest = 0;
  default_values(model, values);
  rf_program_run(model->delays, values, delays);
  for (int k = 0; k < model->n_delays; k++)
    longest = MAX(longest, delays[k]);
  const char *option = g_hash_table_lookup(file->options, "delay");
  double limit = option ? g_ascii_strtod(option, NULL) : 0;
  if (model->n_delays > 0 && !(limit > 0))
    rf_xpp_remark(file->remarks, 0, "%s",
                  _("The file sets no “@ delay=”, so XPPAUT would ignore its delays. Refugia uses "
                    "them."));
  else if (longest > limit && limit > 0)
    rf_xpp_remark(file->remarks, 0,
                  _("A delay of %s exceeds “@ delay=%s”, so XPPAUT would stop. Refugia uses it."),
                  rf_number_exact(longest).text, rf_number_exact(limit).text);
}

RfModel *rf_xpp_build(RfXppFile *file, const char *id, GError **error) {
  rf_xpp_choose_names(file);
  if (!compute_array_starts(file, id, error))
    return NULL;
  file->guard = choose_guard(file, id);
  g_autoptr(RfModel) unremarked = draft(file, id, FALSE, error);
  if (!unremarked)
    return NULL;
  for (guint i = 0; i < file->all->len; i++) {
    const RfXppSymbol *symbol = symbol_at(file, i);
    if (symbol->kind == RF_XPP_DERIVED && symbol->uses.varies)
      rf_xpp_remark(file->remarks, symbol->line,
                    _("“%s” keeps the value that it has at the file’s start, even if you choose "
                      "another start."),
                    symbol->name);
  }
  remark_on_starts(file, unremarked);
  remark_on_delays(file, unremarked);
  if (file->guard != RF_XPP_GUARD_NONE)
    rf_xpp_remark(file->remarks, 0,
                  _("A divisor is 0 at the start. Like XPPAUT, Refugia divides by %s there."),
                  TINY_DIVISOR);
  RfModel *model = draft(file, id, FALSE, error);
  for (guint i = 0; model && i < file->remarks->len; i++)
    g_ptr_array_add(model->remarks, g_strdup(file->remarks->pdata[i]));
  return model;
}
