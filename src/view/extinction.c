/* The share of runs with noise in which each population has died out, against the time. */
#include "view/parts/csv.h"
#include "view/parts/ensembles.h"

#include <glib/gi18n.h>

enum { MOST_READ = 3 }; /* variables in the readout */

#define MARGIN 0.03 /* so that shares of 0 and 1 do not hide on the frame */

static gboolean applies(const RfModel *model, GError **error) {
  gboolean any = FALSE;
  for (int i = 0; model->noise && i < model->n_states; i++)
    any |= rf_noise_is_mortal(model, i, 1);
  return rf_has_noise(model, error) &&
         (any || rf_refuse(error, _("No variable is a population, so none can die out.")));
}

static void read_band(const RfEnsemble *ensemble, int row, int state, double values[3]) {
  values[1] = rf_ensemble_at(ensemble, row, state)->extinct;
  rf_share_interval(values[1], ensemble->runs, &values[0], &values[2]);
}

static void build(RfViewBuilder *self) {
  const RfModel *model = self->model;
  const RfEnsemble *ensemble = rf_view_take_ensemble(self);
  rf_view_set_ensemble_time(self);
  rf_view_set_scale(self, 1,
                    self->settings->axes[1].log && ensemble
                        ? (RfScale){0.5 / ensemble->runs, 1, TRUE}
                        : (RfScale){-MARGIN, 1 + MARGIN},
                    FALSE);
  self->figure->y_label = g_strdup(_("share extinct"));
  for (int i = 0; ensemble && i < model->n_states; i++)
    if (ensemble->mortal[i])
      rf_view_add_band(self, ensemble, i, read_band);
  for (int i = 0; ensemble && i < model->n_states; i++) {
    g_autofree char *label =
        g_strdup_printf(rf_ensemble_starts_below(ensemble, i) ? _("%s is below %s, as at its start")
                                                              : _("%s has fallen to %s"),
                        RF_SYMBOL(model->states[i].name), RF_NUMBER(ensemble->thresholds[i], 3));
    if (ensemble->mortal[i]) /* dashed, since shares are often the same */
      rf_view_add_band_line(self, ensemble, i, read_band, label)->dash = i % RF_DASHES;
  }
}

static void write_csv(GString *csv, const RfView *view, const RfScene *scene) {
  const RfModel *model = scene->study->model;
  const RfEnsemble *ensemble = rf_ensemble_of(scene);
  g_string_append(csv, "variable,below,t,extinct,low,high\n");
  for (int i = 0; i < model->n_states; i++) {
    for (int row = 0; row < ensemble->n_rows && ensemble->mortal[i]; row++) {
      double band[3];
      read_band(ensemble, row, i, band);
      const double cells[] = {ensemble->times[row], band[1], band[0], band[2]};
      rf_csv_row(csv, model->states[i].name, 0, ensemble->thresholds[i], cells, G_N_ELEMENTS(cells),
                 G_N_ELEMENTS(cells));
    }
  }
}

static void read_out(GString *markup, const RfView *view, const RfScene *scene, RfPoint at) {
  const RfModel *model = scene->study->model;
  const RfEnsemble *ensemble = rf_ensemble_of(scene);
  int row = ensemble ? rf_ensemble_find_row(ensemble, at.x) : -1;
  rf_readout_add(markup, RF_SYMBOL("t"), row >= 0 ? ensemble->times[row] : at.x);
  for (int i = 0, shown = 0; row >= 0 && i < model->n_states && shown < MOST_READ; i++) {
    double values[3];
    if (!ensemble->mortal[i])
      continue;
    read_band(ensemble, row, i, values);
    rf_readout_add_band(markup, model->states[i].name, values);
    shown++;
  }
}

static const char *const terms[] = {
    /* xgettext:no-c-format */
    N_("The band is the share’s 95% confidence interval."),
    N_("A population counts as extinct from when it first falls to the stated density, even if the "
       "equations let it recover."),
    N_("One that starts below that density counts only while it is below, so its share can fall."),
    NULL,
};

static const RfDisplay display = {
    .page = N_("Noise"),
    .request = rf_ensemble_request,
    .build = build,
    .write_csv = write_csv,
    .read = read_out,
    .ruler = TRUE,
    .terms = terms,
};

const RfView rf_extinction_view = {
    .id = "extinction",
    .name = N_("Extinction"),
    .applies = applies,
    .offers = RF_OFFER_ENSEMBLE,
    .outlasts_edit = TRUE,
    .display = &display,
};
