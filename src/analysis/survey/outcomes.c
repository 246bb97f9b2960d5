/* All points are followed in the vector lanes, with a short budget. A run that is slow to rest or
 * repeat is joined by its Lyapunov exponents, which alone can call it chaotic. What that leaves
 * open is run again with shorter steps, since the errors of long ones can keep a weakly stable
 * cycle from repeating. */
#include "analysis/survey/outcomes.h"

#include "analysis/lyapunov/lyapunov.h"
#include "analysis/maps/long-run.h"
#include "model/kinds/kind.h"
#include "model/values.h"
#include "solve/linear.h"

enum { DETAIL_BITS = 26 };
enum { GIVEN_TIME_BUDGET = 3000000 }; /* steps */

typedef struct {
  double tolerance;
  gint64 examined_from, budget; /* in steps */
} Effort;

static const Effort quick = {1e-5, 8000, 20000}, careful = {1e-6, 14000, 45000};
/* For runs that are tried only once, and whose exponents are measured apart if they have any. */
static const Effort single = {1e-6, .budget = 30000};

typedef struct {
  const RfOutcomes *outcomes;
  RfSite *sites;
  GCancellable *cancellable;
} Task;

static int label_of(RfOutcome outcome) {
  return (int)outcome.kind << DETAIL_BITS | outcome.detail;
}

RfOutcome rf_outcome_of_label(int label) {
  return (RfOutcome){label >> DETAIL_BITS, label & ((1 << DETAIL_BITS) - 1)};
}

static void place(const Task *task, int item, double *values) {
  const RfOutcomes *self = task->outcomes;
  rf_vector_copy(self->model->n_parameters, values, self->values);
  values[self->parameters[0]] = task->sites[item].x;
  values[self->parameters[1]] = task->sites[item].y;
}

static RfAnalysis *prepare(int item, double *values, double *start, gpointer data) {
  const Task *task = data;
  const RfModel *model = task->outcomes->model;
  place(task, item, values);
  rf_vector_copy(model->n_states, start, task->outcomes->start);
  task->sites[item].label = label_of((RfOutcome){RF_OUTCOME_INVALID});
  return rf_values_check(model, values, NULL)
             ? rf_analysis_new(model, values, start, RF_ANALYSE_VERDICTS, NULL)
             : NULL;
}

/* A map is not watched step by step, memory leaves no exponents, and a run of a given length may
 * end before its examination. */
static gboolean is_examined(const RfOutcomes *self) {
  return self->until == 0 && !self->model->kind->iterates &&
         !rf_model_derivative(self->model, self->values).remembers;
}

static RfOutcome judge(const Task *task, int item, const RfFate *fate) {
  const RfOutcomes *self = task->outcomes;
  double values[RF_MAX_PARAMETERS];
  place(task, item, values);
  /* A species that was never there has not died out. */
  RfFace lost = fate->extinct ? fate->extinct & ~rf_face_at(self->model, values, self->start) : 0;
  if (fate->kind == RF_FATE_FAILED)
    return (RfOutcome){RF_OUTCOME_FAILED, rf_long_run_escapes(fate)};
  if (fate->stop == RF_STOP_IN_TROUGH)
    return (RfOutcome){RF_OUTCOME_UNDECIDED, TRUE};
  if (lost != 0)
    return (RfOutcome){RF_OUTCOME_EXTINCTION, lost >> DETAIL_BITS ? 0 : (int)lost};
  if (fate->kind == RF_FATE_REST)
    return (RfOutcome){RF_OUTCOME_REST};
  if (fate->kind == RF_FATE_CYCLE && fate->forcings > 0)
    return (RfOutcome){RF_OUTCOME_SUBHARMONIC, MIN(fate->forcings, self->longest + 1)};
  if (fate->kind == RF_FATE_CYCLE)
    return (RfOutcome){
        RF_OUTCOME_CYCLE,
        CLAMP(fate->fewest_peaks > 0 ? fate->fewest_peaks : fate->n_peaks, 1, self->longest + 1)};
  RfMotion motion = fate->quasiperiodic ? RF_MOTION_QUASI_PERIODIC
                    : fate->chaotic     ? RF_MOTION_CHAOTIC
                    : is_examined(self) ? RF_MOTION_UNDECIDED
                                        : rf_lyapunov_classify(self->model, values, self->start,
                                                               fate, task->cancellable);
  return (RfOutcome){motion == RF_MOTION_CHAOTIC          ? RF_OUTCOME_CHAOS
                     : motion == RF_MOTION_QUASI_PERIODIC ? RF_OUTCOME_QUASIPERIODIC
                                                          : RF_OUTCOME_UNDECIDED};
}

static void report(int item, const RfFate *fate, gpointer data) {
  const Task *task = data;
  /* Exponents that are measured apart cost about twice the run. */
  gboolean apart = !is_examined(task->outcomes) &&
                   (fate->kind == RF_FATE_IRREGULAR || fate->kind == RF_FATE_UNSETTLED);
  task->sites[item].work += (apart ? 3 : 1) * fate->work;
  if (!g_cancellable_is_cancelled(task->cancellable))
    task->sites[item].label = label_of(judge(task, item, fate));
}

static gboolean follow(const RfOutcomes *self, Effort effort, RfSite *sites, int count,
                       const RfRun *run) {
  RfFateOptions options = {.until = self->until,
                           .tolerance = self->tolerance > 0 ? self->tolerance : effort.tolerance,
                           .budget = self->until > 0 ? GIVEN_TIME_BUDGET : effort.budget,
                           .cancellable = run->cancellable,
                           .examiner = is_examined(self) ? &rf_lyapunov_examiner : NULL,
                           .examined_from = effort.examined_from};
  Task task = {self, sites, run->cancellable};
  return rf_fate_follow_all(&(RfFateBatch){self->model, &options, prepare, report, &task}, count,
                            run);
}

static gboolean is_open(const RfSite *site) {
  RfOutcomeKind kind = rf_outcome_of_label(site->label).kind;
  return kind == RF_OUTCOME_UNDECIDED || kind == RF_OUTCOME_FAILED;
}

static gboolean label(RfSite *sites, int count, const RfRun *run, gpointer data) {
  const RfOutcomes *self = data;
  if (!is_examined(self))
    return follow(self, single, sites, count, run);
  if (self->tolerance > 0)
    return follow(self, careful, sites, count, run);
  if (!follow(self, quick, sites, count, run))
    return FALSE;
  g_autoptr(GArray) open = g_array_new(FALSE, FALSE, sizeof(RfSite));
  for (int i = 0; i < count; i++)
    g_array_append_vals(open, &sites[i], is_open(&sites[i]));
  RfSite *again = (gpointer)open->data;
  if (!follow(self, careful, again, (int)open->len, &(RfRun){run->threads, run->cancellable}))
    return FALSE;
  for (int i = 0; i < count; i++)
    if (is_open(&sites[i]))
      sites[i] = *again++;
  return TRUE;
}

RfLabeller rf_outcomes_labeller(RfOutcomes *self) {
  return (RfLabeller){label, NULL, self};
}

const char *rf_outcome_id(RfOutcomeKind kind) {
  static const char *const ids[] = {"rest",           "cycle",   "locked",
                                    "quasi-periodic", "chaotic", "extinction",
                                    "undecided",      "failed",  "invalid"};
  return ids[kind];
}
