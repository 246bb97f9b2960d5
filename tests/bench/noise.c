/* An ensemble with its check of the step and its statistics, on one thread. The target is 0.5 s. */
#include "analysis/ensemble/ensemble.h"
#include "measure.h"
#include "model/additions.h"
#include "solve/noise/path.h"
#include "support.h"

#include <stdio.h>

enum { REPEATS = 5 };

int main(void) {
  g_auto(Setup) plain = setup_new("rosenzweig", "");
  g_autoptr(RfModel) model = rf_model_with(plain.model, rf_addition_find("noise", NULL), NULL);
  g_autofree double *values = rf_values_new_default(model);
  double many[REPEATS], single[REPEATS];
  for (int k = 0; k < REPEATS; k++) {
    RfNoisyProblem problem = {model, values, plain.start, 200, k};
    double began = now();
    g_autoptr(RfEnsemble) ensemble =
        rf_ensemble_new(&problem, &(RfEnsembleOptions){1000, 1001}, &(RfRun){1});
    many[k] = now() - began;
    g_autoptr(RfTrajectory) path = rf_sample_path(&problem, 0, 1e7, NULL).trajectory;
    single[k] = now() - began - many[k];
    g_assert_true(ensemble->check.converged && path->stop == RF_STOP_FINISHED);
  }
  printf("rosenzweig with noise to t = 200, on one thread\n");
  printf("  1000 runs       %6.1f ms; the target is 500 ms\n", quantile(many, REPEATS, 0.5));
  printf("  a sample path   %6.1f ms\n", quantile(single, REPEATS, 0.5));
  return 0;
}
