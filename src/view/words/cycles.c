#include "view/words/cycles.h"

#include "figure/markup.h"
#include "solve/sampler.h"
#include "view/words/notes.h"

#include <glib/gi18n.h>

enum { DIGITS = 7, FEWER_DIGITS = 4 };

const char *rf_cycle_event_name(RfCycleEventKind kind) {
  static const char *const names[] = {
      [RF_CYCLE_HOPF] = N_("Hopf point"),
      [RF_CYCLE_FOLD] = N_("fold of cycles"),
      [RF_CYCLE_DOUBLING] = N_("period doubling"),
      [RF_CYCLE_TORUS] = N_("torus point"),
      [RF_CYCLE_BRANCH_POINT] = N_("branch point of cycles"),
      [RF_CYCLE_HOMOCLINIC] = N_("homoclinic loop"),
      [RF_CYCLE_HETEROCLINIC] = N_("heteroclinic loop"),
  };
  return names[kind] ? _(names[kind]) : "";
}

const char *rf_cycle_name(RfVerdict verdict) {
  const char *names[] = {[RF_UNDECIDED] = _("undecided cycle"),
                         [RF_STABLE] = _("stable cycle"),
                         [RF_UNSTABLE] = _("unstable cycle")};
  return names[verdict];
}

const char *rf_branch_end_describe(RfBranchEnd end) {
  static const char *const sentences[] = {
      [RF_BRANCH_GROWING] = N_("The branch is still being followed."),
      [RF_BRANCH_RANGE] = N_("The branch leaves the range."),
      [RF_BRANCH_HOPF] = N_("The cycle shrinks to an equilibrium at a Hopf point."),
      [RF_BRANCH_DOUBLING] =
          N_("The branch meets a cycle of half its period at a period doubling."),
      [RF_BRANCH_HOMOCLINIC] =
          N_("The period grows without bound as the cycle becomes a homoclinic loop of a saddle."),
      [RF_BRANCH_HETEROCLINIC] = N_("The period grows without bound as the cycle becomes a "
                                    "heteroclinic loop between saddles."),
      [RF_BRANCH_CLOSED] = N_("The branch comes to a cycle that is listed already."),
      [RF_BRANCH_EXTINCTION] = N_("A species dwindles to nothing all round the cycle."),
      [RF_BRANCH_INVALID] = N_("Further values are not allowed by the model."),
      [RF_BRANCH_FAMILY] = N_("The cycles form a family at one value, in which none attracts or "
                              "repels. It was followed no further."),
      [RF_BRANCH_LONG_PERIOD] =
          N_("The period has grown ten thousand times, and no loop through saddles explains it."),
      [RF_BRANCH_UNBOUNDED] = N_("The cycle has grown too large to be followed."),
      [RF_BRANCH_TOO_DEEP] = N_("A population falls too near to zero to be computed."),
      [RF_BRANCH_TOO_SHARP] = N_("The cycle has become too sharp or too long for the finest mesh."),
      [RF_BRANCH_STALLED] = N_("No further cycle could be computed, even with the shortest step."),
      [RF_BRANCH_BUDGET] = N_("Following the branch further would take too long."),
  };
  return _(sentences[end]);
}

GPtrArray *rf_notes_on_cycle_gaps(guint gaps) {
  static const struct {
    RfCyclesGap gap;
    const char *sentence;
  } sentences[] = {
      {RF_CYCLES_GAP_EQUILIBRIA, N_("Hopf points may be missing, and with them their cycles.")},
      {RF_CYCLES_GAP_UNFINISHED, N_("A branch of cycles could not be followed to its end.")},
      {RF_CYCLES_GAP_NOT_STARTED,
       N_("At a bifurcation, the branch of cycles could not be started.")},
      {RF_CYCLES_GAP_UNCONFIRMED, N_("A simulation seems to reach a cycle that could not be "
                                     "computed exactly. It is not listed.")},
      {RF_CYCLES_GAP_NOT_ISOLATED,
       N_("A simulation seems to run round one of a whole family of cycles, "
          "which neither attract nor repel. They are not listed.")},
      {RF_CYCLES_GAP_UNDECIDED, N_("Bifurcations of cycles may be missing: on part of a branch the "
                                   "multipliers are not accurate enough to tell.")},
      {RF_CYCLES_GAP_CASCADE,
       N_("The period doubles again. The cycles that are born there were not followed.")},
      {RF_CYCLES_GAP_CROSSING,
       N_("At a branch point another branch of cycles crosses. It is listed "
          "only if a Hopf point or a simulation leads to it.")},
      {RF_CYCLES_GAP_GRID, N_("A cycle could not be computed at a value that its branch passes.")},
      {RF_CYCLES_GAP_BUDGET, N_("Not all branches of cycles were followed, as that would take too "
                                "long. Try a narrower range.")},
  };
  GPtrArray *notes = g_ptr_array_new_with_free_func(g_free);
  for (gsize i = 0; i < G_N_ELEMENTS(sentences); i++)
    if (gaps & sentences[i].gap)
      g_ptr_array_add(notes, g_markup_escape_text(_(sentences[i].sentence), -1));
  return notes;
}

