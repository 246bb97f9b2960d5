/* Jumps on a schedule and at thresholds, against exact solutions. */
#include "analysis/fate/fate.h"
#include "solve/many.h"
#include "support.h"

#define LOGISTIC                                                                                   \
  "state x = 1 in [0, inf)\nparameter r = 1\nparameter K = 10\nparameter p = 0.3\n"                \
  "parameter T = 1\nparameter c = 5\nx' = r x (1 - x/K)\n"
#define BALL "state y = 2\nstate v = 0\nparameter e = 0.8\nparameter f = 0\ny' = v\nv' = -10\n"
#define COUNTER "state x = 0\nstate n = 0\nx' = 1\nn' = 0\n"

static RfTrajectory *solve_text(const char *text, const char *settings, double until) {
  g_auto(Setup) setup = setup_new(text, settings);
  return setup_solve(&setup, until, 1e-10);
}

static double final(const char *text, int state, double until) {
  g_autoptr(RfTrajectory) run = solve_text(text, "", until);
  g_assert_cmpint(run->stop, ==, RF_STOP_FINISHED);
  return state_at(run, state, until);
}

static void test_harvest(void) {
  g_autoptr(GRand) random = g_rand_new_with_seed(1);
  for (int draw = 0; draw < 20; draw++) {
    g_auto(Setup) setup = setup_new(LOGISTIC "every T: x = (1 - p) x", "");
    double period = g_rand_double_range(random, 0.05, 3), share = g_rand_double(random), x = 1;
    setup_set(&setup, "T", period);
    setup_set(&setup, "p", share);
    RfSolveOptions options = {30 * period, 1e-10, 100000, .implicit = draw % 4 == 0};
    g_autoptr(RfTrajectory) run = rf_solve(setup.model, setup.values, setup.start, &options);
    g_assert_cmpint(run->n_jumps, ==, 30);
    double time = 0;
    for (int k = 0; k < 30; k++) {
      x = (1 - share) * 10 / (1 + (10 / x - 1) * exp(-period));
      time += period;
      assert_near(state_at(run, 0, MIN(time, run->end)), x, 1e-8, 0);
    }
  }
}

static void test_samples_come_after(void) {
  g_autoptr(RfTrajectory) run = solve_text(COUNTER "every 0.1 from 0: n = n + 1", "", 0.7);
  for (int k = 0; k <= 7; k++)
    g_assert_cmpfloat(state_at(run, 1, k / 10.0), ==, k + 1);
  g_assert_cmpfloat(state_at(run, 1, 0.3 - 1e-12), ==, 3);
  g_assert_cmpfloat(final(COUNTER "every 0.1 from -0.3: n = n + 1", 1, 0.05), ==, 1);
  g_assert_cmpfloat(final(COUNTER "when t > 5: n = n + 1", 1, 5), ==, 1);
}

static void test_order(void) {
  g_assert_cmpfloat(final(COUNTER "every 1: x = n, n = x + 1", 0, 1), ==, 0);
  g_assert_cmpfloat(final(COUNTER "every 0.1: n = n + 1\nevery 0.3: n = 10 n", 1, 0.3), ==, 30);
  g_assert_cmpfloat(final(COUNTER "every 0.3: n = 10 n\nevery 0.1: n = n + 1", 1, 0.3), ==, 21);
  g_assert_cmpfloat(final(COUNTER "when x > 1: n = n + 1, x = 0\nwhen 3 x > 3: n = 5 n", 1, 1.5),
                    ==, 5);
  /* One jump sets off another, which stands above it. */
  assert_near(final(COUNTER "when n > 2: x = -7\nevery 1: n = n + 1", 0, 3.5), -6.5, 1e-12, 0);
}

static void test_conditions(void) {
  static const struct {
    const char *condition;
    double count;
  } cases[] = {{"x > -1", 0},
               {"x > 0", 1},
               {"x >= 0", 0},
               {"sin(x) > 0.999999999", 16},
               {"exp(-(1e6 (x - 47.3))^2) > 0.5", 1},
               {"mod(x, 7) < 1", 14},
               {"sin(x) = 0.5", 32},
               {"sin(x) > 0 and x > 50", 8},
               {"x = 30 and sin(x) > 0", 0},
               {"x(t - 3) > 96.5", 1},
               {"sqrt(x - 50) > 1", 1}};
  for (gsize i = 0; i < G_N_ELEMENTS(cases); i++) {
    g_autofree char *text = g_strdup_printf(COUNTER "when %s: n = n + 1", cases[i].condition);
    g_test_message("%s", cases[i].condition);
    g_assert_cmpfloat(final(text, 1, 100), ==, cases[i].count);
  }
}

