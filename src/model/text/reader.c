/* Reads a model file, a statement to a line. */
#include "model/text/reader.h"

#include "model/kinds/kind.h"
#include "model/text/lower.h"
#include "model/text/names.h"
#include "model/text/reader-diffusion.h"
#include "model/text/reader-domain.h"
#include "model/text/reader-jumps.h"
#include "model/text/reader-noise.h"
#include "model/values.h"

#include <glib/gi18n.h>

enum { MOST_DEFINITIONS = 512, MOST_ARGUMENTS = 16, MOST_REQUIREMENTS = 64 };

static gboolean check_new_name(RfReader *self, const RfToken *name) {
  const RfModel *model = self->model;
  if (rf_lower_is_reserved(name->text))
    return rf_refuse_at(self->error, name->place, _("The name “%s” is reserved."), name->text);
  if (rf_model_find_state(model, name->text) >= 0 ||
      rf_model_find_parameter(model, name->text) >= 0 || rf_model_find_helper(model, name->text))
    return rf_refuse_at(self->error, name->place, _("“%s” is already defined."), name->text);
  return TRUE;
}

static gboolean read_range(RfReader *self, RfRange *range) {
  RfLexer *lexer = self->lexer;
  range->low_open = rf_lexer_accept(lexer, "(");
  if ((!range->low_open && !rf_lexer_expect(lexer, "[", self->error)) ||
      !rf_reader_number(self, &range->low) || !rf_lexer_expect(lexer, ",", self->error) ||
      !rf_reader_number(self, &range->high))
    return FALSE;
  range->high_open = rf_lexer_accept(lexer, ")");
  return range->high_open || rf_lexer_expect(lexer, "]", self->error);
}

static void guess_slider(RfQuantity *quantity) {
  RfRange valid = quantity->valid;
  double reach = quantity->value == 0 ? 1 : MIN(2 * fabs(quantity->value), 1e300);
  double low = MAX(valid.low, quantity->value >= 0 ? 0 : quantity->value - reach);
  double high = MIN(valid.high, MIN(quantity->value + reach, DBL_MAX));
  double margin = (high - low) / 100;
  quantity->slider_automatic = TRUE;
  quantity->slider_low = rf_range_contains(valid, low) ? low : low + margin;
  quantity->slider_high = rf_range_contains(valid, high) ? high : high - margin;
}

/* NAME = VALUE ["meaning"] [in RANGE] [slider LOW to HIGH [log]] */
static gboolean read_quantity(RfReader *self, RfQuantity *quantities, int *count, guint most) {
  RfLexer *lexer = self->lexer;
  if ((guint)*count >= most)
    return rf_refuse_at(self->error, rf_reader_place(self),
                        _("A model may have at most %d variables and %d parameters."),
                        RF_MAX_STATES, RF_MAX_PARAMETERS);
  const RfToken *name = rf_reader_name(self);
  if (!name || !check_new_name(self, name))
    return FALSE;
  RfQuantity *quantity = &quantities[(*count)++];
  *quantity = (RfQuantity){.name = g_strdup(name->text),
                           .meaning = "",
                           .explanation = "",
                           .group = self->group,
                           .valid = {-INFINITY, INFINITY, TRUE, TRUE},
                           .place = name->place};
  if (!rf_lexer_expect(lexer, "=", self->error) || !rf_reader_number(self, &quantity->value) ||
      (rf_reader_next_is(self, RF_TOKEN_STRING) && !rf_reader_text(self, &quantity->meaning)) ||
      (rf_lexer_accept(lexer, "in") && !read_range(self, &quantity->valid)) ||
      !rf_reader_check_at(self, quantity, quantity->value, name->place))
    return FALSE;
  if (quantity->valid.low == quantity->valid.high)
    return rf_refuse_at(self->error, name->place, _("A range must hold more than one value."));
  guess_slider(quantity);
  return !rf_lexer_accept(lexer, "slider") || rf_reader_slider(self, quantity);
}

static gboolean read_parameter(RfReader *self) {
  return read_quantity(self, self->model->parameters, &self->model->n_parameters,
                       RF_MAX_PARAMETERS);
}

