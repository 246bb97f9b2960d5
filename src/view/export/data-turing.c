#include "view/export/data-turing.h"

enum { MOST_LISTED = 1000 };

static void write_mode(RfJson *json, RfMode mode) {
  rf_json_number(json, "k", mode.k);
  rf_json_number(json, "rate", mode.rate);
  rf_json_number(json, "wavelength", 2 * G_PI / mode.k);
  rf_json_number(json, "omega", mode.frequency);
}

static void write_fastest(RfJson *json, RfMode mode) {
  rf_json_open(json, "fastest", '{', TRUE);
  write_mode(json, mode);
  rf_json_close(json, '}');
}

static void write_fitting(RfJson *json, const RfDispersion *dispersion, const double *lengths) {
  g_autoptr(GArray) modes = rf_fitting_modes(dispersion, lengths);
  rf_json_flag(json, "modes_complete", modes->len <= MOST_LISTED);
  rf_json_open(json, "modes", '[', FALSE);
  for (guint i = 0; i < MIN(modes->len, MOST_LISTED); i++) {
    const RfFittingMode *fitting = &g_array_index(modes, RfFittingMode, i);
    rf_json_open(json, NULL, '{', TRUE);
    rf_json_numbers(json, "half_waves", (double[]){fitting->halves[0], fitting->halves[1]},
                    lengths[1] > 0 ? 2 : 1);
    write_mode(json, rf_dispersion_mode(dispersion, fitting->mode.k));
    rf_json_close(json, '}');
  }
  rf_json_close(json, ']');
}

static void write_dispersion(RfJson *json, const RfDispersion *dispersion) {
  const RfBand *main_band = rf_dispersion_main_band(dispersion);
  rf_json_string(json, "outlook", rf_outlook_id(dispersion->outlook));
  if (dispersion->doubt)
    rf_json_string(json, "doubt", rf_doubt_id(dispersion->doubt));
  else if (dispersion->sparse)
    rf_json_string(json, "doubt", "narrow-band");
  rf_json_literal(json, "stable_when_mixed",
                  dispersion->mixed == RF_UNDECIDED ? "null"
                  : dispersion->mixed == RF_STABLE  ? "true"
                                                    : "false");
  if (main_band)
    rf_json_numbers(json, "band", (double[]){main_band->low, main_band->high}, 2);
  else
    rf_json_literal(json, "band", "null");
  write_fastest(json, dispersion->fastest);
  rf_json_open(json, "bands", '[', FALSE);
  for (int k = 0; k < dispersion->n_bands; k++) {
    const RfBand *band = &dispersion->bands[k];
    rf_json_open(json, NULL, '{', TRUE);
    rf_json_numbers(json, "band", (double[]){band->low, band->high}, 2);
    write_fastest(json, band->fastest);
    rf_json_close(json, '}');
  }
  rf_json_close(json, ']');
}

void rf_data_dispersions_json(RfJson *json, const RfModel *model, const RfAnalysis *analysis,
                              const GPtrArray *dispersions, const double *lengths) {
  rf_json_open(json, "equilibria", '[', FALSE);
  for (int i = 0; i < analysis->n_points; i++) {
    rf_json_open(json, NULL, '{', FALSE);
    rf_json_numbers(json, "state", analysis->points[i].equilibrium.state, model->n_states);
    rf_json_flag(json, "interior", analysis->points[i].equilibrium.interior);
    write_dispersion(json, dispersions->pdata[i]);
    if (lengths)
      write_fitting(json, dispersions->pdata[i], lengths);
    rf_json_close(json, '}');
  }
  rf_json_close(json, ']');
}

void rf_data_onsets_json(RfJson *json, const char *key, const RfModel *model,
                         const RfOnsets *onsets) {
  rf_json_open(json, key, '[', FALSE);
  for (guint i = 0; i < onsets->onsets->len; i++) {
    const RfOnset *onset = &g_array_index(onsets->onsets, RfOnset, i);
    rf_json_open(json, NULL, '{', TRUE);
    rf_json_string(json, "kind", rf_outlook_id(onset->kind));
    rf_json_number(json, "value", onset->value);
    rf_json_number(json, "k", onset->mode.k);
    rf_json_number(json, "omega", onset->mode.frequency);
    rf_json_string(json, "grows", onset->above ? "above" : "below");
    rf_json_numbers(json, "state", onset->state, model->n_states);
    rf_json_close(json, '}');
  }
  rf_json_close(json, ']');
}

static void write_curve(RfJson *json, const RfModel *model, const RfBorder *curve) {
  rf_json_open(json, NULL, '{', FALSE);
  rf_json_string(json, "kind", rf_pattern_region_id(curve->kind));
  rf_json_open(json, "points", '[', FALSE);
  for (int i = 0; i < curve->count; i++)
    rf_json_numbers(json, NULL, curve->points[i], 2);
  rf_json_close(json, ']');
  rf_json_open(json, "states", '[', TRUE);
  for (int i = 0; i < curve->count; i++)
    rf_json_numbers(json, NULL, curve->states + (gsize)i * model->n_states, model->n_states);
  rf_json_close(json, ']');
  rf_json_close(json, '}');
}

void rf_data_turing_curves_json(RfJson *json, const RfModel *model, const RfBorders *borders,
                                const GArray *meetings) {
  rf_json_open(json, "points", '[', FALSE);
  for (guint i = 0; i < meetings->len; i++) {
    const RfTuringHopf *point = &g_array_index(meetings, RfTuringHopf, i);
    rf_json_open(json, NULL, '{', TRUE);
    rf_json_string(json, "kind", rf_pattern_region_id(RF_PATTERN_TURING_HOPF));
    rf_json_numbers(json, "values", point->values, 2);
    rf_json_number(json, "k", point->k);
    rf_json_number(json, "omega", point->omega);
    rf_json_numbers(json, "state", point->state, model->n_states);
    rf_json_close(json, '}');
  }
  rf_json_close(json, ']');
  rf_json_open(json, "curves", '[', FALSE);
  for (guint i = 0; i < borders->curves->len; i++)
    write_curve(json, model, &g_array_index(borders->curves, RfBorder, i));
  rf_json_close(json, ']');
}
