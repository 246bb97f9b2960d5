/* A factor that begins with a name. What a bracket after it means depends on what the name is: a
 * time for a variable, arguments for a function, and otherwise a product. */
#include "base/greek.h"
#include "model/notation/parts.h"
#include "model/text/lower.h"

#include <glib/gi18n.h>

typedef enum {
  BRACKET_NONE,
  BRACKET_FACTOR,
  BRACKET_NOW,       /* (t) */
  BRACKET_SHIFTED,   /* (t - …) or (t + …) */
  BRACKET_WITH_TIME, /* t stands elsewhere in it */
  BRACKET_LIST,      /* (a, b) */
} Bracket;

static Bracket classify(const RfWord *open) {
  if (!rf_word_is(open, "("))
    return BRACKET_NONE;
  const RfWord *close = rf_word_closing(open), *first = open + 1;
  gboolean timed = FALSE;
  int depth = 0;
  for (const RfWord *word = first; word < close; word++) {
    depth += rf_word_is(word, "(") - rf_word_is(word, ")");
    if (depth == 0 && rf_word_is_relation(word))
      return BRACKET_FACTOR;
    if (depth == 0 && rf_word_is(word, ","))
      return BRACKET_LIST;
    timed |= depth == 0 && rf_word_is(word, "t");
  }
  first += rf_word_is(first, "{");
  if (!rf_word_is(first, "t"))
    return timed ? BRACKET_WITH_TIME : BRACKET_FACTOR;
  return first + 1 == close               ? BRACKET_NOW
         : rf_word_among(first + 1, "+-") ? BRACKET_SHIFTED
                                          : BRACKET_WITH_TIME;
}

static gboolean is_of_time(const RfEquation *equation) {
  return equation->kind == RF_EQUATION_HELPER &&
         g_ptr_array_find_with_equal_func(equation->arguments, "t", g_str_equal, NULL);
}

static RfSyntax *leaf(RfParser *self, const RfWord *word, const char *name) {
  return rf_parse_node(self, RF_SYNTAX_NAME, word, name, NULL, NULL);
}

static RfSyntax *call(RfParser *self, const RfWord *name) {
  return rf_parse_inside(self, rf_parse_node(self, RF_SYNTAX_CALL, name, name->text, NULL, NULL));
}

static RfSyntax *at_present(RfParser *self, const RfWord *name) {
  return rf_parse_node(self, RF_SYNTAX_CALL, name, name->text, leaf(self, name, "t"), NULL);
}

static void offer_product(RfParser *self, const RfWord *name) {
  RfReading *reading = self->reading;
  rf_reading_offer(
      reading, name->from, name->to,
      rf_reading_print(reading, "%s *", rf_reading_source(reading, name->from, name->to)));
}

static RfSyntax *parse_state(RfParser *self, const RfWord *name) {
  RfReading *reading = self->reading;
  const RfWord *open = self->word;
  Bracket bracket = classify(open);
  gboolean apart = open->gap != RF_GAP_NONE;
  if (bracket == BRACKET_NOW) {
    self->word = rf_word_closing(open);
    self->word += self->word->kind != RF_WORD_END;
  } else if (bracket == BRACKET_SHIFTED && apart && !reading->typeset) {
    rf_reading_refuse(reading, open->from,
                      _("For a past value, leave no space before “(”. For a product, use “*”."));
    rf_reading_offer(
        reading, name->from, open->to,
        rf_reading_print(reading, "%s(", rf_reading_source(reading, name->from, open[-1].to)));
    rf_reading_offer(reading, open->from, open->to, "* (");
  } else if (bracket == BRACKET_SHIFTED && rf_word_is(open + 2, "+") && !reading->iterates &&
             rf_word_closing(open) == open + 4 && rf_word_is(open + 4, ")")) {
    reading->looks_ahead = TRUE;
    rf_reading_refuse(reading, name->from,
                      _("This is a value in the future. A past value is written %s(t - delay)."),
                      name->text);
    rf_reading_offer(reading, name->from, open[4].to,
                     rf_reading_print(reading, "%s-%s",
                                      rf_reading_source(reading, name->from, open[2].from),
                                      rf_reading_source(reading, open[2].to, open[4].to)));
  } else if (bracket == BRACKET_SHIFTED || bracket == BRACKET_LIST ||
             (bracket == BRACKET_WITH_TIME && !apart)) {
    return call(self, name);
  } else if (bracket == BRACKET_FACTOR && !apart && rf_word_closing(open) == open + 2) {
    rf_reading_refuse(reading, name->from,
                      _("A past value is written %s(t - delay). For a product, put a space or "
                        "“*” before the parenthesis."),
                      name->text);
    offer_product(self, name);
  }
  /* A helper of t may be asked for its past, and then its variables must follow. */
  return is_of_time(self->equation) ? at_present(self, name) : leaf(self, name, name->text);
}

