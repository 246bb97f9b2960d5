#include "analysis/survey/basins.h"
#include "analysis/survey/branches.h"
#include "analysis/survey/chart.h"
#include "analysis/survey/sweep.h"
#include "model/catalog.h"
#include "solve/sampler.h"
#include "support.h"

static RfVary vary_of(const Setup *setup, const char *name, double from, double to, int count) {
  int state = rf_model_find_state(setup->model, name);
  return (RfVary){state >= 0 ? state : rf_model_find_parameter(setup->model, name), from, to,
                  count};
}

typedef struct {
  RfEventKind kind;
  double value;
} Expected;

static void test_events(void) {
  const struct {
    const char *model, *settings, *name;
    double from, to;
    guint branches, count;
    Expected events[3];
  } cases[] = {
      {"refuge",
       "tau2=4.3",
       "m",
       0,
       0.99,
       3,
       2,
       {{RF_EVENT_HOPF, 0.5751219}, {RF_EVENT_TRANSCRITICAL, 0.9563319}}},
      {"refuge",
       "tau2=4.3 m=0.98",
       "m",
       0.99,
       0.3,
       3,
       2,
       {{RF_EVENT_HOPF, 0.5751219}, {RF_EVENT_TRANSCRITICAL, 0.9563319}}},
      {"fear", "", "k0", 2, 25, 5, 2, {{RF_EVENT_FOLD, 4.024147}, {RF_EVENT_HOPF, 15.28538}}},
      {"fear",
       "",
       "tau",
       0,
       6,
       6,
       3,
       {{RF_EVENT_HOPF, 0.1868217}, {RF_EVENT_HOPF, 5.046871}, {RF_EVENT_HOPF, 5.505870}}},
      {"fear", "", "delta", 1, 6, 5, 2, {{RF_EVENT_HOPF, 2.082522}, {RF_EVENT_FOLD, 5.392385}}},
      {"fear", "", "r0", 1, 6, 5, 2, {{RF_EVENT_FOLD, 1.729208}, {RF_EVENT_HOPF, 3.861846}}},
      {"fractional", "alpha=1", "beta", 0.3, 1, 3, 1, {{RF_EVENT_HOPF, 0.9921026}}},
      {"state x = 1\nparameter p = 0\nx' = 1 - x^2 - p^2",
       "",
       "p",
       -2,
       3,
       1,
       2,
       {{RF_EVENT_FOLD, -1}, {RF_EVENT_FOLD, 1}}},
      {"state x = 1\nparameter p = 0\nx' = (x - 1) (p - x)",
       "",
       "p",
       0,
       2,
       2,
       1,
       {{RF_EVENT_TRANSCRITICAL, 1}}},
      {"state x = 1 in [0, inf)\nstate y = 1 in [0, inf)\nparameter p = 1\nx' = p x - x y\ny' = x "
       "y - y",
       "", "p", 1, 2, 2, 0},
  };
  for (gsize i = 0; i < G_N_ELEMENTS(cases); i++) {
    g_auto(Setup) setup = setup_new(cases[i].model, cases[i].settings);
    g_autoptr(RfDiagram) diagram =
        rf_diagram_new(setup.model, setup.values, setup.start,
                       vary_of(&setup, cases[i].name, cases[i].from, cases[i].to, 2), NULL);
    g_assert_true(diagram->exhaustive);
    g_assert_cmpuint(diagram->branches->len, ==, cases[i].branches);
    g_assert_cmpuint(diagram->events->len, ==, cases[i].count);
    for (guint k = 0; k < cases[i].count; k++) {
      const RfEvent *event = &g_array_index(diagram->events, RfEvent, k);
      g_assert_cmpint(event->kind, ==, cases[i].events[k].kind);
      assert_near(event->value, cases[i].events[k].value, 3e-7, 0);
    }
  }
}

static void test_hopf_details(void) {
  g_auto(Setup) setup = setup_new("fear", "");
  g_autoptr(RfDiagram) diagram = rf_diagram_new(setup.model, setup.values, setup.start,
                                                vary_of(&setup, "tau", 0, 300, 2), NULL);
  const RfEvent *events = &g_array_index(diagram->events, RfEvent, 0);
  assert_near(events[0].l1, -0.035874959574, 1e-6, 0);
  g_assert_cmpint(events[0].criticality, ==, RF_SUPERCRITICAL);
  g_assert_cmpint(events[1].criticality, ==, RF_SUBCRITICAL);
  assert_near(events[2].value, 5.505870, 0, 1e-6);
  g_assert_true(events[2].changes_stability && !events[3].changes_stability);
}

