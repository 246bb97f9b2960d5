/* Times models with memory. Each figure is the median of several runs, on the clock and in
 * processor time. Arguments pick the figures whose names contain them. */
#include "measure.h"
#include "study/addition.h"
#include "study/study-file.h"
#include "support.h"
#include "view/list.h"
#include "view/results/survey.h"

#include <time.h>

enum { RUNS = 5 };

typedef struct {
  const char *name, *model;
  double alpha, beta, tau2; /* for a model that is given its memory */
} Subject;

static double processor_time(void) {
  return 1e3 * (double)clock() / CLOCKS_PER_SEC;
}

static RfStudy *open_subject(const Subject *subject) {
  g_autoptr(RfStudy) plain = rf_study_open(&rf_views, subject->model, NULL, NULL);
  if (subject->alpha == 0)
    return g_steal_pointer(&plain);
  RfStudy *study = rf_study_with(plain, rf_addition_find("memory", NULL), NULL);
  study->values[rf_model_find_parameter(study->model, "alpha")] = subject->alpha;
  study->values[rf_model_find_parameter(study->model, "beta")] = subject->beta;
  study->values[rf_model_find_parameter(study->model, "tau2")] = subject->tau2;
  return study;
}

static double time_run(const RfStudy *study, double until) {
  RfSolveOptions options = {until, RF_DEFAULT_TOLERANCE, .budget = 100000000, .keep_steps = 256};
  double began = processor_time();
  g_autoptr(RfTrajectory) trajectory =
      rf_solve(study->model, study->values, rf_study_start(study), &options);
  g_assert_true(rf_trajectory_check(trajectory, NULL));
  return processor_time() - began;
}

static void report_runs(const char *what, const RfStudy *study) {
  double times[3][RUNS];
  for (int i = 0; i < 3 * RUNS; i++)
    times[i % 3][i / 3] = time_run(study, (const double[]){200, 1000, 10000}[i % 3]);
  g_print("%s: %.1f ms to t = 200; to 10000 %.1f times that to 1000 (target 12)\n", what,
          quantile(times[0], RUNS, 0.5),
          quantile(times[2], RUNS, 0.5) / quantile(times[1], RUNS, 0.5));
}

static void ignore(RfSurvey *preview, gpointer data) {
  rf_survey_unref(preview);
}

static void report_survey(const char *what, const RfStudy *study, const char *view) {
  double times[2][RUNS];
  RfSurveyRequest request;
  g_assert_true(rf_view_request(view_named(view), study, NULL, &request));
  for (int i = 0; i < RUNS; i++) {
    double began[2] = {now(), processor_time()};
    g_autoptr(RfSurvey) result = rf_survey_run(&request, &(RfRun){0}, ignore, NULL);
    g_assert_nonnull(result);
    times[0][i] = now() - began[0];
    times[1][i] = processor_time() - began[1];
  }
  g_print("%s: %.0f ms (target 1000), %.0f ms of processor time\n", what,
          quantile(times[0], RUNS, 0.5), quantile(times[1], RUNS, 0.5));
}

int main(int argc, char **argv) {
  const Subject subjects[] = {{"fractional", "fractional"},
                              {"refuge with Caputo 0.9, tau2 = 1", "refuge", 1, 0.9, 1},
                              {"refuge with Caputo 0.9, tau2 = 3", "refuge", 1, 0.9, 3},
                              {"refuge with alpha = beta = 0.9, tau2 = 3", "refuge", 0.9, 0.9, 3}};
  const char *parts[] = {"run", "sweep", "basins"};
  for (gsize i = 0; i < G_N_ELEMENTS(subjects); i++) {
    g_autoptr(RfStudy) study = open_subject(&subjects[i]);
    for (gsize k = 0; k < G_N_ELEMENTS(parts); k++) {
      g_autofree char *what = g_strdup_printf("%s, %s", subjects[i].name, parts[k]);
      if (argc > 1 && !strstr(what, argv[1]))
        continue;
      if (k == 0)
        report_runs(what, study);
      else
        report_survey(what, study, parts[k]);
    }
  }
  return 0;
}
