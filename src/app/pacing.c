#include "app/pacing.h"

#include "app/runner.h"

enum { LONGEST_WAIT = 18000, NAP = 200 }; /* microseconds */

#define KEY "refugia-pacing"

typedef struct {
  RfSession *session;
  gint64 deadline; /* 0 once a frame has come since the last wait */
  guint source;
} Pacing;

/* While this is pending, input and results are handled, but nothing of a lower priority. */
static gboolean keep_waiting(gpointer data) {
  Pacing *self = data;
  if (rf_runners_are_idle() || g_get_monotonic_time() > self->deadline) {
    self->source = 0;
    return G_SOURCE_REMOVE;
  }
  g_usleep(NAP);
  return G_SOURCE_CONTINUE;
}

static gboolean frame_came(GtkWidget *window, GdkFrameClock *clock, gpointer data) {
  ((Pacing *)data)->deadline = 0;
  return G_SOURCE_REMOVE;
}

static void study_changed(GtkWidget *window) {
  Pacing *self = g_object_get_data(G_OBJECT(window), KEY);
  if (self->deadline != 0 || self->source || !rf_session_is_held(self->session))
    return;
  self->deadline = g_get_monotonic_time() + LONGEST_WAIT;
  self->source = g_idle_add_full(GDK_PRIORITY_REDRAW - 1, keep_waiting, self, NULL);
  gtk_widget_add_tick_callback(window, frame_came, self, NULL);
}

static void pacing_free(gpointer data) {
  g_clear_handle_id(&((Pacing *)data)->source, g_source_remove);
  g_free(data);
}

void rf_pace_frames(GtkWidget *window, RfSession *session) {
  g_object_set_data_full(G_OBJECT(window), KEY, g_memdup2(&(Pacing){session}, sizeof(Pacing)),
                         pacing_free);
  rf_session_watch(session, "changed", study_changed, window);
}
