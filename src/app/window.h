#pragma once

#include <adwaita.h>

#define RF_TYPE_WINDOW (rf_window_get_type())
G_DECLARE_FINAL_TYPE(RfWindow, rf_window, RF, WINDOW, AdwApplicationWindow)

/* Shows a new window, with the last state restored. */
GtkWindow *rf_window_open(GtkApplication *application);