GPtrArray *rf_notes_on_cycles(const RfCycles *cycles) {
  GPtrArray *notes = g_ptr_array_new_with_free_func(g_free);
  rf_notes_add_gaps(notes, cycles->diagram->gaps & ~RF_GAP_FORCED);
  g_ptr_array_extend_and_steal(notes, rf_notes_on_cycle_gaps(cycles->gaps));
  if (cycles->branches->len == 0 && (cycles->gaps & ~RF_CYCLES_GAP_EQUILIBRIA) == 0)
    g_ptr_array_add(
        notes,
        g_markup_escape_text(cycles->diagram->gaps & RF_GAP_FORCED
                                 ? _("No simulation from the start reaches a cycle that is locked "
                                     "to the forcing. With a forcing, cycles are sought in no "
                                     "other way, and the stability of a rest is not examined.")
                                 : _("No Hopf point was found in this range, and no simulation "
                                     "from the start reaches a cycle."),
                             -1));
  return notes;
}

char *rf_multiplier_markup(double complex multiplier, int digits) {
  return cimag(multiplier) == 0 ? g_strdup(RF_NUMBER(creal(multiplier), digits))
                                : g_strdup_printf("%s ± %si", RF_NUMBER(creal(multiplier), digits),
                                                  RF_NUMBER(fabs(cimag(multiplier)), digits));
}

static void add_owned(RfTable *table, char *markup) {
  rf_table_add(table, markup);
  g_free(markup);
}

static void add_plain(RfTable *table, const char *text) {
  add_owned(table, g_markup_escape_text(text, -1));
}

static void add_events(GPtrArray *tables, const RfCycles *cycles, const char *symbol) {
  int n = cycles->model->n_states;
  RfTable *table = rf_table_new(
      tables, _("Bifurcations of cycles"),
      (const char *const[]){_("Kind"), symbol, _("Period"), _("Branch"), _("Saddles"), NULL});
  for (guint i = 0; i < cycles->events->len; i++) {
    const RfCycleEvent *event = &g_array_index(cycles->events, RfCycleEvent, i);
    add_plain(table, rf_cycle_event_name(event->kind));
    rf_table_add(table, RF_NUMBER(event->value, DIGITS));
    rf_table_add(table, event->saddles ? "∞" : RF_NUMBER(event->cycle->period, DIGITS));
    rf_table_add_printf(table, "%d", event->branch + 1);
    GString *saddles = g_string_new(NULL);
    for (guint k = 0; event->saddles && k < event->saddles->len; k += n) {
      g_autofree char *state =
          rf_state_markup(&g_array_index(event->saddles, double, k), n, FEWER_DIGITS);
      g_string_append_printf(saddles, "%s%s", k ? " " : "", state);
    }
    add_owned(table, g_string_free(saddles, FALSE));
  }
}

static gboolean is_on_grid(RfVary vary, double value) {
  gint64 index = llround((value - vary.from) / (vary.to - vary.from) * (vary.count - 1));
  return vary.count > 1 && rf_grid_value(vary.from, vary.to, index, vary.count) == value;
}

static void add_branch(GPtrArray *tables, const RfCycles *cycles, guint index, const char *symbol) {
  const RfCycleBranch *branch = &g_array_index(cycles->branches, RfCycleBranch, index);
  g_autofree char *title = g_strdup_printf(_("Branch %u"), index + 1);
  RfTable *table =
      rf_table_new(tables, title,
                   (const char *const[]){symbol, _("Period"), _("Least"), _("Greatest"),
                                         _("Multiplier"), _("Stability"), NULL});
  for (guint i = 0; i < branch->points->len; i++) {
    const RfCyclePoint *point = rf_cycle_branch_point(branch, i);
    const RfCycle *cycle = point->cycle;
    if (i > 0 && i + 1 < branch->points->len && point->event == RF_CYCLE_NO_EVENT &&
        point[-1].event == RF_CYCLE_NO_EVENT && !is_on_grid(cycles->vary, cycle->value))
      continue;
    rf_table_add(table, RF_NUMBER(cycle->value, DIGITS));
    rf_table_add(table, RF_NUMBER(cycle->period, DIGITS));
    add_owned(table, rf_state_markup(cycle->low, cycle->n_states, FEWER_DIGITS));
    add_owned(table, rf_state_markup(cycle->high, cycle->n_states, FEWER_DIGITS));
    add_owned(table, cycle->n_multipliers > 0 && point->verdict != RF_UNDECIDED
                         ? rf_multiplier_markup(cycle->multipliers[0], FEWER_DIGITS)
                         : g_strdup(""));
    add_plain(table, point->event != RF_CYCLE_NO_EVENT ? rf_cycle_event_name(point->event)
                     : point->verdict == RF_STABLE     ? _("stable")
                     : point->verdict == RF_UNSTABLE   ? _("unstable")
                                                       : _("undecided"));
  }
  table->note = g_markup_printf_escaped(_("First row: %s Last row: %s"),
                                        rf_branch_end_describe(branch->begin),
                                        rf_branch_end_describe(branch->end));
}

GPtrArray *rf_cycles_tables(const RfCycles *cycles) {
  GPtrArray *tables = rf_tables_new();
  RfMarkup symbol = rf_markup_symbol(cycles->model->parameters[cycles->vary.index].name);
  if (cycles->events->len > 0)
    add_events(tables, cycles, symbol.text);
  for (guint b = 0; b < cycles->branches->len; b++)
    add_branch(tables, cycles, b, symbol.text);
  return tables;
}
