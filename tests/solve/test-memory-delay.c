/* Memory beside delays, and an order for each variable. */
#include "analysis/equilibria/totals.h"
#include "analysis/fate/fate.h"
#include "support.h"

#define ORDERS "parameter alpha = 1\nparameter q = 1\nderivative ghf(alpha, q, 0)\n"
#define LAGGED "state x = 1\nparameter b = 1\nparameter tau = 1\nx' = -b x(t - tau)\n" ORDERS
#define OWN_ORDERS                                                                                 \
  "\nparameter alpha = 1\nparameter q1 = 1\nparameter q2 = 1\nparameter k = 0\n"                   \
  "derivative x ghf(alpha, q1, k)\nderivative y ghf(alpha, q2, k)\n"

static Setup with_memory(const char *id, const char *settings) {
  g_auto(Setup) plain = setup_new(id, "");
  g_autofree char *text = g_strconcat(strchr(plain.model->text, '\n'), OWN_ORDERS, NULL);
  return setup_new(text, settings);
}

/* D x = −Σ b x(t − τ) with the history 1 is 1 − Σb × this, whose transform is g/s ÷ (1 + g Σ b
 * exp(−sτ)), with g = 1 − α + α s^−q. `power` counts the factors g so far. */
typedef struct {
  double alpha, q;
  int count;
  double b[3], tau[3];
} Linear;

static double power_of_kernel(const Linear *self, int power, double time) {
  double sum = 0, ways = 1;
  for (int j = 0; j <= power; j++) {
    sum += ways * pow(1 - self->alpha, power - j) * pow(self->alpha * pow(time, self->q), j) /
           tgamma(1 + j * self->q);
    ways *= (power - j) / (j + 1.0);
  }
  return sum;
}

static double series(const Linear *self, int delay, int taken, double time) {
  if (delay == self->count)
    return power_of_kernel(self, taken + 1, time);
  double sum = 0, factor = 1;
  for (int k = 0; time > k * self->tau[delay]; k++) {
    sum += factor * series(self, delay + 1, taken + k, time - k * self->tau[delay]);
    factor *= -self->b[delay] * (taken + k + 1) / (k + 1);
  }
  return sum;
}

static double exact(const Linear *self, double time) {
  return 1 - (self->b[0] + self->b[1] + self->b[2]) * series(self, 0, 0, time);
}

static RfTrajectory *solve_linear(const Linear *self, double until, double tolerance) {
  g_autoptr(GString) text = g_string_new("state x = 1\n" ORDERS "x' = 0");
  for (int k = 0; k < self->count; k++)
    g_string_append_printf(text, " - (%.17g) x(t - %.17g)", self->b[k], self->tau[k]);
  g_auto(Setup) setup = setup_new(text->str, "");
  setup_set(&setup, "alpha", self->alpha);
  setup_set(&setup, "q", self->q);
  RfTrajectory *trajectory = setup_solve(&setup, until, tolerance);
  g_assert_cmpint(trajectory->stop, ==, RF_STOP_FINISHED);
  return trajectory;
}

/* At even times, and closely before and after the first returns of the singularity. */
static double worst_error(const Linear *self, const RfTrajectory *trajectory) {
  double worst = 0;
  for (int k = 0; k < 130; k++) {
    int decade = (k - 94) / 6;
    double time = k < 100 ? trajectory->end * (k + 0.37) / 100
                          : self->tau[0] * (1 + k % 3 + (k % 2 ? 1 : -1) * pow(0.1, decade));
    if (time < trajectory->end)
      worst = MAX(worst, fabs(state_at(trajectory, 0, time) - exact(self, time)));
  }
  return worst;
}

