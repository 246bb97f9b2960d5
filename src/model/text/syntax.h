/* An expression as it was written. Typesetting reads it; lower.h turns it into a graph. */
#pragma once

#include "model/text/lexer.h"

#define RF_MAX_NESTING 200

typedef enum {
  RF_SYNTAX_NUMBER,
  RF_SYNTAX_NAME,
  RF_SYNTAX_CALL,  /* name(…): a function or a past value */
  RF_SYNTAX_GROUP, /* parentheses */
  RF_SYNTAX_NEGATE,
  RF_SYNTAX_ADD,
  RF_SYNTAX_SUBTRACT,
  RF_SYNTAX_MULTIPLY,
  RF_SYNTAX_DIVIDE,
  RF_SYNTAX_POWER,
  RF_SYNTAX_OR,
  RF_SYNTAX_COMPARE, /* its name is the relation; only inside parentheses, or as a condition */
} RfSyntaxKind;

typedef struct {
  RfSyntaxKind kind;
  RfPlace place;
  double number;
  char *name;
  GPtrArray *children;
  int depth;
} RfSyntax;

RfSyntax *rf_syntax_parse(RfLexer *lexer, GError **error);
/* The same, but a product ends before this word if it is outside parentheses and something other
 * than a colon follows it. The second also reads a comparison, for which "=" will do for "==". */
RfSyntax *rf_syntax_parse_before(RfLexer *lexer, const char *word, GError **error);
RfSyntax *rf_syntax_parse_comparison(RfLexer *lexer, const char *word, GError **error);
/* A node without children, with the token's text, number and place. */
RfSyntax *rf_syntax_new(RfSyntaxKind kind, const RfToken *token);
void rf_syntax_free(RfSyntax *self);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(RfSyntax, rf_syntax_free)

static inline const RfSyntax *rf_syntax_child(const RfSyntax *self, guint index) {
  return self->children->pdata[index];
}

/* Such as exp and sin. */
gboolean rf_is_builtin_function(const char *name);

/* Whether, as it is written, it cannot stand between a plus sign and a factor. */
gboolean rf_syntax_is_loose(const RfSyntax *self);
