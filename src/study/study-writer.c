#include "base/json.h"
#include "study/axes.h"
#include "study/domain.h"
#include "study/fields.h"
#include "study/panels.h"
#include "study/study-file.h"

/* All of them, so that a later change of defaults cannot change a saved figure. */
static void write_fields(RfJson *json, const RfField *fields, gconstpointer settings) {
  for (const RfField *field = fields; field->name; field++) {
    if (field->type == RF_FIELD_TEXT)
      rf_json_string(json, field->name, rf_field_text(field, settings));
    else if (field->type == RF_FIELD_FLAG)
      rf_json_flag(json, field->name, rf_field_number(field, settings) != 0);
    else
      rf_json_number(json, field->name, rf_field_number(field, settings));
  }
}

static void write_named(RfJson *json, const char *key, const RfQuantity *quantities,
                        const double *values, int count) {
  rf_json_open(json, key, '{', TRUE);
  for (int i = 0; i < count; i++)
    rf_json_number(json, quantities[i].name, values[i]);
  rf_json_close(json, '}');
}

static void write_model(RfJson *json, const RfModel *model) {
  g_auto(GStrv) lines = g_strsplit(model->text, "\n", -1);
  rf_json_open(json, "model", '{', FALSE);
  rf_json_string(json, "id", model->id);
  rf_json_open(json, "text", '[', FALSE);
  for (char **line = lines; *line; line++)
    rf_json_string(json, NULL, *line);
  rf_json_close(json, ']');
  rf_json_close(json, '}');
}

static void write_roles(RfJson *json, const char *key, guint roles) {
  rf_json_open(json, key, '[', TRUE);
  for (int role = 1; role < RF_ROLES; role++)
    if (roles & (1U << role))
      rf_json_string(json, NULL, rf_role_id(role));
  rf_json_close(json, ']');
}

static void write_view(RfJson *json, const char *key, const RfStudy *study, const RfView *view) {
  rf_json_open(json, key, '{', TRUE);
  for (int axis = 0; axis < 2; axis++)
    if (rf_axis_quantity(study, view, axis))
      rf_json_string(json, axis ? "y" : "x", rf_axis_quantity(study, view, axis)->name);
  write_fields(json, rf_view_fields, rf_study_view(study, view));
  guint hidden = rf_study_view(study, view)->hidden,
        shown = view->hidden & ~hidden & ~RF_FIRST_ROLES;
  write_roles(json, "hide", hidden);
  if (shown)
    write_roles(json, "show", shown);
  rf_json_close(json, '}');
}

static void write_domain(RfJson *json, const RfStudy *study) {
  rf_json_open(json, "domain", '{', TRUE);
  for (const char *const *part = rf_domain_parts; *part; part++) {
    g_autofree char *text = rf_study_domain_text(study, *part);
    rf_json_string(json, *part, text);
  }
  rf_json_close(json, '}');
}

static void write_runs(RfJson *json, const RfStudy *study) {
  const RfModel *model = study->model;
  write_named(json, "values", model->parameters, study->values, model->n_parameters);
  rf_json_open(json, "starts", '[', FALSE);
  for (int i = 0; i < study->n_starts; i++)
    write_named(json, NULL, model->states, study->starts[i], model->n_states);
  rf_json_close(json, ']');
  rf_json_number(json, "duration", study->duration);
  write_fields(json, rf_study_fields, study);
  if (model->diffusion)
    write_domain(json, study);
  rf_json_open(json, "pins", '[', FALSE);
  for (int i = 0; i < study->n_pins; i++) {
    rf_json_open(json, NULL, '{', FALSE);
    write_named(json, "values", model->parameters, study->pins[i].values, model->n_parameters);
    write_named(json, "start", model->states, study->pins[i].start, model->n_states);
    rf_json_close(json, '}');
  }
  rf_json_close(json, ']');
}

static void write_panel(RfJson *json, const RfStudy *study, int index) {
  RfPanel panel = study->panels[index];
  if (!panel.own) {
    rf_json_string(json, NULL, panel.view->id);
    return;
  }
  rf_json_open(json, NULL, '{', FALSE);
  rf_json_string(json, "view", panel.view->id);
  write_runs(json, panel.own);
  write_view(json, "settings", panel.own, panel.view);
  if (!rf_panels_same_model(panel.own, study))
    write_model(json, panel.own->model);
  rf_json_close(json, '}');
}

static void write_export(RfJson *json, const RfStudy *study) {
  rf_json_open(json, "export", '{', FALSE);
  rf_json_string(json, "format", rf_format_extension(study->export.format));
  rf_json_open(json, "panels", '[', !rf_study_has_own_panels(study));
  for (int i = 0; i < study->n_panels; i++)
    write_panel(json, study, i);
  rf_json_close(json, ']');
  write_fields(json, rf_export_fields, &study->export);
  rf_json_close(json, '}');
}

char *rf_study_to_text(const RfStudy *study) {
  const RfModel *model = study->model;
  RfJson json = rf_json_start();
  rf_json_open(&json, NULL, '{', FALSE);
  rf_json_number(&json, "refugia-study", RF_STUDY_FORMAT);
  write_runs(&json, study);
  if (study->scenario)
    rf_json_string(&json, "scenario", study->scenario->id);
  rf_json_string(&json, "front", study->front->id);
  rf_json_open(&json, "views", '{', FALSE);
  for (int i = 0; i < study->view_list->count; i++)
    write_view(&json, study->view_list->all[i]->id, study, study->view_list->all[i]);
  rf_json_close(&json, '}');
  write_export(&json, study);
  write_model(&json, model);
  rf_json_close(&json, '}');
  return rf_json_finish(&json);
}