static void test_exact_solutions(void) {
  const Linear cases[] = {{1, 0.9, 1, {1}, {1}},
                          {1, 0.5, 1, {1}, {0.7}},
                          {1, 0.15, 1, {0.8}, {0.5}},
                          {1, 0.3, 1, {0.26}, {0.34}},
                          {0.9, 0.9, 1, {1}, {1}},
                          {0.6, 0.4, 1, {1}, {0.6}},
                          {0.7, 1, 1, {1}, {1}},
                          {1, 0.7, 2, {0.5, 0.4}, {1, G_SQRT2}},
                          {0.8, 0.8, 2, {0.5, 0.4}, {0.3, 0.9}},
                          {0.7, 0.6, 3, {0.5, -0.2, 0.4}, {1, G_SQRT2, G_PI / 4}}};
  for (gsize i = 0; i < G_N_ELEMENTS(cases); i++) {
    for (int digits = 4; digits <= 12; digits += 4) {
      g_autoptr(RfTrajectory) trajectory = solve_linear(&cases[i], 5.3, pow(10, -digits));
      double error = worst_error(&cases[i], trajectory) * pow(10, digits);
      g_test_message("case %d, 1e-%d: %.2f tolerances, %d steps, %d rejected", (int)i, digits,
                     error, (int)trajectory->n_steps, (int)trajectory->n_rejected);
      g_assert_cmpfloat(error, <, 1);
    }
  }
}

static void test_random_equations(void) {
  g_autoptr(GRand) random = g_rand_new_with_seed(15);
  for (int trial = 0; trial < (g_test_thorough() ? 1500 : 40); trial++) {
    Linear problem = {fmin(1, g_rand_double_range(random, 0.4, 1.4)),
                      fmin(1, g_rand_double_range(random, 0.1, 1.2)), 1 + trial % 2};
    for (int k = 0; k < problem.count; k++) {
      problem.b[k] = g_rand_double_range(random, -0.2, 0.8);
      problem.tau[k] = exp(g_rand_double_range(random, -2, 0.5));
    }
    double tolerance = pow(10, -g_rand_double_range(random, 3, 10));
    g_autoptr(RfTrajectory) trajectory = solve_linear(&problem, 3, tolerance);
    double error = worst_error(&problem, trajectory) / tolerance;
    /* The ordinary solver bounds the error of each step, and those add up. */
    g_assert_cmpfloat(error, <, problem.alpha < 1 || problem.q < 1 ? 1 : 1.5);
  }
}

/* Even steps would have the order q at best. Graded ones keep that of the method. */
static void test_order(void) {
  const Linear problem = {1, 0.7, 1, {1}, {1}};
  g_autoptr(RfTrajectory) coarse = solve_linear(&problem, 8, 1e-4);
  g_autoptr(RfTrajectory) fine = solve_linear(&problem, 8, 1e-10);
  double order = log(worst_error(&problem, coarse) / worst_error(&problem, fine)) /
                 log((double)fine->n_steps / (double)coarse->n_steps);
  g_test_message("order %.2f", order);
  g_assert_cmpfloat(order, >, 6);
}

static void test_reference_states(void) {
  const struct {
    const char *model, *settings;
    double until, x, y;
  } cases[] = {
      {"refuge", "tau2=1 q1=0.9 q2=0.9", 10.5, 0.020251788805912368, 0.41477350997302687},
      {"refuge", "tau2=1 alpha=0.9 q1=0.9 q2=0.9", 10.5, 0.02373273376673732, 0.4544234574873763},
      {"refuge", "tau2=1 alpha=0.95", 10.5, 0.003123158926794783, 0.378480752635843},
      {"refuge", "tau2=1 q1=0.95 q2=0.8", 10.5, 0.016396313754250626, 0.3650332540550887},
      {"gestation", "tau=2 q1=0.95 q2=0.95", 9, 0.033617545508335026, 0.5432085760684163}};
  for (gsize i = 0; i < G_N_ELEMENTS(cases); i++) {
    g_auto(Setup) setup = with_memory(cases[i].model, cases[i].settings);
    setup.start[0] = 0.3;
    setup.start[1] = 0.2;
    g_autoptr(RfTrajectory) trajectory = setup_solve(&setup, cases[i].until, RF_DEFAULT_TOLERANCE);
    g_test_message("off by %.1e, %.1e", state_at(trajectory, 0, cases[i].until) / cases[i].x - 1,
                   state_at(trajectory, 1, cases[i].until) / cases[i].y - 1);
    assert_near(state_at(trajectory, 0, cases[i].until), cases[i].x, 1e-6, 0);
    assert_near(state_at(trajectory, 1, cases[i].until), cases[i].y, 1e-6, 0);
  }
}

