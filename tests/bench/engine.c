/* Times the work that the window waits for. Each figure is the median of several runs. */
#include "analysis/curves/curves.h"
#include "measure.h"
#include "solve/linear.h"
#include "study/axes.h"
#include "study/study-file.h"
#include "support.h"
#include "view/list.h"
#include "view/results/survey.h"

#include <pthread.h>

enum { RUNS = 7 };

typedef double (*Measure)(gconstpointer subject);

static double median(Measure measure, gconstpointer subject) {
  double times[RUNS];
  for (int i = 0; i < RUNS; i++)
    times[i] = measure(subject);
  return quantile(times, RUNS, 0.5);
}

static void print(const char *what, double time) {
  g_print("%-58s %9.2f ms\n", what, time);
}

static void report(const char *what, Measure measure, gconstpointer subject) {
  print(what, median(measure, subject));
}

typedef struct {
  const char *model, *settings;
} Problem;

/* With the history that "refugia-cli simulate" keeps. `kept` gets its length in steps. */
static double time_trajectory(const Problem *problem, double until, guint *kept) {
  g_auto(Setup) setup = setup_new(problem->model, problem->settings);
  RfSolveOptions options = {until, RF_DEFAULT_TOLERANCE, .budget = 100000000, .keep_steps = 256};
  double began = now();
  g_autoptr(RfTrajectory) trajectory = rf_solve(setup.model, setup.values, setup.start, &options);
  g_assert_true(rf_trajectory_check(trajectory, NULL));
  *kept = trajectory->segments->len;
  return now() - began;
}

/* Ten short runs take turns with a long one, so that both see the machine at the same speed. */
static void report_growth(const Problem *problem) {
  double times[RUNS] = {0}, ratios[RUNS];
  guint kept[2] = {0};
  for (int i = 0; i < RUNS; i++) {
    for (int k = 0; k < 10; k++)
      times[i] += time_trajectory(problem, 1000, &kept[0]) / 10;
    ratios[i] = time_trajectory(problem, 10000, &kept[1]) / times[i];
  }
  g_print("%s, %s: %.1f ms to t = 1000, and %.1f times that to 10000; %u and %u steps kept\n",
          problem->model, problem->settings, quantile(times, RUNS, 0.5),
          quantile(ratios, RUNS, 0.5), kept[0], kept[1]);
}

static double time_analysis(gconstpointer subject) {
  const Problem *problem = subject;
  g_auto(Setup) setup = setup_new(problem->model, problem->settings);
  double began = now();
  rf_analysis_unref(rf_analysis_new(setup.model, setup.values, setup.start, RF_ANALYSE_ALL, NULL));
  return now() - began;
}

typedef enum { FIRST_PICTURE, WHOLE, STOPPING } Phase;

typedef struct {
  RfSurveyRequest request;
  Phase phase;
} Survey;

typedef struct {
  GCancellable *cancellable;
  double time;
} Moment;

static void stop_now(RfSurvey *preview, gpointer data) {
  Moment *moment = data;
  if (moment->time == 0)
    moment->time = now();
  g_cancellable_cancel(moment->cancellable);
  g_clear_pointer(&preview, rf_survey_unref);
}

static void ignore(RfSurvey *preview, gpointer data) {
  rf_survey_unref(preview);
}

static void *stop_soon(void *moment) {
  g_usleep(30000);
  stop_now(NULL, moment);
  return NULL;
}

static double time_survey(gconstpointer subject) {
  const Survey *survey = subject;
  g_autoptr(GCancellable) cancellable = g_cancellable_new();
  Moment moment = {cancellable};
  pthread_t stopper;
  gboolean stopping =
      survey->phase == STOPPING && pthread_create(&stopper, NULL, stop_soon, &moment) == 0;
  double began = now();
  g_autoptr(RfSurvey) result =
      rf_survey_run(&survey->request, &(RfRun){0, cancellable},
                    survey->phase == FIRST_PICTURE ? stop_now : ignore, &moment);
  double ended = now();
  g_assert_true(result || survey->phase != WHOLE);
  if (stopping)
    pthread_join(stopper, NULL);
  /* A quick survey has no preview, and ends before it is cancelled. */
  return survey->phase == WHOLE || moment.time == 0 ? ended - began
         : stopping                                 ? MAX(0, ended - moment.time)
                                                    : moment.time - began;
}

static void report_surveys(const char *model) {
  static const char *const phases[] = {"first result", "finished", "stops after cancelling"};
  g_autoptr(RfStudy) study = rf_study_open(&rf_views, model, NULL, NULL);
  for (int i = 0; i < rf_views.count; i++) {
    const RfView *view = rf_views.all[i];
    Survey survey;
    if (!rf_view_request(view, study, NULL, &survey.request))
      continue;
    for (survey.phase = FIRST_PICTURE; survey.phase <= STOPPING; survey.phase++) {
      g_autofree char *what = g_strdup_printf("%s, %s: %s", model, view->id, phases[survey.phase]);
      report(what, time_survey, &survey);
    }
  }
}

