/* Reads the left side of a map, NAME(t + 1), and keeps it from meeting derivatives. */
#include "model/kinds/kind.h"
#include "model/text/reader.h"

#include <glib/gi18n.h>

enum { LEFT_SIDE = 6 }; /* tokens */

gboolean rf_reader_sees_generation(const RfReader *self) {
  const RfLexer *lexer = self->lexer;
  return rf_token_is(rf_lexer_peek(lexer, 1), "(") && rf_token_is(rf_lexer_peek(lexer, 2), "t") &&
         rf_token_is(rf_lexer_peek(lexer, 3), "+") &&
         rf_token_is(rf_lexer_peek(lexer, LEFT_SIDE), "=");
}

gboolean rf_reader_generation(RfReader *self) {
  rf_lexer_take(self->lexer);
  rf_lexer_take(self->lexer);
  rf_lexer_take(self->lexer);
  const RfToken *lead = rf_lexer_take(self->lexer);
  if (lead->kind != RF_TOKEN_NUMBER || lead->number != 1)
    return rf_refuse_at(self->error, lead->place,
                        _("A map gives the next generation, x(t + 1). Write earlier ones on the "
                          "right, as x(t - 1)."));
  return rf_lexer_expect(self->lexer, ")", self->error);
}

gboolean rf_reader_settle_generations(RfReader *self) {
  RfModel *model = self->model;
  const RfDefinition *map = NULL, *flow = NULL;
  for (guint i = 0; i < model->definitions->len; i++) {
    const RfDefinition *definition = model->definitions->pdata[i];
    if (definition->kind == RF_DEFINITION_RATE && !*(definition->is_next ? &map : &flow))
      *(definition->is_next ? &map : &flow) = definition;
  }
  if (!map)
    return TRUE;
  if (flow)
    return rf_refuse_at(self->error, (flow->place.line > map->place.line ? flow : map)->place,
                        _("A model cannot be both a map, as in %s(t + 1), and a differential "
                          "equation, as in %s'."),
                        map->name, flow->name);
  if (model->kind != rf_kind_at(0))
    return rf_refuse_at(self->error, map->place,
                        model->kind->keyword ? _("A map cannot have a fractional derivative.")
                                             : _("A map cannot have noise."));
  if (model->time_unit == RF_UNIT_UNKNOWN)
    model->time_unit = RF_UNIT_GENERATION;
  for (int number = 0; !model->kind->iterates; number++)
    model->kind = rf_kind_at(number);
  return TRUE;
}