static void assert_same_run(const Setup *first, const Setup *second, double until, double share) {
  g_autoptr(RfTrajectory) a = setup_solve(first, until, 1e-10);
  g_autoptr(RfTrajectory) b = setup_solve(second, until, 1e-10);
  g_assert_cmpint(a->stop, ==, RF_STOP_FINISHED);
  g_assert_cmpint(a->n_steps, <, 4000);
  for (int k = 1; k <= 20; k++)
    for (int i = 0; i < first->model->n_states; i++)
      assert_near(state_at(a, i, until * k / 20.1), state_at(b, i, until * k / 20.1), share, 1e-9);
}

static void test_limits(void) {
  const char *pairs[][2] = {
      {"tau2=1 tau1=0.3 q1=0.9999999999", "tau2=1 tau1=0.3"},
      {"tau2=1 tau1=0.3 alpha=0.9999999999", "tau2=1 tau1=0.3"},
      {"tau2=0.01 k=0.05 q2=0.9999999999", "tau2=0.01 k=0.05"},
      {"q1=0.8 q2=0.9 tau2=1e-9", "q1=0.8 q2=0.9"},
      {"q1=0.8 q2=0.9 alpha=0.8 tau1=3e-10 tau2=1e-9", "q1=0.8 q2=0.9 alpha=0.8"},
      {"q1=0.8 alpha=0.8 tau1=1e-16 tau2=1", "q1=0.8 alpha=0.8 tau2=1"},
      {"q1=0.8 alpha=0.8 tau1=1e-300 tau2=1", "q1=0.8 alpha=0.8 tau2=1"}};
  for (gsize i = 0; i < G_N_ELEMENTS(pairs); i++) {
    g_test_message("%s", pairs[i][0]);
    g_auto(Setup) near = with_memory("refuge", pairs[i][0]);
    g_auto(Setup) limit = with_memory("refuge", pairs[i][1]);
    assert_same_run(&near, &limit, 30, 2e-7);
  }
}

/* Against the ordinary solver, which shares only the search for crossings. */
static void test_histories_and_switches(void) {
  const char *rates[] = {
      "x' = -x(t - 1)\nhistory x = 2 + sin(5 t)", "x' = -x(t - 1)\nhistory x = (t > -0.4)",
      "x' = 0.3 - (x(t - 1) > 0.5)\nhistory x = 0", "x' = -min(x, 0.5) x(t - 0.7) + (t > 2)",
      "x' = -x(t - 0.02) + (mod(t, 2) < 1)"};
  for (gsize i = 0; i < G_N_ELEMENTS(rates); i++) {
    g_test_message("%s", rates[i]);
    g_autofree char *text = g_strconcat("state x = 1\n" ORDERS, rates[i], NULL);
    g_auto(Setup) ordinary = setup_new(text, "");
    g_auto(Setup) caputo = setup_new(text, "q=0.9999999999");
    g_auto(Setup) neutral = setup_new(text, "alpha=0.9999999999");
    assert_same_run(&caputo, &ordinary, 9, 1e-7);
    assert_same_run(&neutral, &ordinary, 9, 1e-7);
  }
}

