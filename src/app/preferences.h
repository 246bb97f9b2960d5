/* What is kept in GSettings. Where the schema cannot be found, the defaults hold. */
#pragma once

#include <adwaita.h>

/* Applies the style, and adds the actions "app.style" and "app.explanations". */
void rf_preferences_start(GApplication *application);

/* Gives the window the size that it had last, and stores it again when it closes. */
void rf_preferences_keep_size(GtkWindow *window);

/* The widget is visible while the user wants explanations. */
void rf_preferences_bind_explanation(gpointer widget);
