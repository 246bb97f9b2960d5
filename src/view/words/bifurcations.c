#include "view/words/bifurcations.h"

#include "figure/markup.h"
#include "view/words/notes.h"

#include <glib/gi18n.h>

enum { DIGITS = 7, FEWER_DIGITS = 4 };

const char *rf_bifurcation_name(RfEventKind kind, RfCriticality criticality) {
  const char *hopf[] = {_("Hopf"), _("supercritical Hopf"), _("subcritical Hopf")};
  const char *names[] = {hopf[criticality], _("fold"), _("transcritical"),
                         _("pitchfork"), [RF_EVENT_NEUTRAL] = _("neutral border")};
  g_return_val_if_fail(kind < G_N_ELEMENTS(names) && names[kind], "");
  return names[kind];
}

const char *rf_special_name(RfSpecialKind kind) {
  const char *names[RF_SPECIAL_KINDS] = {_("Bogdanov–Takens"), _("cusp"), _("generalised Hopf"),
                                         _("zero-Hopf"), _("double Hopf")};
  return names[kind];
}

const char *rf_special_letters(RfSpecialKind kind) {
  static const char *const letters[RF_SPECIAL_KINDS] = {"BT", "CP", "GH", "ZH", "HH"};
  return letters[kind];
}

GPtrArray *rf_notes_on_curves(const RfCurves *curves) {
  static const struct {
    RfOmission omission;
    const char *sentence;
  } sentences[] = {
      {RF_OMISSION_LOST, N_("A curve of bifurcations could not be followed all the way, so part of "
                            "it may be missing, with its special points.")},
      {RF_OMISSION_TOO_MANY, N_("There are too many curves of bifurcations to follow them all. "
                                "Narrower ranges have fewer.")},
      {RF_OMISSION_THRESHOLDS, N_("No curve is followed where an equilibrium meets the threshold "
                                  "of a switch, or rests on it: the rates are not smooth there.")},
      {RF_OMISSION_BOUNDARY,
       N_("The equilibria change somewhere that no curve passes, as when one leaves its variables’ "
          "ranges or grows without bound.")},
      {RF_OMISSION_UNCOUNTED, N_("Special points may be missing: along a curve, the other "
                                 "characteristic roots could not be counted or located.")},
      {RF_OMISSION_MULTIPLE, N_("Along one Hopf curve several pairs of roots cross at once, so its "
                                "criticality was not computed.")},
      {RF_OMISSION_MEMORY,
       N_("Normal forms do not apply to a fractional derivative, so Hopf curves have no "
          "criticality, and the only special points sought are cusps.")},
  };
  GPtrArray *notes = g_ptr_array_new_with_free_func(g_free);
  rf_notes_add_gaps(notes, curves->gaps);
  for (gsize i = 0; i < G_N_ELEMENTS(sentences); i++)
    if (curves->omissions & sentences[i].omission)
      g_ptr_array_add(notes, g_markup_escape_text(_(sentences[i].sentence), -1));
  return notes;
}

static char *describe_end(const RfBifurcationCurve *curve, int end) {
  const char *reasons[] = {
      _("edge"),           _("closed"),          _("Bogdanov–Takens"),
      _("frequency is 0"), _("population is 0"), _("unbounded"),
      _("invalid beyond"), _("at a switch"),     _("lost"),
  };
  const RfCurvePoint *point =
      &g_array_index(curve->points, RfCurvePoint, end ? curve->points->len - 1 : 0);
  g_autofree char *place = rf_state_markup(point->values, 2, FEWER_DIGITS);
  return g_strdup_printf("%s %s", place, reasons[curve->ends[end]]);
}

static char *describe_face(const RfModel *model, RfFace face) {
  GString *text = g_string_new(face == 0 ? "—" : NULL);
  for (int i = 0; i < model->n_states; i++)
    if (rf_face_lacks(face, i))
      g_string_append_printf(text, "%s%s", text->len ? rf_list_separator() : "",
                             RF_SYMBOL(model->states[i].name));
  return g_string_free(text, FALSE);
}

