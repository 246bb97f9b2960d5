/* Private to src/model/notation. A text is cut into words (scan.c, latex.c), the words into
 * equations (split.c, left-side.c), whose right sides are parsed once all the left sides are known
 * (doubts.c, expression.c, factor.c) and written as format 1 (write.c, sign.c).
 *
 * The first fault is kept in the reading, and functions that return FALSE or NULL have set it. */
#pragma once

#include "model/notation/notation.h"

typedef enum { RF_WORD_END, RF_WORD_NAME, RF_WORD_NUMBER, RF_WORD_SYMBOL } RfWordKind;

/* What lies before a word. A wide gap may part two equations; a new line does, unless an operator
 * or a bracket joins them. */
typedef enum { RF_GAP_NONE, RF_GAP_SPACE, RF_GAP_WIDE, RF_GAP_LINE } RfGap;

/* Every visible bracket is "(" or ")". LaTeX's invisible braces are "{" and "}". */
typedef struct {
  const char *text;
  RfWordKind kind;
  int from, to; /* bytes of the source */
  RfGap gap;
  gboolean latex;
  gboolean styled;     /* a Greek letter rather than its name, or set upright */
  const char *letters; /* with spaces between them, if letters.c made this name of several */
  gboolean touches;    /* whether further letters stand against those */
} RfWord;

typedef enum {
  RF_EQUATION_RATE,
  RF_EQUATION_HELPER,
  RF_EQUATION_OUTPUT,
  RF_EQUATION_HISTORY,
  RF_EQUATION_JUMP, /* one expression of a jump, diffusion or noise; a new value or noise has a name
                     */
  RF_EQUATION_START,
  RF_EQUATION_VALUE,
} RfEquationKind;

/* Whether a derivative has a factor B(α). Papers use Caputo and Fabrizio's in two ways. */
typedef enum {
  RF_NORMALISATION_NONE,
  RF_NORMALISATION_USUAL,
  RF_NORMALISATION_RARE,
  RF_NORMALISATION_DOUBTFUL,
} RfNormalisation;

typedef struct {
  RfEquationKind kind;
  const char *name;
  RfWord first;         /* of the left side */
  GPtrArray *arguments; /* strings */
  GArray *right;        /* RfWord, with an RF_WORD_END last */
  const char *orders;   /* the arguments of ghf(), or NULL for the ordinary derivative */
  const char *weight;   /* the name of that derivative's weight, or NULL */
  const char *time;     /* the name of the time, where the left side shows it */
  gboolean primed;      /* whether the left side is just a name with a prime */
  gboolean is_next;     /* whether it is the next generation of a map */
  int generation;       /* as typed: how far ahead that is, or which one a start is for */
  RfNormalisation normalisation;
  RfSyntax *body;
  const char *lead;    /* in a jump: what format 1 has before it */
  gboolean is_last;    /* of that jump */
  const char *process; /* of a noise that shares it; or NULL */
} RfEquation;

/* A statement of format 1, which is passed on as it stands. */
typedef struct {
  const char *keyword, *name, *text;
  int from;
} RfVerbatim;

static inline gboolean rf_verbatim_declares(const RfVerbatim *line) {
  return line->name &&
         (g_str_equal(line->keyword, "state") || g_str_equal(line->keyword, "parameter"));
}

typedef enum {
  RF_ROLE_UNKNOWN,
  RF_ROLE_STATE,
  RF_ROLE_PARAMETER,
  RF_ROLE_HELPER,
} RfRole;

typedef struct {
  const char *name;
  RfRole role;
  RfPlace place;
  gboolean given; /* whether `value` is the user's */
  gboolean used;  /* in an equation */
  gboolean alone; /* whether it stands anywhere without "(" or "^" after it */
  double value;
  const char *range;
  const RfVerbatim *declaration;
  const RfEquation *equation;
} RfSymbol;

typedef struct {
  const char *text;
  RfPlace *places;  /* of each byte */
  gboolean typeset; /* copied from print, where letters side by side are a product */
  GStringChunk *strings;
  GArray *words, *verbatim;
  GPtrArray *equations, *symbols, *mends, *remarks;
  GHashTable *symbol_index;
  gboolean iterates;                          /* whether it is a map */
  gboolean partial;                           /* whether it has partial derivatives */
  GArray *pulses, *conditions;                /* see pulses.c; NULL before the split */
  const RfWord *awaits_pulses;                /* t ≠ nT, or NULL */
  gboolean counts_from_zero, counts_from_one; /* n = 0, 1, …; or n = 1, 2, … */
  gboolean starts_after_jump;                 /* x(0⁺) */
  GError *error;
  gboolean looks_ahead; /* whether the error is a value in the future */
} RfReading;

#define RF_PLACEHOLDER_NOTE "  # %s is a placeholder"
#define RF_TYPED_MARK "#: "

