#include "analysis/lyapunov/curve.h"
#include "support.h"

#define LORENZ                                                                                     \
  "x' = 10 (y - x)\ny' = x (r - z) - y\nz' = x y - (8/3) z\nstate x = 1\nstate y = 1\n"            \
  "state z = 1\nparameter r = 28\n"
#define MACKEY_GLASS                                                                               \
  "x' = 0.2 x(t - tau)/(1 + x(t - tau)^10) - 0.1 x\nstate x = 1.2\nparameter tau = 17\n"
/* A circle of period 2π, which attracts at the rate 2. */
#define CIRCLE                                                                                     \
  "x' = x (1 - x^2 - y^2) - y\ny' = y (1 - x^2 - y^2) + x\nstate x = 0.5\nstate y = 0\n"
#define POPULATION " in [0, inf)\n"
#define END INFINITY

typedef struct {
  const char *name, *source, *settings;
  RfMotion motion;
  double exponents[5]; /* up to END; NAN for one that is not known */
  double doubt;        /* of the published values */
  double largest_error;
} Case;

static const Case cases[] = {
    {"lorenz", LORENZ, "", RF_MOTION_CHAOTIC, {0.9056, 0, -14.5723, END}, 1e-4, 0.06},
    {"hastings", "hastings", "", RF_MOTION_CHAOTIC, {0.0068, 0, END}, 2e-4, 0.003},
    /* At a coarse tolerance this run falls into a window of order. */
    {"hastings-2.78",
     "hastings",
     "b1=2.779746835443038",
     RF_MOTION_CHAOTIC,
     {0.0074, END},
     5e-4,
     0.005},
    {"mackey-glass", MACKEY_GLASS, "", RF_MOTION_CHAOTIC, {0.0052, 0, END}, 3e-4, 0.001},
    {"focus",
     "x' = -x - 3 y\ny' = 3 x - y\nz' = x - 5 z\nstate x = 1\nstate y = 1\nstate z = 1\n",
     "",
     RF_MOTION_REST,
     {-1, -1, -5, END},
     0,
     1e-6},
    /* λ = −e^(−λ) has the roots −0.318131505 ± 1.337 i and −2.062277730 ± 7.589 i. */
    {"delayed-rest",
     "x' = -x(t - 1)\nstate x = 1\n",
     "",
     RF_MOTION_REST,
     {-0.318131505, -0.318131505, -2.062277730, END},
     1e-9,
     1e-6},
    {"delayed-forced",
     "x' = sin(t) - x(t - 1)\nstate x = 1\n",
     "",
     RF_MOTION_CYCLE,
     {-0.318131505, -0.318131505, -2.062277730, END},
     1e-9,
     0.01},
    /* W(−0.001)/0.001, with a delay far below the step. */
    {"short-delay",
     "x' = sin(t) - x(t - 0.001)\nstate x = 1\n",
     "",
     RF_MOTION_CYCLE,
     {-1.001001503, END},
     1e-9,
     1e-4},
    {"cycle", CIRCLE, "", RF_MOTION_CYCLE, {0, -2, END}, 0, 1e-3},
    {"stiff",
     CIRCLE "z' = 1e6 (x - z)\nstate z = 0\n",
     "",
     RF_MOTION_CYCLE,
     {0, -2, -1e6, END},
     0,
     0.01},
    /* The mean of x is 1/2, and its troughs lie near exp(−1600). */
    {"troughs",
     "x' = x (0.5 + 800 cos(t) - x)\nstate x = 1" POPULATION,
     "",
     RF_MOTION_CYCLE,
     {-0.5, END},
     0,
     0.05},
    {"troughs-of-two",
     "x' = x (0.5 + 300 cos(t) - x)\ny' = x - 2 y\nstate y = 1" POPULATION "state x = 1" POPULATION,
     "",
     RF_MOTION_CYCLE,
     {-0.5, -2, END},
     0,
     0.5},
    /* The prey falls to 1e-42, where 1 − exp(−b x) has no digits left. */
    {"ivlev",
     "x' = 0.25 x (1 - x/11.8) - 4.54 (1 - exp(-0.593 x)) y\ny' = 2.08 (1 - exp(-0.593 x)) y - "
     "0.135 y\n"
     "state x = 1.9" POPULATION "state y = 0.7" POPULATION,
     "",
     RF_MOTION_CYCLE,
     {0, NAN, END},
     0,
     0.002},
    {"dying",
     CIRCLE "z' = z (x - 0.3)\nstate z = 1" POPULATION,
     "",
     RF_MOTION_CYCLE,
     {0, -0.3, -2, END},
     0,
     1e-3},
    {"dying-slowly",
     CIRCLE "z' = z (x - 0.005)\nstate z = 1" POPULATION,
     "",
     RF_MOTION_CYCLE,
     {0, -0.005, -2, END},
     0,
     0.005},
    {"absent",
     CIRCLE "z' = z (x + 0.3)\nstate z = 0" POPULATION,
     "",
     RF_MOTION_CYCLE,
     {0, -2, END},
     0,
     1e-3},
    {"total",
     "a' = b - (2 + sin(t)) a\nb' = (2 + sin(t)) a - b\nstate a = 1" POPULATION
     "state b = 2" POPULATION,
     "",
     RF_MOTION_CYCLE,
     {-3, END},
     0,
     1e-3},
    {"neutral", "lotka", "", RF_MOTION_CYCLE, {0, 0, END}, 0, 0.005},
    {"torus",
     CIRCLE "u' = u (1 - u^2 - v^2)/2 - sqrt(2) v\nv' = v (1 - u^2 - v^2)/2 + sqrt(2) u\n"
            "state u = 0.3\nstate v = 0\n",
     "",
     RF_MOTION_QUASI_PERIODIC,
     {0, 0, -1, -2, END},
     0,
     0.005},
    {"forced-torus",
     CIRCLE "z' = x - z + sin(sqrt(2) t)\nstate z = 0\n",
     "",
     RF_MOTION_QUASI_PERIODIC,
     {0, -1, -2, END},
     0,
     0.005},
    {"two-forcings",
     "x' = sin(t) + sin(sqrt(2) t) - x\nstate x = 0\n",
     "",
     RF_MOTION_DAMPED,
     {-1, END},
     0,
     1e-3},
    /* Each half swing shrinks a disturbance of the amplitude at the rate of the damping. */
    {"switch",
     "x' = y\ny' = (y > 0) - x - 0.2 y\nstate x = -1\nstate y = 1\n",
     "",
     RF_MOTION_CYCLE,
     {0, -0.1, END},
     0,
     1e-3},
    {"delayed-switch",
     "x' = 1 - 2 (x(t - 1) > 0)\nstate x = 0.3\n",
     "",
     RF_MOTION_CYCLE,
     {0, END},
     0,
     1e-3},
    /* The multiplier is 1/((1 − p) exp(r T)). */
    {"every",
     "x' = x (1 - x)\nevery 2: x = 0.5 x\nstate x = 0.1" POPULATION,
     "",
     RF_MOTION_CYCLE,
     {-1 + G_LN2 / 2, END},
     0,
     1e-3},
    /* The logistic map, applied after times 1 + y, whose mean is 3/2. */
    {"when",
     "x' = 1/(1 + y)\ny' = 0\nwhen x > 1: x = 0, y = 4 y (1 - y)\nstate x = 0\n"
     "state y = 0.3\n",
     "",
     RF_MOTION_CHAOTIC,
     {G_LN2 / 1.5, 0, END},
     0,
     0.02},
    {"delayed-when",
     "x' = x (1 - 0.3 x(t - 0.7))\nwhen x > 2: x = 0.4 x\nstate x = 1" POPULATION,
     "",
     RF_MOTION_CYCLE,
     {0, NAN, END},
     0,
     0.01},
    {"logistic-map",
     "x(t + 1) = 4 x (1 - x)\nstate x = 0.3" POPULATION,
     "",
     RF_MOTION_CHAOTIC,
     {G_LN2, END},
     0,
     0.01},
    {"henon",
     "x(t + 1) = 1 - 1.4 x^2 + y\ny(t + 1) = 0.3 x\nstate x = 0.1\nstate y = 0\n",
     "",
     RF_MOTION_CHAOTIC,
     {0.41922, -1.62319, END},
     1e-5,
     0.02},
    {"henon-lagged",
     "x(t + 1) = 1 - 1.4 x^2 + 0.3 x(t - 1)\nstate x = 0.1\n",
     "",
     RF_MOTION_CHAOTIC,
     {0.41922, -1.62319, END},
     1e-5,
     0.02},
    /* The multiplier of the 2-cycle is 4 + 2 r − r² = 0.16. The start has a derivative of 0. */
    {"map-cycle",
     "x(t + 1) = 3.2 x (1 - x)\nstate x = 0.5\n",
     "",
     RF_MOTION_CYCLE,
     {-0.916290732, END},
     1e-9,
     1e-4},
    {"map-rest",
     "x(t + 1) = 2.5 x (1 - x)\nstate x = 0.1\n",
     "",
     RF_MOTION_REST,
     {-G_LN2, END},
     0,
     1e-6},
    {"map-torus",
     "x(t + 1) = 2.1 x (1 - x(t - 1))\nstate x = 0.3" POPULATION,
     "",
     RF_MOTION_QUASI_PERIODIC,
     {0, NAN, END},
     0,
     0.01},
    /* With both orders 1 there is no memory, but a further loss. */
    {"no-memory",
     "derivative ghf(1, 1, 0.5)\nx' = sin(t) - x\nstate x = 1\n",
     "",
     RF_MOTION_CYCLE,
     {-1.5, END},
     0,
     1e-3},
    /* One step spans each tooth, and the multiplier is 1/(1 + 2π k). */
    {"sawtooth",
     "x' = 1\nwhen x > 1 + 0.1 sin(2 pi t): x = 0\nstate x = 0.1\n",
     "",
     RF_MOTION_CYCLE,
     {-0.487547940, END},
     1e-7,
     1e-4},
    {"semi-stable",
     "x' = 1\nwhen x > 1: x = 0.1 sin(2 pi t)^2\nstate x = 0" POPULATION,
     "",
     RF_MOTION_CYCLE,
     {0, END},
     0,
     1e-3},
    /* The times of harvest follow an invertible map of the circle. */
    {"circle-map",
     "x' = 3 x (1 - x/100)\nwhen x > 60 (1 + 0.1 sin(2 pi t)): x = 0.4 x\nstate x = 10" POPULATION,
     "",
     RF_MOTION_QUASI_PERIODIC,
     {0, END},
     0,
     1e-3},
    /* Chaotic for a while, and then at rest. */
    {"transient", LORENZ, "r=22.5 x=5 y=-3 z=20", RF_MOTION_REST, {NAN, END}, 0, 1e-3},
};

