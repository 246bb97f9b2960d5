/* The window's pages, as the list of views has them. Each is named for the view that leads it. */
#pragma once

#include "app/session.h"

#include <gtk/gtk.h>

void rf_pages_add(GtkStack *stack);
void rf_pages_attach(GtkStack *stack, RfSession *session);

/* Whether the window can show this view, or the page that it leads, for the model. */
gboolean rf_pages_can_show(const RfModel *model, const RfView *view);

/* Offers the pages that apply to the model, and shows the study's. */
void rf_pages_update(GtkStack *stack, const RfStudy *study);

/* Those that are offered count from 1. */
void rf_pages_turn(GtkStack *stack, int number);

/* Alt with a digit turns to a page. */
void rf_pages_add_shortcuts(GtkApplication *application);
