/* Each thread keeps its vector lanes filled with runs from one queue. */
#include "analysis/fate/watcher.h"
#include "model/kinds/kind.h"
#include "solve/many.h"

typedef struct {
  const RfFateBatch *batch;
  const RfRun *run;
} Job;

typedef struct {
  const RfFateBatch *batch;
  _Atomic guint64 *overdrawn;
  RfQueue *queue;
  int items[RF_LANES];
  RfWatcher watchers[RF_LANES];
  RfAnalysis *analyses[RF_LANES];
  double values[RF_MAX_PARAMETERS], start[RF_MAX_STATES];
} Worker;

static gboolean next_run(int lane, RfProblem *problem, gpointer data) {
  Worker *self = data;
  const RfFateBatch *batch = self->batch;
  while ((self->items[lane] = rf_queue_take(self->queue)) >= 0) {
    const RfAnalysis *analysis = self->analyses[lane] =
        batch->prepare(self->items[lane], self->values, self->start, batch->data);
    if (analysis && batch->model->kind->iterates) {
      /* A map has no steps to share among the lanes. */
      RfFate fate =
          rf_fate_follow(batch->model, self->values, analysis, self->start, batch->options);
      batch->report(self->items[lane], &fate, batch->data);
      rf_analysis_unref(self->analyses[lane]);
    } else if (analysis) {
      *problem = (RfProblem){self->values, self->start};
      problem->options = rf_watcher_begin(&self->watchers[lane], batch->model, self->values,
                                          analysis, self->start, batch->options);
      return TRUE;
    }
  }
  return FALSE;
}

static void end_run(int lane, const RfTrajectory *trajectory, gpointer data) {
  Worker *self = data;
  if (self->overdrawn && trajectory->overdrawn)
    *self->overdrawn |= trajectory->overdrawn;
  self->batch->report(self->items[lane], rf_watcher_conclude(&self->watchers[lane], trajectory),
                      self->batch->data);
  rf_analysis_unref(self->analyses[lane]);
}

static void work(RfQueue *queue, gpointer data) {
  const Job *job = data;
  g_autofree Worker *self = g_new(Worker, 1);
  self->batch = job->batch;
  self->overdrawn = job->run->overdrawn;
  self->queue = queue;
  rf_solve_many(self->batch->model, &(RfSupply){next_run, end_run, self},
                rf_best_instruction_set());
}

gboolean rf_fate_follow_all(const RfFateBatch *batch, int count, const RfRun *run) {
  return rf_parallel_share(run, count, 1, work, &(Job){batch, run});
}
