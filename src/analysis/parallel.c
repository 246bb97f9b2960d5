#include "analysis/parallel.h"

#include <pthread.h>
#include <stdatomic.h>

typedef struct {
  const RfRun *run;
  int count, batch;
  RfShift shift;
  gpointer data;
  atomic_int next, workers;
} Team;

struct RfQueue {
  Team *team;
  int worker, next, end;
};

int rf_queue_take(RfQueue *self) {
  Team *team = self->team;
  if (self->next == self->end) {
    int first = atomic_fetch_add(&team->next, team->batch);
    self->next = MIN(team->count, first);
    self->end = MIN(team->count, self->next + team->batch);
    if (self->worker == 0 && self->next < self->end && team->run->progress)
      team->run->progress((double)self->next / team->count, team->run->progress_data);
  }
  return self->next == self->end || g_cancellable_is_cancelled(team->run->cancellable)
             ? -1
             : self->next++;
}

static void *help(void *data) {
  Team *team = data;
  RfQueue queue = {team, 1 + atomic_fetch_add(&team->workers, 1)};
  team->shift(&queue, team->data);
  return NULL;
}

/* POSIX threads rather than GLib's, whose locks ThreadSanitizer cannot see. */
gboolean rf_parallel_share(const RfRun *run, int count, int batch, RfShift shift, gpointer data) {
  Team team = {run, count, batch, shift, data};
  int cores = (int)g_get_num_processors();
  int wanted = MIN(run->threads > 0 ? run->threads : cores, MIN(RF_MAX_THREADS, count / batch + 1));
  pthread_t helpers[RF_MAX_THREADS];
  int started = 0;
  while (started < wanted - 1 && pthread_create(&helpers[started], NULL, help, &team) == 0)
    started++;
  shift(&(RfQueue){&team}, data);
  for (int i = 0; i < started; i++)
    pthread_join(helpers[i], NULL);
  return !g_cancellable_is_cancelled(run->cancellable);
}

typedef struct {
  RfWork work;
  gpointer data;
} Loop;

static void work_through(RfQueue *queue, gpointer data) {
  const Loop *loop = data;
  for (int item; (item = rf_queue_take(queue)) >= 0;)
    loop->work(item, queue->worker, loop->data);
}

gboolean rf_parallel_for(const RfRun *run, int count, int batch, RfWork work, gpointer data) {
  return rf_parallel_share(run, count, batch, work_through, &(Loop){work, data});
}
