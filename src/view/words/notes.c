#include "view/words/notes.h"

#include "model/jumps.h"
#include "view/kinds/words.h"
#include "view/results/dynamics.h"

#include <glib/gi18n.h>

enum { DIGITS = 7, FEWER_DIGITS = 4, MOST_LISTED = 4 };

/* Of its swing or period: a cycle that is extrapolated by more is remarked on. */
#define NOTABLE_DRIFT 0.015

const char *rf_why_no_equilibria(const RfModel *model) {
  for (int r = 0; model->jumps && r < model->jumps->n_rules; r++)
    if (model->jumps->rules[r].schedule)
      return _("Jumps come at fixed times, so there are no equilibria to analyse.");
  return rf_reword(
      model, _("The equations depend on the time itself, so there are no equilibria to analyse."));
}

gboolean rf_has_equilibria(const RfModel *model, GError **error) {
  return !model->forced || rf_refuse(error, "%s", rf_why_no_equilibria(model));
}

void rf_notes_add_gaps(GPtrArray *notes, guint gaps) {
  static const struct {
    RfGap gap;
    const char *sentence;
  } sentences[] = {
      {RF_GAP_UNCOVERED, N_("Equilibria may be missing: the search could not cover every state, as "
                            "when there are very many of them or of the variables.")},
      {RF_GAP_THRESHOLDS, N_("Rest states on the thresholds of switches may be missing: the search "
                             "cannot treat two thresholds at once, nor floor and mod.")},
      {RF_GAP_FORCED,
       N_("The equations depend on the time itself, so there are no equilibria to analyse.")},
      {RF_GAP_CONTINUUM, N_("Some rest states form a curve at each value. They are no branch, and "
                            "bifurcations among them were not sought.")},
      {RF_GAP_BRANCH_LOST, N_("A branch could not be followed to its end, so part of it may be "
                              "missing, with its bifurcations.")},
      {RF_GAP_UNCOUNTED, N_("Bifurcations may be missing: along a branch there are too many "
                            "characteristic roots or crossings to count.")},
      {RF_GAP_DISAGREEMENT, N_("A bifurcation is undecided: the number of unstable roots does not "
                               "change as the branches found would have it.")},
      {RF_GAP_LONG_CYCLES,
       N_("Only attracting cycles of up to 32 generations were followed. Longer "
          "ones, and those in narrow windows, have further bifurcations.")},
      {RF_GAP_WHOLE_LAG, N_("A lag is a whole number of generations, so no fixed points or "
                            "bifurcations were followed along it.")},
      {RF_GAP_UNDECIDED, N_("Linearisation does not decide the stability along one branch, so no "
                            "bifurcation was sought there.")},
  };
  for (gsize i = 0; i < G_N_ELEMENTS(sentences); i++)
    if (gaps & sentences[i].gap)
      g_ptr_array_add(notes, g_markup_escape_text(_(sentences[i].sentence), -1));
}

static char *describe_sum(const RfModel *model, const double *weights) {
  GString *sum = g_string_new(NULL);
  for (int i = 0; i < model->n_states; i++) {
    if (weights[i] == 0)
      continue;
    RfMarkup weight = rf_markup_number(fabs(weights[i]), DIGITS);
    gboolean plain = g_str_equal(weight.text, "1");
    g_string_append_printf(sum, "%s%s%s%s",
                           sum->len == 0    ? ""
                           : weights[i] > 0 ? " + "
                                            : " − ",
                           plain ? "" : weight.text, plain ? "" : "\u00a0",
                           RF_SYMBOL(model->states[i].name));
  }
  return g_string_free(sum, FALSE);
}

static char *describe_total(const RfModel *model, const RfAnalysis *analysis, int total) {
  g_autofree char *sum = describe_sum(model, rf_totals_weights(analysis->totals, total));
  return g_strdup_printf(
      _("%s is conserved, so the analysis is of the start’s level, %s."), sum,
      RF_NUMBER(rf_totals_level(analysis->totals, total, analysis->start), DIGITS));
}

static char *describe_broken(const RfModel *model, const RfAnalysis *analysis, int pair) {
  g_autofree char *whole = describe_sum(model, rf_totals_weights(analysis->broken, 2 * pair));
  g_autofree char *part = describe_sum(model, rf_totals_weights(analysis->broken, 2 * pair + 1));
  return g_strdup_printf(
      _("The rates of %s cancel, but that sum is not conserved, as its variables have different "
        "derivatives. The longest memory prevails: a run can come to rest only where %s is back "
        "at its start, %s."),
      whole, part,
      RF_NUMBER(rf_totals_level(analysis->broken, 2 * pair + 1, analysis->start), DIGITS));
}

