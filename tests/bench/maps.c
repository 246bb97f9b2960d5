/* An orbit diagram of 1000 values by 1000 generations after each move of a slider, computed on one
 * thread and drawn as the window does. The target is 50 ms. Times are the processor's. */
#include "figure/draw.h"
#include "measure.h"
#include "study/study-file.h"
#include "support.h"
#include "view/list.h"
#include "view/view.h"

#include <stdio.h>
#include <time.h>

enum { MOVES = 21, WIDTH = 1000, HEIGHT = 480 };

typedef struct {
  const RfStudy *study;
  GCancellable *cancellable;
  double began, computed, drawn;
} Move;

static double processor_time(void) {
  return 1e3 * (double)clock() / CLOCKS_PER_SEC;
}

/* The first preview has the orbits. What fills in later does not hold up the slider. */
static void draw(RfSurvey *preview, gpointer data) {
  Move *move = data;
  g_autoptr(RfSurvey) survey = preview;
  move->computed = processor_time() - move->began;
  RfStyle style = {RF_DEFAULT_FONT, 13, 1.8, .on_screen = TRUE};
  g_autoptr(RfFigure) figure = rf_view_figure(
      view_named("sweep"), &(RfScene){move->study, .survey = survey, .interactive = TRUE});
  cairo_surface_t *surface = cairo_image_surface_create(CAIRO_FORMAT_ARGB32, WIDTH, HEIGHT);
  cairo_t *cr = cairo_create(surface);
  g_autoptr(RfCanvas) canvas = rf_canvas_new(cr, &style);
  rf_figure_draw_frames(figure, canvas, (RfRect){0, 0, WIDTH, HEIGHT}, &(RfMargins){0},
                        &(RfFrames){0});
  cairo_destroy(cr);
  cairo_surface_destroy(surface);
  move->drawn = processor_time() - move->began;
  g_cancellable_cancel(move->cancellable);
}

static void time_slider(const char *model, const char *slider, double from, double to) {
  g_autoptr(RfStudy) study = rf_study_open(&rf_views, model, NULL, NULL);
  double computed[MOVES], drawn[MOVES];
  for (int k = 0; k < MOVES; k++) {
    g_autoptr(GCancellable) cancellable = g_cancellable_new();
    RfSurveyRequest request;
    rf_study_set(study, slider, from + (to - from) * k / MOVES, NULL);
    Move move = {study, cancellable, processor_time()};
    rf_view_request(view_named("sweep"), study, NULL, &request);
    g_autoptr(RfSurvey) survey = rf_survey_run(&request, &(RfRun){1, cancellable}, draw, &move);
    g_assert_null(survey);
    computed[k] = move.computed;
    drawn[k] = move.drawn;
  }
  printf("  %-18s computed in %5.1f ms, drawn after %5.1f ms (9 in 10: %5.1f ms)\n", model,
         quantile(computed, MOVES, 0.5), quantile(drawn, MOVES, 0.5), quantile(drawn, MOVES, 0.9));
}

int main(void) {
  printf("Orbit diagram, 1000 values by 1000 generations; the target is 50 ms\n");
  time_slider("ricker", "K", 1, 2);
  time_slider("nicholson-bailey", "b", 0, 0.01);
  return 0;
}
