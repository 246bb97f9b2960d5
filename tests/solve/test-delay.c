#include "support.h"

#define LINEAR "state x = 1\nparameter tau = 1\nx' = -x(t - tau)\n"

/* x' = −x(t − τ) with history 1, by the method of steps. */
static double linear_solution(double tau, double time) {
  double sum = 0;
  for (int k = 0; k < 60 && time - (k - 1) * tau > 0; k++)
    sum += (k % 2 ? -1 : 1) * pow(time - (k - 1) * tau, k) / tgamma(k + 1);
  return tau == 0 ? exp(-time) : sum;
}

static void test_any_delay(void) {
  const double delays[] = {0, 1e-300, 1e-9, 0.005, 0.07, 0.3, 1, 50};
  for (gsize i = 0; i < G_N_ELEMENTS(delays); i++) {
    g_auto(Setup) setup = setup_new(LINEAR, "");
    setup_set(&setup, "tau", delays[i]);
    g_autoptr(RfTrajectory) trajectory = setup_solve(&setup, 5, 1e-10);
    for (int k = 1; k <= 50; k++)
      assert_near(state_at(trajectory, 0, k / 10.0), linear_solution(delays[i], k / 10.0), 2e-9,
                  1e-10);
    g_assert_cmpint(trajectory->n_steps, <, 250);
  }
}

static void test_short_delay_keeps_long_steps(void) {
  g_auto(Setup) setup = setup_new("gestation", "tau=0");
  g_autoptr(RfTrajectory) without = setup_solve(&setup, 200, 1e-8);
  const double delays[] = {1e-9, 0.005};
  for (int i = 0; i < 2; i++) {
    setup_set(&setup, "tau", delays[i]);
    g_autoptr(RfTrajectory) with = setup_solve(&setup, 200, 1e-8);
    g_assert_cmpint(with->n_steps, <, without->n_steps * 5 / 4);
  }
}

static void test_equal_delays(void) {
  g_auto(Setup) setup = setup_new("state x = 1\nparameter a = 0.3\nparameter b = 0.1\n"
                                  "x' = -x(t - a) / 4 - x(t - 3 b) / 4 - x(t - 0.3) / 2",
                                  "");
  g_autoptr(RfTrajectory) trajectory = setup_solve(&setup, 4, 1e-10);
  assert_near(state_at(trajectory, 0, 4), linear_solution(0.3, 4), 1e-8, 0);
}

/* The solution is piecewise polynomial, so stepping onto the breaks makes it exact. */
static void test_discontinuities(void) {
  g_auto(Setup) setup = setup_new(LINEAR "history x = 0", "");
  g_autoptr(RfTrajectory) trajectory = setup_solve(&setup, 4, 1e-3);
  assert_near(state_at(trajectory, 0, 3), -0.5, 1e-14, 0);
  assert_near(state_at(trajectory, 0, 4), -1.0 / 6, 1e-13, 0);
  g_assert_cmpint(trajectory->n_rejected, ==, 0);
}

/* The largest error against sin t, also between the steps. */
static double sine_error(double tau, double step, gboolean implicit) {
  g_auto(Setup) setup =
      setup_new("state x = 0\nparameter tau = 1\nhistory x = sin(t)\n"
                "x' = cos(t) + (sin(t - tau) - x(t - tau)) / 2 + (sin(t)^2 - x^2) / 4",
                "");
  setup_set(&setup, "tau", tau);
  RfSolveOptions options = {
      .until = 8, .tolerance = 1e-13, .budget = 100000, .fixed_step = step, .implicit = implicit};
  g_autoptr(RfTrajectory) trajectory = rf_solve(setup.model, setup.values, setup.start, &options);
  double worst = 0;
  for (int k = 1; k <= 997; k++)
    worst = MAX(worst, fabs(state_at(trajectory, 0, 8.0 * k / 997) - sin(8.0 * k / 997)));
  return worst;
}

static void test_order(void) {
  const double delays[] = {0, 0.001, 1};
  for (gsize i = 0; i < G_N_ELEMENTS(delays); i++) {
    double explicit =
        log2(sine_error(delays[i], 0.125, FALSE) / sine_error(delays[i], 0.0625, FALSE));
    double implicit = log2(sine_error(delays[i], 0.25, TRUE) / sine_error(delays[i], 0.125, TRUE));
    g_test_message("delay %g: orders %.2f and %.2f", delays[i], explicit, implicit);
    g_assert_cmpfloat(explicit, >, 4.8);
    g_assert_cmpfloat(implicit, >, 5.8);
  }
}

