/* Private to src/model: what the readers of a model file's statements share. Each function that
 * returns FALSE or NULL has set the reader's error. */
#pragma once

#include "model/parts.h"

typedef struct {
  RfLexer *lexer;
  RfModel *model;
  const char *group;
  GError **error;
} RfReader;

typedef struct {
  const char *keyword;
  gboolean (*read)(RfReader *self); /* called after the keyword */
} RfStatement;

/* Those of special cases and scenarios, ended by a NULL keyword. */
extern const RfStatement rf_scenario_statements[];

gboolean rf_reader_derivative(RfReader *self);
/* Gives each variable its derivative, once all statements are read. */
gboolean rf_reader_assign_derivatives(RfReader *self);

gboolean rf_reader_is_keyword(const char *word);

/* reader-map.c: whether the line begins "NAME(t + k) ="; what follows that name; and, once all is
 * read, the kind of a model that has such lines. */
gboolean rf_reader_sees_generation(const RfReader *self);
gboolean rf_reader_generation(RfReader *self);
gboolean rf_reader_settle_generations(RfReader *self);

RfPlace rf_reader_place(const RfReader *self);
const RfToken *rf_reader_name(RfReader *self);
gboolean rf_reader_number(RfReader *self, double *value);
gboolean rf_reader_text(RfReader *self, const char **text);
gboolean rf_reader_parameter(RfReader *self, int *index);
gboolean rf_reader_next_is(const RfReader *self, RfTokenKind kind);
gboolean rf_reader_expression(RfReader *self, RfSyntax **syntax);
/* LOW to HIGH [log] */
gboolean rf_reader_slider(RfReader *self, RfQuantity *quantity);
/* PARAMETER [from LOW to HIGH] */
gboolean rf_reader_vary(RfReader *self, RfVary *vary);
gboolean rf_reader_checked(RfReader *self, const RfQuantity *quantity, double *value);
gboolean rf_reader_check_at(RfReader *self, const RfQuantity *quantity, double value,
                            RfPlace place);

/* reader-time.c: "period EXPRESSION" and "time in UNITS", after the keyword. */
gboolean rf_reader_period(RfReader *self);
gboolean rf_reader_time_unit(RfReader *self);

/* Reads "= expression" as the body of the definition. */
gboolean rf_reader_body(RfReader *self, RfDefinition *definition);

/* Refuses one more of something that there are `count` of already. */
gboolean rf_reader_has_room(RfReader *self, guint count, guint most);
