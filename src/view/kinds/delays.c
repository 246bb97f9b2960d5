#include "view/kinds/delays.h"

#include <glib/gi18n.h>

char *rf_delays_tell_edge(const RfEdgeWords *edge) {
  if (edge->stable && edge->window)
    return g_strdup_printf(
        edge->coexistence
            ? _("Coexistence is stable because %s lies in the window from %s to %s.")
            : _("The equilibrium is stable because %s lies in the window from %s to %s."),
        edge->present, edge->window, edge->critical);
  return g_strdup_printf(
      edge->stable
          ? (edge->coexistence
                 ? _("Coexistence is stable because %s is below the critical delay %s.")
                 : _("The equilibrium is stable because %s is below the critical delay %s."))
          : (edge->coexistence
                 ? _("Coexistence is unstable because %s exceeds the critical delay %s.")
                 : _("The equilibrium is unstable because %s exceeds the critical delay %s.")),
      edge->present, edge->critical);
}

static gboolean is_stable_without_delay(const RfRestPoint *point) {
  g_autoptr(RfLinearisation) instant = rf_linearisation_without(point->linearisation, 0);
  for (int slot = 0; slot < instant->n_slots; slot++)
    instant->delays[slot] = 0;
  return rf_stability_verdict(instant) == RF_STABLE;
}

/* They come before any orders. */
static guint count_delays(const RfRestPoint *point) {
  guint count = 0;
  while (count < point->critical->len && g_array_index(point->critical, RfCritical, count).slot > 0)
    count++;
  return count;
}

static gboolean is_always_stable(const RfRestPoint *point) {
  for (guint i = 0; i < count_delays(point); i++)
    if (!rf_critical_is_always_stable(&g_array_index(point->critical, RfCritical, i)))
      return FALSE;
  return count_delays(point) > 0;
}

/* Whether setting the delays to 0 would also change a coefficient. */
static gboolean delays_move(const RfModel *model) {
  for (int i = 0; i < model->n_parameters; i++)
    if (model->in_delays[i] && model->in_rates[i])
      return TRUE;
  return FALSE;
}

const char *rf_delays_tell_cause(const RfModel *model, const RfRestPoint *point,
                                 gboolean coexistence) {
  gboolean stable = point->stability.verdict == RF_STABLE;
  if (model->n_delays == 0 || (stable ? !is_always_stable(point) : delays_move(model)))
    return NULL;
  if (stable && count_delays(point) == 1)
    return coexistence ? _("Coexistence is stable for every delay.")
                       : _("The equilibrium is stable for every delay.");
  if (stable)
    return coexistence ? _("Coexistence stays stable whichever one delay is raised.")
                       : _("The equilibrium stays stable whichever one delay is raised.");
  if (is_stable_without_delay(point))
    return coexistence ? _("Coexistence is unstable, but would be stable without delay.")
                       : _("The equilibrium is unstable, but would be stable without delay.");
  return coexistence ? _("Coexistence is unstable, and would be even without delay.")
                     : _("The equilibrium is unstable, and would be even without delay.");
}