static void test_deep_dip(void) {
  g_auto(Setup) setup = setup_new("state x = 50\nstate y = 1\nx' = x - x y\ny' = x y - y", "");
  g_autoptr(RfTrajectory) trajectory = setup_solve(&setup, 200, 1e-10);
  double lowest = 1;
  for (int k = 0; k <= 20000; k++) {
    double x = state_at(trajectory, 0, k / 100.0), y = state_at(trajectory, 1, k / 100.0);
    assert_near(x - log(x) + y - log(y), 51 - log(50), 1e-8, 0);
    lowest = MIN(lowest, x);
  }
  assert_near(lowest, 50 * exp(-50), 1e-3, 0);
}

static void test_recovers_from_underflow(void) {
  g_auto(Setup) setup = setup_new("state x = 1\nx' = x * (t - 100)", "");
  g_autoptr(RfTrajectory) trajectory = setup_solve(&setup, 200, 1e-10);
  g_assert_cmpfloat(state_at(trajectory, 0, 100), ==, 0);
  assert_near(state_at(trajectory, 0, 200), 1, 1e-8, 0);

  /* Both species vanish here, and the response must not turn into 0/0 and revive the prey. */
  g_auto(Setup) ratio = setup_new("gestation", "alpha0=0 alpha3=0");
  g_autoptr(RfTrajectory) collapse = setup_solve(&ratio, 100000, 1e-8);
  for (int k = 1; k <= 100; k++)
    g_assert_cmpfloat(state_at(collapse, 0, 1000.0 * k), <, 1e-50);
}

static void test_stiff(void) {
  const char *settings[] = {"tau=0", "tau=1e-9", "tau=0.01", "tau=1"};
  for (gsize i = 0; i < G_N_ELEMENTS(settings); i++) {
    g_auto(Setup) setup =
        setup_new("state x = 2\nparameter tau = 0\nhistory x = 2 + sin(t)\n"
                  "x' = cos(t) - 1e7 (x - 2 - sin(t)) + 1e6 (x(t - tau) - 2 - sin(t - tau))",
                  settings[i]);
    g_autoptr(RfTrajectory) trajectory = setup_solve(&setup, 100, 1e-8);
    for (int k = 0; k <= 1000; k++)
      assert_near(state_at(trajectory, 0, k / 10.0), 2 + sin(k / 10.0), 1e-7, 0);
    g_assert_cmpint(trajectory->n_steps, <, 5000);
  }
  /* The prey is pinned near K, and the predator then settles where b a K / (…) = c + d y. */
  g_auto(Setup) setup = setup_new("gestation", "r=1e9 alpha2=0 alpha3=0 tau=2");
  g_autoptr(RfTrajectory) trajectory = setup_solve(&setup, 1000, 1e-8);
  assert_near(state_at(trajectory, 1, 1000), (4.99 / 4.09 - 0.2) / 0.3, 1e-7, 0);
}

/* Van der Pol's oscillator is stiff between its jumps. The value is from SciPy's Radau. */
static void test_stiff_in_turns(void) {
  g_auto(Setup) setup =
      setup_new("state x = 2\nstate y = 0\nx' = y\ny' = 1000 (1 - x^2) y - x", "");
  g_autoptr(RfTrajectory) trajectory = setup_solve(&setup, 5000, 1e-8);
  assert_near(state_at(trajectory, 0, 5000), 1.8904286, 1e-7, 0);
  g_assert_cmpint(trajectory->n_steps, <, 20000);
}

/* After a long rest, a slow change makes the equilibrium unstable. The run must end as one does
 * that had the last values all along. */
