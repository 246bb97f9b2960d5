/* How one variable is distributed in the second half of many runs with noise. */
#include "view/parts/csv.h"
#include "view/parts/ensembles.h"
#include "view/words/noise.h"

#include <glib/gi18n.h>

static const RfHistogram *histogram_of(const RfScene *scene, const RfView *view) {
  const RfEnsemble *ensemble = rf_ensemble_of(scene);
  return ensemble && ensemble->histograms
             ? &ensemble->histograms[rf_study_view(scene->study, view)->axes[0].index]
             : NULL;
}

static double edge(const RfHistogram *histogram, int bin) {
  return histogram->low + (histogram->high - histogram->low) * bin / RF_HISTOGRAM_BINS;
}

static void add_outline(const RfViewBuilder *self, RfLayer look, const RfHistogram *histogram) {
  RfLayer *layer = rf_figure_add(self->figure, look, NULL);
  RfScale x = self->figure->limits.x;
  for (int bin = 0; bin <= RF_HISTOGRAM_BINS; bin++) {
    double place = x.log ? MAX(edge(histogram, bin), x.low) : edge(histogram, bin);
    rf_layer_add(layer, place, bin > 0 ? histogram->density[bin - 1] : 0);
    rf_layer_add(layer, place, bin < RF_HISTOGRAM_BINS ? histogram->density[bin] : 0);
  }
  rf_layer_add(layer, NAN, NAN);
}

static char *title_of(const RfViewBuilder *self, const RfHistogram *histogram) {
  const char *drift = rf_noise_tell_drift(histogram, self->model);
  double until = self->scene->survey->request.until;
  g_autofree char *span =
      g_strdup_printf(_("<i>t</i> = %s to %s"), RF_NUMBER(until / 2, 4), RF_NUMBER(until, 4));
  g_autofree char *absent =
      histogram->absent > 0 ? g_strdup_printf(_("%s%% at 0"), RF_NUMBER(100 * histogram->absent, 3))
                            : NULL;
  g_autofree char *top =
      histogram->at_top > 0
          ? g_strdup_printf(_("%s%% at %s"), RF_NUMBER(100 * histogram->at_top, 3),
                            RF_NUMBER(histogram->high, 4))
          : NULL;
  return g_strjoin(rf_list_separator(), drift ? drift : span, absent ? absent : top,
                   absent ? top : NULL, NULL);
}

/* No density can show the runs that are exactly 0, so a bar does that has their share as its area,
 * and stands just below 0. Likewise above a ceiling. */
static void add_bars(const RfViewBuilder *self, const RfHistogram *histogram, RfInk ink) {
  double width = edge(histogram, 1) - edge(histogram, 0);
  RfLayer *bar = rf_figure_add(self->figure, (RfLayer){RF_LAYER_FILL, .ink = ink},
                               histogram->at_top > 0 ? _("at an end") : _("at 0"));
  const RfPoint bars[] = {{-width, histogram->absent}, {histogram->high, histogram->at_top}};
  for (int k = 0; k < 2; k++) {
    for (int corner = 0; corner < 4 && bars[k].y > 0; corner++)
      rf_layer_add(bar, bars[k].x + (corner < 2 ? 0 : width), corner % 3 ? bars[k].y / width : 0);
    rf_layer_add(bar, NAN, NAN);
  }
}

