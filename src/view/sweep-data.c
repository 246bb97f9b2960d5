/* The bifurcation diagram as CSV and JSON. */
#include "analysis/lyapunov/curve.h"
#include "base/number.h"
#include "model/kinds/kind.h"
#include "view/export/data-lyapunov.h"
#include "view/export/data-turing.h"
#include "view/export/data.h"
#include "view/parts/csv.h"
#include "view/sweep-exponent.h"
#include "view/sweep-orbits.h"
#include "view/sweep-parts.h"

#include <glib/gi18n.h>

void rf_sweep_write_csv(GString *csv, const RfView *view, const RfScene *scene) {
  const RfSurvey *survey = scene->survey;
  const RfModel *model = survey->request.model;
  const GArray *runs = rf_sweep_of(survey)->points;
  const RfDiagram *diagram = rf_sweep_of(survey)->diagram;
  int n = model->n_states;
  g_string_append_printf(csv, "curve,%s", model->parameters[survey->request.axes[0].index].name);
  for (int i = 0; i < n; i++)
    g_string_append_printf(csv, ",%s", model->states[i].name);
  g_string_append_c(csv, '\n');
  for (guint i = 0; i < diagram->events->len; i++) {
    const RfEvent *event = &g_array_index(diagram->events, RfEvent, i);
    rf_csv_row(csv, rf_event_id(event->kind), 0, event->value, event->state, n, n);
  }
  for (guint i = 0; i < diagram->branches->len; i++) {
    const GArray *points = g_array_index(diagram->branches, RfBranch, i).points;
    for (guint k = 0; k < points->len; k++) {
      const RfBranchPoint *point = &g_array_index(points, RfBranchPoint, k);
      rf_csv_row(csv, rf_csv_verdict(point->verdict), (int)i + 1, point->value, point->state, n, n);
    }
  }
  if (model->kind->iterates)
    rf_orbits_write_csv(csv, rf_sweep_of(survey));
  for (guint i = 0, count = runs->len; i < 2 * count; i++) {
    gboolean high = i >= count;
    const RfSweepPoint *point = &g_array_index(runs, RfSweepPoint, high ? i - count : i);
    g_autofree char *name = g_strconcat(point->valid ? rf_fate_id(point->fate.kind) : "invalid",
                                        high ? "-max" : "-min", NULL);
    rf_csv_row(csv, name, 0, point->value, high ? point->fate.high : point->fate.low,
               point->valid && point->fate.kind != RF_FATE_FAILED ? n : 0, n);
  }
  for (guint i = 0; i < runs->len; i++) {
    const RfSweepPoint *point = &g_array_index(runs, RfSweepPoint, i);
    g_autofree char *name = g_strconcat(rf_fate_id(point->fate.kind), "-sample", NULL);
    for (int k = 0; k < point->fate.n_samples; k++) {
      double state[RF_MAX_STATES];
      for (int j = 0; j < n; j++)
        state[j] = j == survey->request.axes[1].index ? point->fate.samples[k] : NAN;
      rf_csv_row(csv, name, 0, point->value, state, n, n);
    }
  }
}

/* NULL unless the exponent is shown. */
static const RfLyapunovPoint *exponent_at(const RfSurvey *survey, guint run) {
  const GArray *points = rf_sweep_exponents(survey);
  return points && run < points->len ? &g_array_index(points, RfLyapunovPoint, run) : NULL;
}

static const char *motion_of(const RfLyapunovPoint *point) {
  return point->valid ? rf_motion_id(point->result.motion) : "invalid";
}

