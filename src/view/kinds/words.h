/* How a kind of model is spoken of and drawn. Texts are markup; members that are plain strings are
 * untranslated, and functions return translated ones. */
#pragma once

#include "analysis/analysis.h"
#include "view/words/table.h"

/* The nearest change of stability in any parameter that has critical values. */
typedef struct {
  gboolean stable;      /* at present */
  gboolean coexistence; /* the equilibrium can be called that */
  const char *present;  /* "τ = 2" */
  const char *critical;
  const char *window; /* where stability is gained below that, or NULL */
  gboolean is_order;  /* the parameter is no delay */
} RfEdgeWords;

/* The edge of stability in the plane of drawn roots is (κ + iω)^β. */
typedef struct {
  double beta, kappa;
} RfSector;

/* LaTeX, in which "@" stands for the variable, "#1" for the derivative's first argument, and "!1"
 * for the same as a factor. "~" is the variable as a subscript, if it has its own derivative. */
typedef struct {
  const char *rate;
  const char *after; /* a further line below the equations, or NULL */
} RfLatexPatterns;

typedef struct RfKindWords {
  RfLatexPatterns (*latex)(RfSyntax *const *arguments);
  const char *operator_symbol; /* stands before a variable for its rate; NULL for a prime */
  const char *field;           /* what the direction field is, if not that of the equations */
  const char *jump;            /* says that a run jumps to %s at t = 0; NULL if none can */

  /* Pairs of a text and what takes its place. They
   * end with NULL; or the member is NULL. */
  const char *const (*rewordings)[2];

  /* The sentence on a run. The second may return NULL, for plain "stable" or "unstable". */
  char *(*tell_edge)(const RfEdgeWords *edge);
  const char *(*tell_cause)(const RfModel *model, const RfRestPoint *point, gboolean coexistence);

  /* The report. */
  const char *leading_root;
  const char *critical_values;                   /* a title, with %s for the equilibrium */
  const char *(*second_hurwitz)(gboolean moves); /* whether delays move the coefficients */
  void (*add_conditions)(RfTable *table, const RfRestPoint *point); /* or NULL */

  /* The plane of roots. */
  double complex (*drawn_root)(const double *arguments, double complex root);
  RfSector (*sector)(const double *arguments);
  /* Why a root is unstable wherever it is drawn, or NULL. The function may be NULL too. */
  const char *(*outlier)(const double *arguments, double complex root);
  gboolean angles_matter; /* so that all roots are shown, in a frame no narrower than high */
  const char *roots;      /* a legend, with %s for the equilibrium */
  const char *criterion;  /* one sentence */

  /* rf_root_excess(): on an axis, in a readout, and as a column of CSV, which is not translated. */
  const char *excess_label, *excess_symbol, *excess_column;

  const struct RfKindWords *general; /* goes with the criterion's; or NULL */
} RfKindWords;

const RfKindWords *rf_words_of(const RfModel *model);

/* A translated text in the words of the model's kind: mostly the text itself. */
const char *rf_reword(const RfModel *model, const char *text) G_GNUC_FORMAT(2);
/* The same for one that is owned, or NULL; and for an array of such. */
void rf_reword_in_place(const RfModel *model, char **markup);
void rf_reword_all(const RfModel *model, GPtrArray *texts);