static int count_known(const Case *known) {
  int count = 0;
  while (known->exponents[count] != END)
    count++;
  return count;
}

static RfLyapunov measure(const Setup *setup, int count, RfEffort effort, double until) {
  return rf_lyapunov_measure(setup->model, setup->values, setup->start, NULL,
                             &(RfLyapunovOptions){count, effort, until});
}

static void test_known(gconstpointer data) {
  const Case *known = data;
  g_auto(Setup) setup = setup_new(known->source, known->settings);
  int count = count_known(known);
  RfLyapunov result =
      measure(&setup, count, g_test_thorough() ? RF_EFFORT_FULL : RF_EFFORT_SKETCH, 0);
  for (int j = 0; j < result.count; j++)
    g_test_message("%.9g ± %.2g to t = %g", result.exponents[j], result.errors[j], result.time);
  g_assert_cmpint(result.snag, ==, RF_SNAG_NONE);
  g_assert_cmpstr(rf_motion_id(result.motion), ==, rf_motion_id(known->motion));
  g_assert_cmpint(result.count, ==, count);
  for (int j = 0; j < count; j++) {
    g_assert_cmpfloat(result.errors[j], <,
                      known->largest_error * MAX(1, fabs(result.exponents[j])));
    if (!isnan(known->exponents[j]))
      assert_near(result.exponents[j], known->exponents[j], 0, result.errors[j] + known->doubt);
  }
}

