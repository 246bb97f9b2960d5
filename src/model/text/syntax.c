/* Recursive descent. From loosest to tightest: "or", sums, products, signs, powers.
 *
 * A space multiplies, as on paper: "x (1 - x)" is a product and "x(t - tau)" a call. What a reader
 * could take two ways, such as "a / b c", is refused. */
#include "model/text/syntax.h"

#include <glib/gi18n.h>

typedef struct {
  RfLexer *lexer;
  GError **error;
  int nesting;
  const char *last_word; /* or NULL */
} Parser;

static RfSyntax *parse_expression(Parser *parser);
static RfSyntax *parse_signed(Parser *parser);

void rf_syntax_free(RfSyntax *self) {
  g_free(self->name);
  g_ptr_array_unref(self->children);
  g_free(self);
}

RfSyntax *rf_syntax_new(RfSyntaxKind kind, const RfToken *token) {
  RfSyntax *self = g_new0(RfSyntax, 1);
  self->kind = kind;
  self->place = token->place;
  self->number = token->number;
  self->name = g_strdup(token->text);
  self->children = g_ptr_array_new_with_free_func((GDestroyNotify)rf_syntax_free);
  return self;
}

static void refuse_nesting(Parser *parser) {
  rf_refuse_at(parser->error, rf_lexer_peek(parser->lexer, 0)->place,
               _("An expression may nest or chain at most %d operations."), RF_MAX_NESTING);
}

/* Takes both. A NULL for either is an earlier failure, and is passed on. */
static RfSyntax *adopt(Parser *parser, RfSyntax *parent, RfSyntax *child) {
  if (parent && child && child->depth < RF_MAX_NESTING) {
    g_ptr_array_add(parent->children, child);
    parent->depth = MAX(parent->depth, child->depth + 1);
    return parent;
  }
  if (parent && child)
    refuse_nesting(parser);
  g_clear_pointer(&parent, rf_syntax_free);
  g_clear_pointer(&child, rf_syntax_free);
  return NULL;
}

/* `token` is the operator, already taken; the line may break after it. */
static RfSyntax *parse_right(Parser *parser, RfSyntaxKind kind, const RfToken *token,
                             RfSyntax *left, RfSyntax *(*parse_operand)(Parser *)) {
  RfSyntax *node = adopt(parser, rf_syntax_new(kind, token), left);
  rf_lexer_skip_newlines(parser->lexer);
  return node ? adopt(parser, node, parse_operand(parser)) : NULL;
}

static gboolean is_relation(const RfToken *token) {
  return token->kind == RF_TOKEN_SYMBOL && (strchr("<>", *token->text) || token->text[1] == '=');
}

static RfSyntax *parse_comparison(Parser *parser) {
  RfSyntax *left = parse_expression(parser);
  const RfToken *token = rf_lexer_peek(parser->lexer, 0);
  if (left && (is_relation(token) || (parser->nesting == 0 && rf_token_is(token, "="))))
    return parse_right(parser, RF_SYNTAX_COMPARE, rf_lexer_take(parser->lexer), left,
                       parse_expression);
  return left;
}

static RfSyntax *parse_inside(Parser *parser, RfSyntax *node) {
  do {
    rf_lexer_skip_newlines(parser->lexer);
    node = adopt(parser, node, parse_comparison(parser));
  } while (node && node->kind == RF_SYNTAX_CALL && rf_lexer_accept(parser->lexer, ","));
  if (node && !rf_lexer_expect(parser->lexer, ")", parser->error))
    g_clear_pointer(&node, rf_syntax_free);
  return node;
}

static RfSyntax *parse_primary(Parser *parser) {
  RfLexer *lexer = parser->lexer;
  const RfToken *token = rf_lexer_peek(lexer, 0);
  if (token->kind == RF_TOKEN_NUMBER)
    return rf_syntax_new(RF_SYNTAX_NUMBER, rf_lexer_take(lexer));
  if (rf_lexer_accept(lexer, "("))
    return parse_inside(parser, rf_syntax_new(RF_SYNTAX_GROUP, token));
  if (token->kind != RF_TOKEN_NAME) {
    rf_lexer_refuse(lexer, _("a number, a name or “(”"), parser->error);
    return NULL;
  }
  rf_lexer_take(lexer);
  if (!rf_lexer_peek(lexer, 0)->after_space && rf_lexer_accept(lexer, "("))
    return parse_inside(parser, rf_syntax_new(RF_SYNTAX_CALL, token));
  return rf_syntax_new(RF_SYNTAX_NAME, token);
}

static RfSyntax *parse_power(Parser *parser) {
  RfSyntax *base = parse_primary(parser);
  const RfToken *token = rf_lexer_peek(parser->lexer, 0);
  if (base && token->kind == RF_TOKEN_SUPERSCRIPT) {
    RfSyntax *power =
        adopt(parser, rf_syntax_new(RF_SYNTAX_POWER, rf_lexer_take(parser->lexer)), base);
    return adopt(parser, power, rf_syntax_new(RF_SYNTAX_NUMBER, token));
  }
  if (base && rf_token_is(token, "^"))
    return parse_right(parser, RF_SYNTAX_POWER, rf_lexer_take(parser->lexer), base, parse_signed);
  return base;
}

