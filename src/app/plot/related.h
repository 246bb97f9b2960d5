/* The views that are shown only on request, from the menu of another plot. */
#pragma once

#include "app/session.h"
#include "view/view.h"

#include <gtk/gtk.h>

/* Adds those of this view to its menu, and if it is one that stands beside the runs, a button to
 * its bar that closes it. The actions are known to the widgets as "plot". */
void rf_related_offer(GActionMap *actions, GMenu *menu, GtkBox *bar, RfSession *session,
                      const RfView *view);

/* Hides the items of those that do not apply to the study's model. */
void rf_related_update(GActionMap *actions, const RfStudy *study, const RfView *view);

/* Whether the view is on its page while none is enlarged. `front` may be NULL. */
gboolean rf_related_is_in_turn(const RfView *view, const RfView *front);