/* The errors are neither too small nor idle. */
static void test_coverage(void) {
  static const struct {
    const char *source;
    double until, truth;
  } systems[] = {
      {LORENZ, 500, 0.9056}, {"hastings", 20000, 0.00685}, {MACKEY_GLASS, 20000, 0.00525}};
  int runs = g_test_thorough() ? 300 : 20;
  g_autoptr(GRand) random = g_rand_new_with_seed(16);
  for (gsize k = 0; k < (g_test_thorough() ? G_N_ELEMENTS(systems) : 1); k++) {
    g_auto(Setup) setup = setup_new(systems[k].source, "");
    RfFate irregular = rf_fate_follow(setup.model, setup.values, &(RfAnalysis){0}, setup.start,
                                      &(RfFateOptions){.budget = 20000});
    int within = 0, close = 0;
    double first = setup.start[0];
    for (int run = 0; run < runs; run++) {
      setup.start[0] = first * g_rand_double_range(random, 0.95, 1.05);
      RfLyapunov result = rf_lyapunov_measure(setup.model, setup.values, setup.start, &irregular,
                                              &(RfLyapunovOptions){1, .until = systems[k].until});
      within += fabs(result.exponents[0] - systems[k].truth) <= result.errors[0];
      close += fabs(result.exponents[0] - systems[k].truth) <= result.errors[0] / 8;
    }
    g_test_message("%d of %d within the error, %d within an eighth of it", within, runs, close);
    g_assert_cmpint(within, >=, 0.95 * runs);
    g_assert_cmpint(close, <=, 0.6 * runs);
  }
}

