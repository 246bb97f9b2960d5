#include "solve/exponentials.h"
#include "solve/many.h"
#include "solve/volterra.h"
#include "support.h"

#include <gsl/gsl_sf_erf.h>

#define ORDERS                                                                                     \
  "parameter alpha = 1\nparameter beta = 1\nparameter kappa = 0\nderivative ghf(alpha, beta, "     \
  "kappa)\n"
#define DECAY "state u = 1\nu' = -u\n" ORDERS

/* By its series, which is accurate for |z| up to about 1. */
static double mittag_leffler(double beta, double z) {
  double sum = 0;
  for (int k = 0; k * beta < 60; k++)
    sum += pow(z, k) / tgamma(1 + beta * k);
  return sum;
}

static void test_published_values(void) {
  g_auto(Setup) setup = setup_new(DECAY, "alpha=0.7 beta=0.6");
  g_autoptr(RfTrajectory) trajectory = setup_solve(&setup, 10, 1e-10);
  g_assert_true(trajectory->jumps);
  g_assert_cmpfloat(state_at(trajectory, 0, 0), ==, 1);
  assert_near(trajectory->after_jump[0], 0.7692307692, 0, 1e-10);
  assert_near(state_at(trajectory, 0, 1), 0.4534895547, 0, 1e-10);
  assert_near(state_at(trajectory, 0, 10), 0.1699449532, 0, 1e-10);
}

/* From t = 1e-12 up, where the solution is singular, and for every named special case. */
static void test_tolerance_is_honoured(void) {
  const double orders[][2] = {{1, 0.5}, {0.7, 0.7},  {0.8, 1},      {1, 1},
                              {1, 0.1}, {0.3, 0.02}, {1, 0.999999}, {0.05, 0.9}};
  for (gsize i = 0; i < G_N_ELEMENTS(orders); i++) {
    for (int digits = 3; digits <= 12; digits += 3) {
      double alpha = orders[i][0], beta = orders[i][1], tolerance = pow(10, -digits);
      g_auto(Setup) setup = setup_new(DECAY, "");
      setup_set(&setup, "alpha", alpha);
      setup_set(&setup, "beta", beta);
      g_autoptr(RfTrajectory) trajectory = setup_solve(&setup, 1, tolerance);
      for (int k = 0; k <= 120; k++) {
        double time = pow(10, -k / 10.0);
        double exact = mittag_leffler(beta, -alpha * pow(time, beta) / (2 - alpha)) / (2 - alpha);
        assert_near(state_at(trajectory, 0, time), exact, tolerance, 0);
      }
    }
  }
}

/* E_1/2(−√t) = exp(t) erfc(√t): the tail of the memory, a million times longer. */
static void test_long_memory(void) {
  g_auto(Setup) setup = setup_new(DECAY, "beta=0.5");
  g_autoptr(RfTrajectory) trajectory = setup_solve(&setup, 1e6, 1e-10);
  for (int decade = 0; decade <= 6; decade++) {
    double root = pow(10, decade / 2.0);
    assert_near(state_at(trajectory, 0, pow(10, decade)),
                sqrt(2 / G_PI) / gsl_sf_hazard(G_SQRT2 * root), 1e-9, 0);
  }
  g_assert_cmpint(trajectory->n_steps, <, 400);
}

/* With the weight, w u solves the equation without it. */
static void test_weight(void) {
  const char *settings[] = {"alpha=0.7 beta=0.6", "alpha=0.8 beta=1", "alpha=1 beta=1"};
  for (gsize i = 0; i < G_N_ELEMENTS(settings); i++) {
    g_auto(Setup) setup = setup_new(DECAY, settings[i]);
    g_autoptr(RfTrajectory) plain = setup_solve(&setup, 40, 1e-10);
    setup_set(&setup, "kappa", 0.7);
    g_autoptr(RfTrajectory) weighted = setup_solve(&setup, 40, 1e-10);
    for (int time = 1; time <= 40; time++)
      assert_near(state_at(weighted, 0, time), exp(-0.7 * time) * state_at(plain, 0, time), 1e-8,
                  0);
  }
  g_auto(Setup) setup = setup_new("fractional", "alpha=0.7 beta=0.6 kappa=0.05");
  g_autoptr(RfTrajectory) trajectory = setup_solve(&setup, 2000, 1e-10);
  assert_near(state_at(trajectory, 0, 2000), 0.1118976, 0, 1e-7);
  assert_near(state_at(trajectory, 1, 2000), 0.1765366, 0, 1e-7);
}

/* u = t^10 is smooth, so even steps show the method's full order of 8. */
static void test_order(void) {
  g_autofree char *text = g_strdup_printf("state u = 0\nu' = %.17g t^9.5 + t^10 - u\n" ORDERS,
                                          tgamma(11) / tgamma(10.5));
  g_auto(Setup) setup = setup_new(text, "beta=0.5");
  double errors[2] = {0, 0}, steps[2] = {exp(-1.5), exp(-2.4)};
  for (int i = 0; i < 2; i++) {
    RfSolveOptions options = {
        .until = 1, .tolerance = 1e-13, .budget = 10000, .fixed_step = steps[i]};
    g_autoptr(RfTrajectory) trajectory = rf_solve(setup.model, setup.values, setup.start, &options);
    for (int k = 1; k <= 500; k++)
      errors[i] = MAX(errors[i], fabs(state_at(trajectory, 0, k / 500.0) - pow(k / 500.0, 10)));
  }
  double order = log(errors[0] / errors[1]) / log(steps[0] / steps[1]);
  g_test_message("order %.2f", order);
  g_assert_cmpfloat(order, >, 7.7);
}

