#include "view/export/data-lyapunov.h"

#include "view/export/data.h"
#include "view/parts/csv.h"
#include "view/words/chaos.h"

void rf_data_exponent_csv(GString *csv, const RfLyapunov *result, int index) {
  gboolean known = index < result->count;
  rf_csv_number(csv, known ? result->exponents[index] : NAN);
  if (known && isinf(result->exponents[index]))
    g_string_append(csv, "-Inf");
  rf_csv_number(csv, known ? result->errors[index] : NAN);
}

static void write_result(RfJson *json, const RfModel *model, const double *values,
                         const RfLyapunov *result) {
  rf_json_open(json, "exponents", '[', TRUE);
  for (int j = 0; j < result->count; j++) {
    if (isinf(result->exponents[j]))
      rf_json_string(json, NULL, "-Infinity");
    else
      rf_json_number(json, NULL, result->exponents[j]);
  }
  rf_json_close(json, ']');
  rf_json_numbers(json, "errors", result->errors, result->count);
  rf_json_string(json, "verdict", rf_motion_id(result->motion));
  if (result->motion == RF_MOTION_UNDECIDED) {
    g_autofree char *markup = rf_chaos_verdict(model, values, result);
    g_autofree char *reason = rf_markup_strip(markup);
    rf_json_string(json, "reason", reason);
  }
  if (result->period > 0)
    rf_json_number(json, "period", result->period);
  if (result->early_rate > 0)
    rf_json_number(json, result->early_cycle ? "unstable_cycle_until" : "chaotic_until",
                   result->early_until);
  rf_json_number(json, "time", result->time);
}

char *rf_data_lyapunov_json(const RfModel *model, const double *values, const RfLyapunov *result) {
  RF_IN_ENGLISH_IF(TRUE);
  RfJson json = rf_json_start();
  rf_json_open(&json, NULL, '{', FALSE);
  rf_data_names_json(&json, model);
  write_result(&json, model, values, result);
  rf_json_number(&json, "lyapunov_time",
                 result->motion == RF_MOTION_CHAOTIC
                     ? 1 / result->exponents[rf_lyapunov_own(result, 0)]
                     : NAN);
  rf_data_notes_json(&json, rf_chaos_notes(model, result));
  rf_json_close(&json, '}');
  return rf_json_finish(&json);
}

char *rf_data_lyapunov_csv(const RfLyapunov *result) {
  GString *csv = g_string_new("number,exponent,error\n");
  for (int j = 0; j < result->count; j++) {
    rf_csv_number(csv, j + 1);
    rf_data_exponent_csv(csv, result, j);
    g_string_append_c(csv, '\n');
  }
  return g_string_free(csv, FALSE);
}

char *rf_data_exponents_json(const RfSurvey *survey) {
  RF_IN_ENGLISH_IF(TRUE);
  RfSurveyRequest request = survey->request;
  const GArray *points = rf_exponents_of(survey)->points;
  RfJson json = rf_json_start();
  rf_json_open(&json, NULL, '{', FALSE);
  rf_data_names_json(&json, request.model);
  rf_json_string(&json, "parameter", request.model->parameters[request.axes[0].index].name);
  rf_data_notes_json(&json, rf_survey_notes(survey));
  rf_json_open(&json, "points", '[', FALSE);
  for (guint i = 0; i < points->len; i++) {
    const RfLyapunovPoint *point = &g_array_index(points, RfLyapunovPoint, i);
    request.values[request.axes[0].index] = point->value;
    rf_json_open(&json, NULL, '{', TRUE);
    rf_json_number(&json, "value", point->value);
    if (point->valid) {
      write_result(&json, request.model, request.values, &point->result);
    } else {
      rf_json_numbers(&json, "exponents", NULL, 0);
      rf_json_numbers(&json, "errors", NULL, 0);
      rf_json_string(&json, "verdict", "invalid");
    }
    rf_json_close(&json, '}');
  }
  rf_json_close(&json, ']');
  rf_json_close(&json, '}');
  return rf_json_finish(&json);
}

void rf_data_exponents_csv(GString *csv, const RfSurvey *survey) {
  const GArray *points = rf_exponents_of(survey)->points;
  int count = rf_chaos_count_columns(points);
  g_string_append_printf(csv, "%s,verdict",
                         survey->request.model->parameters[survey->request.axes[0].index].name);
  for (int j = 1; j <= count; j++)
    g_string_append_printf(csv, ",exponent%d,error%d", j, j);
  g_string_append_c(csv, '\n');
  for (guint i = 0; i < points->len; i++) {
    const RfLyapunovPoint *point = &g_array_index(points, RfLyapunovPoint, i);
    const RfLyapunov *result = &point->result;
    rf_csv_number(csv, point->value);
    g_string_append_printf(csv, ",%s", point->valid ? rf_motion_id(result->motion) : "invalid");
    for (int j = 0; j < count; j++)
      rf_data_exponent_csv(csv, result, j);
    g_string_append_c(csv, '\n');
  }
}
