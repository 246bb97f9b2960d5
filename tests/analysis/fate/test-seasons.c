/* The period of a forcing, what runs do under it, and their sections. */
#include "analysis/fate/returns.h"
#include "analysis/lyapunov/lyapunov.h"
#include "analysis/survey/outcomes.h"
#include "model/forcing.h"
#include "support.h"

#define DUFFING                                                                                    \
  "state x = 1\nstate v = 0\nparameter g = 0.2\nx' = v\nv' = x - x^3 - 0.3 v + g cos(1.2 t)"
#define PENDULUM                                                                                   \
  "state p = -1.5707963\nstate v = 0\nparameter g = 1\nw = 3 pi\np' = v\nv' = w^2 (g cos(2 pi t) " \
  "- sin(p)) - w v/2"
/* A cycle of radius 1 and frequency w, pushed round at the frequency 1. */
#define OSCILLATOR                                                                                 \
  "state x = 0.5\nstate y = 0\nparameter F = 0\nparameter w = 1.27\nG = 1 - x^2 - y^2\nx' = G x "  \
  "- w y + F cos(t)\ny' = G y + w x + F sin(t)"

static char *forced_by(const char *term, const char *more) {
  return g_strdup_printf("state x = 1\nparameter T = 7\nparameter a = 0\nx' = %s - x\n%s", term,
                         more);
}

static void test_periods(void) {
  static const struct {
    const char *term, *more;
    double period, onset;
  } cases[] = {
      {"sin(2 pi t/T)", "", 7},
      {"a cos(2 pi t)", "", 1},
      {"sin(pi t/T)^2", "", 7},
      {"a abs(sin(t))", "", G_PI},
      {"x sin(t) cos(t)", "", G_PI},
      {"sin(t) + cos(1.5 t)", "", 4 * G_PI},
      {"sin(t + sin(t/3))", "", 6 * G_PI},
      {"atan(tan(t))", "", G_PI},
      {"(mod(t - 2, T) < 1)", "", 7},
      {"t - T floor(t/T)", "", 7},
      {"ceil(t/0.3) - t/0.3", "", 0.3},
      {"(-1)^floor(t/T)", "", 14},
      {"(mod(floor(t), T) < 5) + cos(2 pi t/365)", "", 2555},
      {"sign(sin(t))", "", 2 * G_PI},
      {"heav(sin(t) - 0.999999) + cos(2 t)", "", 2 * G_PI},
      {"exp(1e6 (cos(t) - 1)) + cos(2 t)", "", 2 * G_PI},
      {"sin(t) + a sin(sqrt(2) t)", "", 2 * G_PI},
      {"(t > 50) sin(t)", "", 2 * G_PI, 50},
      {"if(t < 9, t^2, sin(t))", "", 2 * G_PI, 9},
      {"min(t/20, 1) sin(t)", "", 2 * G_PI, 20},
      {"0", "every T from 3: x = x/2", 7, 3},
      {"cos(pi t)", "every T from 0: x = x/2", 14},
      {"sin(t) + sin(1.01 t)", "period 200 pi", 200 * G_PI},
      {"exp(-t) + sin(2 pi t/T)", "period T", 7, 28},
      {"sin(t) + sin(sqrt(2) t)", "", NAN},
      {"exp(-t) + sin(t)", "", NAN},
      {"t + sin(t)", "", NAN},
      {"sin(t^2)", "", NAN},
      {"sin(x t)", "", NAN},
      {"floor(t)", "", NAN},
      {"(t > x) sin(t)", "", NAN},
      {"(t > 5)", "", NAN},
  };
  for (gsize i = 0; i < G_N_ELEMENTS(cases); i++) {
    g_autofree char *text = forced_by(cases[i].term, cases[i].more);
    g_auto(Setup) setup = setup_new(text, "");
    RfForcing found = rf_forcing_of(setup.model, setup.values);
    if (isnan(cases[i].period)
            ? !isnan(found.period)
            : !(fabs(found.period / cases[i].period - 1) < 1e-14 && found.onset == cases[i].onset))
      g_test_fail_printf("%s: %.17g from %g", cases[i].term, found.period, found.onset);
  }
}

