#include "analysis/lyapunov/curve.h"

#include "analysis/lyapunov/measurement.h"
#include "solve/many.h"

GArray *rf_lyapunov_curve_new(const GArray *runs) {
  GArray *points = g_array_set_size(g_array_new(FALSE, TRUE, sizeof(RfLyapunovPoint)), runs->len);
  for (guint i = 0; i < runs->len; i++)
    g_array_index(points, RfLyapunovPoint, i).value = g_array_index(runs, RfSweepPoint, i).value;
  return points;
}

typedef struct {
  GArray *points;
  const GArray *runs;
  int stride;
  const RfModel *model;
  const double *values;
  int parameter;
  const double *start;
  RfLyapunovOptions options;
} Task;

typedef struct {
  const Task *task;
  RfQueue *queue;
  RfLyapunovPoint *points[RF_LANES];
  RfMeasurement *measurements[RF_LANES];
  double values[RF_MAX_PARAMETERS];
} Worker;

static void end_run(int lane, const RfTrajectory *trajectory, gpointer data) {
  Worker *self = data;
  rf_measurement_take(self->measurements[lane], trajectory);
}

/* Gives the lane the next point that is to be measured. FALSE if none is left. */
static gboolean take_point(Worker *self, int lane) {
  const Task *task = self->task;
  for (int item = 0; (item = rf_queue_take(self->queue)) >= 0;) {
    int index = MIN(item * task->stride, (int)task->points->len - 1);
    const RfSweepPoint *run = &g_array_index(task->runs, RfSweepPoint, index);
    RfLyapunovPoint *point = &g_array_index(task->points, RfLyapunovPoint, index);
    if (point->done)
      continue;
    point->valid = run->valid;
    point->done = !run->valid;
    if (point->done)
      continue;
    self->values[task->parameter] = point->value;
    self->points[lane] = point;
    self->measurements[lane] =
        rf_measurement_new(task->model, self->values, task->start, &run->fate, &task->options);
    return TRUE;
  }
  return FALSE;
}

static gboolean next_run(int lane, RfProblem *problem, gpointer data) {
  Worker *self = data;
  const Task *task = self->task;
  while (self->measurements[lane] || take_point(self, lane)) {
    RfLyapunovPoint *point = self->points[lane];
    const RfSolveOptions *options = rf_measurement_next_run(self->measurements[lane]);
    if (options) {
      self->values[task->parameter] = point->value;
      *problem = (RfProblem){self->values, task->start, *options};
      return TRUE;
    }
    point->result = rf_measurement_finish(g_steal_pointer(&self->measurements[lane]));
    point->done = !g_cancellable_is_cancelled(task->options.cancellable);
  }
  return FALSE;
}

static void work(RfQueue *queue, gpointer task) {
  Worker self = {task, queue};
  rf_vector_copy(self.task->model->n_parameters, self.values, self.task->values);
  rf_solve_many(self.task->model, &(RfSupply){next_run, end_run, &self}, rf_best_instruction_set());
}

gboolean rf_lyapunov_curve_fill(GArray *points, const GArray *runs, int stride,
                                const RfModel *model, const double *values, int parameter,
                                const double *start, const RfLyapunovOptions *options,
                                const RfRun *run) {
  Task task = {points, runs, stride, model, values, parameter, start, *options};
  task.options.cancellable = run->cancellable;
  return rf_parallel_share(run, 1 + ((int)points->len + stride - 2) / stride, 1, work, &task);
}
