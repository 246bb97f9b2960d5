/* The session's tie to a file: opening, saving, recent files, and the question before work is lost.
 */
#pragma once

#include "app/last-state.h"
#include "app/session.h"

#include <gtk/gtk.h>

/* Begins the source of a study that is compiled in. */
#define RF_RESOURCE_SCHEME "resource://"

/* Takes `state`, whose study has gone to the session. It adds the actions "win.open", "win.save",
 * "win.save-as" and "win.open-recent", fills the menu `recent`, sets the window's title, takes
 * dropped files, and lives as long as the window. */
void rf_document_attach(GtkWindow *window, RfSession *session, RfLastState *state, GMenu *recent);

/* A model, a study, or a figure that carries one. */
void rf_document_open(GtkWindow *window, const char *source);