static void test_threshold_times(void) {
  g_autoptr(RfTrajectory) run = solve_text(LOGISTIC "when x > c: x = (1 - p) x", "", 40);
  double period = log(6.5 / 3.5);
  g_assert_cmpint(run->n_jumps, ==, 1 + (int)((40 - log(9)) / period));
  for (guint k = 0; k < rf_trajectory_count_jumps(run); k++)
    assert_near(rf_trajectory_jump(run, k)->time, log(9) + k * period, 1e-9, 0);
  for (int digits = 3; digits <= 12; digits++) {
    g_auto(Setup) setup = setup_new(LOGISTIC "when x > K: x = (1 - p) x", "");
    g_autoptr(RfTrajectory) approach = setup_solve(&setup, 2000, pow(10, -digits));
    g_assert_cmpint(approach->stop, ==, RF_STOP_FINISHED);
    g_assert_cmpint(approach->n_jumps, ==, 0);
  }
}

static void test_zero_and_troughs(void) {
  const char *decay = "state x = 1 in [0, inf)\nstate y = 0 in [0, inf)\nx' = -x\ny' = -y\n";
  g_autofree char *released =
      g_strconcat(decay, "every 1: y = y + x, x = 0\n", "every 9 from 2: x = 3", NULL);
  assert_near(final(released, 0, 2.5), 3 * exp(-0.5), 1e-9, 0);
  assert_near(final(released, 1, 3), exp(-3) + 3 * exp(-1), 1e-9, 0);
  g_autoptr(RfTrajectory) quota = solve_text(LOGISTIC "every T: x = x - c", "", 3);
  g_assert_cmpfloat(state_at(quota, 0, 2.5), ==, 0);
  g_assert_cmpfloat(quota->overdrawn_at[0], ==, 1);
  assert_near(final("state x = 1\nx' = -x\nevery 1: x = -x", 0, 3), -exp(-3), 1e-9, 0);
  /* Down to e^−2000 and back. */
  assert_near(final("state x = 1 in [0, inf)\nstate g = -1\nx' = g x\ng' = 0\n"
                    "every 2000: g = 1\nevery 1000: x = 2 x",
                    0, 4000),
              16, 1e-8, 0);
}

/* x' = −x(t − τ) from a past of 0, after a jump by 1 at the time 0. */
static double impulse_response(double time, double delay) {
  double sum = 0;
  for (int k = 0; time - k * delay > -1e-12; k++)
    sum += pow(-MAX(0, time - k * delay), k) / tgamma(k + 1);
  return sum;
}

static void test_delays(void) {
  static const double delays[] = {0.3, 0.1, 0.77, 0.013};
  for (gsize i = 0; i < 3 * G_N_ELEMENTS(delays); i++) {
    /* The switch makes the system piecewise. */
    g_autofree char *text =
        g_strdup_printf("state x = 0\nparameter tau = 1\nx' = %s\nevery 0.3 from 0: x = x + 1",
                        i % 3 == 1 ? "-min(x(t - tau), 100)" : "-x(t - tau)");
    g_auto(Setup) setup = setup_new(text, "");
    double delay = delays[i / 3], exact = 0;
    setup_set(&setup, "tau", delay);
    RfSolveOptions options = {2, 1e-10, 100000, .implicit = i % 3 == 2};
    g_autoptr(RfTrajectory) run = rf_solve(setup.model, setup.values, setup.start, &options);
    for (int k = 0; k <= 6; k++)
      exact += impulse_response(2 - 0.3 * k, delay);
    assert_near(state_at(run, 0, 2), exact, 1e-8, 0);
    if (delay > 0.05)
      g_assert_cmpint(run->n_rejected, <, 25);
  }
}

static void test_delayed_jumps(void) {
  /* Fibonacci's numbers: the past is read after its own jump. */
  g_assert_cmpfloat(final("state n = 1\nn' = 0\nevery 0.1: n = n + n(t - 0.2)", 0, 1), ==, 144);
  g_autoptr(RfTrajectory) run =
      solve_text(COUNTER "every 10 from 1.1: n = 1\nwhen n(t - 0.7) > 0.5: x = 0", "", 3);
  assert_near(state_at(run, 0, 3), 1.2, 1e-12, 0);
  g_assert_cmpint(rf_trajectory_jump(run, 1)->comparison, ==, -1);
}

