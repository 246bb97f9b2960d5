/* Shows one view of the session. Figures are built and drawn on a worker, through the same code as
 * exported ones; the widget only shows the picture, and dims it if it falls behind the values. */
#pragma once

#include "app/session.h"
#include "view/view.h"

#include <gtk/gtk.h>

#define RF_TYPE_PLOT (rf_plot_get_type())
G_DECLARE_FINAL_TYPE(RfPlot, rf_plot, RF, PLOT, GtkWidget)

/* Properties: "progress", from 0 to 1, which is 1 when nothing is being computed; and "readout",
 * markup for what is under the pointer; and "loose", whether orbits fill little of their frame. A
 * compact plot has no legend. */
void rf_plot_attach(RfPlot *self, RfSession *session, const RfView *view, gboolean compact);

/* Whether it has any part of a survey to show. */
gboolean rf_plot_has_survey(RfPlot *self);

/* What it has to show. Its dynamics may be NULL, and its survey outdated. */
RfScene rf_plot_scene(RfPlot *self);

/* Takes it. For a view that grows on screen, whose survey the plot does not compute itself. */
void rf_plot_show_survey(RfPlot *self, RfSurvey *survey);

/* For plot-input.c. */

/* Where the axes are in the picture shown. NULL if there is none yet, or it has other axes than
 * the study. */
const RfFrames *rf_plot_frames(RfPlot *self);

/* One strip of them, counted from the top. FALSE also in three dimensions. */
gboolean rf_plot_frame(RfPlot *self, int strip, RfFrame *frame);

/* The strip nearest to a place. */
int rf_plot_strip_at(RfPlot *self, RfPoint place);

/* Keeps the limits as they are, so that what is being dragged stays under the pointer. */
void rf_plot_freeze(RfPlot *self, gboolean frozen);

/* The view's landmark that is at this place of the picture, in the data's units; or a gap. */
RfPoint rf_plot_landmark_at(RfPlot *self, RfPoint place);

/* NULL when the pointer has left. */
void rf_plot_point_at(RfPlot *self, const RfPoint *place);

/* Whether its picture shows the study as it stands. */
gboolean rf_plot_is_current(RfPlot *self);
