/* Times the work that the window waits for. Each figure is the median of several runs. */
#include "measure.h"
#include "solve/linear.h"
#include "study/axes.h"
#include "study/study-file.h"
#include "study/survey.h"
#include "support.h"

#include <pthread.h>

enum { RUNS = 7 };

typedef double (*Measure)(gconstpointer subject);

static void report(const char *what, Measure measure, gconstpointer subject) {
  double times[RUNS];
  for (int i = 0; i < RUNS; i++)
    times[i] = measure(subject);
  g_print("%-58s %9.2f ms\n", what, quantile(times, RUNS, 0.5));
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

static void report_grid(const char *model, RfView view, RfVary x, RfVary y, const char *what) {
  g_autoptr(RfStudy) study = rf_study_open(model, NULL, NULL);
  Survey survey = {.phase = WHOLE};
  rf_survey_request(study, NULL, view, &survey.request);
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
  report_grid("refuge", RF_VIEW_SWEEP, (RfVary){gestation.index, 0, 6, 400}, (RfVary){0},
              "refuge: diagram of 400 points along tau2");
  report_grid("refuge", RF_VIEW_CHART, crowding, gestation,
              "refuge: chart of 200 x 200 over tau1 and tau2");
  report_grid("fear", RF_VIEW_BASINS, (RfVary){0, 0, 20, 200}, (RfVary){1, 0, 8, 200},
              "fear: basins of 200 x 200");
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
  report_grids();
  const char *models[] = {"refuge", "fear", "fractional"};
  for (gsize i = 0; i < G_N_ELEMENTS(models); i++)
    report_surveys(models[i]);
  return 0;
}
