/* One-off work on a thread, such as reading or writing a file. The application stays alive until it
 * is done, so closing the window cannot cut a file short. */
#pragma once

#include <gtk/gtk.h>

typedef struct {
  /* On the thread. */
  gboolean (*work)(gpointer state, GError **error);
  /* On the main thread, if the work succeeded and `parent` is still in a window. */
  void (*done)(GtkWidget *parent, gpointer state);
  GDestroyNotify free_state;
} RfBackgroundKind;

/* Takes `state`. A failure is shown under the heading `failure`. */
void rf_background_run(GtkWidget *parent, const RfBackgroundKind *kind, gpointer state,
                       const char *failure);
