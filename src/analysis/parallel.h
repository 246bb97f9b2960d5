/* Spreads independent items over threads. */
#pragma once

#include <gio/gio.h>

#define RF_MAX_THREADS 256

/* How a long computation is run. */
typedef struct {
  int threads; /* 0 for one on each core */
  GCancellable *cancellable;
  /* Called now and then with the share done, on the thread that started the work. May be NULL. */
  void (*progress)(double share, gpointer data);
  gpointer progress_data;
  /* Gathers a bit for each population that a run had to hold at 0. May be NULL. */
  _Atomic guint64 *overdrawn;
  /* Gets, as `progress` does, markup that should not wait for the end. May be NULL. */
  void (*remark)(const char *markup);
} RfRun;

/* `worker` is below RF_MAX_THREADS, and no two calls at one time have the same. */
typedef void (*RfWork)(int item, int worker, gpointer data);

/* Calls `work` once for each item. A worker takes `batch` neighbours at a time. Returns FALSE if it
 * was cancelled, which leaves some undone. */
gboolean rf_parallel_for(const RfRun *run, int count, int batch, RfWork work, gpointer data);

/* The same for workers that keep several items in hand: each calls `shift` once, which takes items
 * from its queue until that gives −1. */
typedef struct RfQueue RfQueue;
typedef void (*RfShift)(RfQueue *queue, gpointer data);
gboolean rf_parallel_share(const RfRun *run, int count, int batch, RfShift shift, gpointer data);
int rf_queue_take(RfQueue *self);
