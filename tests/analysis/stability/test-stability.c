#include "analysis/analysis.h"
#include "analysis/equilibria/threshold.h"
#include "model/catalog.h"
#include "support.h"

#include <gsl/gsl_sf_lambert.h>

static RfAnalysis *analyse(const Setup *setup) {
  return rf_analysis_new(setup->model, setup->values, setup->start, RF_ANALYSE_ALL, NULL);
}

static double complex root_of(const RfRestPoint *point, guint index) {
  g_assert_cmpuint(index, <, point->stability.roots->len);
  return g_array_index(point->stability.roots, double complex, index);
}

static const RfCritical *critical_in(const Setup *setup, const RfRestPoint *point,
                                     const char *name) {
  const RfCritical *critical =
      rf_rest_point_critical(point, rf_model_find_parameter(setup->model, name));
  g_assert_true(critical && critical->decided);
  return critical;
}

static void check_point(const RfRestPoint *point, JsonObject *expected) {
  for (int i = 0; i < 2; i++)
    assert_near(point->equilibrium.state[i],
                json_array_get_double_element(json_object_get_array_member(expected, "state"), i),
                1e-9, 0);
  g_assert_cmpint(point->stability.verdict, ==,
                  json_object_get_boolean_member(expected, "stable") ? RF_STABLE : RF_UNSTABLE);
  if (!json_object_has_member(expected, "roots"))
    return;
  JsonArray *roots = json_object_get_array_member(expected, "roots");
  for (guint k = 0; k < json_array_get_length(roots); k++) {
    JsonArray *root = json_array_get_array_element(roots, k);
    assert_near(creal(root_of(point, k)), json_array_get_double_element(root, 0), 1e-8, 0);
    assert_near(cimag(root_of(point, k)), json_array_get_double_element(root, 1), 1e-8, 0);
  }
  JsonArray *crossings = json_object_get_array_member(expected, "critical_delays");
  guint next = 0;
  for (guint d = 0; d < point->critical->len; d++) {
    const GArray *found = g_array_index(point->critical, RfCritical, d).crossings;
    for (guint k = 0; k < found->len; k++) {
      const RfCrossing *crossing = &g_array_index(found, RfCrossing, k);
      JsonObject *reference = json_array_get_object_element(crossings, next++);
      assert_near(crossing->value, json_object_get_double_member(reference, "value"), 1e-8, 0);
      assert_near(crossing->hopf.omega, json_object_get_double_member(reference, "omega"), 1e-8, 0);
      assert_near(crossing->hopf.l1, json_object_get_double_member(reference, "l1"), 1e-7, 0);
      g_assert_cmpint(crossing->direction, ==, json_object_get_int_member(reference, "direction"));
    }
  }
  g_assert_cmpuint(next, ==, json_array_get_length(crossings));
}

static void test_reference(void) {
  g_autoptr(JsonArray) cases = reference_cases("analyses");
  for (guint i = 0; i < json_array_get_length(cases); i++) {
    JsonObject *reference = json_array_get_object_element(cases, i);
    g_auto(Setup) setup = setup_from_reference(reference);
    g_autoptr(RfAnalysis) analysis = analyse(&setup);
    JsonArray *interior = json_object_get_array_member(reference, "interior");
    guint next = 0;
    for (int k = 0; k < analysis->n_points; k++)
      if (analysis->points[k].equilibrium.interior)
        check_point(&analysis->points[k], json_array_get_object_element(interior, next++));
    g_assert_cmpuint(next, ==, json_array_get_length(interior));
  }
}

#define HUTCHINSON "state x = 0.5 in [0, inf)\nparameter tau = 1\nx' = x (1 - x(t - tau))"

