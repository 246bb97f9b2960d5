/* The scheme for noise: its Brownian paths, its order, and its independence of the machine. */
#include "analysis/ensemble/ensemble.h"
#include "solve/noise/path.h"
#include "support.h"
#include "view/words/noise.h"

#include <gsl/gsl_cdf.h>

static RfNoisyProblem problem_of(const Setup *setup, double until) {
  return (RfNoisyProblem){setup->model, setup->values, setup->start, until, 7};
}

static RfWalk *walk_to(const RfNoisyProblem *problem, int level, int first, RfInstructionSet set) {
  RfWalk *walk = rf_walk_new(problem, level, first, NULL, set);
  rf_walk_reach(walk, problem->until, NULL);
  return walk;
}

#define WIENER "state x = 0\nx' = 0\nnoise x = 1"

static void test_same_brownian_path(void) {
  g_auto(Setup) setup = setup_new(WIENER, "");
  RfNoisyProblem brief = problem_of(&setup, 3), lengthy = problem_of(&setup, 1000);
  g_autoptr(RfWalk) coarse = walk_to(&brief, 0, 0, RF_LANES_PORTABLE);
  g_autoptr(RfWalk) fine = rf_walk_new(&lengthy, -9, 0, NULL, RF_LANES_PORTABLE);
  rf_walk_reach(fine, 3, NULL);
  for (int l = 0; l < RF_LANES; l++) {
    g_assert_cmpfloat(coarse->walkers[0].now[l], !=, 0);
    assert_near(fine->walkers[0].now[l], coarse->walkers[0].now[l], 0, 1e-12);
  }
}

/* Within 4 standard errors: the shares beyond several levels, and the correlations of increments
 * at several lags and between runs. */
static void test_increments(void) {
  enum { STEPS = 1 << 16, COUNT = STEPS * RF_LANES };
  g_auto(Setup) setup = setup_new(WIENER, "");
  RfNoisyProblem problem = problem_of(&setup, STEPS);
  g_autoptr(RfWalk) walk = rf_walk_new(&problem, 0, 0, NULL, rf_best_instruction_set());
  g_autofree double *z = g_new(double, COUNT);
  for (int k = 0; k < COUNT; k++) {
    rf_walk_reach(walk, 1 + floor((double)k / RF_LANES), NULL);
    z[k] = walk->walkers[0].now[k % RF_LANES] - walk->walkers[0].before[k % RF_LANES];
  }
  for (int level = -3; level <= 3; level++) {
    double share = 0, exact = gsl_cdf_ugaussian_P(level);
    for (int k = 0; k < COUNT; k++)
      share += (z[k] < level) / (double)COUNT;
    assert_near(share, exact, 0, 4 * sqrt(exact * (1 - exact) / COUNT));
  }
  for (int lag = 1; lag <= 8 * RF_LANES; lag *= 2) {
    double sum = 0;
    for (int k = lag; k < COUNT; k++)
      sum += z[k] * z[k - lag];
    assert_near(sum / COUNT, 0, 0, 4 / sqrt(COUNT));
  }
}

/* Of the first variable's coordinate at t = 1, against `exact` of the last, which is then the same
 * Wiener process; or without that, against a much finer step. */
static double strong_error(const Setup *setup, int level, double (*exact)(double w)) {
  enum { RUNS = 400 };
  g_auto(Setup) wiener = setup_new(WIENER, "");
  RfNoisyProblem problem = problem_of(setup, 1), bare = problem_of(&wiener, 1);
  double squares = 0;
  for (int first = 0; first < RUNS; first += RF_LANES) {
    g_autoptr(RfWalk) walk = walk_to(&problem, level, first, rf_best_instruction_set());
    g_autoptr(RfWalk) truth =
        walk_to(exact ? &bare : &problem, exact ? 0 : -13, first, rf_best_instruction_set());
    for (int l = 0; l < RF_LANES; l++) {
      double w = truth->walkers[0].now[l];
      squares += pow(walk->walkers[0].now[l] - (exact ? exact(w) : w), 2);
    }
  }
  return sqrt(squares / RUNS);
}

static double log_of_geometric(double w) {
  return 0.5 - 0.32 + 0.8 * w;
}

