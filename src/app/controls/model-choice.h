/* The model selector: the built-in models, the user's own, the drafts, and New Model. */
#pragma once

#include <gtk/gtk.h>

/* The window must have its document. */
void rf_model_choice_attach(GtkWidget *picker, GtkWindow *window);
