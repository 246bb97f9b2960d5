/* A loop lasts about as long as it takes to start a thread, so the helpers stay. The caller waits
 * only for items that were begun, never for a helper to arrive: on a busy machine it does the loop
 * alone. Half of the workers take items from each end, so that most of what a core works on is
 * still in its cache from the loop before.
 *
 * These are POSIX threads, as ThreadSanitizer cannot see GLib's locks. */
#include "solve/space/crew.h"

#include <pthread.h>
#include <stdatomic.h>

/* For so many microseconds a thread waits awake, as waking it would take as long. It tries the lock
 * so often before it sleeps on that. */
enum { BRIEF_WAIT = 50, BRIEF_TRIES = 100 };

struct RfCrew {
  pthread_mutex_t lock;
  pthread_cond_t begun, ended;
  pthread_t *helpers;
  int n_helpers, n_arrived;
  gboolean dismissed;

  RfCrewWork work;
  gpointer data;
  int first, end;              /* of the items that are not taken */
  atomic_int unfinished, idle; /* a count of items; and whether all are taken */
};

static void take_lock(RfCrew *self) {
  for (int i = 0; i < BRIEF_TRIES; i++)
    if (pthread_mutex_trylock(&self->lock) == 0)
      return;
  pthread_mutex_lock(&self->lock);
}

/* These two are called with the lock, and give it up meanwhile. */
static void await_zero(RfCrew *self, const atomic_int *number, pthread_cond_t *signal) {
  pthread_mutex_unlock(&self->lock);
  for (gint64 end = g_get_monotonic_time() + BRIEF_WAIT; *number && g_get_monotonic_time() < end;)
    continue;
  take_lock(self);
  while (*number && !self->dismissed)
    pthread_cond_wait(signal, &self->lock);
}

static void take_items(RfCrew *self, int worker) {
  while (self->first < self->end) {
    int item = worker % 2 ? --self->end : self->first++;
    self->idle = self->first == self->end;
    pthread_mutex_unlock(&self->lock);
    self->work(item, worker, self->data);
    take_lock(self);
    if (--self->unfinished == 0)
      pthread_cond_signal(&self->ended);
  }
}

static void *help(void *data) {
  RfCrew *self = data;
  take_lock(self);
  for (int worker = ++self->n_arrived; !self->dismissed; take_items(self, worker))
    await_zero(self, &self->idle, &self->begun);
  pthread_mutex_unlock(&self->lock);
  return NULL;
}

RfCrew *rf_crew_new(int workers) {
  RfCrew *self = g_new0(RfCrew, 1);
  pthread_mutex_init(&self->lock, NULL);
  pthread_cond_init(&self->begun, NULL);
  pthread_cond_init(&self->ended, NULL);
  self->idle = TRUE;
  self->helpers = g_new(pthread_t, workers);
  while (self->n_helpers < workers - 1 &&
         pthread_create(&self->helpers[self->n_helpers], NULL, help, self) == 0)
    self->n_helpers++;
  return self;
}

void rf_crew_free(RfCrew *self) {
  take_lock(self);
  self->dismissed = TRUE;
  pthread_cond_broadcast(&self->begun);
  pthread_mutex_unlock(&self->lock);
  for (int i = 0; i < self->n_helpers; i++)
    pthread_join(self->helpers[i], NULL);
  pthread_cond_destroy(&self->begun);
  pthread_cond_destroy(&self->ended);
  pthread_mutex_destroy(&self->lock);
  g_free(self->helpers);
  g_free(self);
}

void rf_crew_share(RfCrew *self, int count, RfCrewWork work, gpointer data) {
  take_lock(self);
  self->work = work;
  self->data = data;
  self->first = 0;
  self->unfinished = self->end = count;
  self->idle = count == 0;
  pthread_cond_broadcast(&self->begun);
  take_items(self, 0);
  if (self->unfinished)
    await_zero(self, &self->unfinished, &self->ended);
  pthread_mutex_unlock(&self->lock);
}
