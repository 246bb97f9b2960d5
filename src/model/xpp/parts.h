/* Private to src/model: the stages of reading an .ode file. */
#pragma once

#include "model/xpp/xpp.h"

typedef struct {
  char *text;
  int number;         /* in the file */
  gboolean in_array;  /* whether the line itself had a range such as [1..5] */
  gboolean commented; /* whether a comment followed it */
} RfXppLine;

/* The lines up to "done", without comments, joined where they continue, and with arrays written
 * out. An array of RfXppLine. */
GArray *rf_xpp_lines(const char *text, GPtrArray *remarks, GError **error);

/* XPPAUT has no ranges, but noise needs to know which states cannot be negative. */
#define RF_XPP_POPULATION "# population: "

typedef enum {
  RF_XPP_STATE,
  RF_XPP_PARAMETER,
  RF_XPP_NUMBER,
  RF_XPP_FIXED,
  RF_XPP_DERIVED, /* !b=…, which is computed once, before the run */
  RF_XPP_FUNCTION,
  RF_XPP_AUX,
  RF_XPP_WIENER,
} RfXppKind;

/* As far as a formula's form shows, with the file's parameters and no negative state. */
typedef enum { RF_XPP_ANY_SIGN, RF_XPP_NOT_NEGATIVE, RF_XPP_POSITIVE } RfXppSign;

/* What a formula depends on, also through the names in it. */
typedef struct {
  gboolean varies;  /* with a state or the time */
  gboolean fragile; /* whether it can be undefined or infinite */
  guint fixed;      /* 1 + the order of the last fixed quantity */
  guint derived;    /* 1 + the order of the last "!" value */
  int passes;       /* over the "!" lines, until all of those values are right */
} RfXppUses;

typedef struct RfXppSymbol {
  RfXppKind kind;
  int line;
  guint order;
  char *name;      /* as our format will have it */
  GStrv arguments; /* in lower case */
  char *formula;
  double value;
  char *history, *array_start; /* the formulas of x(0)=… and of x[1..n](0)=… */
  int history_line, array_line;
  gboolean population;   /* a state that the comment RF_XPP_POPULATION names */
  gboolean start_is_cut; /* whether `value` is only the number that the history begins with */
  gboolean delayed;
  gboolean was_parameter; /* a state only because an event sets it */
  char *assigned;         /* its new value so far, while an event is translated */
  GPtrArray *shaken;      /* the states that a noise enters, or NULL */
  GPtrArray *strengths;   /* and the formula of its factor in each */

  /* Set by rf_xpp_translate_symbol(). */
  char *text;
  gboolean in_progress;
  RfXppSign sign;
  RfXppUses uses;
  /* A function that a "!" value calls has a twin with the states and the time of the start. */
  char *twin_name, *twin_text;
} RfXppSymbol;

/* Which divisors are replaced where they are 0, as XPPAUT replaces them all. */
typedef enum {
  RF_XPP_GUARD_NONE,
  RF_XPP_GUARD_AUX,     /* those of the aux quantities */
  RF_XPP_GUARD_SUSPECT, /* also all that are not plainly positive */
  RF_XPP_GUARD_ALL,
} RfXppGuard;

typedef struct {
  int line, sign;
  char *condition;
  GStrv assignments;
  gboolean also_at_start; /* a schedule that the next line repeats at t = 0 */
} RfXppGlobal;

typedef struct {
  GPtrArray *all;      /* RfXppSymbol, in the file's order */
  GHashTable *symbols; /* by name in lower case; the aux quantities have no name in formulas */
  GHashTable *options; /* by name in lower case */
  GPtrArray *remarks;
  GArray *globals;
  gboolean is_assigning; /* whether some state has been `assigned` */
  RfXppGuard guard;
  char *guard_name;  /* of the helper that replaces a divisor */
  int depth;         /* of the translation, which follows a name into its formula */
  gboolean iterates; /* one x(t+1)= or "@ meth=discrete" makes every equation a map's */
} RfXppFile;

/* NULL unless there is a state variable of that name, in any case. */
RfXppSymbol *rf_xpp_find_state(const RfXppFile *file, const char *name);

/* Puts the symbol's formula into our notation, unless that is done, and those that it uses too. */
gboolean rf_xpp_translate_symbol(RfXppFile *file, RfXppSymbol *symbol, GError **error);

/* A further formula of a state variable, in our notation. */
char *rf_xpp_translate(RfXppFile *file, const RfXppSymbol *state, const char *formula, int line,
                       GError **error);

/* The same for a formula of an event. */
char *rf_xpp_translate_event(RfXppFile *file, const char *formula, int line, GError **error);

/* globals.c. Events are read once all names are declared. One that does nothing becomes "". */
GArray *rf_xpp_globals_new(void);
gboolean rf_xpp_read_global(RfXppFile *file, const RfXppLine *line, GError **error);
char *rf_xpp_translate_global(RfXppFile *file, const RfXppGlobal *global, GError **error);

/* Takes each `wiener` out of the formulas, once all names are declared. */
gboolean rf_xpp_separate_noise(RfXppFile *file, GError **error);

/* The model that the statements stand for. */
RfModel *rf_xpp_build(RfXppFile *file, const char *id, GError **error);

/* Adds a sentence about a line, or about the whole file if `line` is 0. */
void rf_xpp_remark(GPtrArray *remarks, int line, const char *format, ...) G_GNUC_PRINTF(3, 4);

/* The beginning of the text, to quote in a message. */
char *rf_xpp_excerpt(const char *text);

/* Whether XPPAUT itself gives this name, in lower case, a meaning. */
gboolean rf_xpp_is_reserved(const char *name);

/* Whether it is a built-in function, and whether one that is finite wherever its arguments are. */
gboolean rf_xpp_is_function(const char *name);
gboolean rf_xpp_is_robust(const char *name);

void rf_xpp_refuse_unknown(const RfXppFile *file, const char *name, int line, GError **error);

/* Gives each symbol a name that our format allows, and names the helpers that may be added. */
void rf_xpp_choose_names(RfXppFile *file);

/* A function's argument, as our format will have it. */
char *rf_xpp_argument_name(const char *name);

gboolean rf_xpp_refuse_feature(GError **error, int line, const char *feature, const char *word);
