/* Which axes of several figures can be compared. */
#pragma once

#include "figure/figure.h"

/* RF_SHARE_Y includes strips and the third axis. */
typedef enum { RF_SHARE_NONE, RF_SHARE_X, RF_SHARE_Y, RF_SHARE_BOTH } RfShare;

/* Axes are comparable if they run the same way, measure the same quantity, and are both linear or
 * both logarithmic. Each that is not fixed gets limits that cover all such. */
void rf_share_limits(GPtrArray *figures, RfShare axes);

/* Whether two flat figures have the same ticks and labels on their x axes, or on all their y axes.
 */
gboolean rf_share_repeats(const RfFigure *a, const RfFigure *b, RfShare axis);
gboolean rf_share_repeats_colours(const RfFigure *a, const RfFigure *b);

/* Whether they have the same quantities on all their axes. */
gboolean rf_share_same_kind(const RfFigure *a, const RfFigure *b);