/* Each jump is −(1 − α) b times the one before, whether that is more or less than 1. */
static void test_jumps(void) {
  for (int b = 1; b <= 3; b += 2) {
    const Linear problem = {0.5, 0.8, 1, {b}, {0.1}};
    g_autoptr(RfTrajectory) trajectory = solve_linear(&problem, 1.05, 1e-10);
    assert_near(trajectory->after_jump[0], 1 - 0.5 * b, 1e-14, 0);
    g_assert_cmpuint(rf_trajectory_count_jumps(trajectory), ==, 10);
    for (guint k = 0; k < 10; k++) {
      const RfJump *jump = rf_trajectory_jump(trajectory, k);
      assert_near(jump->time, 0.1 * (k + 1), 1e-14, 0);
      assert_near(jump->states[1] - jump->states[0], pow(-0.5 * b, k + 2), 1e-8, 0);
    }
  }
}

/* The sums of three delays up to 200 are over a million. */
static void test_echoes_die_away(void) {
  for (int neutral = 0; neutral < 2; neutral++) {
    const Linear problem = {neutral ? 0.8 : 1, 0.6, 3, {0.3, 0.3, 0.3}, {1, G_SQRT2, G_PI / 4}};
    g_autoptr(RfTrajectory) brief = solve_linear(&problem, 200, 1e-8);
    g_autoptr(RfTrajectory) lasting = solve_linear(&problem, 2e6, 1e-8);
    g_test_message("%d and %d steps", (int)brief->n_steps, (int)lasting->n_steps);
    g_assert_cmpint(brief->n_steps, <, 5000);
    g_assert_cmpint(lasting->n_steps, <, brief->n_steps + 300);
    assert_near(state_at(lasting, 0, 2e6), pow(2e6, -0.6) / tgamma(0.4) / 0.9 / problem.alpha, 1e-3,
                0);
  }
}

/* x = E_½(−√t), y = exp(−t), z = exp(−2t/3 − t)/1.5, whatever the order of the statements. */
static void test_own_derivatives(void) {
  g_auto(Setup) setup = setup_new("derivative z ghf(0.5, 1, 1)\nstate x = 1\nstate y = 1\n"
                                  "state z = 1\nx' = -x\ny' = -y\nz' = -z\n"
                                  "derivative x caputo(0.5)",
                                  "");
  g_autoptr(RfTrajectory) trajectory = setup_solve(&setup, 20, 1e-10);
  for (int time = 1; time <= 20; time++) {
    assert_near(state_at(trajectory, 0, time), exp(time) * erfc(sqrt(time)), 1e-9, 0);
    assert_near(state_at(trajectory, 1, time), exp(-time), 1e-9, 0);
    assert_near(state_at(trajectory, 2, time), exp(-time / 3.0 - time) / 1.5, 1e-8, 0);
  }
}

static void test_stops(void) {
  const struct {
    const char *text;
    RfStop stop;
    double when;
  } cases[] = {{"x' = -3 x(t - 1)", RF_STOP_ZERO_WITH_MEMORY, 0},
               {"x' = 1 - x(t - 1)\nhistory x = 1 + 9 (t > -0.5)", RF_STOP_ZERO_WITH_MEMORY, 0.5},
               {"x' = x^2 x(t - 2)\nhistory x = 0", RF_STOP_ROOT_LOST, 2}};
  for (gsize i = 0; i < G_N_ELEMENTS(cases); i++) {
    g_autofree char *text = g_strconcat("state x = 1 in [0, inf)\n" ORDERS, cases[i].text, NULL);
    g_auto(Setup) setup = setup_new(text, "alpha=0.5 q=0.8");
    g_autoptr(RfTrajectory) trajectory = setup_solve(&setup, 10, 1e-8);
    g_assert_cmpint(trajectory->stop, ==, cases[i].stop);
    assert_near(trajectory->end, cases[i].when, 1e-12, 0);
  }
}

/* Each run creeps for long, in steps of many periods, towards a state that is unstable by then. It
 * must come to swing nearly as widely as one that begins near there: its past still holds it back.
 */
