/* A right side, by recursive descent, as the tree that format 1 would give. */
#include "base/number.h"
#include "model/notation/parts.h"

#include <glib/gi18n.h>

static RfSyntax *parse_expression(RfParser *self);

static gboolean accept(RfParser *self, const char *text) {
  gboolean found = rf_word_is(self->word, text);
  self->word += found;
  return found;
}

static RfSyntax *adopt(RfParser *self, RfSyntax *parent, RfSyntax *child) {
  if (parent && child) {
    parent->depth = MAX(parent->depth, child->depth + 1);
    g_ptr_array_add(parent->children, g_steal_pointer(&child));
  }
  if (parent && parent->depth > RF_MAX_NESTING)
    rf_reading_refuse(self->reading, self->word->from,
                      _("An expression may nest or chain at most %d operations."), RF_MAX_NESTING);
  g_clear_pointer(&child, rf_syntax_free);
  if (self->reading->error)
    g_clear_pointer(&parent, rf_syntax_free);
  return parent;
}

RfSyntax *rf_parse_node(RfParser *self, RfSyntaxKind kind, const RfWord *word, const char *name,
                        RfSyntax *first, RfSyntax *second) {
  RfToken token = {.text = (char *)name, .place = self->reading->places[word->from]};
  return adopt(self, adopt(self, rf_syntax_new(kind, &token), first), second);
}

static RfSyntax *refuse_word(RfParser *self, const char *wanted) {
  const RfWord *word = self->word;
  if (word->kind == RF_WORD_END)
    rf_reading_refuse(self->reading, word->from, _("The line ends too early. Expected: %s."),
                      wanted);
  else
    rf_reading_refuse(self->reading, word->from, _("Unexpected “%s”. Expected: %s."), word->text,
                      wanted);
  return NULL;
}

static RfSyntax *parse_comparison(RfParser *self) {
  RfSyntax *left = parse_expression(self);
  const RfWord *word = self->word;
  if (left && accept(self, "\\over"))
    return rf_parse_node(self, RF_SYNTAX_DIVIDE, word, "/", left, parse_expression(self));
  if (!left || !rf_word_is_relation(word))
    return left;
  self->word++;
  return rf_parse_node(self, RF_SYNTAX_COMPARE, word, word->text, left, parse_expression(self));
}

RfSyntax *rf_parse_inside(RfParser *self, RfSyntax *node) {
  if (!node)
    return NULL;
  const RfWord *open = self->word++;
  gboolean in_bars = self->in_bars;
  self->in_bars = rf_word_is(open, "|");
  do
    node = adopt(self, node, parse_comparison(self));
  while (node && node->kind == RF_SYNTAX_CALL && accept(self, ","));
  self->in_bars = in_bars;
  if (node && !accept(self, rf_word_is(open, "(") ? ")" : rf_word_is(open, "{") ? "}" : "|"))
    rf_reading_refuse(self->reading, open->from, _("This bracket is not closed."));
  return adopt(self, node, NULL);
}

static RfSyntax *parse_number(RfParser *self) {
  const RfWord *word = self->word++;
  g_autoptr(GError) error = NULL;
  double value = 0;
  if (!rf_number_parse(word->text, &value, &error))
    rf_reading_refuse(self->reading, word->from, "%s", error->message);
  RfSyntax *node = rf_parse_node(self, RF_SYNTAX_NUMBER, word, word->text, NULL, NULL);
  if (node)
    node->number = value;
  return node;
}

/* Invisible braces leave no parentheses behind; the writer adds those that are needed. */
static RfSyntax *parse_group(RfParser *self) {
  gboolean visible = rf_word_is(self->word, "(");
  RfSyntax *group =
      rf_parse_inside(self, rf_parse_node(self, RF_SYNTAX_GROUP, self->word, "(", NULL, NULL));
  if (!group || visible)
    return group;
  RfSyntax *inside = g_ptr_array_steal_index(group->children, 0);
  rf_syntax_free(group);
  return inside;
}

