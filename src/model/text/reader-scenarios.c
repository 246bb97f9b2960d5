/* Reads the statements that name sets of values: special cases and scenarios. */
#include "model/text/names.h"
#include "model/text/reader-domain.h"
#include "model/text/reader.h"

#include <glib/gi18n.h>

enum { MOST_FAMILIES = 8, MOST_CASES = 32, MOST_SCENARIOS = 100, MOST_PRINTED = 16 };

/* NAME = EXPRESSION, … */
static gboolean read_settings(RfReader *self, RfSettings *settings) {
  do {
    gboolean room = rf_reader_has_room(self, settings->definitions->len, RF_MAX_PARAMETERS);
    const RfToken *name = room ? rf_reader_name(self) : NULL;
    if (!name)
      return FALSE;
    RfDefinition *definition = rf_definition_new(RF_DEFINITION_SETTING, name);
    g_ptr_array_add(settings->definitions, definition);
    if (!rf_reader_body(self, definition))
      return FALSE;
  } while (rf_lexer_accept(self->lexer, ","));
  return TRUE;
}

/* The latest of `items`, which the statement being read adds to. */
static gpointer latest(RfReader *self, const GPtrArray *items, const char *keyword) {
  if (items->len > 0)
    return items->pdata[items->len - 1];
  rf_refuse_at(self->error, (RfPlace){rf_reader_place(self).line, 1},
               _("This line belongs below a “%s” line."), keyword);
  return NULL;
}

static RfScenario *latest_scenario(RfReader *self) {
  return latest(self, self->model->scenarios, "scenario");
}

static gboolean read_family(RfReader *self) {
  if (!rf_reader_has_room(self, self->model->families->len, MOST_FAMILIES))
    return FALSE;
  RfFamily *family = rf_family_new();
  family->group = self->group;
  g_ptr_array_add(self->model->families, family);
  return rf_reader_text(self, &family->name);
}

static gboolean read_case(RfReader *self) {
  RfFamily *family = latest(self, self->model->families, "cases");
  if (!family || !rf_reader_has_room(self, family->cases->len, MOST_CASES))
    return FALSE;
  RfCase *special = g_new0(RfCase, 1);
  special->settings = rf_settings_new();
  g_ptr_array_add(family->cases, special);
  return rf_reader_text(self, &special->name) &&
         (!rf_lexer_accept(self->lexer, ":") || read_settings(self, special->settings));
}

static gboolean read_scenario(RfReader *self) {
  gboolean room = rf_reader_has_room(self, self->model->scenarios->len, MOST_SCENARIOS);
  const RfToken *id = room ? rf_reader_name(self) : NULL;
  if (!id)
    return FALSE;
  if (rf_model_find_scenario(self->model, id->text, NULL))
    return rf_refuse_at(self->error, id->place, _("“%s” is already defined."), id->text);
  RfScenario *scenario = rf_scenario_new(id);
  g_ptr_array_add(self->model->scenarios, scenario);
  return rf_reader_text(self, &scenario->title);
}

static gboolean read_caption(RfReader *self) {
  RfScenario *scenario = latest_scenario(self);
  return scenario && rf_reader_text(self, &scenario->caption);
}

static gboolean read_set(RfReader *self) {
  RfScenario *scenario = latest_scenario(self);
  return scenario && read_settings(self, scenario->settings);
}

static gboolean read_compare(RfReader *self) {
  RfScenario *scenario = latest_scenario(self);
  if (scenario && !scenario->compared)
    scenario->compared = rf_settings_new();
  return scenario && read_settings(self, scenario->compared);
}

static gboolean read_until(RfReader *self) {
  RfScenario *scenario = latest_scenario(self);
  return scenario && rf_reader_checked(self, &self->model->duration, &scenario->duration);
}

static gboolean read_vary(RfReader *self) {
  RfScenario *scenario = latest_scenario(self);
  return scenario && rf_reader_vary(self, &scenario->sweep);
}

static gboolean read_within(RfReader *self) {
  RfScenario *scenario = latest_scenario(self);
  if (scenario)
    scenario->has_domain = TRUE;
  return scenario && rf_reader_domain(self, &scenario->domain);
}

static gboolean read_start(RfReader *self) {
  RfScenario *scenario = latest_scenario(self);
  const RfModel *model = self->model;
  if (!scenario ||
      !rf_reader_has_room(self, scenario->starts->len / MAX(model->n_states, 1), RF_MAX_STARTS))
    return FALSE;
  for (int i = 0; i < model->n_states; i++) {
    double value = 0;
    if ((i > 0 && !rf_lexer_expect(self->lexer, ",", self->error)) ||
        !rf_reader_checked(self, &model->states[i], &value))
      return FALSE;
    g_array_append_val(scenario->starts, value);
  }
  return TRUE;
}

/* The index of the next word among `words`, or -1. */
static int read_word(RfReader *self, const char *const *words) {
  const RfToken *word = rf_reader_name(self);
  g_autoptr(GPtrArray) known = g_ptr_array_new();
  for (int i = 0; word && words[i]; i++) {
    if (rf_token_is(word, words[i]))
      return i;
    g_ptr_array_add(known, (char *)words[i]);
  }
  if (word) {
    g_autofree char *message = rf_names_explain_unknown(word->text, known);
    rf_refuse_at(self->error, word->place, "%s", message);
  }
  return -1;
}