static void test_leaves_what_turns_unstable(void) {
  const struct {
    const char *text, *far;
  } cases[] = {{"x' = 18 x(t - 5) exp(-x(t - 5)) - 0.5 x", "q=0.8 x=1000"},
               {"x' = 18 x(t - 5) exp(-x(t - 5)) - 0.5 x", "q=0.8 alpha=0.9 x=1000"},
               {"state y = 9\nx' = (3 u - 2) (x - 2) - (x - 2)^3 + 9 - y\n"
                "y' = x - 2\nu = 1 / (1 + exp(late - t / 100))",
                "q=0.95 late=50"}};
  for (gsize i = 0; i < G_N_ELEMENTS(cases); i++) {
    double swings[2];
    for (int far = 0; far < 2; far++) {
      g_autofree char *text =
          g_strconcat("state x = 3\nparameter late = -50\n" ORDERS, cases[i].text, NULL);
      g_auto(Setup) setup = setup_new(text, cases[i].far);
      if (!far) {
        setup.start[0] = 3;
        setup_set(&setup, "late", -50);
      }
      double until = far ? 7000 : 300, low = INFINITY, high = 0;
      g_autoptr(RfTrajectory) trajectory = setup_solve(&setup, until, 1e-5);
      for (int k = 0; k < 1000; k++) {
        low = MIN(low, state_at(trajectory, 0, until - k / 20.0));
        high = MAX(high, state_at(trajectory, 0, until - k / 20.0));
      }
      swings[far] = high - low;
      g_assert_cmpint(trajectory->ripples_at > 0, ==, far);
    }
    g_assert_cmpfloat(swings[0], >, 1);
    assert_near(swings[1], swings[0], 0.25, 0);
  }
}

static RfFate fate_of(const Setup *setup) {
  g_autoptr(RfAnalysis) analysis =
      rf_analysis_new(setup->model, setup->values, setup->start, RF_ANALYSE_ALL, NULL);
  return rf_fate_follow(setup->model, setup->values, analysis, setup->start, &(RfFateOptions){0});
}

/* On either side of the reference's critical delays, near which the period is 2π/ω. */
static void test_long_run(void) {
  const struct {
    const char *settings;
    double critical, omega;
  } cases[] = {{"q1=0.9 q2=0.9", 1.36007, 0.293897},
               {"alpha=0.9 q1=0.9 q2=0.9", 1.78462, 0.258960},
               {"alpha=0.95", 0.384997, 0.336203},
               {"q1=0.95 q2=0.8", 1.55155, 0.281547}};
  for (gsize i = 0; i < G_N_ELEMENTS(cases); i++) {
    g_auto(Setup) setup = with_memory("refuge", cases[i].settings);
    setup_set(&setup, "tau2", 0.97 * cases[i].critical);
    RfFate below = fate_of(&setup);
    g_assert_cmpint(below.kind, ==, RF_FATE_REST);
    assert_near(below.low[0], 0.06573500790963042, 1e-10, 0);
    setup_set(&setup, "tau2", 1.03 * cases[i].critical);
    RfFate above = fate_of(&setup);
    g_assert_cmpint(above.kind, ==, RF_FATE_CYCLE);
    assert_near(above.period, 2 * G_PI / cases[i].omega, 0.04, 0);
  }
}

/* The equations are odd, and so is the cycle, though the run is still lopsided by 5% when it is
 * judged. Far starts near the same one. */
