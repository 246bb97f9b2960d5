/* The one choice that gives the model memory, noise or space. */
#pragma once

#include "app/session.h"

#include <gtk/gtk.h>

void rf_addition_menu_attach(GtkMenuButton *button, RfSession *session);
