/* The views by name, which of them a model has, and what can go on their axes. */
#pragma once

#include "study/study.h"

/* Ids are for files and the command line; names are translated. */
const char *rf_view_id(RfView view);
const char *rf_view_name(RfView view);
gboolean rf_view_from_id(const char *id, RfView *view, GError **error);
const char *rf_role_id(RfRole role);
const char *rf_role_name(RfRole role);
gboolean rf_role_from_id(const char *id, RfRole *role, GError **error);

/* The first view on the same page of the window. */
static inline RfView rf_view_page(RfView view) {
  return view < RF_VIEW_SPECTRUM ? RF_VIEW_SERIES : view < RF_VIEW_SWEEP ? RF_VIEW_SPECTRUM : view;
}

gboolean rf_view_has_role(RfView view, RfRole role);

static inline gboolean rf_view_shows(const RfViewSettings *settings, RfRole role) {
  return !(settings->hidden & (1U << role));
}

/* The error says why the view means nothing for this model. */
gboolean rf_view_applies(const RfModel *model, RfView view, GError **error);

RfViewSettings rf_view_default_settings(const RfModel *model, RfView view);
gboolean rf_view_check_axes(const RfStudy *study, RfView view, GError **error);

/* Whether any limit is set, and back to automatic ones. */
gboolean rf_view_is_zoomed(const RfViewSettings *settings);
void rf_view_reset_zoom(RfViewSettings *settings);

typedef enum { RF_AXIS_FIXED, RF_AXIS_STATE, RF_AXIS_PARAMETER } RfAxisKind;
RfAxisKind rf_axis_kind(RfView view, int axis);

/* The indices (int) of the quantities that can go on the axis. */
GArray *rf_axis_choices(const RfModel *model, RfView view, int axis);
const RfQuantity *rf_axis_quantity_at(const RfModel *model, RfView view, int axis, int index);
/* NULL for an axis without a choice. */
const RfQuantity *rf_axis_quantity(const RfStudy *study, RfView view, int axis);

/* Puts a quantity on the axis, with automatic limits. If it was on the other, the two swap. */
void rf_axis_choose(RfStudy *study, RfView view, int axis, int index);

/* The index of the named quantity, if it can go on the axis. */
gboolean rf_axis_find(const RfModel *model, RfView view, int axis, const char *name, int *index,
                      GError **error);

/* The valid values between the axis's limits, or else those that the model suggests. */
RfVary rf_axis_range(const RfStudy *study, RfView view, int axis);