/* Without brackets, the argument is one factor, or a product that ends with t: sin ωt. */
static RfSyntax *parse_function(RfParser *self, const RfWord *name) {
  const RfWord *first = self->word;
  if (rf_word_is(first, "{") && rf_word_is(first + 1, "(") &&
      rf_word_closing(first + 1) + 1 == rf_word_closing(first) &&
      rf_word_closing(first)->kind != RF_WORD_END) {
    self->word++;
    RfSyntax *node = call(self, name);
    self->word += node != NULL;
    return node;
  }
  if (rf_word_among(first, "({"))
    return call(self, name);
  RfSyntax *argument = rf_parse_power(self);
  const RfWord *second = self->word;
  while (argument && rf_parse_starts_factor(self) && !rf_word_is(self->word - 1, "t") &&
         !rf_is_builtin_function(self->word->text))
    argument = rf_parse_node(self, RF_SYNTAX_MULTIPLY, name, "", argument, rf_parse_power(self));
  if (argument && self->word > second && !rf_word_is(self->word - 1, "t")) {
    RfReading *reading = self->reading;
    rf_reading_refuse(reading, name->from, _("It is unclear where the argument of “%s” ends."),
                      name->text);
    const int ends[] = {self->word[-1].to, second[-1].to};
    for (gsize i = 0; i < G_N_ELEMENTS(ends); i++)
      rf_reading_offer(
          reading, name->to, ends[i],
          rf_reading_print(reading, "(%s)", rf_reading_source(reading, first->from, ends[i])));
  }
  return rf_parse_node(self, RF_SYNTAX_CALL, name, name->text, argument, NULL);
}

static RfSyntax *parse_exponential(RfParser *self, const RfWord *name) {
  RfReading *reading = self->reading;
  const RfWord *first = self->word + 1;
  g_autoptr(RfSyntax) exponent = rf_parse_exponent(self);
  if (!exponent)
    return NULL;
  const char *typed = rf_reading_source(reading, first->from, self->word[-1].to);
  if (!rf_word_among(first, "({") && !name->latex && rf_parse_starts_factor(self)) {
    int end = self->word[-1].to;
    g_autoptr(RfSyntax) next = rf_parse_power(self);
    if (next) {
      rf_reading_refuse(reading, first->from, _("It is unclear where this exponent ends."));
      rf_reading_offer(
          reading, first->from, self->word[-1].to,
          rf_reading_print(reading, "(%s)",
                           rf_reading_source(reading, first->from, self->word[-1].to)));
      rf_reading_offer(reading, first->from, end, rf_reading_print(reading, "(%s)", typed));
    }
  } else if (!name->styled && rf_reading_symbol(reading, "e")->alone) {
    if (exponent->kind == RF_SYNTAX_NUMBER) {
      rf_reading_refuse(reading, name->from,
                        _("This may be a power of the parameter e or the exponential."));
      rf_reading_offer(reading, name->from, name->to, "(e)");
      rf_reading_offer(reading, name->from, self->word[-1].to,
                       rf_reading_print(reading, "exp(%s)", typed));
    } else {
      rf_reading_remark(
          reading,
          _("“e” with an exponent is read as the exponential, and elsewhere as a parameter."));
      rf_reading_offer(reading, name->from, first->from, "exp");
    }
  }
  RfSyntax *argument = exponent->kind == RF_SYNTAX_GROUP
                           ? g_ptr_array_steal_index(exponent->children, 0)
                           : g_steal_pointer(&exponent);
  return rf_parse_node(self, RF_SYNTAX_CALL, name, "exp", argument, NULL);
}

/* Whether a bracket after a name that is no function looks like arguments all the same. */
static gboolean looks_called(RfParser *self, const RfWord *name, RfRole role) {
  const RfWord *open = self->word;
  Bracket bracket = classify(open);
  if (bracket == BRACKET_LIST)
    return TRUE;
  if (bracket == BRACKET_NONE || role == RF_ROLE_PARAMETER || (open->gap && !name->latex))
    return FALSE;
  if (role == RF_ROLE_HELPER)
    return bracket == BRACKET_SHIFTED;
  gboolean word = !name->latex && strcspn(name->text, "0123456789_") > 2 &&
                  !rf_greek_letter(name->text, strcspn(name->text, "0123456789_"));
  const RfWord *close = rf_word_closing(open);
  gboolean of_state = rf_reading_role(self->reading, open[1].text) == RF_ROLE_STATE &&
                      (close == open + 2 || (classify(open + 2) >= BRACKET_NOW &&
                                             rf_word_closing(open + 2) + 1 == close));
  return word || of_state || (close == open + 2 && open[1].kind == RF_WORD_NAME) ||
         bracket == BRACKET_NOW || bracket == BRACKET_SHIFTED;
}