static void test_leaves_what_turns_unstable(void) {
  const char *models[] = {
      ("state x = 1\nstate y = 0.5\n"
       "x' = x (1 - x / (2 + 2 u)) - x y / (1 + x)\ny' = y (x / (1 + x) - 0.5)\n"),
      "state x = 0.5\nx' = (1 + u) x (1 - x(t - 1) / (1 + u))\n",
      "state x = 2\nstate y = 1\nx' = (3 + 30 u) y(t - 4) exp(-y(t - 4)) - x\ny' = 1e4 (x - y)\n"};
  for (gsize i = 0; i < G_N_ELEMENTS(models); i++) {
    double peaks[2] = {0};
    for (int late = 0; late < 2; late++) {
      g_autofree char *text =
          g_strconcat(models[i], late ? "u = 1 / (1 + exp((20000 - t) / 100))" : "u = 1", NULL);
      g_auto(Setup) setup = setup_new(text, "");
      double until = late ? 23000 : 1000;
      g_autoptr(RfTrajectory) trajectory = setup_solve(&setup, until, 1e-6);
      for (int k = 0; k < 20000; k++)
        peaks[late] = MAX(peaks[late], state_at(trajectory, 0, until - k / 100.0));
      g_assert_true(!late || trajectory->n_implicit > 0);
    }
    assert_near(peaks[1], peaks[0], 1e-3, 0);
  }
}

static void test_absent_species(void) {
  g_auto(Setup) setup = setup_new("refuge", "y=0 tau2=1");
  g_autoptr(RfTrajectory) trajectory = setup_solve(&setup, 500, 1e-10);
  assert_near(state_at(trajectory, 0, 2), 1 / (1 + (1 / 0.3 - 1) * exp(-2)), 1e-9, 0);
  g_assert_cmpfloat(state_at(trajectory, 1, 500), ==, 0);
}

static void test_stops(void) {
  const struct {
    const char *model;
    RfStop stop;
    double time;
    const char *message;
  } cases[] = {
      {"state x = 1\nx' = x^2", RF_STOP_BLOW_UP, 1, "t = 1: x grows without bound"},
      {"state x = 0\nx' = 1 + x^2", RF_STOP_BLOW_UP, G_PI / 2, "x grows without bound"},
      {"state x = 1\nx' = 10 x", RF_STOP_BLOW_UP, 29 * G_LN10, "x grows without bound"},
      {"state x = 1\nx' = sqrt(3 - t)", RF_STOP_UNDEFINED, 3, "no finite value"},
      {"state x = -1\nx' = ln(x)", RF_STOP_UNDEFINED, 0, "t = 0: the equation of x"},
  };
  for (gsize i = 0; i < G_N_ELEMENTS(cases); i++) {
    g_auto(Setup) setup = setup_new(cases[i].model, "");
    g_autoptr(RfTrajectory) trajectory = setup_solve(&setup, 100, 1e-9);
    g_autoptr(GError) error = NULL;
    g_assert_false(rf_trajectory_check(trajectory, &error));
    assert_contains(error->message, cases[i].message);
    g_assert_cmpint(trajectory->stop, ==, cases[i].stop);
    assert_near(trajectory->end, cases[i].time, 1e-6, 0);
  }
}

static void test_budget_and_memory(void) {
  g_auto(Setup) setup = setup_new("refuge", "tau2=4.3");
  g_autoptr(RfTrajectory) whole = setup_solve(&setup, 10000, 1e-8);
  RfSolveOptions options = {.until = 10000, .tolerance = 1e-8, .budget = 20000, .keep_steps = 1};
  g_autoptr(RfTrajectory) part = rf_solve(setup.model, setup.values, setup.start, &options);
  g_assert_cmpint(part->stop, ==, RF_STOP_BUDGET);
  g_assert_cmpuint(part->segments->len, <, 300);
  assert_near(state_at(part, 0, part->end), state_at(whole, 0, part->end), 1e-13, 0);
}

int main(int argc, char **argv) {
  g_test_init(&argc, &argv, NULL);
  g_test_add_func("/delay/any-delay", test_any_delay);
  g_test_add_func("/delay/short-delay-keeps-long-steps", test_short_delay_keeps_long_steps);
  g_test_add_func("/delay/equal-delays", test_equal_delays);
  g_test_add_func("/delay/discontinuities", test_discontinuities);
  g_test_add_func("/delay/order", test_order);
  g_test_add_func("/delay/deep-dip", test_deep_dip);
  g_test_add_func("/delay/recovers-from-underflow", test_recovers_from_underflow);
  g_test_add_func("/delay/stiff", test_stiff);
  g_test_add_func("/delay/stiff-in-turns", test_stiff_in_turns);
  g_test_add_func("/delay/leaves-what-turns-unstable", test_leaves_what_turns_unstable);
  g_test_add_func("/delay/absent-species", test_absent_species);
  g_test_add_func("/delay/stops", test_stops);
  g_test_add_func("/delay/budget-and-memory", test_budget_and_memory);
  return g_test_run();
}
