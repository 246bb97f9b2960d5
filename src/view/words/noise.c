#include "view/words/noise.h"

#include "view/words/quantities.h"

#include <glib/gi18n.h>

enum { MOST_LISTED = 4, MOST_TOLD = 2, MOST_DIGITS = 5 };
enum { ROOM = 180 }; /* characters that the two lines above the plots hold */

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
          ? g_strdup_printf(_("The sample path of seed %d has not converged: halving the step to "
                              "%s moved it by %s%% of its range."),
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
        _("%d runs of seed %d. Halving the step to %s moved means and deviations by at most %s%% "
          "of their range."),
        ensemble->runs, seed, RF_NUMBER(check->step, 3), percent(check->change).text);
    return g_strjoin(" ", move,
                     check->change > tolerance ? _("Sampling error can account for that.") : NULL,
                     NULL);
  }
  return g_strdup_printf(_("The %d runs of seed %d have not converged: their statistics still "
                           "depend on the step, at %s."),
                         ensemble->runs, seed, RF_NUMBER(check->step, 3));
}

static void add_straying(GPtrArray *notes, const RfEnsemble *ensemble, const RfModel *model) {
  for (int i = 0, told = 0; i < model->n_states && told < MOST_TOLD; i++) {
    if (ensemble->overviews[i].strays == 0)
      continue;
    g_ptr_array_add(notes, g_strdup_printf(_("%s leaves its declared range in %d of %d runs."),
                                           RF_SYMBOL(model->states[i].name),
                                           ensemble->overviews[i].strays, ensemble->runs));
    told++;
  }
}

static void list_item(GString *list, int *listed, const char *item) {
  if (*listed <= MOST_LISTED)
    g_string_append_printf(list, "%s%s", *listed ? rf_list_separator() : "",
                           *listed < MOST_LISTED ? item : "(…)");
  (*listed)++;
}

void rf_noise_add_doubts(GPtrArray *notes, const RfEnsemble *ensemble, const RfModel *model) {
  g_autoptr(GString) lopsided = g_string_new(NULL), low = g_string_new(NULL);
  for (int i = 0, n_lopsided = 0, n_low = 0; i < model->n_states; i++) {
    if (ensemble->overviews[i].lopsided)
      list_item(lopsided, &n_lopsided, RF_SYMBOL(model->states[i].name));
    if (rf_ensemble_starts_below(ensemble, i))
      list_item(low, &n_low, RF_SYMBOL(model->states[i].name));
  }
  add_straying(notes, ensemble, model);
  if (low->len)
    g_ptr_array_add(
        notes,
        g_strdup_printf(
            _("A population that starts below its threshold (%s) counts only while it is below, "
              "until it first reaches ten times that. Its share extinct can therefore fall."),
            low->str));
  if (lopsided->len)
    g_ptr_array_add(notes, g_strdup_printf(_("The final mean and standard deviation of %s are "
                                             "unreliable, since a few runs outweigh all others."),
                                           lopsided->str));
}

static double final_share(const RfEnsemble *ensemble, int state) {
  return rf_ensemble_at(ensemble, ensemble->n_rows - 1, state)->extinct;
}

/* The population that counts as extinct most often, of those that start above their thresholds or
 * of the others; −1 if none does. */
static int most_at_risk(const RfEnsemble *ensemble, gboolean starts_below, int except) {
  int worst = -1;
  for (int i = 0; i < ensemble->n_states; i++)
    if (i != except && rf_ensemble_starts_below(ensemble, i) == starts_below &&
        final_share(ensemble, i) > (worst < 0 ? 0 : final_share(ensemble, worst)))
      worst = i;
  return worst;
}