static void test_refusals(void) {
  static const char *const cases[][3] = {
      {"sin(2 pi t/T)", "period 3.5", "Their period is 7"},
      {"(mod(t, T) < 1e-6)", "period 5", "Their period is 7"},
      {"sin(t) + sin(sqrt(2) t)", "period 2 pi", "do not repeat"},
      {"t/1000 + sin(t)", "period 2 pi", "do not repeat"},
      {"1", "period 1", "do not depend on the time"},
      {"sin(t)", "period -T", "positive"},
      {"sin(t)", "period x", "state variables"},
      {"sin(t)", "time in yeers", "years"},
  };
  for (gsize i = 0; i < G_N_ELEMENTS(cases); i++) {
    g_autofree char *body = forced_by(cases[i][0], cases[i][1]),
                    *text = g_strconcat("refugia model 1\n", body, NULL);
    g_autoptr(GError) error = NULL;
    g_assert_null(rf_model_parse("", text, &error));
    assert_contains(error->message, cases[i][2]);
  }
}

static RfFate follow(const Setup *setup) {
  g_autoptr(RfAnalysis) analysis =
      rf_analysis_new(setup->model, setup->values, setup->start, RF_ANALYSE_VERDICTS, NULL);
  return rf_fate_follow(setup->model, setup->values, analysis, setup->start, &(RfFateOptions){0});
}

/* Duffing's oscillator as in Jordan and Smith, Nonlinear Ordinary Differential Equations, and the
 * pendulum as in Taylor, Classical Mechanics. The oscillator locks where F exceeds about |w − 1|.
 */
static void test_locking(void) {
  static const struct {
    const char *model, *settings;
    int forcings;
    gboolean quasiperiodic;
  } cases[] = {
      {DUFFING, "g=0.2", 1},
      {DUFFING, "g=0.28", 2},
      {DUFFING, "g=0.29", 4},
      {DUFFING, "g=0.37", 5},
      {DUFFING, "g=0.5"},
      {DUFFING, "g=0.65", 2},
      {PENDULUM, "g=1.06", 1},
      {PENDULUM, "g=1.078", 2},
      {PENDULUM, "g=1.081", 4},
      {PENDULUM, "g=1.0826", 8},
      {PENDULUM, "g=1.077 p=0", 3},
      {PENDULUM, "g=1.105"},
      {OSCILLATOR, "F=0.3", 1},
      {OSCILLATOR, "F=0.15", 0, TRUE},
      {OSCILLATOR, "F=0.001 w=1.618", 0, TRUE},
  };
  for (gsize i = 0; i < G_N_ELEMENTS(cases); i++) {
    g_auto(Setup) setup = setup_new(cases[i].model, cases[i].settings);
    RfFate fate = follow(&setup);
    int locked = cases[i].forcings;
    if (fate.forcings != locked || fate.quasiperiodic != cases[i].quasiperiodic ||
        (fate.kind == RF_FATE_CYCLE) != (locked > 0) ||
        fate.n_samples != (locked > 0 ? locked : RF_MOST_TURNS) ||
        fate.period != locked * fate.forcing)
      g_test_fail_printf("%s: %s, %d periods, %d samples", cases[i].settings, rf_fate_id(fate.kind),
                         fate.forcings, fate.n_samples);
  }
  /* These turn by nearly 1/4, 2/11 and 1/7 in a period. That may stay undecided, but is no cycle.
   */
  for (const char *const *near = (const char *[]){"F=0.1", "F=0.2", "F=0.23", NULL}; *near;
       near++) {
    g_auto(Setup) resonant = setup_new(OSCILLATOR, *near);
    g_assert_cmpint(follow(&resonant).kind, !=, RF_FATE_CYCLE);
  }
  /* A spiral that loses 1e-4 in each period is no torus. */
  g_auto(Setup) fading =
      setup_new("state x = 3\nstate v = 0\nx' = v\nv' = cos(t) - 1.6 x - 3e-5 v", "");
  g_assert_false(follow(&fading).quasiperiodic);
  g_auto(Setup) unforced = setup_new(OSCILLATOR, "");
  RfFate own = follow(&unforced);
  g_assert_cmpint(own.forcings, ==, 0);
  assert_near(own.period, 2 * G_PI / 1.27, 1e-6, 0);
}

