#include "view/parts/ensembles.h"

#include "view/words/seasons.h"

#include <glib/gi18n.h>

const RfEnsemble *rf_view_take_ensemble(RfViewBuilder *self) {
  const RfEnsemble *ensemble = rf_ensemble_of(self->scene);
  g_autoptr(GError) failure = NULL;
  if (!ensemble)
    return NULL;
  if (!rf_ensemble_check(ensemble, self->model, &failure))
    self->figure->notice = g_markup_escape_text(failure->message, -1);
  else if (!ensemble->check.converged)
    self->figure->notice = g_strdup(_("These statistics have not converged."));
  return ensemble;
}

void rf_view_set_ensemble_time(RfViewBuilder *self) {
  rf_view_set_scale(self, 0, (RfScale){0, self->scene->study->duration}, FALSE);
  self->figure->x_label = g_strdup(rf_time_label(self->model));
}

/* A logarithmic axis has no place for 0, so that is put just beyond its end. */
static void add_point(RfLayer *layer, const RfFigure *figure, double time, double value) {
  RfScale x = figure->limits.x, y = figure->limits.y;
  if (!x.log || time > 0)
    rf_layer_add(layer, time, y.log ? MAX(value, rf_scale_value(y, -1)) : value);
}

void rf_view_add_band(RfViewBuilder *self, const RfEnsemble *ensemble, int state,
                      RfBandReader read) {
  RfLayer *band = rf_figure_add(
      self->figure, (RfLayer){RF_LAYER_FILL, .ink = state % RF_SERIES_INKS, .fade = 0.78}, NULL);
  for (int k = 0; k < 2 * ensemble->n_rows; k++) {
    gboolean back = k >= ensemble->n_rows;
    int row = back ? 2 * ensemble->n_rows - 1 - k : k;
    double values[3];
    read(ensemble, row, state, values);
    add_point(band, self->figure, ensemble->times[row], values[back ? 2 : 0]);
  }
  rf_layer_add(band, NAN, NAN);
}

/* Fills are opaque, so what two bands share gets a colour of its own. */
RfLayer *rf_view_add_overlap(RfViewBuilder *self, const RfEnsemble *ensemble, const int states[2],
                             RfBandReader read, const char *label) {
  RfLayer *shared = NULL;
  g_autofree RfPoint *spans = g_new(RfPoint, ensemble->n_rows); /* x is the bottom, y the top */
  for (int row = 0, first = 0; row <= ensemble->n_rows; row++) {
    if (row < ensemble->n_rows) {
      double a[3], b[3];
      read(ensemble, row, states[0], a);
      read(ensemble, row, states[1], b);
      spans[row] = (RfPoint){MAX(a[0], b[0]), MIN(a[2], b[2])};
      if (spans[row].x < spans[row].y)
        continue;
    }
    if (row - first > 1) {
      if (!shared)
        shared = rf_figure_add(self->figure,
                               (RfLayer){RF_LAYER_FILL, .ink = RF_INK_TEXT, .fade = 0.8}, label);
      for (int k = first; k < row; k++)
        add_point(shared, self->figure, ensemble->times[k], spans[k].x);
      for (int k = row - 1; k >= first; k--)
        add_point(shared, self->figure, ensemble->times[k], spans[k].y);
      rf_layer_add(shared, NAN, NAN);
    }
    first = row + 1;
  }
  return shared;
}

RfLayer *rf_view_add_band_line(RfViewBuilder *self, const RfEnsemble *ensemble, int state,
                               RfBandReader read, const char *label) {
  RfLayer look = {.ink = state % RF_SERIES_INKS,
                  .dash = state / RF_SERIES_INKS % RF_DASHES,
                  .grey_dash = state % RF_DASHES};
  RfLayer rim = {.ink = look.ink, .weight = 0.4, .fade = 0.5}; /* shows through other bands */
  RfLayer *low = rf_figure_add(self->figure, rim, NULL),
          *high = rf_figure_add(self->figure, rim, NULL);
  RfLayer *line =
      rf_figure_add(self->figure, look, ensemble->n_states <= 2 * RF_SERIES_INKS ? label : NULL);
  for (int row = 0; row < ensemble->n_rows; row++) {
    double values[3];
    read(ensemble, row, state, values);
    add_point(line, self->figure, ensemble->times[row], values[1]);
    add_point(low, self->figure, ensemble->times[row], values[0]);
    add_point(high, self->figure, ensemble->times[row], values[2]);
  }
  return line;
}

void rf_readout_add_band(GString *markup, const char *name, const double values[3]) {
  g_string_append(markup, "   ");
  /* Translators: a variable, its value, and a range around that. */
  g_string_append_printf(markup, _("%s = %s (%s to %s)"), RF_SYMBOL(name), RF_NUMBER(values[1], 3),
                         RF_NUMBER(values[0], 3), RF_NUMBER(values[2], 3));
}
