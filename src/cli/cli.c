#include "cli/cli.h"
#include "study/fields.h"

#include "analysis/survey/plane.h"
#include "base/file-write.h"
#include "base/number.h"
#include "cli/placeholders.h"
#include "model/text/names.h"
#include "model/values.h"
#include "study/addition.h"
#include "study/axes.h"
#include "study/domain.h"
#include "study/study-file.h"

#include <errno.h>
#include <glib/gi18n.h>

const char *cli_option(const Cli *self, const char *name) {
  for (guint i = self->options->len; i-- > 0;) {
    const CliOption *option = &g_array_index(self->options, CliOption, i);
    if (g_str_equal(option->name, name))
      return option->value ? option->value : "";
  }
  return NULL;
}

gboolean cli_parse_number(const char *subject, const char *text, double *value, GError **error) {
  gboolean parsed = rf_number_parse(text, value, error);
  if (!parsed)
    g_prefix_error(error, "%s: ", subject);
  return parsed;
}

gboolean cli_number(const Cli *self, const char *name, double *value, GError **error) {
  g_autofree char *subject = g_strconcat("--", name, NULL);
  return !cli_option(self, name) || cli_parse_number(subject, cli_option(self, name), value, error);
}

gboolean cli_count(const Cli *self, const char *name, double least, double most, double *value,
                   GError **error) {
  if (!cli_option(self, name))
    return TRUE;
  return cli_number(self, name, value, error) &&
         ((*value >= least && *value <= most && *value == floor(*value)) ||
          rf_refuse(error, _("--%s must be a whole number from %.0f to %.0f."), name, least, most));
}

static gboolean apply_setting(RfStudy *study, const char *text, GError **error) {
  g_auto(GStrv) parts = g_strsplit(text, "=", 2);
  double value = 0;
  if (g_strv_length(parts) != 2)
    return rf_refuse(error, _("“%s” is not of the form NAME=VALUE."), text);
  g_strstrip(parts[0]);
  return cli_parse_number(parts[0], parts[1], &value, error) &&
         rf_study_set(study, parts[0], value, error);
}

/* A copy of the study with a comma-separated list of settings applied. */
static RfStudy *vary_study(const RfStudy *study, const char *list, GError **error) {
  g_autoptr(RfStudy) copy = rf_study_copy(study);
  g_auto(GStrv) settings = g_strsplit(list, ",", -1);
  for (char **setting = settings; *setting; setting++)
    if (!apply_setting(copy, *setting, error))
      return NULL;
  return g_steal_pointer(&copy);
}

static gboolean add_start(RfStudy *study, const RfStudy *base, const char *list, GError **error) {
  g_autoptr(RfStudy) varied = vary_study(base, list, error);
  if (varied && !rf_same_numbers(varied->values, base->values, base->model->n_parameters))
    return rf_refuse(error, _("--start takes state variables only. Set parameters with --set."));
  return varied && rf_study_add_start(study, rf_study_start(varied), error);
}

static gboolean add_pin(RfStudy *study, const char *list, GError **error) {
  if (study->n_pins == RF_MAX_PINS)
    return rf_refuse(error, _("There can be at most %d pins."), RF_MAX_PINS);
  g_autoptr(RfStudy) varied = vary_study(study, list, error);
  if (!varied)
    return FALSE;
  rf_study_pin(varied);
  study->pins[study->n_pins++] = varied->pins[varied->n_pins - 1];
  return TRUE;
}

/* Applies every use of one option, in order. */
static gboolean apply_all(Cli *self, const char *name, GError **error) {
  g_autoptr(RfStudy) base = rf_study_copy(self->study);
  if (g_str_equal(name, "start") && cli_option(self, name))
    self->study->n_starts = 0;
  for (guint i = 0; i < self->options->len; i++) {
    const CliOption *option = &g_array_index(self->options, CliOption, i);
    if (g_str_equal(option->name, name) &&
        !(g_str_equal(name, "set")     ? apply_setting(self->study, option->value, error)
          : g_str_equal(name, "start") ? add_start(self->study, base, option->value, error)
                                       : add_pin(self->study, option->value, error)))
      return FALSE;
  }
  return TRUE;
}

static gboolean apply_domain(Cli *self, GError **error) {
  for (const char *const *part = rf_domain_parts; *part; part++) {
    const char *text = cli_option(self, *part);
    if (text && !rf_study_set_domain(self->study, *part, text, error)) {
      g_prefix_error(error, "--%s: ", *part);
      return FALSE;
    }
  }
  return cli_number(self, "disturbance", &self->study->disturbance, error);
}

gboolean cli_apply_noise(Cli *self, GError **error) {
  RfStudy *study = self->study;
  const RfField *field = rf_fields_find(rf_study_fields, "runs");
  double runs = study->runs;
  if (!cli_count(self, "runs", field->least, field->most, &runs, error) ||
      !cli_number(self, "extinct-below", &study->extinct_below, error) ||
      !cli_number(self, "tolerance", &study->noise_tolerance, error))
    return FALSE;
  study->runs = (int)runs;
  return rf_study_check(study, error);
}

gboolean cli_apply_values(Cli *self, GError **error) {
  RfStudy *study = self->study;
  double active = cli_option(self, "start") ? 0 : study->active_start;
  double seed = study->seed;
  if (!apply_all(self, "set", error) || !apply_all(self, "start", error) ||
      !cli_count(self, "seed", 0, G_MAXINT32, &seed, error) || !apply_domain(self, error) ||
      !cli_count(self, "active-start", 0, study->n_starts - 1, &active, error))
    return FALSE;
  study->active_start = (int)active;
  study->seed = (int)seed;
  return apply_all(self, "pin", error) && cli_number(self, "until", &study->duration, error) &&
         cli_number(self, "tolerance", &study->tolerance, error);
}

