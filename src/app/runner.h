/* Runs one kind of job on a worker thread: one at a time, with only the newest waiting behind it.
 * A continuous drag therefore yields results continuously, and never builds up a queue. */
#pragma once

#include "analysis/parallel.h"

typedef struct RfRunner RfRunner;
typedef struct RfJob RfJob;

typedef struct {
  /* On the worker. It may touch only its input, and returns NULL if it was cancelled. */
  gpointer (*work)(gpointer input, RfJob *job);
  /* On the main thread. It owns the result. `finished` is FALSE for a preview. */
  void (*deliver)(gpointer result, gboolean finished, gpointer owner);
  /* On the main thread, with the share done. May be NULL. */
  void (*progress)(double share, gpointer owner);
  GDestroyNotify free_input, free_result;
  /* An outdated job is cancelled after so many milliseconds, or as soon as it has given a preview.
   */
  guint patience;
  gboolean yields; /* the processor to the window, and to the jobs that do not */
} RfRunnerKind;

RfRunner *rf_runner_new(const RfRunnerKind *kind, gpointer owner);
/* Safe while a job runs: the owner is never called again. */
void rf_runner_free(RfRunner *self);

/* Takes the input. */
void rf_runner_submit(RfRunner *self, gpointer input);
/* Drops the running and the waiting job. Neither delivers anything. */
void rf_runner_cancel(RfRunner *self);
gboolean rf_runner_is_busy(const RfRunner *self);

/* Whether no job is running, but for those that yield. */
gboolean rf_runners_are_idle(void);

/* For the worker. */
const RfRun *rf_job_run(RfJob *self);
void rf_job_preview(RfJob *self, gpointer result);
