#include "view/words/noise.h"

#include "view/words/quantities.h"

#include <glib/gi18n.h>

enum { MOST_LISTED = 4, MOST_TOLD = 2, MOST_DIGITS = 5 };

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

static char *tell_straying(const RfTrajectory *path) {
  for (int i = 0; i < path->model->n_states; i++) {
    RfRange range = rf_noise_range(path->model, i);
    for (guint k = 0; k < path->segments->len &&
                      (range.high < INFINITY || (range.low != 0 && range.low > -INFINITY));
         k++) {
      const RfSegment *segment = rf_trajectory_segment(path, k);
      double value = rf_trajectory_value(path, segment, i, 1);
      if (segment->start < path->end && (value < range.low || value > range.high))
        return g_strdup_printf(_("%s leaves its declared range at <i>t</i> = %s."),
                               RF_SYMBOL(path->model->states[i].name),
                               RF_NUMBER(segment->start + segment->length, 3));
    }
  }
  return NULL;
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
  g_autofree char *straying = tell_straying(path->trajectory);
  const char *order = tell_order(path->trajectory->model->noise);
  return g_strjoin(" ", outcome, straying ? straying : order, straying ? order : NULL, NULL);
}

char *rf_noise_tell_ensemble(const RfEnsemble *ensemble, int seed, double tolerance) {
  tolerance = tolerance > 0 ? tolerance : RF_NOISE_TOLERANCE;
  const RfStepCheck *check = &ensemble->check;
  if (check->converged) {
    g_autofree char *move = g_strdup_printf(
        _("%d runs of seed %d. Halving the step to %s moved means and "
          "deviations by at most %s%% of their range."),
        ensemble->runs, seed, RF_NUMBER(check->step, 3), percent(check->change).text);
    return g_strjoin(" ", move,
                     check->change > tolerance ? _("Sampling error can account for that.") : NULL,
                     NULL);
  }
  return g_strdup_printf(_("The %d runs of seed %d have not converged: their statistics still "
                           "depend on the step, at %s."),
                         ensemble->runs, seed, RF_NUMBER(check->step, 3));
}

void rf_noise_add_doubts(GPtrArray *notes, const RfEnsemble *ensemble, const RfModel *model) {
  for (int i = 0, told = 0; i < model->n_states && told < MOST_TOLD; i++) {
    const RfOverview *overview = &ensemble->overviews[i];
    if (overview->strays > 0)
      g_ptr_array_add(notes, g_strdup_printf(_("%s leaves its declared range in %d of %d runs."),
                                             RF_SYMBOL(model->states[i].name), overview->strays,
                                             ensemble->runs));
    if (overview->lopsided)
      g_ptr_array_add(notes,
                      g_strdup_printf(_("In the end a few runs carry the mean and the deviation of "
                                        "%s, so the true ones can be far from these."),
                                      RF_SYMBOL(model->states[i].name)));
    told += overview->strays > 0 || overview->lopsided;
  }
}

static void tell_extinctions(GPtrArray *sentences, const RfEnsemble *ensemble,
                             const RfModel *model) {
  int last = ensemble->n_rows - 1, worst = -1, dying = 0;
  for (int i = 0; i < model->n_states; i++) {
    double share = rf_ensemble_at(ensemble, last, i)->extinct;
    dying += share > 0;
    if (ensemble->mortal[i] &&
        (worst < 0 || share > rf_ensemble_at(ensemble, last, worst)->extinct))
      worst = i;
  }
  if (worst < 0)
    return;
  double share = rf_ensemble_at(ensemble, last, worst)->extinct, low = 0, high = 0;
  rf_share_interval(share, ensemble->runs, &low, &high);
  RfMarkup until = rf_markup_number(ensemble->times[last], 4);
  g_ptr_array_add(sentences,
                  dying == 0 ? g_strdup_printf(_("No population dies out by <i>t</i> = %s in %d "
                                                 "runs, which puts the risk below %s%%."),
                                               until.text, ensemble->runs, percent(high).text)
                             : g_strdup_printf(_("By <i>t</i> = %s, %s has died out in %s%% of the "
                                                 "runs (confidence interval %s%% to %s%%)."),
                                               until.text, RF_SYMBOL(model->states[worst].name),
                                               RF_NUMBER(100 * share, 3), RF_NUMBER(100 * low, 3),
                                               RF_NUMBER(100 * high, 3)));
  if (dying > 1)
    g_ptr_array_add(sentences, g_strdup(_("It is not the only one to die out.")));
}

/* At the same times as the ensemble's. NaN if the run ends early. */
static double smooth_average(const RfEnsemble *ensemble, const RfTrajectory *smooth, int state) {
  int first = ensemble->n_rows / 2;
  double sum = 0, values[RF_MAX_STATES];
  for (int row = first; row < ensemble->n_rows; row++) {
    if (ensemble->times[row] > smooth->end)
      return NAN;
    rf_trajectory_state(smooth, ensemble->times[row], values);
    sum += values[state];
  }
  return sum / (ensemble->n_rows - first);
}

/* NULL if the mean says nothing of a usual run. */
static char *tell_average(const RfEnsemble *ensemble, const RfTrajectory *smooth, int state) {
  const RfOverview *overview = &ensemble->overviews[state];
  double without = smooth_average(ensemble, smooth, state);
  if (overview->lopsided || isnan(without) ||
      rf_ensemble_at(ensemble, ensemble->n_rows - 1, state)->extinct == 1)
    return NULL;
  /* As many digits as the margin leaves meaning to. */
  double margin = RF_NORMAL_975 * overview->error;
  int digits = (int)fmax(
      2, fmin(MOST_DIGITS, 1 + floor(log10(fabs(overview->average))) - floor(log10(margin))));
  return g_strdup_printf(_("In the second half %s averages %s ± %s, against %s without noise."),
                         RF_SYMBOL(smooth->model->states[state].name),
                         RF_NUMBER(overview->average, digits), RF_NUMBER(margin, 1),
                         RF_NUMBER(without, MAX(digits, 3)));
}

char *rf_noise_tell_effect(const RfEnsemble *ensemble, const RfTrajectory *smooth) {
  const RfModel *model = smooth->model;
  g_autoptr(GPtrArray) sentences = g_ptr_array_new_with_free_func(g_free);
  if (!ensemble->check.converged)
    g_ptr_array_add(sentences, g_strdup(_("These statistics have not converged.")));
  tell_extinctions(sentences, ensemble, model);
  rf_noise_add_doubts(sentences, ensemble, model);
  char *average = NULL;
  for (int i = 0; i < model->n_states && !average; i++)
    average = tell_average(ensemble, smooth, i);
  g_ptr_array_add(sentences, average);
  g_ptr_array_add(sentences, NULL);
  return g_strjoinv(" ", (char **)sentences->pdata);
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