static gboolean read_state(RfReader *self) {
  if (self->model->scenarios->len > 0)
    return rf_refuse_at(self->error, rf_reader_place(self),
                        _("State variables must be declared above the scenarios."));
  return read_quantity(self, self->model->states, &self->model->n_states, RF_MAX_STATES);
}

/* The usual slider is moved by whole decades if the duration lies outside it. */
static gboolean read_duration(RfReader *self) {
  RfQuantity *duration = &self->model->duration;
  if (!rf_reader_checked(self, duration, &duration->value))
    return FALSE;
  if (duration->value <= duration->slider_low || duration->value >= duration->slider_high) {
    double decade = pow(10, floor(log10(duration->value)));
    duration->slider_low = MAX(duration->valid.low, decade / 100);
    duration->slider_high = MIN(duration->valid.high, decade * 50);
  }
  return !rf_lexer_accept(self->lexer, "slider") || rf_reader_slider(self, duration);
}

static gboolean read_title(RfReader *self) {
  return rf_reader_text(self, &self->model->title);
}

static gboolean read_summary(RfReader *self) {
  return rf_reader_text(self, &self->model->summary);
}

static gboolean read_citation(RfReader *self) {
  return rf_reader_text(self, &self->model->citation);
}

static gboolean read_group(RfReader *self) {
  return rf_reader_text(self, &self->group);
}

/* explain PARAMETER "sentence" */
static gboolean read_explanation(RfReader *self) {
  int index = 0;
  return rf_reader_parameter(self, &index) &&
         rf_reader_text(self, &self->model->parameters[index].explanation);
}

static gboolean read_threshold(RfReader *self) {
  return rf_reader_parameter(self, &self->model->threshold_parameter);
}

static gboolean read_domain(RfReader *self) {
  return rf_reader_domain(self, &self->model->domain);
}

static gboolean read_sweep(RfReader *self) {
  return rf_reader_vary(self, &self->model->sweep);
}

/* axes [STATE [from LOW to HIGH],] STATE [from LOW to HIGH]. One alone is the vertical axis. */
static gboolean read_axes(RfReader *self) {
  RfVary *axes = self->model->axes;
  axes[1].index = -1;
  for (int count = 0; count == 0 || (count == 1 && rf_lexer_accept(self->lexer, ",")); count++) {
    const RfToken *name = rf_reader_name(self);
    if (!name)
      return FALSE;
    axes[0] = axes[1];
    axes[1] = (RfVary){rf_model_find_state(self->model, name->text), NAN, NAN};
    if (axes[1].index < 0 || axes[1].index == axes[0].index)
      return rf_refuse_at(self->error, name->place,
                          _("The axes must be different state variables, declared above."));
    RfQuantity quantity = self->model->states[axes[1].index];
    if (rf_lexer_accept(self->lexer, "from")) {
      if (!rf_reader_slider(self, &quantity))
        return FALSE;
      axes[1].from = quantity.slider_low;
      axes[1].to = quantity.slider_high;
    }
  }
  return TRUE;
}

static gboolean read_chart(RfReader *self) {
  RfVary *axes = self->model->chart;
  RfPlace place = rf_reader_place(self);
  if (!rf_reader_vary(self, &axes[0]) || !rf_lexer_expect(self->lexer, ",", self->error) ||
      !rf_reader_vary(self, &axes[1]))
    return FALSE;
  return axes[0].index != axes[1].index ||
         rf_refuse_at(self->error, place, _("A chart needs two different parameters."));
}

/* require LEFT < RIGHT "reason" */
static gboolean read_requirement(RfReader *self) {
  if (!rf_reader_has_room(self, self->model->requirements->len, MOST_REQUIREMENTS))
    return FALSE;
  RfRequirement *requirement = g_new0(RfRequirement, 1);
  g_ptr_array_add(self->model->requirements, requirement);
  if (!rf_reader_expression(self, &requirement->smaller))
    return FALSE;
  const RfToken *relation = rf_lexer_peek(self->lexer, 0);
  if (relation->kind != RF_TOKEN_SYMBOL || !strchr("<>", relation->text[0]))
    return rf_lexer_refuse(self->lexer, "<, <=, >, >=", self->error);
  rf_lexer_take(self->lexer);
  requirement->strict = relation->text[1] != '=';
  if (relation->text[0] == '>')
    requirement->larger = g_steal_pointer(&requirement->smaller);
  return rf_reader_expression(self, requirement->smaller ? &requirement->larger
                                                         : &requirement->smaller) &&
         rf_reader_text(self, &requirement->reason);
}

