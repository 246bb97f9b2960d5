#include "view/words/noise.h"

#include "view/words/quantities.h"

#include <glib/gi18n.h>

enum { MOST_LISTED = 4 };

#define LEAST_SHOWN_CHANGE 1e-6

static RfMarkup percent(double share) {
  return rf_markup_number(100 * MAX(share, LEAST_SHOWN_CHANGE), 2);
}

static const char *tell_order(const RfNoise *noise) {
  return noise->obstacle == RF_NOISE_DELAYED
             ? _("The noise depends on a noisy past, so the scheme has only strong order ½.")
         : noise->obstacle == RF_NOISE_COUPLED
             ? _("One noise moves the strength of another, so the scheme has only strong order ½.")
             : NULL;
}

char *rf_noise_tell_path(const RfSamplePath *path, int seed) {
  const RfStepCheck *check = &path->check;
  g_autofree char *outcome =
      check->converged
          ? g_strdup_printf(_("Sample path of seed %d. Halving the step to %s moved it by at most "
                              "%s%% of its range."),
                            seed, RF_NUMBER(check->step, 3), percent(check->change).text)
      : isfinite(check->change)
          ? g_strdup_printf(
                _("The sample path of seed %d has not converged: halving the step to %s "
                  "moved it by %s%% of its range."),
                seed, RF_NUMBER(check->step, 3), percent(check->change).text)
          : g_strdup_printf(
                _("The sample path of seed %d has not converged, even at a step of %s."), seed,
                RF_NUMBER(check->step, 3));
  return g_strjoin(" ", outcome, tell_order(path->trajectory->model->noise), NULL);
}

char *rf_noise_tell_ensemble(const RfEnsemble *ensemble, int seed) {
  const RfStepCheck *check = &ensemble->check;
  if (check->converged)
    return g_strdup_printf(_("%d runs of seed %d. Halving the step to %s moved means and "
                             "deviations by at most %s%% of their range."),
                           ensemble->runs, seed, RF_NUMBER(check->step, 3),
                           percent(check->change).text);
  return g_strdup_printf(_("The %d runs of seed %d have not converged: their statistics still "
                           "depend on the step, at %s."),
                         ensemble->runs, seed, RF_NUMBER(check->step, 3));
}

char *rf_noise_tell_thresholds(const RfEnsemble *ensemble, const RfModel *model) {
  g_autoptr(GString) list = g_string_new(NULL);
  for (int i = 0, listed = 0; i < model->n_states && listed <= MOST_LISTED; i++) {
    if (!ensemble->mortal[i])
      continue;
    g_autofree char *equation = rf_quantity_equation(&model->states[i], ensemble->thresholds[i], 3);
    g_string_append_printf(list, "%s%s", listed ? rf_list_separator() : "",
                           listed < MOST_LISTED ? equation : "(…)");
    listed++;
  }
  return list->len ? g_strdup_printf(_("A population counts as extinct once it has fallen to %s."),
                                     list->str)
                   : NULL;
}

char *rf_noise_tell_uncounted(const RfEnsemble *ensemble, const RfModel *model) {
  for (int i = 0; i < model->n_states; i++)
    if (!ensemble->mortal[i])
      return g_strdup_printf(_("Extinction is counted only for populations, whatever the "
                               "threshold. To make %s one, declare it with “in [0, inf)”."),
                             RF_SYMBOL(model->states[i].name));
  return NULL;
}

const char *rf_noise_tell_drift(const RfHistogram *histogram, const RfModel *model) {
  return model->forced || model->noise->timed ? _("not stationary: the equations vary with time")
         : histogram->drifts                  ? _("not yet stationary")
                                              : NULL;
}