static RfFate examine(const Setup *setup, gboolean outlasts_chaos) {
  g_autoptr(RfAnalysis) analysis =
      rf_analysis_new(setup->model, setup->values, setup->start, RF_ANALYSE_VERDICTS, NULL);
  RfFateOptions options = {.tolerance = 1e-6,
                           .examiner = &rf_lyapunov_examiner,
                           .examined_from = 10000,
                           .outlasts_chaos = outlasts_chaos};
  return rf_fate_follow(setup->model, setup->values, analysis, setup->start, &options);
}

static void test_examiner(void) {
  g_auto(Setup) duffing = setup_new(DUFFING, "g=0.5");
  RfFate brief = examine(&duffing, FALSE), whole = examine(&duffing, TRUE);
  g_assert_true(brief.chaotic && brief.kind == RF_FATE_IRREGULAR &&
                whole.kind == RF_FATE_IRREGULAR);
  g_assert_cmpfloat(brief.time, <, whole.time / 3);
  /* The oscillator's phase obeys one equation, so whatever is not locked is quasi-periodic. */
  for (const char *const *near = (const char *[]){"F=0.1", "F=0.2", "F=0.23", NULL}; *near;
       near++) {
    g_auto(Setup) resonant = setup_new(OSCILLATOR, *near);
    RfFate fate = examine(&resonant, FALSE);
    if (!fate.quasiperiodic || fate.chaotic)
      g_test_fail_printf("%s: %s", *near, rf_fate_id(fate.kind));
  }
  g_auto(Setup) fading =
      setup_new("state x = 3\nstate v = 0\nx' = v\nv' = cos(t) - 1.6 x - 3e-5 v", "");
  g_assert_false(examine(&fading, FALSE).quasiperiodic);
}

/* Each is what a far longer run at a tolerance of 1e-9 or less comes to. The cycles are so weakly
 * stable that the errors of long steps double them, or make them seem a torus. */
static void test_hard_outcomes(void) {
  static const struct {
    const char *model, *x, *y;
    RfSite site;
    RfOutcome outcome;
  } cases[] = {
      {"seasons", "epsilon", "b", {0.49, 0.365}, {RF_OUTCOME_SUBHARMONIC, 2}},
      {"pest", "T", "u", {107.0 / 14, 2}, {RF_OUTCOME_SUBHARMONIC, 3}},
      {"pest", "T", "u", {10, 1.5}, {RF_OUTCOME_CHAOS}},
      {"pest", "T", "u", {339.0 / 28, 0}, {RF_OUTCOME_CHAOS}},
      {"hastings", "b1", "d2", {2.5, 0.033 / 7}, {RF_OUTCOME_CYCLE, 2}},
      {"hastings", "b1", "d2", {3, 0.01}, {RF_OUTCOME_CHAOS}},
  };
  for (gsize i = 0; i < G_N_ELEMENTS(cases); i++) {
    g_auto(Setup) setup = setup_new(cases[i].model, "");
    RfOutcomes outcomes = {setup.model,
                           setup.values,
                           setup.start,
                           {rf_model_find_parameter(setup.model, cases[i].x),
                            rf_model_find_parameter(setup.model, cases[i].y)},
                           .longest = 64};
    RfSite site = cases[i].site;
    g_assert_true(rf_outcomes_labeller(&outcomes).label(&site, 1, &(RfRun){1}, &outcomes));
    RfOutcome found = rf_outcome_of_label(site.label);
    if (found.kind != cases[i].outcome.kind || found.detail != cases[i].outcome.detail)
      g_test_fail_printf("%s at %g: %s %d", cases[i].model, site.x, rf_outcome_id(found.kind),
                         found.detail);
    g_assert_cmpint(site.work, >, 0);
  }
}

/* In any units, x′ = a (K (1 + e cos wt) − x) passes K (1 + e a²/(a² + w²)) at whole periods; and
 * logistic growth is at K ((1 − p) E − 1)/(E − 1) just after each harvest, where E = exp(rT). */