static void test_strong_order(void) {
  static const struct {
    const char *text;
    double (*exact)(double w);
    RfNoiseObstacle obstacle;
  } cases[] = {
      {"state x = 0\nx' = x/2\nnoise x = sqrt(1 + x^2)", sinh},
      {"state x = 1 in [0, inf)\nx' = x (2 - x)\nnoise x = 0.7 x"},
      {"state x = 1\nx' = -x(t - 0.3) + sin(5 t)\nnoise x = 0.5 cos(x) + t"},
      {"state x = 1\nstate y = 0.5\nx' = -x\ny' = -y\nnoise x by W = y\nnoise y by W = cos(x)"},
      {"state x = 1\nstate y = 0\nx' = -x\ny' = -y\nnoise x = y\nnoise y = 1", NULL,
       RF_NOISE_COUPLED},
      {"state x = 1\nx' = -x\nnoise x = x(t - 0.25)", NULL, RF_NOISE_DELAYED},
  };
  for (gsize i = 0; i < G_N_ELEMENTS(cases); i++) {
    g_auto(Setup) setup = setup_new(cases[i].text, "");
    double order =
        log2(strong_error(&setup, -5, cases[i].exact) / strong_error(&setup, -9, cases[i].exact)) /
        4;
    g_test_message("strong order %.2f", order);
    g_assert_cmpint(setup.model->noise->obstacle, ==, cases[i].obstacle);
    assert_near(order, cases[i].obstacle ? 0.5 : 1, 0, 0.12);
  }
  g_auto(Setup) geometric = setup_new("state x = 1\nx' = 0.5 x\nnoise x = 0.8 x", "");
  g_assert_cmpfloat(strong_error(&geometric, -3, log_of_geometric), <, 1e-14);
}

/* For x' = x and noise σ√x, the variance at t = 1 is σ² (e² − e). At this step, a scheme of weak
 * order 1 is 12% short of that. */
static void test_weak_order(void) {
  enum { RUNS = 80000 };
  g_auto(Setup) setup = setup_new("state x = 1\nx' = x\nnoise x = 0.2 sqrt(x)", "");
  RfNoisyProblem problem = problem_of(&setup, 1);
  double sum = 0, squares = 0;
  for (int first = 0; first < RUNS; first += RF_LANES) {
    g_autoptr(RfWalk) walk = walk_to(&problem, -2, first, rf_best_instruction_set());
    for (int l = 0; l < RF_LANES; l++) {
      sum += walk->walkers[0].now[l] / RUNS;
      squares += pow(walk->walkers[0].now[l], 2) / RUNS;
    }
  }
  assert_near(squares - sum * sum, 0.04 * (G_E * G_E - G_E), 0.04, 0);
}

static void test_same_bits(void) {
  g_auto(Setup) setup = setup_new("state x = 1 in [0, inf)\nstate y = 0.3 in [0, inf)\n"
                                  "x' = x (1 - x(t - 0.7) - y)\ny' = y (x - 0.5)\n"
                                  "noise x = 0.2 x\nnoise y = 0.3 sqrt(y)",
                                  "");
  RfNoisyProblem problem = problem_of(&setup, 10);
  g_autoptr(RfWalk) plain = walk_to(&problem, -5, 3, RF_LANES_PORTABLE);
  for (RfInstructionSet set = 0; set <= rf_best_instruction_set(); set++) {
    g_autoptr(RfWalk) walk = walk_to(&problem, -5, 0, set);
    for (int l = 3; l < RF_LANES; l++)
      g_assert_cmpfloat(walk->walkers[0].now[l], ==, plain->walkers[0].now[l - 3]);
  }
  RfEnsembleOptions options = {101, 21};
  g_autoptr(RfEnsemble) one = rf_ensemble_new(&problem, &options, &(RfRun){1}),
                        several = rf_ensemble_new(&problem, &options, &(RfRun){3});
  gsize size = sizeof(RfMoments) * 21 * 2;
  g_assert_cmpmem(one->moments, size, several->moments, size);
}

static void test_without_noise(void) {
  g_auto(Setup) setup = setup_new("state x = 0.5 in [0, inf)\nhistory x = 0.2 - t\n"
                                  "x' = x (1.7 + 0.3 sin(t) - 1.7 x(t - 1))\nnoise x = 0 x",
                                  "");
  RfNoisyProblem problem = problem_of(&setup, 30);
  RfSamplePath path = rf_sample_path(&problem, 0, 1e6, NULL);
  g_autoptr(RfTrajectory) rough = path.trajectory, smooth = setup_solve(&setup, 30, 1e-10);
  g_assert_true(path.check.converged);
  for (int time = 1; time <= 30; time++)
    assert_near(state_at(rough, 0, time), state_at(smooth, 0, time), 1e-3, 0);
}

/* The stationary density of this logistic equation is 4 x exp(−2 x). */
static void test_histogram(void) {
  g_auto(Setup) setup = setup_new("state x = 1 in [0, inf)\nx' = x (1.5 - x)\nnoise x = x", "");
  RfNoisyProblem problem = problem_of(&setup, 60);
  RfEnsembleOptions options = {2000, 201};
  g_autoptr(RfEnsemble) settled = rf_ensemble_new(&problem, &options, &(RfRun){1});
  const RfHistogram *histogram = settled->histograms;
  g_assert_false(histogram->drifts);
  for (int bin = 0; bin < RF_HISTOGRAM_BINS; bin++) {
    double x =
        histogram->low + (histogram->high - histogram->low) * (bin + 0.5) / RF_HISTOGRAM_BINS;
    assert_near(histogram->density[bin], 4 * x * exp(-2 * x), 0, 0.025);
  }
  g_auto(Setup) spreading = setup_new(WIENER, "");
  problem = problem_of(&spreading, 60);
  g_autoptr(RfEnsemble) unsettled = rf_ensemble_new(&problem, &options, &(RfRun){1});
  g_assert_true(unsettled->histograms->drifts);
}