static void test_hutchinson(void) {
  g_auto(Setup) setup = setup_new(HUTCHINSON, "tau=0.2");
  g_autoptr(RfAnalysis) analysis = analyse(&setup);
  const RfRestPoint *point = rf_analysis_principal(analysis);
  assert_near(creal(root_of(point, 0)), gsl_sf_lambert_W0(-0.2) / 0.2, 1e-13, 0);
  assert_near(creal(root_of(point, 1)), gsl_sf_lambert_Wm1(-0.2) / 0.2, 1e-13, 0);
  const RfCrossing *crossing =
      &g_array_index(critical_in(&setup, point, "tau")->crossings, RfCrossing, 0);
  assert_near(crossing->value, G_PI / 2, 1e-13, 0);
  assert_near(crossing->hopf.l1, -0.21413092, 0, 1e-8);

  /* At τ = 1/e the two real roots meet. */
  setup_set(&setup, "tau", exp(-1));
  g_autoptr(RfAnalysis) merged = analyse(&setup);
  assert_near(creal(root_of(&merged->points[1], 1)), -G_E, 1e-6, 0);
}

/* A pair crosses at each τ = π/2 + 2πk, and none ever returns. */
static void test_long_delays(void) {
  const double delays[] = {10, 100, 1000};
  for (gsize i = 0; i < G_N_ELEMENTS(delays); i++) {
    g_auto(Setup) setup = setup_new(HUTCHINSON, "");
    setup_set(&setup, "tau", delays[i]);
    g_autoptr(RfAnalysis) analysis = analyse(&setup);
    int pairs = 1 + (int)((delays[i] - G_PI / 2) / (2 * G_PI));
    g_assert_cmpfloat(creal(root_of(&analysis->points[1], pairs - 1)), >, 0);
    g_assert_cmpfloat(creal(root_of(&analysis->points[1], pairs)), <, 0);
    g_assert_cmpint(rf_stability_count(analysis->points[1].linearisation), ==, 2 * pairs);
  }
}

static void test_verdicts(void) {
  const struct {
    const char *model, *settings;
    int index;
    RfVerdict verdict;
    RfType type;
  } cases[] = {
      {"refuge", "", 0, RF_UNSTABLE, RF_TYPE_SADDLE},
      {"refuge", "tau2=1e-9", 2, RF_STABLE, RF_TYPE_FOCUS},
      {"refuge", "m=0.97 tau1=0.2", 1, RF_STABLE, RF_TYPE_NODE},
      {"refuge", "m=0.97 tau1=2", 1, RF_UNSTABLE, RF_TYPE_FOCUS},
      {"refuge", "m=0.9563318777292576", 1, RF_UNDECIDED, RF_TYPE_CRITICAL},
      {"gestation", "alpha0=0 alpha3=0", 0, RF_UNDECIDED, RF_TYPE_NO_JACOBIAN},
      {"gestation", "r=1e9 tau=3", 2, RF_STABLE, RF_TYPE_NODE},
      {"fear", "", 2, RF_UNSTABLE, RF_TYPE_NODE},
      {"fear", "", 4, RF_UNSTABLE, RF_TYPE_SADDLE},
      {"fear", "tau=5.3", 5, RF_STABLE, RF_TYPE_FOCUS},
      {"state x = 1 in [0, inf)\nstate y = 1 in [0, inf)\nx' = 1.1 x - 0.4 x y\ny' = 0.1 x y - 0.3 "
       "y",
       "", 1, RF_UNDECIDED, RF_TYPE_CRITICAL},
  };
  for (gsize i = 0; i < G_N_ELEMENTS(cases); i++) {
    g_auto(Setup) setup = setup_new(cases[i].model, cases[i].settings);
    g_autoptr(RfAnalysis) analysis = analyse(&setup);
    const RfRestPoint *point = &analysis->points[cases[i].index];
    g_assert_cmpint(point->stability.verdict, ==, cases[i].verdict);
    g_assert_cmpint(point->stability.type, ==, cases[i].type);
    g_assert_cmpint(rf_stability_verdict(point->linearisation), ==, cases[i].verdict);
  }
}