/* reading.c */
RfReading *rf_reading_new(const char *text);
void rf_reading_free(RfReading *self);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(RfReading, rf_reading_free)
/* A string that lives as long as the reading. */
const char *rf_reading_print(RfReading *self, const char *format, ...) G_GNUC_PRINTF(2, 3);
const char *rf_reading_source(RfReading *self, int from, int to);
gboolean rf_reading_refuse(RfReading *self, int at, const char *format, ...) G_GNUC_PRINTF(3, 4);
/* Says how something doubtful was read. Each offer belongs to the refusal or remark before it. */
void rf_reading_remark(RfReading *self, const char *format, ...) G_GNUC_PRINTF(2, 3);
void rf_reading_offer(RfReading *self, int from, int to, const char *replacement);
void rf_reading_offer_parameter(RfReading *self, const char *name);
/* Makes the symbol if it is new. */
RfSymbol *rf_reading_symbol(RfReading *self, const char *name);
RfRole rf_reading_role(const RfReading *self, const char *name);
/* The first equation for this name, or NULL. */
const RfEquation *rf_reading_equation(const RfReading *reading, const char *name);
gboolean rf_reading_has_rate(const RfReading *reading, const char *name);
/* Whether an equation or a declaration is for this name. */
gboolean rf_reading_defines(const RfReading *reading, const char *name);
/* Whether a pattern matches at the very start. The pattern must be a constant. */
gboolean rf_pattern_match(const char *pattern, const char *text, gssize length, GMatchInfo **match);

static inline gboolean rf_word_is(const RfWord *word, const char *text) {
  return g_str_equal(word->text, text);
}

/* Whether it is one of these symbols of one character. */
static inline gboolean rf_word_among(const RfWord *word, const char *symbols) {
  return word->kind == RF_WORD_SYMBOL && !word->text[1] && strchr(symbols, *word->text);
}

static inline gboolean rf_word_is_relation(const RfWord *word) {
  return word->kind == RF_WORD_SYMBOL && (strchr("<>", *word->text) || word->text[1] == '=');
}

static inline int rf_word_depth(const RfWord *word) {
  return rf_word_among(word, "({") - rf_word_among(word, ")}");
}

/* One differentiation in space is a word of this and its axis, or of this alone for ∇. */
#define RF_BY_SPACE "∂"

static inline gboolean rf_word_is_by_space(const RfWord *word) {
  return g_str_has_prefix(word->text, RF_BY_SPACE);
}

/* Whether an equation may begin with this word, which is outside brackets and not the first. */
static inline gboolean rf_word_may_begin(const RfWord *word) {
  return rf_word_among(word - 1, ",;.") ||
         (word->gap >= RF_GAP_WIDE && !rf_word_among(word - 1, "+-*/^=") &&
          !rf_word_among(word, "+-*/="));
}

/* The bracket that closes this one, or the end. */
const RfWord *rf_word_closing(const RfWord *open);
/* The next sign outside brackets, or the end. */
const RfWord *rf_word_end_of_term(const RfWord *first);

/* scan.c and latex.c */
typedef struct RfScanner RfScanner;
/* Reads what begins with a backslash. */
typedef gboolean (*RfScanCommand)(RfScanner *self);

struct RfScanner {
  RfReading *reading;
  RfScanCommand command;
  const char *c, *end;
  RfGap gap;
  gboolean latex;   /* on this line */
  int environments; /* that are open */
  gboolean dollars; /* whether between a pair of them */
  int dots;         /* that wait for the end of a name */
  char generation;  /* the letter that counts generations in subscripts, or 0 */
};

gboolean rf_scan(RfReading *reading, RfScanCommand command);
gboolean rf_scan_word(RfScanner *self);
/* Adds a word that runs from the scanner's position to `end`, and moves on. */
RfWord *rf_scan_emit(RfScanner *self, RfWordKind kind, const char *text, const char *end);
/* Emits a name, with the subscripts and marks that follow `end`. */
gboolean rf_scan_finish_name(RfScanner *self, const char *stem, const char *end, gboolean styled);
/* Steps over `pattern` if it matches. */
gboolean rf_scan_skip(RfScanner *self, const char *pattern, RfGap gap);
gboolean rf_scan_command(RfScanner *self);
/* Drops the invisible braces that hold a whole equation, a single word, a bracket or nothing. */
void rf_drop_idle_braces(GArray *array);

/* letters.c. The second tells of a joined name whose letters all have a meaning too. */
void rf_join_letters(RfReading *reading);
gboolean rf_check_letters(RfReading *reading, const RfWord *word);

/* generations.c */
char rf_find_generation_letter(const char *text);
/* Where a subscript that counts generations ends, if one begins at `c`; else NULL. */
const char *rf_scan_generation_end(const RfScanner *self, const char *c);
/* Adds that subscript to the name that was just emitted. */
void rf_scan_generation(RfScanner *self, const char *c);

