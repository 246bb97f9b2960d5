/* Reads the statements that give the variables another derivative than the ordinary one. */
#include "base/number.h"
#include "model/kinds/kind.h"
#include "model/text/reader.h"

#include <glib/gi18n.h>

static const RfKind *read_kind(RfReader *self, gboolean *is_short) {
  g_autoptr(GString) known = g_string_new(NULL);
  for (int number = 0; rf_kind_at(number); number++) {
    const RfKind *kind = rf_kind_at(number);
    const char *keywords[] = {kind->keyword, kind->short_keyword};
    for (int i = 0; i < 2 && keywords[i]; i++) {
      *is_short = i == 1;
      if (rf_lexer_accept(self->lexer, keywords[i]))
        return kind;
      g_string_append_printf(known, "%s%s", known->len ? ", " : "", keywords[i]);
    }
  }
  rf_lexer_refuse(self->lexer, known->str, self->error);
  return NULL;
}

static gboolean read_variables(RfReader *self, RfDerivativeStatement *statement) {
  const RfToken *second = rf_lexer_peek(self->lexer, 1);
  if (second->kind != RF_TOKEN_NAME && !rf_token_is(second, ","))
    return TRUE;
  do {
    gboolean room = rf_reader_has_room(self, statement->variables->len, RF_MAX_STATES);
    const RfToken *name = room ? rf_reader_name(self) : NULL;
    if (!name)
      return FALSE;
    g_ptr_array_add(statement->variables, rf_syntax_new(RF_SYNTAX_NAME, name));
  } while (rf_lexer_accept(self->lexer, ","));
  return TRUE;
}

/* derivative [STATE, …] KEYWORD(ARGUMENT, …) */
gboolean rf_reader_derivative(RfReader *self) {
  RfModel *model = self->model;
  RfPlace place = rf_reader_place(self);
  if (!rf_reader_has_room(self, model->derivatives->len, RF_MAX_STATES + 1))
    return FALSE;
  RfDerivativeStatement *statement = rf_derivative_statement_new(place);
  g_ptr_array_add(model->derivatives, statement);
  gboolean is_short = FALSE;
  const RfKind *kind = read_variables(self, statement) ? read_kind(self, &is_short) : NULL;
  if (!kind)
    return FALSE;
  model->kind = kind;
  for (int i = 0, given = 0; i < kind->n_arguments; i++) {
    RfToken ordinary = {RF_TOKEN_NUMBER, (char *)RF_SHOW(kind->arguments[i].ordinary, 0),
                        kind->arguments[i].ordinary, place};
    if (is_short && i != kind->short_argument)
      statement->arguments[i] = rf_syntax_new(RF_SYNTAX_NUMBER, &ordinary);
    else if (!rf_lexer_expect(self->lexer, given++ ? "," : "(", self->error) ||
             !rf_reader_expression(self, &statement->arguments[i]))
      return FALSE;
  }
  return rf_lexer_expect(self->lexer, ")", self->error);
}

gboolean rf_reader_assign_derivatives(RfReader *self) {
  RfModel *model = self->model;
  const RfDerivativeStatement *general = NULL;
  for (guint i = 0; i < model->derivatives->len; i++) {
    const RfDerivativeStatement *statement = model->derivatives->pdata[i];
    if (statement->variables->len == 0 && general)
      return rf_refuse_at(self->error, statement->place, _("The derivative is already given."));
    if (statement->variables->len == 0)
      general = statement;
    for (guint j = 0; j < statement->variables->len; j++) {
      const RfSyntax *name = statement->variables->pdata[j];
      int state = rf_model_find_state(model, name->name);
      if (state < 0)
        return rf_refuse_at(self->error, name->place,
                            _("“%s” is not a state variable. Declare it like this: state %s = 1"),
                            name->name, name->name);
      if (model->derivative_of[state])
        return rf_refuse_at(self->error, name->place, _("The derivative of “%s” is already given."),
                            name->name);
      model->derivative_of[state] = statement;
    }
  }
  for (int i = 0; i < model->n_states; i++)
    if (!model->derivative_of[i])
      model->derivative_of[i] = general;
  return TRUE;
}