static void write_points(GString *csv, const RfSurvey *survey) {
  const RfModel *model = survey->request.model;
  const GArray *runs = rf_sweep_of(survey)->points;
  g_string_append(csv, model->parameters[survey->request.axes[0].index].name);
  rf_csv_range_heading(csv, model);
  if (exponent_at(survey, 0))
    g_string_insert(csv, (gssize)csv->len - 1, ",verdict,exponent,error");
  for (guint i = 0; i < runs->len; i++) {
    const RfSweepPoint *point = &g_array_index(runs, RfSweepPoint, i);
    const RfFate *fate = &point->fate;
    gboolean known = point->valid && fate->kind != RF_FATE_FAILED;
    rf_csv_number(csv, point->value);
    rf_csv_range(csv, model->n_states, point->valid ? rf_fate_id(fate->kind) : "invalid",
                 fate->period, known ? fate->low : NULL, known ? fate->high : NULL);
    const RfLyapunovPoint *exponent = exponent_at(survey, i);
    if (!exponent)
      continue;
    g_string_append_printf(g_string_truncate(csv, csv->len - 1), ",%s", motion_of(exponent));
    rf_data_exponent_csv(csv, &exponent->result, 0);
    g_string_append_c(csv, '\n');
  }
}

/* Whether only its state tells it from another event, to the digits that are written. */
static gboolean shares_value(const GArray *events, const RfEvent *event) {
  for (guint i = 0; i < events->len; i++) {
    const RfEvent *other = &g_array_index(events, RfEvent, i);
    if (other != event && other->kind == event->kind && other->period == event->period &&
        g_str_equal(RF_SHOW(other->value, 7), RF_SHOW(event->value, 7)))
      return TRUE;
  }
  return FALSE;
}

/* They have no place in the table of points. */
static void write_events(GString *text, const RfSurvey *survey) {
  const RfSurveyRequest *request = &survey->request;
  const GArray *events = rf_sweep_of(survey)->diagram->events;
  for (guint i = 0; i < events->len; i++) {
    const RfEvent *event = &g_array_index(events, RfEvent, i);
    g_string_append_printf(text, "%s: %s = %s", rf_event_id(event->kind),
                           request->model->parameters[request->axes[0].index].name,
                           RF_SHOW(event->value, 7));
    if (event->period > 1)
      g_string_append_printf(text, ", period = %d", event->period);
    gboolean aside = !event->changes_stability && rf_face_of(request->model, event->state) != 0;
    for (int k = 0; k < request->model->n_states && (aside || shares_value(events, event)); k++)
      g_string_append_printf(text, ", %s = %s", request->model->states[k].name,
                             RF_SHOW(event->state[k], 7));
    g_string_append_c(text, '\n');
  }
  const RfOnsets *onsets = rf_sweep_of(survey)->diagram->onsets;
  for (guint i = 0; onsets && i < onsets->onsets->len; i++) {
    const RfOnset *onset = &g_array_index(onsets->onsets, RfOnset, i);
    g_string_append_printf(text, "%s: %s = %s\n", rf_outlook_id(onset->kind),
                           request->model->parameters[request->axes[0].index].name,
                           RF_SHOW(onset->value, 7));
  }
}

static void write_event(RfJson *json, const RfEvent *event, int n_states) {
  rf_json_open(json, NULL, '{', TRUE);
  rf_json_string(json, "kind", rf_event_id(event->kind));
  rf_json_number(json, "value", event->value);
  rf_json_numbers(json, "state", event->state, n_states);
  rf_json_flag(json, "changes_stability", event->changes_stability);
  if (event->period > 0)
    rf_json_number(json, "period", event->period);
  if (event->kind == RF_EVENT_TORUS)
    rf_json_number(json, "omega", event->omega);
  if (event->kind == RF_EVENT_HOPF) {
    rf_json_number(json, "omega", event->omega);
    rf_json_number(json, "l1", event->l1);
    rf_json_string(json, "criticality", rf_criticality_id(event->criticality));
  }
  rf_json_close(json, '}');
}

