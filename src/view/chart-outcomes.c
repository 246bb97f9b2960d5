#include "view/chart-outcomes.h"

#include "analysis/survey/outcomes.h"
#include "model/forcing.h"
#include "model/kinds/kind.h"
#include "view/parts/csv.h"
#include "view/words/notes.h"
#include "view/words/seasons.h"

#include <glib/gi18n.h>

enum { FULL_SIDE = 33, FINEST_SIDE = 129 };
enum { ALLOWANCE = 32000000 }; /* steps */
enum { LONGEST_DRAWN = 4, LONGEST_LISTED = 9999, MOST_NAMED = 3 };

gboolean rf_chart_shows_outcomes(const RfModel *model, const RfViewSettings *settings) {
  return rf_view_shows(settings, RF_ROLE_OUTCOMES) || !rf_has_equilibria(model, NULL);
}

RfSurvey *rf_chart_run_outcomes(RfSurveyJob *job,
                                RfSurvey *(*snapshot)(const RfSurveyJob *job, const RfPlane *plane,
                                                      gconstpointer data)) {
  const RfSurveyRequest *request = job->request;
  RfOutcomes outcomes = {request->model,
                         request->values,
                         request->start,
                         {request->axes[0].index, request->axes[1].index},
                         request->until,
                         request->tolerance,
                         request->as_data ? LONGEST_LISTED : LONGEST_DRAWN};
  return rf_regions_run(job,
                        &(RfRegionPlan){rf_outcomes_labeller(&outcomes), FULL_SIDE, FINEST_SIDE,
                                        snapshot, .rough = TRUE, .allowance = ALLOWANCE});
}

static gboolean can_lock(const RfModel *model) {
  return !isnan(rf_forcing_in_general(model).period);
}

/* NaN if it differs over the chart. */
static double forcing_period(const RfSurveyRequest *request) {
  double values[RF_MAX_PARAMETERS], periods[2];
  rf_vector_copy(request->model->n_parameters, values, request->values);
  for (int side = 0; side < 2; side++) {
    for (int k = 0; k < 2; k++) {
      RfVary axis = request->axes[k];
      values[axis.index] = axis.from + (axis.to - axis.from) * (side ? G_LN2 : 1 / (G_PI + k));
    }
    periods[side] = rf_forcing_of(request->model, values).period;
  }
  return periods[0] == periods[1] ? periods[0] : NAN;
}

static char *name_loss(const RfModel *model, RfFace lost) {
  int count = __builtin_popcountll(lost);
  if (count == model->n_states)
    return g_strdup(_("extinction"));
  if (count == 0 || count > MOST_NAMED)
    return g_strdup(_("some die out"));
  g_autoptr(GString) names = g_string_new(NULL);
  for (int i = 0; i < model->n_states; i++)
    if (rf_face_lacks(lost, i))
      g_string_append_printf(names, "%s%s", names->len ? rf_list_separator() : "",
                             RF_SYMBOL(model->states[i].name));
  return g_strdup_printf(ngettext("%s dies out", "%s die out", count), names->str);
}

static char *name_of(const RfSurveyRequest *request, RfOutcome outcome) {
  gboolean longer = outcome.detail > LONGEST_DRAWN;
  switch (outcome.kind) {
  case RF_OUTCOME_REST: return g_strdup(_("rest"));
  case RF_OUTCOME_CYCLE:
    if (request->model->kind->iterates)
      return longer ? g_strdup(_("longer cycle"))
                    : g_strdup_printf(ngettext("cycle of %d generation", "cycle of %d generations",
                                               outcome.detail),
                                      outcome.detail);
    return can_lock(request->model) ? g_strdup(_("cycle with its own period"))
           : longer                 ? g_strdup(_("cycle with more peaks"))
                                    : g_strdup_printf(
                                          ngettext("cycle with %d peak", "cycle with %d peaks", outcome.detail),
                                          outcome.detail);
  case RF_OUTCOME_SUBHARMONIC: {
    g_autofree char *every =
        rf_seasons_every(request->model, outcome.detail, forcing_period(request));
    return longer ? g_strdup(_("repeats less often")) : g_strdup_printf(_("repeats %s"), every);
  }
  case RF_OUTCOME_QUASIPERIODIC: return g_strdup(_("quasi-periodic"));
  case RF_OUTCOME_CHAOS: return g_strdup(_("chaos"));
  case RF_OUTCOME_EXTINCTION: return name_loss(request->model, outcome.detail);
  case RF_OUTCOME_UNDECIDED:
    return g_strdup(outcome.detail ? _("in a deep trough") : _("undecided"));
  case RF_OUTCOME_FAILED:
    return g_strdup(outcome.detail ? _("grows without bound") : _("solver stopped"));
  default: return g_strdup(_("invalid values"));
  }
}