static void test_pile_up(void) {
  static const char *const settings[] = {"e=0.8 f=0", "e=0.8 f=1", "e=0.001 f=1", "e=0.99 f=-50"};
  for (gsize i = 0; i < G_N_ELEMENTS(settings); i++) {
    g_auto(Setup) setup = setup_new(BALL "when y < f: v = -e v", settings[i]);
    g_autoptr(RfTrajectory) run = setup_solve(&setup, 1000, 1e-8);
    double e = setup_get(&setup, "e"), fall = sqrt((2 - setup_get(&setup, "f")) / 5);
    g_assert_cmpint(run->stop, ==, RF_STOP_JUMPS_PILE_UP);
    assert_near(run->end, fall * (1 + e) / (1 - e), 1e-5, 0);
  }
  static const struct {
    const char *text;
    RfStop stop;
    double time;
  } cases[] = {
      {COUNTER "when x > 2: x = 2", RF_STOP_JUMPS_PILE_UP, 2},
      {COUNTER "when x > 0: x = 0", RF_STOP_JUMPS_PILE_UP, 0},
      {COUNTER "when x > 2: x = 2 - 0.5^n, n = n + 1", RF_STOP_JUMPS_PILE_UP, 4},
      {COUNTER "when x > 2: x = -2\nwhen x < -1: x = 3", RF_STOP_JUMPS_IN_A_CIRCLE, 2},
      {COUNTER "when x > 2: x = 2 - 1/((n + 1) (n + 2)), n = n + 1", RF_STOP_JUMPS_PILE_UP, 3},
      {COUNTER "every 3: x = 1/n", RF_STOP_UNDEFINED_JUMP, 3},
      {"state x = 0\nstate s = 1\nx' = s\ns' = 0\nwhen x > 1: s = -1\nwhen x < 1: s = 1",
       RF_STOP_JUMPS_PILE_UP, 1},
  };
  for (gsize i = 0; i < G_N_ELEMENTS(cases); i++) {
    g_autoptr(RfTrajectory) run = solve_text(cases[i].text, "", 10);
    g_test_message("%s", cases[i].text);
    g_assert_cmpint(run->stop, ==, cases[i].stop);
    assert_near(run->end, cases[i].time, 1e-4, 1e-9);
  }
}

static void test_refusals(void) {
  static const char *const cases[][2] = {
      {"every 0: x = 1", "must be positive"},
      {"every x: x = 1", "may not use the state"},
      {"every 1: r = 2", "is not one"},
      {"every 1: x = 2, x = 3", "set twice"},
      {"when x: x = 1", "compares two"},
      {"when x > 1 or x < 0: x = 1", "a line for each"},
      {"every 1: x = 1\nderivative caputo(0.5)", "memory"},
      {"every 1: x = 1\ndiffusion x = 1", "diffusion"},
  };
  for (gsize i = 0; i < G_N_ELEMENTS(cases); i++) {
    g_autoptr(GError) error = NULL;
    g_autofree char *text = g_strconcat("refugia model 1\n" LOGISTIC, cases[i][0], NULL);
    g_assert_null(rf_model_parse("", text, &error));
    assert_contains(error->message, cases[i][1]);
  }
  g_assert_cmpfloat(final(COUNTER "parameter from = 2\nevery = 3\nwhen(u) = u\nand = 1\n"
                                  "every every from from: n = n + when(1)\n"
                                  "when(x > and) and x > 2 and: n = n + 10",
                          1, 8),
                    ==, 13);
}

static RfFate fate_of(const char *text, const char *settings) {
  g_auto(Setup) setup = setup_new(text, settings);
  g_autoptr(RfAnalysis) analysis =
      rf_analysis_new(setup.model, setup.values, setup.start, RF_ANALYSE_ALL, NULL);
  return rf_fate_follow(setup.model, setup.values, analysis, setup.start, &(RfFateOptions){0});
}

static void test_long_run(void) {
  /* The threshold is so close to the equilibrium that a run seems to have come to rest. */
  RfFate fate = fate_of(LOGISTIC "when x > c: x = (1 - p) x", "c=9.9999");
  g_assert_cmpint(fate.kind, ==, RF_FATE_CYCLE);
  assert_near(fate.period, log((10 - 0.7 * 9.9999) / (0.7 * 1e-4)), 1e-3, 0);
  assert_near(fate.low[0], 0.7 * 9.9999, 1e-9, 0);
  g_assert_cmpint(fate.n_peaks, ==, 1);
  assert_near(fate.peaks[0], 9.9999, 1e-9, 0);

  fate = fate_of(LOGISTIC "when t > 5000: K2 = 1, x = 0\nstate K2 = 0\nK2' = 0", "");
  g_assert_cmpint(fate.kind, ==, RF_FATE_REST);
  g_assert_cmpfloat(fate.high[0], ==, 0);

  /* A species that is released is not absent. */
  fate = fate_of(LOGISTIC "every 1000 from 5000: x = x + 1", "x=0");
  g_assert_cmpint(fate.kind, ==, RF_FATE_CYCLE);
  g_assert_cmpint(fate.extinct, ==, 0);
  assert_near(fate.high[0], 11, 1e-7, 0);

  const char *map = "state x = 0\nstate y = 0.3\nparameter a = 3.5\nx' = 1 + y\ny' = 0\n"
                    "when x > 1: x = 0, y = a y (1 - y)";
  fate = fate_of(map, "a=3.2");
  double root = sqrt(4.2 * 0.2), low = (4.2 - root) / 6.4, high = (4.2 + root) / 6.4;
  assert_near(fate.period, 1 / (1 + low) + 1 / (1 + high), 1e-6, 0);
  assert_near(fate.low[1], low, 1e-5, 0);
  g_assert_cmpint(fate_of(map, "a=3.9").kind, ==, RF_FATE_IRREGULAR);
  /* A cycle of a hundred jumps, and then one more. */
  fate = fate_of(COUNTER "when x > 1: x = 0, n = n + 1\nwhen n > 99.5: n = 0", "");
  g_assert_cmpint(fate.kind, ==, RF_FATE_CYCLE);
  assert_near(fate.period, 100, 1e-9, 0);
  g_assert_cmpint(fate_of(BALL "when y < f: v = -e v", "").kind, ==, RF_FATE_FAILED);
}

