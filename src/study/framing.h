/* The settings that frame a run: its transient, stacked axes, and a third axis. */
#pragma once

#include "study/study.h"

/* Whether the view has this way of framing, for this model. */
gboolean rf_view_offers(const RfModel *model, const RfView *view, RfOffer offer);

gboolean rf_view_is_stacked(const RfStudy *study, const RfView *view);

gboolean rf_view_shows_period(const RfStudy *study, const RfView *view);

/* The state variable on the third axis, or -1 if the view is flat. */
int rf_view_third_state(const RfStudy *study, const RfView *view);

/* The one that a view with RF_OFFER_COLOUR shows in colour. It is set like the third. */
int rf_view_coloured_state(const RfStudy *study, const RfView *view);

/* With automatic limits. -1 makes the view flat. */
void rf_view_set_third_state(RfViewSettings *settings, const RfModel *model, int state);

/* The vertical axis of a variable's strip: the view's own, unless the strip has limits. */
RfAxisSettings rf_strip_axis(const RfViewSettings *settings, const RfModel *model, int state);

/* Nothing changes if there is no room for them in the settings. */
void rf_strip_set_limits(RfViewSettings *settings, const RfModel *model, int state, double low,
                         double high);

/* The plane of a section: its variable or −1, its level in `from` or NaN, and in `count` +1 for the
 * upward passes or −1. */
RfVary rf_view_plane(const RfStudy *study, const RfView *view);

/* An axis that shows the plane's variable takes another, if one is free. */
void rf_view_set_plane(RfStudy *study, const RfView *view, RfVary plane);

gboolean rf_axis_check_limits(const RfAxisSettings *axis, GError **error);
gboolean rf_view_check_framing(const RfStudy *study, const RfView *view, GError **error);