/* Cycles darken as they lengthen, up to chaos, so that the shades also read in greyscale. */
static RfLayer shade_of(gboolean locks, RfOutcome outcome, int losses) {
  static const RfLayer cycles[LONGEST_DRAWN + 1] = {{.ink = RF_INK_ORANGE, .fade = 0.78},
                                                    {.ink = RF_INK_ORANGE, .fade = 0.4},
                                                    {.ink = RF_INK_PURPLE, .fade = 0.5},
                                                    {.ink = RF_INK_RED, .fade = 0.3},
                                                    {.ink = RF_INK_PURPLE, .fade = 0.05}};
  static const RfLayer others[] = {[RF_OUTCOME_REST] = {.ink = RF_INK_BLUE, .fade = 0.68},
                                   [RF_OUTCOME_CYCLE] = {.ink = RF_INK_SKY, .fade = 0.3},
                                   [RF_OUTCOME_QUASIPERIODIC] = {.ink = RF_INK_GREEN, .fade = 0.55},
                                   [RF_OUTCOME_CHAOS] = {.ink = RF_INK_BLUE, .fade = 0.05},
                                   [RF_OUTCOME_UNDECIDED] = {.ink = RF_INK_MUTED, .fade = 0.93},
                                   [RF_OUTCOME_FAILED] = {.ink = RF_INK_TEXT, .fade = 0.15},
                                   [RF_OUTCOME_INVALID] = {.ink = RF_INK_PAPER}};
  if (outcome.kind == RF_OUTCOME_UNDECIDED && outcome.detail)
    return (RfLayer){.ink = RF_INK_SKY, .fade = 0.85};
  if (outcome.kind == RF_OUTCOME_FAILED && outcome.detail)
    return (RfLayer){.ink = RF_INK_RED, .fade = 0.7};
  if (outcome.kind == RF_OUTCOME_EXTINCTION)
    return (RfLayer){.ink = RF_INK_MUTED, .fade = 0.7 - 0.2 * (losses % 4)};
  return outcome.kind == (locks ? RF_OUTCOME_SUBHARMONIC : RF_OUTCOME_CYCLE)
             ? cycles[MIN(outcome.detail, LONGEST_DRAWN + 1) - 1]
             : others[outcome.kind];
}

/* Each shade also lies beneath all the later ones, or gaps would open where three of them meet. */
void rf_chart_add_outcomes(RfViewBuilder *self, const RfPlane *plane) {
  g_autoptr(GArray) labels = rf_regions_labels(plane);
  for (int i = 0, losses = 0; i < (int)labels->len; i++) {
    int label = g_array_index(labels, int, i);
    RfOutcome outcome = rf_outcome_of_label(label);
    RfLayer look = shade_of(can_lock(self->model), outcome, losses);
    losses += outcome.kind == RF_OUTCOME_EXTINCTION;
    look.kind = RF_LAYER_FILL;
    g_autofree char *name = name_of(&self->scene->survey->request, outcome);
    g_autoptr(RfPlane) rest = rf_plane_copy(plane);
    for (int node = 0; node < rf_plane_size(rest); node++)
      rest->labels[node] = MIN(rest->labels[node], label);
    rf_regions_outline(rf_figure_add(self->figure, look, name), rest, label, TRUE);
  }
}

void rf_chart_read_outcome(GString *markup, const RfSurveyRequest *request, const RfPlane *plane,
                           RfPoint at) {
  int label = 0;
  g_autofree char *name =
      rf_regions_label_at(plane, at, &label) ? name_of(request, rf_outcome_of_label(label)) : NULL;
  if (name)
    g_string_append_printf(markup, "   %s", name);
}

void rf_chart_add_outcome_notes(GPtrArray *notes, const RfPlane *plane) {
  int undecided[2] = {0}, failed[2] = {0};
  for (int i = 0; i < rf_plane_size(plane); i++) {
    RfOutcome outcome = rf_outcome_of_label(plane->labels[i]);
    undecided[outcome.detail != 0] += outcome.kind == RF_OUTCOME_UNDECIDED;
    failed[outcome.detail != 0] += outcome.kind == RF_OUTCOME_FAILED;
  }
  rf_notes_add_count(
      notes,
      _("Runs that neither settled nor were shown to be chaotic or quasi-periodic: %d of %d."),
      undecided[0], rf_plane_size(plane));
  rf_notes_add_troughs(notes, undecided[1], rf_plane_size(plane));
  rf_notes_add_count(notes, _("Runs that grow without bound: %d of %d."), failed[1],
                     rf_plane_size(plane));
  rf_notes_add_unsettled(notes, 0, failed[0], rf_plane_size(plane));
  rf_regions_add_coarseness(notes, plane);
}

void rf_chart_write_outcome(GString *csv, const RfModel *model, int label) {
  RfOutcome outcome = rf_outcome_of_label(label);
  g_string_append_printf(csv, ",%s", rf_outcome_id(outcome.kind));
  rf_csv_number(csv, outcome.kind == RF_OUTCOME_CYCLE ? (double)outcome.detail : NAN);
  rf_csv_number(csv, outcome.kind == RF_OUTCOME_SUBHARMONIC ? (double)outcome.detail : NAN);
  g_string_append_c(csv, ',');
  for (int i = 0, count = 0; i < model->n_states && outcome.kind == RF_OUTCOME_EXTINCTION; i++)
    if (rf_face_lacks(outcome.detail, i))
      g_string_append_printf(csv, "%s%s", count++ ? " " : "", model->states[i].name);
}
