#include "analysis/fate/fate.h"
#include "analysis/maps/orbit-diagram.h"
#include "analysis/survey/branches.h"
#include "support.h"

#include <math.h>

#define LOGISTIC "x(t + 1) = r x (1 - x)\nstate x = 0.3 in [0, inf)\nparameter r = 3\n"

static RfFate fate_of(const char *source, const char *settings) {
  g_auto(Setup) setup = setup_new(source, settings);
  g_autoptr(RfAnalysis) analysis =
      rf_analysis_new(setup.model, setup.values, setup.start, RF_ANALYSE_ALL, NULL);
  return rf_fate_follow(setup.model, setup.values, analysis, setup.start, &(RfFateOptions){0});
}

/* Chaos would magnify any other rounding. */
static void test_iterates_are_exact(void) {
  g_auto(Setup) setup = setup_new(LOGISTIC, "r=3.9");
  g_autoptr(RfTrajectory) run = setup_solve(&setup, 500, RF_DEFAULT_TOLERANCE);
  double x = 0.3;
  for (int t = 0; t <= 500; t++) {
    g_assert_cmpfloat(state_at(run, 0, t), ==, x);
    x = 3.9 * x * (1 - x);
  }
}

static void test_long_run(void) {
  static const struct {
    const char *source, *settings;
    RfFateKind kind;
    double period;
    RfFace extinct;
  } cases[] = {
      {LOGISTIC, "r=0.99", RF_FATE_REST, 0, 1},
      {LOGISTIC, "r=2.999", RF_FATE_REST},
      {LOGISTIC, "r=3", RF_FATE_UNSETTLED},
      {LOGISTIC, "r=3.001", RF_FATE_CYCLE, 2},
      {LOGISTIC, "r=3.5696", RF_FATE_CYCLE, 32},
      {LOGISTIC, "r=3.83", RF_FATE_CYCLE, 3},
      {LOGISTIC, "r=3.7", RF_FATE_IRREGULAR},
      {LOGISTIC, "r=4.1", RF_FATE_FAILED},
      {"x(t + 1) = 2 min(x, 1 - x)\nstate x = 0.3 in [0, inf)\n", "", RF_FATE_UNSETTLED},
      {"x(t + 1) = max(0, 4.01 x (1 - x))\nstate x = 0.3 in [0, inf)\n", "", RF_FATE_REST, 0, 1},
      {"x(t + 1) = x + 1\nstate x = 0\n", "", RF_FATE_UNSETTLED},
      {"x(t + 1) = x/2 + 1e-40\nstate x = 1 in [0, inf)\n", "", RF_FATE_REST},
      {"x(t + 1) = (1 + x)/x(t - 1)\nstate x = 0.7 in [0, inf)\n", "", RF_FATE_CYCLE, 5},
      {"x(t + 1) = (2 + sin(2 pi t/12)) x/(1 + x)\nstate x = 1 in [0, inf)\n", "", RF_FATE_CYCLE,
       12},
      /* The parasitoid falls far below 1e-16, where 1 − exp(−a P) rounds to 0, and returns. */
      {"nicholson-bailey", "b=0.014 H=100 P=70", RF_FATE_IRREGULAR},
      {"nicholson-bailey", "", RF_FATE_FAILED},
      {"nicholson-bailey", "b=0.05", RF_FATE_REST, 0, 2},
  };
  for (gsize i = 0; i < G_N_ELEMENTS(cases); i++) {
    g_test_message("%s %s", cases[i].source, cases[i].settings);
    RfFate fate = fate_of(cases[i].source, cases[i].settings);
    g_assert_cmpstr(rf_fate_id(fate.kind), ==, rf_fate_id(cases[i].kind));
    g_assert_cmpfloat(fate.period, ==, cases[i].period);
    g_assert_cmpuint(fate.extinct, ==, cases[i].extinct);
  }
}

static double find_event(const RfDiagram *diagram, RfEventKind kind, int period) {
  for (guint i = 0; i < diagram->events->len; i++) {
    const RfEvent *event = &g_array_index(diagram->events, RfEvent, i);
    if (event->kind == kind && event->period == period)
      return event->value;
  }
  return NAN;
}

static RfDiagram *diagram_of(const char *source, double from, double to) {
  g_auto(Setup) setup = setup_new(source, "");
  return rf_diagram_new(setup.model, setup.values, setup.start, (RfVary){0, from, to}, NULL);
}

static void test_cascade(void) {
  static const double doublings[] = {3,           3.449489743, 3.544090360,
                                     3.564407266, 3.568759420, 3.569691610};
  g_autoptr(RfDiagram) diagram = diagram_of(LOGISTIC, 0.5, 4);
  for (int k = 0; k < (int)G_N_ELEMENTS(doublings); k++)
    assert_near(find_event(diagram, RF_EVENT_PERIOD_DOUBLING, 1 << k), doublings[k], 0, 1e-8);
  assert_near(find_event(diagram, RF_EVENT_FOLD, 3), 1 + sqrt(8), 0, 1e-9);
  g_assert_false(diagram->exhaustive);
  g_autoptr(RfDiagram) narrow = diagram_of(LOGISTIC, 3.4494, 3.4496);
  g_assert_cmpuint(narrow->events->len, ==, 1);
  assert_near(find_event(narrow, RF_EVENT_PERIOD_DOUBLING, 2), 1 + sqrt(6), 0, 1e-10);
}

