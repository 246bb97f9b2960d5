/* Lets a frame wait a moment for the plots, so that they move in the same frame as the slider.
 * Otherwise GTK draws the slider at once, and the plots a whole frame later. */
#pragma once

#include "app/session.h"

#include <gtk/gtk.h>

void rf_pace_frames(GtkWidget *window, RfSession *session);
