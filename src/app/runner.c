#include "app/runner.h"

#include <sched.h>
#include <sys/resource.h>
#include <unistd.h>

enum { NICENESS = 5, YIELDING_NICENESS = 15 };

struct RfRunner {
  const RfRunnerKind *kind;
  gpointer owner;
  RfJob *running;
  gpointer waiting;
  guint deadline;
};

/* Reference counted. The worker reads only `kind`, `input` and `run`, and owns `percent`. */
struct RfJob {
  RfRunner *runner; /* NULL once that is freed */
  const RfRunnerKind *kind;
  gpointer input;
  RfRun run;
  int percent;
  gboolean previewed, dropped;
};

typedef struct {
  RfJob *job;
  gpointer result; /* NULL for progress */
  double share;
} Message;

static int urgent_jobs; /* on the main thread */

static void job_clear(RfJob *self) {
  self->kind->free_input(self->input);
  g_object_unref(self->run.cancellable);
}

static void job_unref(gpointer self) {
  g_atomic_rc_box_release_full(self, (GDestroyNotify)job_clear);
}

static gboolean is_heard(const RfJob *job) {
  return job->runner && job->runner->running == job && !job->dropped;
}

static gboolean receive(gpointer data) {
  g_autofree Message *message = data;
  RfJob *job = message->job;
  if (is_heard(job) && message->result) {
    job->previewed = TRUE;
    if (job->runner->waiting)
      g_cancellable_cancel(job->run.cancellable);
    job->kind->deliver(message->result, FALSE, job->runner->owner);
  } else if (is_heard(job)) {
    job->kind->progress(message->share, job->runner->owner);
  } else if (message->result) {
    job->kind->free_result(message->result);
  }
  job_unref(job);
  return G_SOURCE_REMOVE;
}

static void post(RfJob *job, gpointer result, double share) {
  Message message = {g_atomic_rc_box_acquire(job), result, share};
  g_idle_add_full(G_PRIORITY_DEFAULT, receive, g_memdup2(&message, sizeof message), NULL);
}

void rf_job_preview(RfJob *self, gpointer result) {
  post(self, result, 0);
}

static void post_progress(double share, gpointer data) {
  RfJob *job = data;
  if (job->kind->progress && (int)(100 * share) > job->percent) {
    job->percent = (int)(100 * share);
    post(job, NULL, share);
  }
}

const RfRun *rf_job_run(RfJob *self) {
  return &self->run;
}

/* Workers give way to the main thread. The threads that they start inherit their priority. */
static void work(GTask *task, gpointer source, gpointer data, GCancellable *cancellable) {
  RfJob *job = data;
#ifdef __linux__
  sched_setscheduler(0, SCHED_BATCH, &(struct sched_param){0});
  setpriority(PRIO_PROCESS, gettid(),
              getpriority(PRIO_PROCESS, getpid()) +
                  (job->kind->yields ? YIELDING_NICENESS : NICENESS));
#endif
  g_task_return_pointer(task, job->kind->work(job->input, job), job->kind->free_result);
}

/* A thread cannot raise its priority again, so a job that yields does not get one of the pool's. */
static gpointer work_alone(gpointer task) {
  work(task, NULL, g_task_get_task_data(task), NULL);
  g_object_unref(task);
  return NULL;
}

static void start_waiting(RfRunner *self);

static void finish(GObject *source, GAsyncResult *task, gpointer data) {
  RfJob *job = data;
  RfRunner *runner = job->runner;
  gpointer result = g_task_propagate_pointer(G_TASK(task), NULL);
  gboolean heard = is_heard(job);
  urgent_jobs -= !job->kind->yields;
  if (runner) {
    runner->running = NULL;
    g_clear_handle_id(&runner->deadline, g_source_remove);
    start_waiting(runner);
  }
  if (result && runner && heard)
    job->kind->deliver(result, TRUE, runner->owner);
  else if (result)
    job->kind->free_result(result);
  job_unref(job);
}

static void start_waiting(RfRunner *self) {
  if (!self->waiting)
    return;
  RfJob *job = self->running = g_atomic_rc_box_new0(RfJob);
  *job = (RfJob){self,
                 self->kind,
                 g_steal_pointer(&self->waiting),
                 {0, g_cancellable_new(), post_progress, job}};
  g_autoptr(GTask) task = g_task_new(NULL, NULL, finish, job);
  g_task_set_task_data(task, job, NULL);
  urgent_jobs += !self->kind->yields;
  if (self->kind->yields)
    g_thread_unref(g_thread_new("survey", work_alone, g_object_ref(task)));
  else
    g_task_run_in_thread(task, work);
}

RfRunner *rf_runner_new(const RfRunnerKind *kind, gpointer owner) {
  RfRunner *self = g_new0(RfRunner, 1);
  self->kind = kind;
  self->owner = owner;
  return self;
}

void rf_runner_cancel(RfRunner *self) {
  g_clear_pointer(&self->waiting, self->kind->free_input);
  g_clear_handle_id(&self->deadline, g_source_remove);
  if (self->running) {
    self->running->dropped = TRUE;
    g_cancellable_cancel(self->running->run.cancellable);
  }
}

void rf_runner_free(RfRunner *self) {
  rf_runner_cancel(self);
  if (self->running)
    self->running->runner = NULL;
  g_free(self);
}

static gboolean lose_patience(gpointer data) {
  RfRunner *self = data;
  self->deadline = 0;
  g_cancellable_cancel(self->running->run.cancellable);
  return G_SOURCE_REMOVE;
}

void rf_runner_submit(RfRunner *self, gpointer input) {
  g_clear_pointer(&self->waiting, self->kind->free_input);
  self->waiting = input;
  if (!self->running)
    start_waiting(self);
  else if (self->running->previewed)
    g_cancellable_cancel(self->running->run.cancellable);
  else if (!self->deadline)
    self->deadline = g_timeout_add(self->kind->patience, lose_patience, self);
}

gboolean rf_runner_is_busy(const RfRunner *self) {
  return self->waiting || (self->running && !self->running->dropped);
}

gboolean rf_runners_are_idle(void) {
  return urgent_jobs == 0;
}
