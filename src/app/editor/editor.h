/* Edits the session's model as text. The plots follow each version that can be read. */
#pragma once

#include "app/session.h"

#include <adwaita.h>

#define RF_TYPE_EDITOR (rf_editor_get_type())
G_DECLARE_FINAL_TYPE(RfEditor, rf_editor, RF, EDITOR, AdwBin)

/* `results` is dimmed while the text has an error. */
void rf_editor_attach(RfEditor *self, RfSession *session, GtkWidget *results);

/* Shows the editor with a new last line, whose value is selected. */
void rf_editor_add_statement(RfEditor *self, const char *keyword, const char *value);

/* Shows the editor with its whole text selected, so that typing or pasting replaces it. */
void rf_editor_type_over(RfEditor *self);