static void write_attractor(RfJson *json, const RfSweepPoint *point,
                            const RfLyapunovPoint *exponent, int n_states) {
  const RfFate *fate = &point->fate;
  rf_json_open(json, NULL, '{', TRUE);
  rf_json_number(json, "value", point->value);
  if (point->valid && fate->kind != RF_FATE_FAILED) {
    rf_json_numbers(json, "min", fate->low, n_states);
    rf_json_numbers(json, "max", fate->high, n_states);
  } else {
    rf_json_literal(json, "min", "null");
    rf_json_literal(json, "max", "null");
  }
  rf_json_number(json, "period", fate->kind == RF_FATE_CYCLE ? fate->period : NAN);
  rf_json_string(json, "outcome", point->valid ? rf_fate_id(fate->kind) : "invalid");
  rf_json_numbers(json, "peaks", fate->peaks, fate->kind == RF_FATE_UNSETTLED ? 0 : fate->n_peaks);
  if (fate->forcing > 0) {
    rf_json_number(json, "forcing_period", fate->forcing);
    rf_json_number(json, "subharmonic", fate->forcings > 0 ? fate->forcings : NAN);
    rf_json_literal(json, "quasi_periodic",
                    fate->quasiperiodic                                         ? "true"
                    : fate->kind == RF_FATE_REST || fate->kind == RF_FATE_CYCLE ? "false"
                                                                                : "null");
    rf_json_numbers(json, "samples", fate->samples, fate->n_samples);
  }
  if (exponent) {
    const RfLyapunov *result = &exponent->result;
    rf_json_string(json, "verdict", motion_of(exponent));
    if (result->count > 0 && isinf(result->exponents[0]))
      rf_json_string(json, "exponent", "-Infinity");
    else
      rf_json_number(json, "exponent", result->count > 0 ? result->exponents[0] : NAN);
    rf_json_number(json, "error", result->count > 0 ? result->errors[0] : NAN);
  }
  rf_json_close(json, '}');
}

static void write_branch(RfJson *json, const RfBranch *branch, int n_states) {
  rf_json_open(json, NULL, '{', FALSE);
  rf_json_flag(json, "interior", branch->interior);
  rf_json_flag(json, "sliding", branch->sliding);
  rf_json_open(json, "points", '[', FALSE);
  for (guint i = 0; i < branch->points->len; i++) {
    const RfBranchPoint *point = &g_array_index(branch->points, RfBranchPoint, i);
    rf_json_open(json, NULL, '{', TRUE);
    rf_json_number(json, "value", point->value);
    rf_json_numbers(json, "state", point->state, n_states);
    rf_data_verdict_json(json, point->verdict);
    rf_json_close(json, '}');
  }
  rf_json_close(json, ']');
  rf_json_close(json, '}');
}

static char *to_json(const RfSurvey *survey) {
  RF_IN_ENGLISH_IF(TRUE);
  const RfModel *model = survey->request.model;
  const GArray *runs = rf_sweep_of(survey)->points;
  const RfDiagram *diagram = rf_sweep_of(survey)->diagram;
  RfJson json = rf_json_start();
  rf_json_open(&json, NULL, '{', FALSE);
  rf_data_names_json(&json, model);
  rf_json_string(&json, "parameter", model->parameters[survey->request.axes[0].index].name);
  rf_json_flag(&json, "exhaustive", diagram->exhaustive);
  rf_data_notes_json(&json, rf_survey_notes(survey));
  rf_json_open(&json, "events", '[', FALSE);
  for (guint i = 0; i < diagram->events->len; i++)
    write_event(&json, &g_array_index(diagram->events, RfEvent, i), model->n_states);
  rf_json_close(&json, ']');
  if (diagram->onsets)
    rf_data_onsets_json(&json, "pattern_events", model, diagram->onsets);
  rf_json_open(&json, "points", '[', FALSE);
  for (guint i = 0; i < runs->len; i++)
    write_attractor(&json, &g_array_index(runs, RfSweepPoint, i), exponent_at(survey, i),
                    model->n_states);
  rf_json_close(&json, ']');
  rf_json_open(&json, "branches", '[', FALSE);
  for (guint i = 0; i < diagram->branches->len; i++)
    write_branch(&json, &g_array_index(diagram->branches, RfBranch, i), model->n_states);
  rf_json_close(&json, ']');
  rf_json_close(&json, '}');
  return rf_json_finish(&json);
}

const RfViewCommand rf_sweep_command = {
    .summary = N_("Follow equilibria and attractors along a parameter"),
    .simulates = TRUE,
    .write_csv = write_points,
    .write_aside = write_events,
    .to_json = to_json,
};
