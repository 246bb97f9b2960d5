/* The window's actions that work on the session. Those on files are in document.h. */
#pragma once

#include "app/session.h"

#include <gtk/gtk.h>

void rf_window_add_actions(GtkWindow *window, RfSession *session);
