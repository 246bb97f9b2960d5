/* All points are followed in the vector lanes, with a short budget. A run that neither rests nor
 * repeats is then judged by its largest Lyapunov exponent, which alone can call it chaotic. */
#include "analysis/survey/outcomes.h"

#include "analysis/lyapunov/lyapunov.h"
#include "model/values.h"
#include "solve/linear.h"

enum { BUDGET = 30000, DETAIL_BITS = 26 };
#define TOLERANCE 1e-6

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

static RfOutcome judge(const Task *task, int item, const RfFate *fate) {
  const RfOutcomes *self = task->outcomes;
  double values[RF_MAX_PARAMETERS];
  place(task, item, values);
  /* A species that was never there has not died out. */
  RfFace lost = fate->extinct ? fate->extinct & ~rf_face_at(self->model, values, self->start) : 0;
  if (fate->kind == RF_FATE_FAILED)
    return (RfOutcome){RF_OUTCOME_FAILED};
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
                                        : rf_lyapunov_classify(self->model, values, self->start,
                                                               fate, task->cancellable);
  return (RfOutcome){motion == RF_MOTION_CHAOTIC          ? RF_OUTCOME_CHAOS
                     : motion == RF_MOTION_QUASI_PERIODIC ? RF_OUTCOME_QUASIPERIODIC
                                                          : RF_OUTCOME_UNDECIDED};
}

static void report(int item, const RfFate *fate, gpointer data) {
  const Task *task = data;
  if (!g_cancellable_is_cancelled(task->cancellable))
    task->sites[item].label = label_of(judge(task, item, fate));
}

static gboolean label(RfSite *sites, int count, const RfRun *run, gpointer data) {
  const RfOutcomes *self = data;
  RfFateOptions options = {.until = self->until,
                           .tolerance = self->tolerance > 0 ? self->tolerance : TOLERANCE,
                           .budget = self->until > 0 ? 100 * BUDGET : BUDGET,
                           .cancellable = run->cancellable};
  Task task = {self, sites, run->cancellable};
  return rf_fate_follow_all(&(RfFateBatch){self->model, &options, prepare, report, &task}, count,
                            run);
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