/* Every cycle of the recursion passes through here. */
static RfSyntax *nest(RfParser *self, RfSyntax *(*parse)(RfParser *)) {
  if (self->nesting >= RF_MAX_NESTING)
    rf_reading_refuse(self->reading, self->word->from,
                      _("An expression may nest or chain at most %d operations."), RF_MAX_NESTING);
  self->nesting++;
  RfSyntax *node = self->reading->error ? NULL : parse(self);
  self->nesting--;
  return node;
}

/* One word or one group, as LaTeX takes for an argument. */
static RfSyntax *parse_argument(RfParser *self) {
  const RfWord *word = self->word;
  if (word->kind == RF_WORD_NUMBER)
    return parse_number(self);
  if (word->kind == RF_WORD_NAME)
    return self->named(self, TRUE);
  if (rf_word_among(word, "({"))
    return parse_group(self);
  if (rf_word_is(word, "|"))
    return rf_parse_inside(self, rf_parse_node(self, RF_SYNTAX_CALL, word, "abs", NULL, NULL));
  if (!accept(self, "\\frac"))
    return refuse_word(self, _("a number, a name or “(”"));
  RfSyntax *above = nest(self, parse_argument);
  return rf_parse_node(self, RF_SYNTAX_DIVIDE, word, "/", above, nest(self, parse_argument));
}

static RfSyntax *parse_raised(RfParser *self) {
  const RfWord *word = self->word;
  if (accept(self, "-"))
    return rf_parse_node(self, RF_SYNTAX_NEGATE, word, "-", nest(self, parse_raised), NULL);
  RfSyntax *base = parse_argument(self);
  word = self->word;
  return base && rf_word_is(word, "^")
             ? rf_parse_node(self, RF_SYNTAX_POWER, word, "^", base, rf_parse_exponent(self))
             : base;
}

RfSyntax *rf_parse_exponent(RfParser *self) {
  self->word++;
  return nest(self, parse_raised);
}

gboolean rf_parse_starts_factor(const RfParser *self) {
  const RfWord *word = self->word;
  return word->kind == RF_WORD_NUMBER || (word->kind == RF_WORD_NAME && !rf_word_is(word, "or")) ||
         rf_word_among(word, self->in_bars ? "({" : "({|") || rf_word_is(word, "\\frac");
}

static RfSyntax *parse_power(RfParser *self) {
  const RfWord *first = self->word;
  if (rf_word_is_by_space(first)) {
    self->word++;
    return rf_parse_node(self, RF_SYNTAX_CALL, first, first->text, rf_parse_power(self), NULL);
  }
  RfSyntax *base = first->kind == RF_WORD_NAME ? self->named(self, FALSE) : parse_argument(self);
  const RfWord *word = self->word;
  if (base && rf_word_is(first, "{") &&
      (base->kind == RF_SYNTAX_ADD || base->kind == RF_SYNTAX_SUBTRACT) &&
      (rf_parse_starts_factor(self) || rf_word_among(word, "*/^") ||
       (first > (RfWord *)self->equation->right->data && !rf_word_among(first - 1, "+({")))) {
    const char *inside = rf_reading_source(self->reading, first->to, word[-1].from);
    rf_reading_refuse(
        self->reading, first->from,
        _("LaTeX does not show these braces, so it is unclear whether they group the sum."));
    rf_reading_offer(self->reading, first->from, word[-1].to,
                     rf_reading_print(self->reading, "(%s)", inside));
    rf_reading_offer(self->reading, first->from, word[-1].to,
                     rf_reading_print(self->reading, " %s ", inside));
    return adopt(self, base, NULL);
  }
  return base && rf_word_is(word, "^")
             ? rf_parse_node(self, RF_SYNTAX_POWER, word, "^", base, rf_parse_exponent(self))
             : base;
}

RfSyntax *rf_parse_power(RfParser *self) {
  return nest(self, parse_power);
}

static RfSyntax *parse_signed(RfParser *self) {
  const RfWord *word = self->word;
  if (accept(self, "-"))
    return rf_parse_node(self, RF_SYNTAX_NEGATE, word, "-", nest(self, parse_signed), NULL);
  accept(self, "+");
  return rf_parse_power(self);
}

