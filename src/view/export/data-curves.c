#include "view/export/data-curves.h"

#include "figure/markup.h"
#include "view/export/data-turing.h"
#include "view/export/data.h"
#include "view/parts/csv.h"
#include "view/words/bifurcations.h"

static const RfCurvePoint *point_of(const RfBifurcationCurve *curve, guint index) {
  return &g_array_index(curve->points, RfCurvePoint, index);
}

static const double *state_of(const RfModel *model, const RfBifurcationCurve *curve, guint index) {
  return &g_array_index(curve->states, double, index * model->n_states);
}

static void write_change(RfJson *json, const char *key, RfChange change) {
  static const char *const literals[] = {"null", "true", "false"};
  rf_json_literal(json, key, literals[change]);
}

static void write_hopf(RfJson *json, const RfBifurcationCurve *curve) {
  static const char *const keys[] = {"omega", "l1", "criticality"};
  for (gsize k = 0; k < G_N_ELEMENTS(keys); k++) {
    rf_json_open(json, keys[k], '[', TRUE);
    for (guint i = 0; i < curve->points->len; i++) {
      const RfCurvePoint *point = point_of(curve, i);
      if (k < 2)
        rf_json_number(json, NULL, k == 0 ? point->omega : point->l1);
      else
        rf_json_string(json, NULL, rf_criticality_id(point->criticality));
    }
    rf_json_close(json, ']');
  }
}

/* What is known of each point stands in arrays beside `points`. */
static void write_curve(RfJson *json, const RfModel *model, const RfBifurcationCurve *curve) {
  rf_json_open(json, NULL, '{', FALSE);
  rf_json_string(json, "kind", rf_event_id(curve->kind));
  rf_json_open(json, "absent", '[', TRUE);
  for (int i = 0; i < model->n_states; i++)
    if (rf_face_lacks(curve->face, i))
      rf_json_string(json, NULL, model->states[i].name);
  rf_json_close(json, ']');
  rf_json_open(json, "ends", '[', TRUE);
  for (int k = 0; k < 2; k++)
    rf_json_string(json, NULL, rf_curve_end_id(curve->ends[k]));
  rf_json_close(json, ']');
  rf_json_open(json, "points", '[', TRUE);
  for (guint i = 0; i < curve->points->len; i++)
    rf_json_numbers(json, NULL, point_of(curve, i)->values, 2);
  rf_json_close(json, ']');
  rf_json_open(json, "states", '[', TRUE);
  for (guint i = 0; i < curve->points->len; i++)
    rf_json_numbers(json, NULL, state_of(model, curve, i), model->n_states);
  rf_json_close(json, ']');
  rf_json_open(json, "changes_stability", '[', TRUE);
  for (guint i = 0; i < curve->points->len; i++)
    write_change(json, NULL, point_of(curve, i)->change);
  rf_json_close(json, ']');
  if (curve->kind == RF_EVENT_HOPF)
    write_hopf(json, curve);
  rf_json_close(json, '}');
}

static void write_special(RfJson *json, const RfModel *model, const RfSpecialPoint *point) {
  rf_json_open(json, NULL, '{', TRUE);
  rf_json_string(json, "kind", rf_special_id(point->kind));
  rf_json_numbers(json, "values", point->values, 2);
  rf_json_numbers(json, "state", point->state, model->n_states);
  rf_json_numbers(json, "omegas", point->omegas,
                  !isnan(point->omegas[0]) + !isnan(point->omegas[1]));
  write_change(json, "changes_stability", point->change);
  rf_json_close(json, '}');
}

char *rf_data_curves_json(const RfModel *model, const RfCurves *curves, const RfBorders *borders,
                          const GArray *meetings) {
  RF_IN_ENGLISH_IF(TRUE);
  RfJson json = rf_json_start();
  rf_json_open(&json, NULL, '{', FALSE);
  rf_data_names_json(&json, model);
  rf_json_open(&json, "varied", '[', TRUE);
  for (int k = 0; k < 2; k++)
    rf_json_string(&json, NULL, model->parameters[curves->axes[k].index].name);
  rf_json_close(&json, ']');
  rf_json_flag(&json, "exhaustive", curves->exhaustive);
  rf_data_notes_json(&json, rf_notes_on_curves(curves));
  rf_json_open(&json, "points", '[', FALSE);
  for (guint i = 0; i < curves->points->len; i++)
    write_special(&json, model, &g_array_index(curves->points, RfSpecialPoint, i));
  rf_json_close(&json, ']');
  rf_json_open(&json, "curves", '[', FALSE);
  for (guint i = 0; i < curves->curves->len; i++)
    write_curve(&json, model, &g_array_index(curves->curves, RfBifurcationCurve, i));
  rf_json_close(&json, ']');
  if (borders) {
    rf_json_open(&json, "turing", '{', FALSE);
    rf_json_flag(&json, "exhaustive", curves->exhaustive && !borders->lost);
    rf_data_turing_curves_json(&json, model, borders, meetings);
    rf_json_close(&json, '}');
  }
  rf_json_close(&json, '}');
  return rf_json_finish(&json);
}

