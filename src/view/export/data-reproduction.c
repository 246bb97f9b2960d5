/* R₀ in the JSON of an analysis. */
#include "analysis/reproduction/elasticity.h"
#include "view/export/data.h"
#include "view/words/reproduction.h"

static void write_id(RfJson *json, const char *key, const char *id) {
  if (id)
    rf_json_string(json, key, id);
  else
    rf_json_literal(json, key, "null");
}

static void write_invasion(RfJson *json, const RfModel *model, const RfInvasion *invasion) {
  rf_json_number(json, "derived", invasion->r0);
  rf_json_open(json, "group", '[', TRUE);
  for (int i = 0; invasion->group && i < model->n_states; i++)
    if (rf_face_lacks(invasion->group->members, i))
      rf_json_string(json, NULL, model->states[i].name);
  rf_json_close(json, ']');
  if (!invasion->group || !invasion->located)
    return;
  rf_json_numbers(json, "state", invasion->resident.state, model->n_states);
  write_id(json, "resident",
           invasion->from_start  ? "start"
           : invasion->unsettled ? "unstable"
                                 : "stable");
  rf_json_number(json, "generations", invasion->group->generations);
}

void rf_data_reproduction_json(RfJson *json, const RfReproduction *reproduction) {
  static const char *const obstacles[] = {
      [RF_R0_FORCED] = "forced",
      [RF_R0_JUMPS] = "jumps",
      [RF_R0_MAP] = "map",
      [RF_R0_NO_GROUP] = "no-group",
      [RF_R0_SEVERAL_GROUPS] = "several-groups",
      [RF_R0_NO_RESIDENT] = "no-resident",
      [RF_R0_SEVERAL_STATES] = "several-states",
      [RF_R0_NO_LOSS] = "no-loss",
      [RF_R0_SINGULAR] = "singular",
      [RF_R0_NEGATIVE] = "negative",
      [RF_R0_PATH_UNKNOWN] = "no-resident",
      [RF_R0_NO_THRESHOLD] = "no-threshold",
  };
  static const char *const verdicts[] = {
      [RF_WRITTEN_UNCHECKED] = "unchecked",
      [RF_WRITTEN_EQUAL] = "equal",
      [RF_WRITTEN_EQUIVALENT] = "same-threshold",
      [RF_WRITTEN_WRONG] = "disagrees",
  };
  const RfModel *model = reproduction->model;
  rf_json_number(json, "r0", reproduction->r0);
  rf_json_open(json, "reproduction", '{', FALSE);
  write_invasion(json, model, &reproduction->derived);
  write_id(json, "obstacle", obstacles[reproduction->derived.obstacle]);
  write_id(json, "written", verdicts[reproduction->written]);
  double elasticities[RF_MAX_PARAMETERS];
  rf_r0_elasticities(reproduction, elasticities);
  rf_json_open(json, "elasticities", '{', TRUE);
  for (int i = 0; i < model->n_parameters && !isnan(reproduction->r0); i++)
    rf_json_number(json, model->parameters[i].name, elasticities[i]);
  rf_json_close(json, '}');
  g_autoptr(GArray) others = rf_reproduction_others(reproduction);
  rf_json_open(json, "others", '[', FALSE);
  for (guint i = 0; i < others->len; i++) {
    rf_json_open(json, NULL, '{', TRUE);
    write_invasion(json, model, &g_array_index(others, RfInvasion, i));
    rf_json_close(json, '}');
  }
  rf_json_close(json, ']');
  rf_data_notes_json(json, rf_r0_notes(reproduction));
  rf_json_close(json, '}');
}
