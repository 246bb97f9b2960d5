#include "analysis/parallel.h"

#include <pthread.h>
#include <stdatomic.h>

typedef struct {
  const RfRun *run;
  int count, batch;
  RfWork work;
  gpointer data;
  atomic_int next, workers;
} Team;

static void work_through(Team *team, int worker) {
  for (;;) {
    int first = atomic_fetch_add(&team->next, team->batch);
    if (first >= team->count)
      return;
    if (worker == 0 && team->run->progress)
      team->run->progress((double)first / team->count, team->run->progress_data);
    for (int item = first; item < MIN(first + team->batch, team->count); item++) {
      if (g_cancellable_is_cancelled(team->run->cancellable))
        return;
      team->work(item, worker, team->data);
    }
  }
}

static void *help(void *data) {
  Team *team = data;
  work_through(team, 1 + atomic_fetch_add(&team->workers, 1));
  return NULL;
}

/* POSIX threads rather than GLib's, whose locks ThreadSanitizer cannot see. */
gboolean rf_parallel_for(const RfRun *run, int count, int batch, RfWork work, gpointer data) {
  Team team = {run, count, batch, work, data};
  int cores = (int)g_get_num_processors();
  int wanted = MIN(run->threads > 0 ? run->threads : cores, MIN(RF_MAX_THREADS, count / batch + 1));
  pthread_t helpers[RF_MAX_THREADS];
  int started = 0;
  while (started < wanted - 1 && pthread_create(&helpers[started], NULL, help, &team) == 0)
    started++;
  work_through(&team, 0);
  for (int i = 0; i < started; i++)
    pthread_join(helpers[i], NULL);
  return !g_cancellable_is_cancelled(run->cancellable);
}