/* recurrence.c */
gboolean rf_settle_generations(RfReading *reading);

/* split.c and left-side.c */
gboolean rf_split(RfReading *reading);
/* With a space after each, and without invisible braces; "" if they are too many. */
char *rf_words_join(const RfWord *first, const RfWord *end);
gboolean rf_is_left_side(RfReading *reading, const RfWord *first, const RfWord *end);
/* Adds an equation that has no right side yet. `factor_end` is the end of what multiplies the
 * derivative, which is `first` if nothing does. */
RfEquation *rf_read_left_side(RfReading *reading, const RfWord *first, const RfWord *end,
                              const RfWord **factor_end);

/* jump.c. The second returns the word after the jump. */
gboolean rf_begins_jump(const RfWord *word);
const RfWord *rf_read_jump(RfReading *reading, const RfWord *word);
/* Inserts the words as an expression of a statement, after `lead`. `name` may be NULL. */
RfEquation *rf_add_statement_part(RfReading *reading, guint place, const char *lead,
                                  const RfWord *name, const RfWord *first, const RfWord *end);

/* pulses.c: before, during and after the split. The second returns whether it took the words. */
void rf_prepare_pulses(RfReading *reading);
gboolean rf_read_pulse(RfReading *reading, const RfWord *first, const RfWord *end);
gboolean rf_settle_pulses(RfReading *reading);

/* partials.c: before the split. */
gboolean rf_prepare_partials(RfReading *reading);
gboolean rf_word_is_partial(const RfReading *reading, const RfWord *word);
/* The word after those that match, or NULL. The pattern sees them as rf_words_join() gives them,
 * but with "@" for ∂. `part`, if not NULL, becomes its first group. */
const RfWord *rf_match_partials(const RfReading *reading, const RfWord *first, const char *pattern,
                                const char **part);
/* The u of u_t or u_xx, or NULL. */
const char *rf_subscripted_stem(RfReading *reading, const RfWord *word, const char **subscript);

/* operators.c, before the right sides are parsed; and laplacian.c, after. */
gboolean rf_mark_operators(RfReading *reading);
gboolean rf_take_laplacians(RfReading *reading);
gboolean rf_refuse_in_space(RfReading *reading, RfPlace place, const char *reason);

/* normalisation.c */
void rf_normalise_derivatives(RfReading *reading);

/* wiener.c */
gboolean rf_take_wieners(RfReading *reading);

/* spelling.c */
/* Whether the set has this name, spelled as L1 or as L_1. */
gboolean rf_names_have_either(GHashTable *names, const char *name);
gboolean rf_is_primed_name(const RfWord *first, const RfWord *end);
gboolean rf_equation_is_numeric(const RfEquation *equation);
/* Gives each name one spelling, and makes a name of each prime that is no derivative. */
void rf_settle_spellings(RfReading *reading);

/* doubts.c: names that may not be what they seem. */
gboolean rf_resolve_doubts(RfReading *reading, RfEquation *equation);
void rf_advise_on_powers_of_e(RfReading *reading);
void rf_advise_on_unused_values(RfReading *reading);
/* The state whose name differs only in case, or NULL. */
const char *rf_state_in_other_case(const RfReading *reading, const char *name);

/* expression.c and factor.c */
typedef struct RfParser RfParser;
/* Reads a factor that begins with a name. */
typedef RfSyntax *(*RfParseNamed)(RfParser *self, gboolean is_exponent);

struct RfParser {
  RfReading *reading;
  RfParseNamed named;
  const RfEquation *equation;
  const RfWord *word;
  int nesting;
  gboolean in_bars;
};

RfSyntax *rf_parse_right_side(RfReading *reading, const RfEquation *equation, RfParseNamed named);
RfSyntax *rf_parse_named(RfParser *self, gboolean is_exponent);
RfSyntax *rf_parse_power(RfParser *self);
RfSyntax *rf_parse_exponent(RfParser *self);
/* Adds what stands between the brackets to `node`. */
RfSyntax *rf_parse_inside(RfParser *self, RfSyntax *node);
gboolean rf_parse_starts_factor(const RfParser *self);
/* Takes the children. The node is NULL if the reading has failed. */
RfSyntax *rf_parse_node(RfParser *self, RfSyntaxKind kind, const RfWord *word, const char *name,
                        RfSyntax *first, RfSyntax *second);

/* translate.c: all the stages in turn. */
RfModel *rf_translate_equations(RfReading *reading, const char *id);

/* write.c: format 1, parsed. Its errors are placed in the source. */
RfModel *rf_write_model(RfReading *reading, const char *id);

/* saved.c: where " in RANGE" belongs in the statement that begins here, or NULL if it has one. */
const char *rf_declaration_range_position(const char *statement);

/* sign.c: which variables their equations keep from becoming negative. */
void rf_find_populations(const RfModel *model, const gboolean *placeholders, const gboolean *open,
                         gboolean *populations);