static void test_stable_intervals(void) {
  g_auto(Setup) setup = setup_new("fear", "");
  g_autoptr(RfAnalysis) analysis = analyse(&setup);
  g_autoptr(GArray) switches =
      rf_critical_switches(critical_in(&setup, &analysis->points[5], "tau"));
  const double expected[] = {0.1868217, 5.046871, 5.505870};
  g_assert_cmpuint(switches->len, ==, 3);
  for (int i = 0; i < 3; i++)
    assert_near(g_array_index(switches, double, i), expected[i], 3e-7, 0);
  const GArray *always = critical_in(&setup, &analysis->points[1], "tau")->stable;
  g_assert_true(always->len == 1 && isinf(g_array_index(always, RfInterval, 0).high));
  g_assert_cmpuint(critical_in(&setup, &analysis->points[4], "tau")->stable->len, ==, 0);
}

static void check_agreement(const Setup *setup) {
  g_autoptr(RfAnalysis) analysis = analyse(setup);
  g_assert_true(analysis->exhaustive);
  for (int k = 0; k < analysis->n_points; k++) {
    const RfRestPoint *point = &analysis->points[k];
    g_assert_cmpint(point->stability.verdict, !=, RF_UNDECIDED);
    g_assert_cmpint(point->stability.type, !=, RF_TYPE_UNKNOWN);
    g_assert_cmpint(rf_stability_verdict(point->linearisation), ==, point->stability.verdict);
    for (guint d = 0; d < point->critical->len; d++) {
      const RfCritical *critical = &g_array_index(point->critical, RfCritical, d);
      double value = setup->values[critical->parameter];
      gboolean inside = FALSE;
      for (guint i = 0; i < critical->stable->len; i++)
        inside |= value >= g_array_index(critical->stable, RfInterval, i).low &&
                  value <= g_array_index(critical->stable, RfInterval, i).high;
      g_assert_true(critical->decided);
      g_assert_cmpint(inside, ==, point->stability.verdict == RF_STABLE);
    }
  }
}

/* Linearisation cannot tell a centre from a focus, whichever way the rounding falls. */
static void check_centre(const Setup *setup) {
  g_autoptr(RfAnalysis) analysis = analyse(setup);
  g_assert_cmpint(analysis->n_points, ==, 2);
  g_assert_cmpint(analysis->points[0].stability.verdict, ==, RF_UNSTABLE);
  g_assert_cmpint(analysis->points[1].stability.verdict, ==, RF_UNDECIDED);
}

/* Three methods, one answer: the roots, the count, and the crossings along each delay. */
static void test_methods_agree(void) {
  g_autoptr(GRand) random = g_rand_new_with_seed(7);
  g_autoptr(GStrvBuilder) builder = g_strv_builder_new();
  g_auto(GStrv) ids = rf_catalog_ids();
  g_strv_builder_addv(builder, (const char **)ids);
  g_strv_builder_add(
      builder, "state x = 1\nstate y = 1\nstate z = 1\nparameter a = 1\nparameter b = 1\n"
               "parameter tau = 1\nparameter lag = 1\nx' = -x - a y(t - tau) + x(t - lag) / 3\n"
               "y' = -y + b z(t - tau) - x / 2\nz' = -z + x(t - tau) - a z(t - tau)");
  g_auto(GStrv) sources = g_strv_builder_end(builder);
  for (char **source = sources; *source; source++) {
    g_auto(Setup) setup = setup_new(*source, "");
    for (int trial = 0; !setup.model->forced && trial < (g_test_thorough() ? 2000 : 60); trial++) {
      setup_randomise(&setup, random, FALSE);
      (g_str_equal(*source, "lotka") ? check_centre : check_agreement)(&setup);
    }
  }
}