/* u = 1 + (1 − α) u² has its roots while 1 − α ≤ 1/4; the lower one continues from α = 1. */
static void test_jump(void) {
  g_auto(Setup) setup = setup_new("state u = 1\nu' = u^2\n" ORDERS, "alpha=0.7501 beta=0.9");
  g_autoptr(RfTrajectory) near = setup_solve(&setup, 1, 1e-8);
  assert_near(near->after_jump[0], (1 - sqrt(1 - 4 * 0.2499)) / (2 * 0.2499), 1e-12, 0);
  g_assert_cmpint(near->stop, ==, RF_STOP_ROOT_LOST);

  setup_set(&setup, "alpha", 0.7499);
  g_autoptr(RfTrajectory) beyond = setup_solve(&setup, 1, 1e-8);
  g_autoptr(GError) error = NULL;
  g_assert_false(rf_trajectory_check(beyond, &error));
  assert_contains(error->message, "t = 0: the jump");

  /* With β = 1, (1 − 2 (1 − α) u) u' = α u² until the bracket vanishes at u = 5. */
  setup_set(&setup, "alpha", 0.9);
  setup_set(&setup, "beta", 1);
  g_autoptr(RfTrajectory) fold = setup_solve(&setup, 5, 1e-10);
  double first = (1 - sqrt(0.6)) / 0.2;
  g_assert_cmpint(fold->stop, ==, RF_STOP_ROOT_LOST);
  assert_near(fold->end, (1 / first - 0.2 - 0.2 * log(5 / first)) / 0.9, 1e-8, 0);
}

static void test_extremes(void) {
  g_auto(Setup) growth = setup_new("state u = 1\nu' = u^2\n" ORDERS, "beta=0.7");
  g_autoptr(RfTrajectory) blown = setup_solve(&growth, 5, 1e-8);
  g_assert_cmpint(blown->stop, ==, RF_STOP_BLOW_UP);

  g_auto(Setup) decay = setup_new(DECAY, "alpha=0.8");
  g_autoptr(RfTrajectory) faded = setup_solve(&decay, 2000, 1e-10);
  assert_near(state_at(faded, 0, 900), exp(-600) / 1.2, 1e-8, 0);
  g_assert_cmpfloat(state_at(faded, 0, 2000), ==, 0);

  g_auto(Setup) back = setup_new("state u = 1\nu' = u * (t - 100) / 5\n" ORDERS, "alpha=0.999");
  g_autoptr(RfTrajectory) lost = setup_solve(&back, 300, 1e-6);
  g_assert_cmpint(lost->stop, ==, RF_STOP_UNDERFLOW);
}

/* One long step, with a delay inside it. */
static void take_step(const Setup *setup, RfCollocate *collocate, double *coefficients) {
  RfArguments ghf;
  double error = NAN;
  rf_model_each_arguments(setup->model, setup->values, ghf);
  g_autoptr(RfTrajectory) trajectory =
      rf_trajectory_new(setup->model, setup->start, RF_MEMORY_NODES);
  RfVolterra *method = rf_volterra_new(trajectory, setup->values, ghf, 1e-8);
  method->collocate = collocate;
  method->memory = rf_memory_new(2, setup->start, ghf, 1e-3, 10, 1e-8);
  method->echoes.early[1] = FALSE;
  memcpy(method->state, setup->start, 2 * sizeof(double));
  g_assert_cmpint(rf_volterra_try(method, 1, FALSE, setup->start, INFINITY, &error), ==,
                  RF_STOP_FINISHED);
  memcpy(coefficients, method->step->coefficients, sizeof(double[2 * RF_MEMORY_NODES]));
  rf_volterra_free(method);
}

static void test_instruction_sets(void) {
  RfCollocate *const collocators[] = {RF_IN_EACH_SET(rf_collocate)};
  const RfExponentialWork *works[] = {RF_IN_EACH_SET(&rf_exponentials)};
  g_auto(Setup) setup = setup_new("state x = 1\nstate y = 0.5\nx' = x (1 - x) - x y / (1 + x)\n"
                                  "y' = x(t - 0.01) y - y\nderivative x ghf(0.9, 0.8, 0.1)",
                                  "");
  double rows[RF_MEMORY_NODES * 24], results[3][48] = {0};
  for (int i = 0; i < (int)G_N_ELEMENTS(rows); i++)
    rows[i] = sin(i * i);
  for (int set = 0; set <= (int)rf_best_instruction_set(); set++) {
    double *own = results[set];
    RfExponentials range = {rows, rows, 24, 24};
    for (int round = 0; round < 2; round++)
      works[set]->advance(&range, rows, 0.9, &rows[5], own);
    own[0] = works[set]->recall(&range, own, &own[24]);
    take_step(&setup, collocators[set], &own[32]);
    g_assert_cmpmem(own, sizeof results[0], results[0], sizeof results[0]);
  }
}

int main(int argc, char **argv) {
  g_test_init(&argc, &argv, NULL);
  g_test_add_func("/fractional/published-values", test_published_values);
  g_test_add_func("/fractional/tolerance-is-honoured", test_tolerance_is_honoured);
  g_test_add_func("/fractional/long-memory", test_long_memory);
  g_test_add_func("/fractional/weight", test_weight);
  g_test_add_func("/fractional/order", test_order);
  g_test_add_func("/fractional/jump", test_jump);
  g_test_add_func("/fractional/extremes", test_extremes);
  g_test_add_func("/fractional/instruction-sets", test_instruction_sets);
  return g_test_run();
}