static void test_snags(void) {
  static const struct {
    const char *source, *settings;
    double until;
    RfSnag snag;
  } snags[] = {
      {"fractional", "", 0, RF_SNAG_REFUSED},
      {"x' = x^2\nstate x = 1\n", "", 0, RF_SNAG_STOPPED},
      {"x' = 0.1 x - y\ny' = x + 0.1 y\nstate x = 1\nstate y = 0\n", "", 2000, RF_SNAG_UNBOUNDED},
      {"x' = 1.2 sin(t) + 1 - 2 (x > 0)\nstate x = 1\n", "", 0, RF_SNAG_SLIDES},
      {MACKEY_GLASS, "", 10, RF_SNAG_TOO_SHORT},
      /* May and Leonard's loop of three saddles. */
      {"x' = x (1 - x - 0.8 y - 1.3 z)\ny' = y (1 - 1.3 x - y - 0.8 z)\nz' = z (1 - 0.8 x - 1.3 y "
       "- z)\n"
       "state x = 0.3" POPULATION "state y = 0.2" POPULATION "state z = 0.1" POPULATION,
       "", 0, RF_SNAG_UNSETTLED},
      {"nicholson-bailey", "", 0, RF_SNAG_STOPPED},
      /* The start is on a cycle that repels. */
      {CIRCLE "z' = z/2\nstate z = 0\n", "", 500, RF_SNAG_UNSTABLE_CYCLE},
  };
  for (gsize k = 0; k < G_N_ELEMENTS(snags); k++) {
    g_auto(Setup) setup = setup_new(snags[k].source, snags[k].settings);
    RfLyapunov result = measure(&setup, 0, RF_EFFORT_SKETCH, snags[k].until);
    g_assert_cmpint(result.snag, ==, snags[k].snag);
    g_assert_cmpint(result.motion, ==, RF_MOTION_UNDECIDED);
  }
}

/* A population that is harvested to 0 has no disturbance left. */
static void test_extinction(void) {
  g_auto(Setup) setup = setup_new(CIRCLE "z' = z (1 - z) - 0.5\nstate z = 1" POPULATION, "");
  RfLyapunov result = measure(&setup, 0, RF_EFFORT_SKETCH, 0);
  g_assert_true(result.count == 3 && result.exponents[2] == -INFINITY && result.zero == 0);
  assert_near(result.exponents[1], -2, 0, result.errors[1]);
}

static RfLyapunov measure_text(const char *source, const char *settings, int count, RfEffort effort,
                               double until) {
  g_auto(Setup) setup = setup_new(source, settings);
  return measure(&setup, count, effort, until);
}

static void test_minus_infinity(void) {
  static const char *const sources[] = {
      "x(t + 1) = 2 x (1 - x)\nstate x = 0.3\n",
      "x(t + 1) = (1 + sqrt(5)) x (1 - x)\nstate x = 0.3\n",
      "x' = 0\nevery 2: x = 2 x (1 - x)\nstate x = 0.3" POPULATION,
      "x' = -x\nevery 1: x = 5\nstate x = 0" POPULATION,
  };
  for (gsize k = 0; k < G_N_ELEMENTS(sources); k++) {
    RfLyapunov result = measure_text(sources[k], "", 0, RF_EFFORT_SKETCH, 0);
    g_assert_true(result.count == 1 && result.exponents[0] == -INFINITY);
  }
}