/* Such as ε_t, randn() or dW. */
static gboolean may_be_noise_in_map(const RfParser *self, const RfWord *name, RfRole role) {
  if (!self->reading->iterates || role != RF_ROLE_UNKNOWN ||
      rf_state_in_other_case(self->reading, name->text))
    return FALSE;
  Bracket bracket = classify(self->word);
  if ((bracket == BRACKET_NOW || bracket == BRACKET_SHIFTED) && !self->word->gap)
    return TRUE;
  return rf_pattern_match("(randn?|random|rnorm|normal|noise|dW)$", name->text, -1, NULL);
}

static RfSyntax *parse_constant(RfParser *self, const RfWord *name, RfSymbol *symbol) {
  RfReading *reading = self->reading;
  gboolean gamma = (rf_word_is(name, "gamma") && !name->styled) || rf_word_is(name, "Gamma");
  if (gamma && symbol->role == RF_ROLE_UNKNOWN && !symbol->alone && rf_word_is(self->word, "(") &&
      (!self->word->gap || name->latex)) {
    rf_reading_remark(reading, _("“%s(…)” is read as the gamma function."), name->text);
    offer_product(self, name);
    return call(self, name);
  }
  if (classify(self->word) == BRACKET_NOW && symbol->role != RF_ROLE_UNKNOWN && !self->word->gap) {
    self->word = rf_word_closing(self->word);
    self->word += self->word->kind != RF_WORD_END;
  } else if (may_be_noise_in_map(self, name, symbol->role)) {
    rf_reading_refuse(reading, name->from,
                      _("“%s” is not defined. If it is random: a map cannot have noise, only a "
                        "differential equation can. If it is a forcing, define it as a function "
                        "of the generation."),
                      rf_reading_source(reading, name->from, name->to));
  } else if (looks_called(self, name, symbol->role)) {
    const char *state = rf_state_in_other_case(reading, name->text);
    rf_reading_refuse(reading, name->from,
                      _("“%s” is not defined as a function or a variable. Define it, or write “*” "
                        "for a product."),
                      name->text);
    if (state)
      rf_reading_offer(reading, name->from, name->to, state);
    if (classify(self->word) != BRACKET_LIST)
      offer_product(self, name);
  }
  if (!symbol->used && symbol->role == RF_ROLE_UNKNOWN)
    symbol->place = reading->places[name->from];
  symbol->used = TRUE;
  return leaf(self, name, name->text);
}

RfSyntax *rf_parse_named(RfParser *self, gboolean is_exponent) {
  RfReading *reading = self->reading;
  const RfWord *name = self->word++;
  if (rf_lower_is_reserved(name->text))
    return leaf(self, name, name->text);
  if (g_ptr_array_find_with_equal_func(self->equation->arguments, name->text, g_str_equal, NULL)) {
    Bracket bracket = classify(self->word);
    if (bracket == BRACKET_NOW && rf_word_is(self->word + 2, ")"))
      self->word += 3;
    return bracket == BRACKET_SHIFTED && !self->word->gap ? call(self, name)
                                                          : leaf(self, name, name->text);
  }
  RfSymbol *symbol = rf_reading_symbol(reading, name->text);
  gboolean unknown = symbol->role == RF_ROLE_UNKNOWN;
  if (rf_word_is(name, "e") && rf_word_is(self->word, "^") && (unknown || name->styled))
    return parse_exponential(self, name);
  gboolean function = unknown && rf_is_builtin_function(name->text);
  gboolean helper = symbol->role == RF_ROLE_HELPER && symbol->equation->arguments->len > 0;
  if (!function && !helper && symbol->role != RF_ROLE_STATE) {
    if (!is_exponent)
      return parse_constant(self, name, symbol);
    symbol->used = TRUE;
    return leaf(self, name, name->text);
  }
  /* In y^2(t) and sin^2(x), the exponent comes before the bracket. */
  const RfWord *caret = self->word;
  RfSyntax *exponent = rf_word_is(caret, "^") ? rf_parse_exponent(self) : NULL, *base = NULL;
  if (exponent && function && exponent->kind == RF_SYNTAX_NEGATE)
    rf_reading_refuse(reading, caret->from,
                      _("This may be an inverse function or a power. Write it out."));
  if (reading->error)
    base = NULL;
  else if (function)
    base = parse_function(self, name);
  else if (!helper)
    base = parse_state(self, name);
  else if (rf_word_is(self->word, "(") &&
           (!is_of_time(symbol->equation) || classify(self->word) != BRACKET_FACTOR ||
            rf_word_closing(self->word) == self->word + 2))
    base = call(self, name);
  else
    base = is_of_time(symbol->equation) ? at_present(self, name) : leaf(self, name, name->text);
  return exponent ? rf_parse_node(self, RF_SYNTAX_POWER, caret, "^", base, exponent) : base;
}