static void test_exact_samples(void) {
  g_autoptr(GRand) random = g_rand_new_with_seed(16);
  g_auto(Setup) smooth = setup_new("state x = 1\nparameter r = 1\nparameter K = 1\nparameter T = "
                                   "1\nx' = r (K (1 + 0.5 cos(2 pi t/T)) - x)",
                                   "");
  g_auto(Setup) pulsed =
      setup_new("state x = 1 in [0, inf)\nparameter r = 1\nparameter K = 1\nparameter T = 1\nx' = "
                "r x (1 - x/K)\nevery T from T/3: x = 0.7 x",
                "");
  for (int trial = 0; trial < (g_test_thorough() ? 1000 : 20); trial++) {
    Setup *setup = trial % 2 ? &pulsed : &smooth;
    double period = pow(10, g_rand_double_range(random, -8, 8)),
           size = pow(10, g_rand_double_range(random, -9, 9));
    double growth = g_rand_double_range(random, 0.5, 5);
    setup_set(setup, "T", period);
    setup_set(setup, "r", growth / period);
    setup_set(setup, "K", size);
    setup_set(setup, "x", size / 3);
    RfFate fate = follow(setup);
    g_assert_cmpint(fate.forcings, ==, 1);
    assert_near(fate.period, period, 1e-14, 0);
    assert_near(fate.samples[0] / size,
                trial % 2 ? (0.7 * exp(growth) - 1) / expm1(growth)
                          : 1 + 0.5 * growth * growth / (growth * growth + 4 * G_PI * G_PI),
                1e-5, 0);
  }
}

static RfReturns find_returns(const Setup *setup, RfSection section) {
  RfReturns returns;
  rf_returns_init(&returns, setup->model, setup->values, setup->start, section,
                  &(RfFateOptions){.tolerance = 1e-10});
  return returns;
}

static void test_returns(void) {
  g_auto(Setup) circle = setup_new(OSCILLATOR, "");
  for (int falling = 0; falling < 2; falling++) {
    RfReturns plane = find_returns(&circle, (RfSection){RF_RETURNS_PLANE, 1, 0.6, falling});
    g_assert_cmpint(rf_returns_count(&plane), ==, 2);
    assert_near(rf_returns_row(&plane, 0)[1], falling ? -0.8 : 0.8, 2e-9, 0);
    assert_near(rf_returns_row(&plane, 1)[0] - rf_returns_row(&plane, 0)[0], 2 * G_PI / 1.27, 2e-9,
                0);
    rf_returns_clear(&plane);
  }
  RfReturns peaks = find_returns(&circle, (RfSection){RF_RETURNS_PEAKS, 0});
  g_assert_cmpint(rf_returns_count(&peaks), ==, 2);
  assert_near(rf_returns_row(&peaks, 1)[1], 1, 2e-9, 0);
  assert_near(rf_returns_row(&peaks, 1)[2], 0, 0, 1e-7);
  rf_returns_clear(&peaks);

  /* It peaks just before each jump, which carries it down across the plane without a pass. */
  g_auto(Setup) saw = setup_new("state x = 1\nx' = 3 - x\nwhen x > 2: x = 1", "");
  peaks = find_returns(&saw, (RfSection){RF_RETURNS_PEAKS, 0});
  RfReturns across = find_returns(&saw, (RfSection){RF_RETURNS_PLANE, 0, 1.5, TRUE});
  g_assert_cmpint(rf_returns_count(&peaks), ==, 2);
  assert_near(rf_returns_row(&peaks, 1)[1], 2, 1e-9, 0);
  assert_near(rf_returns_row(&peaks, 1)[0] - rf_returns_row(&peaks, 0)[0], G_LN2, 1e-8, 0);
  g_assert_cmpint(rf_returns_count(&across), ==, 0);
  rf_returns_clear(&peaks);
  rf_returns_clear(&across);
}

int main(int argc, char **argv) {
  g_test_init(&argc, &argv, NULL);
  g_test_set_nonfatal_assertions();
  g_test_add_func("/seasons/periods", test_periods);
  g_test_add_func("/seasons/refusals", test_refusals);
  g_test_add_func("/seasons/locking", test_locking);
  g_test_add_func("/seasons/exact-samples", test_exact_samples);
  g_test_add_func("/seasons/returns", test_returns);
  g_test_add_func("/seasons/examiner", test_examiner);
  g_test_add_func("/seasons/hard-outcomes", test_hard_outcomes);
  return g_test_run();
}
