/* Private to src/model: the stages of reading an .ode file. */
#pragma once

#include "model/xpp.h"

typedef struct {
  char *text;
  int number; /* in the file */
} RfXppLine;

/* The lines up to "done", without comments, joined where they continue, and with arrays written
 * out. An array of RfXppLine. */
GArray *rf_xpp_lines(const char *text, GError **error);

typedef enum {
  RF_XPP_STATE,
  RF_XPP_PARAMETER,
  RF_XPP_NUMBER,
  RF_XPP_FIXED, /* also the derived parameters */
  RF_XPP_FUNCTION,
  RF_XPP_AUX,
} RfXppKind;

typedef struct {
  RfXppKind kind;
  int line;
  guint order;
  char *name;      /* as our format will have it */
  GStrv arguments; /* in lower case */
  char *formula;
  double value;
  char *history;
  int history_line;
  gboolean delayed;
  guint needs; /* 1 + the order of the last fixed quantity that its formula depends on */
} RfXppSymbol;

/* `symbols` maps names in lower case to RfXppSymbol. Returns the formula in our notation, and
 * updates `owner`'s needs and the states' `delayed`. */
char *rf_xpp_translate(const char *formula, int line, RfXppSymbol *owner, GHashTable *symbols,
                       GError **error);

/* Whether XPPAUT itself gives this name, in lower case, a meaning. */
gboolean rf_xpp_is_reserved(const char *name);

/* A function's argument, as our format will have it. */
char *rf_xpp_argument_name(const char *name);

gboolean rf_xpp_refuse_feature(GError **error, int line, const char *feature, const char *word);