static char *describe_continuum(const RfModel *model, const RfContinuum *continuum) {
  g_autofree char *point = rf_state_markup(continuum->point.state, model->n_states, FEWER_DIGITS);
  g_autoptr(GString) absent = g_string_new(NULL);
  for (int i = 0; i < model->n_states; i++)
    if (continuum->point.state[i] == 0)
      g_string_append_printf(absent, "%s\u00a0=\u00a0", RF_SYMBOL(model->states[i].name));
  gboolean curve = continuum->dimension == 1;
  if (absent->len == 0)
    return g_strdup_printf(curve ? _("There is a whole curve of rest states, through %s.")
                                 : _("There is a whole surface of rest states, through %s."),
                           point);
  return g_strdup_printf(curve ? _("There is a whole curve of rest states with %s, through %s.")
                               : _("There is a whole surface of rest states with %s, through %s."),
                         g_string_append_c(absent, '0')->str, point);
}

void rf_notes_add_jumps(GPtrArray *notes, const RfModel *model) {
  if (model->jumps && !model->forced)
    g_ptr_array_add(notes,
                    g_strdup(_("No jump happens at an equilibrium, since no condition "
                               "becomes true there. But jumps can keep a run away from a stable "
                               "equilibrium, and sustain cycles where no equilibrium is stable.")));
}

GPtrArray *rf_notes_on_analysis(const RfModel *model, const RfAnalysis *analysis) {
  GPtrArray *notes = g_ptr_array_new_with_free_func(g_free);
  for (int k = 0; k < analysis->n_totals; k++)
    g_ptr_array_add(notes, describe_total(model, analysis, k));
  for (int k = 0; analysis->broken && 2 * k < analysis->broken->count; k++)
    g_ptr_array_add(notes, describe_broken(model, analysis, k));
  for (guint k = 0; k < MIN(analysis->continua->len, MOST_LISTED); k++)
    g_ptr_array_add(notes,
                    describe_continuum(model, &g_array_index(analysis->continua, RfContinuum, k)));
  if (analysis->gaps & RF_GAP_CONTINUUM)
    g_ptr_array_add(notes, g_strdup(_("Such rest states are not listed one by one, and their "
                                      "stability was not computed.")));
  rf_notes_add_gaps(notes, analysis->gaps & ~RF_GAP_CONTINUUM);
  for (int k = 0; k < analysis->n_points; k++) {
    const RfStability *stability = &analysis->points[k].stability;
    if (stability->verdict == RF_UNDECIDED && stability->doubt == RF_DOUBT_TOO_MANY_ROOTS)
      /* Translators: the name of an equilibrium, and a sentence with the reason. */
      g_ptr_array_add(notes,
                      g_strdup_printf(_("The stability of %s is undecided. %s"),
                                      rf_equilibrium_name(analysis, k).text,
                                      rf_reword(model, rf_doubt_describe(stability->doubt))));
  }
  rf_reword_all(model, notes);
  rf_notes_add_jumps(notes, model);
  if (model->noise)
    g_ptr_array_add(notes, g_strdup(_("This is the analysis of the model without noise.")));
  return notes;
}

void rf_notes_add_count(GPtrArray *notes, const char *format, int count, int total) {
  if (count > 0)
    g_ptr_array_add(notes, g_strdup_printf(format, count, total));
}

void rf_notes_add_unsettled(GPtrArray *notes, int unsettled, int failed, int total) {
  rf_notes_add_count(notes,
                     _("Runs that had not settled when their time or steps ran out: %d of %d."),
                     unsettled, total);
  rf_notes_add_count(notes, _("Runs that the solver could not finish: %d of %d."), failed, total);
}

void rf_notes_add_drift(GPtrArray *notes, double drift) {
  if (drift > NOTABLE_DRIFT)
    g_ptr_array_add(notes, g_strdup_printf(_("With this memory a run nears its cycle only slowly. "
                                             "Ranges and periods are extrapolated, by up to %s of "
                                             "their size, and may be off by half as much."),
                                           RF_NUMBER(drift, 1)));
}

void rf_notes_add_troughs(GPtrArray *notes, int count, int total) {
  rf_notes_add_count(notes,
                     _("Runs that end in a trough below 1e-308, where numbers underflow, with a "
                       "population that is rising and has not died out: %d of %d."),
                     count, total);
}

void rf_notes_add_first(GPtrArray *notes, const RfModel *model, const int *parameters,
                        const double *values, int count) {
  g_autoptr(GString) place = g_string_new(NULL);
  for (int i = 0; i < count; i++) {
    g_autofree char *equation =
        rf_quantity_equation(&model->parameters[parameters[i]], values[i], DIGITS);
    g_string_append_printf(place, "%s%s", i ? rf_list_separator() : "", equation);
  }
  g_ptr_array_add(notes, g_strdup_printf(_("The first is at %s."), place->str));
}

char *rf_notes_join(const GPtrArray *notes) {
  GString *text = g_string_new(NULL);
  for (guint i = 0; i < notes->len; i++)
    g_string_append_printf(text, "%s%s", i ? " " : "", (const char *)notes->pdata[i]);
  return g_string_free(text, notes->len == 0);
}