/* All that follows the curve's number and the kind. What is not of the well-mixed model has a
 * criticality of NULL, and changes nothing of that. */
static void add_row(GString *csv, const RfModel *model, const RfCurvePoint *point,
                    const char *criticality, const double *state) {
  static const char *const changes[] = {"undecided", "yes", "no"};
  for (int k = 0; k < 2; k++)
    rf_csv_number(csv, point->values[k]);
  g_string_append_printf(csv, ",%s,%s", criticality ? changes[point->change] : "",
                         criticality ? criticality : "");
  rf_csv_number(csv, point->omega);
  rf_csv_number(csv, point->l1);
  for (int i = 0; i < model->n_states; i++)
    rf_csv_number(csv, state[i]);
  g_string_append_c(csv, '\n');
}

static void add_turing_rows(GString *csv, const RfModel *model, const RfBorders *borders,
                            const GArray *meetings, guint number) {
  for (guint k = 0; k < borders->curves->len; k++) {
    const RfBorder *curve = &g_array_index(borders->curves, RfBorder, k);
    for (int i = 0; i < curve->count; i++) {
      RfCurvePoint point = {{curve->points[i][0], curve->points[i][1]}, NAN, NAN};
      g_string_append_printf(csv, "%u,%s", number + k, rf_pattern_region_id(curve->kind));
      add_row(csv, model, &point, NULL, curve->states + (gsize)i * model->n_states);
    }
  }
  for (guint i = 0; i < meetings->len; i++) {
    const RfTuringHopf *meeting = &g_array_index(meetings, RfTuringHopf, i);
    RfCurvePoint point = {{meeting->values[0], meeting->values[1]}, meeting->omega, NAN};
    g_string_append_printf(csv, ",%s", rf_pattern_region_id(RF_PATTERN_TURING_HOPF));
    add_row(csv, model, &point, NULL, meeting->state);
  }
}

char *rf_data_curves_csv(const RfModel *model, const RfCurves *curves, const RfBorders *borders,
                         const GArray *meetings) {
  GString *csv = g_string_new(NULL);
  g_string_printf(csv, "curve,kind,%s,%s,changes_stability,criticality,hopf_omega,hopf_l1",
                  model->parameters[curves->axes[0].index].name,
                  model->parameters[curves->axes[1].index].name);
  for (int i = 0; i < model->n_states; i++)
    g_string_append_printf(csv, ",%s", model->states[i].name);
  g_string_append_c(csv, '\n');
  for (guint k = 0; k < curves->curves->len; k++) {
    const RfBifurcationCurve *curve = &g_array_index(curves->curves, RfBifurcationCurve, k);
    for (guint i = 0; i < curve->points->len; i++) {
      const RfCurvePoint *point = point_of(curve, i);
      g_string_append_printf(csv, "%u,%s", k + 1, rf_event_id(curve->kind));
      add_row(csv, model, point,
              curve->kind == RF_EVENT_HOPF ? rf_criticality_id(point->criticality) : "",
              state_of(model, curve, i));
    }
  }
  for (guint i = 0; i < curves->points->len; i++) {
    const RfSpecialPoint *special = &g_array_index(curves->points, RfSpecialPoint, i);
    RfCurvePoint point = {{special->values[0], special->values[1]},
                          special->omegas[0],
                          NAN,
                          .change = special->change};
    g_string_append_printf(csv, ",%s", rf_special_id(special->kind));
    add_row(csv, model, &point, "", special->state);
  }
  if (borders)
    add_turing_rows(csv, model, borders, meetings, curves->curves->len + 1);
  return g_string_free(csv, FALSE);
}