static void test_early_chaos(void) {
  RfLyapunov result = measure_text(LORENZ, "r=23 x=5 y=-3 z=20", 1, RF_EFFORT_FULL, 0);
  g_assert_cmpint(result.motion, ==, RF_MOTION_REST);
  assert_near(result.early_rate, 0.77, 0, 0.15);
  g_assert_cmpfloat(measure_text(LORENZ, "r=10", 1, RF_EFFORT_FULL, 0).early_rate, ==, 0);
  /* The standard map, whose exponent is about ln(10/2) until the kicks weaken. */
  result = measure_text(
      "x(t + 1) = x + y + (0.1 + 9.9 (mod(t, 10000) < 2000)) sin(x)\n"
      "y(t + 1) = y + (0.1 + 9.9 (mod(t, 10000) < 2000)) sin(x)\nstate x = 1\nstate y = 2\n",
      "", 0, RF_EFFORT_SKETCH, 6000);
  g_assert_cmpint(result.snag, ==, RF_SNAG_STICKS);
  assert_near(result.early_until, 2000, 0.1, 0);
  assert_near(result.early_rate, log(5), 0.1, 0);
  g_assert_cmpfloat(result.errors[0], >, log(5));
}

/* Rosenzweig and MacArthur's model. For K = 2 its rest has two roots of real part −1/8; for K = 4
 * its cycle has the exponents 0 and −0.1325, which is the mean trace by scipy's DOP853. */
#define ENRICHED                                                                                   \
  "x' = x (1 - x/K) - x y/(1 + x)\ny' = y (x/(1 + x) - 0.5)\nstate x = 1" POPULATION               \
  "state y = 0.5" POPULATION

static void test_lasting_changes(void) {
  static const struct {
    const char *source;
    RfMotion motion;
    double last;
  } changes[] = {
      {ENRICHED "K = 2 + 2 (t > 1000)", RF_MOTION_CYCLE, -0.1325},
      {ENRICHED "K = 4 - 2 exp(-t/10)", RF_MOTION_CYCLE, -0.1325},
      {ENRICHED "K = 4 + a sin(t)\nparameter a = 0", RF_MOTION_CYCLE, -0.1325},
      {ENRICHED "K = 4 + (t < 3000) sin(t)", RF_MOTION_CYCLE, -0.1325},
      {ENRICHED "K = 4\nevery 1: x = (1 - p) x\nparameter p = 0", RF_MOTION_CYCLE, -0.1325},
      {ENRICHED "K' = 0\nstate K = 2\nwhen t > 5000: K = 4", RF_MOTION_CYCLE, -0.1325},
      {ENRICHED "K = 4 - 2 (t > 8000)", RF_MOTION_REST, -0.125},
      {ENRICHED "K = 3 - tanh((t - 8000)/10)", RF_MOTION_REST, -0.125},
      {"x' = x (1 - x) - 0.5 (t > 20000) x\nstate x = 0.5" POPULATION, RF_MOTION_REST, -0.5},
      /* The rest is the same throughout. */
      {"x' = (2 + tanh((t - 20000)/10)) x (1 - x)\nstate x = 0.5" POPULATION, RF_MOTION_REST, -3},
      {"x(t + 1) = (3.9 - 1.4 (t > 50000)) x (1 - x)\nstate x = 0.3", RF_MOTION_REST, -G_LN2},
  };
  for (gsize k = 0; k < G_N_ELEMENTS(changes); k++) {
    RfLyapunov result = measure_text(changes[k].source, "", 0, RF_EFFORT_SKETCH, 0);
    g_test_message("%s", changes[k].source);
    g_assert_cmpint(result.motion, ==, changes[k].motion);
    g_assert_cmpint(result.zero, ==, result.motion == RF_MOTION_CYCLE ? 0 : -1);
    g_assert_cmpint(result.count, ==, g_str_has_prefix(changes[k].source, ENRICHED) ? 2 : 1);
    assert_near(result.exponents[result.count - 1], changes[k].last, 0, 1e-3);
  }
  RfLyapunov result = measure_text(changes[0].source, "", 0, RF_EFFORT_SKETCH, 500);
  assert_near(result.onset, 1000, 1e-3, 0);
  assert_near(result.exponents[0], -0.125, 0, 0.01);
  result = measure_text(ENRICHED "K = 4 - 2 (t > 1e8)", "", 0, RF_EFFORT_SKETCH, 0);
  g_assert_true(result.snag == RF_SNAG_BEFORE_ONSET && result.count == 0);
}