static void test_equilibria(void) {
  g_auto(Setup) setup = setup_new(LOGISTIC "when x > c: x = (1 - p) x", "c=10");
  g_autoptr(RfAnalysis) on_threshold =
      rf_analysis_new(setup.model, setup.values, setup.start, RF_ANALYSE_ALL, NULL);
  g_assert_cmpint(rf_analysis_principal(on_threshold)->stability.verdict, ==, RF_UNDECIDED);
  for (int moved = 0; moved < 2; moved++) {
    g_auto(Setup) closed =
        setup_new("state u = 1\nstate v = 1\nparameter m = 1\nu' = v - u\nv' = u - v\n"
                  "when u > 2: u = u - 1, v = v + m",
                  moved ? "m=1" : "m=0.5");
    g_autoptr(RfAnalysis) analysis =
        rf_analysis_new(closed.model, closed.values, closed.start, RF_ANALYSE_ALL, NULL);
    g_assert_cmpint(analysis->n_totals, ==, moved);
  }
}

typedef struct {
  Setup setup;
  int begun, ended;
  double periods[RF_LANES];
} Supply;

static gboolean next_problem(int lane, RfProblem *problem, gpointer data) {
  Supply *self = data;
  self->periods[lane] = 0.4 + 0.1 * self->begun;
  setup_set(&self->setup, "T", self->periods[lane]);
  *problem = (RfProblem){self->setup.values, self->setup.start, {30, 1e-8, 100000}};
  return self->begun++ < 12;
}

static void compare_run(int lane, const RfTrajectory *trajectory, gpointer data) {
  Supply *self = data;
  setup_set(&self->setup, "T", self->periods[lane]);
  g_autoptr(RfTrajectory) alone = rf_solve(self->setup.model, self->setup.values, self->setup.start,
                                           &(RfSolveOptions){30, 1e-8, 100000});
  g_assert_cmpfloat(state_at(trajectory, 0, 30), ==, state_at(alone, 0, 30));
  self->ended++;
}

static void test_lanes(void) {
  Supply supply = {setup_new("state x = 1 in [0, inf)\nparameter T = 1\nx' = x (1 - x(t - 1)/9)\n"
                             "every T: x = 0.8 x\nwhen x > 6: x = x - 1",
                             "")};
  rf_solve_many(supply.setup.model, &(RfSupply){next_problem, compare_run, &supply},
                rf_best_instruction_set());
  g_assert_cmpint(supply.ended, ==, 12);
  setup_clear(&supply.setup);
}

int main(int argc, char **argv) {
  g_test_init(&argc, &argv, NULL);
  g_test_add_func("/jumps/harvest", test_harvest);
  g_test_add_func("/jumps/samples-come-after", test_samples_come_after);
  g_test_add_func("/jumps/order", test_order);
  g_test_add_func("/jumps/conditions", test_conditions);
  g_test_add_func("/jumps/threshold-times", test_threshold_times);
  g_test_add_func("/jumps/zero-and-troughs", test_zero_and_troughs);
  g_test_add_func("/jumps/delays", test_delays);
  g_test_add_func("/jumps/delayed-jumps", test_delayed_jumps);
  g_test_add_func("/jumps/pile-up", test_pile_up);
  g_test_add_func("/jumps/refusals", test_refusals);
  g_test_add_func("/jumps/long-run", test_long_run);
  g_test_add_func("/jumps/equilibria", test_equilibria);
  g_test_add_func("/jumps/lanes", test_lanes);
  return g_test_run();
}
