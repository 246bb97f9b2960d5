/* The tables on one equilibrium: critical values, normal form and the papers' conditions. */
#include "model/kinds/kind.h"
#include "view/kinds/words.h"
#include "view/words/aftereffects.h"
#include "view/words/remarks.h"
#include "view/words/report-ranges.h"
#include "view/words/report.h"
#include "view/words/terms.h"

#include <glib/gi18n.h>

enum { DIGITS = 7, FEWER_DIGITS = 5, MOST_IN_A_PARAGRAPH = 2 };

/* Two steps of recurrence within this share of each other are the same. */
#define SAME_RECURRENCE 1e-9

static void add_crossing(RfTable *table, const RfCrossing *crossing, const char *symbol) {
  rf_table_add_printf(table, "%s = %s", symbol, RF_NUMBER(crossing->value, DIGITS));
  rf_table_add(table, RF_NUMBER(crossing->hopf.omega, DIGITS));
  rf_table_add(table, RF_NUMBER(2 * G_PI / crossing->hopf.omega, FEWER_DIGITS));
  int pairs = crossing->multiplicity;
  if (pairs == 1)
    rf_table_add(table, crossing->direction > 0 ? _("destabilises") : _("stabilises"));
  else
    rf_table_add_printf(table,
                        crossing->direction > 0
                            ? ngettext("%d pair destabilises", "%d pairs destabilise", pairs)
                            : ngettext("%d pair stabilises", "%d pairs stabilise", pairs),
                        pairs);
  if (table->cells->len % table->columns != 0)
    rf_table_add(table, isnan(crossing->hopf.l1)
                            ? "–"
                            : rf_markup_number(crossing->hopf.l1, FEWER_DIGITS).text);
}

/* After how many periods every crossing recurs: 0 if none does, and NaN if they differ. */
static double common_recurrence(const RfCritical *critical) {
  double common = 0;
  for (guint k = 0; k < critical->crossings->len; k++) {
    const RfCrossing *crossing = &g_array_index(critical->crossings, RfCrossing, k);
    double periods = crossing->recurrence * crossing->hopf.omega / (2 * G_PI);
    common = k == 0 ? periods : fabs(periods - common) <= SAME_RECURRENCE * common ? common : NAN;
  }
  return fabs(common - 1) < SAME_RECURRENCE ? 1 : common;
}

static void tell_recurrence(GString *note, const RfCritical *critical, const char *symbol) {
  double periods = common_recurrence(critical);
  if (periods == 0 && critical->crossings->len > 0)
    rf_remark(note, _("The crossings in %s do not recur at equal steps."), symbol);
  else if (periods == 1)
    rf_remark(note, _("Each crossing in %s recurs after every further period."), symbol);
  else if (periods > 0)
    rf_remark(note, _("Each crossing recurs whenever %s grows by %s times its period."), symbol,
              RF_NUMBER(periods, FEWER_DIGITS));
  for (guint k = 0; isnan(periods) && k < critical->crossings->len; k++) {
    const RfCrossing *crossing = &g_array_index(critical->crossings, RfCrossing, k);
    if (crossing->recurrence > 0)
      rf_remark(note, _("The crossing at %s = %s recurs in steps of %s."), symbol,
                RF_NUMBER(crossing->value, FEWER_DIGITS),
                RF_NUMBER(crossing->recurrence, FEWER_DIGITS));
  }
}