/* Under pure drift nearly half of the runs end at each of 0 and 1. */
static void test_mass_at_the_ends(void) {
  g_auto(Setup) setup = setup_new("state x = 0.5\nx' = 0\nnoise x = sqrt(x (1 - x))", "");
  RfNoisyProblem problem = problem_of(&setup, 30);
  g_autoptr(RfEnsemble) fixed =
      rf_ensemble_new(&problem, &(RfEnsembleOptions){400, 5}, &(RfRun){1});
  const RfHistogram *histogram = fixed->histograms;
  g_assert_cmpfloat(histogram->high, ==, 1);
  assert_near(histogram->absent, 0.5, 0, 0.1);
  assert_near(histogram->at_top, 1 - histogram->absent, 0, 1e-6);
}

/* x' = −x³ has no solution that grows, but too long a step does. */
static void test_instability_is_no_blow_up(void) {
  g_auto(Setup) setup = setup_new("state x = 0\nx' = -x^3\nnoise x = 100 (t > 300)", "");
  RfNoisyProblem problem = problem_of(&setup, 400);
  g_autoptr(RfWalk) walk = walk_to(&problem, 0, 0, rf_best_instruction_set());
  for (int l = 0; l < RF_LANES; l++)
    g_assert_cmpint(rf_walk_failure(walk, l, &(double){0}, &(int){0}), !=, RF_STOP_BLOW_UP);
  g_assert_true(isnan(walk->walkers[0].now[0]));
}

/* Each end is the share from which the observed one is 1.96 standard errors away. */
static void test_interval(void) {
  double ends[2];
  rf_share_interval(0.1, 50, &ends[0], &ends[1]);
  for (int k = 0; k < 2; k++)
    assert_near((ends[k] - 0.1) / sqrt(ends[k] * (1 - ends[k]) / 50), k ? 1.96 : -1.96, 1e-4, 0);
}

static void test_sentence(void) {
  static const struct {
    const char *equations;
    double threshold;
    const char *pattern;
  } cases[] = {
      {"x' = x (1 - x)\nnoise x = 0.5 x", 0.7, "*fallen to 0.7 at least once*end higher*"},
      {"x' = x (0.5 - x)\nnoise x = 0.01 x", 0.7, "*fallen to 0.7 at least once*averages*"},
      {"x' = x (1 - x)\nnoise x = 3 x", 0.7, "*has died out in 100%*"},
      {"x' = x (1 - x)\nnoise x = 0.1 x", 2, "*starts at or below the threshold of 2*"},
      {"x' = x (1 - x)\nnoise x = 0.1 x", 0, "No population dies out*averages*"},
      {"state y = 1\nx' = -x\ny' = -y\nnoise x = x\nnoise y = y", 0, "*>x<*died*>y<*died out."},
  };
  for (gsize k = 0; k < G_N_ELEMENTS(cases); k++) {
    g_autofree char *text = g_strconcat("state x = 1\n", cases[k].equations, NULL);
    g_auto(Setup) setup = setup_new(text, "");
    RfNoisyProblem problem = problem_of(&setup, 20);
    g_autoptr(RfEnsemble) ensemble =
        rf_ensemble_new(&problem, &(RfEnsembleOptions){40, 11, cases[k].threshold}, &(RfRun){1});
    g_autoptr(RfTrajectory) smooth =
        rf_solve(setup.model, setup.values, setup.start, &(RfSolveOptions){20, 1e-6, 10000});
    g_autofree char *told = rf_noise_tell_effect(ensemble, smooth);
    if (!g_pattern_match_simple(cases[k].pattern, told))
      g_error("%s", told);
  }
}

int main(int argc, char **argv) {
  g_test_init(&argc, &argv, NULL);
  g_test_add_func("/noise/same-brownian-path", test_same_brownian_path);
  g_test_add_func("/noise/increments", test_increments);
  g_test_add_func("/noise/strong-order", test_strong_order);
  g_test_add_func("/noise/weak-order", test_weak_order);
  g_test_add_func("/noise/same-bits", test_same_bits);
  g_test_add_func("/noise/without-noise", test_without_noise);
  g_test_add_func("/noise/histogram", test_histogram);
  g_test_add_func("/noise/mass-at-the-ends", test_mass_at_the_ends);
  g_test_add_func("/noise/instability-is-no-blow-up", test_instability_is_no_blow_up);
  g_test_add_func("/noise/interval", test_interval);
  g_test_add_func("/noise/sentence", test_sentence);
  return g_test_run();
}