static gboolean read_kept_name(RfReader *self, const char **name, RfPlace *place) {
  const RfToken *word = rf_reader_name(self);
  if (!word)
    return FALSE;
  *name = g_string_chunk_insert(self->model->strings, word->text);
  *place = word->place;
  return TRUE;
}

/* [([no] OPTION, …)] */
static gboolean read_options(RfReader *self, const char **options) {
  if (!rf_lexer_accept(self->lexer, "("))
    return TRUE;
  g_autoptr(GString) names = g_string_new(NULL);
  do {
    gboolean negated = rf_lexer_accept(self->lexer, "no");
    const RfToken *word = rf_reader_name(self);
    if (!word)
      return FALSE;
    g_string_append_printf(names, "%s%s ", negated ? "-" : "", word->text);
  } while (rf_lexer_accept(self->lexer, ","));
  *options = g_string_chunk_insert(self->model->strings, names->str);
  return rf_lexer_expect(self->lexer, ")", self->error);
}

static gboolean read_view(RfReader *self) {
  RfScenario *scenario = latest_scenario(self);
  return scenario && read_kept_name(self, &scenario->view, &scenario->view_place) &&
         read_options(self, &scenario->view_options);
}

/* panels VIEW [(OPTION, …)], … [from SCENARIO] [: NAME = EXPRESSION, …] */
static gboolean read_panels(RfReader *self) {
  RfScenario *scenario = latest_scenario(self);
  if (!scenario)
    return FALSE;
  int count = 0;
  for (guint i = 0; i < scenario->panels->len; i++)
    count += g_array_index(scenario->panels, RfScenarioPanels, i).n_views;
  g_array_append_vals(scenario->panels, &(RfScenarioPanels){0}, 1);
  RfScenarioPanels *panels =
      &g_array_index(scenario->panels, RfScenarioPanels, scenario->panels->len - 1);
  do {
    int index = panels->n_views;
    if (count + index == RF_MAX_PANELS)
      return rf_refuse_at(self->error, rf_reader_place(self),
                          _("A figure can have at most %d panels."), RF_MAX_PANELS);
    if (!read_kept_name(self, &panels->views[index], &panels->view_places[index]) ||
        !read_options(self, &panels->options[index]))
      return FALSE;
    panels->n_views++;
  } while (rf_lexer_accept(self->lexer, ","));
  if (rf_lexer_accept(self->lexer, "from") &&
      !read_kept_name(self, &panels->source, &panels->source_place))
    return FALSE;
  if (rf_lexer_accept(self->lexer, ":"))
    panels->settings = rf_settings_new();
  return !panels->settings || read_settings(self, panels->settings);
}

static gboolean read_printed_value(RfReader *self, RfPrinted *printed, int index) {
  const RfToken *digits =
      rf_lexer_peek(self->lexer, rf_token_is(rf_lexer_peek(self->lexer, 0), "-"));
  if (digits->kind != RF_TOKEN_NUMBER || strpbrk(digits->text, "eE"))
    return rf_lexer_refuse(self->lexer, _("a decimal number without an exponent"), self->error);
  const char *point = strchr(digits->text, '.');
  printed->last_digit[index] = point ? pow(10, -(double)strlen(point + 1)) : 1;
  return rf_reader_number(self, &printed->values[index]);
}

/* printed KIND [DELAY] [VALUE, …] */
static gboolean read_printed(RfReader *self) {
  static const char *const kinds[] = {"equilibrium", "stable",     "unstable", "routh_hurwitz",
                                      "critical",    "frequency",  "p0",       "rest",
                                      "cycle",       "extinction", NULL};
  RfScenario *scenario = latest_scenario(self);
  if (!scenario || !rf_reader_has_room(self, scenario->printed->len, MOST_PRINTED))
    return FALSE;
  int kind = read_word(self, kinds);
  if (kind < 0)
    return FALSE;
  RfPrinted printed = {.kind = kind, .parameter = -1};
  if (kind == RF_PRINTED_CRITICAL || kind == RF_PRINTED_FREQUENCY || kind == RF_PRINTED_P0) {
    printed.n_values = 1;
    if (!rf_reader_parameter(self, &printed.parameter))
      return FALSE;
  } else if (kind == RF_PRINTED_EQUILIBRIUM) {
    printed.n_values = self->model->n_states;
  } else if (kind == RF_PRINTED_ROUTH_HURWITZ) {
    printed.n_values = 2;
  }
  for (int i = 0; i < printed.n_values; i++)
    if ((i > 0 && !rf_lexer_expect(self->lexer, ",", self->error)) ||
        !read_printed_value(self, &printed, i))
      return FALSE;
  g_array_append_val(scenario->printed, printed);
  return TRUE;
}

const RfStatement rf_scenario_statements[] = {
    {"cases", read_family},    {"case", read_case},   {"scenario", read_scenario},
    {"caption", read_caption}, {"set", read_set},     {"compare", read_compare},
    {"start", read_start},     {"until", read_until}, {"within", read_within},
    {"view", read_view},       {"vary", read_vary},   {"printed", read_printed},
    {"panels", read_panels},   {NULL, NULL},
};