/* In a / b c, the factors after the first may lie on either side of the bar. */
static void refuse_bar(RfParser *self, const RfWord *below) {
  RfReading *reading = self->reading;
  const RfWord *next = self->word;
  while (!reading->error && rf_parse_starts_factor(self)) {
    g_autoptr(RfSyntax) factor = rf_parse_power(self);
    (void)factor;
  }
  if (reading->error)
    return;
  int to = self->word[-1].to;
  const char *first = rf_reading_source(reading, below->from, next[-1].to);
  const char *rest = rf_reading_source(reading, next->from, to);
  rf_reading_refuse(reading, next->from,
                    _("It is unclear whether this factor is above or below the fraction bar. Use "
                      "parentheses or “*”."));
  rf_reading_offer(reading, below->from, to, rf_reading_print(reading, "%s * %s", first, rest));
  rf_reading_offer(reading, below->from, to, rf_reading_print(reading, "(%s %s)", first, rest));
}

/* A number without an operator before it may be more digits, or an exponent that came down. */
static void check_number(RfParser *self) {
  RfReading *reading = self->reading;
  const RfWord *word = self->word, *before = word - 1;
  gboolean digits =
      before->kind == RF_WORD_NUMBER &&
      (word->gap == RF_GAP_NONE || rf_pattern_match("\\d{3}(\\.\\d+)?$", word->text, -1, NULL));
  gboolean power = !word->latex && before->kind != RF_WORD_NUMBER &&
                   (rf_word_is(word, "2") || rf_word_is(word, "3"));
  if (!digits && !power)
    return;
  const char *left = rf_reading_source(reading, before->from, before->to);
  rf_reading_refuse(reading, word->from, _("It is unclear whether this number is a factor."));
  rf_reading_offer(reading, before->from, word->to,
                   rf_reading_print(reading, "%s%s%s", left, power ? "^" : "", word->text));
  rf_reading_offer(reading, before->from, word->to,
                   rf_reading_print(reading, "%s * %s", left, word->text));
}

static RfSyntax *parse_product(RfParser *self) {
  RfSyntax *left = parse_signed(self);
  for (const RfWord *below = NULL; left;) {
    const RfWord *word = self->word;
    if (!rf_parse_starts_factor(self)) {
      if (!rf_word_is_by_space(word) && !accept(self, "*") && !accept(self, "/"))
        break;
    } else if (below) {
      refuse_bar(self, below);
    } else if (word->kind == RF_WORD_NUMBER) {
      check_number(self);
    }
    below = rf_word_is(word, "/") ? self->word : NULL;
    left = rf_parse_node(self, below ? RF_SYNTAX_DIVIDE : RF_SYNTAX_MULTIPLY, word, "", left,
                         parse_signed(self));
  }
  return left;
}

static RfSyntax *parse_sum(RfParser *self) {
  RfSyntax *left = parse_product(self);
  while (left && rf_word_among(self->word, "+-")) {
    const RfWord *word = self->word++;
    /* Some print repeats the sign on the next line, so two minus signs there may be one. */
    if (rf_word_is(word, "-") && rf_word_is(self->word, "-") && self->word->gap == RF_GAP_LINE) {
      rf_reading_refuse(self->reading, self->word->from,
                        _("This sign may repeat the one on the line above, or cancel it."));
      rf_reading_offer(self->reading, word->from, word->to, "");
      rf_reading_offer(self->reading, self->word->from, self->word->to, "(-1) *");
    }
    left = rf_parse_node(self, rf_word_is(word, "+") ? RF_SYNTAX_ADD : RF_SYNTAX_SUBTRACT, word, "",
                         left, parse_product(self));
  }
  return left;
}

static RfSyntax *parse_expression(RfParser *self) {
  RfSyntax *left = parse_sum(self);
  const RfWord *word = self->word;
  return left && accept(self, "or")
             ? rf_parse_node(self, RF_SYNTAX_OR, word, "", left, parse_sum(self))
             : left;
}

RfSyntax *rf_parse_right_side(RfReading *reading, const RfEquation *equation, RfParseNamed named) {
  RfParser self = {reading, named, equation, (RfWord *)equation->right->data};
  RfSyntax *body = parse_expression(&self);
  if (body && self.word->kind != RF_WORD_END)
    refuse_word(&self, _("the end of the line"));
  return adopt(&self, body, NULL);
}