static void add_critical_values(GPtrArray *tables, const RfStudy *study, const RfRestPoint *point,
                                const char *name) {
  const RfModel *model = study->model;
  g_autofree char *title = g_strdup_printf(_(rf_words_of(model)->critical_values), name);
  RfTable *table = rf_table_new(
      tables, title,
      (const char *[]){_("delay"), "<i>ω</i>", _("period"), _("crossing"),
                       point->linearisation->orders ? NULL : "<i>L</i><sub>1</sub>", NULL});
  const RfCritical *all = (const RfCritical *)(gconstpointer)point->critical->data;
  gboolean every_period = TRUE;
  for (guint i = 0; i < point->critical->len; i++)
    every_period &= all[i].crossings->len == 0 || common_recurrence(&all[i]) == 1;
  gboolean tabled = point->critical->len > MOST_IN_A_PARAGRAPH;
  g_autofree char *shift = rf_tell_contrast(model, study->values, point);
  GString *note = g_string_new(shift);
  for (guint i = 0; i < point->critical->len; i++) {
    RfMarkup symbol = rf_markup_symbol(model->parameters[all[i].parameter].name);
    for (guint k = 0; k < all[i].crossings->len; k++)
      add_crossing(table, &g_array_index(all[i].crossings, RfCrossing, k), symbol.text);
    if (!tabled)
      rf_tell_range(note, &all[i], symbol.text);
    if (!every_period)
      tell_recurrence(note, &all[i], symbol.text);
  }
  if (rf_table_rows(table) > 1 && every_period)
    rf_remark(note, _("Each crossing recurs after every further period of delay."));
  if (tabled) {
    table->note = g_string_free(note, note->len == 0);
    note = g_string_new(NULL);
    table = rf_report_ranges(tables, model, point->critical, note);
  }
  rf_tell_spacing(note, model, point->critical);
  if (rf_fixed_delay_remark(model))
    rf_remark(note, "%s", rf_fixed_delay_remark(model));
  if (point->critical->len > 1)
    rf_remark(note, _("All other parameters keep their values."));
  table->note = g_string_free(note, FALSE);
}

static RfTable *explained_table(GPtrArray *tables, const char *title) {
  RfTable *table =
      rf_table_new(tables, title, (const char *[]){"", _("value"), _("meaning"), NULL});
  table->last_is_prose = TRUE;
  return table;
}

static void add_normal_form(GPtrArray *tables, const RfModel *model, const RfCritical *critical) {
  const RfCrossing *crossing = &g_array_index(critical->crossings, RfCrossing, 0);
  const RfHopf *hopf = &crossing->hopf;
  const char *titles[] = {_("Hopf bifurcation at %s = %s: undecided"),
                          _("Hopf bifurcation at %s = %s: supercritical"),
                          _("Hopf bifurcation at %s = %s: subcritical")};
  g_autofree char *title = g_strdup_printf(titles[hopf->criticality],
                                           RF_SYMBOL(model->parameters[critical->parameter].name),
                                           RF_NUMBER(crossing->value, FEWER_DIGITS));
  RfTable *table = explained_table(tables, title);
  table->note = g_strdup(_(rf_term_hopf));
  rf_table_explain(table, "Re <i>λ</i>′", creal(crossing->slope),
                   _("Transversality: the speed at which the roots cross the imaginary axis."));
  if (isnan(hopf->l1)) {
    g_free(table->note);
    table->note = g_strdup(
        crossing->multiplicity > 1
            ? _("Several pairs of roots cross at once, so the normal form of one does not apply.")
            : _("The normal form does not exist here, as at a resonance or beside a root at 0."));
    return;
  }
  rf_table_add(table, "<i>c</i><sub>1</sub>");
  rf_report_complex(table, hopf->c1, NULL);
  rf_table_add(table, _("The cubic coefficient of the normal form."));
  if (hopf->criticality == RF_DEGENERATE) {
    g_free(table->note);
    table->note =
        g_strdup(_("Its real part is zero to within rounding, so the cubic terms do not decide."));
    return;
  }
  RfHopfTrends trends = rf_hopf_trends(hopf, crossing->slope);
  rf_table_explain(table, "<i>L</i><sub>1</sub>", hopf->l1,
                   hopf->l1 < 0
                       ? _("Negative, so supercritical: cycles grow gently from nothing.")
                       : _("Positive, so subcritical: the equilibrium gives way abruptly."));
  rf_table_explain(table, "<i>N</i><sub>2</sub>", trends.direction,
                   trends.direction > 0
                       ? _("Direction: the cycles exist above the critical delay.")
                       : _("Direction: the cycles exist below the critical delay."));
  rf_table_explain(table, "<i>P</i><sub>2</sub>", trends.stability,
                   trends.stability < 0 ? _("Stability: on the centre manifold the cycles attract.")
                                        : _("Stability: the cycles repel."));
  rf_table_explain(table, "<i>M</i><sub>2</sub>", trends.period_trend,
                   trends.period_trend > 0 ? _("The period lengthens as the cycles grow.")
                                           : _("The period shortens as the cycles grow."));
}

