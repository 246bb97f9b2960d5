/* What a trajectory does in the long run. */
#pragma once

#include "analysis/analysis.h"
#include "analysis/parallel.h"
#include "solve/solve.h"

typedef enum {
  RF_FATE_UNSETTLED, /* still changing when the time or the steps ran out */
  RF_FATE_REST,
  RF_FATE_CYCLE,
  RF_FATE_IRREGULAR,
  RF_FATE_FAILED, /* the solver stopped */
} RfFateKind;

enum { RF_MOST_TURNS = 64 };

typedef struct {
  RfFateKind kind;
  int equilibrium; /* at rest, its index in the analysis, or −1 if that does not list it */
  RfFace extinct;  /* the populations that die out, or were never there */
  gboolean joined; /* whether it is irregular because it joined a known cloud */
  double period;
  double low[RF_MAX_STATES], high[RF_MAX_STATES]; /* over the attractor, or the end of the run */
  double time;                                    /* how long it was followed */
  double tolerance;                               /* that it was solved with; 0 for a map */
  gint64 work;                                    /* what that cost, in explicit steps */
  gboolean chaotic;                               /* whether an examiner showed it to be so */
  double drift; /* with memory: the share of its swing or period by which a cycle is extrapolated */
  RfStop stop;
  int stop_state;
  /* The local maxima and minima of the `watched` variable, in which period doubling shows. */
  int n_peaks, n_troughs;
  double peaks[RF_MOST_TURNS], troughs[RF_MOST_TURNS];
  int fewest_peaks; /* of any variable that swings, over a cycle's period */
  /* Under a forcing with a period; else all 0. */
  double forcing;         /* that period */
  int forcings;           /* how many of them a cycle spans, if it is locked to them */
  gboolean quasiperiodic; /* whether an irregular run was shown to be so */
  int n_samples;
  double samples[RF_MOST_TURNS]; /* of the `watched` variable, once a period; none at rest */
} RfFate;

typedef struct RfCloud RfCloud; /* see cloud.h */

/* A costlier test, which goes along with a run that has neither rested nor repeated for long. */
typedef struct {
  /* `seeming` is what the run has shown so far. Returns NULL if the test does not apply. */
  gpointer (*begin)(const RfTrajectory *trajectory, const double *values, const RfFate *seeming,
                    double tolerance);
  RfObserver follow; /* returns FALSE once it has seen enough */
  /* Frees the test. Unless `fate` is NULL, it may set `chaotic` or `quasiperiodic` there. */
  void (*end)(gpointer test, const RfTrajectory *trajectory, RfFate *fate);
} RfExaminer;

typedef struct {
  double until;     /* 0 to choose from the system's own time scales */
  double tolerance; /* 0 for the default */
  gint64 budget;    /* 0 for the default */
  int watched;
  const GArray *known; /* RfFate, or NULL: cycles that a run may join without converging fully */
  GArray *traps; /* RfTrap, or NULL: for starts with all species, in place of the usual ones */
  GCancellable *cancellable;
  const GPtrArray *clouds;    /* RfCloud, or NULL: irregular attractors that a run may join */
  RfCloud *record;            /* or NULL: gets every step */
  gint64 least_steps;         /* before which no cycle is looked for */
  gboolean other_level;       /* the analysis is for other conserved totals than the start has */
  const RfExaminer *examiner; /* or NULL */
  gint64 examined_from;       /* the steps after which it is called */
  gboolean outlasts_chaos;    /* whether a chaotic run goes on, as it may be a transient */
} RfFateOptions;

RfFate rf_fate_follow(const RfModel *model, const double *values, const RfAnalysis *analysis,
                      const double *start, const RfFateOptions *options);

/* Many runs, spread over threads and vector lanes. Its functions are called on any of the threads.
 */
typedef struct {
  const RfModel *model;
  const RfFateOptions *options;
  /* Writes an item's values and start, and gives a new reference to their analysis. NULL skips it.
   */
  RfAnalysis *(*prepare)(int item, double *values, double *start, gpointer data);
  void (*report)(int item, const RfFate *fate, gpointer data);
  gpointer data;
} RfFateBatch;

/* Returns FALSE if it is cancelled. */
gboolean rf_fate_follow_all(const RfFateBatch *batch, int count, const RfRun *run);

/* The distance from an equilibrium, relative to it, that counts as there. */
#define RF_CAPTURE 1e-4

/* The share of an equilibrium's size that its usual trap has. */
static inline double rf_fate_capture(double tolerance) {
  return MAX(RF_CAPTURE, 10 * tolerance);
}

gboolean rf_fate_same_cycle(const RfFate *a, const RfFate *b, int n_states);

/* For JSON and CSV, not translated. */
const char *rf_fate_id(RfFateKind kind);