/* At any value, the branches that pass there are the equilibria that a fresh search finds. */
static void check_branches(Setup *setup, int parameter, GRand *random) {
  const RfQuantity *quantity = &setup->model->parameters[parameter];
  g_autoptr(RfDiagram) diagram =
      rf_diagram_new(setup->model, setup->values, setup->start,
                     (RfVary){parameter, quantity->slider_low, quantity->slider_high}, NULL);
  for (int trial = 0; trial < 4; trial++) {
    double value = setup->values[parameter] =
        g_rand_double_range(random, quantity->slider_low, quantity->slider_high);
    if (!rf_values_check(setup->model, setup->values, NULL))
      continue;
    g_autoptr(RfAnalysis) analysis =
        rf_analysis_new(setup->model, setup->values, setup->start, RF_ANALYSE_VERDICTS, NULL);
    int balance[3] = {0};
    for (int i = 0; i < analysis->n_points; i++)
      balance[analysis->points[i].stability.verdict]++;
    for (guint i = 0; i < diagram->branches->len; i++) {
      const GArray *points = g_array_index(diagram->branches, RfBranch, i).points;
      for (guint k = 1; k < points->len; k++) {
        const RfBranchPoint *from = &g_array_index(points, RfBranchPoint, k - 1);
        balance[from->verdict] -= (from[0].value < value) != (from[1].value < value);
      }
    }
    if (balance[0] || balance[1] || balance[2]) {
      for (int i = 0; i < setup->model->n_parameters; i++)
        g_printerr("--set %s=%.17g ", setup->model->parameters[i].name, setup->values[i]);
      g_test_fail_printf("%s along %s", setup->model->id, quantity->name);
    }
  }
}

static void test_branches_are_complete(void) {
  g_autoptr(GRand) random = g_rand_new_with_seed(8);
  g_auto(GStrv) ids = rf_catalog_ids();
  for (char **id = ids; *id; id++) {
    g_auto(Setup) setup = setup_new(*id, "");
    for (int trial = 0; trial < (g_test_thorough() ? 20 : 1) * setup.model->n_parameters; trial++) {
      setup_randomise(&setup, random, FALSE);
      check_branches(&setup, trial % setup.model->n_parameters, random);
    }
  }
}

static void test_sweep(void) {
  g_auto(Setup) setup = setup_new("refuge", "tau2=4.3");
  RfVary vary = vary_of(&setup, "m", 0.1, 0.98, 23);
  g_autoptr(GArray) alone = rf_sweep_new(vary);
  g_autoptr(GArray) shared = rf_sweep_new(vary);
  RfFateOptions options = {0};
  rf_sweep_fill(alone, 1, setup.model, setup.values, vary.index, setup.start, &options,
                &(RfRun){.threads = 1});
  for (int stride = 4; stride >= 1; stride /= 2)
    rf_sweep_fill(shared, stride, setup.model, setup.values, vary.index, setup.start, &options,
                  &(RfRun){.threads = 5});
  for (int i = 0; i < vary.count; i++) {
    const RfSweepPoint *point = &g_array_index(alone, RfSweepPoint, i),
                       *twin = &g_array_index(shared, RfSweepPoint, i);
    g_assert_cmpint(point->fate.kind, ==, point->value < 0.5751219 ? RF_FATE_CYCLE : RF_FATE_REST);
    g_assert_true(point->fate.period == twin->fate.period &&
                  point->fate.high[0] == twin->fate.high[0]);
    g_assert_cmpint(point->fate.extinct, ==, point->value > 0.9563319 ? 2 : 0);
  }
  assert_near(g_array_index(alone, RfSweepPoint, 0).fate.high[1], 1.249507, 1e-6, 0);
}