static void build(RfViewBuilder *self) {
  int state = self->settings->axes[0].index;
  const RfHistogram *histogram =
      rf_view_take_ensemble(self) ? histogram_of(self->scene, self->view) : NULL;
  RfScale across = rf_extent_new(&self->settings->axes[0]), up = {0, 0};
  for (int bin = 0; histogram && bin <= RF_HISTOGRAM_BINS; bin++) {
    rf_extent_add(&across, edge(histogram, bin));
    up.high = MAX(up.high, histogram->density[MIN(bin, RF_HISTOGRAM_BINS - 1)]);
  }
  gboolean barred =
      histogram && (histogram->at_top > 0 || (histogram->absent > 0 && up.high > 0)) && !across.log;
  if (barred) {
    double width = edge(histogram, 1) - edge(histogram, 0);
    rf_extent_add(&across, histogram->absent > 0 ? -2 * width : histogram->low);
    rf_extent_add(&across, histogram->high + (histogram->at_top > 0 ? 2 * width : 0));
    up.high = MAX(up.high, MAX(histogram->absent, histogram->at_top) / width);
  }
  rf_view_set_scale(self, 0, rf_extent_fit(across), TRUE);
  RfAxisSettings linear = self->settings->axes[1];
  linear.log = FALSE;
  self->figure->limits.y = rf_scale_apply(rf_extent_round(up, TRUE), &linear);
  self->figure->x_label = rf_quantity_label(&self->model->states[state]);
  self->figure->y_label = g_strdup(_("probability density"));
  if (!histogram)
    return;
  self->figure->title = title_of(self, histogram);
  if (up.high == 0 && histogram->at_top == 0 && !self->figure->notice)
    self->figure->notice =
        g_strdup_printf(_("All runs stay at %s."), RF_NUMBER(histogram->high, 4));
  if (up.high == 0)
    return;
  RfInk ink = state % RF_SERIES_INKS;
  add_outline(self, (RfLayer){RF_LAYER_FILL, .ink = ink, .fade = 0.7}, histogram);
  add_outline(self, (RfLayer){.ink = ink, .weight = 0.7}, histogram);
  if (barred)
    add_bars(self, histogram, ink);
}

static void write_csv(GString *csv, const RfView *view, const RfScene *scene) {
  const RfModel *model = scene->study->model;
  const RfEnsemble *ensemble = rf_ensemble_of(scene);
  g_string_append(csv, "variable,from,to,density,share_at_zero,stationary,share_at_top\n");
  for (int i = 0; ensemble->histograms && i < model->n_states; i++) {
    const RfHistogram *histogram = &ensemble->histograms[i];
    for (int bin = 0; bin < RF_HISTOGRAM_BINS; bin++) {
      const double cells[] = {edge(histogram, bin + 1), histogram->density[bin], histogram->absent,
                              rf_noise_tell_drift(histogram, model) == NULL, histogram->at_top};
      rf_csv_row(csv, model->states[i].name, 0, edge(histogram, bin), cells, G_N_ELEMENTS(cells),
                 G_N_ELEMENTS(cells));
    }
  }
}

static void read_out(GString *markup, const RfView *view, const RfScene *scene, RfPoint at) {
  const RfHistogram *histogram = histogram_of(scene, view);
  for (int bin = 0; histogram && bin < RF_HISTOGRAM_BINS; bin++)
    if (at.x >= edge(histogram, bin) && at.x < edge(histogram, bin + 1))
      rf_readout_add(markup, _("probability density"), histogram->density[bin]);
}

static int first_state(const RfModel *model) {
  return 0;
}

static int no_choice(const RfModel *model) {
  return -1;
}

static const char *const terms[] = {
    N_("The values in the second half of each run."),
    N_("The distribution is stationary once it no longer changes with time. If it is not yet, take "
       "a longer duration."),
    NULL,
};

static const RfDisplay display = {
    .page = N_("Noise"),
    .request = rf_ensemble_request,
    .build = build,
    .write_csv = write_csv,
    .read = read_out,
    .ruler = TRUE,
    .log = RF_LOG_NEVER,
    .terms = terms,
};

const RfView rf_histogram_view = {
    .id = "histogram",
    .name = N_("Histogram"),
    .applies = rf_has_noise,
    .axes = {{RF_AXIS_STATE, .only_shown = TRUE, .first_choice = first_state},
             {.first_choice = no_choice}},
    .offers = RF_OFFER_ENSEMBLE,
    .display = &display,
};