static gboolean read_arguments(RfReader *self, RfDefinition *definition) {
  do {
    gboolean room = rf_reader_has_room(self, definition->arguments->len, MOST_ARGUMENTS);
    const RfToken *name = room ? rf_reader_name(self) : NULL;
    if (!name)
      return FALSE;
    if (g_ptr_array_find_with_equal_func(definition->arguments, name->text, g_str_equal, NULL))
      return rf_refuse_at(self->error, name->place, _("“%s” is already defined."), name->text);
    g_ptr_array_add(definition->arguments, g_strdup(name->text));
  } while (rf_lexer_accept(self->lexer, ","));
  return rf_lexer_expect(self->lexer, ")", self->error);
}

static gboolean read_definition(RfReader *self, RfDefinitionKind kind) {
  RfModel *model = self->model;
  gboolean room = rf_reader_has_room(self, model->definitions->len, MOST_DEFINITIONS);
  const RfToken *name = room ? rf_reader_name(self) : NULL;
  if (!name)
    return FALSE;
  if (rf_model_find_definition(model, kind, name->text))
    return rf_refuse_at(self->error, name->place, _("“%s” is already defined."), name->text);
  if ((kind == RF_DEFINITION_HELPER || kind == RF_DEFINITION_OUTPUT) && !check_new_name(self, name))
    return FALSE;
  RfDefinition *definition = rf_definition_new(kind, name);
  g_ptr_array_add(model->definitions, definition);
  definition->is_next = kind == RF_DEFINITION_RATE && !rf_lexer_accept(self->lexer, "'");
  if (definition->is_next && !rf_reader_generation(self))
    return FALSE;
  if (kind == RF_DEFINITION_HELPER && rf_lexer_accept(self->lexer, "(") &&
      !read_arguments(self, definition))
    return FALSE;
  return rf_reader_body(self, definition);
}

static gboolean read_output(RfReader *self) {
  return read_definition(self, RF_DEFINITION_OUTPUT);
}

static gboolean read_history(RfReader *self) {
  return read_definition(self, RF_DEFINITION_HISTORY);
}

static const RfStatement statements[] = {
    {"title", read_title},         {"summary", read_summary},
    {"citation", read_citation},   {"state", read_state},
    {"parameter", read_parameter}, {"explain", read_explanation},
    {"group", read_group},         {"duration", read_duration},
    {"time", rf_reader_time_unit}, {"period", rf_reader_period},
    {"require", read_requirement}, {"diffusion", rf_read_diffusion},
    {"noise", rf_read_noise},      {"derivative", rf_reader_derivative},
    {"domain", read_domain},       {"threshold", read_threshold},
    {"every", rf_read_every},      {"when", rf_read_when},
    {"output", read_output},       {"history", read_history},
    {"sweep", read_sweep},         {"chart", read_chart},
    {"axes", read_axes},           {NULL, NULL},
};

gboolean rf_reader_is_keyword(const char *word) {
  const RfStatement *tables[] = {statements, rf_scenario_statements};
  for (gsize i = 0; i < G_N_ELEMENTS(tables); i++)
    for (const RfStatement *statement = tables[i]; statement->keyword; statement++)
      if (g_str_equal(statement->keyword, word))
        return TRUE;
  return FALSE;
}

/* Whether the line has a colon, as "when(x > c): …" does and no helper. */
static gboolean has_colon(const RfLexer *lexer) {
  for (guint ahead = 0;; ahead++) {
    const RfToken *token = rf_lexer_peek(lexer, ahead);
    if (rf_token_is(token, ":") || token->kind == RF_TOKEN_NEWLINE || token->kind == RF_TOKEN_END)
      return token->kind == RF_TOKEN_SYMBOL;
  }
}

