#include "study/edit.h"

#include "model/additions.h"
#include "model/values.h"
#include "study/domain.h"
#include "study/framing.h"
#include "study/panels.h"

#include <glib/gi18n.h>

char *rf_edit_text(const RfModel *model) {
  model = rf_model_plain(model);
  if (model->path) {
    char *typed = rf_notation_typed_text(model);
    return typed ? typed : g_strdup(model->text);
  }
  const char *scenarios = strstr(model->text, "\n\nscenario ");
  g_autofree char *kept = g_strndup(model->text, scenarios ? (gsize)(scenarios - model->text) + 1
                                                           : strlen(model->text));
  g_autofree char *name = g_strdup_printf(_("%s (copy)"), rf_translate(model->title));
  g_autofree char *title = g_strdup_printf("title \"%s\"\n", g_strdelimit(name, "\"\\", ' '));
  g_autoptr(GRegex) heading =
      g_regex_new("^title (\\s*\".*\\n|(summary|citation) )+", G_REGEX_MULTILINE, 0, NULL);
  g_autofree char *copy = g_regex_replace_literal(heading, kept, -1, 0, title, 0, NULL);
  g_autoptr(GRegex) r0 = g_regex_new("^R0 = .*\\n", G_REGEX_MULTILINE, 0, NULL);
  return g_regex_replace_literal(r0, copy, -1, 0, "", 0, NULL);
}

/* The word at a place, or NULL. */
static char *name_at(char **lines, RfPlace place) {
  if (place.line > (int)g_strv_length(lines) ||
      place.column > g_utf8_strlen(lines[place.line - 1], -1))
    return NULL;
  g_autoptr(RfLexer) lexer =
      rf_lexer_new(g_utf8_offset_to_pointer(lines[place.line - 1], place.column - 1));
  const RfToken *token = rf_lexer_peek(lexer, 0);
  return token->kind == RF_TOKEN_NAME ? g_strdup(token->text) : NULL;
}

/* After the last line with that keyword, or else at the end. */
static int place_for(char **lines, const char *keyword) {
  int line = 0;
  for (int i = 0; lines[i]; i++)
    line = g_str_has_prefix(lines[i], keyword) ? i + 2 : line;
  return line > 0 ? line : (int)g_strv_length(lines) + 1;
}

static void add_declaration(RfEdit *self, char **lines, const char *name, const char *declaration,
                            const char *keyword) {
  int line = place_for(lines, keyword);
  gboolean last = line > (int)g_strv_length(lines);
  RfPlace place = {line, 1};
  if (last)
    place = (RfPlace){line - 1, 1 + (int)g_utf8_strlen(lines[line - 2], -1)};
  g_autofree char *inserted = g_strconcat(last ? "\n" : "", declaration, last ? "" : "\n", NULL);
  g_autofree char *label = g_strdup_printf(
      *keyword == 's' ? _("Make “%s” a Variable") : _("Make “%s” a Parameter"), name);
  rf_mends_add(self->mends, place, place, inserted, label, self->problem);
}

/* A declaration is offered if, with it, the text reads on past the problem. */
static void offer_declaration(RfEdit *self, const char *text) {
  g_auto(GStrv) lines = g_strsplit(text, "\n", -1);
  g_autofree char *name = name_at(lines, self->place);
  for (int as_state = FALSE; name && as_state <= TRUE; as_state++) {
    const char *keyword = as_state ? "state " : "parameter ";
    g_autofree char *declaration = g_strdup_printf("%s%s = 1", keyword, name);
    g_autofree char *mended = g_strconcat(text, "\n", declaration, NULL);
    g_autoptr(GError) error = NULL;
    g_autoptr(RfModel) model = rf_model_parse("", mended, &error);
    RfPlace place = {0};
    if (error)
      rf_error_split(error, &place);
    if (model || (place.line <= (int)g_strv_length(lines) &&
                  (place.line != self->place.line || place.column != self->place.column))) {
      add_declaration(self, lines, name, declaration, keyword);
      return;
    }
  }
}

