/* The largest Lyapunov exponent of hastings, and its curve. */
#include "measure.h"
#include "support.h"
#include "view/results/exponents.h"

#include <stdio.h>

enum { REPEATS = 9, VALUES = 400 };

static void time_one(Setup setup) {
  double times[REPEATS], worst = 0, first = setup.start[0];
  for (int i = 0; i < REPEATS; i++) {
    setup.start[0] = first * (1 + 0.001 * i);
    double began = now();
    RfLyapunov result = rf_lyapunov_measure(setup.model, setup.values, setup.start, NULL,
                                            &(RfLyapunovOptions){1, RF_EFFORT_FULL});
    times[i] = now() - began;
    worst = MAX(worst, result.errors[0] / result.exponents[0]);
  }
  printf("  %-44s %5.0f ms (budget 300), error at most %.1f%% (budget 5)\n",
         "The largest, the median of nine starts", quantile(times, REPEATS, 0.5), 100 * worst);
}

static void note_first(RfSurvey *survey, gpointer data) {
  double *first = data;
  *first = fmin(*first, now());
  rf_survey_unref(survey);
}

static void time_curve(const Setup *setup) {
  RfSurveyRequest request = {
      &rf_exponents_method, setup->model,
      .axes = {{rf_model_find_parameter(setup->model, "b1"), 2, 3.4, VALUES}, {-1, .count = 1}}};
  memcpy(request.values, setup->values, sizeof request.values);
  memcpy(request.start, setup->start, sizeof request.start);
  double began = now(), first = NAN;
  G_GNUC_UNUSED g_autoptr(RfSurvey) survey =
      rf_survey_run(&request, &(RfRun){0}, note_first, &first);
  printf("  %-44s %5.0f ms (budget 5000), first curve after %.0f ms\n",
         "Its curve over 400 values of b1, 2 to 3.4", now() - began, first - began);
}

int main(void) {
  g_auto(Setup) setup = setup_new("hastings", "");
  printf("Lyapunov exponents of hastings\n");
  time_one(setup);
  time_curve(&setup);
  return 0;
}
