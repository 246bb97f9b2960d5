/* The application: its options, its shortcuts and its one window. */
#pragma once

#include <gio/gio.h>

GApplication *rf_application_new(void);