RfEdit *rf_edit_new(const RfViewList *views, const RfModel *origin, const char *text) {
  RfEdit *self = g_new0(RfEdit, 1);
  g_autoptr(GError) error = NULL;
  g_autofree char *id = g_strconcat(origin->id, origin->path ? NULL : "-copy", NULL);
  self->mends = rf_mends_new();
  self->model = rf_notation_read(id, text, self->mends, &error);
  if (self->model && !rf_views_check_model(views, self->model, &error)) {
    g_clear_pointer(&self->model, rf_model_unref);
    g_ptr_array_set_size(self->mends, 0);
  }
  if (self->model) {
    self->model->path = g_strdup("");
    g_autoptr(RfModel) plain = self->model;
    self->model = rf_model_with(plain, origin->addition, NULL);
    if (!self->model)
      self->model = g_steal_pointer(&plain);
  } else {
    self->problem = g_strdup(rf_error_split(error, &self->place));
    if (rf_notation_has_header(text))
      offer_declaration(self, text);
  }
  return self;
}

void rf_edit_free(RfEdit *self) {
  g_clear_pointer(&self->model, rf_model_unref);
  g_ptr_array_unref(self->mends);
  g_free(self->problem);
  g_free(self);
}

static void carry_value(const RfQuantity *before, double value, const RfQuantity *after,
                        double *target) {
  *target = before && before->value == after->value && rf_range_contains(after->valid, value)
                ? value
                : after->value;
}

/* Of a view's settings, those go that name what the new model lacks. */
static void carry_view(const RfStudy *study, RfStudy *next, const RfView *view) {
  const RfViewSettings *former = rf_study_view(study, view);
  RfViewSettings *settings = rf_study_edit_view(next, view);
  if (view->outlasts_edit)
    *settings = *former;
  settings->transient = former->transient;
  settings->azimuth = former->azimuth;
  settings->elevation = former->elevation;
  g_strlcpy(settings->z_name, former->z_name, sizeof settings->z_name);
  if (!rf_view_check_framing(next, view, NULL)) {
    *settings->strip_limits = *settings->z_name = '\0';
    settings->stacked &= rf_view_offers(next->model, view, RF_OFFER_STRIPS);
  }
}

RfStudy *rf_edit_carry_over(const RfStudy *study, const RfModel *model) {
  const RfModel *former = study->model;
  RfStudy *next = rf_study_new(study->view_list, model);
  for (int i = 0; i < model->n_parameters; i++) {
    int index = rf_model_find_parameter(former, model->parameters[i].name);
    carry_value(index >= 0 ? &former->parameters[index] : NULL, study->values[MAX(index, 0)],
                &model->parameters[i], &next->values[i]);
  }
  if (!rf_values_check(model, next->values, NULL))
    rf_study_load_scenario(next, NULL);
  for (int i = 0; i < model->n_states; i++) {
    int index = rf_model_find_state(former, model->states[i].name);
    for (int k = 0; k < study->n_starts; k++)
      carry_value(index >= 0 ? &former->states[index] : NULL, study->starts[k][MAX(index, 0)],
                  &model->states[i], &next->starts[k][i]);
  }
  carry_value(&former->duration, study->duration, &model->duration, &next->duration);
  next->n_starts = study->n_starts;
  next->active_start = study->active_start;
  next->tolerance = study->tolerance;
  next->seed = study->seed;
  next->runs = study->runs;
  next->extinct_below = study->extinct_below;
  next->noise_tolerance = study->noise_tolerance;
  rf_study_carry_domain(next, study);
  for (int i = 0; i < study->view_list->count; i++)
    carry_view(study, next, study->view_list->all[i]);
  rf_study_keep_presentation(next, study);
  if (rf_study_has_own_panels(study)) {
    g_autoptr(RfStudy) fixed = rf_study_copy(study);
    rf_panels_fix(fixed);
    rf_study_take_panels(next, fixed);
  }
  return next;
}