/* From a set of RfChange, as bits. */
static const char *describe_changes(guint changes) {
  if (changes & 1U << RF_CHANGE_STABILITY)
    return changes & 1U << RF_CHANGE_NOTHING ? _("in part") : _("yes");
  return changes & 1U << RF_CHANGE_NOTHING ? _("no") : _("undecided");
}

/* With memory, a criticality at an end where the orders are 1 is not that of the curve. */
static void add_curve(RfTable *table, const RfModel *model, const RfBifurcationCurve *curve,
                      gboolean remembers) {
  guint changes = 0, criticalities = 0;
  for (guint i = 0; i + 1 < MAX(curve->points->len, 2); i++) {
    changes |= 1U << g_array_index(curve->points, RfCurvePoint, i).change;
    criticalities |= g_array_index(curve->points, RfCurvePoint, i).criticality;
  }
  criticalities = remembers ? RF_DEGENERATE : criticalities;
  rf_table_add(table, criticalities == (RF_SUPERCRITICAL | RF_SUBCRITICAL)
                          ? _("super- and subcritical Hopf")
                          : rf_bifurcation_name(curve->kind, criticalities));
  g_autofree char *absent = describe_face(model, curve->face);
  rf_table_add(table, absent);
  rf_table_add(table, describe_changes(changes));
  for (int end = 0; end < 2; end++) {
    g_autofree char *text = describe_end(curve, end);
    rf_table_add(table, text);
  }
}

static void add_special(RfTable *table, const RfModel *model, const RfSpecialPoint *point) {
  g_autofree char *state = rf_state_markup(point->state, model->n_states, FEWER_DIGITS);
  g_autoptr(GString) omegas = g_string_new(isnan(point->omegas[0]) ? "—" : NULL);
  for (int k = 0; k < 2 && !isnan(point->omegas[k]); k++)
    g_string_append_printf(omegas, "%s%s", k ? rf_list_separator() : "",
                           RF_NUMBER(point->omegas[k], FEWER_DIGITS));
  rf_table_add(table, rf_special_name(point->kind));
  for (int k = 0; k < 2; k++)
    rf_table_add(table, RF_NUMBER(point->values[k], DIGITS));
  rf_table_add(table, state);
  rf_table_add(table, omegas->str);
  rf_table_add(table, describe_changes(1U << point->change));
}

void rf_report_curves(GPtrArray *tables, const RfModel *model, const RfCurves *curves) {
  RfMarkup names[2];
  for (int k = 0; k < 2; k++)
    names[k] = rf_markup_symbol(model->parameters[curves->axes[k].index].name);
  g_autofree char *title =
      g_strdup_printf(_("Curves of bifurcations in %s and %s"), names[0].text, names[1].text);
  RfTable *table = rf_table_new(tables, title,
                                (const char *[]){_("Curve"), _("Kind"), _("Absent"),
                                                 _("Changes stability"), _("From"), _("To"), NULL});
  for (guint i = 0; i < curves->curves->len; i++) {
    rf_table_add_printf(table, "%u", i + 1);
    add_curve(table, model, &g_array_index(curves->curves, RfBifurcationCurve, i),
              (curves->omissions & RF_OMISSION_MEMORY) != 0);
  }
  g_autoptr(GPtrArray) notes = rf_notes_on_curves(curves);
  if (curves->curves->len == 0)
    g_ptr_array_insert(notes, 0,
                       g_strdup(_("No curve of bifurcations was found in these ranges.")));
  table->note = rf_notes_join(notes);
  if (curves->points->len == 0)
    return;
  table = rf_table_new(tables, _("Special points"),
                       (const char *[]){_("Kind"), names[0].text, names[1].text, _("Equilibrium"),
                                        _("Frequency"), _("Changes stability"), NULL});
  for (guint i = 0; i < curves->points->len; i++)
    add_special(table, model, &g_array_index(curves->points, RfSpecialPoint, i));
}
