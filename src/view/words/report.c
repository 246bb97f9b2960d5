#include "view/words/report.h"

#include "analysis/equilibria/threshold.h"

#include "model/kinds/kind.h"
#include "view/kinds/words.h"
#include "view/words/aftereffects.h"
#include "view/words/notes.h"

#include <glib/gi18n.h>

enum { DIGITS = 7, FEWER_DIGITS = 5, NARROW_DIGITS = 4 };

/* A multiplier nearer to 0 than this leaves nothing of a disturbance to alternate. */
#define NEGLIGIBLE 1e-6

const char *rf_verdict_name(RfVerdict verdict) {
  const char *names[] = {_("undecided"), _("stable"), _("unstable")};
  return names[verdict];
}

static gboolean alternates(const RfModel *model, const RfStability *stability) {
  return model->kind->iterates && stability->roots->len > 0 &&
         creal(g_array_index(stability->roots, double complex, 0)) < -NEGLIGIBLE;
}

static const char *behaviour(const RfModel *model, const RfRestPoint *point) {
  const RfStability *stability = &point->stability;
  gboolean stable = stability->verdict == RF_STABLE;
  if (point->equilibrium.confinement.sliding && stability->verdict != RF_UNDECIDED)
    return stable ? _("stable, on a threshold") : _("unstable, on a threshold");
  if (rf_neutral_is_unstable(&stability->neutral))
    return stability->neutral.jumps > 0 ? _("unstable: starts jump away")
                                        : _("unstable: infinitely many roots");
  switch (stability->type) {
  case RF_TYPE_NODE:
    if (alternates(model, stability))
      return stable ? _("stable, oscillating") : _("unstable, oscillating");
    return stable ? _("stable node") : _("unstable node");
  case RF_TYPE_FOCUS: return stable ? _("stable focus") : _("unstable focus");
  case RF_TYPE_SADDLE: return _("saddle");
  case RF_TYPE_CRITICAL: return _("undecided: on the edge");
  case RF_TYPE_NO_JACOBIAN: return _("undecided: no derivative");
  default: return rf_verdict_name(stability->verdict);
  }
}

void rf_report_complex(RfTable *table, double complex value, const char *sign) {
  if (cimag(value) == 0)
    rf_table_add(table, RF_NUMBER(creal(value), FEWER_DIGITS));
  else
    rf_table_add_printf(table, "%s %s %s<i>i</i>", RF_NUMBER(creal(value), FEWER_DIGITS),
                        sign               ? sign
                        : cimag(value) < 0 ? "−"
                                           : "+",
                        RF_NUMBER(fabs(cimag(value)), FEWER_DIGITS));
}

void rf_report_equilibria(GPtrArray *tables, const RfStudy *study, const RfAnalysis *analysis,
                          gboolean narrow) {
  const RfModel *model = study->model;
  int digits = narrow && model->n_states > 2 ? NARROW_DIGITS : DIGITS;
  g_autoptr(GString) names = g_string_new(NULL);
  for (int i = 0; i < model->n_states; i++)
    g_string_append_printf(names, "%s%s", i ? rf_list_separator() : "",
                           RF_SYMBOL(model->states[i].name));
  RfTable *table = rf_table_new(
      tables, rf_reword(model, _("Equilibria")),
      (const char *[]){"", names->str, _("type"), _(rf_words_of(model)->leading_root), NULL});
  for (int i = 0; i < analysis->n_points; i++) {
    const RfRestPoint *point = &analysis->points[i];
    g_autoptr(GString) state = g_string_new(NULL);
    for (int k = 0; k < model->n_states; k++)
      g_string_append_printf(state, "%s%s", k ? rf_list_separator() : "",
                             RF_NUMBER(point->equilibrium.state[k], digits));
    rf_table_add(table, rf_equilibrium_name(analysis, i).text);
    rf_table_add(table, state->str);
    rf_table_add(table, behaviour(model, point));
    if (point->stability.roots->len > 0)
      rf_report_complex(table, g_array_index(point->stability.roots, double complex, 0), "±");
    else
      rf_table_add(table, rf_has_no_roots(point) ? _("none") : "–");
  }
  RfAnalysis unforced = *analysis;
  unforced.gaps &= ~RF_GAP_FORCED;
  g_autoptr(GPtrArray) notes = rf_notes_on_analysis(model, &unforced);
  if (analysis->gaps & RF_GAP_FORCED)
    g_ptr_array_insert(notes, 0, g_strdup(rf_why_no_equilibria(model)));
  if (analysis->exhaustive && analysis->n_points == 0)
    g_ptr_array_add(notes, g_strdup(rf_reword(model, _("There is no equilibrium."))));
  else if (model->r0 && !model->forced && !rf_r0_is_threshold(model, study->values))
    g_ptr_array_add(
        notes, g_strdup(_("Under the weight these are the rest states, which are not the zeros "
                          "of the right-hand side.")));
  table->note = rf_notes_join(notes);
}