static void test_chart_boundary(void) {
  g_auto(Setup) setup = setup_new("refuge", "");
  RfVary axes[] = {vary_of(&setup, "tau1", 0, 4, 9), vary_of(&setup, "tau2", 0, 0.4, 9)};
  g_autoptr(RfChart) chart = rf_chart_new(setup.model, setup.values, setup.start, axes, FALSE);
  RfLabeller labeller = rf_chart_labeller(chart);
  RfRun run = {.threads = 3};
  g_autoptr(RfPlane) coarse = rf_plane_new(axes, &labeller, &run);
  g_autoptr(RfPlane) fine = rf_plane_refine(coarse, RF_REFINE_NEAR, &labeller, &run);
  g_autoptr(RfPlane) sharp = rf_plane_sharpen(fine, 20, &labeller, &run);
  g_autoptr(GArray) outline = rf_plane_outline(sharp, RF_REGION_STABLE, FALSE);
  const double curve[][2] = {{0, 0.2661439},   {0.5, 0.2451767}, {1, 0.2067653},
                             {1.5, 0.1511232}, {2, 0.07994436},  {2.481192, 0}};
  for (gsize k = 0; k < G_N_ELEMENTS(curve); k++) {
    double nearest = INFINITY;
    for (guint i = 0; i < outline->len; i++) {
      RfVertex vertex = g_array_index(outline, RfVertex, i);
      nearest = fmin(nearest, hypot(vertex.column - curve[k][0], vertex.row - curve[k][1]));
    }
    g_assert_cmpfloat(nearest, <, 1e-6);
  }
}

static void test_chart_regions(void) {
  const struct {
    const char *model, *x_name, *y_name;
    double x, y;
    RfChartPoint point;
  } cases[] = {
      {"refuge", "m", "tau2", 0.97, 1, {RF_REGION_NO_COEXISTENCE, 0, 0}},
      {"refuge", "m", "tau2", 0.6, 4.3, {RF_REGION_STABLE, 1, 1}},
      {"refuge", "m", "tau2", 0.55, 4.3, {RF_REGION_UNSTABLE, 1, 0}},
      {"fear", "k0", "tau", 15, 0.1, {RF_REGION_BISTABLE, 2, 1}},
      {"allee", "A", "K", 0.5, 0.4, {RF_REGION_INVALID, 0, 0}},
      {"fractional", "alpha", "beta", 0.96, 1, {RF_REGION_STABLE, 1, 1}},
      {"fractional", "alpha", "beta", 0.98, 1, {RF_REGION_UNSTABLE, 1, 0}},
  };
  for (gsize i = 0; i < G_N_ELEMENTS(cases); i++) {
    g_auto(Setup) setup = setup_new(cases[i].model, "");
    RfVary axes[] = {vary_of(&setup, cases[i].x_name, 0, 1, 2),
                     vary_of(&setup, cases[i].y_name, 0, 1, 2)};
    g_autoptr(RfChart) chart = rf_chart_new(setup.model, setup.values, setup.start, axes, TRUE);
    RfSite site = {cases[i].x, cases[i].y};
    g_assert_true(rf_chart_labeller(chart).label(&site, 1, &(RfRun){0}, chart));
    RfChartPoint point = rf_chart_read_label(site.label);
    g_assert_cmpint(point.region, ==, cases[i].point.region);
    g_assert_cmpint(point.interior, ==, cases[i].point.interior);
    g_assert_cmpint(point.stable, ==, cases[i].point.stable);
  }
}

static RfPlane *find_basins(const char *settings, int threads, double until) {
  g_auto(Setup) setup = setup_new("fear", settings);
  RfVary axes[] = {vary_of(&setup, "x", 2, 12, 11), vary_of(&setup, "y", 1, 5, 5)};
  g_autoptr(RfBasins) basins =
      rf_basins_new(setup.model, setup.values, setup.start, axes, &(RfFateOptions){.until = until});
  RfLabeller labeller = rf_basins_labeller(basins);
  return rf_plane_new(axes, &labeller, &(RfRun){.threads = threads});
}

static int basin_at(const RfPlane *plane, int x, int y) {
  return plane->labels[(y - 1) * 11 + x - 2];
}

static void test_basins(void) {
  g_autoptr(RfPlane) plane = find_basins("", 2, 0);
  const int starts[][2] = {{2, 1}, {12, 3}, {4, 3}, {12, 5}, {7, 4}, {10, 4}};
  for (int i = 0; i < 6; i++)
    g_assert_cmpint(basin_at(plane, starts[i][0], starts[i][1]), ==,
                    RF_BASIN_REST + (i < 3 ? 5 : 1));
  g_autoptr(RfPlane) brief = find_basins("", 2, 5);
  g_assert_cmpint(basin_at(brief, 7, 3), ==, RF_BASIN_UNDECIDED);

  g_autoptr(RfPlane) alone = find_basins("tau=0.5", 1, 0);
  g_autoptr(RfPlane) shared = find_basins("tau=0.5", 7, 0);
  g_assert_cmpmem(alone->labels, 55 * sizeof(int), shared->labels, 55 * sizeof(int));
  g_assert_cmpint(basin_at(alone, 7, 3), ==, RF_BASIN_CYCLE);
  for (int i = 0; i < 55; i++)
    g_assert_true(alone->labels[i] == RF_BASIN_CYCLE || alone->labels[i] == RF_BASIN_REST + 1);
}

