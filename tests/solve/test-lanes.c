/* Runs that are stepped side by side must be those that are stepped alone, to the last bit. */
#include "model/catalog.h"
#include "solve/elementary.h"
#include "solve/many.h"
#include "solve/variation/carrier.h"
#include "support.h"

enum { RUNS = 21 };

typedef struct {
  Setup setups[RUNS];
  RfTrajectory *alone[RUNS];
  double until;
  int next, done, in_lane[RF_LANES];
} Runs;

static RfSolveOptions options_of(const Runs *runs, int item) {
  return (RfSolveOptions){runs->until * (1 + item % 3), item % 2 ? 1e-8 : 1e-5, 20000};
}

static gboolean next_run(int lane, RfProblem *problem, gpointer data) {
  Runs *runs = data;
  if (runs->next == RUNS)
    return FALSE;
  int item = runs->in_lane[lane] = runs->next++;
  *problem =
      (RfProblem){runs->setups[item].values, runs->setups[item].start, options_of(runs, item)};
  return TRUE;
}

static void compare_run(int lane, const RfTrajectory *trajectory, gpointer data) {
  Runs *runs = data;
  const RfTrajectory *alone = runs->alone[runs->in_lane[lane]];
  g_assert_cmpint(trajectory->stop, ==, alone->stop);
  g_assert_cmpint(trajectory->n_rejected, ==, alone->n_rejected);
  g_assert_cmpmem(trajectory->segments->data, trajectory->segments->len * trajectory->segment_size,
                  alone->segments->data, alone->segments->len * alone->segment_size);
  runs->done++;
}

/* Among the random values are delays of zero, short delays and absent species. */
static void check_model(const char *source, double until, GRand *random) {
  g_auto(Setup) setup = setup_new(source, "");
  g_autofree Runs *runs = g_new0(Runs, 1);
  runs->until = until;
  for (int i = 0; i < RUNS; i++) {
    setup_randomise(&setup, random, i % 3 == 0);
    if (setup.model->arguments && i % 4 != 0) {
      setup_set(&setup, "alpha", 1);
      setup_set(&setup, "beta", 1);
    }
    for (int k = 0; k < setup.model->n_parameters; k++)
      if (rf_model_is_delay(setup.model, k) && i % 3 == 1)
        setup.values[k] /= 50;
    if (i % 7 == 6)
      setup.start[setup.model->n_states - 1] = 0;
    runs->setups[i] = setup;
    RfSolveOptions options = options_of(runs, i);
    runs->alone[i] = rf_solve(setup.model, setup.values, setup.start, &options);
  }
  for (RfInstructionSet set = 0; set <= rf_best_instruction_set(); set++) {
    runs->next = runs->done = 0;
    rf_solve_many(setup.model, &(RfSupply){next_run, compare_run, runs}, set);
    g_assert_cmpint(runs->done, ==, RUNS);
  }
  for (int i = 0; i < RUNS; i++)
    rf_trajectory_unref(runs->alone[i]);
}

static void test_same_bits(void) {
  static const char *const own[] = {
      /* Forced, with a history and a plain variable. */
      "state x = 1 slider -2 to 2\nstate y = 0.5 slider -1 to 1\nparameter tau = 1 slider 0 to 3\n"
      "history x = cos(t)\nx' = y\ny' = sin(t) - tanh(x(t - tau)) - abs(y) y",
      /* Stiff for some values, and it blows up for others. */
      "state x = 1 slider 0.1 to 3\nparameter k = 1 slider 1 to 1e6 log\n"
      "parameter p = 0 slider 0 to 1\nx' = -k * (x - cos(t)) + p x^3",
      /* Some runs leave the lanes: at an extinction, or in a deep trough. */
      "state x = 1 in [0, inf)\nstate y = 1 in [0, inf)\nparameter h = 0 slider 0 to 0.5\n"
      "parameter d = 1 slider 0 to 9\nparameter tau = 1 slider 0 to 2\n"
      "x' = x (1 - x(t - tau)) - h\ny' = x + exp(-100 (t - 5)^2) - d y",
      /* Both fall far below any floating-point number. */
      "state x = 1 in [0, inf) slider 0.1 to 3\nstate y = 1 in [0, inf) slider 0.1 to 3\n"
      "parameter tau = 1 slider 0 to 0.05\nparameter c = 1 slider 5 to 30\n"
      "x' = -c x - x y / (x + y)\ny' = y(t - tau) x / (x + y) - c y"};
  g_autoptr(GRand) random = g_rand_new_with_seed(8);
  g_auto(GStrv) ids = rf_catalog_ids();
  for (int round = 0; round < (g_test_thorough() ? 100 : 1); round++) {
    for (char **id = ids; *id; id++)
      check_model(*id, 30, random);
    for (gsize i = 0; i < G_N_ELEMENTS(own); i++)
      check_model(own[i], 20, random);
  }
}

