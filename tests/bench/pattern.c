/* Times patterns: a step on grids of several sizes, and the built-in one as it forms on screen. */
#include "view/results/pattern.h"
#include "app/application.h"
#include "app/document/document.h"
#include "app/plot/plot.h"
#include "measure.h"
#include "study/study-file.h"
#include "view/list.h"

enum { GRIDS = 4, STEPS = 20 };

static RfStudy *open_spots(void) {
  RfStudy *study = rf_study_open(&rf_views, "interference", NULL, NULL);
  rf_study_load_scenario(study, rf_model_find_scenario(study->model, "spots", NULL));
  return study;
}

static double processor_time(void) {
  return 1e3 * (double)clock() / CLOCKS_PER_SEC;
}

/* The grids take turns, so that all meet the same drift of the machine. */
static void report_steps(const char *title, int threads, double (*clock_time)(void)) {
  g_autoptr(RfStudy) study = open_spots();
  RfPatternRun *runs[GRIDS];
  double times[GRIDS][STEPS];
  for (int k = 0; k < GRIDS; k++) {
    study->domain = (RfDomain){2, {100 << k, 100 << k}, {100 << k, 100 << k}};
    RfSurveyRequest request = rf_pattern_request(study);
    runs[k] = rf_pattern_run_new(&request, threads);
  }
  for (int turn = 0; turn < GRIDS * STEPS; turn++) {
    double began = clock_time();
    rf_pattern_run_step(runs[turn % GRIDS], INFINITY);
    times[turn % GRIDS][turn / GRIDS] = clock_time() - began;
  }
  g_print("%s:", title);
  for (int k = 0; k < GRIDS; k++) {
    double time = quantile(times[k], STEPS, 0.25);
    g_print(" %d^2 cells %.1f ms", 100 << k, time);
    if (k > 0)
      g_print(" (x%.1f)", time / quantile(times[k - 1], STEPS, 0.25));
    rf_pattern_run_free(runs[k]);
  }
  g_print("; target: at most x5\n");
}

static RfPlot *find_pattern(GtkWidget *widget) {
  const RfSurvey *survey = RF_IS_PLOT(widget) ? rf_plot_scene(RF_PLOT(widget)).survey : NULL;
  RfPlot *plot = survey && survey->request.method == &rf_pattern_method ? RF_PLOT(widget) : NULL;
  for (GtkWidget *child = gtk_widget_get_first_child(widget); child && !plot;
       child = gtk_widget_get_next_sibling(child))
    plot = gtk_widget_get_mapped(child) ? find_pattern(child) : NULL;
  return plot;
}

typedef struct {
  gboolean fresh; /* a picture has come since the last frame */
  int frames;
} Count;

static void picture_came(Count *count) {
  count->fresh = TRUE;
}

static void frame_ended(Count *count) {
  count->frames += count->fresh;
  count->fresh = FALSE;
}

static void report_screen(void) {
  static Count count;
  g_autoptr(GApplication) application = rf_application_new();
  g_assert_true(g_application_register(application, NULL, NULL));
  g_application_activate(application);
  GtkWidget *window = GTK_WIDGET(gtk_application_get_active_window(GTK_APPLICATION(application)));
  for (double launched = now(); now() < launched + 1000; g_usleep(1000))
    g_main_context_iteration(NULL, FALSE);
  g_autoptr(RfStudy) study = open_spots();
  double began = now();
  rf_document_show(window, rf_draft_new(study));
  RfPlot *plot = NULL;
  while (!(plot = find_pattern(window)))
    g_main_context_iteration(NULL, TRUE);
  g_signal_connect_swapped(plot, "notify::loose", G_CALLBACK(picture_came), &count);
  g_signal_connect_swapped(gtk_widget_get_frame_clock(window), "after-paint",
                           G_CALLBACK(frame_ended), &count);
  while (((const RfPattern *)rf_plot_scene(plot).survey)->status.time < study->duration ||
         !rf_plot_is_current(plot))
    g_main_context_iteration(NULL, TRUE);
  double seconds = (now() - began) / 1000;
  g_print("Spots on 200 x 200 cells form on screen in %.2f s, at %.1f frames a second; targets: "
          "5 s, 30\n",
          seconds, count.frames / seconds);
}

/* pattern [--screen] */
int main(int argc, char **argv) {
  if (argc == 1) {
    report_steps("Work of a step", 1, processor_time);
    report_steps("A step on all cores", 0, now);
    g_autoptr(RfStudy) study = open_spots();
    RfSurveyRequest request = rf_pattern_request(study);
    double began = now();
    G_GNUC_UNUSED g_autoptr(RfSurvey) survey = rf_survey_run(&request, &(RfRun){0}, NULL, NULL);
    g_print("Spots on 200 x 200 cells, not drawn: %.2f s\n", (now() - began) / 1000);
  }
  report_screen();
  return 0;
}
