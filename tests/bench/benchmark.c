/* Times the work that the window waits for. Each figure is the median of several runs. */
#include "solve/scalar.h"
#include "study/axes.h"
#include "study/study-file.h"
#include "study/survey.h"
#include "support.h"

#include <pthread.h>

enum { RUNS = 5 };

typedef double (*Measure)(gconstpointer subject);

static double now(void) {
  return (double)g_get_monotonic_time() / 1000;
}

static void report(const char *what, Measure measure, gconstpointer subject) {
  double times[RUNS];
  for (int i = 0; i < RUNS; i++)
    times[i] = measure(subject);
  qsort(times, RUNS, sizeof *times, rf_scalar_compare);
  g_print("%-58s %9.2f ms\n", what, times[RUNS / 2]);
}

typedef struct {
  const char *model, *settings;
  double until;
} Problem;

static double time_trajectory(gconstpointer subject) {
  const Problem *problem = subject;
  g_auto(Setup) setup = setup_new(problem->model, problem->settings);
  RfSolveOptions options = {problem->until, RF_DEFAULT_TOLERANCE, .budget = 100000000,
                            .keep_steps = 256};
  double began = now();
  g_autoptr(RfTrajectory) trajectory = rf_solve(setup.model, setup.values, setup.start, &options);
  g_assert_true(rf_trajectory_check(trajectory, NULL));
  return now() - began;
}

static double time_analysis(gconstpointer subject) {
  const Problem *problem = subject;
  g_auto(Setup) setup = setup_new(problem->model, problem->settings);
  double began = now();
  rf_analysis_unref(rf_analysis_new(setup.model, setup.values, RF_ANALYSE_ALL, NULL));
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
  return survey->phase == WHOLE ? ended - began
         : stopping             ? ended - moment.time
                                : moment.time - began;
}

static void report_surveys(const char *model) {
  static const char *const phases[] = {"first result", "finished", "stops after cancelling"};
  g_autoptr(RfStudy) study = rf_study_open(model, NULL, NULL);
  for (int view = RF_VIEW_SWEEP; view < RF_VIEWS; view++) {
    Survey survey;
    rf_survey_request(study, NULL, view, &survey.request);
    for (survey.phase = FIRST_PICTURE; survey.phase <= STOPPING; survey.phase++) {
      g_autofree char *what =
          g_strdup_printf("%s, %s: %s", model, rf_view_id(view), phases[survey.phase]);
      report(what, time_survey, &survey);
    }
  }
}

int main(void) {
  const Problem runs[] = {{"refuge", "tau2=4.3", 1000},
                          {"refuge", "tau2=4.3", 10000},
                          {"fear", "tau=0.5", 200},
                          {"fractional", "alpha=1 beta=0.997", 1000},
                          {"fractional", "alpha=1 beta=0.997", 10000}};
  for (gsize i = 0; i < G_N_ELEMENTS(runs); i++) {
    g_autofree char *what =
        g_strdup_printf("%s, %s: trajectory to %g", runs[i].model, runs[i].settings, runs[i].until);
    report(what, time_trajectory, &runs[i]);
  }
  report("refuge, tau2=4.3: analysis", time_analysis, &runs[0]);
  report("fear, tau=0.5: analysis", time_analysis, &runs[2]);
  const char *models[] = {"refuge", "fear", "fractional"};
  for (gsize i = 0; i < G_N_ELEMENTS(models); i++)
    report_surveys(models[i]);
  return 0;
}