static void test_nothing_before_the_onset(void) {
  g_auto(Setup) setup = setup_new(
      "x' = v\nv' = -0.05 v - x^3 + 7.5 (t < 50000) cos(t)\nstate x = 3\nstate v = 4", "");
  g_autoptr(RfAnalysis) analysis =
      rf_analysis_new(setup.model, setup.values, setup.start, RF_ANALYSE_VERDICTS, NULL);
  RfFateOptions options = {
      .budget = 40000, .examiner = &rf_lyapunov_examiner, .examined_from = 8000};
  RfFate fate = rf_fate_follow(setup.model, setup.values, analysis, setup.start, &options);
  g_assert_true(fate.kind == RF_FATE_UNSETTLED && !fate.chaotic);
}

/* Two equal competitors from equal starts. Without the cull they end on the saddle at 1/3. With it,
 * x averages r/3 for r = 1 + ln 0.8, which is also the rate at which they would part. */
static void test_symmetric_starts(void) {
#define COMPETITORS                                                                                \
  "x' = x (1 - x - 2 y)\ny' = y (1 - y - 2 x)\nstate x = 0.5" POPULATION "state y = "              \
  "0.5" POPULATION
  RfLyapunov result = measure_text(COMPETITORS, "", 0, RF_EFFORT_SKETCH, 0);
  g_assert_cmpint(result.motion, ==, RF_MOTION_REST);
  assert_near(result.exponents[0], 1. / 3, 1e-4, 0);
  result = measure_text(COMPETITORS "every 1: x = 0.8 x, y = 0.8 y", "", 1, RF_EFFORT_FULL, 0);
  g_assert_true(result.early_cycle || result.snag == RF_SNAG_UNSTABLE_CYCLE);
  assert_near(result.early_cycle ? result.early_rate : result.exponents[0], (1 + log(0.8)) / 3,
              0.05, 0);
  /* In a window of chaos, runs take very different times to reach the one stable cycle. */
  result = measure_text("hastings", "b1=3.378947368421053", 1, RF_EFFORT_FULL, 1e5);
  g_assert_false(result.early_cycle);
}

static void test_growth(void) {
  RfLyapunov result =
      measure_text("x' = 2 y\ny' = x - y\nstate x = 1\nstate y = -3\n", "", 0, RF_EFFORT_SKETCH, 0);
  g_assert_true(result.snag == RF_SNAG_UNBOUNDED && result.count == 2);
  assert_near(result.exponents[0], 1, 0, MIN(result.errors[0], 1e-3));
  assert_near(result.exponents[1], -2, 0, MIN(result.errors[1], 1e-3));
  result = measure_text("x' = exp(t/100) - x\nstate x = 1\n", "", 0, RF_EFFORT_SKETCH, 3000);
  g_assert_cmpint(result.motion, ==, RF_MOTION_DAMPED);
}

/* Hénon and Heiles at a low energy, where the two frequencies are close. */
static void test_slow_torus(void) {
  RfLyapunov result =
      measure_text("x' = u\ny' = v\nu' = -x - 2 x y\nv' = -y - x^2 + y^2\nstate x = 0\n"
                   "state y = 0.1\nstate u = 0.2\nstate v = 0\n",
                   "", 2, RF_EFFORT_FULL, 0);
  g_assert_cmpint(result.motion, ==, RF_MOTION_QUASI_PERIODIC);
  assert_near(result.exponents[0], 0, 0, MIN(result.errors[0], 1e-3));
}