static void test_fractional(void) {
  const char *cases[][2] = {{"alpha=1", "beta"}, {"beta=1", "alpha"}};
  const double expected[] = {0.9921026, 0.9688494};
  for (int i = 0; i < 2; i++) {
    g_auto(Setup) setup = setup_new("fractional", cases[i][0]);
    g_autoptr(RfAnalysis) analysis = analyse(&setup);
    g_autoptr(GArray) switches =
        rf_critical_switches(critical_in(&setup, rf_analysis_principal(analysis), cases[i][1]));
    g_assert_cmpuint(switches->len, ==, 1);
    assert_near(g_array_index(switches, double, 0), expected[i], 0, 5e-8);
  }
  g_auto(Setup) setup = setup_new("fractional", "alpha=0.7 beta=0.6 kappa=0.05");
  g_autoptr(RfAnalysis) analysis = analyse(&setup);
  const RfRestPoint *point = rf_analysis_principal(analysis);
  g_assert_cmpint(point->stability.verdict, ==, RF_STABLE);
  assert_near(point->equilibrium.state[0], 0.1118976, 0, 5e-8);
  assert_near(point->equilibrium.state[1], 0.1765366, 0, 5e-8);
}

static void test_conditions(void) {
  g_auto(Setup) setup = setup_new("fear", "");
  g_autoptr(RfAnalysis) analysis = analyse(&setup);
  RfQuartic quartic;
  RfRouthHurwitz pair;
  g_assert_true(rf_frequency_quartic(analysis->points[5].linearisation, 1, &quartic));
  assert_near(sqrt((-quartic.p1 + sqrt(quartic.discriminant)) / 2), 1.1812612779, 1e-9, 0);
  assert_near(quartic.p0, pow(1.1812612779 * 0.60039255423, 2), 1e-9, 0);

  g_auto(Setup) refuge = setup_new("refuge", "");
  g_autoptr(RfAnalysis) plain = analyse(&refuge);
  g_assert_true(rf_routh_hurwitz(plain->points[2].linearisation, &pair));
  assert_near(pair.damping, 2 * 0.017725875599, 1e-9, 0);
  assert_near(pair.stiffness, pow(0.017725875599, 2) + pow(0.36451876913, 2), 1e-9, 0);
  assert_near(rf_r0_at(refuge.model, refuge.values, 0, refuge.values[0]), 7.785467, 0, 5e-7);
}

/* Gray and Scott's reactor has a fold at F = 4 (F + k)², with the roots 0.02 and 0. */
static void test_exact_fold(void) {
  g_auto(Setup) setup = setup_new("state u = 1 in [0, inf)\nstate v = 1 in [0, inf)\n"
                                  "u' = -u v^2 + 0.04 (1 - u)\nv' = u v^2 - (0.04 + 0.06) v",
                                  "");
  g_autoptr(RfAnalysis) analysis = analyse(&setup);
  g_assert_cmpint(analysis->n_points, ==, 2);
  const RfRestPoint *fold = &analysis->points[1];
  g_assert_cmpint(fold->stability.verdict, ==, RF_UNSTABLE);
  g_assert_cmpint(fold->stability.type, ==, RF_TYPE_UNKNOWN);
  RfRouthHurwitz pair;
  g_assert_true(rf_routh_hurwitz(fold->linearisation, &pair));
  g_assert_cmpfloat(pair.stiffness, ==, 0);
}

int main(int argc, char **argv) {
  g_test_init(&argc, &argv, NULL);
  g_test_add_func("/stability/reference", test_reference);
  g_test_add_func("/stability/hutchinson", test_hutchinson);
  g_test_add_func("/stability/long-delays", test_long_delays);
  g_test_add_func("/stability/verdicts", test_verdicts);
  g_test_add_func("/stability/stable-intervals", test_stable_intervals);
  g_test_add_func("/stability/methods-agree", test_methods_agree);
  g_test_add_func("/stability/fractional", test_fractional);
  g_test_add_func("/stability/conditions", test_conditions);
  g_test_add_func("/stability/exact-fold", test_exact_fold);
  return g_test_run();
}