/* Returns how many starts came to rest, each where it does when it is followed all the way. */
static int check_wide_traps(const Setup *setup) {
  const RfQuantity *states = setup->model->states;
  RfVary axes[] = {{0, 0, states[0].slider_high, 11}, {1, 0, states[1].slider_high, 11}};
  g_autoptr(RfBasins) basins =
      rf_basins_new(setup->model, setup->values, setup->start, axes, &(RfFateOptions){0});
  const RfRestPoint *principal = rf_analysis_principal(basins->analysis);
  if (!principal || principal->stability.verdict != RF_STABLE)
    return 0;
  RfLabeller labeller = rf_basins_labeller(basins);
  g_autoptr(RfPlane) plane = rf_plane_new(axes, &labeller, &(RfRun){0});
  int count = 0;
  for (int node = 0; node < 121 && basins->options.traps; node++) {
    if (plane->labels[node] < RF_BASIN_REST)
      continue;
    double start[] = {rf_grid_value(0, axes[0].to, node % 11, 11),
                      rf_grid_value(0, axes[1].to, node / 11, 11)};
    RfFate fate =
        rf_fate_follow(setup->model, setup->values, basins->analysis, start,
                       &(RfFateOptions){.tolerance = 1e-6, .until = 1e6, .budget = 3000000});
    g_assert_cmpint(fate.kind, ==, RF_FATE_REST);
    g_assert_cmpint(fate.equilibrium, ==, plane->labels[node] - RF_BASIN_REST);
    count++;
  }
  return count;
}

static void test_wide_traps(void) {
  /* Just before subcritical Hopf points an unstable cycle lies close around the equilibrium. */
  const char *cases[][2] = {
      {"refuge", "tau1=2.45"}, {"fear", "tau=5.1"}, {"fear", "tau=5.45"}, {"allee", ""}};
  for (gsize i = 0; i < G_N_ELEMENTS(cases); i++) {
    g_auto(Setup) setup = setup_new(cases[i][0], cases[i][1]);
    g_assert_cmpint(check_wide_traps(&setup), >, 0);
  }
  const char *ids[] = {"refuge", "gestation", "allee", "fear"};
  g_autoptr(GRand) random = g_rand_new_with_seed(11);
  int count = 0;
  for (int trial = 0; trial < (g_test_thorough() ? 600 : 12); trial++) {
    g_auto(Setup) setup = setup_new(ids[trial % 4], "");
    setup_randomise(&setup, random, FALSE);
    count += check_wide_traps(&setup);
  }
  g_test_message("%d starts agree", count);
  g_assert_cmpint(count, >, 300);
}

static void cancel_at_ten(int item, int worker, gpointer data) {
  g_assert_cmpint(item, <=, 10);
  if (item == 10)
    g_cancellable_cancel(data);
}

static void test_cancel(void) {
  g_autoptr(GCancellable) cancellable = g_cancellable_new();
  g_assert_false(rf_parallel_for(&(RfRun){1, cancellable}, 1000, 32, cancel_at_ten, cancellable));
}

int main(int argc, char **argv) {
  g_test_init(&argc, &argv, NULL);
  g_test_add_func("/parameter-space/events", test_events);
  g_test_add_func("/parameter-space/hopf-details", test_hopf_details);
  g_test_add_func("/parameter-space/branches-are-complete", test_branches_are_complete);
  g_test_add_func("/parameter-space/threads/sweep", test_sweep);
  g_test_add_func("/parameter-space/threads/chart-boundary", test_chart_boundary);
  g_test_add_func("/parameter-space/threads/basins", test_basins);
  g_test_add_func("/parameter-space/chart-regions", test_chart_regions);
  g_test_add_func("/parameter-space/wide-traps", test_wide_traps);
  g_test_add_func("/parameter-space/cancel", test_cancel);
  return g_test_run();
}