/* At its bifurcation the delayed logistic map comes to rest as a power of the time. */
static void test_critical(void) {
  RfLyapunov result = measure_text("x(t + 1) = 2 x (1 - x(t - 1))\nstate x = 0.3" POPULATION, "", 1,
                                   RF_EFFORT_SKETCH, 0);
  assert_near(result.exponents[0], 0, 0, result.errors[0]);
  g_assert_cmpint(result.motion, !=, RF_MOTION_QUASI_PERIODIC);
}

/* On the circle the mean of x is 0, so z would invade at the rate 0.3. */
static void test_whole_spectrum(void) {
  RfLyapunov result =
      measure_text(CIRCLE "z' = z (x + 0.3)\na' = b - 2 a\nb' = 2 a - b\nstate z = 0" POPULATION
                          "state a = 1" POPULATION "state b = 1" POPULATION,
                   "", 5, RF_EFFORT_SKETCH, 0);
  static const double exact[] = {0.3, 0, 0, -2, -3};
  g_assert_true(result.count == 5 && result.motion == RF_MOTION_CYCLE && result.of_invaders == 1);
  g_assert_cmpint(__builtin_popcountll(result.of_totals), ==, 1);
  for (int j = 0; j < 5; j++)
    assert_near(result.exponents[j], exact[j], 0, MIN(result.errors[j], 0.01));
}

/* In vector lanes and on any number of threads, a point of the curve is the single run's. */
static void test_curve(void) {
  g_auto(Setup) setup = setup_new("hastings", "");
  int b1 = rf_model_find_parameter(setup.model, "b1");
  g_autoptr(GArray) runs = rf_sweep_new((RfVary){b1, 2, 2.9, 4});
  g_autoptr(GArray) points = rf_lyapunov_curve_new(runs);
  RfLyapunovOptions options = {1, RF_EFFORT_SKETCH};
  rf_sweep_fill(runs, 1, setup.model, setup.values, b1, setup.start,
                &(RfFateOptions){.budget = 30000}, &(RfRun){2});
  for (int stride = 4; stride > 0; stride -= 3)
    g_assert_true(rf_lyapunov_curve_fill(points, runs, stride, setup.model, setup.values, b1,
                                         setup.start, &options, &(RfRun){1}));
  static const RfMotion motions[] = {RF_MOTION_REST, RF_MOTION_CYCLE, RF_MOTION_CYCLE,
                                     RF_MOTION_CHAOTIC};
  for (int i = 0; i < 4; i++) {
    const RfLyapunovPoint *point = &g_array_index(points, RfLyapunovPoint, i);
    const RfFate *fate = &g_array_index(runs, RfSweepPoint, i).fate;
    setup.values[b1] = point->value;
    RfLyapunov alone = rf_lyapunov_measure(setup.model, setup.values, setup.start, fate, &options);
    g_assert_cmpfloat(point->result.exponents[0], ==, alone.exponents[0]);
    g_assert_cmpint(point->result.motion, ==, motions[i]);
    g_assert_cmpint(rf_lyapunov_classify(setup.model, setup.values, setup.start, fate, NULL), ==,
                    motions[i]);
  }
}

int main(int argc, char **argv) {
  g_test_init(&argc, &argv, NULL);
  for (gsize k = 0; k < G_N_ELEMENTS(cases); k++) {
    g_autofree char *path = g_strconcat("/lyapunov/known/", cases[k].name, NULL);
    g_test_add_data_func(path, &cases[k], test_known);
  }
  g_test_add_func("/lyapunov/coverage", test_coverage);
  g_test_add_func("/lyapunov/snags", test_snags);
  g_test_add_func("/lyapunov/extinction", test_extinction);
  g_test_add_func("/lyapunov/minus-infinity", test_minus_infinity);
  g_test_add_func("/lyapunov/early-chaos", test_early_chaos);
  g_test_add_func("/lyapunov/lasting-changes", test_lasting_changes);
  g_test_add_func("/lyapunov/nothing-before-the-onset", test_nothing_before_the_onset);
  g_test_add_func("/lyapunov/symmetric-starts", test_symmetric_starts);
  g_test_add_func("/lyapunov/growth", test_growth);
  g_test_add_func("/lyapunov/critical", test_critical);
  g_test_add_func("/lyapunov/whole-spectrum", test_whole_spectrum);
  g_test_add_func("/lyapunov/slow-torus", test_slow_torus);
  g_test_add_func("/lyapunov/curve", test_curve);
  return g_test_run();
}
