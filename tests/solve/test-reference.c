/* Both solvers against independently computed trajectories, and over the sliders' ranges. */
#include "model/catalog.h"
#include "support.h"

static void check_reference(double tolerance, double relative, double absolute) {
  g_autoptr(JsonArray) cases = reference_cases("trajectories");
  double worst = 0;
  for (guint i = 0; i < json_array_get_length(cases); i++) {
    JsonObject *reference = json_array_get_object_element(cases, i);
    g_auto(Setup) setup = setup_from_reference(reference);
    g_autoptr(RfTrajectory) trajectory =
        setup_solve(&setup, json_object_get_double_member(reference, "until"), tolerance);
    g_assert_cmpint(trajectory->stop, ==, RF_STOP_FINISHED);
    JsonArray *rows = json_object_get_array_member(reference, "rows");
    for (int state = 0; state < 2; state++) {
      for (guint k = 0; k < json_array_get_length(rows); k++) {
        JsonArray *row = json_array_get_array_element(rows, k);
        double expected = json_array_get_double_element(row, 1 + state);
        double actual = state_at(trajectory, state, json_array_get_double_element(row, 0));
        assert_near(actual, expected, relative, absolute);
        worst = MAX(worst, fabs(actual / expected - 1));
      }
      if (json_object_has_member(reference, "after_jump"))
        assert_near(trajectory->after_jump[state],
                    json_array_get_double_element(
                        json_object_get_array_member(reference, "after_jump"), state),
                    1e-10, 0);
    }
  }
  g_test_message("largest relative error at tolerance %g: %.2g", tolerance, worst);
}

static void test_fine(void) {
  check_reference(1e-10, 1e-5, 1e-12);
}

static void test_default(void) {
  check_reference(RF_DEFAULT_TOLERANCE, 1e-3, 1e-6);
}

static void check_sliders(const char *id, gboolean corners) {
  g_autoptr(GRand) random = g_rand_new_with_seed(5);
  g_auto(Setup) setup = setup_new(id, "");
  int lost = 0, trials = g_test_thorough() ? 2000 : 40;
  gint64 most = 0;
  for (int trial = 0; trial < trials; trial++) {
    setup_randomise(&setup, random, corners);
    g_autoptr(RfTrajectory) trajectory = setup_solve(&setup, 200, RF_DEFAULT_TOLERANCE);
    /* Far from α = 1 the fractional equation itself can cease to have a solution. */
    if (trajectory->stop == RF_STOP_NO_JUMP || trajectory->stop == RF_STOP_ROOT_LOST) {
      g_assert_cmpfloat(setup_get(&setup, "alpha"), <, 1);
      lost++;
    } else if (trajectory->stop != RF_STOP_FINISHED) {
      for (int i = 0; i < setup.model->n_parameters; i++)
        g_printerr("--set %s=%.17g ", setup.model->parameters[i].name, setup.values[i]);
      g_error("%s stopped at %g with cause %d", id, trajectory->end, trajectory->stop);
    }
    most = MAX(most, trajectory->n_steps);
    for (int k = 0; k < 200; k++) {
      double value = state_at(trajectory, k % setup.model->n_states, trajectory->end * k / 200);
      g_assert_true(value >= 0 && isfinite(value));
    }
  }
  g_test_message("%s: at most %d steps; %d of %d lost", id, (int)most, lost, trials);
  g_assert_cmpint(lost, <, trials / 4);
}

static void test_sliders(void) {
  g_auto(GStrv) ids = rf_catalog_ids();
  for (char **id = ids; *id; id++) {
    check_sliders(*id, TRUE);
    check_sliders(*id, FALSE);
  }
}

int main(int argc, char **argv) {
  g_test_init(&argc, &argv, NULL);
  g_test_add_func("/reference/fine", test_fine);
  g_test_add_func("/reference/default", test_default);
  g_test_add_func("/reference/sliders", test_sliders);
  return g_test_run();
}