static void report_grid(const char *model, const RfView *view, RfVary x, RfVary y,
                        const char *what) {
  g_autoptr(RfStudy) study = rf_study_open(&rf_views, model, NULL, NULL);
  Survey survey = {.phase = WHOLE};
  rf_view_request(view, study, NULL, &survey.request);
  survey.request.as_data = TRUE;
  rf_vector_copy(study->model->n_parameters, survey.request.values, study->values);
  survey.request.axes[0] = x;
  survey.request.axes[1] = y;
  report(what, time_survey, &survey);
}

static void report_grids(void) {
  g_auto(Setup) refuge = setup_new("refuge", "");
  RfVary crowding = {rf_model_find_parameter(refuge.model, "tau1"), 0, 6, 200};
  RfVary gestation = {rf_model_find_parameter(refuge.model, "tau2"), 0, 6, 200};
  report_grid("refuge", view_named("sweep"), (RfVary){gestation.index, 0, 6, 400}, (RfVary){0},
              "refuge: diagram of 400 points along tau2");
  report_grid("refuge", view_named("chart"), crowding, gestation,
              "refuge: chart of 200 x 200 over tau1 and tau2");
  report_grid("fear", view_named("basins"), (RfVary){0, 0, 20, 200}, (RfVary){1, 0, 8, 200},
              "fear: basins of 200 x 200");
}

static void report_view(const char *source, const RfView *view, gboolean as_data,
                        const char *what) {
  g_autoptr(RfStudy) study = rf_study_open(&rf_views, source, NULL, NULL);
  g_assert_nonnull(study);
  Survey survey = {.phase = WHOLE};
  rf_view_request(view, study, NULL, &survey.request);
  survey.request.as_data = as_data;
  report(what, time_survey, &survey);
}

static double time_curves(gconstpointer subject) {
  const Setup *setup = subject;
  const RfVary axes[2] = {{rf_model_find_parameter(setup->model, "a"), 0, 1},
                          {rf_model_find_parameter(setup->model, "d"), 0, 3}};
  double began = now();
  rf_curves_unref(rf_curves_new(setup->model, setup->values, setup->start, axes, &(RfRun){0}));
  return now() - began;
}

static double time_study_analysis(gconstpointer subject) {
  const RfStudy *study = subject;
  double began = now();
  rf_analysis_unref(
      rf_analysis_new(study->model, study->values, rf_study_start(study), RF_ANALYSE_ALL, NULL));
  return now() - began;
}

static void report_zoo(const char *tests) {
  g_autofree char *folder = g_build_filename(tests, "zoo", "models", NULL), *slowest = NULL;
  g_autoptr(GDir) dir = g_dir_open(folder, 0, NULL);
  g_assert_nonnull(dir);
  double longest = 0;
  int count = 0;
  for (const char *name = NULL; (name = g_dir_read_name(dir)); count++) {
    g_autofree char *path = g_build_filename(folder, name, NULL);
    g_autoptr(RfStudy) study = rf_study_open(&rf_views, path, NULL, NULL);
    g_assert_nonnull(study);
    double time = median(time_study_analysis, study);
    if (time > longest) {
      longest = time;
      g_free(slowest);
      slowest = g_strdup(name);
    }
  }
  g_autofree char *what = g_strdup_printf("slowest analysis of %d: %s (target 20)", count, slowest);
  print(what, longest);
}

/* Models as users type them, from the folder of the tests. */
static void report_typed_models(const char *tests) {
  report_view("hastings", view_named("basins"), FALSE, "hastings, basins: finished (target 5000)");
  report_view("hastings", view_named("basins"), TRUE,
              "hastings: basins of 101 x 101 (target 5000)");
  const char *charted[] = {"seir", "ratio"};
  for (gsize i = 0; i < G_N_ELEMENTS(charted); i++) {
    g_autofree char *path = g_strdup_printf("%s/data/models/%s.model", tests, charted[i]);
    g_autofree char *what = g_strdup_printf("%s, chart: finished (target 2000)", charted[i]);
    report_view(path, view_named("chart"), FALSE, what);
  }
  report_zoo(tests);
}

int main(int argc, char **argv) {
  if (argc != 2) {
    g_printerr("Usage: %s TESTS-FOLDER\n", argv[0]);
    return 2;
  }
  const Problem problems[] = {
      {"refuge", "tau2=4.3"}, {"fear", "tau=0.5"}, {"fractional", "alpha=1 beta=0.997"}};
  for (gsize i = 0; i < G_N_ELEMENTS(problems); i++)
    report_growth(&problems[i]);
  report("refuge, tau2=4.3: analysis", time_analysis, &problems[0]);
  report("fear, tau=0.5: analysis", time_analysis, &problems[1]);
  report_grids();
  g_auto(Setup) bazykin = setup_new("bazykin", "");
  report("bazykin: curves of bifurcations (target 200)", time_curves, &bazykin);
  for (gsize i = 0; i < G_N_ELEMENTS(problems); i++)
    report_surveys(problems[i].model);
  report_typed_models(argv[1]);
  return 0;
}