static gboolean replace_study(Cli *self, RfStudy *study) {
  if (study) {
    rf_study_free(self->study);
    self->study = study;
  }
  return study != NULL;
}

static gboolean load_scenario(Cli *self, const char *id, GError **error) {
  g_autoptr(GArray) choices = rf_scenario_choices(self->study->model);
  g_autoptr(GPtrArray) ids = g_ptr_array_new();
  for (guint i = 0; i < choices->len; i++)
    g_ptr_array_add(ids, g_array_index(choices, RfScenarioChoice, i).scenario->id);
  int index = rf_names_find(id, ids, error);
  rf_study_reset_panels(self->study, self->study->front);
  return index >= 0 &&
         replace_study(self, rf_study_of_choice(self->study,
                                                &g_array_index(choices, RfScenarioChoice, index)));
}

static gboolean add(Cli *self, const char *id, GError **error) {
  const RfAddition *addition = rf_addition_find(id, error);
  if (addition && replace_study(self, rf_study_with(self->study, addition, error)))
    return TRUE;
  g_prefix_error(error, "--with: ");
  return FALSE;
}

gboolean cli_load_study(Cli *self, GError **error) {
  gboolean is_study = FALSE;
  self->study = rf_study_open(&rf_views, self->source, &is_study, error);
  if (self->study && cli_option(self, "defaults")) {
    g_autoptr(RfStudy) saved = self->study;
    self->study = rf_study_new(&rf_views, saved->model);
  }
  RfStudy *study = self->study;
  if (!study)
    return FALSE;
  g_autofree char *name = g_filename_display_name(self->source);
  for (guint i = 0; i < study->model->remarks->len; i++)
    g_printerr("refugia-cli: %s: %s\n", name, (char *)study->model->remarks->pdata[i]);
  const char *scenario = cli_option(self, "scenario"), *addition = cli_option(self, "with");
  return (!scenario || load_scenario(self, scenario, error)) &&
         (!addition || add(self, addition, error)) && cli_apply_values(self, error) &&
         rf_study_check(self->study, error) && cli_check_placeholders(self, is_study, error);
}

static gboolean parse_axis(const RfStudy *study, const RfView *view, int axis, const char *text,
                           gboolean needs_count, RfVary *vary, GError **error) {
  *vary = (RfVary){.from = NAN, .to = NAN};
  g_autoptr(GRegex) form = g_regex_new("^[^=:]*(=[^=:]*:[^=:]*(:[^=:]*)?)?$", G_REGEX_RAW, 0, NULL);
  g_auto(GStrv) parts = g_strsplit_set(text, "=:", -1);
  guint count = g_strv_length(parts);
  if (count == 0 || !g_regex_match(form, text, 0, NULL) || (needs_count && count == 3))
    return rf_refuse(error,
                     needs_count ? _("“%s” is not of the form NAME=FROM:TO:COUNT.")
                                 : _("“%s” is not of the form NAME=FROM:TO."),
                     text);
  if (!rf_axis_find(study->model, view, axis, parts[0], &vary->index, error))
    return FALSE;
  if (count == 1)
    return TRUE;
  const RfQuantity *quantity = rf_axis_quantity_at(study->model, view, axis, vary->index);
  double points = 0;
  if (!cli_parse_number(parts[0], parts[1], &vary->from, error) ||
      !cli_parse_number(parts[0], parts[2], &vary->to, error) ||
      (parts[3] && !cli_parse_number(parts[0], parts[3], &points, error)) ||
      !rf_quantity_check(quantity, vary->from, error) ||
      !rf_quantity_check(quantity, vary->to, error))
    return FALSE;
  gboolean single = needs_count && points == 1 && vary->from == vary->to;
  if (parts[3] && !single && (points < 2 || points > RF_MAX_GRID || points != floor(points)))
    return rf_refuse(error, _("In “%s”, COUNT must be a whole number from 2 to %d."), text,
                     RF_MAX_GRID);
  if (!single &&
      !rf_scale_is_usable((RfScale){MIN(vary->from, vary->to), MAX(vary->from, vary->to)}))
    return rf_refuse(error,
                     needs_count ? _("In “%s”, FROM and TO must differ, unless COUNT is 1.")
                                 : _("In “%s”, FROM and TO must differ."),
                     text);
  vary->count = (int)points;
  return TRUE;
}

gboolean cli_parse_vary(const RfStudy *study, const RfView *view, int axis, const char *text,
                        RfVary *vary, GError **error) {
  return parse_axis(study, view, axis, text, TRUE, vary, error);
}

gboolean cli_parse_range(const RfStudy *study, const RfView *view, int axis, const char *text,
                         RfVary *vary, GError **error) {
  return parse_axis(study, view, axis, text, FALSE, vary, error);
}

gboolean cli_write(const Cli *self, const void *bytes, gsize length, GError **error) {
  if (self->output)
    return rf_file_write(self->output, bytes, length, error);
  if (fwrite(bytes, 1, length, stdout) == length && fflush(stdout) == 0)
    return TRUE;
  g_set_error(error, RF_ERROR, RF_ERROR_WRITE, _("Standard output could not be written: %s."),
              g_strerror(errno));
  return FALSE;
}
