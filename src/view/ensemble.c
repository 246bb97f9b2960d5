/* The median of many runs with noise, in the band that holds nine in ten of them. */
#include "view/parts/ensembles.h"
#include "view/words/noise.h"

#include <glib/gi18n.h>

enum { MOST_READ = 3 }; /* variables in the readout */

#define LOG_DEPTH 1e-12 /* of a logarithmic axis, below its top */

static void read_band(const RfEnsemble *ensemble, int row, int state, double values[3]) {
  const RfMoments *moments = rf_ensemble_at(ensemble, row, state);
  values[0] = moments->q05;
  values[1] = moments->q50;
  values[2] = moments->q95;
}

static void set_vertical_axis(RfViewBuilder *self, const RfEnsemble *ensemble) {
  const RfModel *model = self->model;
  RfScale extent = rf_extent_new(&self->settings->axes[1]);
  gboolean populations = TRUE;
  for (int i = 0; i < model->n_states; i++) {
    populations &= rf_model_is_population(model, i);
    for (int row = 0; ensemble && row < ensemble->n_rows; row++) {
      rf_extent_add(&extent, rf_ensemble_at(ensemble, row, i)->q05);
      rf_extent_add(&extent, rf_ensemble_at(ensemble, row, i)->q95);
    }
  }
  extent.low = extent.log ? MAX(extent.low, LOG_DEPTH * extent.high) : extent.low;
  rf_view_set_scale(self, 1, rf_extent_round(extent, populations), TRUE);
  self->figure->y_label = model->n_states == 1
                              ? rf_quantity_label(&model->states[0])
                              : g_strdup(populations ? _("population") : _("value"));
}

static void build(RfViewBuilder *self) {
  const RfEnsemble *ensemble = rf_view_take_ensemble(self);
  rf_view_set_ensemble_time(self);
  set_vertical_axis(self, ensemble);
  if (!ensemble)
    return;
  self->figure->title = g_strdup_printf(_("median and 5–95%% of %d runs"), ensemble->runs);
  for (int i = 0; i < ensemble->n_states; i++)
    rf_view_add_band(self, ensemble, i, read_band);
  const char *key = _("bands overlap");
  for (int i = 0; i < ensemble->n_states && ensemble->n_states <= RF_SERIES_INKS; i++)
    for (int k = 0; k < i; k++)
      key = rf_view_add_overlap(self, ensemble, (const int[]){i, k}, read_band, key) ? NULL : key;
  for (int i = 0; i < ensemble->n_states; i++) {
    g_autofree char *label = rf_quantity_label(&self->model->states[i]);
    rf_view_add_band_line(self, ensemble, i, read_band, ensemble->n_states > 1 ? label : NULL);
  }
}

static void write_csv(GString *csv, const RfView *view, const RfScene *scene) {
  rf_ensemble_write_csv(csv, rf_ensemble_of(scene), scene->study->model);
}

static void read_out(GString *markup, const RfView *view, const RfScene *scene, RfPoint at) {
  const RfEnsemble *ensemble = rf_ensemble_of(scene);
  int row = ensemble ? rf_ensemble_find_row(ensemble, at.x) : -1;
  rf_readout_add(markup, RF_SYMBOL("t"), row >= 0 ? ensemble->times[row] : at.x);
  for (int i = 0; row >= 0 && i < MIN(ensemble->n_states, MOST_READ); i++) {
    double values[3];
    read_band(ensemble, row, i, values);
    rf_readout_add_band(markup, scene->study->model->states[i].name, values);
  }
}

static char *summarise(const RfStudy *study, const RfDynamics *dynamics, const RfRun *run,
                       char **aside) {
  RfSurveyRequest request;
  rf_ensemble_request(NULL, study, dynamics, &request);
  g_autoptr(RfSurvey) survey =
      rf_survey_run(&request, &(RfRun){run->threads, run->cancellable}, NULL, NULL);
  g_autoptr(GError) failure = NULL;
  if (!survey)
    return NULL;
  const RfEnsemble *ensemble = ((RfEnsembleSurvey *)survey)->ensemble;
  return rf_ensemble_check(ensemble, study->model, &failure)
             ? rf_noise_tell_effect(ensemble, dynamics->trajectories[dynamics->study->active_start])
             : g_markup_escape_text(failure->message, -1);
}

static const char *const terms[] = {
    N_("At each time, half of the runs lie below the line, and nine in ten within the band."),
    N_("Runs that cycle drift out of step, so the median can come to rest while each of them goes "
       "on cycling."),
    NULL,
};

static const RfDisplay display = {
    .page = N_("Noise"),
    .leads = RF_LEADS_PLOTS,
    .request = rf_ensemble_request,
    .build = build,
    .write_csv = write_csv,
    .read = read_out,
    .ruler = TRUE,
    .log = RF_LOG_BUTTON,
    .summarise = summarise,
    .terms = terms,
};

const RfView rf_ensemble_view = {
    .id = "ensemble",
    .name = N_("Ensemble"),
    .applies = rf_has_noise,
    .offers = RF_OFFER_ENSEMBLE,
    .outlasts_edit = TRUE,
    .display = &display,
};
