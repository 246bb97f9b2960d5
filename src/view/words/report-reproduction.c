/* The tables on R₀ and its elasticities. */
#include "analysis/reproduction/elasticity.h"
#include "view/words/notes.h"
#include "view/words/report.h"
#include "view/words/reproduction.h"

#include <glib/gi18n.h>

enum { DIGITS = 7, FEWER_DIGITS = 5 };

/* `label` may be NULL for the names of the group. */
static void add_invasion(RfTable *table, const RfModel *model, const RfInvasion *invasion,
                         const char *label) {
  g_autofree char *names = rf_group_names(model, invasion->group->members);
  g_autofree char *state = rf_state_markup(invasion->resident.state, model->n_states, FEWER_DIGITS);
  if (label)
    rf_table_add(table, label);
  else
    rf_table_add_printf(table, _("<i>R</i><sub>0</sub> of %s"), names);
  rf_table_add(table, RF_NUMBER(invasion->r0, DIGITS));
  rf_table_add_printf(table,
                      invasion->unsettled
                          ? _("The offspring of one individual of %s at %s, which is not stable.")
                          : _("The offspring of one individual of %s at %s. They can invade there "
                              "if it exceeds 1."),
                      names, state);
}

static void add_elasticities(GPtrArray *tables, const RfReproduction *reproduction) {
  const RfModel *model = reproduction->model;
  if (!isfinite(reproduction->r0) || reproduction->r0 == 0)
    return;
  double elasticities[RF_MAX_PARAMETERS];
  rf_r0_elasticities(reproduction, elasticities);
  RfTable *table = rf_table_new(
      tables, _("Elasticities of <i>R</i><sub>0</sub>"),
      (const char *[]){_("parameter"), _("value"), _("elasticity of <i>R</i><sub>0</sub>"), NULL});
  for (int i = 0; i < model->n_parameters; i++) {
    if (elasticities[i] == 0)
      continue;
    rf_table_add(table, RF_SYMBOL(model->parameters[i].name));
    rf_table_add(table, RF_NUMBER(reproduction->values[i], DIGITS));
    rf_table_add(table,
                 isnan(elasticities[i]) ? _("undefined") : RF_NUMBER(elasticities[i], DIGITS));
  }
  table->note = g_strdup(_("The change of <i>R</i><sub>0</sub> in per cent for each per cent of "
                           "the parameter. It is 0 for those not listed."));
  if (rf_table_rows(table) == 1)
    g_ptr_array_remove(tables, table);
}

void rf_report_reproduction(GPtrArray *tables, const RfReproduction *reproduction) {
  const RfModel *model = reproduction->model;
  const RfInvasion *derived = &reproduction->derived;
  g_autoptr(GArray) others = rf_reproduction_others(reproduction);
  /* A lone logistic population, or a model without populations, raises no question of R₀. */
  if (!rf_r0_applies(model) && (reproduction->groups->all->len == 0 || model->n_states == 1))
    return;
  RfTable *table = rf_table_new(tables, _("Reproduction number"),
                                (const char *[]){"", _("value"), _("meaning"), NULL});
  table->last_is_prose = TRUE;
  gboolean alike = !model->r0 || reproduction->written == RF_WRITTEN_EQUAL;
  if (!alike || derived->obstacle) {
    rf_table_add(table, RF_SYMBOL("R0"));
    rf_table_add(table, isnan(reproduction->r0) ? "–" : RF_NUMBER(reproduction->r0, DIGITS));
    rf_table_add(table,
                 model->r0 ? _("As the model writes it.") : _("The equations give no unique one."));
  }
  if (!derived->obstacle)
    add_invasion(table, model, derived, alike ? RF_SYMBOL("R0") : _("derived"));
  for (guint i = 0; i < others->len; i++)
    add_invasion(table, model, &g_array_index(others, RfInvasion, i), NULL);
  g_autoptr(GPtrArray) notes = rf_r0_notes(reproduction);
  table->note = rf_notes_join(notes);
  add_elasticities(tables, reproduction);
}
