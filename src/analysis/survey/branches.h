/* Equilibria as curves over one parameter, and the bifurcations on them. */
#pragma once

#include "analysis/stability/hopf.h"
#include "analysis/stability/stability.h"

#include <gio/gio.h>

typedef struct {
  double value;
  double state[RF_MAX_STATES];
  RfVerdict verdict; /* of the stretch to the next point; for the last, of the stretch before */
} RfBranchPoint;

typedef struct {
  RfFace face;
  gboolean interior, sliding;
  GArray *points;
} RfBranch;

/* Where two of these but the first coincide, the later one names both. */
typedef enum {
  RF_EVENT_HOPF,
  RF_EVENT_FOLD,
  RF_EVENT_TRANSCRITICAL,
  RF_EVENT_PITCHFORK,
  RF_EVENT_BOUNDARY,        /* an equilibrium meets the threshold of a switch, or a corner */
  RF_EVENT_NEUTRAL,         /* with memory, infinitely many roots cross at once */
  RF_EVENT_PERIOD_DOUBLING, /* these two are of maps */
  RF_EVENT_TORUS,
} RfEventKind;

typedef struct {
  RfEventKind kind;
  double value;
  double state[RF_MAX_STATES];
  gboolean changes_stability;
  double omega, l1; /* of a Hopf point. With a fractional derivative there is no L1: NaN. */
  RfCriticality criticality;
  int period; /* of the fixed point or cycle of a map, whose torus points have an omega; else 0 */
  gboolean
      linear; /* a crossing in linear equations: the other branch is a line at this one value */
} RfEvent;

typedef struct RfOnsets RfOnsets; /* see turing/onset.h */

/* Immutable and reference counted. */
typedef struct {
  GArray *branches;
  GArray *events;      /* by rising value */
  guint gaps;          /* a set of RfGap */
  gboolean exhaustive; /* whether it has none, but perhaps RF_GAP_UNDECIDED */
  RfOnsets *onsets;    /* of patterns, if they were sought; or NULL */
  GDestroyNotify free_onsets;
} RfDiagram;

/* It does not depend on the range's direction or count; and on the parameter's own value only where
 * that shows a branch which is otherwise missed. Returns NULL if it is cancelled. */
RfDiagram *rf_diagram_new(const RfModel *model, const double *values, const double *start,
                          RfVary vary, GCancellable *cancellable);
/* What a preview shows until the branches are known. */
RfDiagram *rf_diagram_new_empty(void);
RfDiagram *rf_diagram_ref(const RfDiagram *self);
void rf_diagram_unref(RfDiagram *self);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(RfDiagram, rf_diagram_unref)

/* For JSON and CSV, not translated. */
const char *rf_event_id(RfEventKind kind);
const char *rf_criticality_id(RfCriticality criticality);