static gboolean read_statement(RfReader *self) {
  const RfToken *first = rf_lexer_peek(self->lexer, 0), *second = rf_lexer_peek(self->lexer, 1);
  if (first->kind != RF_TOKEN_NAME)
    return rf_lexer_refuse(self->lexer, _("an equation or a keyword"), self->error);
  if (rf_token_is(second, "'") || rf_reader_sees_generation(self))
    return read_definition(self, RF_DEFINITION_RATE);
  if (rf_token_is(second, "=") ||
      (rf_token_is(second, "(") && !second->after_space && !has_colon(self->lexer)))
    return read_definition(self, RF_DEFINITION_HELPER);

  g_autoptr(GPtrArray) keywords = g_ptr_array_new();
  const RfStatement *tables[] = {statements, rf_scenario_statements};
  for (gsize i = 0; i < G_N_ELEMENTS(tables); i++) {
    for (const RfStatement *statement = tables[i]; statement->keyword; statement++) {
      if (rf_lexer_accept(self->lexer, statement->keyword))
        return statement->read(self);
      g_ptr_array_add(keywords, (char *)statement->keyword);
    }
  }
  if (second->kind == RF_TOKEN_END && rf_lexer_take(self->lexer) && !rf_lexer_finished(self->lexer))
    return rf_lexer_refuse(self->lexer, "=", self->error);
  g_autofree char *message = rf_names_explain_unknown(first->text, keywords);
  return rf_refuse_at(self->error, first->place, "%s", message);
}

static gboolean read_header(RfReader *self) {
  rf_lexer_skip_newlines(self->lexer);
  RfPlace place = rf_reader_place(self);
  double version = 0;
  if (!rf_lexer_accept(self->lexer, "refugia") || !rf_lexer_accept(self->lexer, "model"))
    return rf_refuse_at(
        self->error, place,
        _("This is not a model file, which begins with the line “refugia model %d”."),
        RF_MODEL_FORMAT);
  place = rf_reader_place(self);
  if (!rf_reader_number(self, &version))
    return FALSE;
  if (version != RF_MODEL_FORMAT)
    return rf_refuse_at(self->error, place,
                        _("This version of Refugia reads model format %d only. A file in a later "
                          "format needs a newer Refugia."),
                        RF_MODEL_FORMAT);
  return TRUE;
}

static gboolean read_file(RfReader *self) {
  if (!read_header(self))
    return FALSE;
  while (!rf_lexer_finished(self->lexer)) {
    if (!rf_reader_next_is(self, RF_TOKEN_NEWLINE))
      return rf_lexer_refuse(self->lexer, _("the end of the line"), self->error);
    rf_lexer_skip_newlines(self->lexer);
    if (!rf_lexer_finished(self->lexer) && !read_statement(self))
      return FALSE;
  }
  if (self->model->n_states == 0)
    return rf_refuse_at(self->error, rf_reader_place(self),
                        _("The model has no state variable. Declare one like this: state x = 1"));
  return rf_reader_assign_derivatives(self);
}

/* The duration gives up its symbol to anything of the model's own. */
static void name_duration(RfModel *model) {
  char **name = &model->duration.name;
  if (rf_model_find_parameter(model, *name) >= 0 || rf_model_find_state(model, *name) >= 0 ||
      rf_model_find_helper(model, *name)) {
    g_free(*name);
    *name = g_strdup("t_end");
  }
}

RfModel *rf_model_parse(const char *id, const char *text, GError **error) {
  g_return_val_if_fail(g_utf8_validate(text, -1, NULL), NULL);
  g_autoptr(RfLexer) lexer = rf_lexer_new(text);
  g_autoptr(RfModel) model = rf_model_new_empty(id, text);
  RfReader reader = {lexer, model, "", error};
  if (!read_file(&reader) || !rf_reader_settle_noise(&reader) ||
      !rf_reader_settle_generations(&reader) || !rf_model_compile(model, error))
    return NULL;
  name_duration(model);
  return g_steal_pointer(&model);
}