static void test_other_bifurcations_of_cycles(void) {
  /* The symmetric cycle ±√(r − 1) of x³ − r x has the multiplier (2r − 3)². */
  g_autoptr(RfDiagram) cubic =
      diagram_of("x(t + 1) = r x - x^3\nstate x = 0.3\nparameter r = 1\n", -3, 0);
  g_autoptr(RfDiagram) odd =
      diagram_of("x(t + 1) = x^3 - r x\nstate x = 0.3\nparameter r = 1\n", 0, 2.2);
  assert_near(find_event(cubic, RF_EVENT_PERIOD_DOUBLING, 1), -1, 0, 1e-9);
  assert_near(find_event(odd, RF_EVENT_PITCHFORK, 2), 2, 0, 1e-7);
  for (int k = 1; k <= 12; k++) {
    g_autoptr(RfDiagram) shifted =
        diagram_of("x(t + 1) = x^3 - r x\nstate x = 0.3\nparameter r = 1\n", 0.1 * k, 2.2);
    assert_near(find_event(shifted, RF_EVENT_PITCHFORK, 2), 2, 0, 1e-7);
  }
  /* Neubert and Kot's map has no symmetry, and other cycles lie close to this one. */
  g_autoptr(RfDiagram) tongue =
      diagram_of("x(t + 1) = 3.5 x - 2.5 x^2 - c x y\ny(t + 1) = c x y\n"
                 "state x = 0.6 in [0, inf)\nstate y = 0.2 in [0, inf)\nparameter c = 1\n",
                 2.35, 2.38);
  g_assert_false(isnan(find_event(tongue, RF_EVENT_FOLD, 12)));
  g_assert_true(isnan(find_event(tongue, RF_EVENT_PITCHFORK, 12)));
  /* On a Ricker cycle the mean of x is 1, so y invades it where c = 1. */
  g_autoptr(RfDiagram) invaded =
      diagram_of("x(t + 1) = x exp(2.3 (1 - x) - y)\ny(t + 1) = y exp(0.2 (c x - 1) - y)\n"
                 "state x = 0.5 in [0, inf)\nstate y = 0.1 in [0, inf)\nparameter c = 1\n",
                 0.5, 1.3);
  assert_near(find_event(invaded, RF_EVENT_TRANSCRITICAL, 2), 1, 0, 1e-6);
  g_assert_true(isnan(find_event(invaded, RF_EVENT_FOLD, 2)));
}

static void test_orbit_diagram(void) {
  g_auto(Setup) setup = setup_new("x(t + 1) = r x (1 - x(t - k)) + 0.001 sin(t)^2\n"
                                  "state x = 0.3 in [0, inf)\nparameter r = 2\nparameter k = 1\n",
                                  "");
  g_autoptr(RfOrbitDiagram) orbits = rf_orbit_diagram_new(
      setup.model, setup.values, setup.start, (RfVary){0, 1.5, 2.4, 45}, 0, 100, &(RfRun){3});
  int stopped = 0;
  for (int i = 0; i < orbits->n_columns; i++) {
    setup.values[0] = orbits->columns[i].value;
    g_autoptr(RfTrajectory) run = setup_solve(&setup, 100, RF_DEFAULT_TOLERANCE);
    g_assert_cmpint(run->stop, ==, orbits->columns[i].stop);
    stopped += run->stop != RF_STOP_FINISHED;
    for (int k = 0; k < orbits->columns[i].count; k++)
      g_assert_cmpfloat(orbits->states[i * orbits->kept + k], ==,
                        state_at(run, 0, 101 - orbits->kept + k));
  }
  g_assert_true(stopped > 0 && stopped < orbits->n_columns / 2);
  g_autoptr(RfOrbitDiagram) lags = rf_orbit_diagram_new(setup.model, setup.values, setup.start,
                                                        (RfVary){1, 0, 3, 45}, 0, 100, &(RfRun){1});
  g_assert_cmpint(lags->n_columns, ==, 4);
}

/* The pack's own exp and tanh, against single runs that do not magnify rounding. */
static void test_orbits_of_a_rewritten_map(void) {
  g_auto(Setup) setup = setup_new("nicholson-bailey", "b=0.02");
  int a = rf_model_find_parameter(setup.model, "a");
  g_autoptr(RfOrbitDiagram) orbits = rf_orbit_diagram_new(
      setup.model, setup.values, setup.start, (RfVary){a, 0.002, 0.07, 40}, 1, 40, &(RfRun){1});
  for (int i = 0; i < orbits->n_columns; i++) {
    setup.values[a] = orbits->columns[i].value;
    g_autoptr(RfTrajectory) run = setup_solve(&setup, 40, RF_DEFAULT_TOLERANCE);
    assert_near(orbits->states[i * orbits->kept], state_at(run, 1, 41 - orbits->kept), 1e-5, 0);
  }
}

int main(int argc, char **argv) {
  g_test_init(&argc, &argv, NULL);
  g_test_add_func("/maps/iterates-are-exact", test_iterates_are_exact);
  g_test_add_func("/maps/long-run", test_long_run);
  g_test_add_func("/maps/cascade", test_cascade);
  g_test_add_func("/maps/other-bifurcations-of-cycles", test_other_bifurcations_of_cycles);
  g_test_add_func("/maps/orbit-diagram", test_orbit_diagram);
  g_test_add_func("/maps/orbits-of-a-rewritten-map", test_orbits_of_a_rewritten_map);
  return g_test_run();
}