/* The quartic speaks of a delay that is the parameter itself, with no other delay at work. */
static gboolean has_quartic(const RfModel *model, const RfLinearisation *linearisation,
                            const RfCritical *critical) {
  if (critical->slot == 0 || model->delay_parameter[critical->slot - 1] != critical->parameter)
    return FALSE;
  int size = linearisation->n * linearisation->n;
  for (int i = size; i < linearisation->n_slots * size; i++)
    if (i / size != critical->slot && linearisation->delays[i / size] != 0 &&
        linearisation->matrices[i] != 0)
      return FALSE;
  return TRUE;
}

static void add_quartic(RfTable *table, const RfModel *model, const RfRestPoint *point,
                        const RfCritical *critical) {
  RfQuartic quartic;
  if (!has_quartic(model, point->linearisation, critical) ||
      !rf_frequency_quartic(point->linearisation, critical->slot, &quartic))
    return;
  const char *stems[] = {"<i>p</i><sub>0</sub>", "<i>p</i><sub>1</sub>", "Δ"};
  const double values[] = {quartic.p0, quartic.p1, quartic.discriminant};
  const char *meanings[] = {_("If negative, exactly one frequency can cross."),
                            _("If positive, with <i>p</i><sub>0</sub> ≥ 0, none can."),
                            _("If negative, none can; else two, when <i>p</i><sub>1</sub> &lt; 0 "
                              "&lt; <i>p</i><sub>0</sub>.")};
  for (int i = 0; i < 3; i++) {
    g_autofree char *symbol =
        g_strconcat(stems[i], model->n_delays > 1 ? " (" : NULL,
                    RF_SYMBOL(model->parameters[critical->parameter].name), ")", NULL);
    rf_table_explain(table, symbol, values[i], meanings[i]);
  }
  if (!table->note)
    table->note = g_strdup(_("With any other delay at 0, a root <i>iω</i> needs "
                             "<i>ω</i><sup>4</sup> + <i>p</i><sub>1</sub><i>ω</i><sup>2</sup> + "
                             "<i>p</i><sub>0</sub> = 0, whose discriminant is Δ."));
}

static void add_conditions(GPtrArray *tables, const RfStudy *study, const RfRestPoint *point,
                           const char *name) {
  const RfModel *model = study->model;
  g_autofree char *title = g_strdup_printf(_("Conditions at %s"), name);
  RfTable *table = explained_table(tables, title);
  RfRouthHurwitz pair;
  gboolean moves = FALSE;
  for (guint i = 0; i < point->critical->len; i++)
    moves |= g_array_index(point->critical, RfCritical, i).moves;
  if (rf_routh_hurwitz(point->linearisation, &pair)) {
    rf_table_explain(table, "−tr <i>J</i>", pair.damping,
                     _("The first Routh–Hurwitz value: the damping."));
    rf_table_explain(table, "det <i>J</i>", pair.stiffness,
                     rf_words_of(model)->second_hurwitz(moves));
  }
  for (guint i = 0; i < point->critical->len; i++)
    add_quartic(table, model, point, &g_array_index(point->critical, RfCritical, i));
  if (rf_words_of(model)->add_conditions)
    rf_words_of(model)->add_conditions(table, point);
  if (rf_table_rows(table) == 1)
    g_ptr_array_remove(tables, table);
}

void rf_report_details(GPtrArray *tables, const RfStudy *study, const RfAnalysis *analysis,
                       const RfRestPoint *point) {
  RfMarkup name = rf_equilibrium_name(analysis, (int)(point - analysis->points));
  if (point->critical->len > 0 ||
      (rf_fixed_delay_remark(study->model) && !study->model->kind->iterates))
    add_critical_values(tables, study, point, name.text);
  add_conditions(tables, study, point, name.text);
  for (guint i = 0; i < point->critical->len && !point->linearisation->orders; i++)
    if (g_array_index(point->critical, RfCritical, i).crossings->len > 0)
      add_normal_form(tables, study->model, &g_array_index(point->critical, RfCritical, i));
}