static void tell_falls(GPtrArray *sentences, const RfEnsemble *ensemble, const RfModel *model,
                       int worst) {
  double share = final_share(ensemble, worst), low = 0, high = 0;
  rf_share_interval(share, ensemble->runs, &low, &high);
  RfMarkup until = rf_markup_number(ensemble->times[ensemble->n_rows - 1], 4);
  const RfOverview *overview = &ensemble->overviews[worst];
  const char *name = model->states[worst].name;
  g_ptr_array_add(sentences,
                  overview->vanishes
                      ? g_strdup_printf(_("By <i>t</i> = %s, %s has died out in %s%% of the runs "
                                          "(confidence interval %s%% to %s%%)."),
                                        until.text, RF_SYMBOL(name), RF_NUMBER(100 * share, 3),
                                        RF_NUMBER(100 * low, 3), RF_NUMBER(100 * high, 3))
                      : g_strdup_printf(_("By <i>t</i> = %s, %s has fallen to %s at least once in "
                                          "%s%% of the runs (confidence interval %s%% to %s%%)."),
                                        until.text, RF_SYMBOL(name),
                                        RF_NUMBER(ensemble->thresholds[worst], 3),
                                        RF_NUMBER(100 * share, 3), RF_NUMBER(100 * low, 3),
                                        RF_NUMBER(100 * high, 3)));
  if (overview->recovered > 0)
    g_ptr_array_add(sentences, g_strdup_printf(_("These go on, and %s%% of them end higher."),
                                               RF_NUMBER(100 * overview->recovered / share, 3)));
  int next = most_at_risk(ensemble, FALSE, worst);
  if (next < 0)
    return;
  RfMarkup other = rf_markup_number(100 * final_share(ensemble, next), 3);
  name = model->states[next].name;
  g_ptr_array_add(sentences,
                  ensemble->overviews[next].vanishes
                      ? g_strdup_printf(_("In %s%%, %s has died out."), other.text, RF_SYMBOL(name))
                      : g_strdup_printf(_("In %s%%, %s has fallen to %s."), other.text,
                                        RF_SYMBOL(name), RF_NUMBER(ensemble->thresholds[next], 3)));
}

static void tell_extinctions(GPtrArray *sentences, const RfEnsemble *ensemble,
                             const RfModel *model) {
  int worst = most_at_risk(ensemble, FALSE, -1), sunk = most_at_risk(ensemble, TRUE, -1);
  gboolean any = FALSE;
  for (int i = 0; i < model->n_states; i++)
    any |= ensemble->mortal[i];
  if (worst >= 0)
    tell_falls(sentences, ensemble, model, worst);
  if (sunk >= 0)
    g_ptr_array_add(sentences, g_strdup_printf(_("%s starts at or below the threshold of %s, so "
                                                 "the share extinct does not measure its risk."),
                                               RF_SYMBOL(model->states[sunk].name),
                                               RF_NUMBER(ensemble->thresholds[sunk], 3)));
  if (!any || worst >= 0 || sunk >= 0)
    return;
  double low = 0, high = 0;
  rf_share_interval(0, ensemble->runs, &low, &high);
  g_ptr_array_add(
      sentences,
      g_strdup_printf(
          _("No population dies out by <i>t</i> = %s in %d runs, which puts the risk below %s%%."),
          RF_NUMBER(ensemble->times[ensemble->n_rows - 1], 4), ensemble->runs, percent(high).text));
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
      (final_share(ensemble, state) == 1 && overview->vanishes))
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

/* The first sentence, and as many of the next as there is room for. */
static char *join_what_fits(const GPtrArray *sentences) {
  GString *text = g_string_new(NULL);
  glong length = 0;
  for (guint k = 0; k < sentences->len; k++) {
    g_autofree char *plain = rf_markup_strip(sentences->pdata[k]);
    length += g_utf8_strlen(plain, -1) + (k > 0);
    if (k == 0 || length <= ROOM)
      g_string_append_printf(text, "%s%s", k ? " " : "", (const char *)sentences->pdata[k]);
  }
  return g_string_free(text, FALSE);
}

char *rf_noise_tell_effect(const RfEnsemble *ensemble, const RfTrajectory *smooth) {
  const RfModel *model = smooth->model;
  g_autoptr(GPtrArray) sentences = g_ptr_array_new_with_free_func(g_free);
  if (!ensemble->check.converged)
    g_ptr_array_add(sentences, g_strdup(_("These statistics have not converged.")));
  add_straying(sentences, ensemble, model);
  g_ptr_array_set_size(sentences,
                       MIN((int)sentences->len, 1)); /* one warning; the notes have all */
  tell_extinctions(sentences, ensemble, model);
  char *average = NULL;
  for (int i = 0; i < model->n_states && !average; i++)
    average = tell_average(ensemble, smooth, i);
  if (average)
    g_ptr_array_add(sentences, average);
  if (sentences->len == 0)
    rf_noise_add_doubts(sentences, ensemble, model);
  return join_what_fits(sentences);
}

char *rf_noise_tell_thresholds(const RfEnsemble *ensemble, const RfModel *model) {
  g_autoptr(GString) list = g_string_new(NULL);
  for (int i = 0, listed = 0; i < model->n_states && listed <= MOST_LISTED; i++) {
    if (!ensemble->mortal[i])
      continue;
    g_autofree char *equation = rf_quantity_equation(&model->states[i], ensemble->thresholds[i], 3);
    list_item(list, &listed, equation);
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