static void test_elementary(void) {
  g_autoptr(GRand) random = g_rand_new_with_seed(3);
  for (int i = 0; i < 100000; i++) {
    double x = g_rand_double_range(random, -707, 707) * (i % 2 ? 1 : 1e-3);
    assert_near(rf_exp(x), (double)expl(x), 5e-16, 0);
    assert_near(rf_rough_exp2(x), exp2(x), 0.01, 0);
    assert_near(rf_rough_log2(exp(x)), x / G_LN2, 0, 0.01);
    double angle = i % 3 ? x : x / 707 * RF_LARGEST_ANGLE;
    angle = i % 5 ? angle : round(angle / G_PI_2) * G_PI_2;
    assert_near(rf_sine(angle, 0), (double)sinl(angle), 4e-16, 1e-30);
    assert_near(rf_sine(angle, 1), (double)cosl(angle), 4e-16, 1e-30);
  }
  g_assert_true(rf_exp(0) == 1 && rf_exp(-1e300) == 0 && rf_exp(-INFINITY) == 0);
  g_assert_true(isinf(rf_exp(710)) && isnan(rf_exp(NAN)));
  g_assert_true(rf_sine(0, 0) == 0 && rf_sine(0, 1) == 1 && rf_sine(G_PI, 1) == -1);
  g_assert_true(isnan(rf_sine(NAN, 0)) && isnan(rf_sine(INFINITY, 1)));
}

static void test_large_angles(void) {
  g_auto(Setup) setup = setup_new("state x = 0\nparameter a = 1e22\nx' = sin(a + t)", "");
  g_autoptr(RfTrajectory) run = rf_solve(setup.model, setup.values, setup.start,
                                         &(RfSolveOptions){1, RF_DEFAULT_TOLERANCE, 1000});
  double x = 0;
  rf_trajectory_state(run, 1, &x);
  assert_near(x, -0.8522008497671888, 1e-12, 0);
}

static gboolean is_never_enough(gpointer data) {
  return FALSE;
}

static gboolean carry_along(const RfTrajectory *trajectory, gpointer tangents) {
  return rf_tangents_follow(tangents, &rf_continuous_variation, trajectory);
}

static void test_disturbances(void) {
  static const char *const models[] = {"hastings", "seasons", "pest", "refuge"};
  for (gsize k = 0; k < G_N_ELEMENTS(models); k++) {
    g_auto(Setup) setup = setup_new(models[k], "");
    double first[2] = {0};
    for (RfInstructionSet set = 0; set <= rf_best_instruction_set(); set++) {
      g_autofree RfTangents *tangents = g_new(RfTangents, 1);
      *tangents = (RfTangents){setup.model, .tolerance = 1e-6, .wanted = 2, .sizes = {1, 1, 1},
                               .enough = is_never_enough};
      memcpy(tangents->values, setup.values, sizeof tangents->values);
      rf_tangents_begin(tangents, &rf_continuous_variation, setup.start);
      ((RfCarrier *)tangents->work)->instructions = set;
      rf_trajectory_unref(rf_solve(setup.model, setup.values, setup.start,
                                   &(RfSolveOptions){100, 1e-6, 100000, 0, carry_along, tangents}));
      rf_tangents_end(tangents, &rf_continuous_variation);
      if (set == 0)
        memcpy(first, tangents->tally.stretch, sizeof first);
      g_assert_true(first[0] != 0 && first[1] != 0);
      g_assert_cmpmem(first, sizeof first, tangents->tally.stretch, sizeof first);
    }
  }
}

int main(int argc, char **argv) {
  g_test_init(&argc, &argv, NULL);
  g_test_add_func("/lanes/same-bits", test_same_bits);
  g_test_add_func("/lanes/elementary", test_elementary);
  g_test_add_func("/lanes/large-angles", test_large_angles);
  g_test_add_func("/lanes/disturbances", test_disturbances);
  return g_test_run();
}
