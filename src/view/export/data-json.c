#include "figure/markup.h"
#include "view/export/data.h"
#include "view/words/aftereffects.h"
#include "view/words/notes.h"

void rf_data_verdict_json(RfJson *json, RfVerdict verdict) {
  rf_json_literal(json, "stable",
                  verdict == RF_STABLE     ? "true"
                  : verdict == RF_UNSTABLE ? "false"
                                           : "null");
}

void rf_data_names_json(RfJson *json, const RfModel *model) {
  rf_json_string(json, "model", model->id);
  rf_json_open(json, "variables", '[', TRUE);
  for (int i = 0; i < model->n_states; i++)
    rf_json_string(json, NULL, model->states[i].name);
  rf_json_close(json, ']');
}

static void write_totals(RfJson *json, const RfAnalysis *analysis) {
  const RfTotals *totals = analysis->totals;
  rf_json_open(json, "conserved", '[', FALSE);
  for (int k = 0; k < analysis->n_totals; k++) {
    rf_json_open(json, NULL, '{', TRUE);
    rf_json_numbers(json, "weights", rf_totals_weights(totals, k), totals->n);
    rf_json_number(json, "level", rf_totals_level(totals, k, analysis->start));
    rf_json_close(json, '}');
  }
  rf_json_close(json, ']');
}

static void write_continua(RfJson *json, const GArray *continua, int n_states) {
  rf_json_open(json, "continua", '[', FALSE);
  for (guint k = 0; k < continua->len; k++) {
    const RfContinuum *continuum = &g_array_index(continua, RfContinuum, k);
    rf_json_open(json, NULL, '{', TRUE);
    rf_json_numbers(json, "state", continuum->point.state, n_states);
    rf_json_number(json, "dimension", continuum->dimension);
    rf_json_close(json, '}');
  }
  rf_json_close(json, ']');
}

/* For a model whose roots are those of a characteristic function with memory. */
static void write_memory(RfJson *json, const RfStudy *study, const RfRestPoint *point) {
  const RfNeutral *neutral = &point->stability.neutral;
  int count = point->stability.unstable;
  rf_json_number(json, "unstable_roots", count >= 0 ? (double)count : NAN);
  rf_json_flag(json, "infinitely_many_unstable", neutral->endless);
  rf_json_flag(json, "jumps_away", neutral->jumps > 0);
  if (neutral->gain > 0) {
    rf_json_open(json, "neutral", '{', TRUE);
    rf_json_number(json, "gain", neutral->gain);
    rf_json_number(json, "line", neutral->line);
    rf_json_flag(json, "fragile", neutral->fragile);
    rf_json_close(json, '}');
  } else {
    rf_json_literal(json, "neutral", "null");
  }
  g_autofree char *remark = rf_tell_neutral(neutral);
  g_autofree char *shift = rf_tell_shift(study->model, study->values, point, -1);
  const char *notes[] = {remark, shift, rf_doubt_describe(point->stability.doubt),
                         rf_tell_left_out(point)};
  rf_json_open(json, "notes", '[', FALSE);
  for (gsize i = 0; i < G_N_ELEMENTS(notes); i++) {
    g_autofree char *plain = notes[i] ? rf_markup_strip(notes[i]) : NULL;
    if (plain)
      rf_json_string(json, NULL, plain);
  }
  rf_json_close(json, ']');
}

static void write_point(RfJson *json, const RfStudy *study, const RfRestPoint *point) {
  const RfModel *model = study->model;
  rf_json_open(json, NULL, '{', FALSE);
  rf_json_numbers(json, "state", point->equilibrium.state, model->n_states);
  rf_json_flag(json, "interior", point->equilibrium.interior);
  rf_json_flag(json, "sliding", point->equilibrium.confinement.sliding);
  rf_data_verdict_json(json, point->stability.verdict);
  rf_json_string(json, "type", rf_type_id(point->stability.type));
  rf_json_open(json, "roots", '[', TRUE);
  for (guint i = 0; i < point->stability.roots->len; i++)
    rf_json_complex(json, NULL, g_array_index(point->stability.roots, double complex, i));
  rf_json_close(json, ']');
  if (point->linearisation->criterion->keeps_orders)
    write_memory(json, study, point);
  rf_data_critical_json(json, model, point->critical);
  rf_json_close(json, '}');
}

char *rf_data_analysis_json(const RfStudy *study, const RfAnalysis *analysis) {
  RF_IN_ENGLISH_IF(TRUE);
  const RfModel *model = study->model;
  RfJson json = rf_json_start();
  rf_json_open(&json, NULL, '{', FALSE);
  rf_data_names_json(&json, model);
  rf_json_open(&json, "parameters", '{', TRUE);
  for (int i = 0; i < model->n_parameters; i++)
    rf_json_number(&json, model->parameters[i].name, study->values[i]);
  rf_json_close(&json, '}');
  g_autoptr(RfReproduction) reproduction = rf_reproduction_new(model, study->values, analysis);
  rf_data_reproduction_json(&json, reproduction);
  rf_json_flag(&json, "exhaustive", analysis->exhaustive);
  rf_data_notes_json(&json, rf_notes_on_analysis(model, analysis));
  write_totals(&json, analysis);
  write_continua(&json, analysis->continua, model->n_states);
  rf_json_number(&json, "principal", analysis->principal >= 0 ? analysis->principal : NAN);
  rf_json_open(&json, "equilibria", '[', FALSE);
  for (int i = 0; i < analysis->n_points; i++)
    write_point(&json, study, &analysis->points[i]);
  rf_json_close(&json, ']');
  rf_json_close(&json, '}');
  return rf_json_finish(&json);
}