static void test_limit_of_a_cycle(void) {
  g_auto(Setup) setup = setup_new("state x = 0.2\nstate y = -0.1\n" ORDERS
                                  "x' = -x + 0.5 tanh(x(t - 5)) - 1.8 tanh(y(t - 5))\n"
                                  "y' = -y + 1.5 tanh(x(t - 5)) + 0.3 tanh(y(t - 5))",
                                  "q=0.3");
  RfFate near = fate_of(&setup);
  g_assert_cmpint(near.kind, ==, RF_FATE_CYCLE);
  assert_near(near.low[0], -near.high[0], 0.005, 0);
  setup_set(&setup, "q", 0.5);
  near = fate_of(&setup);
  for (int corner = 0; corner < 4; corner++) {
    setup.start[0] = corner % 2 ? 3 : -3;
    setup.start[1] = corner / 2 ? 3 : -3;
    RfFate far = fate_of(&setup);
    g_assert_true(rf_fate_same_cycle(&far, &near, 2));
    assert_near(far.high[0], near.high[0], 0.01, 0);
  }
}

static void test_rests_and_totals(void) {
  /* The weight costs I the rate √0.04, so that S = (0.3 + 0.2)/2. */
  g_auto(Setup) open = setup_new("state S = 0.9\nstate I = 0.1\nS' = 0.1 - 2 S I - 0.1 S\n"
                                 "I' = 2 S I - 0.3 I\nderivative I ghf(1, 0.5, 0.04)",
                                 "");
  RfFate rest = fate_of(&open);
  g_assert_cmpint(rest.equilibrium, >=, 0);
  assert_near(rest.low[0], 0.25, 1e-12, 0);
  assert_near(rest.low[1], 0.15, 1e-12, 0);

  g_auto(Setup) closed = setup_new("state S = 0.9\nstate I = 0.1\nstate R = 0\nparameter q = 0.7\n"
                                   "S' = 0.1 R - 2 S I\nI' = 2 S I - 0.3 I\nR' = 0.3 I - 0.1 R\n"
                                   "derivative S caputo(q)\nderivative caputo(0.7)",
                                   "");
  g_autoptr(RfTotals) alike = rf_totals_find(closed.model, closed.values);
  g_assert_cmpint(alike->count, ==, 1);
  setup_set(&closed, "q", 0.9);
  g_assert_null(rf_totals_find(closed.model, closed.values));
  g_assert_cmpint(fate_of(&closed).kind, !=, RF_FATE_FAILED);

  /* I + R, which have the lower order, come back to 0.1. */
  g_autoptr(RfTotals) broken = rf_totals_find_broken(closed.model, closed.values);
  g_assert_cmpint(broken->count, ==, 2);
  g_assert_cmpmem(broken->weights, sizeof(double[6]), ((double[]){1, 1, 1, 0, 1, 1}),
                  sizeof(double[6]));
  g_autoptr(RfTrajectory) lasting = setup_solve(&closed, 1e12, 1e-8);
  assert_near(state_at(lasting, 1, 1e12) + state_at(lasting, 2, 1e12), 0.1, 0.05, 0);
}

int main(int argc, char **argv) {
  g_test_init(&argc, &argv, NULL);
  g_test_add_func("/memory-delay/exact-solutions", test_exact_solutions);
  g_test_add_func("/memory-delay/random-equations", test_random_equations);
  g_test_add_func("/memory-delay/order", test_order);
  g_test_add_func("/memory-delay/reference-states", test_reference_states);
  g_test_add_func("/memory-delay/limits", test_limits);
  g_test_add_func("/memory-delay/histories-and-switches", test_histories_and_switches);
  g_test_add_func("/memory-delay/jumps", test_jumps);
  g_test_add_func("/memory-delay/echoes-die-away", test_echoes_die_away);
  g_test_add_func("/memory-delay/own-derivatives", test_own_derivatives);
  g_test_add_func("/memory-delay/leaves-what-turns-unstable", test_leaves_what_turns_unstable);
  g_test_add_func("/memory-delay/stops", test_stops);
  g_test_add_func("/memory-delay/long-run", test_long_run);
  g_test_add_func("/memory-delay/limit-of-a-cycle", test_limit_of_a_cycle);
  g_test_add_func("/memory-delay/rests-and-totals", test_rests_and_totals);
  return g_test_run();
}