/* Every cycle of the recursion passes through here. */
static RfSyntax *parse_signed(Parser *parser) {
  if (parser->nesting >= RF_MAX_NESTING) {
    refuse_nesting(parser);
    return NULL;
  }
  parser->nesting++;
  const RfToken *token = rf_lexer_peek(parser->lexer, 0);
  RfSyntax *node = NULL;
  if (rf_lexer_accept(parser->lexer, "-"))
    node = adopt(parser, rf_syntax_new(RF_SYNTAX_NEGATE, token), parse_signed(parser));
  else
    node = parse_power(parser);
  parser->nesting--;
  return node;
}

static gboolean starts_factor(const RfToken *token) {
  return (token->kind == RF_TOKEN_NAME && !rf_token_is(token, "or")) || rf_token_is(token, "(");
}

/* Whether the parenthesis at the next token holds a comparison, and so no time. */
static gboolean opens_comparison(const RfLexer *lexer) {
  int depth = 0;
  for (guint ahead = 0; rf_lexer_peek(lexer, ahead)->kind != RF_TOKEN_END; ahead++) {
    const RfToken *token = rf_lexer_peek(lexer, ahead);
    depth += rf_token_is(token, "(") - rf_token_is(token, ")");
    if (depth == 0 || (depth == 1 && is_relation(token)))
      return depth == 1;
  }
  return FALSE;
}

/* In "2 1e4" the second number cannot be more digits of the first, as it could in "2 500". */
static gboolean starts_power_of_ten(const RfToken *token) {
  return token->kind == RF_TOKEN_NUMBER && token->after_space && strpbrk(token->text, "eE");
}

/* Why the factor at the next token may not follow `left` with only a space, or NULL if it may. */
static const char *ambiguity(const RfLexer *lexer, const RfSyntax *left) {
  if (left->kind == RF_SYNTAX_DIVIDE)
    return _("It is unclear whether this factor is above or below the fraction bar. Use "
             "parentheses or “*”.");
  while (left->kind == RF_SYNTAX_MULTIPLY || left->kind == RF_SYNTAX_NEGATE)
    left = rf_syntax_child(left, left->children->len - 1);
  if (left->kind == RF_SYNTAX_NAME && rf_token_is(rf_lexer_peek(lexer, 0), "(") &&
      rf_token_is(rf_lexer_peek(lexer, 1), "t") && !opens_comparison(lexer))
    return _("For a past value, leave no space before “(”. For a product, use “*”.");
  return NULL;
}

static gboolean is_at_last_word(const Parser *parser) {
  return parser->last_word && parser->nesting == 0 &&
         rf_token_is(rf_lexer_peek(parser->lexer, 0), parser->last_word) &&
         !rf_token_is(rf_lexer_peek(parser->lexer, 1), ":");
}

static RfSyntax *parse_product(Parser *parser) {
  RfSyntax *left = parse_signed(parser);
  while (left && !is_at_last_word(parser)) {
    const RfToken *token = rf_lexer_peek(parser->lexer, 0);
    RfSyntaxKind kind = rf_token_is(token, "/") ? RF_SYNTAX_DIVIDE : RF_SYNTAX_MULTIPLY;
    if (starts_factor(token) || starts_power_of_ten(token)) {
      const char *reason = ambiguity(parser->lexer, left);
      if (reason) {
        rf_refuse_at(parser->error, token->place, "%s", reason);
        rf_syntax_free(left);
        return NULL;
      }
    } else if (!rf_lexer_accept(parser->lexer, "*") && !rf_lexer_accept(parser->lexer, "/")) {
      break;
    }
    left = parse_right(parser, kind, token, left, parse_signed);
  }
  return left;
}

static RfSyntax *parse_sum(Parser *parser) {
  RfSyntax *left = parse_product(parser);
  while (left) {
    const RfToken *token = rf_lexer_peek(parser->lexer, 0);
    if (!rf_lexer_accept(parser->lexer, "+") && !rf_lexer_accept(parser->lexer, "-"))
      break;
    RfSyntaxKind kind = rf_token_is(token, "+") ? RF_SYNTAX_ADD : RF_SYNTAX_SUBTRACT;
    left = parse_right(parser, kind, token, left, parse_product);
  }
  return left;
}

static RfSyntax *parse_expression(Parser *parser) {
  RfSyntax *left = parse_sum(parser);
  if (left && rf_token_is(rf_lexer_peek(parser->lexer, 0), "or"))
    return parse_right(parser, RF_SYNTAX_OR, rf_lexer_take(parser->lexer), left, parse_sum);
  return left;
}

RfSyntax *rf_syntax_parse(RfLexer *lexer, GError **error) {
  Parser parser = {.lexer = lexer, .error = error};
  return parse_expression(&parser);
}

RfSyntax *rf_syntax_parse_before(RfLexer *lexer, const char *word, GError **error) {
  return parse_expression(&(Parser){lexer, error, .last_word = word});
}

RfSyntax *rf_syntax_parse_comparison(RfLexer *lexer, const char *word, GError **error) {
  return parse_comparison(&(Parser){lexer, error, .last_word = word});
}

gboolean rf_syntax_is_loose(const RfSyntax *self) {
  const RfSyntax *first = self;
  while (first->kind == RF_SYNTAX_MULTIPLY)
    first = rf_syntax_child(first, 0);
  return first->kind == RF_SYNTAX_NEGATE || first->kind == RF_SYNTAX_ADD ||
         first->kind == RF_SYNTAX_SUBTRACT || first->kind == RF_SYNTAX_OR;
}
