#include "analysis/curves/curves.h"
#include "support.h"

static RfCurves *find(const Setup *setup, RfVary across, RfVary up, RfRun run) {
  return rf_curves_new(setup->model, setup->values, setup->start, (const RfVary[]){across, up},
                       &run);
}

static RfVary range(const Setup *setup, const char *name, double from, double to) {
  return (RfVary){rf_model_find_parameter(setup->model, name), from, to, 9};
}

/* The Bogdanov–Takens normal form has its fold on b² = 4a, and Hopf points on a = 0 for b < 0. For
 * b > 0 that line has neutral saddles. The rectangles are random, and so are the axes' directions.
 */
static void test_normal_form(void) {
  g_auto(Setup) setup = setup_new("x' = y\ny' = a + b x + x^2 - x y\nstate x = 1\nstate y = 1\n"
                                  "parameter a = 0\nparameter b = 0\n",
                                  "");
  g_autoptr(GRand) random = g_rand_new_with_seed(1);
  for (int trial = 0; trial < (g_test_thorough() ? 200 : 4); trial++) {
    double ends[4], way = trial % 2 ? -1 : 1;
    for (int i = 0; i < 4; i++)
      ends[i] = (i % 2 ? way : -way) * exp(g_rand_double_range(random, -4, 1));
    g_autoptr(RfCurves) found = find(&setup, range(&setup, "a", ends[0], ends[1]),
                                     range(&setup, "b", ends[2], ends[3]), (RfRun){0});
    g_assert_true(found->exhaustive);
    g_assert_cmpuint(found->curves->len, ==, 2);
    g_assert_cmpuint(found->points->len, ==, 1);
    const RfSpecialPoint *special = &g_array_index(found->points, RfSpecialPoint, 0);
    g_assert_cmpint(special->kind, ==, RF_SPECIAL_BOGDANOV_TAKENS);
    assert_near(hypot(special->values[0], special->values[1]), 0, 0, 1e-8);
    for (guint k = 0; k < found->curves->len; k++) {
      const RfBifurcationCurve *curve = &g_array_index(found->curves, RfBifurcationCurve, k);
      for (guint i = 0; i < curve->points->len; i++) {
        RfCurvePoint point = g_array_index(curve->points, RfCurvePoint, i);
        double a = point.values[0], b = point.values[1];
        assert_near(a, curve->kind == RF_EVENT_FOLD ? b * b / 4 : 0, 0, 1e-10);
        if (curve->kind == RF_EVENT_HOPF) {
          assert_near(point.omega * point.omega, -b, 0, 1e-8);
          g_assert_cmpint(point.criticality, ==, RF_SUPERCRITICAL);
        } else if (fabs(b) > 1e-6) {
          g_assert_cmpint(point.change, ==, b < 0 ? RF_CHANGE_STABILITY : RF_CHANGE_NOTHING);
        }
      }
    }
  }
}

/* The prey alone cycles beyond τ = π/2, and the predator invades beyond b = 1. The Hopf curve of
 * coexistence begins where those two lines cross. */
static void test_curves_on_a_face(void) {
  g_auto(Setup) setup =
      setup_new("x' = x (1 - x(t - tau) - y)\ny' = y (b x - 1)\nstate x = 1 in [0, inf)\n"
                "state y = 1 in [0, inf)\nparameter tau = 1 in [0, inf)\nparameter b = 1\n",
                "");
  g_autoptr(RfCurves) found =
      find(&setup, range(&setup, "tau", 0, 2), range(&setup, "b", 0.5, 1.5), (RfRun){0});
  g_assert_true(found->exhaustive);
  g_assert_cmpuint(found->curves->len, ==, 3);
  g_assert_cmpuint(found->points->len, >=, 1);
  int crossings = 0;
  for (guint i = 0; i < found->points->len; i++) {
    const RfSpecialPoint *special = &g_array_index(found->points, RfSpecialPoint, i);
    if (special->kind != RF_SPECIAL_ZERO_HOPF)
      continue;
    crossings++;
    assert_near(special->values[0], G_PI / 2, 1e-8, 0);
    assert_near(special->values[1], 1, 1e-8, 0);
    assert_near(special->omegas[0], 1, 1e-8, 0);
  }
  g_assert_cmpint(crossings, ==, 1);
}

static void cancel_midway(double share, gpointer cancellable) {
  if (share > 0.2)
    g_cancellable_cancel(cancellable);
}

static void test_threads_and_cancelling(void) {
  g_auto(Setup) setup = setup_new("defence", "");
  RfVary across = range(&setup, "K", 0.2, 4), up = range(&setup, "c", 0.05, 0.6);
  g_autoptr(RfCurves) alone = find(&setup, across, up, (RfRun){1});
  g_autoptr(RfCurves) shared = find(&setup, across, up, (RfRun){4});
  g_assert_cmpuint(alone->curves->len, ==, 3);
  g_assert_cmpuint(shared->curves->len, ==, 3);
  for (guint k = 0; k < alone->curves->len; k++) {
    const GArray *a = g_array_index(alone->curves, RfBifurcationCurve, k).states;
    const GArray *b = g_array_index(shared->curves, RfBifurcationCurve, k).states;
    g_assert_cmpmem(a->data, a->len * sizeof(double), b->data, b->len * sizeof(double));
  }
  g_autoptr(GCancellable) cancellable = g_cancellable_new();
  g_assert_null(find(&setup, across, up, (RfRun){1, cancellable, cancel_midway, cancellable}));
  g_assert_null(find(&setup, across, up, (RfRun){1, cancellable}));
}

/* A jump comes back (1 − α) b / (2 − α) times as large, and a Hopf curve comes before that is 1. */
static void test_neutral_border(void) {
  g_auto(Setup) setup = setup_new("x' = -x - b x(t - 0.3)\nstate x = 1\nparameter b = 2\n"
                                  "parameter a = 0.8\nderivative ghf(a, 0.7, 0)\n",
                                  "");
  g_autoptr(RfCurves) found =
      find(&setup, range(&setup, "a", 0.7, 0.72), range(&setup, "b", 4.3, 4.4), (RfRun){0});
  int borders = 0;
  for (guint k = 0; k < found->curves->len; k++) {
    const RfBifurcationCurve *curve = &g_array_index(found->curves, RfBifurcationCurve, k);
    if (curve->kind != RF_EVENT_NEUTRAL)
      continue;
    borders++;
    g_assert_true(curve->ends[0] == RF_CURVE_END_RANGE && curve->ends[1] == RF_CURVE_END_RANGE);
    for (guint i = 0; i < curve->points->len; i++) {
      RfCurvePoint point = g_array_index(curve->points, RfCurvePoint, i);
      assert_near(point.values[1], 1 + 1 / (1 - point.values[0]), 1e-10, 0);
      g_assert_cmpint(point.change, ==, RF_CHANGE_NOTHING);
    }
  }
  g_assert_cmpint(borders, ==, 1);
}

int main(int argc, char **argv) {
  g_test_init(&argc, &argv, NULL);
  g_test_add_func("/curves/normal-form", test_normal_form);
  g_test_add_func("/curves/on-a-face", test_curves_on_a_face);
  g_test_add_func("/curves/threads-and-cancelling", test_threads_and_cancelling);
  g_test_add_func("/curves/neutral-border", test_neutral_border);
  return g_test_run();
}
